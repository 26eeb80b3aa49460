"""Simulated bridges, with their coupons and readings."""

import random
from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

from fli_app.records.bridges import Bridge, LoggedTraffic, Pair, Reading, Service
from fli_app.records.ids import new_id
from fli_app.records.pair_histories import standard_pair
from fli_app.records.shipped import standard_type
from fli_app.solver.calibration import FIELD_ACCURACY, standard_calibration
from fli_app.solver.coupon_growth import grow
from fli_app.store.transaction import Transaction

_DAYS_BETWEEN_READINGS = 120


class Spell(NamedTuple):
    """A run of readings with the same traffic before each."""

    readings: int
    stress_range: float  # ksi
    crossings: int  # between two readings


class SimulatedBridge(NamedTuple):
    """What happens to one bridge of the simulated fleet."""

    name: str
    unit: str
    notes: str
    spells_by_pair: list[list[Spell]]  # a list for each coupon pair, in the order of their installation
    days_since_read: int = 20
    earlier_life: float | None = 0.0  # the share of life used before the first pair; None if that is unknown
    last_mistyped: bool = False
    type_id: str = ""  # empty for the standard type
    lot: str = "SIM-L0"
    calibration_id: str = ""  # empty for the standard calibration


_FLEET = (
    SimulatedBridge(
        "SIM-01",
        unit="1st Company",
        notes="Light use.",
        spells_by_pair=[[Spell(readings=8, stress_range=17, crossings=330)]],
        days_since_read=160,
    ),
    SimulatedBridge(
        "SIM-02",
        unit="1st Company",
        notes="Steady use at the reference load.",
        spells_by_pair=[[Spell(readings=13, stress_range=16.5, crossings=480)]],
    ),
    SimulatedBridge(
        "SIM-03",
        unit="1st Company",
        notes="Traffic went from 12 to 18 ksi.",
        spells_by_pair=[
            [Spell(readings=12, stress_range=12, crossings=900), Spell(readings=8, stress_range=18, crossings=600)]
        ],
        days_since_read=10,
    ),
    SimulatedBridge(
        "SIM-04",
        unit="2nd Company",
        notes="The coupons were replaced once.",
        spells_by_pair=[
            [Spell(readings=7, stress_range=18, crossings=500)],
            [Spell(readings=6, stress_range=18, crossings=400)],
        ],
        days_since_read=12,
    ),
    SimulatedBridge(
        "SIM-05",
        unit="2nd Company",
        notes="The last reading is mistyped.",
        spells_by_pair=[[Spell(readings=7, stress_range=17, crossings=550)]],
        last_mistyped=True,
    ),
    SimulatedBridge(
        "SIM-06",
        unit="2nd Company",
        notes="Its reading is overdue.",
        spells_by_pair=[[Spell(readings=6, stress_range=19, crossings=300)]],
        days_since_read=300,
        earlier_life=0.15,
    ),
    SimulatedBridge(
        "SIM-07",
        unit="3rd Company",
        notes="Its earlier service is unknown.",
        spells_by_pair=[[Spell(readings=3, stress_range=16.5, crossings=350)]],
        days_since_read=45,
        earlier_life=None,
    ),
    SimulatedBridge(
        "SIM-08", unit="3rd Company", notes="The coupons are new.", spells_by_pair=[[]], days_since_read=30
    ),
)

# SIM-09 carries 750 vehicles of 60 tons between two readings. From the fourth reading on, two of them weigh 85 tons.
# Its cracks were grown by the strip-yield model, which is too slow to run here where it is not compiled.
OVERLOADED_NAME = "SIM-09"
OVERLOADED_LENGTHS = (
    (0.52, 0.53),
    (0.54, 0.56),
    (0.56, 0.59),
    (0.59, 0.62),
    (0.60, 0.65),
    (0.62, 0.68),
    (0.63, 0.71),
    (0.65, 0.73),
    (0.66, 0.76),
    (0.67, 0.79),
)
_FIRST_OVERLOADED_READING = 4
_OVERLOADED_DAYS_SINCE_READ = 5


def add_fleet(store: Transaction, change_id: str, today: date) -> None:
    for simulated in _FLEET:
        add_simulated_bridge(store, change_id, simulated, today)
    _add_overloaded_bridge(store, change_id, today)


def add_simulated_bridge(store: Transaction, change_id: str, simulated: SimulatedBridge, today: date) -> Bridge:
    """Store a bridge with its coupons and readings, and return it."""
    type_id = simulated.type_id or standard_type().id
    bridge = Bridge(simulated.name, type_id, unit=simulated.unit, notes=simulated.notes, simulated=True)
    bridge = store.save(change_id, bridge)
    if simulated.earlier_life is not None:
        store.save(change_id, Service(bridge.id, life_fraction=simulated.earlier_life))
    for entry in _simulate_entries(simulated, bridge.id, today):
        store.add(change_id, [entry])
    return bridge


def _add_overloaded_bridge(store: Transaction, change_id: str, today: date) -> None:
    notes = "Logged 85-ton vehicles have slowed its coupons. Its true life used is 75 %."
    bridge = Bridge(OVERLOADED_NAME, standard_type().id, unit="3rd Company", notes=notes, simulated=True)
    bridge = store.save(change_id, bridge)
    store.save(change_id, Service(bridge.id, life_fraction=0.0))
    days_installed = _OVERLOADED_DAYS_SINCE_READ + len(OVERLOADED_LENGTHS) * _DAYS_BETWEEN_READINGS
    installed_on = today - timedelta(days=days_installed)
    pair = store.save(change_id, standard_pair(bridge.id, installed_on))
    for number, (al2024, al6061) in enumerate(OVERLOADED_LENGTHS, start=1):
        taken_on = installed_on + timedelta(days=number * _DAYS_BETWEEN_READINGS)
        store.save(change_id, Reading(pair.id, taken_on, al2024, al6061))
        if number >= _FIRST_OVERLOADED_READING:
            crossed_on = taken_on - timedelta(days=_DAYS_BETWEEN_READINGS // 3)
            traffic = LoggedTraffic(bridge.id, crossed_on, crossings=2, vehicle_tons=85.0, notes="Tank transporter")
            store.save(change_id, traffic)


def _simulate_entries(simulated: SimulatedBridge, bridge_id: str, today: date) -> Iterator[Pair | Reading]:
    """Yield a bridge's pairs and readings in order. Cracks follow the standard calibration, with reading errors."""
    generator = random.Random(simulated.name)
    calibration = standard_calibration()
    last_day = today - timedelta(days=simulated.days_since_read)
    readings_left = sum(spell.readings for spells in simulated.spells_by_pair for spell in spells)

    def measured(tip_to_tip: float) -> float:
        return round(tip_to_tip + generator.uniform(-FIELD_ACCURACY, FIELD_ACCURACY), 2)

    for number, spells in enumerate(simulated.spells_by_pair, start=1):
        pair = standard_pair(bridge_id, last_day - timedelta(days=readings_left * _DAYS_BETWEEN_READINGS))
        serial = f"{simulated.name.removeprefix('SIM-')}{number}"
        pair = pair._replace(lot=simulated.lot, al2024_serial=f"A-{serial}", al6061_serial=f"B-{serial}")
        pair = pair._replace(calibration_id=simulated.calibration_id or pair.calibration_id)
        yield pair
        true_al2024 = pair.al2024
        true_al6061 = pair.al6061
        crossings_so_far = 0
        for spell in spells:
            for _ in range(spell.readings):
                readings_left -= 1
                crossings_so_far += spell.crossings
                true_al2024 = float(grow(calibration.al2024, true_al2024, spell.stress_range, spell.crossings))
                true_al6061 = float(grow(calibration.al6061, true_al6061, spell.stress_range, spell.crossings))
                al2024 = measured(true_al2024)
                al6061 = measured(true_al6061)
                if simulated.last_mistyped and readings_left == 0:
                    al6061 = round(al6061 / 2, 2)
                taken_on = last_day - timedelta(days=readings_left * _DAYS_BETWEEN_READINGS)
                yield Reading(pair.id, taken_on, al2024, al6061, cycles=crossings_so_far, id=new_id())
