"""Works out a location's stress factor from a strain record, with its doubts and its source. Nothing is stored here."""

import re
from datetime import date
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError, FliWarning
from fli_app.common.formatting import date_text, percent_text
from fli_app.common.progress import Progress, silent
from fli_app.exchange.load_histories.gauge_pair import Gauge, GaugeFile, GaugePair, read_gauge_pair
from fli_app.exchange.units import Measure
from fli_app.records.shipped import standard_type
from fli_app.solver.damage import COUPON_MODULUS, LEAST_STRESS_FACTOR, MOST_STRESS_FACTOR, Location
from fli_app.solver.stress_factor import GaugeComparison, GaugeQuality, compare_gauges

_MOST_DISAGREEMENT = 0.1  # between the factor and the ratio of the largest ranges
_LEAST_CORRELATION = 0.9
_MOST_NOISE = 0.01  # of the largest range. Such noise adds about 5 % to a range
_FEWEST_CYCLES = 3


class Moduli(NamedTuple):
    """Young's modulus, in ksi, of the member that carries the coupons and of the one at the location."""

    at_coupons: float = COUPON_MODULUS
    at_location: float = COUPON_MODULUS


class MeasuredFactor(NamedTuple):
    """A stress factor that was worked out from a strain record, with the text for its location's `source`."""

    factor: float  # to four significant figures
    comparison: GaugeComparison
    warnings: list[FliWarning]
    source: str


def measure_factor(
    file: GaugeFile,
    *,
    at_coupons: str,
    at_location: str,
    exponent: float,
    moduli: Moduli,
    progress: Progress = silent,
) -> MeasuredFactor:
    """Work out the factor from two channels, each given by its heading or its number, under this S-N exponent."""
    gauges = read_gauge_pair(file, at_coupons, at_location, progress)
    progress("Counting the cycles", 0, 0)
    coupon_stress, location_stress = _in_one_unit(gauges, moduli)
    comparison = compare_gauges(coupon_stress, location_stress, exponent)
    factor = float(f"{comparison.factor:.4g}")
    if not LEAST_STRESS_FACTOR <= factor <= MOST_STRESS_FACTOR:
        raise FliError(
            f"{gauges.second.label} over {gauges.first.label} gives a factor of {factor:g}, but a stress factor is "
            f"from {LEAST_STRESS_FACTOR} to {MOST_STRESS_FACTOR}. Check the channels and their units."
        )
    warnings = [
        *_unit_warnings(gauges.first, gauges.second),
        *_gauge_warnings(gauges.first, comparison.at_coupons),
        *_gauge_warnings(gauges.second, comparison.at_location),
        *_agreement_warnings(gauges, comparison),
        *gauges.warnings,
    ]
    source = _source_text(factor, file, gauges, exponent, moduli, warnings)
    return MeasuredFactor(factor, comparison, warnings, source)


def example_record() -> Path:
    """Give the simulated record that comes with FLI. Its hinge plate has 1.15 times the strain at the coupons."""
    return Path(str(files("fli_app.resources") / "examples" / "simulated_two_gauges.csv"))


def example_location() -> Location:
    """Make a location of the shipped type, with its factor worked out from the simulated record."""
    measured = measure_factor(
        GaugeFile(example_record()),
        at_coupons="Chord at the coupons",
        at_location="Hinge plate",
        exponent=standard_type().model.curve.exponent,
        moduli=Moduli(),
    )
    return Location("Hinge plate (simulated)", measured.factor, source=measured.source)


def require_source_to_fit(location: Location) -> None:
    """Refuse a factor that was changed by hand while its source still credits a strain record with another one."""
    stated = re.match(r"Worked out as (\d+(?:\.\d+)?) from ", location.source)
    if stated and float(stated[1]) != location.stress_factor:
        raise FliError(
            f"The source says that the factor was worked out as {stated[1]}, but it is {location.stress_factor:g}. "
            "Say where the new factor is from."
        )


def _in_one_unit(gauges: GaugePair, moduli: Moduli) -> tuple[FloatArray, FloatArray]:
    """Give the two signals as stresses, or as the same multiple of their stresses."""
    coupon_gauge = gauges.first
    location_gauge = gauges.second
    if not _can_be_converted(coupon_gauge, location_gauge):
        return coupon_gauge.values * moduli.at_coupons, location_gauge.values * moduli.at_location
    return _stress_of(coupon_gauge, moduli.at_coupons), _stress_of(location_gauge, moduli.at_location)


def _can_be_converted(first: Gauge, second: Gauge) -> bool:
    """Tell whether the file's units say how the two signals compare."""
    if first.unit is None or second.unit is None:
        return False
    measures = {first.unit.measure, second.unit.measure}
    return len(measures) == 1 or measures == {Measure.STRAIN, Measure.STRESS}


def _stress_of(gauge: Gauge, modulus: float) -> FloatArray:
    assert gauge.unit is not None
    values = gauge.values * gauge.unit.size
    return values if gauge.unit.measure is Measure.STRESS else values * modulus


def _unit_warnings(first: Gauge, second: Gauge) -> list[FliWarning]:
    assumption = "Both channels were taken as strains in one unit. If they are not, the factor is wrong."
    if first.unit is None or second.unit is None:
        labels = " or ".join(gauge.label for gauge in (first, second) if gauge.unit is None)
        return [FliWarning("unknown_units", f"The file gives no unit for {labels}. {assumption}")]
    both_units = f"{first.label} is in {first.unit.text}, and {second.label} in {second.unit.text}."
    if not _can_be_converted(first, second):
        return [FliWarning("different_units", f"{both_units} {assumption}")]
    if first.unit.measure not in (Measure.STRAIN, Measure.STRESS):
        message = f"{both_units} These raw signals compare only if both gauges have the same sensitivity and gain."
        return [FliWarning("unknown_units", message)]
    if not first.unit.is_same_as(second.unit):
        return [FliWarning("different_units", f"{both_units} They were converted. Check that both units are right.")]
    return []


def _gauge_warnings(gauge: Gauge, quality: GaugeQuality) -> list[FliWarning]:
    warnings = []
    if quality.noise > _MOST_NOISE:
        message = (
            f"The noise of {gauge.label} is {percent_text(quality.noise)} of its largest range, so the factor may "
            "reflect noise more than load. Filter the record, or use a heavier vehicle."
        )
        warnings.append(FliWarning("noise", message))
    if quality.is_clipped:
        message = f"{gauge.label} stays at its extreme while the other gauge moves. Its peaks may be cut off."
        warnings.append(FliWarning("clipped_peaks", message))
    return warnings


def _agreement_warnings(gauges: GaugePair, comparison: GaugeComparison) -> list[FliWarning]:
    warnings = []
    if abs(comparison.largest_range_ratio / comparison.factor - 1) > _MOST_DISAGREEMENT:
        message = (
            f"The ratio of the largest ranges, {comparison.largest_range_ratio:.3g}, disagrees with the factor, "
            f"{comparison.factor:.3g}. The factor then holds only for traffic like that of this record."
        )
        warnings.append(FliWarning("ratios_disagree", message))
    if abs(comparison.correlation) < _LEAST_CORRELATION:
        message = (
            f"The gauges do not move together: their correlation is {comparison.correlation:.2f}. One may lag, drift "
            "or be loose, or the location may feel loads that the coupons do not."
        )
        warnings.append(FliWarning("low_correlation", message))
    elif comparison.correlation < 0:
        message = "The gauges move in opposite senses. The factor compares ranges, so compression counts as tension."
        warnings.append(FliWarning("opposite_sign", message))
    if comparison.at_coupons.cycles < _FEWEST_CYCLES:
        message = f"The record has fewer than {_FEWEST_CYCLES} cycles of load. Record several crossings."
        warnings.append(FliWarning("few_cycles", message))
    if np.array_equal(gauges.first.values, gauges.second.values):
        message = f"{gauges.first.label} and {gauges.second.label} have the same values. Is one a copy of the other?"
        warnings.append(FliWarning("same_values", message))
    return warnings


def _source_text(
    factor: float, file: GaugeFile, gauges: GaugePair, exponent: float, moduli: Moduli, warnings: list[FliWarning]
) -> str:
    """Word where a factor came from: the file, the channels, the method and the date, and any doubts."""
    place = f"{gauges.file_name}, sheet {file.sheet}" if file.sheet else gauges.file_name
    method = f"damage-equivalent rainflow ranges, exponent {exponent:g}"
    if moduli.at_location != moduli.at_coupons:
        method += f", moduli in the ratio {moduli.at_location / moduli.at_coupons:.3g}"
    text = (
        f"Worked out as {factor:g} from {place} on {date_text(date.today())}: {gauges.second.label} over "
        f"{gauges.first.label}, by {method}."
    )
    doubts = dict.fromkeys(warning.code.replace("_", " ") for warning in warnings)
    if doubts:
        text += f" Warnings: {', '.join(doubts)}."
    return text
