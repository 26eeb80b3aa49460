"""The fields of a case's form. Each gives what a case file would hold, or None while it is empty."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QLineEdit, QWidget

from fli_app.common.errors import FliError
from fli_app.common.parsing import parse_count, parse_number
from fli_app.common.units import Unit
from fli_app.exchange.cases.quantities import is_unit
from fli_app.models.case_schema import FormEntry
from fli_app.records.bridges import BRIDGE
from fli_app.services.lab.materials import all_materials
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.fields import ChoiceField
from fli_app.ui.widgets.file_dialogs import TABLES, ask_to_open

Changed = Callable[[], object]
_NUMBER = re.compile(r"([-+−]?[\d.,]+(?:[eE][-+]?\d+)?)\s*(.*)")
_MAY_BE_GROUPED = re.compile(r"[-+−]?[1-9]\d{0,2}(,\d{3})+")


class LineEditor(QLineEdit):
    """Text, a number or quantities. A bare number takes the unit that the field had, or else the window's."""

    def __init__(self, entry: FormEntry, state: SharedState, changed: Changed) -> None:
        super().__init__(placeholderText=entry.hint, maxLength=1_000_000)
        self._entry, self._state, self._unit = entry, state, ""
        self._given: tuple[str, Any] = ("", None)
        self.textEdited.connect(lambda: changed())
        self.editingFinished.connect(lambda: self._show(self.get()) if self.text() != self._given[0] else None)

    def put(self, value: Any) -> None:
        self._unit = ""
        self._show(value)

    def _show(self, value: Any) -> None:
        text = "" if value is None else "; ".join(map(str, value)) if isinstance(value, list) else str(value)
        self.setText(text)
        self.setCursorPosition(0)
        if self.hasFocus():  # what is typed next must not join it
            self.setSelection(len(text), -len(text))
        self._given = self.text(), value
        found = _NUMBER.fullmatch(text.split(";")[-1].strip())
        self._unit = found[2] if found and is_unit(found[2], self._entry.kind) else self._unit
        self.setPlaceholderText(self._entry.hint if not self._unit else f"{self._entry.hint} ({self._unit})".strip())

    def get(self) -> Any:
        """What cannot be read stays text, for the case's own check to refuse."""
        if self.text() == self._given[0]:
            return self._given[1] if self.text() else None
        if not (text := self.text().strip()):
            return None
        kind = self._entry.kind
        if kind in ("number", "count"):
            with suppress(FliError):
                return parse_count(text, "") if kind == "count" else parse_number(text, "")
        elif self._entry.many:
            parts = [part.strip() for part in re.split(r";|, ", text) if part.strip()]
            last = _NUMBER.fullmatch(parts[-1]) if parts else None
            return [self._quantity(part, last[2] if last else "") for part in parts] or None
        elif kind == "file":
            return str(Path(self._state.folder, text.strip('"')).absolute())
        elif kind in ("length", "area", "force", "stress", "intensity", "load"):
            return self._quantity(text, "")
        return text

    def _quantity(self, text: str, unit: str) -> str:
        if not (found := _NUMBER.fullmatch(text)):
            return text
        units = self._state.units
        usual = (
            Unit(f"{units.length.symbol}²") if self._entry.kind == "area" else getattr(units, self._entry.kind, None)
        )
        number = found[1] if _MAY_BE_GROUPED.fullmatch(found[1]) else found[1].replace(",", ".")
        return f"{number} {found[2] or unit or self._unit or (usual.symbol if usual else '')}".strip()


class TickEditor(QCheckBox):
    def __init__(self, entry: FormEntry, changed: Changed) -> None:
        super().__init__(entry.label)
        self._default = bool(entry.default)
        self.clicked.connect(lambda: changed())

    def put(self, value: Any) -> None:
        self.setChecked(self._default if value is None else bool(value))

    def get(self) -> bool | None:
        return None if self.isChecked() == self._default else self.isChecked()


class ChoiceEditor(ChoiceField):
    """It keeps a value that is not on offer."""

    def __init__(self, offered: Callable[[], Sequence[tuple[str, Any]]], changed: Changed) -> None:
        super().__init__()
        self._offered = offered
        self.setMaxVisibleItems(25)
        self.currentIndexChanged.connect(lambda: changed())

    def put(self, value: Any) -> None:
        options = list(self._offered())
        if value is not None and all(value != own for _, own in options):
            options.append((str(value), value))
        self.offer(options, value)
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 24, 600))

    def get(self) -> Any:
        return self.value()


class FileEditor(QWidget):
    def __init__(self, entry: FormEntry, state: SharedState, changed: Changed) -> None:
        super().__init__()
        self._state, self._changed = state, changed
        self.line, self.browse = LineEditor(entry, state, changed), button("…", self._ask)
        self.line.setAccessibleName(entry.name)
        self.browse.setAccessibleName("Choose the file")
        self.browse.setFixedWidth(2 * self.fontMetrics().height())
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(2)
        row.addWidget(self.line)
        row.addWidget(self.browse)

    def put(self, value: Any) -> None:
        self.line.put(value)
        self.line.end(False)

    def get(self) -> Any:
        return self.line.get()

    def _ask(self) -> None:
        def chosen(path: Path) -> None:
            self._state.remember_folder(path)
            self.put(str(path))
            self._changed()

        ask_to_open(self, "Choose the file", TABLES, chosen, self._state.folder)


def editor_of(
    entry: FormEntry, state: SharedState, changed: Changed
) -> LineEditor | TickEditor | ChoiceEditor | FileEditor:
    if entry.kind == "tick":
        return TickEditor(entry, changed)
    if entry.kind == "file":
        return FileEditor(entry, state, changed)
    if entry.kind not in ("choice", "yes-no", "material", "bridge", "location"):
        return LineEditor(entry, state, changed)

    def offered() -> list[tuple[str, Any]]:
        own = (
            [("Yes", True), ("No", False)]
            if entry.kind == "yes-no"
            else [(entry.text_of(n), n) for n in _names(entry, state)]
        )
        return (
            [(entry.hint or "Choose…", None), *own]
            if entry.default is None
            else sorted(own, key=lambda o: o[1] != entry.default)
        )

    return ChoiceEditor(offered, changed)


def _names(entry: FormEntry, state: SharedState) -> Sequence[str]:
    workspace = state.workspace
    if entry.kind == "material":
        return [own.material.name for own in all_materials(workspace) if not own.removed]
    if entry.kind == "bridge":
        return [bridge.name for bridge in workspace.bridges() if bridge.kind == BRIDGE]
    if entry.kind == "location":
        return list(dict.fromkeys(site.name for own in workspace.bridge_types() for site in own.model.sites))
    return entry.choices
