"""The preview of a sequence or a strain record. It reads and checks the file just as the run does."""

from contextlib import suppress
from pathlib import Path

import numpy as np
from pydantic import TypeAdapter, ValidationError

from fli_app.charts.chart import Chart
from fli_app.charts.load_history import history_chart, range_histogram
from fli_app.common.errors import FliError, FliWarning
from fli_app.common.progress import CancelledError, Progress
from fli_app.common.text import printable
from fli_app.exchange.cases.quantities import ForceOrStress
from fli_app.exchange.cases.reading import CaseData
from fli_app.exchange.load_histories.columns import ChosenChannels, HistoryColumns, choose_channels, find_channel
from fli_app.exchange.load_histories.opening import open_record
from fli_app.exchange.load_histories.reader import LoadHistory, history_of
from fli_app.exchange.load_histories.record import Channel, Record
from fli_app.fracture.engine.rainflow import repeated_cycles
from fli_app.models.crack_growth import history_checks
from fli_app.models.crack_growth.loading_keys import STRAIN_UNITS, StrainRecordLoading
from fli_app.models.history_preview import HistoryPreview, HistorySource, ListedChannel

_MOST_DIGITS_SHOWN = 12
_COLUMN_KEYS = ("column", "valley_column", "count_column", "sheet")  # in the order of `HistoryColumns`


def preview_history(loading: CaseData, progress: Progress) -> HistoryPreview:
    """Read as much of the history as the keys allow. What stands in the way is the preview's `problem`."""
    path = Path(loading["file"])
    column, valleys, counts, sheet = (str(loading[key]) if key in loading else None for key in _COLUMN_KEYS)
    wanted = HistoryColumns(column, valleys, counts, sheet, loading.get("decimal_comma"))
    preview = HistoryPreview(printable(path.name))
    try:
        record = open_record(path, wanted)
        preview = HistoryPreview(record.title, _listed_channels(record, None))
        try:
            chosen = choose_channels(record, wanted)
        except FliError:
            if column is None and record.channels:
                return preview._replace(description="Choose a channel in the list.")
            raise
        preview = preview._replace(channels=_listed_channels(record, chosen))

        history = history_of(record, wanted, progress)
        zero, warnings = _zero_and_warnings(history, loading)
        progress("Counting the cycles", 0, 0)
        preview = preview._replace(charts=_charts(history, zero), description=history.description, warnings=warnings)
        if loading.get("strain_unit") in STRAIN_UNITS:
            history_checks.strains_of(history, loading["strain_unit"], zero)
    except CancelledError:
        raise
    except FliError as error:
        return preview._replace(problem=str(error))
    return preview


def _listed_channels(record: Record, chosen: ChosenChannels | None) -> list[ListedChannel]:
    uses: dict[Channel | None, str] = {}
    if chosen:
        uses = {
            chosen.values: "Peaks" if chosen.valleys else "Loads",
            chosen.valleys: "Valleys",
            chosen.counts: "Counts",
        }
    return [
        ListedChannel(
            number=channel.number,
            name=channel.name or "(no heading)",
            unit=channel.unit.text if channel.unit else "",
            first_value=_shortened(channel.first_value),
            use=uses.get(channel, ""),
            choice=_choice_of(channel, record),
        )
        for channel in record.channels
    ]


def _shortened(cell: str) -> str:
    """Round a number that is written with very many digits, since a table would cut its exponent off."""
    with suppress(ValueError):
        return f"{float(cell):.7g}" if len(cell) > _MOST_DIGITS_SHOWN else cell
    return cell


def _choice_of(channel: Channel, record: Record) -> str:
    """Choose a channel by its name where that is its own, since a name still holds if the columns move."""
    with suppress(FliError):
        if channel.name and find_channel(record, channel.name) == channel:
            return channel.name
    return str(channel.number)


def _zero_and_warnings(history: LoadHistory, loading: CaseData) -> tuple[float, list[FliWarning]]:
    if loading["type"] == StrainRecordLoading.key:
        given = loading.get("zero")
        zero = history_checks.zero_of(
            history, given if isinstance(given, int | float) else None, zero_at_start=loading.get("zero_at_start", True)
        )
        return zero.value, [*history.warnings, *history_checks.warnings_about_name(history), *zero.warnings]
    try:
        scale = TypeAdapter(ForceOrStress).validate_python(loading.get("scale"))
    except ValidationError:
        return 0.0, history.warnings
    return 0.0, [*history.warnings, *history_checks.warnings_about_scale(history, scale)]


def _charts(history: LoadHistory, zero: float) -> list[Chart]:
    channel = history.chosen.values
    unit = channel.unit.text if channel.unit else "in the file's unit"
    name = "Valleys and peaks, row by row" if history.chosen.valleys else channel.name or f"Column {channel.number}"
    if history.counts is None:
        peaks, valleys = repeated_cycles(history.values, counted=True)
        counts = np.ones(peaks.size)
    else:
        peaks, valleys, counts = history.values[1::2], history.values[::2], history.counts
    return [
        history_chart(f"{name} ({unit})", history.values, zero),
        range_histogram(peaks - valleys, counts, f"Range ({unit})"),
    ]


HISTORY_SOURCE = HistorySource(
    table="loading",
    keys=("type", "file", *_COLUMN_KEYS, "decimal_comma", "scale", "strain_unit", "zero_at_start", "zero"),
    file_key="file",
    column_key="column",
    preview=preview_history,
)
