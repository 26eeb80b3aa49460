"""Stress intensity of through cracks, and the load at which what is left of the section yields."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Annotated, ClassVar, Self

import numpy as np

from fli_app.common.arrays import FloatArray, Floats
from fli_app.common.errors import FliError, require_positive
from fli_app.common.progress import Progress
from fli_app.fracture.keys import CaseKey
from fli_app.fracture.residual_stress import ResidualStress

NEAR_EDGE = 0.9999  # of the way to an edge: as far as a tip is followed
_MODULI = (145, 145_100)  # ksi
_THICKNESS = CaseKey("thickness", "Thickness t", "length", "needed for a force")


@dataclass(frozen=True)
class Geometry(ABC):
    """A load is given as the gross stress: the force over width times thickness.

    `sizes` has a row for each tip that grows at its own rate. The first is the crack's length.
    """

    key: ClassVar[str]  # in case files
    title: ClassVar[str]
    length_name: ClassVar[str]
    formula: ClassVar[str]
    size_names: ClassVar[tuple[str, ...]] = ("a",)
    extra_at_highest: ClassVar[float] = 1.0  # the `extra_scale` of the highest recurring load
    depth_tip: ClassVar[int | None] = None  # the one that can break through

    width: Annotated[float | None, CaseKey("width", "Width W", "length", "infinite")] = None
    thickness: Annotated[float | None, _THICKNESS] = None

    def __post_init__(self) -> None:
        require_positive({"The width": self.width, "The thickness": self.thickness})

    @property
    @abstractmethod
    def longest(self) -> float:
        """The length at which the crack has cut through."""

    @property
    def shortest(self) -> float:
        """Below it there is no K."""
        return 0.0

    @property
    def reach(self) -> tuple[float, ...]:
        """How far each tip can be followed. K is infinite at the edge itself."""
        return (NEAR_EDGE * self.longest,)

    @property
    def knots(self) -> tuple[float, ...]:
        """The lengths at which K has a corner."""
        return ()

    @property
    def has_own_end(self) -> bool:
        """Whether a run can end before the section is cut through: at a table's last row, or on break-through."""
        return bool(self.knots) or len(self.reach) > 1

    @property
    def has_extra_part(self) -> bool:
        """Whether some of K is not in step with the load. That is `extra_intensities` times `extra_scale`."""
        return False

    def under(self, highest: float, progress: Progress) -> Self:
        """Ready for a run with this highest recurring load. Any long work is done now."""
        return self

    def extra_intensities(self, sizes: FloatArray) -> FloatArray:
        return np.zeros_like(sizes, dtype=float)

    def extra_scale(self, loads: FloatArray) -> FloatArray:
        return np.broadcast_to(self.extra_at_highest, loads.shape)

    def other_limits(self, sizes: FloatArray) -> dict[str, FloatArray]:
        """The gross stress at which some other part fails, by the name of that `Criterion`."""
        return {}

    @abstractmethod
    def intensity(self, stress: Floats, length: Floats) -> FloatArray:
        """K."""

    def intensity_range(self, maximum: Floats, ratio: Floats, length: Floats) -> FloatArray:
        """ΔK. The part of a cycle that is in compression does not count."""
        return self.intensity(maximum * (1 - np.maximum(ratio, 0)), length)

    def sizes_at_start(self, length: float) -> tuple[float, ...]:
        return (length,)

    def unit_intensities(self, sizes: FloatArray) -> FloatArray:
        """K of each tip under a stress of 1."""
        return self.intensity(1.0, sizes)

    def yield_share(self, sizes: FloatArray) -> FloatArray:
        """The gross stress at which the net section yields, over the yield strength."""
        return np.ones(sizes.shape[1:])

    def outside_range(self, sizes: FloatArray) -> list[str]:
        """The ratios of these cracks that the expression for K was not made for."""
        return []

    def gross_stress(self, force: float) -> float:
        if self.width is None or self.thickness is None:
            raise FliError(f"A load that is a force needs the {'width' if self.width is None else 'thickness'}.")
        return force / (self.width * self.thickness)


def require_modulus(*moduli: float | None) -> None:
    if any(modulus is not None and not _MODULI[0] <= modulus <= _MODULI[1] for modulus in moduli):
        raise FliError("A modulus must be from 1 to 1,000 GPa. Aluminium has 72 GPa, or 10,400 ksi. Check its unit.")


def require_ligament(ligament: float) -> None:
    """That from a hole to the plate's edge."""
    if ligament <= 0:
        raise FliError("The hole is as wide as the plate, or wider. Check the diameter and the width.")


def beyond(name: str, values: Floats, low: float, high: float) -> list[str]:
    """What to say of a ratio that leaves its range."""
    least, most = float(np.min(values)), float(np.max(values))
    worst = most if most > high * (1 + 1e-9) else least if least < low * (1 - 1e-9) else None
    return [] if worst is None else [f"{name} is {worst:.3g}, outside {low:g} to {high:g}"]


@dataclass(frozen=True)
class MiddleCrack(Geometry):
    """A through crack in the middle of a plate."""

    residual: ResidualStress | None = field(default=None, kw_only=True)

    @property
    def half_width(self) -> float:
        return self.width / 2 if self.width else math.inf

    @property
    def has_extra_part(self) -> bool:
        return self.residual is not None

    def width_effect(self, length: Floats) -> FloatArray:
        return np.asarray(np.cos(math.pi / 2 * length / self.half_width) ** -0.5)

    def extra_intensities(self, sizes: FloatArray) -> FloatArray:
        return self.residual.intensity(sizes) if self.residual else super().extra_intensities(sizes)

    def yield_share(self, sizes: FloatArray) -> FloatArray:
        return np.asarray(1 - sizes[0] / self.half_width)

    def outside_range(self, sizes: FloatArray) -> list[str]:
        """The K of a residual stress is that of an infinite plate."""
        return beyond("With a residual stress, 2a/W", sizes / self.half_width, 0, 0.5) if self.residual else []


@dataclass(frozen=True)
class CentreCrack(MiddleCrack):
    """M(T) of ASTM E647. Without a width, or without the `width_factor`, K = σ √(π a)."""

    key, title, length_name = "centre-crack", "Centre crack", "half length a"
    formula = "K = σ √(π a sec(π a / W))"

    width_factor: Annotated[bool, CaseKey("width_factor", "Finite-width factor")] = True

    @property
    def longest(self) -> float:
        return self.half_width

    def intensity(self, stress: Floats, length: Floats) -> FloatArray:
        return np.asarray(stress * np.sqrt(math.pi * length) * (self.width_effect(length) if self.width_factor else 1))

    def outside_range(self, sizes: FloatArray) -> list[str]:
        return beyond("2a/W", sizes / self.longest, 0, 0.95) + super().outside_range(sizes)


@dataclass(frozen=True)
class EdgeCrack(Geometry):
    """Tada, Paris and Irwin 1973. The ends are free to turn, which gives a higher K than held ones."""

    key, title, length_name = "edge-crack", "Edge crack", "length a"
    formula = "K = σ √(π a) √(tan θ / θ) [0.752 + 2.02 a/W + 0.37 (1 − sin θ)³] / cos θ, with θ = π a / 2W"

    @property
    def longest(self) -> float:
        return self.width or math.inf

    def intensity(self, stress: Floats, length: Floats) -> FloatArray:
        q = length / self.longest
        angle = math.pi * q / 2
        shape = (0.752 + 2.02 * q + 0.37 * (1 - np.sin(angle)) ** 3) * np.sqrt(np.sinc(q / 2) / np.cos(angle) ** 3)
        return np.asarray(stress * np.sqrt(math.pi * length) * shape)

    def yield_share(self, sizes: FloatArray) -> FloatArray:
        """The ligament carries the load and its moment as two blocks of stress."""
        q = sizes[0] / self.longest
        return np.asarray(np.hypot(1 - q, q) - q)


@dataclass(frozen=True)
class CompactTension(Geometry):
    """C(T) of ASTM E647 (Chen and Choi 2006, eq. 1 and 2)."""

    key, title, length_name = "compact-tension", "Compact specimen, C(T)", "length a from the load line"
    formula = "K = P / (t √W) (2 + q) / (1 − q)^1.5 (0.886 + 4.64 q − 13.32 q² + 14.72 q³ − 5.6 q⁴), with q = a/W"

    width: Annotated[float | None, CaseKey("width", "Width W", "length", "from the load line")] = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.width is None:
            raise FliError("A compact specimen needs its width, from the load line to the back face.")

    @property
    def longest(self) -> float:
        return self.width or 0.0

    def intensity(self, stress: Floats, length: Floats) -> FloatArray:
        q = length / self.longest
        quartic = 0.886 + q * (4.64 + q * (-13.32 + q * (14.72 - 5.6 * q)))
        return np.asarray(stress * math.sqrt(self.longest) * (2 + q) / (1 - q) ** 1.5 * quartic)

    def yield_share(self, sizes: FloatArray) -> FloatArray:
        """The ligament carries the load and its moment as two blocks of stress."""
        q = sizes[0] / self.longest
        return np.asarray(np.hypot(1 - q, 1 + q) - (1 + q))

    def outside_range(self, sizes: FloatArray) -> list[str]:
        return beyond("a/W", sizes / self.longest, 0.2, 1)


def hole_factor(z: Floats, two_cracks: bool) -> FloatArray:
    """β in an infinite plate, where z = r / (r + a)."""
    if two_cracks:
        return np.asarray(1 + z * (0.358 + z * (1.425 + z * (-1.578 + 2.156 * z))))
    return np.asarray(0.7071 + z * (0.7548 + z * (0.3415 + z * (0.642 + 0.9196 * z))))


def cut_share(diameter: float, width: float, length: Floats, two_cracks: bool) -> FloatArray:
    """The hole with its cracks, over twice the distance from their middle to the nearer edge."""
    return np.asarray((diameter + (1 + two_cracks) * length) / (width - (not two_cracks) * length))


def hole_width_factor(diameter: float, width: float, length: Floats, two_cracks: bool, depth: Floats = 1) -> FloatArray:
    """`depth` is the share of the thickness that the cracks have cut."""
    share = cut_share(diameter, width, length, two_cracks) * np.sqrt(depth)
    return np.asarray((math.cos(math.pi * diameter / (2 * width)) * np.cos(math.pi * share / 2)) ** -0.5)


@dataclass(frozen=True, kw_only=True)
class HoleCrack(Geometry):
    """Through cracks at an open hole in the middle of a plate: Newman's fits to Bowie's solution, and his widths."""

    key, title, length_name = "hole", "Through cracks at a hole", "length a from the hole's edge"
    formula = "K = σ √(π a) f(r / (r + a)) fw, with Newman's f for one crack or two, and his width factor fw"

    diameter: Annotated[float, CaseKey("diameter", "Hole diameter D", "length")]
    two_cracks: Annotated[bool, CaseKey("two_cracks", "A crack on each side")] = False

    def __post_init__(self) -> None:
        super().__post_init__()
        require_ligament(self.longest)

    @property
    def longest(self) -> float:
        return ((self.width or math.inf) - self.diameter) / 2

    def intensity(self, stress: Floats, length: Floats) -> FloatArray:
        shape = hole_factor(self.diameter / (self.diameter + 2 * length), self.two_cracks)
        width = hole_width_factor(self.diameter, self.width or math.inf, length, self.two_cracks)
        return np.asarray(stress * shape * width * np.sqrt(math.pi * length))

    def yield_share(self, sizes: FloatArray) -> FloatArray:
        """One crack leaves the section lopsided, so the plate carries what two would leave it."""
        return np.asarray(1 - (self.diameter + 2 * sizes[0]) / (self.width or math.inf))

    def outside_range(self, sizes: FloatArray) -> list[str]:
        return beyond("(D + 2a)/W", (self.diameter + 2 * sizes) / (self.width or math.inf), 0, 0.7)


@dataclass(frozen=True, kw_only=True)
class IntensityTable(Geometry):
    """The `values` are β, or else K under a stress of 1. It knows no net section."""

    key, title, length_name = "table", "Your table of K or β", "length a"
    formula = "K = β σ √(π a), or K in proportion to the load; β or K² is straight between the table's points"

    lengths: tuple[float, ...]
    values: tuple[float, ...]
    is_beta: bool

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self.lengths) < 2 or self.lengths[0] < 0 or any(a >= b for a, b in pairwise(self.lengths)):
            raise FliError("A table of K or β needs two rows or more, with lengths that rise from row to row.")
        if min(self.values[1:]) <= 0 or self.values[0] < 0 or (self.lengths[0] and not self.values[0]):
            raise FliError("Each K or β of the table must be above zero.")

    @property
    def longest(self) -> float:
        return self.lengths[-1]

    @property
    def shortest(self) -> float:
        return self.lengths[0]

    @property
    def reach(self) -> tuple[float, ...]:
        return (self.longest,)

    @property
    def knots(self) -> tuple[float, ...]:
        return self.lengths

    def intensity(self, stress: Floats, length: Floats) -> FloatArray:
        if self.is_beta:
            return np.asarray(stress * np.interp(length, self.lengths, self.values) * np.sqrt(math.pi * length))
        return np.asarray(stress * np.sqrt(np.interp(length, self.lengths, np.square(self.values))))

    def is_coarse(self, shortest: float, longest: float) -> bool:
        """Whether β changes by over a quarter between two rows that such cracks lie between."""
        lengths = np.array(self.lengths)
        beta = np.array(self.values) / (1 if self.is_beta else np.sqrt(np.maximum(lengths, 1e-300)))
        used = (lengths[1:] > shortest) & (lengths[:-1] < longest)
        return bool((np.maximum(beta[1:], beta[:-1]) > 1.25 * np.minimum(beta[1:], beta[:-1]))[used].any())
