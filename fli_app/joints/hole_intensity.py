"""K of cracks at a hole in the middle of a plate, under a unit stress of tension, of bending and of bearing.

Each function gives those three along its first axis. The bearing stress is the pin's force over D t.
"""

import math
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import BoolArray, FloatArray, Floats
from fli_app.fracture.geometry import cut_share, hole_factor, hole_width_factor
from fli_app.fracture.surface_crack import ellipse_factor

# The pin's own β for two cracks, at these c/r, by distributed dislocations. The last is that of a point force.
_TWO_PINNED = ((0.01, 0.1, 0.2, 0.5, 1), (0.869, 0.667, 0.539, 0.347, 1 / (math.pi * math.sqrt(2))))


class Hole(NamedTuple):
    """The width may be infinite."""

    diameter: float
    thickness: float
    width: float
    two_cracks: bool


def corner_intensities(hole: Hole, c: Floats, a: Floats, angle: Floats) -> FloatArray:
    """Newman and Raju 1984, at the parametric `angle`: 0 on the surface, and π/2 in the bore.

    Shah's factor takes two cracks to one. The pin's term is that of the Damage Tolerant Design Handbook, for one.
    """
    (diameter, thickness, width, two), radius = hole, hole.diameter / 2
    v, shallow, x = a / thickness, a <= c, np.minimum(a / c, c / a)
    sine, cosine = np.sin(angle), np.cos(angle)
    g3 = np.where(shallow, 1 + 0.04 * x, 1.13 - 0.09 * x) * (1 + 0.1 * (1 - cosine) ** 2) * (0.85 + 0.15 * v**0.25)
    g4 = np.where(shallow, 1 - 0.7 * (1 - v) * (x - 0.2) * (1 - x), 1)
    common = ellipse_factor(a, c, thickness, angle) * g3 * g4 * hole_width_factor(diameter, width, c, two, v)
    z, z_bent = (1 / (1 + c / radius * np.cos(mu * angle)) for mu in (0.85, 0.85 - 0.25 * v**0.25))
    area = a * c / (thickness * radius)
    shah = np.sqrt((4 / math.pi + area / 2) / (4 / math.pi + area))
    pulled, bent = (hole_factor(own, True) / (1 + 0.13 * own**2) * (1 if two else shah) for own in (z, z_bent))
    pin = hole_factor(z, False) * radius / width + _pinned(z) * math.sqrt(1 + 2 * diameter / (width - diameter))
    pin = pin / (1 + 0.13 * z**2) / (shah if two else 1)
    return np.asarray(common * np.array(np.broadcast_arrays(pulled, bent * _bending(shallow, x, v, sine), pin)))


def through_intensities(hole: Hole, c: Floats) -> FloatArray:
    """Of a straight front. Bending counts in full, as if its surface stress were tension, which is on the safe side."""
    u = 2 * c / hole.diameter
    pulled = hole_factor(z := 1 / (1 + u), hole.two_cracks)
    if hole.two_cracks:
        near = np.exp(np.interp(np.log1p(u), np.log1p(_TWO_PINNED[0]), np.log(_TWO_PINNED[1])))
        pin = np.where(u < 1, near, 1 / (math.pi * np.sqrt(u * (1 + u))))
    else:
        pin = _pinned(z)
    width = hole_width_factor(hole.diameter, hole.width, c, hole.two_cracks)
    # The edges raise the pin's own part more, as they do for forces on a crack's faces (Tada, Paris and Irwin 1973).
    cut = cut_share(hole.diameter, hole.width, c, hole.two_cracks)
    pin = pin * np.maximum((1 + cut * (-0.5 + cut * (0.957 - 0.16 * cut))) / np.sqrt(1 - cut) / width, 1)
    both = np.array([pulled, pulled, pulled * hole.diameter / (2 * hole.width) + pin])
    return np.asarray(np.sqrt(math.pi * c) * width * both)


def _pinned(z: Floats) -> FloatArray:
    return np.asarray(z * (0.078 + z * (0.7588 + z * (-0.4293 + z * (0.0644 + 0.651 * z)))))


def _bending(shallow: BoolArray | bool, x: Floats, v: Floats, sine: Floats) -> FloatArray:
    """H. `x` is the shorter axis over the longer."""

    def cubic(*rows: tuple[float, ...]) -> Floats:
        g1, g2, g3 = (row[0] + x * (row[1] + x * row[2] if row[2:] else row[1]) for row in rows)
        return 1 + v * (g1 + v * (g2 + v * g3))

    surface = np.where(
        shallow,
        cubic((-0.43, -0.74, -0.84), (1.25, -1.19, 4.39), (-1.94, 4.22, -5.51)),
        cubic((-2.07, 0.06), (4.35, 0.16), (-2.93, -0.30)),
    )
    bore = np.where(
        shallow,
        cubic((-1.50, -0.04, -1.73), (1.71, -3.17, 6.84), (-1.28, 2.71, -5.22)),
        cubic((-3.64, 0.37), (5.87, -0.49), (-4.32, 0.53)),
    )
    power = np.where(shallow, 0.1 + 1.3 * v + 1.1 * x - 0.7 * x * v, 0.2 + x + 0.6 * v)
    return np.asarray(surface + (bore - surface) * sine**power)
