"""The fields of a case's form. Each gives what a case file would hold, or None while it is empty."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QLineEdit, QWidget

from fli_app.common.errors import FliError
from fli_app.common.parsing import parse_count, parse_number
from fli_app.exchange.cases.quantities import QUANTITY_KINDS, is_unit
from fli_app.models.case_schema import FormEntry
from fli_app.records.bridges import BRIDGE
from fli_app.services.editing.workspace import Workspace
from fli_app.services.lab.materials import all_materials
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.fields import ChoiceField
from fli_app.ui.widgets.file_dialogs import TABLES_AND_RECORDS, ask_to_open

Changed = Callable[[], object]
_Options = Sequence[tuple[str, Any]]  # the text and the value of each
_NUMBER_AND_UNIT = re.compile(r"([-+−]?[\d.,]+(?:[eE][-+]?\d+)?)\s*(.*)")  # "1,5 mm", or "1.5" with no unit
_MAY_BE_THOUSANDS = re.compile(r"[-+−]?[1-9]\d{0,2}(,\d{3})+")  # "1,500", whose comma may not be a decimal one
_CHOICE_KINDS = ("choice", "yes-no", "material", "bridge", "location")


class LineEditor(QLineEdit):
    """A field for text, a number or quantities. A bare number takes the field's last unit, or else the window's."""

    def __init__(self, entry: FormEntry, state: SharedState, changed: Changed) -> None:
        super().__init__(placeholderText=entry.hint, maxLength=1_000_000)
        self._entry = entry
        self._state = state
        self._unit = ""
        # While the text is unedited, the field gives back the very value that it was given.
        self._shown_text = ""
        self._shown_value: Any = None
        self.textEdited.connect(lambda: changed())
        self.editingFinished.connect(self._show_as_understood)

    def put(self, value: Any) -> None:
        self._unit = ""
        self._show(value)

    def get(self) -> Any:
        """Give the value. What cannot be read stays text, for the case's own check to refuse."""
        if self.text() == self._shown_text:
            return self._shown_value if self.text() else None
        text = self.text().strip()
        kind = self._entry.kind
        if not text:
            return None
        if kind in ("number", "count"):
            try:
                return parse_count(text, "") if kind == "count" else parse_number(text, "")
            except FliError:
                return text
        if self._entry.many:
            return self._quantities(text) or None
        if kind == "file":
            return str(Path(self._state.folder, text.strip('"')).absolute())
        if kind in QUANTITY_KINDS:
            return self._quantity(text)
        return text

    def _show_as_understood(self) -> None:
        if self.text() != self._shown_text:
            self._show(self.get())

    def _show(self, value: Any) -> None:
        text = _text_of(value)
        self.setText(text)
        self.setCursorPosition(0)
        if self.hasFocus():  # select it, so that what is typed next replaces it
            self.setSelection(len(text), -len(text))
        self._shown_text = self.text()
        self._shown_value = value
        unit = _unit_of(text.split(";")[-1].strip())
        if is_unit(unit, self._entry.kind):
            self._unit = unit
        self.setPlaceholderText(f"{self._entry.hint} ({self._unit})".strip() if self._unit else self._entry.hint)

    def _quantities(self, text: str) -> list[str]:
        """Read a list such as "15; 20 mm", in which a bare number takes the unit of the last."""
        parts = [part.strip() for part in re.split(r";|, ", text) if part.strip()]
        unit_of_last = _unit_of(parts[-1]) if parts else ""
        return [self._quantity(part, unit_of_last) for part in parts]

    def _quantity(self, text: str, unit_of_list: str = "") -> str:
        """Write a typed quantity as a case file has it: with a decimal point and a unit."""
        match = _NUMBER_AND_UNIT.fullmatch(text)
        if not match:
            return text
        number, typed_unit = match.groups()
        if not _MAY_BE_THOUSANDS.fullmatch(number):
            number = number.replace(",", ".")
        unit = typed_unit or unit_of_list or self._unit or self._unit_of_window()
        return f"{number} {unit}".strip()

    def _unit_of_window(self) -> str:
        """Give the window's unit for this field. A load has none, since it can be a force or a stress."""
        units = self._state.units
        symbols = {
            "length": units.length.symbol,
            "area": f"{units.length.symbol}²",
            "force": units.force.symbol,
            "stress": units.stress.symbol,
            "intensity": units.intensity.symbol,
        }
        return symbols.get(self._entry.kind, "")


def _text_of(value: Any) -> str:
    if value is None:
        return ""
    return "; ".join(map(str, value)) if isinstance(value, list) else str(value)


def _unit_of(quantity: str) -> str:
    match = _NUMBER_AND_UNIT.fullmatch(quantity)
    return match[2] if match else ""


class TickEditor(QCheckBox):
    """A field for true or false. It gives None while it is at its default."""

    def __init__(self, entry: FormEntry, changed: Changed) -> None:
        super().__init__(entry.label)
        self._default = bool(entry.default)
        self.clicked.connect(lambda: changed())

    def put(self, value: Any) -> None:
        self.setChecked(self._default if value is None else bool(value))

    def get(self) -> bool | None:
        return None if self.isChecked() == self._default else self.isChecked()


class ChoiceEditor(ChoiceField):
    """A field for one of several values, which it asks for at each `put`. It keeps a value that is not on offer."""

    def __init__(self, offered: Callable[[], _Options], changed: Changed) -> None:
        super().__init__()
        self._offered = offered
        self.setMaxVisibleItems(25)
        self.currentIndexChanged.connect(lambda: changed())

    def put(self, value: Any) -> None:
        options = list(self._offered())
        if value is not None and all(value != offered_value for _, offered_value in options):
            options.append((str(value), value))
        self.offer(options, value)
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 24, 600))

    def get(self) -> Any:
        return self.value()


class FileEditor(QWidget):
    """A field for the path of a file, with a button that opens the file dialog."""

    def __init__(self, entry: FormEntry, state: SharedState, changed: Changed) -> None:
        super().__init__()
        self._state = state
        self._changed = changed
        self.line = LineEditor(entry, state, changed)
        self.line.setAccessibleName(entry.label)
        self.browse = button("…", self._ask_for_file)
        self.browse.setAccessibleName(f"Browse for: {entry.label}")
        self.browse.setFixedWidth(2 * self.fontMetrics().height())
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(2)
        row.addWidget(self.line)
        row.addWidget(self.browse)

    def put(self, value: Any) -> None:
        self.line.put(value)
        self.line.end(False)  # the file's name says more than the start of its path

    def get(self) -> Any:
        return self.line.get()

    def _ask_for_file(self) -> None:
        ask_to_open(self, "Choose the file", TABLES_AND_RECORDS, self._use_file, self._state.folder)

    def _use_file(self, path: Path) -> None:
        self._state.remember_folder(path)
        self.put(str(path))
        self._changed()


def editor_of(
    entry: FormEntry, state: SharedState, changed: Changed
) -> LineEditor | TickEditor | ChoiceEditor | FileEditor:
    """Make the field that suits a key."""
    if entry.kind == "tick":
        return TickEditor(entry, changed)
    if entry.kind == "file":
        return FileEditor(entry, state, changed)
    if entry.kind in _CHOICE_KINDS:
        return ChoiceEditor(partial(_options_of, entry, state), changed)
    return LineEditor(entry, state, changed)


def _options_of(entry: FormEntry, state: SharedState) -> _Options:
    """Give a key's options with its default first. A key without a default starts with an empty option."""
    options: list[tuple[str, Any]]
    if entry.kind == "yes-no":
        options = [("Yes", True), ("No", False)]
    else:
        options = [(entry.text_of(name), name) for name in _names_on_offer(entry, state.workspace)]
    if entry.default is None:
        return [(entry.hint or "Choose…", None), *options]
    return sorted(options, key=lambda option: option[1] != entry.default)


def _names_on_offer(entry: FormEntry, workspace: Workspace) -> Sequence[str]:
    if entry.kind == "material":
        return [listed.material.name for listed in all_materials(workspace) if not listed.removed]
    if entry.kind == "bridge":
        return [bridge.name for bridge in workspace.bridges() if bridge.kind == BRIDGE]
    if entry.kind == "location":
        names = [
            location.name for bridge_type in workspace.bridge_types() for location in bridge_type.model.all_locations
        ]
        return list(dict.fromkeys(names))
    return entry.choices
