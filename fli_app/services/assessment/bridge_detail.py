"""One bridge in full: its figures after each reading, its stress history and its locations."""

import math
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import numpy as np

from fli_app.common.units import INCH, Units
from fli_app.records.bridges import Logbook, Pair, Reading
from fli_app.services.assessment.bridge_assessment import Assessment, summarise
from fli_app.services.assessment.evaluation import EvaluatedPair, Evaluation, service_life
from fli_app.solver.band import Band, BandArrays
from fli_app.solver.flags import Flag
from fli_app.solver.stress_history import HistogramBar, load_histogram, pooled_spans
from fli_app.solver.whole_life import add_up, join


class AppliedLoading(NamedTuple):
    """What a lab put on an assembly so far: the stress of equal damage, and the life by Miner's rule."""

    stress_range: float
    life: float


class LifePoint(NamedTuple):
    """The bridge's life after an installation or a reading, and what that pair has seen since installation."""

    record: Pair | Reading
    place: int
    life: Band
    high_without_allowance: float
    at_least: bool
    stress_range: float | None
    crossings: float | None
    flags: Flag
    applied: AppliedLoading | None


class StressPeriod(NamedTuple):
    """A pooled span of the stress history."""

    start: Pair | Reading
    end: Pair | Reading
    stress_range: Band
    crossings: Band
    other_stress_range: float | None


@dataclass(frozen=True)
class BridgeDetail:
    book: Logbook
    assessment: Assessment
    pairs: list[EvaluatedPair]
    points: list[LifePoint]
    periods: list[StressPeriod]
    histogram: list[HistogramBar]
    site_life: dict[str, Band]


def describe(book: Logbook, units: Units = INCH, today: date | None = None) -> BridgeDetail:
    evaluation = Evaluation([book], today or date.today())
    model, pairs = evaluation.model, evaluation.pairs[0]
    periods = [
        StressPeriod(pair.record(span.start), pair.record(span.end), *span[2:])
        for pair in pairs
        for span in pooled_spans(
            pair.batch.calibration, model.curve.reference_stress_range, pair.batch.series, pair.batch.loading, pair.last
        )
    ]
    site_life = BandArrays(*(values[0] for values in evaluation.whole.site_life)).each()
    return BridgeDetail(
        book,
        summarise(evaluation, units)[0],
        pairs,
        [point for pair in pairs for point in _points(evaluation, pair)],
        periods,
        load_histogram(model, [(period.stress_range.estimate, period.crossings.estimate) for period in periods]),
        {site.name: life for site, life in zip(model.sites, site_life, strict=True) if life},
    )


def _points(evaluation: Evaluation, pair: EvaluatedPair) -> list[LifePoint]:
    """Each row is added up like a bridge of its own: the earlier pairs, this one so far, and service to date."""
    model, batch, book = evaluation.model, pair.batch, evaluation.books[0]
    rows = np.arange(pair.first, pair.last + 1)
    places = np.full(rows.size, pair.place)
    so_far = batch.measure(model, rows, places)
    earlier = np.tile(np.arange(pair.place), (rows.size, 1))
    index = np.column_stack([earlier, len(evaluation.parts.life) + np.arange(rows.size)])
    ends = [(s.ended_on.toordinal() if s.ended_on else 0, service_life(model, [s])) for s in book.service]
    days = np.nan_to_num(batch.series.day[rows])[:, None]
    service = sum((life * (days >= end) for end, life in ends), np.zeros((rows.size, len(model.sites))))
    owners = np.repeat(np.arange(rows.size), pair.place + 1)
    whole = add_up(model, join([evaluation.parts, so_far]).take(index.ravel()), owners, service)

    spent = Flag.COUPON_SPENT.value
    spent_before = spent * any(other.any_flags & spent for other in evaluation.pairs[0][: pair.place])
    stress = np.where(so_far.resolved, so_far.stress_range, np.nan)
    crossings = so_far.life[:, 0] / model.curve.damage(stress, 1.0)
    return [
        LifePoint(
            record,
            pair.place,
            Band(*life),
            plain_high,
            bool((spent_before | flags) & spent),
            _known(stress),
            _known(count),
            Flag(flags),
            applied,
        )
        for record, life, plain_high, stress, count, flags, applied in zip(
            pair.mount.entries,
            np.array(whole.life).T.tolist(),
            whole.high_without_allowance.tolist(),
            stress.tolist(),
            crossings.tolist(),
            batch.flags[rows].tolist(),
            _applied(evaluation, pair),
            strict=True,
        )
    ]


def _applied(evaluation: Evaluation, pair: EvaluatedPair) -> list[AppliedLoading | None]:
    model, series, rows = evaluation.model, pair.batch.series, slice(pair.first + 1, pair.last + 1)
    cycles = np.where(series.counted[rows] > 0, series.counted[rows], np.nan)
    life = model.damage(series.applied_stress[rows], np.diff(cycles, prepend=0)).cumsum(axis=1)
    found = zip(model.curve.equivalent_stress(life[0], cycles).tolist(), life.max(axis=0).tolist(), strict=True)
    return [None, *(None if math.isnan(stress) else AppliedLoading(stress, used) for stress, used in found)]


def _known(value: float) -> float | None:
    return None if math.isnan(value) else value
