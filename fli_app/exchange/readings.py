"""The meaning of a readings file: its columns, and each row as values in inches and ksi."""

import re
from datetime import date
from typing import NamedTuple

from fli_app.errors import FliError
from fli_app.exchange.table import Table
from fli_app.parsing import AmbiguousDateError, date_order_shown_by, parse_count, parse_date, parse_number, quoted
from fli_app.text import clean_name, name_key
from fli_app.units import INCH, METRIC, UNIT_SYSTEMS, Unit, Units

BROKEN = "broken"
_COUPONS = ("2024-T3", "6061-T6")
_HEADING = re.compile(r"(.*?)\s*(?:[(\[]\s*(.*?)\s*[)\]])?", re.DOTALL)
_ALIASES = {"crossings": "cycles", "stress range": "applied stress", "stress": "applied stress"}
_LENGTHS = (*_COUPONS, "accuracy")
_STRESSES = ("applied stress", "pre-crack stress")
_COLUMNS = {
    name.lower(): name
    for name in ("bridge", "assembly", "date", "event", "cycles", "inspector", "notes", *_LENGTHS, *_STRESSES)
} | _ALIASES


class Row(NamedTuple):
    number: int
    name: str
    install: bool
    day: date | None
    cycles: int | None
    lengths: tuple[float | None, float | None]
    broken: tuple[bool, bool]
    accuracy: float | None
    applied_stress: float | None
    precrack_stress: float | None
    inspector: str
    notes: str


class Problem(NamedTuple):
    row: int
    message: str


class ReadingsFile(NamedTuple):
    """`lab` is a log of assemblies by cycles. `units` are those to word messages in."""

    lab: bool
    units: Units
    rows: list[Row]
    problems: list[Problem]
    unused_columns: list[str]


def interpret(
    table: Table, unit: str | None = None, name: str | None = None, date_order: str | None = None
) -> ReadingsFile:
    """`unit`, `name` and `date_order` supply what the file does not say."""
    layout = _Layout(table, unit, name, date_order)
    rows, problems = [], []
    for number, cells in table.rows:
        try:
            rows.append(layout.row(number, cells))
        except AmbiguousDateError as error:
            problems.append(Problem(number, f"{error} Or give the date order: --date-order dmy or mdy."))
        except FliError as error:
            problems.append(Problem(number, str(error)))
    units = INCH if layout.units[_COUPONS[0]] == INCH.length else METRIC
    return ReadingsFile(layout.lab, units, rows, problems, layout.unused)


class _Layout:
    def __init__(self, table: Table, unit: str | None, name: str | None, date_order: str | None) -> None:
        self.index: dict[str, int] = {}
        self.units: dict[str, Unit] = {}
        self.unused: list[str] = []
        self._header, self._name = table.header, name
        for index, heading in enumerate(table.header):
            self._place(index, heading, unit)
        self.lab = "assembly" in self.index or (not {"bridge", "date"} & self.index.keys() and "cycles" in self.index)
        self._name_column = "assembly" if self.lab else "bridge"
        needed = [self._name_column] * (name is None) + ["cycles" if self.lab else "date", *_COUPONS]
        if missing := [column for column in needed if column not in self.index]:
            hint = " A file of one bridge can name it with --bridge." if self._name_column in missing else ""
            raise FliError(f"The first row has no column for: {', '.join(missing)}.{hint}")
        if {"bridge", "assembly"} <= self.index.keys():
            raise FliError("The file has both a bridge and an assembly column. Keep lab logs in their own file.")
        shown = {date_order_shown_by(self._cell(cells, "date")) for _, cells in table.rows} - {None}
        if len(shown) > 1:
            raise FliError("Some dates have the day first and some the month. Write them as YYYY-MM-DD.")
        self._date_order = date_order or (shown.pop() if shown else None)

    def _place(self, index: int, heading: str, given_unit: str | None) -> None:
        match = _HEADING.fullmatch(heading)
        column = _COLUMNS.get(name_key(match[1])) if match else None
        if match is None or column is None:
            self.unused += [heading] if heading else []
            return
        if column in self.index:
            raise FliError(f"The file has two columns for {column}. Remove one.")
        self.index[column] = index
        symbol = (match[2] or "").lower()
        if column in _STRESSES:
            known = {system.stress.symbol.lower(): system.stress for system in UNIT_SYSTEMS.values()}
            if symbol not in known:
                raise FliError(f"The column {quoted(heading)} needs its unit: (ksi) or (MPa).")
            self.units[column] = known[symbol]
        elif column in _LENGTHS:
            if symbol and given_unit and symbol != given_unit:
                raise FliError(f"The column {quoted(heading)} is not in {given_unit}, the unit that was given.")
            if (system := UNIT_SYSTEMS.get(symbol or given_unit or "")) is None:
                raise FliError(
                    f"The column {quoted(heading)} needs its unit: add (in) or (mm) to it, or give --unit in or mm."
                )
            self.units[column] = system.length

    def row(self, number: int, cells: list[str]) -> Row:
        if any(cells[len(self._header) :]):
            raise FliError(
                "It has more cells than the header. Put quotation marks round a decimal comma or a note with a comma."
            )
        name = clean_name(self._cell(cells, self._name_column) or self._name or "", f"The {self._name_column}")
        if self._name and name_key(name) != name_key(self._name):
            raise FliError(f"It is for {quoted(name)}, but the file was given as {quoted(self._name)}.")
        event = self._cell(cells, "event")
        if event.lower() not in ("", "reading", "install"):
            raise FliError(f"The event is {quoted(event)}. It must be install or reading.")
        day, count = self._cell(cells, "date"), self._cell(cells, "cycles")
        cycles = parse_count(count, "The count of cycles" if self.lab else "The count") if count or self.lab else None
        first, second = (self._cell(cells, coupon).lower() == BROKEN for coupon in _COUPONS)
        return Row(
            number,
            name,
            event.lower() == "install" or (self.lab and cycles == 0),
            parse_date(day, self._date_order) if day or not self.lab else None,
            cycles,
            (None if first else self._value(cells, _COUPONS[0]), None if second else self._value(cells, _COUPONS[1])),
            (first, second),
            self._value(cells, "accuracy"),
            self._value(cells, "applied stress"),
            self._value(cells, "pre-crack stress"),
            self._cell(cells, "inspector"),
            self._cell(cells, "notes"),
        )

    def _cell(self, cells: list[str], column: str) -> str:
        index = self.index.get(column, len(cells))
        return cells[index] if index < len(cells) else ""

    def _value(self, cells: list[str], column: str) -> float | None:
        text = self._cell(cells, column)
        return self.units[column].to_internal(parse_number(text, column[0].upper() + column[1:])) if text else None
