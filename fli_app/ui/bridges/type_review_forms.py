"""The form that shows what a change of a bridge type would do, and the one that shows a type's history."""

from collections.abc import Callable
from operator import itemgetter

from PySide6.QtGui import QColor
from PySide6.QtWidgets import QVBoxLayout, QWidget

from fli_app.common.progress import Progress
from fli_app.records.bridges import BridgeType
from fli_app.services.editing.correction_history import type_edits
from fli_app.services.editing.type_effects import BridgeEffect, TypeEffects
from fli_app.services.presentation import effect_wording, type_wording, wording
from fli_app.ui.job import JobDialog
from fli_app.ui.state import SharedState
from fli_app.ui.theme import colours
from fli_app.ui.widgets.form import Form
from fli_app.ui.widgets.page import TextPage
from fli_app.ui.widgets.table import TableColumn, TableView, text_columns
from fli_app.ui.widgets.text import Label

_WIDEST_HISTORY_COLUMN = 220  # pixels


def ask_to_agree(
    form: Form, question: str, work: Callable[[Progress], TypeEffects], go_on: Callable[[], object]
) -> None:
    """Work out a change's effects off the window's thread, show them, and call `go_on` if the user agrees."""

    def show(effects: TypeEffects) -> None:
        TypeEffectsForm(form.state, form, question, effects, go_on).open()

    JobDialog(form, question, work, done=show, refused=form.refuse)


class TypeEffectsForm(Form):
    """Lists the values that would change, and the bridges that would. Enter and Escape both go back."""

    def __init__(
        self, state: SharedState, parent: QWidget, question: str, effects: TypeEffects, go_on: Callable[[], object]
    ) -> None:
        super().__init__(state, parent, question, verb="Save the change")
        self._go_on = go_on
        self.caution = Label(effect_wording.caution(effects), alert=True, wrap=True, scale=1)
        self.summary = Label(effect_wording.summary(effects), wrap=True)
        self.values = TableView("Values that change", "No value changes.")
        differences = type_wording.differences(effects.before, effects.after, self.units)
        self.values.fill(text_columns(type_wording.DIFFERENCE_COLUMNS), differences)
        self.bridges = TableView("Bridges that change", "No bridge's status or life consumed changes.")
        self.bridges.fill(_bridge_columns(), effects.moved)

        column = QVBoxLayout()
        for label in (self.caution, self.summary):
            if label.text():
                column.addWidget(label)
        column.addWidget(self.values, stretch=1)
        column.addWidget(self.bridges, stretch=2)
        self.body.setStretchFactor(self.rows, 0)  # it has no labelled fields
        self.body.addLayout(column, stretch=1)
        self.cancel.setText("Go back")
        self.save_button.setAutoDefault(False)
        self.save_button.setDefault(False)
        self.cancel.setDefault(True)
        self.cancel.setFocus()
        self.resize(980, 560)

    def saved(self) -> None:
        self._go_on()


def _bridge_columns() -> list[TableColumn]:
    def shift_text(effect: BridgeEffect) -> str:
        return effect.shift.value if effect.shift else ""

    def shift_colour(effect: BridgeEffect) -> QColor | None:
        return QColor(colours().life_used) if effect.shift and effect.shift.looks_sounder else None

    return [
        TableColumn("Bridge", lambda effect: wording.marked_name(effect.before.bridge)),
        TableColumn("Change", shift_text, colour=shift_colour),
        TableColumn("Before", lambda effect: effect_wording.state_text(effect.before)),
        TableColumn("After", lambda effect: effect_wording.state_text(effect.after)),
        TableColumn("No longer shown", effect_wording.lost_text),
    ]


class TypeHistoryForm(Form):
    """Lists a type's edits, the latest first: who, when, why, and each value before and after."""

    def __init__(self, state: SharedState, parent: QWidget, bridge_type: BridgeType) -> None:
        super().__init__(state, parent, f"History of type {bridge_type.name}", verb=None)
        first_change, _first_state = state.workspace.revisions(bridge_type)[0]
        latest_first = type_edits(state.workspace, bridge_type.id)[::-1]
        self.origin = Label(f"This type was {wording.change_text(first_change)}", wrap=True)
        self.table = TableView("Edits", "It has never been edited.")
        columns = [
            TableColumn(title, itemgetter(index), max_width=_WIDEST_HISTORY_COLUMN)
            for index, title in enumerate(type_wording.EDIT_COLUMNS)
        ]
        self.table.fill(columns, type_wording.edit_rows(latest_first, self.units))
        self.details = TextPage("The chosen row in full")
        self.details.show_lines(notes=["Choose a row to read it in full."])
        self.table.selected.connect(self._show_chosen_row)

        column = QVBoxLayout()
        column.addWidget(self.origin)
        column.addWidget(self.table, stretch=2)
        column.addWidget(self.details, stretch=1)
        self.body.setStretchFactor(self.rows, 0)  # it has no labelled fields
        self.body.addLayout(column, stretch=1)
        self.resize(1100, 480)
        self.table.setFocus()

    def _show_chosen_row(self) -> None:
        cells = zip(type_wording.EDIT_COLUMNS, self.table.current() or (), strict=False)
        self.details.show_lines(f"{title}: {text}" for title, text in cells if text)
