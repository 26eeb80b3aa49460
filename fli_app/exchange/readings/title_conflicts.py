"""Warning where a title says something else than the columns below it, which are what counts."""

import re
from collections.abc import Iterator, Sequence
from operator import attrgetter

from fli_app.common.errors import FliWarning
from fli_app.common.parsing import quoted
from fli_app.exchange.readings.columns import COUPONS, UNIT_WORDS
from fli_app.exchange.readings.layout import ReadingsLayout
from fli_app.exchange.readings.rows import ReadingsRow
from fli_app.exchange.readings.sheet_names import may_be_a_name, may_be_the_same
from fli_app.exchange.readings.titles import name_in_titles
from fli_app.exchange.tables.cells import plain
from fli_app.exchange.tables.limits import LONGEST_VALUE
from fli_app.exchange.tables.table import Table

# These patterns apply to text that `plain` has put in lower case.
# In "all lengths in mm" or "units: inches".
_ABOUT_LENGTHS = re.compile(
    r"\b(lengths?|dimensions?|dims|measure\w*|units?|readings?|values|cracks?|all|maße|cotes)\b"
)
# A unit that follows no number and is no part of "dd/mm/yy": "mm", "inches", or the last word of "lengths (in)".
_LENGTH_UNIT = re.compile(
    r"(?<![\w/.:-])(?<!\d )(mm|cm|mils|thou|millimet(?:er|re)s?|inch(?:es)?|in(?=[.)\]]*$))(?![\w/:-]|\.\w)"
)


def title_conflict_warnings(table: Table, layout: ReadingsLayout, rows: Sequence[ReadingsRow]) -> Iterator[FliWarning]:
    """Warn of a title with another unit than the lengths were read in, or with a bridge that none of the rows has."""
    read_units = {layout.units[coupon] for coupon in COUPONS if coupon in layout.units}
    for number, cells in table.header.above:
        title = " ".join(filter(None, cells))
        units = _units_of_lengths_in(title)
        if units and read_units and not units & read_units:
            message = f"Row {number} says {quoted(title)}, but the lengths were read as ({min(read_units)})."
            yield FliWarning("title_conflict", f"{message} Check their unit.")

    name = name_in_titles(table) if layout.has_names and rows else ""
    if may_be_a_name(name) and not any(may_be_the_same(name, other) for other in set(map(attrgetter("name"), rows))):
        message = f"The title says {quoted(name)}, but the rows were taken for {quoted(rows[0].name)}, as they say."
        yield FliWarning("title_conflict", f"{message} Check which bridge they are of.")


def _units_of_lengths_in(title: str) -> set[str]:
    text = plain(title[:LONGEST_VALUE])
    if not _ABOUT_LENGTHS.search(text):
        return set()
    return {UNIT_WORDS[word] for word in _LENGTH_UNIT.findall(text)}
