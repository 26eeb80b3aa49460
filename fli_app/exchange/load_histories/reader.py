"""Reading a load history from a file: one channel of loads in their order, or a table with a cycle in each row."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError, FliWarning
from fli_app.common.progress import Progress, collector_paused, silent
from fli_app.exchange.load_histories import cycle_tables, odd_values
from fli_app.exchange.load_histories.columns import (
    ChosenChannels,
    HistoryColumns,
    choose_channels,
    require_fitting_headings,
    unread_channels_text,
    warnings_about_headings,
)
from fli_app.exchange.load_histories.opening import open_record
from fli_app.exchange.load_histories.record import Record, Samples
from fli_app.exchange.load_histories.roles import Role, role_of


class LoadHistory(NamedTuple):
    """The points of a load history, in the file's own unit."""

    values: FloatArray  # with a column of valleys, each valley comes before its peak
    counts: FloatArray | None  # the cycles of each valley and peak, if the file has a column of them
    already_counted: bool  # the rows are the result of a rainflow count, so they have no order
    chosen: ChosenChannels
    from_percentages: bool  # the cells were such as "30%", and the values have 0.3
    description: str  # sentences that tell the user what was read, and what was not
    warnings: list[FliWarning]


def read_history(path: Path, wanted: HistoryColumns, progress: Progress = silent) -> LoadHistory:
    """Open a file, and read its load history."""
    progress("Reading the loads", 0, 0)
    return history_of(open_record(path, wanted), wanted, progress)


def history_of(record: Record, wanted: HistoryColumns, progress: Progress = silent) -> LoadHistory:
    """Read the load history of an opened file. Of a long text only the numbers are kept."""
    chosen = choose_channels(record, wanted)
    require_fitting_headings(chosen, record.name)
    try:
        with collector_paused():
            samples = record.read(chosen.all, progress)
            warnings = cycle_tables.warnings_of_unread_counts(record, chosen, progress)
    except OSError as error:
        raise FliError(f"{record.name} cannot be read: {error.strerror}.") from error
    chosen = ChosenChannels(*samples.channels)
    if samples.grid[:, :2].size < 2:
        raise FliError(f"{record.name} has fewer than two numbers, so it holds no cycle.")

    if chosen.valleys:
        odd_values.check_for_marks(samples, column_count=2)
        peaks, valleys, counts, already_counted = cycle_tables.cycles_of(samples, chosen)
        values = np.column_stack([valleys, peaks]).ravel()
    else:
        values = _loads_in_order(samples, record)
        counts, already_counted = None, False
    return LoadHistory(
        values=values,
        counts=counts,
        already_counted=already_counted,
        chosen=chosen,
        from_percentages=samples.from_percentages,
        description=_description(record, chosen, values, samples),
        warnings=[*record.warnings, *samples.warnings, *warnings_about_headings(chosen, record), *warnings],
    )


def _loads_in_order(samples: Samples, record: Record) -> FloatArray:
    channel = samples.channels[0]
    if role_of(channel) is Role.RANGE and samples.grid.min() >= 0:
        raise FliError(
            f"The column {channel.label} of {record.name} holds the ranges of cycles, and not loads in their order. "
            "Give a column of their means as valley_column, or give peaks and valleys."
        )
    if len(record.channels) == 1 and not record.form:
        odd_values.check_for_point_count(samples)
    warning_count = len(samples.warnings)
    odd_values.check_for_marks(samples, column_count=1)
    if len(samples.warnings) == warning_count:
        samples.warnings += odd_values.warnings_of_spike(samples) or odd_values.warnings_of_statistics(samples)
    return samples.grid[:, 0]


def _description(record: Record, chosen: ChosenChannels, values: FloatArray, samples: Samples) -> str:
    points = f"{values.size:,} points from {values.min():.4g} to {values.max():.4g} were read from {record.title}"
    if len(record.channels) > 1 or chosen.values.heading:
        points += f": {', '.join(channel.label for channel in chosen.all)}"
    sentences = [f"{points}.", *samples.remarks, unread_channels_text(chosen, record)]
    if samples.from_percentages:
        sentences.insert(1, "A percentage such as 30% was read as 0.3.")
    return " ".join(filter(None, sentences))
