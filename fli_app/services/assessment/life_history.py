"""One bridge's life after each of its installations and readings.

Each point is a whole life of its own: the earlier pairs in full, its own pair so far, and the service to date. The
points are sampled in blocks and the earlier pairs are carried along as one sum, so the work is in proportion to the
points. Stresses are in ksi, and a life is the fraction of it that is used.
"""

import math
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.records.bridges import Pair, Reading, Service
from fli_app.services.assessment.evaluation import EvaluatedPair, Evaluation, first_coupons_on, service_life
from fli_app.solver.band import Band, sample_blocks
from fli_app.solver.damage import LifeModel
from fli_app.solver.flags import Flag
from fli_app.solver.whole_life import PairContributions, add_earlier_pairs, empty_parts, life_samples_of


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


class _Figures(NamedTuple):
    """The figures of one point that come from its samples. NaN is "not resolved"."""

    estimate: float
    low: float
    high: float
    high_without_allowance: float
    stress_range: float
    crossings: float


class _ServiceToDate:
    """The life that a bridge's recorded service had used by any day."""

    def __init__(
        self, model: LifeModel, records: list[Service], replaced_on: dict[int, date], undated_end: date
    ) -> None:
        in_order = sorted(records, key=lambda service: service.ended_on or date.min)
        self._last_days = np.array([service.ended_on.toordinal() if service.ended_on else 0 for service in in_order])
        lives = [service_life(model, [service], replaced_on, undated_end) for service in in_order]
        self._running_totals = np.cumsum([np.zeros(len(model.all_locations)), *lives], axis=0)

    def on(self, days: FloatArray) -> FloatArray:
        """Give it for these ordinal dates, shaped (days, locations). A date that is NaN counts as the earliest."""
        ended_counts = np.searchsorted(self._last_days, np.nan_to_num(days), side="right")
        return np.asarray(self._running_totals[ended_counts])


def life_points(evaluation: Evaluation) -> list[LifePoint]:
    """Give a point for each installation and each reading of an evaluation's only bridge, oldest pair first.

    Each point has the life of the parts that are on the bridge today.
    """
    all_figures = _figures_at_each_entry(evaluation)
    spent = Flag.COUPON_SPENT.value
    earlier_pair_spent = False
    points = []
    for pair in evaluation.pairs[0]:
        flags_by_entry = pair.batch.flags[pair.first_row : pair.last_row + 1].tolist()
        applied_by_entry = _applied_loadings(evaluation.model, pair)
        for record, flags, applied in zip(pair.history.entries, flags_by_entry, applied_by_entry, strict=True):
            figures = next(all_figures)
            points.append(
                LifePoint(
                    record=record,
                    pair_index=pair.pair_index,
                    life=Band(figures.estimate, figures.low, figures.high),
                    high_without_allowance=figures.high_without_allowance,
                    is_lower_limit=earlier_pair_spent or bool(flags & spent),
                    stress_range=_none_if_nan(figures.stress_range),
                    crossings=_none_if_nan(figures.crossings),
                    flags=Flag(flags),
                    applied=applied,
                )
            )
        earlier_pair_spent = earlier_pair_spent or bool(pair.any_flags & spent)
    return points


def _figures_at_each_entry(evaluation: Evaluation) -> Iterator[_Figures]:
    model = evaluation.model
    entries = [(pair, row) for pair in evaluation.pairs[0] for row in range(pair.first_row, pair.last_row + 1)]
    replaced_on = evaluation.decisions[0].part_replacements
    service = _ServiceToDate(model, evaluation.logbooks[0].service, replaced_on, first_coupons_on(evaluation.pairs[0]))
    earlier_pairs = empty_parts(model, 1)
    for block in sample_blocks(model, len(entries)):
        parts, stress_ranges = _measure(evaluation, entries[block])
        if replaced_on:
            parts.scale_lives(
                np.array([pair.shares_on_present_parts(row, replaced_on) for pair, row in entries[block]])
            )
        is_resolved = parts.resolved_count > 0
        stress_ranges = np.where(is_resolved, stress_ranges, np.nan)
        crossings = np.where(is_resolved, parts.crossings, np.nan)

        ends_pair = np.array([row == pair.last_row for pair, row in entries[block]])
        add_earlier_pairs(parts, ends_pair, earlier_pairs)
        days = np.array([pair.batch.series.day[row] for pair, row in entries[block]])
        life, high_without_allowance = life_samples_of(parts, service.on(days)).at_worst_location()
        for figures in np.column_stack([*life, high_without_allowance, stress_ranges, crossings]).tolist():
            yield _Figures(*figures)


def _measure(evaluation: Evaluation, entries: list[tuple[EvaluatedPair, int]]) -> tuple[PairContributions, FloatArray]:
    """Give `PairBatch.contributions` for rows of any batches. Each entry is a pair and one of its rows."""
    rows = np.array([row for _, row in entries])
    places = np.array([pair.pair_index for pair, _ in entries])
    batch_ids = np.array([id(pair.batch) for pair, _ in entries])
    batch_by_id = {id(pair.batch): pair.batch for pair, _ in entries}
    parts = empty_parts(evaluation.model, len(entries))
    stress_ranges = np.empty(len(entries))
    for batch_id, batch in batch_by_id.items():
        in_batch = np.flatnonzero(batch_ids == batch_id)
        parts_of_batch, stress_of_batch = batch.contributions(evaluation.model, rows[in_batch], places[in_batch])
        parts.put(in_batch, parts_of_batch)
        stress_ranges[in_batch] = stress_of_batch
    return parts, stress_ranges


def _applied_loadings(model: LifeModel, pair: EvaluatedPair) -> list[AppliedLoading | None]:
    """What had been applied by each row of a pair: None at the installation, and where it is not known."""
    series = pair.batch.series
    readings = slice(pair.first_row + 1, pair.last_row + 1)
    if np.isnan(series.applied_stress[readings]).all():
        return [None] * (1 + len(pair.history.readings))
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
