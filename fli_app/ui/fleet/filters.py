"""The row of filters above the fleet."""

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QWidget

from fli_app.common.text import natural_key
from fli_app.records.actions import ActionCode
from fli_app.records.bridges import BridgeType
from fli_app.services.assessment.reasons import label_of
from fli_app.services.fleet.overview import FleetRow
from fli_app.services.fleet.search import SEARCHED_FIELDS, Search
from fli_app.services.presentation.warning_names import warning_name
from fli_app.solver.damage import Status
from fli_app.ui.widgets.fields import ChoiceField, SearchField

# The values of the filter of warnings that are not the code of a warning.
_WITH_WARNINGS = "any"
_WITHOUT_WARNINGS = "none"


class Filters(QWidget):
    """Narrows the fleet by name, coupons, unit, type, action, status, warnings and overdue readings.

    A choice whose value is None lets every bridge through.
    """

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.unit_names: set[str] = set()  # of the rows that were last offered
        self.bridge_types: dict[str, BridgeType] = {}  # of those rows, by name
        self.search = SearchField(by=SEARCHED_FIELDS)
        self.unit = ChoiceField()
        self.bridge_type = ChoiceField()
        self.flag = ChoiceField()
        statuses = [(status.label, status) for status in reversed(Status)]
        self.status = ChoiceField([("All statuses", None), *statuses])
        actions = [(label_of(code), code) for code in reversed(ActionCode)]
        self.action = ChoiceField([("All actions", None), *actions])
        self.overdue = QCheckBox("Reading overdue")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.search, stretch=1)
        for name, choice in (
            ("Unit", self.unit),
            ("Bridge type", self.bridge_type),
            ("Action", self.action),
            ("Status", self.status),
            ("Warnings", self.flag),
        ):
            choice.setAccessibleName(f"Filter by {name.lower()}")
            choice.currentIndexChanged.connect(self.changed)
            layout.addWidget(choice, stretch=1)
        layout.addWidget(self.overdue)
        self.search.textChanged.connect(self.changed)
        self.overdue.toggled.connect(self.changed)

    def offer(self, rows: list[FleetRow]) -> None:
        """Offer the units, types and warnings that these bridges have."""
        assessments = [row.assessment for row in rows]
        self.unit_names = {assessment.bridge.unit for assessment in assessments}
        self.bridge_types = {assessment.bridge_type.name: assessment.bridge_type for assessment in assessments}
        warning_codes = {warning.code for assessment in assessments for warning in assessment.warnings}
        _offer_values(self.unit, [("All units", None)], self.unit_names, text_of=_name_text)
        _offer_values(self.bridge_type, [("All types", None)], set(self.bridge_types), text_of=_name_text)
        _offer_values(
            self.flag,
            [("Warning or not", None), ("With warnings", _WITH_WARNINGS), ("No warnings", _WITHOUT_WARNINGS)],
            warning_codes,
            text_of=warning_name,
        )

    def apply(self, rows: list[FleetRow]) -> list[FleetRow]:
        """Return the rows that pass every filter."""
        search = Search(self.search.text())
        if search:
            rows = [row for row in rows if search.finds(row.assessment.bridge, row.assessment.coupon_marks)]

        unit_name = self.unit.value()
        if unit_name is not None:  # an empty name selects the bridges that have no unit
            rows = [row for row in rows if row.assessment.bridge.unit == unit_name]

        type_name = self.bridge_type.value()
        if type_name:
            rows = [row for row in rows if row.assessment.bridge_type.name == type_name]

        action_code = self.action.value()
        if action_code:
            rows = [row for row in rows if row.assessment.action and row.assessment.action.code == action_code]

        status = self.status.value()
        if status:
            rows = [row for row in rows if row.assessment.status == status]

        flag = self.flag.value()
        if flag == _WITH_WARNINGS:
            rows = [row for row in rows if row.assessment.needs_attention]
        elif flag == _WITHOUT_WARNINGS:
            rows = [row for row in rows if not row.assessment.needs_attention]
        elif flag:
            rows = [row for row in rows if _has_warning(row, code=flag)]

        if self.overdue.isChecked():
            rows = [row for row in rows if row.assessment.overdue]
        return rows


def _offer_values(
    choice: ChoiceField, fixed_options: list[tuple[str, str | None]], values: set[str], text_of: Callable[[str], str]
) -> None:
    """Offer the fixed options and then the values in order. The chosen value stays, even if no bridge has it."""
    chosen = choice.value()
    fixed_values = {value for _text, value in fixed_options}
    other_values = (values | {chosen}) - fixed_values
    other_options = [(text_of(value), value) for value in sorted(other_values, key=natural_key)]
    choice.offer([*fixed_options, *other_options], current=chosen)


def _name_text(name: str) -> str:
    return name or "No unit"


def _has_warning(row: FleetRow, code: str) -> bool:
    return any(warning.code == code for warning in row.assessment.warnings)
