"""A row of a readings file as values, in inches and ksi. The importer reads these, and the export writes them."""

from datetime import date
from enum import StrEnum
from typing import NamedTuple

from fli_app.solver.calibration import Calibration
from fli_app.solver.damage import LifeModel

BROKEN = "broken"
RETIRED, SIMULATED = "retired", "simulated"


class RowEvent(StrEnum):
    READING = "reading"
    INSTALL = "install"
    ASSUMED = "assumed install"
    SERVICE = "service"
    TRAFFIC = "traffic"
    BRIDGE = "no entry"  # only says that the bridge exists


class RowExtras(NamedTuple):
    """What few files but an export have. `pair` is the day of the pair's installation: `date.min` if not known."""

    lot: str = ""
    life: float | None = None
    pair: date | None = None
    order: int | None = None
    confirmed: str = ""
    bridge_type: str = ""
    bridge_unit: str = ""
    bridge_notes: str = ""
    bridge_state: str = ""
    type_definition: tuple[LifeModel, str] | None = None  # with the type's notes
    calibration: tuple[str, Calibration] | None = None  # with its id
    vehicle_tons: float | None = None


class ReadingsRow(NamedTuple):
    """`lab` is a row of an assembly, which goes by cycles."""

    number: int
    name: str
    lab: bool
    event: RowEvent
    day: date | None = None
    cycles: int | None = None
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
    """`option` names the field of `ReadingsOptions` whose answer would end it."""

    row: int
    message: str
    option: str = ""


def questions_first(problems: list[RowProblem]) -> list[RowProblem]:
    """And then by row."""
    return sorted(problems, key=lambda problem: (not problem.option, problem.row))


class ReadingsOptions(NamedTuple):
    """What the user says, where the file does not. `columns` gives each column's meaning in place of its heading."""

    unit: str | None = None
    name: str | None = None
    date_order: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    columns: tuple[str | None, ...] | None = None
