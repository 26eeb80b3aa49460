"""Stress range and cycles from the growth of both coupons, exactly and for arrays. Inches and ksi.

Let y = ln(ΔK / ΔK_tr) of the 6061-T6 coupon at its final length, and span = ½ ln(end / start) of that coupon.
In the notation of `growth`, both coupons have seen the same cycles where

    h(y) = ln(Φ(y) − Φ(y − span)) + (n_2024 − 2) y − target = 0.

h is ln N_6061 − ln N_2024. It is straight for y ≤ 0 and for y ≥ span, where the growth lies on one side of
the transition, and concave between. So Newton's method from y = 0 reaches the lower root without overshooting,
and from y = span the upper one. Its first step is the closed form (Thomson and Samavedam 1990, eq. 3-7).
If the slope changes sign on the way, there is no root.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fli_app.common.arrays import FloatArray, IntArray
from fli_app.solver.calibration import Calibration, standard_calibration
from fli_app.solver.coupon_growth import cycle_scale, phi

_BLOCK_SIZE = 8192  # inversions at a time, so that the work stays in the processor's cache
_CONVERGED_STEP = 1e-8  # convergence is quadratic, so the error after such a step is at rounding level
_DOUBLE_ROOT_TOLERANCE = 1e-13  # |h| at which a double root counts as found
_MOST_STEPS = 100  # a double root halves its error with each step


class Roots(NamedTuple):
    """The two solutions of an inversion: the lower stress range (ksi) and the upper one, each with its cycles.

    A solution that does not exist is NaN.
    """

    stress_range: FloatArray
    cycles: FloatArray
    upper_stress_range: FloatArray
    upper_cycles: FloatArray


def invert(
    al2024_start: ArrayLike,
    al2024_end: ArrayLike,
    al6061_start: ArrayLike,
    al6061_end: ArrayLike,
    calibration: Calibration | None = None,
) -> Roots:
    """Find the stress ranges and cycles that grow both cracks between these tip-to-tip lengths, in inches.

    The lengths are broadcast against each other. No limit is applied: `solve` does that.
    """
    calibration = calibration or standard_calibration()
    given = (al2024_start, al2024_end, al6061_start, al6061_end)
    lengths = np.broadcast_arrays(*(np.asarray(length, dtype=float) for length in given))
    shape = lengths[0].shape
    count = lengths[0].size
    flat_lengths = [length.ravel() for length in lengths]
    roots = np.empty((len(Roots._fields), count))
    with np.errstate(all="ignore"):
        for first in range(0, count, _BLOCK_SIZE):
            block = slice(first, first + _BLOCK_SIZE)
            _invert_block(calibration, [length[block] for length in flat_lengths], out=Roots(*roots[:, block]))
    return Roots(*(root.reshape(shape) for root in roots))


def invert_both(calibration: Calibration, start: FloatArray, end: FloatArray) -> Roots:
    """Call `invert` with arrays of lengths whose first axis runs over the two coupons."""
    return invert(
        al2024_start=start[0], al2024_end=end[0], al6061_start=start[1], al6061_end=end[1], calibration=calibration
    )


def _invert_block(calibration: Calibration, lengths: list[FloatArray], out: Roots) -> None:
    """Solve h(y) = 0 for one block of lengths, and write both roots into `out`."""
    al2024_start, al2024_end, al6061_start, al6061_end = lengths
    al2024, al6061 = calibration.coupons
    n = al2024.line.exponent
    n_below, n_above = al6061.exponents

    grown = (al2024_start > 0) & (al2024_end > al2024_start) & (al6061_start > 0) & (al6061_end > al6061_start)
    span = np.where(grown, 0.5 * np.log(al6061_end / al6061_start), np.nan)
    # ln N_2024 at 1 ksi.
    log_unit_cycles = (
        np.log(phi(n, 0.5 * np.log(al2024_end / al2024_start)))
        + (1 - n / 2) * np.log(math.pi / 2 / al2024.transition**2 * al2024_start)
        + math.log(cycle_scale(al2024))
    )
    # ln of the stress at which y = 0.
    log_transition_stress = -0.5 * np.log(math.pi / 2 / al6061.transition**2 * al6061_end)
    target = log_unit_cycles - (n - 2) * log_transition_stress - math.log(cycle_scale(al6061))

    # The closed form is exact where h is straight. Only a y outside that range needs Newton's method.
    lower_y = (target - np.log(-phi(n_below, -span))) / (n - n_below)
    _refine(calibration, lower_y, span, target, pending=np.flatnonzero(lower_y > 0), slope_sign=1)
    if n_above > n:
        upper_y = span + (target - np.log(phi(n_above, span)) - (n - 2) * span) / (n - n_above)
        upper_y[np.isnan(lower_y)] = np.nan
        _refine(calibration, upper_y, span, target, pending=np.flatnonzero(upper_y < span), slope_sign=-1)
    else:
        upper_y = np.full_like(lower_y, np.nan)

    def write_root(y: FloatArray, stress_range: FloatArray, cycles: FloatArray) -> None:
        log_stress = y + log_transition_stress
        np.exp(log_stress, out=stress_range)
        np.exp(log_unit_cycles - n * log_stress, out=cycles)

    write_root(lower_y, out.stress_range, out.cycles)
    write_root(upper_y, out.upper_stress_range, out.upper_cycles)


def _refine(
    calibration: Calibration, y: FloatArray, span: FloatArray, target: FloatArray, *, pending: IntArray, slope_sign: int
) -> None:
    """Take Newton steps on `y[pending]`, in place, towards the root at which the slope of h has this sign."""
    n = calibration.al2024.line.exponent
    n_below, n_above = calibration.al6061.exponents
    guess = y[pending]
    span = span[pending]
    target = target[pending]
    for _ in range(_MOST_STEPS):
        if not pending.size:
            return
        clamped = np.minimum(np.maximum(guess, 0), span)
        phi_above = phi(n_above, clamped)
        phi_change = phi_above - phi(n_below, clamped - span)
        h = np.log(phi_change) + (n - 2) * clamped - target
        slope = (n - n_below) - (n_above - n_below) * phi_above / phi_change
        next_guess = clamped - h / slope

        # Past the top of h there is no root, unless h just touches zero there.
        past_top = slope_sign * slope <= 0
        if past_top.any():
            is_double_root = np.abs(h[past_top]) < _DOUBLE_ROOT_TOLERANCE
            next_guess[past_top] = np.where(is_double_root, clamped[past_top], np.nan)
        y[pending] = next_guess

        unconverged = np.flatnonzero(np.abs(next_guess - guess) > _CONVERGED_STEP)
        guess = next_guess
        if unconverged.size < pending.size:
            pending = pending[unconverged]
            guess = guess[unconverged]
            span = span[unconverged]
            target = target[unconverged]
