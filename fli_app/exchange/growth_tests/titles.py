"""What the lines above a test's header say of its counter and its lengths."""

import re
from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

from fli_app.common.errors import FliError
from fli_app.common.parsing import quoted
from fli_app.exchange.growth_tests.columns import (
    LENGTH_UNITS,
    GrowthColumnRole,
    has_other_origin,
    read_heading,
    standard_words_in,
)
from fli_app.exchange.growth_tests.layout import GrowthLayout
from fli_app.exchange.readings.columns import speaks_of_half_lengths
from fli_app.exchange.tables.limits import LONGEST_VALUE
from fli_app.exchange.tables.sheet import is_numeric
from fli_app.exchange.tables.table import Table
from fli_app.exchange.tables.unit_systems import system_of_units

_LONGEST_TITLE = 1000  # characters; any more are not read
# "Tip to tip", or the symbol 2a as in "Lengths are 2a". Not the "2a" of "S-2a", "2a/W", "2a0" or "2a = 10 mm".
_MENTION_OF_TIP_TO_TIP = re.compile(r"(?<![\w-])2a(?![\w/]|0| ?=)|(?i:tip.to.tip)")
_STARTS_AS_TIP_TO_TIP = re.compile(r"(?:[Cc]rack length,? |[Ll]ength,? )?2c(?![\w/])")  # the heading "2c (mm)"
# A title whose power of ten is a setting, and no scale: "da/dN limit 1e-7 mm/cycle" or "Stop at 1e6 cycles".
_SETTING = re.compile(r"/ ?cyc|per cyc|limit|stop|max|interval|every|run.?out|pre.?crack|final|target", re.IGNORECASE)
# "Counter shows half cycles", "N in reversals", "Half cycles are counted" or "2 counts per cycle".
_MENTION_OF_HALF_CYCLES = re.compile(
    r"\b(counts?|counters?|counting|counted|cycles|n|zähler|logged|recorded)\b(?:(?!\bnot?\b)[^\d,;.]){1,30}?"
    r"\b(half.?cycles?|segments|segs|reversals|halbzyklen)\b(?![\s:=]*\d)"
    r"|\b(half.?cycles?|segments|reversals) (are |were )?(count(ed|er|ing)|logged|recorded|shown)\b(?![\s:=]*\d)"
    r"|\b(2|two) counts (per|for each|to a|= 1|= one) cycle|\bcycle (=|is) (2|two) counts",
    re.IGNORECASE,
)
# The start of a statement about the readings: "All crack lengths", "Dimensions" or "a is".
_ABOUT_LENGTHS = re.compile(
    r"(?:^|[,;.:] )[#\s]*(?:all |the |alle )*(?:crack |half )*"
    r"(?:lengths?|sizes?|cracks?|dimensions?|measure(?:ments?|d)|units?|2?a|(?:riss)?längen?|maße|einheit(?:en)?)\b",
    re.IGNORECASE,
)
_WORDS_BEFORE_UNIT = {
    "are",
    "is",
    "given",
    "measured",
    "of",
    "length",
    "unit",
    "units",
    "sind",
    "kn",
    "n",
    "kip",
    "kips",
}
_WORDS_BEFORE_UNIT |= {"lbf", "lb", "mpa", "ksi", "psi"}  # "Units: kN, mm"
_HAS_VALUE = re.compile(r"\d(?!a\b)")  # "Length from the notch: 2 mm", but not "2a"


class TitleUnits(NamedTuple):
    """A title that gives the unit of the lengths, and those of the `LENGTH_UNITS` that it allows."""

    text: str
    units: list[str]


def length_units(table: Table) -> TitleUnits | None:
    """Find a title such as "Lengths in inches", "Units: kN, mm" or "English units"."""
    for line, rest in _statements_about_lengths(table):
        words = [word for word in standard_words_in(rest) if word not in _WORDS_BEFORE_UNIT]
        units = list(takewhile(LENGTH_UNITS.__contains__, words))
        is_mere_word = units == ["in"] and (len(words) > 1 or rest.startswith(" in "))  # "Measured in air"
        if units and not is_mere_word:
            return TitleUnits(line, units[-1:])
    system = system_of_units(_lines(table))
    if system is None:
        return None
    return TitleUnits(system.title, [unit for unit in LENGTH_UNITS if (unit != "in") == system.is_metric])


def require_usual_origin(table: Table, layout: GrowthLayout) -> None:
    """Refuse lengths that a heading or a title says are measured from the notch or from an edge."""
    texts = {
        heading: None for specimen in layout.specimens for column in specimen.lengths for heading in column.headings
    }
    texts |= {line: None for line, _rest in _statements_about_lengths(table)}
    for text in filter(has_other_origin, texts):
        raise FliError(
            f"{table.name} says {quoted(text)}, but a crack is measured from the load line of a C(T), or from the "
            "centre of an M(T). Add a column with that length."
        )


def _statements_about_lengths(table: Table) -> Iterator[tuple[str, str]]:
    """Give each title that is about all the lengths and has no value, with what follows its subject."""
    for line in _lines(table):
        for subject in _ABOUT_LENGTHS.finditer(line):
            rest = line[subject.end() :]
            if not _HAS_VALUE.search(rest.split(";")[0]):
                yield line, rest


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
    for title in _lines(table):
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


def _lines(table: Table) -> list[str]:
    """Return each row above the header as one text."""
    return [" ".join(filter(None, row.cells))[:_LONGEST_TITLE] for row in table.header.above]


def _titles(table: Table) -> list[str]:
    """Return the different cells above the header."""
    return list(dict.fromkeys(cell[:_LONGEST_TITLE] for row in table.header.above for cell in row.cells if cell))
