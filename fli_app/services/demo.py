"""Sample data: the six lab assemblies of Thomson and Samavedam 1990, and simulated bridges and specimens."""

import random
from collections.abc import Iterator
from datetime import date, timedelta
from importlib.resources import as_file, files
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fli_app.common.units import METRIC
from fli_app.fracture.constant_amplitude import ConstantAmplitudeCrack
from fli_app.fracture.geometry import CompactTension
from fli_app.fracture.laws import Paris
from fli_app.records.bridges import Bridge, LoggedTraffic, Pair, Reading, Service
from fli_app.records.ids import new_id
from fli_app.records.lab import LabLog, LabTest, LabTestKind, LoadBlock, Measurement
from fli_app.records.pair_histories import standard_pair
from fli_app.records.shipped import standard_type
from fli_app.services.editing.workspace import Workspace
from fli_app.services.transfer.import_rows import read_readings
from fli_app.services.transfer.importing import import_readings
from fli_app.solver.calibration import FIELD_ACCURACY, standard_calibration
from fli_app.solver.growth import grow
from fli_app.store import lab
from fli_app.store.transaction import Transaction

FIRST_SHOWN = "Assembly J"
_DAYS_BETWEEN = 120
_SPECIMENS = {"SIM-CT1": 0.1, "SIM-CT2": 0.1, "SIM-CT3": 0.5, "SIM-CT4": 0.5}  # and the load ratio of each


class _Story(NamedTuple):
    """`traffic` has a list for each coupon pair, of (readings, stress range, crossings between readings)."""

    name: str
    unit: str
    notes: str
    traffic: list[list[tuple[int, float, int]]]
    days_since_read: int = 20
    earlier_life: float | None = 0.0
    last_mistyped: bool = False


_FLEET = (
    _Story("SIM-01", "1st Company", "Light use.", [[(8, 17, 330)]], 160),
    _Story("SIM-02", "1st Company", "Steady use at the reference load.", [[(13, 16.5, 480)]]),
    _Story("SIM-03", "1st Company", "Traffic went from 12 to 18 ksi.", [[(12, 12, 900), (8, 18, 600)]], 10),
    _Story("SIM-04", "2nd Company", "The coupons were replaced once.", [[(7, 18, 500)], [(6, 18, 400)]], 12),
    _Story("SIM-05", "2nd Company", "The last reading is mistyped.", [[(7, 17, 550)]], last_mistyped=True),
    _Story("SIM-06", "2nd Company", "Its reading is overdue.", [[(6, 19, 300)]], 300, earlier_life=0.15),
    _Story("SIM-07", "3rd Company", "Its earlier service is unknown.", [[(3, 16.5, 350)]], 45, earlier_life=None),
    _Story("SIM-08", "3rd Company", "The coupons are new.", [[]], 30),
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


def create_demo(folder: Path) -> Workspace:
    """A new database in `folder`, with the sample data."""
    workspace = Workspace(folder / "demo.db")
    with as_file(files("fli_app.resources") / "examples" / "lab_assemblies.csv") as path:
        import_readings(workspace, read_readings(path))
    with workspace.database.writing() as store:
        change = store.start_change("FLI", "simulated")
        for story in _FLEET:
            bridge = Bridge(story.name, standard_type().id, unit=story.unit, notes=story.notes, simulated=True)
            bridge = store.save(change, bridge)
            if story.earlier_life is not None:
                store.save(change, Service(bridge.id, life_fraction=story.earlier_life))
            for record in _simulate(story, bridge.id, date.today()):
                store.add(change, [record])
        _add_overloaded_bridge(store, change, date.today())
        for name, ratio in _SPECIMENS.items():
            lab.save(store, change, LabTest(_simulate_specimen(name, ratio)), ())
    return workspace


def _add_overloaded_bridge(store: Transaction, change: str, today: date) -> None:
    notes = "Logged 85-ton vehicles have slowed its coupons. Its true life used is 75 %."
    bridge = Bridge(OVERLOADED_NAME, standard_type().id, unit="3rd Company", notes=notes, simulated=True)
    bridge = store.save(change, bridge)
    store.save(change, Service(bridge.id, life_fraction=0.0))
    installed_on = today - timedelta(days=5 + len(OVERLOADED_LENGTHS) * _DAYS_BETWEEN)
    pair = store.save(change, standard_pair(bridge.id, installed_on))
    for number, lengths in enumerate(OVERLOADED_LENGTHS, 1):
        day = installed_on + timedelta(days=number * _DAYS_BETWEEN)
        store.save(change, Reading(pair.id, day, *lengths))
        if number >= _FIRST_OVERLOADED_READING:
            crossed_on = day - timedelta(days=_DAYS_BETWEEN // 3)
            store.save(change, LoggedTraffic(bridge.id, crossed_on, 2, 85.0, notes="Tank transporter"))


def _simulate(story: _Story, bridge_id: str, today: date) -> Iterator[Pair | Reading]:
    error = random.Random(story.name).uniform
    left = sum(readings for spells in story.traffic for readings, _, _ in spells)
    last_day = today - timedelta(days=story.days_since_read)
    for spells in story.traffic:
        pair = standard_pair(bridge_id, last_day - timedelta(days=left * _DAYS_BETWEEN))
        yield pair
        lengths, counted = [pair.al2024, pair.al6061], 0
        for stress, crossings in ((s, n) for readings, s, n in spells for _ in range(readings)):
            left, counted = left - 1, counted + crossings
            both = zip(standard_calibration().coupons, lengths, strict=True)
            lengths = [float(grow(coupon, length, stress, crossings)) for coupon, length in both]
            al2024, al6061 = (round(length + error(-FIELD_ACCURACY, FIELD_ACCURACY), 2) for length in lengths)
            if story.last_mistyped and not left:
                al6061 = round(al6061 / 2, 2)
            day = last_day - timedelta(days=left * _DAYS_BETWEEN)
            yield Reading(pair.id, day, al2024, al6061, counted, id=new_id())


def _simulate_specimen(name: str, ratio: float) -> LabLog:
    """The size and load of Chen and Choi's 2014-T6 specimens, with the constants of their Table 4."""
    draw, geometry, force = random.Random(name), CompactTension(4.0, 0.375), 1.2
    coefficient = 3.99e-11 / (1 - ratio) ** 0.377 * METRIC.intensity.per_internal**3.61 / METRIC.rate.per_internal
    law = Paris(coefficient * draw.lognormvariate(0, 0.06), 3.61)
    lengths = np.linspace(1.1, 2.6, 26, dtype=np.float64)
    cycles = ConstantAmplitudeCrack(law, geometry, geometry.gross_stress(force), ratio).cycles(lengths[0], lengths)
    read = (round(length + draw.gauss(0, 0.002), 3) for length in lengths.tolist())
    return LabLog(
        name,
        LabTestKind.COMPACT,
        "2014-T6",
        width=geometry.width,
        thickness=geometry.thickness,
        yield_strengths=(60.0,),
        blocks=(LoadBlock(0, force, ratio),),
        readings=tuple(Measurement(int(round(n, -1)), (a,)) for n, a in zip(cycles.tolist(), read, strict=True)),
        simulated=True,
    )
