"""What is doubtful about a crack-growth run, in words."""

import math
from collections.abc import Iterator

import numpy as np

from fli_app.common.errors import FliWarning
from fli_app.common.units import METRIC, Units, count_text
from fli_app.fracture.engine.run import StopReason
from fli_app.fracture.engine.strength import FailureCriterion
from fli_app.fracture.geometry import CompactTension, IntensityTable, MiddleCrack
from fli_app.fracture.laws import RateLaw
from fli_app.models.crack_growth.analysis import CrackGrowthResult
from fli_app.models.crack_growth.bridge_traffic import traffic_warnings
from fli_app.models.crack_growth.geometries.stiffened_panel.summary import joint_warnings
from fli_app.models.crack_growth.law_warnings import law_warnings
from fli_app.models.crack_growth.load_warnings import load_warnings
from fli_app.models.rate_laws.material import OWN_LAW

MINOR = ("unknown_range", "retardation", "breakthrough", "unused_sheets", "rows_above", "approximate", "calibrated")
_USUAL_RATE = METRIC.rate.to_internal(1e-7)
_METALS = (3, 45)  # MPa√m, at that rate
_LOW_STRESS = 0.15  # ksi, times β
_LONG_LIFE = 1e10


def growth_warnings(outcome: CrackGrowthResult, units: Units) -> list[FliWarning]:
    """The minor ones last."""
    finders = (_of_the_end, _of_units, _of_strength, law_warnings, _of_the_geometry, joint_warnings, load_warnings)
    found = [*(warning for find in finders for warning in find(outcome, units)), *outcome.setting.notes]
    if outcome.left:
        found += traffic_warnings(outcome.left.carried, outcome.problem, units)
    return sorted(found, key=lambda warning: warning.code in MINOR)


def _of_the_end(outcome: CrackGrowthResult, units: Units) -> Iterator[FliWarning]:
    growth, problem = outcome.growth, outcome.problem
    end = units.length.fine_text(growth.lengths[-1])
    if growth.failed_by and not growth.life:
        part = growth.failed_by if growth.failed_by in (FailureCriterion.STIFFENER, FailureCriterion.RIVET) else "part"
        yield FliWarning(
            "already_critical", f"The initial crack is already critical: the highest load breaks the {part}."
        )
    elif growth.stop is StopReason.ARRESTED:
        if outcome.alone and outcome.alone.stop is not StopReason.ARRESTED:
            why = (
                f"only because of the load interaction. Without it, the life is {count_text(outcome.alone.life)} cycles"
            )
        elif isinstance(problem.geometry, MiddleCrack) and problem.geometry.residual and not outcome.delta_k[-1]:
            why = "because the residual stress holds it shut. Residual stress can relax in service"
        elif not problem.loads.levels.ranges.any():
            why = "because no cycle pulls it open. Check the loads and their sign"
        else:
            why = (
                "because ΔK is below the law's threshold, or too low to matter. Check the units, and that any "
                "threshold holds at this R"
            )
        yield FliWarning("arrested", f"The crack stops growing at {end}, {why}.")
    elif growth.stop is StopReason.EDGE:
        advice = "" if problem.strength.is_known else " Give a toughness and a yield strength."
        yield FliWarning("edge", f"The crack reached the edge. A real part breaks sooner.{advice}")
    elif growth.stop is StopReason.MODEL_LIMIT:
        yield FliWarning(
            "model_limit", f"Beyond {end} the whole strip would yield, so the life is that to this length."
        )
    elif growth.stop is StopReason.TABLE_END:
        yield FliWarning("table_end", f"K is known only as far as {end}, so the life is that to this length.")
    elif growth.stop is StopReason.BREAKTHROUGH:
        yield FliWarning(
            "breakthrough", "The life ends where the crack breaks through. Its growth after that is not counted."
        )
    target = outcome.case.target_cycles
    if target and not math.isclose(growth.life, target, rel_tol=0.01, abs_tol=1):
        message = f"No flaw lasts just {target:,.0f} cycles: the life jumps past that at the length shown."
        yield FliWarning("target_missed", message)


def unusual_law(law: RateLaw) -> Iterator[FliWarning]:
    slow, fast = law.rate(np.array(_METALS) / METRIC.intensity.per_internal, 0.1)
    if slow > _USUAL_RATE or fast < _USUAL_RATE:
        yield FliWarning(
            "unusual_law",
            f"This law is {'faster' if slow > _USUAL_RATE else 'slower'} than any usual metal's, which gives 1e-7 "
            f"m/cycle at a ΔK from {_METALS[0]} to {_METALS[1]} MPa√m. Check its constants and their units.",
        )


def outside_geometry(said: list[str]) -> FliWarning:
    """`said` is of each ratio that leaves its range."""
    return FliWarning("outside_geometry", f"K is used beyond its range. {'. '.join(said)}.")


def _of_units(outcome: CrackGrowthResult, units: Units) -> Iterator[FliWarning]:
    """What a slip of a unit would look like."""
    problem = outcome.problem
    if outcome.material.name == OWN_LAW:
        yield from unusual_law(problem.law)
    highest = problem.loads.extremes[1]
    if 0 < highest * outcome.intensities.max(axis=0)[0] / math.sqrt(math.pi * problem.start) < _LOW_STRESS:
        stress = units.stress.fine_text(highest)
        yield FliWarning("low_stress", f"The highest gross stress is only {stress}. Check the units of the load.")
    elif _LONG_LIFE < outcome.growth.life < math.inf:
        yield FliWarning("long_life", "The life is over ten thousand million cycles. Check the units of every input.")


def _of_the_geometry(outcome: CrackGrowthResult, units: Units) -> Iterator[FliWarning]:
    geometry, problem = outcome.problem.geometry, outcome.problem
    if said := geometry.outside_range(outcome.growth.sizes):
        yield outside_geometry(said)
    if isinstance(geometry, IntensityTable) and geometry.is_coarse(problem.start, outcome.growth.lengths[-1]):
        yield FliWarning("coarse_table", "β changes by over a quarter between two rows of the table. Add rows there.")
    if isinstance(geometry, CompactTension) and problem.yield_strength:
        needed = 4 / math.pi * (outcome.intensities[0] * problem.loads.highest / problem.yield_strength) ** 2
        lengths = outcome.growth.lengths
        if (plastic := np.minimum(lengths, geometry.longest - lengths) < needed).any():
            at = units.length.fine_text(float(lengths[plastic.argmax()]))
            yield FliWarning("too_plastic", f"From {at} on, the specimen is too small for K to hold (ASTM E647).")


def _of_strength(outcome: CrackGrowthResult, units: Units) -> Iterator[FliWarning]:
    problem, growth = outcome.problem, outcome.growth
    strength = problem.strength
    unknown = [
        name
        for name, own in (("toughness", strength.toughness), ("yield strength", strength.yield_strength))
        if not own
    ]
    # That of an interaction is still worth a word.
    strength = strength._replace(
        yield_strength=strength.yield_strength or getattr(problem.interaction, "yield_strength", None)
    )
    highest = np.full(growth.cycles.size, problem.loads.highest)
    if growth.overloads and problem.loads.overloads:
        at = np.minimum(np.searchsorted(growth.lengths, growth.overloads), highest.size - 1)
        highest[at] = problem.loads.extremes[1]
    failing = strength.at(growth.sizes) < highest * (1 - 1e-4)
    if failing.any() and (first := int(failing.argmax())) < failing.size - bool(growth.failed_by):
        yield FliWarning(
            "past_failure",
            f"The run went past the part's strength, which a load exceeds at "
            f"{units.length.fine_text(growth.lengths[first])}, after {count_text(growth.cycles[first])} cycles.",
        )
    if unknown:
        message = f"No {' or '.join(unknown)} is known. The part may fail before the end of this run."
        yield FliWarning("strength_not_checked", message)
