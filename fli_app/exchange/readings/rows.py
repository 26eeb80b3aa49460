"""A row of a readings file as values, in inches and ksi. The importer reads these, and the export writes them."""

from datetime import date
from enum import StrEnum
from typing import NamedTuple

from fli_app.solver.calibration import Calibration
from fli_app.solver.damage import LifeModel

# Words with a meaning in a cell.
BROKEN = "broken"  # in a coupon's column
RETIRED = "retired"  # in "bridge state"
SIMULATED = "simulated"  # in "bridge state"
UNKNOWN_DAY = "unknown"  # in "pair installed"


class RowEvent(StrEnum):
    """What a row records, by the word that an export writes in its column "event"."""

    READING = "reading"
    INSTALL = "install"
    ASSUMED = "assumed install"
    SERVICE = "service"
    TRAFFIC = "traffic"
    BRIDGE = "no entry"  # only says that the bridge exists


class RowExtras(NamedTuple):
    """The values that few files but an export have. In a file with none of these columns, all rows share one."""

    lot: str = ""
    life: float | None = None  # the fraction of life that unmeasured service used
    pair: date | None = None  # the day on which a reading's pair was installed: `date.min` if that is not known
    order: int | None = None  # the row's place among those of its day
    confirmed: str = ""  # the codes of the doubts that someone has checked
    bridge_type: str = ""
    bridge_unit: str = ""
    bridge_notes: str = ""
    bridge_state: str = ""
    type_definition: tuple[LifeModel, str] | None = None  # with the type's notes
    calibration: tuple[str, Calibration] | None = None  # with its id
    vehicle_tons: float | None = None  # US tons


class ReadingsRow(NamedTuple):
    """One row of a readings file. Crack lengths are tip to tip."""

    number: int  # in the file, as a spreadsheet shows it
    name: str  # of the bridge or the assembly
    lab: bool  # the row is of an assembly, which goes by cycles and not by date
    event: RowEvent
    day: date | None = None
    cycles: int | None = None  # or a bridge's crossings
    al2024: float | None = None
    al6061: float | None = None
    al2024_broken: bool = False
    al6061_broken: bool = False
    accuracy: float | None = None
    applied_stress: float | None = None
    precrack_stress: float | None = None
    inspector: str = ""
    notes: str = ""
    extras: RowExtras = RowExtras()


class RowProblem(NamedTuple):
    """A reason why a file cannot be imported, with the number of the row that it is in.

    Where an answer from the user would end it, `option` names that field of `ReadingsOptions`.
    """

    row: int
    message: str
    option: str = ""


def questions_first(problems: list[RowProblem]) -> list[RowProblem]:
    """Sort problems by row, with those that the user can answer ahead of the others."""
    return sorted(problems, key=lambda problem: (not problem.option, problem.row))


class ReadingsOptions(NamedTuple):
    """What the user says about a readings file, where the file itself does not."""

    unit: str | None = None  # of the lengths: "in" or "mm"
    name: str | None = None  # of the bridge or the assembly
    date_order: str | None = None  # "dmy" or "mdy"
    sheet: str | None = None
    encoding: str | None = None
    columns: tuple[str | None, ...] | None = None  # each column's meaning, in place of its heading
