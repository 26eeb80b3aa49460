"""What the titles of a table say: the bridge that it is of, and values that belong in its columns."""

import re
from collections.abc import Iterator

from fli_app.common.errors import FliWarning
from fli_app.common.parsing import quoted
from fli_app.exchange.readings.columns import COUPONS, STRESSES, ReadingsColumn, column_of
from fli_app.exchange.readings.rows import rows_text
from fli_app.exchange.tables.cells import trimmed
from fli_app.exchange.tables.limits import LONGEST_VALUE
from fli_app.exchange.tables.table import Table

_NAME_COLUMNS = (ReadingsColumn.BRIDGE, ReadingsColumn.ASSEMBLY)
_NUMBER_COLUMNS = (*STRESSES, ReadingsColumn.LIFE, ReadingsColumn.ACCURACY, ReadingsColumn.COUNT)

_LABELLED_VALUE = re.compile(r"(?P<label>[^:=]+)[:=](?P<value>.*)", re.DOTALL)  # "Bridge: AVLB-017" or "Bridge:"
# A name with a digit, behind a word for what it is: "Bridge AVLB-017", "Bridge No. 17" or "Bridge 17".
_NAME_BEHIND_WORD = re.compile(
    r"(?:bridge|assembly) (?P<number_sign>(?:no\.?|id|#) ?)?(?P<name>\S*\d\S*)", re.IGNORECASE
)
_EXPLICIT_LABEL = re.compile(r"bridge|assembly|specimen|avlb|asset|brücke|pont|puente", re.IGNORECASE)  # not "Serial"
_LABEL_OF_USE = re.compile(r"\b(life|crossings)\b", re.IGNORECASE)  # in "Life used before" or "Prior crossings"
_AMOUNT = re.compile(r"[±~]? ?[.,]?\d[\d., /]*(%|in\.?|mm|ksi|mpa|\")?", re.IGNORECASE)  # "30 %" or "±0.01 in"
# What follows a name where its table goes on: " (cont.)", " - continued" or ", page 2".
_CONTINUATION = re.compile(
    r"[-–,_ (]{1,4}(cont|cont['’]?d|ctd|continued|continuation|forts|fortsetzung|suite|(page|sheet) ?\d+( of \d+)?)"
    r"\.?\)?$",
    re.IGNORECASE,
)
# Several words, or a percentage, set off behind a name: "B7 (30% life used)" or "B7, 2nd Platoon". Not "B7 (north)".
_REMARK_BEHIND_NAME = re.compile(r"\d ?([(,;]| [-–] ) ?\S+ \S|%")
_SHARE_OF_LIFE = re.compile(r"\d ?%.{0,30}\blife\b|\blife\b.{0,30}\d ?%", re.IGNORECASE)  # "30% life used before"


def without_continuation(name: str) -> str:
    """Turn "B7 (cont.)" into "B7"."""
    return _CONTINUATION.sub("", name) if len(name) <= LONGEST_VALUE else name


def has_remark(name: str) -> bool:
    """Say whether the name in a title goes on with a remark, which would make another bridge of it."""
    return _REMARK_BEHIND_NAME.search(name) is not None


def name_in_title(cells: list[str]) -> str:
    """Find the name in a row such as "Bridge: AVLB-017", which may be in one cell or two. Other rows give no text."""
    for label, value in _labelled_values(cells):
        names_a_bridge = column_of(label) in _NAME_COLUMNS and _EXPLICIT_LABEL.search(label)
        if names_a_bridge and not _is_label(value) and not _is_header(cells):
            return without_continuation(value)
    for cell in _short_texts(cells):
        match = _NAME_BEHIND_WORD.fullmatch(cell)
        if match:
            return cell if match["name"].isdigit() and not match["number_sign"] else match["name"]
    return ""


def name_in_titles(table: Table) -> str:
    """Find the name that the nearest title above the header gives, or else one right below it."""
    rows = [row.cells for row in reversed(table.header.above)]
    if table.row_numbers and len(_short_texts(table.row(0))) <= 2:
        rows.append(table.row(0))
    return next(filter(None, map(name_in_title, rows)), "")


def unread_title_warnings(table: Table) -> list[FliWarning]:
    """Warn of titles such as "Life used before: 30 %", since a value counts only in a column."""
    texts_by_row = {}
    for number, cells in table.header.above:
        for text in filter(_SHARE_OF_LIFE.search, _short_texts(cells)):
            texts_by_row[number] = text
        for label, value in _labelled_values(cells):
            names_a_number = column_of(label) in _NUMBER_COLUMNS or _LABEL_OF_USE.search(label)
            names_other_type = column_of(label) is ReadingsColumn.BRIDGE_TYPE and "avlb" not in value.lower()
            if (names_a_number and _AMOUNT.fullmatch(value)) or (names_other_type and not _is_label(value)):
                texts_by_row[number] = f"{label}: {value}"
    if not texts_by_row:
        return []
    example = quoted(next(iter(texts_by_row.values())))
    message = f"Above the header, {rows_text(list(texts_by_row))} ({example}) was not read. Put the value in a column."
    return [FliWarning("unused_cells", message)]


def _labelled_values(cells: list[str]) -> Iterator[tuple[str, str]]:
    """Give each text of a row as a label, with the value behind its colon or else in the next cell."""
    texts = _short_texts(cells)
    for text, next_text in zip(texts, [*texts[1:], ""], strict=False):
        match = _LABELLED_VALUE.fullmatch(text)
        label = match["label"] if match else text
        value = (match["value"].strip() if match else "") or next_text
        if value:
            yield label.strip("# "), value


def _is_label(text: str) -> bool:
    """Say whether a text is a heading or a label, as what follows "Bridge" in a header or in an empty form is."""
    return ":" in text or not text.strip("_. ") or column_of(text) is not None


def _is_header(cells: list[str]) -> bool:
    return any(column_of(text) in COUPONS for text in _short_texts(cells))


def _short_texts(cells: list[str]) -> list[str]:
    return [text for text in map(trimmed, cells) if 0 < len(text) <= LONGEST_VALUE]
