"""Reading a table as a readings file: each row becomes a `ReadingsRow`, or else has problems.

The table is read a column at a time. A column's cells repeat, so each different text is parsed only once.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from itertools import compress
from typing import Any, NamedTuple

from fli_app.common.errors import FliError, FliWarning
from fli_app.common.formatting import date_text, plural
from fli_app.common.parsing import AmbiguousDateError, quoted
from fli_app.common.progress import Progress, silent
from fli_app.common.units import INCH, METRIC, Units
from fli_app.exchange.readings import stray_rows
from fli_app.exchange.readings.cell_parser import CellParser
from fli_app.exchange.readings.columns import LENGTHS, ReadingsColumn
from fli_app.exchange.readings.layout import ReadingsLayout
from fli_app.exchange.readings.rows import ReadingsOptions, ReadingsRow, RowEvent, RowExtras, RowProblem
from fli_app.exchange.tables import cells
from fli_app.exchange.tables.sheet import is_numeric
from fli_app.exchange.tables.table import Table

_Parser = Callable[[str], Any]


class ReadingsFile(NamedTuple):
    """A readings file as FLI understood it."""

    name: str
    meanings: list[ReadingsColumn | None]  # of each of the table's columns
    units: Units  # to word messages in
    rows: list[ReadingsRow]  # those without a problem
    problems: list[RowProblem]
    warnings: list[FliWarning]


class _RowsRead(NamedTuple):
    sound_rows: list[ReadingsRow]
    problems: list[RowProblem]
    remark_indices: list[int]  # of the remarks and totals that were left out


def interpret(table: Table, options: ReadingsOptions, progress: Progress = silent) -> ReadingsFile:
    """Read a table's cells as values. Whether those values are possible is for `services.transfer` to check."""
    layout = ReadingsLayout(table, options)
    units = METRIC if layout.units.get(ReadingsColumn.AL2024) == "mm" else INCH
    warnings = table.warnings
    if layout.problems:
        return ReadingsFile(table.name, layout.meanings, units, rows=[], problems=layout.problems, warnings=warnings)

    parser = CellParser(layout, options.name, is_workbook=not table.sheet.separator)
    rows, problems, remark_indices = _RowReader(table, layout, parser, progress).read()
    problems += stray_rows.lost_readings(table, layout)

    if layout.unused_headings:
        message = f"These columns were not read: {', '.join(layout.unused_headings)}."
        warnings.append(FliWarning("unused_columns", message))
    if remark_indices:
        warnings.append(_remarks_warning(table, remark_indices))
    if not problems and not layout.year_first:
        warnings += _short_year_warnings(layout, parser)
    if not rows and not problems:
        problems = [RowProblem(table.header.row, f"{table.name} has no rows below its header.")]
    return ReadingsFile(table.name, layout.meanings, units, rows=rows, problems=problems, warnings=warnings)


def _remarks_warning(table: Table, remark_indices: list[int]) -> FliWarning:
    first_index = remark_indices[0]
    first_text = next(cell for cell in table.row(first_index) if cell)
    message = f"Row {table.row_numbers[first_index]} ({quoted(first_text)}) holds no reading, and was left out"
    if len(remark_indices) > 1:
        message += f", as were {len(remark_indices) - 1:,} more"
    return FliWarning("unused_rows", f"{message}.")


def _short_year_warnings(layout: ReadingsLayout, parser: CellParser) -> list[FliWarning]:
    """Show by one example how years of two digits were read, if the file has any."""
    for cell in sorted(layout.distinct_cells(ReadingsColumn.DATE)):
        if cells.has_short_year(cell):
            example = f"{cell} is {date_text(parser.day(cell) or date.min)}"
            return [FliWarning("short_years", f"The years have two digits, and were taken to come last: {example}.")]
    return []


class _RowReader:
    """Reads each column of a table into a list of values, and then puts those together as rows."""

    def __init__(self, table: Table, layout: ReadingsLayout, parser: CellParser, progress: Progress) -> None:
        self._table, self._layout, self._parser, self._progress = table, layout, parser, progress
        self._errors: dict[int, list[FliError]] = defaultdict(list)  # by the row's index
        self._columns_read = 0

    def read(self) -> _RowsRead:
        """Read every row, and sort out those with problems and those that are mere remarks."""
        rows = self._read_all_rows()
        for index, message in stray_rows.shifted_rows(self._table, self._layout):
            self._errors[index] = [FliError(message)]  # its other errors only follow from this one

        # A row that has an error, or that has neither a date nor an assembly's cycles, may be a mere remark.
        timeless = [
            index for index, row in enumerate(rows) if row.day is None and not (row.lab and row.cycles is not None)
        ]
        remarks = {
            index
            for index in (*self._errors, *timeless)
            if stray_rows.is_remark(self._table, self._layout, index, rows[index])
        }
        is_sound = [True] * len(rows)
        for index in (*remarks, *self._errors):
            is_sound[index] = False
        return _RowsRead(
            sound_rows=list(compress(rows, is_sound)),
            problems=self._problems(remarks),
            remark_indices=[index for index in sorted(remarks) if any(self._table.row(index))],
        )

    def _read_all_rows(self) -> list[ReadingsRow]:
        """Make a row of each of the table's. A cell with an error has its column's default."""
        parser = self._parser
        names, is_lab = self._read_names()
        counts = self._read(ReadingsColumn.COUNT, parser.count)
        events = self._read(ReadingsColumn.EVENT, parser.event, default=self._layout.usual_event)
        if any(is_lab):
            events = self._with_lab_installations(events, is_lab, counts)
        days = self._read(ReadingsColumn.DATE, parser.day)
        al2024, al2024_broken = self._read_coupon(ReadingsColumn.AL2024)
        al6061, al6061_broken = self._read_coupon(ReadingsColumn.AL6061)
        values_by_field: dict[str, Sequence[Any]] = {
            "number": self._table.row_numbers,
            "name": names,
            "lab": is_lab,
            "event": events,
            "day": days,
            "cycles": counts,
            "al2024": al2024,
            "al6061": al6061,
            "al2024_broken": al2024_broken,
            "al6061_broken": al6061_broken,
            "accuracy": self._read_quantity(ReadingsColumn.ACCURACY),
            "applied_stress": self._read_quantity(ReadingsColumn.APPLIED_STRESS),
            "precrack_stress": self._read_quantity(ReadingsColumn.PRECRACK_STRESS),
            "inspector": self._read_text(ReadingsColumn.INSPECTOR),
            "notes": self._read_text(ReadingsColumn.NOTES),
            "extras": self._read_extras(),
        }
        columns = [values_by_field[field] for field in ReadingsRow._fields]
        return list(map(ReadingsRow._make, zip(*columns, strict=True)))

    def _read_extras(self) -> list[RowExtras]:
        parser = self._parser
        source_by_field: dict[str, tuple[ReadingsColumn, _Parser]] = {
            "lot": (ReadingsColumn.LOT, parser.text),
            "life": (ReadingsColumn.LIFE, parser.life_fraction),
            "pair": (ReadingsColumn.PAIR, parser.installation_day),
            "order": (ReadingsColumn.ORDER, parser.order_in_day),
            "confirmed": (ReadingsColumn.CONFIRMED, parser.doubt_codes),
            "bridge_type": (ReadingsColumn.BRIDGE_TYPE, parser.storable_line),
            "bridge_unit": (ReadingsColumn.BRIDGE_UNIT, parser.storable_line),
            "bridge_notes": (ReadingsColumn.BRIDGE_NOTES, parser.storable_text),
            "bridge_state": (ReadingsColumn.BRIDGE_STATE, cells.plain),
            "type_definition": (ReadingsColumn.TYPE_DEFINITION, parser.type_definition),
            "calibration": (ReadingsColumn.CALIBRATION, parser.calibration),
            "vehicle_tons": (ReadingsColumn.VEHICLE, parser.vehicle_tons),
        }
        if not any(self._layout.has(column) for column, _parse in source_by_field.values()):
            return [RowExtras()] * len(self._table.row_numbers)
        columns = []
        for field, default in RowExtras()._asdict().items():
            column, parse = source_by_field[field]
            columns.append(self._read(column, parse, default))
        return list(map(RowExtras._make, zip(*columns, strict=True)))

    def _read_names(self) -> tuple[list[str], list[bool]]:
        """Read each row's name, and whether that is the name of a lab assembly."""
        bridges = self._read_text(ReadingsColumn.BRIDGE)
        assemblies = self._read_text(ReadingsColumn.ASSEMBLY)
        if self._layout.only_lab:
            names = assemblies
            is_lab = [True] * len(names)
        elif not self._layout.has(ReadingsColumn.ASSEMBLY):
            names = bridges
            is_lab = [False] * len(names)
        else:
            names = [bridge or assembly for bridge, assembly in zip(bridges, assemblies, strict=True)]
            is_lab = list(map(bool, assemblies))
            for index, bridge in enumerate(bridges):
                if bridge and is_lab[index]:
                    self._errors[index].append(FliError("It names both a bridge and a lab assembly. Leave one empty."))
        return self._parse_all(names, self._parser.name, default=""), is_lab

    def _with_lab_installations(
        self, events: list[RowEvent], is_lab: list[bool], counts: list[int | None]
    ) -> list[RowEvent]:
        """Take an assembly's row of 0 cycles as its installation, since a lab log starts there.

        Only an export has another row at 0 cycles. An export has a column of bridges and writes out each event, so
        in such a file a written event stands.
        """
        written_events = self._layout.cells(ReadingsColumn.EVENT)
        if not written_events or not self._layout.has(ReadingsColumn.BRIDGE):
            written_events = [""] * len(events)
        return [
            RowEvent.INSTALL if lab and count == 0 and not written else event
            for event, lab, count, written in zip(events, is_lab, counts, written_events, strict=True)
        ]

    def _read_coupon(self, coupon: ReadingsColumn) -> tuple[list[float | None], list[bool]]:
        """Read each row's length tip to tip, and whether the coupon has broken."""
        cracks = self._read(coupon, partial(self._parser.crack, coupon), default=(None, False))
        lengths = [length for length, _is_broken in cracks]
        broken = [is_broken for _length, is_broken in cracks]
        return lengths, broken

    def _read_quantity(self, column: ReadingsColumn) -> list[float | None]:
        return self._read(column, partial(self._parser.quantity, column))

    def _read_text(self, column: ReadingsColumn) -> list[str]:
        return self._read(column, self._parser.text, default="")

    def _read(self, column: ReadingsColumn, parse: _Parser, default: Any = None) -> list[Any]:
        """Parse a column's cells. In a file without that column, every row has the `default`."""
        self._columns_read += 1
        self._progress("Checking the rows", self._columns_read, len(ReadingsColumn))
        texts = self._layout.cells(column)
        if texts is None:
            return [default] * len(self._table.row_numbers)
        row_units = self._layout.cells(ReadingsColumn.LENGTH_UNIT)
        if row_units and column in LENGTHS:
            texts = [
                f"{text} {unit}" if is_numeric(text) else text for text, unit in zip(texts, row_units, strict=True)
            ]
        return self._parse_all(texts, parse, default)

    def _parse_all(self, texts: list[str], parse: _Parser, default: Any) -> list[Any]:
        """Parse each different text once. One that is refused gives the `default`, and an error in each of its rows."""
        value_by_text = {}
        error_by_text = {}
        for text in set(texts):
            try:
                value_by_text[text] = parse(text)
            except FliError as error:
                value_by_text[text] = default
                error_by_text[text] = error.with_traceback(None)
        if error_by_text:
            for index, text in enumerate(texts):
                if text in error_by_text:
                    self._errors[index].append(error_by_text[text])
        return list(map(value_by_text.__getitem__, texts))

    def _problems(self, remarks: set[int]) -> list[RowProblem]:
        """List the errors of all rows but the remarks. The ambiguous dates become one question, which comes first."""
        problems = []
        ambiguous_dates = []
        for index in sorted(self._errors.keys() - remarks):
            for error in self._errors[index]:
                problem = RowProblem(self._table.row_numbers[index], str(error))
                if isinstance(error, AmbiguousDateError):
                    ambiguous_dates.append(problem)
                else:
                    problems.append(problem)
        if ambiguous_dates:
            problems.insert(0, _date_order_question(ambiguous_dates))
        return problems


def _date_order_question(ambiguous_dates: list[RowProblem]) -> RowProblem:
    first = ambiguous_dates[0]
    message = first.message.partition(" Write")[0]  # without its advice to write the date otherwise
    if len(ambiguous_dates) > 1:
        message += f" That holds for {plural(len(ambiguous_dates), 'row')}."
    return RowProblem(first.row, f"{message} Say which.", option="date_order")
