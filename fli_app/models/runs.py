"""Running a case of any model, and what the commands, the window and the report show of the run."""

import csv
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from fli_app.charts.chart import Chart
from fli_app.common.errors import FliError, FliWarning
from fli_app.common.file_writing import replacing
from fli_app.common.json_values import JsonObject, warnings_as_json
from fli_app.common.progress import CancelledError
from fli_app.common.units import Units
from fli_app.exchange.cases.reading import CaseData, unit_warnings
from fli_app.models.cases import model_of
from fli_app.models.context import RunContext
from fli_app.models.interface import Case, Figure, FigurePages, Result
from fli_app.models.run_colours import RUN_COLOURS, in_run_colours
from fli_app.records.actions import ActionCode

RUN_COLUMNS = ("Run", "Life", "Result", "Warnings")


@dataclass(frozen=True)
class Run:
    """A case together with its result. `data` is the case as it was written, and `case` is its checked form."""

    name: str
    data: CaseData
    case: Case
    context: RunContext
    result: Result
    colour: str = RUN_COLOURS[0]  # of its curves

    @property
    def notes(self) -> str:
        """The user's notes on the case."""
        return str(self.data.get("notes", ""))

    @property
    def severity(self) -> ActionCode | None:
        """The most severe of the run's verdicts, if it has one."""
        return max(self.result.headline_severities().values(), key=list(ActionCode).index, default=None)

    def is_minor(self, warning: FliWarning) -> bool:
        return warning.code in self.result.minor_warning_codes

    def warnings(self, units: Units) -> list[FliWarning]:
        """Give the warnings about the case's units, its result and its input files, with the minor ones last."""
        warnings = [*unit_warnings(self.data), *self.result.warnings(units), *self.context.input_warnings]
        return sorted(dict.fromkeys(warnings), key=self.is_minor)

    def as_json(self, units: Units) -> JsonObject:
        """Give the output of `fli run --json`. The `units` are those of the warnings' messages."""
        return {"kind": self.case.kind, **self.result.as_json(), "warnings": warnings_as_json(self.warnings(units))}

    def row(self, units: Units) -> list[str]:
        """Give this run's cells under the `RUN_COLUMNS`."""
        headlines = self.result.headlines(units)
        life = headlines[0].value if headlines else ""
        outcome = f"{headlines[1].value} {headlines[1].caption}" if len(headlines) > 1 else ""
        serious = [warning for warning in self.warnings(units) if not self.is_minor(warning)]
        return [self.name, life, outcome, str(len(serious)) if serious else ""]


def run_case(case: Case, data: CaseData, context: RunContext, name_if_unnamed: str = "") -> Run:
    """Run a case that was checked from this `data`. A refusal also names any unlikely unit, which may be its cause."""
    try:
        result = model_of(case).run(case, context)
    except CancelledError:
        raise
    except FliError as error:
        hints = [warning.message for warning in unit_warnings(data)]
        if not hints:
            raise
        raise FliError("\n".join([str(error), *hints])) from error
    name = case.run_name(data.get("name") or name_if_unnamed, data)
    return Run(name=name, data=data, case=case, context=context, result=result)


def figure_pages(runs: Sequence[Run], units: Units) -> FigurePages:
    """Give the figures of the first run, with the other runs of the same model plotted beside it."""
    first = runs[0]
    compared = [(run.name, run.result) for run in runs if run.case.kind == first.case.kind]
    pages = first.result.figure_pages(compared, units)
    colour_of_run = {run.name: run.colour for run in runs}

    def coloured_figures(title: str) -> list[Figure]:
        figures = pages[title]()
        return [in_run_colours(figure, colour_of_run) if isinstance(figure, Chart) else figure for figure in figures]

    return {title: partial(coloured_figures, title) for title in pages}


def write_data_table(run: Run, units: Units, path: Path) -> None:
    """Write a run's numbers as CSV."""
    table = run.result.data_table(units)
    if table is None:
        raise FliError(f"{run.name} has no table of results to write. Write its report as a PDF instead.")
    with replacing(path) as unfinished, unfinished.open("w", newline="", encoding="utf-8-sig") as file:
        writer = csv.writer(file)
        writer.writerow(table.headings)
        for row in table.rows:
            writer.writerow(["" if math.isnan(value) else f"{value:.9g}" for value in row])
