"""Running a case of the kind `multiple-site`."""

import math

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError
from fli_app.fracture.engine.inverse import SMALLEST_FLAW
from fli_app.fracture.engine.run import NEVER
from fli_app.fracture.laws import Paris
from fli_app.joints.micro_growth import HoleSide
from fli_app.joints.multiple_site import HolePopulation, Scatter, with_exposed_share
from fli_app.joints.shakedown import LocalStress
from fli_app.models.context import RunContext
from fli_app.models.multiple_site.analysis import BreakthroughCurves, RowAnalysis
from fli_app.models.multiple_site.case_keys import MultipleSiteCase
from fli_app.models.multiple_site.result import MultipleSiteResult
from fli_app.models.rate_laws.material import material_of

_POINTS = 121
# The curves run from this many decades below the mean flaw's life to this many above it.
_DECADES_BELOW = 2.5
_DECADES_ABOVE = 1.25


def run_multiple_site(case: MultipleSiteCase, context: RunContext) -> MultipleSiteResult:
    """Work out the distribution of the holes' lives, in closed form and by Monte Carlo (Wang 2001)."""
    material = material_of(case.law, context)
    assert isinstance(material.law, Paris)
    local_stress = case.shakedown.physics_object().local_stress(case.max, case.R)
    holes = _holes_of(case, material.law, local_stress)
    cycles = _cycles_to_plot(holes, case.service_cycles)
    exposed_share = case.corrosion.exposed_share

    lives = holes.simulate(case.samples, case.seed, context.progress)
    simulated = _curves(
        dry=_share_reached(lives.dry, cycles),
        pitted=None if lives.pitted is None else _share_reached(lives.pitted, cycles),
        exposed_share=exposed_share,
    )
    closed_form = _curves(
        dry=holes.breakthrough(cycles),
        pitted=holes.breakthrough(cycles, pitted=True) if holes.pitting else None,
        exposed_share=exposed_share,
    )
    depths, chance_of_exceeding = holes.depth_exceeded(case.service_cycles)
    analysis = RowAnalysis(
        case=case,
        material=material,
        local_stress=local_stress,
        holes=holes,
        cycles=cycles,
        closed_form=closed_form,
        simulated=simulated,
        depths=depths,
        chance_of_exceeding=chance_of_exceeding,
    )
    return MultipleSiteResult(analysis)


def _holes_of(case: MultipleSiteCase, law: Paris, local_stress: LocalStress) -> HolePopulation:
    """Describe the case's holes, or refuse a case whose numbers cannot be meant."""
    effective_range = case.closure.physics_object().effective_stress_range(local_stress)
    if effective_range <= 0:
        raise FliError("The hole stays in compression, so no crack opens. Check the shakedown's factors.")
    if case.flaw_depth < SMALLEST_FLAW or case.flaw_depth < 1e-5 * case.thickness:
        raise FliError("The flaw is too small for this sheet. Check the units of its depth and of the thickness.")
    hole_side = HoleSide(
        diameter=case.diameter,
        thickness=case.thickness,
        aspect=case.flaw_aspect,
        peak=local_stress.peak,
        effective_range=effective_range,
        law=law,
        toughness=case.toughness or math.inf,
    )
    scatter = Scatter(
        flaw=case.flaw_cov,
        geometry=case.geometry_cov,
        load=case.load_cov,
        threshold=case.threshold_cov,
        material=case.material_scatter,
    )
    pitting = case.corrosion.pitting()
    holes = HolePopulation(hole_side, case.flaw_depth, scatter, threshold=case.threshold, pitting=pitting)
    if pitting and pitting.constant > case.thickness / 2:
        raise FliError("A pit would go through half the sheet on its first day. Check the unit of P, which is microns.")
    if not 1 <= holes.life < NEVER:
        raise FliError(f"The mean flaw lasts {holes.life:.2g} cycles. Check the units of the stress and of the law.")
    return holes


def _cycles_to_plot(holes: HolePopulation, service_cycles: float) -> FloatArray:
    lives = [holes.life]
    if holes.pitted_life:
        lives.append(holes.pitted_life.cycles)
    cycles = np.geomspace(min(lives) / 10**_DECADES_BELOW, max(lives) * 10**_DECADES_ABOVE, _POINTS)
    return np.union1d(cycles, service_cycles)


def _share_reached(lives: FloatArray, cycles: FloatArray) -> FloatArray:
    """Give the share of the simulated lives that have ended by each count of cycles."""
    return np.searchsorted(np.sort(lives), cycles, "right") / lives.size


def _curves(dry: FloatArray, pitted: FloatArray | None, exposed_share: float) -> BreakthroughCurves:
    overall = dry if pitted is None else with_exposed_share(dry, pitted, exposed_share)
    return BreakthroughCurves(dry, pitted, overall)
