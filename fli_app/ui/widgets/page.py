"""Paragraphs of plain text that scroll."""

from collections.abc import Iterable, Sequence
from html import escape

from PySide6.QtWidgets import QTextBrowser

from fli_app.ui.theme import colours


class TextPage(QTextBrowser):
    def __init__(self, name: str, margin: int = 5) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setTabChangesFocus(True)
        self.setMinimumHeight(40)
        self.document().setDefaultStyleSheet("p { margin: 3px 0 } h3 { margin: 14px 0 2px 0 }")
        self.document().setDocumentMargin(margin)

    def show_sections(self, sections: Iterable[tuple[str, Iterable[str]]]) -> None:
        self.setHtml("".join(f"<h3>{escape(title)}</h3>" + _paragraphs(lines) for title, lines in sections))

    def show_lines(self, lines: Iterable[str] = (), warnings: Iterable[str] = (), notes: Iterable[str] = ()) -> None:
        self.setHtml(_paragraphs(lines) + _marked(warnings) + _paragraphs(notes, colours().muted))

    def show_warnings_first(self, warnings: Sequence[str], lines: Iterable[str], notes: Iterable[str]) -> None:
        """Several are counted, since the page may be too low to show them all."""
        count = _paragraphs([f"{len(warnings)} warnings:"] * (len(warnings) > 1), colours().life_used)
        self.setHtml(count + _marked(warnings) + _paragraphs(notes, colours().muted) + _paragraphs(lines))


def _marked(warnings: Iterable[str]) -> str:
    return _paragraphs((f"! {text}" for text in warnings), colours().life_used)


def _paragraphs(lines: Iterable[str], colour: str = "") -> str:
    start = f"<p style='color: {colour}'>" if colour else "<p>"
    return "".join(f"{start}{escape(line).replace(chr(10), '<br>')}</p>" for line in lines)
