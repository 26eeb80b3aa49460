"""Inverse problems: the initial flaw that gives a life, and the constants of Wheeler's model that match a test."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from fli_app.common.errors import FliError
from fli_app.common.progress import Progress, silent
from fli_app.common.units import MM_PER_INCH
from fli_app.fracture.engine.interaction import MOST_WHEELER_EXPONENT, ModifiedWheeler, Wheeler
from fli_app.fracture.engine.loads import Loads, Overloads
from fli_app.fracture.engine.run import NEVER, GrowthProblem, grow, last_length
from fli_app.fracture.geometry import Geometry
from fli_app.fracture.laws import RateLaw

SMALLEST_FLAW = 1e-4 / MM_PER_INCH  # 0.1 µm
_LONGEST_TRIAL = 1000  # times the target life: a trial run is cut off there


class OverloadTest(NamedTuple):
    """A test with one overload on a constant base load, whose peak and valley are `base`.

    The overload came at the crack length `overload_at`. Growth was slowest at `slowest_at`, and normal again at
    `recovered_at`, so many `cycles` after the overload.
    """

    base: tuple[float, float]
    overload: float
    overload_at: float
    slowest_at: float
    recovered_at: float
    cycles: float


def initial_flaw(problem: GrowthProblem, cycles: float, progress: Progress = silent) -> float:
    """Find the length of the initial flaw that lasts so many cycles. `problem.start` is not used.

    Where a threshold makes the life jump past `cycles`, the result is the length at that jump.
    """
    geometry = problem.geometry
    shortest = max(geometry.shortest, SMALLEST_FLAW)
    longest_fitting = min(end / size for end, size in zip(geometry.reach, geometry.sizes_at_start(1.0), strict=True))
    longest = min(last_length(replace(problem, start=shortest)), longest_fitting) * (1 - 1e-9)

    def report(_stage: str, done: int, total: int) -> None:
        progress("Finding the initial flaw", done, total)

    @cache
    def life(start: float) -> float:
        trial = replace(problem, start=start, most_cycles=min(_LONGEST_TRIAL * cycles, NEVER))
        return grow(trial, report).life

    if geometry.depth_tip is not None:
        least_life = life(longest)
        if least_life > cycles:
            raise FliError(
                f"Even a flaw that is about to break through lasts longer: {min(least_life, NEVER):,.0f} cycles."
            )

    low, high = _bracket_flaw(life, cycles, shortest, longest)
    log_multiple = _solve_for_life(lambda x: life(low * math.exp(x)), cycles, 0, math.log(high / low))
    flaw = low * math.exp(log_multiple)
    if math.isinf(life(flaw)):  # it is just short of a threshold, so take the side on which the crack grows
        return flaw * (1 + 1e-5)
    return flaw


def _bracket_flaw(
    life: Callable[[float], float], cycles: float, shortest: float, longest: float
) -> tuple[float, float]:
    """Try ever smaller flaws until one lasts so many cycles. Returns that flaw, and the last one that did not."""
    high = longest
    low = max(longest / 2, shortest)
    while True:
        reached = life(low) if low < high else 0
        if reached >= cycles:
            return low, high
        if low <= shortest:
            raise FliError(
                f"No initial flaw lasts {cycles:,.0f} cycles. The smallest that FLI can take lasts {reached:,.0f}."
            )
        high = low
        low = max(low / 8, shortest)


def zone_factors(geometry: Geometry, test: OverloadTest, yield_strength: float) -> tuple[float, float]:
    """Return the zone factor α and the delay factor β that a test gives (Yuen 2006, eq. 7-4 and 7-7)."""
    if not geometry.shortest <= test.overload_at < test.slowest_at < test.recovered_at < geometry.reach[0]:
        raise FliError(
            "The test's lengths must rise from the overload to the slowest growth to the recovery, and fit the "
            "geometry. They are crack lengths, not distances from the overload."
        )
    base_peak, _ = test.base

    def factor(length: float) -> float:
        """The factor with which the zone of the base load at this length ends where the overload's zone does."""
        overload_k = geometry.intensity(test.overload, test.overload_at)
        base_k = geometry.intensity(base_peak, length)
        if overload_k <= base_k:
            raise FliError("The test's recovery lies beyond the reach of its overload. Check the loads and lengths.")
        return float((length - test.overload_at) * yield_strength**2 / (overload_k**2 - base_k**2))

    return factor(test.recovered_at), factor(test.slowest_at)


def recovery_cycles(geometry: Geometry, law: RateLaw, test: OverloadTest, model: Wheeler) -> float:
    """Return the cycles that a model predicts from a test's overload to its length of recovery."""
    overloads = Overloads(test.base, test.overload, lengths=(test.overload_at,), grow=False)
    loads = Loads.constant(*test.base, overloads)
    problem = GrowthProblem(geometry, law, loads, start=test.overload_at, final=test.recovered_at, interaction=model)
    return grow(problem).life


def fit_exponent(geometry: Geometry, law: RateLaw, test: OverloadTest, model: Wheeler) -> Wheeler:
    """Return the model with the exponent that gives the test's cycles."""

    def life(exponent: float) -> float:
        return recovery_cycles(geometry, law, test, replace(model, exponent=exponent))

    if not life(0) < test.cycles < life(MOST_WHEELER_EXPONENT):
        raise FliError(
            f"No exponent gives the test's {test.cycles:,.0f} cycles. With no retardation, this law takes "
            f"{min(life(0), NEVER):,.0f}. Check the law, the loads and the lengths."
        )
    return replace(model, exponent=_solve_for_life(life, test.cycles, 0, MOST_WHEELER_EXPONENT))


def calibrate(
    geometry: Geometry, law: RateLaw, test: OverloadTest, yield_strength: float, *, modified: bool
) -> Wheeler:
    """Fit all the constants of Wheeler's model to a test or, if `modified`, those of Yuen's form of it."""
    alpha, beta = zone_factors(geometry, test, yield_strength)
    model: Wheeler
    if modified:
        model = ModifiedWheeler(exponent=1, zone_factor=alpha, yield_strength=yield_strength, delay_factor=beta)
    else:
        model = Wheeler(exponent=1, zone_factor=alpha, yield_strength=yield_strength)
    return fit_exponent(geometry, law, test, model)


def _solve_for_life(life: Callable[[float], float], cycles: float, low: float, high: float) -> float:
    """Find the argument, between `low` and `high`, at which `life` gives so many cycles."""
    from scipy.optimize import brentq  # slow to import

    def log_misfit(x: float) -> float:
        finite_life = min(max(life(x), 1e-9), 10 * NEVER)
        return math.log(finite_life / cycles)

    return float(brentq(log_misfit, low, high, xtol=1e-6))
