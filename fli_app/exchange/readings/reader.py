"""The meaning of a readings file: each row as values, or its problems.

A column's cells repeat, so each different text is read once.
"""

import json
import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import date
from functools import partial
from itertools import compress, repeat
from typing import Any, NamedTuple
from uuid import UUID

from fli_app.common.errors import FliError, FliWarning
from fli_app.common.parsing import AmbiguousDateError, parse_date, parse_number, quoted
from fli_app.common.progress import Progress, silent
from fli_app.common.text import clean_name, name_key, require_text
from fli_app.common.units import INCH, METRIC, UNIT_SYSTEMS, Units, date_text, plural
from fli_app.exchange.readings import stray_rows, vehicle_weights
from fli_app.exchange.readings.columns import COUPONS, LENGTHS, UNIT_WORDS, ReadingsColumn
from fli_app.exchange.readings.layout import EVENTS, VALUE_WITH_UNIT, ReadingsLayout
from fli_app.exchange.readings.rows import BROKEN, ReadingsOptions, ReadingsRow, RowEvent, RowExtras, RowProblem
from fli_app.exchange.tables import cells
from fli_app.exchange.tables.sheet import is_numeric
from fli_app.exchange.tables.table import Table
from fli_app.solver.calibration import Calibration
from fli_app.solver.damage import LifeModel

UNKNOWN_DAY = "unknown"
_DITTO = re.compile(r"-?[\"“”„〃']+-?|ditto|do\.|same|as above", re.IGNORECASE)
_UNITS = {unit.symbol.lower(): unit for system in UNIT_SYSTEMS.values() for unit in (system.length, system.stress)}


class ReadingsFile(NamedTuple):
    """`rows` are those without a problem. `units` are those to word messages in."""

    name: str
    meanings: list[ReadingsColumn | None]
    units: Units
    rows: list[ReadingsRow]
    problems: list[RowProblem]
    notes: list[FliWarning]


def interpret(table: Table, options: ReadingsOptions, progress: Progress = silent) -> ReadingsFile:
    layout = ReadingsLayout(table, options)
    units = METRIC if layout.units.get(ReadingsColumn.AL2024) == "mm" else INCH
    notes = table.notes
    if layout.problems:
        return ReadingsFile(table.name, layout.meanings, units, [], layout.problems, notes)
    reader = _Reader(table, layout, options, progress)
    rows, problems, skipped = reader.rows()
    problems += stray_rows.lost(table, layout)
    if layout.unused:
        notes.append(FliWarning("unused_columns", f"These columns were not read: {', '.join(layout.unused)}."))
    if skipped:
        first = next(filter(None, table.row(skipped[0])))
        message = f"Row {table.numbers[skipped[0]]} ({quoted(first)}) holds no reading, and was left out"
        notes.append(
            FliWarning("unused_rows", message + f", as were {len(skipped) - 1:,} more" * (len(skipped) > 1) + ".")
        )
    short = next(filter(cells.has_short_year, sorted(layout.distinct(ReadingsColumn.DATE))), None)
    if short and not problems and not layout.year_first:
        example = f"{short} is {date_text(reader.day(short) or date.min)}"
        notes.append(FliWarning("short_years", f"The years have two digits, and were taken to come last: {example}."))
    if not rows and not problems:
        problems = [RowProblem(table.header.row, f"{table.name} has no rows below its header.")]
    return ReadingsFile(table.name, layout.meanings, units, rows, problems, notes)


class _Reader:
    def __init__(self, table: Table, layout: ReadingsLayout, options: ReadingsOptions, progress: Progress) -> None:
        self._table, self._layout, self._options, self._progress = table, layout, options, progress
        self._faults: dict[int, list[FliError]] = defaultdict(list)  # by the row's index
        self._columns_read = 0

    def rows(self) -> tuple[list[ReadingsRow], list[RowProblem], list[int]]:
        """The sound rows, the problems, and the indices of the remarks and totals that were left out."""
        names, lab = self._names()
        mark = self._layout.decimal_mark or ("" if self._table.sheet.separator else ".")  # as in a workbook's numbers
        counts = self._read(ReadingsColumn.COUNT, partial(cells.count_of, what="The count", mark=mark))
        events = self._read(ReadingsColumn.EVENT, _event, self._layout.usual_event)
        if any(lab):
            # A lab log starts at 0 cycles. Only an export, which says "reading", has another row there.
            said = self._layout.cells(ReadingsColumn.EVENT) if ReadingsColumn.BRIDGE in self._layout.index else None
            starts = (a and n == 0 and not text for a, n, text in zip(lab, counts, said or repeat(""), strict=False))
            events = [RowEvent.INSTALL if start else event for start, event in zip(starts, events, strict=True)]
        days = self._read(ReadingsColumn.DATE, self.day)
        cracks = [self._read(coupon, partial(self._crack, coupon), (None, False)) for coupon in COUPONS]
        columns = [
            *(self._table.numbers, names, lab, events, days, counts),
            *([crack[part] for crack in side] for part in (0, 1) for side in cracks),
            *(
                self._read(c, partial(self._quantity, c))
                for c in (ReadingsColumn.ACCURACY, ReadingsColumn.APPLIED_STRESS, ReadingsColumn.PRECRACK_STRESS)
            ),
            *(self._read(column, self._text, "") for column in (ReadingsColumn.INSPECTOR, ReadingsColumn.NOTES)),
            self._extras(),
        ]
        rows = list(map(ReadingsRow._make, zip(*columns, strict=True)))
        for index, message in stray_rows.misshapen(self._table, self._layout):
            self._faults[index] = [FliError(message)]
        undated = [
            index for index, day in enumerate(days) if day is None and not (lab[index] and counts[index] is not None)
        ]
        left_out = {
            index
            for index in (*self._faults, *undated)
            if stray_rows.is_remark(self._table, self._layout, index, rows[index])
        }
        keep = [True] * len(rows)
        for index in (*left_out, *self._faults):
            keep[index] = False
        remarks = [index for index in sorted(left_out) if any(self._table.row(index))]
        return list(compress(rows, keep)), self._problems(left_out), remarks

    def day(self, cell: str) -> date | None:
        text = cells.numeric_date(cell, year_first=self._layout.year_first)
        return parse_date(text, self._layout.date_order) if text else None

    def _read(self, column: ReadingsColumn, parse: Callable[[str], Any], default: Any = None) -> list[Any]:
        self._columns_read += 1
        self._progress("Checking the rows", self._columns_read, len(ReadingsColumn))
        if (texts := self._layout.cells(column)) is None:
            return [default] * len(self._table.numbers)
        if column in LENGTHS and (units := self._layout.cells(ReadingsColumn.LENGTH_UNIT)):
            texts = [f"{text} {unit}" if is_numeric(text) else text for text, unit in zip(texts, units, strict=True)]
        return self._parsed(texts, parse, default)

    def _parsed(self, texts: list[str], parse: Callable[[str], Any], default: Any) -> list[Any]:
        values, errors = {}, {}
        for text in set(texts):
            try:
                values[text] = parse(text)
            except FliError as error:
                values[text], errors[text] = default, error.with_traceback(None)
        for index, text in enumerate(texts) if errors else ():
            if text in errors:
                self._faults[index].append(errors[text])
        return list(map(values.__getitem__, texts))

    def _names(self) -> tuple[list[str], list[bool]]:
        layout = self._layout
        bridges, assemblies = (
            self._read(column, self._text, "") for column in (ReadingsColumn.BRIDGE, ReadingsColumn.ASSEMBLY)
        )
        names, lab = assemblies if layout.only_lab else bridges, [layout.only_lab] * len(bridges)
        if ReadingsColumn.ASSEMBLY in layout.index and not layout.only_lab:
            names, lab = [b or a for b, a in zip(bridges, assemblies, strict=True)], list(map(bool, assemblies))
            for index in (index for index, bridge in enumerate(bridges) if bridge and lab[index]):
                self._faults[index].append(FliError("It names both a bridge and a lab assembly. Leave one empty."))
        return self._parsed(names, self._name, ""), lab

    def _name(self, text: str) -> str:
        given = self._options.name
        name = clean_name(text or given or "", "The assembly" if self._layout.only_lab else "The bridge")
        if _DITTO.fullmatch(name):
            raise FliError(f"The name is {quoted(name)}. Write it out in full on every row.")
        if given and name_key(name) != name_key(given):
            raise FliError(f"It is for {quoted(name)}, but the file was given as {quoted(given)}.")
        return name

    def _text(self, cell: str) -> str:
        text, separator = cells.trimmed(cell), self._table.sheet.separator
        if not separator:
            return text
        return cells.unguarded(text.replace("\r\n", "\n"))

    def _crack(self, coupon: ReadingsColumn, cell: str) -> tuple[float | None, bool]:
        text = cells.plain(cell)
        if broken := re.fullmatch(rf"(.*?)[ ,;(]*{BROKEN}[).]?", text):
            return self._quantity(coupon, broken[1]), True
        return self._quantity(coupon, cell), False

    def _quantity(self, column: ReadingsColumn, cell: str) -> float | None:
        if not (text := cells.plain(cell).removeprefix("±" if column is ReadingsColumn.ACCURACY else "")):
            return None
        what, symbol = column[0].upper() + column[1:], self._layout.units.get(column)
        if (found := VALUE_WITH_UNIT.fullmatch(text)) and found[2] in UNIT_WORDS:
            text, own = found[1], UNIT_WORDS[found[2]]
            if own != (symbol or own) or own not in _UNITS or (own in UNIT_SYSTEMS) != (column in LENGTHS):
                raise FliError(f"{what} is {quoted(cell.strip())}, but its column is in {symbol or 'another unit'}.")
            symbol = own
        value = parse_number(text if is_numeric(text) else cells.trimmed(cell), what)
        if symbol is None:
            raise FliError(f"{what} is {quoted(cell.strip())}, with no unit.")
        return _UNITS[symbol].to_internal(value)

    def _extras(self) -> Iterable[RowExtras]:
        parsers: dict[ReadingsColumn, Callable[[str], Any]] = {
            ReadingsColumn.LOT: self._text,
            ReadingsColumn.LIFE: lambda cell: (
                parse_number(text, "The life") / 100 if (text := cells.plain(cell)) else None
            ),
            ReadingsColumn.PAIR: lambda cell: date.min if cells.plain(cell) == UNKNOWN_DAY else self.day(cell),
            ReadingsColumn.ORDER: partial(cells.count_of, what="The order", mark=""),
            ReadingsColumn.CONFIRMED: lambda cell: " ".join(sorted(re.findall(r"\w+", cells.plain(cell)))),
            ReadingsColumn.BRIDGE_TYPE: self._line,
            ReadingsColumn.BRIDGE_UNIT: self._line,
            ReadingsColumn.BRIDGE_NOTES: self._storable,
            ReadingsColumn.BRIDGE_STATE: cells.plain,
            ReadingsColumn.TYPE_DEFINITION: partial(
                _definition, lambda data: (LifeModel.from_mapping(data["model"]), str(data["notes"]))
            ),
            ReadingsColumn.CALIBRATION: partial(
                _definition, lambda data: (str(UUID(data["id"])), Calibration.from_mapping(data["calibration"]))
            ),
            ReadingsColumn.VEHICLE: partial(
                vehicle_weights.tons_of, column_unit=self._layout.units.get(ReadingsColumn.VEHICLE)
            ),
        }
        if not parsers.keys() & self._layout.index.keys():
            return [RowExtras()] * len(self._table.numbers)
        columns = (self._read(*item, default) for item, default in zip(parsers.items(), RowExtras(), strict=True))
        return list(map(RowExtras._make, zip(*columns, strict=True)))

    def _storable(self, cell: str) -> str:
        require_text(text := self._text(cell), "A cell")
        return text

    def _line(self, cell: str) -> str:
        return " ".join(self._storable(cell).split())

    def _problems(self, left_out: set[int]) -> list[RowProblem]:
        found: list[RowProblem] = []
        unsettled: list[RowProblem] = []
        for index in sorted(self._faults.keys() - left_out):
            for error in self._faults[index]:
                own = unsettled if isinstance(error, AmbiguousDateError) else found
                own.append(RowProblem(self._table.numbers[index], str(error)))
        for number, message, _ in unsettled[:1]:
            more = f" That holds for {plural(len(unsettled), 'row')}." * (len(unsettled) > 1)
            found.insert(0, RowProblem(number, f"{message.partition(' Write')[0]}{more} Say which.", "date_order"))
        return found


def _event(cell: str) -> RowEvent:
    if (event := EVENTS.get(cells.plain(cell).rstrip("."))) is None:
        raise FliError(
            f"The event is {quoted(cell.strip())}. It must be install or reading, or else traffic or service."
        )
    return event


def _definition(build: Callable[[Any], Any], cell: str) -> Any:
    try:
        return build(json.loads(cell)) if cell.strip() else None
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise FliError(f"The definition {quoted(cell)} is not as FLI exported it.") from None
