"""Growing a corner crack: at its tips or along its whole front, through the sheet, and on to failure."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError
from fli_app.common.progress import Progress, silent
from fli_app.fracture.engine.interaction import Interaction
from fli_app.fracture.engine.run import NEVER, GrowthProblem, GrowthResult, StopReason, stop_of
from fli_app.joints.corner_crack import CornerCrack, StraightFront
from fli_app.joints.hole_intensity import corner_intensities

_STEP = 0.01  # at most, of a size
_STRAIGHT = 0.999  # the back face's length over the front's
_LEAST_DEPTH = 1.01  # a/t of an oblique front
_MOST_LEVELS = 400
_FEWEST_PASSES = 50
Mapping = Callable[[FloatArray], FloatArray]


@dataclass(frozen=True)
class JointProblem(GrowthProblem):
    """After break-through a load interaction starts afresh."""

    geometry: CornerCrack

    def grow(self, progress: Progress = silent) -> GrowthResult:
        joint, overloads = self.geometry, self.loads.overloads
        stepped = self.interaction != Interaction() or (overloads and (overloads.lengths or overloads.spacing))
        if stepped and (joint.points or joint.oblique):
            raise FliError(
                "Points on the front and a table of oblique cracks take no load interaction, and no overloads at "
                "given lengths. Leave them out, to grow the two tips and then a straight front."
            )
        growth = self._both_phases(progress)
        averaged = joint.points or (joint.oblique and growth.sizes[1, -1] > joint.thickness)
        if averaged and 0 < growth.life < _FEWEST_PASSES * self.loads.levels.counts.sum() < math.inf:
            raise FliError(
                f"Points on the front and a table of oblique cracks take the mean of a repeated load, so the life must "
                f"have at least {_FEWEST_PASSES} passes of it. Leave them out, or make the blocks shorter."
            )
        return growth

    def _both_phases(self, progress: Progress) -> GrowthResult:
        joint = self.geometry
        first = self._refitted(progress) if joint.points else super().grow(progress)
        if first.stop is not StopReason.BREAKTHROUGH or joint.to_breakthrough:
            return first
        start, cycles = float(first.lengths[-1]), first.life
        loads = replace(self.loads, levels=self.loads.levels.after(cycles))
        rest = replace(self, loads=loads, start=start, most_cycles=max(self.most_cycles - cycles, 1e-9))
        second = rest._oblique(progress) if joint.oblique else rest._straight(self.start, progress)
        return second._replace(
            cycles=np.append(first.cycles, cycles + second.cycles),
            sizes=np.hstack([first.sizes, second.sizes]),
            overloads=first.overloads + second.overloads,
        )

    def _straight(self, origin: float, progress: Progress) -> GrowthResult:
        """Spaced overloads keep counting from the `origin`."""
        front, loads = StraightFront(joint=self.geometry), self.loads
        if loads.overloads and loads.overloads.spacing:
            lengths = tuple(np.arange(origin, front.longest, loads.overloads.spacing).tolist())
            loads = replace(loads, overloads=loads.overloads._replace(lengths=lengths, spacing=None))
        fields: dict[str, Any] = vars(self) | {"geometry": front, "loads": loads}
        growth = GrowthProblem(**fields).grow(progress)
        return growth._replace(sizes=front.with_depth(growth.sizes))

    def _refitted(self, progress: Progress) -> GrowthResult:
        """Each point grows along its normal, and the ellipse that fits best is drawn through them."""
        joint, rate = self.geometry, self._rate()
        angles = np.linspace(0, math.pi / 2, joint.points or 2)
        sine, cosine = np.sin(angles), np.cos(angles)

        def rates(sizes: FloatArray) -> FloatArray:
            c, a = sizes[0], min(sizes[1], joint.thickness)
            along_normal = np.column_stack([a * cosine**2, c * sine**2]) / np.hypot(a * cosine, c * sine)[:, None]
            speeds = rate(*joint.combined(corner_intensities(joint.hole, c, a, angles)))
            return np.asarray(np.maximum(np.linalg.lstsq(along_normal, speeds)[0], 0))

        return self._integrated(
            np.array(joint.sizes_at_start(self.start)), rates, np.asarray, joint.thickness, progress
        )

    def _oblique(self, progress: Progress) -> GrowthResult:
        """The lengths on both faces grow. It starts at the table's least a/t."""
        joint, rate = self.geometry, self._rate()
        assert joint.oblique

        def sizes_of(faces: FloatArray) -> FloatArray:
            return np.array([faces[0], joint.thickness / math.sqrt(1 - min(faces[1] / faces[0], _STRAIGHT) ** 2)])

        def rates(faces: FloatArray) -> FloatArray:
            front, back = rate(joint.unit_intensities(sizes_of(faces)), joint.extra_intensities(sizes_of(faces)))
            return np.array([max(front, back)] * 2 if faces[1] >= _STRAIGHT * faces[0] else [front, back])

        back = math.sqrt(1 - max(joint.oblique.axes[1][0], _LEAST_DEPTH) ** -2)
        return self._integrated(self.start * np.array([1, back]), rates, sizes_of, math.inf, progress)

    def _rate(self) -> Callable[[FloatArray, FloatArray], FloatArray]:
        """The mean da/dN of points that have these K under a load of 1, and these extra K."""
        peaks, valleys, counts = (own[:, None] for own in self.loads.levels.binned(_MOST_LEVELS))
        at_peaks, at_valleys = map(self.geometry.extra_scale, (peaks, valleys))
        weights = np.ones(1) if np.isinf(counts).any() else counts[:, 0] / counts.sum()

        def rate(unit: FloatArray, extra: FloatArray) -> FloatArray:
            high, low = np.maximum(peaks * unit + at_peaks * extra, 1e-30), valleys * unit + at_valleys * extra
            delta_k = high - np.maximum(low, 0)
            opens = (delta_k > 0) & (high > 1e-30)
            rates = self.law.rate(np.where(opens, delta_k, 1e-30), np.where(opens, low / high, 0))
            return np.asarray(weights @ np.where(opens, np.minimum(rates, 1), 0))

        return rate

    def _integrated(
        self, state: FloatArray, rates: Mapping, sizes_of: Mapping, depth: float, progress: Progress
    ) -> GrowthResult:
        """By the midpoint rule. The last step is cut short at the first limit that it meets."""
        strength, highest, reach = self.stopping, self.loads.highest, self.geometry.reach[0]
        stops = (
            StopReason.FRACTURE,
            StopReason.FINAL_CRACK,
            StopReason.BREAKTHROUGH,
            StopReason.EDGE,
            StopReason.CYCLE_LIMIT,
        )
        limits = np.array([1, self.final or math.inf, depth, reach, self.most_cycles])

        def used(cycles: float, sizes: FloatArray) -> FloatArray:
            """How much of each limit."""
            within = np.minimum(sizes, (reach, depth))
            return np.asarray([highest / max(float(strength.at(within)), 1e-30), *sizes[[0, 1, 0]], cycles] / limits)

        curve = [np.append(0.0, sizes_of(state))]
        before = now = used(0, curve[0][1:])
        while now.max() < 1:
            progress("Growing the front", round(1000 * now[:4].max()), 1000)
            if not (pace := (speed := rates(state) / state).max()) > _STEP / NEVER:
                return GrowthResult(*_columns(curve), StopReason.ARRESTED, None, ())
            step = min(_STEP / pace, (reach * 1.00005 / state[0] - 1) / max(speed[0], 1e-30))
            speed = rates(state * (1 + speed * step / 2))
            step = min(step, 2 * _STEP / max((speed / state).max(), 1e-30))
            state = state + speed * step
            curve.append(np.append(curve[-1][0] + step, sizes_of(state)))
            before, now = now, used(curve[-1][0], curve[-1][1:])
        shares = np.where(now >= 1, (1 - before) / np.maximum(now - before, 1e-30), np.inf)
        stop = stops[int(shares.argmin() if len(curve) > 1 else (now >= 1).argmax())]
        if len(curve) > 1:
            curve[-1] = np.minimum(curve[-2] + shares.min() * (curve[-1] - curve[-2]), (math.inf, reach, depth))
        failed_by = strength.governing(curve[-1][1:]) if stop is StopReason.FRACTURE else None
        stop = StopReason.ARRESTED if curve[-1][0] >= 0.99 * NEVER else stop_of(failed_by) if failed_by else stop
        return GrowthResult(*_columns(curve), stop, failed_by, ())


def _columns(curve: list[FloatArray]) -> tuple[FloatArray, FloatArray]:
    columns = np.array(curve).T
    return columns[0], columns[1:]
