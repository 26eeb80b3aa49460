"""Warnings about how a crack-growth run ended, and about its units, its strength and the range of its K.

The manual lists each code in `model-warnings.md`.
"""

import math
from collections.abc import Iterator

import numpy as np

from fli_app.common.errors import FliWarning
from fli_app.common.formatting import count_text
from fli_app.common.units import Units
from fli_app.fracture.engine.run import StopReason
from fli_app.fracture.engine.strength import FailureCriterion
from fli_app.models.crack_growth.analysis import CrackAnalysis
from fli_app.models.rate_laws.material import GIVEN_LAW_NAME
from fli_app.models.shared_warnings import outside_geometry_warnings, unusual_law_warnings

_LOW_STRESS = 0.15  # ksi, times the geometry factor β
_LONG_LIFE = 1e10


def end_warnings(analysis: CrackAnalysis, units: Units) -> Iterator[FliWarning]:
    """Warn where the run ended otherwise than a user would assume."""
    growth = analysis.growth
    end = units.length.fine_text(analysis.final_length)
    if growth.failed_by and not growth.life:
        part = growth.failed_by if growth.failed_by in (FailureCriterion.STIFFENER, FailureCriterion.RIVET) else "part"
        message = f"The initial crack is already critical: the highest load breaks the {part}."
        yield FliWarning("already_critical", message)
    elif growth.stop is StopReason.ARRESTED:
        yield FliWarning("arrested", f"The crack stops growing at {end}, {_cause_of_arrest(analysis)}.")
    elif growth.stop is StopReason.EDGE:
        advice = "" if analysis.problem.strength.is_known else " Give a toughness and a yield strength."
        yield FliWarning("edge", f"The crack reached the edge. A real part breaks sooner.{advice}")
    elif growth.stop is StopReason.MODEL_LIMIT:
        message = f"The life is counted only to {end}. Beyond that, the whole strip of the closure model would yield."
        yield FliWarning("model_limit", message)
    elif growth.stop is StopReason.TABLE_END:
        yield FliWarning("table_end", f"K is known only as far as {end}, so the life is counted to there.")
    elif growth.stop is StopReason.BREAKTHROUGH:
        message = "The life ends where the crack breaks through. Its growth after that is not counted."
        yield FliWarning("breakthrough", message)

    target = analysis.target_cycles
    if target and not math.isclose(growth.life, target, rel_tol=0.01, abs_tol=1):
        message = f"No initial crack lasts exactly {target:,.0f} cycles: the life jumps past it at the length shown."
        yield FliWarning("target_missed", message)


def _cause_of_arrest(analysis: CrackAnalysis) -> str:
    without_interaction = analysis.growth_without_interaction
    if without_interaction and without_interaction.stop is not StopReason.ARRESTED:
        life = count_text(without_interaction.life)
        return f"only because of the load interaction. Without it, the life is {life} cycles"
    if analysis.residual_stress and not analysis.delta_k[-1]:
        return "because the residual stress holds it shut. Residual stress can relax in service"
    if not analysis.problem.loads.levels.ranges.any():
        return "because no cycle pulls it open. Check the loads and their sign"
    return (
        "because ΔK is below the law's threshold, or too low to matter. Check the units, and that any "
        "threshold holds at this R"
    )


def unit_slip_warnings(analysis: CrackAnalysis, units: Units) -> Iterator[FliWarning]:
    """Warn of what a mistaken unit would look like: an odd law, a very low stress or a very long life."""
    problem = analysis.problem
    if analysis.material.name == GIVEN_LAW_NAME:
        yield from unusual_law_warnings(problem.law)
    _, highest_stress = problem.loads.extremes
    first_k = highest_stress * analysis.unit_intensities[:, 0].max()
    if 0 < first_k / math.sqrt(math.pi * problem.start) < _LOW_STRESS:
        stress = units.stress.fine_text(highest_stress)
        yield FliWarning("low_stress", f"The highest gross stress is only {stress}. Check the units of the load.")
    elif _LONG_LIFE < analysis.growth.life < math.inf:
        yield FliWarning("long_life", "The life is over ten thousand million cycles. Check the units of every input.")


def geometry_range_warnings(analysis: CrackAnalysis) -> Iterator[FliWarning]:
    """Warn where the crack leaves the range that the geometry's K was made for."""
    return outside_geometry_warnings(analysis.problem.geometry.out_of_range_phrases(analysis.growth.sizes))


def strength_warnings(analysis: CrackAnalysis, units: Units) -> Iterator[FliWarning]:
    """Warn where the part may fail before the end of the run."""
    growth = analysis.growth
    first_failure = _first_point_past_strength(analysis)
    if first_failure is not None:
        yield FliWarning(
            "past_failure",
            "The run went past the part's strength, which a load exceeds at "
            f"{units.length.fine_text(growth.lengths[first_failure])}, "
            f"after {count_text(growth.cycles[first_failure])} cycles.",
        )

    strength = analysis.problem.strength
    unknown = []
    if not strength.toughness:
        unknown.append("toughness")
    if not strength.yield_strength:
        unknown.append("yield strength")
    if unknown:
        message = f"No {' or '.join(unknown)} is known. The part may fail before the end of this run."
        yield FliWarning("strength_not_checked", message)


def _first_point_past_strength(analysis: CrackAnalysis) -> int | None:
    """Find the first point of the curve where a load exceeds the strength, unless the run stopped there for that."""
    problem = analysis.problem
    growth = analysis.growth
    strength = problem.strength
    if not strength.yield_strength:
        # The yield strength of a load interaction did not end the run, but passing it is still worth a warning.
        strength = strength._replace(yield_strength=getattr(problem.interaction, "yield_strength", None))

    highest_stresses = np.full(growth.cycles.size, problem.loads.highest)
    last_point = highest_stresses.size - 1
    if growth.overloads and problem.loads.overloads:
        overloaded_points = np.minimum(np.searchsorted(growth.lengths, growth.overloads), last_point)
        highest_stresses[overloaded_points] = problem.loads.extremes[1]

    is_failing = strength.at(growth.sizes) < highest_stresses * (1 - 1e-4)
    if not is_failing.any():
        return None
    first = int(is_failing.argmax())
    return None if growth.failed_by and first == last_point else first
