"""One run of the engine: from a crack, a law and loads to a life."""

import math
from bisect import bisect_right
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
from fli_app.fracture.engine.strength import FailureCriterion, ResidualStrength
from fli_app.fracture.geometry import Geometry
from fli_app.fracture.laws import RateLaw

NEVER = 1e15  # cycles: a crack that needs more is arrested
_STEP = 0.005  # at most, of a tip's length; and twice that of its K
_BUDGET = 500_000 if stepping.COMPILED else 10_000  # steps between two chances to cancel
_HAIR = 1 - 1e-10
_WATCHED, _MOST_RISE, _LEAST_SHARE = 1000, 1.05, 1e-4  # levels; their growth over a step; of a step
_MOST_OVERLOADS = 20_000


class StopReason(StrEnum):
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
    """Unless it `stops_at_failure`, only the law's own Kc ends a run before its `final` length.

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
        toughness = min(self.toughness or math.inf, self.law.terms().toughness)
        return ResidualStrength(self.geometry, toughness if math.isfinite(toughness) else None, self.yield_strength)

    @property
    def stopping(self) -> ResidualStrength:
        own = self.law.terms().toughness
        return (
            self.strength
            if self.stops_at_failure
            else ResidualStrength(self.geometry, own if own < math.inf else None, None, False)
        )


class GrowthResult(NamedTuple):
    """The curve has a point for about each 0.5 % of growth. `overloads` has the lengths at which they came."""

    cycles: FloatArray
    sizes: FloatArray
    stop: StopReason
    failed_by: FailureCriterion | None
    overloads: tuple[float, ...]

    @property
    def life(self) -> float:
        """Infinite for a crack that is arrested."""
        return math.inf if self.stop is StopReason.ARRESTED else float(self.cycles[-1])

    @property
    def lengths(self) -> FloatArray:
        return np.asarray(self.sizes[0])


def grow(problem: GrowthProblem, progress: Progress = silent) -> GrowthResult:
    """It ends once the highest of the loads that keep coming would break the part, whenever that load is due."""
    return problem.grow(progress)


def last_length(problem: GrowthProblem) -> float:
    """Where a crack that starts at `problem.start` can get to, at most."""
    geometry = problem.geometry
    critical = (
        problem.stopping.critical_length(problem.loads.highest, problem.start) if len(geometry.reach) == 1 else None
    )
    end = min(geometry.reach[0], problem.final or math.inf, critical or math.inf)
    if math.isinf(end):
        raise FliError("Nothing would end this run in an infinite plate. Give a final crack, a toughness or a width.")
    return end


class _Run:
    def __init__(self, problem: GrowthProblem, progress: Progress) -> None:
        self._problem, self._progress, geometry = problem, progress, problem.geometry
        self._strength, self._sizes = problem.stopping, list(geometry.sizes_at_start(problem.start))
        if problem.start < geometry.shortest * _HAIR or any(np.greater_equal(self._sizes, geometry.reach)):
            raise FliError("The initial crack does not fit its geometry.")
        self._ends = [last_length(problem), *geometry.reach[1:]]
        self._due, self._applied = self._overload_lengths(), list[float]()
        levels = problem.loads.levels
        self._unchecked = 0.0  # steps before the strength needs another look
        extremes = np.array(problem.loads.extremes)
        self._extra_share = np.abs(geometry.extra_scale(extremes)).max() / max(np.ptp(extremes), 1e-9)
        skips = not problem.every_cycle and math.isfinite(levels.counts.sum())
        self._watched = levels.sample(_WATCHED) if skips and problem.law.terms().threshold else None
        self._curve: list[tuple[float, ...]] = [(0.0, *self._sizes)]
        self._cycles, self._failed_by = 0.0, self._failing(problem.loads.highest)

    def finish(self) -> GrowthResult:
        stop = stop_of(self._failed_by) if self._failed_by else self._advance()
        if self._curve[-1][0] < self._cycles and (
            stop is not StopReason.ARRESTED or self._curve[-1][1] < self._sizes[0]
        ):
            self._curve.append((self._cycles, *self._sizes))
        curve = np.array(self._curve).T
        return GrowthResult(curve[0], curve[1:], stop, self._failed_by, tuple(self._applied))

    def _advance(self) -> StopReason:
        problem = self._problem
        memory = problem.interaction.memory(problem.law, problem.geometry, problem.loads, problem.start)
        levels, scale = problem.loads.levels, problem.geometry.extra_scale
        scales = (scale(levels.peaks), scale(levels.valleys)) if problem.geometry.has_extra_part else None
        stepper = stepping.Stepper(levels, scales, memory.tips, problem.most_cycles, not problem.every_cycle)
        while not (stop := self._ended()):
            before, was = self._sizes, self._cycles
            overload = bool(self._due) and before[0] >= self._due[-1] * _HAIR
            limits = [min([self._ends[0], *self._due[-1:] * (not overload)]), *self._ends[1:]]
            steps, k, slopes, shifts = self._linearised(limits)
            if (room := memory.update(before[0], k[0], steps[0])) is None:
                return StopReason.MODEL_LIMIT
            steps[0] = room
            if (share := self._short_of_a_threshold(k, np.dot(slopes, steps), shifts)) < 1:
                steps = [share * step for step in steps]
            for index, tip in enumerate(memory.tips):
                other = slopes[index][1 - index] if len(k) > 1 else 0
                tip.stretch(before[index], steps[index], k[index], slopes[index][index], other, shifts[index])
            if overload and (stop := self._overload(memory, stepper)):
                return stop
            strict = share < 1 or any(np.add(before, np.multiply(1.05, steps)) > limits)
            outcome = stepping.ARRIVED if overload else self._stepped(memory, stepper, strict)
            self._sizes = [min(s + t.grown, end) for s, t, end in zip(before, memory.tips, self._ends, strict=True)]
            if outcome == stepping.ARRESTED or stepper.cycles >= NEVER:
                self._sizes = before
                return StopReason.ARRESTED
            self._cycles = stepper.cycles
            if len(k) > 1:
                self._go_back_to_failure(before, was)
            if overload or any(
                now > (1 + _STEP / 8) * then for now, then in zip(self._sizes, self._curve[-1][1:], strict=True)
            ):
                self._curve.append((self._cycles, *self._sizes))
        return stop

    def _stepped(self, memory: LoadMemory, stepper: stepping.Stepper, strict: bool) -> int:
        start = self._problem.start
        share = math.log(self._sizes[0] / start) / math.log(self._ends[0] / start)
        while True:
            self._progress("Growing the crack", round(1000 * share), 1000)
            if (outcome := memory.advance(stepper, _BUDGET, strict)) != stepping.GOING:
                return outcome

    def _ended(self) -> StopReason | None:
        problem, geometry, length = self._problem, self._problem.geometry, self._sizes[0]
        if self._failed_by:
            return stop_of(self._failed_by)
        if length >= (problem.final or math.inf) * _HAIR:
            return StopReason.FINAL_CRACK
        for tip, (size, reach) in enumerate(zip(self._sizes, geometry.reach, strict=True)):
            if size >= reach * _HAIR:
                return (
                    StopReason.BREAKTHROUGH
                    if tip == geometry.depth_tip
                    else StopReason.TABLE_END
                    if geometry.knots
                    else StopReason.EDGE
                )
        if length >= self._ends[0] * _HAIR:
            self._failed_by = self._strength.governing(np.array(self._sizes))
            return stop_of(self._failed_by)
        return StopReason.CYCLE_LIMIT if self._cycles >= problem.most_cycles else None

    def _linearised(self, limits: list[float]) -> tuple[list[float], list[float], list[list[float]], list[float]]:
        """Each tip's next step, its K under a stress of 1, and the slopes of that K along the chords of the steps.

        Last comes the load that would give its extra K, in the middle of its step.
        """
        geometry, sizes = self._problem.geometry, np.array(self._sizes)
        steps = np.minimum(_STEP * sizes, limits - sizes)
        if knots := geometry.knots:
            ahead = knots[min(bisect_right(knots, sizes[0] * (1 + 1e-9)), len(knots) - 1)]
            steps[0] = min(steps[0], ahead - sizes[0])
        for _ in range(3):
            k = geometry.unit_intensities(corners := np.column_stack([sizes, sizes[:, None] + np.diag(steps)]))
            rises, extra = k[:, 1:] - k[:, :1], geometry.extra_intensities(corners)
            change = (np.abs(rises) + self._extra_share * np.abs(extra[:, 1:] - extra[:, :1])).max(axis=0) / max(
                k[:, 0].max(), 1e-30
            )
            slopes = rises / steps
            if change.max() <= 2 * _STEP:
                break
            steps = steps * np.minimum(1, 1.5 * _STEP / np.maximum(change, 1e-30))
        shifts = (extra[:, 0] + extra[:, 1:].diagonal()) / np.maximum(k[:, 0] + k[:, 1:].diagonal(), 1e-30)
        return steps.tolist(), k[:, 0].tolist(), slopes.tolist(), shifts.tolist()

    def _short_of_a_threshold(self, k: list[float], rises: FloatArray, shifts: list[float]) -> float:
        """The share of a step that keeps a skip of passes from running past where more cycles begin to count."""
        if (levels := self._watched) is None:
            return 1.0

        def growth(share: float) -> float:
            tips = zip(k + share * rises, shifts, strict=True)
            met = ((levels.shifted(shift, self._problem.geometry.extra_scale), own) for own, shift in tips)
            return sum(float(shifted.growths(self._problem.law, own).sum()) for shifted, own in met)

        share, now = 1.0, growth(0)
        while now and share > _LEAST_SHARE and growth(1.05 * share) > _MOST_RISE * now:
            share /= 2
        return share

    def _overload(self, memory: LoadMemory, stepper: stepping.Stepper) -> StopReason | None:
        overloads = self._problem.loads.overloads
        assert overloads
        self._due.pop()
        self._applied.append(self._sizes[0])
        if failed_by := self._failing(overloads.peak or 0):
            self._failed_by = failed_by
            return stop_of(failed_by)
        for peak, valley in overloads.cycles:
            stepper.scale_shifts(*self._problem.geometry.extra_scale(np.array([peak, valley])))
            memory.apply(stepper, peak, valley)
        return None

    def _overload_lengths(self) -> list[float]:
        """The next one last. Those behind the crack's start never came."""
        overloads, start, end = self._problem.loads.overloads, self._problem.start, self._ends[0]
        if overloads and overloads.spacing:
            if (end - start) / overloads.spacing > _MOST_OVERLOADS:
                raise FliError(f"That spacing gives over {_MOST_OVERLOADS:,} overloads. Space them by cycles instead.")
            return list(np.arange(start, end, overloads.spacing)[::-1].tolist())
        return sorted((at for at in overloads.lengths if at >= start * _HAIR), reverse=True) if overloads else []

    def _failing(self, stress: float) -> FailureCriterion | None:
        sizes = np.array(self._sizes)
        return self._strength.governing(sizes) if self._strength.at(sizes) <= stress else None

    def _go_back_to_failure(self, before: list[float], was: float) -> None:
        """A crack with two tips has no critical length beforehand, so its last step is cut short."""
        highest, self._unchecked = self._problem.loads.highest, self._unchecked - 1
        if self._unchecked > 0:
            return
        margin = float(self._strength.at(np.array(self._sizes))) / max(highest, 1e-30)
        self._unchecked = min(20 * math.log(max(margin, 1)), 10)  # a step takes well under 5 % of the strength
        if margin <= 1 and (failed_by := self._failing(highest)):
            then, now = 1 / self._strength.at(np.array([before, self._sizes]).T)
            share = (1 / highest - then) / (now - then)
            self._sizes = [old + share * (new - old) for old, new in zip(before, self._sizes, strict=True)]
            self._cycles, self._failed_by = was + share * (self._cycles - was), failed_by


def stop_of(criterion: FailureCriterion) -> StopReason:
    return StopReason.YIELD if criterion is FailureCriterion.YIELD else StopReason.FRACTURE
