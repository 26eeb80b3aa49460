"""What an import would add to the records. `import_planner` works it out, and `importing` stores it."""

from dataclasses import dataclass, field

from fli_app.common.errors import FliWarning
from fli_app.exchange.readings.rows import ReadingsRow, RowProblem
from fli_app.records.bridges import (
    Bridge,
    BridgeType,
    Entry,
    Logbook,
    LoggedTraffic,
    Pair,
    Reading,
    Service,
)
from fli_app.services.transfer.duplicate_rows import DuplicateRowFinder
from fli_app.solver.calibration import Calibration


@dataclass
class ImportPlan:
    """What an import would store, and what stands in its way. A plan that adds nothing is false."""

    basis: set[str] = field(default_factory=set)  # the changes that the database held when this was worked out

    # The new records.
    calibrations: dict[str, Calibration] = field(default_factory=dict)
    types: list[BridgeType] = field(default_factory=list)
    bridges: list[Bridge] = field(default_factory=list)
    pairs: list[Pair] = field(default_factory=list)
    readings: list[Reading] = field(default_factory=list)
    service: list[Service] = field(default_factory=list)
    traffic: list[LoggedTraffic] = field(default_factory=list)

    revised: list[Entry] = field(default_factory=list)  # stored entries that the new pairs change
    duplicates: DuplicateRowFinder = field(
        default_factory=DuplicateRowFinder
    )  # knows the rows that are recorded already
    logbooks: list[Logbook] = field(default_factory=list)  # the logbooks of the file's bridges, as they are afterwards
    problems: list[RowProblem] = field(default_factory=list)
    warnings: list[FliWarning] = field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self.bridges or self.pairs or self.readings or self.service or self.traffic)

    def refuse(self, row: ReadingsRow, message: str) -> None:
        self.problems.append(RowProblem(row.number, message, sheet=row.sheet))
