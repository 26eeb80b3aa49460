"""A semi-elliptical surface crack in a plate (Newman and Raju 1981, and 1984 for a/c above 1)."""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from fli_app.common.arrays import FloatArray, Floats
from fli_app.common.errors import FliError
from fli_app.fracture.geometry import NEAR_EDGE, Geometry, beyond
from fli_app.fracture.keys import CaseKey


def ellipse_factor(a: Floats, c: Floats, thickness: float, angle: Floats) -> FloatArray:
    """K of a surface crack in a wide plate under a tension of 1. The `angle` is 0 on the surface."""
    v, shallow, x = a / thickness, a <= c, np.minimum(a / c, c / a)
    sine, cosine = np.sin(angle), np.cos(angle)
    m = np.where(
        shallow,
        1.13 - 0.09 * x + (0.89 / (0.2 + x) - 0.54) * v**2 + (0.5 - 1 / (0.65 + x) + 14 * (1 - x) ** 24) * v**4,
        np.sqrt(x) * (1 + 0.04 * x) + x**4 * (0.2 * v**2 - 0.11 * v**4),
    )
    g = 1 + (0.1 + 0.35 * np.where(shallow, 1, x) * v**2) * (1 - sine) ** 2
    round_the_front = np.sqrt(np.where(shallow, np.hypot(x * cosine, sine), np.hypot(x * sine, cosine)))
    return np.asarray(m * g * round_the_front * np.sqrt(math.pi * a / (1 + 1.464 * x**1.65)))


@dataclass(frozen=True, kw_only=True)
class SurfaceCrack(Geometry):
    """Its sizes are the depth a and the half length c. The load is the tension, and bending rises with it."""

    key, title, length_name = "surface-crack", "Surface crack", "depth a"
    formula = "K = (σ + H σb) √(π a / Q) F, by Newman and Raju, at the deepest point and at the surface"
    size_names, depth_tip = ("a", "c"), 0

    width: Annotated[float, CaseKey("width", "Width W", "length")]
    thickness: Annotated[float, CaseKey("thickness", "Thickness t", "length")]
    aspect: Annotated[float, CaseKey("aspect", "a ÷ c at the start")]
    bending: Annotated[float, CaseKey("bending", "Bending ÷ tension", signed=True)] = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.width is None or self.thickness is None:
            raise FliError("A surface crack needs the plate's width and thickness.")
        if self.bending < 0:
            raise FliError("The bending cannot be negative: it is the stress that it adds on the cracked face.")

    @property
    def longest(self) -> float:
        return self.thickness

    @property
    def reach(self) -> tuple[float, ...]:
        return self.thickness, NEAR_EDGE * self.width / 2

    def sizes_at_start(self, length: float) -> tuple[float, ...]:
        return length, length / self.aspect

    def intensity(self, stress: Floats, length: Floats) -> FloatArray:
        """At the deepest point of a crack with the starting shape."""
        return np.asarray(stress * self.unit_intensities(np.array([length, length / self.aspect]))[0])

    def unit_intensities(self, sizes: FloatArray) -> FloatArray:
        a, c = sizes
        v, shallow, x = a / self.thickness, a <= c, np.minimum(a / c, c / a)
        width = np.cos(math.pi * c / self.width * np.sqrt(v)) ** -0.5
        deep, surface = (ellipse_factor(a, c, self.thickness, angle) for angle in (math.pi / 2, 0))
        h_deep = 1 + np.where(
            shallow,
            (-1.22 - 0.12 * x) * v + (0.55 - 1.05 * x**0.75 + 0.47 * x**1.5) * v**2,
            (-2.11 + 0.77 * x) * v + (0.55 - 0.72 * x**0.75 + 0.14 * x**1.5) * v**2,
        )
        h_surface = 1 + np.where(
            shallow,
            (-0.34 - 0.11 * x) * v,
            (-0.04 - 0.41 * x) * v + (0.55 - 1.93 * x**0.75 + 1.38 * x**1.5) * v**2,
        )
        both = np.array([deep * (1 + self.bending * h_deep), surface * (1 + self.bending * h_surface)])
        return np.asarray(np.maximum(width * both, 0))

    def yield_share(self, sizes: FloatArray) -> FloatArray:
        """The area that is left. A bending stress counts two thirds, as in a plastic hinge."""
        left = 1 - math.pi * sizes[0] * sizes[1] / (2 * self.width * self.thickness)
        return np.asarray(left / (1 + self.bending / 1.5))

    def outside_range(self, sizes: FloatArray) -> list[str]:
        a, c = sizes
        return [
            *beyond("a/c", a / c, 0.2, 2),
            *beyond("a/t", a / self.thickness, 0, 0.8),
            *beyond("2c/W", 2 * c / self.width, 0, 0.5),
        ]
