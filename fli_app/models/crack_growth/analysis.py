"""The numbers of a finished crack-growth run, in inches and ksi. Its words, JSON and figures are made from these."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.units import Units
from fli_app.fracture.engine.run import GrowthProblem, GrowthResult
from fli_app.fracture.materials import Material
from fli_app.fracture.residual_stress import ResidualStress
from fli_app.fracture.through_cracks import MiddleCrack
from fli_app.models.crack_growth.bridge_traffic import RemainingOnBridge

_MANY_PASSES = 20
_POINTS_AVERAGED = 8  # of the growth curve, for the mean rate in a life of many passes


class Breakthrough(NamedTuple):
    """When a crack broke through the thickness, and the length of its first tip then."""

    cycles: float
    length: float


@dataclass(frozen=True)
class CrackAnalysis:
    """The problem that a case set, and how its crack grew."""

    material: Material
    problem: GrowthProblem
    growth: GrowthResult
    critical_length: float | None  # at which the highest recurring load breaks the part
    growth_without_interaction: GrowthResult | None  # None if the case has no load interaction
    on_bridge: RemainingOnBridge | None  # None unless the loading is a bridge's traffic
    target_cycles: float | None  # the life that the initial crack was found for

    @property
    def final_length(self) -> float:
        return float(self.growth.lengths[-1])

    @property
    def life_unit(self) -> str:
        return "crossings" if self.on_bridge else "cycles"

    def length_label(self, units: Units) -> str:
        """Give the label of a chart's axis of crack length."""
        return f"Crack length {self.problem.geometry.size_names[0]} ({units.length.symbol})"

    @property
    def residual_stress(self) -> ResidualStress | None:
        geometry = self.problem.geometry
        return geometry.residual if isinstance(geometry, MiddleCrack) else None

    @property
    def passes(self) -> float | None:
        """The life in passes through a load that repeats. None for a load that does not."""
        cycles_per_pass = float(self.problem.loads.levels.counts.sum())
        return self.growth.life / cycles_per_pass if math.isfinite(cycles_per_pass) else None

    @property
    def unit_intensities(self) -> FloatArray:
        """K of each tip under a stress of 1, along the growth curve."""
        return self.problem.geometry.unit_intensities(self.growth.sizes)

    @property
    def extra_intensities(self) -> FloatArray:
        """The part of each tip's K that is not in step with the load, along the growth curve."""
        return self.problem.geometry.extra_intensities(self.growth.sizes)

    def intensities_under(self, stress: float) -> FloatArray:
        """Give the whole K of each tip under this gross stress, along the growth curve."""
        extra_scale = self.problem.geometry.extra_scale(np.array(stress))
        return np.asarray(stress * self.unit_intensities + extra_scale * self.extra_intensities)

    @property
    def breakthrough(self) -> Breakthrough | None:
        """None for a through crack, and for one that has not broken through by the end."""
        geometry = self.problem.geometry
        tip = geometry.depth_tip
        if tip is None:
            return None
        is_through = self.growth.sizes[tip] >= geometry.reach[tip] * (1 - 1e-8)
        if not is_through.any():
            return None
        first = is_through.argmax()
        return Breakthrough(float(self.growth.cycles[first]), float(self.growth.lengths[first]))

    @property
    def delta_k(self) -> FloatArray:
        """The tensile ΔK of the widest cycle at the first tip, along the growth curve."""
        peak, valley = self.problem.loads.widest_cycle
        k_max = self.intensities_under(peak)[0]
        k_min = self.intensities_under(valley)[0]
        return np.asarray(np.maximum(k_max - np.maximum(k_min, 0), 0))

    @property
    def rates(self) -> FloatArray:
        """The mean da/dN between each two points of the growth curve.

        In a life of many passes it is taken over whole passes, so that it does not jump with the place in the pass.
        """
        cycles = self.growth.cycles
        lengths = self.growth.lengths
        steps = np.diff(cycles)
        passes = self.passes or 0
        if not _MANY_PASSES < passes < math.inf:
            return np.diff(lengths) / np.maximum(steps, 1e-300)
        cycles_per_pass = cycles[-1] / passes
        passes_averaged = np.clip(np.ceil(_POINTS_AVERAGED * steps / cycles_per_pass), 1, passes // 2)
        window = passes_averaged * cycles_per_pass
        window_start = np.clip(cycles[1:] - (steps + window) / 2, 0, cycles[-1] - window)
        grown = np.interp(window_start + window, cycles, lengths) - np.interp(window_start, cycles, lengths)
        return np.asarray(grown / window)
