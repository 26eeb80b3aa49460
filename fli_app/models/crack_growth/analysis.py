"""What a crack-growth case gave."""

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.fracture.engine.run import GrowthProblem, GrowthResult
from fli_app.fracture.materials import Material
from fli_app.models.crack_growth.bridge_traffic import RemainingOnBridge
from fli_app.models.crack_growth.case_keys import CrackGrowthCase
from fli_app.models.rate_laws.material import RunContext

if TYPE_CHECKING:
    from fli_app.fracture.elements.solution import StressField

_MANY_PASSES = 20
_SMOOTHED = 8  # points of the curve


class CrackGrowthResult(NamedTuple):
    """`alone` is the same run without its load interaction, and `left` what it means for a bridge.

    `plainer` is the run with two tips and then a straight front, or without its residual stress.
    `field` is a crack length with its finite elements.
    """

    case: CrackGrowthCase
    material: Material
    problem: GrowthProblem
    growth: GrowthResult
    critical: float | None
    alone: GrowthResult | None
    left: RemainingOnBridge | None
    setting: RunContext
    plainer: GrowthResult | None = None
    field: "tuple[float, StressField] | None" = None

    def outdated(self) -> str:
        """Why it no longer holds for its own case, if it does not."""
        changed = self.setting.changed_files
        if self.left and (workspace := self.setting.records()) and not workspace.holds(self.left.carried.book):
            return "The bridge's records have changed. Run it again."
        return f"{changed[0]} has changed. Run it again." if changed else ""

    @property
    def counted(self) -> str:
        """What the life is in."""
        return "crossings" if self.left else "cycles"

    @property
    def passes(self) -> float | None:
        """Through a load that repeats."""
        cycles = float(self.problem.loads.levels.counts.sum())
        return self.growth.life / cycles if math.isfinite(cycles) else None

    @property
    def intensities(self) -> FloatArray:
        """K of each tip under a stress of 1, along the curve."""
        return self.problem.geometry.unit_intensities(self.growth.sizes)

    @property
    def extra_intensities(self) -> FloatArray:
        return self.problem.geometry.extra_intensities(self.growth.sizes)

    def intensities_under(self, load: float) -> FloatArray:
        return np.asarray(
            load * self.intensities + self.problem.geometry.extra_scale(np.array(load)) * self.extra_intensities
        )

    @property
    def breakthrough(self) -> tuple[float, float] | None:
        """The cycles and the first tip's length."""
        geometry, growth = self.problem.geometry, self.growth
        if (tip := geometry.depth_tip) is None or not (
            through := growth.sizes[tip] >= geometry.reach[tip] * (1 - 1e-8)
        ).any():
            return None
        return float(growth.cycles[through.argmax()]), float(growth.lengths[through.argmax()])

    @property
    def delta_k(self) -> FloatArray:
        """Of the widest cycle, at the first tip."""
        high, low = (self.intensities_under(load)[0] for load in self.problem.loads.widest)
        return np.asarray(np.maximum(high - np.maximum(low, 0), 0))

    @property
    def rates(self) -> FloatArray:
        """The mean da/dN between each two points of the curve or, in a life of many passes, over whole passes."""
        cycles, lengths = self.growth.cycles, self.growth.lengths
        spans = np.diff(cycles)
        if not _MANY_PASSES < (passes := self.passes or 0) < math.inf:
            return np.diff(lengths) / np.maximum(spans, 1e-300)
        each = cycles[-1] / passes
        window = np.clip(np.ceil(_SMOOTHED * spans / each), 1, passes // 2) * each
        first = np.clip(cycles[1:] - (spans + window) / 2, 0, cycles[-1] - window)
        return np.asarray((np.interp(first + window, cycles, lengths) - np.interp(first, cycles, lengths)) / window)
