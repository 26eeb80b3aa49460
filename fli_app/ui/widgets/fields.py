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
_UNIT_MARGIN = 6  # pixels between the unit's symbol and the edge of its field
_ROUNDING_TOLERANCE = 1e-9


class FieldError(FliError):
    """A refusal that one field caused, so that the form can go to that field."""

    def __init__(self, message: str, field: QLineEdit) -> None:
        super().__init__(message)
        self.field = field


class _Field(QLineEdit, Generic[_Value]):
    """A line of text that a subclass parses into a value."""

    def optional(self) -> _Value | None:
        """Return the value, or None if the field is empty."""
        return self.value() if self.text().strip() else None

    def value(self) -> _Value:
        """Return the value, or raise a `FieldError` that points at this field."""
        try:
            return self._parse()
        except FliError as error:
            raise FieldError(str(error), self) from None

    def _parse(self) -> _Value:
        raise NotImplementedError


class QuantityField(_Field[float]):
    """A field for a number with a decimal point or comma. It shows `unit`, and its value is in internal units.

    `what` names the quantity in a refusal. A `grouped` field holds a count, in which 10,000 is ten thousand.
    """

    def __init__(
        self, what: str, unit: Unit = NO_UNIT, value: float | None = None, hint: str = "", *, grouped: bool = False
    ) -> None:
        super().__init__(placeholderText=hint)
        self._what = what
        self._grouped = grouped
        self.set_unit(unit, value)

    def set_unit(self, unit: Unit, value: float | None) -> None:
        self.unit = unit
        self.setAccessibleName(f"{self._what} {unit.symbol}".strip())
        self.setTextMargins(0, 0, self.fontMetrics().horizontalAdvance(unit.symbol) + _UNIT_MARGIN, 0)
        self.set_value(value)

    def set_value(self, value: float | None) -> None:
        """Show a value that is in internal units. None empties the field."""
        self._given_text = "" if value is None else self._text_of(value)
        self._given_value = value
        self.setText(self._given_text)

    def _text_of(self, value: float) -> str:
        """Format a value with the unit's usual decimals or, where those would round it, with significant digits."""
        converted = value * self.unit.per_internal
        usual_text = self.unit.number(value)
        if self._grouped or abs(float(usual_text) - converted) < _ROUNDING_TOLERANCE:
            return usual_text
        significant_digits = 6 if self.unit.per_internal == 1 else 4
        return f"{converted:.{significant_digits}g}"

    def _parse(self) -> float:
        if self._given_value is not None and self.text() == self._given_text:
            return self._given_value  # so that an untouched value does not drift between units
        parse = parse_count if self._grouped else parse_number
        return self.unit.to_internal(parse(self.text(), self._what))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            painter.setPen(self.palette().color(QPalette.ColorRole.PlaceholderText))
            right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
            painter.drawText(self.rect().adjusted(0, 0, -_UNIT_MARGIN, 0), right, self.unit.symbol)


class CountField(_Field[int]):
    """A field for a whole number, such as cycles or crossings. `what` names it in a refusal."""

    def __init__(self, what: str, value: int | None = None, hint: str = "") -> None:
        super().__init__("" if value is None else str(value), placeholderText=hint)
        self.setAccessibleName(what)
        self._what = what

    def _parse(self) -> int:
        return parse_count(self.text(), self._what)


class DateField(_Field[date]):
    """A field for a date, which is typed or picked from a calendar."""

    def __init__(self, value: date | None) -> None:
        super().__init__(value.isoformat() if value else "", placeholderText="YYYY-MM-DD")
        pick = self.addAction(arrow_icon(), QLineEdit.ActionPosition.TrailingPosition)
        pick.setToolTip("Pick from a calendar")
        pick.triggered.connect(self.open_calendar)

    def _parse(self) -> date:
        return parse_date(self.text())

    def open_calendar(self) -> None:
        menu = QMenu(self)
        calendar = QCalendarWidget()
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
    """A field for words to search for. `by` tells a screen reader what is searched."""

    def __init__(self, by: str = "name or unit") -> None:
        super().__init__(placeholderText="Search")
        # The clear button waits for the first key, since finding its icon would slow the start.
        self.textChanged.connect(lambda: self.setClearButtonEnabled(True))
        self.setAccessibleName(f"Search by {by}")
        self._results: TableView | None = None

    def lead_to(self, results: TableView) -> None:
        """Make Enter and Down go on to the first row of this table of results."""
        self._results = results

    def keyPressEvent(self, event: QKeyEvent) -> None:
        goes_on = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Down)
        if goes_on and self._results and self._results.rows:
            self._results.select_row(0)
            self._results.setFocus()
        else:
            super().keyPressEvent(event)


def make_check_box(text: str, ticked: bool) -> QCheckBox:
    """Make a check box that starts ticked or not."""
    box = QCheckBox(text)
    box.setChecked(ticked)
    return box


class ChoiceField(QComboBox):
    """A drop-down list whose options are each a text and the value that it stands for.

    The mouse wheel scrolls the page, and never changes the choice.
    """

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
        """Select the option with this value, or the first option if none has it."""
        for index, (_text, option_value) in enumerate(self._options):
            if option_value == value:
                self.setCurrentIndex(index)
                return
        self.setCurrentIndex(0)

    def value(self) -> Any:
        """Return the value of the selected option, or None if there are no options."""
        if not self._options:
            return None
        _text, value = self._options[self.currentIndex()]
        return value

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()
