"""Runs turned round: the flaw that gives a life, and the constants of Wheeler's model that give a test."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from fli_app.common.errors import FliError
from fli_app.common.progress import Progress, silent
from fli_app.common.units import MM_PER_INCH
from fli_app.fracture.engine.interaction import ModifiedWheeler, Wheeler
from fli_app.fracture.engine.loads import Loads, Overloads
from fli_app.fracture.engine.run import NEVER, GrowthProblem, grow, last_length
from fli_app.fracture.geometry import Geometry
from fli_app.fracture.laws import RateLaw

SMALLEST_FLAW = 1e-4 / MM_PER_INCH  # 0.1 µm


class OverloadTest(NamedTuple):
    """One overload on a constant base. Growth was slowest at one length, and normal again `cycles` on, at another."""

    base: tuple[float, float]
    overload: float
    overload_at: float
    slowest_at: float
    recovered_at: float
    cycles: float


def initial_flaw(problem: GrowthProblem, cycles: float, progress: Progress = silent) -> float:
    """`problem.start` is not used. Where a threshold makes the life jump past `cycles`, it is the jump's length."""
    geometry = problem.geometry
    shortest = max(geometry.shortest, SMALLEST_FLAW)
    fitting = min(end / size for end, size in zip(geometry.reach, geometry.sizes_at_start(1.0), strict=True))
    longest = min(last_length(replace(problem, start=shortest)), fitting) * (1 - 1e-9)

    @cache
    def life(start: float) -> float:
        finding = replace(problem, start=start, most_cycles=min(1000 * cycles, NEVER))
        return grow(finding, lambda _, done, total: progress("Finding the initial flaw", done, total)).life

    if geometry.depth_tip is not None and (reached := life(longest)) > cycles:
        raise FliError(f"Even a flaw that is about to break through lasts longer: {min(reached, NEVER):,.0f} cycles.")
    high, low = longest, max(longest / 2, shortest)
    while (reached := life(low) if low < high else 0) < cycles:
        if low <= shortest:
            raise FliError(
                f"No initial flaw lasts {cycles:,.0f} cycles. The smallest that FLI can take lasts {reached:,.0f}."
            )
        high, low = low, max(low / 8, shortest)
    flaw = low * math.exp(_root(lambda x: life(low * math.exp(x)), cycles, 0, math.log(high / low)))
    return flaw * (1 + 1e-5) if math.isinf(life(flaw)) else flaw


def zone_factors(geometry: Geometry, test: OverloadTest, yield_strength: float) -> tuple[float, float]:
    """Yuen 2006, eq. 7-4 and 7-7: α and β."""
    if not geometry.shortest <= test.overload_at < test.slowest_at < test.recovered_at < geometry.reach[0]:
        raise FliError(
            "The test's lengths must rise from the overload to the slowest growth to the recovery, and fit the "
            "geometry. They are crack lengths, not distances from the overload."
        )

    def factor(length: float) -> float:
        own, base = geometry.intensity(test.overload, test.overload_at), geometry.intensity(test.base[0], length)
        if own <= base:
            raise FliError("The test's recovery lies beyond the reach of its overload. Check the loads and lengths.")
        return float((length - test.overload_at) * yield_strength**2 / (own**2 - base**2))

    return factor(test.recovered_at), factor(test.slowest_at)


def recovery_cycles(geometry: Geometry, law: RateLaw, test: OverloadTest, model: Wheeler) -> float:
    overloads = Overloads(test.base, test.overload, lengths=(test.overload_at,), grow=False)
    loads = Loads.constant(*test.base, overloads)
    return grow(GrowthProblem(geometry, law, loads, test.overload_at, test.recovered_at, model)).life


def fit_exponent(geometry: Geometry, law: RateLaw, test: OverloadTest, model: Wheeler) -> Wheeler:
    """The model, with the exponent that gives the test's cycles."""

    def life(exponent: float) -> float:
        return recovery_cycles(geometry, law, test, replace(model, exponent=exponent))

    if not life(0) < test.cycles < life(20):
        raise FliError(
            f"No exponent gives the test's {test.cycles:,.0f} cycles. With no retardation, this law takes "
            f"{min(life(0), NEVER):,.0f}. Check the law, the loads and the lengths."
        )
    return replace(model, exponent=_root(life, test.cycles, 0, 20))


def calibrate(
    geometry: Geometry, law: RateLaw, test: OverloadTest, yield_strength: float, *, modified: bool
) -> Wheeler:
    alpha, beta = zone_factors(geometry, test, yield_strength)
    model = ModifiedWheeler(1, alpha, yield_strength, beta) if modified else Wheeler(1, alpha, yield_strength)
    return fit_exponent(geometry, law, test, model)


def _root(life: Callable[[float], float], cycles: float, low: float, high: float) -> float:
    from scipy.optimize import brentq  # slow to import

    return float(brentq(lambda x: math.log(min(max(life(x), 1e-9), 10 * NEVER) / cycles), low, high, xtol=1e-6))
