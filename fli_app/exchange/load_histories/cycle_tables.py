"""Tables with a cycle, or a block of cycles, in each row: peaks and valleys, from and to, or ranges and means."""

from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError, FliWarning
from fli_app.common.progress import CancelledError, Progress
from fli_app.exchange.load_histories.columns import ChosenChannels
from fli_app.exchange.load_histories.record import Channel, Record, Samples
from fli_app.exchange.load_histories.roles import COUNT_ROLES, SIZE_ROLES, Role, role_of
from fli_app.exchange.tables.sheet import is_numeric

_MOST_CYCLES_IN_A_BLOCK = 1e14
_FEWEST_ROWS_OF_A_PATTERN = 3
_MOST_ROWS_OF_BLOCKS = 50  # a longer column of counts that only rise is the counter of a test machine
_MOST_COLUMNS_OF_BLOCKS = 4  # in a wider table, a column of whole numbers is not suspected of being the counts


class Cycles(NamedTuple):
    """The rows of a table as cycles. Those that are `already_counted` came from a rainflow count, and have no order."""

    peaks: FloatArray
    valleys: FloatArray
    counts: FloatArray | None
    already_counted: bool = False


def cycles_of(samples: Samples, chosen: ChosenChannels) -> Cycles:
    """Make a cycle or a block of each row. Remarks on how that was done are added to the `samples`."""
    assert chosen.valleys
    first, second = samples.grid[:, 0], samples.grid[:, 1]
    roles = (role_of(chosen.values), role_of(chosen.valleys))
    is_rainflow_table = Role.MEAN in roles or Role.END in roles
    if Role.MEAN in roles:
        peaks, valleys = _from_sizes_and_means(samples, chosen)
    elif is_rainflow_table or chosen.counts:
        _require_peaks_above_valleys(samples, chosen, roles)
        peaks, valleys = np.maximum(first, second), np.minimum(first, second)
    else:
        peaks, valleys = first, second
    if not chosen.counts:
        return Cycles(peaks, valleys, None)

    if Role.PEAK not in roles and _are_classes_of_histogram(peaks, valleys):
        raise FliError(
            f"{samples.place_of(1)} starts where the row before it ends, and so do all others. These are the classes "
            "of a histogram of ranges, not cycles. Give each class its range and its mean, or its peak and its valley."
        )
    counts = _counts_of(samples, chosen.counts)
    if not is_rainflow_table and _may_be_running_total(counts, peaks - valleys, chosen.counts):
        message = f"The counts in {chosen.counts.label} rise from each row to the next. Are they a running total?"
        samples.warnings.append(FliWarning("doubtful_column", message))
    has_cycles = (counts > 0) & (peaks > valleys)
    if not has_cycles.any():
        raise FliError(f"{samples.place_of(0)} has no cycle, and nor has any other row.")
    if (counts[~has_cycles] > 0).any():
        flat_row = int((~has_cycles & (counts > 0)).argmax())
        samples.remarks.append(
            f"{samples.place_of(flat_row)} has no range. Such rows are no cycles, and were left out."
        )
    has_part_cycles = bool((counts % 1).any())
    rises_and_falls = bool((first > second).any() and (first < second).any())
    already_counted = is_rainflow_table or has_part_cycles or rises_and_falls
    return Cycles(peaks[has_cycles], valleys[has_cycles], counts[has_cycles], already_counted)


def _from_sizes_and_means(samples: Samples, chosen: ChosenChannels) -> tuple[FloatArray, FloatArray]:
    size_position = 0 if role_of(chosen.values) in SIZE_ROLES else 1
    size_channel = chosen.all[size_position]
    sizes = samples.grid[:, size_position]
    means = samples.grid[:, 1 - size_position]
    if (sizes < 0).any():
        raise FliError(f"{samples.place_of(int(sizes.argmin()))} has a negative number in {size_channel.label}.")
    is_range = role_of(size_channel) is Role.RANGE
    amplitudes = sizes / 2 if is_range else sizes
    share = "half of " if is_range else ""
    samples.remarks.append(f"Each cycle runs from its mean less {share}{size_channel.label} to its mean plus that.")
    return means + amplitudes, means - amplitudes


def _require_peaks_above_valleys(samples: Samples, chosen: ChosenChannels, roles: tuple[Role | None, ...]) -> None:
    """Refuse a row that contradicts headings such as "max" and "min". Other columns may hold either end of a cycle."""
    first, second = samples.grid[:, 0], samples.grid[:, 1]
    if roles[0] is Role.PEAK or roles[1] is Role.VALLEY:
        is_wrong = first < second
    elif roles[0] is Role.VALLEY or roles[1] is Role.PEAK:
        is_wrong = first > second
    else:
        if Role.END not in roles and (first < second).any():
            place = samples.place_of(int((first < second).argmax()))
            message = f"{place} has its peak below its valley, so the two columns were taken as “from” and “to”."
            samples.warnings.append(
                FliWarning("doubtful_column", f"{message} If they are a range and a mean, say so in headings.")
            )
        return
    if is_wrong.any():
        row = int(is_wrong.argmax())
        raise FliError(
            f"{samples.place_of(row)} has {first[row]:g} in {chosen.all[0].label} and {second[row]:g} in "
            f"{chosen.all[1].label}. The peak must be above the valley."
        )


def _counts_of(samples: Samples, channel: Channel) -> FloatArray:
    counts = samples.grid[:, 2]
    is_wrong = (counts < 0) | (counts > _MOST_CYCLES_IN_A_BLOCK)
    if is_wrong.any():
        row = int(is_wrong.argmax())
        raise FliError(f"{samples.place_of(row)} has the count {counts[row]:g}. It must be from 0 to 10¹⁴.")
    if role_of(channel) is Role.HALF_COUNT:
        samples.remarks.append(f"{channel.label} counts half cycles, so its numbers were halved.")
        return counts / 2
    return counts


def _are_classes_of_histogram(peaks: FloatArray, valleys: FloatArray) -> bool:
    """Say whether the rows are such as 0 to 10, 10 to 20 and 20 to 30, rising or falling."""
    follow_upwards = np.array_equal(valleys[1:], peaks[:-1])
    follow_downwards = np.array_equal(peaks[1:], valleys[:-1])
    return peaks.size >= _FEWEST_ROWS_OF_A_PATTERN and (follow_upwards or follow_downwards)


def _may_be_running_total(counts: FloatArray, ranges: FloatArray, channel: Channel) -> bool:
    """Say whether the counts keep rising, other than in a spectrum whose smaller cycles are the more frequent."""
    steps = np.diff(counts)
    if counts.size < _FEWEST_ROWS_OF_A_PATTERN or steps.min() <= 0:
        return False
    return bool("total" in channel.words or (steps == 1).all() or (np.diff(ranges) >= 0).any())


def warnings_of_unread_counts(record: Record, chosen: ChosenChannels, progress: Progress) -> list[FliWarning]:
    """Warn of a column that was not read, and that seems to say how many times each row occurs."""
    numbers = {channel.number for channel in chosen.all}
    may_be_unnamed = chosen.valleys and not chosen.counts and len(record.channels) <= _MOST_COLUMNS_OF_BLOCKS
    for channel in record.channels:
        if channel.number in numbers or channel.unit_of_heading or not is_numeric(channel.first_value):
            continue
        role = role_of(channel)
        is_suspect = role in COUNT_ROLES or (role is None and may_be_unnamed)
        if is_suspect and _may_be_counts(record, channel, chosen, progress):
            how = "give it as count_column" if chosen.valleys else "give valley_column and count_column"
            taken = f"as often as {chosen.counts.label} says" if chosen.counts else "only once"
            message = f"Each row was taken {taken}. If {channel.label} says how many times it occurs, {how}."
            return [FliWarning("counts_not_read", message)]
    return []


def _may_be_counts(record: Record, channel: Channel, chosen: ChosenChannels, progress: Progress) -> bool:
    """Say whether a column's numbers may be counts, and do not merely number the rows or the cycles."""
    is_named_as_count = role_of(channel) in COUNT_ROLES
    try:
        numbers = record.read([channel], progress).grid[:, 0]
    except CancelledError:
        raise
    except FliError:
        return is_named_as_count
    if numbers.size == 0 or numbers.min() < 0 or (numbers == 1).all():
        return False
    steps = np.diff(numbers)
    counts_on = steps.size > 0 and steps.min() >= 0 and steps.max() > 0
    if counts_on and (steps.max() <= 1 or (not chosen.valleys and numbers.size > _MOST_ROWS_OF_BLOCKS)):
        return False
    return is_named_as_count or not (2 * numbers % 1).any()
