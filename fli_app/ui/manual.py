"""The manual, in a window of its own."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QSize, Qt, QUrl
from PySide6.QtGui import QKeySequence, QShortcut, QTextCursor
from PySide6.QtWidgets import QDialog, QHBoxLayout, QTextBrowser, QVBoxLayout

from fli_app.reports.manual_page import lay_out, write_manual_page
from fli_app.services import manual
from fli_app.ui.theme import colours
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.fields import SearchField
from fli_app.ui.widgets.file_dialogs import ask_to_save
from fli_app.ui.widgets.table import TableColumn, TableView
from fli_app.ui.widgets.text import Label

_USUAL_SIZE = QSize(1080, 700)
_LIST_WIDTH = 220
_MARGIN = 14


class ManualWindow(QDialog):
    """It has no parent, so that an open form does not block it."""

    def __init__(self) -> None:
        super().__init__(None, Qt.WindowType.Window)
        self.setWindowTitle("FLI manual")
        room = self.screen().availableGeometry()
        self.resize(_USUAL_SIZE.boundedTo(room.size() * 0.85))
        self.move(room.x() + (room.width() - self.width()) // 2, room.y() + (room.height() - self.height()) // 4)
        self.name = ""
        self._trail: list[tuple[str, int]] = []  # the pages before this one, and how far each was scrolled
        self.search, self.pages = SearchField("words"), TableView("Pages", "No page has these words.", identity=str)
        self.pages.horizontalHeader().hide()
        self.pages.setAlternatingRowColors(False)
        self.text = QTextBrowser(openLinks=False)
        self.text.setAccessibleName("Page")
        self.text.document().setDocumentMargin(_MARGIN)
        self.back, self.save = button("&Back", self._go_back), button("&Save as PDF…", self._save)
        self.said = Label(muted=True, elide=True)
        left, right, top = QVBoxLayout(), QVBoxLayout(), QHBoxLayout()
        for widget in (self.search, self.pages):
            widget.setFixedWidth(_LIST_WIDTH)
            left.addWidget(widget)
        for each, share in ((self.back, 0), (self.said, 1), (self.save, 0)):
            top.addWidget(each, share)
        right.addLayout(top)
        right.addWidget(self.text)
        layout = QHBoxLayout(self)
        layout.addLayout(left)
        layout.addLayout(right, 1)

        self.search.textChanged.connect(self._list_pages)
        self.search.returnPressed.connect(self._find_next)
        self.pages.selected.connect(self._choose)
        self.text.anchorClicked.connect(self._follow)
        QShortcut(QKeySequence("Ctrl+F"), self, self.search.setFocus)
        self._list_pages()

    def open_page(self, name: str) -> None:
        self.show()
        self._go(name)
        self.raise_()
        self.activateWindow()
        self.text.setFocus()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.name:
            self._show(self.name, self.text.verticalScrollBar().value())
        super().changeEvent(event)

    def _go(self, name: str) -> None:
        if self.name:
            self._trail.append((self.name, self.text.verticalScrollBar().value()))
        self._show(name)

    def _go_back(self) -> None:
        self._show(*self._trail.pop())

    def _show(self, name: str, scrolled: int = 0) -> None:
        self.name = name
        lay_out(self.text.document(), name, colours(), self.text.width() - 2 * _MARGIN - 24, self.devicePixelRatioF())
        self.text.moveCursor(QTextCursor.MoveOperation.Start)
        self.text.document().size()  # lays out all of it, which gives the scroll bar its range
        self.text.verticalScrollBar().setValue(scrolled)
        self.pages.select(name)
        self.back.setEnabled(bool(self._trail))
        self.said.clear()

    def _follow(self, link: QUrl) -> None:
        self._go(link.path() or self.name)
        self.text.scrollToAnchor(link.fragment())

    def _choose(self) -> None:
        if (name := self.pages.current()) and name != self.name:
            self._go(name)
            self.text.find(self.search.text())

    def _list_pages(self) -> None:
        self.pages.fill(
            [TableColumn("Page", lambda name: manual.page(name).title)], manual.pages_with(self.search.text())
        )
        self.pages.select(self.name)

    def _find_next(self) -> None:
        """On this page, and then on the next one that has the words."""
        if (names := self.pages.rows) and self.search.text() and not self.text.find(self.search.text()):
            self._go(names[(names.index(self.name) + 1) % len(names) if self.name in names else 0])
            self.text.find(self.search.text())

    def _save(self) -> None:
        ask_to_save(
            self, "Save the page", manual.page(self.name).title, {".pdf": "PDF"}, partial(self._write, self.name)
        )

    def _write(self, name: str, path: Path) -> None:
        write_manual_page(name, path)
        self.said.setText(f"Saved as {path}.")
