"""What an import would add to the records. `import_planner` works it out, and `importing` stores it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from fli_app.common.errors import FliWarning
from fli_app.exchange.readings.rows import ReadingsRow, RowPlace, RowProblem
from fli_app.records.bridges import (
    AnyRecord,
    Bridge,
    BridgeType,
    Entry,
    IdentityDecision,
    Logbook,
    LoggedTraffic,
    Pair,
    Reading,
    Service,
)
from fli_app.services.transfer.compared_figures import ComparedFigures
from fli_app.services.transfer.differences import Difference
from fli_app.services.transfer.name_plan import NameAnswers, NameQuestion
from fli_app.solver.calibration import Calibration


@dataclass
class ImportPlan:
    """What an import would store, and what stands in its way. A plan that stores nothing is false."""

    corrects: bool = False  # the differences are taken as corrections
    name_answers: NameAnswers = field(default_factory=dict)
    basis: set[str] = field(default_factory=set)  # the changes that the database held when this was worked out

    # The new records.
    calibrations: dict[str, Calibration] = field(default_factory=dict)
    types: list[BridgeType] = field(default_factory=list)
    bridges: list[Bridge] = field(default_factory=list)
    pairs: list[Pair] = field(default_factory=list)
    readings: list[Reading] = field(default_factory=list)
    service: list[Service] = field(default_factory=list)
    traffic: list[LoggedTraffic] = field(default_factory=list)
    second_names: list[Bridge] = field(default_factory=list)  # with no entries; a decision joins each to its bridge
    decisions: list[IdentityDecision] = field(default_factory=list)  # the answers about names

    revised: list[Bridge | Entry] = field(default_factory=list)  # by the corrections, or by the new pairs
    differences: list[Difference] = field(default_factory=list)  # whether they are taken or not
    figures: list[ComparedFigures] = field(default_factory=list)  # of the bridges with differences or revised entries
    already_recorded: set[RowPlace] = field(default_factory=set)  # the rows that store nothing
    logbooks: list[Logbook] = field(default_factory=list)  # the logbooks of the file's bridges, as they are afterwards
    name_questions: list[NameQuestion] = field(default_factory=list)  # whether they are answered or not
    problems: list[RowProblem] = field(default_factory=list)
    warnings: list[FliWarning] = field(default_factory=list)
    date_warnings: list[tuple[Bridge, FliWarning]] = field(default_factory=list)  # of new readings in the past

    def __bool__(self) -> bool:
        return any(self.new_records) or bool(self.revised)

    @property
    def new_records(self) -> list[Sequence[AnyRecord]]:
        """The new records of each kind, in the order in which they can be stored."""
        bridges = [*self.bridges, *self.second_names]
        return [self.types, bridges, self.decisions, self.pairs, self.readings, self.service, self.traffic]

    @property
    def open_name_questions(self) -> list[NameQuestion]:
        return [question for question in self.name_questions if question.is_same is None]

    @property
    def figures_of_differences(self) -> list[ComparedFigures]:
        """The figures either way of the bridges that differ from the file."""
        names = {difference.bridge_name for difference in self.differences}
        return [figures for figures in self.figures if figures.name in names]

    def refuse(self, row: ReadingsRow, message: str, option: str = "") -> None:
        self.problems.append(RowProblem(row.number, message, option, sheet=row.sheet))
