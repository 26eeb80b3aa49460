"""The dialog that lists the coupon lots, and the bridges of the chosen one."""

from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialogButtonBox, QVBoxLayout, QWidget

from fli_app.common.progress import Progress
from fli_app.common.text import natural_key
from fli_app.services.fleet import lots
from fli_app.services.fleet.fittings import Fitting
from fli_app.services.fleet.lots import LotIndex, Recall
from fli_app.ui.files.saving import save_file
from fli_app.ui.job import JobDialog
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.fields import SearchField
from fli_app.ui.widgets.form import Form
from fli_app.ui.widgets.table import TableColumn, TableView
from fli_app.ui.widgets.text import Label

_NO_LOTS = "No lots are recorded yet. Enter the lot when you install coupons."
_NO_MATCH = "No lot or serial number matches."
_WIDEST_COLUMN = 170  # pixels


def open_lots_form(state: SharedState, parent: QWidget, show_bridge: Callable[[str], None]) -> None:
    """Read the lots off the window's thread, and then open the dialog."""

    def open_form(index: LotIndex) -> None:
        LotsForm(state, parent, index, show_bridge).open()

    JobDialog(parent, "Lots", work=partial(LotIndex, state.workspace), done=open_form)


class LotsForm(Form):
    """Shows the lots beside the bridges of the chosen one. `show_bridge` is given the id of a bridge to open."""

    def __init__(
        self, state: SharedState, parent: QWidget, index: LotIndex, show_bridge: Callable[[str], None]
    ) -> None:
        super().__init__(state, parent, "Lots and their bridges", verb=None)
        self._index = index
        self._show_bridge = show_bridge
        self.search = SearchField(by="lot or serial number")
        self.search.setPlaceholderText("Lot or serial number")
        self.lots = TableView("Lots", identity=_title_of)
        self.summary = Label(wrap=True, scale=1)
        self.bridges = TableView("Bridges of the lot", identity=_pair_id_of)
        self.caveat = Label(index.caveat, wrap=True, muted=True)
        self.open_bridge = button("&Open bridge", self._open_chosen_bridge)
        self.save_list = button("&Save as CSV…", self._save_list)
        self._lay_out()

        self.bridges.make_sortable(lots.COLUMNS.index("Fitted"), Qt.SortOrder.DescendingOrder)
        self.search.lead_to(self.lots)
        self.search.textChanged.connect(self._list_lots)
        self.lots.selected.connect(self._list_bridges)
        self.lots.opened.connect(lambda _lot: self.bridges.setFocus())
        self.bridges.opened.connect(lambda _fitting: self._open_chosen_bridge())
        self._list_lots()
        self.search.setFocus()

    def _lay_out(self) -> None:
        self.rows.addRow(self.search)
        self.rows.addRow(self.lots)
        self.lots.setMinimumWidth(270)
        right = QVBoxLayout()
        right.addWidget(self.summary)
        right.addWidget(self.bridges, stretch=1)
        right.addWidget(self.caveat)
        self.body.setStretch(0, 2)
        self.body.addLayout(right, stretch=7)
        for action_button in (self.open_bridge, self.save_list):
            self.buttons.addButton(action_button, QDialogButtonBox.ButtonRole.ActionRole)
        QWidget.setTabOrder(self.lots, self.bridges)
        self.resize(1240, 600)

    def _list_lots(self) -> None:
        self.lots.empty_text = _NO_MATCH if self.search.text() else _NO_LOTS
        self.lots.fill(_lot_columns(), self._index.search(self.search.text()))
        for column in (1, 2):  # their headings have two lines
            self.lots.resizeColumnToContents(column)
        self.lots.select_row(0)
        self._list_bridges()

    def _list_bridges(self) -> None:
        recall: Recall | None = self.lots.current()
        fittings = recall.fittings if recall else []
        self.summary.setText(recall.summary if recall else "")
        self.bridges.empty_text = "No bridge has carried this lot." if recall else ""
        self.bridges.fill(_bridge_columns(), fittings)
        self.bridges.select_row(0)
        self.open_bridge.setEnabled(bool(fittings))
        self.save_list.setEnabled(bool(fittings))

    def _open_chosen_bridge(self) -> None:
        fitting: Fitting | None = self.bridges.current()
        if fitting:
            self.reject()
            self._show_bridge(fitting.bridge.id)

    def _save_list(self) -> None:
        workspace = self.state.workspace
        fittings = list(self.bridges.rows)

        def write(path: Path, _progress: Progress) -> None:
            lots.save_as_csv(workspace, fittings, path)

        name = f"{self.lots.current().title} {date.today()}"
        save_file(self.state, self, "Save the list", name=name, kinds={".csv": "CSV"}, write=write)


def _title_of(recall: Recall) -> str:
    return recall.title


def _pair_id_of(fitting: Fitting) -> str:
    return fitting.pair.id


def _lot_columns() -> list[TableColumn]:
    return [
        TableColumn("Lot", _title_of, max_width=_WIDEST_COLUMN - 40),
        TableColumn("Bridges\nnow", lambda recall: f"{recall.fitted_count:,}", right=True),
        TableColumn("Bridges\never", lambda recall: f"{recall.bridge_count:,}", right=True),
    ]


def _bridge_columns() -> list[TableColumn]:
    def cell(index: int, fitting: Fitting) -> str:
        return lots.cells_of(fitting)[index]

    def sort_key(index: int, fitting: Fitting) -> str:
        return natural_key(cell(index, fitting))

    return [
        TableColumn(title, partial(cell, index), key=partial(sort_key, index), max_width=_WIDEST_COLUMN)
        for index, title in enumerate(lots.COLUMNS)
    ]
