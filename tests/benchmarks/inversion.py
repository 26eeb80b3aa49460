"""100,000 inversions, against a loop of scipy's brentq on the same equation in plain floats."""

import math

import numpy as np
from scipy.optimize import brentq

from fli_app.solver import grow, invert, standard_calibration
from tests.benchmarks.timing import medians

COUNT = 100_000
TRANSITION = (4.9e-8 / 9.0e-12) ** (1 / (4.90 - 2.17))


def cycles(start, end, stress, coefficient, exponent):
    e = 1 - exponent / 2
    return (end**e - start**e) / (e * coefficient * stress**exponent * math.pi ** (exponent / 2))


def gap(stress, al2024, al6061):
    kink = min(max((TRANSITION / stress) ** 2 / math.pi, 0.25), al6061)
    bilinear = cycles(0.25, kink, stress, 4.9e-8, 2.17) + cycles(kink, al6061, stress, 9.0e-12, 4.90)
    return math.log(cycles(0.25, al2024, stress, 2.4e-10, 4.015) / bilinear)


def main(_folder):
    rng = np.random.default_rng(0)
    stress, life = rng.uniform(10, 19, COUNT), rng.uniform(0.05, 1.2, COUNT)
    al2024, al6061 = (
        grow(c, 0.5, stress, life * 1e4 * (16.5 / stress) ** 3.51) for c in standard_calibration().coupons
    )
    found = {}

    def loop():
        # The loop is handed a bracket that holds the lower root alone, and need not find the upper one.
        rows = zip((1.001 * stress).tolist(), (al2024 / 2).tolist(), (al6061 / 2).tolist(), strict=True)
        found["loop"] = [brentq(gap, 1, top, args=tuple(halves)) for top, *halves in rows]

    def arrays():
        found["arrays"] = invert(0.5, al2024, 0.5, al6061).stress_range

    slow, fast = medians(loop, arrays)
    np.testing.assert_allclose(found["arrays"], found["loop"], rtol=1e-9)
    print(f"{COUNT:,} inversions: {fast * 1e3:.1f} ms, brentq {slow:.2f} s: {slow / fast:.0f} times faster")
