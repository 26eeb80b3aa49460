"""Logged traffic that the coupons have not seen, because they have slipped or all but stopped since some reading."""

import math

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.solver.calibration import Calibration
from fli_app.solver.damage import SNCurve
from fli_app.solver.loading import InferredLoading, cycles_of_each
from fli_app.solver.series import ReadingSeries

_SLOWEST = 2  # standard deviations of the scatter


def unseen_traffic(
    calibration: Calibration, curve: SNCurve, series: ReadingSeries, loading: InferredLoading, logged_life: FloatArray
) -> FloatArray:
    """For each row, the life by the log from there to its pair's last reading, if the cracks cannot have seen it.

    Elsewhere it is 0. The cracks get every benefit: the faster of the two counts, its reading errors are all against
    it, and it is taken to be a slow coupon. `logged_life` is Miner's sum since installation, at the coupon site.
    """
    logged_since = logged_life[series.last] - logged_life
    rows = np.flatnonzero((logged_since > 0) & loading.complete & loading.complete[series.last])
    last = series.last[rows]
    start = loading.tip_to_tip[:, rows]
    end = np.maximum(loading.tip_to_tip[:, last], start) + series.accuracy[rows] + series.accuracy[last]
    stress = curve.reference_stress_range
    most_seen = curve.damage(stress, cycles_of_each(calibration, start, end, stress).max(axis=0))
    is_unseen = logged_since[rows] > most_seen * math.exp(_SLOWEST * calibration.scatter)
    unseen = np.zeros(logged_life.size)
    unseen[rows[is_unseen]] = logged_since[rows[is_unseen]]
    return unseen
