"""The loads of a run, as gross stresses."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.fracture.engine.rainflow import repeated_cycles
from fli_app.fracture.laws import RateLaw

_AT_ONCE = 100_000


class LoadLevels(NamedTuple):
    """So many cycles from each valley to its peak."""

    peaks: FloatArray
    valleys: FloatArray
    counts: FloatArray

    @classmethod
    def of(cls, *rows: tuple[float, float, float]) -> Self:
        return cls(*np.array(rows, dtype=float).T)

    @classmethod
    def one_each(cls, peaks: FloatArray, valleys: FloatArray) -> Self:
        return cls(peaks, valleys, np.broadcast_to(1.0, peaks.shape))

    @property
    def ranges(self) -> FloatArray:
        """The tensile part of each."""
        return np.asarray(np.maximum(self.peaks - np.maximum(self.valleys, 0), 0))

    @property
    def ratios(self) -> FloatArray:
        """R. A cycle with no tensile range gets 0."""
        return np.divide(self.valleys, self.peaks, out=np.zeros(self.peaks.size), where=self.ranges > 0)

    def shifted(self, shift: float, scale: Callable[[FloatArray], FloatArray]) -> "LoadLevels":
        return LoadLevels(
            self.peaks + shift * scale(self.peaks), self.valleys + shift * scale(self.valleys), self.counts
        )

    def after(self, cycles: float) -> "LoadLevels":
        """The same repeating load, from where it stands after so many cycles."""
        if math.isinf((ends := np.cumsum(self.counts))[-1]):
            return self
        place = round(cycles) % ends[-1]
        left = ends[index := int(np.searchsorted(ends, place, "right"))] - place
        order = np.append(np.roll(np.arange(ends.size), -index), index)
        counts = self.counts[order]
        counts[0], counts[-1] = left, counts[0] - left
        return LoadLevels(*(own[counts > 0] for own in (self.peaks[order], self.valleys[order], counts)))

    def binned(self, most: int) -> "LoadLevels":
        """At most so many, in no order: each is the mean of those in one cell of a grid of peaks and ranges."""
        if self.peaks.size <= most:
            return self
        side = math.isqrt(most)
        rows, columns = (
            ((own - own.min()) / (np.ptp(own) or 1) * (count - 1e-9)).astype(int)
            for own, count in ((self.peaks, side // 2), (self.peaks - self.valleys, 2 * side))
        )
        cells = np.unique(rows * 2 * side + columns, return_inverse=True)[1]
        peaks, valleys, counts = (np.bincount(cells, own * self.counts) for own in (self.peaks, self.valleys, 1))
        return LoadLevels(peaks / counts, valleys / counts, counts.astype(float))

    def joined(self) -> "LoadLevels":
        """As blocks that follow each other: their first and last cycles are paired by a rainflow count.

        So the swing from the lowest block to the highest is a cycle too.
        """
        ends = np.minimum(self.counts, 2).astype(int)
        peaks, valleys = np.repeat(self.peaks, ends), np.repeat(self.valleys, ends)
        valleys = np.minimum(valleys, np.nextafter(np.roll(peaks, 1), -np.inf))  # every peak must be a turn
        paired = repeated_cycles(np.column_stack([valleys, peaks]).ravel(), counted=True)[1]
        last = np.cumsum(ends) - 1
        valleys = np.column_stack([paired[last + 1 - ends], self.valleys, paired[last]]).ravel()
        counts = np.column_stack([np.ones(ends.size), self.counts - ends, ends - 1]).ravel()
        peaks, valleys, counts = (own[counts > 0] for own in (np.repeat(self.peaks, 3), valleys, counts))
        starts = np.flatnonzero(np.append(True, (np.diff(peaks) != 0) | (np.diff(valleys) != 0)))
        return LoadLevels(peaks[starts], valleys[starts], np.add.reduceat(counts, starts))

    def sample(self, most: int) -> "LoadLevels":
        """At most so many, and always the widest. Each stands for those that are left out."""
        if (size := self.peaks.size) <= most:
            return self
        kept = np.append(np.random.default_rng(0).choice(size, most - 1, replace=False), self.ranges.argmax())
        return LoadLevels(
            self.peaks[kept], self.valleys[kept], self.counts[kept] * np.append(np.full(most - 1, size / most), 1)
        )

    def growths(self, law: RateLaw, k: float) -> FloatArray:
        """By each level in one pass, with no interaction, at a tip with this K under a stress of 1.

        An endless level counts as one cycle.
        """
        found = np.empty(self.peaks.size)
        for first in range(0, found.size, _AT_ONCE):
            some = LoadLevels(*(own[first : first + _AT_ONCE] for own in self))
            rates = np.where(some.ranges > 0, law.rate(np.maximum(some.ranges * k, 1e-30), some.ratios), 0)
            found[first : first + _AT_ONCE] = rates * np.where(np.isinf(some.counts), 1, some.counts)
        return found


class Overloads(NamedTuple):
    """A higher peak, a lower valley after it, or both, on a constant base.

    They come at the rising `lengths`, or at the start and then after each `spacing` of growth.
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
        """The peak and valley of each cycle in one of them."""
        if self.counted and self.grow and self.peak is not None and self.underload is not None:
            return [(self.peak, self.underload), self.base]
        over = [] if self.peak is None else [(self.peak, self.base[1] if self.grow else self.peak)]
        return over + ([] if self.underload is None else [(self.base[0], self.underload)])


@dataclass(frozen=True)
class Loads:
    """The `levels` repeat in order. The part must also stand the `reserve`, a load that may come at any time."""

    levels: LoadLevels
    overloads: Overloads | None = None
    reserve: float = 0.0

    @classmethod
    def constant(cls, peak: float, valley: float, overloads: Overloads | None = None, reserve: float = 0.0) -> Self:
        return cls(LoadLevels.of((peak, valley, math.inf)), overloads, reserve)

    @classmethod
    def periodic(cls, overloads: Overloads, base_cycles: float) -> Self:
        """One at the start, and another after each so many cycles of the base."""
        return cls(
            LoadLevels.of(*((*cycle, 1) for cycle in overloads.cycles), (*overloads.base, base_cycles)), overloads
        )

    @cached_property
    def highest(self) -> float:
        """Of those that keep coming. An overload at a given length is not among them."""
        return max(float(self.levels.peaks.max()), self.reserve)

    @cached_property
    def extremes(self) -> tuple[float, float]:
        """The lowest and the highest of all that grow the crack."""
        extra = [load for cycle in self.overloads.cycles for load in cycle] if self.overloads else []
        return min([float(self.levels.valleys.min()), *extra]), max([float(self.levels.peaks.max()), *extra])

    @cached_property
    def widest(self) -> tuple[float, float]:
        """The peak and valley of the base under overloads, and else of the cycle with the largest range."""
        index = self.levels.ranges.argmax()
        return self.overloads.base if self.overloads else (self.levels.peaks[index], self.levels.valleys[index])

    @cached_property
    def usual(self) -> tuple[float, float]:
        """The cycle that the crack is taken to have grown under before the run: no higher than the first."""
        if self.overloads:
            return self.overloads.base
        peaks, valleys, counts = self.levels
        if peaks.size == 1:
            return float(peaks[0]), float(valleys[0])
        peak, valley = (float(np.quantile(own, 0.5, weights=counts, method="inverted_cdf")) for own in (peaks, valleys))
        return min(peak, float(peaks[0])), min(valley, float(valleys[0]))
