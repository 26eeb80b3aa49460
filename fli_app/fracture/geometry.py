"""What every geometry gives: K, and the load at which the remaining section yields."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Annotated, ClassVar, Self

import numpy as np

from fli_app.common.arrays import FloatArray, Floats
from fli_app.common.errors import FliError, require_positive
from fli_app.common.progress import Progress
from fli_app.fracture.keys import CaseKey

NEAR_EDGE = 0.9999  # a tip is followed for this share of the way to an edge
_LEAST_MODULUS = 145  # ksi
_MOST_MODULUS = 145_100
_ROUNDING = 1e-9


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

    width: Annotated[float | None, CaseKey("width", "Width W", "length", hint="if empty: infinite")] = None
    thickness: Annotated[
        float | None, CaseKey("thickness", "Thickness t", "length", hint="needed if the load is a force")
    ] = None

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

    def visible_length(self, length: float) -> float:
        """Return what an inspector would measure of an initial crack of this length, from one end to the other."""
        return length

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
