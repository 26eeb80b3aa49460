"""Simulated coupon pairs with a known truth.

The growth here is integrated step by step from the printed constants, and shares no code with the solver.
"""

from dataclasses import dataclass
from datetime import date

import numpy as np

from fli_app.records.bridges import Bridge, Logbook, Reading
from fli_app.records.ids import new_id
from fli_app.records.pair_histories import standard_pair
from fli_app.records.shipped import standard_type
from fli_app.services.assessment.bridge_assessment import assess
from fli_app.solver.calibration import standard_calibration, standard_calibration_id
from fli_app.solver.series import ReadingSeries

FIRST_DAY = date(2015, 1, 1).toordinal()
DAYS_BETWEEN = 60
LEVELS = np.array([8.0, 12.0, 16.5, 19.25])  # ksi: about 30, 45, 60 and 70 tons


def rates(tip_to_tip, stress):
    """d(2a)/dN of both coupons: Thomson and Samavedam 1990, Table 6-1. The first axis is the coupon."""
    k = stress * np.sqrt(np.pi * tip_to_tip / 2)
    return 2 * np.array([2.4e-10 * k[0] ** 4.015, np.maximum(4.9e-8 * k[1] ** 2.17, 9.0e-12 * k[1] ** 4.90)])


def advance(lengths, stress, cycles, factors=1.0, steps=8):
    """Runge-Kutta. `stress` and `cycles` have a last axis of load levels, which are finely mixed."""

    def slope(at):
        return factors * (rates(np.minimum(at, 4)[..., None], stress) * cycles).sum(axis=-1) / steps

    for _ in range(steps):
        a = slope(lengths)
        b = slope(lengths + a / 2)
        c = slope(lengths + b / 2)
        lengths = lengths + (a + 2 * b + 2 * c + slope(lengths + c)) / 6
    return lengths


def damage(stress, cycles):
    """Miner's sum on the AVLB's curve."""
    return (cycles / 10_000 * (stress / 16.5) ** 3.51).sum(axis=-1)


@dataclass
class Fleet:
    read: np.ndarray  # (2, bridges, 1 + readings)
    life: np.ndarray  # (bridges, 1 + readings)
    crossings: np.ndarray
    days_between: int

    def logbooks(self, readings=None):
        """The bridges as they stood after so many readings."""
        books, calibrations = [], {standard_calibration_id(): standard_calibration()}
        for number, (start, *read) in enumerate(self.read.transpose(1, 2, 0).tolist()):
            bridge = Bridge(
                f"SIM-{number}", standard_type().id, unit=f"Unit {number % 20}", simulated=True, id=new_id()
            )
            pair = standard_pair(bridge.id, date.fromordinal(FIRST_DAY))._replace(al2024=start[0], al6061=start[1])
            rows = [
                Reading(pair.id, date.fromordinal(FIRST_DAY + self.days_between * count), *lengths, id=new_id())
                for count, lengths in enumerate(read[:readings], 1)
            ]
            books.append(Logbook(bridge, standard_type(), calibrations, [pair], rows, []))
        return books

    def assessments(self, readings=None):
        return assess(self.logbooks(readings))

    def store(self, workspace):
        """Readings go in by date, as they would arrive, so that a bridge's rows lie far apart in the file."""
        books = self.logbooks()
        with workspace.database.writing() as store:
            change = store.start_change("FLI", "simulated")
            store.add(change, [book.bridge for book in books])
            store.add(change, [book.pairs[0] for book in books])
            for readings in zip(*(book.readings for book in books), strict=True):
                store.add(change, readings)


def fleet(
    seed,
    bridges,
    readings,
    *,
    final_life=(0.05, 1.0),
    scatter=0.0,
    misread_installation=False,
    days_between=DAYS_BETWEEN,
):
    """Bridges with their own mix of the four levels, read to ±0.02 in at even steps up to a random life."""
    rng = np.random.default_rng(seed)
    shares = rng.dirichlet([2, 2, 2, 1], bridges)
    step = rng.uniform(*final_life, bridges) / damage(LEVELS, shares) / readings
    shared, separate = rng.normal(size=bridges), rng.normal(size=(2, bridges))
    factors = np.exp(scatter * (np.sqrt(0.75) * shared + np.sqrt(0.25) * separate))
    true = [np.full((2, bridges), 0.5)]
    for _ in range(readings):
        true.append(advance(true[-1], LEVELS, shares * step[:, None], factors, steps=max(2, 40 // readings)))
    error = rng.uniform(-0.02, 0.02, (2, bridges, readings + 1))
    error[..., 0] *= misread_installation
    crossings = step[:, None] * np.arange(readings + 1)
    read = np.minimum(np.stack(true, axis=-1) + error, 4).round(3)
    return Fleet(read, crossings * damage(LEVELS, shares)[:, None], crossings, days_between)


def series_of(lengths, first=None, **columns):
    """A `ReadingSeries` of field readings; without `first`, of one pair. `lengths` is (2, rows), None for unread."""
    lengths = np.array(lengths, dtype=float)
    rows = lengths.shape[1]
    first = np.zeros(rows, dtype=int) if first is None else first
    defaults = {
        "accuracy": np.full(rows, 0.02),
        "day": FIRST_DAY + DAYS_BETWEEN * (np.arange(rows) - first),
        "counted": np.where(np.arange(rows) == first, 0, np.nan),
        "applied_stress": np.full(rows, np.nan),
        "precrack_stress": np.full(rows, 15.0),
    }
    broken = np.array(columns.pop("broken", np.zeros((2, rows))), dtype=bool)
    arrays = {name: np.array(values, dtype=float) for name, values in (defaults | columns).items()}
    return ReadingSeries(first, lengths, broken, **arrays)
