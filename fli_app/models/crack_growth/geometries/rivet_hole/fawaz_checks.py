"""The checks of Fawaz and Schijve: two corner cracks at a hole, in a sheet of 1 mm."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fli_app.common.units import METRIC
from fli_app.fracture.engine.loads import Loads
from fli_app.fracture.engine.run import GrowthResult
from fli_app.fracture.materials import shipped_material
from fli_app.joints.corner_crack import CornerCrack
from fli_app.joints.fronts import JointProblem
from fli_app.models.published_check import PublishedCheck, check_within, published_table

mm = METRIC.length.to_internal
JOINT = CornerCrack(width=mm(100), thickness=mm(1), diameter=mm(2), two_cracks=True, bending=1, to_breakthrough=True)
_STRESS = METRIC.stress.to_internal(100)
_SOURCE = "Fawaz and Schijve"
_K_IS_MODIFIED = "The paper uses changes to Newman and Raju's K that it does not publish."
_TABLES_NOT_PUBLISHED = "The paper's tables of K for oblique cracks are not published."


def grown(joint: CornerCrack, depth_mm: float) -> GrowthResult:
    """Grow the joint's cracks from this depth, under the paper's load and law."""
    law = shipped_material("2024-T3 Alclad sheet (NASGRO)").law
    return JointProblem(joint, law, Loads.constant(_STRESS, 0), start=mm(depth_mm) / joint.aspect, final=mm(4)).grow()


def at_depth(growth: GrowthResult, depth_mm: float) -> tuple[float, float]:
    """Give the thousands of cycles to this depth, and a/c there."""
    depth = mm(depth_mm)
    cycles = float(np.interp(depth, growth.sizes[1], growth.cycles))
    length = float(np.interp(depth, growth.sizes[1], growth.lengths))
    return cycles / 1000, depth / length


def intensities(a_mm: float, c_mm: float) -> list[float]:
    """Give K at the a tip and at the c tip, in MPa√m."""
    at_c, at_a = JOINT.unit_intensities(np.array([mm(c_mm), mm(a_mm)])) * _STRESS * METRIC.intensity.per_internal
    return [at_a, at_c]


def checks() -> Iterator[PublishedCheck]:
    yield from _table_1()
    yield from _table_2()
    by_points, _ = at_depth(grown(replace(JOINT, points=32), 0.2), 0.92)
    by_tips, _ = at_depth(grown(JOINT, 0.2), 0.92)
    check = "Life with 32 points ÷ life with two tips"
    yield check_within(f"{_SOURCE}, section 3", check, 1.1, by_points / by_tips, percent=10, known_cause=_K_IS_MODIFIED)
    yield PublishedCheck(
        source=f"{_SOURCE}, section 4.4",
        check="Error against tests with oblique cracks (%)",
        published=10,
        computed=None,
        tolerance=0,
        known_cause=_TABLES_NOT_PUBLISHED,
    )


def _table_1() -> Iterator[PublishedCheck]:
    """Grow cracks of several first shapes from a depth of 0.01 mm."""
    source = f"{_SOURCE}, Table 1"
    for row in published_table("fawaz_1"):
        name = f"From a/c = {row['aspect']:g}"
        growth = grown(replace(JOINT, aspect=row["aspect"]), 0.01)
        early_life = np.interp(mm(0.25), growth.lengths, growth.cycles) / 1000
        whole_life, final_aspect = at_depth(growth, row["a"])
        check = f"{name}: thousand cycles after c = 0.25 mm"
        yield check_within(source, check, row["rest"], whole_life - early_life, percent=17)
        check = f"{name}: thousand cycles to c = 0.25 mm"
        yield check_within(source, check, row["early"], early_life, percent=17, known_cause=_K_IS_MODIFIED)
        check = f"{name}: final a/c"
        yield check_within(source, check, row["a"] / row["c"], final_aspect, percent=5, known_cause=_K_IS_MODIFIED)

        cracks = {"first": (0.01, 0.01 / row["aspect"]), "last": (row["a"], row["c"])}
        for when, (a, c) in cracks.items():
            for tip, k in zip(("a", "c"), intensities(a, c), strict=True):
                check = f"{name}: {when} K at {tip} (MPa√m)"
                yield check_within(source, check, row[f"{when}_{tip}"], k, percent=2, known_cause=_K_IS_MODIFIED)


def _table_2() -> Iterator[PublishedCheck]:
    """Grow cracks under several mixes of tension and bending, from a depth of 0.2 mm."""
    source = f"{_SOURCE}, Table 2"
    for row in published_table("fawaz_2"):
        name = f"Tension {row['tension']:g} and bending {row['bending']:g} MPa"
        joint = replace(JOINT, tension=row["tension"] / 100, bending=row["bending"] / 100)
        life, final_aspect = at_depth(grown(joint, 0.2), row["depth"])
        yield check_within(source, f"{name}: thousand cycles", row["life"], life, percent=25)
        check = f"{name}: final a/c"
        yield check_within(source, check, row["aspect"], final_aspect, percent=5, known_cause=_K_IS_MODIFIED)
