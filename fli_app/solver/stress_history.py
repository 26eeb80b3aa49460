"""How the stress has changed under one coupon pair. The life figure does not use it.

Readings are pooled into spans that are long enough to resolve a stress, and each span is inverted alone.
Lengths are tip to tip, in inches, and stresses are in ksi.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import BoolArray, FloatArray, IntArray
from fli_app.solver.band import Band, bands, sample_loading
from fli_app.solver.calibration import RESOLVING_GROWTH, ROUNDING, Calibration
from fli_app.solver.damage import LifeModel
from fli_app.solver.delta_k_limits import within_limits
from fli_app.solver.inferred_loading import InferredLoading, cycles_of_each_coupon, is_nearer_upper
from fli_app.solver.inversion import invert_both
from fli_app.solver.series import ReadingSeries

_LEAST_GROWTH_SHARE = 0.1  # of the length: over less, a crack grows unevenly however finely it is read
_RECENT_GROWTH = 0.2  # in; twice what resolves a stress in the field
_WORST_FIT_FACTOR = 2  # one coupon implies this many times the cycles of the other
_TRIAL_STRESS_COUNT = 400  # from 1 ksi to the method's limit, in the search for the stress that fits best
_SEARCHES_PER_BLOCK = 500  # which bounds the memory of that search
_PAIRS_PER_BLOCK = 100  # whose spans are sampled together
LEVELS_PER_REFERENCE = 6  # 10-ton steps for a 60-ton reference vehicle


class StressSpan(NamedTuple):
    """The loading between two rows of a series."""

    start: int
    end: int
    stress_range: Band
    crossings: Band
    other_stress_range: float | None  # a second root that no count rules out


class HistogramBar(NamedTuple):
    """One bar of the load histogram."""

    stress_range: float
    width: float
    crossings: float
    vehicle_tons: float | None


def pooled_spans(
    calibration: Calibration, reference_stress: float, series: ReadingSeries, loading: InferredLoading
) -> list[StressSpan]:
    """Divide each pair of the series into spans, and find the loading of each.

    A span that no stress comes near to fitting is left out.
    """
    last_rows = np.flatnonzero(series.is_reading & (series.rows == series.last)).tolist()
    spans = []
    for first in range(0, len(last_rows), _PAIRS_PER_BLOCK):
        edges_by_pair = [_span_edges(series, loading, last) for last in last_rows[first : first + _PAIRS_PER_BLOCK]]
        start_rows = np.concatenate([edges[:-1] for edges in edges_by_pair])
        end_rows = np.concatenate([edges[1:] for edges in edges_by_pair])
        if end_rows.size:
            spans += _spans_between(calibration, reference_stress, series, loading, start_rows, end_rows)
    return spans


def _spans_between(
    calibration: Calibration,
    reference_stress: float,
    series: ReadingSeries,
    loading: InferredLoading,
    start_rows: IntArray,
    end_rows: IntArray,
) -> list[StressSpan]:
    """Find the loading of these spans, which are all those of some pairs, in order."""
    start = loading.tip_to_tip[:, start_rows]
    end = loading.tip_to_tip[:, end_rows]
    counted = series.counted[end_rows] - series.counted[start_rows]
    stress, other_stress = _span_stresses(calibration, start, end, counted, follows_span=series.is_reading[start_rows])
    coupon_cycles = cycles_of_each_coupon(calibration, start, end, stress)
    fits = coupon_cycles.max(axis=0) < _WORST_FIT_FACTOR * coupon_cycles.min(axis=0)

    stress_samples, cycle_samples = sample_loading(
        calibration,
        start,
        end,
        start_accuracy=series.accuracy[start_rows],
        end_accuracy=series.accuracy[end_rows],
        centre=np.full(end_rows.size, reference_stress),
    )
    stress_bands = bands(stress, stress_samples)
    # The band of the stress is widened to hold the other root.
    low_stress = np.fmin(stress_bands.low, other_stress)
    high_stress = np.fmax(stress_bands.high, other_stress)
    cycles = bands(np.sqrt(coupon_cycles[0] * coupon_cycles[1]), cycle_samples)
    return [
        StressSpan(
            start=int(start_rows[span]),
            end=int(end_rows[span]),
            stress_range=Band(float(stress[span]), float(low_stress[span]), float(high_stress[span])),
            crossings=Band(float(cycles.estimate[span]), float(cycles.low[span]), float(cycles.high[span])),
            other_stress_range=None if math.isnan(other_stress[span]) else float(other_stress[span]),
        )
        for span in np.flatnonzero(fits)
    ]


def _span_edges(series: ReadingSeries, loading: InferredLoading, last: int) -> IntArray:
    """Give the rows at which the pair's spans start and end.

    Readings are pooled until both cracks have grown enough. Those left over at the end join the last span.
    """
    tip_to_tip = loading.tip_to_tip
    installation = int(series.first[last])
    complete_rows = installation + np.flatnonzero(loading.complete[installation : last + 1])
    edges = [installation]
    while True:
        start_row = edges[-1]
        start = tip_to_tip[:, start_row, None]
        later_rows = complete_rows[complete_rows > start_row]
        accuracy = np.maximum(series.accuracy[later_rows], series.accuracy[start_row])
        needed_growth = np.maximum(RESOLVING_GROWTH * accuracy, _LEAST_GROWTH_SHARE * start)
        has_grown_enough = (tip_to_tip[:, later_rows] - start >= needed_growth - ROUNDING).all(axis=0)
        grown_rows = later_rows[has_grown_enough]
        if not grown_rows.size:
            break
        edges.append(int(grown_rows[0]))
    if len(edges) > 1:
        last_span_start = edges[-2]
        last_complete_row = int(complete_rows[-1])
        if (tip_to_tip[:, last_complete_row] > tip_to_tip[:, last_span_start]).all():
            edges[-1] = last_complete_row
    return np.array(edges)


def _span_stresses(
    calibration: Calibration, start: FloatArray, end: FloatArray, counted: FloatArray, follows_span: BoolArray
) -> tuple[FloatArray, FloatArray]:
    """Give each span's stress, and the other stress that fits it too, or NaN.

    Of two roots, it takes the one nearer to the counted crossings, or else the one nearer to the span before.
    `follows_span` is false for the first span of a pair.
    """
    roots = invert_both(calibration, start, end)
    stress = _root_or_best_fit(calibration, start, end, roots.stress_range)
    other_stress = np.full_like(stress, np.nan)
    for span, upper_stress in enumerate(roots.upper_stress_range):
        lower_stress = stress[span]
        if counted[span] > 0 and upper_stress <= calibration.highest_stress:
            if is_nearer_upper(counted[span], roots.cycles[span], roots.upper_cycles[span]):
                stress[span] = upper_stress
        elif within_limits(calibration, upper_stress, *end[:, span]):
            if follows_span[span] and is_nearer_upper(stress[span - 1], lower_stress, upper_stress):
                stress[span] = upper_stress
                other_stress[span] = lower_stress
            else:
                other_stress[span] = upper_stress
    return stress, other_stress


def _root_or_best_fit(
    calibration: Calibration, start: FloatArray, end: FloatArray, root_stress: FloatArray
) -> FloatArray:
    """Replace each root that is missing, or above the method's limit, by the stress that fits best.

    Near the transition, reading error alone often leaves no root.
    """
    missing = np.flatnonzero(~(root_stress <= calibration.highest_stress))  # also where it is NaN
    trial_stress = np.geomspace(1, calibration.highest_stress, _TRIAL_STRESS_COUNT)
    stress = root_stress.copy()
    for first in range(0, missing.size, _SEARCHES_PER_BLOCK):
        spans = missing[first : first + _SEARCHES_PER_BLOCK]
        coupon_cycles = cycles_of_each_coupon(calibration, start[:, spans, None], end[:, spans, None], trial_stress)
        misfit = np.abs(np.log(coupon_cycles[0] / coupon_cycles[1]))
        stress[spans] = trial_stress[misfit.argmin(axis=1)]
    return stress


def recent_stress(
    calibration: Calibration, series: ReadingSeries, loading: InferredLoading, last: IntArray
) -> FloatArray:
    """Infer the stress over each pair's latest `_RECENT_GROWTH`. `last` holds the pairs' last rows.

    It is NaN where that growth is the pair's whole life, or where the last reading is incomplete.
    """
    growth_to_come = loading.tip_to_tip[:, series.last] - loading.tip_to_tip
    is_far_enough_back = (growth_to_come >= _RECENT_GROWTH).all(axis=0) & loading.complete
    start_rows = series.latest(is_far_enough_back)[last]
    has_recent_span = (start_rows != series.first[last]) & loading.complete[last]
    start = loading.tip_to_tip[:, start_rows[has_recent_span]]
    end = loading.tip_to_tip[:, last[has_recent_span]]
    roots = invert_both(calibration, start, end)
    stress = np.full(last.size, np.nan)
    stress[has_recent_span] = _root_or_best_fit(calibration, start, end, roots.stress_range)
    return stress


def load_histogram(model: LifeModel, loads: Iterable[tuple[float, float]]) -> list[HistogramBar]:
    """Add up the crossings at each level of stress. Each of the `loads` is (stress range, crossings)."""
    width = model.curve.reference_stress_range / LEVELS_PER_REFERENCE
    crossings_by_level: dict[int, float] = defaultdict(float)
    for stress, crossings in loads:
        level = max(round(stress / width), 1)
        crossings_by_level[level] += crossings
    return [
        HistogramBar(level * width, width, crossings_by_level[level], model.vehicle_tons(level * width))
        for level in sorted(crossings_by_level)
    ]
