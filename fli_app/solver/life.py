"""Life consumed under one coupon pair, reading by reading and for each location of the bridge."""

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.solver.calibration import Calibration
from fli_app.solver.damage import LifeModel
from fli_app.solver.inferred_loading import InferredLoading, LoadingBasis
from fli_app.solver.series import ReadingSeries


def pair_life(
    calibration: Calibration, model: LifeModel, series: ReadingSeries, loading: InferredLoading
) -> FloatArray:
    """Give the life used since each pair's installation, shaped (locations, rows).

    It never falls, and reading error does not ratchet it upwards: where a reading gives less than the one before, the
    two are averaged. A fall that reading error cannot explain comes from lighter traffic diluting the inferred stress,
    on a curve that is very steep or has a knee or a cut-off. Damage that has been done stays done, so such a fall is
    stopped first.
    """
    lives = model.damage(loading.stress_range, loading.cycles)
    growth = np.where(loading.basis == LoadingBasis.ROOT, loading.tip_to_tip - series.start, np.nan)
    al2024_error, al6061_error = series.accuracy / growth  # as shares of the growth
    weights = series.accuracy**-2.0
    for index, location in enumerate(model.all_locations):
        inferred_life = lives[index]
        share = al2024_share(calibration, max(model.curve_at(location).exponents))
        certain_share = np.maximum(1 - abs(share) * al2024_error - abs(1 - share) * al6061_error, 0)
        certainly_used = series.running_max(inferred_life * certain_share)
        lives[index] = series.non_decreasing(np.maximum(inferred_life, certainly_used), weights)
    return lives


def al2024_share(calibration: Calibration, exponent: float) -> float:
    """Give the power of the 2024-T3 crack's growth that the life goes by, for an S-N curve with this exponent.

    Below the transition, the life goes as (2024-T3 growth)^share × (6061-T6 growth)^(1 − share).
    """
    al6061_exponent, al2024_exponent = safe_exponents(calibration)
    return (exponent - al6061_exponent) / (al2024_exponent - al6061_exponent)


def safe_exponents(calibration: Calibration) -> tuple[float, float]:
    """Give the range of S-N exponents in which mixed traffic cannot make the figure too low (Hölder's inequality)."""
    return calibration.al6061.line.exponent, calibration.al2024.line.exponent
