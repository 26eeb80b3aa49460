"""Residual stress across the path of a centre crack, and the K that it adds (Yuen 2006, eq. 5-13 to 5-18)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from fli_app.common.arrays import FloatArray, Floats
from fli_app.common.errors import FliError
from fli_app.common.units import MPA_PER_KSI

IRON = tuple(1000 * own / MPA_PER_KSI for own in (237, 141, 116))  # C11, C12 and C44, from GPa
_WELDS = 200
_CRYSTAL_AXES = np.array([[-1, 1, 1], [2, 1, 1], [0, -1, 1]])  # x, y and z, with y across the (211) planes


@dataclass(frozen=True)
class ResidualStress:
    """The same on both sides of the crack's middle, straight between its points, and 0 beyond the last.

    Two points at one distance make a step.
    """

    distances: tuple[float, ...]
    stresses: tuple[float, ...]

    @classmethod
    def measured(cls, distances: FloatArray, stresses: FloatArray) -> Self:
        """Where both sides were measured, the higher stress stands. Up to the first point, that point's does."""
        if distances.size < 2 or (np.diff(distances) <= 0).any():
            raise FliError("A profile of residual stress needs two rows or more, with distances that rise.")
        at = np.unique(np.append(np.abs(distances), 0))
        sides = np.array([np.interp(side * at, distances, stresses, -np.inf, -np.inf) for side in (1, -1)]).max(axis=0)
        sides[np.isinf(sides)] = stresses[np.abs(distances).argmin()]
        return cls(tuple(at.tolist()), tuple(sides.tolist()))

    @classmethod
    def of_welds(cls, pitch: float, band: float, stress: float, *, on_weld: bool) -> Self:
        """A band of tension along each weld, balanced by an even compression between them."""
        if band >= pitch:
            raise FliError("The band of tension must be narrower than the pitch of the welds.")
        between, welds = -stress * band / (pitch - band), pitch * (np.arange(_WELDS) + 0.5 * (not on_weld))
        edges = np.maximum(welds[:, None] + band / 2 * np.array([-1, -1, 1, 1]), 0)
        return cls((0, *edges.ravel().tolist()), (between, *[between, stress, stress, between] * _WELDS))

    def intensity(self, length: Floats) -> FloatArray:
        """By the Green's function of an infinite plate, integrated exactly."""
        a, x, stress = np.asarray(length)[..., None], np.array(self.distances), np.array(self.stresses)
        slopes = np.divide(np.diff(stress), np.diff(x), out=np.zeros(x.size - 1), where=np.diff(x) > 0)
        share = np.minimum(x / a, 1)
        parts = (stress[:-1] - slopes * x[:-1]) * np.diff(np.arcsin(share)) - slopes * a * np.diff(
            np.sqrt(1 - share**2)
        )
        return np.asarray(2 * np.sqrt(length / math.pi) * parts.sum(axis=-1))


def lattice_strain(angles: FloatArray, unstressed_angle: float) -> FloatArray:
    """Each angle is 2θ, in degrees. The wavelength cancels."""
    return np.asarray(math.sin(math.radians(unstressed_angle / 2)) / np.sin(np.radians(angles / 2)) - 1)


def crystal_stiffness(constants: Sequence[float]) -> FloatArray:
    """From C11, C12 and C44 of a cubic crystal: normal stresses over normal strains, along x, y and z."""
    c11, c12, c44 = constants
    squares = _CRYSTAL_AXES**2 / (_CRYSTAL_AXES**2).sum(axis=1, keepdims=True)
    return np.asarray(c12 + 2 * c44 * np.eye(3) + (c11 - c12 - 2 * c44) * squares @ squares.T)
