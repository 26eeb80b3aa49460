"""How the stress has changed under one coupon pair. The life figure does not use it."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray, IntArray
from fli_app.solver.band import Band, bands, sample_loading
from fli_app.solver.calibration import RESOLVING_GROWTH, ROUNDING, Calibration
from fli_app.solver.damage import LifeModel
from fli_app.solver.delta_k_limits import within_limits
from fli_app.solver.inversion import invert
from fli_app.solver.loading import InferredLoading, cycles_of_each, nearer_upper
from fli_app.solver.series import ReadingSeries

_LEAST_GROWTH = 0.1  # of the length: over less, a crack grows unevenly however finely it is read
_RECENT_GROWTH = 0.2  # in; twice what resolves a stress in the field
_WORST_FIT = 2  # one coupon implies this many times the cycles of the other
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
    calibration: Calibration, reference_stress: float, series: ReadingSeries, loading: InferredLoading, last: int
) -> list[StressSpan]:
    """The spans of the pair that ends at row `last`. One that no stress comes near to fitting is left out."""
    edges = _edges(series, loading, last)
    starts, ends = edges[:-1], edges[1:]
    if not ends.size:
        return []
    was, now = loading.tip_to_tip[:, starts], loading.tip_to_tip[:, ends]
    stress, other = _stresses(calibration, was, now, series.counted[ends] - series.counted[starts])
    each = cycles_of_each(calibration, was, now, stress)
    fits = each.max(axis=0) < _WORST_FIT * each.min(axis=0)

    centre = np.full(ends.size, reference_stress)
    samples = sample_loading(calibration, was, now, series.accuracy[starts], series.accuracy[ends], centre)
    _, low, high = bands(stress, samples[0])
    stresses = np.column_stack([stress, np.fmin(low, other), np.fmax(high, other)]).tolist()
    others = [None if math.isnan(value) else value for value in other.tolist()]
    cycles = np.array(bands(np.sqrt(each[0] * each[1]), samples[1])).T.tolist()
    return [
        StressSpan(int(starts[i]), int(ends[i]), Band(*stresses[i]), Band(*cycles[i]), others[i])
        for i in np.flatnonzero(fits)
    ]


def _stresses(
    calibration: Calibration, was: FloatArray, now: FloatArray, counted: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Of two roots, the one nearer to the counted crossings, or else to the span before; and the other, or NaN."""
    roots = invert(was[0], now[0], was[1], now[1], calibration)
    stress = root_or_nearest(calibration, was, now, roots.stress_range)
    other = np.full_like(stress, np.nan)
    for span, upper in enumerate(roots.upper_stress_range):
        if counted[span] > 0 and upper <= calibration.highest_stress:
            if nearer_upper(counted[span], roots.cycles[span], roots.upper_cycles[span]):
                stress[span] = upper
        elif within_limits(calibration, upper, *now[:, span]):
            take_upper = span > 0 and nearer_upper(stress[span - 1], stress[span], upper)
            stress[span], other[span] = (upper, stress[span]) if take_upper else (stress[span], upper)
    return stress, other


def root_or_nearest(calibration: Calibration, was: FloatArray, now: FloatArray, roots: FloatArray) -> FloatArray:
    """Near the transition, reading error alone often leaves no root. The stress that fits best then stands in."""
    missing, trial = ~(roots <= calibration.highest_stress), np.geomspace(1, calibration.highest_stress, 400)
    each = cycles_of_each(calibration, was[:, missing, None], now[:, missing, None], trial)
    stress = roots.copy()
    stress[missing] = trial[np.abs(np.log(each[0] / each[1])).argmin(axis=1)]
    return stress


def recent_stress(
    calibration: Calibration, series: ReadingSeries, loading: InferredLoading, last: IntArray
) -> FloatArray:
    """The stress over each pair's latest `_RECENT_GROWTH`, or NaN where that is its whole life."""
    to_come = loading.tip_to_tip[:, series.last] - loading.tip_to_tip
    base = series.latest((to_come >= _RECENT_GROWTH).all(axis=0) & loading.complete)[last]
    later = (base != series.first[last]) & loading.complete[last]
    was, now = loading.tip_to_tip[:, base[later]], loading.tip_to_tip[:, last[later]]
    stress = np.full(last.size, np.nan)
    stress[later] = root_or_nearest(
        calibration, was, now, invert(was[0], now[0], was[1], now[1], calibration).stress_range
    )
    return stress


def _edges(series: ReadingSeries, loading: InferredLoading, last: int) -> IntArray:
    """Pool readings until both cracks have grown enough. Those left over at the end join the last span."""
    first = int(series.first[last])
    rows = first + np.flatnonzero(loading.complete[first : last + 1])
    lengths, accuracy, edges = loading.tip_to_tip, series.accuracy, [first]
    while True:
        start = lengths[:, edges[-1:]]
        later = rows[rows > edges[-1]]
        enough = np.maximum(RESOLVING_GROWTH * np.maximum(accuracy[later], accuracy[edges[-1]]), _LEAST_GROWTH * start)
        if not (grown := later[(lengths[:, later] - start >= enough - ROUNDING).all(axis=0)]).size:
            break
        edges.append(int(grown[0]))
    if len(edges) > 1 and (lengths[:, rows[-1]] > lengths[:, edges[-2]]).all():
        edges[-1] = int(rows[-1])
    return np.array(edges)


def load_histogram(model: LifeModel, loads: Iterable[tuple[float, float]]) -> list[HistogramBar]:
    """Crossings by stress level, from (stress range, crossings)."""
    width = model.curve.reference_stress_range / LEVELS_PER_REFERENCE
    crossings: dict[int, float] = defaultdict(float)
    for stress, count in loads:
        crossings[max(round(stress / width), 1)] += count
    return [HistogramBar(n * width, width, crossings[n], model.vehicle_tons(n * width)) for n in sorted(crossings)]
