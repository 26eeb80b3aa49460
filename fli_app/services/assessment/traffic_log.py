"""What a bridge's logged traffic says about each of its readings, and which of it no coupons have seen."""

from bisect import bisect_left
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.units import Units
from fli_app.records.bridges import LoggedTraffic
from fli_app.records.pair_histories import PairHistory
from fli_app.solver.damage import LifeModel

WITH_READING = "The heaviest vehicle since the reading before"  # the note of a crossing that came with a reading


class PlacedTraffic(NamedTuple):
    """A bridge's log, without voided entries and those of no crossings, by when each entry ended.

    `measured` has a list for each coupon pair, of the entries under it with the number of the reading that followed.
    """

    measured: list[list[tuple[int, LoggedTraffic]]]
    unmeasured: list[LoggedTraffic]  # before the first coupons, or between one pair's last reading and the next pair
    since_reading: list[LoggedTraffic]
    without_stress: list[LoggedTraffic]  # weights, on a type that has no reference vehicle


class LoggedLoads(NamedTuple):
    """For each row of a series."""

    life: FloatArray  # (sites, rows): Miner's sum since the pair's installation
    heaviest: FloatArray  # the highest stress since the row before, or NaN


def stress_of(traffic: LoggedTraffic, model: LifeModel) -> float | None:
    """The stress range of one crossing at the coupon site. None for a weight that the type cannot convert."""
    if traffic.vehicle_tons is None:
        return traffic.stress_range
    if model.reference_vehicle_tons is None:
        return None
    return model.vehicle_stress(traffic.vehicle_tons)


def counted(log: Sequence[LoggedTraffic]) -> list[LoggedTraffic]:
    """The entries that count, oldest first."""
    entries = [traffic for traffic in log if not traffic.voided and traffic.crossings > 0]
    return sorted(entries, key=in_order)


def in_order(traffic: LoggedTraffic) -> tuple[date, float, float, int]:
    """A key to sort by, which is the same in every database."""
    return traffic.ended_on, traffic.vehicle_tons or 0, traffic.stress_range or 0, traffic.crossings


def place(log: Sequence[LoggedTraffic], mounts: Sequence[PairHistory], model: LifeModel) -> PlacedTraffic:
    """An entry belongs to the first reading on or after its date, unless that reading's pair was installed later."""
    placed = PlacedTraffic([[] for _ in mounts], [], [], [])
    if not log:
        return placed
    readings = sorted(
        (reading.taken_on, pair_index, number)
        for pair_index, mount in enumerate(mounts)
        for number, reading in enumerate(mount.readings, 1)
        if reading.taken_on
    )
    days = [day for day, _, _ in readings]
    last_installed = mounts[-1].pair.installed_on if mounts else None
    for traffic in counted(log):
        following = bisect_left(days, traffic.ended_on)
        if stress_of(traffic, model) is None:
            placed.without_stress.append(traffic)
        elif following < len(readings):
            _, pair_index, number = readings[following]
            installed_on = mounts[pair_index].pair.installed_on
            if installed_on and traffic.ended_on < installed_on:
                placed.unmeasured.append(traffic)
            else:
                placed.measured[pair_index].append((number, traffic))
        elif not mounts or (last_installed and traffic.ended_on < last_installed):
            placed.unmeasured.append(traffic)
        else:
            placed.since_reading.append(traffic)
    return placed


def life_of(log: Sequence[LoggedTraffic], model: LifeModel) -> FloatArray:
    """Miner's sum at each site."""
    return np.asarray(_lives(log, model).sum(axis=1))


def logged_loads(
    mounts: Sequence[PairHistory], measured: Sequence[list[tuple[int, LoggedTraffic]]], model: LifeModel
) -> LoggedLoads:
    """For the series of these pairs. `measured` has each one's entries, as `place` gives them."""
    rows = sum(1 + len(mount.readings) for mount in mounts)
    loads = LoggedLoads(np.zeros((len(model.sites), rows)), np.full(rows, np.nan))
    first = 0
    for mount, entries in zip(mounts, measured, strict=True):
        end = first + 1 + len(mount.readings)
        if entries:
            entry_rows = first + np.array([number for number, _ in entries])
            log = [traffic for _, traffic in entries]
            np.add.at(loads.life.T, entry_rows, _lives(log, model).T)
            np.cumsum(loads.life[:, first:end], axis=1, out=loads.life[:, first:end])
            np.fmax.at(loads.heaviest, entry_rows, _stresses(log, model))
        first = end
    return loads


def _stresses(log: Sequence[LoggedTraffic], model: LifeModel) -> FloatArray:
    return np.array([stress_of(traffic, model) or 0 for traffic in log], dtype=float)


def _lives(log: Sequence[LoggedTraffic], model: LifeModel) -> FloatArray:
    return model.damage(_stresses(log, model), np.array([traffic.crossings for traffic in log], dtype=float))


def load_text(traffic: LoggedTraffic, units: Units) -> str:
    """The vehicle's weight or the stress, whichever was logged."""
    if traffic.vehicle_tons:
        return f"{traffic.vehicle_tons:.0f} tons"
    return units.stress.text(traffic.stress_range or 0)
