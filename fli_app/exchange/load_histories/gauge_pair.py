"""Reading two gauges that were recorded together, from any file that can hold a load history."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError, FliWarning
from fli_app.common.progress import Progress, silent
from fli_app.exchange.load_histories.columns import HistoryColumns, find_channel
from fli_app.exchange.load_histories.opening import open_record
from fli_app.exchange.load_histories.reader import history_of
from fli_app.exchange.load_histories.record import Channel, Record
from fli_app.exchange.load_histories.roles import Role, role_of
from fli_app.exchange.units import HeadingUnit, Measure

_MEASURES_OF_GAUGES = (Measure.STRAIN, Measure.STRESS, Measure.BRIDGE_SIGNAL, Measure.VOLTAGE)
_PLAIN_STRAIN = HeadingUnit("strain", Measure.STRAIN, 1.0)


class GaugeFile(NamedTuple):
    """A strain record, and how to read it. Where `decimal_comma` is None, the cells decide."""

    path: Path
    sheet: str | None = None
    decimal_comma: bool | None = None


class Gauge(NamedTuple):
    """The signal of one gauge, in its own `unit`, which is None if the file states none."""

    label: str
    values: FloatArray
    unit: HeadingUnit | None


class GaugePair(NamedTuple):
    """Two signals of the same length, neither of them flat, with the reader's warnings."""

    file_name: str
    first: Gauge
    second: Gauge
    warnings: list[FliWarning]


def gauge_choices(file: GaugeFile) -> dict[str, str]:
    """List the channels that may be gauges: each one's name for the user, with the text that chooses it."""
    record = _open(file)
    headings = [channel.heading for channel in record.channels]
    choices = {}
    for channel in record.channels:
        if not _why_no_gauge(channel):
            has_own_heading = channel.heading and headings.count(channel.heading) == 1
            name = f"{channel.number}: {channel.heading or 'starts with ' + channel.first_value}"
            choices[name] = channel.heading if has_own_heading else str(channel.number)
    if len(choices) < 2:
        raise FliError(
            f"{record.name} has fewer than two channels of strain or stress. It needs one gauge at the coupons and "
            "one at the location."
        )
    return choices


def read_gauge_pair(file: GaugeFile, first: str, second: str, progress: Progress = silent) -> GaugePair:
    """Read two channels, each given by its heading or its number."""
    record = _open(file)
    first_channel = find_channel(record, first)
    if first_channel == find_channel(record, second):
        raise FliError(f"{first_channel.label} is chosen for both gauges. Choose two different channels.")
    first_gauge, first_warnings = _read_gauge(record, first, progress)
    second_gauge, second_warnings = _read_gauge(record, second, progress)
    if first_gauge.values.size != second_gauge.values.size:
        raise FliError(
            f"In {record.name}, {first_gauge.label} has {first_gauge.values.size:,} points and {second_gauge.label} "
            f"has {second_gauge.values.size:,}. Both gauges must be recorded together, at one rate."
        )
    distinct_warnings = list(dict.fromkeys([*first_warnings, *second_warnings]))
    return GaugePair(record.name, first_gauge, second_gauge, distinct_warnings)


def _open(file: GaugeFile) -> Record:
    # To ask for the second column says that "12,15" is two numbers, and not one with a decimal comma.
    return open_record(file.path, HistoryColumns(values="2", sheet=file.sheet, decimal_comma=file.decimal_comma))


def _read_gauge(record: Record, wanted: str, progress: Progress) -> tuple[Gauge, list[FliWarning]]:
    _require_gauge(find_channel(record, wanted), record)
    history = history_of(record, HistoryColumns(values=wanted), progress)
    channel = history.chosen.values
    _require_gauge(channel, record)  # its cells may have named a unit
    if not np.ptp(history.values):
        raise FliError(
            f"The channel {channel.label} of {record.name} is flat: every value is {history.values[0]:g}. Was that "
            "gauge connected?"
        )
    unit = _PLAIN_STRAIN if history.from_percentages else channel.unit
    return Gauge(channel.label, history.values, unit), history.warnings


def _require_gauge(channel: Channel, record: Record) -> None:
    fault = _why_no_gauge(channel)
    if fault:
        raise FliError(f"The channel {channel.label} of {record.name} {fault}. Choose one of strain or stress.")


def _why_no_gauge(channel: Channel) -> str:
    """Say why a channel cannot be a gauge's signal, by its heading. The text is empty if it can."""
    if role_of(channel) is Role.TIME:
        return "is the time or the number of the row"
    if channel.unit and channel.unit.measure not in _MEASURES_OF_GAUGES:
        return f"is {channel.unit.measure.wording}"
    return ""
