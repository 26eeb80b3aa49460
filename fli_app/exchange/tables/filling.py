"""Gathering a sheet's rows into columns. Empty columns cost nothing, and nor does one far cell."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import compress, count, islice, zip_longest

from fli_app.common.progress import Progress
from fli_app.exchange.tables import limits
from fli_app.exchange.tables.header import Header
from fli_app.exchange.tables.sheet import Sheet

_ROWS_AT_ONCE = 500
_MOST_COLUMNS_TAKEN_WHOLE = 256  # of wider rows, only the columns that hold something are taken
_MOST_EMPTY_COLUMNS_KEPT = 256
_MOST_LINES_FOR_A_ROW = 5  # on average, with empty lines and the line ends inside cells


class Body:
    """The rows below a sheet's header, by column and without the empty rows. `Table` explains the attributes.

    In a workbook, a cell beyond the last heading cannot have shifted there, so it gets a column without a heading.
    """

    def __init__(self, sheet: Sheet, header: Header, name: str, progress: Progress) -> None:
        self._sheet = sheet
        self._name = name
        self._width = len(header.headings)
        self._filled_columns: dict[int, list[str]] = {}  # by their index
        self._shared_texts: dict[str, str] = {}  # most cells repeat, so each different text is kept only once
        self.row_numbers: list[int] = []
        self.ragged: dict[int, tuple[int, bool]] = {}

        self._require_few_enough_rows(header)
        rows = islice(sheet.rows(), header.row, None)
        row_numbers = count(header.row + 1)
        for batch in _batches(rows):
            progress(f"Reading {name}", len(self.row_numbers), sheet.size)
            self._add(batch, islice(row_numbers, len(batch)))
        self.header, self.columns = self._with_empty_columns(header)

    def _require_few_enough_rows(self, header: Header) -> None:
        """Refuse too long a text before it is read. Counting its rows is many times as fast as keeping them."""
        if self._sheet.size > _MOST_LINES_FOR_A_ROW * limits.MOST_ROWS + header.row:
            raise limits.too_many_rows(self._name)
        if self._sheet.size - header.row > limits.MOST_ROWS + 1:
            filled_rows = filter(any, islice(self._sheet.rows(), header.row, None))
            if next(islice(filled_rows, limits.MOST_ROWS, None), None):
                raise limits.too_many_rows(self._name)

    def _add(self, batch: list[list[str]], row_numbers: Iterable[int]) -> None:
        """Add a batch of rows. For speed, each step takes all of them at once."""
        first_index = len(self.row_numbers)
        is_filled = list(map(any, batch))
        rows = list(compress(batch, is_filled))
        self.row_numbers += compress(row_numbers, is_filled)
        if len(self.row_numbers) > limits.MOST_ROWS:
            raise limits.too_many_rows(self._name)
        if not rows:
            return

        widths = set(map(len, rows))
        if self._sheet.separator and widths != {self._width}:
            self._note_ragged_rows(rows, first_index)
        kept_width = min(self._width, max(widths)) if self._sheet.separator else max(widths)
        cells_by_column = self._filled_cells(rows, kept_width)
        for index in cells_by_column.keys() - self._filled_columns.keys():
            self._filled_columns[index] = [""] * first_index
        empty_cells = ("",) * len(rows)
        for index, column in self._filled_columns.items():
            cells = cells_by_column.get(index, empty_cells)
            column.extend(map(self._shared_texts.setdefault, cells, cells))

    def _note_ragged_rows(self, rows: list[list[str]], first_index: int) -> None:
        for index, row in enumerate(rows, first_index):
            if len(row) != self._width:
                spills_over = any(map(str.strip, row[self._width :]))
                self.ragged[index] = (len(row), spills_over)

    def _filled_cells(self, rows: list[list[str]], width: int) -> dict[int, Sequence[str]]:
        """Give the cells of each of the first `width` columns that holds anything in these rows."""
        if width <= _MOST_COLUMNS_TAKEN_WHOLE:
            columns = enumerate(islice(zip_longest(*rows, fillvalue=""), width))
            cells_by_column: dict[int, Sequence[str]] = {index: cells for index, cells in columns if any(cells)}
            self._require_few_enough_cells(cells_by_column)
            return cells_by_column
        indices: set[int] = set()
        for row in rows:
            indices.update(compress(range(width), row))
        self._require_few_enough_cells(indices)
        return {index: [row[index] if index < len(row) else "" for row in rows] for index in indices}

    def _require_few_enough_cells(self, new_columns: Iterable[int]) -> None:
        """Refuse the table as soon as it is plain that it will have too many cells."""
        column_count = len(self._filled_columns.keys() | new_columns)
        row_count = max(len(self.row_numbers), min(self._sheet.size, limits.MOST_ROWS))
        if column_count * row_count > limits.MOST_CELLS:
            raise limits.too_many_cells(self._name)

    def _with_empty_columns(self, header: Header) -> tuple[Header, list[list[str]]]:
        """Give the columns in their order, and the header that goes with them. The empty ones share one list.

        Where there are very many empty columns, they are left out, and each column after them is headed by its number.
        """
        width = max(self._width, max(self._filled_columns, default=-1) + 1)
        headed = {index for index, heading in enumerate(header.headings) if heading}
        kept = sorted(headed | self._filled_columns.keys())
        if width - len(kept) <= _MOST_EMPTY_COLUMNS_KEPT:
            kept = list(range(width))
        else:
            near = [index for index in kept if index < _MOST_EMPTY_COLUMNS_KEPT]
            kept = [*range(max(near, default=0) + 1), *(index for index in kept if index >= _MOST_EMPTY_COLUMNS_KEPT)]

        def of_kept(texts: list[str]) -> list[str]:
            return [texts[index] if index < len(texts) else "" for index in kept]

        headings = [
            heading or ("" if index == place else f"column {index + 1}")
            for place, (index, heading) in enumerate(zip(kept, of_kept(header.headings), strict=True))
        ]
        header = header._replace(headings=headings, groups=of_kept(header.groups), below=of_kept(header.below))
        empty_column = [""] * len(self.row_numbers)
        return header, [self._filled_columns.get(index, empty_column) for index in kept]


def _batches(rows: Iterator[list[str]]) -> Iterator[list[list[str]]]:
    return iter(lambda: list(islice(rows, _ROWS_AT_ONCE)), [])
