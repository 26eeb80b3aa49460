"""The checks of Yuen 2006: 350WT steel under overloads, the Zheng-Hirt law, PMMA, and residual stress."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fli_app.common.units import METRIC
from fli_app.fracture.engine.interaction import ModifiedWheeler, Wheeler
from fli_app.fracture.engine.inverse import OverloadTest, recovery_cycles, zone_factors
from fli_app.fracture.engine.loads import Loads, Overloads
from fli_app.fracture.engine.run import GrowthProblem, grow
from fli_app.fracture.laws import ZhengHirt, estimated_fracture_strength, fracture_ductility
from fli_app.fracture.materials import shipped_material
from fli_app.fracture.residual_stress import ResidualStress
from fli_app.fracture.through_cracks import CentreCrack
from fli_app.models.published_check import PublishedCheck, check_within, published_table

# Each takes a metric value to internal units.
mm = METRIC.length.to_internal
mpa = METRIC.stress.to_internal
kn = METRIC.force.to_internal

PLATE = CentreCrack(width=mm(100), thickness=mm(5))
BASE = (PLATE.gross_stress(kn(60)), PLATE.gross_stress(kn(6)))  # the peak and the valley between the overloads
WHEELER_YIELD = mpa(425)  # never printed: the published α and β imply it
_SOURCE = "Yuen 2006"
_UNIT_OF_B = "(1e-10 per MPa²)"
_POSITIONS_NOT_GIVEN = "The thesis does not say where its overloads came, and the modified model is sensitive to that."
_COUNTS_DIFFER = "The thesis's own definition of the spacing gives about twice the overloads that it lists."
_YIELD_DIFFERS = "The published constants imply a yield strength of 425 MPa, not the 365 MPa that the thesis states."
_STRENGTH_DIFFERS = (
    "1.26 follows from a σf of 1,063 MPa, which the thesis uses elsewhere, and not from this chapter's 870."
)
_ROW_DOES_NOT_FOLLOW = (
    "It does not follow from this row's strength and reduction of area, at the 206 GPa that fits the others."
)
_PMMA_INPUTS_MISSING = (
    "The thesis gives neither the final crack nor the law's units. A final crack of 25 mm is assumed."
)


def checks() -> Iterator[PublishedCheck]:
    yield from _single_overloads()
    yield from _repeated_overloads()
    yield from _walker_against_paris()
    yield from _zheng_hirt_for_350wt()
    yield from _zheng_hirt_for_other_steels()
    yield from _pmma()
    yield from _residual_stress()


def overload_test(row: dict[str, Any]) -> OverloadTest:
    """Give the test of a row of Table 7-2."""
    return OverloadTest(
        base=BASE,
        overload=PLATE.gross_stress(kn(row["overload"])),
        overload_at=mm(row["start"]),
        slowest_at=mm(row["slowest"]),
        recovered_at=mm(row["recovered"]),
        cycles=row["cycles"],
    )


def published_model(overload: float, kind: str) -> Wheeler:
    """Give the "original" or the "modified" Wheeler model, with Table 7-2's constants for this overload in kN."""
    row = next(row for row in published_table("yuen_7_2") if row["overload"] == overload)
    if kind == "modified":
        return ModifiedWheeler(row[kind], row["alpha"], WHEELER_YIELD, delay_factor=row["beta"])
    return Wheeler(row[kind], row["alpha"], WHEELER_YIELD)


def repeated_life(row: dict[str, Any], kind: str, *, even: bool) -> float:
    """Give the life of a row of Table 7-1, with its overloads spread evenly, or else spaced as the thesis defines."""
    start = mm(row["start"])
    end = mm(row["end"])
    count = int(row["overloads"])
    spacing = (end - start) / count if even else _defined_spacing(row)
    lengths = start + np.arange(count) * spacing
    overloads = Overloads(BASE, PLATE.gross_stress(kn(row["overload"])), lengths=tuple(lengths), grow=False)
    problem = GrowthProblem(
        geometry=PLATE,
        law=shipped_material("350WT").law,
        loads=Loads.constant(*BASE, overloads),
        start=start,
        final=end,
        interaction=published_model(row["overload"], kind),
    )
    return grow(problem).life


def _defined_spacing(row: dict[str, Any]) -> float:
    """Give the growth between overloads, which the thesis defines as a share of the first one's plastic zone."""
    k = PLATE.intensity(PLATE.gross_stress(kn(row["overload"])), mm(row["start"]))
    zone_factor = published_model(row["overload"], "original").zone_factor
    return float(row["spacing"] * zone_factor * (k / WHEELER_YIELD) ** 2)


def _single_overloads() -> Iterator[PublishedCheck]:
    source = f"{_SOURCE}, Table 7-2"
    law = shipped_material("350WT").law
    for row in published_table("yuen_7_2"):
        name = row["specimen"]
        test = overload_test(row)
        alpha, beta = zone_factors(PLATE, test, WHEELER_YIELD)
        check = f"{name}: α, at an inferred yield strength of 425 MPa"
        yield check_within(source, check, row["alpha"], alpha, percent=3)
        yield check_within(source, f"{name}: β, at 425 MPa", row["beta"], beta, percent=4)

        alpha_as_stated, _ = zone_factors(PLATE, test, mpa(365))
        check = f"{name}: α, at the stated 365 MPa"
        yield check_within(source, check, row["alpha"], alpha_as_stated, percent=3, known_cause=_YIELD_DIFFERS)

        for kind, percent in (("original", 7), ("modified", 6)):
            cycles = recovery_cycles(PLATE, law, test, published_model(row["overload"], kind))
            check = f"{name}: cycles to recovery, {kind} Wheeler"
            yield check_within(source, check, row["cycles"], cycles, percent=percent)


def _repeated_overloads() -> Iterator[PublishedCheck]:
    source = f"{_SOURCE}, Table 7-1"
    for row in published_table("yuen_7_1"):
        for even, spacing in ((False, "spaced as defined"), (True, "spread evenly, which was chosen for its fit")):
            for kind, cause in (("original", ""), ("modified", _POSITIONS_NOT_GIVEN)):
                check = f"{row['specimen']}: life, {kind} Wheeler, overloads {spacing}"
                life = repeated_life(row, kind, even=even)
                yield check_within(source, check, row[kind], life, percent=6, known_cause=cause)
        count = float(np.ceil(mm(row["end"] - row["start"]) / _defined_spacing(row)))
        check = f"{row['specimen']}: number of overloads"
        yield PublishedCheck(source, check, row["overloads"], count, tolerance=0, known_cause=_COUNTS_DIFFER)


def _walker_against_paris() -> Iterator[PublishedCheck]:
    def rate_in_metres(material: str, delta_k: float) -> float:
        rate = shipped_material(material).law.rate(METRIC.intensity.to_internal(delta_k), 0.1)
        return float(rate * METRIC.rate.per_internal)

    for delta_k in (20, 30):
        check = f"da/dN at R = 0.1 and ΔK = {delta_k} MPa√m, against eq. 6-6 (m/cycle)"
        paris = rate_in_metres("350WT", delta_k)
        walker = rate_in_metres("350WT (Walker)", delta_k)
        yield check_within(f"{_SOURCE}, eq. 10-7", check, paris, walker, percent=0.2)


def _zheng_hirt_coefficient(modulus_mpa: float, strength_mpa: float, area_reduction: float) -> float:
    """Give Zheng and Hirt's B, in 1e-10 per MPa²."""
    law = ZhengHirt.from_tension(mpa(modulus_mpa), mpa(strength_mpa), area_reduction, 0)
    return 1e10 * law.constants(METRIC)["C"]


def _zheng_hirt_for_350wt() -> Iterator[PublishedCheck]:
    source = f"{_SOURCE}, chapter 6"
    modulus = 200_000
    area_reduction = 1 - float(np.exp(-1.154))  # that which gives the published fracture ductility
    for strength, published in ((870, 7.91), (836, 8.23)):
        coefficient = _zheng_hirt_coefficient(modulus, strength, area_reduction)
        check = f"350WT: B at σf = {strength} MPa {_UNIT_OF_B}"
        yield check_within(source, check, published, coefficient, percent=0.3)

    estimated_strength = estimated_fracture_strength(496, 0.68)
    yield check_within(source, "350WT: σf from RA = 68 % (MPa)", 836, estimated_strength, percent=2)
    yield check_within(source, "350WT: εf from RA = 68 %", 1.154, fracture_ductility(0.68), percent=2)
    coefficient = _zheng_hirt_coefficient(modulus, estimated_strength, 0.68)
    yield check_within(source, f"350WT: B from RA = 68 % {_UNIT_OF_B}", 8.23, coefficient, percent=2)

    predicted = _zheng_hirt_coefficient(modulus, 870, area_reduction)
    fitted = 1e10 * shipped_material("350WT (Zheng-Hirt fit)").law.constants(METRIC)["C"]
    check = "350WT: predicted B ÷ fitted B"
    yield check_within(source, check, 1.26, predicted / fitted, percent=2, known_cause=_STRENGTH_DIFFERS)


def _zheng_hirt_for_other_steels() -> Iterator[PublishedCheck]:
    for row in published_table("yuen_6_1"):
        area_reduction = row["area_reduction"] / 100
        strength = estimated_fracture_strength(row["ultimate"], area_reduction)
        coefficient = _zheng_hirt_coefficient(206_000, strength, area_reduction)
        check = f"{row['steel']}: B, at an assumed 206 GPa {_UNIT_OF_B}"
        cause = _ROW_DOES_NOT_FOLLOW if row["steel"] in ("4340(500)", "H-11") else ""
        yield check_within(f"{_SOURCE}, Table 6-1", check, row["B"], coefficient, percent=5, known_cause=cause)


def pmma_life(start_mm: float) -> float:
    """Give the life of the thesis's PMMA plate at constant amplitude, from this half length."""
    plate = CentreCrack(width=mm(100), thickness=mm(5.75))
    peak = plate.gross_stress(kn(2))
    loads = Loads.constant(peak, peak / 10)
    return grow(GrowthProblem(plate, shipped_material("PMMA").law, loads, start=mm(start_mm), final=mm(25))).life


def _pmma() -> Iterator[PublishedCheck]:
    source = f"{_SOURCE}, Tables 9-2 and 9-3"
    rows = published_table("yuen_9_2_and_9_3")
    series_by_start = {10: ("OL A", "OL C"), 12: ("OL B",), 14: ("UL",)}
    for start, series in series_by_start.items():
        lives = [row["constant"] for row in rows if row["specimen"].startswith(series)]
        shortest = min(lives)
        longest = max(lives)
        yield PublishedCheck(
            source=source,
            check=f"PMMA: life from {start} mm, within the measured {shortest:,.0f} to {longest:,.0f} cycles",
            published=(shortest + longest) / 2,
            computed=pmma_life(start),
            tolerance=(longest - shortest) / 2,
            known_cause=_PMMA_INPUTS_MISSING,
        )
    for row in rows:
        percent_gained = 100 * (row["tested"] / row["constant"] - 1)
        was_overloaded = row["specimen"].startswith("OL")
        name = "delay" if was_overloaded else "acceleration"
        computed = percent_gained if was_overloaded else -percent_gained
        check = f"PMMA {row['specimen']}: {name} ratio, from its own cycles (%)"
        yield check_within(source, check, row["ratio"], computed, percent=1)


def _residual_stress() -> Iterator[PublishedCheck]:
    """Compare the thesis's equation for K with the closed forms of three profiles."""
    a = mm(15)
    uniform_k = 100 * float(np.sqrt(np.pi * 0.015))
    beyond_10_mm_k = -2 / np.pi * np.arccos(2 / 3) * uniform_k
    # Each profile's name, its distances, its stresses in MPa, and its K.
    profiles = (
        ("100 MPa throughout", (0, a), (100, 100), uniform_k),
        ("100 MPa × x/a", (0, a), (0, 100), 2 / np.pi * uniform_k),
        ("−100 MPa beyond 10 mm", (0, mm(10), mm(10), a), (0, 0, -100, -100), beyond_10_mm_k),
    )
    for name, distances, stresses, closed_form in profiles:
        k = ResidualStress(distances, tuple(map(mpa, stresses))).intensity(a) * METRIC.intensity.per_internal
        check = f"K of {name} at a = 15 mm, in closed form (MPa√m)"
        yield check_within(f"{_SOURCE}, eq. 5-15", check, float(closed_form), float(k), percent=0.01)
