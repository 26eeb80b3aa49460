"""`fli run` on cases of crack growth."""

import csv
import json
import math
import re
from pathlib import Path

import pytest
from scipy.integrate import quad

from fli_app.models.case_schema import form_entries
from fli_app.models.crack_growth.case_keys import CrackGrowthCase
from fli_app.models.examples import examples
from fli_app.models.multiple_site.case_keys import MultipleSiteCase
from fli_app.services.manual import path_of
from tests.reports.test_reports import lacks

WHEELER = {"type": "wheeler", "exponent": 1.5, "zone_factor": 0.159, "yield_strength": "400 MPa"}
METRES = {"rate_unit": "m/cycle", "k_unit": "MPa*m^0.5"}
SEQUENCE = {"type": "sequence", "file": "peaks.txt", "scale": "120 MPa"}
OVERLOADS = {"type": "overloads", "max": "60 kN", "R": 0.1, "overload": "80 kN"}
STRAIN = {"type": "strain-record", "file": "s.csv", "strain_unit": "microstrain", "modulus": "200 GPa"}
LIFE = round(
    quad(lambda a: (108 * math.sqrt(math.pi * a / math.cos(math.pi * a / 0.1))) ** -3.06, 0.015, 0.032)[0] / 4.45e-12
)


def library(name):
    return {"type": "library", "material": name}


def test_the_three_figures(case):
    found = case()
    assert (found["cycles"], found["final_crack_mm"], found["stop_reason"]) == (
        pytest.approx(LIFE, abs=1),
        32,
        "final_crack",
    )


@pytest.mark.parametrize(
    "changes",
    [
        {"initial_crack": "0.59055118 in", "geometry": {"width": "0.1 m"}, "loading": {"max": "13.488537 kip"}},
        {"law": {"C": 4.45e-9 / 1000**1.53, "rate_unit": "mm/cycle", "k_unit": "MPa√mm"}},
        {"loading": {"max": None, "range": "108 MPa"}, "geometry": {"thickness": None}},
        {"interaction": WHEELER},
        {"loading": {"type": "blocks", "blocks": [{"max": "60 kN", "R": 0.1, "cycles": 7}] * 2}},
        {"loading": SEQUENCE, "files": {"peaks.txt": "0.1\n1\n"}},
        {"loading": SEQUENCE, "files": {"peaks.txt": "1\n0.6\n0.1\n0.1\n0.4\n1\n"}, "interaction": WHEELER},
        {"loading": SEQUENCE | {"scale": "54 kN", "offset": "6 kN"}, "files": {"peaks.txt": "0\n1\n"}},
        {"loading": STRAIN | {"dead_stress": "12 MPa"}, "files": {"s.csv": "-1500\n-1200\n-960\n-1500\n"}},
        {
            "law": {"type": "table", "file": "t.csv", "R": 0.1, **METRES},
            "files": {"t.csv": "dK,rate\n1,4.45e-12\n100,5.866243e-6\n"},
        },
        {"law": {"type": "walker", "C": 4.45e-12 * 0.9**1.53, "n": 3.06, "gamma": 0.5, **METRES}},
    ],
)
def test_the_same_case_said_otherwise(case, changes):
    assert case(**changes)["cycles"] == pytest.approx(LIFE, rel=1.5e-4)


@pytest.mark.parametrize("values", ["beta", "K"])
def test_a_table_of_the_same_geometry(case, values):
    lengths = [10 + step / 4 for step in range(101)]
    beta = [math.cos(math.pi * a / 100) ** -0.5 for a in lengths]
    column = (
        beta
        if values == "beta"
        else [20 * b * math.sqrt(math.pi * a / 1000) for a, b in zip(lengths, beta, strict=True)]
    )
    table = {
        "type": "table",
        "file": "k.csv",
        "length_unit": "mm",
        "values": values,
        "width": "100 mm",
        "thickness": "5 mm",
    }
    table |= {"k_unit": "MPa√m", "reference_load": "10 kN"} if values == "K" else {}
    rows = "a (mm);value\n" + "".join(f"{a};{v:.7f}\n".replace(".", ",") for a, v in zip(lengths, column, strict=True))
    assert case(geometry=table, files={"k.csv": rows})["cycles"] == pytest.approx(LIFE, rel=1e-4)
    assert "outside the lengths that K is known for" in case(geometry=table, final_crack="36 mm", status=1)
    assert "gives another unit" in case(geometry=table | {"length_unit": "in"}, status=1)


def test_wheeler_on_a_sequence_agrees_with_a_loop_in_metres(case):
    points = [0.1, 1.5] + [0.1, 1, 0.3, 0.8] * 50
    a, boundary, cycles = 0.015, 0, 0
    while a < 0.032:
        valley, peak = points[2 * cycles % len(points) :][:2]
        k = 120 * math.sqrt(math.pi * a / math.cos(math.pi * a / 0.1))
        zone = 0.159 * (peak * k / 400) ** 2
        boundary = max(boundary, a + zone)
        a, cycles = a + 4.45e-12 * ((peak - valley) * k) ** 3.06 * (zone / (boundary - a)) ** 1.5, cycles + 1
    found = case(loading=SEQUENCE, interaction=WHEELER, files={"peaks.txt": "\n".join(map(str, points))})
    assert found["cycles"] == pytest.approx(cycles, rel=3e-4)
    assert found["passes"] == pytest.approx(cycles / 101, rel=3e-4)
    assert {"retardation", "past_failure"} <= set(found["codes"])


def test_overloads_by_length_by_spacing_and_by_cycles(case):
    spaced = case(loading=OVERLOADS | {"spacing": "6 mm"}, interaction=WHEELER)
    assert spaced["overloads_mm"] == pytest.approx([15, 21, 27])
    listed = case(loading=OVERLOADS | {"at": ["27 mm", "15 mm", "21 mm", "40 mm"]}, interaction=WHEELER)
    assert listed["cycles"] == spaced["cycles"] > spaced["cycles_without_interaction"]
    assert "overloads_missed" in listed["codes"]
    every = case(loading=OVERLOADS | {"every": 9})["cycles"]
    assert every == pytest.approx(LIFE / (0.9 + 0.1 * (74 / 54) ** 3.06), rel=2e-4)


@pytest.mark.parametrize(
    ("loading", "history"),
    [
        (
            {
                "type": "blocks",
                "blocks": [{"max": "150 MPa", "R": 0.8, "cycles": 3}, {"max": "30 MPa", "R": 0, "cycles": 2}],
            },
            "120 150 " * 3 + "0 30 " * 2,
        ),
        (
            SEQUENCE
            | {"file": "b.csv", "scale": "1 MPa", "column": "max", "valley_column": "min", "count_column": "n"},
            "120 150 " * 3 + "0 30 " * 2,
        ),
        (
            OVERLOADS | {"max": "100 MPa", "R": 0.8, "overload": "150 MPa", "underload": "0 MPa", "every": 3},
            "80 150 0 100 " + "80 100 " * 3,
        ),
    ],
)
def test_the_swing_between_blocks_or_from_overload_to_underload_counts(case, loading, history):
    files = {"peaks.txt": history, "b.csv": "min,max,n\n120,150,3\n0,30,2\n"}
    counted = case(loading=SEQUENCE | {"scale": "1 MPa", "counting": "rainflow"}, files=files)
    assert case(loading=loading)["passes"] == pytest.approx(counted["passes"], rel=3e-4)


def test_a_table_below_r_0_must_say_what_its_range_is(case):
    law, files = (
        {"type": "table", "file": "t.csv", **METRES},
        {"t.csv": "rate,-1,0\n4.45e-12,2,1\n5.866243e-6,200,100\n"},
    )
    assert "Give below_zero" in case(law=law, files=files, status=1)
    found = case(law=law | {"below_zero": "whole-range"}, loading={"max": "108 MPa", "R": -1})
    assert found["cycles"] == pytest.approx(LIFE, abs=1)


def test_two_rows_of_k_give_an_infinite_plate(case):
    table = {
        "type": "table",
        "file": "k.csv",
        "length_unit": "mm",
        "values": "K",
        "k_unit": "MPa√m",
        "reference_load": "1 MPa",
    }
    found = case(geometry=table, loading={"max": "120 MPa"}, files={"k.csv": f"0,0\n40,{math.sqrt(math.pi * 0.04)}\n"})
    assert found["cycles"] == case(geometry={"width": None}, loading={"max": "120 MPa"})["cycles"]
    assert "coarse_table" in found["codes"]


def test_failure_ends_a_run_before_its_final_crack(case):
    found = case(geometry={"width": None}, loading={"max": "120 MPa"}, toughness="30 MPa√m")
    assert (found["stop_reason"], found["failed_by"]) == ("fracture", "toughness")
    assert found["final_crack_mm"] == pytest.approx(found["critical_crack_mm"]) == pytest.approx(1000 / 16 / math.pi)
    found = case(final_crack=None, interaction=WHEELER)
    assert (found["stop_reason"], found["final_crack_mm"]) == ("yield", pytest.approx(35))
    assert "strength_not_checked" in found["codes"]


def test_the_initial_flaw_for_a_life(case):
    assert case(initial_crack=None, target_cycles=LIFE)["initial_crack_mm"] == pytest.approx(15, abs=1e-3)


def test_a_crack_that_never_grows_has_no_life(case):
    found = case(law={"type": "zheng-hirt", "C": 5e-10, "threshold": "30 MPa√m", **METRES})
    assert (found["cycles"], found["stop_reason"], found["final_crack_mm"]) == (None, "arrested", 15)
    assert case(loading=SEQUENCE, files={"peaks.txt": "1\n1\n1\n"})["stop_reason"] == "arrested"


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"law": library("350WT"), "initial_crack": "5 mm"}, "outside_delta_k"),
        ({"law": library("350WT"), "loading": {"R": 0.3}}, "outside_ratio"),
        ({"law": {"delta_k_min": "10 MPa√m", "delta_k_max": "40 MPa√m"}}, "outside_delta_k"),
        ({"law": {"rate_unit": "mm/cycle"}}, "unusual_law"),
        ({"law": {"k_unit": "MPa*mm^0.5"}}, "unusual_law"),
        ({"loading": {"max": "60 N"}}, "low_stress"),
        ({"loading": {"R": -1}}, "compression"),
        ({"loading": {"R": 0.8}}, "outside_ratio"),
        (
            {
                "law": library("350WT"),
                "final_crack": "16 mm",
                "interaction": {"type": "strip-yield", "alpha": 2, "flow_stress": "430 MPa", "law_R": 0.7},
            },
            "outside_ratio",
        ),
        ({"loading": OVERLOADS | {"underload": "0 kN", "every": 100}, "interaction": WHEELER}, "underload_ignored"),
        ({"loading": OVERLOADS | {"spacing": "0.1 mm", "own_growth": False}}, "own_growth"),
        ({"loading": SEQUENCE, "files": {"peaks.txt": "0\n0.2\n0.4\n0.6\n0.8\n1\n"}}, "ramp"),
        ({"final_crack": "49 mm"}, "outside_geometry"),
        ({"toughness": "20 MPa√m"}, "already_critical"),
        ({"toughness": "40 MPa√m", "run_to_final": True}, "past_failure"),
        ({"loading": SEQUENCE, "files": {"peaks.txt": "0\n0.5\n0.45\n1\n"}}, "in_order"),
        ({"loading": SEQUENCE, "files": {"peaks.txt": "Load (MPa)\n0\n1\n0\n1\n"}}, "scaled_column"),
        (
            {
                "interaction": {
                    "type": "willenborg",
                    "shut_off_ratio": 2,
                    "zone_factor": 0.159,
                    "yield_strength": "400 MPa",
                }
            },
            "interaction_needs_ratio",
        ),
    ],
)
def test_warnings(case, changes, code):
    assert code in case(**changes)["codes"]


def test_a_case_inside_its_materials_range_has_no_warning(case):
    assert case(law=library("350wt"), toughness="150 MPa√m")["codes"] == []


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"initial_crack": "15 kN"}, 'initial_crack is “15 kN”. Give a length with its unit, such as "15 mm".'),
        ({"initial_crack": 15}, "Give a length with its unit"),
        ({"loading": {"R": 1}}, "loading.R is 1. It is the minimum load over the maximum"),
        ({"loading": {"R": math.nan}}, "loading.R is “nan”"),
        ({"loading": {"max": "60 MN"}}, "no material bears"),
        ({"initial_crack": "50 mm"}, "at or past the edge, which is at 50.00 mm"),
        ({"final_crack": "64 mm"}, "The final crack, 64.00 mm, is at or past the edge"),
        ({"final_crack": "10 mm"}, "must be longer than the initial"),
        ({"final_crack": None}, "This run has no end point"),
        ({"geometry": {"widht": "1 m"}}, "geometry has an unknown key, “widht”. The nearest is “width”."),
        ({"geometry": {"type": "center-crack"}}, "The nearest is “centre-crack”"),
        ({"geometry": {"thickness": None}}, "needs the thickness"),
        ({"law": {"k_unit": "MPa"}}, "law.k_unit is “MPa”"),
        ({"law": {"rate_unit": None}}, "law.rate_unit is missing"),
        ({"law": {"C": 3.06, "n": 4.45e-12}}, "Are C and n swapped?"),
        ({"law": library("A36")}, "Nearest: “A36 (R = 0.1)”, “A36 (R = 0.5)”"),
        ({"loading": SEQUENCE, "files": {"peaks.txt": "0\n1\nNaN\n1\n0\n1\n"}}, "Row 3 of peaks.txt is “NaN”"),
        ({"loading": SEQUENCE}, "peaks.txt cannot be read"),
        ({"loading": STRAIN | {"strain_unit": "strain"}, "files": {"s.csv": "0\n500\n"}}, "far beyond elastic"),
        ({"loading": STRAIN, "files": {"s.csv": "Strain (%)\n0\n0.1\n0\n"}}, "headed “Strain (%)”"),
        ({"loading": OVERLOADS}, "one of at, spacing and every"),
        ({"loading": OVERLOADS | {"overload": "20 kN", "every": 5}}, "above the maximum of the base"),
        ({"interaction": WHEELER | {"type": "modified-wheeler", "delay_factor": 0.01}}, "constant load with overloads"),
    ],
)
def test_refusals(case, changes, said):
    assert said in case(status=1, **changes)


def test_a_case_makes_no_database(case, tmp_path):
    assert case(law=library("2024-T3 (Foster-Miller 1990)"))["cycles"] > 0
    assert not (tmp_path / "fli.db").exists()


def test_the_curve_and_the_report(case, tmp_path, qapp):
    name = "<b>Span</b> & =1"
    case("-o", tmp_path / "a.csv", toughness="60 MPa√m")
    rows = list(csv.DictReader((tmp_path / "a.csv").open(encoding="utf-8-sig")))
    assert (float(rows[0]["ΔK (MPa√m)"]), float(rows[-1]["Cycles"])) == pytest.approx((24.837, LIFE), rel=2e-5)
    assert float(rows[-1]["da/dN (m/cycle)"]) == pytest.approx(
        4.45e-12 * float(rows[-1]["ΔK (MPa√m)"]) ** 3.06, rel=0.02
    )
    life = case("-o", tmp_path / "a.pdf", "--unit", "in", name=name, final_crack="49 mm")["cycles"]
    assert not lacks(
        tmp_path / "a.pdf", name, f"Life {life:,} cycles", "1.929 in", "60 kN", "2a/W is 0.98", "Checked by"
    )


@pytest.mark.parametrize(
    ("name", "cycles"),
    [
        ("350WT, constant amplitude", 90_965),
        ("350WT, overloads, Wheeler", 315_210),
        ("350WT, overloads, modified Wheeler", 245_000),
        ("350WT, constants from one overload", 138_500),
        ("2014-T6, compact specimen", 149_389),
        ("PMMA", 23_073),
        ("7050, surface crack, initial flaw", 20_000),
    ],
)
def test_the_worked_examples(fli, name, cycles):
    assert json.loads(fli("run", examples()[name], "--json").stdout)["cycles"] == pytest.approx(cycles, rel=1e-4)


def test_a_case_as_text(fli):
    example = examples()["350WT, constants from one overload"]
    said = fli("run", example).stdout
    cycles = json.loads(fli("run", example, "--json").stdout)["cycles"]  # its last digit varies with the processor
    assert said.startswith(f"Life: {cycles:,} cycles\nEnded by: Final crack (at a = 22.10 mm)\n")
    assert re.search(r"zone factor α +3\.108 *\n.*delay factor β +0\.210 *\n.*exponent m +2\.16", said)


def test_the_manual_has_every_key_and_every_warning(case):
    def keys(section):
        for entry in form_entries(section):
            yield entry.key
            for option in entry.types.options if entry.types else [entry.rows] * bool(entry.rows):
                yield from [option.key] if entry.types else []
                yield from keys(option)

    manual = path_of("cases.md").read_text(encoding="utf-8")
    assert [key for key in (*keys(CrackGrowthCase), *keys(MultipleSiteCase), *case()) if f"`{key}`" not in manual] == [
        "codes"
    ]
    source = "".join(
        path.read_text(encoding="utf-8")
        for path in (Path(__file__).parents[3] / "fli_app/models").rglob("*.py")
        if path.parent.name != "rate_fit"
    )
    manual = path_of("model-warnings.md").read_text(encoding="utf-8")
    assert [code for code in re.findall(r'FliWarning\(\s*"(\w+)"', source) if f"`{code}`" not in manual] == []


def test_the_public_rate_table(case, public):
    law = {"type": "table", "file": str(public / "aa7050_dadn_table.txt"), **METRES}
    stress = f"{5.50 / math.sqrt(math.pi * 0.01)} MPa"  # the table has 5e-8 m/cycle there, at R = 0.5
    found = case(
        law=law,
        geometry={"width": None},
        loading={"max": None, "range": stress, "R": 0.5},
        initial_crack="9.99 mm",
        final_crack="10.01 mm",
    )
    assert found["cycles"] == pytest.approx(400, abs=1)
