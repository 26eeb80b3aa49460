"""Every check, recomputed, and how it is shown."""

from collections import Counter
from collections.abc import Sequence

from fli_app.common.progress import Progress, silent
from fli_app.common.units import plural
from fli_app.models.crack_growth import chen_checks, closed_form_checks, yuen_checks
from fli_app.models.crack_growth.geometries.rivet_hole import fawaz_checks
from fli_app.models.crack_growth.geometries.rivet_plate import element_checks
from fli_app.models.multiple_site import wang_checks
from fli_app.models.published_check import PublishedCheck
from fli_app.models.verification import twin_coupon_checks

COLUMNS = ("Source", "Check", "Published", "Computed", "Tolerance", "Result", "Reason")
RESULTS = {"pass": "Pass", "not_reproduced": "Not reproduced", "fail": "FAIL"}
_GROUPS = (twin_coupon_checks, yuen_checks, chen_checks, fawaz_checks, wang_checks, element_checks, closed_form_checks)


def all_checks(progress: Progress = silent) -> list[PublishedCheck]:
    found = []
    for index, group in enumerate(_GROUPS):
        for check in group.checks():
            progress(f"Checking {check.source}", index, len(_GROUPS))
            found.append(check)
    return found


def row_of(check: PublishedCheck) -> list[str]:
    numbers = (_number(check.published, 4), _number(check.computed, 4), f"± {_number(check.tolerance, 2)}")
    return [check.source, check.check, *numbers, RESULTS[check.result], check.reason or ""]


def tally(checks: Sequence[PublishedCheck]) -> str:
    counts = Counter(check.result for check in checks)
    return (
        f"{plural(len(checks), 'check')}: {counts['pass']} pass, {counts['not_reproduced']} are not reproduced for "
        f"the reason given, and {counts['fail']} fail."
    )


def _number(value: float | None, figures: int) -> str:
    if value is None:
        return "–"
    return f"{value:,.0f}" if abs(value) >= 10**figures / 10 else f"{value:.{figures}g}"
