"""What the lines above a test's header say of its counter, its lengths, its loads and its specimen."""

import re
from typing import NamedTuple

from fli_app.common.errors import FliError
from fli_app.common.parsing import parse_number, quoted
from fli_app.exchange.growth_tests.columns import GrowthColumnRole, read_heading
from fli_app.exchange.growth_tests.layout import GrowthLayout
from fli_app.exchange.growth_tests.load_headings import LoadHeading, read_load_heading
from fli_app.exchange.readings.columns import speaks_of_half_lengths
from fli_app.exchange.tables.limits import LONGEST_VALUE
from fli_app.exchange.tables.sheet import is_numeric
from fli_app.exchange.tables.table import Table
from fli_app.exchange.units import Measure, split_heading

_LONGEST_TITLE = 1000  # characters; any more are not read
# "Tip to tip", or the symbol 2a as in "Lengths are 2a". Not the "2a" of "S-2a", "2a/W", "2a0" or "2a = 10 mm".
_MENTION_OF_TIP_TO_TIP = re.compile(r"(?<![\w-])2a(?![\w/]|0| ?=)|(?i:tip.to.tip)")
_STARTS_AS_TIP_TO_TIP = re.compile(r"(?:[Cc]rack length,? |[Ll]ength,? )?2c(?![\w/])")  # the heading "2c (mm)"
# A title whose power of ten is a setting, and no scale: "da/dN limit 1e-7 mm/cycle" or "Stop at 1e6 cycles".
_SETTING = re.compile(r"/ ?cyc|per cyc|limit|stop|max|interval|every|run.?out|pre.?crack|final|target", re.IGNORECASE)
# "Counts are half cycles", "N in reversals" or "Counter: segments".
_MENTION_OF_HALF_CYCLES = re.compile(
    r"\b(count|counts|counter|cycles|n)\b( are| is| in| as| counted| given|[:= ]){1,5}"
    r"(half.?cycles|segments|reversals)\b",
    re.IGNORECASE,
)
# A name with its value and perhaps a unit, which may be in cells of their own: "Width: 50 mm" or "R = 0.1".
_NAMED_VALUE = re.compile(
    r"(?P<name>[^\W\d][^\t=:;,]{0,60}?)(?: ?[=:]\t?|\t) ?(?P<value>[-−]?\d{1,9}(?:[.,]\d{1,9})?)"
    r"(?:[ \t]?(?P<unit>[^\s\d,;:./][^\s,;]{0,20}))?(?=$|[\s,;])"
)
_MAY_BE_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")  # "8,000"
_NAME_OF_SIZE = {  # "Specimen width (W)" or "B"
    "width": re.compile(r"W|(?i:(specimen )?width|breite),?( \(?W\)?)?"),
    "thickness": re.compile(r"B|(?i:(specimen )?thickness|dicke),?( \(?[Bt]\)?)?"),
}


class TitleValues(NamedTuple):
    """The loads and the sizes that a file's title block states, in inches, ksi and kips."""

    loads: list[tuple[LoadHeading, float]]
    sizes: dict[str, tuple[str, float]]  # the text and the value of the "width" and of the "thickness"


def title_values(table: Table) -> TitleValues:
    """Read such lines as "Maximum Force, 8, kN" and "W = 50 mm, R = 0.1"."""
    values = TitleValues([], {})
    for row in table.header.above:
        line = "\t".join(filter(None, row.cells))[:_LONGEST_TITLE]
        for found in _NAMED_VALUE.finditer(line):
            if _MAY_BE_THOUSANDS.fullmatch(found["value"]):
                continue
            name = found["name"].strip()
            value = parse_number(found["value"], name)
            text = " ".join(found[0].split())
            heading = f"{name} ({found['unit'].strip('()[]')})" if found["unit"] else name
            load = read_load_heading(heading)
            if load and load.gives_load:
                size = load.unit.size if load.unit else 1
                values.loads.append((load._replace(text=text), value * size))
            bare_name, unit = split_heading(heading)
            for size_name, pattern in _NAME_OF_SIZE.items():
                if unit and unit.measure is Measure.LENGTH and pattern.fullmatch(bare_name):
                    values.sizes[size_name] = (text, value * unit.size)
    return values


def require_no_readings_above_header(table: Table) -> None:
    """Refuse a table with more than one row like a reading above its header."""
    starts_with_number = is_numeric(table.columns[0][0])
    like_readings = []
    for row in table.header.above:
        is_setting = starts_with_number and row.cells[0][:1].isalpha()  # such as "Coefficients, 1.0, -4.6"
        if _is_like_a_reading(row.cells) and not is_setting:
            like_readings.append(row.number)
    if len(like_readings) > 1:
        raise FliError(
            f"Row {like_readings[0]} of {table.name} looks like a reading, but is above the header in row "
            f"{table.header.row}. Put all readings under one header, with a column for the specimen."
        )


def _is_like_a_reading(row: list[str]) -> bool:
    """Say whether a row has two numbers or more, and at most one other filled cell."""
    filled = [cell for cell in row if cell]
    numbers = [cell for cell in filled if is_numeric(cell)]
    return len(numbers) >= 2 and len(filled) - len(numbers) <= 1


def require_no_counter_in_titles(table: Table, *, has_scale: bool, counts_halves: bool) -> None:
    """Refuse a title such as "Cycles in thousands", unless the heading of the cycles says as much itself."""
    for title in _titles(table):
        heading = read_heading(title)
        is_about_cycles = heading.role is GrowthColumnRole.CYCLES or "cycle" in title.lower()
        if heading.scale > 1 and is_about_cycles and not has_scale and not _SETTING.search(title):
            raise FliError(
                f"{table.name} says {quoted(title)}. Write the cycles in full, or put the scale in their heading."
            )
        if _MENTION_OF_HALF_CYCLES.search(title) and not counts_halves:
            raise FliError(f"{table.name} says {quoted(title)}. Head that column “Half cycles”, or write whole cycles.")


def says_tip_to_tip(table: Table, layout: GrowthLayout) -> bool | None:
    """Say whether the headings and titles call the lengths tip to tip, or half lengths, or (with None) neither."""
    headings: set[str] = set()
    for specimen in layout.specimens:
        for column in specimen.lengths:
            headings.update(heading[:LONGEST_VALUE] for heading in column.headings)
    headings.discard("A")  # may be a specimen's letter

    statements = set()
    for heading in map(read_heading, headings):
        if heading.likely_role is GrowthColumnRole.LENGTH and heading.tip_to_tip is not None:
            statements.add(heading.tip_to_tip)
    if len(layout.specimens[0].lengths) == 1 and not layout.wide and any(map(_STARTS_AS_TIP_TO_TIP.match, headings)):
        statements.add(True)
    for text in (*headings, *_titles(table)):
        if speaks_of_half_lengths(text):
            statements.add(False)
        elif _MENTION_OF_TIP_TO_TIP.search(text):
            statements.add(True)
    if len(statements) > 1:
        raise FliError(f"{table.name} speaks both of half lengths and of lengths tip to tip. Give them all one way.")
    return statements.pop() if statements else None


def _titles(table: Table) -> list[str]:
    """Return the different cells above the header."""
    return list(dict.fromkeys(cell[:_LONGEST_TITLE] for row in table.header.above for cell in row.cells if cell))
