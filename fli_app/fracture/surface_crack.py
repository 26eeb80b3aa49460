"""A semi-elliptical surface crack in a plate (Newman and Raju 1981, and 1984 for a/c above 1).

a is the crack's depth, c its half length on the surface, and t the plate's thickness. The equations have one branch
for a shallow crack, with a ≤ c, and one for a deep crack. In both, x is the shorter of a and c over the longer, and
v is a/t.
"""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from typing_extensions import override

from fli_app.common.arrays import FloatArray, Floats
from fli_app.common.errors import FliError
from fli_app.fracture.geometry import NEAR_EDGE, Geometry, describe_out_of_range
from fli_app.fracture.keys import CaseKey

PLASTIC_HINGE_FACTOR = 1.5  # a bending stress counts two thirds towards yield of the section, as in a plastic hinge


def ellipse_factor(a: Floats, c: Floats, thickness: float, angle: Floats) -> FloatArray:
    """Return K of a surface crack in a wide plate under a tension of 1. The parametric `angle` is 0 on the surface."""
    is_shallow = a <= c
    x = np.minimum(a / c, c / a)
    v = a / thickness
    sine = np.sin(angle)
    cosine = np.cos(angle)
    m = np.where(
        is_shallow,
        1.13 - 0.09 * x + (0.89 / (0.2 + x) - 0.54) * v**2 + (0.5 - 1 / (0.65 + x) + 14 * (1 - x) ** 24) * v**4,
        np.sqrt(x) * (1 + 0.04 * x) + x**4 * (0.2 * v**2 - 0.11 * v**4),
    )
    g = 1 + (0.1 + 0.35 * np.where(is_shallow, 1, x) * v**2) * (1 - sine) ** 2
    f_angle = np.sqrt(np.where(is_shallow, np.hypot(x * cosine, sine), np.hypot(x * sine, cosine)))
    q = 1 + 1.464 * x**1.65
    return np.asarray(m * g * f_angle * np.sqrt(math.pi * a / q))


@dataclass(frozen=True, kw_only=True)
class SurfaceCrack(Geometry):
    """A surface crack that grows at its deepest point and on the surface. Its sizes are a and c, in that order.

    The load is the tension, and the bending rises in step with it.
    """

    key = "surface-crack"
    title = "Surface crack"
    length_name = "depth a"
    formula = "K = (σ + H σb) √(π a / Q) F, by Newman and Raju, at the deepest point and at the surface"
    size_names = ("a", "c")
    depth_tip = 0

    width: Annotated[float, CaseKey("width", "Width W", "length")]
    thickness: Annotated[float, CaseKey("thickness", "Thickness t", "length")]
    aspect: Annotated[float, CaseKey("aspect", "Initial shape a ÷ c")]
    bending: Annotated[float, CaseKey("bending", "Bending ÷ tension", signed=True)] = 0.0

    @override
    def __post_init__(self) -> None:
        super().__post_init__()
        if self.width is None or self.thickness is None:
            raise FliError("A surface crack needs the plate's width and thickness.")
        if self.bending < 0:
            raise FliError("The bending cannot be negative: it is the stress that it adds on the cracked face.")

    @property
    @override
    def longest(self) -> float:
        return self.thickness

    @property
    @override
    def reach(self) -> tuple[float, ...]:
        return self.thickness, NEAR_EDGE * self.width / 2

    @override
    def sizes_at_start(self, length: float) -> tuple[float, ...]:
        return length, length / self.aspect

    @override
    def visible_length(self, length: float) -> float:
        return 2 * length / self.aspect

    @override
    def intensity(self, stress: Floats, length: Floats) -> FloatArray:
        """Return K at the deepest point of a crack with the starting shape."""
        sizes = np.array([length, length / self.aspect])
        return np.asarray(stress * self.unit_intensities(sizes)[0])

    @override
    def unit_intensities(self, sizes: FloatArray) -> FloatArray:
        """Return K at the deepest point and on the surface. It is 0 where the bending presses the crack shut."""
        a, c = sizes
        h_deepest, h_surface = _bending_factors(a, c, self.thickness)
        k_deepest = ellipse_factor(a, c, self.thickness, angle=math.pi / 2) * (1 + self.bending * h_deepest)
        k_surface = ellipse_factor(a, c, self.thickness, angle=0) * (1 + self.bending * h_surface)
        width_factor = np.cos(math.pi * c / self.width * np.sqrt(a / self.thickness)) ** -0.5
        return np.asarray(np.maximum(width_factor * np.array([k_deepest, k_surface]), 0))

    @override
    def yield_share(self, sizes: FloatArray) -> FloatArray:
        a, c = sizes
        uncracked_share = 1 - math.pi * a * c / (2 * self.width * self.thickness)
        return np.asarray(uncracked_share / (1 + self.bending / PLASTIC_HINGE_FACTOR))

    @override
    def out_of_range_phrases(self, sizes: FloatArray) -> list[str]:
        a, c = sizes
        return [
            *describe_out_of_range("a/c", a / c, 0.2, 2),
            *describe_out_of_range("a/t", a / self.thickness, 0, 0.8),
            *describe_out_of_range("2c/W", 2 * c / self.width, 0, 0.5),
        ]


def _bending_factors(a: Floats, c: Floats, thickness: float) -> tuple[FloatArray, FloatArray]:
    """Return H, the K under bending over that under tension, at the deepest point and on the surface."""
    is_shallow = a <= c
    x = np.minimum(a / c, c / a)
    v = a / thickness
    h_deepest = 1 + np.where(
        is_shallow,
        (-1.22 - 0.12 * x) * v + (0.55 - 1.05 * x**0.75 + 0.47 * x**1.5) * v**2,
        (-2.11 + 0.77 * x) * v + (0.55 - 0.72 * x**0.75 + 0.14 * x**1.5) * v**2,
    )
    h_surface = 1 + np.where(
        is_shallow,
        (-0.34 - 0.11 * x) * v,
        (-0.04 - 0.41 * x) * v + (0.55 - 1.93 * x**0.75 + 1.38 * x**1.5) * v**2,
    )
    return h_deepest, h_surface
