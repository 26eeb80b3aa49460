"""One bridge in full: its figures after each reading, its stress history and its locations.

Stresses are in ksi, and a life is the fraction of it that is used.
"""

import math
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.units import INCH, Units
from fli_app.records.bridges import Logbook, Pair, Reading
from fli_app.services.assessment.bridge_assessment import Assessment, assessments_of
from fli_app.services.assessment.evaluation import EvaluatedPair, Evaluation, service_life
from fli_app.solver.band import Band, BandArrays
from fli_app.solver.damage import LifeModel
from fli_app.solver.flags import Flag
from fli_app.solver.stress_history import HistogramBar, load_histogram, pooled_spans
from fli_app.solver.whole_life import PairContributions, WholeLife, add_up_parts, join_parts


class AppliedLoading(NamedTuple):
    """What a lab has put on an assembly so far: the stress range of equal damage, and the life by Miner's rule."""

    stress_range: float
    life: float


class LifePoint(NamedTuple):
    """The bridge's life after an installation or a reading, and what that pair has seen since installation."""

    record: Pair | Reading
    pair_index: int  # 0 for the bridge's first pair
    life: Band
    high_without_allowance: float  # where the band would end without the allowance for retardation
    is_lower_limit: bool  # a coupon is spent, now or in an earlier pair, so the life is a lower limit
    stress_range: float | None  # None, like the crossings, until the cracks resolve it
    crossings: float | None
    flags: Flag
    applied: AppliedLoading | None


class StressPeriod(NamedTuple):
    """One period of the stress history. Its readings are pooled until both cracks have grown enough."""

    start: Pair | Reading
    end: Pair | Reading
    stress_range: Band
    crossings: Band
    other_stress_range: float | None  # a second solution that no count rules out


@dataclass(frozen=True)
class BridgeDetail:
    """A bridge's assessment, together with the history behind it."""

    logbook: Logbook
    assessment: Assessment
    pairs: list[EvaluatedPair]
    points: list[LifePoint]
    periods: list[StressPeriod]
    histogram: list[HistogramBar]
    life_by_location: dict[str, Band]  # by the name of the location


def bridge_detail_of(logbook: Logbook, units: Units = INCH, today: date | None = None) -> BridgeDetail:
    """Assess one bridge, and work out its history. `units` and `today` are as in `assess`."""
    evaluation = Evaluation([logbook], today or date.today())
    model = evaluation.model
    pairs = evaluation.pairs[0]
    periods = [period for pair in pairs for period in _stress_periods(model, pair)]
    loads = [(period.stress_range.estimate, period.crossings.estimate) for period in periods]
    return BridgeDetail(
        logbook=logbook,
        assessment=assessments_of(evaluation, units)[0],
        pairs=pairs,
        points=[point for pair in pairs for point in _life_points(evaluation, pair)],
        periods=periods,
        histogram=load_histogram(model, loads),
        life_by_location=_life_by_location(evaluation),
    )


def _life_by_location(evaluation: Evaluation) -> dict[str, Band]:
    estimate, low, high = evaluation.whole_life.life_by_location
    lives = BandArrays(estimate[0], low[0], high[0]).to_bands()  # of the only bridge
    return {location.name: life for location, life in zip(evaluation.model.all_locations, lives, strict=True) if life}


def _stress_periods(model: LifeModel, pair: EvaluatedPair) -> list[StressPeriod]:
    batch = pair.batch
    spans = pooled_spans(
        batch.calibration, model.curve.reference_stress_range, batch.series, batch.loading, pair.last_row
    )
    return [
        StressPeriod(
            start=pair.entry_at(span.start),
            end=pair.entry_at(span.end),
            stress_range=span.stress_range,
            crossings=span.crossings,
            other_stress_range=span.other_stress_range,
        )
        for span in spans
    ]


def _life_points(evaluation: Evaluation, pair: EvaluatedPair) -> list[LifePoint]:
    """A point for the pair's installation, and one for each of its readings."""
    model = evaluation.model
    rows = np.arange(pair.first_row, pair.last_row + 1)
    so_far = pair.batch.contributions(model, rows, places=np.full(rows.size, pair.pair_index))
    whole_life = _whole_life_at_each_row(evaluation, pair, so_far)
    stress_ranges = np.where(so_far.resolved, so_far.stress_range, np.nan)
    crossings = so_far.life[:, 0] / model.curve.damage(stress_ranges, 1.0)

    spent = Flag.COUPON_SPENT.value
    earlier_pairs = evaluation.pairs[0][: pair.pair_index]
    earlier_pair_spent = any(earlier.any_flags & spent for earlier in earlier_pairs)
    columns = zip(
        pair.history.entries,
        np.array(whole_life.life).T.tolist(),
        whole_life.high_without_allowance.tolist(),
        stress_ranges.tolist(),
        crossings.tolist(),
        pair.batch.flags[rows].tolist(),
        _applied_loadings(model, pair),
        strict=True,
    )
    return [
        LifePoint(
            record=record,
            pair_index=pair.pair_index,
            life=Band(*life),
            high_without_allowance=high_without_allowance,
            is_lower_limit=earlier_pair_spent or bool(flags & spent),
            stress_range=_none_if_nan(stress_range),
            crossings=_none_if_nan(crossing_count),
            flags=Flag(flags),
            applied=applied,
        )
        for record, life, high_without_allowance, stress_range, crossing_count, flags, applied in columns
    ]


def _whole_life_at_each_row(evaluation: Evaluation, pair: EvaluatedPair, so_far: PairContributions) -> WholeLife:
    """Add each row of a pair up like a bridge of its own: the earlier pairs, this one so far, and service to date."""
    row_count = len(so_far.life)
    pair_count = len(evaluation.contributions.life)
    contributions = join_parts([evaluation.contributions, so_far])  # the bridge's pairs in full, then this pair's rows
    # Each row's total takes all the earlier pairs, and that one row.
    earlier_pairs = np.tile(np.arange(pair.pair_index), (row_count, 1))
    that_row = pair_count + np.arange(row_count)
    terms = np.column_stack([earlier_pairs, that_row]).ravel()
    owners = np.repeat(np.arange(row_count), pair.pair_index + 1)
    return add_up_parts(evaluation.model, contributions.take(terms), owners, _service_to_date(evaluation, pair))


def _service_to_date(evaluation: Evaluation, pair: EvaluatedPair) -> FloatArray:
    """The life used by the service that had ended by each row of a pair, shaped (rows, locations)."""
    model = evaluation.model
    days = np.nan_to_num(pair.batch.series.day[pair.first_row : pair.last_row + 1])
    life = np.zeros((days.size, len(model.all_locations)))
    for service in evaluation.logbooks[0].service:
        last_day = service.ended_on.toordinal() if service.ended_on else 0
        has_ended = days >= last_day
        life += service_life(model, [service]) * has_ended[:, None]
    return life


def _applied_loadings(model: LifeModel, pair: EvaluatedPair) -> list[AppliedLoading | None]:
    """What had been applied by each row of a pair: None at the installation, and where it is not known."""
    series = pair.batch.series
    readings = slice(pair.first_row + 1, pair.last_row + 1)
    cycles = np.where(series.counted[readings] > 0, series.counted[readings], np.nan)
    life = model.damage(series.applied_stress[readings], np.diff(cycles, prepend=0)).cumsum(axis=1)
    stress_ranges = model.curve.equivalent_stress(life[0], cycles)
    worst_lives = life.max(axis=0)

    loadings: list[AppliedLoading | None] = [None]
    for stress_range, worst_life in zip(stress_ranges.tolist(), worst_lives.tolist(), strict=True):
        loadings.append(None if math.isnan(stress_range) else AppliedLoading(stress_range, worst_life))
    return loadings


def _none_if_nan(value: float) -> float | None:
    return None if math.isnan(value) else value
