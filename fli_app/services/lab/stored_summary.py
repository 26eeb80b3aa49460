"""Keeps the evidence for a release as lines of text, and shows those lines as tables and formulas again.

A row of a table starts with a tab and has a tab between its cells. A formula is indented by two spaces. Any other line
is a paragraph, so a summary that has only sentences is shown as it is.
"""

from collections.abc import Iterable
from itertools import groupby

from fli_app.common.blocks import Block, Formula, Heading, Paragraph, Table
from fli_app.services.lab.formulas import typeset

CAUTION = "Caution: "  # starts each line of a release's summary that is a warning
_TAB = "\t"
_INDENT = "  "


def lines_of(blocks: Iterable[Block]) -> list[str]:
    """The lines to store. Each table must have titles, and must not follow straight after another table."""
    lines = []
    for block in blocks:
        if isinstance(block, Table):
            lines += ["".join(_TAB + _one_line(cell) for cell in row) for row in block.plain_rows()]
        elif isinstance(block, Formula):
            lines.append(_INDENT + block.plain())
        elif isinstance(block, Heading):
            lines.append(f"{_one_line(block.text)}:")
        else:
            lines.append(_one_line(block.text))
    return lines


def findings_in(lines: Iterable[str]) -> list[Block]:
    """The blocks of a stored summary, without its cautions."""
    blocks: list[Block] = []
    for is_table, group in groupby(lines, key=lambda line: line.startswith(_TAB)):
        if is_table:
            titles, *rows = (line.removeprefix(_TAB).split(_TAB) for line in group)
            blocks.append(Table(titles, rows))
        else:
            blocks += [_block_of(line) for line in group if not line.startswith(CAUTION)]
    return blocks


def cautions_in(lines: Iterable[str]) -> list[str]:
    return [line.removeprefix(CAUTION) for line in lines if line.startswith(CAUTION)]


def _block_of(line: str) -> Block:
    if line.startswith(_INDENT):
        return typeset(line.strip())
    if line.endswith(":"):
        return Paragraph(line.removesuffix(":"), "strong")
    return Paragraph(line)


def _one_line(text: str) -> str:
    return " ".join(text.split())
