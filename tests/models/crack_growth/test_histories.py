"""Lives under load histories from files, against the closed form of Paris's law, and the checks against the case."""

import json
import math

import numpy as np
import pytest
import rainflow
import tomli_w

from tests.support import logger_files

MICROSTRAINS = [0, 400, 1200, 300, 900, 100, 1000, 0, 500, 0]
GAUGES = {"SG1": ("microstrain", MICROSTRAINS), "SG2": ("microstrain", [value / 2 for value in MICROSTRAINS])}
STRAIN = {"type": "strain-record", "modulus": "70 GPa", "strain_unit": "microstrain", "column": "SG1"}
SEQUENCE = {"type": "sequence", "scale": "1 MPa", "counting": "rainflow"}
BLOCKS = SEQUENCE | {"column": 1, "valley_column": 2, "count_column": 3}
OF_THE_LAW = {"strength_not_checked", "unknown_range", "outside_ratio", "compression"}


def life_under(cycles):
    """A centre crack from 5 to 20 mm, with C = 1e-11 and n = 3, under these (range in MPa, count)."""
    mean_cube = sum(count * size**3 for size, count in cycles) / sum(count for _, count in cycles)
    return pytest.approx(2 * (0.005**-0.5 - 0.020**-0.5) / (1e-11 * math.pi**1.5 * mean_cube), rel=1e-4)


def life_of(stresses):
    """The history repeats, so it is counted from its highest peak round to that again."""
    top = int(np.argmax(stresses))
    return life_under(rainflow.count_cycles([*stresses[top:], *stresses[: top + 1]]))


def table(heading, values):
    return f"Time (s),{heading}\n" + "".join(f"{index / 100},{value}\n" for index, value in enumerate(values))


@pytest.fixture
def run(fli, tmp_path):
    """Gives the life and the warnings about the file, or else the refusal."""

    def outcome(content, loading, status=0, **more):
        (tmp_path / "loads").write_bytes(content.encode() if isinstance(content, str) else content)
        law = {"type": "paris", "C": 1e-11, "n": 3, "rate_unit": "m/cycle", "k_unit": "MPa*m^0.5"}
        case = {"kind": "crack-growth", "initial_crack": "5 mm", "final_crack": "20 mm", "law": law}
        case |= {"geometry": {"type": "centre-crack"}, "loading": loading | {"file": "loads"}} | more
        (tmp_path / "case.toml").write_text(tomli_w.dumps(case), encoding="utf-8")
        output = fli("run", tmp_path / "case.toml", "--json", status=status).output
        if status:
            return output
        found = json.loads(output)
        warnings = {note["code"]: note["message"] for note in found["warnings"] if note["code"] not in OF_THE_LAW}
        return found["cycles"], warnings

    return outcome


@pytest.mark.parametrize("form", ["toa5", "lvm", "catman", "mts", "tdms", "rpc3"])
def test_a_loggers_record(run, form):
    life = life_of([0.07 * value for value in MICROSTRAINS])
    assert life == 1_058_543
    assert run(getattr(logger_files, form)(GAUGES), STRAIN) == (life, {})


@pytest.mark.parametrize(
    ("text", "cycles"),
    [
        ("to,from,cycles\n0,120,1\n60,0,10\n40,0,100\n", [(120, 1), (60, 10), (40, 100)]),
        ("from,to,cycles\n0,60,3\n120,80,10\n", [(60, 3), (40, 10)]),  # counted already, so no swing is added
        ("max,min,cycles\n120,0,0.5\n60,0,1.5\n40,0,100\n", [(120, 0.5), (60, 1.5), (40, 100)]),
        ("max,min,half cycles\n120,0,1\n60,0,3\n40,0,200\n", [(120, 0.5), (60, 1.5), (40, 100)]),
        ("max,min,cycles\n120,0,0.02\n60,0,0.3\n", [(120, 0.02), (60, 0.3)]),
        ("range,mean,count\n120,60,0.5\n40,50,20\n", [(120, 0.5), (40, 20)]),
        ("1 3\n120 10 300\n50 10 1\n40 10 1\n", [(110, 300), (40, 1), (30, 1)]),
    ],
)
def test_a_table_of_cycles(run, text, cycles):
    assert run(text, BLOCKS) == run(text, SEQUENCE) == (life_under(cycles), {})


def test_half_cycles_retard_as_whole_ones_do(run):
    """Half an overload in each pass is one whole overload in two passes."""
    wheeler = {"type": "wheeler", "exponent": 1.5, "zone_factor": 0.159, "yield_strength": "400 MPa"}
    halves, _ = run("max,min,n\n120,0,0.5\n60,0,100\n", SEQUENCE, interaction=wheeler)
    wholes, _ = run("max,min,n\n120,0,1\n60,0,200\n", SEQUENCE, interaction=wheeler)
    assert halves == pytest.approx(wholes, rel=0.01)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (table("SG1 (MPa)", MICROSTRAINS), "headed “SG1 (MPa)”, which is a stress"),
        (table("SG1 [N/mm²]", MICROSTRAINS), "which is a stress"),
        (table("SG1_ksi", MICROSTRAINS), "which is a stress"),
        (table('"SG1, KN"', MICROSTRAINS), "which is a force"),
        (table("SG1 (mV/V)", MICROSTRAINS), "which is a gauge's raw signal"),
        (table("SG1 (mm/m)", MICROSTRAINS), "headed “SG1 (mm/m)”, but the case says that it is in microstrain"),
        ("Time,SG1\nsec,MPa\n0,0\n1,84\n2,0\n", "which is a stress"),
        ("# Units: MPa\nSG1\n0\n84\n0\n", "gives its unit as MPa, which is a stress"),
        (table("SG1", ["0%", "0.12%", "0%"]), "The cells are percentages"),
        (logger_files.lvm({"SG1": ("Volts", MICROSTRAINS)}), "which is a voltage"),
        (logger_files.tdms({"SG1": ("kN", MICROSTRAINS)}), "which is a force"),
    ],
    ids=range(11),
)
def test_a_record_that_is_not_in_the_cases_unit_is_refused(run, text, said):
    assert said in run(text, STRAIN, status=1)


@pytest.mark.parametrize(
    ("heading", "cell", "unit"),
    [("SG1 (mm/m)", "1.2", "mm/m"), ("SG1 (%)", "0.12", "%"), ("SG1", "0.12%", "%"), ("SG1", "0.12%", "strain")],
)
def test_other_units_of_strain(run, heading, cell, unit):
    assert run(table(heading, [0, cell, 0]), STRAIN | {"strain_unit": unit}) == (life_under([(84, 1)]), {})


@pytest.mark.parametrize(
    ("heading", "loading", "code"),
    [
        ("Stress", STRAIN, "doubtful_column"),
        ("F (kN)", SEQUENCE, "scaled_column"),
        ("S (tsi)", SEQUENCE, "scaled_column"),
        ("Strain x 1000", STRAIN, "scaled_column"),
        ("S (ksi)", SEQUENCE, "scaled_column"),
        ("Axial Force", SEQUENCE, "scaled_column"),
        ("Deflection (mm)", SEQUENCE | {"scale": "0.9 MPa"}, "scaled_column"),
        ("SG1 (ue)", SEQUENCE, "scaled_column"),
        ("SG1 (ue)", SEQUENCE | {"scale": "0.7 MPa"}, None),
        ("S (N/mm2)", SEQUENCE, None),
        ("Load (%)", SEQUENCE, None),
    ],
)
def test_a_heading_is_checked_against_the_scale(run, heading, loading, code):
    _, warnings = run(table(heading, [0, 100, 0, 90]), loading | {"column": 2})
    assert warnings.keys() - {"low_stress", "long_life"} == ({code} if code else set())


TRIGGERED = [600, 900, 100, *[0] * 7, 1000, *[0] * 13, 600, 1200, 400, 300, *[0] * 4]


def test_a_record_that_starts_under_load(run):
    _, warnings = run(table("SG1", TRIGGERED), STRAIN)
    assert (
        "The first value, 600, was taken as no live load, but the record rests at about 0" in warnings["doubtful_zero"]
    )
    life = life_of([0.07 * value for value in TRIGGERED])
    assert life == 642_566
    assert run(table("SG1", TRIGGERED), STRAIN | {"zero_at_start": False}) == (life, {})
    assert run(table("SG1", [value - 1500 for value in TRIGGERED]), STRAIN | {"zero": -1500}) == (life, {})


NOISE = np.random.default_rng(0).normal(0, 5, len(TRIGGERED))
WAVE = [500 * math.sin(step / 3) for step in range(200)]


@pytest.mark.parametrize(
    ("values", "zero_at_start", "is_doubted"),
    [
        (TRIGGERED + NOISE - 1500, True, True),
        ([100, *TRIGGERED[3:]], True, True),
        (np.array(TRIGGERED) - 600, True, True),  # tared under load
        (np.array(TRIGGERED) - 700, False, True),  # said to be zeroed, but is not
        ([900, 100, 1200, 0, 800, 200, 1000, 300], True, True),  # it never rests
        (TRIGGERED[::-1] + NOISE - 1500, True, False),
        (WAVE, True, False),
        (np.array(WAVE) + 600, False, False),
    ],
)
def test_a_doubtful_zero(run, values, zero_at_start, is_doubted):
    _, warnings = run(table("SG1", values), STRAIN | {"zero_at_start": zero_at_start})
    assert ("doubtful_zero" in warnings) == is_doubted


def test_numbers_that_are_no_loads_do_not_reach_the_life(run):
    loads = [50, 120, 60, 110, 50, 100]
    assert life_of(loads) == 1_284_863
    for text in ("Deck spectrum\n6\n" + "\n".join(map(str, loads)), table("S", loads) + ",\nMean,78\nStDev,34\n"):
        life, warnings = run(text, SEQUENCE | ({"column": "S"} if "Mean" in text else {}))
        assert (life, list(warnings)) == (life_of(loads), ["unused_rows"])


def test_a_table_of_rates_with_a_comma_in_its_comment(run, tmp_path):
    (tmp_path / "t.txt").write_text(
        "# rate in m, range in MPa m^0.5\n   0.0  0.5\n1.25e-09 5 4\n8e-08 20 16\n6.4e-07 40 32\n"
    )
    law = {"type": "table", "file": "t.txt", "rate_unit": "m/cycle", "k_unit": "MPa*m^0.5"}
    assert run("0\n100\n", SEQUENCE, law=law)[0] == life_under([(100, 1)])
