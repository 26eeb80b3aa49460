"""Which column of a table holds what, in which unit and order of dates; and what the user must be asked."""

import re
from functools import cached_property

from fli_app.common.parsing import date_order_shown_by, quoted
from fli_app.common.units import UNIT_SYSTEMS
from fli_app.exchange.readings import vehicle_weights
from fli_app.exchange.readings.columns import (
    COUPONS,
    LENGTHS,
    STRESSES,
    UNIT_WORDS,
    ReadingsColumn,
    column_of,
    date_order_in,
    is_no_full_length,
    speaks_of_half_lengths,
    units_in,
)
from fli_app.exchange.readings.rows import ReadingsOptions, RowEvent, RowProblem
from fli_app.exchange.tables import cells
from fli_app.exchange.tables.table import Table

EVENTS = {
    **{event.value: event for event in RowEvent},
    **dict.fromkeys(("", "read", "readings", "inspection", "inspect", "measurement", "measured"), RowEvent.READING),
    **dict.fromkeys(("installed", "installation", "new pair", "new coupons"), RowEvent.INSTALL),
}
VALUE_WITH_UNIT = re.compile(r"(.*[\d.,]) ?([^\d.,\s]\D*)")
_DECIMAL = re.compile(r"^\s*\d*[.,]\d+\D{0,7}$")
_STRESS_UNITS = {system.stress.symbol.lower() for system in UNIT_SYSTEMS.values()}


class ReadingsLayout:
    """`meanings` runs over the table's columns. `units` has the symbol of each quantity whose column has one."""

    def __init__(self, table: Table, options: ReadingsOptions) -> None:
        self._table, self._options = table, options
        self.problems: list[RowProblem] = []
        self.index: dict[ReadingsColumn, int] = {}
        self.units: dict[ReadingsColumn, str] = {}
        self._doubts: dict[str, None] = {}  # words that speak against a column of lengths
        headings = table.header.headings
        if options.columns is not None and len(options.columns) == len(headings):
            self.meanings = [ReadingsColumn(meaning) if meaning else None for meaning in options.columns]
        else:
            self.meanings = [self._meaning(index) for index in range(len(headings))]
        for index, column in enumerate(self.meanings):
            if (
                column in (ReadingsColumn.NOTES, ReadingsColumn.INSPECTOR, ReadingsColumn.BRIDGE_UNIT)
                and column in self.index
            ):
                self.meanings[index] = None
            elif column in self.index:
                first, second = (quoted(headings[at]) for at in (self.index[column], index))
                self._refuse(f"The file has two columns for {column}: {first} and {second}. Leave one out.")
            elif column:
                self.index[column] = index
        self.only_lab = self._is_only_lab()
        self.year_first = date_order_in(self._heading(ReadingsColumn.DATE)) == "ymd"
        # A traffic log needs no columns for the cracks. Without a column of events, each of its rows is traffic.
        self.only_traffic = not self.index.keys() & {*COUPONS} and not self._doubts and self._has_traffic
        self.usual_event = RowEvent.TRAFFIC if self.only_traffic else RowEvent.READING
        self._require_columns()
        if ReadingsColumn.VEHICLE in self.index:
            self._find_weight_unit()
        for column in (*LENGTHS, *STRESSES):
            if column in self.index:
                self._find_unit(column)
        self.date_order = self._date_order()

    def cells(self, column: ReadingsColumn) -> list[str] | None:
        return self._table.columns[self.index[column]] if column in self.index else None

    def distinct(self, column: ReadingsColumn) -> set[str]:
        return set(self.cells(column) or ())

    @cached_property
    def decimal_mark(self) -> str:
        return cells.decimal_mark(cell for coupon in COUPONS for cell in self.distinct(coupon))

    @property
    def unused(self) -> list[str]:
        """The headings of the columns that hold something and are not read."""
        found = zip(self._table.header.headings, self.meanings, self._table.columns, strict=True)
        return [h or f"column {i}" for i, (h, meaning, own) in enumerate(found, 1) if not meaning and (h or any(own))]

    def _meaning(self, index: int) -> ReadingsColumn | None:
        """Of a heading that says little, such as "Unit" or "Type", the cells decide."""
        header, heading = self._table.header, self._table.header.headings[index]
        column = column_of(heading)
        if column in COUPONS:
            titles = [cell for _, row in header.above for cell in row if speaks_of_half_lengths(cell)]
            against = [*titles, *filter(is_no_full_length, [header.groups[index]])]
            if header.below[index] not in heading and column_of(f"{heading} {header.below[index]}") != column:
                against.append(header.below[index])
            self._doubts.update(dict.fromkeys(against))
            return None if against else column
        if column is ReadingsColumn.VEHICLE:
            return column if self._is_weights(index) else None
        if column not in (ReadingsColumn.BRIDGE, ReadingsColumn.BRIDGE_UNIT, ReadingsColumn.EVENT) or re.search(
            "bridge|event", heading, re.I
        ):
            return column
        values = set(map(cells.plain, set(self._table.columns[index]))) - {""}
        if column is ReadingsColumn.BRIDGE:
            counts_rows = len(values) > 1 and values == set(map(str, range(1, len(values) + 1)))
            return None if counts_rows else column
        if column is ReadingsColumn.BRIDGE_UNIT:
            return ReadingsColumn.LENGTH_UNIT if values & UNIT_WORDS.keys() else column
        # A column of activities may well say "traffic" beside a reading, so that word alone does not decide.
        events = values & EVENTS.keys()
        return column if events - {RowEvent.TRAFFIC} or (events and not self._names_cracks) else None

    @cached_property
    def _named(self) -> list[str | None]:
        """What each column holds, by the user's word or by its heading alone."""
        headings, chosen = self._table.header.headings, self._options.columns
        return list(chosen if chosen and len(chosen) == len(headings) else map(column_of, headings))

    @cached_property
    def _names_cracks(self) -> bool:
        return any(coupon in self._named for coupon in COUPONS)

    @cached_property
    def _has_traffic(self) -> bool:
        """Whether some row's event is traffic, or else the file has counts and weights and nothing like lengths."""
        columns = list(zip(self._named, self._table.columns, strict=True))
        for index, (meaning, texts) in enumerate(columns):
            is_events = meaning == ReadingsColumn.EVENT and (self._options.columns or self._meaning(index))
            if is_events and RowEvent.TRAFFIC in map(cells.plain, set(texts)):
                return True
        if self._names_cracks or not {ReadingsColumn.VEHICLE, ReadingsColumn.COUNT} <= {*self._named}:
            return False
        return not any(_DECIMAL.search(text) for meaning, texts in columns if not meaning for text in set(texts))

    def _is_weights(self, index: int) -> bool:
        """A column headed "Vehicle" may hold names instead. Without traffic, only that of the field sheet is read."""
        headings = self._table.header.headings
        if not self._has_traffic:
            is_of_field_sheet = (
                "heaviest" in headings[index].lower() and vehicle_weights.unit_in(headings[index]) is not None
            )
            return is_of_field_sheet and ReadingsColumn.ASSEMBLY not in self._named
        if vehicle_weights.unit_in(headings[index]):
            return True
        if any(
            column_of(heading) is ReadingsColumn.VEHICLE and vehicle_weights.unit_in(heading) for heading in headings
        ):
            return False
        return any(map(vehicle_weights.looks_like_weight, set(self._table.columns[index])))

    def _find_weight_unit(self) -> None:
        heading = self._heading(ReadingsColumn.VEHICLE)
        if unit := vehicle_weights.unit_in(heading):
            self.units[ReadingsColumn.VEHICLE] = unit
        elif any(map(vehicle_weights.has_no_unit, self.distinct(ReadingsColumn.VEHICLE))):
            self._refuse(
                f"The column {quoted(heading or ReadingsColumn.VEHICLE)} needs its unit: {vehicle_weights.UNIT_HINT}."
            )

    def _is_only_lab(self) -> bool:
        if ReadingsColumn.BRIDGE in self.index or ReadingsColumn.ASSEMBLY in self.index:
            return ReadingsColumn.BRIDGE not in self.index
        by_cycles = ReadingsColumn.COUNT in self.index and "cycle" in self._heading(ReadingsColumn.COUNT).lower()
        return by_cycles and ReadingsColumn.DATE not in self.index and "date" not in str(self.unused).lower()

    def _heading(self, column: ReadingsColumn) -> str:
        return self._table.header.headings[self.index[column]] if column in self.index else ""

    def _require_columns(self) -> None:
        name, when = (
            (ReadingsColumn.ASSEMBLY, ReadingsColumn.COUNT)
            if self.only_lab
            else (ReadingsColumn.BRIDGE, ReadingsColumn.DATE)
        )
        needed = (when, ReadingsColumn.COUNT) if self.only_traffic else (when, *COUPONS)
        missing = [column for column in needed if column not in self.index]
        if missing and self._doubts:
            doubt = quoted(next(iter(self._doubts)))
            self._refuse(f"The header says {doubt}, but FLI needs each crack's present length, tip to tip.", "columns")
        elif missing:
            unknown = f" These headings are not known: {', '.join(self.unused[:8])}." * bool(self.unused)
            self._refuse(f"The header has no column for: {', '.join(missing)}.{unknown}", "columns")
        if name not in self.index and self._options.name is None:
            self._refuse(f"The header has no column for: {name}. Say which one the file is of.", "name")

    def _find_unit(self, column: ReadingsColumn) -> None:
        header, index, given = self._table.header, self.index[column], self._options.unit
        heading, is_length = quoted(header.headings[index] or column), column in LENGTHS
        known = UNIT_SYSTEMS.keys() if is_length else _STRESS_UNITS
        above = header.groups[index]
        named = units_in(header.headings[index]) or (
            units_in(above) if "(" in above or "[" in above or above in known else set()
        )
        if len(named) > 1:
            self._refuse(f"The column {heading} has two units: {' and '.join(sorted(named))}.")
        elif named - known:
            self._refuse(f"The column {heading} needs its unit to be {' or '.join(sorted(known))}. Convert it.")
        elif named and is_length and given and named != {given}:
            self._refuse(f"The column {heading} is not in {given}, the unit that was given.")
        elif named or (is_length and given):
            self.units[column] = named.pop() if named else str(given)
        elif not (is_length and ReadingsColumn.LENGTH_UNIT in self.index) and self._has_bare_numbers(column):
            hint = "add (in) or (mm) to it, or say which" if is_length else "add (ksi) or (MPa) to it"
            self._refuse(f"The column {heading} needs its unit: {hint}.", "unit" if is_length else "")

    def _has_bare_numbers(self, column: ReadingsColumn) -> bool:
        texts = map(cells.plain, self.distinct(column))
        return any(text[-1:].isdigit() and re.fullmatch(r"[-+\d.,e]+", text) for text in texts)

    def _date_order(self) -> str | None:
        if ReadingsColumn.DATE not in self.index:
            return None
        dates = {cells.numeric_date(cell, year_first=self.year_first) for cell in self.distinct(ReadingsColumn.DATE)}
        shown = set(map(date_order_shown_by, dates)) - {None}
        if len(shown) > 1:
            self._refuse("Some dates have the day first and some the month. Write them as YYYY-MM-DD.")
        named = None if self.year_first else date_order_in(self._heading(ReadingsColumn.DATE))
        if order := self._options.date_order or (shown.pop() if shown else named):
            return order
        # Nobody who writes decimal commas puts the month first between dots.
        continental = self.decimal_mark == "," or self._table.sheet.separator == ";"
        return "dmy" if continental and not any("/" in day or re.match(r"\d\d?-", day) for day in dates) else None

    def _refuse(self, message: str, option: str = "") -> None:
        self.problems.append(RowProblem(max(self._table.header.row, 1), message, option))
