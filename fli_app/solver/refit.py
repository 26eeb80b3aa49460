"""A calibration from fits of the two coupons."""

import math
from dataclasses import replace

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError
from fli_app.common.units import INCH, Units
from fli_app.fracture.laws import Bilinear, Paris, RateLaw
from fli_app.fracture.specimen_fits import FitStudy
from fli_app.solver.calibration import (
    FIELD_ACCURACY,
    RESOLVING_GROWTH,
    Calibration,
    Coupon,
    ParisLine,
    standard_calibration,
)
from fli_app.solver.growth import delta_k
from fli_app.solver.lot_trial import LEAST_PAIRS, LEAST_SCATTER

# Between the two exponents. At this gap, the usual scatter alone moves the stress by 28 % (one SD).
LEAST_GAP = 0.5
_MOST_CORRELATION = 0.95
_CANNOT = "These laws cannot separate stress from cycles"


def law_of(coupon: Coupon) -> RateLaw:
    line, upper = coupon.line, coupon.upper_line
    if upper is None:
        return Paris(line.coefficient, line.exponent)
    return Bilinear(line.coefficient, line.exponent, upper.coefficient, upper.exponent, coupon.transition)


def calibration_from(studies: tuple[FitStudy, FitStudy], width: float | None) -> Calibration:
    """The report's, with these laws and the least scatter that they allow. No limit is wider than the report's."""
    standard = standard_calibration()
    width = width or standard.width
    al2024, al6061 = (
        _coupon(coupon, study, min(width / standard.width, 1))
        for coupon, study in zip(standard.coupons, studies, strict=True)
    )
    _require_apart(studies, al2024, al6061)
    scatter, correlation = _scatter(studies)
    return replace(
        standard, al2024=al2024, al6061=al6061, width=width, scatter=scatter, scatter_correlation=correlation
    )


def require_separable(calibration: Calibration, stress_range: float, units: Units) -> None:
    """At the working stress, a new 6061-T6 coupon must be on the line that is apart from the other coupon's."""
    steep, other = calibration.coupons
    resolved = delta_k(stress_range, calibration.standard_tip_to_tip + RESOLVING_GROWTH * FIELD_ACCURACY)
    if other.upper_line and other.transition < resolved:
        raise FliError(
            f"{_CANNOT} at {units.stress.text(stress_range)}: a new {other.material} coupon passes its transition, "
            f"{units.intensity.text(other.transition)}, before it has grown enough to be read. Above that its exponent "
            f"is {other.upper_line.exponent:.2f}, against {steep.line.exponent:.2f} for {steep.material}."
        )


def _coupon(standard: Coupon, study: FitStudy, narrowing: float) -> Coupon:
    law = study.pooled.law
    if not isinstance(law, Paris) or type(law) not in (Paris, Bilinear):
        raise FliError(f"A calibration takes Paris laws, and that of {standard.material} is {law.title}.")
    if isinstance(law, Bilinear) and law.upper_exponent < law.exponent + LEAST_GAP:
        raise FliError(f"The upper line of {standard.material} is not clearly the steeper. Fit it as one Paris line.")
    return Coupon(
        standard.material,
        ParisLine(law.coefficient, law.exponent),
        min(standard.delta_k_limit, study.pooled.delta_k_range[1]),
        standard.longest_usable * narrowing,
        ParisLine(law.upper_coefficient, law.upper_exponent) if isinstance(law, Bilinear) else None,
    )


def _require_apart(studies: tuple[FitStudy, FitStudy], steep: Coupon, other: Coupon) -> None:
    gap = steep.line.exponent - other.line.exponent
    margin = math.hypot(*(study.pooled.margin(_exponent, jackknife=False)[0] for study in studies))
    exponents = f"{steep.line.exponent:.2f} for {steep.material} and {other.line.exponent:.2f} for {other.material}"
    if gap < LEAST_GAP:
        raise FliError(f"{_CANNOT}: the exponents are {exponents}. The first must be higher by {LEAST_GAP} or more.")
    if gap < margin:
        raise FliError(
            f"{_CANNOT}: the exponents are {exponents}, but these tests fix their difference only to ±{margin:.2f}. "
            "Add tests, or widen the range of ΔK."
        )


def _exponent(law: RateLaw) -> FloatArray:
    return np.array([law.constants(INCH)["n"]])


def _scatter(studies: tuple[FitStudy, FitStudy]) -> tuple[float, float]:
    """That of the next coupon about the fitted law, whose own level is uncertain too.

    A few assemblies can agree by luck, and would give a band that is too narrow. They keep the report's as the least.
    """
    standard = standard_calibration()
    measured = max((study.scatter or 0) * math.sqrt(1 + 1 / max(len(study.offsets), 1)) for study in studies)
    pairs = [(a.offset, b.offset) for a, b in zip(*(study.members for study in studies), strict=True)]
    both = np.array([offsets for offsets in pairs if None not in offsets], dtype=float)
    measured = math.ceil(round(measured * 100, 6)) / 100
    if len(both) < LEAST_PAIRS:
        return max(measured, standard.scatter), standard.scatter_correlation
    with np.errstate(all="ignore"):
        correlation = np.nan_to_num(np.corrcoef(both.T)[0, 1], nan=standard.scatter_correlation)
    return max(measured, LEAST_SCATTER), round(float(np.clip(correlation, 0, _MOST_CORRELATION)), 2)
