"""Crack growth at constant amplitude, and through blocks of it: N = ∫ da / (da/dN), by quadrature in ln a."""

from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray, Floats
from fli_app.fracture.geometry import Geometry
from fli_app.fracture.laws import RateLaw
from fli_app.fracture.specimen import Specimen

# The quadrature runs from 0 to 1, in equal panels that each have four Gauss points.
_PANELS = 12
_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(4)
_NODES = ((np.arange(_PANELS)[:, None] + (_GAUSS_POINTS + 1) / 2) / _PANELS).ravel()
_WEIGHTS = np.tile(_GAUSS_WEIGHTS, _PANELS) / (2 * _PANELS)

_BISECTIONS = 44
_ROUNDING = 1e-9
_CURVE_STEPS = 60


class ConstantAmplitudeCrack(NamedTuple):
    """A crack under one maximum gross stress and one load ratio.

    Its methods take arrays, which are broadcast against each other and against `maximum`.
    """

    law: RateLaw
    geometry: Geometry
    maximum: Floats
    ratio: float

    def cycles(self, start: Floats, end: Floats) -> FloatArray:
        """Return the cycles to grow from one length to another: infinite if the crack stands still on the way."""
        log_span = np.asarray(np.log(end / start))
        lengths = np.asarray(start)[..., None] * np.exp(log_span[..., None] * _NODES)
        delta_k = self.geometry.intensity_range(np.asarray(self.maximum)[..., None], self.ratio, lengths)
        with np.errstate(all="ignore"):
            cycles_per_log_length = lengths / self.law.rate(delta_k, self.ratio)
            return np.where(log_span == 0, 0.0, log_span * (cycles_per_log_length * _WEIGHTS).sum(-1))

    def length_after(self, start: float, cycles: FloatArray, longest: float) -> FloatArray:
        """Return the length after each count of cycles, or NaN where the crack has passed `longest` by then."""
        low = np.full(cycles.shape, start)
        high = np.full(cycles.shape, longest)
        for _ in range(_BISECTIONS):
            middle = np.sqrt(low * high)
            is_too_short = self.cycles(start, middle) < cycles
            low = np.where(is_too_short, middle, low)
            high = np.where(is_too_short, high, middle)
        has_passed_longest = self.cycles(start, longest) * (1 + _ROUNDING) < cycles
        return np.where(has_passed_longest, np.nan, low)

    def length_before(self, end: float, cycles: float, shortest: float) -> float | None:
        """Return the length that grows to `end` in so many cycles, or None if even `shortest` takes fewer."""
        if self.cycles(shortest, end) < cycles:
            return None
        low = shortest
        high = end
        for _ in range(_BISECTIONS):
            middle = (low * high) ** 0.5
            if self.cycles(middle, end) >= cycles:
                low = middle
            else:
                high = middle
        return low


class GrowthCurve(NamedTuple):
    """The lengths against cycles that a law predicts for a specimen.

    `reached` says whether the crack got to the last measured length. A missing load or a threshold can stop it.
    """

    cycles: FloatArray
    lengths: FloatArray
    reached: bool


def growth_curve(law: RateLaw, specimen: Specimen, first: float, last: float) -> GrowthCurve:
    """Grow a crack through the specimen's loads, from its length at `first` cycles to the length it had at `last`."""
    start, goal = np.interp([first, last], *specimen.readings).tolist()
    loading = specimen.loading
    first_block = int(np.searchsorted(loading.starts, first, side="right")) - 1
    last_block = int(np.searchsorted(loading.starts, last, side="left")) - 1

    cycles = [first]
    lengths = [start]
    for block in range(first_block, last_block + 1):
        if np.isnan(loading.maxima[block]) or lengths[-1] >= goal:
            break
        # The last block goes on for as long as the crack needs.
        block_end = np.inf if block == last_block else loading.starts[block + 1]

        # Grow all the way to the goal under this block's load, and keep the points that come before the block ends.
        crack = ConstantAmplitudeCrack(law, specimen.geometry, loading.maxima[block], loading.ratios[block])
        grid_lengths = np.geomspace(lengths[-1], goal, _CURVE_STEPS + 1)
        step_cycles = crack.cycles(grid_lengths[:-1], grid_lengths[1:])
        grid_cycles = cycles[-1] + np.append(0, step_cycles.cumsum())
        points_in_block = max(int(np.searchsorted(grid_cycles, block_end)), 1)
        cycles += grid_cycles[1:points_in_block].tolist()
        lengths += grid_lengths[1:points_in_block].tolist()
        if points_in_block == grid_lengths.size:
            return GrowthCurve(np.array(cycles), np.array(lengths), reached=True)

        # The block has ended short of the goal, or the crack stands still.
        cycles.append(block_end if block_end < np.inf else max(last, cycles[-1]))
        if grid_cycles[points_in_block] < np.inf:
            lengths.append(float(np.interp(cycles[-1], grid_cycles, grid_lengths)))
        else:
            lengths.append(lengths[-1])
    return GrowthCurve(np.array(cycles), np.array(lengths), reached=False)
