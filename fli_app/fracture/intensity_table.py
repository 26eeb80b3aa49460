"""A geometry whose K, or whose geometry factor β, is a table against the crack's length."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from typing_extensions import override

from fli_app.common.arrays import FloatArray, Floats
from fli_app.common.errors import FliError
from fli_app.fracture.geometry import Geometry

_COARSE_STEP = 1.25  # a table is coarse where β changes by more than this factor from one row to the next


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
