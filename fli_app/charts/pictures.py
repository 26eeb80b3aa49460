"""Figures that are drawn to scale. An array of points has a row of x and a row of y, with y upwards."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from numpy.typing import NDArray

from fli_app.common.arrays import FloatArray


class CrackFront(NamedTuple):
    """One crack front, as a line through its points in a colour of the theme."""

    points: FloatArray
    colour: str


@dataclass(frozen=True)
class CrackFrontsPicture:
    """The cross-section of a sheet, with successive crack fronts on it. Its lower left corner is the origin."""

    title: str
    width: float
    thickness: float
    fronts: list[CrackFront]
    left_label: str
    top_label: str
    caption: str


@dataclass(frozen=True)
class StressFieldPicture:
    """A mesh of triangles, each coloured by its stress, with a crack drawn over it.

    `triangles` has a row for each of the three corners, and holds indices of `points`. The colours run from a
    stress of zero to `full_scale`. The picture shows at least `x_range` and `y_range`.
    """

    title: str
    points: FloatArray
    triangles: NDArray[Any]
    stresses: FloatArray
    full_scale: float
    full_scale_label: str
    crack: FloatArray
    x_range: tuple[float, float]
    y_range: tuple[float, float]
    shows_mesh: bool = False


Picture = CrackFrontsPicture | StressFieldPicture
