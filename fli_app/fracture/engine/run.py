"""One run of the engine: from a crack, a law and loads to a life.

The run cuts the growth into short segments. `segments` works out K over each, and `stepping` takes the crack through
it, cycle by cycle. Between two segments, the run applies any overload that is due and sees whether it has ended.
"""

import math
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError
from fli_app.common.progress import Progress, silent
from fli_app.fracture.engine import stepping
from fli_app.fracture.engine.interaction import Interaction, LoadMemory
from fli_app.fracture.engine.loads import Loads
from fli_app.fracture.engine.segments import OVERSHOOT, SEGMENT_SHARE, Segment, SegmentPlanner
from fli_app.fracture.engine.strength import FailureCriterion, ResidualStrength
from fli_app.fracture.geometry import Geometry
from fli_app.fracture.laws import RateLaw

NEVER = 1e15  # cycles: a crack that needs more is arrested
_STEPS_AT_ONCE = 500_000 if stepping.COMPILED else 10_000  # of the stepper, between two chances to cancel
_ALMOST = 1 - 1e-10  # a crack that has this share of a length has reached it
_LEAST_CURVE_GROWTH = SEGMENT_SHARE / 8  # of a tip's length: less growth adds no point to the curve
_MOST_OVERLOADS = 20_000
_PROGRESS_TOTAL = 1000


class StopReason(StrEnum):
    """Why a run ended."""

    FINAL_CRACK = "final_crack"
    FRACTURE = "fracture"
    YIELD = "yield"
    ARRESTED = "arrested"
    CYCLE_LIMIT = "cycle_limit"
    BREAKTHROUGH = "breakthrough"
    EDGE = "edge"
    TABLE_END = "table_end"
    MODEL_LIMIT = "model_limit"


@dataclass(frozen=True)
class GrowthProblem:
    """A crack to grow from the length `start`, with its geometry, law and loads, and what ends the run.

    Unless it `stops_at_failure`, only the law's own Kc ends a run before its `final` length.
    With `every_cycle`, no pass of a repeated load is skipped.
    """

    geometry: Geometry
    law: RateLaw
    loads: Loads
    start: float
    final: float | None = None
    interaction: Interaction = field(default_factory=Interaction)
    toughness: float | None = None
    yield_strength: float | None = None
    stops_at_failure: bool = True
    most_cycles: float = NEVER
    every_cycle: bool = False

    def grow(self, progress: Progress = silent) -> "GrowthResult":
        return _Run(self, progress).finish()

    @property
    def strength(self) -> ResidualStrength:
        """The residual strength of the part. Its toughness is the lower of the problem's and the law's own Kc."""
        toughness = min(self.toughness or math.inf, self.law.terms().toughness)
        return ResidualStrength(self.geometry, toughness if math.isfinite(toughness) else None, self.yield_strength)

    @property
    def stopping_strength(self) -> ResidualStrength:
        """The residual strength that ends the run."""
        if self.stops_at_failure:
            return self.strength
        law_toughness = self.law.terms().toughness
        return ResidualStrength(
            self.geometry, toughness=law_toughness if law_toughness < math.inf else None, includes_other_parts=False
        )


class GrowthResult(NamedTuple):
    """The growth curve of a run, and why it ended.

    The curve has a point for about each 0.5 % of growth, and `sizes` has a row for each tip.
    `overloads` has the crack lengths at which overloads came.
    """

    cycles: FloatArray
    sizes: FloatArray
    stop: StopReason
    failed_by: FailureCriterion | None
    overloads: tuple[float, ...]

    @property
    def life(self) -> float:
        """The cycles to the end of the run. They are infinite for a crack that is arrested."""
        return math.inf if self.stop is StopReason.ARRESTED else float(self.cycles[-1])

    @property
    def lengths(self) -> FloatArray:
        """The crack's length at each point, which is the size of its first tip."""
        return np.asarray(self.sizes[0])


def grow(problem: GrowthProblem, progress: Progress = silent) -> GrowthResult:
    """Grow the crack to the end of its run.

    A run ends once the highest of the loads that keep coming would break the part, whenever that load is due.
    """
    return problem.grow(progress)


def last_length(problem: GrowthProblem) -> float:
    """Return the greatest length that a crack can reach from `problem.start`."""
    geometry = problem.geometry
    critical = None
    if len(geometry.reach) == 1:
        critical = problem.stopping_strength.critical_length(problem.loads.highest, problem.start)
    end = min(geometry.reach[0], problem.final or math.inf, critical or math.inf)
    if math.isinf(end):
        raise FliError("Nothing would end this run in an infinite plate. Give a final crack, a toughness or a width.")
    return end


def stop_reason_of(criterion: FailureCriterion) -> StopReason:
    """Return why a run ends when the part fails by this criterion."""
    return StopReason.YIELD if criterion is FailureCriterion.YIELD else StopReason.FRACTURE


class _Run:
    """The state of one run. Lists of sizes have a value for each tip, and the first is the crack's length."""

    def __init__(self, problem: GrowthProblem, progress: Progress) -> None:
        geometry = problem.geometry
        self._problem = problem
        self._progress = progress
        self._strength = problem.stopping_strength
        self._sizes = list(geometry.sizes_at_start(problem.start))
        if problem.start < geometry.shortest * _ALMOST or any(np.greater_equal(self._sizes, geometry.reach)):
            raise FliError("The initial crack does not fit its geometry.")
        self._end_sizes = [last_length(problem), *geometry.reach[1:]]
        self._coming_overloads = self._overload_lengths()
        self._applied_overloads: list[float] = []
        self._segments_to_check = 0.0  # before the strength of a crack with two tips needs another look
        self._planner = SegmentPlanner(geometry, problem.law, problem.loads, may_skip=not problem.every_cycle)
        self._cycles = 0.0
        self._curve: list[tuple[float, ...]] = [(self._cycles, *self._sizes)]
        self._failed_by = self._failure_under(problem.loads.highest)

    def finish(self) -> GrowthResult:
        """Grow the crack to the end of the run."""
        stop = stop_reason_of(self._failed_by) if self._failed_by else self._grow_until_stopped()

        last_cycles, last_point_length = self._curve[-1][:2]
        has_grown = last_point_length < self._sizes[0]
        if last_cycles < self._cycles and (stop is not StopReason.ARRESTED or has_grown):
            self._curve.append((self._cycles, *self._sizes))

        curve = np.array(self._curve).T
        return GrowthResult(
            cycles=curve[0],
            sizes=curve[1:],
            stop=stop,
            failed_by=self._failed_by,
            overloads=tuple(self._applied_overloads),
        )

    def _grow_until_stopped(self) -> StopReason:
        problem = self._problem
        geometry = problem.geometry
        levels = problem.loads.levels
        memory = problem.interaction.memory(problem.law, geometry, problem.loads, problem.start)
        scales = None
        if geometry.has_extra_part:
            scales = (geometry.extra_scale(levels.peaks), geometry.extra_scale(levels.valleys))
        stepper = stepping.Stepper(
            levels, scales, memory.tips, most_cycles=problem.most_cycles, may_skip=not problem.every_cycle
        )
        while True:
            stop = self._reason_to_stop() or self._grow_one_segment(memory, stepper)
            if stop:
                return stop

    def _grow_one_segment(self, memory: LoadMemory, stepper: stepping.Stepper) -> StopReason | None:
        """Apply the overload that is due, or else grow through a segment. Returns a reason if that ends the run."""
        sizes_before = self._sizes
        cycles_before = self._cycles
        overload_is_due = bool(self._coming_overloads) and sizes_before[0] >= self._coming_overloads[-1] * _ALMOST
        limits = list(self._end_sizes)
        if self._coming_overloads and not overload_is_due:
            limits[0] = min(limits[0], self._coming_overloads[-1])

        segment = self._planner.next_segment(sizes_before, limits)
        allowed_room = memory.update(sizes_before[0], segment.k[0], segment.rooms[0])
        if allowed_room is None:
            return StopReason.MODEL_LIMIT
        rooms = [allowed_room, *segment.rooms[1:]]
        share = self._planner.share_short_of_threshold(segment, rooms)
        if share < 1:
            rooms = [share * room for room in rooms]
        self._begin_segment(memory.tips, segment, rooms)

        if overload_is_due:
            stop = self._apply_overload(memory, stepper)
            if stop:
                return stop
            outcome = stepping.ARRIVED
        else:
            is_near_a_limit = any(np.add(sizes_before, np.multiply(OVERSHOOT, rooms)) > limits)
            outcome = self._step_through_segment(memory, stepper, strict=share < 1 or is_near_a_limit)
        if outcome == stepping.ARRESTED or stepper.cycles >= NEVER:
            return StopReason.ARRESTED

        self._sizes = [
            min(size + tip.grown, end)
            for size, tip, end in zip(sizes_before, memory.tips, self._end_sizes, strict=True)
        ]
        self._cycles = stepper.cycles
        if len(segment.k) > 1:
            self._go_back_to_failure(sizes_before, cycles_before)
        if overload_is_due or self._has_grown_since_last_point():
            self._curve.append((self._cycles, *self._sizes))
        return None

    def _begin_segment(self, tips: list[stepping.Tip], segment: Segment, rooms: list[float]) -> None:
        has_two_tips = len(segment.k) > 1
        for index, tip in enumerate(tips):
            slopes = segment.slopes[index]
            tip.begin_segment(
                start=self._sizes[index],
                room=rooms[index],
                k=segment.k[index],
                k_slope=slopes[index],
                k_cross_slope=slopes[1 - index] if has_two_tips else 0,
                shift=segment.shifts[index],
            )

    def _step_through_segment(self, memory: LoadMemory, stepper: stepping.Stepper, strict: bool) -> int:
        """Run the stepper until it stops, with chances to cancel on the way. Returns why it stopped."""
        start = self._problem.start
        share_done = math.log(self._sizes[0] / start) / math.log(self._end_sizes[0] / start)
        while True:
            self._progress("Growing the crack", round(_PROGRESS_TOTAL * share_done), _PROGRESS_TOTAL)
            outcome = memory.advance(stepper, _STEPS_AT_ONCE, strict)
            if outcome != stepping.GOING:
                return outcome

    def _has_grown_since_last_point(self) -> bool:
        last_sizes = self._curve[-1][1:]
        return any(size > (1 + _LEAST_CURVE_GROWTH) * last for size, last in zip(self._sizes, last_sizes, strict=True))

    def _reason_to_stop(self) -> StopReason | None:
        """Return why the run ends here, if it does. At the critical length, also record how the part fails."""
        problem = self._problem
        geometry = problem.geometry
        length = self._sizes[0]
        if self._failed_by:
            return stop_reason_of(self._failed_by)
        if length >= (problem.final or math.inf) * _ALMOST:
            return StopReason.FINAL_CRACK
        for tip, (size, reach) in enumerate(zip(self._sizes, geometry.reach, strict=True)):
            if size >= reach * _ALMOST:
                if tip == geometry.depth_tip:
                    return StopReason.BREAKTHROUGH
                return StopReason.TABLE_END if geometry.knots else StopReason.EDGE
        if length >= self._end_sizes[0] * _ALMOST:
            self._failed_by = self._strength.governing(np.array(self._sizes))
            return stop_reason_of(self._failed_by)
        if self._cycles >= problem.most_cycles:
            return StopReason.CYCLE_LIMIT
        return None

    def _apply_overload(self, memory: LoadMemory, stepper: stepping.Stepper) -> StopReason | None:
        """Apply the overload that is due. Returns a reason to stop if it breaks the part."""
        overloads = self._problem.loads.overloads
        assert overloads
        self._coming_overloads.pop()
        self._applied_overloads.append(self._sizes[0])
        failed_by = self._failure_under(overloads.peak or 0)
        if failed_by:
            self._failed_by = failed_by
            return stop_reason_of(failed_by)
        for peak, valley in overloads.cycles:
            at_peak, at_valley = self._problem.geometry.extra_scale(np.array([peak, valley]))
            stepper.scale_shifts(at_peak, at_valley)
            memory.apply(stepper, peak, valley)
        return None

    def _overload_lengths(self) -> list[float]:
        """Return the lengths at which overloads come, with the next one last. Those behind the start never came."""
        overloads = self._problem.loads.overloads
        if not overloads:
            return []
        start = self._problem.start
        end = self._end_sizes[0]
        if overloads.spacing:
            if (end - start) / overloads.spacing > _MOST_OVERLOADS:
                raise FliError(f"That spacing gives over {_MOST_OVERLOADS:,} overloads. Space them by cycles instead.")
            return list(np.arange(start, end, overloads.spacing)[::-1].tolist())
        return sorted((length for length in overloads.lengths if length >= start * _ALMOST), reverse=True)

    def _failure_under(self, stress: float) -> FailureCriterion | None:
        """Return how the part fails under this stress with its present crack, or None if it holds."""
        sizes = np.array(self._sizes)
        return self._strength.governing(sizes) if self._strength.at(sizes) <= stress else None

    def _go_back_to_failure(self, sizes_before: list[float], cycles_before: float) -> None:
        """Cut the last segment short at the point where the part failed, if it did.

        Only a crack with two tips needs this, because it has no critical length beforehand.
        """
        self._segments_to_check -= 1
        if self._segments_to_check > 0:
            return
        highest = self._problem.loads.highest
        margin = float(self._strength.at(np.array(self._sizes))) / max(highest, 1e-30)
        # A segment takes well under 5 % of the strength, so a wide margin needs no look for up to ten of them.
        self._segments_to_check = min(20 * math.log(max(margin, 1)), 10)
        failed_by = self._failure_under(highest) if margin <= 1 else None
        if not failed_by:
            return

        # The inverse of the strength is taken as linear over the segment, as K is.
        inverse_before, inverse_after = 1 / self._strength.at(np.array([sizes_before, self._sizes]).T)
        share = (1 / highest - inverse_before) / (inverse_after - inverse_before)
        self._sizes = [old + share * (new - old) for old, new in zip(sizes_before, self._sizes, strict=True)]
        self._cycles = cycles_before + share * (self._cycles - cycles_before)
        self._failed_by = failed_by
