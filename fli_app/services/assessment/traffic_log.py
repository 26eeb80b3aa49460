"""What a bridge's logged traffic says about each of its readings, and which of it no coupons have seen.

Stresses are in ksi, and a life is the fraction of it that is used.
"""

from bisect import bisect_left
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.formatting import date_text
from fli_app.common.units import Units
from fli_app.records.bridges import LoggedTraffic
from fli_app.records.pair_histories import PairHistory
from fli_app.solver.damage import LifeModel, is_above_weight

HEAVIEST_VEHICLE_NOTE = (
    "The heaviest vehicle since the reading before"  # the note of a crossing that came with a reading
)

# The entries that one pair was there for, each with the number of the reading that followed it, counted from 1.
MeasuredTraffic = list[tuple[int, LoggedTraffic]]


class PlacedTraffic(NamedTuple):
    """A bridge's traffic log, divided by whether coupons have measured each entry.

    Each list is in the order in which its entries ended. Voided entries and those of no crossings are left out.
    """

    measured: list[MeasuredTraffic]  # for each coupon pair
    unmeasured: list[LoggedTraffic]  # before the first coupons, or between one pair's last reading and the next pair
    since_reading: list[LoggedTraffic]  # under the current pair, but after it was last measured
    without_stress: list[LoggedTraffic]  # weights, on a type that has no reference vehicle


class LoggedLoads(NamedTuple):
    """What the traffic log says at each row of a `ReadingSeries`."""

    life: FloatArray  # (locations, rows): Miner's sum since the pair's installation
    heaviest: FloatArray  # the highest stress since the row before, or NaN


def stress_of(traffic: LoggedTraffic, model: LifeModel) -> float | None:
    """The stress range of one crossing at the coupon site. None for a weight that the type cannot convert."""
    if traffic.vehicle_tons is None:
        return traffic.stress_range
    if model.reference_vehicle_tons is None:
        return None
    return model.vehicle_stress(traffic.vehicle_tons)


def tons_of(traffic: LoggedTraffic, model: LifeModel) -> float | None:
    """The weight of the vehicle. None for a stress that the type cannot convert."""
    return traffic.vehicle_tons or model.vehicle_tons(traffic.stress_range or 0)


def is_heavier_than(traffic: LoggedTraffic, limit_tons: float | None, model: LifeModel) -> bool:
    """Tell whether the vehicle is known to be above a limit, if there is one."""
    tons = tons_of(traffic, model)
    return tons is not None and is_above_weight(tons, limit_tons)


def crossing_text(traffic: LoggedTraffic, model: LifeModel) -> str:
    """Word an entry whose weight is known, as the start of a sentence."""
    return f"A vehicle of {round(tons_of(traffic, model) or 0, 1):g} tons is logged for {date_text(traffic.ended_on)}"


def counted_entries(log: Sequence[LoggedTraffic]) -> list[LoggedTraffic]:
    """The entries that count, oldest first: those that have crossings and are not voided."""
    entries = [traffic for traffic in log if not traffic.voided and traffic.crossings > 0]
    return sorted(entries, key=sort_key)


def crossings_since(log: Sequence[LoggedTraffic], day: date) -> int:
    """Count the crossings that are logged for this day or later."""
    return sum(traffic.crossings for traffic in counted_entries(log) if traffic.ended_on >= day)


def sort_key(traffic: LoggedTraffic) -> tuple[date, float, float, int]:
    """A key that sorts entries by date, and gives the same order in every database."""
    return traffic.ended_on, traffic.vehicle_tons or 0, traffic.stress_range or 0, traffic.crossings


def place(log: Sequence[LoggedTraffic], histories: Sequence[PairHistory], model: LifeModel) -> PlacedTraffic:
    """Find the reading that measured each entry of a traffic log, if any did.

    An entry belongs to the first reading on or after its date, unless that reading's pair was installed later.
    """
    placed = PlacedTraffic(measured=[[] for _ in histories], unmeasured=[], since_reading=[], without_stress=[])
    if not log:
        return placed
    readings = []
    for pair_index, history in enumerate(histories):
        for number, reading in enumerate(history.readings, start=1):
            if reading.taken_on:
                readings.append((reading.taken_on, pair_index, number))
    readings.sort()
    days = [day for day, _, _ in readings]
    last_installed = histories[-1].pair.installed_on if histories else None
    for traffic in counted_entries(log):
        next_reading = bisect_left(days, traffic.ended_on)
        if stress_of(traffic, model) is None:
            placed.without_stress.append(traffic)
        elif next_reading < len(readings):
            _, pair_index, number = readings[next_reading]
            installed_on = histories[pair_index].pair.installed_on
            if installed_on and traffic.ended_on < installed_on:
                placed.unmeasured.append(traffic)
            else:
                placed.measured[pair_index].append((number, traffic))
        elif not histories or (last_installed and traffic.ended_on < last_installed):
            placed.unmeasured.append(traffic)
        else:
            placed.since_reading.append(traffic)
    return placed


def life_of(log: Sequence[LoggedTraffic], model: LifeModel) -> FloatArray:
    """The life that these entries used at each location, by Miner's sum."""
    return np.asarray(_life_by_entry(log, model).sum(axis=1))


def logged_loads(
    histories: Sequence[PairHistory], measured: Sequence[MeasuredTraffic], model: LifeModel
) -> LoggedLoads:
    """Put logged traffic on the rows of the series that these pairs make.

    `measured` has each pair's entries, as `place` gives them.
    """
    row_count = sum(1 + len(history.readings) for history in histories)
    loads = LoggedLoads(life=np.zeros((len(model.all_locations), row_count)), heaviest=np.full(row_count, np.nan))
    first = 0
    for history, entries in zip(histories, measured, strict=True):
        end = first + 1 + len(history.readings)
        if entries:
            entry_rows = first + np.array([number for number, _ in entries])
            log = [traffic for _, traffic in entries]
            np.add.at(loads.life.T, entry_rows, _life_by_entry(log, model).T)
            np.cumsum(loads.life[:, first:end], axis=1, out=loads.life[:, first:end])
            np.fmax.at(loads.heaviest, entry_rows, _stress_by_entry(log, model))
        first = end
    return loads


def _stress_by_entry(log: Sequence[LoggedTraffic], model: LifeModel) -> FloatArray:
    return np.array([stress_of(traffic, model) or 0 for traffic in log], dtype=float)


def _life_by_entry(log: Sequence[LoggedTraffic], model: LifeModel) -> FloatArray:
    """The life that each entry used, shaped (locations, entries)."""
    crossings = np.array([traffic.crossings for traffic in log], dtype=float)
    return model.damage(_stress_by_entry(log, model), crossings)


def load_text(traffic: LoggedTraffic, units: Units) -> str:
    """The vehicle's weight or the stress, whichever was logged."""
    if traffic.vehicle_tons:
        return f"{traffic.vehicle_tons:.0f} tons"
    return units.stress.text(traffic.stress_range or 0)
