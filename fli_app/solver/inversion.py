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

from fli_app.common.arrays import FloatArray
from fli_app.solver.calibration import Calibration, standard_calibration
from fli_app.solver.growth import cycle_scale, phi

_BLOCK = 8192  # inversions at a time, so that the work stays in the processor's cache
_LAST_STEP = 1e-8  # convergence is quadratic, so the error after such a step is at rounding level
_TOUCHING = 1e-13  # |h| at which a double root counts as found
_MOST_STEPS = 100  # a double root halves its error with each step


class Roots(NamedTuple):
    """Both solutions, NaN where one does not exist."""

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
    """Invert tip-to-tip lengths, broadcast against each other. No limit is applied: `solve` does that."""
    calibration = calibration or standard_calibration()
    given = (al2024_start, al2024_end, al6061_start, al6061_end)
    lengths = np.broadcast_arrays(*(np.asarray(length, dtype=float) for length in given))
    flat = [length.ravel() for length in lengths]
    roots = np.empty((4, flat[0].size))
    with np.errstate(all="ignore"):
        for first in range(0, flat[0].size, _BLOCK):
            block = slice(first, first + _BLOCK)
            _invert_block(calibration, [length[block] for length in flat], roots[:, block])
    return Roots(*(root.reshape(lengths[0].shape) for root in roots))


def _invert_block(calibration: Calibration, lengths: list[FloatArray], roots: FloatArray) -> None:
    al2024_start, al2024_end, al6061_start, al6061_end = lengths
    steep, bilinear = calibration.coupons
    n = steep.line.exponent
    below, above = bilinear.exponents

    grown = (al2024_start > 0) & (al2024_end > al2024_start) & (al6061_start > 0) & (al6061_end > al6061_start)
    span = np.where(grown, 0.5 * np.log(al6061_end / al6061_start), np.nan)
    # ln N_2024 at 1 ksi, and ln of the stress at which y = 0.
    log_unit_cycles = (
        np.log(phi(n, 0.5 * np.log(al2024_end / al2024_start)))
        + (1 - n / 2) * np.log(math.pi / 2 / steep.transition**2 * al2024_start)
        + math.log(cycle_scale(steep))
    )
    log_pivot = -0.5 * np.log(math.pi / 2 / bilinear.transition**2 * al6061_end)
    target = log_unit_cycles - (n - 2) * log_pivot - math.log(cycle_scale(bilinear))

    lower = (target - np.log(-phi(below, -span))) / (n - below)
    _refine(calibration, lower, span, target, np.flatnonzero(lower > 0), direction=1)
    if above > n:
        upper = span + (target - np.log(phi(above, span)) - (n - 2) * span) / (n - above)
        upper[np.isnan(lower)] = np.nan
        _refine(calibration, upper, span, target, np.flatnonzero(upper < span), direction=-1)
    else:
        upper = np.full_like(lower, np.nan)

    for row, y in ((0, lower), (2, upper)):
        log_stress = y + log_pivot
        np.exp(log_stress, out=roots[row])
        np.exp(log_unit_cycles - n * log_stress, out=roots[row + 1])


def _refine(
    calibration: Calibration, y: FloatArray, span: FloatArray, target: FloatArray, todo: np.ndarray, direction: int
) -> None:
    """Newton steps on `y[todo]`, in place, towards the root where h has the sign of `direction` as its slope."""
    n = calibration.al2024.line.exponent
    below, above = calibration.al6061.exponents
    guess, span, target = y[todo], span[todo], target[todo]
    for _ in range(_MOST_STEPS):
        if not todo.size:
            return
        at = np.minimum(np.maximum(guess, 0), span)
        part_above = phi(above, at)
        whole = part_above - phi(below, at - span)
        h = np.log(whole) + (n - 2) * at - target
        slope = (n - below) - (above - below) * part_above / whole
        stepped = at - h / slope
        if (turned := direction * slope <= 0).any():
            stepped[turned] = np.where(np.abs(h[turned]) < _TOUCHING, at[turned], np.nan)
        y[todo] = stepped
        moving = np.flatnonzero(np.abs(stepped - guess) > _LAST_STEP)
        guess = stepped
        if moving.size < todo.size:
            todo, guess, span, target = todo[moving], guess[moving], span[moving], target[moving]
