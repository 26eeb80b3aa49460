"""What a test's file says of its set-up outside its columns: in a title block, or in a remark among or under its rows.

Each statement is handled as a line of text, with a tab between its cells.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import takewhile
from typing import NamedTuple

from fli_app.common.parsing import parse_number
from fli_app.common.text import name_key
from fli_app.exchange.growth_tests.columns import LENGTH_UNITS
from fli_app.exchange.growth_tests.load_headings import CyclePart, LoadHeading, read_load_heading
from fli_app.exchange.tables.sheet import is_numeric
from fli_app.exchange.tables.table import Table
from fli_app.exchange.units import Measure, split_heading, unit_named
from fli_app.records.lab import LabTestKind

_LONGEST_LINE = 1000  # characters; any more are not read
_MOST_COLUMNS_IN_BLOCK = 60  # of a title block that runs across the page; any more are not read
_MOST_REMARKS = 200  # that are looked at
# A number and perhaps its unit: "50 mm".
_VALUE = r"(?P<value>[-−]?\d{1,9}(?:[.,]\d{1,9})?)(?:[ \t]?(?P<unit>[^\s\d,;:./][^\s,;]{0,20}))?(?=$|[\s,;]|\.(?!\d))"
# A name with its value and perhaps a unit, which may be in cells of their own: "Width: 50 mm" or "R = 0.1".
_NAMED_VALUE = re.compile(rf"(?P<name>[^\W\d][^\t=:;,]{{0,60}}?)(?: ?[=:]\t?|\t) ?{_VALUE}")
# The words of a change, which stand for "=": "Load raised from 8 kN to 10 kN" or "Pmax now 10 kN".
_CHANGE = re.compile(
    r" (?:(?:was|is) )?"
    r"(?:(?:raised|increased|lowered|reduced|decreased|dropped|changed|set|shed|stepped|up|down) ){0,2}"
    r"(?:from [\d.,]{1,12} ?\w{0,4} )?(?:to|now|auf|->|→) (?=[-−]?\d)",
    re.IGNORECASE,
)
_WORDS_BEFORE_NAME = re.compile(r"^((new|note|then|now|the|changed|raised|increased|reduced|lowered) )+", re.I)
_NAME_THEN_NUMBER = re.compile(r"(?<=[^\W\d]) (?=\d[\d.,]{0,12} ?(?:kN|N|kips?|lbf|MPa|ksi)\b)")  # in "Pmax 10 kN"
_MAY_BE_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")  # "8,000"
_STARTS_WITH_NUMBER = re.compile(r"[-−]?\d")  # "50" or "50 mm"
_NAME_OF_SIZE = {  # "Specimen width (W)", "B" or "Net thickness Bn"
    "width": re.compile(r"W|(?i:(specimen )?width|breite),?( \(?W\)?)?"),
    "thickness": re.compile(r"B|(?i:(specimen |gross )?thickness|dicke),?( \(?[Bt]\)?)?"),
    "net thickness": re.compile(
        r"B[_ ]?(n|N|net)|(?i:(specimen )?net (section |specimen )?thickness|nettodicke"
        r"|thickness (at|between) (the )?(side.?)?grooves?),?( \(?B_?[nN]\)?)?"
    ),
}
_NAMES_OF_TYPE = {  # None stands for the types that FLI fits no law to
    LabTestKind.COMPACT: (r"(?<!disk.shaped )compact.(tension|specimen)|kompakt(zug)?probe", "C", "CTS?"),
    LabTestKind.CENTRE_CRACK: (r"middle.(crack(ed)?.)?tension|cent(re|er).crack(ed)?|mittenriss", "M|CC", "MT|CC[TP]"),
    None: (r"single.edge|(three|four|3|4).point.bend|disk.shaped", "SEN?|ESE|DC|DEN?", "SEN?[BT]|ESET|DCT|DENT"),
}
# "compact tension", "C(T)", "Type: CT" or "CT specimen". A bare "CT" or "CT-1" may be only the specimen's name.
_MENTION_OF_TYPE = {
    kind: re.compile(
        rf"(?i:{words})|\b(?:{standard}) ?\([TB]\)|(?i:type?|geometry|geometrie|configuration)[\s:=]+(?:{short})\b"
        rf"|\b(?:{short})[ -](?i:specimen|probe)"
    )
    for kind, (words, standard, short) in _NAMES_OF_TYPE.items()
}


class Statement(NamedTuple):
    """A line about the set-up."""

    line: str
    row_number: int | None = None  # of a remark; a title has none
    specimen: str | None = None  # the `name_key` of the one specimen that it is about


class StatedSize(NamedTuple):
    """A size that a file states: the "width", the "thickness" or the "net thickness"."""

    name: str
    text: str
    inches: tuple[float, ...]  # what it may be: several values, where it has no unit


def title_statements(table: Table, specimens: Iterable[str]) -> list[Statement]:
    """List the lines above the header. A block that has its names above its values gives a line for each value."""
    rows = [row.cells for row in table.header.above]
    statements = [Statement(_line_of(cells)) for cells in rows]
    specimen_keys = {name_key(name) for name in specimens if name}
    for index, cells in enumerate(rows):
        if _is_row_of_names(cells):
            statements += _block_statements(cells[:_MOST_COLUMNS_IN_BLOCK], rows[index + 1 :], specimen_keys)
    return statements


def _is_row_of_names(cells: list[str]) -> bool:
    return sum(map(bool, cells)) > 1 and not _has_values(cells) and not _is_row_of_units(cells)


def _has_values(cells: list[str]) -> bool:
    return any(map(_STARTS_WITH_NUMBER.match, cells))


def _is_row_of_units(cells: list[str]) -> bool:
    texts = [cell.strip("()[]-–") for cell in cells[:_MOST_COLUMNS_IN_BLOCK]]
    return any(texts) and all(unit_named(text) for text in texts if text)


def _block_statements(names: list[str], rows_below: list[list[str]], specimen_keys: set[str]) -> Iterator[Statement]:
    """Pair a row of names, and any row of units under it, with each row of values that follows."""
    if rows_below and _is_row_of_units(rows_below[0]):
        units = [cell.strip("()[]-–") for cell in rows_below[0]] + [""] * len(names)
        names = [f"{name} ({unit})" if unit else name for name, unit in zip(names, units, strict=False)]
        rows_below = rows_below[1:]
    for cells in takewhile(_has_values, rows_below):
        first_key = name_key(cells[0])
        specimen = first_key if first_key in specimen_keys else None
        if specimen is None and cells[0] and not _is_value_under(names[0], cells[0]):
            return  # a list of names and values, one pair to a row
        for name, cell in zip(names, cells, strict=False):
            if name and cell:
                yield Statement(f"{name} = {cell}"[:_LONGEST_LINE], specimen=specimen)


def _is_value_under(name: str, cell: str) -> bool:
    """Say whether a row's first cell can be a value, and is not itself the name of a load or a size."""
    is_a_name = read_load_heading(cell) or _size_named(split_heading(cell)[0])
    return bool(name) and not is_a_name


def remarks(table: Table, rows_of_readings: set[int]) -> list[Statement]:
    """List the rows under the header that have words and are no readings."""
    statements: list[Statement] = []
    for index, row_number in enumerate(table.row_numbers):
        if row_number in rows_of_readings:
            continue
        cells = table.row(index)
        if not any(map(is_numeric, cells[:1])) and sum(map(is_numeric, cells)) <= 1:
            statements.append(Statement(_line_of(cells), row_number))
        if len(statements) == _MOST_REMARKS:
            break
    return statements


def _line_of(cells: list[str]) -> str:
    return "\t".join(filter(None, cells))[:_LONGEST_LINE]


def loads_in(line: str, *, may_be_change: bool = False) -> Iterator[tuple[LoadHeading, float]]:
    """Read such lines as "Maximum Force, 8, kN" and "R = 0.1", in ksi and kips where they have a unit.

    A line that `may_be_change` may be a sentence too, such as "Load raised to 10 kN".
    """
    as_values = _NAME_THEN_NUMBER.sub(" = ", _CHANGE.sub(" = ", line)) if may_be_change else line
    for heading, text, value in _named_values(as_values):
        load = read_load_heading(_WORDS_BEFORE_NAME.sub("", heading))
        if load is None or load.is_doubtful or load.measure is Measure.INTENSITY:
            continue
        if load.part is not CyclePart.UNSAID or (may_be_change and load.unit):
            size = load.unit.size if load.unit else 1
            yield load._replace(text=text if as_values == line else " ".join(line.split())), value * size


def sizes_in(line: str) -> Iterator[StatedSize]:
    """Read such lines as "W = 50 mm, B = 12.5 mm"."""
    for heading, text, value in _named_values(line):
        bare_name, unit = split_heading(heading)
        name = _size_named(bare_name)
        if name and unit is None:
            yield StatedSize(name, text, tuple(value / per_inch for per_inch in LENGTH_UNITS.values()))
        elif name and unit and unit.measure is Measure.LENGTH:
            yield StatedSize(name, text, (value * unit.size,))


def _size_named(text: str) -> str | None:
    return next((name for name, pattern in _NAME_OF_SIZE.items() if pattern.fullmatch(text)), None)


def _named_values(line: str) -> Iterator[tuple[str, str, float]]:
    """Give each value in a line: its name and unit as a heading, its whole text, and its number."""
    for found in _NAMED_VALUE.finditer(line):
        if not _MAY_BE_THOUSANDS.fullmatch(found["value"]):
            name = found["name"].strip()
            unit = (found["unit"] or "").strip("()[].")
            text = " ".join(found[0].split())
            value = parse_number(found["value"], name)
            load = read_load_heading(name)
            if unit == "%" and load and load.part is CyclePart.RATIO:
                yield name, text, value / 100
            else:
                yield f"{name} ({unit})" if unit else name, text, value


def specimen_types(statements: Iterable[Statement]) -> dict[LabTestKind | None, str]:
    """Find the types of specimen that are named, each with its line. None stands for any other than M(T) and C(T)."""
    return {
        kind: " ".join(statement.line.split())
        for statement in statements
        for kind, mention in _MENTION_OF_TYPE.items()
        if mention.search(statement.line)
    }
