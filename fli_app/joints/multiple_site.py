"""How the lives of many like holes scatter (Wang 2001, eq. 10 to 44), in closed form and by Monte Carlo."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray, Floats
from fli_app.common.progress import Progress, silent
from fli_app.joints.micro_growth import GrowthPaths, HoleSide, material_cov
from fli_app.joints.pitting import Pitting

MOST_SAMPLES = 10_000_000
_SCORES = np.linspace(-7, 7, 57)  # of the standard normal variable that speeds growth up
_FLAW_TAIL = 5  # standard deviations
_AT_ONCE = 20_000
_normal = np.vectorize(NormalDist().cdf, otypes=[float])


def log_spread(cov: Floats) -> FloatArray:
    """The standard deviation of the logarithm of a lognormal variable."""
    return np.asarray(np.sqrt(np.log1p(np.square(cov))))


class Scatter(NamedTuple):
    """Coefficients of variation. The `material`'s follows from the rate of growth."""

    flaw: float
    geometry: float
    load: float
    threshold: float = 0.0
    material: bool = True

    @property
    def intensity(self) -> float:
        """That of K."""
        return math.sqrt((1 + self.flaw**2 / 4) * (1 + self.geometry**2) * (1 + self.load**2) - 1)

    def initiation(self, margin: float) -> float:
        """`margin` is the mean flaw's effective ΔK over the mean threshold."""
        return NormalDist().cdf((margin - 1) / max(math.hypot(self.threshold, self.intensity * margin), 1e-12))


class SimulatedLives(NamedTuple):
    """Cycles to break-through of each simulated hole, if it stays dry and if it pits."""

    dry: FloatArray
    pitted: FloatArray | None


@dataclass(frozen=True)
class HolePopulation:
    """Flaws are lognormal about their mean depth. Each other factor is lognormal about a median of 1.

    Every flaw grows: the `threshold` bears only on the probability of initiation and on pits.
    """

    site: HoleSide
    flaw: float
    scatter: Scatter
    threshold: float | None = None
    pitting: Pitting | None = None

    @property
    def median_flaw(self) -> float:
        return self.flaw / math.sqrt(1 + self.scatter.flaw**2)

    @cached_property
    def mean_path(self) -> GrowthPaths:
        """Its first row is that of the mean flaw."""
        return self.site.paths(self.flaw, self.flaw)

    @property
    def life(self) -> float:
        """Of the mean flaw, with no scatter."""
        return float(self.mean_path.cycles[0].sum())

    @cached_property
    def pitted_life(self) -> tuple[float, float] | None:
        """Of the mean flaw, with no scatter, and the depth at which fatigue takes over."""
        if not self.pitting:
            return None
        paths, flaw = self.mean_path, np.array([self.flaw])
        depth = self.pitting.handover(paths.depths, flaw, paths.first_rates[None], self._margins(paths)[None])
        left = np.interp(np.log(depth), np.log(paths.depths), paths.cycles.sum(axis=1))
        return float(self.pitting.life(flaw, depth, left, self.life)[0]), float(depth[0])

    @property
    def initiation(self) -> float | None:
        """The probability that a flaw's effective ΔK passes its threshold."""
        return self.scatter.initiation(self.mean_path.first_ranges[0] / self.threshold) if self.threshold else None

    def breakthrough(self, cycles: FloatArray, *, pitted: bool = False) -> FloatArray:
        """The closed form's probability that a hole has broken through after each of these."""
        return self._averaged(self._pitted_lives if pitted else self._closed[..., -1], cycles)

    def depth_exceeded(self, cycles: float) -> tuple[FloatArray, FloatArray]:
        """Depths, and the probability that a dry hole's crack has reached each."""
        reached = [self._averaged(own, np.array([cycles]))[0] for own in np.moveaxis(self._closed, -1, 0)]
        return self._paths.depths[1:], np.array(reached)

    def simulate(self, samples: int, seed: int, progress: Progress = silent) -> SimulatedLives:
        """Each hole draws its own flaw, geometry, load, material and threshold."""
        pieces = list(self._simulated(samples, np.random.default_rng(seed), progress))
        dry, *pitted = np.concatenate(pieces, axis=1)
        return SimulatedLives(dry, pitted[0] if pitted else None)

    def _simulated(self, samples: int, draw: np.random.Generator, progress: Progress) -> Iterator[FloatArray]:
        scatter, table = self.scatter, self._reach(self._material(self._paths.rates))[..., -1]
        for first in range(0, samples, _AT_ONCE):
            progress("Simulating the holes", first, samples)
            flaw, geometry, load, material, threshold = draw.standard_normal((5, min(_AT_ONCE, samples - first)))
            flaws = self.median_flaw * np.exp(log_spread(scatter.flaw) * flaw)
            scale = np.exp(log_spread(scatter.geometry) * geometry + log_spread(scatter.load) * load)
            speed = scale**self.site.law.exponent
            found = [self._looked_up(table, flaws, material) / speed]
            if self.pitting:
                rates = speed[:, None] * np.exp(material[:, None] * self._material(self._paths.first_rates))
                depth = self._handover(flaws, rates, scale / np.exp(log_spread(scatter.threshold) * threshold))
                left = self._looked_up(table, depth, material) / speed
                found.append(self.pitting.life(flaws, depth, left, found[0]))
            yield np.array(found)

    @cached_property
    def _paths(self) -> GrowthPaths:
        median = self.median_flaw
        return self.site.paths(median, median * math.exp(-_FLAW_TAIL * log_spread(self.scatter.flaw) - 0.01))

    @cached_property
    def _weights(self) -> FloatArray:
        """The share of flaws that starts at each depth."""
        logs = np.log(self._paths.depths / self.median_flaw)
        edges = _normal((logs[1:] + logs[:-1]) / 2 / max(float(log_spread(self.scatter.flaw)), 1e-9))
        return np.asarray(np.diff(edges, prepend=0, append=1))

    def _material(self, rates: FloatArray) -> FloatArray:
        return log_spread(material_cov(rates)) * self.scatter.material

    def _combined(self, rates: FloatArray) -> FloatArray:
        """The closed form takes all scatter in growth as one variable."""
        of_k = math.hypot(log_spread(self.scatter.geometry), log_spread(self.scatter.load))
        return np.maximum(np.hypot(self._material(rates), self.site.law.exponent * of_k), 1e-6)

    def _reach(self, spreads: FloatArray) -> FloatArray:
        """The cycles to reach each depth, by start and by score."""
        return np.cumsum(self._paths.cycles[:, None] * np.exp(-_SCORES[:, None] * spreads[:, None]), axis=-1)

    @cached_property
    def _closed(self) -> FloatArray:
        return self._reach(self._combined(self._paths.rates))

    @cached_property
    def _pitted_lives(self) -> FloatArray:
        """By start and by score. The threshold is its mean."""
        assert self.pitting
        flaws, scores = (own.ravel() for own in np.meshgrid(self._paths.depths, _SCORES, indexing="ij"))
        depth = self._handover(
            flaws, np.exp(scores[:, None] * self._combined(self._paths.first_rates)), np.ones(flaws.size)
        )
        left = self._looked_up(self._closed[..., -1], depth, scores)
        lives = self.pitting.life(flaws, depth, left, self._closed[..., -1].ravel())
        return np.minimum.accumulate(lives.reshape(-1, _SCORES.size), axis=1)

    def _margins(self, paths: GrowthPaths) -> FloatArray:
        return paths.first_ranges / (self.threshold or 1e-30)

    def _handover(self, flaws: FloatArray, speeds: FloatArray, scales: FloatArray) -> FloatArray:
        assert self.pitting
        paths = self._paths
        return self.pitting.handover(
            paths.depths, flaws, speeds * paths.first_rates, scales[:, None] * self._margins(paths)
        )

    def _looked_up(self, lives: FloatArray, starts: FloatArray, scores: FloatArray) -> FloatArray:
        """Straight between the table's starts, and between the logarithms at its scores."""
        row, across = _cell(np.log(starts), np.log(self._paths.depths))
        column, along = _cell(scores, _SCORES)
        low, high = (lives[row, own] * (1 - across) + lives[row + 1, own] * across for own in (column, column + 1))
        return np.asarray(low ** (1 - along) * high**along)

    def _averaged(self, lives: FloatArray, cycles: FloatArray) -> FloatArray:
        """Over the flaws: the probability of a score so high that the life, by start and by score, is at most these."""
        used, logs = self._weights > 1e-12, -np.log(np.maximum(lives, 1e-300))
        scores = [np.interp(-np.log(cycles), own, _SCORES, -40, 40) for own in logs[used]]
        return np.asarray(np.minimum(self._weights[used] @ _normal(-np.array(scores)), 1))


def _cell(values: FloatArray, grid: FloatArray) -> tuple[np.ndarray, FloatArray]:
    """In an even grid: the index at or below each value, and the share of the way to the next."""
    place = np.clip((values - grid[0]) / (grid[1] - grid[0]), 0, grid.size - 1)
    index = np.minimum(place.astype(int), grid.size - 2)
    return index, place - index


def mixed(dry: Floats, pitted: Floats, exposed: float) -> FloatArray:
    """The probability for a hole that is among the `exposed` share, or is not."""
    return np.asarray(exposed * pitted + (1 - exposed) * dry)


def any_of(probability: Floats, holes: int) -> FloatArray:
    """At least one, of holes that are independent."""
    return np.asarray(-np.expm1(holes * np.log1p(-np.minimum(probability, 1 - 1e-16))))


def two_neighbours(probability: float, holes: int) -> float:
    """At least two side by side, in a row of holes that are independent."""
    step = np.array([[1 - probability, probability, 0], [1 - probability, 0, probability], [0, 0, 1]])
    return float(np.linalg.matrix_power(step, holes)[0, 2])
