"""A centre crack in an infinite sheet with riveted stiffeners, by displacement compatibility (Poe 1971).

The sheet's modulus, its thickness and its stress are 1. x runs along the crack from its middle, and y along the
stiffeners. Each unknown is the force of four rivets, at ±x and ±y, that holds the crack shut. The crack runs through a
rivet of each stiffener, which carries nothing.
"""

import math
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import BoolArray, FloatArray

_POISSON = 0.3
_SINGLE_RIVETS = 12  # nearest the crack; those beyond are lumped in groups
_GROUP_GROWTH = 1.25  # each group has this many times the rivets of the one before
_STIFFENER_LENGTH = 20  # on each side of the crack, in half lengths of the longest crack
_GAUSS_POINTS = (0.5 - 0.5 / math.sqrt(3), 0.5 + 0.5 / math.sqrt(3))  # from 0 to 1, with equal weights


class Stiffening(NamedTuple):
    """The stiffeners and rivets of a panel, scaled to a sheet whose modulus, thickness and stress are 1.

    `places` has the x of the stiffeners on one side. One at 0 stands on the crack's middle, and may be `broken`.
    `rigidity` is a stiffener's effective area times its modulus, `load` the force that it carries far from the crack,
    and `flexibility` the slip of a rivet under a unit force.
    """

    places: FloatArray
    rigidity: float
    load: float
    rivet_pitch: float
    rivet_radius: float
    flexibility: float = 0.0
    broken: bool = False


class StiffenerResponse(NamedTuple):
    """What the stiffeners do at each of the crack's half `lengths`.

    `factor` is C: K over that of the bare sheet. `concentration` is the highest force in a stiffener, over its force
    far from the crack. `rivet_force` is the highest force on one rivet.
    """

    lengths: FloatArray
    factor: FloatArray
    concentration: FloatArray
    rivet_force: FloatArray


def force_intensity(length: FloatArray, x: FloatArray, y: FloatArray) -> FloatArray:
    """Return K from four unit forces at ±x and ±y that pull the crack open (Tada, Paris and Irwin 1973)."""
    z = x + 1j * y
    root = np.sqrt(length**2 - z**2)
    return np.asarray(2 * np.sqrt(length / math.pi) * (1 / root - (1 + _POISSON) / 2 * y * 1j * z / root**3).real)


def stiffener_response(panel: Stiffening, lengths: FloatArray) -> StiffenerResponse:
    """Solve for the rivets' forces at each half length of the crack, and return their effects.

    `lengths` must rise from near 0, in steps that are well below the rivet pitch wherever they pass a stiffener.
    """
    # There is one unknown force for each stiffener and each rivet, or group of rivets, along it.
    distances, group_sizes = _rivet_groups(panel.rivet_pitch, lengths[-1])
    x = np.repeat(panel.places, distances.size)
    y = np.tile(distances, panel.places.size)
    on_middle = x == 0
    mirror_count = np.where(on_middle, 2, 1)  # a stiffener on the middle is its own mirror image
    flexibility = _uncracked_flexibility(panel, x, y, np.tile(group_sizes, panel.places.size), mirror_count)
    opening = np.zeros(x.size)  # how far the crack moves each rivet under the sheet's stress
    released_load = panel.load if panel.broken else 0.0

    factors = []
    concentrations = []
    rivet_forces = []
    previous_length = 0.0
    for length in lengths:
        # Castigliano: the crack's share of each displacement is the integral, over its growth, of the products of K.
        growth = length - previous_length
        for gauss_point in _GAUSS_POINTS:
            a = previous_length + gauss_point * growth
            k = force_intensity(a, x, y)
            flexibility += growth / 2 * np.outer(k, k)
            opening += growth / 2 * math.sqrt(math.pi * a) * k
        previous_length = length

        forces = _solve_forces(flexibility, opening, on_middle, released_load)
        by_stiffener = (forces * mirror_count).reshape(panel.places.size, -1)
        factors.append(1 - force_intensity(length, x, y) @ forces / math.sqrt(math.pi * length))
        concentrations.append(1 + max(by_stiffener.sum(axis=1).max(), 0) / panel.load)
        rivet_forces.append(np.abs(by_stiffener / group_sizes).max())
    return StiffenerResponse(lengths, np.array(factors), np.array(concentrations), np.array(rivet_forces))


def _rivet_groups(pitch: float, longest: float) -> tuple[FloatArray, FloatArray]:
    """Return the distance of each rivet or group from the crack, and how many rivets it stands for."""
    counts = [1.0] * _SINGLE_RIVETS
    while sum(counts) * pitch < _STIFFENER_LENGTH * longest:
        counts.append(counts[-1] * _GROUP_GROWTH)
    group_sizes = np.array(counts)
    group_middles = np.cumsum(group_sizes) - (group_sizes - 1) / 2
    return pitch * group_middles, group_sizes


def _uncracked_flexibility(
    panel: Stiffening, x: FloatArray, y: FloatArray, group_sizes: FloatArray, mirror_count: FloatArray
) -> FloatArray:
    """Return how far the sheet and the stiffener move apart at each rivet under each unit force, without a crack."""
    same_stiffener_mask = x[:, None] == x
    of_stiffeners = same_stiffener_mask * np.minimum(y[:, None], y) / panel.rigidity
    of_rivets = np.diag(panel.flexibility / group_sizes)
    # A group gets the radius that makes it as stiff as its rivets would be, spread over the same length.
    row_radius = panel.rivet_pitch / (2 * math.pi)
    radii = group_sizes * row_radius * (panel.rivet_radius / row_radius) ** (1 / group_sizes)
    return np.asarray(_sheet_flexibility(x, y, radii) + (of_stiffeners + of_rivets) * mirror_count)


def _sheet_flexibility(x: FloatArray, y: FloatArray, radii: FloatArray) -> FloatArray:
    """Return how far each point moves from the crack's line under each four unit forces, by Kelvin's solution."""
    total = np.zeros((x.size, x.size))
    for x_sign in (1, -1):
        for y_sign in (1, -1):
            dx = x[:, None] - x_sign * x
            dy = y[:, None] - y_sign * y
            r_squared = dx**2 + dy**2
            # Under its own force, a rivet moves by the mean round its edge.
            is_same_point = r_squared == 0
            r_squared = np.where(is_same_point, radii**2, r_squared)
            sine_squared = np.where(is_same_point, 0.5, dy**2 / r_squared)
            total += y_sign * ((1 + _POISSON) * sine_squared - (3 - _POISSON) / 2 * np.log(r_squared))
    return total * (1 + _POISSON) / (4 * math.pi)


def _solve_forces(
    flexibility: FloatArray, opening: FloatArray, on_middle: BoolArray, released_load: float
) -> FloatArray:
    """Solve for the rivets' forces.

    A broken stiffener has released its whole load into the sheet, and the gap between its ends is one more unknown.
    """
    if not released_load:
        return np.asarray(np.linalg.solve(flexibility, opening))
    if_intact, per_unit_gap = np.linalg.solve(flexibility, np.column_stack([opening, on_middle])).T
    excess_force = if_intact @ on_middle + released_load / 2
    return np.asarray(if_intact - per_unit_gap * excess_force / (per_unit_gap @ on_middle))
