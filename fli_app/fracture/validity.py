"""The checks of ASTM E647 on a measured growth rate.

C(T) is the compact specimen. Any other geometry is checked as M(T), the centre-cracked one.
"""

from enum import IntFlag, auto

import numpy as np

from fli_app.common.arrays import BoolArray, FloatArray, IntArray
from fli_app.common.units import MM_PER_INCH
from fli_app.fracture.geometry import Geometry
from fli_app.fracture.specimen import Specimen
from fli_app.fracture.through_cracks import CompactTension

_LEAST_STEP = 0.25 / MM_PER_INCH
_ALLOWED_SHEDDING = 0.9  # the load may be lowered by a tenth at a time
_SAME_LOAD = 0.99  # a load or a K that is this share of another counts as equal to it
_ROUNDING = 1e-6


class ValidityCheck(IntFlag):
    """The checks that a point can fail, as bits. docs/explanation/fitting.md describes each."""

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
        """The check's name in output and in the manual."""
        return str(self.name).lower()


# A point that fails one of these is never fitted.
UNUSABLE = ValidityCheck.LEFT_OUT | ValidityCheck.NO_LOAD | ValidityCheck.LOAD_CHANGE | ValidityCheck.NO_GROWTH
# A point that fails one of these is fitted only on request.
INVALID = ValidityCheck.OUTSIDE_K_SOLUTION | ValidityCheck.YIELDING | ValidityCheck.RETARDED
# The standard only recommends these.
ADVICE = ValidityCheck.WIDE_STEP | ValidityCheck.SMALL_STEP


def outside_k_solution(geometry: Geometry, length: FloatArray) -> BoolArray:
    """Find the lengths that the expression for K does not cover: a/W under 0.2 in C(T), 2a/W from 0.95 in M(T)."""
    relative_length = length / geometry.longest
    if isinstance(geometry, CompactTension):
        return relative_length < 0.2
    return relative_length >= 0.95


def yielding(specimen: Specimen, maximum: FloatArray, length: FloatArray) -> BoolArray:
    """Find the points at which the specimen is not mainly elastic. Without a yield strength there are none.

    C(T): a, W − a and the half height of 0.6 W must each reach (4/π)(Kmax / yield)² (Chen and Choi 2006, eq. 3).
    M(T): the stress on the net section must stay within 0.8 of yield.
    """
    geometry = specimen.geometry
    yield_strength = specimen.yield_strength or np.inf
    if isinstance(geometry, CompactTension):
        ligament = geometry.longest - length
        half_height = 0.6 * geometry.longest
        least_dimension = np.minimum(np.minimum(length, ligament), half_height)
        k_max = geometry.intensity(maximum, length)
        return np.asarray(least_dimension < 4 / np.pi * (k_max / yield_strength) ** 2)
    net_section_share = 1 - length / geometry.longest
    return np.asarray(1.25 * maximum > yield_strength * net_section_share)


def retarded(specimen: Specimen, block: IntArray, length: FloatArray) -> BoolArray:
    """Find the points whose Kmax has yet to regain that of the pre-crack, or that before a drop of over a tenth.

    `block` is the index of each point's load in `specimen.loading`.
    """
    geometry = specimen.geometry
    loading = specimen.loading
    cycles, lengths = specimen.readings

    # The Kmax that each block inherits: from the pre-crack for the first, and from the block before after a drop.
    inherited_k = np.zeros(loading.starts.size)
    drops = np.flatnonzero(loading.maxima[1:] < _ALLOWED_SHEDDING * _SAME_LOAD * loading.maxima[:-1]) + 1
    lengths_at_drops = np.interp(loading.starts[drops], cycles, lengths)
    inherited_k[drops] = geometry.intensity(loading.maxima[drops - 1], lengths_at_drops)
    inherited_k[0] = geometry.intensity(specimen.precrack or 0.0, lengths[0])

    k_to_regain = np.maximum.accumulate(inherited_k)[block]
    k_max = geometry.intensity(loading.maxima[block], np.maximum(length, lengths[0]))
    return np.asarray(k_max < _SAME_LOAD * k_to_regain)


def wide_step(geometry: Geometry, step: FloatArray, length: FloatArray) -> BoolArray:
    """Find the steps Δa that are wider than recommended. The limit is a share of W that falls as the crack grows."""
    relative_length = length / geometry.longest
    if isinstance(geometry, CompactTension):
        widest_share = np.select([relative_length <= 0.4, relative_length <= 0.6], [0.04, 0.02], default=0.01)
    else:
        widest_share = np.where(relative_length < 0.6, 0.03, 0.02)
    return np.asarray(step > widest_share * (geometry.width or np.inf))


def small_step(specimen: Specimen, step: FloatArray) -> BoolArray:
    """Find the steps Δa that are under 0.25 mm, or under ten times the accuracy of a reading."""
    least_step = max(_LEAST_STEP, 10 * specimen.accuracy)
    return np.asarray(step < least_step * (1 - _ROUNDING))


def has_usual_thickness(geometry: Geometry) -> bool:
    """Say whether the thickness is W/20 to W/4 for C(T), or at most W/8 for M(T). An unknown one passes."""
    if not (geometry.width and geometry.thickness):
        return True
    relative_thickness = round(geometry.thickness / geometry.width, 3)
    if isinstance(geometry, CompactTension):
        return 0.05 <= relative_thickness <= 0.25
    return relative_thickness <= 0.125
