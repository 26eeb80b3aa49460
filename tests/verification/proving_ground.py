"""The proving ground: simulated bridges whose coupons remember their loads.

`python -m tests.verification.proving_ground` prints the figures of the manual. It takes a few minutes.

Each coupon is pre-cracked, and then grown by the crack-growth engine through every crossing of its bridge, in order.
The twin-coupon solver shares only the growth laws with that, and knows nothing of the order of the loads.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from typing import NamedTuple

import numpy as np

from fli_app.fracture.engine.interaction import Interaction, Wheeler, Willenborg
from fli_app.fracture.engine.loads import LoadLevels, Loads
from fli_app.fracture.engine.run import GrowthProblem, grow
from fli_app.fracture.engine.strip_yield import StripYield
from fli_app.fracture.through_cracks import CentreCrack
from fli_app.records.bridges import Bridge, Logbook, LoggedTraffic, Reading
from fli_app.records.ids import new_id
from fli_app.records.pair_histories import standard_pair
from fli_app.records.shipped import standard_type
from fli_app.services.assessment.bridge_assessment import assess
from fli_app.solver.calibration import standard_calibration, standard_calibration_id
from fli_app.solver.damage import Status
from fli_app.solver.refit import law_of

FULL_SIZE = 400
READINGS = 8
KSI_PER_TON = 16.5 / 60
PRECRACK_STRESS = 15.0
NOTCH, DELIVERED, BROKEN = 0.2, 0.25, 1.95  # half lengths, in
INSTALLED_ON = date(2015, 1, 1)

# For 2024-T3 and for 6061-T6. Strengths in ksi.
MODELS = {
    "strip yield": (StripYield(1.8, 60, 0), StripYield(1.8, 42, 0)),
    "Willenborg": (Willenborg(2.5, 0.159, 50), Willenborg(2.5, 0.159, 40)),
    "Wheeler": (Wheeler(1.3, 0.159, 50), Wheeler(1.3, 0.159, 40)),
    "no interaction": (Interaction(), Interaction()),
}


class Simulated(NamedTuple):
    """One bridge. `lengths` are as read, shaped (2, 1 + READINGS), and NaN once a coupon has broken."""

    lengths: np.ndarray
    heaviest_tons: np.ndarray  # before each reading
    life: float


class Outcome(NamedTuple):
    """What FLI shows at the last reading of each bridge, beside the truth."""

    truth: np.ndarray
    estimate: np.ndarray
    low: np.ndarray
    high: np.ndarray
    in_service: np.ndarray

    @property
    def above_band(self):
        return (self.truth > self.high).mean()

    @property
    def in_band(self):
        return ((self.low <= self.truth) & (self.truth <= self.high)).mean()

    @property
    def median_width(self):
        return np.median(self.high - self.low)

    @property
    def past_80(self):
        return int((self.truth > 0.8).sum())

    @property
    def in_service_past_80(self):
        return int((self.in_service & (self.truth > 0.8)).sum())


def mixed_vehicles(draw, count):
    """Weights in tons, in random order. Each bridge has its own usual vehicle, light share and heavy vehicle."""
    usual = draw.uniform(40, 60)
    light = draw.uniform(15, 35)
    heavy = draw.uniform(65, 90)
    light_share = draw.uniform(0, 0.5)
    has_heavy_vehicles = draw.random() < 0.85
    heavy_share = 10 ** draw.uniform(-3, -1) if has_heavy_vehicles else 0
    return draw.choice([usual, light, heavy], count, p=[1 - light_share - heavy_share, light_share, heavy_share])


def grown(coupon, interaction, rate_factor, stresses, read_after):
    """Tip-to-tip lengths after pre-cracking, and after each count of crossings in `read_after`."""
    lines = {name: getattr(coupon, name) for name in ("line", "upper_line") if getattr(coupon, name)}
    scaled = {name: replace(line, coefficient=line.coefficient * rate_factor) for name, line in lines.items()}
    law = law_of(replace(coupon, **scaled))
    precracking = GrowthProblem(CentreCrack(), law, Loads.constant(PRECRACK_STRESS, 0), NOTCH, DELIVERED, interaction)
    precrack_cycles = round(grow(precracking).life)
    peaks = np.append(PRECRACK_STRESS, stresses)
    counts = np.append(precrack_cycles, np.ones(stresses.size))
    loads = Loads(LoadLevels(peaks, np.zeros(peaks.size), counts))
    growth = grow(replace(precracking, loads=loads, final=BROKEN, most_cycles=counts.sum(), every_cycle=True))
    at = precrack_cycles + np.append(0, read_after)
    lengths = 2 * np.interp(at, growth.cycles, growth.lengths)
    return np.where(lengths < 2 * BROKEN * 0.999, lengths, np.nan)


def simulate(model, seed):
    """A bridge at 60 to 100 % of its life. The same seed gives the same traffic, scatter and errors in every model."""
    draw = np.random.default_rng([2026, seed])
    tons = mixed_vehicles(draw, 120_000)
    stresses = KSI_PER_TON * tons * draw.lognormal(0, 0.03, tons.size)  # speed and lane, which no log records
    life = np.cumsum((stresses / 16.5) ** 3.51) / 10_000
    crossings = int(np.searchsorted(life, draw.uniform(0.6, 1.0)))
    assert crossings < tons.size
    read_after = np.linspace(0, crossings, READINGS + 1).astype(int)[1:]

    shared, separate = draw.normal(), draw.normal(size=2)
    rate_factors = np.exp(0.2 * (np.sqrt(0.75) * shared + np.sqrt(0.25) * separate))
    coupons = zip(standard_calibration().coupons, MODELS[model], rate_factors, strict=True)
    true = np.array([grown(*coupon, stresses[:crossings], read_after) for coupon in coupons])
    read = (true + draw.uniform(-0.02, 0.02, true.shape)).round(3)
    heaviest = np.maximum.reduceat(tons[:crossings], np.append(0, read_after[:-1]))
    return Simulated(read, heaviest, float(life[crossings - 1]))


def logbook(simulated, *, logged, calibration):
    bridge = Bridge("SIM", standard_type().id, simulated=True, id=new_id())
    start, *later = simulated.lengths.T.tolist()
    pair = standard_pair(bridge.id, INSTALLED_ON)._replace(al2024=start[0], al6061=start[1])
    readings, traffic = [], []
    for number, (lengths, tons) in enumerate(zip(later, simulated.heaviest_tons.tolist(), strict=True), 1):
        day = INSTALLED_ON + timedelta(days=120 * number)
        al2024, al6061 = (None if np.isnan(length) else length for length in lengths)
        reading = Reading(pair.id, day, al2024, al6061, id=new_id())
        readings.append(reading._replace(al2024_broken=al2024 is None, al6061_broken=al6061 is None))
        if logged:
            traffic.append(LoggedTraffic(bridge.id, day, 1, tons, id=new_id()))
    return Logbook(
        bridge, standard_type(), {standard_calibration_id(): calibration}, [pair], readings, [], traffic=traffic
    )


def outcome(fleet, *, logged, opening_share=None):
    """With the heaviest vehicle before each reading `logged`, or nothing. An `opening_share` of 0 is no allowance."""
    calibration = standard_calibration()
    if opening_share is not None:
        calibration = replace(calibration, opening_share=opening_share)
    assessments = assess([logbook(simulated, logged=logged, calibration=calibration) for simulated in fleet])
    estimate, low, high = np.array([one.life for one in assessments]).T
    in_service = np.array([one.status is Status.IN_SERVICE for one in assessments])
    return Outcome(np.array([simulated.life for simulated in fleet]), estimate, low, high, in_service)


def settling_test(model):
    """What a true 75 % reads as, under the three loadings that the manual proposes for a test of real coupons."""
    readings = []
    for usual, heavy, every in ((16.5, 16.5, 500), (16.5, 23.4, 500), (12.4, 19.25, 50)):
        stresses = np.where(np.arange(1, 30_001) % every == 0, heavy, usual)
        crossings = int(np.searchsorted(np.cumsum((stresses / 16.5) ** 3.51), 7500))
        coupons = zip(standard_calibration().coupons, MODELS[model], strict=True)
        lengths = np.array([grown(*coupon, 1, stresses[:crossings], np.array([crossings])) for coupon in coupons])
        readings.append(Simulated(lengths, np.array([heavy / KSI_PER_TON]), 0.75))
    return outcome(readings, logged=False).estimate


def _print_row(name, found):
    print(
        f"  {name:34} in band {found.in_band:6.1%}  above {found.above_band:6.1%}  In service past 80 %: "
        f"{found.in_service_past_80:3} of {found.past_80}  median width {100 * found.median_width:3.0f}  "
        f"median estimate ÷ truth {np.median(found.estimate / found.truth):.2f}",
        flush=True,
    )


def main():
    parser = argparse.ArgumentParser(description="Print the figures of the proving ground.")
    parser.add_argument("--bridges", type=int, default=FULL_SIZE)
    parser.add_argument("--first-seed", type=int, default=0)
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.bridges)
    with ProcessPoolExecutor() as pool:
        for model in MODELS:
            fleet = list(pool.map(partial(simulate, model), seeds))
            print(f"{model}, {len(fleet)} bridges")
            _print_row("without the allowance", outcome(fleet, logged=False, opening_share=0))
            _print_row("nothing logged", outcome(fleet, logged=False))
            _print_row("heaviest vehicle logged", outcome(fleet, logged=True))
            for share in (0.3, 0.5, 0.6) if model == "strip yield" else ():
                _print_row(f"heaviest vehicle logged, γ = {share}", outcome(fleet, logged=True, opening_share=share))
            print(
                "  a true 75 % in the proposed test reads as", ", ".join(f"{life:.0%}" for life in settling_test(model))
            )


if __name__ == "__main__":
    main()
