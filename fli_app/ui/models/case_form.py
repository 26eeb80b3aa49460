"""The form of a case, made from the definition of its keys."""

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
from fli_app.ui.models.drawn import SketchView
from fli_app.ui.models.editors import Changed, ChoiceEditor, TickEditor, editor_of
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.text import Label, tooltip

_LABEL_WIDTH = 9.6  # in lines of text


class SectionForm(QWidget):
    def __init__(self, section: type[CaseSection], state: SharedState, changed: Changed) -> None:
        super().__init__()
        self.entries, self.editors = {entry.key: entry for entry in form_entries(section)}, dict[str, Any]()
        self._unshown: CaseData = {}
        self.rows = QFormLayout(self)
        self.rows.setContentsMargins(0, 0, 0, 0)
        self.rows.setVerticalSpacing(3)
        for key, entry in self.entries.items():
            make = TypedForm if entry.types else RowsForm if entry.rows else editor_of
            self.editors[key] = editor = make(entry, state, changed)
            if isinstance(editor, TypedForm | RowsForm | TickEditor):
                self.rows.addRow(editor)
            else:
                self.rows.addRow(_label(entry.label), editor)
            if not (entry.types or entry.rows):
                editor.setAccessibleName(entry.name)
                editor.setToolTip(tooltip("\n".join(filter(None, (entry.hint, f"In a case file: {key}")))))

    def put(self, data: Any) -> None:
        data = data if isinstance(data, dict) else {}
        self._unshown = {key: value for key, value in data.items() if key not in self.editors}
        for key, editor in self.editors.items():
            default = self.entries[key].default
            editor.put(data.get(key, default if type(default) in (int, float) else None))

    def get(self) -> CaseData:
        given = {key: value for key, editor in self.editors.items() if (value := editor.get()) is not None}
        return self._unshown | {key: value for key, value in given.items() if value != self.entries[key].default}

    def point_at(self, error: FliError, *, focus: bool = True) -> str:
        """What a refusal says, with labels in the place of keys. The first field that is wrong gets the `focus`."""
        if not isinstance(error, CaseError):
            return str(error)
        found = [self.locate(place, rest) for place, rest in error.problems]
        if focus and (fields := _stops(found[0][0])):
            fields[0].setFocus()
        return "\n".join(sentence for _, sentence in found)

    def locate(self, place: KeyPath, rest: str, name: str = "") -> tuple[QWidget, str]:
        if not place or place[0] not in self.editors:
            named = [key for key in self.entries if re.search(rf"\b{key}\b", rest) and "unknown key" not in rest]
            for key in named:
                rest = re.sub(rf"(?<!an )(?<!the )\b{key}\b", f"“{self.entries[key].name}”", rest)
            return self.editors[named[0]] if named else self, f"{name or 'The form'} {rest}"
        editor, own = self.editors[str(place[0])], self.entries[str(place[0])].name
        if isinstance(editor, TypedForm):
            return editor.form.locate(place[1:], rest, own)
        if isinstance(editor, RowsForm) and len(place) > 1:
            return editor.forms[int(place[1])].locate(place[2:], rest, f"{own}, {int(place[1]) + 1}")
        return editor, f"{name}{': ' * bool(name)}{own} {rest}"


class TypedForm(QWidget):
    """A choice of type, and that one's fields. What was typed for a type is there again when it comes back."""

    def __init__(self, entry: FormEntry, state: SharedState, changed: Changed) -> None:
        super().__init__()
        assert entry.types
        self._types, self._changed, self.sketch = entry.types, changed, SketchView(entry.key)
        self._make, self._kept = partial(SectionForm, state=state, changed=self._edited), dict[str, CaseData]()
        self._shared: dict[tuple[str, str], Any] = {}
        self.typed: dict[str, CaseData] = {}  # by type: as it stood after the last edit of one of its fields
        self.type = ChoiceEditor(lambda: [(own.label, own.key) for own in self._types.options], self._switch)
        self.type.setAccessibleName(entry.label)
        self.about, self.form, self._shown = Label(muted=True, wrap=True), self._make(CaseSection), ""
        head = QFormLayout()
        head.addRow(_label(entry.label, bold=True), self.type)
        self.column = _column(self, 10)
        self.column.addLayout(head)
        for widget in (self.sketch, self.about, self.form):
            self.column.addWidget(widget)

    def put(self, data: Any) -> None:
        data, self._kept, self._shared, self.typed = data if isinstance(data, dict) else {}, {}, {}, {}
        self.type.put(self._types.named(data.get(self._types.tag)).key)
        self._show(data)

    def get(self) -> CaseData:
        return (tag := {self._types.tag: self._shown}) | self.form.get() | tag

    def _edited(self) -> None:
        self.typed[self._shown] = self.get()
        self.sketch.display(self.typed[self._shown])
        self._changed()

    def _switch(self) -> None:
        self._kept[self._shown] = was = self.get()
        self._shared |= {(own.key, own.label): was.get(own.key) for own in _carried(self.form.entries.values())}
        entries, data = form_entries(self._types.named(self.type.value())), self._kept.get(self.type.value(), {})
        first_rows = {own.key: [_taken(self._shared, form_entries(own.rows))] for own in entries if own.rows}
        self._show(first_rows | data | _taken(self._shared, entries))
        self._changed()

    def _show(self, data: CaseData) -> None:
        option = self._types.named(self.type.value())
        if option.key != self._shown:
            old, self.form, self._shown = self.form, self._make(option), option.key
            self.column.replaceWidget(old, self.form)
            _discard(old)
            self.form.show()
            self.about.setText(option.about)
            self.about.setVisible(bool(option.about))
        self.form.put(data)
        self.sketch.display(self.get())
        _chain(self)


class RowsForm(QWidget):
    """Several tables of one kind."""

    def __init__(self, entry: FormEntry, state: SharedState, changed: Changed) -> None:
        super().__init__()
        assert entry.rows
        self._make, self._changed = partial(SectionForm, entry.rows, state, changed), changed
        self.forms: list[SectionForm] = []
        self.add = button("Add another", lambda: self._change([*self.get(), {}], -1))
        self.column = _column(self, 0)
        self.column.addWidget(self.add)

    def put(self, rows: Any) -> None:
        for form in self.forms:
            self.column.removeWidget(form)
            _discard(form)
        rows = rows if isinstance(rows, list) and rows else [{}]
        self.forms = [self._make() for _ in rows]
        for index, (form, row) in enumerate(zip(self.forms, rows, strict=True)):
            remove = button("Remove", partial(self._remove, index))
            remove.setEnabled(len(rows) > 1)
            form.rows.insertRow(0, _label(f"Number {index + 1}", bold=True), remove)
            form.put(row)
            self.column.insertWidget(index, form)
            form.show()
        _chain(self)

    def get(self) -> list[CaseData]:
        return [form.get() for form in self.forms]

    def _remove(self, index: int) -> None:
        self._change([row for own, row in enumerate(self.get()) if own != index], max(index - 1, 0))

    def _change(self, rows: list[CaseData], focus: int) -> None:
        self.put(rows)
        _stops(self.forms[focus])[1].setFocus()
        if isinstance(outer := self.parentWidget(), QWidget):
            _chain(outer.parentWidget() or outer)
        self._changed()


def _carried(entries: Iterable[FormEntry]) -> list[FormEntry]:
    """A plain number or a file means something else under another type, so it is not carried over."""
    return [own for own in entries if own.kind not in ("number", "file", "rows", "types") or own.key == "R"]


def _taken(shared: dict[tuple[str, str], Any], entries: Iterable[FormEntry]) -> CaseData:
    """The latest value of each field that another type has too, under the same label."""
    return {own.key: shared[own.key, own.label] for own in _carried(entries) if (own.key, own.label) in shared}


def _label(text: str, *, bold: bool = False) -> Label:
    label = Label(text, wrap=True, scale=bold)
    label.setFixedWidth(round(_LABEL_WIDTH * label.fontMetrics().height()))
    return label


def _column(owner: QWidget, top: int) -> QVBoxLayout:
    column = QVBoxLayout(owner)
    column.setContentsMargins(0, top, 0, 0)
    column.setSpacing(3)
    return column


def _discard(widget: QWidget) -> None:
    widget.hide()
    widget.deleteLater()


def _stops(part: QWidget | QLayout) -> list[QWidget]:
    """What the Tab key stops at, from top to bottom."""
    if isinstance(part, QWidget) and part.focusPolicy() & Qt.FocusPolicy.TabFocus:
        return [part]
    if (layout := part.layout()) is None:
        return []
    items = [layout.itemAt(index) for index in range(layout.count())]
    if isinstance(layout, QFormLayout):
        items = [layout.itemAt(row, QFormLayout.ItemRole.FieldRole) for row in range(layout.rowCount())]
    return [stop for item in items if item and (own := item.widget() or item.layout()) for stop in _stops(own)]


def _chain(widget: QWidget) -> None:
    """New fields would otherwise come last in the order of the Tab key."""
    for before, after in pairwise(_stops(widget)):
        QWidget.setTabOrder(before, after)
