"""One measured crack: its lengths against cycles, and the loads that grew it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import BoolArray, FloatArray
from fli_app.fracture.geometry import Geometry

NO_CHANGE = 1e-10  # in; two lengths this close were typed alike


class SpecimenLoadBlock(NamedTuple):
    """The load from `start` cycles until the next block. `maximum` is the gross stress, or None if it is not known."""

    start: float
    maximum: float | None
    ratio: float


class SpecimenLoading(NamedTuple):
    """A specimen's blocks as arrays, with an element for each change of load. A maximum of NaN is an unknown load."""

    starts: FloatArray
    maxima: FloatArray
    ratios: FloatArray


@dataclass(frozen=True, eq=False)
class Specimen:
    """One crack's readings, with its geometry and its loads.

    `cycles` never fall, and `lengths` are above zero and short of the geometry's longest. `precrack` is the maximum
    stress that grew the crack to its first length. `readings_left_out` and `points_left_out` give the reason for
    leaving each out, by the cycles of its reading.
    """

    name: str
    geometry: Geometry
    cycles: FloatArray
    lengths: FloatArray
    blocks: tuple[SpecimenLoadBlock, ...]
    yield_strength: float | None = None
    precrack: float | None = None
    accuracy: float = 0.0
    readings_left_out: Mapping[int, str] = field(default_factory=dict)
    points_left_out: Mapping[int, str] = field(default_factory=dict)

    @cached_property
    def loading(self) -> SpecimenLoading:
        """The changes of load. The first is an unknown load that starts before any reading."""
        before_the_test = SpecimenLoadBlock(start=-math.inf, maximum=None, ratio=0)
        blocks = (before_the_test, *self.blocks)
        changes = [next(alike) for _, alike in groupby(blocks, key=_load_of)]
        starts, maxima, ratios = np.array(changes, dtype=float).T
        return SpecimenLoading(starts, maxima, ratios)

    @cached_property
    def kept(self) -> BoolArray:
        """Whether each reading is kept, rather than left out."""
        return ~np.isin(self.cycles, list(self.readings_left_out))

    @cached_property
    def readings(self) -> tuple[FloatArray, FloatArray]:
        """The cycles and the lengths of the readings that are kept. Readings at the same count are averaged."""
        cycles, group, group_sizes = np.unique(self.cycles[self.kept], return_inverse=True, return_counts=True)
        summed_lengths = np.bincount(group, weights=self.lengths[self.kept], minlength=cycles.size)
        return cycles, summed_lengths / group_sizes

    @cached_property
    def not_advancing(self) -> FloatArray:
        """The cycles of the readings that are no longer than the one before."""
        cycles, lengths = self.readings
        return np.asarray(cycles[1:][np.diff(lengths) <= NO_CHANGE])


def _load_of(block: SpecimenLoadBlock) -> tuple[float | None, float | None]:
    """Return what two blocks share if they are the same load. The load ratio only counts where there is a load."""
    return block.maximum, block.ratio if block.maximum else None
