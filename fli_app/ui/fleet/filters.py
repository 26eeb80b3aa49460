"""The row of filters above the fleet."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QWidget

from fli_app.common.text import name_key, natural_key
from fli_app.services.fleet.overview import FleetRow
from fli_app.solver.damage import Status
from fli_app.ui.widgets.fields import ChoiceField, SearchField

_ANY_WARNING, _NO_WARNING = "any", "none"


class Filters(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.search = SearchField()
        self.unit, self.bridge_type, self.flag = ChoiceField(), ChoiceField(), ChoiceField()
        self.status = ChoiceField([("Any status", None), *((status.label, status) for status in reversed(Status))])
        self.overdue = QCheckBox("Overdue")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.search, 1)
        for name, choice in (
            ("Unit", self.unit),
            ("Type", self.bridge_type),
            ("Status", self.status),
            ("Flags", self.flag),
        ):
            choice.setAccessibleName(name)
            choice.currentIndexChanged.connect(self.changed)
            layout.addWidget(choice, 1)
        layout.addWidget(self.overdue)
        self.search.textChanged.connect(self.changed)
        self.overdue.toggled.connect(self.changed)

    def offer(self, rows: list[FleetRow]) -> None:
        """Offer the values that the fleet has. One that is chosen stays."""
        fleet = [row.assessment for row in rows]
        for choice, first, values in (
            (self.unit, [("Any unit", None)], {one.bridge.unit for one in fleet}),
            (self.bridge_type, [("Any type", None)], {one.bridge_type.name for one in fleet}),
            (
                self.flag,
                [("Any flags", None), ("With warnings", _ANY_WARNING), ("Without warnings", _NO_WARNING)],
                {warning.code for one in fleet for warning in one.warnings},
            ),
        ):
            values = (values | {choice.value()}) - {value for _, value in first}
            named = [
                (v.replace("_", " ") if choice is self.flag else v or "No unit", v)
                for v in sorted(values, key=natural_key)
            ]
            choice.offer([*first, *named], choice.value())

    def apply(self, rows: list[FleetRow]) -> list[FleetRow]:
        if wanted := name_key(self.search.text()):
            rows = [row for row in rows if wanted in row.search_text]
        if (unit := self.unit.value()) is not None:
            rows = [row for row in rows if row.assessment.bridge.unit == unit]
        if name := self.bridge_type.value():
            rows = [row for row in rows if row.assessment.bridge_type.name == name]
        if status := self.status.value():
            rows = [row for row in rows if row.assessment.status == status]
        if (flag := self.flag.value()) in (_ANY_WARNING, _NO_WARNING):
            rows = [row for row in rows if row.assessment.needs_attention == (flag == _ANY_WARNING)]
        elif flag:
            rows = [row for row in rows if any(warning.code == flag for warning in row.assessment.warnings)]
        return [row for row in rows if row.assessment.overdue] if self.overdue.isChecked() else rows
