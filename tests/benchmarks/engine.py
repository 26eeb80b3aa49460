"""The crack-growth engine against a plain C loop and, where they are installed, py-fatigue and pyLife."""

import contextlib
import ctypes
import io
import subprocess
import tracemalloc
from dataclasses import replace
from datetime import datetime
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from fli_app.fracture.engine.interaction import Wheeler
from fli_app.fracture.engine.loads import LoadLevels, Loads, Overloads
from fli_app.fracture.engine.rainflow import rainflow
from fli_app.fracture.engine.run import GrowthProblem, grow
from fli_app.fracture.engine.strip_yield import StripYield
from fli_app.fracture.laws import Paris, Walker
from fli_app.fracture.through_cracks import CentreCrack
from tests.benchmarks.timing import medians

DRAW = np.random.default_rng(0)
PEAKS, VALLEYS = DRAW.uniform(5, 10, 1000), DRAW.uniform(0, 2, 1000)
PLAIN = GrowthProblem(
    CentreCrack(), Paris(1e-10, 3.06), Loads(LoadLevels.single_cycles(PEAKS, VALLEYS)), 0.1, 1.0, every_cycle=True
)
RETARDED = replace(PLAIN, interaction=Wheeler(1.5, 0.159, 58))


def c_life(folder, problem):
    """The same problem, as a function that runs it in C."""
    source, library = Path(__file__).with_name("wheeler.c"), folder / "wheeler.so"
    subprocess.run(["cc", "-O3", "-shared", "-fPIC", source, "-o", library, "-lm"], check=True)
    life = ctypes.CDLL(str(library)).life
    life.restype = ctypes.c_double
    life.argtypes = [np.ctypeslib.ndpointer(float)] * 2 + [ctypes.c_long] + [ctypes.c_double] * 6
    (peaks, valleys, _), law, model = problem.loads.levels, problem.law, problem.interaction
    constants = (law.coefficient, law.exponent, model.zone_factor / model.yield_strength**2, model.exponent)
    return partial(life, peaks, valleys, peaks.size, problem.start, problem.final, *constants)


def against_c(folder):
    in_c, skipping = c_life(folder, RETARDED), replace(RETARDED, every_cycle=False)
    ours, theirs, skipped = medians(partial(grow, RETARDED), in_c, partial(grow, skipping))
    cycles = in_c()
    print(
        f"Paris with Wheeler, {cycles:,.0f} cycles: {cycles / ours / 1e6:.1f} M cycles/s, {ours / theirs:.2f} times "
        f"the time of C at {cycles / theirs / 1e6:.1f} M; lives differ by {grow(RETARDED).life / cycles - 1:.1e}. "
        f"Skipping passes: {skipped * 1e3:.0f} ms, {theirs / skipped:.0f} times faster than C, "
        f"and {grow(skipping).life / cycles - 1:.1e} off"
    )


def against_py_fatigue():
    import py_fatigue
    from py_fatigue.damage.crack_growth import get_crack_growth
    from py_fatigue.geometry import InfiniteSurface

    problem = replace(PLAIN, most_cycles=5e6)
    ranges = np.tile(PEAKS - VALLEYS, 5000)
    count = py_fatigue.CycleCount(np.ones(ranges.size), ranges, np.zeros(ranges.size), datetime.now())
    curve = py_fatigue.ParisCurve(slope=3.06, intercept=1e-10, unit_string="MPa √mm")

    def theirs():
        with contextlib.redirect_stdout(io.StringIO()):
            return get_crack_growth(count, curve, InfiniteSurface(initial_depth=0.1)).crack_depth[-1]

    miss = grow(problem).lengths[-1] / theirs() - 1  # which also has numba compile it
    ours, other = medians(partial(grow, problem), theirs)
    print(
        f"Paris, 5 M cycles: {5 / ours:.1f} M cycles/s, {other / ours:.0f} times py-fatigue's {5 / other:.1f} M; "
        f"lengths differ by {miss:.1e}"
    )


def against_pylife():
    from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder, ThreePointDetector

    noise = DRAW.normal(size=10_000_000)
    for name, history in (("noise", noise), ("a smooth record", np.convolve(noise, np.hanning(30), "same"))):
        ours, *theirs = medians(
            partial(rainflow, history),
            lambda history=history: ThreePointDetector(LoopValueRecorder()).process(history),
            lambda history=history: FourPointDetector(LoopValueRecorder()).process(history),
        )
        print(
            f"Rainflow of 10 M points of {name}: {ours * 1e3:.0f} ms, {ours / min(theirs):.2f} times "
            f"pyLife's faster counter at {min(theirs) * 1e3:.0f} ms"
        )


def strip_yield():
    """Against Wheeler's model on the same loads, which costs little more than the cycles themselves."""
    mpa = 1 / 6.894757
    overloads = Loads.periodic(Overloads((59.5 * mpa, 5.95 * mpa), 89.25 * mpa), 300)
    for name, loads in (("an overload every 300 cycles", overloads), ("a random sequence", PLAIN.loads)):
        law = Walker(0.167e-8, 3.273, 0.618)
        problem = GrowthProblem(CentreCrack(), law, loads, 22 / 25.4, 30 / 25.4, StripYield(1.15, 410 * mpa, 0.1))
        wheeler = replace(problem, interaction=RETARDED.interaction)
        ours, other = medians(partial(grow, problem), partial(grow, wheeler))
        print(f"Strip yield under {name}: {ours:.2f} s, {ours / other:.0f} times Wheeler's {other * 1e3:.0f} ms")


def memory():
    for coefficient in (1e-8, 1e-9, 1e-10):
        tracemalloc.start()
        life = grow(replace(RETARDED, law=Paris(coefficient, 3.06))).life
        print(f"Memory for {life:,.0f} cycles: {tracemalloc.get_traced_memory()[1] / 1e3:.0f} kB")
        tracemalloc.stop()


def main(folder):
    against_c(folder)
    strip_yield()
    for peer, compare in (("py_fatigue", against_py_fatigue), ("pylife", against_pylife)):
        compare() if find_spec(peer) else print(f"{peer} is not installed: it is in the extra named benchmarks")
    memory()
