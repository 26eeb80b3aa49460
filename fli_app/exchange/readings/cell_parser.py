"""Reading one cell of a readings file as a value, in inches and ksi. A cell that cannot be read raises `FliError`."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from uuid import UUID

from fli_app.common.errors import FliError
from fli_app.common.parsing import parse_number, quoted
from fli_app.common.text import clean_name, name_key, require_text
from fli_app.common.units import UNIT_SYSTEMS
from fli_app.exchange.readings import inch_fractions, life_shares, vehicle_weights
from fli_app.exchange.readings.columns import LENGTHS, UNIT_WORDS, ReadingsColumn, with_mpa
from fli_app.exchange.readings.layout import EVENT_WORDS, ReadingsLayout
from fli_app.exchange.readings.planned_rows import PLANNED_WORDS
from fli_app.exchange.readings.rows import BROKEN, UNKNOWN_DAY, RowEvent
from fli_app.exchange.tables import cells
from fli_app.exchange.tables.sheet import is_numeric
from fli_app.exchange.tables.workbooks.unreadable import advice_for, is_unreadable_cell
from fli_app.solver.calibration import Calibration
from fli_app.solver.damage import LifeModel

_LENGTH_UNITS = {system.length.symbol.lower(): system.length for system in UNIT_SYSTEMS.values()}
_STRESS_UNITS = {system.stress.symbol.lower(): system.stress for system in UNIT_SYSTEMS.values()}

# What people write for "the same as above": a quotation mark, alone or as in -"-, a dash, or a word such as "ditto".
_DITTO = re.compile(r"-?[\"“”„〃']+-?|[-–—↓^]+|ditto|do\.|same|as above", re.IGNORECASE)
# A broken coupon, with or without a length: "broken", "1.9 broken" or "48 mm (broken)".
_BROKEN_COUPON = re.compile(rf"(?P<length>.*?)[ ,;(]*{BROKEN}[).]?")
# A number with a word after it: "16.5 mm", "0.648in" or "15 ksi".
_NUMBER_WITH_UNIT = re.compile(r"(?P<number>.*[\d.,]) ?(?P<unit>[^\d.,\s]\D*)")
_DATE = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?-[a-z]{3}")  # what a spreadsheet makes of 7/8: "2026-07-08" or "8-jul"
_DOUBT_CODE = re.compile(r"\w+")  # each word of a list such as "one_code, another_code"


class CellParser:
    """The parsers of one file's cells, with a method for each kind of cell. An empty cell gives None or no text.

    `given_name` is the bridge or assembly that the user says the file is of.
    """

    def __init__(self, layout: ReadingsLayout, given_name: str | None, *, is_workbook: bool) -> None:
        self._layout, self._given_name, self._is_workbook = layout, given_name, is_workbook
        self._decimal_mark = layout.decimal_mark
        if is_workbook and not self._decimal_mark:
            self._decimal_mark = "."  # a workbook's numbers come with points

    def text(self, cell: str) -> str:
        """Read free text. In a text file, that undoes what the export did to its line ends and formulas."""
        text = cells.trimmed(cell)
        if self._is_workbook:
            return text
        return cells.unguarded(text.replace("\r\n", "\n"))

    def storable_text(self, cell: str) -> str:
        """Read free text, and refuse any that the database cannot hold."""
        text = self.text(cell)
        require_text(text, "A cell")
        return text

    def storable_line(self, cell: str) -> str:
        """Read storable text as one line with single spaces."""
        require_value(cell, "A name")
        return " ".join(self.storable_text(cell).split())

    def name(self, text: str) -> str:
        """Check the name of a bridge or an assembly. An empty one is the name that the user gave, if any."""
        require_value(text, "A name")
        given = self._given_name
        if not text and given is None:
            return ""
        name = clean_name(text or given or "", "The assembly" if self._layout.only_lab else "The bridge")
        if _DITTO.fullmatch(name):
            raise FliError(f"The name is {quoted(name)}. Write it out in full on every row.")
        if given and name_key(name) != name_key(given):
            raise FliError(f"It is for {quoted(name)}, but the file was given as {quoted(given)}.")
        return name

    def event(self, cell: str) -> RowEvent:
        """Read an event. An empty cell is a reading, and so is one that is only planned."""
        word = cells.plain(cell).rstrip(".")
        event = RowEvent.READING if word in PLANNED_WORDS else EVENT_WORDS.get(word)
        if event is None:
            raise FliError(
                f"The event is {quoted(cell.strip())}. It must be install or reading, or else traffic or service."
            )
        return event

    def day(self, cell: str) -> date | None:
        return self._layout.dates.day(cell)

    def installation_day(self, cell: str) -> date | None:
        """Read the day on which a reading's pair was installed. "unknown" gives `date.min`."""
        return date.min if cells.plain(cell) == UNKNOWN_DAY else self.day(cell)

    def count(self, cell: str) -> int | None:
        """Read a count of crossings or cycles."""
        return cells.count_of(cell, "The count", self._decimal_mark)

    def order_in_day(self, cell: str) -> int | None:
        return cells.count_of(cell, "The order", mark="")

    def crack(self, coupon: ReadingsColumn, cell: str) -> tuple[float | None, bool]:
        """Read a coupon's cell: its length tip to tip, and whether it has broken."""
        text = cells.plain(inch_fractions.with_fraction_apart(cell))
        if text in PLANNED_WORDS:
            return None, False
        broken = _BROKEN_COUPON.fullmatch(text)
        if broken:
            return self.quantity(coupon, broken["length"]), True
        return self.quantity(coupon, cell), False

    def quantity(self, column: ReadingsColumn, cell: str) -> float | None:
        """Read a length in inches or a stress in ksi. The cell may name its unit, but not another than its column's."""
        text = cells.plain(inch_fractions.with_fraction_apart(cell))
        if column is ReadingsColumn.ACCURACY:
            text = text.removeprefix("±").removeprefix("+/-").strip()
        elif column not in LENGTHS:
            text = with_mpa(text)
        if not text:
            return None
        what = column[0].upper() + column[1:]
        accepted = _LENGTH_UNITS if column in LENGTHS else _STRESS_UNITS
        symbol = self._layout.units.get(column)
        with_unit = _NUMBER_WITH_UNIT.fullmatch(text)
        if with_unit and with_unit["unit"] in UNIT_WORDS:
            cell_symbol = UNIT_WORDS[with_unit["unit"]]
            if cell_symbol not in accepted or (symbol and cell_symbol != symbol):
                raise FliError(f"{what} is {quoted(cell.strip())}, but its column is in {symbol or 'another unit'}.")
            text = with_unit["number"]
            symbol = cell_symbol
        if column in LENGTHS and not text.replace(".", "").isdigit():
            inches = self._inches_of_fraction(text, what, symbol)
            if inches is not None:
                return inches
        # What is no number goes in as it was written, so that the refusal quotes that.
        value = parse_number(text if is_numeric(text) else cells.trimmed(cell), what)
        if symbol is None:
            raise FliError(f"{what} is {quoted(cell.strip())}, with no unit.")
        return accepted[symbol].to_internal(value)

    def _inches_of_fraction(self, text: str, what: str, symbol: str | None) -> float | None:
        """Read a length such as "7/8", which is in inches even where no unit is given. Other text gives None."""
        if _DATE.fullmatch(text):
            raise FliError(
                f"{what} is the date {quoted(text)}. A spreadsheet makes a date of a fraction such as 7/8: type 0 7/8."
            )
        if symbol not in (None, "in") and inch_fractions.FRACTION.fullmatch(text):
            raise FliError(f"{what} is {quoted(text)}, but it is in {symbol}. Only inches can be in fractions.")
        return inch_fractions.inches_of(text, what)

    def vehicle_tons(self, cell: str) -> float | None:
        return vehicle_weights.tons_of(cell, self._layout.units.get(ReadingsColumn.VEHICLE))

    def life_fraction(self, cell: str) -> float | None:
        """Read a percentage of life as a fraction."""
        return life_shares.fraction_of(cell, column_has_fractions=self._layout.life_is_fraction)

    def doubt_codes(self, cell: str) -> str:
        """Read the codes of confirmed doubts, and return them sorted, with spaces between."""
        return " ".join(sorted(_DOUBT_CODE.findall(cells.plain(cell))))

    def type_definition(self, cell: str) -> tuple[LifeModel, str] | None:
        """Read the JSON of a bridge type: its life model and its notes."""
        if not cell.strip():
            return None
        with _refusing_edited_json(cell):
            data = json.loads(cell)
            return LifeModel.from_mapping(data["model"]), str(data["notes"])

    def calibration(self, cell: str) -> tuple[str, Calibration] | None:
        """Read the JSON of a calibration, and return its id with it."""
        if not cell.strip():
            return None
        with _refusing_edited_json(cell):
            data = json.loads(cell)
            return str(UUID(data["id"])), Calibration.from_mapping(data["calibration"])


def require_value(cell: str, what: str) -> None:
    """Refuse a workbook's error or uncalculated formula. `what` names the value that is needed there."""
    if is_unreadable_cell(cell):
        raise FliError(f"{what} is needed, but the cell has no value: {quoted(cell)}. {advice_for(cell)}")


@contextmanager
def _refusing_edited_json(cell: str) -> Iterator[None]:
    try:
        yield
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise FliError(f"The definition {quoted(cell)} is not as FLI exported it.") from None
