"""The warning that an inspection has found a coupon loose."""

from collections.abc import Iterator
from datetime import date

from fli_app.common.errors import FliWarning
from fli_app.common.formatting import date_text
from fli_app.records.bridges import Logbook
from fli_app.records.upkeep import Finding
from fli_app.services.assessment.decisions import versions_of
from fli_app.services.assessment.evaluation import EvaluatedPair


def loose_coupon_warnings(logbook: Logbook, pairs: list[EvaluatedPair]) -> Iterator[FliWarning]:
    """Warn while the pair that was found loose is still on the bridge."""
    if not logbook.inspections or not pairs:
        return
    installed_on = pairs[-1].history.pair.installed_on or date.min
    days_found = [
        inspection.inspected_on
        for inspection in versions_of(logbook.inspections, logbook)
        if inspection.finding == Finding.LOOSE_COUPON and inspection.inspected_on > installed_on
    ]
    if days_found:
        yield FliWarning(
            "loose_coupon",
            f"A coupon was found loose on {date_text(min(days_found))}. It has missed some of the use, so the bridge "
            "may have used more of its life than shown. Replace both coupons, and record the missed use as "
            "unmeasured service.",
        )
