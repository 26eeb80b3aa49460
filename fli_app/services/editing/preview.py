"""What a bridge's figures would be if some entries were stored. Nothing is stored here."""

from datetime import date
from typing import NamedTuple

from fli_app.common.errors import FliWarning
from fli_app.common.units import INCH, Units
from fli_app.records.bridges import Entry, Logbook, Service
from fli_app.records.pair_histories import with_entries
from fli_app.services.assessment import bridge_warnings
from fli_app.services.assessment.bridge_assessment import Assessment, assess
from fli_app.services.editing.changes import plan
from fli_app.solver.flags import Flag


class Preview(NamedTuple):
    """The bridge as it would be with some entries stored, and its warnings, less the doubts that others raised."""

    assessment: Assessment
    warnings: list[FliWarning]
    moved: int  # other readings that would go to another pair


def preview(book: Logbook, drafts: list[Entry], units: Units = INCH) -> Preview:
    changed, own = book, {draft.id for draft in drafts}
    for draft in drafts:
        changed = with_entries(changed, plan(changed, draft, units))
    before, after = (assess([state], units)[0] for state in (book, changed))
    known = {record.id: flags for record, flags in before.doubts if record.id not in own}
    raised = [(record, flags & ~known.get(record.id, Flag(0))) for record, flags in after.doubts]
    left_out = {flag.code for _, flags in after.doubts for flag in flags} | {Flag.UNRESOLVED.code}
    warnings = [
        *bridge_warnings.doubt_warnings(raised, book.bridge.kind),
        *(w for w in after.warnings if w.code not in left_out),
    ]
    homes = {reading.id: reading.pair_id for reading in book.readings if reading.id not in own}
    return Preview(after, warnings, sum(homes.get(r.id, r.pair_id) != r.pair_id for r in changed.readings))


def what_if(book: Logbook, crossings: int, stress_range: float, units: Units = INCH) -> Assessment:
    """The bridge after so many more crossings. Nothing is stored."""
    more = Service(book.bridge.id, date.today(), crossings, stress_range)
    return assess([with_entries(book, plan(book, more, units))], units)[0]
