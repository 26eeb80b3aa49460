"""The fields above a round: its date and inspector, and the choice of its bridges."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import date

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QWidget

from fli_app.common.errors import FliError
from fli_app.common.text import natural_key
from fli_app.records.bridges import Bridge
from fli_app.services.fleet.overview import NOTICE_DAYS
from fli_app.services.fleet.search import SEARCHED_FIELDS
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import ChoiceField, DateField, SearchField
from fli_app.ui.widgets.text import Label

_PERIODS = (7, 14, NOTICE_DAYS, 60, 90, 180, 365)  # days
_PERIOD_SETTING = "round/days"
_UNIT_SETTING = "round/unit"


class RoundChoices(QWidget):
    """Asks once for what holds for the whole round. The period and the unit are remembered for the next run."""

    changed = Signal()  # the day, the period or the unit

    def __init__(self, state: SharedState) -> None:
        super().__init__()
        self._settings = state.settings
        self._today = date.today()
        self.last_valid_day = self._today
        self.day = DateField(self._today)
        self.inspector = QLineEdit(state.person)
        periods = [("Due today or overdue", 0), *((f"Due within {days} days", days) for days in _PERIODS)]
        remembered_days = self._settings.text(_PERIOD_SETTING)
        self.period = ChoiceField(periods, int(remembered_days) if remembered_days.isdecimal() else NOTICE_DAYS)
        self.unit = ChoiceField()
        self.search = SearchField(by=SEARCHED_FIELDS)
        self.search.setPlaceholderText("Find or add any bridge")
        self.day.setAccessibleName("Date of the readings")
        self.inspector.setAccessibleName("Inspector")
        self.period.setAccessibleName("Bridges to list, by the day on which they are due")
        self.unit.setAccessibleName("Unit whose bridges are listed")
        self.period.setMinimumContentsLength(len(periods[0][0]) - 4)

        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for text, field in (("Date read", self.day), ("Inspector", self.inspector)):
            layout.addWidget(Label(text))
            layout.addWidget(field, stretch=2)
        for widget in (self.period, self.unit, self.search):
            layout.addWidget(widget, stretch=3)

        self.day.textChanged.connect(self._day_edited)
        self.period.currentIndexChanged.connect(self._remember_and_announce)
        self.unit.currentIndexChanged.connect(self._remember_and_announce)

    def offer_units(self, bridges: Iterable[Bridge]) -> None:
        names = sorted({bridge.unit for bridge in bridges if bridge.in_use}, key=natural_key)
        chosen = self.unit.value() if self.unit.count() else self._settings.text(_UNIT_SETTING) or None
        self.unit.offer([("All units", None), *((name or "No unit", name) for name in names)], chosen)

    def follow_the_calendar(self) -> None:
        """Move a round that was set to today on to a new day, for a laptop that stays on overnight."""
        today = date.today()
        if self.day.text() == self._today.isoformat():
            self.day.setText(today.isoformat())
        self._today = today

    def _day_edited(self) -> None:
        with suppress(FliError):  # saving refuses a date that cannot be read, and says why
            self.last_valid_day = self.day.value()
        self.changed.emit()

    def _remember_and_announce(self) -> None:
        self._settings.remember(_PERIOD_SETTING, str(self.period.value()))
        self._settings.remember(_UNIT_SETTING, self.unit.value() or "")
        self.changed.emit()
