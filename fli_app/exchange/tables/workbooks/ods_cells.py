"""Reading the XML of the sheets of an ODS workbook, however it is written. Without its prefixes, a row looks like this:

<table-row number-rows-repeated="2">
    <table-cell value-type="percentage" value="0.3" formula="of:=[.B2]/2"><p>30%</p></table-cell>
    <table-cell number-columns-repeated="16383"/>
</table-row>
"""

import re
from bisect import bisect_right

from fli_app.exchange.tables import limits
from fli_app.exchange.tables.workbooks import values
from fli_app.exchange.tables.workbooks.book import Book
from fli_app.exchange.tables.workbooks.formulas import Formulas
from fli_app.exchange.tables.workbooks.grid import Area, Grid
from fli_app.exchange.tables.workbooks.markup import Attributes, is_true, without_prefixes
from fli_app.exchange.tables.workbooks.number_formats import parse_format
from fli_app.exchange.tables.workbooks.ods_styles import StyleReader

_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?")  # "PT36H05M03.5S"
_ERROR = re.compile(r"#[A-Z/0]{3,12}[!?]?|Err:\d+")  # "#DIV/0!" or "Err:502"
_SECONDS_IN_DAY = 86_400
_NUMBER_TYPES = ("float", "percentage", "currency")
_ROOM_OF_A_COPY = 10  # of a repeated cell or row, in empty cells


class ContentReader(StyleReader):
    """Reads the part that has every sheet, and the styles that have no name for the user."""

    def __init__(self, book: Book, named_styles: StyleReader) -> None:
        super().__init__(book, named_styles)
        self.grids: list[Grid] = []
        self._formulas: Formulas | None = None  # of the sheet that is being read, if any
        self._sheet_depth = 0
        self._column_ends: list[int] = []  # of each run of columns with one style
        self._column_styles: list[str] = []
        self._collapsed_depth = 0  # of the outermost group of rows or columns that is collapsed, if any
        self._row = 0
        self._row_attributes: Attributes | None = None
        self._column = 0
        self._cell: Attributes = {}
        self._cell_depth = 0  # while a cell is being read
        self._is_error = False
        self._paragraphs = 0
        self._text_before_comment: str | None = None  # the cell's own, while its comment is being read
        self.on_start |= {
            "null-date": self._read_calendar,
            "table": self._start_sheet,
            "table-column": self._read_columns,
            "table-row": self._start_row,
            **dict.fromkeys(("table-row-group", "table-column-group"), self._start_group),
            **dict.fromkeys(("table-cell", "covered-table-cell"), self._start_cell),
            "p": self._start_paragraph,
            "span": self._start_span,
            "annotation": self._start_comment,
            "s": self._read_spaces,
            "tab": lambda _attributes: self.add_text("\t"),
            "line-break": lambda _attributes: self.add_text("\n"),
        }
        self.on_end |= {
            "table": self._end_sheet,
            "table-row": self._end_row,
            **dict.fromkeys(("table-row-group", "table-column-group"), self._end_group),
            **dict.fromkeys(("table-cell", "covered-table-cell"), self._end_cell),
            "p": self._end_paragraph,
            "annotation": self._end_comment,
        }

    @property
    def is_between_rows(self) -> bool:
        """Whether all that was read has been handled, and what follows is a row in plain view."""
        is_in_sheet = self._formulas is not None and self._row_attributes is None
        return is_in_sheet and not self._collapsed_depth and self.unhandled_bytes == 0

    def add_row(self, texts: dict[int, str]) -> None:
        """Add a row that was read in another way. It has its texts by their columns."""
        if texts:
            self.grids[-1].texts[self._row] = texts
        self._row += 1

    def style_of_column(self, column: int) -> str:
        run = bisect_right(self._column_ends, column)
        return self._column_styles[run] if run < len(self._column_styles) else ""

    @property
    def _is_outside_cells(self) -> bool:
        """Whether this is a sheet's own element. A drawing in a cell may have a table too."""
        return self._formulas is not None and not self._cell_depth

    def _read_calendar(self, attributes: Attributes) -> None:
        self.book.counts_days_from_1904 = without_prefixes(attributes).get("date-value", "").startswith("1904")

    def _start_sheet(self, attributes: Attributes) -> None:
        if self._formulas is not None:
            return
        sheet = without_prefixes(attributes)
        grid = Grid(self.book, sheet.get("name", ""), is_hidden=sheet.get("style-name") in self.hiding_styles)
        self.grids.append(grid)
        self._formulas = Formulas(grid)
        self._sheet_depth = self.depth
        self._column_ends = []
        self._column_styles = []
        self._row = 0

    def _end_sheet(self) -> None:
        if self._formulas is not None and self.depth < self._sheet_depth:
            self._formulas.finish()
            self._formulas = None
            self.grids[-1].finish()

    def _start_group(self, attributes: Attributes) -> None:
        if not self._collapsed_depth and without_prefixes(attributes).get("display") == "false":
            self._collapsed_depth = self.depth

    def _end_group(self) -> None:
        if self.depth < self._collapsed_depth:
            self._collapsed_depth = 0

    def _is_hidden(self, row_or_column: Attributes) -> bool:
        is_visible = row_or_column.get("visibility", "visible") == "visible"
        return not is_visible or self._collapsed_depth > 0 or row_or_column.get("style-name") in self.hiding_styles

    def _read_columns(self, attributes: Attributes) -> None:
        first = self._column_ends[-1] if self._column_ends else 0
        if not self._is_outside_cells or first >= limits.MOST_COLUMNS:
            return
        columns = without_prefixes(attributes)
        end = first + _count(columns, "number-columns-repeated")
        self._column_ends.append(end)
        self._column_styles.append(columns.get("default-cell-style-name", ""))
        if self._is_hidden(columns):
            self.grids[-1].hidden_columns.append(range(first, end))

    def _start_row(self, attributes: Attributes) -> None:
        if self._is_outside_cells:
            self._row_attributes = without_prefixes(attributes)
            self._column = 0

    def _end_row(self) -> None:
        if not self._is_outside_cells or self._row_attributes is None:
            return
        grid = self.grids[-1]
        rows = range(self._row, self._row + _count(self._row_attributes, "number-rows-repeated"))
        texts = grid.texts.get(self._row)
        if texts:
            grid.require_inside(rows[-1], 0)
            grid.count_implied_cells((len(rows) - 1) * (max(texts) + _ROOM_OF_A_COPY), self._row, max(texts))
            grid.texts.update(dict.fromkeys(rows, texts))
            if self._row in grid.struck_rows:
                grid.struck_rows.update(rows)
            if self._is_hidden(self._row_attributes):
                grid.hidden_rows.append(rows)
        self._row = rows.stop
        self._row_attributes = None

    def _start_cell(self, attributes: Attributes) -> None:
        if self._is_outside_cells and self._row_attributes is not None:
            self._cell = without_prefixes(attributes)
            self._is_error = self._cell.get("value-type") == "error" or attributes.get("calcext:value-type") == "error"
            self._cell_depth = self.depth
            self._paragraphs = 0
            self.text = ""

    def _start_paragraph(self, _attributes: Attributes) -> None:
        if self._text_before_comment is not None:
            self.keeps_text = True
            self.add_text("\n")
        elif self._cell_depth and self.depth == self._cell_depth + 1:  # a drawing's paragraphs lie deeper
            self.keeps_text = True
            if self._paragraphs:
                self.add_text("\n")
            self._paragraphs += 1

    def _end_paragraph(self) -> None:
        if self.depth == self._cell_depth:
            self.keeps_text = False

    def _start_span(self, attributes: Attributes) -> None:
        is_in_own_text = self._cell_depth and self.keeps_text and self._text_before_comment is None
        if is_in_own_text and self.is_struck(without_prefixes(attributes).get("style-name", "")):
            self.grids[-1].struck_rows.add(self._row)

    def _start_comment(self, _attributes: Attributes) -> None:
        if self._cell_depth and self.depth == self._cell_depth + 1:
            self._text_before_comment = self.text
            self.text = ""

    def _end_comment(self) -> None:
        if self._text_before_comment is not None:
            self.grids[-1].put_comment(self._row, self._column, self.text)
            self.text = self._text_before_comment
            self._text_before_comment = None
            self.keeps_text = False

    def _read_spaces(self, attributes: Attributes) -> None:
        count = min(_count(without_prefixes(attributes), "c"), limits.LONGEST_CELL + 1)
        if self.keeps_text and self._cell_depth:
            self.grids[-1].count_implied_cells(count // _ROOM_OF_A_COPY, self._row, self._column)
            self.add_text(" " * count)

    def _end_cell(self) -> None:
        if self.depth != self._cell_depth - 1:
            return
        self._cell_depth = 0
        grid = self.grids[-1]
        columns = range(self._column, self._column + _count(self._cell, "number-columns-repeated"))
        self._column = columns.stop
        if not self.text and "value-type" not in self._cell and "formula" not in self._cell:
            return
        grid.require_inside(self._row, columns[-1])
        grid.count_implied_cells((columns.stop - columns.start - 1) * _ROOM_OF_A_COPY, self._row, columns.start)
        for column in columns:
            result = self._put_value(grid, column)
            if self._formulas and "formula" in self._cell:
                formula = self._cell["formula"].partition("=")[2] or self._cell["formula"]
                array = self._area(column, "number-matrix-rows-spanned", "number-matrix-columns-spanned")
                self._formulas.add(self._row, column, result, formula, array)
        if "number-rows-spanned" in self._cell:
            grid.merged_areas.append(self._area(columns.start, "number-rows-spanned", "number-columns-spanned"))

    def _area(self, column: int, height_name: str, width_name: str) -> Area:
        bottom = self._row + _count(self._cell, height_name) - 1
        return Area(self._row, column, bottom, column + _count(self._cell, width_name) - 1)

    def _put_value(self, grid: Grid, column: int) -> float | str | None:
        """Put the cell's value into the grid, and return it. Only a text can be empty and still be a value."""
        cell = self._cell
        value_type = cell.get("value-type")
        row_style = (self._row_attributes or {}).get("default-cell-style-name")
        number_format = self.format_of(cell.get("style-name") or row_style or self.style_of_column(column))
        if number_format and number_format.is_struck and (self.text or value_type not in (None, "string")):
            grid.struck_rows.add(self._row)
        if self._is_error or ("formula" in cell and _ERROR.fullmatch(self.text)):
            grid.put_error(self._row, column, self.text)
            return "error"
        if value_type in _NUMBER_TYPES and cell.get("value") and self.text not in ("TRUE", "FALSE"):
            number = float(cell["value"])
            if value_type == "percentage" and not (number_format and number_format.changes_numbers):
                number_format = parse_format("0%")
            grid.put_number(self._row, column, number, number_format)
            return number
        if value_type == "date" and "date-value" in cell:
            text = values.iso_date_text(cell["date-value"])
        elif value_type == "time" and "time-value" in cell:
            text = _duration_text(cell["time-value"])
        elif value_type == "boolean" and "boolean-value" in cell:
            text = values.truth_text(is_true(cell["boolean-value"]))
        elif self._paragraphs or "string-value" in cell:
            text = self.text or cell.get("string-value", "")  # as it is shown, so with its format
        else:
            return None
        grid.put_text(self._row, column, text)
        return text


def _count(attributes: Attributes, name: str) -> int:
    return max(int(attributes.get(name, 1)), 1)


def _duration_text(value: str) -> str:
    duration = _DURATION.fullmatch(value)
    if not duration:
        return value
    days, hours, minutes, seconds = (float(part or 0) for part in duration.groups()[1:])
    all_days = days + (3600 * hours + 60 * minutes + seconds) / _SECONDS_IN_DAY
    return values.duration_text(-all_days if duration[1] else all_days)
