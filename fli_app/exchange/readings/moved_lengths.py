"""Finding the rows in which a length has slipped into the next column, as after a doubled or a missing separator.

The other length may then stand under the wrong coupon, and the row would pass for a reading of only that one.
"""

import re
from collections.abc import Iterator

from fli_app.common.parsing import quoted
from fli_app.exchange.readings.columns import COUPONS, TEXTS, UNIT_WORDS, ReadingsColumn
from fli_app.exchange.readings.layout import ReadingsLayout
from fli_app.exchange.readings.rows import BROKEN
from fli_app.exchange.tables import cells
from fli_app.exchange.tables.table import Table

_NAME_COLUMNS = (ReadingsColumn.BRIDGE, ReadingsColumn.ASSEMBLY)
_LONGEST_LENGTH = 24  # characters
_UNIT = "|".join(map(re.escape, UNIT_WORDS))
# A length and no more, in text that `plain` has put in its standard form: "0.94", "24 mm", "1 1/8" or "1.9 broken".
_BARE_LENGTH = re.compile(
    rf"(\d{{0,2}}[.,]\d+|[1-9]\d?|(\d[- ])?\d+[/⁄](2|4|8|16|32|64)) ?({_UNIT})?[ ,(]*({BROKEN}\)?)?|{BROKEN}"
)


def moved_lengths(table: Table, layout: ReadingsLayout) -> Iterator[tuple[int, str]]:
    """Give the index of each row with an empty length and a bare one in the text beside it, and a message."""
    for coupon in filter(layout.has, COUPONS):
        lengths = table.columns[layout.index_of[coupon]]
        if "" not in lengths:
            continue
        for position in _text_columns_beside(layout, layout.index_of[coupon]):
            neighbours = table.columns[position]
            bare_lengths = set(filter(_is_bare_length, set(neighbours)))
            if not bare_lengths or _holds_numbers(layout, neighbours, bare_lengths):
                continue
            heading = quoted(table.header.headings[position] or f"column {position + 1}")
            for index, (length, neighbour) in enumerate(zip(lengths, neighbours, strict=True)):
                if not length and neighbour in bare_lengths:
                    cause = f"{coupon} is empty, and {heading} has {quoted(neighbour.strip())}."
                    yield index, f"{cause} Have the cells shifted sideways? If not, write - for the missing length."


def _text_columns_beside(layout: ReadingsLayout, position: int) -> Iterator[int]:
    """Give the nearest column on each side that is no coupon's, if it would take a length without complaint."""
    for side in (range(position + 1, len(layout.meanings)), range(position - 1, -1, -1)):
        nearest = next((other for other in side if layout.meanings[other] not in COUPONS), None)
        if nearest is not None:
            meaning = layout.meanings[nearest]
            if meaning is None or (meaning in TEXTS and meaning not in _NAME_COLUMNS):
                yield nearest


def _holds_numbers(layout: ReadingsLayout, column: list[str], bare_lengths: set[str]) -> bool:
    """Say whether most rows with both lengths have such a number in a column, as they do in one of temperatures."""
    al2024, al6061 = (layout.cells(coupon) or [] for coupon in COUPONS)
    in_whole_rows = [cell for cell, first, second in zip(column, al2024, al6061, strict=False) if first and second]
    return 2 * sum(cell in bare_lengths for cell in in_whole_rows) > len(in_whole_rows)


def _is_bare_length(cell: str) -> bool:
    return len(cell) <= _LONGEST_LENGTH and _BARE_LENGTH.fullmatch(cells.plain(cell)) is not None
