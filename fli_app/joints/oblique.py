"""A user's table of K for a through crack whose front is still a part of an ellipse."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError
from fli_app.fracture.geometry import beyond

AXES = ("a/c", "a/t", "r/t")
LOADS = ("tension", "bending", "bearing")
FACES = ("front", "back")


@dataclass(frozen=True, eq=False)
class ObliqueTable:
    """K = stress √(π c) F on both faces, where c is the length on the front one.

    `factors` has F by each of the `axes`, then by load and by face. It is NaN for a load that the table lacks.
    """

    axes: tuple[FloatArray, ...]
    factors: FloatArray

    @classmethod
    def from_rows(cls, ratios: FloatArray, factors: FloatArray) -> Self:
        """`ratios` has a row for each axis, and `factors` is by point, load and face."""
        axes, places = zip(*(np.unique(own, return_inverse=True) for own in ratios), strict=True)
        shape = tuple(axis.size for axis in axes)
        if ratios.min() <= 0 or axes[1][0] < 1:
            raise FliError("In a table of oblique cracks, each ratio must be above zero, and a/t at least 1.")
        if (factors[:, [0, 2], 0] <= 0).any():
            raise FliError("In a table of oblique cracks, tension and bearing must open the front face: F above zero.")
        if not np.unique(np.ravel_multi_index(places, shape)).size == len(factors) == np.prod(shape):
            raise FliError("A table of oblique cracks needs one row for every combination of its a/c, a/t and r/t.")
        grid = np.empty((*shape, *factors.shape[1:]))
        grid[places] = factors
        return cls(axes, grid)

    def lacking(self, shares: FloatArray) -> list[str]:
        return [
            load for index, load in enumerate(LOADS) if shares[index] and np.isnan(self.factors[..., index, :]).any()
        ]

    def at(self, *ratios: FloatArray) -> FloatArray:
        """By load and face. Splines are cubic where an axis has four values. Past its ends, the last value stands."""
        weights = (
            spline(np.clip(own, axis[0], axis[-1]))
            for spline, axis, own in zip(self._splines, self.axes, np.broadcast_arrays(*ratios), strict=True)
        )
        return np.asarray(np.einsum("...i,...j,...k,ijklf->lf...", *weights, np.nan_to_num(self.factors)))

    def outside_range(self, *ratios: FloatArray) -> list[str]:
        found = (beyond(name, own, axis[0], axis[-1]) for name, own, axis in zip(AXES, ratios, self.axes, strict=True))
        return [f"After break-through, {said}" for own in found for said in own]

    @cached_property
    def _splines(self) -> list[Any]:
        """Each gives the weights of its axis's values."""
        from scipy.interpolate import make_interp_spline  # slow to import

        return [
            make_interp_spline(axis, np.eye(axis.size), min(3, axis.size - 1))
            if axis.size > 1
            else lambda at: np.ones((*np.shape(at), 1))
            for axis in self.axes
        ]
