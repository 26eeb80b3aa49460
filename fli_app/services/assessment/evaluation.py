"""Takes the logbooks of bridges that share a life model through the solver, all at once.

Their pairs go through `pair_batch`, and are then added up by bridge. Stresses are in ksi, and a life is the fraction of
it that is used. An axis of locations has the coupon site first.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import date
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from fli_app.common.arrays import FloatArray, IntArray
from fli_app.records.bridges import BRIDGE, Logbook, Pair, Reading, Service
from fli_app.records.pair_histories import PairHistory, date_of, pair_histories_of
from fli_app.services.assessment import traffic_log
from fli_app.services.assessment.decisions import BridgeDecisions, Storage, days_in
from fli_app.services.assessment.measured_use import MeasuredUse, PairUse
from fli_app.services.assessment.pair_batch import PairBatch, solve_batch
from fli_app.services.assessment.part_replacements import shares_on_present_parts
from fli_app.solver.band import sample_blocks
from fli_app.solver.damage import LifeModel
from fli_app.solver.forecast import UsageHistory, pair_usage
from fli_app.solver.stress_history import recent_stress
from fli_app.solver.whole_life import WholeLife, empty_parts, whole_life_of

_Result = TypeVar("_Result")
_LIVES_PER_EVALUATION = 2000  # bridges times locations. An evaluation keeps the samples of each


class EvaluatedPair(NamedTuple):
    """A coupon pair with its readings, and the rows of a batch that hold its results."""

    history: PairHistory
    pair_index: int  # 0 for the bridge's first pair
    batch: PairBatch
    first_row: int  # the row of its installation
    last_row: int  # the row of its last reading, or of its installation if it has none
    any_flags: int  # the `Flag` bits that are set on any of its rows

    def entry_at(self, row: int) -> Pair | Reading:
        """The installation or the reading that a row of the batch stands for."""
        if row == self.first_row:
            return self.history.pair
        return self.history.readings[row - self.first_row - 1]

    def shares_on_present_parts(self, row: int, replaced_on: dict[int, date]) -> FloatArray:
        """For each location, the share of the life up to a row that is on the part which is there now."""
        return shares_on_present_parts(self.batch, self.history, self.first_row, row, replaced_on)


class _AllPairs(NamedTuple):
    """The pairs of many logbooks in order, as lists that have one item for each pair."""

    histories: list[PairHistory]
    owners: list[int]  # the index of the pair's logbook
    places: list[int]  # 0 for a bridge's first pair
    measured_traffic: list[traffic_log.MeasuredTraffic]


class _PairGroup(NamedTuple):
    """A batch, and where each of its pairs belongs."""

    batch: PairBatch
    indices: IntArray  # among all pairs
    places: IntArray  # on their bridges
    last_rows: IntArray


class _Measured(NamedTuple):
    """What is kept of the pairs' samples."""

    whole_life: WholeLife
    stress_by_pair: FloatArray  # since installation, for the pairs of all the logbooks in order


class Evaluation:
    """The solver's results for logbooks that share a life model.

    `pairs` has a list for each logbook, oldest pair first, and `decisions` an item for each. The properties are worked
    out only when they are asked for, so a caller that wants only warnings does not pay for the bands.
    """

    def __init__(self, logbooks: list[Logbook], today: date) -> None:
        self.logbooks = logbooks
        self.today = today
        self.model = logbooks[0].model
        self.decisions = [BridgeDecisions(logbook, today) for logbook in logbooks]
        all_pairs = _all_pairs(logbooks, self.model)
        self._owners = np.array(all_pairs.owners, dtype=int)

        by_calibration = defaultdict(list)
        for index, (owner, history) in enumerate(zip(all_pairs.owners, all_pairs.histories, strict=True)):
            in_lab = logbooks[owner].bridge.kind != BRIDGE
            by_calibration[history.pair.calibration_id, in_lab].append(index)

        self._groups: list[_PairGroup] = []
        evaluated: dict[int, EvaluatedPair] = {}
        for (calibration_id, in_lab), indices in by_calibration.items():
            histories = [all_pairs.histories[index] for index in indices]
            places = [all_pairs.places[index] for index in indices]
            traffic = [all_pairs.measured_traffic[index] for index in indices]
            logged = traffic_log.logged_loads(histories, traffic, self.model)
            calibration = logbooks[0].calibrations[calibration_id]
            batch = solve_batch(calibration, self.model, histories, logged, today=today, in_lab=in_lab)
            pairs = _evaluated_pairs(batch, histories, places)
            evaluated.update(zip(indices, pairs, strict=True))
            last_rows = np.array([pair.last_row for pair in pairs])
            self._groups.append(_PairGroup(batch, np.array(indices), np.array(places), last_rows))

        self.pairs: list[list[EvaluatedPair]] = [[] for _ in logbooks]
        for index, owner in enumerate(all_pairs.owners):
            self.pairs[owner].append(evaluated[index])

    @property
    def batches(self) -> list[PairBatch]:
        return [group.batch for group in self._groups]

    @property
    def whole_life(self) -> WholeLife:
        """Each bridge's whole life with its band: the sum over its pairs, plus its recorded service."""
        return self._measured.whole_life

    def measured_use(self, index: int) -> MeasuredUse:
        """Give the use over time of the bridge with this index."""
        pairs = []
        for pair in self.pairs[index]:
            rows = slice(pair.first_row, pair.last_row + 1)
            days = np.minimum(pair.batch.series.day[rows], self.today.toordinal())
            pairs.append(PairUse(days, pair.batch.coupon_life[0, rows], pair.batch.logged_life[0, rows]))
        return MeasuredUse(pairs)

    @cached_property
    def storage(self) -> list[list[Storage]]:
        """Each bridge's times in storage, without those that its coupons contradict."""
        return [
            self.measured_use(index).storage_that_holds(decisions.storage) if decisions.all else []
            for index, decisions in enumerate(self.decisions)
        ]

    @cached_property
    def _measured(self) -> _Measured:
        """Sample each pair at its last reading, a block of pairs at a time, and keep only each bridge's sum."""
        totals = empty_parts(self.model, len(self.logbooks))
        stress_by_pair = np.empty(self._owners.size)
        replacements = [decisions.part_replacements for decisions in self.decisions]
        shares = self._shares_on_present_parts(replacements) if any(replacements) else None
        life_of_all_parts = np.zeros_like(totals.life)
        for group in self._groups:
            for block in sample_blocks(self.model, group.indices.size):
                indices = group.indices[block]
                parts, stress = group.batch.contributions(self.model, group.last_rows[block], group.places[block])
                if shares is not None:
                    np.add.at(life_of_all_parts, self._owners[indices], parts.life)
                    parts.scale_lives(shares[indices])
                totals.add(parts, self._owners[indices])
                stress_by_pair[indices] = stress
        service = [
            service_life(self.model, logbook.service, replaced_on, first_coupons_on(pairs))
            for logbook, replaced_on, pairs in zip(self.logbooks, replacements, self.pairs, strict=True)
        ]
        whole_life = whole_life_of(self.model, totals, np.array(service))
        np.divide(totals.life, life_of_all_parts, out=whole_life.share_on_present_part, where=life_of_all_parts > 0)
        return _Measured(whole_life, stress_by_pair)

    def _shares_on_present_parts(self, replacements: list[dict[int, date]]) -> FloatArray:
        """Give the share of each pair's life that is on the parts which are there now, shaped (pairs, locations)."""
        shares = [
            pair.shares_on_present_parts(pair.last_row, replaced_on)
            for pairs, replaced_on in zip(self.pairs, replacements, strict=True)
            for pair in pairs
        ]
        return np.array(shares)

    @cached_property
    def usage(self) -> UsageHistory:
        """How fast each bridge has used its life, and at what stress lately. The forecast rests on this."""
        by_pair = self._usage_by_pair()
        owners = self._owners
        bridge_count = len(self.logbooks)

        def total(values: FloatArray) -> FloatArray:
            return np.bincount(owners, weights=values, minlength=bridge_count).astype(float)

        return UsageHistory(
            life=total(by_pair.life),
            dated_life=total(by_pair.dated_life),
            days=total(by_pair.days),
            recent_pace=_latest_known(owners, by_pair.recent_pace, bridge_count),
            recent_stress=_latest_known(owners, by_pair.recent_stress, bridge_count),
        )

    def _usage_by_pair(self) -> UsageHistory:
        usage = np.empty((len(UsageHistory._fields), len(self._owners)))
        for group in self._groups:
            batch = group.batch
            stress = recent_stress(batch.calibration, batch.series, batch.loading, group.last_rows)
            stress_since_installation = self._measured.stress_by_pair[group.indices]
            stress = np.where(np.isnan(stress), stress_since_installation, stress)
            days = self._days_of_use(batch)
            usage[:, group.indices] = pair_usage(batch.series, batch.site_life, stress, group.last_rows, days)
        return UsageHistory(*usage)

    def _days_of_use(self, batch: PairBatch) -> FloatArray:
        """Give each row's time in days. Neither a date in the future nor a time in storage may slow the pace down."""
        days = np.minimum(batch.series.day, self.today.toordinal())
        for pairs, storage in zip(self.pairs, self.storage, strict=True):
            if not storage:
                continue
            rows = [row for pair in pairs if pair.batch is batch for row in range(pair.first_row, pair.last_row + 1)]
            for row in rows:
                if not np.isnan(days[row]):
                    days[row] -= days_in(storage, date.min, date.fromordinal(int(days[row])))
        return days


def evaluate_each(
    logbooks: list[Logbook], results_of: Callable[[Evaluation], Iterable[_Result]], today: date | None = None
) -> list[_Result]:
    """Evaluate logbooks of any bridge types, and return one result for each, in their order.

    `results_of` is called for each evaluation, and must give a result for each of its logbooks. There is one evaluation
    for each life model, or several where the model has many locations.
    """
    by_model = defaultdict(list)
    for index, logbook in enumerate(logbooks):
        by_model[logbook.model].append(index)
    results: dict[int, _Result] = {}
    for model, of_model in by_model.items():
        step = max(_LIVES_PER_EVALUATION // len(model.all_locations), 1)
        for start in range(0, len(of_model), step):
            indices = of_model[start : start + step]
            evaluation = Evaluation([logbooks[index] for index in indices], today or date.today())
            results.update(zip(indices, results_of(evaluation), strict=True))
    return [results[index] for index in range(len(logbooks))]


def first_coupons_on(pairs: list[EvaluatedPair]) -> date:
    """Give the day by which a bridge surely had coupons, or `date.max` if there is none."""
    days = (date_of(entry) for pair in pairs for entry in pair.history.entries)
    return next(filter(None, days), date.max)


def service_life(
    model: LifeModel, records: list[Service], replaced_on: dict[int, date] | None = None, undated_end: date = date.max
) -> FloatArray:
    """The life that recorded service used at each location. Service given as a share of life counts at all of them.

    `replaced_on` has the day on which a location's part was replaced, by its index. Service that had ended by
    then does not count there. Service without a date may have lasted until `undated_end`.
    """
    life = np.zeros(len(model.all_locations))
    for service in sorted(records, key=lambda service: service.id):
        if service.voided:
            continue
        if service.life_fraction:
            used = np.full_like(life, service.life_fraction)
        else:
            used = model.damage(service.stress_range or 0.0, float(service.crossings or 0))
        for location, day in (replaced_on or {}).items():
            if (service.ended_on or undated_end) <= day:
                used[location] = 0
        life += used
    return life


def _all_pairs(logbooks: list[Logbook], model: LifeModel) -> _AllPairs:
    histories: list[PairHistory] = []
    owners: list[int] = []
    places: list[int] = []
    measured_traffic: list[traffic_log.MeasuredTraffic] = []
    for owner, logbook in enumerate(logbooks):
        on_bridge = pair_histories_of(logbook)
        histories += on_bridge
        owners += [owner] * len(on_bridge)
        places += range(len(on_bridge))
        measured_traffic += traffic_log.place(logbook.traffic, on_bridge, model).measured
    return _AllPairs(histories, owners, places, measured_traffic)


def _evaluated_pairs(batch: PairBatch, histories: list[PairHistory], places: list[int]) -> list[EvaluatedPair]:
    """Find each pair's rows in the batch that was made from these pair histories."""
    first_rows = np.flatnonzero(~batch.series.is_reading)
    last_rows = batch.series.last[first_rows]
    flags_by_pair = np.bitwise_or.reduceat(batch.flags, first_rows)
    columns = zip(histories, places, first_rows.tolist(), last_rows.tolist(), flags_by_pair.tolist(), strict=True)
    return [
        EvaluatedPair(history, place, batch, first_row=first, last_row=last, any_flags=any_flags)
        for history, place, first, last, any_flags in columns
    ]


def _latest_known(owners: IntArray, values: FloatArray, owner_count: int) -> FloatArray:
    """Each owner's last value that is not NaN, or NaN if it has none."""
    known = np.flatnonzero(~np.isnan(values))
    latest = np.full(owner_count, -1)  # where it stays -1, it picks the NaN that is appended below
    np.maximum.at(latest, owners[known], known)
    return np.asarray(np.append(values, np.nan)[latest])
