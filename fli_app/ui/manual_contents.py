"""The list of the manual's pages, under the headings of its contents page."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from fli_app.services import manual

_PAGE_NAME_ROLE = Qt.ItemDataRole.UserRole
_INDENT = 12  # pixels


class ContentsTree(QTreeWidget):
    """Lists pages of the manual by their titles. The other methods name a page by its file name."""

    page_chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Pages of the manual")
        self.setHeaderHidden(True)
        self.setIndentation(_INDENT)
        self._items: dict[str, QTreeWidgetItem] = {}
        self.currentItemChanged.connect(self._announce_choice)

    @property
    def names(self) -> list[str]:
        """The listed pages, from the top down."""
        return list(self._items)

    def current(self) -> str | None:
        """Give the chosen page, or None if no page is chosen."""
        item = self.currentItem()
        if item is None:
            return None
        name: str | None = item.data(0, _PAGE_NAME_ROLE)
        return name

    def list_pages(self, names: list[str]) -> None:
        """List only these pages. A section that has none of them is left out."""
        self._items.clear()
        self.clear()
        if manual.CONTENTS in names:
            self._add_page(manual.CONTENTS, self.invisibleRootItem())
        for section in manual.sections():
            listed_names = [name for name in section.page_names if name in names]
            if not listed_names:
                continue
            heading = self._add_heading(section.title)
            for name in listed_names:
                self._add_page(name, heading)
        self.expandAll()

    def select(self, name: str) -> None:
        """Mark this page as the chosen one. If it is not listed, no page is marked."""
        if name in self._items:
            self.setCurrentItem(self._items[name])
        else:
            self.selectionModel().clear()

    def _add_heading(self, title: str) -> QTreeWidgetItem:
        heading = QTreeWidgetItem(self, [title])
        heading.setFlags(Qt.ItemFlag.ItemIsEnabled)
        font = self.font()
        font.setBold(True)
        heading.setFont(0, font)
        return heading

    def _add_page(self, name: str, parent: QTreeWidgetItem) -> None:
        item = QTreeWidgetItem(parent, [manual.page(name).title])
        item.setData(0, _PAGE_NAME_ROLE, name)
        self._items[name] = item

    def _announce_choice(self) -> None:
        name = self.current()
        if name:
            self.page_chosen.emit(name)
