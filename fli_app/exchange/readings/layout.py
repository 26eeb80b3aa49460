"""Working out which column of a readings file holds what, its units and its order of dates, and what to ask."""

import re
from functools import cached_property

from fli_app.common.parsing import quoted, shortened
from fli_app.exchange.readings import life_shares, vehicle_weights
from fli_app.exchange.readings.column_units import ColumnUnits
from fli_app.exchange.readings.columns import (
    COUPONS,
    SERIALS,
    STRESSES,
    UNIT_WORDS,
    ReadingsColumn,
    column_by_words,
    column_of,
    names_other_measure,
    speaks_of_half_lengths,
)
from fli_app.exchange.readings.date_column import DateColumn
from fli_app.exchange.readings.date_forms import DateForm, date_form_in, date_form_in_titles, short_iso_form
from fli_app.exchange.readings.late_header import late_header_problem
from fli_app.exchange.readings.rows import ReadingsOptions, RowEvent, RowProblem
from fli_app.exchange.readings.sheet_names import SheetName
from fli_app.exchange.tables import cells
from fli_app.exchange.tables.table import Table

EVENT_WORDS = {
    **{event.value: event for event in RowEvent},
    **dict.fromkeys(("", "read", "readings", "inspection", "inspect", "measurement", "measured"), RowEvent.READING),
    **dict.fromkeys(("installed", "installation", "new pair", "new coupons"), RowEvent.INSTALL),
}

# A second column of one of these is left unread. A second of any other is refused.
_HARMLESS_TO_REPEAT = (ReadingsColumn.NOTES, ReadingsColumn.INSPECTOR, ReadingsColumn.BRIDGE_UNIT, *SERIALS)
# These have headings that say little, such as "Serial", "Unit" and "Type", so their cells decide.
_OFTEN_VAGUELY_HEADED = (ReadingsColumn.BRIDGE, ReadingsColumn.BRIDGE_UNIT, ReadingsColumn.EVENT)
_MOST_HEADINGS_LISTED = 8  # in a message

_EXPLICIT_HEADING = re.compile("bridge|event", re.IGNORECASE)  # "Bridge serial" or "Event type"
_LIKE_A_LENGTH = re.compile(r"^\s*\d*[.,]\d+\D{0,7}$")  # a decimal, perhaps with a unit: "0.648" or "16,5 mm"
# Words in or under a heading by which its numbers are not what FLI takes them for: "thousands", or "amplitude".
_OTHER_MEANING = {
    ReadingsColumn.COUNT: re.compile(r"thousand|million|1[,. ]?000|\bsince (the )?(last|prev)|\bper\b", re.IGNORECASE),
    **dict.fromkeys(STRESSES, re.compile(r"\b(amplitude|amp|mean)\b|[(\[]min(imum)?\b", re.IGNORECASE)),
}


class ReadingsLayout:
    """What a table's columns mean as a readings file. If it has `problems`, the rows cannot be read.

    `sheet_name` is the bridge that the table's title or sheet names, for a table that has no column of names.

    Attributes:
        meanings: What each of the table's columns holds, or None for one that is not read.
        index_of: The index in the table of each column that the file has.
        units: The symbol of the unit, for each column of quantities that has one.
        only_lab: Whether every row is of a lab assembly.
        only_traffic: Whether the file is a traffic log, which needs no columns for the cracks.
        only_service: Whether every row is of unmeasured service, which needs none either.
        usual_event: The event of every row, in a file without a column of events.
        life_is_fraction: Whether the heading of the unmeasured life says that it is not in per cent.
        dates: The reader of the dates, which knows their order.
    """

    def __init__(self, table: Table, options: ReadingsOptions, sheet_name: SheetName) -> None:
        self._table, self._options, self._sheet_name = table, options, sheet_name
        self.problems: list[RowProblem] = []
        self.index_of: dict[ReadingsColumn, int] = {}
        self._objections: list[str] = []  # words of the header that speak against a column of crack lengths

        self.meanings = self._find_meanings()
        self._index_columns()
        self.only_lab = self._is_only_lab()
        has_coupons = any(self.has(coupon) for coupon in COUPONS)
        self.only_traffic = not has_coupons and not self._objections and self._has_traffic
        events = set() if has_coupons else set(map(cells.plain, self.distinct_cells(ReadingsColumn.EVENT)))
        self.only_service = events - {""} == {RowEvent.SERVICE} and not self._objections
        self.usual_event = RowEvent.TRAFFIC if self.only_traffic else RowEvent.READING

        self._require_columns()
        column_units = ColumnUnits(table, self.index_of, options.unit)
        self.units = column_units.units
        self.problems += column_units.problems
        self.life_is_fraction = self._find_life_unit()
        self.dates = self._find_date_order()
        if any(problem.option == "columns" for problem in self.problems):
            late_header = late_header_problem(table)
            self.problems = [late_header] if late_header else self.problems

    def has(self, column: ReadingsColumn) -> bool:
        return column in self.index_of

    def cells(self, column: ReadingsColumn) -> list[str] | None:
        """Return a column's cells, or None if the file has no such column."""
        return self._table.columns[self.index_of[column]] if self.has(column) else None

    def distinct_cells(self, column: ReadingsColumn) -> set[str]:
        return set(self.cells(column) or ())

    def whole_heading(self, column: ReadingsColumn) -> str:
        """Return a column's heading with any words under it."""
        if not self.has(column):
            return ""
        return f"{self._heading(column)} {self._table.header.below[self.index_of[column]]}"

    @property
    def has_objections(self) -> bool:
        """Whether the header has a coupon's column, but says that its lengths are not tip to tip."""
        return bool(self._objections)

    @cached_property
    def has_names(self) -> bool:
        """Whether a column names the bridge or the assembly of any row."""
        return any(any(self.cells(column) or ()) for column in (ReadingsColumn.BRIDGE, ReadingsColumn.ASSEMBLY))

    @cached_property
    def decimal_mark(self) -> str:
        """The point or the comma, if the crack lengths use only that one. Otherwise it is empty."""
        lengths = self.distinct_cells(ReadingsColumn.AL2024) | self.distinct_cells(ReadingsColumn.AL6061)
        return cells.decimal_mark(lengths)

    @property
    def unused_headings(self) -> list[str]:
        """The headings of the columns that hold something and are not read. One without a heading has its place."""
        unused = []
        for index, heading in enumerate(self._table.header.headings):
            if self.meanings[index]:
                continue
            column = self._table.columns[index]
            if heading:
                unused.append(shortened(heading))
            elif any(column):
                first_row = self._table.row_numbers[column.index(next(filter(None, column)))]
                unused.append(f"column {index + 1} (from row {first_row})")
        return unused

    # What each column holds

    def _find_meanings(self) -> list[ReadingsColumn | None]:
        """Take the user's meanings if there is one for each column, and otherwise work them out."""
        width = len(self._table.header.headings)
        chosen = self._options.columns
        if chosen is not None and len(chosen) == width:
            return [ReadingsColumn(meaning) if meaning else None for meaning in chosen]
        return [self._meaning(index) for index in range(width)]

    def _index_columns(self) -> None:
        """Fill `index_of`, and deal with a meaning that two columns have."""
        if all(self.meanings.count(column) > 1 for column in (*COUPONS, ReadingsColumn.DATE)):
            self._refuse("The header has two tables side by side. Put the second below the first, or on its own sheet.")
        for index, column in enumerate(self.meanings):
            if column is None:
                continue
            if not self.has(column):
                self.index_of[column] = index
            elif column in _HARMLESS_TO_REPEAT:
                self.meanings[index] = None
            else:
                first = quoted(self._heading(column))
                second = quoted(self._table.header.headings[index])
                self._refuse(f"The file has two columns for {column}: {first} and {second}. Leave one out.")

    def _meaning(self, index: int) -> ReadingsColumn | None:
        """Return what a column's heading names, unless the rest of the header or the cells speak against that."""
        heading = self._table.header.headings[index]
        column = column_of(heading)
        if column in COUPONS:
            objections = self._objections_to_coupon(index)
            self._objections += objections
            return None if objections else column
        if column in _OTHER_MEANING:
            has_other_meaning = _OTHER_MEANING[column].search(f"{heading} {self._table.header.below[index]}")
            return None if has_other_meaning else column
        if column is ReadingsColumn.DATE and column_by_words(heading) is None:
            return None if self._has_usual_date_heading else column  # "DOY" beside "Date"
        if column is ReadingsColumn.VEHICLE:
            return column if self._holds_weights(index) else None
        if column in _OFTEN_VAGUELY_HEADED and not _EXPLICIT_HEADING.search(heading):
            return self._meaning_by_cells(column, index)
        return column

    def _objections_to_coupon(self, index: int) -> list[str]:
        """Find the texts above and below a coupon's heading that say that its lengths are not tip to tip."""
        header = self._table.header
        heading = header.headings[index]
        group = header.groups[index]
        below = header.below[index]
        objections: list[str] = []
        for row in header.above:
            objections += filter(speaks_of_half_lengths, row.cells)
        if names_other_measure(group):
            objections.append(group)
        if below not in heading and column_of(f"{heading} {below}") != column_of(heading):
            objections.append(below)
        return objections

    def _meaning_by_cells(self, by_heading: ReadingsColumn, index: int) -> ReadingsColumn | None:
        values = {cells.plain(cell) for cell in set(self._table.columns[index])} - {""}
        if by_heading is ReadingsColumn.BRIDGE:
            counts_rows = len(values) > 1 and values == {str(number) for number in range(1, len(values) + 1)}
            return None if counts_rows else ReadingsColumn.BRIDGE
        if by_heading is ReadingsColumn.BRIDGE_UNIT:
            return ReadingsColumn.LENGTH_UNIT if values & UNIT_WORDS.keys() else ReadingsColumn.BRIDGE_UNIT
        # A column of activities may well say "traffic" beside a reading, so that word alone does not decide.
        events = values & EVENT_WORDS.keys()
        if events - {RowEvent.TRAFFIC} or (events and not self._claims_coupons):
            return ReadingsColumn.EVENT
        return None

    @cached_property
    def _claimed_meanings(self) -> list[str | None]:
        """What each column holds, by the user's word or by its heading alone."""
        headings = self._table.header.headings
        chosen = self._options.columns
        if chosen and len(chosen) == len(headings):
            return list(chosen)
        return [column_of(heading) for heading in headings]

    @cached_property
    def _has_usual_date_heading(self) -> bool:
        date_headings = [
            heading for heading in self._table.header.headings if column_of(heading) is ReadingsColumn.DATE
        ]
        return any(map(column_by_words, date_headings))

    @cached_property
    def _claims_coupons(self) -> bool:
        return any(coupon in self._claimed_meanings for coupon in COUPONS)

    @cached_property
    def _has_traffic(self) -> bool:
        """Whether some row's event is traffic, or else the file has counts and weights and nothing like lengths."""
        claimed = self._claimed_meanings
        columns = self._table.columns
        for index, meaning in enumerate(claimed):
            holds_events = meaning == ReadingsColumn.EVENT and (self._options.columns or self._meaning(index))
            if holds_events and RowEvent.TRAFFIC in map(cells.plain, set(columns[index])):
                return True
        if self._claims_coupons or ReadingsColumn.VEHICLE not in claimed or ReadingsColumn.COUNT not in claimed:
            return False
        for index, meaning in enumerate(claimed):
            if not meaning and any(map(_LIKE_A_LENGTH.search, set(columns[index]))):
                return False
        return True

    def _holds_weights(self, index: int) -> bool:
        """Say whether a column with a heading such as "Vehicle" holds weights. It may hold names instead.

        In a file without traffic, only the field sheet's column "heaviest vehicle" is read.
        """
        headings = self._table.header.headings
        has_unit = vehicle_weights.unit_in(headings[index]) is not None
        if not self._has_traffic:
            is_of_field_sheet = has_unit and "heaviest" in headings[index].lower()
            return is_of_field_sheet and ReadingsColumn.ASSEMBLY not in self._claimed_meanings
        if has_unit:
            return True
        another_has_unit = any(
            column_of(heading) is ReadingsColumn.VEHICLE and vehicle_weights.unit_in(heading) for heading in headings
        )
        if another_has_unit:
            return False
        return any(map(vehicle_weights.looks_like_weight, set(self._table.columns[index])))

    def _is_only_lab(self) -> bool:
        """Decide by the column of names. A file without one is a lab log if it goes by cycles and has no dates."""
        if self.has(ReadingsColumn.BRIDGE):
            return False
        if self.has(ReadingsColumn.ASSEMBLY):
            return True
        if self.has(ReadingsColumn.DATE) or "cycle" not in self._heading(ReadingsColumn.COUNT).lower():
            return False
        return "date" not in str(self.unused_headings).lower()

    def _require_columns(self) -> None:
        if self.only_lab:
            name_column, time_column = ReadingsColumn.ASSEMBLY, ReadingsColumn.COUNT
        else:
            name_column, time_column = ReadingsColumn.BRIDGE, ReadingsColumn.DATE
        needed = [time_column]
        if self.only_traffic:
            needed.append(ReadingsColumn.COUNT)
        elif not self.only_service:
            needed += COUPONS
        missing = [column for column in needed if not self.has(column)]
        if missing and self._objections:
            objection = quoted(self._objections[0])
            message = f"The header says {objection}, but FLI needs each crack's present length, tip to tip."
            self._refuse(message, option="columns")
        elif missing:
            message = f"The header has no column for: {', '.join(missing)}."
            if self.unused_headings:
                message += f" These headings are not known: {', '.join(self.unused_headings[:_MOST_HEADINGS_LISTED])}."
            self._refuse(message, option="columns")
        if self._options.name is None and not self._sheet_name.name and not self.has(name_column):
            advice = "Say which one the file is of."
            if self._sheet_name.objection:
                advice = f"{self._sheet_name.objection} Mend that, add the column, or say which one the file is of."
            self._refuse(f"The header has no column for: {name_column}. {advice}", option="name")

    # The life and the dates

    def _find_life_unit(self) -> bool:
        """Say whether the unmeasured life is a fraction, and refuse it if it is no share of life at all."""
        heading = self.whole_heading(ReadingsColumn.LIFE).strip()
        if life_shares.is_in_other_unit(heading) and any(self.distinct_cells(ReadingsColumn.LIFE)):
            self._refuse(f"The column {quoted(heading)} must hold the share of life that was used, in %. Convert it.")
        return life_shares.says_fraction(heading)

    def _stated_date_form(self) -> DateForm:
        """Find the form of the dates in their heading, else in the cell under it, else in a title."""
        # A row with nothing but that form, in its first column, is not taken for a part of the header.
        first_cell = "".join((self.cells(ReadingsColumn.DATE) or [])[:1])
        forms = (
            date_form_in(self.whole_heading(ReadingsColumn.DATE)),
            date_form_in("" if any(map(str.isdigit, first_cell)) else first_cell),
            date_form_in_titles(cell for row in self._table.header.above for cell in row.cells if cell),
            short_iso_form(self.whole_heading(ReadingsColumn.DATE), self.distinct_cells(ReadingsColumn.DATE)),
        )
        return next((form for form in forms if form.order), DateForm())

    def _find_date_order(self) -> DateColumn:
        dates = DateColumn(
            self.distinct_cells(ReadingsColumn.DATE),
            self._stated_date_form(),
            self._options.date_order,
            self._table.sheet,
            is_continental=self.decimal_mark == "," or self._table.sheet.separator == ";",
        )
        if len(dates.shown_orders) > 1:
            self._refuse_mixed_orders(dates)
        return dates

    def _refuse_mixed_orders(self, dates: DateColumn) -> None:
        first_by_order: dict[str | None, tuple[int, str]] = {}
        for number, cell in zip(self._table.row_numbers, self.cells(ReadingsColumn.DATE) or [], strict=True):
            first_by_order.setdefault(dates.order_shown_by(cell), (number, cell.strip()))
        day_row, day_first = first_by_order["dmy"]
        month_row, month_first = first_by_order["mdy"]
        message = (
            f"Some dates have the day first and some the month: {quoted(day_first)} in row {day_row}, and "
            f"{quoted(month_first)} in row {month_row}. Write them as YYYY-MM-DD."
        )
        self.problems.append(RowProblem(max(day_row, month_row), message))

    def _heading(self, column: ReadingsColumn) -> str:
        return self._table.header.headings[self.index_of[column]] if self.has(column) else ""

    def _refuse(self, message: str, option: str = "") -> None:
        self.problems.append(RowProblem(max(self._table.header.row, 1), message, option))
