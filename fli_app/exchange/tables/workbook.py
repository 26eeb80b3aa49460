"""The sheets of an XLSX, XLS or ODS workbook as grids of text. Numbers keep every digit, and dates become ISO.

The library calamine reads the cells. `workbook_survey` finds those that calamine would wrongly give as empty.
"""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from typing import Any, NamedTuple
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from fli_app.common.errors import FliError
from fli_app.exchange.tables.sheet import Sheet
from fli_app.exchange.tables.workbook_survey import CellPosition, MissedCells, survey

_ZIP_SIGNATURE = b"PK\x03\x04"  # XLSX and ODS
_OLE_SIGNATURE = b"\xd0\xcf\x11\xe0"  # XLS
_EXACT_WHOLE_NUMBERS_BELOW = 1e15


class _Grid(NamedTuple):
    """A sheet as calamine gives it. Each merged range is its top left and its bottom right cell."""

    rows: list[list[Any]]
    merged_ranges: list[tuple[CellPosition, CellPosition]]


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP_SIGNATURE, _OLE_SIGNATURE))


def sheets_of(data: bytes, name: str) -> list[Sheet]:
    """Return the worksheets of the workbook `name`. Each is read only when its rows are first asked for."""
    with _refusing_damage(name):
        missed_by_sheet = survey(data, name) if data.startswith(_ZIP_SIGNATURE) else {}
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        grid_of = cache(partial(_read_grid, workbook, name))

        def rows_of(sheet_name: str) -> Iterator[list[str]]:
            return _text_rows(grid_of(sheet_name), missed_by_sheet.get(sheet_name, {}))

        return [
            Sheet(
                rows=partial(rows_of, metadata.name),
                size=0,
                name=metadata.name,
                hidden=metadata.visible != SheetVisibleEnum.Visible,
            )
            for metadata in workbook.sheets_metadata
            if metadata.typ == SheetTypeEnum.WorkSheet
        ]


@contextmanager
def _refusing_damage(name: str) -> Iterator[None]:
    """Turn the errors of the libraries that read a workbook into refusals."""
    try:
        yield
    except PasswordError:
        raise FliError(f"{name} is protected by a password. Save a copy without one.") from None
    except (
        CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        ElementTree.ParseError,
        KeyError,
        EOFError,
        OSError,
    ) as error:
        raise FliError(f"{name} is damaged, or is no XLSX, XLS or ODS workbook ({error}).") from None


def _read_grid(workbook: CalamineWorkbook, name: str, sheet_name: str) -> _Grid:
    with _refusing_damage(name):
        sheet = workbook.get_sheet_by_name(sheet_name)
        return _Grid(sheet.to_python(skip_empty_area=False), sheet.merged_cell_ranges or [])


def _text_rows(grid: _Grid, missed_cells: MissedCells) -> Iterator[list[str]]:
    """Give a sheet's rows as text, with the cells that calamine missed put in.

    A cell that is merged downwards, such as a bridge's name, stands in each of its rows.
    """
    rows = grid.rows
    for (row, column), text in missed_cells.items():
        if row < len(rows) and text:
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = text
    for (top, left), (bottom, _right) in grid.merged_ranges:
        for row_below in rows[top + 1 : bottom + 1]:
            if left < len(row_below):
                row_below[left] = rows[top][left]
    for cells in rows:
        yield [cell if cell.__class__ is str else _as_text(cell) for cell in cells]


def _as_text(value: Any) -> str:
    """Write a cell's value as text, and a whole number without ".0"."""
    if isinstance(value, float) and value.is_integer() and abs(value) < _EXACT_WHOLE_NUMBERS_BELOW:
        return str(int(value))
    return str(value)
