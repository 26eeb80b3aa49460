"""A user's table of K for an oblique crack: a through crack whose front is still a part of an ellipse."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError
from fli_app.fracture.geometry import describe_out_of_range

AXES = ("a/c", "a/t", "r/t")
LOADS = ("tension", "bending", "bearing")
FACES = ("front", "back")

_Weights = Callable[[FloatArray], FloatArray]  # from positions on an axis to the weight of each of the axis's values


@dataclass(frozen=True, eq=False)
class ObliqueTable:
    """A table of F in K = stress √(π c) F, for both faces of the sheet. c is the crack's length on the front face.

    `axes` has the rising values of each of `AXES`. `factors` has F by each axis, then by load and by face. It is NaN
    for a load that the table lacks.
    """

    axes: tuple[FloatArray, ...]
    factors: FloatArray

    @classmethod
    def from_rows(cls, ratios: FloatArray, factors: FloatArray) -> Self:
        """Arrange a file's points on a grid. `ratios` is by axis and point, and `factors` by point, load and face."""
        axes = []
        indices = []  # of each point, along each axis
        for values in ratios:
            axis, index = np.unique(values, return_inverse=True)
            axes.append(axis)
            indices.append(index)
        shape = tuple(axis.size for axis in axes)

        if ratios.min() <= 0 or axes[AXES.index("a/t")][0] < 1:
            raise FliError("In a table of oblique cracks, each ratio must be above zero, and a/t at least 1.")
        opening_loads = [LOADS.index("tension"), LOADS.index("bearing")]
        if (factors[:, opening_loads, FACES.index("front")] <= 0).any():
            raise FliError("In a table of oblique cracks, tension and bearing must open the front face: F above zero.")
        distinct_points = np.unique(np.ravel_multi_index(indices, shape)).size
        if not distinct_points == len(factors) == np.prod(shape):
            raise FliError("A table of oblique cracks needs one row for every combination of its a/c, a/t and r/t.")

        grid = np.empty((*shape, *factors.shape[1:]))
        grid[tuple(indices)] = factors
        return cls(tuple(axes), grid)

    @property
    def least_relative_depth(self) -> float:
        """The table's least a/t."""
        least: float = self.axes[AXES.index("a/t")][0]
        return least

    def lacking(self, shares: FloatArray) -> list[str]:
        """Name the `LOADS` that have a share of the joint's load, but no values in the table."""
        return [
            load for index, load in enumerate(LOADS) if shares[index] and np.isnan(self.factors[..., index, :]).any()
        ]

    def factors_at(self, *ratios: FloatArray) -> FloatArray:
        """Interpolate F, by load and face, at these a/c, a/t and r/t. Past an end of an axis, that end is used."""
        weights = [
            spline(np.clip(values, axis[0], axis[-1]))
            for spline, axis, values in zip(self._splines, self.axes, np.broadcast_arrays(*ratios), strict=True)
        ]
        return np.asarray(np.einsum("...i,...j,...k,ijklf->lf...", *weights, np.nan_to_num(self.factors)))

    def out_of_range_phrases(self, *ratios: FloatArray) -> list[str]:
        """Describe each of a/c, a/t and r/t that leaves the table."""
        phrases = []
        for name, values, axis in zip(AXES, ratios, self.axes, strict=True):
            phrases += describe_out_of_range(name, values, axis[0], axis[-1])
        return [f"After break-through, {phrase}" for phrase in phrases]

    @cached_property
    def _splines(self) -> list[_Weights]:
        return [_spline_weights(axis) for axis in self.axes]


def _spline_weights(axis: FloatArray) -> _Weights:
    """Make the spline along one axis. It is cubic if the axis has four values or more, and of a lower degree if not."""
    from scipy.interpolate import make_interp_spline  # slow to import

    if axis.size == 1:
        return lambda positions: np.ones((*np.shape(positions), 1))
    spline: _Weights = make_interp_spline(axis, np.eye(axis.size), k=min(3, axis.size - 1))
    return spline
