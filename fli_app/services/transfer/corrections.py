"""Comparing a row with its stored entry field by field, to find what it would correct."""

from typing import Any, NamedTuple

from fli_app.common.text import name_key
from fli_app.exchange.readings.columns import ReadingsColumn
from fli_app.exchange.readings.rows import ReadingsRow
from fli_app.records.bridges import LoggedTraffic, Pair, Reading, Service
from fli_app.records.pair_histories import SERIAL_FIELDS, PairHistory
from fli_app.services.assessment.lot_changes import lot_key
from fli_app.services.transfer.matched_rows import Match
from fli_app.services.transfer.past_records import PastRecords
from fli_app.services.transfer.reading_placement import pair_named
from fli_app.services.transfer.row_entries import MEASURED_FIELDS, row_entry
from fli_app.store.folding import alike

_COMPARED_FIELDS: dict[type, tuple[str, ...]] = {
    Pair: (
        *("installed_on", "al2024", "al6061", "assumed", "accuracy", "precrack_stress", "calibration_id"),
        *("lot", *SERIAL_FIELDS, "inspector", "notes", "confirmed"),
    ),
    Reading: (
        *("taken_on", *MEASURED_FIELDS[Reading], "cycles", "accuracy", "applied_stress", "pair_id"),
        *("lot", "inspector", "notes", "confirmed"),
    ),
    Service: ("ended_on", *MEASURED_FIELDS[Service], "notes"),
    LoggedTraffic: ("ended_on", *MEASURED_FIELDS[LoggedTraffic], "notes", "confirmed"),
}
# A file without one of these columns says nothing about its field. An amount of service or traffic is always whole.
_COLUMN_OF_FIELD = {
    "taken_on": ReadingsColumn.DATE,
    "installed_on": ReadingsColumn.DATE,
    "cycles": ReadingsColumn.COUNT,
    "accuracy": ReadingsColumn.ACCURACY,
    "applied_stress": ReadingsColumn.APPLIED_STRESS,
    "precrack_stress": ReadingsColumn.PRECRACK_STRESS,
    "calibration_id": ReadingsColumn.CALIBRATION,
    "lot": ReadingsColumn.LOT,
    "al2024_serial": ReadingsColumn.AL2024_SERIAL,
    "al6061_serial": ReadingsColumn.AL6061_SERIAL,
    "inspector": ReadingsColumn.INSPECTOR,
    "notes": ReadingsColumn.NOTES,
}
_TEXT_FIELDS = ("lot", *SERIAL_FIELDS, "inspector", "notes", "unit")
_DATE_FIELD = {Pair: "installed_on", Reading: "taken_on", Service: "ended_on", LoggedTraffic: "ended_on"}
_AMOUNT_KINDS = (Service, LoggedTraffic)


class Correction(NamedTuple):
    """How a row differs from its stored entry."""

    row: ReadingsRow
    stored: Any
    in_file: Any  # the entry as the row has it
    fields: tuple[str, ...]  # those that the row would correct
    outdated_fields: tuple[str, ...]  # those in which it has a value that someone has since replaced
    counts_as_new: bool  # unless it is taken as a correction, the row is an entry beside the stored one
    doubles: tuple[Any, ...]  # the entries that earlier imports made of the row in that way

    @property
    def corrected(self) -> Any:
        """The stored entry with the row's values. A confirmation holds only for the values that were checked."""
        values = {name: getattr(self.in_file, name) for name in self.fields}
        if "confirmed" in values:
            values["confirmed"] = " ".join(sorted({*self.stored.confirmed.split(), *values["confirmed"].split()}))
        changes_what_was_checked = self.is_redated or self.is_remeasured or {"cycles", "lot"} & set(self.fields)
        if changes_what_was_checked and not isinstance(self.stored, Service):
            values["confirmed"] = self.in_file.confirmed
        return self.stored._replace(**values)

    @property
    def is_redated(self) -> bool:
        """Whether it has another date or, on a lab assembly, other cycles."""
        return ("cycles" if self.row.lab else _DATE_FIELD[type(self.stored)]) in self.fields

    @property
    def is_remeasured(self) -> bool:
        """Whether it has other lengths, or another amount."""
        return any(name in self.fields for name in MEASURED_FIELDS[type(self.stored)])


def correction_of(
    match: Match, columns: set[ReadingsColumn | None], histories: list[PairHistory], past: PastRecords
) -> Correction:
    """Compare a row with its entry. `columns` are those of the row's sheet, and `histories` the stored pairs."""
    row, stored = match.row, match.stored
    in_file = row_entry(row).entry
    if isinstance(stored, Reading):
        named_pair = pair_named(row.extras.pair, row.day, histories) if row.day == stored.taken_on else None
        in_file = in_file._replace(pair_id=named_pair.id if named_pair else stored.pair_id)

    fields = []
    outdated_fields = []
    for name in _COMPARED_FIELDS[type(stored)]:
        if getattr(in_file, name) == getattr(stored, name) or not _is_given(name, in_file, stored, columns, past):
            continue
        if any(have_same_value(in_file, state, name) for state in (stored, *past.heads(stored))):
            continue
        if name == "lot" and _is_lot_of_pair(in_file, stored, histories):
            continue
        if not (stored.voided or is_outdated(name, in_file, stored, past)):
            fields.append(name)
        elif getattr(in_file, name) not in ("", None):  # what someone has only filled in since needs no word
            outdated_fields.append(name)

    if isinstance(stored, Pair) and "assumed" in fields and in_file.assumed and not past.was_imported(stored):
        outdated_fields += fields  # an assumption is no correction of an installation that someone has recorded
        fields = []
    if isinstance(stored, _AMOUNT_KINDS) and any(name in fields for name in MEASURED_FIELDS[type(stored)]):
        fields, outdated_fields = _with_whole_amount(fields, outdated_fields, in_file, stored)
    correction = Correction(row, stored, in_file, tuple(fields), tuple(outdated_fields), False, match.doubles)
    return correction._replace(counts_as_new=match.is_edited and _counts_as_new(correction))


def is_outdated(name: str, in_file: Any, stored: Any, past: PastRecords) -> bool:
    """Whether the file has a value in this field that someone has replaced by hand."""
    for before, after in past.steps_by_hand(stored):
        if have_same_value(in_file, before, name) and not have_same_value(before, after, name):
            return True
    return False


def have_same_value(in_file: Any, stored: Any, name: str) -> bool:
    """Whether a field is the same, but for spelling or rounding in another unit."""
    if name == "confirmed":
        return set(in_file.confirmed.split()) <= set(stored.confirmed.split())
    if name == "lot" or name in SERIAL_FIELDS:
        return lot_key(getattr(in_file, name)) == lot_key(getattr(stored, name))
    if name in _TEXT_FIELDS:
        return name_key(getattr(in_file, name)) == name_key(getattr(stored, name))
    return alike(in_file, stored, [name])


def _is_given(name: str, in_file: Any, stored: Any, columns: set[ReadingsColumn | None], past: PastRecords) -> bool:
    """Whether the file says anything about a field. An empty cell does not speak against a text that was typed."""
    value = getattr(in_file, name)
    if name in _TEXT_FIELDS and value:
        return True
    if name in _COLUMN_OF_FIELD and _COLUMN_OF_FIELD[name] not in columns:
        return False
    return name not in _TEXT_FIELDS or not past.was_set_by_hand(stored, name)


def _is_lot_of_pair(in_file: Any, stored: Any, histories: list[PairHistory]) -> bool:
    """Whether a reading's row only repeats its pair's lot, or only stops doing so."""
    if not isinstance(stored, Reading):
        return False
    pair_lots = {lot_key(history.pair.lot) for history in histories if history.pair.id == stored.pair_id}
    return {lot_key(in_file.lot), lot_key(stored.lot)} - {""} == pair_lots


def _with_whole_amount(
    fields: list[str], outdated_fields: list[str], in_file: Any, stored: Any
) -> tuple[list[str], list[str]]:
    """Correct all of an amount where its form changes, since it is either a count at a load or a share of life."""
    amount_fields = MEASURED_FIELDS[type(stored)]
    if all((getattr(in_file, name) is None) == (getattr(stored, name) is None) for name in amount_fields):
        return fields, outdated_fields
    differing = [name for name in amount_fields if getattr(in_file, name) != getattr(stored, name)]
    other_fields = [name for name in fields if name not in amount_fields]
    return differing + other_fields, [name for name in outdated_fields if name not in amount_fields]


def _counts_as_new(correction: Correction) -> bool:
    """Whether an edited row is added if it is not taken as a correction. That errs towards the higher figure."""
    stored = correction.stored
    if isinstance(stored, Pair):
        return correction.is_redated and not (stored.assumed or correction.in_file.assumed)
    return correction.is_redated or correction.is_remeasured
