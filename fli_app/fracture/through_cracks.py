"""The through cracks whose K is a handbook formula: centre and edge cracks, C(T), and cracks at a hole."""

import math
from dataclasses import dataclass, field
from typing import Annotated

import numpy as np
from typing_extensions import override

from fli_app.common.arrays import FloatArray, Floats
from fli_app.common.errors import FliError
from fli_app.fracture.geometry import Geometry, describe_out_of_range, require_ligament
from fli_app.fracture.keys import CaseKey
from fli_app.fracture.residual_stress import ResidualStress


@dataclass(frozen=True)
class MiddleCrack(Geometry):
    """The base of the geometries with a through crack in the middle of a plate, which may have a residual stress."""

    residual: ResidualStress | None = field(default=None, kw_only=True)

    @property
    def half_width(self) -> float:
        return self.width / 2 if self.width else math.inf

    @property
    @override
    def has_extra_part(self) -> bool:
        return self.residual is not None

    @override
    def visible_length(self, length: float) -> float:
        return 2 * length

    def finite_width_factor(self, length: Floats) -> FloatArray:
        """Return the finite-width factor, √sec(π a / W)."""
        return np.asarray(np.cos(math.pi / 2 * length / self.half_width) ** -0.5)

    @override
    def extra_intensities(self, sizes: FloatArray) -> FloatArray:
        if self.residual:
            return self.residual.intensity(sizes)
        return super().extra_intensities(sizes)

    @override
    def yield_share(self, sizes: FloatArray) -> FloatArray:
        return np.asarray(1 - sizes[0] / self.half_width)

    @override
    def out_of_range_phrases(self, sizes: FloatArray) -> list[str]:
        if not self.residual:
            return []
        # The K of a residual stress is that of an infinite plate.
        return describe_out_of_range("With a residual stress, 2a/W", sizes / self.half_width, 0, 0.5)


@dataclass(frozen=True)
class CentreCrack(MiddleCrack):
    """A centre crack, as in the M(T) specimen of ASTM E647. Without a width or the `width_factor`, K = σ √(π a)."""

    key = "centre-crack"
    title = "Centre crack"
    length_name = "half length a"
    formula = "K = σ √(π a sec(π a / W))"

    width_factor: Annotated[bool, CaseKey("width_factor", "Correct K for the finite width")] = True

    @property
    @override
    def longest(self) -> float:
        return self.half_width

    @override
    def intensity(self, stress: Floats, length: Floats) -> FloatArray:
        beta = self.finite_width_factor(length) if self.width_factor else 1
        return np.asarray(stress * np.sqrt(math.pi * length) * beta)

    @override
    def out_of_range_phrases(self, sizes: FloatArray) -> list[str]:
        return describe_out_of_range("2a/W", sizes / self.longest, 0, 0.95) + super().out_of_range_phrases(sizes)


@dataclass(frozen=True)
class EdgeCrack(Geometry):
    """A through crack from one edge of a plate (Tada, Paris and Irwin 1973).

    The plate's ends are free to turn, which gives a higher K than clamped ends do.
    """

    key = "edge-crack"
    title = "Edge crack"
    length_name = "length a"
    formula = "K = σ √(π a) √(tan θ / θ) [0.752 + 2.02 a/W + 0.37 (1 − sin θ)³] / cos θ, with θ = π a / 2W"

    @property
    @override
    def longest(self) -> float:
        return self.width or math.inf

    @override
    def intensity(self, stress: Floats, length: Floats) -> FloatArray:
        q = length / self.longest
        theta = math.pi * q / 2
        # This is √(tan θ / θ) / cos θ, in a form that also holds at θ = 0.
        root_term = np.sqrt(np.sinc(q / 2) / np.cos(theta) ** 3)
        beta = (0.752 + 2.02 * q + 0.37 * (1 - np.sin(theta)) ** 3) * root_term
        return np.asarray(stress * np.sqrt(math.pi * length) * beta)

    @override
    def yield_share(self, sizes: FloatArray) -> FloatArray:
        # The ligament carries the load and its moment as two blocks of stress.
        q = sizes[0] / self.longest
        return np.asarray(np.hypot(1 - q, q) - q)


@dataclass(frozen=True)
class CompactTension(Geometry):
    """The compact specimen, C(T), of ASTM E647 (Chen and Choi 2006, eq. 1 and 2)."""

    key = "compact-tension"
    title = "Compact specimen, C(T)"
    length_name = "length a from the load line"
    formula = "K = P / (t √W) (2 + q) / (1 − q)^1.5 (0.886 + 4.64 q − 13.32 q² + 14.72 q³ − 5.6 q⁴), with q = a/W"

    width: Annotated[float | None, CaseKey("width", "Width W", "length", hint="from the load line")] = None

    @override
    def __post_init__(self) -> None:
        super().__post_init__()
        if self.width is None:
            raise FliError("A compact specimen needs its width, from the load line to the back face.")

    @property
    @override
    def longest(self) -> float:
        return self.width or 0.0

    @override
    def intensity(self, stress: Floats, length: Floats) -> FloatArray:
        # The gross stress is P / (t W), so P / (t √W) is that stress times √W.
        q = length / self.longest
        quartic = 0.886 + q * (4.64 + q * (-13.32 + q * (14.72 - 5.6 * q)))
        return np.asarray(stress * math.sqrt(self.longest) * (2 + q) / (1 - q) ** 1.5 * quartic)

    @override
    def yield_share(self, sizes: FloatArray) -> FloatArray:
        # The ligament carries the load and its moment as two blocks of stress.
        q = sizes[0] / self.longest
        return np.asarray(np.hypot(1 - q, 1 + q) - (1 + q))

    @override
    def out_of_range_phrases(self, sizes: FloatArray) -> list[str]:
        return describe_out_of_range("a/W", sizes / self.longest, 0.2, 1)


def hole_factor(z: Floats, two_cracks: bool) -> FloatArray:
    """Return β for one or two through cracks at an open hole in an infinite plate, where z = r / (r + a)."""
    if two_cracks:
        return np.asarray(1 + z * (0.358 + z * (1.425 + z * (-1.578 + 2.156 * z))))
    return np.asarray(0.7071 + z * (0.7548 + z * (0.3415 + z * (0.642 + 0.9196 * z))))


def cut_share(diameter: float, width: float, length: Floats, two_cracks: bool) -> FloatArray:
    """Return the span of a hole with its cracks, over twice the distance from their middle to the nearer edge."""
    if two_cracks:
        return np.asarray((diameter + 2 * length) / width)
    return np.asarray((diameter + length) / (width - length))


def hole_width_factor(
    diameter: float, width: float, length: Floats, two_cracks: bool, relative_depth: Floats = 1
) -> FloatArray:
    """Return Newman's finite-width factor for cracks at a hole. `relative_depth` is a/t, and 1 for through cracks."""
    cut = cut_share(diameter, width, length, two_cracks) * np.sqrt(relative_depth)
    return np.asarray((math.cos(math.pi * diameter / (2 * width)) * np.cos(math.pi * cut / 2)) ** -0.5)


@dataclass(frozen=True, kw_only=True)
class HoleCrack(Geometry):
    """Through cracks at an open hole in the middle of a plate, by Newman's fits to Bowie's solution."""

    key = "hole"
    title = "Through cracks at a hole"
    length_name = "length a from the hole's edge"
    formula = "K = σ √(π a) f(r / (r + a)) fw, with Newman's f for one crack or two, and his width factor fw"

    diameter: Annotated[float, CaseKey("diameter", "Hole diameter D", "length")]
    two_cracks: Annotated[bool, CaseKey("two_cracks", "A crack on each side")] = False

    @override
    def __post_init__(self) -> None:
        super().__post_init__()
        require_ligament(self.longest)

    @property
    @override
    def longest(self) -> float:
        return (self._width_or_infinity - self.diameter) / 2

    @override
    def intensity(self, stress: Floats, length: Floats) -> FloatArray:
        f = hole_factor(self.diameter / (self.diameter + 2 * length), self.two_cracks)
        f_w = hole_width_factor(self.diameter, self._width_or_infinity, length, self.two_cracks)
        return np.asarray(stress * f * f_w * np.sqrt(math.pi * length))

    @override
    def yield_share(self, sizes: FloatArray) -> FloatArray:
        # One crack leaves the section lopsided, so the plate carries only what it would with two.
        return np.asarray(1 - (self.diameter + 2 * sizes[0]) / self._width_or_infinity)

    @override
    def out_of_range_phrases(self, sizes: FloatArray) -> list[str]:
        return describe_out_of_range("(D + 2a)/W", (self.diameter + 2 * sizes) / self._width_or_infinity, 0, 0.7)

    @property
    def _width_or_infinity(self) -> float:
        return self.width or math.inf
