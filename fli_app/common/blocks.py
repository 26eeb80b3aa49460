"""The parts of a page of results: headings, paragraphs, verdicts, tables and formulas.

A service lists them once. The window (`TextPage.show_blocks`), a PDF (`reports.blocks.add_blocks`) and the command line
(`plain_lines`) each show that list in their own way. Every text is plain text, and is never read as markup.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from html import escape
from itertools import groupby
from typing import Literal, NamedTuple


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    """Running text. A note is grey, and a warning is marked and coloured."""

    text: str
    tone: Literal["plain", "strong", "note", "warning"] = "plain"


@dataclass(frozen=True)
class Verdict:
    """An outcome in words, with the colour and shape of an action. `severity` is an `ActionCode`."""

    text: str
    severity: str


class Span(NamedTuple):
    """A stretch of a formula that is set in one way."""

    text: str
    italic: bool = False
    position: Literal["base", "sub", "sup"] = "base"


def symbol(text: str) -> Span:
    """A quantity's symbol, which is set in italics."""
    return Span(text, italic=True)


def sub(text: str, *, italic: bool = False) -> Span:
    return Span(text, italic, "sub")


def sup(text: str, *, italic: bool = False) -> Span:
    return Span(text, italic, "sup")


@dataclass(frozen=True)
class Formula:
    """A formula, which stands on a line of its own or in a cell of a table.

    `Formula.of(symbol("C"), " Δ", symbol("K"), sup("n", italic=True))` has the plain text "C ΔK^n".
    """

    spans: tuple[Span, ...]

    @classmethod
    def of(cls, *parts: "str | Span | Formula") -> "Formula":
        """Join upright text, spans and other formulas."""
        spans: list[Span] = []
        for part in parts:
            if isinstance(part, Formula):
                spans += part.spans
            elif isinstance(part, Span):
                spans.append(part)
            else:
                spans.append(Span(part))
        return cls(tuple(spans))

    def html(self) -> str:
        pieces = []
        for span in self.spans:
            piece = escape(span.text)
            if span.italic:
                piece = f"<i>{piece}</i>"
            if span.position != "base":
                piece = f"<{span.position}>{piece}</{span.position}>"
            pieces.append(piece)
        return "".join(pieces)

    def plain(self) -> str:
        """The formula with _ before a subscript and ^ before a superscript: "K_max^(1/n)"."""
        pieces = []
        for position, spans in groupby(self.spans, key=lambda span: span.position):
            text = "".join(span.text for span in spans)
            if position != "base":
                is_one_term = text.lstrip("-−").replace(".", "").isalnum()
                mark = "_" if position == "sub" else "^"
                text = mark + (text if is_one_term else f"({text})")
            pieces.append(text)
        return "".join(pieces)


Cell = str | Formula


@dataclass(frozen=True)
class Table:
    """Rows of figures. Without `titles` it has no header. `right` has the indices of the right-aligned columns."""

    titles: Sequence[Cell]
    rows: Sequence[Sequence[Cell]]
    right: Collection[int] = ()

    def plain_rows(self) -> list[list[str]]:
        """The header, if there is one, and then the rows, as plain text."""
        rows = [self.titles, *self.rows] if self.titles else self.rows
        return [[plain_text(cell) for cell in row] for row in rows]


Block = Heading | Paragraph | Verdict | Table | Formula


def plain_text(cell: Cell) -> str:
    return cell.plain() if isinstance(cell, Formula) else cell


def plain_lines(blocks: Iterable[Block]) -> list[str]:
    """The blocks as lines for a terminal. A table's columns are padded with spaces."""
    lines: list[str] = []
    for block in blocks:
        if isinstance(block, Table):
            lines += _table_lines(block)
        elif isinstance(block, Formula):
            lines.append(f"  {block.plain()}")
        elif isinstance(block, Heading) and lines:
            lines += ["", block.text]
        elif isinstance(block, Paragraph) and block.tone == "warning":
            lines.append(f"! {block.text}")
        else:
            lines.append(block.text)
    return lines


def _table_lines(table: Table) -> list[str]:
    rows = table.plain_rows()
    widths: dict[int, int] = {}
    for row in rows:
        for column, text in enumerate(row):
            widths[column] = max(widths.get(column, 0), len(text))
    lines = []
    for row in rows:
        cells = [
            text.rjust(widths[column]) if column in table.right else text.ljust(widths[column])
            for column, text in enumerate(row)
        ]
        lines.append(("  " + "  ".join(cells)).rstrip())
    return lines
