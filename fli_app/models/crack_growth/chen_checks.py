"""The checks of Chen and Choi 2006."""

import math
from collections.abc import Iterator

import numpy as np

from fli_app.common.units import METRIC
from fli_app.fracture.engine.loads import Loads
from fli_app.fracture.engine.run import GrowthProblem, grow
from fli_app.fracture.geometry import CompactTension, IntensityTable
from fli_app.fracture.laws import Walker
from fli_app.fracture.materials import shipped_material
from fli_app.models.published_check import PublishedCheck, published_table, within

mm = METRIC.length.to_internal
_SOURCE = "Chen and Choi 2006"
_SPECIMENS = (("AL1#2", 0.1, 27.94, 71.93, 148_000), ("AL1#5", 0.5, 30.23, 70.41, 520_000))
_COMPONENTS = {
    "Splice doubler angle": (46_600, 36_500, 29_000),
    "Splice plate": (202_900, 145_700, 111_400),
    "Bottom chord": (20_500, 15_500, 11_600),
}
_UNSTATED = "The paper's text gives neither the holes, their places nor the pins' loads. The examples assume them."
_AVERAGED = "Table 4 averages the exponents without refitting C. The paper's lives follow from Table 3."


def checks() -> Iterator[PublishedCheck]:
    specimen = CompactTension(mm(101.6), mm(9.525))
    peak = specimen.gross_stress(METRIC.force.to_internal(5.34))
    for name, ratio, start, end, cycles in _SPECIMENS:
        for law, table, known in ((f"R = {ratio}", 3, ""), ("Walker", 4, _AVERAGED)):
            loads, material = Loads.constant(peak, ratio * peak), shipped_material(f"2014-T6 ({law})")
            life = grow(GrowthProblem(specimen, material.law, loads, mm(start), mm(end))).life
            yield within(
                f"{_SOURCE}, C(T) tests", f"{name}: the paper's computed life, by Table {table}", cycles, life, 1, known
            )
    yield from _walker_constants()
    yield _higher_stress()
    for name, lives in _COMPONENTS.items():
        for case, life in enumerate(lives, 1):
            yield PublishedCheck(f"{_SOURCE}, components", f"{name}, load case {case}: life", life, None, 0, _UNSTATED)


def _walker_constants() -> Iterator[PublishedCheck]:
    source, rows = f"{_SOURCE}, Table 4", published_table("chen_4")
    for alloy, percent in (("2014-T6", 0.2), ("7050-T76511", 1.7)):
        low, high = (shipped_material(f"{alloy} (R = {ratio})").law.constants(METRIC) for ratio in (0.1, 0.5))
        power, exponent = math.log(high["C"] / low["C"]) / math.log(0.9 / 0.5), (low["n"] + high["n"]) / 2
        law = Walker(1000 * low["C"] * 0.9**power, exponent, 1 - power / exponent)
        own = [row for row in rows if row["alloy"] == alloy]
        yield PublishedCheck(source, f"{alloy}: Walker's γ", own[0]["gamma"], law.gamma, 0.005)
        for row in own:
            yield within(
                source, f"{alloy}: C at R = {row['R']:g} (mm/cycle)", row["C"], float(law.rate(1, row["R"])), percent
            )


def _higher_stress() -> PublishedCheck:
    """At 55.16 MPa the crack lasts 15,500 cycles. It is critical at 20.96 mm, and at 16.15 mm under 62.06 MPa."""
    material, lengths, rise = shipped_material("2014-T6 (R = 0.1)"), (mm(16.15), mm(20.96)), 62.06 / 55.16
    toughness = METRIC.intensity.to_internal(25)
    points = np.linspace((lengths[0], toughness / rise), (lengths[1], toughness)).T.tolist()
    table = IntensityTable(lengths=tuple(points[0]), values=tuple(points[1]), is_beta=False)
    between = grow(GrowthProblem(table, material.law, Loads.constant(1, 0.1), lengths[0])).life
    life = (15_500 - between) / rise ** material.law.constants(METRIC)["n"]
    return within(f"{_SOURCE}, components", "Life at 62.06 MPa, from that at 55.16 MPa", 8600, life, 1)
