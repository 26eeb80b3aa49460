"""One inversion with the report's limits applied, and a reason where there is no answer."""

import math
from dataclasses import dataclass

from fli_app.common.errors import FliError, FliWarning
from fli_app.common.formatting import count_text
from fli_app.common.units import INCH, Units
from fli_app.solver.calibration import FIELD_ACCURACY, RESOLVING_GROWTH, Calibration, has_grown, standard_calibration
from fli_app.solver.delta_k_limits import NEAR_LIMIT, toughness_text, toughness_used, within_limits
from fli_app.solver.inversion import invert


@dataclass(frozen=True)
class Solution:
    """The stress range (ksi) and the cycles of the lower root, with any warnings.

    The upper root is given only where it too keeps within the ΔK limits.
    """

    stress_range: float
    cycles: float
    upper_stress_range: float | None
    upper_cycles: float | None
    warnings: tuple[FliWarning, ...]


def solve(
    al2024_start: float,
    al2024_end: float,
    al6061_start: float,
    al6061_end: float,
    calibration: Calibration | None = None,
    *,
    accuracy: float = FIELD_ACCURACY,
    units: Units = INCH,
) -> Solution:
    """Find the stress range and cycles that grew both cracks, or raise `FliError` with the reason.

    The lengths are tip to tip, in inches, and were read to ± `accuracy`. `units` affects the messages alone.
    """
    calibration = calibration or standard_calibration()
    _require_growth(calibration, starts=(al2024_start, al6061_start), ends=(al2024_end, al6061_end), units=units)
    roots = invert(al2024_start, al2024_end, al6061_start, al6061_end, calibration)
    stress = float(roots.stress_range)
    cycles = float(roots.cycles)
    upper_stress = float(roots.upper_stress_range)
    upper_cycles = float(roots.upper_cycles)
    _require_solution(calibration, stress, units)

    warnings = []
    ambiguous = bool(within_limits(calibration, upper_stress, al2024_end, al6061_end))
    if ambiguous:
        message = (
            f"Two answers fit these lengths: {units.stress.text(stress)} for {count_text(cycles)} cycles, or "
            f"{units.stress.text(upper_stress)} for {count_text(upper_cycles)} cycles. A count of the crossings, or "
            "the earlier readings of these coupons, tells which is true."
        )
        warnings.append(FliWarning("ambiguous", message))
    share_of_limit = toughness_used(calibration, stress, al2024_end, al6061_end)
    if share_of_limit > NEAR_LIMIT:
        state = toughness_text(calibration, stress, al2024_end, al6061_end, units)
        if share_of_limit > 1:
            warnings.append(
                FliWarning("beyond_toughness", f"{state}, so the result is unreliable. Replace both coupons.")
            )
        else:
            warnings.append(FliWarning("near_toughness", f"{state}. Plan to replace both coupons."))
    if stress < calibration.precrack_stress:
        warnings.append(
            below_precrack_warning(calibration.of_coupons.precrack_stress, calibration.modulus_ratio, units)
        )
    least_growth = min(al2024_end - al2024_start, al6061_end - al6061_start)
    if not has_grown(least_growth, accuracy):
        message = (
            f"A crack has grown less than {units.length.text(RESOLVING_GROWTH * accuracy)}. Read to "
            f"±{units.length.text(accuracy)}, that is too little to tell the stress from the number of cycles. Use "
            "readings further apart."
        )
        warnings.append(FliWarning("unresolved", message))
    return Solution(
        stress_range=stress,
        cycles=cycles,
        upper_stress_range=upper_stress if ambiguous else None,
        upper_cycles=upper_cycles if ambiguous else None,
        warnings=tuple(warnings),
    )


def below_precrack_warning(precrack_stress: float, modulus_ratio: float, units: Units) -> FliWarning:
    """Warn that the stress has been below the pre-crack stress, which is given as the coupons' own."""
    precrack = units.stress.text(precrack_stress)
    if modulus_ratio != 1:
        precrack += f" in the coupons, which is {units.stress.text(precrack_stress * modulus_ratio)} in the member"
    return FliWarning(
        "below_precrack",
        "The bridge may have used more of its life than shown, because the coupons' cracks may be growing too "
        f"slowly. The stress has been below the stress that made their starting cracks, {precrack}. Check that both "
        "coupons are tight, and tell the fleet engineer.",
    )


def _require_growth(
    calibration: Calibration, starts: tuple[float, float], ends: tuple[float, float], units: Units
) -> None:
    """Refuse lengths that are impossible, that are past a coupon's usable length, or that show no growth."""
    coupons = list(zip(calibration.coupons, starts, ends, strict=True))
    for coupon, start, end in coupons:
        calibration.require_possible(f"The {coupon.material} start length", start, units)
        calibration.require_possible(f"The {coupon.material} end length", end, units)
    for coupon, start, end in coupons:
        if end > coupon.longest_usable:
            raise FliError(
                f"The {coupon.material} crack, {units.length.text(end)}, is past its longest usable length of "
                f"{units.length.text(coupon.longest_usable)}. Use an earlier reading, and replace both coupons."
            )
        if end <= start:
            raise FliError(
                f"No solution: the {coupon.material} crack shows no growth ({units.length.text(start)} to "
                f"{units.length.text(end)}). Check that both lengths are tip to tip and in the right order."
            )


def _require_solution(calibration: Calibration, stress: float, units: Units) -> None:
    """Refuse a lower root that does not exist, or that is above the method's limit."""
    if math.isnan(stress):
        raise FliError(
            f"No solution: no stress grows the {calibration.al2024.material} crack so much while the "
            f"{calibration.al6061.material} crack grows so little. Check that the lengths are not swapped, that both "
            "coupons are tight, and that their starting cracks were made at a lower stress than they carry now."
        )
    if stress > calibration.highest_stress:
        raise FliError(
            f"No solution: these lengths need {units.stress.text(stress)}, above the method's limit of "
            f"{units.stress.text(calibration.highest_stress)}. Check the lengths and their unit."
        )
