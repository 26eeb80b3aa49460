"""A curve of K by finite elements, and Monte Carlo lives against damocles where that is installed."""

from dataclasses import replace
from importlib.util import find_spec

import numpy as np

from fli_app.common.progress import silent
from fli_app.joints.rivet_plate import SOLVED_LENGTH_COUNT, RivetPlate, solved_intensities
from fli_app.models.crack_growth.geometries.rivet_plate.element_checks import middle_tension
from fli_app.models.multiple_site.wang_checks import holes, mpa
from tests.benchmarks.timing import medians

SAMPLES = 100_000
PLATE = RivetPlate(width=3.75, length=16, diameter=0.75, edge_distance=1.5, pitch=3, middle_share=1, held=True)


def curve():
    solved_intensities.cache_clear()
    PLATE.prepared_for(1, silent)


def against_damocles():
    from damocles.fracture import CornerCrack, ParisLaw, grow

    population = holes(mpa(145), mpa(283))

    def theirs():
        flaw, scale = np.exp([[0.7033], [0.198]] * np.random.default_rng(1).standard_normal((2, SAMPLES)))
        return grow(7.809e-6 * flaw, 283 * scale, CornerCrack(), ParisLaw(7.68e-11, 3.75), 72.5)

    ours, other = medians(lambda: replace(population).simulate(SAMPLES, 1), theirs, repeats=3)
    print(f"{SAMPLES:,} lives: {ours * 1e3:.0f} ms, {other / ours:.0f} times faster than damocles at {other:.2f} s")


def main(_folder):
    whole, one = medians(curve, lambda: middle_tension(0.5), repeats=3)
    print(f"K at {SOLVED_LENGTH_COUNT} lengths: {whole:.1f} s, {whole / one:.0f} times one M(T) at {one:.2f} s")
    against_damocles() if find_spec("damocles") else print(
        "damocles is not installed: it is in the extra named benchmarks"
    )
