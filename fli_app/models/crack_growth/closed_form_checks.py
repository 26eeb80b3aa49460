"""The checks of the engine against closed forms and standards: ASTM E1049, Dugdale, and Newman's closure."""

import math
from collections.abc import Iterator

import numpy as np

from fli_app.fracture.closure import opening_share
from fli_app.fracture.engine.rainflow import rainflow
from fli_app.fracture.engine.strip import Strip
from fli_app.models.published_check import PublishedCheck, check_within

_PEAK = 0.3  # of the flow stress
_SMALL_PEAK = 0.02
_FINE_INCREMENT = 0.004
_FINE_WIDENING = 0.015  # the reversed zone is read off the elements, so they must be narrow
_EQUATION_IS_A_FIT = (
    "Newman's equation is a fit to his own numerical model. For a small plastic zone at α = 1 it gives 0.535, "
    "where the exact solution is 0.557, and FLI follows the exact solution."
)


def checks() -> Iterator[PublishedCheck]:
    yield from _rainflow_example()
    yield from _stationary_crack()
    yield from _opening_stresses()


def _rainflow_example() -> Iterator[PublishedCheck]:
    count = rainflow(np.array([-2.0, 1, -3, 5, -1, 3, -4, 4, -2]))
    cycles_by_range = {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}
    for load_range, cycles in cycles_by_range.items():
        counted = float(count.counts[count.ranges == load_range].sum())
        check = f"Cycles of range {load_range}"
        yield PublishedCheck("ASTM E1049, rainflow example", check, cycles, counted, tolerance=0)


def _stationary_crack() -> Iterator[PublishedCheck]:
    """Load and unload the strip-yield model once, with no growth."""
    for peak in (0.1, 0.3, 0.5):
        name = f"Strip yield at {peak} of the flow stress"
        strip = Strip(constraint=1, increment=_FINE_INCREMENT, widening=_FINE_WIDENING)
        strip.load(peak)
        tip_opening = -8 / math.pi * math.log(math.cos(math.pi * peak / 2))
        yield check_within("Dugdale 1960", f"{name}: tip opening", tip_opening, 2 * strip.tip_stretch, percent=0.1)
        strip.unload(0)
        reversed_zone = 1 / math.cos(math.pi * peak / 4) - 1
        yield check_within("Rice 1967", f"{name}: reversed zone", reversed_zone, strip.reversed_zone, percent=2)


def _opening_stresses() -> Iterator[PublishedCheck]:
    """Grow the strip-yield model's crack at constant amplitude until its opening stress is steady."""
    opening = Strip(constraint=1).settle(_SMALL_PEAK, 0) / _SMALL_PEAK
    check = "Strip yield: opening stress ÷ maximum, at α = 1, R = 0 and a small plastic zone"
    yield check_within("Budiansky and Hutchinson 1978", check, 0.557, opening, percent=1)
    for constraint in (1, 1.5, 2, 3):
        cause = _EQUATION_IS_A_FIT if constraint == 1 else ""
        for load_ratio in (-1, 0, 0.1, 0.5, 0.7):
            by_equation = round(float(opening_share(load_ratio, constraint, _PEAK)), 4)
            opening = Strip(constraint).settle(_PEAK, load_ratio * _PEAK) / _PEAK
            check = f"Strip yield: opening stress ÷ maximum, at α = {constraint} and R = {load_ratio}"
            yield PublishedCheck("Newman 1984", check, by_equation, opening, tolerance=0.04, known_cause=cause)
