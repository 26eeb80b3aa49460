"""What a run leaves out of its loads, and what it owes to their interaction, in words."""

import math
from collections.abc import Iterator

from fli_app.common.errors import FliWarning
from fli_app.common.units import Units, count_text, plural
from fli_app.fracture.engine.interaction import Interaction, Willenborg
from fli_app.fracture.engine.strip_yield import StripYield
from fli_app.fracture.laws import Nasgro
from fli_app.fracture.rate_table import RateTable
from fli_app.models.crack_growth.analysis import CrackGrowthResult

_COMPRESSION = 0.05  # of the highest load
_OWN_GROWTH = 1000  # cycles: overloads that are nearer do a share of the growth


def load_warnings(outcome: CrackGrowthResult, units: Units) -> Iterator[FliWarning]:
    problem, growth, alone = outcome.problem, outcome.growth, outcome.alone
    law, overloads, interaction = problem.law, problem.loads.overloads, problem.interaction
    lowest, highest = problem.loads.extremes
    compressed = lowest < -_COMPRESSION * highest < 0
    if not isinstance(interaction, StripYield):
        if compressed and not (isinstance(law, Nasgro) or (isinstance(law, RateTable) and law.ratios[0] < 0)):
            message = "The loads go into compression, which this law ignores. Real cracks then grow somewhat faster."
            yield FliWarning("compression", f"{message} The NASGRO law and strip yield take it in.")
        if interaction != Interaction() and (compressed or (overloads and overloads.underload is not None)):
            message = "An underload cancels retardation, which this interaction ignores. Strip yield does not."
            yield FliWarning("underload_ignored", message)
    if -lowest > (problem.yield_strength or math.inf):
        yield FliWarning("compression", f"The part yields under the lowest load, {units.stress.text(lowest)}.")
    if overloads and (missed := len(overloads.lengths) - len(growth.overloads)) > 0:
        message = f"{plural(missed, 'overload')} never came: the crack did not pass that length during the run."
        yield FliWarning("overloads_missed", message)
    if overloads and not overloads.grow and _OWN_GROWTH * len(growth.overloads) > growth.life > 0:
        yield FliWarning(
            "own_growth", "The overloads' own growth was left out. At this spacing, that lengthens the life."
        )
    if isinstance(interaction, Willenborg) and law.ignores_ratio:
        message = "Willenborg's model works mostly by lowering R, which this law ignores."
        yield FliWarning("interaction_needs_ratio", f"{message} Walker, Forman and NASGRO do not.")
    if alone and math.isfinite(growth.life) and growth.life > 1.05 * alone.life > 0:
        yield FliWarning(
            "retardation",
            f"The load interaction makes the life {growth.life / alone.life:.2f} times the {count_text(alone.life)} "
            "cycles without it. Rely on that only where tests of this material and these loads bear it out.",
        )
