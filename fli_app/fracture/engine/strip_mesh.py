"""The elements of the strip-yield model, on a centre crack of half length 1 in an infinite sheet of modulus 1."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from fli_app.common.arrays import FloatArray


@dataclass(frozen=True)
class Mesh:
    """Elements that widen away from the tip, on both sides of it. Edges and middles are distances from the tip.

    Arrays with a value for every element hold those behind the tip first, and then those ahead, each from the tip out.
    """

    edges_behind: FloatArray
    middles_behind: FloatArray
    edges_ahead: FloatArray
    middles_ahead: FloatArray
    compliance: FloatArray  # how far a unit tension in each element (column) closes each face (row)
    unit_openings: FloatArray  # half the opening under a remote stress of 1
    contact_weights: FloatArray  # the remote stress that has the same K as a unit stress in each element behind the tip


@lru_cache(maxsize=32)
def graded_mesh(widening: float, behind: int, ahead: int) -> Mesh:
    """Make a mesh with so many elements behind the tip and ahead of it.

    Each element is wider than the last by the share `widening`. Those behind the tip end at the crack's centre.
    """
    offset = 1 / ((1 + widening) ** behind - 1)
    edges_behind = offset * ((1 + widening) ** np.arange(behind + 1) - 1)
    edges_ahead = offset * ((1 + widening) ** np.arange(ahead + 1) - 1)
    middles_behind = (edges_behind[1:] + edges_behind[:-1]) / 2
    middles_ahead = (edges_ahead[1:] + edges_ahead[:-1]) / 2

    end = 1 + edges_ahead[-1]
    places = np.concatenate([1 - middles_behind, 1 + middles_ahead])
    compliance = np.hstack([-influence(places, 1 - edges_behind, end), influence(places, 1 + edges_ahead, end)])
    contact_weights = -2 / math.pi * np.diff(np.arcsin(np.clip(1 - edges_behind, 0, 1)))
    unit_openings = 2 * _ellipse(places, end)
    return Mesh(
        edges_behind=edges_behind,
        middles_behind=middles_behind,
        edges_ahead=edges_ahead,
        middles_ahead=middles_ahead,
        compliance=compliance,
        unit_openings=unit_openings,
        contact_weights=contact_weights,
    )


def influence(places: FloatArray, edges: FloatArray, end: float) -> FloatArray:
    """Return half the opening at each place, from a unit pressure between each two edges and their mirror images.

    All are measured from the centre of a crack that reaches to `end` (Newman 1981).
    """
    both_sides = np.concatenate([places, -places])[:, None]
    apart = edges - both_sides
    cosh = (end**2 - edges * both_sides) / (end * np.maximum(np.abs(apart), 1e-14 * end))
    integral = apart * np.arccosh(np.maximum(cosh, 1))
    integral += _ellipse(both_sides, end) * np.arcsin(np.minimum(edges / end, 1))
    return np.asarray(2 / math.pi * np.diff(integral[: places.size] + integral[places.size :], axis=1))


def _ellipse(places: FloatArray, end: float) -> FloatArray:
    return np.sqrt(np.maximum(end**2 - places**2, 0))
