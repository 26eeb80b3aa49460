"""From the logbooks of one bridge type to the solver's arrays, and through the solver."""

from collections import defaultdict
from collections.abc import Callable, Iterable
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
from fli_app.solver.forecast import UsageHistory, pair_use
from fli_app.solver.life import pair_life
from fli_app.solver.loading import InferredLoading, infer_loading
from fli_app.solver.member import on_member
from fli_app.solver.reading_checks import check
from fli_app.solver.retardation import PeakLoadHistory, loads_in_lab, loads_on_bridge
from fli_app.solver.series import ReadingSeries
from fli_app.solver.stress_history import recent_stress
from fli_app.solver.unseen_traffic import unseen_traffic
from fli_app.solver.whole_life import PairContributions, WholeLife, add_up, join, measure, no_parts

_Result = TypeVar("_Result")


@dataclass(frozen=True)
class PairBatch:
    """The solver's results, row by row, for pairs that share a calibration. Stresses are the member's.

    Lives are shaped (sites, rows). The `life` is the greater of that by the coupons and that by the traffic log.
    """

    calibration: Calibration
    series: ReadingSeries
    loading: InferredLoading
    coupon_life: FloatArray
    logged_life: FloatArray
    life: FloatArray
    history: PeakLoadHistory
    unseen_traffic: FloatArray  # for each row, what the log has from there on that the coupons cannot have seen
    flags: IntArray

    def measure(self, model: LifeModel, rows: IntArray, places: IntArray) -> PairContributions:
        lives = (self.coupon_life, self.logged_life)
        return measure(self.calibration, model, self.loading, self.history, lives, rows, places)


class EvaluatedPair(NamedTuple):
    """A pair, and where its rows lie in a batch."""

    mount: PairHistory
    place: int  # 0 for the bridge's first pair
    batch: PairBatch
    first: int
    last: int
    any_flags: int

    def record(self, row: int) -> Pair | Reading:
        return self.mount.pair if row == self.first else self.mount.readings[row - self.first - 1]


class _Lot(NamedTuple):
    """A batch, with each of its pairs' index among all pairs, place on its bridge and last row."""

    batch: PairBatch
    indices: list[int]
    places: IntArray
    lasts: IntArray


class Evaluation:
    """`pairs`, `whole` and `use` run over the logbooks; `parts` over all their pairs, in order."""

    def __init__(self, books: list[Logbook], today: date) -> None:
        self.books, self.today = books, today
        self.model = model = books[0].model
        mounted = []
        traffic_under = []
        for owner, book in enumerate(books):
            book_mounts = pair_histories_of(book)
            mounted += [(owner, place, mount) for place, mount in enumerate(book_mounts)]
            traffic_under += traffic_log.place(book.traffic, book_mounts, model).measured
        self._owners = owners = np.array([owner for owner, _, _ in mounted], dtype=int)
        by_calibration = defaultdict(list)
        for index, (owner, _, mount) in enumerate(mounted):
            by_calibration[mount.pair.calibration_id, books[owner].bridge.kind != BRIDGE].append(index)

        worked: dict[int, EvaluatedPair] = {}
        self._lots = []
        for (calibration_id, in_lab), indices in by_calibration.items():
            _, places, mounts = zip(*(mounted[index] for index in indices), strict=True)
            logged = traffic_log.logged_loads(mounts, [traffic_under[index] for index in indices], model)
            batch = _work_out(books[0].calibrations[calibration_id], model, mounts, logged, today, in_lab=in_lab)
            firsts = np.flatnonzero(~batch.series.is_reading)
            lasts = batch.series.last[firsts]
            rows = zip(
                firsts.tolist(), lasts.tolist(), np.bitwise_or.reduceat(batch.flags, firsts).tolist(), strict=True
            )
            for index, place, mount, row in zip(indices, places, mounts, rows, strict=True):
                worked[index] = EvaluatedPair(mount, place, batch, *row)
            self._lots.append(_Lot(batch, indices, np.array(places), lasts))
        self.pairs: list[list[EvaluatedPair]] = [[] for _ in books]
        for index, owner in enumerate(owners.tolist()):
            self.pairs[owner].append(worked[index])

    @cached_property
    def parts(self) -> PairContributions:
        found = [batch.measure(self.model, lasts, places) for batch, _, places, lasts in self._lots]
        order = np.argsort([index for lot in self._lots for index in lot.indices]).astype(int)
        return join([no_parts(self.model), *found]).take(order)

    @cached_property
    def whole(self) -> WholeLife:
        service = np.array([service_life(self.model, book.service) for book in self.books])
        return add_up(self.model, self.parts, self._owners, service)

    @cached_property
    def use(self) -> UsageHistory:
        owners, count = self._owners, len(self.books)
        use = np.empty((len(UsageHistory._fields), len(owners)))
        for batch, indices, _, lasts in self._lots:
            lately = recent_stress(batch.calibration, batch.series, batch.loading, lasts)
            lately = np.where(np.isnan(lately), self.parts.stress_range[indices], lately)
            use[:, indices] = pair_use(batch.series, batch.life[0], lately, lasts, self.today.toordinal())
        life, dated_life, days = (np.bincount(owners, values, count).astype(float) for values in use[:3])
        pace, stress = (_latest_known(owners, values, count) for values in use[3:])
        return UsageHistory(life, dated_life, days, pace, stress)


def for_each(
    books: list[Logbook], results: Callable[[Evaluation], Iterable[_Result]], today: date | None = None
) -> list[_Result]:
    """One result for each logbook, of whatever types they are."""
    by_model, found = defaultdict(list), dict[int, _Result]()
    for index, book in enumerate(books):
        by_model[book.model].append(index)
    for indices in by_model.values():
        evaluation = Evaluation([books[index] for index in indices], today or date.today())
        found.update(zip(indices, results(evaluation), strict=True))
    return [found[index] for index in range(len(books))]


def service_life(model: LifeModel, records: list[Service]) -> FloatArray:
    """The life that recorded service used, for each site. A share of life counts at every site."""
    life = np.zeros(len(model.sites))
    for record in sorted(records, key=lambda record: record.id):
        if not record.voided:
            life += record.life_fraction or model.damage(record.stress_range or 0.0, float(record.crossings or 0))
    return life


def _latest_known(owners: IntArray, values: FloatArray, count: int) -> FloatArray:
    """Each owner's last value that is not NaN."""
    latest, known = np.full(count, -1), np.flatnonzero(~np.isnan(values))
    np.maximum.at(latest, owners[known], known)
    return np.asarray(np.append(values, np.nan)[latest])


def _work_out(
    calibration: Calibration,
    model: LifeModel,
    mounts: tuple[PairHistory, ...],
    logged: traffic_log.LoggedLoads,
    today: date,
    *,
    in_lab: bool,
) -> PairBatch:
    calibration = on_member(calibration, model.modulus_ratio)
    series = _series(mounts, calibration.modulus_ratio)
    reference = model.curve.reference_stress_range
    loading = infer_loading(calibration, reference, series)
    flags = check(calibration, reference, series, loading, today.toordinal())
    coupon_life = pair_life(calibration, model, series, loading)
    life = np.maximum(coupon_life, logged.life)
    if in_lab:
        flags &= ~Flag.UNUSUAL_INSTALLATION.value  # lab coupons are cut to many lengths
        heaviest, usual = loads_in_lab(model, series, series.applied_stress, series.applied_stress)
    else:
        heaviest, usual = loads_on_bridge(model, series, logged.heaviest)
    history = PeakLoadHistory(series, heaviest, usual, life[0], calibration.opening_share)
    unseen = unseen_traffic(calibration, model.curve, series, loading, logged.life[0])
    batch = PairBatch(calibration, series, loading, coupon_life, logged.life, life, history, unseen, flags)
    # Unseen traffic since the installation is the same as a log above the band, which the next line flags.
    flags[series.last[series.is_reading & (unseen > 0)]] |= Flag.BELOW_LOGGED_TRAFFIC.value
    flags[_below_logged_traffic(batch, model)] |= Flag.BELOW_LOGGED_TRAFFIC.value
    return batch


def _below_logged_traffic(batch: PairBatch, model: LifeModel) -> IntArray:
    """The last rows of those pairs whose logged traffic lies above their coupons' own band, at any site."""
    series = batch.series
    rows = np.flatnonzero((series.rows == series.last) & (batch.logged_life > batch.coupon_life).any(axis=0))
    if not rows.size:
        return rows
    samples = sample_rows(batch.calibration, model, batch.loading, batch.history, rows).life
    estimate = batch.coupon_life[:, rows]
    high = high_end(estimate, on_safe_side(estimate, samples))
    return np.asarray(rows[(batch.logged_life[:, rows] > high).any(axis=0)])


def _series(mounts: tuple[PairHistory, ...], modulus_ratio: float) -> ReadingSeries:
    rows: list[Reading] = []
    for pair, readings in mounts:
        rows.append(Reading(pair.id, pair.installed_on, pair.al2024, pair.al6061, 0, pair.accuracy))
        rows += readings
    column = dict(zip(Reading._fields, zip(*rows, strict=True), strict=True))
    sizes = np.array([1 + len(mount.readings) for mount in mounts])
    return ReadingSeries(
        first=np.repeat(np.cumsum(sizes) - sizes, sizes),
        tip_to_tip=np.array([column["al2024"], column["al6061"]], dtype=float),
        broken=np.array([column["al2024_broken"], column["al6061_broken"]], dtype=bool),
        accuracy=np.array(column["accuracy"], dtype=float),
        day=np.array([day and day.toordinal() for day in column["taken_on"]], dtype=float),
        counted=np.array(column["cycles"], dtype=float),
        applied_stress=np.array(column["applied_stress"], dtype=float),
        precrack_stress=np.repeat([mount.pair.precrack_stress for mount in mounts], sizes) * modulus_ratio,
    )
