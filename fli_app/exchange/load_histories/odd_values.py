"""Numbers in a history that are no loads: a logger's over-range mark, a spike, or the count of the points."""

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError, FliWarning
from fli_app.exchange.load_histories.record import Samples
from fli_app.exchange.tables.limits import MOST_ROWS

# What loggers write for a value that is out of range or missing, with either sign.
_MARKS = (6999, 7999, 9999, 9999.9, 9999.99, 99_999, 999_999, 9_999_999, 32_767, 32_768, 65_535, 2**31 - 1, 2**31)
_NEGATIVE_MARKS = (-999, -999.9, -999.25, -999.99, -8888, -888.88, -1_000_000)
_LEAST_HUGE_MARK = 1e20  # such as 9.9e37
_MARK_OVER_OTHERS = 2  # a mark that is so many times as large as every other value is surely one
_COUNT_OVER_OTHERS = 3
_MOST_STATISTICS = 5  # under a column
_ROUNDING_OF_STATISTICS = 0.002
_SPIKE_OVER_OTHERS = 5  # the width of all other values, which a spike lies beyond them by
_MOST_POINTS_IN_SPIKES = 3
_FEWEST_POINTS_FOR_A_SPIKE = 8


def check_for_marks(samples: Samples, column_count: int) -> None:
    """Refuse an over-range mark in the first columns. Where it may be a real load, add a warning to the `samples`."""
    loads = samples.grid[:, :column_count]
    for extreme in (float(loads.min()), float(loads.max())):
        if not _is_mark(extreme):
            continue
        is_extreme = loads == extreme
        place = samples.place_of(int(is_extreme.any(axis=1).argmax()))
        others = np.abs(loads[~is_extreme & (loads != -extreme)])
        finding = f"{place} has {extreme:.10g}, which loggers write for a value that is out of range or missing."
        if abs(extreme) >= _MARK_OVER_OTHERS * others.max(initial=0) > 0 or abs(extreme) >= _LEAST_HUGE_MARK:
            raise FliError(f"{finding} Put the true load in its place, or delete it.")
        samples.warnings.append(FliWarning("doubtful_rows", f"{finding} It was read as a load."))


def _is_mark(value: float) -> bool:
    marks = np.array([*_MARKS, *(-mark for mark in _MARKS), *_NEGATIVE_MARKS])
    return abs(value) >= _LEAST_HUGE_MARK or bool(np.isclose(marks, value, rtol=1e-7, atol=0).any())


def warnings_of_spike(samples: Samples) -> list[FliWarning]:
    """Warn if the highest or the lowest value of a history lies far beyond all others."""
    values = samples.grid[:, 0]
    if values.size < _FEWEST_POINTS_FOR_A_SPIKE:
        return []
    for index in (int(values.argmax()), int(values.argmin())):
        is_other = values != values[index]
        if values.size - np.count_nonzero(is_other) > _MOST_POINTS_IN_SPIKES:
            continue
        lowest = float(values.min(where=is_other, initial=np.inf))
        highest = float(values.max(where=is_other, initial=-np.inf))
        extreme = float(values[index])
        if max(extreme - highest, lowest - extreme) > _SPIKE_OVER_OTHERS * (highest - lowest) > 0:
            message = (
                f"{samples.place_of(index)} has {extreme:.6g}, while all other values lie from {lowest:.4g} to "
                f"{highest:.4g}. It was read as a load. Is it one?"
            )
            return [FliWarning("doubtful_rows", message)]
    return []


def warnings_of_statistics(samples: Samples) -> list[FliWarning]:
    """Warn if the last values are the exact mean of the others, or nearly their mean and their standard deviation."""
    values = samples.grid[:, 0]
    if not _FEWEST_POINTS_FOR_A_SPIKE <= values.size <= MOST_ROWS:
        return []
    for size in range(values.size - _MOST_STATISTICS, values.size):
        loads, last = values[:size], values[size:]
        is_mean = np.isclose(last, loads.mean(), rtol=_ROUNDING_OF_STATISTICS, atol=0)
        is_deviation = np.isclose(last, loads.std(ddof=1), rtol=_ROUNDING_OF_STATISTICS, atol=0)
        is_exact = np.isclose(last[0], loads.mean(), rtol=1e-9, atol=0) and last[0] not in loads
        if is_exact or (is_mean.any() and (is_deviation & ~is_mean).any()):
            message = f"{samples.place_of(size + int(is_mean.argmax()))} has the mean of the values above it."
            return [FliWarning("doubtful_rows", f"{message} It was read as a load. If it is none, delete it.")]
    return []


def check_for_point_count(samples: Samples) -> None:
    """Take the first number of a single column out of the `samples`, if it counts the others and is unlike them.

    Where it may be a load as well, it is kept. In both cases a warning is added.
    """
    first, others = float(samples.grid[0, 0]), samples.grid[1:, 0]
    if others.size < 3 or not samples.channels[0].first_value.isdigit():
        return
    things_by_count = {
        others.size: "points",
        others.size / 2: "cycles",
        others.size + 1: "rows",
        others.size - 1: "points after the next row",
    }
    if first not in things_by_count:
        return

    # To leave out what may be the highest load would lengthen the life, so that must be far above the others.
    is_no_load = first < others.min() or first > _COUNT_OVER_OTHERS * np.abs(others).max() or _are_fractions(others)
    is_suspect = first == others.size or first > others.max() or _has_step_of_time(others)
    finding = f"{samples.place_of(0)} has {first:.0f}, which is the number of {things_by_count[first]}."
    if is_no_load and first != others.size - 1:
        place_of = samples.place_of
        samples.grid = samples.grid[1:]
        samples.place_of = lambda index: place_of(index + 1)
        samples.warnings.append(FliWarning("unused_rows", f"{finding} It was left out."))
    elif is_no_load or is_suspect:
        message = f"{finding} It was read as a load. If it is none, delete it."
        samples.warnings.append(FliWarning("doubtful_rows", message))


def _has_step_of_time(values: FloatArray) -> bool:
    """Say whether the first value may be the time between two points, such as 0.01, before much larger loads."""
    return bool(0 < values[0] < 1 < np.abs(values).max())


def _are_fractions(values: FloatArray) -> bool:
    return bool(np.mean(values[:100] % 1 != 0) > 0.9)
