"""The checks of the twin-coupon method against Thomson and Samavedam 1990."""

from collections.abc import Iterator

from fli_app.fracture.engine.loads import Loads
from fli_app.fracture.engine.run import GrowthProblem, grow
from fli_app.fracture.materials import shipped_material
from fli_app.fracture.through_cracks import CentreCrack
from fli_app.models.published_check import PublishedCheck, check_within, published_table
from fli_app.solver import solve

_SOURCE = "Thomson and Samavedam 1990"
MISPRINTED_ROWS = {("G", 2000), ("J", 15_000)}  # of Table 6-2, by assembly and applied cycles
_MISPRINT = "The printed stress and cycles do not grow this row's own cracks to their printed lengths."
_OTHER_CONSTANTS = "This column does not follow from the constants of Table 4-1, as the three others do."


def checks() -> Iterator[PublishedCheck]:
    """Compare the report's worked example, its inversions of the lab tests and its growth curves."""
    source = f"{_SOURCE}, Appendix C"
    example = solve(al2024_start=0.508, al2024_end=1.344, al6061_start=0.502, al6061_end=1.160)
    yield PublishedCheck(source, "Stress range (ksi)", 17.3, example.stress_range, tolerance=0.05)
    yield PublishedCheck(source, "Cycles", 11_000, example.cycles, tolerance=50)
    yield from _table_6_2()
    yield from _table_4_2()


def _table_6_2() -> Iterator[PublishedCheck]:
    """Invert each lab reading. The report's program stops within 5 % and prints cycles to the hundred."""
    source = f"{_SOURCE}, Table 6-2"
    for row in published_table("thomson_6_2"):
        solution = solve(row["al2024_start"], row["al2024_end"], row["al6061_start"], row["al6061_end"])
        name = f"Assembly {row['assembly']}, {row['applied_cycles']:,.0f} cycles from {row['start_cycles']:,.0f}"
        cause = _MISPRINT if (row["assembly"], row["applied_cycles"]) in MISPRINTED_ROWS else ""
        check = f"{name}: stress (ksi)"
        yield check_within(source, check, row["stress"], solution.stress_range, percent=2.5, known_cause=cause)
        tolerance = max(0.02 * row["cycles"], 150)
        yield PublishedCheck(source, f"{name}: cycles", row["cycles"], solution.cycles, tolerance, known_cause=cause)


def _table_4_2() -> Iterator[PublishedCheck]:
    """Grow a crack in each candidate material at 24 ksi, and compare every fifth row."""
    source = f"{_SOURCE}, Table 4-2"
    start, *rows = published_table("thomson_4_2")
    materials = [heading for heading in start if heading != "cycles"]
    for material in materials:
        law = shipped_material(f"{material} (handbook)").law
        cause = _OTHER_CONSTANTS if material.endswith("T6") else ""
        for row in rows[4::5]:
            problem = GrowthProblem(
                CentreCrack(), law, Loads.constant(24, 0), start=start[material], final=100, most_cycles=row["cycles"]
            )
            half_length = float(grow(problem).lengths[-1])
            check = f"{material}: half length after {row['cycles']:,.0f} cycles (in)"
            yield PublishedCheck(source, check, row[material], half_length, tolerance=0.0005, known_cause=cause)
