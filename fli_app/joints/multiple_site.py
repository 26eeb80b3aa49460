"""How the lives of many like holes scatter (Wang 2001, eq. 10 to 44), in closed form and by Monte Carlo.

Both methods use a table of lives by start and by score. A start is the depth of the initial flaw. A score is the
standard normal variable of the scatter in growth: a higher score is a faster crack. A spread is the standard deviation
of a logarithm. "Dry" means without corrosion.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray, Floats, IntArray
from fli_app.common.progress import Progress, silent
from fli_app.joints.micro_growth import GrowthPaths, HoleSide, material_cov
from fli_app.joints.pitting import Pitting

MOST_SAMPLES = 10_000_000
_BATCH_SIZE = 20_000  # holes that are simulated at once
_SCORES = np.linspace(-7, 7, 57)
_EXTREME_SCORE = 40  # stands for any score past an end of `_SCORES`
_FLAW_TAIL = 5  # the starts go down to so many standard deviations below the median flaw
_NEGLIGIBLE_SHARE = 1e-12  # of the flaws
_normal_cdf = np.vectorize(NormalDist().cdf, otypes=[float])


def log_spread(cov: Floats) -> FloatArray:
    """Return the standard deviation of the logarithm of a lognormal variable with this coefficient of variation."""
    return np.asarray(np.sqrt(np.log1p(np.square(cov))))


class Scatter(NamedTuple):
    """The coefficient of variation of each source of scatter.

    `material` only says whether the material scatters, because its coefficient follows from the rate of growth.
    """

    flaw: float
    geometry: float
    load: float
    threshold: float = 0.0
    material: bool = True

    @property
    def intensity(self) -> float:
        """The coefficient of variation of K, which goes as the square root of the flaw's depth."""
        return math.sqrt((1 + self.flaw**2 / 4) * (1 + self.geometry**2) * (1 + self.load**2) - 1)

    def initiation(self, margin: float) -> float:
        """Return the probability that a flaw's effective ΔK passes its threshold.

        `margin` is the mean flaw's effective ΔK over the mean threshold.
        """
        deviation = max(math.hypot(self.threshold, self.intensity * margin), 1e-12)
        return NormalDist().cdf((margin - 1) / deviation)


class PittedLife(NamedTuple):
    """The cycles to break-through of a flaw that pits, and the depth at which fatigue takes over from the pit."""

    cycles: float
    handover_depth: float


class SimulatedLives(NamedTuple):
    """The cycles to break-through of each simulated hole, if it stays dry and if it pits."""

    dry: FloatArray
    pitted: FloatArray | None


@dataclass(frozen=True)
class HolePopulation:
    """Holes that are alike but for their scatter, each with a flaw whose mean depth is `flaw`.

    Flaws are lognormal about that mean. Each other factor is lognormal about a median of 1.
    Every flaw grows: the `threshold` bears only on the probability of initiation and on pits.
    """

    hole_side: HoleSide
    flaw: float
    scatter: Scatter
    threshold: float | None = None
    pitting: Pitting | None = None

    @property
    def median_flaw(self) -> float:
        return self.flaw / math.sqrt(1 + self.scatter.flaw**2)

    @cached_property
    def mean_path(self) -> GrowthPaths:
        """The growth without scatter. Its first row is that of the mean flaw."""
        return self.hole_side.paths(including=self.flaw, shortest=self.flaw)

    @property
    def life(self) -> float:
        """The cycles to break-through of the mean flaw, dry and with no scatter."""
        return float(self.mean_path.cycles[0].sum())

    @cached_property
    def pitted_life(self) -> PittedLife | None:
        """The life of the mean flaw if it pits, with no scatter. None without pitting."""
        if not self.pitting:
            return None
        paths = self.mean_path
        flaws = np.array([self.flaw])
        margins = self._threshold_margins(paths)
        handover = self.pitting.handover(paths.depths, flaws, paths.initial_rates[None], margins[None])
        dry_from_handover = np.interp(np.log(handover), np.log(paths.depths), paths.cycles.sum(axis=1))
        lives = self.pitting.life(flaws, handover, dry_from_handover, dry_from_flaw=self.life)
        return PittedLife(cycles=float(lives[0]), handover_depth=float(handover[0]))

    @property
    def initiation(self) -> float | None:
        """The probability that a flaw's effective ΔK passes its threshold. None without a threshold."""
        if not self.threshold:
            return None
        return self.scatter.initiation(self.mean_path.initial_delta_k[0] / self.threshold)

    # The closed form

    def breakthrough(self, cycles: FloatArray, *, pitted: bool = False) -> FloatArray:
        """Return the closed form's probability that a hole has broken through after each count of cycles."""
        lives = self._pitted_lives if pitted else self._dry_lives
        return self._probability_within(lives, cycles)

    def depth_exceeded(self, cycles: float) -> tuple[FloatArray, FloatArray]:
        """Return depths, and the closed form's probability that a dry hole's crack has reached each by these cycles."""
        probabilities = [
            self._probability_within(cycles_to_depth, np.array([cycles]))[0]
            for cycles_to_depth in np.moveaxis(self._dry_cycles_to_depths, -1, 0)
        ]
        return self._paths.depths[1:], np.array(probabilities)

    @cached_property
    def _dry_cycles_to_depths(self) -> FloatArray:
        return self._cycles_to_depths(self._combined_spread(self._paths.rates))

    @property
    def _dry_lives(self) -> FloatArray:
        """The closed form's dry lives, by start and by score."""
        return self._dry_cycles_to_depths[..., -1]

    @cached_property
    def _pitted_lives(self) -> FloatArray:
        """The closed form's lives with pits, by start and by score. The threshold is at its mean."""
        assert self.pitting
        starts = self._paths.depths
        flaws = np.repeat(starts, _SCORES.size)
        scores = np.tile(_SCORES, starts.size)
        rate_factors = np.exp(scores[:, None] * self._combined_spread(self._paths.initial_rates))
        handover = self._handover(flaws, rate_factors, margin_factors=np.ones(flaws.size))
        dry_from_handover = self._interpolate_lives(self._dry_lives, handover, scores)
        lives = self.pitting.life(flaws, handover, dry_from_handover, dry_from_flaw=self._dry_lives.ravel())
        # A higher score must never give a longer life, or the table could not be inverted.
        return np.minimum.accumulate(lives.reshape(starts.size, _SCORES.size), axis=1)

    def _combined_spread(self, rates: FloatArray) -> FloatArray:
        """Return the spread of all the scatter in growth, which the closed form takes as one variable."""
        spread_of_k = math.hypot(log_spread(self.scatter.geometry), log_spread(self.scatter.load))
        return np.maximum(np.hypot(self._material_spread(rates), self.hole_side.law.exponent * spread_of_k), 1e-6)

    @cached_property
    def _flaw_shares(self) -> FloatArray:
        """The share of the flaws that is at each start."""
        log_depths = np.log(self._paths.depths / self.median_flaw)
        bin_edges = (log_depths[1:] + log_depths[:-1]) / 2
        spread = max(float(log_spread(self.scatter.flaw)), 1e-9)
        return np.asarray(np.diff(_normal_cdf(bin_edges / spread), prepend=0, append=1))

    def _probability_within(self, lives: FloatArray, cycles: FloatArray) -> FloatArray:
        """Return the probability that a life is at most each count of cycles, from `lives` by start and by score.

        For each start, that is the probability of a score above the one that gives so many cycles.
        """
        is_used = self._flaw_shares > _NEGLIGIBLE_SHARE
        log_speeds = -np.log(np.maximum(lives, 1e-300))  # these rise with the score, as np.interp needs
        scores = [
            np.interp(-np.log(cycles), of_start, _SCORES, left=-_EXTREME_SCORE, right=_EXTREME_SCORE)
            for of_start in log_speeds[is_used]
        ]
        by_start = _normal_cdf(-np.array(scores))
        return np.asarray(np.minimum(self._flaw_shares[is_used] @ by_start, 1))

    # Monte Carlo

    def simulate(self, samples: int, seed: int, progress: Progress = silent) -> SimulatedLives:
        """Simulate so many holes. Each draws its own flaw, geometry, load, material and threshold."""
        generator = np.random.default_rng(seed)
        life_table = self._cycles_to_depths(self._material_spread(self._paths.rates))[..., -1]
        dry = []
        pitted = []
        for first in range(0, samples, _BATCH_SIZE):
            progress("Simulating the holes", first, samples)
            batch = self._simulate_batch(min(_BATCH_SIZE, samples - first), generator, life_table)
            dry.append(batch.dry)
            if batch.pitted is not None:
                pitted.append(batch.pitted)
        return SimulatedLives(np.concatenate(dry), np.concatenate(pitted) if pitted else None)

    def _simulate_batch(self, count: int, generator: np.random.Generator, life_table: FloatArray) -> SimulatedLives:
        """Simulate one batch of holes. `life_table` has the dry lives by start and by the material's score alone."""
        scatter = self.scatter
        flaw_score, geometry_score, load_score, material_score, threshold_score = generator.standard_normal((5, count))
        flaws = self.median_flaw * np.exp(log_spread(scatter.flaw) * flaw_score)
        k_factor = np.exp(log_spread(scatter.geometry) * geometry_score + log_spread(scatter.load) * load_score)
        rate_factor = k_factor**self.hole_side.law.exponent
        dry = self._interpolate_lives(life_table, flaws, material_score) / rate_factor
        if not self.pitting:
            return SimulatedLives(dry, pitted=None)

        material_factors = np.exp(material_score[:, None] * self._material_spread(self._paths.initial_rates))
        threshold_factor = np.exp(log_spread(scatter.threshold) * threshold_score)
        handover = self._handover(
            flaws, rate_factors=rate_factor[:, None] * material_factors, margin_factors=k_factor / threshold_factor
        )
        dry_from_handover = self._interpolate_lives(life_table, handover, material_score) / rate_factor
        return SimulatedLives(dry, pitted=self.pitting.life(flaws, handover, dry_from_handover, dry_from_flaw=dry))

    # What both methods use

    @cached_property
    def _paths(self) -> GrowthPaths:
        """The growth without scatter from every start."""
        median = self.median_flaw
        shortest = median * math.exp(-_FLAW_TAIL * log_spread(self.scatter.flaw) - 0.01)
        return self.hole_side.paths(including=median, shortest=shortest)

    def _material_spread(self, rates: FloatArray) -> FloatArray:
        if not self.scatter.material:
            return np.zeros_like(rates)
        return log_spread(material_cov(rates))

    def _cycles_to_depths(self, spreads: FloatArray) -> FloatArray:
        """Return the cycles by start, by score and by the depth reached. `spreads` is by start and by step."""
        step_cycles = self._paths.cycles[:, None] * np.exp(-_SCORES[:, None] * spreads[:, None])
        return np.cumsum(step_cycles, axis=-1)

    def _threshold_margins(self, paths: GrowthPaths) -> FloatArray:
        """Return the effective ΔK over the threshold at each start. Without a threshold it is huge."""
        return paths.initial_delta_k / (self.threshold or 1e-30)

    def _handover(self, flaws: FloatArray, rate_factors: FloatArray, margin_factors: FloatArray) -> FloatArray:
        """Find where fatigue takes over from each flaw's pit, with that flaw's factors on da/dN and on its margin."""
        assert self.pitting
        paths = self._paths
        return self.pitting.handover(
            paths.depths,
            flaws,
            dry_rates=rate_factors * paths.initial_rates,
            threshold_margins=margin_factors[:, None] * self._threshold_margins(paths),
        )

    def _interpolate_lives(self, lives: FloatArray, starts: FloatArray, scores: FloatArray) -> FloatArray:
        """Interpolate in a table of lives: the life itself between two starts, and its logarithm between two scores."""
        row, start_share = _locate(np.log(starts), np.log(self._paths.depths))
        column, score_share = _locate(scores, _SCORES)
        at_lower_score = lives[row, column] * (1 - start_share) + lives[row + 1, column] * start_share
        at_higher_score = lives[row, column + 1] * (1 - start_share) + lives[row + 1, column + 1] * start_share
        return np.asarray(at_lower_score ** (1 - score_share) * at_higher_score**score_share)


def _locate(values: FloatArray, grid: FloatArray) -> tuple[IntArray, FloatArray]:
    """Locate values in an even grid. Return the index at or below each, and the share of the way to the next."""
    position = np.clip((values - grid[0]) / (grid[1] - grid[0]), 0, grid.size - 1)
    index = np.minimum(position.astype(int), grid.size - 2)
    return index, position - index


def with_exposed_share(dry: Floats, pitted: Floats, exposed: float) -> FloatArray:
    """Return the probability for any one hole, when the `exposed` share of the holes pits and the rest stay dry."""
    return np.asarray(exposed * pitted + (1 - exposed) * dry)


def probability_of_any(probability: Floats, holes: int) -> FloatArray:
    """Return the probability that at least one of so many independent holes has failed: 1 − (1 − p)^holes."""
    return np.asarray(-np.expm1(holes * np.log1p(-np.minimum(probability, 1 - 1e-16))))


def probability_of_two_neighbours(probability: float, holes: int) -> float:
    """Return the probability that at least two holes side by side have failed, in a row of independent holes."""
    # A Markov chain along the row. Its states: the last hole is sound; it has failed; two neighbours have failed.
    transitions = np.array(
        [
            [1 - probability, probability, 0],
            [1 - probability, 0, probability],
            [0, 0, 1],
        ]
    )
    return float(np.linalg.matrix_power(transitions, holes)[0, 2])
