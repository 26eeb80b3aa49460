"""Takes coupon pairs that share a calibration through the solver, row by row.

The solver works on arrays, so the entries of many coupon pairs are laid end to end as the rows of one
`ReadingSeries`: a pair's installation, then its readings, then the next pair. Stresses are in ksi, crack lengths in
inches, and a life is the fraction of it that is used. An axis of locations has the coupon site first.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fli_app.common.arrays import FloatArray, IntArray
from fli_app.records.bridges import Reading
from fli_app.records.pair_histories import PairHistory
from fli_app.services.assessment import traffic_log
from fli_app.solver.band import high_end, on_safe_side, sample_blocks, sample_rows
from fli_app.solver.calibration import Calibration
from fli_app.solver.damage import LifeModel
from fli_app.solver.flags import Flag
from fli_app.solver.inferred_loading import InferredLoading, infer_loading
from fli_app.solver.life import pair_life
from fli_app.solver.member import on_member
from fli_app.solver.reading_checks import flag_readings
from fli_app.solver.retardation import PeakLoadHistory, loads_in_lab, loads_on_bridge
from fli_app.solver.series import ReadingSeries
from fli_app.solver.unseen_traffic import unseen_traffic
from fli_app.solver.whole_life import PairContributions, measure_parts


@dataclass(frozen=True)
class PairBatch:
    """The solver's results, row by row, for pairs that share a calibration.

    Stresses are those of the member that carries the coupons. Lives are counted from each pair's installation, and are
    shaped (locations, rows).
    """

    calibration: Calibration
    series: ReadingSeries
    loading: InferredLoading
    coupon_life: FloatArray  # by the cracks
    logged_life: FloatArray  # by the traffic log
    site_life: FloatArray  # the greater of those two at the coupon site, shaped (rows,)
    peak_loads: PeakLoadHistory
    unseen_traffic: FloatArray  # for each row, the life logged from there on that the coupons cannot have seen
    flags: IntArray

    def contributions(self, model: LifeModel, rows: IntArray, places: IntArray) -> tuple[PairContributions, FloatArray]:
        """What pairs add to their bridges' lives up to these rows, and their stress ranges since installation.

        `places` numbers each row's pair on its bridge.
        """
        lives = (self.coupon_life, self.logged_life)
        return measure_parts(self.calibration, model, self.loading, self.peak_loads, lives, rows, places)


def solve_batch(
    calibration: Calibration,
    model: LifeModel,
    histories: Sequence[PairHistory],
    logged: traffic_log.LoggedLoads,
    *,
    today: date,
    in_lab: bool,
) -> PairBatch:
    """Work out the loading, the life and the flags at every row of these pairs."""
    calibration = on_member(calibration, model.modulus_ratio)
    series = _reading_series(histories, calibration.modulus_ratio)
    reference_stress = model.curve.reference_stress_range
    loading = infer_loading(calibration, reference_stress, series)
    flags = flag_readings(calibration, reference_stress, series, loading, today.toordinal())
    coupon_life = pair_life(calibration, model, series, loading)
    site_life = np.maximum(coupon_life[0], logged.life[0])
    if in_lab:
        flags &= ~Flag.UNUSUAL_INSTALLATION.value  # lab coupons are cut to many lengths
        heaviest, usual = loads_in_lab(model, series, series.applied_stress, series.applied_stress)
    else:
        heaviest, usual = loads_on_bridge(model, series, logged.heaviest)
    peak_loads = PeakLoadHistory(series, heaviest, usual, site_life, calibration.opening_share)
    unseen = unseen_traffic(calibration, model.curve, series, loading, logged.life[0])
    batch = PairBatch(
        calibration=calibration,
        series=series,
        loading=loading,
        coupon_life=coupon_life,
        logged_life=logged.life,
        site_life=site_life,
        peak_loads=peak_loads,
        unseen_traffic=unseen,
        flags=flags,
    )
    # The first check starts only from readings. Unseen traffic since the installation is the same as a log above the
    # band, which the second check flags.
    unseen_since_reading = series.is_reading & (unseen > 0)
    batch.flags[series.last[unseen_since_reading]] |= Flag.BELOW_LOGGED_TRAFFIC.value
    batch.flags[_rows_with_log_above_band(batch, model)] |= Flag.BELOW_LOGGED_TRAFFIC.value
    return batch


def _rows_with_log_above_band(batch: PairBatch, model: LifeModel) -> IntArray:
    """The last rows of those pairs whose logged traffic lies above their coupons' own band, at any location."""
    is_last_row = batch.series.rows == batch.series.last
    log_is_above_estimate = (batch.logged_life > batch.coupon_life).any(axis=0)
    candidates = np.flatnonzero(is_last_row & log_is_above_estimate)
    log_is_above_band = np.zeros(candidates.size, dtype=bool)
    for block in sample_blocks(model, candidates.size):
        rows = candidates[block]
        samples = sample_rows(batch.calibration, model, batch.loading, batch.peak_loads, rows).life
        estimate = batch.coupon_life[:, rows]
        high = high_end(estimate, on_safe_side(estimate, samples))
        log_is_above_band[block] = (batch.logged_life[:, rows] > high).any(axis=0)
    return np.asarray(candidates[log_is_above_band])


def _reading_series(histories: Sequence[PairHistory], modulus_ratio: float) -> ReadingSeries:
    """Lay the pairs end to end as the solver's arrays. An installation is a row like a reading, at 0 cycles."""
    rows: list[Reading] = []
    for pair, readings in histories:
        rows.append(Reading(pair.id, pair.installed_on, pair.al2024, pair.al6061, cycles=0, accuracy=pair.accuracy))
        rows += readings

    def column(field: str, dtype: type = float) -> NDArray[Any]:
        """Gather one field of every row. In an array of floats, None becomes NaN."""
        return np.fromiter(map(attrgetter(field), rows), dtype=dtype, count=len(rows))

    row_counts = np.array([1 + len(history.readings) for history in histories])
    first_rows = np.cumsum(row_counts) - row_counts
    precrack_stresses = [history.pair.precrack_stress for history in histories]
    return ReadingSeries(
        first=np.repeat(first_rows, row_counts),
        tip_to_tip=np.array([column("al2024"), column("al6061")]),
        broken=np.array([column("al2024_broken", bool), column("al6061_broken", bool)]),
        accuracy=column("accuracy"),
        day=np.array([row.taken_on.toordinal() if row.taken_on else None for row in rows], dtype=float),
        counted=column("cycles"),
        applied_stress=column("applied_stress"),
        precrack_stress=np.repeat(precrack_stresses, row_counts) * modulus_ratio,
    )
