"""Growing a corner crack: at its tips or along its whole front, through the sheet, and on to failure.

The engine grows two tips, and a straight front, cycle by cycle. Points along the front, and an oblique front from a
table, are grown at the mean rate of the repeated load by `mean_growth`.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from typing_extensions import override

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError
from fli_app.common.progress import Progress, silent
from fli_app.fracture.engine.interaction import Interaction
from fli_app.fracture.engine.run import GrowthProblem, GrowthResult, StopReason
from fli_app.joints.corner_crack import CornerCrack, StraightFront
from fli_app.joints.hole_intensity import corner_intensities
from fli_app.joints.mean_growth import MeanRate, integrate_growth

_STRAIGHT_ENOUGH = 0.999  # a front is straight once the back face's length is this share of the front face's
_LEAST_OBLIQUE_DEPTH = 1.01  # a/t
_FEWEST_PASSES = 50  # of a repeated load, for its mean rate to hold


@dataclass(frozen=True)
class JointProblem(GrowthProblem):
    """The growth of a corner crack, in two phases: up to break-through, and then as a through crack.

    After break-through a load interaction starts afresh.
    """

    geometry: CornerCrack

    @override
    def grow(self, progress: Progress = silent) -> GrowthResult:
        """Grow the crack, and refuse a run that takes the mean of a load which has no fair mean."""
        joint = self.geometry
        if self._depends_on_load_order and (joint.points or joint.oblique):
            raise FliError(
                "Points on the front and a table of oblique cracks take no load interaction, and no overloads at "
                "given lengths. Leave them out, to grow the two tips and then a straight front."
            )
        growth = self._grow_both_phases(progress)

        final_depth = growth.sizes[1, -1]
        used_mean_rate = joint.points or (joint.oblique and final_depth > joint.thickness)
        if used_mean_rate:
            least_life = _FEWEST_PASSES * self.loads.levels.counts.sum()  # infinite at constant amplitude
            if 0 < growth.life < least_life < math.inf:
                raise FliError(
                    "Points on the front and a table of oblique cracks take the mean of a repeated load, so the life "
                    f"must have at least {_FEWEST_PASSES} passes of it. Leave them out, or make the blocks shorter."
                )
        return growth

    @property
    def _depends_on_load_order(self) -> bool:
        """Whether there is a load interaction, or there are overloads at given lengths."""
        overloads = self.loads.overloads
        return self.interaction != Interaction() or bool(overloads and (overloads.lengths or overloads.spacing))

    def _grow_both_phases(self, progress: Progress) -> GrowthResult:
        joint = self.geometry
        corner = self._grow_points(progress) if joint.points else super().grow(progress)
        if corner.stop is not StopReason.BREAKTHROUGH or joint.to_breakthrough:
            return corner

        remainder = replace(
            self,
            loads=replace(self.loads, levels=self.loads.levels.resumed_after(corner.life)),
            start=float(corner.lengths[-1]),
            most_cycles=max(self.most_cycles - corner.life, 1e-9),
        )
        if joint.oblique:
            through = remainder._grow_oblique_front(progress)
        else:
            through = remainder._grow_straight_front(self.start, progress)
        return through._replace(
            cycles=np.append(corner.cycles, corner.life + through.cycles),
            sizes=np.hstack([corner.sizes, through.sizes]),
            overloads=corner.overloads + through.overloads,
        )

    def _grow_points(self, progress: Progress) -> GrowthResult:
        """Grow each point of the front along its normal, and draw the ellipse that fits best through the points."""
        joint = self.geometry
        mean_rate = MeanRate(self)
        angles = np.linspace(0, math.pi / 2, joint.points or 2)
        sine = np.sin(angles)
        cosine = np.cos(angles)

        def rates_of(sizes: FloatArray) -> FloatArray:
            c = sizes[0]
            a = min(sizes[1], joint.thickness)
            # How far each point moves along its normal as c grows by 1, and as a does.
            normal_motion = np.column_stack([a * cosine**2, c * sine**2]) / np.hypot(a * cosine, c * sine)[:, None]
            unit_k, extra_k = joint.unit_and_extra_intensities(corner_intensities(joint.hole, c, a, angles))
            size_rates = np.linalg.lstsq(normal_motion, mean_rate.at(unit_k, extra_k))[0]
            return np.asarray(np.maximum(size_rates, 0))

        return integrate_growth(
            self,
            state=np.array(joint.sizes_at_start(self.start)),
            rates_of=rates_of,
            sizes_of=np.asarray,  # the state is the sizes
            depth_limit=joint.thickness,
            progress=progress,
        )

    def _grow_straight_front(self, initial_length: float, progress: Progress) -> GrowthResult:
        """Grow a straight front. Spaced overloads keep counting from the `initial_length` of the corner crack."""
        front = StraightFront(joint=self.geometry)
        loads = self.loads
        if loads.overloads and loads.overloads.spacing:
            lengths = tuple(np.arange(initial_length, front.longest, loads.overloads.spacing).tolist())
            loads = replace(loads, overloads=loads.overloads._replace(lengths=lengths, spacing=None))
        fields: dict[str, Any] = vars(self) | {"geometry": front, "loads": loads}
        growth = GrowthProblem(**fields).grow(progress)
        return growth._replace(sizes=front.with_depth(growth.sizes))

    def _grow_oblique_front(self, progress: Progress) -> GrowthResult:
        """Grow the crack's lengths on the front and the back face, starting from the table's least a/t."""
        joint = self.geometry
        assert joint.oblique
        mean_rate = MeanRate(self)

        def sizes_of(face_lengths: FloatArray) -> FloatArray:
            """Return c and a of the ellipse that cuts the two faces at these lengths."""
            front, back = face_lengths
            back_over_front = min(back / front, _STRAIGHT_ENOUGH)
            return np.array([front, joint.thickness / math.sqrt(1 - back_over_front**2)])

        def rates_of(face_lengths: FloatArray) -> FloatArray:
            front, back = face_lengths
            sizes = sizes_of(face_lengths)
            front_rate, back_rate = mean_rate.at(joint.unit_intensities(sizes), joint.extra_intensities(sizes))
            if back >= _STRAIGHT_ENOUGH * front:  # a straight front moves as one, at the faster rate
                front_rate = back_rate = max(front_rate, back_rate)
            return np.array([front_rate, back_rate])

        relative_depth = max(joint.oblique.least_relative_depth, _LEAST_OBLIQUE_DEPTH)
        back_over_front = math.sqrt(1 - relative_depth**-2)
        return integrate_growth(
            self,
            state=self.start * np.array([1, back_over_front]),
            rates_of=rates_of,
            sizes_of=sizes_of,
            depth_limit=math.inf,
            progress=progress,
        )
