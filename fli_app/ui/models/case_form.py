"""The form of a case, made from the definition of its keys.

Each form and each field has `put`, which fills it with data as a case file holds them, and `get`, the reverse.
"""

import re
from collections.abc import Iterable
from functools import partial
from itertools import pairwise
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QLayout, QVBoxLayout, QWidget

from fli_app.common.errors import FliError
from fli_app.exchange.cases.reading import CaseData, CaseError, CaseSection, KeyPath
from fli_app.models.case_schema import FormEntry, form_entries
from fli_app.models.typesetting import typeset
from fli_app.ui.models.editors import Changed, ChoiceEditor, TickEditor, editor_of
from fli_app.ui.models.figures import SketchView
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.text import Label, tooltip

_LABEL_WIDTH = 9.6  # in heights of a line of text
_FieldName = tuple[str, str]  # a field's key and its label


class SectionForm(QWidget):
    """The fields of a case, or of one of its tables. It calls `changed` whenever the user edits one."""

    def __init__(self, section: type[CaseSection], state: SharedState, changed: Changed) -> None:
        super().__init__()
        self.entries = {entry.key: entry for entry in form_entries(section)}
        self.editors: dict[str, Any] = {}
        self._keys_without_field: CaseData = {}
        self.rows = QFormLayout(self)
        self.rows.setContentsMargins(0, 0, 0, 0)
        self.rows.setVerticalSpacing(3)
        for key, entry in self.entries.items():
            self.editors[key] = self._add_editor(entry, state, changed)

    def _add_editor(self, entry: FormEntry, state: SharedState, changed: Changed) -> QWidget:
        if entry.types or entry.rows:
            inner_form = TypedForm(entry, state, changed) if entry.types else RowsForm(entry, state, changed)
            self.rows.addRow(inner_form)
            return inner_form
        editor = editor_of(entry, state, changed)
        if isinstance(editor, TickEditor):
            self.rows.addRow(editor)
        else:
            self.rows.addRow(_label(entry.label), editor)
        editor.setAccessibleName(entry.label)
        key_text = f"In a case file: {entry.key}"
        editor.setToolTip(tooltip(f"{entry.hint}\n{key_text}" if entry.hint else key_text))
        return editor

    def put(self, data: Any) -> None:
        """Fill the fields. Keys that have no field are kept, so that the case's check can refuse them by name."""
        data = data if isinstance(data, dict) else {}
        self._keys_without_field = {key: value for key, value in data.items() if key not in self.editors}
        for key, editor in self.editors.items():
            default = self.entries[key].default
            shown_default = default if type(default) in (int, float) else None
            editor.put(data.get(key, shown_default))

    def get(self) -> CaseData:
        """Give the keys whose fields are neither empty nor at their default."""
        data = dict(self._keys_without_field)
        for key, editor in self.editors.items():
            value = editor.get()
            if value is not None and value != self.entries[key].default:
                data[key] = value
        return data

    def refresh_choices(self) -> None:
        """Offer the bridges, locations and materials that the database has now. What is chosen stays chosen."""
        for editor in self.editors.values():
            if isinstance(editor, TypedForm):
                editor.form.refresh_choices()
            elif isinstance(editor, ChoiceEditor):
                editor.put(editor.get())

    def point_at(self, error: FliError, *, focus: bool = True) -> str:
        """Word a refusal with labels in the place of keys. With `focus`, the first wrong field gets the cursor."""
        if not isinstance(error, CaseError):
            return str(error)
        located = [self.locate(path, problem) for path, problem in error.problems]
        first_wrong_widget, _ = located[0]
        fields = _tab_stops(first_wrong_widget)
        if focus and fields:
            fields[0].setFocus()
        return "\n".join(sentence for _, sentence in located)

    def locate(self, path: KeyPath, problem: str, table_name: str = "") -> tuple[QWidget, str]:
        """Give the widget at a key's path, and a whole sentence about its problem."""
        if not path or path[0] not in self.editors:
            return self._locate_between_keys(problem, table_name)
        key = str(path[0])
        editor = self.editors[key]
        name = self.entries[key].label
        if isinstance(editor, TypedForm):
            return editor.form.locate(path[1:], problem, name)
        if isinstance(editor, RowsForm) and len(path) > 1:
            row = int(path[1])
            return editor.forms[row].locate(path[2:], problem, f"{name}, {row + 1}")
        return editor, f"{table_name}: {name} {problem}" if table_name else f"{name} {problem}"

    def _locate_between_keys(self, problem: str, table_name: str) -> tuple[QWidget, str]:
        """Locate a problem of the whole table at the first key that it mentions."""
        mentioned = []
        if "unknown key" not in problem:
            mentioned = [key for key in self.entries if re.search(rf"\b{key}\b", problem)]
        for key in mentioned:
            # After "an" or "the", the word is plain English and not a key: "needs an overload".
            problem = re.sub(rf"(?<!an )(?<!the )\b{key}\b", f"“{self.entries[key].label}”", problem)
        widget = self.editors[mentioned[0]] if mentioned else self
        return widget, f"{table_name or 'The form'} {problem}"


class TypedForm(QWidget):
    """A choice of type, with that type's sketch and fields. What was typed for a type is there when it comes back."""

    def __init__(self, entry: FormEntry, state: SharedState, changed: Changed) -> None:
        super().__init__()
        assert entry.types
        self._choices = entry.types
        self._changed = changed
        self._make_form = partial(SectionForm, state=state, changed=self._edited)
        self._type_on_show = ""
        self._data_when_left: dict[str, CaseData] = {}  # by type
        self._latest_values: dict[_FieldName, Any] = {}  # of the fields that carry over between types
        self.typed: dict[str, CaseData] = {}  # by type: as it stood after the last edit of one of its fields

        self.sketch = SketchView()
        options = [(option.label, option.key) for option in self._choices.options]
        self.type = ChoiceEditor(lambda: options, self._switch_type)
        self.type.setAccessibleName(entry.label)
        self.about = Label(muted=True, wrap=True)
        self.about.setTextFormat(Qt.TextFormat.RichText)
        self.form = self._make_form(CaseSection)
        heading = QFormLayout()
        heading.addRow(_label(entry.label, bold=True), self.type)
        self.column = _column(self, top_margin=10)
        self.column.addLayout(heading)
        for widget in (self.sketch, self.about, self.form):
            self.column.addWidget(widget)

    def put(self, data: Any) -> None:
        """Show this table, and forget what was typed for any type."""
        data = data if isinstance(data, dict) else {}
        self._data_when_left = {}
        self._latest_values = {}
        self.typed = {}
        self.type.put(self._choices.named(data.get(self._choices.tag)).key)
        self._show(data)

    def get(self) -> CaseData:
        tag = self._choices.tag
        fields = {key: value for key, value in self.form.get().items() if key != tag}
        return {tag: self._type_on_show, **fields}

    def enter(self, key: str, value: Any) -> None:
        """Fill one field, as if the user had."""
        self.form.editors[key].put(value)
        self._edited()

    def _edited(self) -> None:
        self.typed[self._type_on_show] = self.get()
        self._update_sketch()
        self._changed()

    def _switch_type(self) -> None:
        data_left = self.get()
        self._data_when_left[self._type_on_show] = data_left
        for entry in _entries_that_carry_over(self.form.entries.values()):
            self._latest_values[entry.key, entry.label] = data_left.get(entry.key)

        entries = form_entries(self._choices.named(self.type.value()))
        first_rows = {entry.key: [self._carried_over(form_entries(entry.rows))] for entry in entries if entry.rows}
        earlier_data = self._data_when_left.get(self.type.value(), {})
        self._show(first_rows | earlier_data | self._carried_over(entries))
        self._changed()

    def _carried_over(self, entries: Iterable[FormEntry]) -> CaseData:
        """Give the latest value of each of these fields that another type has too, under the same label."""
        return {
            entry.key: self._latest_values[entry.key, entry.label]
            for entry in _entries_that_carry_over(entries)
            if (entry.key, entry.label) in self._latest_values
        }

    def _show(self, data: CaseData) -> None:
        option = self._choices.named(self.type.value())
        if option.key != self._type_on_show:
            old_form = self.form
            self.form = self._make_form(option)
            self._type_on_show = option.key
            self.column.replaceWidget(old_form, self.form)
            _discard(old_form)
            self.form.show()
            self.about.setText(typeset(option.about).html())
            self.about.setVisible(bool(option.about))
        self.form.put(data)
        self._update_sketch()
        _set_tab_order(self)

    def _update_sketch(self) -> None:
        self.sketch.display(self._choices.named(self._type_on_show).sketch, self.get())


class RowsForm(QWidget):
    """A list of tables that have the same keys, such as the blocks of a loading."""

    def __init__(self, entry: FormEntry, state: SharedState, changed: Changed) -> None:
        super().__init__()
        assert entry.rows
        self._make_form = partial(SectionForm, entry.rows, state, changed)
        self._changed = changed
        self.forms: list[SectionForm] = []
        self.add = button("Add another", self._add_row)
        self.column = _column(self, top_margin=0)
        self.column.addWidget(self.add)

    def put(self, rows: Any) -> None:
        """Show a form for each row, or one empty form if there is none."""
        for form in self.forms:
            self.column.removeWidget(form)
            _discard(form)
        rows = rows if isinstance(rows, list) and rows else [{}]
        self.forms = [self._make_form() for _ in rows]
        for index, (form, row) in enumerate(zip(self.forms, rows, strict=True)):
            remove = button("Remove", partial(self._remove_row, index))
            remove.setEnabled(len(rows) > 1)
            form.rows.insertRow(0, _label(f"Row {index + 1}", bold=True), remove)
            form.put(row)
            self.column.insertWidget(index, form)
            form.show()
        _set_tab_order(self)

    def get(self) -> list[CaseData]:
        return [form.get() for form in self.forms]

    def _add_row(self) -> None:
        self._replace_rows([*self.get(), {}], row_to_focus=-1)

    def _remove_row(self, index: int) -> None:
        rows = self.get()
        del rows[index]
        self._replace_rows(rows, row_to_focus=max(index - 1, 0))

    def _replace_rows(self, rows: list[CaseData], row_to_focus: int) -> None:
        self.put(rows)
        _remove_button, first_field, *_ = _tab_stops(self.forms[row_to_focus])
        first_field.setFocus()
        section_form = self.parentWidget()
        if section_form:
            _set_tab_order(section_form.parentWidget() or section_form)
        self._changed()


def _entries_that_carry_over(entries: Iterable[FormEntry]) -> list[FormEntry]:
    """Leave out plain numbers other than R, and files: under another type, they would mean something else."""
    return [entry for entry in entries if entry.kind not in ("number", "file", "rows", "types") or entry.key == "R"]


def _label(text: str, *, bold: bool = False) -> Label:
    label = Label(text, wrap=True, scale=1 if bold else 0)
    label.setFixedWidth(round(_LABEL_WIDTH * label.fontMetrics().height()))
    return label


def _column(owner: QWidget, top_margin: int) -> QVBoxLayout:
    column = QVBoxLayout(owner)
    column.setContentsMargins(0, top_margin, 0, 0)
    column.setSpacing(3)
    return column


def _discard(widget: QWidget) -> None:
    widget.hide()
    widget.deleteLater()


def _tab_stops(part: QWidget | QLayout) -> list[QWidget]:
    """Give the widgets that the Tab key stops at, from top to bottom."""
    if isinstance(part, QWidget) and part.focusPolicy() & Qt.FocusPolicy.TabFocus:
        return [part]
    layout = part.layout()
    if layout is None:
        return []
    if isinstance(layout, QFormLayout):
        items = [layout.itemAt(row, QFormLayout.ItemRole.FieldRole) for row in range(layout.rowCount())]
    else:
        items = [layout.itemAt(index) for index in range(layout.count())]
    stops = []
    for item in filter(None, items):
        child = item.widget() or item.layout()
        if child:
            stops += _tab_stops(child)
    return stops


def _set_tab_order(widget: QWidget) -> None:
    """Make the Tab key go from top to bottom. New fields would otherwise come last."""
    for before, after in pairwise(_tab_stops(widget)):
        QWidget.setTabOrder(before, after)
