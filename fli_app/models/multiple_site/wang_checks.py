"""The checks of Wang 2001: a joint under 100 MPa, with a hole of 4 mm assumed."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fli_app.common.units import METRIC
from fli_app.fracture.laws import Paris
from fli_app.joints.micro_growth import HoleSide
from fli_app.joints.multiple_site import HolePopulation, Scatter, mixed
from fli_app.joints.pitting import Pitting
from fli_app.joints.shakedown import NewmanClosure, ShakedownFactors
from fli_app.models.published_check import PublishedCheck, within

mm, mpa, intensity = (unit.to_internal for unit in (METRIC.length, METRIC.stress, METRIC.intensity))
_LAW = Paris.from_constants({"C": 7.68e-11, "n": 3.75}, METRIC.rate.per_internal, METRIC.intensity.per_internal)
_SOURCE = "Wang 2001"
_WEIGHTS = "The paper's residual stress and weight functions are not published, and its stated inputs miss tenfold."
_SCATTER = "The paper's own scatter of geometry gives twice the spread of ln(life) that this figure implies."
_PITS = "The paper does not give its pitting constant, nor that one's scatter."


def holes(peak: float, effective_range: float) -> HolePopulation:
    """Both are in ksi."""
    site = HoleSide(mm(4), mm(1.2), 0.5, peak, effective_range, _LAW, intensity(72.5))
    return HolePopulation(site, mm(0.01), Scatter(0.8, 0.2, 0, 0.1))


def checks() -> Iterator[PublishedCheck]:
    first, tuned = (ShakedownFactors(factor, 1.45).local(mpa(100), 0.1) for factor in (5.6, 6.4))
    yield PublishedCheck(_SOURCE, "Local R after shakedown", -2.4, first.minimum / first.peak, 0.1)
    stated = holes(tuned.peak, NewmanClosure(2, mpa(332)).effective(tuned))
    yield within(_SOURCE, "Cycles to break-through, from the stated inputs", 100_000, stated.life, 10, _WEIGHTS)
    dry, service = holes(tuned.peak, mpa(283)), np.array([36_500.0])
    yield within(_SOURCE, "The same, at an effective range that is calibrated to it", 100_000, dry.life, 1)
    yield within(
        _SOURCE, "Probability of break-through at 36,500 cycles", 0.001, dry.breakthrough(service)[0], 50, _SCATTER
    )
    daily, seldom = (replace(dry, pitting=Pitting(mm(0.0071), pace, 3)) for pace in (10, 0.5))
    assert daily.pitted_life
    assert seldom.pitted_life
    yield within(_SOURCE, "Cycles with pits at 10 a day, with P calibrated to them", 10_000, daily.pitted_life[0], 1)
    yield within(_SOURCE, "Cycles with pits at 0.5 a day, after both calibrations", 5000, seldom.pitted_life[0], 10)
    pitted = daily.breakthrough(service, pitted=True)[0]
    yield within(_SOURCE, "Probability of break-through, all holes exposed", 0.76, pitted, 5, _PITS)
    yield PublishedCheck(
        _SOURCE, "Half exposed, from the paper's 0.76 and 0.001", 0.37, float(mixed(0.001, 0.76, 0.5)), 0.011
    )
    yield PublishedCheck(
        _SOURCE, "A twentieth exposed, from the same: under 0.05", 0.025, float(mixed(0.001, 0.76, 0.05)), 0.025
    )
