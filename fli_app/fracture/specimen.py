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
    """From `start` cycles until the next block. `maximum` is the gross stress, or None where it is not known."""

    start: float
    maximum: float | None
    ratio: float


@dataclass(frozen=True, eq=False)
class Specimen:
    """`cycles` never fall, and `lengths` are above zero and short of the geometry's longest.

    `precrack` is the maximum stress that grew the crack to its first length. What is left out is given by the
    cycles of its reading, with the reason.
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
    def loading(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Start, maximum and ratio of each change of load. The first starts before any reading; NaN is no load."""
        blocks = (SpecimenLoadBlock(-math.inf, None, 0), *self.blocks)
        changes = [next(same) for _, same in groupby(blocks, lambda block: block.maximum and block[1:])]
        starts, maxima, ratios = np.array(changes, dtype=float).T
        return starts, maxima, ratios

    @cached_property
    def kept(self) -> BoolArray:
        return ~np.isin(self.cycles, list(self.readings_left_out))

    @cached_property
    def readings(self) -> tuple[FloatArray, FloatArray]:
        """Cycles and lengths without those left out. Readings at the same count are averaged."""
        cycles, group, counts = np.unique(self.cycles[self.kept], return_inverse=True, return_counts=True)
        return cycles, np.bincount(group, self.lengths[self.kept], cycles.size) / counts

    @cached_property
    def not_advancing(self) -> FloatArray:
        """The cycles of the readings that are no longer than the one before."""
        cycles, lengths = self.readings
        return np.asarray(cycles[1:][np.diff(lengths) <= NO_CHANGE])
