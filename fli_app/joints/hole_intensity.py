"""K of cracks at a hole in the middle of a plate, under a unit stress of tension, of bending and of bearing.

Each public function gives those three along its first axis. The bearing stress is the pin's force over D t.

c is a crack's length on the surface, a its depth in the bore, r the hole's radius and t the thickness. As in
`surface_crack`, a shallow crack has a ≤ c, x is the shorter of a and c over the longer, and v is a/t.
"""

import math
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import BoolArray, FloatArray, Floats
from fli_app.fracture.surface_crack import ellipse_factor
from fli_app.fracture.through_cracks import cut_share, hole_factor, hole_width_factor

# The pin's own β for two through cracks, by distributed dislocations. The last value is that of a point force.
_PIN_TABLE_C_OVER_R = (0.01, 0.1, 0.2, 0.5, 1)
_PIN_TABLE_BETA = (0.869, 0.667, 0.539, 0.347, 1 / (math.pi * math.sqrt(2)))


class Hole(NamedTuple):
    """A hole in the middle of a plate, with a crack on one side or on both. The width may be infinite."""

    diameter: float
    thickness: float
    width: float
    two_cracks: bool


def corner_intensities(hole: Hole, c: Floats, a: Floats, angle: Floats) -> FloatArray:
    """Return K of a corner crack at the parametric `angle`: 0 on the surface, and π/2 in the bore.

    Tension and bending are by Newman and Raju 1984, for two cracks. The pin's term is that of the Damage Tolerant
    Design Handbook, for one. Shah's factor takes two cracks to one, and back.
    """
    diameter, thickness, width, two_cracks = hole
    radius = diameter / 2
    is_shallow = a <= c
    x = np.minimum(a / c, c / a)
    v = a / thickness

    # The factors that the three loads share.
    g3_shape = np.where(is_shallow, 1 + 0.04 * x, 1.13 - 0.09 * x)
    g3 = g3_shape * (1 + 0.1 * (1 - np.cos(angle)) ** 2) * (0.85 + 0.15 * v**0.25)
    g4 = np.where(is_shallow, 1 - 0.7 * (1 - v) * (x - 0.2) * (1 - x), 1)
    width_factor = hole_width_factor(diameter, width, c, two_cracks, relative_depth=v)
    shared = ellipse_factor(a, c, thickness, angle) * g3 * g4 * width_factor

    # The hole's stress concentration under each load.
    z = 1 / (1 + c / radius * np.cos(0.85 * angle))
    z_bending = 1 / (1 + c / radius * np.cos((0.85 - 0.25 * v**0.25) * angle))
    tension = _g2(z)
    bending = _g2(z_bending)
    tension_part = hole_factor(z, two_cracks=False) * radius / width
    pin_part = _pin_factor_of_one_crack(z) * math.sqrt(1 + 2 * diameter / (width - diameter))
    bearing = (tension_part + pin_part) / (1 + 0.13 * z**2)

    relative_area = a * c / (thickness * radius)
    shah = np.sqrt((4 / math.pi + relative_area / 2) / (4 / math.pi + relative_area))
    if two_cracks:
        bearing = bearing / shah
    else:
        tension = tension * shah
        bending = bending * shah

    bending = bending * _bending_factor(is_shallow, x, v, angle)
    return np.asarray(shared * np.array(np.broadcast_arrays(tension, bending, bearing)))


def through_intensities(hole: Hole, c: Floats) -> FloatArray:
    """Return K of a through crack with a straight front.

    Bending counts in full, as if its surface stress were tension, which is on the safe side.
    """
    c_over_r = 2 * c / hole.diameter
    z = 1 / (1 + c_over_r)
    tension = hole_factor(z, hole.two_cracks)
    width_factor = hole_width_factor(hole.diameter, hole.width, c, hole.two_cracks)

    pin = _pin_factor_of_two_cracks(c_over_r) if hole.two_cracks else _pin_factor_of_one_crack(z)
    # The edges raise the pin's own part more, as they do for forces on a crack's faces (Tada, Paris and Irwin 1973).
    cut = cut_share(hole.diameter, hole.width, c, hole.two_cracks)
    pin_width_factor = (1 + cut * (-0.5 + cut * (0.957 - 0.16 * cut))) / np.sqrt(1 - cut)
    pin = pin * np.maximum(pin_width_factor / width_factor, 1)
    bearing = tension * hole.diameter / (2 * hole.width) + pin

    bending = tension
    return np.asarray(np.sqrt(math.pi * c) * width_factor * np.array([tension, bending, bearing]))


def _g2(z: Floats) -> FloatArray:
    """Return Newman and Raju's factor for the hole, with two corner cracks."""
    return np.asarray(hole_factor(z, two_cracks=True) / (1 + 0.13 * z**2))


def _pin_factor_of_one_crack(z: Floats) -> FloatArray:
    """Return the pin's own β in an infinite plate, where z = r / (r + c)."""
    return np.asarray(z * (0.078 + z * (0.7588 + z * (-0.4293 + z * (0.0644 + 0.651 * z)))))


def _pin_factor_of_two_cracks(c_over_r: Floats) -> FloatArray:
    """Return the pin's own β in an infinite plate: from the table up to c = r, and that of a point force beyond."""
    from_table = np.exp(np.interp(np.log1p(c_over_r), np.log1p(_PIN_TABLE_C_OVER_R), np.log(_PIN_TABLE_BETA)))
    of_point_force = 1 / (math.pi * np.sqrt(c_over_r * (1 + c_over_r)))
    return np.where(c_over_r < 1, from_table, of_point_force)


def _bending_factor(is_shallow: BoolArray | bool, x: Floats, v: Floats, angle: Floats) -> FloatArray:
    """Return Newman and Raju's H, which goes from its value on the surface to that in the bore."""

    def cubic(g1: Floats, g2: Floats, g3: Floats) -> Floats:
        return 1 + v * (g1 + v * (g2 + v * g3))

    h_surface = np.where(
        is_shallow,
        cubic(-0.43 + x * (-0.74 - 0.84 * x), 1.25 + x * (-1.19 + 4.39 * x), -1.94 + x * (4.22 - 5.51 * x)),
        cubic(-2.07 + 0.06 * x, 4.35 + 0.16 * x, -2.93 - 0.30 * x),
    )
    h_bore = np.where(
        is_shallow,
        cubic(-1.50 + x * (-0.04 - 1.73 * x), 1.71 + x * (-3.17 + 6.84 * x), -1.28 + x * (2.71 - 5.22 * x)),
        cubic(-3.64 + 0.37 * x, 5.87 - 0.49 * x, -4.32 + 0.53 * x),
    )
    p = np.where(is_shallow, 0.1 + 1.3 * v + 1.1 * x - 0.7 * x * v, 0.2 + x + 0.6 * v)
    return np.asarray(h_surface + (h_bore - h_surface) * np.sin(angle) ** p)
