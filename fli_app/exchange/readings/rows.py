"""A row of a readings file as values, in inches and ksi. The importer reads these, and the export writes them."""

from collections.abc import Iterable
from datetime import date
from enum import StrEnum
from operator import attrgetter
from typing import NamedTuple

from fli_app.common.formatting import runs_text
from fli_app.common.parsing import quoted
from fli_app.common.text import natural_key
from fli_app.solver.calibration import Calibration
from fli_app.solver.damage import LifeModel

# Words with a meaning in a cell.
BROKEN = "broken"  # in a coupon's column
RETIRED = "retired"  # in "bridge state"
SIMULATED = "simulated"  # in "bridge state"
UNKNOWN_DAY = "unknown"  # in "pair installed"


RowPlace = tuple[str, int]  # a row's sheet, which is empty unless several are imported together, and its number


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
    al2024_serial: str = ""
    al6061_serial: str = ""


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
    sheet: str = ""  # empty unless several sheets are imported together

    @property
    def place(self) -> RowPlace:
        return self.sheet, self.number

    @property
    def time(self) -> int:
        """An assembly's cycles, or the number of a bridge's day, to put rows in order. It is 0 if there is none."""
        if self.lab:
            return self.cycles or 0
        return self.day.toordinal() if self.day else 0

    @property
    def has_crack(self) -> bool:
        """Whether it gives a length, or a break, for either coupon."""
        return bool(self.al2024 or self.al6061 or self.al2024_broken or self.al6061_broken)


class RowProblem(NamedTuple):
    """A reason why a file cannot be imported, with the number of the row that it is in.

    Where an answer from the user would end it, `option` names that field of `ReadingsOptions`.
    """

    row: int
    message: str
    option: str = ""
    sheet: str = ""  # empty unless several sheets are imported together

    @property
    def place(self) -> RowPlace:
        return self.sheet, self.row


def place_text(place: RowPlace) -> str:
    """Word a row's place for the start of a sentence: "Row 4", or "Sheet “B-2”, row 4"."""
    sheet, number = place
    return f"Sheet {quoted(sheet)}, row {number}" if sheet else f"Row {number}"


def rows_text(numbers: Iterable[int]) -> str:
    """Word the numbers of rows: "row 4", or "rows 4, 7–9, 12". Of very many, only the first are named."""
    different = set(numbers)
    noun = "row" if len(different) == 1 else "rows"
    return f"{noun} {runs_text(different)}"


def places_text(places: Iterable[RowPlace]) -> str:
    """Word the places of rows, which may be on several sheets: "rows 4–5 of “B-1”; row 3 of “B-2”"."""
    numbers_by_sheet: dict[str, list[int]] = {}
    for sheet, number in places:
        numbers_by_sheet.setdefault(sheet, []).append(number)
    texts = []
    for sheet, numbers in numbers_by_sheet.items():
        texts.append(f"{rows_text(numbers)} of {quoted(sheet)}" if sheet else rows_text(numbers))
    return "; ".join(texts)


def questions_first(problems: list[RowProblem]) -> list[RowProblem]:
    """Sort problems by sheet and row, with those that the user can answer ahead of the others."""
    sheets = sorted({problem.sheet for problem in problems}, key=natural_key)
    rank_of_sheet = {sheet: rank for rank, sheet in enumerate(sheets)}
    # There may be a million, and a key of three parts for each would take more memory than they do.
    in_order = sorted(problems, key=attrgetter("row"))
    in_order.sort(key=lambda problem: rank_of_sheet[problem.sheet])
    in_order.sort(key=lambda problem: not problem.option)
    return in_order


class ReadingsOptions(NamedTuple):
    """What the user says about a readings file, where the file itself does not."""

    unit: str | None = None  # of the lengths: "in" or "mm"
    name: str | None = None  # of the bridge or the assembly
    date_order: str | None = None  # a key of `date_forms.ORDER_WORDING`, such as "dmy"
    sheet: str | None = None  # the only one to read
    encoding: str | None = None
    columns: tuple[str | None, ...] | None = None  # each column's meaning, in place of its heading
    headings: tuple[str, ...] | None = None  # if given, `columns` holds only for the sheets that have these
