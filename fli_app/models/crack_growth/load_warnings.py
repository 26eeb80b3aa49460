"""Warnings about what a crack-growth run leaves out of its loads, and what it owes to their interaction."""

import math
from collections.abc import Iterator

from fli_app.common.errors import FliWarning
from fli_app.common.formatting import count_text, plural
from fli_app.common.units import Units
from fli_app.fracture.engine.interaction import Interaction, Willenborg
from fli_app.fracture.engine.run import GrowthProblem
from fli_app.fracture.engine.strip_yield import StripYield
from fli_app.fracture.laws import Nasgro
from fli_app.fracture.rate_table import RateTable
from fli_app.models.crack_growth.analysis import CrackAnalysis

_NOTABLE_COMPRESSION = 0.05  # of the highest load
_CLOSE_OVERLOAD_SPACING = 1000  # cycles: overloads that are closer do a real share of the growth
_NOTABLY_LONGER = 1.05


def load_warnings(analysis: CrackAnalysis, units: Units) -> Iterator[FliWarning]:
    """Warn of compression, of overloads that were left out, and of a life that rests on retardation."""
    yield from _compression_warnings(analysis.problem, units)
    yield from _overload_warnings(analysis)
    yield from _interaction_warnings(analysis)


def _compression_warnings(problem: GrowthProblem, units: Units) -> Iterator[FliWarning]:
    lowest, highest = problem.loads.extremes
    if not isinstance(problem.interaction, StripYield):
        law = problem.law
        is_compressed = lowest < -_NOTABLE_COMPRESSION * highest < 0
        law_takes_compression = isinstance(law, Nasgro) or (isinstance(law, RateTable) and law.ratios[0] < 0)
        if is_compressed and not law_takes_compression:
            yield FliWarning(
                "compression",
                "The loads go into compression, which this law ignores. Real cracks then grow somewhat faster. "
                "To allow for compression, use the NASGRO law or strip-yield closure.",
            )
        overloads = problem.loads.overloads
        has_underloads = overloads is not None and overloads.underload is not None
        if problem.interaction != Interaction() and (is_compressed or has_underloads):
            message = (
                "An underload cancels retardation, but this load interaction ignores underloads. "
                "The real life may be shorter than shown. Use strip-yield closure to allow for them."
            )
            yield FliWarning("underload_ignored", message)
    if -lowest > (problem.yield_strength or math.inf):
        yield FliWarning("compression", f"The part yields under the lowest load, {units.stress.text(lowest)}.")


def _overload_warnings(analysis: CrackAnalysis) -> Iterator[FliWarning]:
    overloads = analysis.problem.loads.overloads
    if overloads is None:
        return
    applied = len(analysis.growth.overloads)
    missed = len(overloads.lengths) - applied
    if missed > 0:
        message = f"{plural(missed, 'overload')} could not be applied: the crack never reached the length given."
        yield FliWarning("overloads_missed", message)
    if not overloads.grow and 0 < analysis.growth.life < _CLOSE_OVERLOAD_SPACING * applied:
        message = (
            "The growth during the overloads was left out. "
            "They are so frequent that the real life is shorter than shown."
        )
        yield FliWarning("own_growth", message)


def _interaction_warnings(analysis: CrackAnalysis) -> Iterator[FliWarning]:
    if isinstance(analysis.problem.interaction, Willenborg) and analysis.problem.law.ignores_load_ratio:
        yield FliWarning(
            "interaction_needs_ratio",
            "Willenborg's model works mostly by lowering R, which this law ignores. "
            "Use a Walker, Forman or NASGRO law.",
        )
    if analysis.growth_without_interaction is None:
        return
    life = analysis.growth.life
    life_without = analysis.growth_without_interaction.life
    if math.isfinite(life) and life > _NOTABLY_LONGER * life_without > 0:
        yield FliWarning(
            "retardation",
            f"The load interaction makes the life {life / life_without:.2f} times the {count_text(life_without)} "
            "cycles without it. Rely on that only where tests of this material and these loads bear it out.",
        )
