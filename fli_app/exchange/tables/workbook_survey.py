"""A look at the XML inside an XLSX or ODS workbook, before calamine reads it.

It refuses what is too large to read, and finds the cells that calamine would give as empty although they are not:
an error, a formula that was never worked out and, in ODS, what lies under a cell that is merged downwards.
"""

import io
import posixpath
import re
import zipfile
from xml.etree import ElementTree

from fli_app.common.errors import FliError
from fli_app.exchange.tables.limits import require_size

CellPosition = tuple[int, int]  # the row and the column, from 0
MissedCells = dict[CellPosition, str]  # the text of each cell that calamine gives as empty

_MOST_CELLS = 60_000_000  # of the rectangle round a sheet's values, all of which is held in memory

# An XLSX cell without a value. Its groups are the column's letters, the row, and either the error or the formula.
_XLSX_FAULTY_CELL = re.compile(
    rb'<c r="([A-Z]+)(\d+)"'
    # An error: <c r="D5" t="e"><f>A1/0</f><v>#DIV/0!
    rb'(?:[^>]* t="e"[^>/]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]*)'
    # A formula that was never worked out: <c r="D5"><f>A1*2</f><v/></c>
    rb'|(?![^>]* t="str")[^>/]*><f[^>/]*>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>)'
)
# A cell beyond column Z that has content: <c r="XFD7" t="s">, but not <c r="XFD7"/>.
_XLSX_FAR_CELL = re.compile(rb'<c r="([A-Z]{2,3})\d+"[^>/]*>')
# The start of any cell, such as <c r="D5".
_XLSX_CELL = re.compile(rb'<c r="[A-Z]+(?P<row>\d+)"')
# An attribute such as rows-spanned="3" or value-type="error".
_ODS_MERGE_OR_ERROR = re.compile(rb'rows-spanned="(?!1")|value-type="error"')


def survey(data: bytes, name: str) -> dict[str, MissedCells]:
    """Refuse a zipped workbook that is too large, and return the cells that calamine would miss, by sheet name."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        require_size(name, sum(member.file_size for member in archive.infolist()), " when unpacked")
        if "content.xml" in archive.namelist():
            return _survey_ods(archive.read("content.xml"))
        if "xl/workbook.xml" in archive.namelist():
            return _survey_xlsx(archive, name)
        return {}


def _survey_xlsx(archive: zipfile.ZipFile, name: str) -> dict[str, MissedCells]:
    # The workbook lists its sheets, each with the id of a relation. That relation names the sheet's file.
    member_by_id = {}
    for relation in ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels")):
        relation_id = relation.attrib["Id"]
        member_by_id[relation_id] = posixpath.join("/xl", relation.attrib["Target"]).removeprefix("/")
    missed_by_sheet = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        relation_id = next((value for attribute, value in sheet.items() if attribute.endswith("}id")), "")
        if member_by_id.get(relation_id) in archive.namelist():
            xml = archive.read(member_by_id[relation_id])
            _require_compact(xml, f"The sheet {sheet.get('name')} of {name}")
            missed_by_sheet[sheet.attrib["name"]] = _faulty_xlsx_cells(xml)
    return missed_by_sheet


def _faulty_xlsx_cells(xml: bytes) -> MissedCells:
    """Find a sheet's errors, as "#DIV/0!", and its formulas that were never worked out, as "=A1*2"."""
    if b't="e"' not in xml and b"<f" not in xml:
        return {}
    return {
        (int(row) - 1, _column_index(letters)): error.decode() or f"={formula.decode()}"
        for letters, row, error, formula in _XLSX_FAULTY_CELL.findall(xml)
    }


def _require_compact(xml: bytes, what: str) -> None:
    """Refuse an XLSX sheet whose values lie so far apart that the rectangle round them would not fit in memory."""
    end_of_last_value = max(xml.rfind(b"</v>"), xml.rfind(b"</is>"), 0)
    start_of_last_cell = xml.rfind(b"<c ", 0, end_of_last_value)
    last_cell = _XLSX_CELL.match(xml, start_of_last_cell)
    if not last_cell:
        return
    last_row = int(last_cell["row"])
    last_column = max(set(_XLSX_FAR_CELL.findall(xml)), key=_column_index, default=b"Z")
    if last_row * _column_index(last_column) > _MOST_CELLS:
        raise FliError(
            f"{what} has values as far out as column {last_column.decode()} and row {last_row:,}, which is over "
            f"the limit of {_MOST_CELLS // 10**6} million cells. Delete the stray ones."
        )


def _column_index(letters: bytes) -> int:
    """Turn a column's letters into its index: A is 0, Z is 25 and AA is 26."""
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number - 1


def _survey_ods(xml: bytes) -> dict[str, MissedCells]:
    """Find each sheet's errors, and what lies under a cell that is merged downwards."""
    if not _ODS_MERGE_OR_ERROR.search(xml):
        return {}
    missed_by_sheet = {}
    missed: MissedCells = {}
    row = column = 0
    # Each element comes as it ends: a row after its cells, and a table after its rows.
    for _event, element in ElementTree.iterparse(io.BytesIO(xml)):
        tag = _without_namespace(element.tag)
        attributes = {_without_namespace(key): value for key, value in element.items()}
        if tag.endswith("table-cell"):
            if "error" in element.attrib.values():
                missed[row, column] = "".join(element.itertext())
            text = attributes.get("date-value") or attributes.get("value") or "".join(element.itertext())
            for rows_down in range(1, int(attributes.get("number-rows-spanned", 1))):
                missed[row + rows_down, column] = text
            column += int(attributes.get("number-columns-repeated", 1))
        elif tag == "table-row":
            row += int(attributes.get("number-rows-repeated", 1))
            column = 0
            element.clear()
        elif tag == "table":
            missed_by_sheet[attributes.get("name", "")] = missed
            missed = {}
            row = 0
    return missed_by_sheet


def _without_namespace(xml_name: str) -> str:
    """Turn "{urn:…}table-row" into "table-row"."""
    return xml_name.rpartition("}")[2]
