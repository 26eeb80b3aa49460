"""Comparing what a file says of a stored bridge itself, which is its type, unit, notes and state, with its record."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from fli_app.common.errors import FliWarning
from fli_app.common.text import name_key
from fli_app.exchange.readings.columns import ReadingsColumn
from fli_app.exchange.readings.rows import RETIRED, SIMULATED, ReadingsRow, place_text
from fli_app.records.bridges import Bridge, BridgeType, Logbook
from fli_app.services.transfer.bridge_details import WORDS_FOR_IN_USE, details_of
from fli_app.services.transfer.corrections import have_same_value, is_outdated
from fli_app.services.transfer.differences import Difference, IfNotTaken, text_or_none
from fli_app.services.transfer.past_records import PastRecords

# The fields of a bridge, each with its column and the field of a row's extras that holds it.
_SOURCE_OF_FIELD = {
    "type_id": (ReadingsColumn.BRIDGE_TYPE, "bridge_type"),
    "unit": (ReadingsColumn.BRIDGE_UNIT, "bridge_unit"),
    "notes": (ReadingsColumn.BRIDGE_NOTES, "bridge_notes"),
    "retired": (ReadingsColumn.BRIDGE_STATE, "bridge_state"),
    "simulated": (ReadingsColumn.BRIDGE_STATE, "bridge_state"),
}
BRIDGE_COLUMNS = {ReadingsColumn.TYPE_DEFINITION, *(column for column, _name in _SOURCE_OF_FIELD.values())}


class BridgeCorrection(NamedTuple):
    """How a file differs from a bridge's own record."""

    in_file: Bridge  # with all that the file says
    corrected: Logbook  # with only what it may correct
    differences: list[Difference]
    warnings: list[FliWarning]  # of what someone has since corrected by hand


def bridge_correction(
    logbook: Logbook,
    rows: Sequence[ReadingsRow],
    file_type: BridgeType | None,
    emptied_columns: set[ReadingsColumn | None],
    past: PastRecords,
) -> BridgeCorrection:
    """Compare a bridge's rows with its record. `file_type` is the type that they give, if any.

    Only in the `emptied_columns` does it say something that all of the bridge's cells are empty.
    """
    bridge = logbook.bridge
    in_file = _as_in_file(bridge, rows, file_type)
    corrected = logbook
    differences = []
    warnings = []
    for name, (column, extra) in _SOURCE_OF_FIELD.items():
        if any(have_same_value(in_file, state, name) for state in (bridge, *past.heads(bridge))):
            continue
        filled_rows = [row for row in rows if getattr(row.extras, extra)]
        is_given = bool(filled_rows) and (name in ("type_id", "unit", "notes") or _is_stated(name, filled_rows))
        if not is_given and (column not in emptied_columns or past.was_set_by_hand(bridge, name)):
            in_file = in_file._replace(**{name: getattr(bridge, name)})
            continue

        row = (filled_rows or rows)[0]
        new_type = file_type if name == "type_id" and file_type else logbook.bridge_type
        subject = "type" if name == "type_id" else "record"
        stored_text = _phrase(bridge, name, logbook.bridge_type)
        file_text = _phrase(in_file, name, new_type)
        if is_outdated(name, in_file, bridge, past) or _is_outdated_definition(new_type, logbook.bridge_type, past):
            message = (
                f"{place_text(row.place)} has the {subject} of {bridge.name} as it was before someone corrected it. "
                f"Stored: {stored_text}. In the file: {file_text}. The correction stands."
            )
            warnings.append(FliWarning("other_type" if name == "type_id" else "corrected_since", message))
            continue
        code = "other_type" if name == "type_id" else "unused_cells"
        differences.append(
            Difference(
                row.place, bridge.name, subject, stored_text, file_text, code, IfNotTaken.LEFT_OUT, is_of_entry=False
            )
        )
        corrected = corrected._replace(bridge=corrected.bridge._replace(**{name: getattr(in_file, name)}))
        if name == "type_id":
            corrected = corrected._replace(bridge_type=new_type)
    return BridgeCorrection(in_file, corrected, differences, warnings)


def _as_in_file(bridge: Bridge, rows: Sequence[ReadingsRow], file_type: BridgeType | None) -> Bridge:
    """Give the bridge the details that it would have as a new one. Of several units or notes, its own stays."""
    details = details_of(rows)
    has_own_unit = bridge.unit and name_key(bridge.unit) in {name_key(row.extras.bridge_unit) for row in rows}
    has_own_notes = bridge.notes and bridge.notes in {row.extras.bridge_notes for row in rows}
    return bridge._replace(
        type_id=file_type.id if file_type else bridge.type_id,
        unit=bridge.unit if has_own_unit else details.unit,
        notes=bridge.notes if has_own_notes else details.notes,
        retired=RETIRED in details.state.split(),
        simulated=SIMULATED in details.state.split(),
    )


def _is_stated(name: str, rows: Sequence[ReadingsRow]) -> bool:
    """Whether the rows' state says in so many words that the bridge is retired or in use, or that it is simulated."""
    states = {row.extras.bridge_state for row in rows}
    if name == "simulated":
        return any(SIMULATED in state.split() for state in states)
    return any(RETIRED in state.split() or state in WORDS_FOR_IN_USE for state in states)


def _is_outdated_definition(file_type: BridgeType, stored_type: BridgeType, past: PastRecords) -> bool:
    """Whether the file defines the bridge's own type as it was before someone edited it."""
    is_new = not file_type.revision
    return is_new and is_outdated("model", file_type, stored_type, past)


def _phrase(bridge: Any, name: str, bridge_type: BridgeType) -> str:
    if name == "type_id":
        return bridge_type.name if bridge_type.revision else f"{bridge_type.name}, as the file defines it"
    if name == "retired":
        return RETIRED if bridge.retired else "in use"
    if name == "simulated":
        return SIMULATED if bridge.simulated else "not simulated"
    return text_or_none(name, getattr(bridge, name))
