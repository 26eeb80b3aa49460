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

from fli_app.common.errors import FliError
from fli_app.exchange.tables.sheet import Sheet, require_size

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
        unseen = _survey(data, name) if data.startswith(_ZIP) else {}
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        grid = cache(partial(_grid, book, name))
        return [
            Sheet(
                partial(lambda title: _rows(*grid(title), unseen.get(title, {})), about.name),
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


def _rows(grid: list[list[Any]], merged: list[tuple[_Cell, _Cell]], unseen: dict[_Cell, str]) -> Iterator[list[str]]:
    """A cell that is merged downwards, such as a bridge's name, stands in each of its rows."""
    for (row, column), text in unseen.items():
        if row < len(grid) and text:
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
    """Refuse what is too large to read, and find each sheet's cells that calamine would give as empty."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        require_size(name, sum(member.file_size for member in archive.infolist()), " when unpacked")
        if "content.xml" in archive.namelist():
            return _survey_ods(archive.read("content.xml"))
        if "xl/workbook.xml" not in archive.namelist():
            return {}
        relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        targets = {one.attrib["Id"]: posixpath.join("/xl", one.attrib["Target"])[1:] for one in relations}
        unseen = {}
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
            key = next((value for attribute, value in sheet.items() if attribute.endswith("}id")), "")
            if targets.get(key) in archive.namelist():
                xml = archive.read(targets[key])
                _require_compact(xml, f"The sheet {sheet.get('name')} of {name}")
                found = _FAULTY.findall(xml) if b't="e"' in xml or b"<f" in xml else []
                unseen[sheet.attrib["name"]] = {
                    (int(row) - 1, _column(letters)): error.decode() or f"={formula.decode()}"
                    for letters, row, error, formula in found
                }
        return unseen


def _survey_ods(xml: bytes) -> dict[str, dict[_Cell, str]]:
    """Errors, and what lies under a cell that is merged downwards."""
    found: dict[str, dict[_Cell, str]] = {}
    if not re.search(rb'rows-spanned="(?!1")|value-type="error"', xml):
        return found
    cells: dict[_Cell, str] = {}
    row = column = 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        tag, about = element.tag.rpartition("}")[2], {key.rpartition("}")[2]: value for key, value in element.items()}
        if tag.endswith("table-cell"):
            text = about.get("date-value") or about.get("value") or "".join(element.itertext())
            if "error" in element.attrib.values():
                cells[row, column] = "".join(element.itertext())
            cells |= {(row + below, column): text for below in range(1, int(about.get("number-rows-spanned", 1)))}
            column += int(about.get("number-columns-repeated", 1))
        elif tag == "table-row":
            row, column = row + int(about.get("number-rows-repeated", 1)), 0
            element.clear()
        elif tag == "table":
            found[about.get("name", "")], cells, row = cells, {}, 0
    return found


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
