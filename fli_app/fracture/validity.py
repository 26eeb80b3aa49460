"""The checks of ASTM E647 on a measured growth rate."""

from enum import IntFlag, auto

import numpy as np

from fli_app.common.arrays import BoolArray, FloatArray, IntArray
from fli_app.common.units import MM_PER_INCH
from fli_app.fracture.geometry import CompactTension, Geometry
from fli_app.fracture.specimen import Specimen

_LEAST_STEP = 0.25 / MM_PER_INCH
_SHEDDING = 0.9  # the load may be lowered by a tenth at a time
_SAME_LOAD = 0.99


class ValidityCheck(IntFlag):
    LEFT_OUT = auto()
    NO_LOAD = auto()
    LOAD_CHANGE = auto()
    NO_GROWTH = auto()
    OUTSIDE_K_SOLUTION = auto()
    YIELDING = auto()
    RETARDED = auto()
    WIDE_STEP = auto()
    SMALL_STEP = auto()

    @property
    def code(self) -> str:
        return str(self.name).lower()


UNUSABLE = ValidityCheck.LEFT_OUT | ValidityCheck.NO_LOAD | ValidityCheck.LOAD_CHANGE | ValidityCheck.NO_GROWTH
INVALID = ValidityCheck.OUTSIDE_K_SOLUTION | ValidityCheck.YIELDING | ValidityCheck.RETARDED
ADVICE = ValidityCheck.WIDE_STEP | ValidityCheck.SMALL_STEP  # the standard only recommends these


def outside_k_solution(geometry: Geometry, length: FloatArray) -> BoolArray:
    share = length / geometry.longest
    return share < 0.2 if isinstance(geometry, CompactTension) else share >= 0.95


def yielding(specimen: Specimen, maximum: FloatArray, length: FloatArray) -> BoolArray:
    """Where the specimen is not mainly elastic. Without a yield strength, nowhere.

    C(T): a, W − a and the half height of 0.6 W each reach (4/π)(Kmax / yield)² (Chen and Choi 2006, eq. 3).
    M(T): the stress on the net section stays within 0.8 of yield.
    """
    geometry, strength = specimen.geometry, specimen.yield_strength or np.inf
    if isinstance(geometry, CompactTension):
        least = np.minimum(np.minimum(length, geometry.longest - length), 0.6 * geometry.longest)
        return np.asarray(least < 4 / np.pi * (geometry.intensity(maximum, length) / strength) ** 2)
    return np.asarray(1.25 * maximum > strength * (1 - length / geometry.longest))


def retarded(specimen: Specimen, block: IntArray, length: FloatArray) -> BoolArray:
    """Where Kmax has yet to regain that of the pre-crack, or that before a drop of the load by over a tenth."""
    starts, maxima, _ = specimen.loading
    cycles, lengths = specimen.readings
    left_behind = np.zeros(starts.size)
    drops = np.flatnonzero(maxima[1:] < _SHEDDING * _SAME_LOAD * maxima[:-1]) + 1
    left_behind[drops] = specimen.geometry.intensity(maxima[drops - 1], np.interp(starts[drops], cycles, lengths))
    left_behind[0] = specimen.geometry.intensity(specimen.precrack or 0.0, lengths[0])
    reached = specimen.geometry.intensity(maxima[block], np.maximum(length, lengths[0]))
    return np.asarray(reached < _SAME_LOAD * np.maximum.accumulate(left_behind)[block])


def wide_step(geometry: Geometry, step: FloatArray, length: FloatArray) -> BoolArray:
    share = length / geometry.longest
    if isinstance(geometry, CompactTension):
        most = np.select([share <= 0.4, share <= 0.6], [0.04, 0.02], 0.01)
    else:
        most = np.where(share < 0.6, 0.03, 0.02)
    return np.asarray(step > most * (geometry.width or np.inf))


def small_step(specimen: Specimen, step: FloatArray) -> BoolArray:
    """Under 0.25 mm, or ten times the accuracy of a reading."""
    return np.asarray(step < max(_LEAST_STEP, 10 * specimen.accuracy) * (1 - 1e-6))


def usual_thickness(geometry: Geometry) -> bool:
    """W/20 to W/4 for C(T), and at most W/8 for M(T)."""
    if not (geometry.width and geometry.thickness):
        return True
    share = round(geometry.thickness / geometry.width, 3)
    return 0.05 <= share <= 0.25 if isinstance(geometry, CompactTension) else share <= 0.125
