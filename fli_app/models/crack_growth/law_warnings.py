"""Warnings that a crack-growth run leaves the range of its rate law."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliWarning
from fli_app.common.units import Units
from fli_app.fracture.engine.loads import LoadLevels
from fli_app.fracture.engine.strip_yield import StripYield
from fli_app.fracture.rate_table import RateTable
from fli_app.models.crack_growth.analysis import CrackAnalysis
from fli_app.models.rate_laws.material import GIVEN_LAW_NAME
from fli_app.services.lab.materials import range_texts

_MOST_LEVELS = 20_000  # of a long history, an even sample is looked at
_NOTABLE_SHARE = 0.05  # of the growth: cycles outside the law's range matter if they do more than this
_RATIO_SLACK = 0.02
_HIGH_RATIO = 0.3


class _TipCycles(NamedTuple):
    """The load cycles as a crack tip sees them at one length, and the share of the growth that each does."""

    delta_k: FloatArray
    load_ratios: FloatArray
    growth_shares: FloatArray


def law_warnings(analysis: CrackAnalysis, units: Units) -> Iterator[FliWarning]:
    """Warn where ΔK or R lies outside the range that the law was measured over, or where that range is not known."""
    material = analysis.material
    law = analysis.problem.law
    levels = analysis.problem.loads.levels.sample(_MOST_LEVELS)
    if not levels.ranges.any() or not analysis.growth.life:
        return
    name = "the law" if material.name == GIVEN_LAW_NAME else material.name
    measured_delta_k, measured_ratios = range_texts(material, units)
    extremes = list(_cycles_at_extremes(analysis, levels))

    delta_ks = _delta_ks_outside_range(analysis, extremes)
    if delta_ks:
        ends = [units.intensity.fine_text(delta_k) for delta_k in (min(delta_ks), max(delta_ks))]
        reached = " and ".join(dict.fromkeys(ends))
        if isinstance(law, RateTable):
            valid_range = "the table, at that R"
        else:
            valid_range = f"the {measured_delta_k} that {name} was measured over"
        message = f"ΔK reaches {reached}, outside {valid_range}. The law is extrapolated there."
        yield FliWarning("outside_delta_k", message)

    lowest_ratio, highest_ratio = material.ratio_range or (-math.inf, 1)
    ratios = _ratios_outside_range(extremes, lowest_ratio, highest_ratio)
    if ratios:
        reached = " to ".join(dict.fromkeys([f"{min(ratios):.2g}", f"{max(ratios):.2g}"]))
        message = f"R is {reached}, but {name} was measured at R = {measured_ratios}."
        if max(ratios) > highest_ratio:
            message += " Cracks grow faster at a higher R, so the real life may be shorter than shown."
        yield FliWarning("outside_ratio", message)

    unknown = []
    if not material.delta_k_range:
        unknown.append("ΔK")
    if not material.ratio_range:
        unknown.append("R")
    if unknown:
        message = f"The range of {' and '.join(unknown)} that {name} holds over is not known, so it was not checked."
        yield FliWarning("unknown_range", message)

    mean_ratios = [float(cycles.growth_shares @ cycles.load_ratios) for cycles in extremes]
    highest_mean_ratio = max([0.0, *mean_ratios])
    if not material.ratio_range and law.ignores_load_ratio and highest_mean_ratio > _HIGH_RATIO:
        yield FliWarning(
            "outside_ratio",
            f"R reaches about {highest_mean_ratio:.2g}, which {name} ignores. "
            "Unless the law was measured at that R, the real life is shorter than shown.",
        )

    interaction = analysis.problem.interaction
    if isinstance(interaction, StripYield) and not (
        lowest_ratio - _RATIO_SLACK <= interaction.law_ratio <= highest_ratio + _RATIO_SLACK
    ):
        yield FliWarning(
            "outside_ratio",
            f"Strip yield is told that the law is for R = {interaction.law_ratio:g}, but {name} is for "
            f"{measured_ratios}. The life may be far off: correct that R.",
        )


def _delta_ks_outside_range(analysis: CrackAnalysis, extremes: list[_TipCycles]) -> list[float]:
    """Wherever cycles outside the range do a notable share of the growth, give the ΔK of the one that does most."""
    law = analysis.problem.law
    delta_ks = []
    for cycles in extremes:
        if isinstance(law, RateTable):  # its range of ΔK depends on R, so its range of rates is tested
            rates = law.rate(cycles.delta_k, cycles.load_ratios)
            outside = (rates < law.rates[0] * 0.99) | (rates > law.rates[-1] * 1.01)
        else:
            lowest, highest = analysis.material.delta_k_range or (0, math.inf)
            outside = (cycles.delta_k < lowest * 0.995) | (cycles.delta_k > highest * 1.005)
        shares = cycles.growth_shares[outside]
        if shares.sum() > _NOTABLE_SHARE:
            delta_ks.append(float(cycles.delta_k[outside][shares.argmax()]))
    return delta_ks


def _ratios_outside_range(extremes: list[_TipCycles], lowest: float, highest: float) -> list[float]:
    """Wherever cycles outside the range do a notable share of the growth, give the R that bound 90 % of that share."""
    ratios: list[float] = []
    for cycles in extremes:
        outside = (cycles.load_ratios < lowest - _RATIO_SLACK) | (cycles.load_ratios > highest + _RATIO_SLACK)
        shares = cycles.growth_shares[outside]
        if shares.sum() > _NOTABLE_SHARE:
            bounds = np.quantile(cycles.load_ratios[outside], (0.05, 0.95), weights=shares, method="inverted_cdf")
            ratios += bounds.tolist()
    return ratios


def _cycles_at_extremes(analysis: CrackAnalysis, levels: LoadLevels) -> Iterator[_TipCycles]:
    """Give the cycles at those points of the run where K, or the part of K not in step with the load, is extreme."""
    unit_intensities = np.maximum(analysis.unit_intensities, 1e-30)  # by tip, then by point of the curve
    shifts = analysis.extra_intensities / unit_intensities
    # Indices into the flattened arrays. The highest K may be at any tip, and the others are sought at the first.
    indices = {unit_intensities[0].argmin(), unit_intensities.argmax(), shifts[0].argmin(), shifts[0].argmax()}
    for index in indices:
        unit_intensity = unit_intensities.flat[index]
        shifted = levels.shifted(shifts.flat[index], analysis.problem.geometry.extra_scale)
        opens_crack = shifted.ranges > 0
        if opens_crack.any():
            growths = np.clip(shifted.growths(analysis.problem.law, unit_intensity)[opens_crack], 1e-100, 1e100)
            yield _TipCycles(
                delta_k=shifted.ranges[opens_crack] * unit_intensity,
                load_ratios=shifted.load_ratios[opens_crack],
                growth_shares=growths / growths.sum(),
            )
