"""The checks of Wang 2001: a joint under 100 MPa, with a hole of 4 mm assumed."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fli_app.common.units import METRIC
from fli_app.fracture.laws import Paris
from fli_app.joints.micro_growth import HoleSide
from fli_app.joints.multiple_site import HolePopulation, Scatter, with_exposed_share
from fli_app.joints.pitting import Pitting
from fli_app.joints.shakedown import NewmanClosure, ShakedownFactors
from fli_app.models.published_check import PublishedCheck, check_within

# Each takes a metric value to internal units.
mm = METRIC.length.to_internal
mpa = METRIC.stress.to_internal
intensity = METRIC.intensity.to_internal

_LAW = Paris.from_constants({"C": 7.68e-11, "n": 3.75}, METRIC.rate.per_internal, METRIC.intensity.per_internal)
_SERVICE_CYCLES = np.array([36_500.0])
_SOURCE = "Wang 2001"
_INPUTS_MISSING = (
    "The paper's residual stress and weight functions are not published, and its stated inputs miss tenfold."
)
_SCATTER_DIFFERS = "The paper's own scatter of geometry gives twice the spread of ln(life) that this figure implies."
_PITTING_NOT_GIVEN = "The paper does not give its pitting constant, nor that one's scatter."


def holes(peak: float, effective_range: float) -> HolePopulation:
    """Give the paper's holes, under this local peak stress and effective stress range in ksi."""
    hole_side = HoleSide(
        diameter=mm(4),
        thickness=mm(1.2),
        aspect=0.5,
        peak=peak,
        effective_range=effective_range,
        law=_LAW,
        toughness=intensity(72.5),
    )
    return HolePopulation(hole_side, flaw=mm(0.01), scatter=Scatter(flaw=0.8, geometry=0.2, load=0, threshold=0.1))


def checks() -> Iterator[PublishedCheck]:
    """Compare the paper's lives and probabilities, first from its stated inputs and then after calibration."""
    first_stress = ShakedownFactors(range_factor=5.6, peak_factor=1.45).local_stress(mpa(100), 0.1)
    yield PublishedCheck(_SOURCE, "Local R after shakedown", -2.4, first_stress.minimum / first_stress.peak, 0.1)

    tuned_stress = ShakedownFactors(range_factor=6.4, peak_factor=1.45).local_stress(mpa(100), 0.1)
    closure = NewmanClosure(constraint=2, flow_stress=mpa(332))
    as_stated = holes(tuned_stress.peak, closure.effective_stress_range(tuned_stress))
    check = "Cycles to break-through, from the stated inputs"
    yield check_within(_SOURCE, check, 100_000, as_stated.life, percent=10, known_cause=_INPUTS_MISSING)

    calibrated = holes(tuned_stress.peak, mpa(283))
    check = "The same, at an effective range that is calibrated to it"
    yield check_within(_SOURCE, check, 100_000, calibrated.life, percent=1)
    chance = calibrated.breakthrough(_SERVICE_CYCLES)[0]
    check = "Probability of break-through at 36,500 cycles"
    yield check_within(_SOURCE, check, 0.001, chance, percent=50, known_cause=_SCATTER_DIFFERS)
    yield from _pitting_checks(calibrated)


def _pitting_checks(dry: HolePopulation) -> Iterator[PublishedCheck]:
    often_loaded = replace(dry, pitting=Pitting(constant=mm(0.0071), cycles_per_day=10, acceleration=3))
    seldom_loaded = replace(dry, pitting=Pitting(constant=mm(0.0071), cycles_per_day=0.5, acceleration=3))
    assert often_loaded.pitted_life
    assert seldom_loaded.pitted_life
    check = "Cycles with pits at 10 a day, with P calibrated to them"
    yield check_within(_SOURCE, check, 10_000, often_loaded.pitted_life.cycles, percent=1)
    check = "Cycles with pits at 0.5 a day, after both calibrations"
    yield check_within(_SOURCE, check, 5000, seldom_loaded.pitted_life.cycles, percent=10)

    chance = often_loaded.breakthrough(_SERVICE_CYCLES, pitted=True)[0]
    check = "Probability of break-through, all holes exposed"
    yield check_within(_SOURCE, check, 0.76, chance, percent=5, known_cause=_PITTING_NOT_GIVEN)
    check = "Half exposed, from the paper's 0.76 and 0.001"
    yield PublishedCheck(_SOURCE, check, 0.37, float(with_exposed_share(0.001, 0.76, exposed=0.5)), tolerance=0.011)
    check = "A twentieth exposed, from the same: under 0.05"
    yield PublishedCheck(_SOURCE, check, 0.025, float(with_exposed_share(0.001, 0.76, exposed=0.05)), tolerance=0.025)
