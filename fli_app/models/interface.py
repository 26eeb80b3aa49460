"""What a model supplies. The command line, the window and the PDF know a model through these classes alone.

A model is a `Case`, which defines its keys, and a function that turns such a case into a `Result`.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, Self

from fli_app.charts.chart import Chart
from fli_app.charts.pictures import Picture
from fli_app.common.errors import FliError, FliWarning
from fli_app.common.json_values import JsonObject
from fli_app.common.progress import Progress
from fli_app.common.units import Units
from fli_app.exchange.cases.reading import CaseData
from fli_app.fracture.materials import Material
from fli_app.models.case_schema import NamedSection, labelled
from fli_app.models.context import RunContext
from fli_app.models.facts import FACT_HEADINGS, Fact, rows_and_remarks
from fli_app.models.history_preview import HistorySource
from fli_app.models.published_check import CheckGroup
from fli_app.records.actions import ActionCode
from fli_app.records.bridges import Logbook
from fli_app.records.study_results import StudyResult
from fli_app.services.presentation.headlines import Headline

Figure = Chart | Picture
# By its title, the function that makes each page's figures. A page has up to three, and is made only when shown.
FigurePages = dict[str, Callable[[], list[Figure]]]


class Case(NamedSection):
    """The keys of a model's case file. Its `key` is the file's `kind`, and its `label` names the model to the user."""

    kind: str

    @classmethod
    def run_name(cls, name: str, data: CaseData) -> str:
        """Name a run. `name` is the user's, and may be empty. `data` is the case as typed, and may be incomplete."""
        return name or "Run"

    def comparison_key(self) -> Hashable:
        """Give a value that is the same for those runs which the window should plot together without being asked."""
        return self.kind


class FormCase(Case):
    """A case that the Models tab offers a form for. The form shows each field that is `labelled`."""

    name: str = labelled("Name", "optional: names this run", "")
    notes: str = labelled("Notes", "optional: shown in the report", "")


class TextTable(NamedTuple):
    """A table in the text that `fli run` prints."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]


class DataTable(NamedTuple):
    """A run's numbers, for export as CSV and for the last table of its report. NaN stands for an empty cell.

    The first column is what the others are given against, such as cycles, and `format_first` words its values.
    """

    headings: list[str]
    rows: list[list[float]]
    format_first: Callable[[float], str] = "{:.4g}".format


class StudyOnBridge(NamedTuple):
    """A run under a bridge's traffic, in the form in which it is saved on a found crack."""

    logbook: Logbook  # as the run read it
    initial_crack: float  # as an inspector would measure it, in inches
    result: StudyResult


class Result(ABC):
    """What a run gave, in each form that it is shown in. A model overrides the methods that it has something for.

    Words, tables and figures are in the `units` that are asked for. JSON is always metric.
    """

    # Warnings with these codes are shown last and less boldly, and are not counted in the list of runs.
    minor_warning_codes: ClassVar[tuple[str, ...]] = ()

    @abstractmethod
    def as_json(self) -> JsonObject:
        """Give the model's keys of `fli run --json`. The command adds `kind` and `warnings`."""

    @abstractmethod
    def warnings(self, units: Units) -> list[FliWarning]:
        """Say what is doubtful about this result."""

    def headlines(self, units: Units) -> list[Headline]:
        """Give up to four main figures. The first two also stand in the list of runs, as its life and its result."""
        return []

    def facts(self, units: Units) -> Sequence[Fact | str]:
        """Give further figures, each as a row of a table, and any sentences that explain them."""
        return []

    def headline_severities(self) -> dict[str, ActionCode]:
        """Give the severity of each headline that is a verdict, such as "Do not cross", by the headline's title."""
        return {}

    def rate_law_material(self) -> Material | None:
        """Give the material whose rate law the run used. The window and the report show its formula."""
        return None

    def text(self, units: Units) -> list[str | TextTable]:
        """Give the lines and tables that `fli run` prints above the warnings."""
        lines = [headline.line for headline in self.headlines(units)]
        rows, remarks = rows_and_remarks(self.facts(units))
        tables = [TextTable(FACT_HEADINGS, rows)] if rows else []
        return [*lines, *tables, *remarks]

    def figure_pages(self, compared: Sequence[tuple[str, Self]], units: Units) -> FigurePages:
        """Give the figures. `compared` has this result and then those to plot beside it, each with its run's name."""
        return {}

    def data_table(self, units: Units) -> DataTable | None:
        """Give the numbers behind the figures."""
        return None

    def study_on_bridge(self, progress: Progress) -> StudyOnBridge:
        """Work out what is saved on a found crack, or refuse a run that cannot be."""
        raise FliError("Only a run of one crack under a bridge's own traffic can be saved on a bridge.")


class CommandLineOnly(NamedTuple):
    """The refusals of a model that has no form in the Models tab and no report."""

    when_opened_in_window: str
    when_output_is_asked: str


@dataclass(frozen=True)
class Model:
    """One entry of the registry. `run` takes a case of the `case_type`, and refuses bad input with an `FliError`."""

    case_type: type[Case]
    run: Callable[[Any, RunContext], Result]
    check_groups: Sequence[CheckGroup] = ()
    command_line_only: CommandLineOnly | None = None
    history_source: HistorySource | None = None  # if its case may name a load history, which the window then previews

    @property
    def kind(self) -> str:
        return self.case_type.key
