"""Life consumed under one coupon pair, reading by reading and for each site of the bridge."""

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.solver.calibration import Calibration
from fli_app.solver.damage import LifeModel
from fli_app.solver.loading import InferredLoading, LoadingBasis
from fli_app.solver.series import ReadingSeries


def pair_life(
    calibration: Calibration, model: LifeModel, series: ReadingSeries, loading: InferredLoading
) -> FloatArray:
    """Shape (sites, rows). It never falls, and reading error does not ratchet it upwards.

    Where a reading gives less than the one before, the two are averaged. A fall that reading error cannot
    explain comes from lighter traffic diluting the inferred stress, on a curve that is very steep or has a
    knee or a cut-off. Damage that has been done stays done, so such a fall is stopped first.
    """
    own = model.damage(loading.stress_range, loading.cycles)
    growth = np.where(loading.basis == LoadingBasis.ROOT, loading.tip_to_tip - series.start, np.nan)
    error = series.accuracy / growth
    low, high = safe_exponents(calibration)
    lives = []
    for site, life in zip(model.sites, own, strict=True):
        # Below the transition, life goes as growth_2024^share × growth_6061^(1 − share).
        share = (max(model.curve_at(site).exponents) - low) / (high - low)
        certain = life * np.maximum(1 - abs(share) * error[0] - abs(1 - share) * error[1], 0)
        lives.append(series.non_decreasing(np.maximum(life, series.running_max(certain)), series.accuracy**-2.0))
    return np.array(lives)


def safe_exponents(calibration: Calibration) -> tuple[float, float]:
    """The S-N exponents for which mixed traffic cannot make the figure too low (Hölder's inequality)."""
    return calibration.al6061.line.exponent, calibration.al2024.line.exponent
