"""Cuts the growth of a run into segments that are short enough for K to be linear over each."""

import math
from bisect import bisect_right
from typing import NamedTuple

import numpy as np

from fli_app.fracture.engine.loads import Loads
from fli_app.fracture.geometry import Geometry
from fli_app.fracture.laws import RateLaw

SEGMENT_SHARE = 0.005  # of a tip's length: the longest segment. Its K may change by twice this share
OVERSHOOT = 1.05  # a skip of passes may go a little beyond its segment, but not to this multiple of it
_MOST_TRIALS = 3  # for a segment over which K changes little enough
_MOST_WATCHED_LEVELS = 1000  # a sample of so many levels is watched for cycles that pass a threshold
_MOST_RISE = 1.05  # the factor by which the growth in a pass may rise over a segment, under a law with a threshold
_LEAST_SHARE = 1e-4  # of a segment: one that is this short is not halved again


class Segment(NamedTuple):
    """The next piece of growth. Each list has a value for each tip."""

    rooms: list[float]  # how far the tip may grow
    k: list[float]  # its K under a stress of 1, at the start
    slopes: list[list[float]]  # of that K with the growth of each tip, along the chord of the segment
    shifts: list[float]  # the load that would give its extra K, in the middle of the segment


class SegmentPlanner:
    """Chooses the segments of one run, and works out K over each.

    The extra K is the part that is not in step with the load, such as that of a residual stress.
    """

    def __init__(self, geometry: Geometry, law: RateLaw, loads: Loads, *, may_skip: bool) -> None:
        self._geometry = geometry
        self._law = law

        # What a change in the extra K weighs, against the same change in K under a stress of 1.
        extremes = np.array(loads.extremes)
        self._extra_weight = np.abs(geometry.extra_scale(extremes)).max() / max(np.ptp(extremes), 1e-9)

        skips_passes = may_skip and math.isfinite(loads.levels.counts.sum())
        needs_watching = skips_passes and law.terms().threshold
        self._watched_levels = loads.levels.sample(_MOST_WATCHED_LEVELS) if needs_watching else None

    def next_segment(self, start_sizes: list[float], limits: list[float]) -> Segment:
        """Return the segment from these sizes. It passes neither the `limits` nor a corner in K."""
        geometry = self._geometry
        sizes = np.array(start_sizes)
        rooms = np.minimum(SEGMENT_SHARE * sizes, limits - sizes)
        knots = geometry.knots
        if knots:
            next_knot = knots[min(bisect_right(knots, sizes[0] * (1 + 1e-9)), len(knots) - 1)]
            rooms[0] = min(rooms[0], next_knot - sizes[0])

        for _ in range(_MOST_TRIALS):
            # The first column is the present crack. In each of the others, one tip has used its room.
            cracks = np.column_stack([sizes, sizes[:, None] + np.diag(rooms)])
            k = geometry.unit_intensities(cracks)
            extra = geometry.extra_intensities(cracks)
            rises = k[:, 1:] - k[:, :1]
            extra_rises = extra[:, 1:] - extra[:, :1]
            largest_rises = (np.abs(rises) + self._extra_weight * np.abs(extra_rises)).max(axis=0)
            changes = largest_rises / max(k[:, 0].max(), 1e-30)
            slopes = rises / rooms
            if changes.max() <= 2 * SEGMENT_SHARE:
                break
            rooms = rooms * np.minimum(1, 1.5 * SEGMENT_SHARE / np.maximum(changes, 1e-30))

        shifts = (extra[:, 0] + extra[:, 1:].diagonal()) / np.maximum(k[:, 0] + k[:, 1:].diagonal(), 1e-30)
        return Segment(rooms=rooms.tolist(), k=k[:, 0].tolist(), slopes=slopes.tolist(), shifts=shifts.tolist())

    def share_short_of_threshold(self, segment: Segment, rooms: list[float]) -> float:
        """Return the share of these rooms that keeps a skip of passes short of where more cycles begin to count."""
        levels = self._watched_levels
        if levels is None:
            return 1.0
        k_rises = np.dot(segment.slopes, rooms)

        def pass_growth(share: float) -> float:
            """The growth of all tips in one pass, at this share of the way through the rooms."""
            growths = []
            for k, shift in zip(segment.k + share * k_rises, segment.shifts, strict=True):
                shifted_levels = levels.shifted(shift, self._geometry.extra_scale)
                growths.append(float(shifted_levels.growths(self._law, k).sum()))
            return sum(growths)

        at_start = pass_growth(0)
        share = 1.0
        while at_start and share > _LEAST_SHARE and pass_growth(OVERSHOOT * share) > _MOST_RISE * at_start:
            share /= 2
        return share
