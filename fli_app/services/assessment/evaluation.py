"""Takes the logbooks of bridges that share a life model through the solver, all at once.

The solver works on arrays, so the entries of many coupon pairs are laid end to end as the rows of one
`ReadingSeries`: a pair's installation, then its readings, then the next pair. Stresses are in ksi, crack lengths in
inches, and a life is the fraction of it that is used. An axis of locations has the coupon site first.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from fli_app.common.arrays import FloatArray, IntArray
from fli_app.records.bridges import BRIDGE, Logbook, Pair, Reading, Service
from fli_app.records.pair_histories import PairHistory, pair_histories_of
from fli_app.services.assessment import traffic_log
from fli_app.solver.band import high_end, on_safe_side, sample_rows
from fli_app.solver.calibration import Calibration
from fli_app.solver.damage import LifeModel
from fli_app.solver.flags import Flag
from fli_app.solver.forecast import UsageHistory, pair_usage
from fli_app.solver.inferred_loading import InferredLoading, infer_loading
from fli_app.solver.life import pair_life
from fli_app.solver.member import on_member
from fli_app.solver.reading_checks import flag_readings
from fli_app.solver.retardation import PeakLoadHistory, loads_in_lab, loads_on_bridge
from fli_app.solver.series import ReadingSeries
from fli_app.solver.stress_history import recent_stress
from fli_app.solver.unseen_traffic import unseen_traffic
from fli_app.solver.whole_life import PairContributions, WholeLife, add_up_parts, join_parts, measure_parts, no_parts

_Result = TypeVar("_Result")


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
    life: FloatArray  # the greater of those two
    peak_loads: PeakLoadHistory
    unseen_traffic: FloatArray  # for each row, the life logged from there on that the coupons cannot have seen
    flags: IntArray

    def contributions(self, model: LifeModel, rows: IntArray, places: IntArray) -> PairContributions:
        """What pairs add to their bridges' lives up to these rows. `places` numbers each row's pair on its bridge."""
        lives = (self.coupon_life, self.logged_life)
        return measure_parts(self.calibration, model, self.loading, self.peak_loads, lives, rows, places)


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


class _AllPairs(NamedTuple):
    """The pairs of many logbooks in order, as lists that have one item for each pair."""

    histories: list[PairHistory]
    owners: list[int]  # the index of the pair's logbook
    places: list[int]  # 0 for a bridge's first pair
    measured_traffic: list[traffic_log.MeasuredTraffic]


class _PairGroup(NamedTuple):
    """A batch, and where each of its pairs belongs."""

    batch: PairBatch
    indices: list[int]  # among all pairs
    places: IntArray  # on their bridges
    last_rows: IntArray


class Evaluation:
    """The solver's results for logbooks that share a life model.

    `pairs` has a list for each logbook, oldest pair first. The properties are worked out only when they are asked
    for, so a caller that wants only warnings does not pay for the bands.
    """

    def __init__(self, logbooks: list[Logbook], today: date) -> None:
        self.logbooks = logbooks
        self.today = today
        self.model = logbooks[0].model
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
            batch = _solve_batch(calibration, self.model, histories, logged, today=today, in_lab=in_lab)
            pairs = _evaluated_pairs(batch, histories, places)
            evaluated.update(zip(indices, pairs, strict=True))
            last_rows = np.array([pair.last_row for pair in pairs])
            self._groups.append(_PairGroup(batch, indices, np.array(places), last_rows))

        self.pairs: list[list[EvaluatedPair]] = [[] for _ in logbooks]
        for index, owner in enumerate(all_pairs.owners):
            self.pairs[owner].append(evaluated[index])

    @cached_property
    def contributions(self) -> PairContributions:
        """What each pair measured up to its last reading. It runs over the pairs of all the logbooks, in order."""
        by_group = [group.batch.contributions(self.model, group.last_rows, group.places) for group in self._groups]
        order = np.argsort([index for group in self._groups for index in group.indices]).astype(int)
        return join_parts([no_parts(self.model), *by_group]).take(order)

    @cached_property
    def whole_life(self) -> WholeLife:
        """Each bridge's whole life with its band: the sum over its pairs, plus its recorded service."""
        service = np.array([service_life(self.model, logbook.service) for logbook in self.logbooks])
        return add_up_parts(self.model, self.contributions, self._owners, service)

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
        today = self.today.toordinal()
        for group in self._groups:
            batch = group.batch
            stress = recent_stress(batch.calibration, batch.series, batch.loading, group.last_rows)
            stress_since_installation = self.contributions.stress_range[group.indices]
            stress = np.where(np.isnan(stress), stress_since_installation, stress)
            usage[:, group.indices] = pair_usage(batch.series, batch.life[0], stress, group.last_rows, today)
        return UsageHistory(*usage)


def evaluate_each(
    logbooks: list[Logbook], results_of: Callable[[Evaluation], Iterable[_Result]], today: date | None = None
) -> list[_Result]:
    """Evaluate logbooks of any bridge types, and return one result for each, in their order.

    `results_of` is called once for each life model, and must give a result for each logbook of that evaluation.
    """
    by_model = defaultdict(list)
    for index, logbook in enumerate(logbooks):
        by_model[logbook.model].append(index)
    results: dict[int, _Result] = {}
    for indices in by_model.values():
        evaluation = Evaluation([logbooks[index] for index in indices], today or date.today())
        results.update(zip(indices, results_of(evaluation), strict=True))
    return [results[index] for index in range(len(logbooks))]


def service_life(model: LifeModel, records: list[Service]) -> FloatArray:
    """The life that recorded service used at each location. Service given as a share of life counts at all of them."""
    life = np.zeros(len(model.all_locations))
    for service in sorted(records, key=lambda service: service.id):
        if service.voided:
            continue
        if service.life_fraction:
            life += service.life_fraction
        else:
            life += model.damage(service.stress_range or 0.0, float(service.crossings or 0))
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


def _solve_batch(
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
    life = np.maximum(coupon_life, logged.life)
    if in_lab:
        flags &= ~Flag.UNUSUAL_INSTALLATION.value  # lab coupons are cut to many lengths
        heaviest, usual = loads_in_lab(model, series, series.applied_stress, series.applied_stress)
    else:
        heaviest, usual = loads_on_bridge(model, series, logged.heaviest)
    peak_loads = PeakLoadHistory(series, heaviest, usual, life[0], calibration.opening_share)
    unseen = unseen_traffic(calibration, model.curve, series, loading, logged.life[0])
    batch = PairBatch(
        calibration=calibration,
        series=series,
        loading=loading,
        coupon_life=coupon_life,
        logged_life=logged.life,
        life=life,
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
    rows = np.flatnonzero(is_last_row & log_is_above_estimate)
    if not rows.size:
        return rows
    samples = sample_rows(batch.calibration, model, batch.loading, batch.peak_loads, rows).life
    estimate = batch.coupon_life[:, rows]
    high = high_end(estimate, on_safe_side(estimate, samples))
    log_is_above_band = (batch.logged_life[:, rows] > high).any(axis=0)
    return np.asarray(rows[log_is_above_band])


def _reading_series(histories: Sequence[PairHistory], modulus_ratio: float) -> ReadingSeries:
    """Lay the pairs end to end as the solver's arrays. An installation is a row like a reading, at 0 cycles."""
    rows: list[Reading] = []
    for pair, readings in histories:
        rows.append(Reading(pair.id, pair.installed_on, pair.al2024, pair.al6061, cycles=0, accuracy=pair.accuracy))
        rows += readings
    columns = dict(zip(Reading._fields, zip(*rows, strict=True), strict=True))
    row_counts = np.array([1 + len(history.readings) for history in histories])
    first_rows = np.cumsum(row_counts) - row_counts
    precrack_stresses = [history.pair.precrack_stress for history in histories]
    # In an array of floats, None becomes NaN.
    return ReadingSeries(
        first=np.repeat(first_rows, row_counts),
        tip_to_tip=np.array([columns["al2024"], columns["al6061"]], dtype=float),
        broken=np.array([columns["al2024_broken"], columns["al6061_broken"]], dtype=bool),
        accuracy=np.array(columns["accuracy"], dtype=float),
        day=np.array([day.toordinal() if day else None for day in columns["taken_on"]], dtype=float),
        counted=np.array(columns["cycles"], dtype=float),
        applied_stress=np.array(columns["applied_stress"], dtype=float),
        precrack_stress=np.repeat(precrack_stresses, row_counts) * modulus_ratio,
    )
