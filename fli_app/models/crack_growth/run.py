"""Running a case of the kind `crack-growth`."""

import math
from dataclasses import replace

import numpy as np

from fli_app.common.errors import FliError
from fli_app.common.units import Units
from fli_app.fracture.engine.interaction import Interaction
from fli_app.fracture.engine.inverse import SMALLEST_FLAW, initial_flaw
from fli_app.fracture.engine.run import NEVER, GrowthProblem, GrowthResult, StopReason, grow
from fli_app.fracture.geometry import Geometry, MiddleCrack
from fli_app.joints.corner_crack import CornerCrack
from fli_app.joints.fronts import JointProblem
from fli_app.joints.rivet_plate import RivetPlate
from fli_app.models.crack_growth.analysis import CrackGrowthResult
from fli_app.models.crack_growth.bridge_traffic import carried_by, left_of
from fli_app.models.crack_growth.case_keys import CrackGrowthCase
from fli_app.models.crack_growth.loading_keys import BridgeTraffic
from fli_app.models.crack_growth.loads import loads_of
from fli_app.models.crack_growth.residual_stress import geometry_of
from fli_app.models.rate_laws.material import RunContext, interaction_of, material_of

_HIGHEST_STRESS = 1000  # ksi, of tension or compression


def run_growth(case: CrackGrowthCase, setting: RunContext) -> CrackGrowthResult:
    geometry, material = geometry_of(case, setting), material_of(case.law, setting)
    _require_fit(case, geometry, setting.units)
    carried = carried_by(case.loading, setting) if isinstance(case.loading, BridgeTraffic) else None
    loads = carried.loads(carried.stress.estimate) if carried else loads_of(case, geometry, material.law, setting)
    if not (reach := max(loads.extremes[1], -loads.extremes[0])) <= _HIGHEST_STRESS:
        stress = setting.units.stress
        raise FliError(
            f"The gross stress reaches {reach * stress.per_internal:.3g} {stress.symbol}, which no material bears. "
            "Check the units of the load, the width and the thickness."
        )
    geometry = geometry.under(loads.highest, setting.progress)
    interaction = interaction_of(case.interaction, geometry, material.law, loads)
    # An interaction's yield strength goes with its constants, so it ends only a run that nothing else would.
    own_yield = None if case.final_crack else getattr(interaction, "yield_strength", None)
    kind: type[GrowthProblem] = JointProblem if isinstance(geometry, CornerCrack) else GrowthProblem
    problem = kind(
        geometry,
        material.law,
        loads,
        case.initial_crack or SMALLEST_FLAW,
        case.final_crack,
        interaction,
        case.toughness or material.toughness,
        case.yield_strength or material.yield_strength or own_yield,
        not case.run_to_final,
        case.max_cycles or NEVER,
        case.every_cycle,
    )
    if not (case.final_crack or problem.strength.is_known or geometry.has_own_end):
        raise FliError("Nothing says where this run ends. Give a final crack, a toughness or a yield strength.")
    if case.target_cycles:
        problem = replace(problem, start=initial_flaw(problem, case.target_cycles, setting.progress))
    growth = grow(problem, setting.progress)
    alone = None
    if interaction != Interaction():
        alone = grow(replace(problem, interaction=Interaction(), every_cycle=False), setting.progress)
    left = left_of(carried, problem, growth, setting.progress) if carried else None
    outcome = CrackGrowthResult(case, material, problem, growth, _critical(problem, growth), alone, left, setting)
    if isinstance(geometry, CornerCrack) and (geometry.points or geometry.oblique):
        return outcome._replace(
            plainer=grow(replace(problem, geometry=replace(geometry, points=None, oblique=None)), setting.progress)
        )
    if isinstance(geometry, MiddleCrack) and geometry.residual:
        return outcome._replace(
            plainer=grow(replace(problem, geometry=replace(geometry, residual=None)), setting.progress)
        )
    if isinstance(geometry, RivetPlate):
        length = float(np.clip(growth.lengths[-1], *geometry.solved_lengths[[0, -1]]))
        return outcome._replace(field=(length, geometry.solve(length).field()))
    return outcome


def _require_fit(case: CrackGrowthCase, geometry: Geometry, units: Units) -> None:
    start, final = case.initial_crack, case.final_crack
    for name, length in (("initial", start), ("final", final)):
        if length is None:
            continue
        said = f"The {name} crack, {units.length.fine_text(length)},"
        too_long = length > geometry.longest * (1 + 1e-9) or (name == "initial" and length >= geometry.reach[0])
        if too_long or length < geometry.shortest * (1 - 1e-9):
            ends = (units.length.fine_text(end) for end in (geometry.shortest, geometry.longest))
            if geometry.knots:
                raise FliError("{} lies outside the lengths that K is known for, from {} to {}.".format(said, *ends))
            raise FliError(
                f"{said} is at or past the edge, which is at {units.length.fine_text(geometry.longest)}. "
                f"It is the {geometry.length_name}. Check it, and the units."
            )
        if length < SMALLEST_FLAW:
            raise FliError(f"{said} is below 0.1 µm, the smallest that FLI takes. Check its unit.")
    if start and final and final <= start:
        raise FliError("The final crack must be longer than the initial one. Check both, and their units.")
    if start and geometry.sizes_at_start(start)[-1] >= geometry.reach[-1]:
        side = "through the thickness" if geometry.depth_tip else "past the edge of the plate"
        raise FliError(f"The initial crack reaches {side}. Check its shape and the dimensions.")


def _critical(problem: GrowthProblem, growth: GrowthResult) -> float | None:
    """The length at which the highest load that keeps coming breaks the part."""
    highest, strength = problem.loads.highest, problem.strength
    if len(problem.geometry.reach) == 1:
        return strength.critical_length(highest, problem.start)
    if not growth.failed_by and strength.is_known:
        growth = grow(replace(problem, final=None, stops_at_failure=True, most_cycles=NEVER, every_cycle=False))
    broken = growth.stop in (StopReason.FRACTURE, StopReason.YIELD) and math.isfinite(growth.life)
    return float(growth.lengths[-1]) if broken else None
