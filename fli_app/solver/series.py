"""The readings of many coupon pairs as flat arrays, so that a fleet is worked out in one pass."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fli_app.common.arrays import BoolArray, FloatArray, IntArray

_POOLING_ROUNDS = 64  # over all pairs at once. A pair needs fewer rounds than it has readings, and nearly always few


@dataclass(frozen=True)
class ReadingSeries:
    """The entries of many pairs: one row for each pair's installation, followed by its readings in order.

    NaN is "not known". `tip_to_tip` and `broken` have the shape (2, rows): 2024-T3, then 6061-T6. No result for a pair
    depends on the pairs beside it. Inches and ksi.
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
        """The row before each row. For an installation, that is the row itself."""
        return np.maximum(self.rows - 1, self.first)

    @cached_property
    def last(self) -> IntArray:
        """The last row of this row's pair."""
        return np.searchsorted(self.first, self.first, side="right") - 1

    @cached_property
    def start(self) -> FloatArray:
        """The tip-to-tip lengths at the installation of each row's pair, shaped (2, rows)."""
        return self.tip_to_tip[:, self.first]

    def latest(self, mask: BoolArray) -> IntArray:
        """For each row, find its pair's last row up to it where `mask` holds, or else its installation."""
        return np.maximum.accumulate(np.where(mask, self.rows, self.first), axis=-1)

    def carried(self, values: FloatArray) -> FloatArray:
        """Replace each NaN in `values` by the pair's last known value before it."""
        return np.take_along_axis(values, self.latest(~np.isnan(values)), axis=-1)

    def running_max(self, values: FloatArray) -> FloatArray:
        """For each row, give its pair's largest value up to it, ignoring NaN."""
        # Complex numbers order by their real part first, which restarts the maximum at each pair exactly.
        keyed = np.empty(values.shape, dtype=complex)
        keyed.real = self.first
        keyed.imag = np.where(np.isnan(values), -np.inf, values)
        return np.maximum.accumulate(keyed, axis=-1).imag

    def non_decreasing(self, values: FloatArray, weights: FloatArray) -> FloatArray:
        """Give each pair's weighted least-squares fit that never falls.

        This is isotonic regression, by pooling adjacent violators. Each row starts as a pool of its own, and a pool
        whose mean is below that of the pool before it joins that one.
        """
        pairs = self.first
        means = values
        sizes = np.ones(values.size, dtype=int)
        for _ in range(_POOLING_ROUNDS):
            falls = (means[1:] < means[:-1]) & (pairs[1:] == pairs[:-1])
            if not falls.any():
                return np.repeat(means, sizes)
            pool_starts = np.flatnonzero(np.concatenate(([True], ~falls)))
            was_joined = np.diff(pool_starts, append=means.size) > 1
            pool_weights = np.add.reduceat(weights, pool_starts)
            pool_means = np.add.reduceat(means * weights, pool_starts) / pool_weights
            means = np.where(was_joined, pool_means, means[pool_starts])
            pairs = pairs[pool_starts]
            weights = pool_weights
            sizes = np.add.reduceat(sizes, pool_starts)
        return np.repeat(_pooled_pair_by_pair(pairs, means, weights), sizes)


def _pooled_pair_by_pair(pairs: IntArray, means: FloatArray, weights: FloatArray) -> FloatArray:
    """Finish the isotonic regression of each pair whose means still fall, in one pass over that pair.

    After a long run of equal readings, a lower one would take a round over all the rows for each of them.
    """
    from scipy.optimize import isotonic_regression  # slow to import, and seldom needed

    falls = (means[1:] < means[:-1]) & (pairs[1:] == pairs[:-1])
    fitted = means.copy()
    for pair in np.unique(pairs[1:][falls]):
        pools = slice(*np.searchsorted(pairs, [pair, pair + 1]))
        fitted[pools] = isotonic_regression(means[pools], weights=weights[pools]).x
    return fitted
