"""Entry fields that read the same in every locale, and never round or clamp what is typed."""

from collections.abc import Iterable
from datetime import date
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QDate, Qt
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent, QPalette, QWheelEvent
from PySide6.QtWidgets import QCalendarWidget, QCheckBox, QComboBox, QLineEdit, QMenu, QWidgetAction

from fli_app.common.errors import FliError
from fli_app.common.parsing import parse_count, parse_date, parse_number
from fli_app.common.units import Unit
from fli_app.ui.theme import arrow_icon
from fli_app.ui.widgets.table import TableView

NO_UNIT = Unit("")
_Value = TypeVar("_Value")


class FieldError(FliError):
    """A refusal that one field caused."""

    def __init__(self, message: str, field: QLineEdit) -> None:
        super().__init__(message)
        self.field = field


class _Field(QLineEdit, Generic[_Value]):
    """Text that stands for a value. A refusal says which field it came from."""

    def optional(self) -> _Value | None:
        return self.value() if self.text().strip() else None

    def value(self) -> _Value:
        try:
            return self._parse()
        except FliError as error:
            raise FieldError(str(error), self) from None

    def _parse(self) -> _Value:
        raise NotImplementedError


class QuantityField(_Field[float]):
    """A number with a point or a comma, shown in `unit` and given in internal units.

    A `grouped` one is a count, in which 10,000 is ten thousand.
    """

    def __init__(
        self, what: str, unit: Unit = NO_UNIT, value: float | None = None, hint: str = "", *, grouped: bool = False
    ) -> None:
        super().__init__(placeholderText=hint)
        self._what, self._grouped = what, grouped
        self.set_unit(unit, value)

    def set_unit(self, unit: Unit, value: float | None) -> None:
        self.unit = unit
        self.setAccessibleName(f"{self._what} {unit.symbol}".strip())
        self.setTextMargins(0, 0, self.fontMetrics().horizontalAdvance(unit.symbol) + 6, 0)
        self.set_value(value)

    def set_value(self, value: float | None) -> None:
        text = ""
        if value is not None:
            shown, usual = value * self.unit.per_internal, self.unit.number(value)
            text = (
                usual
                if self._grouped or abs(float(usual) - shown) < 1e-9
                else f"{shown:.{6 if self.unit.per_internal == 1 else 4}g}"
            )
        self._given = (text, value)
        self.setText(text)

    def _parse(self) -> float:
        text, given = self._given
        if given is not None and self.text() == text:  # so that an untouched value does not drift between units
            return given
        return self.unit.to_internal((parse_count if self._grouped else parse_number)(self.text(), self._what))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            painter.setPen(self.palette().color(QPalette.ColorRole.PlaceholderText))
            right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
            painter.drawText(self.rect().adjusted(0, 0, -6, 0), right, self.unit.symbol)


class CountField(_Field[int]):
    def __init__(self, what: str, value: int | None = None, hint: str = "") -> None:
        super().__init__("" if value is None else str(value), placeholderText=hint)
        self.setAccessibleName(what)
        self._what = what

    def _parse(self) -> int:
        return parse_count(self.text(), self._what)


class DateField(_Field[date]):
    """A date, typed or picked from a calendar."""

    def __init__(self, value: date | None) -> None:
        super().__init__(value.isoformat() if value else "", placeholderText="YYYY-MM-DD")
        pick = self.addAction(arrow_icon(), QLineEdit.ActionPosition.TrailingPosition)
        pick.setToolTip("Pick from a calendar")
        pick.triggered.connect(self.open_calendar)

    def _parse(self) -> date:
        return parse_date(self.text())

    def open_calendar(self) -> None:
        menu, calendar = QMenu(self), QCalendarWidget()
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        calendar.setSelectedDate(QDate.fromString(self.text(), Qt.DateFormat.ISODate))
        for signal in (calendar.clicked, calendar.activated):
            signal.connect(lambda day: self.setText(day.toString(Qt.DateFormat.ISODate)))
            signal.connect(menu.close)
        holder = QWidgetAction(menu)
        holder.setDefaultWidget(calendar)
        menu.addAction(holder)
        menu.popup(self.mapToGlobal(self.rect().bottomLeft()))


class SearchField(QLineEdit):
    def __init__(self, by: str = "name or unit") -> None:
        super().__init__(placeholderText="Search")
        self.textChanged.connect(lambda: self.setClearButtonEnabled(True))  # its icon is slow to find, at the start
        self.setAccessibleName(f"Search by {by}")
        self._found: TableView | None = None

    def lead_to(self, found: TableView) -> None:
        """Enter and Down go on to the first row of what was found."""
        self._found = found

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self._found and self._found.rows and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Down):
            self._found.select_row(0)
            self._found.setFocus()
        else:
            super().keyPressEvent(event)


def tick(text: str, ticked: bool) -> QCheckBox:
    box = QCheckBox(text)
    box.setChecked(ticked)
    return box


class ChoiceField(QComboBox):
    """Texts that stand for values. The wheel scrolls the page, and never changes it."""

    def __init__(self, options: Iterable[tuple[str, Any]] = (), current: Any = None) -> None:
        super().__init__()
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(10)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._options: list[tuple[str, Any]] = []
        self.offer(options, current)

    def offer(self, options: Iterable[tuple[str, Any]], current: Any = None) -> None:
        """Replace the options without a signal. The first is chosen unless `current` is among them."""
        options = list(options)
        self.blockSignals(True)
        if options != self._options:
            self._options = options
            self.clear()
            self.addItems([text for text, _ in options])
        self.choose(current)
        self.blockSignals(False)

    def choose(self, value: Any) -> None:
        self.setCurrentIndex(next((i for i, option in enumerate(self._options) if option[1] == value), 0))

    def value(self) -> Any:
        return self._options[self.currentIndex()][1] if self._options else None

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()
