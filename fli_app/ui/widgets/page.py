"""Paragraphs of plain text that scroll."""

from collections.abc import Iterable, Sequence
from html import escape

from PySide6.QtWidgets import QTextBrowser

from fli_app.ui.theme import colours


class TextPage(QTextBrowser):
    """A read-only page of paragraphs, on which warnings stand out and notes are grey. `name` is for screen readers."""

    def __init__(self, name: str, margin: int = 5) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setTabChangesFocus(True)
        self.setMinimumHeight(40)
        self.document().setDefaultStyleSheet("p { margin: 3px 0 } h3 { margin: 14px 0 2px 0 }")
        self.document().setDocumentMargin(margin)

    def show_sections(self, sections: Iterable[tuple[str, Iterable[str]]]) -> None:
        """Show sections that are each a heading and its paragraphs."""
        self.setHtml("".join(f"<h3>{escape(title)}</h3>" + _paragraphs_html(lines) for title, lines in sections))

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


def _warnings_html(warnings: Iterable[str]) -> str:
    return _paragraphs_html((f"! {text}" for text in warnings), colours().life_used)


def _notes_html(notes: Iterable[str]) -> str:
    return _paragraphs_html(notes, colours().muted)


def _paragraphs_html(lines: Iterable[str], colour: str = "") -> str:
    opening_tag = f"<p style='color: {colour}'>" if colour else "<p>"
    return "".join(opening_tag + escape(line).replace("\n", "<br>") + "</p>" for line in lines)
