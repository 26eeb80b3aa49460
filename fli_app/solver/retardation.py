"""The allowance for retardation, which raises the high end of the band. Stresses in ksi.

A heavy crossing leaves a plastic zone that slows a coupon's crack under the lighter crossings after it. The coupons
then show less than the damage by Miner's rule. So each sample s of the stress is raised to

    s' = s × (1 + γ w max(H / min(s, s_ref) − 1, 0))

H is the heaviest load so far, and s_ref the usual one. γ is the calibration's `opening_share`. w is uniform from 0 to
1, and stands for not knowing how strong the effect is: see `band.strengths`.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fli_app.common.arrays import BoolArray, FloatArray, IntArray
from fli_app.solver.damage import LifeModel
from fli_app.solver.series import ReadingSeries

# Every row sums over the spells before it. So that this work stays in proportion to the rows, a pair's spells after the
# first `_SEPARATE_SPELLS` are pooled while ln(H / s_ref) stays within one `_POOLING_STEP`.
_SEPARATE_SPELLS = 40
_POOLING_STEP = 0.01


def raised_stress(
    stress: FloatArray, heaviest: FloatArray, usual: FloatArray, opening_share: float, strength: FloatArray
) -> FloatArray:
    """Raise samples of the stress to s'.

    `stress` and `strength` (w) are shaped (rows, samples). `heaviest` (H) and `usual` (s_ref) run over the rows.
    """
    excess = np.maximum(heaviest[:, None] / np.minimum(stress, usual[:, None]) - 1, 0)
    return np.asarray(stress * (1 + opening_share * strength * excess))


@dataclass(frozen=True)
class PeakLoadHistory:
    """The loads that set the allowance, as they stood at each row of a series.

    A spell is a run of a pair's rows over which H and s_ref stay the same.
    """

    series: ReadingSeries
    heaviest: FloatArray  # H
    usual: FloatArray  # s_ref
    life: FloatArray  # used at the coupon site, up to this row
    opening_share: float  # γ

    @cached_property
    def _starts_spell(self) -> BoolArray:
        before = self.series.previous
        return np.asarray((self.heaviest != self.heaviest[before]) | (self.usual != self.usual[before]))

    @cached_property
    def _spell_starts(self) -> IntArray:
        """The first row of the spell that each row is in."""
        return self.series.latest(self._starts_spell)

    @cached_property
    def _pooled_spell_starts(self) -> IntArray:
        """The same, where a pair's later spells are pooled. A pool counts at its last loads, which give the most."""
        spells_so_far = np.cumsum(self._starts_spell)
        is_separate = spells_so_far - spells_so_far[self.series.first] <= _SEPARATE_SPELLS
        pooled_rows = np.flatnonzero(self._starts_spell & ~is_separate)

        def step_of(rows: IntArray) -> FloatArray:
            return np.asarray(np.floor(np.log(self.heaviest[rows] / self.usual[rows]) / _POOLING_STEP))

        starts_pool = self._starts_spell.copy()
        starts_pool[pooled_rows] = step_of(pooled_rows) != step_of(pooled_rows - 1)
        return self.series.latest(starts_pool)

    def raised_at(self, rows: IntArray, stress: FloatArray, strength: FloatArray) -> FloatArray:
        """Raise samples of the stress to s', with the loads as they stood at these rows."""
        return raised_stress(
            stress,
            heaviest=self.heaviest[rows],
            usual=self.usual[rows],
            opening_share=self.opening_share,
            strength=strength,
        )

    def raised_life(
        self,
        model: LifeModel,
        rows: IntArray,
        stress: FloatArray,
        cycles: FloatArray,
        strength: FloatArray,
        every_spell: BoolArray,
    ) -> FloatArray:
        """Sample the life from installation to these rows, with the allowance. It is shaped (locations, rows, samples).

        Each spell counts by its share of that life. So a heavy crossing does not raise the life used before it.
        No spells are pooled for the rows at which `every_spell` holds.
        """
        installations = self.series.first[rows]
        total_life = self.life[rows]
        life = np.zeros((len(model.all_locations), *stress.shape))
        # Go back through the spells of all rows together, from the latest to the earliest.
        unfinished = np.arange(rows.size)
        spell_ends = rows
        while unfinished.size:
            spell_starts = np.where(
                every_spell[unfinished], self._spell_starts[spell_ends], self._pooled_spell_starts[spell_ends]
            )
            before_spell = spell_starts - 1
            # Where no life was used before a spell, it is the earliest that counts.
            has_earlier = before_spell > installations[unfinished]
            has_earlier &= self.life[before_spell] > 0
            life_before = np.where(has_earlier, self.life[before_spell], 0)
            is_used = total_life[unfinished] > 0
            spell_life = self.life[spell_ends] - life_before
            divisor = np.where(is_used, total_life[unfinished], 1)
            share = np.where(is_used, spell_life / divisor, 1)
            raised = self.raised_at(spell_ends, stress[unfinished], strength[unfinished])
            life[:, unfinished] += model.damage(raised, cycles[unfinished] * share[:, None])
            unfinished = unfinished[has_earlier]
            spell_ends = before_spell[has_earlier]
        return life


def loads_on_bridge(
    model: LifeModel, series: ReadingSeries, heaviest_logged: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Give H and s_ref for each row of a bridge.

    `heaviest_logged` is the stress of the heaviest crossing since the row before, or NaN.
    """
    heaviest_known = series.running_max(np.fmax(heaviest_logged, series.applied_stress))
    heaviest = np.maximum(heaviest_known, np.maximum(series.precrack_stress, model.heaviest_usual_stress))
    return heaviest, np.full(heaviest.size, model.curve.reference_stress_range)


def loads_in_lab(
    model: LifeModel, series: ReadingSeries, highest: FloatArray, lowest: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Give H and s_ref for each row of an assembly, from the highest and lowest stress applied since the row before.

    Where those are not known, the type's heaviest usual stress and its reference stress stand in.
    """
    highest = np.where(np.isnan(highest), model.heaviest_usual_stress, highest)
    lowest = np.where(np.isnan(lowest), model.curve.reference_stress_range, lowest)
    heaviest = np.maximum(series.running_max(np.where(series.is_reading, highest, np.nan)), series.precrack_stress)
    usual = -series.running_max(np.where(series.is_reading, -lowest, np.nan))  # the running minimum
    return heaviest, usual
