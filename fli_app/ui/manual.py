"""The manual, in a window of its own."""

from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QEvent, QSize, Qt, QUrl
from PySide6.QtGui import QKeySequence, QShortcut, QTextCursor
from PySide6.QtWidgets import QDialog, QHBoxLayout, QTextBrowser, QVBoxLayout

from fli_app.reports.manual_page import lay_out_page, write_manual_page
from fli_app.services import manual
from fli_app.ui.manual_contents import ContentsTree
from fli_app.ui.theme import colours
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.fields import SearchField
from fli_app.ui.widgets.file_dialogs import ask_to_save
from fli_app.ui.widgets.text import Label

_USUAL_SIZE = QSize(1080, 700)
_LARGEST_SHARE_OF_SCREEN = 0.85
_LIST_WIDTH_IN_LETTERS = 40
_MARGIN = 14
_SCROLL_BAR_ROOM = 24


class _Visit(NamedTuple):
    """A page that Back can return to."""

    name: str
    scroll_position: int


class ManualWindow(QDialog):
    """Shows one page of the manual beside a searchable list of the pages.

    It has no parent, so that an open form does not block it.
    """

    def __init__(self) -> None:
        super().__init__(None, Qt.WindowType.Window)
        self.setWindowTitle("FLI manual")
        self._place_on_screen()
        self.name = ""  # of the file of the page on show
        self._history: list[_Visit] = []
        self.search = SearchField(by="words")
        self.pages = ContentsTree()
        self.nothing_found = Label("No page has these words.", wrap=True)
        self.text = QTextBrowser(openLinks=False)
        self.text.setAccessibleName("Page")
        self.text.document().setDocumentMargin(_MARGIN)
        self.back = button("&Back", self._go_back)
        self.save = button("&Save as PDF…", self._ask_to_save)
        self._status = Label(muted=True, elide=True)
        self._lay_out()

        self.search.textChanged.connect(self._list_pages)
        self.search.returnPressed.connect(self._find_next)
        self.pages.page_chosen.connect(self._go_to_chosen_page)
        self.text.anchorClicked.connect(self._follow_link)
        QShortcut(QKeySequence("Ctrl+F"), self, self.search.setFocus)
        self._list_pages()

    def open_page(self, name: str) -> None:
        """Bring the window to the front, showing the page with this file name."""
        self.show()
        self._go_to(name)
        self.raise_()
        self.activateWindow()
        self.text.setFocus()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.name:
            self._show_page(self.name, self.text.verticalScrollBar().value())
        super().changeEvent(event)

    def _place_on_screen(self) -> None:
        screen = self.screen().availableGeometry()
        self.resize(_USUAL_SIZE.boundedTo(screen.size() * _LARGEST_SHARE_OF_SCREEN))
        left = screen.x() + (screen.width() - self.width()) // 2
        top = screen.y() + (screen.height() - self.height()) // 4
        self.move(left, top)

    def _lay_out(self) -> None:
        left = QVBoxLayout()
        list_width = _LIST_WIDTH_IN_LETTERS * self.fontMetrics().horizontalAdvance("x")
        for widget in (self.search, self.nothing_found, self.pages):
            widget.setFixedWidth(list_width)
            left.addWidget(widget)
        toolbar = QHBoxLayout()
        toolbar.addWidget(self.back)
        toolbar.addWidget(self._status, stretch=1)
        toolbar.addWidget(self.save)
        right = QVBoxLayout()
        right.addLayout(toolbar)
        right.addWidget(self.text)
        layout = QHBoxLayout(self)
        layout.addLayout(left)
        layout.addLayout(right, stretch=1)

    def _go_to(self, name: str) -> None:
        if self.name:
            self._history.append(_Visit(self.name, self.text.verticalScrollBar().value()))
        self._show_page(name)

    def _go_back(self) -> None:
        visit = self._history.pop()
        self._show_page(visit.name, visit.scroll_position)

    def _show_page(self, name: str, scroll_position: int = 0) -> None:
        self.name = name
        lay_out_page(
            self.text.document(),
            name,
            colours(),
            width=self.text.width() - 2 * _MARGIN - _SCROLL_BAR_ROOM,
            dots_per_pixel=self.devicePixelRatioF(),
        )
        self.text.moveCursor(QTextCursor.MoveOperation.Start)
        self.text.document().size()  # lays out all of it, which gives the scroll bar its range
        self.text.verticalScrollBar().setValue(scroll_position)
        self.pages.select(name)
        self.back.setEnabled(bool(self._history))
        self._status.clear()

    def _follow_link(self, link: QUrl) -> None:
        self._go_to(link.fileName() or self.name)
        self.text.scrollToAnchor(link.fragment())

    def _go_to_chosen_page(self, name: str) -> None:
        if name != self.name:
            self._go_to(name)
            self.text.find(self.search.text())

    def _list_pages(self) -> None:
        names = manual.pages_with(self.search.text())
        self.nothing_found.setVisible(not names)
        self.pages.list_pages(names)
        self.pages.select(self.name)

    def _find_next(self) -> None:
        """Select the next match on this page or, when there is none, the first on the next page that has the words."""
        names = self.pages.names
        words = self.search.text()
        if not names or not words:
            return
        if self.text.find(words):
            return
        next_index = (names.index(self.name) + 1) % len(names) if self.name in names else 0
        self._go_to(names[next_index])
        self.text.find(words)

    def _ask_to_save(self) -> None:
        ask_to_save(
            self,
            "Save the page",
            name=manual.page(self.name).title,
            kinds={".pdf": "PDF"},
            chosen=partial(self._write_pdf, self.name),
        )

    def _write_pdf(self, name: str, path: Path) -> None:
        write_manual_page(name, path)
        self._status.setText(f"Saved as {path}.")
