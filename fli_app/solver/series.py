"""The readings of many coupon pairs as flat arrays, so that a fleet is worked out in one pass."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fli_app.common.arrays import BoolArray, FloatArray, IntArray


@dataclass(frozen=True)
class ReadingSeries:
    """One row for each pair's installation, followed by its readings in order. NaN is "not known".

    `tip_to_tip` and `broken` have the shape (2, rows): 2024-T3, then 6061-T6. No result for a pair depends
    on the pairs beside it.
    """

    first: IntArray  # the row of this row's installation
    tip_to_tip: FloatArray
    broken: BoolArray
    accuracy: FloatArray
    day: FloatArray  # date.toordinal()
    counted: FloatArray  # cycles since installation
    applied_stress: FloatArray  # since the row before
    precrack_stress: FloatArray

    @cached_property
    def rows(self) -> IntArray:
        return np.arange(self.first.size)

    @cached_property
    def is_reading(self) -> BoolArray:
        return np.asarray(self.rows != self.first)

    @cached_property
    def previous(self) -> IntArray:
        """The row before; an installation's is itself."""
        return np.maximum(self.rows - 1, self.first)

    @cached_property
    def last(self) -> IntArray:
        """The last row of this row's pair."""
        return np.searchsorted(self.first, self.first, side="right") - 1

    @cached_property
    def start(self) -> FloatArray:
        """The lengths at installation."""
        return self.tip_to_tip[:, self.first]

    def latest(self, mask: BoolArray) -> IntArray:
        """The pair's last row up to this one where `mask` holds, or else its installation."""
        return np.maximum.accumulate(np.where(mask, self.rows, self.first), axis=-1)

    def carried(self, values: FloatArray) -> FloatArray:
        """`values`, with each NaN replaced by the pair's last known value."""
        return np.take_along_axis(values, self.latest(~np.isnan(values)), axis=-1)

    def running_max(self, values: FloatArray) -> FloatArray:
        """The pair's largest value up to this row, ignoring NaN."""
        # Complex numbers order by their real part first, which restarts the maximum at each pair exactly.
        keyed = np.empty(values.shape, dtype=complex)
        keyed.real, keyed.imag = self.first, np.where(np.isnan(values), -np.inf, values)
        return np.maximum.accumulate(keyed, axis=-1).imag

    def non_decreasing(self, values: FloatArray, weights: FloatArray) -> FloatArray:
        """Each pair's least-squares fit that never falls (isotonic regression, by pooling adjacent violators)."""
        pair, means, sizes = self.first, values, np.ones(values.size, dtype=int)
        while (falls := (means[1:] < means[:-1]) & (pair[1:] == pair[:-1])).any():
            heads = np.flatnonzero(np.concatenate(([True], ~falls)))
            pooled = np.diff(heads, append=means.size) > 1
            total = np.add.reduceat(weights, heads)
            means = np.where(pooled, np.add.reduceat(means * weights, heads) / total, means[heads])
            pair, weights, sizes = pair[heads], total, np.add.reduceat(sizes, heads)
        return np.repeat(means, sizes)
