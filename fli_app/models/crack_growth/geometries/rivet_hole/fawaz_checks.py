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
from fli_app.models.published_check import PublishedCheck, published_table, within

mm = METRIC.length.to_internal
JOINT = CornerCrack(width=mm(100), thickness=mm(1), diameter=mm(2), two_cracks=True, bending=1, to_breakthrough=True)
_LOAD = METRIC.stress.to_internal(100)
_SOURCE = "Fawaz and Schijve"
_MODIFIED = "The paper uses changes to Newman and Raju's K that it does not publish."
_OBLIQUE = "The paper's tables of K for oblique cracks are not published."


def grown(joint: CornerCrack, depth_mm: float) -> GrowthResult:
    law = shipped_material("2024-T3 Alclad sheet (NASGRO)").law
    return JointProblem(joint, law, Loads.constant(_LOAD, 0), mm(depth_mm) / joint.aspect, mm(4)).grow()


def at_depth(growth: GrowthResult, depth_mm: float) -> tuple[float, float]:
    """The thousands of cycles, and a/c."""
    cycles, length = (float(np.interp(mm(depth_mm), growth.sizes[1], own)) for own in (growth.cycles, growth.lengths))
    return cycles / 1000, mm(depth_mm) / length


def intensities(a_mm: float, c_mm: float) -> list[float]:
    """At the a tip and the c tip, in MPa√m."""
    return list(JOINT.unit_intensities(np.array([mm(c_mm), mm(a_mm)]))[::-1] * _LOAD * METRIC.intensity.per_internal)


def checks() -> Iterator[PublishedCheck]:
    source = f"{_SOURCE}, Table 1"
    for row in published_table("fawaz_1"):
        name, growth = f"From a/c = {row['aspect']:g}", grown(replace(JOINT, aspect=row["aspect"]), 0.01)
        early, (whole, shape) = np.interp(mm(0.25), growth.lengths, growth.cycles) / 1000, at_depth(growth, row["a"])
        yield within(source, f"{name}: thousand cycles after c = 0.25 mm", row["rest"], whole - early, 17)
        yield within(source, f"{name}: thousand cycles to c = 0.25 mm", row["early"], early, 17, _MODIFIED)
        yield within(source, f"{name}: final a/c", row["a"] / row["c"], shape, 5, _MODIFIED)
        for when, sizes in (("first", (0.01, 0.01 / row["aspect"])), ("last", (row["a"], row["c"]))):
            for tip, k in zip("ac", intensities(*sizes), strict=True):
                yield within(source, f"{name}: {when} K at {tip} (MPa√m)", row[f"{when}_{tip}"], k, 2, _MODIFIED)
    source = f"{_SOURCE}, Table 2"
    for row in published_table("fawaz_2"):
        joint = replace(JOINT, tension=row["tension"] / 100, bending=row["bending"] / 100)
        name = f"Tension {row['tension']:g} and bending {row['bending']:g} MPa"
        cycles, shape = at_depth(grown(joint, 0.2), row["depth"])
        yield within(source, f"{name}: thousand cycles", row["life"], cycles, 25)
        yield within(source, f"{name}: final a/c", row["aspect"], shape, 5, _MODIFIED)
    refitted, tips = (at_depth(grown(own, 0.2), 0.92)[0] for own in (replace(JOINT, points=32), JOINT))
    yield within(
        f"{_SOURCE}, section 3", "Life with 32 points ÷ life with two tips", 1.1, refitted / tips, 10, _MODIFIED
    )
    yield PublishedCheck(
        f"{_SOURCE}, section 4.4", "Error against tests with oblique cracks (%)", 10, None, 0, _OBLIQUE
    )
