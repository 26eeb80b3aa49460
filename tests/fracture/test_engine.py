"""The engine, against closed forms and a plain loop over cycles."""

import itertools
import math
import shutil
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from fli_app import FliError
from fli_app.common.progress import CancelledError
from fli_app.fracture.engine import (
    contact,
    interaction,
    rainflow,
    rainflow_loops,
    run,
    stepping,
    stretch,
    strip,
    strip_memory,
)
from fli_app.fracture.engine.interaction import Interaction, ModifiedWheeler, Wheeler, Willenborg
from fli_app.fracture.engine.inverse import initial_flaw
from fli_app.fracture.engine.loads import LoadLevels, Loads, Overloads
from fli_app.fracture.engine.run import GrowthProblem, StopReason, grow
from fli_app.fracture.engine.strip_yield import StripYield
from fli_app.fracture.intensity_table import IntensityTable
from fli_app.fracture.laws import Forman, Nasgro, Paris, Walker, ZhengHirt
from fli_app.fracture.surface_crack import SurfaceCrack
from fli_app.fracture.through_cracks import CentreCrack, EdgeCrack, HoleCrack
from tests.fracture.compiling import uncompiled
from tests.fracture.test_laws import EVERY_LAW

DRAW = np.random.default_rng(1)
SEQUENCE = Loads(LoadLevels.single_cycles(DRAW.uniform(12, 24, 40), DRAW.uniform(-3, 6, 40)))
BLOCKS = Loads(LoadLevels.from_rows((15, 1, 300), (24, 4, 3), (18, 9, 100)))
PLAIN = GrowthProblem(CentreCrack(), Paris(1e-9, 3), Loads.constant(10, 0), 0.1, 1.0)
WHEELER, WILLENBORG = Wheeler(1.5, 0.159, 60), Willenborg(2.5, 0.159, 60, 2)
STRIP = StripYield(1.5, 65, 0)


def paris_life(c, n, stress, start, end):
    return (start ** (1 - n / 2) - end ** (1 - n / 2)) / (c * (stress * math.sqrt(math.pi)) ** n * (n / 2 - 1))


def by_each_cycle(problem):
    """The textbook loop, with no stretches, no integration and no skipping."""
    model, a, boundary = problem.interaction, problem.start, 0
    one_pass = [
        (peak, valley) for peak, valley, count in zip(*problem.loads.levels, strict=True) for _ in range(int(count))
    ]
    for cycles, (peak, valley) in enumerate(itertools.cycle(one_pass), 1):
        k = float(problem.geometry.intensity(1.0, a))
        high, low, factor = peak * k, valley * k, 1
        zone = getattr(model, "zone_factor", 0) * (high / getattr(model, "yield_strength", 1)) ** 2
        if a + zone >= boundary:
            boundary = a + zone
        elif isinstance(model, Wheeler):
            factor = (zone / (boundary - a)) ** model.exponent
        else:
            relief = (1 - model.threshold / high) / (model.shut_off - 1) * high * (math.sqrt((boundary - a) / zone) - 1)
            high, low = high - relief, low - relief
        a += factor * float(problem.law.rate(high - max(low, 0), low / high)) if high > 0 else 0
        if a >= problem.final:
            return cycles


@given(st.floats(2.1, 8), st.floats(1, 40), st.floats(1e-3, 0.5), st.floats(1.01, 30))
@settings(max_examples=25)
def test_constant_amplitude_gives_the_closed_form(n, stress, start, times):
    law = Paris(1e-6 / (stress * math.sqrt(math.pi * start * times)) ** n, n)
    expected = paris_life(law.coefficient, n, stress, start, start * times)
    growth = grow(GrowthProblem(CentreCrack(), law, Loads.constant(stress, 0), start, start * times))
    assert growth.life == pytest.approx(expected, rel=1e-4, abs=1)


@pytest.mark.parametrize("law", EVERY_LAW, ids=lambda law: law.key)
def test_each_law_agrees_with_the_plain_loop(law):
    problem = GrowthProblem(EdgeCrack(4), law, SEQUENCE, 0.4, 0.48)
    assert grow(problem).life == pytest.approx(by_each_cycle(problem), rel=1e-3, abs=2)


@pytest.mark.parametrize("model", [Interaction(), WHEELER, WILLENBORG], ids=lambda model: model.key)
@pytest.mark.parametrize("loads", [SEQUENCE, BLOCKS], ids=["sequence", "blocks"])
@pytest.mark.parametrize("every_cycle", [False, True])
def test_each_interaction_agrees_with_the_plain_loop(model, loads, every_cycle):
    problem = GrowthProblem(
        HoleCrack(5, diameter=0.5), Walker(1e-9, 3.2, 0.6), loads, 0.1, 0.3, model, every_cycle=every_cycle
    )
    assert grow(problem).life == pytest.approx(by_each_cycle(problem), rel=1e-3)


@pytest.mark.parametrize("model", [Interaction(), WHEELER, WILLENBORG], ids=lambda model: model.key)
@pytest.mark.parametrize(
    "geometry", [CentreCrack(4), SurfaceCrack(width=8, thickness=1, aspect=0.5)], ids=["one", "two"]
)
def test_skipping_passes_changes_a_long_life_by_under_a_twentieth_of_a_per_cent(model, geometry):
    problem = GrowthProblem(geometry, Walker(3e-11, 3.2, 0.6), SEQUENCE, 0.05, 0.8, model)
    assert grow(problem).life == pytest.approx(grow(replace(problem, every_cycle=True)).life, rel=5e-4)


FALLING = IntensityTable(lengths=(0.1, 0.3, 0.4, 1.0), values=(1.2, 1.8, 0.9, 1.4), is_beta=False)
PERIODIC = Loads.periodic(Overloads((10, 1), 15), 200)


@pytest.mark.parametrize(
    "changes",
    [
        {
            "law": Nasgro(1e-9, 3, 2, threshold=3),
            "loads": Loads(LoadLevels.from_rows((14, 0, 1), (5.34, 0, 10_000))),
            "final": 0.15,
        },
        {"geometry": FALLING, "loads": PERIODIC, "interaction": Wheeler(1.5, 3, 60)},
        {"geometry": FALLING, "loads": PERIODIC, "interaction": ModifiedWheeler(1.5, 3, 60, 0.2, False)},
        {"loads": Loads(LoadLevels.from_rows((17.4, 1.7, 1))), "interaction": STRIP, "start": 0.2, "final": 0.8},
    ],
    ids=["threshold", "falling", "falling-modified", "strip-yield"],
)
def test_skipping_passes_where_that_is_hard(changes):
    problem = replace(PLAIN, **changes)
    assert grow(problem).life == pytest.approx(grow(replace(problem, every_cycle=True)).life, rel=5e-3)


@given(st.lists(st.tuples(st.integers(1, 5), st.integers(-3, 6), st.integers(1, 5)), min_size=1, max_size=5))
def test_blocks_have_the_cycles_of_their_rainflow_count(rows):
    blocks = LoadLevels.from_rows(*((valley + size, valley, count) for size, valley, count in rows))
    history = np.repeat(np.column_stack(blocks[1::-1]), blocks.counts.astype(int), axis=0).ravel()
    peaks, valleys = rainflow.repeated_cycles(history, counted=True)
    joined = blocks.with_swings_counted()
    assert joined.counts.sum() == blocks.counts.sum()
    assert (joined.peaks - joined.valleys) ** 3 @ joined.counts == pytest.approx(((peaks - valleys) ** 3).sum())


def test_a_surface_crack_agrees_with_an_ode_solver():
    crack, law = SurfaceCrack(width=8, thickness=0.5, aspect=0.3, bending=0.5), Paris(1e-9, 3.4)

    def slopes(a, state):
        deep, surface = law.rate(20 * crack.unit_intensities(np.array([a, state[0]])), 0)
        return surface / deep, 1 / deep

    c, cycles = solve_ivp(slopes, (0.03, 0.5), (0.1, 0), rtol=1e-9, atol=1e-12).y[:, -1]
    growth = grow(GrowthProblem(crack, law, Loads.constant(20, 0), 0.03))
    assert (growth.stop, growth.life, growth.sizes[1, -1]) == (
        StopReason.BREAKTHROUGH,
        pytest.approx(cycles, 2e-4),
        pytest.approx(c, 2e-4),
    )


def test_r_reaches_a_walker_law():
    lives = [
        grow(replace(PLAIN, law=Walker(1e-9, 3, 0.5), loads=Loads.constant(*cycle))).life
        for cycle in ((10, 0), (20, 10))
    ]
    assert lives[1] / lives[0] == pytest.approx(0.5**1.5, rel=1e-4)


TABLE = IntensityTable(lengths=(0.05, 0.7), values=(1, 1), is_beta=True)


@pytest.mark.parametrize(
    ("changes", "stop", "length"),
    [
        ({}, StopReason.FINAL_CRACK, 1),
        ({"toughness": 10}, StopReason.FRACTURE, 1 / math.pi),
        ({"toughness": 10, "stops_at_failure": False}, StopReason.FINAL_CRACK, 1),
        ({"law": Forman(1e-8, 3, 10), "stops_at_failure": False}, StopReason.FRACTURE, 1 / math.pi),
        ({"toughness": 10, "loads": Loads.constant(5, 0, reserve=10)}, StopReason.FRACTURE, 1 / math.pi),
        (
            {"toughness": 20, "loads": Loads.constant(10, 0, Overloads((10, 0), 18, lengths=(0.2, 0.5)))},
            StopReason.FRACTURE,
            0.5,
        ),
        ({"toughness": 1}, StopReason.FRACTURE, 0.1),
        ({"geometry": CentreCrack(2), "yield_strength": 20}, StopReason.YIELD, 0.5),
        ({"geometry": CentreCrack(2), "final": None}, StopReason.EDGE, 1),
        ({"geometry": TABLE, "final": None}, StopReason.TABLE_END, 0.7),
        (
            {"loads": Loads.constant(45, 0), "geometry": CentreCrack(2.2), "interaction": STRIP},
            StopReason.MODEL_LIMIT,
            None,
        ),
        ({"most_cycles": paris_life(1e-9, 3, 10, 0.1, 0.4)}, StopReason.CYCLE_LIMIT, 0.4),
        ({"law": ZhengHirt(1e-8, 6)}, StopReason.ARRESTED, 0.1),
        ({"law": ZhengHirt(1e-8, 60), "loads": SEQUENCE, "every_cycle": True}, StopReason.ARRESTED, 0.1),
        ({"loads": Loads.constant(-1, -10)}, StopReason.ARRESTED, 0.1),
        ({"loads": Loads.constant(5, 5), "interaction": STRIP}, StopReason.ARRESTED, 0.1),
        ({"law": Paris(1e-40, 3), "loads": SEQUENCE}, StopReason.ARRESTED, 0.1),
    ],
)
def test_why_a_run_ends(changes, stop, length):
    growth = grow(replace(PLAIN, **changes))
    assert (growth.stop, growth.lengths[-1]) == (stop, pytest.approx(length or 0.9, rel=2e-4 if length else 0.02))
    assert math.isinf(growth.life) == (stop is StopReason.ARRESTED)


def test_a_crack_that_grows_into_a_falling_k_stops_at_the_threshold():
    falling = IntensityTable(lengths=(0.1, 1.1), values=(1, 0.1), is_beta=False)
    growth = grow(replace(PLAIN, geometry=falling, law=ZhengHirt(1e-8, 5.5)))
    assert (growth.stop, growth.lengths[-1]) == (
        StopReason.ARRESTED,
        pytest.approx(0.1 + (1 - 0.55**2) / 0.99, rel=0.01),
    )


@pytest.mark.parametrize(("ratio", "arrested"), [(2.4, False), (2.6, True)])
def test_an_overload_at_willenborgs_shut_off_ratio_arrests(ratio, arrested):
    loads = Loads.constant(10, 0, Overloads((10, 0), 10 * ratio, lengths=(0.2,), grow=False))
    growth = grow(replace(PLAIN, loads=loads, interaction=Willenborg(2.5, 0.159, 60)))
    assert (growth.stop is StopReason.ARRESTED) == arrested


def test_in_strip_yield_an_overload_retards_and_an_underload_cancels_that():
    def life(*extra):
        overloads = Overloads((15, 0), *extra, lengths=(0.52,)) if extra else None
        return grow(GrowthProblem(CentreCrack(), PLAIN.law, Loads.constant(15, 0, overloads), 0.5, 0.7, STRIP)).life

    plain, retarded, cancelled, sped = life(), life(27), life(27, -27), life(None, -27)
    assert plain == pytest.approx(paris_life(1e-9, 3, 15, 0.5, 0.7), rel=0.003)
    assert sped < plain < cancelled < (plain + retarded) / 2
    assert retarded > 1.2 * plain


def test_strip_yield_carries_a_law_to_another_r_as_newmans_closure_does():
    lives = [
        grow(GrowthProblem(CentreCrack(), PLAIN.law, Loads.constant(19.5, 19.5 * r), 0.5, 0.55, STRIP)).life
        for r in (0, 0.5)
    ]
    assert (lives[0] / lives[1]) ** (1 / 3) == pytest.approx((1 - 0.5845) / (1 - 0.3958), rel=0.05)


def test_strip_yield_refuses_a_strip_that_yields_whole():
    with pytest.raises(FliError, match="whole strip yields"):
        grow(replace(PLAIN, loads=Loads.constant(10, -66), interaction=STRIP))


@pytest.mark.parametrize("changes", [{}, {"loads": SEQUENCE, "interaction": WHEELER}, {"final": None, "toughness": 20}])
def test_the_initial_flaw_of_a_life_is_the_one_that_gave_it(changes):
    problem = replace(PLAIN, **changes)
    assert initial_flaw(replace(problem, start=0.7), grow(problem).life) == pytest.approx(0.1, rel=1e-3)


def test_a_life_that_no_flaw_has_is_refused():
    with pytest.raises(FliError, match="No initial flaw lasts"):
        initial_flaw(PLAIN, 1e12)


def test_a_run_that_would_take_hours_can_be_cancelled():
    calls = itertools.count()

    def progress(*_):
        if next(calls) == 3:
            raise CancelledError

    with pytest.raises(CancelledError):
        grow(replace(PLAIN, law=Paris(1e-16, 3), loads=SEQUENCE, every_cycle=True), progress)


def test_memory_does_not_grow_with_the_cycles():
    peaks = []
    for coefficient in (1e-8, 1e-8, 1e-10):
        tracemalloc.start()
        grow(replace(PLAIN, law=Paris(coefficient, 3), loads=SEQUENCE, every_cycle=True))
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.2 * peaks[1]


@pytest.mark.skipif(not shutil.which("cc"), reason="there is no C compiler")
def test_the_loops_are_compiled():
    assert all(module.COMPILED for module in (contact, rainflow_loops, stepping, stretch, strip))


OVERLOADED = Loads.constant(15, 1, Overloads((15, 1), 22, spacing=0.05))


@pytest.mark.parametrize(
    "changes",
    [
        *({"law": law, "loads": SEQUENCE, "interaction": WILLENBORG} for law in EVERY_LAW),
        {"loads": BLOCKS, "interaction": WHEELER},
        {"loads": OVERLOADED, "interaction": ModifiedWheeler(2, 3, 60, 0.2), "geometry": CentreCrack(1.2)},
        {"loads": OVERLOADED, "interaction": STRIP, "final": 0.22},
        {"loads": SEQUENCE, "geometry": SurfaceCrack(width=8, thickness=1, aspect=0.5)},
        {"law": ZhengHirt(1e-8, 60)},
        {"law": Paris(1e-40, 3), "loads": SEQUENCE},
        {"loads": Loads.constant(0, -10), "interaction": WHEELER},
    ],
)
def test_the_plain_loop_agrees_with_the_compiled_one(changes, monkeypatch):
    problem = replace(PLAIN, **{"start": 0.2, "final": 0.35} | changes)
    compiled, plain = grow(problem), uncompiled(stepping)
    for module in (run, interaction, strip_memory):
        monkeypatch.setattr(module, "stepping", plain)
    assert (grow(problem).life, grow(problem).stop) == (pytest.approx(compiled.life, rel=1e-6), compiled.stop)


def test_the_plain_count_agrees_with_the_compiled_one(monkeypatch):
    history = DRAW.integers(0, 9, 2000).astype(float)
    compiled = rainflow.rainflow(history)
    monkeypatch.setattr(rainflow, "rainflow_loops", uncompiled(rainflow_loops))
    assert all(map(np.array_equal, rainflow.rainflow(history), compiled))
