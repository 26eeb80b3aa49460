"""What a bridge's figures would be if some entries were stored. Nothing is stored here."""

from datetime import date
from typing import NamedTuple

from fli_app.common.errors import FliWarning
from fli_app.common.units import INCH, Units
from fli_app.records.bridges import BRIDGE, Entry, Logbook, Reading, Service
from fli_app.records.pair_histories import with_entries
from fli_app.services.assessment import record_warnings
from fli_app.services.assessment.bridge_assessment import Assessment, assess
from fli_app.services.editing.backdated_readings import backdated_warnings
from fli_app.services.editing.changes import entries_to_store
from fli_app.solver.flags import Flag


class Preview(NamedTuple):
    """A bridge as it would be with some draft entries stored."""

    assessment: Assessment
    warnings: list[FliWarning]  # the bridge's, without the doubts that its other entries had already
    moved_reading_count: int  # how many other readings would go to another pair


def preview(logbook: Logbook, drafts: list[Entry], units: Units = INCH) -> Preview:
    """Assess the bridge as if the drafts were stored, in order. A draft that breaks a rule is refused, as in saving."""
    with_drafts = logbook
    for draft in drafts:
        with_drafts = with_entries(with_drafts, entries_to_store(with_drafts, draft, units))
    before = assess([logbook], units)[0]
    after = assess([with_drafts], units)[0]

    draft_ids = {draft.id for draft in drafts}
    pair_before = {reading.id: reading.pair_id for reading in logbook.readings if reading.id not in draft_ids}
    moved_readings = [
        reading
        for reading in with_drafts.readings
        if reading.id in pair_before and reading.pair_id != pair_before[reading.id]
    ]
    warnings = [
        *backdated_warnings(logbook, with_drafts, _newly_dated_readings(logbook, with_drafts)),
        *_warnings_with_drafts(before, after, draft_ids, bridge_kind=logbook.bridge.kind),
    ]
    return Preview(after, warnings, moved_reading_count=len(moved_readings))


def reading_of_same_day(logbook: Logbook, draft: Reading, units: Units = INCH) -> Reading | None:
    """Find a reading that the draft's pair has for that day already. One of the two may be of another bridge.

    A lab assembly is read many times a day, so it gives none.
    """
    if logbook.bridge.kind != BRIDGE:
        return None
    of_that_day = [reading for reading in logbook.readings if reading.taken_on == draft.taken_on and not reading.voided]
    if not of_that_day:
        return None
    pair_ids = {entry.pair_id for entry in entries_to_store(logbook, draft, units) if isinstance(entry, Reading)}
    return next((reading for reading in reversed(of_that_day) if reading.pair_id in pair_ids), None)


def what_if(logbook: Logbook, crossings: int, stress_range: float, units: Units = INCH) -> Assessment:
    """Assess the bridge as it would be after so many more crossings at this stress range, in ksi."""
    service = Service(logbook.bridge.id, ended_on=date.today(), crossings=crossings, stress_range=stress_range)
    with_service = with_entries(logbook, entries_to_store(logbook, service, units))
    return assess([with_service], units)[0]


def _newly_dated_readings(before: Logbook, after: Logbook) -> list[Reading]:
    """Find the readings that are new, or that a corrected date has put on another pair."""
    stored_by_id = {reading.id: reading for reading in before.readings}
    readings = []
    for reading in after.readings:
        stored = stored_by_id.get(reading.id)
        if stored is None or (stored.taken_on != reading.taken_on and stored.pair_id != reading.pair_id):
            readings.append(reading)
    return readings


def _warnings_with_drafts(
    before: Assessment, after: Assessment, draft_ids: set[str], bridge_kind: str
) -> list[FliWarning]:
    """Word the doubts that the drafts have or raise, then add the bridge's warnings that are not about doubts."""
    old_flags = {entry.id: flags for entry, flags in before.doubts if entry.id not in draft_ids}
    new_doubts = [(entry, flags & ~old_flags.get(entry.id, Flag(0))) for entry, flags in after.doubts]
    codes_left_out = {Flag.UNRESOLVED.code}
    for _entry, flags in after.doubts:
        codes_left_out.update(flag.code for flag in flags)
    other_warnings = [warning for warning in after.warnings if warning.code not in codes_left_out]
    return [*record_warnings.doubt_warnings(new_doubts, bridge_kind), *other_warnings]
