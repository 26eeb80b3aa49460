"""Geometries: the stress intensity of through cracks, and the load at which the remaining section yields."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Annotated, ClassVar, Self

import numpy as np
from typing_extensions import override

from fli_app.common.arrays import FloatArray, Floats
from fli_app.common.errors import FliError, require_positive
from fli_app.common.progress import Progress
from fli_app.fracture.keys import CaseKey
from fli_app.fracture.residual_stress import ResidualStress

NEAR_EDGE = 0.9999  # a tip is followed for this share of the way to an edge
_LEAST_MODULUS = 145  # ksi
_MOST_MODULUS = 145_100
_ROUNDING = 1e-9
_COARSE_STEP = 1.25  # a table is coarse where β changes by more than this factor from one row to the next


@dataclass(frozen=True)
class Geometry(ABC):
    """A cracked part, which gives K and the limit load for any size of its crack.

    A load is given as the gross stress: the force over width times thickness.
    `sizes` has a row for each tip that grows at its own rate. The first row is the crack's length.

    Most of K is in step with the load. A geometry may also have an extra part that is not, such as the K of a
    residual stress:

        K = load × unit_intensities(sizes) + extra_scale(load) × extra_intensities(sizes)
    """

    key: ClassVar[str]  # in case files
    title: ClassVar[str]
    length_name: ClassVar[str]
    formula: ClassVar[str]
    size_names: ClassVar[tuple[str, ...]] = ("a",)
    extra_at_highest: ClassVar[float] = 1.0  # the `extra_scale` of the highest recurring load
    depth_tip: ClassVar[int | None] = None  # the row in `sizes` of the tip that can break through the thickness

    width: Annotated[float | None, CaseKey("width", "Width W", "length", hint="infinite")] = None
    thickness: Annotated[float | None, CaseKey("thickness", "Thickness t", "length", hint="needed for a force")] = None

    def __post_init__(self) -> None:
        require_positive({"The width": self.width, "The thickness": self.thickness})

    @property
    @abstractmethod
    def longest(self) -> float:
        """The length at which the crack has cut through the section."""

    @property
    def shortest(self) -> float:
        """The shortest length for which K is known."""
        return 0.0

    @property
    def reach(self) -> tuple[float, ...]:
        """How far each tip can be followed. That is short of the edge, where K is infinite."""
        return (NEAR_EDGE * self.longest,)

    @property
    def knots(self) -> tuple[float, ...]:
        """The lengths at which the curve of K has a corner."""
        return ()

    @property
    def ends_before_edge(self) -> bool:
        """Whether a run can end before the section is cut through: at a table's last row, or on break-through."""
        return bool(self.knots) or len(self.reach) > 1

    @property
    def has_extra_part(self) -> bool:
        """Whether some of K is not in step with the load. That part is `extra_intensities` times `extra_scale`."""
        return False

    def prepared_for(self, highest_load: float, progress: Progress) -> Self:
        """Return the geometry, ready for a run with this highest recurring load. Any long work is done here."""
        return self

    def extra_intensities(self, sizes: FloatArray) -> FloatArray:
        """Return the extra part of each tip's K, at an `extra_scale` of 1."""
        return np.zeros_like(sizes, dtype=float)

    def extra_scale(self, loads: FloatArray) -> FloatArray:
        """Return the factor on `extra_intensities` under each of these loads."""
        return np.broadcast_to(self.extra_at_highest, loads.shape)

    def other_limits(self, sizes: FloatArray) -> dict[str, FloatArray]:
        """Return the gross stress at which each other part, such as a rivet, fails, by its `FailureCriterion`."""
        return {}

    @abstractmethod
    def intensity(self, stress: Floats, length: Floats) -> FloatArray:
        """Return K under this gross stress, without any extra part."""

    def intensity_range(self, maximum: Floats, load_ratio: Floats, length: Floats) -> FloatArray:
        """Return ΔK for this maximum stress and load ratio. The part of a cycle in compression does not count."""
        return self.intensity(maximum * (1 - np.maximum(load_ratio, 0)), length)

    def sizes_at_start(self, length: float) -> tuple[float, ...]:
        """Return the size at each tip of an initial crack of this length."""
        return (length,)

    def unit_intensities(self, sizes: FloatArray) -> FloatArray:
        """Return the K of each tip under a gross stress of 1."""
        return self.intensity(1.0, sizes)

    @abstractmethod
    def yield_share(self, sizes: FloatArray) -> FloatArray:
        """Return the gross stress at which the net section yields, over the yield strength.

        There is no default, because one that ignored the crack would give too long a life.
        """

    def out_of_range_phrases(self, sizes: FloatArray) -> list[str]:
        """Describe each proportion of these cracks, such as a/W, that the expression for K was not made for."""
        return []

    def gross_stress(self, force: float) -> float:
        """Turn a force into the gross stress."""
        if self.width is None or self.thickness is None:
            missing = "width" if self.width is None else "thickness"
            raise FliError(f"A load that is a force needs the {missing}.")
        return force / (self.width * self.thickness)


def require_modulus(*moduli: float | None) -> None:
    """Refuse a modulus that is given and is outside 1 to 1,000 GPa, which points to a wrong unit."""
    if any(modulus is not None and not _LEAST_MODULUS <= modulus <= _MOST_MODULUS for modulus in moduli):
        raise FliError("A modulus must be from 1 to 1,000 GPa. Aluminium has 72 GPa, or 10,400 ksi. Check its unit.")


def require_ligament(ligament: float) -> None:
    """Refuse a plate that has no metal between its hole and its edge."""
    if ligament <= 0:
        raise FliError("The hole is as wide as the plate, or wider. Check the diameter and the width.")


def describe_out_of_range(name: str, values: Floats, low: float, high: float) -> list[str]:
    """Describe how a proportion, such as a/W, leaves its range. The list has one phrase, or none if it stays within."""
    least = float(np.min(values))
    most = float(np.max(values))
    if most > high * (1 + _ROUNDING):
        worst = most
    elif least < low * (1 - _ROUNDING):
        worst = least
    else:
        return []
    return [f"{name} is {worst:.3g}, outside {low:g} to {high:g}"]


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

    width_factor: Annotated[bool, CaseKey("width_factor", "Finite-width factor")] = True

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


@dataclass(frozen=True, kw_only=True)
class IntensityTable(Geometry):
    """A geometry that is a user's table against the crack's length.

    The `values` are β, or else K under a stress of 1. A table says nothing of the net section.
    """

    key = "table"
    title = "Your table of K or β"
    length_name = "length a"
    formula = "K = β σ √(π a), or K in proportion to the load; β or K² is straight between the table's points"

    lengths: tuple[float, ...]
    values: tuple[float, ...]
    is_beta: bool

    @override
    def __post_init__(self) -> None:
        super().__post_init__()
        if not are_table_lengths(self.lengths):
            raise FliError("A table of K or β needs two rows or more, with lengths that rise from row to row.")
        # Only a first row at a length of 0 may have a value of 0.
        if min(self.values[1:]) <= 0 or self.values[0] < 0 or (self.lengths[0] and not self.values[0]):
            raise FliError("Each K or β of the table must be above zero.")

    @property
    @override
    def longest(self) -> float:
        return self.lengths[-1]

    @property
    @override
    def shortest(self) -> float:
        return self.lengths[0]

    @property
    @override
    def reach(self) -> tuple[float, ...]:
        return (self.longest,)

    @property
    @override
    def knots(self) -> tuple[float, ...]:
        return self.lengths

    @override
    def yield_share(self, sizes: FloatArray) -> FloatArray:
        return np.ones(sizes.shape[1:])

    @override
    def intensity(self, stress: Floats, length: Floats) -> FloatArray:
        if self.is_beta:
            beta = np.interp(length, self.lengths, self.values)
            return np.asarray(stress * beta * np.sqrt(math.pi * length))
        k_squared = np.interp(length, self.lengths, np.square(self.values))
        return np.asarray(stress * np.sqrt(k_squared))

    def is_coarse(self, shortest: float, longest: float) -> bool:
        """Say whether β changes by over a quarter between two rows that cracks in this range of lengths lie between."""
        lengths = np.array(self.lengths)
        beta = np.array(self.values)
        if not self.is_beta:
            beta = beta / np.sqrt(np.maximum(lengths, 1e-300))  # in proportion to β, which is all that matters here
        is_used = (lengths[1:] > shortest) & (lengths[:-1] < longest)
        is_steep = np.maximum(beta[1:], beta[:-1]) > _COARSE_STEP * np.minimum(beta[1:], beta[:-1])
        return bool(is_steep[is_used].any())


def are_table_lengths(lengths: tuple[float, ...]) -> bool:
    """Say whether these can be the crack lengths of a table: two or more, none negative, and rising."""
    if len(lengths) < 2 or lengths[0] < 0:
        return False
    return not any(earlier >= later for earlier, later in pairwise(lengths))
