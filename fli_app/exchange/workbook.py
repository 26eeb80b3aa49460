"""The sheets of an XLSX, XLS or ODS workbook as grids of text. Numbers keep every digit, and dates become ISO."""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from fli_app.errors import FliError
from fli_app.exchange.sheet import Sheet, require_size

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MOST_CELLS = 60_000_000  # of the rectangle round a sheet's values, all of which is held in memory
# Calamine gives an error, and a formula that was never worked out, as an empty cell.
_FAULTY = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?:[^>]* t="e"[^>/]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]*)'
    rb'|(?![^>]* t="str")[^>/]*><f[^>/]*>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>)'
)
_FAR_COLUMN = re.compile(rb'<c r="([A-Z]{2,3})\d+"[^>/]*>')
_Cell = tuple[int, int]


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


def sheets_of(data: bytes, name: str) -> list[Sheet]:
    """Each is read only when its rows are first asked for."""
    with _refusing(name):
        faults = _survey(data, name) if data.startswith(_ZIP) else {}
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        grid = cache(partial(_grid, book, name))
        return [
            Sheet(
                partial(lambda title: _rows(*grid(title), faults.get(title, {})), about.name),
                0,
                about.name,
                hidden=about.visible != SheetVisibleEnum.Visible,
            )
            for about in book.sheets_metadata
            if about.typ == SheetTypeEnum.WorkSheet
        ]


@contextmanager
def _refusing(name: str) -> Iterator[None]:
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


def _grid(book: CalamineWorkbook, name: str, title: str) -> tuple[list[list[Any]], list[tuple[_Cell, _Cell]]]:
    with _refusing(name):
        sheet = book.get_sheet_by_name(title)
        return sheet.to_python(skip_empty_area=False), sheet.merged_cell_ranges or []


def _rows(grid: list[list[Any]], merged: list[tuple[_Cell, _Cell]], faults: dict[_Cell, str]) -> Iterator[list[str]]:
    """A cell that is merged downwards, such as a bridge's name, stands in each of its rows."""
    for (row, column), text in faults.items():
        if row < len(grid):
            grid[row] += [""] * (column + 1 - len(grid[row]))
            grid[row][column] = text
    for (top, left), (bottom, _) in merged:
        for below in grid[top + 1 : bottom + 1]:
            if left < len(below):
                below[left] = grid[top][left]
    for cells in grid:
        yield [cell if cell.__class__ is str else _text(cell) for cell in cells]


def _text(value: Any) -> str:
    return str(int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 1e15 else value)


def _survey(data: bytes, name: str) -> dict[str, dict[_Cell, str]]:
    """Refuse what is too large to read, and find each XLSX sheet's faulty cells."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        require_size(name, sum(member.file_size for member in archive.infolist()), " when unpacked")
        if "xl/workbook.xml" not in archive.namelist():
            return {}
        relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        targets = {one.attrib["Id"]: posixpath.join("/xl", one.attrib["Target"])[1:] for one in relations}
        faults = {}
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
            key = next((value for attribute, value in sheet.items() if attribute.endswith("}id")), "")
            if targets.get(key) in archive.namelist():
                xml = archive.read(targets[key])
                _require_compact(xml, f"The sheet {sheet.get('name')} of {name}")
                found = _FAULTY.findall(xml) if b't="e"' in xml or b"<f" in xml else []
                faults[sheet.attrib["name"]] = {
                    (int(row) - 1, _column(letters)): error.decode() or f"={formula.decode()}"
                    for letters, row, error, formula in found
                }
        return faults


def _require_compact(xml: bytes, what: str) -> None:
    last_value = max(xml.rfind(b"</v>"), xml.rfind(b"</is>"))
    if last := re.compile(rb'<c r="[A-Z]+(\d+)"').match(xml, xml.rfind(b"<c ", 0, max(last_value, 0))):
        letters = max(set(_FAR_COLUMN.findall(xml)), key=_column, default=b"Z")
        if int(last[1]) * _column(letters) > _MOST_CELLS:
            raise FliError(
                f"{what} has values as far out as column {letters.decode()} and row {int(last[1]):,}, which is over "
                f"the limit of {_MOST_CELLS // 10**6} million cells. Delete the stray ones."
            )


def _column(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))) - 1
