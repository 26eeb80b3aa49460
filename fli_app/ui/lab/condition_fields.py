"""The fields for a test's date, machine, load cell, frequency and temperature."""

from dataclasses import replace
from datetime import date

from PySide6.QtWidgets import QLineEdit

from fli_app.common.units import Unit, Units
from fli_app.records.lab import LabLog
from fli_app.services.lab import conditions
from fli_app.ui.widgets.fields import DateField, FieldError, QuantityField


class ConditionFields:
    """Makes the fields, which their owner places from `by_label`. Each may be left empty."""

    def __init__(self, log: LabLog, units: Units) -> None:
        self._initial = log
        self._units = units
        self._initial_degrees = None if log.temperature is None else conditions.degrees_shown(log.temperature, units)
        temperature_unit = Unit(conditions.temperature_symbol(units))
        self.tested_on = DateField(log.tested_on)
        self.machine = QLineEdit(log.machine)
        self.load_cell = QLineEdit(log.load_cell, placeholderText="such as its serial number")
        self.frequency = QuantityField("The frequency", Unit("Hz"), log.frequency)
        self.temperature = QuantityField("The temperature", temperature_unit, self._initial_degrees)
        fields = (self.tested_on, self.machine, self.load_cell, self.frequency, self.temperature)
        self.by_label: dict[str, QLineEdit] = dict(zip(conditions.LABELS, fields, strict=True))

    def applied_to(self, log: LabLog) -> LabLog:
        """Give the log with the conditions as they are typed."""
        return replace(
            log,
            tested_on=self._day(),
            machine=" ".join(self.machine.text().split()),
            load_cell=" ".join(self.load_cell.text().split()),
            frequency=self.frequency.optional(),
            temperature=self._celsius(),
        )

    def _day(self) -> date | None:
        """Refuse a newly typed date that is still to come. A stored one passes, since this clock may be wrong."""
        day = self.tested_on.optional()
        if day and day != self._initial.tested_on and day > date.today():
            raise FieldError(
                f"The test's date, {day}, is in the future. Give the day on which it began.", self.tested_on
            )
        return day

    def _celsius(self) -> float | None:
        degrees = self.temperature.optional()
        if degrees == self._initial_degrees:  # so that an untouched value does not drift between the scales
            return self._initial.temperature
        return None if degrees is None else conditions.celsius_of(degrees, self._units)
