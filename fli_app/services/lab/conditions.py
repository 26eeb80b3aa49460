"""The conditions of a lab test: its date, machine, load cell, frequency and temperature. No fit depends on them.

A temperature is stored in °C. It is shown in °F beside inches.
"""

from dataclasses import replace

from fli_app.common.errors import FliError, require_positive
from fli_app.common.formatting import date_text
from fli_app.common.text import clean_name
from fli_app.common.units import INCH, Units
from fli_app.records.lab import LabLog
from fli_app.services.editing.rules import require_date

LABELS = ("Tested on", "Machine", "Load cell", "Frequency", "Temperature")
_FIELDS = ("tested_on", "machine", "load_cell", "frequency", "temperature")
_NOT_RECORDED = (None, "")
_HIGHEST_FREQUENCY = 100_000  # Hz; ultrasonic machines run at 20,000
_COLDEST = -273.15  # °C
_HOTTEST = 1500.0  # °C


def temperature_symbol(units: Units) -> str:
    return "°F" if units == INCH else "°C"


def degrees_shown(celsius: float, units: Units) -> float:
    """Convert a stored temperature to the scale of these units."""
    return celsius * 1.8 + 32 if units == INCH else celsius


def celsius_of(degrees: float, units: Units) -> float:
    """Convert a temperature in the scale of these units to °C."""
    return (degrees - 32) / 1.8 if units == INCH else degrees


def require_conditions(log: LabLog, units: Units) -> None:
    """Refuse conditions that no test can have. Any of them may be missing."""
    require_date(log.tested_on, needed=False)
    for what, name in (("The machine's name", log.machine), ("The load cell's name", log.load_cell)):
        if name.strip():
            clean_name(name, what)
    require_positive({"The frequency": log.frequency})
    if log.frequency is not None and log.frequency > _HIGHEST_FREQUENCY:
        raise FliError(f"The frequency is {log.frequency:g} Hz. It must be at most {_HIGHEST_FREQUENCY:,} Hz.")
    if log.temperature is not None and not _COLDEST <= log.temperature <= _HOTTEST:
        raise FliError(
            f"The temperature is {_temperature_text(log.temperature, units)}. It must be from "
            f"{_temperature_text(_COLDEST, units)} to {_temperature_text(_HOTTEST, units)}."
        )


def condition_texts(log: LabLog, units: Units) -> dict[str, str]:
    """Word a test's conditions, by their `LABELS`. One that is not recorded is empty."""
    texts = (
        date_text(log.tested_on) if log.tested_on else "",
        log.machine,
        log.load_cell,
        "" if log.frequency is None else f"{log.frequency:g} Hz",
        "" if log.temperature is None else _temperature_text(log.temperature, units),
    )
    return dict(zip(LABELS, texts, strict=True))


def are_corrected(before: LabLog, after: LabLog) -> bool:
    """Tell whether a condition that was recorded has been changed or removed. Filling one in corrects nothing."""
    return any(getattr(before, field) not in (*_NOT_RECORDED, getattr(after, field)) for field in _FIELDS)


def filled_in(log: LabLog, later: LabLog) -> LabLog:
    """Give a log with the conditions that it lacks taken from a later state of the same test."""
    missing = {field: getattr(later, field) for field in _FIELDS if getattr(log, field) in _NOT_RECORDED}
    return replace(log, **missing)


def _temperature_text(celsius: float, units: Units) -> str:
    return f"{round(degrees_shown(celsius, units), 2):g} {temperature_symbol(units)}"
