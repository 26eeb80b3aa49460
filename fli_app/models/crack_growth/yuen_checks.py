"""The checks of Yuen 2006: 350WT steel under overloads, the Zheng-Hirt law, and PMMA."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fli_app.common.units import METRIC
from fli_app.fracture.engine.interaction import ModifiedWheeler, Wheeler
from fli_app.fracture.engine.inverse import OverloadTest, recovery_cycles, zone_factors
from fli_app.fracture.engine.loads import Loads, Overloads
from fli_app.fracture.engine.run import GrowthProblem, grow
from fli_app.fracture.geometry import CentreCrack
from fli_app.fracture.laws import ZhengHirt, estimated_fracture_strength, fracture_ductility
from fli_app.fracture.materials import shipped_material
from fli_app.fracture.residual_stress import ResidualStress
from fli_app.models.published_check import PublishedCheck, published_table, within

mm, mpa, kn = (unit.to_internal for unit in (METRIC.length, METRIC.stress, METRIC.force))
PLATE = CentreCrack(mm(100), mm(5))
BASE = (PLATE.gross_stress(kn(60)), PLATE.gross_stress(kn(6)))
WHEELER_YIELD = mpa(425)  # never printed: the published α and β imply it
_SOURCE = "Yuen 2006"
_POSITIONS = "The thesis does not say where its overloads came, and the modified model is sensitive to that."
_COUNTS = "The thesis's own definition of the spacing gives about twice the overloads that it lists."
_YIELD = "The published constants imply a yield strength of 425 MPa, not the 365 MPa that the thesis states."
_MODULUS = "It does not follow from this row's strength and reduction of area, at the 206 GPa that fits the others."
_PMMA = "The thesis gives neither the final crack nor the law's units. A final crack of 25 mm is assumed."


def checks() -> Iterator[PublishedCheck]:
    for group in (_single_overloads, _repeated_overloads, _zheng_hirt, _pmma, _residual_stress):
        yield from group()


def overload_test(row: dict[str, Any]) -> OverloadTest:
    """A row of Table 7-2."""
    lengths = mm(row["start"]), mm(row["slowest"]), mm(row["recovered"])
    return OverloadTest(BASE, PLATE.gross_stress(kn(row["overload"])), *lengths, row["cycles"])


def published_model(overload: float, kind: str) -> Wheeler:
    """`kind` is original or modified."""
    row = next(own for own in published_table("yuen_7_2") if own["overload"] == overload)
    constants = row[kind], row["alpha"], WHEELER_YIELD
    return ModifiedWheeler(*constants, row["beta"]) if kind == "modified" else Wheeler(*constants)


def repeated_life(row: dict[str, Any], kind: str, *, even: bool) -> float:
    """A row of Table 7-1, with its overloads spaced as the thesis defines, or spread evenly."""
    start, end, count = mm(row["start"]), mm(row["end"]), int(row["overloads"])
    lengths = start + np.arange(count) * ((end - start) / count if even else _spacing(row))
    overloads = Overloads(BASE, PLATE.gross_stress(kn(row["overload"])), lengths=tuple(lengths), grow=False)
    law, model = shipped_material("350WT").law, published_model(row["overload"], kind)
    return grow(GrowthProblem(PLATE, law, Loads.constant(*BASE, overloads), start, end, model)).life


def _spacing(row: dict[str, Any]) -> float:
    k = PLATE.intensity(PLATE.gross_stress(kn(row["overload"])), mm(row["start"]))
    return float(row["spacing"] * published_model(row["overload"], "original").zone_factor * (k / WHEELER_YIELD) ** 2)


def _single_overloads() -> Iterator[PublishedCheck]:
    source, law = f"{_SOURCE}, Table 7-2", shipped_material("350WT").law
    for row in published_table("yuen_7_2"):
        name, test = row["specimen"], overload_test(row)
        alpha, beta = zone_factors(PLATE, test, WHEELER_YIELD)
        yield within(source, f"{name}: α, at an inferred yield strength of 425 MPa", row["alpha"], alpha, 3)
        yield within(source, f"{name}: β, at 425 MPa", row["beta"], beta, 4)
        stated = zone_factors(PLATE, test, mpa(365))[0]
        yield within(source, f"{name}: α, at the stated 365 MPa", row["alpha"], stated, 3, _YIELD)
        for kind, percent in (("original", 7), ("modified", 6)):
            cycles = recovery_cycles(PLATE, law, test, published_model(row["overload"], kind))
            yield within(source, f"{name}: cycles to recovery, {kind} Wheeler", row["cycles"], cycles, percent)


def _repeated_overloads() -> Iterator[PublishedCheck]:
    source = f"{_SOURCE}, Table 7-1"
    for row in published_table("yuen_7_1"):
        for even, spacing in ((False, "spaced as defined"), (True, "spread evenly, which was chosen for its fit")):
            for kind, known in (("original", ""), ("modified", _POSITIONS)):
                check = f"{row['specimen']}: life, {kind} Wheeler, overloads {spacing}"
                yield within(source, check, row[kind], repeated_life(row, kind, even=even), 6, known)
        count = np.ceil(mm(row["end"] - row["start"]) / _spacing(row))
        yield PublishedCheck(
            source, f"{row['specimen']}: number of overloads", row["overloads"], float(count), 0, _COUNTS
        )
    paris, walker = (shipped_material(name).law for name in ("350WT", "350WT (Walker)"))
    for delta_k in (20, 30):
        rates = (
            law.rate(METRIC.intensity.to_internal(delta_k), 0.1) * METRIC.rate.per_internal for law in (paris, walker)
        )
        check = f"da/dN at R = 0.1 and ΔK = {delta_k} MPa√m, against eq. 6-6 (m/cycle)"
        yield within(f"{_SOURCE}, eq. 10-7", check, float(next(rates)), float(next(rates)), 0.2)


def _coefficient(modulus: float, strength: float, area_reduction: float) -> float:
    """Zheng and Hirt's B, in 1e-10 per MPa²."""
    return 1e10 * ZhengHirt.from_tension(mpa(modulus), mpa(strength), area_reduction, 0).constants(METRIC)["C"]


def _zheng_hirt() -> Iterator[PublishedCheck]:
    source, unit = f"{_SOURCE}, chapter 6", "(1e-10 per MPa²)"
    ductile = 1 - float(np.exp(-1.154))  # the reduction of area that gives the published fracture ductility
    for strength, published in ((870, 7.91), (836, 8.23)):
        computed = _coefficient(200_000, strength, ductile)
        yield within(source, f"350WT: B at σf = {strength} MPa {unit}", published, computed, 0.3)
    estimated = estimated_fracture_strength(496, 0.68)
    yield within(source, "350WT: σf from RA = 68 % (MPa)", 836, estimated, 2)
    yield within(source, "350WT: εf from RA = 68 %", 1.154, fracture_ductility(0.68), 2)
    yield within(source, f"350WT: B from RA = 68 % {unit}", 8.23, _coefficient(200_000, estimated, 0.68), 2)
    fitted = 1e10 * shipped_material("350WT (Zheng-Hirt fit)").law.constants(METRIC)["C"]
    known = "1.26 follows from a σf of 1,063 MPa, which the thesis uses elsewhere, and not from this chapter's 870."
    yield within(source, "350WT: predicted B ÷ fitted B", 1.26, _coefficient(200_000, 870, ductile) / fitted, 2, known)
    for row in published_table("yuen_6_1"):
        share = row["area_reduction"] / 100
        computed = _coefficient(206_000, estimated_fracture_strength(row["ultimate"], share), share)
        check, known = (
            f"{row['steel']}: B, at an assumed 206 GPa {unit}",
            _MODULUS * (row["steel"] in ("4340(500)", "H-11")),
        )
        yield within(f"{_SOURCE}, Table 6-1", check, row["B"], computed, 5, known)


def _residual_stress() -> Iterator[PublishedCheck]:
    """Its equation, against the closed forms of three profiles."""
    a, whole = mm(15), 100 * float(np.sqrt(np.pi * 0.015))
    profiles = (
        ("100 MPa throughout", (0, a), (100, 100), whole),
        ("100 MPa × x/a", (0, a), (0, 100), 2 / np.pi * whole),
        ("−100 MPa beyond 10 mm", (0, mm(10), mm(10), a), (0, 0, -100, -100), -2 / np.pi * np.arccos(2 / 3) * whole),
    )
    for name, distances, stresses, closed in profiles:
        k = ResidualStress(distances, tuple(map(mpa, stresses))).intensity(a) * METRIC.intensity.per_internal
        yield within(
            f"{_SOURCE}, eq. 5-15", f"K of {name} at a = 15 mm, in closed form (MPa√m)", float(closed), float(k), 0.01
        )


def pmma_life(start_mm: float) -> float:
    plate = CentreCrack(mm(100), mm(5.75))
    peak = plate.gross_stress(kn(2))
    return grow(
        GrowthProblem(plate, shipped_material("PMMA").law, Loads.constant(peak, peak / 10), mm(start_mm), mm(25))
    ).life


def _pmma() -> Iterator[PublishedCheck]:
    source, rows = f"{_SOURCE}, Tables 9-2 and 9-3", published_table("yuen_9_2_and_9_3")
    for start, series in ((10, ("OL A", "OL C")), (12, ("OL B",)), (14, ("UL",))):
        lives = [row["constant"] for row in rows if row["specimen"].startswith(series)]
        low, high = min(lives), max(lives)
        check = f"PMMA: life from {start} mm, within the measured {low:,.0f} to {high:,.0f} cycles"
        yield PublishedCheck(source, check, (low + high) / 2, pmma_life(start), (high - low) / 2, _PMMA)
    for row in rows:
        name, sign = ("delay", 1) if row["specimen"].startswith("OL") else ("acceleration", -1)
        computed = 100 * sign * (row["tested"] / row["constant"] - 1)
        yield within(
            source, f"PMMA {row['specimen']}: {name} ratio, from its own cycles (%)", row["ratio"], computed, 1
        )
