"""Running a case of the kind `crack-growth`."""

import math
from dataclasses import replace

from fli_app.common.errors import FliError
from fli_app.common.units import Units
from fli_app.fracture.engine.interaction import Interaction
from fli_app.fracture.engine.inverse import SMALLEST_FLAW, initial_flaw
from fli_app.fracture.engine.loads import Loads
from fli_app.fracture.engine.run import NEVER, GrowthProblem, GrowthResult, StopReason, grow
from fli_app.fracture.geometry import Geometry
from fli_app.fracture.materials import Material
from fli_app.fracture.through_cracks import MiddleCrack
from fli_app.models.context import RunContext
from fli_app.models.crack_growth.analysis import CrackAnalysis
from fli_app.models.crack_growth.bridge_traffic import bridge_loading_of, remaining_on_bridge
from fli_app.models.crack_growth.case_keys import CrackGrowthCase
from fli_app.models.crack_growth.loading_keys import BridgeTrafficLoading
from fli_app.models.crack_growth.loads import loads_of
from fli_app.models.crack_growth.residual_stress import with_residual_stress
from fli_app.models.crack_growth.residual_stress_details import ResidualStressDetails
from fli_app.models.crack_growth.result import CrackGrowthResult
from fli_app.models.rate_laws.material import material_of

_HIGHEST_STRESS = 1000  # ksi, of tension or compression


def run_crack_growth(case: CrackGrowthCase, context: RunContext) -> CrackGrowthResult:
    """Grow the case's crack to its end, and make the further runs that its result is compared with."""
    progress = context.progress
    geometry = with_residual_stress(case.geometry.build(context), case, context)
    material = material_of(case.law, context)
    _require_cracks_to_fit(case, geometry, context.units)

    bridge_loading = None
    if isinstance(case.loading, BridgeTrafficLoading):
        bridge_loading = bridge_loading_of(case.loading, context)
        loads = bridge_loading.loads(bridge_loading.stress_range.estimate)
    else:
        loads = loads_of(case, geometry, material.law, context)
    _require_bearable_stress(loads, context.units)

    geometry = geometry.prepared_for(loads.highest, progress)
    problem = _problem_of(case, geometry, material, loads)
    if case.target_cycles:
        problem = replace(problem, start=initial_flaw(problem, case.target_cycles, progress))
    growth = grow(problem, progress)

    growth_without_interaction = None
    if problem.interaction != Interaction():
        growth_without_interaction = grow(replace(problem, interaction=Interaction(), every_cycle=False), progress)
    analysis = CrackAnalysis(
        material=material,
        problem=problem,
        growth=growth,
        growth_without_interaction=growth_without_interaction,
        on_bridge=remaining_on_bridge(bridge_loading, problem, growth, progress) if bridge_loading else None,
        critical_length=_critical_length(problem, growth),
        target_cycles=case.target_cycles,
    )

    details = [case.geometry.details(analysis, progress)]
    if isinstance(geometry, MiddleCrack) and geometry.residual:
        stress_free = replace(problem, geometry=replace(geometry, residual=None))
        details.append(ResidualStressDetails(analysis, geometry.residual, grow(stress_free, progress)))
    return CrackGrowthResult(case, context, analysis, details)


def _problem_of(case: CrackGrowthCase, geometry: Geometry, material: Material, loads: Loads) -> GrowthProblem:
    interaction = case.interaction.build(geometry, material.law, loads)
    yield_strength = case.yield_strength or material.yield_strength
    if not yield_strength and not case.final_crack:
        # An interaction's yield strength goes with its constants, so it ends only a run that nothing else would.
        yield_strength = getattr(interaction, "yield_strength", None)
    problem = case.geometry.problem_type(
        geometry=geometry,
        law=material.law,
        loads=loads,
        start=case.initial_crack or SMALLEST_FLAW,
        final=case.final_crack,
        interaction=interaction,
        toughness=case.toughness or material.toughness,
        yield_strength=yield_strength,
        stops_at_failure=not case.run_to_final,
        most_cycles=case.max_cycles or NEVER,
        every_cycle=case.every_cycle,
    )
    if not (case.final_crack or problem.strength.is_known or geometry.ends_before_edge):
        raise FliError("This run has no end point. Give a final crack, a toughness or a yield strength.")
    return problem


def _require_bearable_stress(loads: Loads, units: Units) -> None:
    lowest, highest = loads.extremes
    largest = max(highest, -lowest)
    if not largest <= _HIGHEST_STRESS:  # written so that NaN is refused too
        raise FliError(
            f"The gross stress reaches {largest * units.stress.per_internal:.3g} {units.stress.symbol}, "
            "which no material bears. Check the units of the load, the width and the thickness."
        )


def _require_cracks_to_fit(case: CrackGrowthCase, geometry: Geometry, units: Units) -> None:
    initial = case.initial_crack
    final = case.final_crack
    if initial is not None:
        _require_length_to_fit("initial", initial, geometry, units)
    if final is not None:
        _require_length_to_fit("final", final, geometry, units)
    if initial and final and final <= initial:
        raise FliError("The final crack must be longer than the initial one. Check both, and their units.")
    if initial and geometry.sizes_at_start(initial)[-1] >= geometry.reach[-1]:
        where = "through the thickness" if geometry.depth_tip else "past the edge of the plate"
        raise FliError(f"The initial crack reaches {where}. Check its shape and the dimensions.")


def _require_length_to_fit(which: str, length: float, geometry: Geometry, units: Units) -> None:
    """Refuse a crack that the geometry has no K for. The final crack may reach the edge, but the initial one not."""
    subject = f"The {which} crack, {units.length.fine_text(length)},"
    too_long = length > geometry.longest * (1 + 1e-9) or (which == "initial" and length >= geometry.reach[0])
    too_short = length < geometry.shortest * (1 - 1e-9)
    if too_long or too_short:
        longest = units.length.fine_text(geometry.longest)
        if geometry.knots:
            shortest = units.length.fine_text(geometry.shortest)
            raise FliError(f"{subject} lies outside the lengths that K is known for, from {shortest} to {longest}.")
        raise FliError(
            f"{subject} is at or past the edge, which is at {longest}. "
            f"It is the {geometry.length_name}. Check it, and the units."
        )
    if length < SMALLEST_FLAW:
        raise FliError(f"{subject} is below 0.1 µm, the smallest that FLI takes. Check its unit.")


def _critical_length(problem: GrowthProblem, growth: GrowthResult) -> float | None:
    """Find the length at which the highest recurring load breaks the part.

    The shape of a crack with two tips follows from its growth, so such a crack is grown on until it breaks the part.
    """
    if len(problem.geometry.reach) == 1:
        return problem.strength.critical_length(problem.loads.highest, problem.start)
    if not growth.failed_by and problem.strength.is_known:
        growth = grow(replace(problem, final=None, stops_at_failure=True, most_cycles=NEVER, every_cycle=False))
    is_broken = growth.stop in (StopReason.FRACTURE, StopReason.YIELD) and math.isfinite(growth.life)
    return float(growth.lengths[-1]) if is_broken else None
