"""Checks against closed forms and standards: Dugdale, Newman's closure, and ASTM E1049."""

import math
from collections.abc import Iterator

import numpy as np

from fli_app.fracture.closure import opening_share
from fli_app.fracture.engine.rainflow import rainflow
from fli_app.fracture.engine.strip import Strip
from fli_app.models.published_check import PublishedCheck, within

_PEAK = 0.3  # of the flow stress
_SMALL_PEAK = 0.02
_FINE_INCREMENT = 0.004
_FINE_WIDENING = 0.015  # the reversed zone is read off the elements, so they must be narrow
_PLANE_STRESS = (
    "Newman's equation is a fit to his own numerical model. For a small plastic zone at α = 1 it gives 0.535, "
    "where the exact solution is 0.557, and FLI follows the exact solution."
)


def checks() -> Iterator[PublishedCheck]:
    count = rainflow(np.array([-2.0, 1, -3, 5, -1, 3, -4, 4, -2]))
    for size, cycles in ((3, 0.5), (4, 1.5), (6, 0.5), (8, 1), (9, 0.5)):
        counted = float(count.counts[count.ranges == size].sum())
        yield PublishedCheck("ASTM E1049, rainflow example", f"Cycles of range {size}", cycles, counted, 0)
    for peak in (0.1, 0.3, 0.5):
        strip = Strip(constraint=1, increment=_FINE_INCREMENT, widening=_FINE_WIDENING)
        strip.load(peak)
        name = f"Strip yield at {peak} of the flow stress"
        tip_opening = -8 / math.pi * math.log(math.cos(math.pi * peak / 2))
        yield within("Dugdale 1960", f"{name}: tip opening", tip_opening, 2 * strip.tip_stretch, 0.1)
        strip.unload(0)
        reversed_zone = 1 / math.cos(math.pi * peak / 4) - 1
        yield within("Rice 1967", f"{name}: reversed zone", reversed_zone, strip.reversed_zone, 2)
    opening = Strip(1).settle(_SMALL_PEAK, 0) / _SMALL_PEAK
    check = "Strip yield: opening stress ÷ maximum, at α = 1, R = 0 and a small plastic zone"
    yield within("Budiansky and Hutchinson 1978", check, 0.557, opening, 1)
    for constraint in (1, 1.5, 2, 3):
        for ratio in (-1, 0, 0.1, 0.5, 0.7):
            equation = round(float(opening_share(ratio, constraint, _PEAK)), 4)
            opening = Strip(constraint).settle(_PEAK, ratio * _PEAK) / _PEAK
            check = f"Strip yield: opening stress ÷ maximum, at α = {constraint} and R = {ratio}"
            yield PublishedCheck(
                "Newman 1984", check, equation, opening, 0.04, _PLANE_STRESS if constraint == 1 else ""
            )
