"""Checking a load history against what the case says of it: its unit, its scale and its zero."""

import re
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError, FliWarning
from fli_app.exchange.cases.quantities import Load
from fli_app.exchange.load_histories.reader import LoadHistory
from fli_app.exchange.units import Measure, unit_named
from fli_app.models.crack_growth.loading_keys import STRAIN_UNITS

_MOST_STRAIN = 0.02
_USUAL_UNITS = ("MPa", "ksi", "psi", "Pa", "GPa", "N", "kN", "MN", "lbf", "kip")
_WORDS_FOR_STRAIN = {"strain", "microstrain", "dehnung"}
_WORDS_FOR_STRESS = {"stress", "spannung", "sigma", "σ"}
_WORDS_FOR_FORCE = {"force", "kraft"}
_WORDS_FOR_OTHERS = {"displacement", "deflection", "position", "weg", "temperature", "temp", "acceleration", "voltage"}

# What is left of a unit or a factor in a name: "(tsi)", "(10 MPa)", "(% of limit)", "x 1000" or "e-3".
_UNKNOWN_UNIT = re.compile(
    r"[(\[][^()\[\]]*(si\b|pa\b|%|/|\bkn\b|\btons?\b|\bkg\b|\bt\b)|[x×*/] ?10|\b1?e[-+]?\d|10\^", re.IGNORECASE
)

# A record rests at a level if this share of its points lies in a band that is this share of its span wide.
_SHARE_AT_REST = 0.3
_BANDS = 20
_MOST_POINTS_SAMPLED = 200_000
_FAR_FROM_REST = 0.03  # of the span
_FAR_ABOVE_LOWEST = 0.2


class Zero(NamedTuple):
    """The value of a strain record that stands for no live load, and any doubt about it."""

    value: float
    warnings: list[FliWarning]


def _heading_text(history: LoadHistory) -> str:
    channel = history.chosen.values
    if channel.unit_of_title and not channel.unit_of_heading:
        return f"The file gives its unit as {channel.unit_of_title.text}"
    return f"The column is headed {channel.label}"


def warnings_about_scale(history: LoadHistory, scale: Load) -> list[FliWarning]:
    """Warn if a sequence's scale does not fit what the heading says of its column."""
    unit = history.chosen.values.unit
    measure = Measure.FORCE if scale.is_force else Measure.STRESS
    other_words = _WORDS_FOR_STRESS if scale.is_force else _WORDS_FOR_FORCE
    if _has_unknown_unit(history):
        fault = "FLI does not know that unit or factor" if _is_one_unit(scale) else ""
    elif unit is None:
        is_other = not (other_words | _WORDS_FOR_STRAIN | _WORDS_FOR_OTHERS).isdisjoint(history.chosen.values.words)
        fault = f"the scale takes its numbers as {measure.wording}" if is_other and _is_one_unit(scale) else ""
    elif unit.measure is measure:
        fault = "" if unit.has_size(scale.value) else f"the scale is not 1 {unit.text}"
    elif unit.text == "%":
        fault = "its cells were read as fractions, such as 0.3 for 30%" if history.from_percentages else ""
    elif unit.measure in (Measure.STRAIN, Measure.VOLTAGE, Measure.BRIDGE_SIGNAL) and not _is_one_unit(scale):
        fault = ""  # the scale is a gauge's calibration
    else:
        fault = f"that is {unit.measure.wording} and the scale is {measure.wording}"
    return [FliWarning("scaled_column", f"{_heading_text(history)}, but {fault}. Check it.")] if fault else []


def _has_unknown_unit(history: LoadHistory) -> bool:
    return _UNKNOWN_UNIT.search(history.chosen.values.name) is not None


def _is_one_unit(scale: Load) -> bool:
    """Say whether a scale is such as "1 MPa", so that it takes the file's numbers to be in that unit."""
    measure = Measure.FORCE if scale.is_force else Measure.STRESS
    units = filter(None, map(unit_named, _USUAL_UNITS))
    return any(unit.measure is measure and unit.has_size(scale.value) for unit in units)


def strains_of(history: LoadHistory, strain_unit: str, zero: float) -> FloatArray:
    """Give a record's values as plain strains from their zero. Refuse a record that cannot be in this unit."""
    strains = (history.values - zero) * _size_of_unit(history, strain_unit)
    largest = float(np.abs(strains).max())
    if largest > _MOST_STRAIN:
        raise FliError(
            f"The record reaches a strain of {largest:.3g}, far beyond elastic. Check its column and its unit."
        )
    return strains


def _size_of_unit(history: LoadHistory, strain_unit: str) -> float:
    """Give the strain that a value of 1 stands for. Refuse a record whose file contradicts the case's `strain_unit`."""
    if history.counts is not None:
        raise FliError("The file is a table of cycles and their counts. Run it as a sequence, not as a strain record.")
    size = STRAIN_UNITS[strain_unit]
    if history.from_percentages:
        if strain_unit not in ("%", "strain"):
            raise FliError(f"The cells are percentages, but the case says that they are in {strain_unit}.")
        return 1.0
    unit = history.chosen.values.unit
    if unit and unit.measure is not Measure.STRAIN:
        raise FliError(
            f"{_heading_text(history)}, which is {unit.measure.wording}, but the case says that it is in "
            f"{strain_unit}. Choose another column, or run this one as a sequence with its own scale."
        )
    if unit and not unit.has_size(size):
        raise FliError(f"{_heading_text(history)}, but the case says that it is in {strain_unit}.")
    return size


def warnings_about_name(history: LoadHistory) -> list[FliWarning]:
    """Warn if a strain record's column has a unit that is not known, or none and a name such as "Stress"."""
    words = set(history.chosen.values.words)
    is_other = not words.isdisjoint(_WORDS_FOR_STRESS | _WORDS_FOR_FORCE | _WORDS_FOR_OTHERS | {"load"})
    if _has_unknown_unit(history):
        message = f"{_heading_text(history)}, but FLI does not know that unit or factor. Check it."
        return [FliWarning("scaled_column", message)]
    if history.chosen.values.unit or not is_other or not words.isdisjoint(_WORDS_FOR_STRAIN):
        return []
    return [FliWarning("doubtful_column", f"{_heading_text(history)}, but it was read as a strain. Check it.")]


def zero_of(history: LoadHistory, given: float | None, *, zero_at_start: bool) -> Zero:
    """Give a strain record's zero: the one that is `given`, or its first value, or else 0."""
    if given is not None:
        return Zero(given / 100 if history.from_percentages else given, [])
    values = history.values
    zero = float(values[0]) if zero_at_start else 0.0
    lowest = float(values.min())
    span = float(values.max()) - lowest
    rest = resting_level(values)
    taken = (
        f"The first value, {zero:.4g}, was taken as no live load" if zero_at_start else "0 was taken as no live load"
    )

    if rest is not None:
        # A record that starts at 0 and rests higher may have a load standing on it. That is on the safe side.
        starts_at_nought = zero_at_start and abs(zero) <= span / _BANDS and rest > zero
        is_doubtful = (
            abs(rest - zero) > max(_FAR_FROM_REST * span, _noise_of(values, rest, span)) and not starts_at_nought
        )
        finding = f"the record rests at about {rest:.4g}"
    elif zero_at_start:
        is_doubtful = abs(zero) > span / _BANDS and zero - lowest > _FAR_ABOVE_LOWEST * span
        finding = f"the record goes down to {lowest:.4g}, so it may start under load"
    else:
        is_doubtful = float(values.max()) < 0
        finding = "the whole record lies below that"
    if not is_doubtful or not span:
        return Zero(zero, [])
    message = (
        f"{taken}, but {finding}. If that is wrong, give its value at no live load (in a case file, the key zero)."
    )
    return Zero(zero, [FliWarning("doubtful_zero", message)])


def _noise_of(values: FloatArray, rest: float, span: float) -> float:
    """Give how far a record strays from its level of rest by noise alone: about three standard deviations."""
    distances = np.abs(_sample_of(values) - rest)
    return 4.5 * float(np.median(distances[distances <= 2 * span / _BANDS]))


def _sample_of(values: FloatArray) -> FloatArray:
    return values[:: 1 + values.size // _MOST_POINTS_SAMPLED]


def resting_level(values: FloatArray) -> float | None:
    """Find the level at which a record spends much of its time, clearly more than at any other."""
    sample = np.sort(_sample_of(values))
    band = (sample[-1] - sample[0]) / _BANDS
    counts = np.searchsorted(sample, sample + band, side="right") - np.arange(sample.size)
    start = int(counts.argmax())
    elsewhere = np.abs(sample - sample[start]) > 2 * band
    in_band = int(counts[start])
    if in_band < max(3, _SHARE_AT_REST * sample.size) or in_band < 2 * counts[elsewhere].max(initial=0):
        return None
    return float(np.median(sample[start : start + in_band]))
