"""The checks of Thomson and Samavedam 1990."""

from collections.abc import Iterator

from fli_app.fracture.engine.loads import Loads
from fli_app.fracture.engine.run import GrowthProblem, grow
from fli_app.fracture.geometry import CentreCrack
from fli_app.fracture.materials import shipped_material
from fli_app.models.published_check import PublishedCheck, published_table, within
from fli_app.solver import solve

_SOURCE = "Thomson and Samavedam 1990"
MISPRINTED_ROWS = {("G", 2000), ("J", 15_000)}
_MISPRINT = "The printed stress and cycles do not grow this row's own cracks to their printed lengths."
_OTHER_CONSTANTS = "This column does not follow from the constants of Table 4-1, as the three others do."


def checks() -> Iterator[PublishedCheck]:
    example, source = solve(0.508, 1.344, 0.502, 1.160), f"{_SOURCE}, Appendix C"
    yield PublishedCheck(source, "Stress range (ksi)", 17.3, example.stress_range, 0.05)
    yield PublishedCheck(source, "Cycles", 11_000, example.cycles, 50)
    yield from _table_6_2()
    yield from _table_4_2()


def _table_6_2() -> Iterator[PublishedCheck]:
    """The report's program stops within 5 % and prints cycles to the hundred, hence the tolerances."""
    source = f"{_SOURCE}, Table 6-2"
    for row in published_table("thomson_6_2"):
        found = solve(row["al2024_start"], row["al2024_end"], row["al6061_start"], row["al6061_end"])
        name = f"Assembly {row['assembly']}, {row['applied_cycles']:,.0f} cycles from {row['start_cycles']:,.0f}"
        known = _MISPRINT * ((row["assembly"], row["applied_cycles"]) in MISPRINTED_ROWS)
        yield within(source, f"{name}: stress (ksi)", row["stress"], found.stress_range, 2.5, known)
        yield PublishedCheck(
            source, f"{name}: cycles", row["cycles"], found.cycles, max(0.02 * row["cycles"], 150), known
        )


def _table_4_2() -> Iterator[PublishedCheck]:
    first, *rows = published_table("thomson_4_2")
    for name in list(first)[1:]:
        law, known = shipped_material(f"{name} (handbook)").law, _OTHER_CONSTANTS * name.endswith("T6")
        for row in rows[4::5]:
            problem = GrowthProblem(
                CentreCrack(), law, Loads.constant(24, 0), first[name], 100, most_cycles=row["cycles"]
            )
            check = f"{name}: half length after {row['cycles']:,.0f} cycles (in)"
            yield PublishedCheck(
                f"{_SOURCE}, Table 4-2", check, row[name], float(grow(problem).lengths[-1]), 0.0005, known
            )
