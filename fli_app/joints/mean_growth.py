"""Growing a crack with two sizes, c and a, at the mean rate of a repeated load, without following its cycles."""

import math
from collections.abc import Callable

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.progress import Progress
from fli_app.fracture.engine.run import NEVER, GrowthProblem, GrowthResult, StopReason, stop_reason_of
from fli_app.fracture.engine.strength import FailureCriterion

_MOST_LEVELS = 400  # a load with more is binned
_FASTEST_RATE = 1  # in/cycle; a law's rate can be infinite at fracture
_STEP = 0.01  # the share by which a size grows in one step, as predicted from the step's start
_PAST_REACH = 1.00005  # of the geometry's reach: a step may end here, which is past the reach but short of the edge
_TINY = 1e-30


class MeanRate:
    """The mean da/dN over the cycles of a problem's repeated load."""

    def __init__(self, problem: GrowthProblem) -> None:
        self._law = problem.law
        levels = problem.loads.levels.binned(_MOST_LEVELS)
        # These have a row for each level, so that they broadcast against the points of a front.
        self._peaks = levels.peaks[:, None]
        self._valleys = levels.valleys[:, None]
        self._extra_at_peaks = problem.geometry.extra_scale(self._peaks)
        self._extra_at_valleys = problem.geometry.extra_scale(self._valleys)
        is_constant_amplitude = np.isinf(levels.counts).any()
        self._weights = np.ones(1) if is_constant_amplitude else levels.counts / levels.counts.sum()

    def at(self, unit_k: FloatArray, extra_k: FloatArray) -> FloatArray:
        """Return the mean rate of points that have these K under a load of 1, and these extra K."""
        k_max = np.maximum(self._peaks * unit_k + self._extra_at_peaks * extra_k, _TINY)
        k_min = self._valleys * unit_k + self._extra_at_valleys * extra_k
        delta_k = k_max - np.maximum(k_min, 0)
        opens = (delta_k > 0) & (k_max > _TINY)
        rates = self._law.rate(np.where(opens, delta_k, _TINY), np.where(opens, k_min / k_max, 0))
        return np.asarray(self._weights @ np.where(opens, np.minimum(rates, _FASTEST_RATE), 0))


class _Limits:
    """The limits that can end a run. A point of the curve is an array of the cycles, c and a."""

    STOPS = (
        StopReason.FRACTURE,
        StopReason.FINAL_CRACK,
        StopReason.BREAKTHROUGH,
        StopReason.EDGE,
        StopReason.CYCLE_LIMIT,
    )

    def __init__(self, problem: GrowthProblem, depth_limit: float) -> None:
        self.strength = problem.stopping_strength
        self.reach = problem.geometry.reach[0]
        self._depth_limit = depth_limit
        self._highest_load = problem.loads.highest
        self._limits = np.array([1, problem.final or math.inf, depth_limit, self.reach, problem.most_cycles])

    def clipped(self, point: FloatArray) -> FloatArray:
        """Return the point with its sizes brought back within the geometry."""
        return np.minimum(point, (math.inf, self.reach, self._depth_limit))

    def shares_used(self, point: FloatArray) -> FloatArray:
        """Return how much of each limit a point has used, in the order of `STOPS`. A limit is met at 1."""
        cycles, c, a = point
        strength = float(self.strength.at(self.clipped(point)[1:]))
        load_over_strength = self._highest_load / max(strength, _TINY)
        return np.asarray(np.array([load_over_strength, c, a, c, cycles]) / self._limits)


def integrate_growth(
    problem: GrowthProblem,
    *,
    state: FloatArray,
    rates_of: Callable[[FloatArray], FloatArray],
    sizes_of: Callable[[FloatArray], FloatArray],
    depth_limit: float,
    progress: Progress,
) -> GrowthResult:
    """Integrate a crack's growth by the midpoint rule. The last step is cut short at the first limit that it meets.

    The `state` is the two lengths that grow, of which the first is c. `rates_of` gives their growth per cycle, and
    `sizes_of` the c and a that go with them. The crack breaks through where a reaches the `depth_limit`.
    """
    limits = _Limits(problem, depth_limit)
    cycles = 0.0
    curve = [np.append(cycles, sizes_of(state))]
    used = limits.shares_used(curve[0])
    used_before = used
    while used.max() < 1:
        progress("Growing the front", round(1000 * used[:-1].max()), 1000)  # without the limit on cycles
        relative_rates = rates_of(state) / state
        is_growing = relative_rates.max() > _STEP / NEVER
        if not is_growing:
            return _result(curve, StopReason.ARRESTED)

        cycles_to_edge = (limits.reach * _PAST_REACH / state[0] - 1) / max(relative_rates[0], _TINY)
        step = min(_STEP / relative_rates.max(), cycles_to_edge)
        midpoint_rates = rates_of(state * (1 + relative_rates * step / 2))
        # If the rates rise steeply, shorten the step so that no size grows by more than twice what was meant.
        step = min(step, 2 * _STEP / max((midpoint_rates / state).max(), _TINY))

        state = state + midpoint_rates * step
        cycles += step
        curve.append(np.append(cycles, sizes_of(state)))
        used_before = used
        used = limits.shares_used(curve[-1])

    if len(curve) == 1:  # the initial crack is at a limit already
        stop = limits.STOPS[int((used >= 1).argmax())]
    else:
        step_shares = np.where(used >= 1, (1 - used_before) / np.maximum(used - used_before, _TINY), np.inf)
        stop = limits.STOPS[int(step_shares.argmin())]
        curve[-1] = limits.clipped(curve[-2] + step_shares.min() * (curve[-1] - curve[-2]))

    final_cycles = curve[-1][0]
    final_sizes = curve[-1][1:]
    failed_by = limits.strength.governing(final_sizes) if stop is StopReason.FRACTURE else None
    if final_cycles >= 0.99 * NEVER:
        stop = StopReason.ARRESTED
    elif failed_by:
        stop = stop_reason_of(failed_by)
    return _result(curve, stop, failed_by)


def _result(curve: list[FloatArray], stop: StopReason, failed_by: FailureCriterion | None = None) -> GrowthResult:
    columns = np.array(curve).T
    return GrowthResult(cycles=columns[0], sizes=columns[1:], stop=stop, failed_by=failed_by, overloads=())
