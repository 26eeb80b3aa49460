"""What there is to say of a run on a joint, a finite element model, a stiffened panel or a residual stress."""

import math
from collections.abc import Iterator

import numpy as np

from fli_app.common.errors import FliWarning
from fli_app.common.units import Units, count_text, percent_text
from fli_app.fracture.engine.strength import FailureCriterion
from fli_app.fracture.geometry import Geometry, HoleCrack, MiddleCrack
from fli_app.joints.corner_crack import CornerCrack
from fli_app.joints.lap_joint import LapJoint
from fli_app.joints.rivet_plate import RivetPlate, solved_intensities
from fli_app.joints.stiffened_panel import CrackArrest, StiffenedPanel
from fli_app.models.crack_growth.analysis import CrackGrowthResult

_HARDENING = 1.3  # a residual stress can be this many times the yield strength
_SLIDING = 0.3  # of the opening K


def arrest_of(outcome: CrackGrowthResult) -> CrackArrest | None:
    """Where a panel's sheet would break first."""
    problem, critical = outcome.problem, outcome.critical
    if not (isinstance(panel := problem.geometry, StiffenedPanel) and critical and problem.strength.toughness):
        return None
    start = max(critical, problem.start)
    cause = problem.strength.governing(np.array([start]))
    return (
        panel.arrest(problem.strength, start, problem.loads.highest)
        if cause in (FailureCriterion.TOUGHNESS, FailureCriterion.FEDDERSEN)
        else None
    )


def joint_facts(outcome: CrackGrowthResult, units: Units) -> Iterator[str]:
    geometry, (lowest, highest) = outcome.problem.geometry, outcome.problem.loads.extremes
    if isinstance(geometry, LapJoint):
        yield (
            f"The rows hand over {', '.join(map(percent_text, geometry.load_shares))} of the load. At the outer row, "
            f"bearing is {geometry.bearing:.2f} times the stress, and bending {geometry.bending_factor(highest):.2f} "
            f"times at the maximum and {geometry.bending_factor(lowest):.2f} times at the minimum."
        )
    elif isinstance(geometry, CornerCrack):
        yield "Tension, bending and bearing are {:g}, {:g} and {:g} times the load.".format(*geometry.shares)
    if isinstance(geometry, RivetPlate):
        taken = f"The pins take {', '.join(map(percent_text, geometry.shares))} of the load."
        yield taken if any(geometry.shares) else "The holes are open: no pin carries load."
    if isinstance(geometry, CornerCrack):
        if through := outcome.breakthrough:
            length = units.length.fine_text(through[1])
            yield f"It breaks through after {through[0]:,.0f} {outcome.counted}, at c = {length}."
        else:
            c, a = outcome.growth.sizes[:, -1]
            yield f"It has not broken through: at the end, a is {units.length.fine_text(a)} and a ÷ c is {a / c:.2f}."
    if isinstance(geometry, StiffenedPanel):
        yield from _panel_facts(outcome, geometry, units)
    if isinstance(geometry, MiddleCrack) and geometry.residual:
        fixed, unit = outcome.extra_intensities, units.intensity
        yield f"Residual stress adds from {unit.fine_number(fixed.min())} to {unit.fine_text(fixed.max())} to K."


def _is_open_hole(geometry: Geometry) -> bool:
    if isinstance(geometry, RivetPlate):
        return not any(geometry.shares)
    return isinstance(geometry, HoleCrack) or (isinstance(geometry, CornerCrack) and not geometry.bearing)


def joint_warnings(outcome: CrackGrowthResult, units: Units) -> Iterator[FliWarning]:
    problem, growth = outcome.problem, outcome.growth
    geometry, end = problem.geometry, float(growth.lengths[-1])
    if outcome.left and _is_open_hole(geometry):
        yield FliWarning(
            "open_hole",
            "The hole is taken as open. A rivet that carries load shortens the life: for one, choose corner cracks "
            "and give the bearing, or the plate with rivet holes and give the pins' shares.",
        )
    if isinstance(geometry, CornerCrack):
        if outcome.breakthrough and geometry.bending and not (geometry.oblique or geometry.to_breakthrough):
            message = "After break-through the front is taken as straight, with bending counted in full."
            yield FliWarning("approximate", f"{message} That is approximate, and on the safe side.")
        plain = outcome.plainer
        if plain and growth.life > (1.15 if geometry.points else 2) * plain.life > 0:
            why = (
                "K is lower between the tips. The paper found 10 % more." if geometry.points else "Check the table's F."
            )
            message = f"Two tips and then a straight front give only {count_text(plain.life)} {outcome.counted}."
            yield FliWarning("longer_than_tips", f"{message} {why} The shorter life is the safer.")
    if isinstance(geometry, LapJoint):
        message = "The joint is one column of rivets, with no friction, no squeeze and no crack at the next hole."
        yield FliWarning("approximate", message)
    if isinstance(geometry, RivetPlate):
        solved = (solved_intensities(geometry, a) for a in geometry.solved_lengths.tolist() if a <= end)
        if (share := max((sliding / max(opening, 1e-30) for opening, sliding in solved), default=0)) > _SLIDING:
            message = f"The pins also shear the crack, with up to {share:.2g} times its opening K. That is counted in K"
            yield FliWarning("mixed_mode", f"{message}, but a real crack would turn.")
    if isinstance(geometry, StiffenedPanel):
        yield from _panel_warnings(geometry, end, units)
    if isinstance(geometry, MiddleCrack) and geometry.residual:
        if end > geometry.residual.distances[-1]:
            last = units.length.fine_text(geometry.residual.distances[-1])
            yield FliWarning(
                "short_profile", f"The profile of residual stress ends at {last}. Beyond that, it was taken as 0."
            )
        if (bare := outcome.plainer) and growth.life > 1.05 * bare.life > 0:
            message = f"Without its residual stress, the life is only {count_text(bare.life)} {outcome.counted}."
            yield FliWarning("residual_credit", f"{message} Residual compression can relax in service.")
        if (most := max(map(abs, geometry.residual.stresses))) > _HARDENING * (problem.yield_strength or math.inf):
            message = f"The residual stress reaches {units.stress.text(most)}, well above the yield strength."
            yield FliWarning("doubtful_residual", f"{message} Check its unit.")
        if problem.law.ignores_ratio:
            message = "Residual tension works by raising R, which this law ignores, so the life may be too long."
            yield FliWarning("interaction_needs_ratio", f"{message} Use a Walker law.")


def _panel_facts(outcome: CrackGrowthResult, panel: StiffenedPanel, units: Units) -> Iterator[str]:
    highest, length, end = outcome.problem.loads.highest, units.length, outcome.growth.lengths[-1]
    stress, force = (float(own) * highest for own in panel.carried(end))
    rivet = f", and a rivet {units.force.fine_text(force)}" * bool(panel.rivet_pitch)
    yield (
        f"The stiffeners have {percent_text(panel.stiffening_ratio)} of the stiffness, and the first has an efficiency "
        f"of {panel.efficiency:.2g}. At the end C is {panel.factor(end):.2f}, a stiffener carries "
        f"{units.stress.fine_text(stress)}{rivet}."
    )
    if (arrest := arrest_of(outcome)) and arrest.length and outcome.critical:
        speed = panel.crack_speed(outcome.critical, arrest.length)
        fast = f", at up to {count_text(speed)} m/s," if speed else ""
        yield (
            f"A crack that runs from the critical length{fast} can stop at {length.fine_text(arrest.length)}. "
            f"The stiffeners would stop one under up to {units.stress.fine_text(arrest.strength)}. "
            "That neglects its kinetic energy, and the life takes no credit for it."
        )
    elif arrest:
        yield "No stiffener stops a crack that runs from the critical length."


def _panel_warnings(panel: StiffenedPanel, end: float, units: Units) -> Iterator[FliWarning]:
    unchecked = ["stiffeners"] * (not panel.tensile_strength) + ["rivets"] * (
        bool(panel.rivet_pitch) and not panel.rivet_strength
    )
    if unchecked:
        message = f"The strength of the {' and the '.join(unchecked)} is not known. They are taken to hold."
        yield FliWarning("strength_not_checked", message)
    if not (panel.rivet_pitch or panel.table) and end > (
        first := panel.places[int(panel.centre == "on-broken") :][:1]
    ).min(initial=math.inf):
        yield FliWarning(
            "past_a_weld",
            f"The welded stiffener at {units.length.fine_text(first[0])} is taken to stay whole over the crack. "
            "A real crack grows into it, so the life is too long.",
        )
    if panel.rivet_pitch and not (panel.flange or panel.table):
        yield FliWarning(
            "approximate", "The rivets are taken as rigid, which understates K. Give the flange's thickness."
        )
