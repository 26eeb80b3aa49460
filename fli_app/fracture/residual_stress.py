"""Residual stress across the path of a centre crack, and the K that it adds (Yuen 2006, eq. 5-13 to 5-18)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from fli_app.common.arrays import FloatArray, Floats
from fli_app.common.errors import FliError
from fli_app.common.units import MPA_PER_KSI

IRON_ELASTIC_CONSTANTS = tuple(
    1000 * gpa / MPA_PER_KSI for gpa in (237, 141, 116)
)  # the crystal's C11, C12 and C44, in ksi
_WELD_COUNT = 200  # on each side of the crack's middle
_CRYSTAL_AXES = np.array([[-1, 1, 1], [2, 1, 1], [0, -1, 1]])  # x, y and z, with y across the (211) planes


@dataclass(frozen=True)
class ResidualStress:
    """A profile of residual stress against the distance from the crack's middle.

    It is the same on both sides, straight between its points, and 0 beyond the last. Two points at one distance make
    a step.
    """

    distances: tuple[float, ...]
    stresses: tuple[float, ...]

    @classmethod
    def measured(cls, distances: FloatArray, stresses: FloatArray) -> Self:
        """Make a profile from measurements, whose distances are negative on one side of the crack's middle.

        Where both sides were measured, the higher stress is used. Up to the first point, that point's stress is.
        """
        if distances.size < 2 or (np.diff(distances) <= 0).any():
            raise FliError("A profile of residual stress needs two rows or more, with distances that rise.")
        from_middle = np.unique(np.append(np.abs(distances), 0))
        unmeasured = -np.inf
        one_side = np.interp(from_middle, distances, stresses, left=unmeasured, right=unmeasured)
        other_side = np.interp(-from_middle, distances, stresses, left=unmeasured, right=unmeasured)
        higher = np.maximum(one_side, other_side)
        higher[np.isinf(higher)] = stresses[np.abs(distances).argmin()]
        return cls(tuple(from_middle.tolist()), tuple(higher.tolist()))

    @classmethod
    def of_welds(cls, pitch: float, band_width: float, stress: float, *, on_weld: bool) -> Self:
        """Make the profile of parallel welds: a band of tension along each, balanced by an even compression between.

        The crack's middle is `on_weld`, or else halfway between two.
        """
        if band_width >= pitch:
            raise FliError("The band of tension must be narrower than the pitch of the welds.")
        compression = -stress * band_width / (pitch - band_width)
        first_weld = 0.0 if on_weld else 0.5  # in pitches
        welds = pitch * (np.arange(_WELD_COUNT) + first_weld)
        # Each weld has four points: a step up at the near edge of its band, and a step down at the far one.
        edges = np.maximum(welds[:, None] + band_width / 2 * np.array([-1, -1, 1, 1]), 0)
        stresses = [compression, stress, stress, compression] * _WELD_COUNT
        return cls(distances=(0, *edges.ravel().tolist()), stresses=(compression, *stresses))

    def intensity(self, length: Floats) -> FloatArray:
        """Return the K of this stress, by the Green's function of an infinite plate:

            K = 2 √(a / π) ∫ σ(x) / √(a² − x²) dx, from 0 to a

        The integral is exact on each straight piece of the profile, where σ = intercept + slope x.
        """
        a = np.asarray(length)[..., None]
        x = np.array(self.distances)
        stress = np.array(self.stresses)
        slopes = np.divide(np.diff(stress), np.diff(x), out=np.zeros(x.size - 1), where=np.diff(x) > 0)
        intercepts = stress[:-1] - slopes * x[:-1]
        x_over_a = np.minimum(x / a, 1)
        integrals = intercepts * np.diff(np.arcsin(x_over_a)) - slopes * a * np.diff(np.sqrt(1 - x_over_a**2))
        return np.asarray(2 * np.sqrt(length / math.pi) * integrals.sum(axis=-1))


def lattice_strain(angles: FloatArray, unstressed_angle: float) -> FloatArray:
    """Return the strain from diffraction angles by Bragg's law, in which the wavelength cancels.

    Each angle is 2θ, in degrees.
    """
    return np.asarray(math.sin(math.radians(unstressed_angle / 2)) / np.sin(np.radians(angles / 2)) - 1)


def crystal_stiffness(constants: Sequence[float]) -> FloatArray:
    """Return the matrix that turns normal strains along x, y and z into normal stresses.

    The `constants` are C11, C12 and C44 of a cubic crystal.
    """
    c11, c12, c44 = constants
    squared_cosines = _CRYSTAL_AXES**2 / (_CRYSTAL_AXES**2).sum(axis=1, keepdims=True)
    anisotropy = c11 - c12 - 2 * c44
    return np.asarray(c12 + 2 * c44 * np.eye(3) + anisotropy * squared_cosines @ squared_cosines.T)
