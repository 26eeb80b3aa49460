"""A page of text, tables and formulas that scrolls."""

from collections.abc import Iterable, Sequence
from html import escape

from PySide6.QtCore import QEvent, QUrl
from PySide6.QtGui import QTextDocument
from PySide6.QtWidgets import QTextBrowser

from fli_app.charts.action_looks import ACTION_LOOKS
from fli_app.common.blocks import Block, Cell, Formula, Heading, Paragraph, Table, Verdict
from fli_app.records.actions import ActionCode
from fli_app.ui.theme import action_icon, colours

_ICON_SIZE = 14
_LONGEST_UNBROKEN_FIGURE = 24  # characters of a right-aligned cell that stay on one line


class TextPage(QTextBrowser):
    """A read-only page of paragraphs, on which warnings stand out and notes are grey. `name` is for screen readers."""

    def __init__(self, name: str, margin: int = 5) -> None:
        super().__init__()
        self._blocks: list[Block] = []
        self.setAccessibleName(name)
        self.setTabChangesFocus(True)
        self.setMinimumHeight(40)
        self.document().setDefaultStyleSheet("p { margin: 3px 0 } h3 { margin: 14px 0 2px 0 }")
        self.document().setDocumentMargin(margin)

    def show_blocks(self, blocks: Iterable[Block]) -> None:
        """Show headings, paragraphs, verdicts, tables and formulas."""
        shown = list(blocks)
        self.setHtml("".join(_block_html(block, is_first=index == 0) for index, block in enumerate(shown)))
        self._blocks = shown
        for severity in {block.severity for block in shown if isinstance(block, Verdict)}:
            picture = action_icon(ActionCode(severity)).pixmap(2 * _ICON_SIZE)
            self.document().addResource(QTextDocument.ResourceType.ImageResource, QUrl(f"icon:{severity}"), picture)

    def setHtml(self, text: str) -> None:
        self._blocks = []
        super().setHtml(text)

    def changeEvent(self, event: QEvent) -> None:
        """Show the blocks again in the colours of a new theme."""
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and not self.document().isEmpty() and self._blocks:
            self.show_blocks(self._blocks)

    def show_lines(self, lines: Iterable[str] = (), warnings: Iterable[str] = (), notes: Iterable[str] = ()) -> None:
        """Show plain paragraphs, then warnings, then notes."""
        self.setHtml(_paragraphs_html(lines) + _warnings_html(warnings) + _notes_html(notes))

    def show_warnings_first(self, warnings: Sequence[str], lines: Iterable[str], notes: Iterable[str]) -> None:
        """Show warnings, then notes, then plain paragraphs.

        Several warnings are headed by their count, since the page may be too low to show them all.
        """
        count_html = ""
        if len(warnings) > 1:
            count_html = _paragraphs_html([f"{len(warnings)} warnings:"], colours().life_used)
        self.setHtml(count_html + _warnings_html(warnings) + _notes_html(notes) + _paragraphs_html(lines))


def _block_html(block: Block, *, is_first: bool) -> str:
    if isinstance(block, Heading):
        return f"<h4 style='margin: {0 if is_first else 10}px 0 2px 0'>{escape(block.text)}</h4>"
    if isinstance(block, Paragraph):
        return _paragraph_html(block)
    if isinstance(block, Verdict):
        colour = getattr(colours(), ACTION_LOOKS[ActionCode(block.severity)].colour)
        icon = f"<img src='icon:{block.severity}' width={_ICON_SIZE} height={_ICON_SIZE} align=middle>"
        return f"<p style='color: {colour}'>{icon} <b>{_cell_html(block.text)}</b></p>"
    if isinstance(block, Table):
        return _table_html(block)
    return f"<p style='margin: 4px 0 4px 16px; font-size: large'>{block.html()}</p>"


def _paragraph_html(paragraph: Paragraph) -> str:
    if paragraph.tone == "warning":
        return _warnings_html([paragraph.text])
    if paragraph.tone == "note":
        return _notes_html([paragraph.text])
    if paragraph.tone == "strong":
        return f"<p><b>{_cell_html(paragraph.text)}</b></p>"
    return _paragraphs_html([paragraph.text])


def _table_html(table: Table) -> str:
    rows = [_row_html(table, table.titles, "th")] if table.titles else []
    rows += [_row_html(table, row, "td") for row in table.rows]
    return f"<table style='border-collapse: collapse; margin: 2px 0 4px 0'>{''.join(rows)}</table>"


def _row_html(table: Table, cells: Sequence[Cell], tag: str) -> str:
    rule_colour = colours().muted if tag == "th" else colours().line
    pieces = []
    for column, cell in enumerate(cells):
        style = f"padding: 1px 6px; border-bottom: 1px solid {rule_colour}"
        is_right = column in table.right
        if is_right and tag == "td" and isinstance(cell, str) and len(cell) <= _LONGEST_UNBROKEN_FIGURE:
            style += "; white-space: nowrap"
        pieces.append(f"<{tag} align={'right' if is_right else 'left'} style='{style}'>{_cell_html(cell)}</{tag}>")
    return f"<tr>{''.join(pieces)}</tr>"


def _cell_html(cell: Cell) -> str:
    return cell.html() if isinstance(cell, Formula) else escape(cell).replace("\n", "<br>")


def _warnings_html(warnings: Iterable[str]) -> str:
    return _paragraphs_html((f"! {text}" for text in warnings), colours().life_used)


def _notes_html(notes: Iterable[str]) -> str:
    return _paragraphs_html(notes, colours().muted)


def _paragraphs_html(lines: Iterable[str], colour: str = "") -> str:
    opening_tag = f"<p style='color: {colour}'>" if colour else "<p>"
    return "".join(opening_tag + escape(line).replace("\n", "<br>") + "</p>" for line in lines)
