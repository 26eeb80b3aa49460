"""Running a case of the kind `multiple-site`."""

import math
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError
from fli_app.fracture.engine.inverse import SMALLEST_FLAW
from fli_app.fracture.engine.run import NEVER
from fli_app.fracture.laws import Paris
from fli_app.fracture.materials import Material
from fli_app.joints.micro_growth import HoleSide
from fli_app.joints.multiple_site import HolePopulation, Scatter, mixed
from fli_app.joints.pitting import Pitting, pit_constant
from fli_app.joints.shakedown import LocalStress
from fli_app.models.multiple_site.case_keys import Corroded, Faraday, MultipleSiteCase, Pits
from fli_app.models.rate_laws.material import RunContext, material_of

_POINTS = 121
_DECADES = 2.5  # below the shortest life, and half as many above the longest


class Shares(NamedTuple):
    """The probability that a hole has broken through: if it stays dry, if it pits, and over both kinds."""

    dry: float
    pitted: float | None
    overall: float


class MultipleSiteResult(NamedTuple):
    """`closed` and `simulated` have a column for each of the `cycles`, and a row for each of the `Shares`.

    `exceeded` is the probability of each of the `depths` at the end of service, at a dry hole.
    """

    case: MultipleSiteCase
    material: Material
    local: LocalStress
    holes: HolePopulation
    cycles: FloatArray
    closed: FloatArray
    simulated: FloatArray
    depths: FloatArray
    exceeded: FloatArray

    @property
    def at_service(self) -> tuple[Shares, Shares]:
        """By the closed form, and by Monte Carlo."""
        index = int(np.searchsorted(self.cycles, self.case.service_cycles))
        both = (own[:, index].tolist() for own in (self.closed, self.simulated))
        closed, simulated = (Shares(dry, None if math.isnan(wet) else wet, overall) for dry, wet, overall in both)
        return closed, simulated


def run_sites(case: MultipleSiteCase, setting: RunContext) -> MultipleSiteResult:
    material, local = (
        material_of(case.law, setting),
        case.shakedown.model(**case.shakedown.arguments()).local(case.max, case.R),
    )
    effective = case.closure.model(**case.closure.arguments()).effective(local)
    if effective <= 0:
        raise FliError("The hole stays in compression, so no crack opens. Check the shakedown's factors.")
    if case.flaw_depth < SMALLEST_FLAW or case.flaw_depth < 1e-5 * case.thickness:
        raise FliError("The flaw is too small for this sheet. Check the units of its depth and of the thickness.")
    assert isinstance(material.law, Paris)
    site = HoleSide(
        case.diameter, case.thickness, case.flaw_aspect, local.peak, effective, material.law, case.toughness or math.inf
    )
    scatter = Scatter(case.flaw_cov, case.geometry_cov, case.load_cov, case.threshold_cov, case.material_scatter)
    holes = HolePopulation(site, case.flaw_depth, scatter, case.threshold, _pitting(case))
    if holes.pitting and holes.pitting.constant > case.thickness / 2:
        raise FliError("A pit would go through half the sheet on its first day. Check the unit of P, which is microns.")
    if not 1 <= holes.life < NEVER:
        raise FliError(f"The mean flaw lasts {holes.life:.2g} cycles. Check the units of the stress and of the law.")
    lives = [holes.life, *(holes.pitted_life or ())[:1]]
    cycles = np.geomspace(min(lives) / 10**_DECADES, max(lives) * 10 ** (_DECADES / 2), _POINTS)
    cycles = np.union1d(cycles, case.service_cycles)
    exposed = case.corrosion.exposed if isinstance(case.corrosion, Corroded) else 0

    def shares(dry: FloatArray, pitted: FloatArray | None) -> FloatArray:
        return np.array([dry, dry * np.nan, dry] if pitted is None else [dry, pitted, mixed(dry, pitted, exposed)])

    def below(lives: FloatArray) -> FloatArray:
        return np.searchsorted(np.sort(lives), cycles, "right") / lives.size

    dry, pitted = holes.simulate(case.samples, case.seed, setting.progress)
    closed = shares(holes.breakthrough(cycles), holes.breakthrough(cycles, pitted=True) if holes.pitting else None)
    simulated = shares(below(dry), None if pitted is None else below(pitted))
    return MultipleSiteResult(
        case, material, local, holes, cycles, closed, simulated, *holes.depth_exceeded(case.service_cycles)
    )


def _pitting(case: MultipleSiteCase) -> Pitting | None:
    if isinstance(own := case.corrosion, Faraday):
        constant = pit_constant(own.current, 1000 * own.activation_energy, own.temperature)
        return Pitting(constant, own.cycles_per_day, own.acceleration)
    return Pitting(own.pit_constant, own.cycles_per_day, own.acceleration) if isinstance(own, Pits) else None
