"""The kinds of case that the Models tab holds, and what any of their runs says."""

import csv
import math
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from fli_app.common.errors import Finding
from fli_app.common.file_writing import replacing
from fli_app.common.units import Units
from fli_app.exchange.cases.crack_growth import CrackGrowth
from fli_app.exchange.cases.multiple_site import MultipleSite
from fli_app.exchange.cases.reading import CaseData, Section, validated
from fli_app.exchange.cases.schema import Types, entries_of
from fli_app.services.models import site_summary, summary
from fli_app.services.models.findings import MINOR, growth_findings
from fli_app.services.models.growth import run_growth
from fli_app.services.models.outcome import Outcome
from fli_app.services.models.parts import Setting
from fli_app.services.models.sites import Sites, run_sites
from fli_app.services.presentation.headlines import Headline

Case = CrackGrowth | MultipleSite
KINDS: dict[str, type[Case]] = {kind.key: kind for kind in (CrackGrowth, MultipleSite)}
CASES = Types(tuple(KINDS.values()), CrackGrowth.key, "kind")
RUN_COLUMNS = ("Run", "Life", "Result", "Warnings")


class Told(NamedTuple):
    """The minor findings come last."""

    headlines: list[Headline]
    findings: list[Finding]
    facts: list[str]


class Run(NamedTuple):
    """With the case as it was written."""

    name: str
    data: CaseData
    outcome: Outcome | Sites

    def told(self, units: Units) -> Told:
        if isinstance(own := self.outcome, Sites):
            return Told(
                site_summary.headlines(own), site_summary.findings(own, units), list(site_summary.facts(own, units))
            )
        return Told(summary.headlines(own, units), growth_findings(own, units), list(summary.facts(own, units)))

    def row(self, units: Units) -> list[str]:
        (life, result, *_), findings, _ = self.told(units)
        warnings = sum(finding.code not in MINOR for finding in findings)
        return [self.name, life.value, f"{result.value} {result.caption}", str(warnings or "")]

    def table(self, units: Units) -> tuple[list[str], list[list[float]]]:
        """Its first column is cycles."""
        own = self.outcome
        return site_summary.table(own) if isinstance(own, Sites) else summary.curve_table(own, units)

    def outdated(self) -> str:
        return self.outcome.outdated() if isinstance(self.outcome, Outcome) else ""


def checked_case(data: CaseData, name: str = "") -> Case:
    return validated(data, KINDS, name)


def run_case(case: Case, setting: Setting) -> Outcome | Sites:
    return run_growth(case, setting) if isinstance(case, CrackGrowth) else run_sites(case, setting)


def inputs(data: CaseData, section: type[Section]) -> Iterator[tuple[str, str]]:
    """Each label of the form, with its value as it was written. Empty ones are left out."""
    for entry in entries_of(section):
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
