"""One inversion with the report's limits applied, and a reason where there is no answer."""

import math
from dataclasses import dataclass

from fli_app.common.errors import FliError, FliWarning
from fli_app.common.units import INCH, Units, count_text
from fli_app.solver.calibration import FIELD_ACCURACY, RESOLVING_GROWTH, Calibration, has_grown, standard_calibration
from fli_app.solver.delta_k_limits import NEAR_LIMIT, toughness_text, toughness_used, within_limits
from fli_app.solver.inversion import invert


@dataclass(frozen=True)
class Solution:
    """The lower root, in ksi. The upper one is given only where it too keeps within the ΔK limits."""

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
    """Invert tip-to-tip lengths in inches, or raise `FliError`. `units` affects the messages alone."""
    calibration = calibration or standard_calibration()
    _require_growth(calibration, (al2024_start, al6061_start), (al2024_end, al6061_end), units)
    roots = invert(al2024_start, al2024_end, al6061_start, al6061_end, calibration)
    stress, cycles, upper_stress, upper_cycles = map(float, roots)
    if math.isnan(stress):
        raise FliError(
            f"No solution: no stress grows the {calibration.al2024.material} crack so much while the "
            f"{calibration.al6061.material} crack grows so little. Check that the lengths are not swapped, "
            "that both coupons are tight, and that they were pre-cracked below the working stress."
        )
    if stress > calibration.highest_stress:
        raise FliError(
            f"No solution: these lengths need {units.stress.text(stress)}, above the method's limit of "
            f"{units.stress.text(calibration.highest_stress)}. Check the lengths and their unit."
        )

    warnings = []
    ambiguous = bool(within_limits(calibration, upper_stress, al2024_end, al6061_end))
    if ambiguous:
        message = (
            f"Two answers fit these lengths: {units.stress.text(stress)} for {count_text(cycles)} cycles, or "
            f"{units.stress.text(upper_stress)} for {count_text(upper_cycles)} cycles. "
            "A count of the crossings, or the pair's earlier readings, tells which is true."
        )
        warnings.append(FliWarning("ambiguous", message))
    used = toughness_used(calibration, stress, al2024_end, al6061_end)
    if used > NEAR_LIMIT:
        state = toughness_text(calibration, stress, al2024_end, al6061_end, units)
        if used > 1:
            warnings.append(FliWarning("beyond_toughness", f"{state}, so the result is unreliable. Replace the pair."))
        else:
            warnings.append(FliWarning("near_toughness", f"{state}. Plan to replace the pair."))
    if stress < calibration.precrack_stress:
        warnings.append(below_precrack(calibration.of_coupons.precrack_stress, calibration.modulus_ratio, units))
    if not has_grown(min(al2024_end - al2024_start, al6061_end - al6061_start), accuracy):
        message = (
            f"A crack has grown less than {units.length.text(RESOLVING_GROWTH * accuracy)}. Read to "
            f"±{units.length.text(accuracy)}, that does not resolve stress and cycles. Use readings further apart."
        )
        warnings.append(FliWarning("unresolved", message))
    if ambiguous:
        return Solution(stress, cycles, upper_stress, upper_cycles, tuple(warnings))
    return Solution(stress, cycles, None, None, tuple(warnings))


def below_precrack(precrack_stress: float, modulus_ratio: float, units: Units) -> FliWarning:
    """`precrack_stress` is the coupons' own."""
    precrack = units.stress.text(precrack_stress)
    if modulus_ratio != 1:
        precrack += f" in the coupons, which is {units.stress.text(precrack_stress * modulus_ratio)} in the member"
    return FliWarning(
        "below_precrack",
        f"The stress has been below the pre-crack stress of {precrack}, so growth may be "
        "retarded and the life understated. Check that both coupons are tight.",
    )


def _require_growth(
    calibration: Calibration, starts: tuple[float, float], ends: tuple[float, float], units: Units
) -> None:
    coupons = list(zip(calibration.coupons, starts, ends, strict=True))
    for coupon, start, end in coupons:
        calibration.require_possible(f"The {coupon.material} start length", start, units)
        calibration.require_possible(f"The {coupon.material} end length", end, units)
    for coupon, start, end in coupons:
        if end > coupon.longest_usable:
            raise FliError(
                f"The {coupon.material} crack, {units.length.text(end)}, is past its longest usable length of "
                f"{units.length.text(coupon.longest_usable)}. Use an earlier reading, and replace the pair."
            )
        if end <= start:
            raise FliError(
                f"No solution: the {coupon.material} crack shows no growth ({units.length.text(start)} to "
                f"{units.length.text(end)}). Check that both lengths are tip to tip and in the right order."
            )
