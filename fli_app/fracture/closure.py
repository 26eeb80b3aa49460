"""Newman's equation for the stress at which a crack opens, under constant amplitude (Newman 1984)."""

import math

import numpy as np

from fli_app.common.arrays import FloatArray, Floats
from fli_app.fracture.keys import CaseKey

CONSTRAINT = CaseKey("alpha", "Constraint α", hint="plane stress 1, plane strain 3")
_LOWEST_LOAD_RATIO = -2


def opening_polynomial(constraint: float, stress_share: float) -> tuple[float, float, float, float]:
    """Return Newman's coefficients A0 to A3. `stress_share` is the maximum stress over the flow stress."""
    a0 = (0.825 - 0.34 * constraint + 0.05 * constraint**2) * math.cos(math.pi * stress_share / 2) ** (1 / constraint)
    a1 = (0.415 - 0.071 * constraint) * stress_share
    a3 = 2 * a0 + a1 - 1
    a2 = 1 - a0 - a1 - a3
    return a0, a1, a2, a3


def opening_share(load_ratio: Floats, constraint: float, stress_share: float) -> FloatArray:
    """Return Newman's f, the opening stress over the maximum stress. Below R = −2, f keeps its value at R = −2."""
    a0, a1, a2, a3 = opening_polynomial(constraint, stress_share)
    in_tension = np.maximum(load_ratio, a0 + load_ratio * (a1 + load_ratio * (a2 + load_ratio * a3)))
    with_compression = a0 + a1 * np.maximum(load_ratio, _LOWEST_LOAD_RATIO)
    return np.where(load_ratio >= 0, in_tension, with_compression)
