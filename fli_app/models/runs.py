"""The kinds of case that the Models tab holds, and what any of their runs says."""

import csv
import math
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from fli_app.common.errors import FliWarning
from fli_app.common.file_writing import replacing
from fli_app.common.units import Units
from fli_app.exchange.cases.reading import CaseData, CaseSection, validate_case
from fli_app.models.case_schema import SectionChoices, form_entries
from fli_app.models.crack_growth import summary
from fli_app.models.crack_growth.analysis import CrackGrowthResult
from fli_app.models.crack_growth.case_keys import CrackGrowthCase
from fli_app.models.crack_growth.run import run_growth
from fli_app.models.crack_growth.run_warnings import MINOR, growth_warnings
from fli_app.models.multiple_site import summary as site_summary
from fli_app.models.multiple_site.case_keys import MultipleSiteCase
from fli_app.models.multiple_site.run import MultipleSiteResult, run_sites
from fli_app.models.rate_laws.material import RunContext
from fli_app.services.presentation.headlines import Headline

Case = CrackGrowthCase | MultipleSiteCase
KINDS: dict[str, type[Case]] = {kind.key: kind for kind in (CrackGrowthCase, MultipleSiteCase)}
CASES = SectionChoices(tuple(KINDS.values()), CrackGrowthCase.key, "kind")
RUN_COLUMNS = ("Run", "Life", "Result", "Warnings")


class RunSummary(NamedTuple):
    """The minor warnings come last."""

    headlines: list[Headline]
    warnings: list[FliWarning]
    facts: list[str]


class Run(NamedTuple):
    """With the case as it was written."""

    name: str
    data: CaseData
    outcome: CrackGrowthResult | MultipleSiteResult

    def told(self, units: Units) -> RunSummary:
        if isinstance(own := self.outcome, MultipleSiteResult):
            return RunSummary(
                site_summary.headlines(own), site_summary.warnings(own, units), list(site_summary.facts(own, units))
            )
        return RunSummary(summary.headlines(own, units), growth_warnings(own, units), list(summary.facts(own, units)))

    def row(self, units: Units) -> list[str]:
        (life, result, *_), warnings, _ = self.told(units)
        count = sum(warning.code not in MINOR for warning in warnings)
        return [self.name, life.value, f"{result.value} {result.caption}", str(count or "")]

    def table(self, units: Units) -> tuple[list[str], list[list[float]]]:
        """Its first column is cycles."""
        own = self.outcome
        return site_summary.table(own) if isinstance(own, MultipleSiteResult) else summary.curve_table(own, units)

    def outdated(self) -> str:
        return self.outcome.outdated() if isinstance(self.outcome, CrackGrowthResult) else ""


def checked_case(data: CaseData, name: str = "") -> Case:
    return validate_case(data, KINDS, name)


def run_case(case: Case, setting: RunContext) -> CrackGrowthResult | MultipleSiteResult:
    return run_growth(case, setting) if isinstance(case, CrackGrowthCase) else run_sites(case, setting)


def inputs(data: CaseData, section: type[CaseSection]) -> Iterator[tuple[str, str]]:
    """Each label of the form, with its value as it was written. Empty ones are left out."""
    for entry in form_entries(section):
        value = data.get(entry.key, entry.default)
        if entry.types:
            own = value if isinstance(value, dict) else {}
            option = entry.types.named(own.get("type"))
            yield entry.label, ". ".join(filter(None, (option.label, option.about)))
            yield from inputs(own, option)
        elif entry.rows:
            for number, row in enumerate(value, 1):
                yield f"{entry.label}, {number}", "; ".join(map(": ".join, inputs(row, entry.rows)))
        elif isinstance(value, bool):
            yield entry.name, "Yes" if value else "No"
        elif value not in (None, ""):
            yield entry.name, "; ".join(value) if entry.many else entry.text_of(value)


def write_table(run: Run, units: Units, path: Path) -> None:
    titles, rows = run.table(units)
    with replacing(path) as part, part.open("w", newline="", encoding="utf-8-sig") as file:
        csv.writer(file).writerows([titles, *(["" if math.isnan(v) else f"{v:.9g}" for v in row] for row in rows)])


def run_name(name: str, data: CaseData) -> str:
    """A life under a bridge's traffic always bears that bridge's name, whatever the case is called."""
    if (bridge := data.get("loading", {}).get("bridge")) is None:
        return name or "Run"
    return f"{name} (traffic of {bridge})" if name else f"Crack on {bridge}"
