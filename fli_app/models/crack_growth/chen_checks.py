"""The checks of Chen and Choi 2006: compact specimens, Walker's law, and components of the AVLB."""

import math
from collections.abc import Iterator

import numpy as np

from fli_app.common.units import METRIC
from fli_app.fracture.engine.loads import Loads
from fli_app.fracture.engine.run import GrowthProblem, grow
from fli_app.fracture.intensity_table import IntensityTable
from fli_app.fracture.laws import Walker
from fli_app.fracture.materials import shipped_material
from fli_app.fracture.through_cracks import CompactTension
from fli_app.models.published_check import PublishedCheck, check_within, published_table

mm = METRIC.length.to_internal
_SOURCE = "Chen and Choi 2006"
# Each specimen's name, its R, its first and last crack in mm, and the life that the paper computed.
_SPECIMENS = (("AL1#2", 0.1, 27.94, 71.93, 148_000), ("AL1#5", 0.5, 30.23, 70.41, 520_000))
_COMPONENT_LIVES = {
    "Splice doubler angle": (46_600, 36_500, 29_000),
    "Splice plate": (202_900, 145_700, 111_400),
    "Bottom chord": (20_500, 15_500, 11_600),
}
_HOLES_NOT_GIVEN = (
    "The paper's text gives neither the holes, their places nor the pins' loads. The examples assume them."
)
_EXPONENTS_AVERAGED = "Table 4 averages the exponents without refitting C. The paper's lives follow from Table 3."


def checks() -> Iterator[PublishedCheck]:
    yield from _specimen_lives()
    yield from _walker_constants()
    yield _life_at_higher_stress()
    for name, lives in _COMPONENT_LIVES.items():
        for load_case, life in enumerate(lives, start=1):
            yield PublishedCheck(
                source=f"{_SOURCE}, components",
                check=f"{name}, load case {load_case}: life",
                published=life,
                computed=None,
                tolerance=0,
                known_cause=_HOLES_NOT_GIVEN,
            )


def _specimen_lives() -> Iterator[PublishedCheck]:
    source = f"{_SOURCE}, C(T) tests"
    specimen = CompactTension(width=mm(101.6), thickness=mm(9.525))
    peak = specimen.gross_stress(METRIC.force.to_internal(5.34))
    for name, load_ratio, start, end, published_life in _SPECIMENS:
        loads = Loads.constant(peak, load_ratio * peak)
        for law_name, table, cause in ((f"R = {load_ratio}", 3, ""), ("Walker", 4, _EXPONENTS_AVERAGED)):
            law = shipped_material(f"2014-T6 ({law_name})").law
            life = grow(GrowthProblem(specimen, law, loads, start=mm(start), final=mm(end))).life
            check = f"{name}: the paper's computed life, by Table {table}"
            yield check_within(source, check, published_life, life, percent=1, known_cause=cause)


def _walker_constants() -> Iterator[PublishedCheck]:
    """Derive Table 4's Walker law from the Paris laws at R = 0.1 and R = 0.5."""
    source = f"{_SOURCE}, Table 4"
    for alloy, percent in (("2014-T6", 0.2), ("7050-T76511", 1.7)):
        at_low_ratio = shipped_material(f"{alloy} (R = 0.1)").law.constants(METRIC)
        at_high_ratio = shipped_material(f"{alloy} (R = 0.5)").law.constants(METRIC)
        power_of_ratio = math.log(at_high_ratio["C"] / at_low_ratio["C"]) / math.log(0.9 / 0.5)
        exponent = (at_low_ratio["n"] + at_high_ratio["n"]) / 2
        coefficient_in_mm = 1000 * at_low_ratio["C"] * 0.9**power_of_ratio
        law = Walker(coefficient_in_mm, exponent, gamma=1 - power_of_ratio / exponent)

        rows = [row for row in published_table("chen_4") if row["alloy"] == alloy]
        yield PublishedCheck(source, f"{alloy}: Walker's γ", rows[0]["gamma"], law.gamma, tolerance=0.005)
        for row in rows:
            check = f"{alloy}: C at R = {row['R']:g} (mm/cycle)"
            yield check_within(source, check, row["C"], float(law.rate(1, row["R"])), percent=percent)


def _life_at_higher_stress() -> PublishedCheck:
    """Scale a life from one stress to another.

    At 55.16 MPa the crack lasts 15,500 cycles. It is critical at 20.96 mm, and at 16.15 mm under 62.06 MPa.
    """
    law = shipped_material("2014-T6 (R = 0.1)").law
    stress_rise = 62.06 / 55.16
    toughness = METRIC.intensity.to_internal(25)
    lengths = np.linspace(mm(16.15), mm(20.96)).tolist()
    intensities = np.linspace(toughness / stress_rise, toughness).tolist()
    table = IntensityTable(lengths=tuple(lengths), values=tuple(intensities), is_beta=False)
    cycles_between_lengths = grow(GrowthProblem(table, law, Loads.constant(1, 0.1), start=lengths[0])).life
    life = (15_500 - cycles_between_lengths) / stress_rise ** law.constants(METRIC)["n"]
    return check_within(f"{_SOURCE}, components", "Life at 62.06 MPa, from that at 55.16 MPa", 8600, life, percent=1)
