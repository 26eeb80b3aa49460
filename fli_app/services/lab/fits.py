"""Fitting the chosen tests, and a fit as text."""

import math
from collections.abc import Sequence
from dataclasses import replace

from fli_app.common.errors import FliError
from fli_app.common.text import name_key
from fli_app.common.units import Units, plural
from fli_app.fracture.fitting import ConfidenceInterval, LawFit
from fli_app.fracture.reduction import ReductionMethod, reduce
from fli_app.fracture.specimen import Specimen
from fli_app.fracture.specimen_fits import FitOptions, FitStudy, SpecimenFit
from fli_app.records.lab import LabLog
from fli_app.services.lab.fit_warnings import point_remark
from fli_app.services.lab.specimens import materials_of, specimen_of
from fli_app.services.presentation.wording import UNKNOWN

CONSTANT_COLUMNS = ("Constant", "Value", "95 % interval")
_NAMES = {
    "upper_C": "Upper C",
    "upper_n": "Upper n",
    "gamma": "γ",
    "transition": "Transition",
    "threshold": "Threshold",
}


def materials_in(logs: Sequence[LabLog]) -> list[str]:
    """One spelling of each."""
    return list({name_key(name): name for log in logs for name in materials_of(log)}.values())


def cracks_of(logs: Sequence[LabLog], material: str) -> list[tuple[LabLog, int]]:
    return [(log, i) for log in logs for i, own in enumerate(materials_of(log)) if name_key(own) == name_key(material)]


def specimens_of(logs: Sequence[LabLog], material: str) -> list[Specimen]:
    if not (cracks := cracks_of(logs, material)):
        raise FliError("Choose the tests to fit.")
    return [replace(specimen_of(log, crack), name=log.name) for log, crack in cracks]


def reduced(specimen: Specimen, method: ReductionMethod) -> SpecimenFit:
    """With the points that a fit would take, unless it is told otherwise."""
    points = reduce(specimen, method)
    return SpecimenFit(specimen, points, ~points.failing(FitOptions().barred))


def constant_name(name: str) -> str:
    return _NAMES.get(name, name)


def constant_text(name: str, value: float) -> str:
    return _scientific(value, 3) if name.endswith("C") else f"{value:.{3 if name in ('n', 'upper_n') else 2}f}"


def constant_rows(fit: LawFit, units: Units) -> list[tuple[str, str, str]]:
    return [
        (constant_name(name), constant_text(name, own.value), _interval_text(name, own))
        for name, own in fit.constants(units).items()
    ]


def _scientific(value: float, decimals: int) -> str:
    return f"{value:.{decimals}e}".replace("e-0", "e-")


def _interval_text(name: str, interval: ConfidenceInterval) -> str:
    """With as many digits as it takes to tell its ends apart."""
    if name == "transition" and interval.low == interval.high:
        return "fixed"
    for more in range(3):
        low, high = (
            _scientific(end, 1 + more) if name.endswith("C") else f"{end:.{2 + more}f}" for end in interval[1:]
        )
        if low != high:
            break
    return f"{low} to {high}"


def formula_text(fit: LawFit, units: Units) -> str:
    return f"{fit.law.title}: {fit.law.formula}, in {units.rate.symbol} and {units.intensity.symbol}"


def law_text(fit: LawFit, units: Units) -> str:
    constants = ", ".join(f"{name} = {value} ({interval})" for name, value, interval in constant_rows(fit, units))
    return f"{fit.law.title}: {constants}, in {units.rate.symbol} and {units.intensity.symbol}"


def basis_text(study: FitStudy, units: Units) -> str:
    fit, options = study.pooled, study.options
    total = sum(member.used.size for member in study.members)
    scatter = "" if study.scatter is None else f" Scatter between specimens: {study.scatter:.3f} in ln C."
    if len(study.members) > 1 and len({member.specimen.blocks for member in study.members}) == 1:
        scatter += f" Mean life, to the last reading: {study.mean_life:,.0f} cycles."
    return (
        f"{fit.count:,} of {total:,} {options.method} points from {plural(len(study.offsets), 'specimen')}, over ΔK = "
        f"{units.intensity.range_text(*fit.delta_k_range)}. Residual SD {fit.residual_sd:.3f} in ln(rate), "
        f"R² = {fit.r_squared:.3f}.{scatter}"
    )


def member_table(study: FitStudy, units: Units) -> tuple[list[str], list[list[str]]]:
    """The rate of each specimen over the pooled law's, and the law's cycles over the specimen's."""
    names = list(study.pooled.law.constants(units)) if study.options.by_specimen else []
    rows = []
    for member in study.members:
        own = member.fit.law.constants(units) if member.fit else {}
        rate = UNKNOWN if member.offset is None else f"{math.exp(member.offset):.2f}"
        rows.append(
            [
                member.specimen.name,
                f"{member.used.sum():,} of {member.used.size:,}",
                *(constant_text(name, own[name]) if own else UNKNOWN for name in names),
                rate,
                UNKNOWN if member.life_ratio is None else f"{member.life_ratio:.2f}",
            ]
        )
    return ["Specimen", "Points", *map(constant_name, names), "Rate ÷ pooled", "Fitted ÷ real cycles"], rows


def point_columns(units: Units) -> list[str]:
    return [
        "Cycles",
        f"a ({units.length.symbol})",
        f"ΔK ({units.intensity.symbol})",
        f"da/dN ({units.rate.symbol})",
        "R",
        "Used",
        "Checks",
    ]


def point_row(member: SpecimenFit, index: int, units: Units) -> list[str]:
    points = member.points
    first, at, last, delta_k = (values[index] for values in (points.first, points.at, points.last, points.delta_k))
    return [
        f"{first:,.0f}–{last:,.0f}" if at == last else f"{at:,.0f}",
        units.length.number(points.length[index]),
        f"{delta_k * units.intensity.per_internal:.2f}" if delta_k > 0 else UNKNOWN,
        _scientific(points.rate[index] * units.rate.per_internal, 2),
        f"{points.ratio[index]:g}" if delta_k > 0 else UNKNOWN,
        "yes" if member.used[index] else "no",
        point_remark(member.specimen, points, index),
    ]
