"""The loads of a run, as gross stresses."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from fli_app.common.arrays import FloatArray
from fli_app.fracture.engine.rainflow import repeated_cycles
from fli_app.fracture.laws import RateLaw

_LEVELS_AT_ONCE = 100_000  # bounds the memory that the rates of a long sequence take


class LoadLevels(NamedTuple):
    """Levels of load, in order. Each level is so many cycles from its valley to its peak."""

    peaks: FloatArray
    valleys: FloatArray
    counts: FloatArray

    @classmethod
    def from_rows(cls, *rows: tuple[float, float, float]) -> Self:
        """Make levels from rows of a peak, a valley and a count of cycles."""
        return cls(*np.array(rows, dtype=float).T)

    @classmethod
    def single_cycles(cls, peaks: FloatArray, valleys: FloatArray) -> Self:
        """Make a sequence of single cycles."""
        return cls(peaks, valleys, np.broadcast_to(1.0, peaks.shape))

    @property
    def ranges(self) -> FloatArray:
        """The tensile part of each level's stress range."""
        return np.asarray(np.maximum(self.peaks - np.maximum(self.valleys, 0), 0))

    @property
    def load_ratios(self) -> FloatArray:
        """The load ratio R of each level. A cycle with no tensile range gets 0."""
        return np.divide(self.valleys, self.peaks, out=np.zeros(self.peaks.size), where=self.ranges > 0)

    def shifted(self, shift: float, scale: Callable[[FloatArray], FloatArray]) -> "LoadLevels":
        """Add a stress to each peak and valley: `shift` times the `scale` of that load."""
        peaks = self.peaks + shift * scale(self.peaks)
        valleys = self.valleys + shift * scale(self.valleys)
        return LoadLevels(peaks, valleys, self.counts)

    def resumed_after(self, cycles: float) -> "LoadLevels":
        """Return the same repeating load, starting from where it stands after so many cycles."""
        level_ends = np.cumsum(self.counts)
        pass_cycles = level_ends[-1]
        if math.isinf(pass_cycles):
            return self
        cycles_into_pass = round(cycles) % pass_cycles
        current = int(np.searchsorted(level_ends, cycles_into_pass, "right"))
        cycles_left = level_ends[current] - cycles_into_pass

        # The current level comes twice: first what is left of it, and last what has been done.
        order = np.append(np.roll(np.arange(level_ends.size), -current), current)
        counts = self.counts[order]
        counts[-1] = counts[0] - cycles_left
        counts[0] = cycles_left
        return LoadLevels(self.peaks[order], self.valleys[order], counts)._without_empty_levels()

    def binned(self, most: int) -> "LoadLevels":
        """Merge the levels into at most so many, in no order.

        Each new level is the mean of those in one cell of a grid of peaks and ranges.
        """
        if self.peaks.size <= most:
            return self
        side = math.isqrt(most)
        column_count = 2 * side
        rows = _bin_numbers(self.peaks, side // 2)
        columns = _bin_numbers(self.peaks - self.valleys, column_count)
        _, cells = np.unique(rows * column_count + columns, return_inverse=True)
        counts = np.bincount(cells, self.counts)
        peaks = np.bincount(cells, self.peaks * self.counts) / counts
        valleys = np.bincount(cells, self.valleys * self.counts) / counts
        return LoadLevels(peaks, valleys, counts.astype(float))

    def with_swings_counted(self) -> "LoadLevels":
        """Take the levels as blocks that follow each other, and pair their first and last cycles by a rainflow count.

        So the swing from the lowest block to the highest is a cycle too.
        """
        # Count a history that has only the end cycles of each block: two, or one if that is all that it has.
        end_counts = np.minimum(self.counts, 2).astype(int)
        end_peaks = np.repeat(self.peaks, end_counts)
        end_valleys = np.repeat(self.valleys, end_counts)
        end_valleys = np.minimum(end_valleys, np.nextafter(np.roll(end_peaks, 1), -np.inf))  # each peak must be a turn
        _, paired_valleys = repeated_cycles(np.column_stack([end_valleys, end_peaks]).ravel(), counted=True)

        # Split each block into three levels: its first cycle, those in between, and its last cycle.
        last_cycles = np.cumsum(end_counts) - 1
        first_cycles = last_cycles + 1 - end_counts
        split = LoadLevels(
            peaks=np.repeat(self.peaks, 3),
            valleys=np.column_stack([paired_valleys[first_cycles], self.valleys, paired_valleys[last_cycles]]).ravel(),
            counts=np.column_stack([np.ones(end_counts.size), self.counts - end_counts, end_counts - 1]).ravel(),
        )
        peaks, valleys, counts = split._without_empty_levels()

        # Merge neighbours that are alike.
        differs = (np.diff(peaks) != 0) | (np.diff(valleys) != 0)
        starts = np.flatnonzero(np.append(True, differs))
        return LoadLevels(peaks[starts], valleys[starts], np.add.reduceat(counts, starts))

    def sample(self, most: int) -> "LoadLevels":
        """Draw at most so many of the levels, and always the one with the widest range.

        The counts of the others are raised, to stand for the levels that are left out.
        """
        size = self.peaks.size
        if size <= most:
            return self
        drawn = np.random.default_rng(0).choice(size, most - 1, replace=False)
        kept = np.append(drawn, self.ranges.argmax())
        weights = np.append(np.full(most - 1, size / most), 1)
        return LoadLevels(self.peaks[kept], self.valleys[kept], self.counts[kept] * weights)

    def growths(self, law: RateLaw, k: float) -> FloatArray:
        """Return the growth by each level in one pass, with no interaction, at a tip with this K under a stress of 1.

        An endless level counts as one cycle.
        """
        growths = np.empty(self.peaks.size)
        for first in range(0, growths.size, _LEVELS_AT_ONCE):
            part = slice(first, first + _LEVELS_AT_ONCE)
            levels = LoadLevels(self.peaks[part], self.valleys[part], self.counts[part])
            delta_k = np.maximum(levels.ranges * k, 1e-30)
            rates = np.where(levels.ranges > 0, law.rate(delta_k, levels.load_ratios), 0)
            growths[part] = rates * np.where(np.isinf(levels.counts), 1, levels.counts)
        return growths

    def _without_empty_levels(self) -> "LoadLevels":
        has_cycles = self.counts > 0
        return LoadLevels(self.peaks[has_cycles], self.valleys[has_cycles], self.counts[has_cycles])


class Overloads(NamedTuple):
    """Overloads on a constant base load. Each is a higher peak, a lower valley after it, or both.

    `base` is the peak and the valley of the base load.
    Overloads come at the rising crack `lengths`, or at the start and then after each `spacing` of growth.
    An overload that does not `grow` the crack only leaves its mark. Where they are `counted`, as rainflow would,
    a peak goes with the valley after it.
    """

    base: tuple[float, float]
    peak: float | None
    underload: float | None = None
    lengths: tuple[float, ...] = ()
    spacing: float | None = None
    grow: bool = True
    counted: bool = False

    @property
    def cycles(self) -> list[tuple[float, float]]:
        """The peak and valley of each cycle in one overload."""
        if self.counted and self.grow and self.peak is not None and self.underload is not None:
            return [(self.peak, self.underload), self.base]
        base_peak, base_valley = self.base
        cycles = []
        if self.peak is not None:
            valley = base_valley if self.grow else self.peak  # a cycle with no range grows nothing
            cycles.append((self.peak, valley))
        if self.underload is not None:
            cycles.append((base_peak, self.underload))
        return cycles


@dataclass(frozen=True)
class Loads:
    """All the loads of a run. The `levels` repeat in order.

    The part must also stand the `reserve`, a load that may come at any time.
    """

    levels: LoadLevels
    overloads: Overloads | None = None
    reserve: float = 0.0

    @classmethod
    def constant(cls, peak: float, valley: float, overloads: Overloads | None = None, reserve: float = 0.0) -> Self:
        """Make a load of constant amplitude, which is one endless level."""
        return cls(LoadLevels.from_rows((peak, valley, math.inf)), overloads, reserve)

    @classmethod
    def periodic(cls, overloads: Overloads, base_cycles: float) -> Self:
        """Make a load with one overload at the start, and another after each so many cycles of the base."""
        overload_rows = [(peak, valley, 1) for peak, valley in overloads.cycles]
        base_row = (*overloads.base, base_cycles)
        return cls(LoadLevels.from_rows(*overload_rows, base_row), overloads)

    @cached_property
    def highest(self) -> float:
        """The highest of the loads that keep coming. An overload at a given length is not among them."""
        return max(float(self.levels.peaks.max()), self.reserve)

    @cached_property
    def extremes(self) -> tuple[float, float]:
        """The lowest and the highest of all the loads that grow the crack."""
        overload_stresses: list[float] = []
        if self.overloads:
            for cycle in self.overloads.cycles:
                overload_stresses.extend(cycle)
        lowest = min([float(self.levels.valleys.min()), *overload_stresses])
        highest = max([float(self.levels.peaks.max()), *overload_stresses])
        return lowest, highest

    @cached_property
    def widest_cycle(self) -> tuple[float, float]:
        """The peak and valley of the cycle with the largest range or, if there are overloads, of their base."""
        if self.overloads:
            return self.overloads.base
        index = self.levels.ranges.argmax()
        return self.levels.peaks[index], self.levels.valleys[index]

    @cached_property
    def usual_cycle(self) -> tuple[float, float]:
        """The peak and valley of the cycle that the crack is taken to have grown under before the run.

        That is the base of the overloads, or else the median cycle, but no higher than the first.
        """
        if self.overloads:
            return self.overloads.base
        peaks, valleys, counts = self.levels
        if peaks.size == 1:
            return float(peaks[0]), float(valleys[0])
        peak = min(_median(peaks, counts), float(peaks[0]))
        valley = min(_median(valleys, counts), float(valleys[0]))
        return peak, valley


def _bin_numbers(values: FloatArray, bins: int) -> NDArray[np.int_]:
    """Return the bin of each value, among so many equal bins from the lowest value to the highest."""
    shares = (values - values.min()) / (np.ptp(values) or 1)
    return np.asarray(shares * (bins - 1e-9)).astype(int)


def _median(values: FloatArray, counts: FloatArray) -> float:
    return float(np.quantile(values, 0.5, weights=counts, method="inverted_cdf"))
