"""Picks the specimens to fit from the chosen tests, and words a fit as sentences and tables."""

import math
from collections.abc import Sequence
from dataclasses import replace

from fli_app.common.errors import FliError
from fli_app.common.formatting import plural
from fli_app.common.text import name_key
from fli_app.common.units import Units
from fli_app.fracture.fitting import ConfidenceInterval, LawFit
from fli_app.fracture.reduction import ReductionMethod, reduce_to_rates
from fli_app.fracture.specimen import Specimen
from fli_app.fracture.specimen_fits import FitOptions, FitStudy, SpecimenFit
from fli_app.records.lab import LabLog
from fli_app.services.lab.fit_warnings import point_remark
from fli_app.services.lab.specimens import materials_of, specimen_of
from fli_app.services.presentation.wording import UNKNOWN

CONSTANT_COLUMNS = ("Constant", "Value", "95 % interval")
_CONSTANT_LABELS = {
    "upper_C": "Upper C",
    "upper_n": "Upper n",
    "gamma": "γ",
    "transition": "Transition",
    "threshold": "Threshold",
}
_EXPONENTS = ("n", "upper_n")
_MOST_EXTRA_DECIMALS = 2  # to tell the ends of an interval apart


def materials_in(logs: Sequence[LabLog]) -> list[str]:
    """The materials of these tests, with one spelling of each."""
    spellings = {}
    for log in logs:
        for material in materials_of(log):
            spellings[name_key(material)] = material
    return list(spellings.values())


def cracks_of(logs: Sequence[LabLog], material: str) -> list[tuple[LabLog, int]]:
    """The cracks in this material, each as its test's log and its index among that test's cracks."""
    cracks = []
    for log in logs:
        for crack, crack_material in enumerate(materials_of(log)):
            if name_key(crack_material) == name_key(material):
                cracks.append((log, crack))
    return cracks


def specimens_of(logs: Sequence[LabLog], material: str) -> list[Specimen]:
    """The specimens of this material, each named for its test. Refuses if there are none."""
    cracks = cracks_of(logs, material)
    if not cracks:
        raise FliError("No test is chosen. Tick the tests to fit in the list.")
    return [replace(specimen_of(log, crack), name=log.name) for log, crack in cracks]


def reduced(specimen: Specimen, method: ReductionMethod) -> SpecimenFit:
    """Reduce a specimen's readings to points, with no fit. Those that a fit takes by default are marked as used."""
    points = reduce_to_rates(specimen, method)
    return SpecimenFit(specimen, points, used=~points.failing(FitOptions().excluding_checks))


def constant_label(name: str) -> str:
    """What the user sees in place of the name of a law's constant."""
    return _CONSTANT_LABELS.get(name, name)


def constant_text(name: str, value: float) -> str:
    """The value of a law's constant, in the form that suits a constant of that name."""
    if _is_coefficient(name):
        return _scientific(value, decimals=3)
    decimals = 3 if name in _EXPONENTS else 2
    return f"{value:.{decimals}f}"


def constant_rows(fit: LawFit, units: Units) -> list[tuple[str, str, str]]:
    """The rows under CONSTANT_COLUMNS."""
    return [
        (constant_label(name), constant_text(name, interval.value), _interval_text(name, interval))
        for name, interval in fit.constants(units).items()
    ]


def _is_coefficient(name: str) -> bool:
    return name.endswith("C")


def _scientific(value: float, decimals: int) -> str:
    return f"{value:.{decimals}e}".replace("e-0", "e-")


def _interval_text(name: str, interval: ConfidenceInterval) -> str:
    """A constant's confidence interval, with extra digits where it takes them to tell its ends apart."""
    if name == "transition" and interval.low == interval.high:
        return "fixed"
    for extra_decimals in range(_MOST_EXTRA_DECIMALS + 1):
        low = _interval_end_text(name, interval.low, extra_decimals)
        high = _interval_end_text(name, interval.high, extra_decimals)
        if low != high:
            break
    return f"{low} to {high}"


def _interval_end_text(name: str, value: float, extra_decimals: int) -> str:
    if _is_coefficient(name):
        return _scientific(value, decimals=1 + extra_decimals)
    return f"{value:.{2 + extra_decimals}f}"


def formula_text(fit: LawFit, units: Units) -> str:
    """The law's title, its formula and its units."""
    return f"{fit.law.title}: {fit.law.formula}, in {units.rate.symbol} and {units.intensity.symbol}"


def basis_text(study: FitStudy, units: Units) -> str:
    """The sentences that say which points a fit rests on, and how far they scatter."""
    fit = study.pooled
    point_count = sum(member.used.size for member in study.members)
    text = (
        f"{fit.count:,} of {point_count:,} {study.options.method} points from "
        f"{plural(len(study.offsets), 'specimen')}, over ΔK = {units.intensity.range_text(*fit.delta_k_range)}. "
        f"Residual SD {fit.residual_sd:.3f} in ln(rate), R² = {fit.r_squared:.3f}."
    )
    if study.scatter is not None:
        text += f" Scatter between specimens: {study.scatter:.3f} in ln C."
    loadings = {member.specimen.blocks for member in study.members}
    if len(study.members) > 1 and len(loadings) == 1:
        text += f" Mean life, to the last reading: {study.mean_life:,.0f} cycles."
    return text


def member_table(study: FitStudy, units: Units) -> tuple[list[str], list[list[str]]]:
    """The headings and the rows of a table of a study's specimens.

    It gives each specimen's rate over the pooled law's, and the law's cycles over the specimen's. A fit by specimen
    adds each one's own constants.
    """
    names = list(study.pooled.law.constants(units)) if study.options.by_specimen else []
    labels = [constant_label(name) for name in names]
    headings = ["Specimen", "Points", *labels, "Rate ÷ pooled", "Fitted ÷ real cycles"]
    rows = []
    for member in study.members:
        constants = member.fit.law.constants(units) if member.fit else {}
        row = [member.specimen.name, f"{member.used.sum():,} of {member.used.size:,}"]
        row += [constant_text(name, constants[name]) if constants else UNKNOWN for name in names]
        row.append(UNKNOWN if member.offset is None else f"{math.exp(member.offset):.2f}")
        row.append(UNKNOWN if member.life_ratio is None else f"{member.life_ratio:.2f}")
        rows.append(row)
    return headings, rows


def point_columns(units: Units) -> list[str]:
    """The headings of a table of one specimen's points."""
    return [
        "Cycles",
        f"a ({units.length.symbol})",
        f"ΔK ({units.intensity.symbol})",
        f"da/dN ({units.rate.symbol})",
        "R",
        "Used",
        "Failed checks",
    ]


def point_row(member: SpecimenFit, index: int, units: Units) -> list[str]:
    """One point's cells under `point_columns`."""
    points = member.points
    if points.at_cycles[index] == points.last_cycles[index]:  # a secant point, which lies between two readings
        cycles = f"{points.first_cycles[index]:,.0f}–{points.last_cycles[index]:,.0f}"
    else:
        cycles = f"{points.at_cycles[index]:,.0f}"
    delta_k = points.delta_k[index]
    has_delta_k = delta_k > 0
    return [
        cycles,
        units.length.number(points.length[index]),
        f"{delta_k * units.intensity.per_internal:.2f}" if has_delta_k else UNKNOWN,
        _scientific(points.rate[index] * units.rate.per_internal, decimals=2),
        f"{points.ratio[index]:g}" if has_delta_k else UNKNOWN,
        "yes" if member.used[index] else "no",
        point_remark(member.specimen, points, index),
    ]
