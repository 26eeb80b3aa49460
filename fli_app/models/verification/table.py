"""Every check of every model, recomputed, and how the checks are shown."""

from collections import Counter
from collections.abc import Sequence

from fli_app.common.formatting import plural
from fli_app.common.progress import Progress, silent
from fli_app.models.published_check import CheckGroup, PublishedCheck
from fli_app.models.registry import MODELS
from fli_app.models.verification import twin_coupon_checks

COLUMNS = ("Source", "Check", "Published", "Computed", "Tolerance", "Result", "Reason")
RESULT_LABELS = {"pass": "Pass", "not_reproduced": "Not reproduced", "fail": "FAIL"}


def check_groups() -> list[CheckGroup]:
    """Give the checks of the twin-coupon method and those of each model, in the order in which they are listed."""
    groups = [CheckGroup(twin_coupon_checks.checks, position=0)]
    for model in MODELS:
        groups += model.check_groups
    return sorted(groups, key=lambda group: group.position)


def all_checks(progress: Progress = silent) -> list[PublishedCheck]:
    """Recompute every check."""
    groups = check_groups()
    checks = []
    for index, group in enumerate(groups):
        for check in group.compute():
            progress(f"Checking {check.source}", index, len(groups))
            checks.append(check)
    return checks


def row_of(check: PublishedCheck) -> list[str]:
    """Give a check's cells under the `COLUMNS`."""
    return [
        check.source,
        check.check,
        _number_text(check.published, significant_figures=4),
        _number_text(check.computed, significant_figures=4),
        f"± {_number_text(check.tolerance, significant_figures=2)}",
        RESULT_LABELS[check.result],
        check.reason or "",
    ]


def tally(checks: Sequence[PublishedCheck]) -> str:
    """Say how many checks have each result."""
    counts = Counter(check.result for check in checks)
    return (
        f"{plural(len(checks), 'check')}: {counts['pass']} pass, {counts['not_reproduced']} are not reproduced for "
        f"the reason given, and {counts['fail']} fail."
    )


def _number_text(value: float | None, significant_figures: int) -> str:
    if value is None:
        return "–"
    if abs(value) >= 10 ** (significant_figures - 1):
        return f"{value:,.0f}"
    return f"{value:.{significant_figures}g}"
