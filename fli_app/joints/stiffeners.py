"""A centre crack in an infinite sheet with riveted stiffeners, by displacement compatibility (Poe 1971).

The sheet's modulus, its thickness and its stress are 1. Each unknown is the force of four rivets, at ±x and ±y, that
holds the crack shut. The crack runs through a rivet of each stiffener, which carries nothing.
"""

import math
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray

_POISSON = 0.3
_SINGLE_RIVETS = 12  # those beyond are lumped, in groups that grow by `_GROWTH`
_GROWTH = 1.25
_EXTENT = 20  # crack lengths


class Stiffening(NamedTuple):
    """`places` are those of the stiffeners on one side, and one at 0 stands on the crack's middle.

    `rigidity` is a stiffener's effective area times its modulus, `load` the force that it carries far from the crack,
    and `flexibility` the slip of a rivet under a unit force. A `broken` stiffener is the one at 0.
    """

    places: FloatArray
    rigidity: float
    load: float
    rivet_pitch: float
    rivet_radius: float
    flexibility: float = 0.0
    broken: bool = False


class StiffenerResponse(NamedTuple):
    """At each length: K over that of the bare sheet, the highest stiffener force over the usual, and a rivet's."""

    lengths: FloatArray
    factor: FloatArray
    concentration: FloatArray
    rivet_force: FloatArray


def force_intensity(length: FloatArray, x: FloatArray, y: FloatArray) -> FloatArray:
    """K from four unit forces at ±x and ±y that pull the crack open (Tada, Paris and Irwin 1973)."""
    z = x + 1j * y
    root = np.sqrt(length**2 - z**2)
    return np.asarray(2 * np.sqrt(length / math.pi) * (1 / root - (1 + _POISSON) / 2 * y * 1j * z / root**3).real)


def respond(panel: Stiffening, lengths: FloatArray) -> StiffenerResponse:
    """`lengths` rise from near 0, in steps that are well below the rivet pitch wherever they pass a stiffener."""
    rivets, lumped = _rivets(panel.rivet_pitch, lengths[-1])
    x, y = (own.ravel() for own in np.meshgrid(panel.places, rivets, indexing="ij"))
    counts, middle = np.tile(lumped, panel.places.size), x == 0
    together = np.where(middle, 2, 1)  # a stiffener on the middle is its own mirror image
    along = (x[:, None] == x) * np.minimum(y[:, None], y) / panel.rigidity + np.diag(panel.flexibility / counts)
    # A group is as stiff as its rivets would be, spread over the same length.
    row = panel.rivet_pitch / (2 * math.pi)
    matrix = _uncracked(x, y, counts * row * (panel.rivet_radius / row) ** (1 / counts)) + along * together
    opening, found, before = np.zeros(x.size), [], 0.0
    for length in lengths:
        # Castigliano: the crack's share of each displacement is the integral of the products of K.
        for share in (0.5 - 0.5 / math.sqrt(3), 0.5 + 0.5 / math.sqrt(3)):
            at = before + share * (length - before)
            k = force_intensity(at, x, y)
            matrix += (length - before) / 2 * np.outer(k, k)
            opening += (length - before) / 2 * math.sqrt(math.pi * at) * k
        forces, before = _forces(matrix, opening, middle, panel.load * panel.broken), length
        whole = (forces * together).reshape(panel.places.size, -1)
        factor = 1 - force_intensity(length, x, y) @ forces / math.sqrt(math.pi * length)
        found.append((factor, 1 + max(whole.sum(axis=1).max(), 0) / panel.load, np.abs(whole / lumped).max()))
    return StiffenerResponse(lengths, *np.array(found).T)


def _rivets(pitch: float, longest: float) -> tuple[FloatArray, FloatArray]:
    """The distance of each rivet or group from the crack, and how many rivets it stands for."""
    counts = [1.0] * _SINGLE_RIVETS
    while sum(counts) * pitch < _EXTENT * longest:
        counts.append(counts[-1] * _GROWTH)
    return pitch * (np.cumsum(counts) - (np.array(counts) - 1) / 2), np.array(counts)


def _uncracked(x: FloatArray, y: FloatArray, radii: FloatArray) -> FloatArray:
    """Kelvin's solution: how far each point moves from the crack's line, under each four unit forces."""
    total = np.zeros((x.size, x.size))
    for side in (1, -1):
        for half in (1, -1):
            dx, dy = x[:, None] - side * x, y[:, None] - half * y
            own = (squared := dx**2 + dy**2) == 0
            squared = np.where(own, radii**2, squared)
            total += half * (
                (1 + _POISSON) * np.where(own, 0.5, dy**2 / squared) - (3 - _POISSON) / 2 * np.log(squared)
            )
    return total * (1 + _POISSON) / (4 * math.pi)


def _forces(matrix: FloatArray, opening: FloatArray, middle: FloatArray, released: float) -> FloatArray:
    """A broken stiffener has `released` its whole load, and its gap is one more unknown."""
    if not released:
        return np.asarray(np.linalg.solve(matrix, opening))
    whole, per_gap = np.linalg.solve(matrix, np.column_stack([opening, middle])).T
    return np.asarray(whole - per_gap * (whole @ middle + released / 2) / (per_gap @ middle))
