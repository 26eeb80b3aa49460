"""Crack growth at constant amplitude, and through blocks of it: N = ∫ da / (da/dN), by quadrature in ln a."""

from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray, Floats
from fli_app.fracture.geometry import Geometry
from fli_app.fracture.laws import RateLaw
from fli_app.fracture.specimen import Specimen

_PANELS = 12
_GAUSS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(4)
_NODES = ((np.arange(_PANELS)[:, None] + (_GAUSS + 1) / 2) / _PANELS).ravel()
_WEIGHTS = np.tile(_GAUSS_WEIGHTS, _PANELS) / (2 * _PANELS)
_HALVINGS = 44
_CURVE_STEPS = 60


class ConstantAmplitudeCrack(NamedTuple):
    """A crack under one load. Its methods take arrays, broadcast against each other and `maximum`."""

    law: RateLaw
    geometry: Geometry
    maximum: Floats
    ratio: float

    def cycles(self, start: Floats, end: Floats) -> FloatArray:
        """Infinite where the crack stands still on the way."""
        span = np.asarray(np.log(end / start))
        lengths = np.asarray(start)[..., None] * np.exp(span[..., None] * _NODES)
        delta_k = self.geometry.intensity_range(np.asarray(self.maximum)[..., None], self.ratio, lengths)
        with np.errstate(all="ignore"):
            return np.where(span == 0, 0.0, span * (lengths / self.law.rate(delta_k, self.ratio) * _WEIGHTS).sum(-1))

    def length_after(self, start: float, cycles: FloatArray, longest: float) -> FloatArray:
        """NaN where the crack has passed `longest` by then."""
        low, high = np.full(cycles.shape, start), np.full(cycles.shape, longest)
        for _ in range(_HALVINGS):
            middle = np.sqrt(low * high)
            short = self.cycles(start, middle) < cycles
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        return np.where(self.cycles(start, longest) * (1 + 1e-9) < cycles, np.nan, low)

    def length_before(self, end: float, cycles: float, shortest: float) -> float | None:
        """The length that so many cycles grow to `end`, or None if even `shortest` takes fewer."""
        if self.cycles(shortest, end) < cycles:
            return None
        low, high = shortest, end
        for _ in range(_HALVINGS):
            middle = (low * high) ** 0.5
            low, high = (middle, high) if self.cycles(middle, end) >= cycles else (low, middle)
        return low


class GrowthCurve(NamedTuple):
    """`reached` says whether it got to the last length. A missing load or a threshold can stop it."""

    cycles: FloatArray
    lengths: FloatArray
    reached: bool


def growth_curve(law: RateLaw, specimen: Specimen, first: float, last: float) -> GrowthCurve:
    """Through the specimen's loads, from its length at `first` cycles to the length that it had at `last`."""
    start, goal = np.interp([first, last], *specimen.readings).tolist()
    starts, maxima, ratios = specimen.loading
    cycles, lengths = [first], [start]
    blocks = range(int(np.searchsorted(starts, first, "right")) - 1, int(np.searchsorted(starts, last, "left")))
    for block in blocks:
        if np.isnan(maxima[block]) or lengths[-1] >= goal:
            break
        until = np.inf if block == blocks[-1] else starts[block + 1]
        grid = np.geomspace(lengths[-1], goal, _CURVE_STEPS + 1)
        steps = ConstantAmplitudeCrack(law, specimen.geometry, maxima[block], ratios[block]).cycles(grid[:-1], grid[1:])
        counts = cycles[-1] + np.append(0, steps.cumsum())
        within = max(int(np.searchsorted(counts, until)), 1)
        cycles += counts[1:within].tolist()
        lengths += grid[1:within].tolist()
        if within == grid.size:
            return GrowthCurve(np.array(cycles), np.array(lengths), True)
        cycles.append(until if until < np.inf else max(last, cycles[-1]))
        lengths.append(float(np.interp(cycles[-1], counts, grid)) if counts[within] < np.inf else lengths[-1])
    return GrowthCurve(np.array(cycles), np.array(lengths), False)
