"""Keeps the strip of the strip-yield model in step with the cycles of a run.

The strip is solved after each step of growth, and before and after any load beyond those of the last step. The steps
depend only on the cycles and their growth, so blocks and a sequence of the same cycles give the same life.
"""

import math
from typing import NamedTuple

from typing_extensions import override

from fli_app.common.errors import FliError
from fli_app.fracture.engine import stepping
from fli_app.fracture.engine.interaction import LoadMemory
from fli_app.fracture.engine.loads import Loads
from fli_app.fracture.engine.stretch import plastic_zone
from fli_app.fracture.engine.strip import COMPILED, STEADY_INCREMENTS, Strip
from fli_app.fracture.engine.strip_leaps import Leaps
from fli_app.fracture.laws import RateLaw

_LEAST_STRESS = 0.03  # of the flow stress. A lower stress gets a shorter crack of the same K, to keep its digits
_MOST_STRESS = 0.9  # of the stress at which the whole strip yields
_LEAST_PEAK = 0.02  # of the highest load. A lower peak stretches the strip as this one does
_LEAST_USUAL_PEAK = 0.05  # of the highest load, for the cycle that made the wake before the run
_MOST_USUAL_RATIO = 0.9  # the load ratio of that cycle
_LEAST_RANGE = 0.1  # of the highest load: a smaller range has the margin of this one
_MARGIN = 5  # increments, as a share of the range: loads that differ by less count as the same
_OPENING_CHANGE = 2  # increments, as a share of the open range: what the opening stress may change by in a long step
_SHORTEST_STEP = 0.25  # of the increment: the step after a large overload, when the opening stress rises fastest
_CURVE_POINTS = 4  # for each segment of the run, while the opening stress is changing
_SHORT_SEGMENT = 1e-3  # of the crack's length: only a longer segment is divided
_MOST_SOLUTIONS = 2_000_000  # a minute or two, where the model is compiled
_SOLUTIONS_AT_ONCE = 2000 if COMPILED else 10  # between two chances to cancel


class StripSettings(NamedTuple):
    """The constants of `StripYield`, and how finely its `Strip` is solved."""

    constraint: float
    flow_stress: float
    law_ratio: float
    increment: float
    widening: float

    def new_strip(self) -> Strip:
        return Strip(self.constraint, self.increment, self.widening)


class _Step(NamedTuple):
    """What has happened since the last solution."""

    cycles: float
    growth: float
    peak: float  # the highest
    valley: float  # the lowest after that peak
    lowest_valley: float
    underload: float | None  # the valley that comes next, if it is below the floor
    is_overload: bool  # the peak is above the ceiling
    is_whole: bool  # it ran its full length, among loads that needed no solution of their own
    is_one_level: bool  # its cycles were all alike


class StripMemory(LoadMemory):
    """The wake of one through crack, as the memory of a run.

    Stresses are gross stresses, and `k` is K under a stress of 1. The `Strip` has units of its own: a length is
    divided by `half_length` for it, and a stress is multiplied by `stress_scale`.
    """

    def __init__(self, settings: StripSettings, law: RateLaw, loads: Loads, length: float, k: float) -> None:
        self._settings = settings
        self._pass_cycles = float(loads.levels.counts.sum())
        lowest, self._highest = loads.extremes
        self._lowest = min(lowest, 0)
        if not self._model_holds(length, k):
            raise FliError(
                "At these loads the whole strip yields, and the strip-yield model does not hold. It needs a "
                "compression below the flow stress, and a tension well below alpha times it. Check their units."
            )
        peak, valley = loads.usual_cycle
        peak = max(peak, _LEAST_USUAL_PEAK * self._highest)
        valley = min(valley, _MOST_USUAL_RATIO * peak)
        half_length, stress_scale = self._as_centre_crack(length, k)
        strip_peak = peak * stress_scale
        law_opening = settings.new_strip().settle(strip_peak, strip_peak * settings.law_ratio) / strip_peak
        self._tip = stepping.ClosureTip(law.terms(), settings.law_ratio, law_opening)
        super().__init__([self._tip])
        self._strip = settings.new_strip()
        self._leaps = Leaps(self._pass_cycles)

        # How things stood at the last solution.
        self._length = length
        self._half_length = half_length
        self._cycles = 0.0
        self._peak = peak
        self._valley = valley
        self._opening = self._strip.settle(peak * stress_scale, valley * stress_scale) / stress_scale

        # The next step: its length in increments of a plastic zone, and the loads that need no solution of their own.
        self._increments = 1.0
        self._zone = self._strip.zone
        self._lowest_usual_valley = self._highest_usual_valley = valley
        self._floor = math.inf
        self._ceiling = -math.inf
        self._begin_step(trend=0.0, is_one_level=False)

    @override
    def update(self, length: float, k: float, segment: float) -> float | None:
        if not self._model_holds(length, k):
            return None
        is_changing = self._increments < STEADY_INCREMENTS
        if is_changing and segment > _SHORT_SEGMENT * length:
            return segment / _CURVE_POINTS
        return segment

    @override
    def advance(self, stepper: stepping.Stepper, budget: int, strict: bool) -> int:
        for _ in range(_SOLUTIONS_AT_ONCE):
            outcome = stepper.advance(budget // 10, strict)
            if outcome != stepping.WAKE_DUE:
                return outcome
            self._end_step(stepper, stepper.next_valley, may_leap=True)
        return stepping.GOING

    @override
    def apply(self, stepper: stepping.Stepper, peak: float, valley: float) -> None:
        if self._tip.is_due(peak, valley):
            self._end_step(stepper, valley, may_leap=False)
        stepper.apply(peak, valley)

    def _end_step(self, stepper: stepping.Stepper, next_valley: float, may_leap: bool) -> None:
        """Bring the strip up to date with the cycles since the last solution, and with the valley that comes next."""
        margin = self._margin()
        step = self._step_so_far(stepper.cycles, next_valley, margin)
        half_length, stress_scale = self._as_centre_crack(self._tip.length, self._tip.unit_intensity)
        opening = self._solve(step, half_length, stress_scale, margin)

        same_valley = step.is_whole and abs(step.valley - self._valley) <= margin
        same_loads = same_valley and abs(step.peak - self._peak) <= margin
        same_level = same_loads and step.is_one_level
        is_repeating = same_level or (same_loads and step.cycles >= self._pass_cycles)
        self._increments = self._next_increments(step, opening, is_repeating)
        has_trend = same_valley and step.is_one_level
        trend = (opening - self._opening) / step.growth if has_trend else 0.0

        self._half_length = half_length
        self._opening = opening
        self._peak = step.peak
        self._valley = step.valley if step.underload is None else step.underload
        self._zone = self._strip.zone if step.is_whole else max(self._zone, self._strip.zone)
        if step.is_whole:  # a part of a step has too few cycles to show which loads are usual
            self._lowest_usual_valley = step.lowest_valley
            self._highest_usual_valley = self._tip.highest_valley
            self._ceiling = -math.inf
        if step.is_whole or step.valley > self._highest_usual_valley + margin:
            self._floor = math.inf
        if may_leap and step.growth > 0:
            self._leap(stepper, step, stress_scale, same_level)
        self._length = self._tip.length
        self._cycles = stepper.cycles
        self._begin_step(trend, same_level)

    def _step_so_far(self, cycles: float, next_valley: float, margin: float) -> _Step:
        """Sum up the cycles since the last solution. `cycles` is the count since the start of the run."""
        tip = self._tip
        growth = max(tip.length - self._length, 0.0)
        underload = next_valley if next_valley < self._floor else None
        is_overload = tip.highest_peak > self._ceiling
        is_whole = tip.length >= self._pause and growth > 0 and underload is None and not is_overload

        peak = self._peak
        valley = self._valley
        if tip.highest_peak > -math.inf:
            peak = max(tip.highest_peak, _LEAST_PEAK * self._highest)
            valley = min(tip.valley_after, next_valley if underload is None else self._valley, peak)
            if cycles - self._cycles >= self._pass_cycles:  # then every valley has also come after the highest peak
                valley = min(valley, tip.valley_before)
            # A part of a step has too few cycles to meet the lowest of the usual valleys, but that will soon come.
            if not is_whole and valley <= self._highest_usual_valley + margin:
                valley = min(valley, self._lowest_usual_valley)
        lowest_valley = min(tip.valley_before, valley)
        return _Step(
            cycles=cycles - self._cycles,
            growth=growth,
            peak=peak,
            valley=valley,
            lowest_valley=lowest_valley,
            underload=underload,
            is_overload=is_overload,
            is_whole=is_whole,
            is_one_level=tip.highest_peak - tip.lowest_peak <= margin and tip.highest_valley - lowest_valley <= margin,
        )

    def _solve(self, step: _Step, half_length: float, stress_scale: float, margin: float) -> float:
        """Take the strip through the step, and return the opening stress after it."""
        strip = self._strip
        if strip.solutions > _MOST_SOLUTIONS:
            raise FliError(
                "The plastic zone is too small for strip yield to follow this much growth under these loads. Start "
                "from a longer crack, stop at a shorter one, or choose another interaction."
            )
        strip.rescale(self._half_length / half_length)
        opening = strip.grow(step.growth / half_length, step.peak * stress_scale, step.lowest_valley * stress_scale)
        if step.lowest_valley < step.valley - margin:
            opening = strip.grow(0.0, step.peak * stress_scale, step.valley * stress_scale)
        if step.underload is not None:
            opening = strip.unload(step.underload * stress_scale)
        return opening / stress_scale

    def _next_increments(self, step: _Step, opening: float, is_repeating: bool) -> float:
        """Choose the length of the next step, in increments.

        Steps lengthen while the loads repeat and the opening stress changes little, and are short otherwise.
        """
        if is_repeating:
            allowed_change = _OPENING_CHANGE * self._settings.increment * (step.peak - opening)
            factor = min(allowed_change / max(abs(opening - self._opening), 1e-300), 2.0)
            return min(max(factor * self._increments, 1.0), STEADY_INCREMENTS)
        if step.is_overload:
            return max((self._peak / step.peak) ** 4, _SHORTEST_STEP)
        level_has_ended = self._is_one_level and not step.is_whole
        return _SHORTEST_STEP if level_has_ended else 1.0

    def _leap(self, stepper: stepping.Stepper, step: _Step, stress_scale: float, same_level: bool) -> None:
        """Let the step that has just been solved stand for several, if the wake is steady."""
        tip = self._tip
        largest_zone = plastic_zone(self._highest * stress_scale, self._settings.constraint) * self._half_length
        leap = self._leaps.after_step(step.cycles, step.growth, tip.length, zone=largest_zone, same_level=same_level)
        if leap.repeats > 0 and step.cycles > 0:
            intensity_before = tip.unit_intensity
            growth = stepper.leap(leap.repeats * step.cycles, leap.repeats * step.growth, leap.in_level)
            self._strip.leap(growth / self._half_length, (tip.unit_intensity / intensity_before) ** 2)

    def _begin_step(self, trend: float, is_one_level: bool) -> None:
        """Give the tip the opening stress for the middle of the next step, by its `trend` per unit of growth."""
        margin = self._margin()
        growth = self._increments * self._settings.increment * min(self._zone, 1.0) * self._half_length
        self._pause = self._length + growth
        self._floor = min(self._floor, self._valley - margin)
        self._ceiling = max(self._ceiling, self._peak + margin)
        self._is_one_level = is_one_level
        self._tip.open_at(self._opening + trend * growth / 2, self._floor, self._ceiling, self._pause)
        if is_one_level:
            self._tip.expect_level(self._peak - margin, self._valley + margin)

    def _margin(self) -> float:
        """Return the stress by which two loads may differ and still count as the same."""
        return _MARGIN * self._settings.increment * max(self._peak - self._valley, _LEAST_RANGE * self._highest)

    def _as_centre_crack(self, length: float, k: float) -> tuple[float, float]:
        """Return the half length and the stress scale of the centre crack that stands for this crack.

        The stress scale is that crack's stress over the flow stress, under a gross stress of 1.
        """
        flow_stress = self._settings.flow_stress
        stress_scale = k / math.sqrt(math.pi * length) / flow_stress
        stress_scale = max(stress_scale, _LEAST_STRESS / max(self._highest, -self._lowest))
        return (k / (stress_scale * flow_stress)) ** 2 / math.pi, stress_scale

    def _model_holds(self, length: float, k: float) -> bool:
        """Whether the model holds: no load makes the whole strip yield, in tension or in compression."""
        _, stress_scale = self._as_centre_crack(length, k)
        holds_in_tension = self._highest * stress_scale < _MOST_STRESS * self._settings.constraint
        holds_in_compression = -self._lowest * stress_scale < 1
        return holds_in_tension and holds_in_compression
