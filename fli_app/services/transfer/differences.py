"""The differences between a file and the records, in words."""

from collections.abc import Sequence
from datetime import date
from enum import StrEnum
from typing import Any, NamedTuple

from fli_app.common.errors import FliWarning
from fli_app.common.formatting import date_text
from fli_app.common.parsing import quoted
from fli_app.common.units import Units
from fli_app.exchange.readings.rows import RowPlace, place_text
from fli_app.records.bridges import Logbook, LoggedTraffic, Pair, Reading, Service
from fli_app.records.pair_histories import SERIAL_FIELDS
from fli_app.services.assessment.record_warnings import entry_name
from fli_app.services.presentation import wording
from fli_app.services.transfer.corrections import Correction
from fli_app.services.transfer.row_entries import MEASURED_FIELDS

CORRECT_OPTION = "correct"  # the `option` of a problem that taking the corrections would end

# A difference in one of these, and in no date or length, has the code `counts_left_out`.
_COUNTED_DETAILS = {"cycles", "accuracy", "applied_stress", "precrack_stress", "lot", *SERIAL_FIELDS}
_AMOUNT_FIELDS = ("crossings", "stress_range", "life_fraction", "vehicle_tons")


class IfNotTaken(StrEnum):
    """What becomes of a row that differs from the records, if it is not taken as a correction."""

    BOTH_COUNT = "Both count"
    LEFT_OUT = "Not taken"
    REFUSED = "Refused"


class Difference(NamedTuple):
    """A row that says something else than the records, and that can be taken as a correction."""

    place: RowPlace
    bridge_name: str
    subject: str  # such as "reading of 3 Feb 2026"
    stored: str
    in_file: str
    code: str  # of its warning
    if_not_taken: IfNotTaken
    is_of_entry: bool = True  # and not of the bridge's own type, unit, notes or state

    @property
    def text(self) -> str:
        return (
            f"{place_text(self.place)} is another version of the {self.subject} of {self.bridge_name}. "
            f"Stored: {self.stored}. In the file: {self.in_file}."
        )

    @property
    def warning(self) -> FliWarning:
        """The warning that names it where it is not taken."""
        return FliWarning(self.code, f"{self.text} {self.if_not_taken}.")

    @property
    def correction_text(self) -> str:
        """Say what it corrects where it is taken."""
        place = place_text(self.place)
        return f"{place}, the {self.subject} of {self.bridge_name}. Was: {self.stored}. Now: {self.in_file}."


def difference_of(correction: Correction, logbook: Logbook, units: Units) -> Difference:
    """Word how a row would correct its entry."""
    fields = correction.fields
    if correction.doubles or correction.counts_as_new:
        if_not_taken = IfNotTaken.BOTH_COUNT
    elif isinstance(correction.stored, Pair) and correction.is_remeasured and not correction.is_redated:
        is_dated = correction.row.lab or correction.stored.installed_on is not None
        if_not_taken = IfNotTaken.REFUSED if is_dated else IfNotTaken.LEFT_OUT
    else:
        if_not_taken = IfNotTaken.LEFT_OUT
    versions = (correction.stored, *correction.doubles)
    shown_fields = fields or MEASURED_FIELDS[type(correction.stored)]
    stored_text = ", and as a further entry ".join(
        _values_text(entry, shown_fields, logbook, units) for entry in versions
    )
    return Difference(
        place=correction.row.place,
        bridge_name=logbook.bridge.name,
        subject=subject_of(correction.stored, logbook),
        stored=stored_text,
        in_file=_values_text(correction.in_file, shown_fields, logbook, units),
        code=_code_of(correction, if_not_taken),
        if_not_taken=if_not_taken,
    )


def outdated_warning(correction: Correction, logbook: Logbook, units: Units, *, is_moved: bool) -> FliWarning:
    """Name a row that repeats what someone has since voided or corrected by hand."""
    start = (
        f"{place_text(correction.row.place)} has the {subject_of(correction.stored, logbook)} of {logbook.bridge.name}"
    )
    if correction.stored.voided and is_moved:
        return FliWarning("corrected_since", f"{start}, which someone has moved to another bridge. It stays there.")
    if correction.stored.voided:
        return FliWarning("corrected_since", f"{start}, which someone has voided. It stays voided.")
    stored = _values_text(correction.stored, correction.outdated_fields, logbook, units)
    in_file = _values_text(correction.in_file, correction.outdated_fields, logbook, units)
    return FliWarning(
        "corrected_since",
        f"{start} as it was before someone corrected it. Stored: {stored}. In the file: {in_file}. The correction "
        "stands.",
    )


def subject_of(entry: Any, logbook: Logbook) -> str:
    """Name an entry, without the article."""
    if isinstance(entry, Service):
        return f"service up to {date_text(entry.ended_on)}" if entry.ended_on else "earlier service"
    name = entry_name(entry, logbook.bridge.kind)
    return f"assumed {name}" if isinstance(entry, Pair) and entry.assumed else name


def text_or_none(label: str, text: str) -> str:
    return f"{label} {quoted(text)}" if text else f"no {label}"


def _code_of(correction: Correction, if_not_taken: IfNotTaken) -> str:
    stored = correction.stored
    if correction.is_redated and not (isinstance(stored, Pair) and stored.assumed):
        return "other_date"
    if isinstance(stored, LoggedTraffic) and (correction.is_remeasured or if_not_taken is IfNotTaken.BOTH_COUNT):
        return "traffic_recounted"
    if isinstance(stored, Reading | Service) and (correction.is_remeasured or if_not_taken is IfNotTaken.BOTH_COUNT):
        return "same_day"
    if _COUNTED_DETAILS & set(correction.fields) and not (correction.is_redated or correction.is_remeasured):
        return "counts_left_out"
    return "row_differs"


def _values_text(entry: Any, fields: Sequence[str], logbook: Logbook, units: Units) -> str:
    """Word the values of some of an entry's fields. Fields that make one phrase are worded once."""
    phrases = [_phrase(entry, name, logbook, units) for name in fields]
    return ", ".join(dict.fromkeys(phrases))


def _phrase(entry: Any, name: str, logbook: Logbook, units: Units) -> str:
    value = getattr(entry, name)
    if name in ("taken_on", "installed_on", "ended_on"):
        return _day_text(value)
    if name in SERIAL_FIELDS:
        return text_or_none("2024-T3 serial" if name.startswith("al2024") else "6061-T6 serial", value)
    if name.startswith(("al2024", "al6061")):
        al2024, al6061 = wording.length_texts(entry, units.length.text)
        return f"2024-T3 {al2024}" if name.startswith("al2024") else f"6061-T6 {al6061}"
    if name in _AMOUNT_FIELDS:
        return wording.service_text(entry, units) if isinstance(entry, Service) else wording.traffic_text(entry, units)
    if name == "cycles":
        return "no count" if value is None else f"a count of {value:,}"
    if name == "accuracy":
        return f"accuracy ±{units.length.fine_text(value)}"
    if name == "applied_stress":
        return "no applied stress" if value is None else f"{units.stress.text(value)} applied"
    if name == "precrack_stress":
        return f"pre-cracked at {units.stress.text(value)}"
    if name == "assumed":
        return "assumed" if value else "a real installation"
    if name == "calibration_id":
        return f"calibration {logbook.calibrations[value].name}"
    if name == "pair_id":
        installed_on = next(pair.installed_on for pair in logbook.pairs if pair.id == value)
        return f"on the pair of {date_text(installed_on)}" if installed_on else "on the assumed pair"
    return text_or_none("confirmed doubts" if name == "confirmed" else name, value)


def _day_text(day: date | None) -> str:
    return date_text(day) if day else "no date"
