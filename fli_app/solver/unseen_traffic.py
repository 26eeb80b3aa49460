"""Logged traffic that the coupons have not seen, because they have slipped or all but stopped since some reading."""

import math

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.solver.calibration import Calibration
from fli_app.solver.inferred_loading import InferredLoading, cycles_of_each_coupon
from fli_app.solver.series import ReadingSeries
from fli_app.solver.sn_curve import SNCurve

_SLOW_COUPON_DEVIATIONS = 2  # a slow coupon is this many standard deviations of the scatter below the mean


def unseen_traffic(
    calibration: Calibration, curve: SNCurve, series: ReadingSeries, loading: InferredLoading, logged_life: FloatArray
) -> FloatArray:
    """For each row, give the life logged from there to its pair's last reading, if the cracks cannot have seen it.

    Elsewhere it is 0. The cracks get every benefit: the one that shows more cycles counts, both reading errors are
    taken to have hidden growth, and it is taken to be a slow coupon.
    `logged_life` is Miner's sum since installation, at the coupon site.
    """
    logged_since = logged_life[series.last] - logged_life
    rows = np.flatnonzero((logged_since > 0) & loading.complete & loading.complete[series.last])
    last_rows = series.last[rows]
    start = loading.tip_to_tip[:, rows]
    end = np.maximum(loading.tip_to_tip[:, last_rows], start) + series.accuracy[rows] + series.accuracy[last_rows]
    stress = curve.reference_stress_range
    most_cycles = cycles_of_each_coupon(calibration, start, end, stress).max(axis=0)
    most_life_seen = curve.damage(stress, most_cycles) * math.exp(_SLOW_COUPON_DEVIATIONS * calibration.scatter)
    unseen_rows = rows[logged_since[rows] > most_life_seen]
    unseen = np.zeros(logged_life.size)
    unseen[unseen_rows] = logged_since[unseen_rows]
    return unseen
