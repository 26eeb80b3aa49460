"""A calibration from the lab's fits of the two coupons' growth laws.

Each `studies` holds the fit of 2024-T3, then that of 6061-T6.
"""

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
    CouponLaw,
    ParisLine,
    standard_calibration,
)
from fli_app.solver.coupon_growth import delta_k
from fli_app.solver.lot_trial import LEAST_PAIRS, LEAST_SCATTER

# The least gap between the two exponents. At this gap, the usual scatter alone moves the stress by 28 % (one SD).
LEAST_GAP = 0.5
_MOST_CORRELATION = 0.95
_CANNOT_SEPARATE = "These laws cannot separate stress from cycles"


def law_of(coupon: CouponLaw) -> RateLaw:
    """Express a coupon's Paris lines as a rate law of the `fracture` package."""
    line, upper_line = coupon.line, coupon.upper_line
    if upper_line is None:
        return Paris(line.coefficient, line.exponent)
    return Bilinear(line.coefficient, line.exponent, upper_line.coefficient, upper_line.exponent, coupon.transition)


def calibration_from(studies: tuple[FitStudy, FitStudy], width: float | None) -> Calibration:
    """Make a calibration like the report's, with the fitted laws and the least scatter that they allow.

    No limit is wider than the report's. Without a `width`, the coupons are as wide as the report's.
    """
    standard = standard_calibration()
    width = width or standard.width
    width_share = min(width / standard.width, 1)
    al2024_study, al6061_study = studies
    al2024 = _fitted_coupon(standard.al2024, al2024_study, width_share)
    al6061 = _fitted_coupon(standard.al6061, al6061_study, width_share)
    _require_exponents_apart(studies, al2024, al6061)
    scatter, correlation = _scatter_and_correlation(studies)
    return replace(
        standard, al2024=al2024, al6061=al6061, width=width, scatter=scatter, scatter_correlation=correlation
    )


def require_separable(calibration: Calibration, stress_range: float, units: Units) -> None:
    """Refuse a calibration that cannot separate stress from cycles at this working stress.

    Until it has grown enough to be read, a new 6061-T6 coupon must be on the line that is apart from the 2024-T3 one.
    """
    al2024, al6061 = calibration.coupons
    resolving_tip_to_tip = calibration.standard_tip_to_tip + RESOLVING_GROWTH * FIELD_ACCURACY
    resolving_delta_k = delta_k(stress_range, resolving_tip_to_tip)
    if al6061.upper_line and al6061.transition < resolving_delta_k:
        raise FliError(
            f"{_CANNOT_SEPARATE} at {units.stress.text(stress_range)}: a new {al6061.material} coupon passes its "
            f"transition, {units.intensity.text(al6061.transition)}, before it has grown enough to be read. "
            f"Above that its exponent is {al6061.upper_line.exponent:.2f}, against {al2024.line.exponent:.2f} "
            f"for {al2024.material}."
        )


def _fitted_coupon(standard: CouponLaw, study: FitStudy, width_share: float) -> CouponLaw:
    """Make a coupon of a fitted law. Its usable length is `width_share` of the `standard` coupon's."""
    law = study.pooled.law
    if not isinstance(law, Paris) or type(law) not in (Paris, Bilinear):
        raise FliError(f"A calibration takes Paris laws, and that of {standard.material} is {law.title}.")
    if isinstance(law, Bilinear) and law.upper_exponent < law.exponent + LEAST_GAP:
        raise FliError(f"The upper line of {standard.material} is not clearly the steeper. Fit it as one Paris line.")
    highest_fitted_delta_k = study.pooled.delta_k_range[1]
    return CouponLaw(
        material=standard.material,
        line=ParisLine(law.coefficient, law.exponent),
        delta_k_limit=min(standard.delta_k_limit, highest_fitted_delta_k),
        longest_usable=standard.longest_usable * width_share,
        upper_line=ParisLine(law.upper_coefficient, law.upper_exponent) if isinstance(law, Bilinear) else None,
    )


def _require_exponents_apart(studies: tuple[FitStudy, FitStudy], al2024: CouponLaw, al6061: CouponLaw) -> None:
    """Refuse exponents that are too close together, or whose gap is within the margin of error of the fits."""
    gap = al2024.line.exponent - al6061.line.exponent
    exponent_margins = [study.pooled.margin(_exponent_of, jackknife=False)[0] for study in studies]
    margin = math.hypot(*exponent_margins)
    exponents = f"{al2024.line.exponent:.2f} for {al2024.material} and {al6061.line.exponent:.2f} for {al6061.material}"
    if gap < LEAST_GAP:
        raise FliError(
            f"{_CANNOT_SEPARATE}: the exponents are {exponents}. The first must be higher by {LEAST_GAP} or more."
        )
    if gap < margin:
        raise FliError(
            f"{_CANNOT_SEPARATE}: the exponents are {exponents}, but these tests fix their difference only to "
            f"±{margin:.2f}. Add tests, or widen the range of ΔK."
        )


def _exponent_of(law: RateLaw) -> FloatArray:
    return np.array([law.constants(INCH)["n"]])


def _scatter_and_correlation(studies: tuple[FitStudy, FitStudy]) -> tuple[float, float]:
    """Give the scatter in ln(rate), and its correlation within a pair.

    The scatter is that of the next coupon about the fitted law, whose own level is uncertain too.
    A few assemblies can agree by luck, and would give a band that is too narrow. They keep the report's as the least.
    """
    standard = standard_calibration()
    scatter = max(_next_coupon_scatter(study) for study in studies)
    scatter = math.ceil(round(scatter * 100, 6)) / 100  # up to two decimals

    al2024_study, al6061_study = studies
    paired_offsets = [
        (al2024.offset, al6061.offset)
        for al2024, al6061 in zip(al2024_study.members, al6061_study.members, strict=True)
        if al2024.offset is not None and al6061.offset is not None
    ]
    if len(paired_offsets) < LEAST_PAIRS:
        return max(scatter, standard.scatter), standard.scatter_correlation

    with np.errstate(all="ignore"):
        correlation = np.corrcoef(np.array(paired_offsets, dtype=float).T)[0, 1]
    correlation = np.nan_to_num(correlation, nan=standard.scatter_correlation)
    correlation = float(np.clip(correlation, 0, _MOST_CORRELATION))
    return max(scatter, LEAST_SCATTER), round(correlation, 2)


def _next_coupon_scatter(study: FitStudy) -> float:
    specimen_count = max(len(study.offsets), 1)
    return (study.scatter or 0) * math.sqrt(1 + 1 / specimen_count)
