"""Turning a table's cells into `ReadingsRow`s, whether or not each row turns out to be an entry.

The table is read a column at a time. A column's cells repeat, so each different text is parsed only once.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from itertools import zip_longest
from typing import Any

from fli_app.common.errors import FliError
from fli_app.common.progress import Progress
from fli_app.exchange.readings.cell_parser import CellParser, require_value
from fli_app.exchange.readings.columns import LENGTHS, TEXTS, ReadingsColumn
from fli_app.exchange.readings.layout import ReadingsLayout
from fli_app.exchange.readings.rows import ReadingsRow, RowEvent, RowExtras
from fli_app.exchange.tables import cells, limits
from fli_app.exchange.tables.sheet import is_numeric
from fli_app.exchange.tables.table import Table
from fli_app.exchange.tables.workbooks.unreadable import is_unreadable_cell

_Parser = Callable[[str], Any]


class RowReader:
    """Reads each column of a table into a list of values, and then puts those together as rows.

    Attributes:
        errors: What is wrong with each row, by its index.
    """

    def __init__(self, table: Table, layout: ReadingsLayout, parser: CellParser, progress: Progress) -> None:
        self._table, self._layout, self._parser, self._progress = table, layout, parser, progress
        self.errors: dict[int, list[FliError]] = defaultdict(list)
        self._columns_read = 0
        self._column_of_default: dict[object, list[Any]] = {}  # the columns that the file lacks share these
        self._values_by_field: dict[str, Sequence[Any]] = {}

    def read(self, sheet_label: str) -> list[ReadingsRow]:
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
        self._values_by_field = {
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
            "sheet": [sheet_label] * len(names),
        }
        columns = [self._values_by_field[field] for field in ReadingsRow._fields]
        make_row = partial(tuple.__new__, ReadingsRow)  # as `ReadingsRow._make`, in half the time
        return list(map(make_row, zip(*columns, strict=True)))

    def indices_with(self, field: str, value: object) -> list[int]:
        """Find the rows that were read with this value in a field. That is quick where there are none."""
        values = self._values_by_field[field]
        if value not in values:
            return []
        return [index for index, other in enumerate(values) if other == value]

    def _read_extras(self) -> list[RowExtras]:
        parser = self._parser
        source_by_field: dict[str, tuple[ReadingsColumn, _Parser]] = {
            "lot": (ReadingsColumn.LOT, parser.text),
            "al2024_serial": (ReadingsColumn.AL2024_SERIAL, parser.text),
            "al6061_serial": (ReadingsColumn.AL6061_SERIAL, parser.text),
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
                    self.errors[index].append(FliError("It names both a bridge and a lab assembly. Leave one empty."))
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
            if default not in self._column_of_default:
                self._column_of_default[default] = [default] * len(self._table.row_numbers)
            return self._column_of_default[default]
        if column in LENGTHS and self._layout.has(ReadingsColumn.LENGTH_UNIT):
            texts = [_with_unit(text, unit) for text, unit in zip(texts, self._row_units, strict=True)]
        if column not in TEXTS:
            parse = partial(_parse_value, parse, f"The cell under “{column}”", f"A value for “{column}”")
        return self._parse_all(texts, parse, default)

    @cached_property
    def _row_units(self) -> list[str]:
        """Each row's unit of length. One that is left empty is that of the row above, until another name begins."""
        units = self._layout.cells(ReadingsColumn.LENGTH_UNIT) or []
        names = self._layout.cells(ReadingsColumn.BRIDGE) or self._layout.cells(ReadingsColumn.ASSEMBLY) or []
        filled_units = []
        block_name = block_unit = ""
        for unit, name in zip_longest(units, names, fillvalue=""):
            if name and name != block_name:
                block_name = name
                block_unit = ""
            block_unit = unit.strip() or block_unit
            filled_units.append(block_unit)
        return filled_units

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
                    self.errors[index].append(error_by_text[text])
        return list(map(value_by_text.__getitem__, texts))


def _with_unit(cell: str, unit: str) -> str:
    """Put a row's unit behind a length that ends with its number."""
    ends_with_number = cell.rstrip()[-1:].isnumeric() or is_numeric(cell)
    return f"{cell} {unit}" if ends_with_number and not is_unreadable_cell(cell) else cell


def _parse_value(parse: _Parser, cell_wording: str, value_wording: str, cell: str) -> Any:
    limits.require_short_value(cell.strip(), cell_wording)
    require_value(cell, value_wording)
    return parse(cell)
