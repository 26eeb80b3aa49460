"""`fli run` on joints, panels and multiple-site damage."""

import csv
import itertools
import json
import math
import tomllib

import pytest
import tomli_w

from fli_app.models.examples import examples
from fli_app.services.manual import path_of
from tests.models.conftest import changed
from tests.reports.test_reports import lacks

CORNER, LAP, DOUBLER = "Corner cracks under tension and bending", "Lap joint with three rows", "Splice doubler angle"
PANEL, WELDED, SITES = (
    "Riveted stiffeners, and arrest",
    "Welded stiffeners, idealised stress",
    "Multiple-site damage with pitting",
)
MEASURED = {"type": "measured", "file": "r.csv", "length_unit": "mm", "stress_unit": "MPa"}
WALKER = {"type": "library", "material": "350WT (Walker)"}


@pytest.fixture
def example(fli, tmp_path):
    def run(name, *options, status=0, files=None, **changes):
        for file, text in (files or {}).items():
            (tmp_path / file).write_text(text, encoding="utf-8")
        data = changed(tomllib.loads(examples()[name].read_text(encoding="utf-8")), changes)
        (tmp_path / "case.toml").write_text(tomli_w.dumps(data), encoding="utf-8")
        result = fli("run", tmp_path / "case.toml", "--json", *options, status=status)
        found = result.stderr if status else json.loads(result.stdout)
        return (
            found
            if status
            else found | {"said": {warning["code"]: warning["message"] for warning in found["warnings"]}}
        )

    return run


def test_a_lap_joint(example):
    found = example(LAP, loading={"max": "100 MPa", "R": 0.5}, geometry={"thickness": "1 mm", "rows": 2})
    assert found["joint"]["load_shares"] == pytest.approx([0.5, 0.5])
    factors = found["joint"]["bending_factor_at_max"], found["joint"]["bending_factor_at_min"]
    assert factors == pytest.approx((1.3586, 1.5937), abs=5e-5)
    assert 0 < found["breakthrough_cycles"] < found["cycles"]
    assert example(LAP, geometry={"flexibility": "swift"})["joint"]["load_shares"][0] == pytest.approx(0.3628, abs=5e-5)


def test_points_on_the_front_are_shown_beside_the_tips(example):
    tips, points = (example(CORNER, geometry={"to_breakthrough": True, "points": count}) for count in (None, 32))
    assert (
        (tips["stop_reason"], tips["final_depth_mm"])
        == (points["stop_reason"], points["final_depth_mm"])
        == ("breakthrough", 1)
    )
    assert f"only {round(tips['cycles'], -2):,} cycles" in points["said"]["longer_than_tips"]


def test_a_table_of_oblique_cracks(example):
    rows = "".join(f"{x},{v},1,1.1,1.2,0.5,0.1\n" for x, v in itertools.product((0.5, 1, 2), (1.05, 2, 5)))
    files = {"o.csv": "a/c,a/t,r/t,Front tension,back_tension,front bending,back bending\n" + rows}
    found = example(CORNER, geometry={"file": "o.csv", "width": "100 m"}, files=files, final_crack="5 mm")
    start = example(CORNER, geometry={"to_breakthrough": True, "width": "100 m"})["final_crack_mm"]
    closed = (start**-0.535 - 5**-0.535) / 0.535 / (1.67e-12 * (0.6042 * 160 * math.sqrt(math.pi)) ** 3.07)
    assert found["cycles"] - found["breakthrough_cycles"] == pytest.approx(closed, rel=1e-3)
    assert "After break-through, a/c is" in found["said"]["outside_geometry"]
    assert "approximate" not in found["said"]
    assert "every combination" in example(
        CORNER, geometry={"file": "o.csv"}, files={"o.csv": files["o.csv"][:-23]}, status=1
    )


@pytest.mark.parametrize("name", [DOUBLER, "Splice plate", "Bottom chord"])
def test_the_components_are_as_the_manual_has_them(example, name):
    found, equal = (
        example(name),
        example(name, geometry=dict.fromkeys(("first_share", "middle_share", "last_share"), 1 / 3)),
    )
    assert len(found["finite_elements"]) == 12
    row = next(
        line for line in path_of("verification.md").read_text(encoding="utf-8").splitlines() if f"| {name} |" in line
    )
    assert f"| {found['cycles'] / 1000:.0f} | {equal['cycles'] / 1000:.0f} |" in row


def test_a_panel_stops_a_running_crack_and_the_life_takes_no_credit(example):
    found = example(PANEL)
    assert found["final_crack_mm"] == pytest.approx(found["critical_crack_mm"])
    assert found["final_crack_mm"] < 120 < found["panel"]["arrest_mm"] < 135 < found["panel"]["arrest_stress_mpa"]
    assert example(PANEL, geometry={"rivet_strength": "1 kN"})["panel"]["arrest_mm"] is None


def test_a_table_of_c_that_is_1_gives_a_centre_crack(example):
    table = example(
        PANEL, geometry={"file": "c.csv", "length_unit": "mm"}, files={"c.csv": "a (mm),C\n0,1\n100,1\n200,1\n"}
    )
    assert table["cycles"] == pytest.approx(example(PANEL, geometry={"type": "centre-crack"})["cycles"], abs=1)


def test_a_uniform_residual_stress_is_a_higher_mean_stress_however_it_is_given(example):
    plate = {"geometry": {"type": "centre-crack"}}
    expected = example(WELDED, **plate, residual_stress=None, loading={"max": "181 MPa", "R": 73 / 181})["cycles"]
    angle = 2 * math.degrees(math.asin(math.sin(math.radians(39.86)) / (1 + 61 / 305_000)))
    angles = {"type": "diffraction", "file": "d.csv", "length_unit": "mm", "unstressed_angle": 79.72, "along_load": "y"}
    files = {
        "r.csv": "x (mm),stress (MPa)\n-80,61\n5,61\n30,61\n",
        "d.csv": "".join(f"{x},79.72,{angle},79.72\n" for x in (0, 40, 80)),
    }
    for stress in (MEASURED, angles):
        assert example(WELDED, **plate, residual_stress=stress, files=files)["cycles"] == pytest.approx(
            expected, rel=1e-4
        )
    assert "gives another unit" in example(WELDED, residual_stress=MEASURED | {"stress_unit": "ksi"}, status=1)
    assert "far from the one without" in example(WELDED, residual_stress=angles | {"unstressed_angle": 39.86}, status=1)


def test_multiple_site_damage(example, tmp_path, qapp):
    found = example(SITES, "-o", tmp_path / "a.csv")
    closed, simulated = found["probability_of_breakthrough"], found["simulated"]
    assert (found["cycles"], found["cycles_with_pitting"]) == pytest.approx((99_800, 10_000), rel=1e-3)
    assert (closed["dry"], closed["overall"]) == pytest.approx(
        (0.116, (closed["dry"] + closed["pitted"]) / 2), abs=5e-4
    )
    assert simulated == pytest.approx(closed, abs=0.01)
    assert example(SITES, "-o", tmp_path / "a.pdf") == found != example(SITES, seed=2)
    assert not lacks(tmp_path / "a.pdf", "Broken through 55 %", "was calibrated to a test", "7.1 um")
    row = next(row for row in csv.reader((tmp_path / "a.csv").open(encoding="utf-8")) if row[0] == "36500")
    assert float(row[1]) == pytest.approx(100 * closed["overall"])
    manual = path_of("cases.md").read_text(encoding="utf-8")
    assert [key for key in found if f"`{key}`" not in manual] == ["said"]
    assert example(SITES, max="200 MPa")["cycles"] == pytest.approx(found["cycles"] / 2**3.75, rel=0.03)
    faraday = {
        "type": "faraday",
        "exposed": 1,
        "cycles_per_day": 10,
        "current": 0.5,
        "activation_energy": 50,
        "temperature": 293,
    }
    assert example(SITES, corrosion=faraday)["cycles_with_pitting"] == pytest.approx(8416, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "changes", "code", "said"),
    [
        (
            CORNER,
            {"geometry": {"diameter": "6 mm", "aspect": 3}},
            "outside_geometry",
            "a/c is 3, outside 0.2 to 2. r/t is 3,",
        ),
        (CORNER, {"geometry": {"width": "6 mm"}}, "outside_geometry", "(r + c)/b is"),
        (DOUBLER, {"toughness": "90 MPa√m"}, "outside_geometry", "a ÷ the ligament is"),
        (WELDED, {"final_crack": "95 mm"}, "past_a_weld", "75.00 mm"),
        (WELDED, {"final_crack": "95 mm"}, "outside_geometry", "2a/W is 0.633"),
        (WELDED, {}, "residual_credit", "only 228,000 cycles"),
        (WELDED, {"law": WALKER | {"material": "350WT"}}, "interaction_needs_ratio", "Use a Walker law"),
        (WELDED, {"loading": {"max": "50 MPa"}}, "arrested", "holds it shut"),
        (PANEL, {"geometry": {"rivet_strength": None}}, "strength_not_checked", "rivets"),
        (WELDED, {"geometry": {"centre": "on-intact"}}, "doubtful_residual", "not where the welded stiffeners are"),
        (WELDED, {"residual_stress": {"stress": "365 ksi"}}, "doubtful_residual", "above the yield strength"),
        (
            WELDED,
            {"residual_stress": MEASURED, "files": {"r.csv": "40,-50\n60,-50\n80,200\n"}},
            "doubtful_residual",
            "starts far",
        ),
        (
            WELDED,
            {"residual_stress": MEASURED, "files": {"r.csv": "0,-50\n150,50\n300,-50\n"}},
            "doubtful_residual",
            "past the plate's",
        ),
        (
            WELDED,
            {"residual_stress": MEASURED, "files": {"r.csv": "0,-90\n75,10\n150,-90\n"}},
            "doubtful_residual",
            "should balance",
        ),
        (
            WELDED,
            {"residual_stress": MEASURED, "files": {"r.csv": "0,-50\n20,10\n40,50\n"}},
            "short_profile",
            "40.00 mm",
        ),
        (PANEL, {"geometry": {"tensile_strength": "100 MPa"}}, "already_critical", "breaks the stiffener"),
        (SITES, {"max": "200 MPa"}, "uncalibrated", "calibrated at a range of 90 MPa"),
        (
            SITES,
            {
                "flaw_cov": 0.02,
                "geometry_cov": 0,
                "material_scatter": False,
                "corrosion": None,
                "service_cycles": 98_500,
            },
            "methods_differ",
            "Use the higher figure",
        ),
        (SITES, {"diameter": "10 mm"}, "outside_geometry", "r/t is 4.17"),
        (
            SITES,
            {"shakedown": {"type": "neuber", "Kt": 10.8, "yield_strength": "332 MPa"}},
            "no_shakedown",
            "does not hold",
        ),
        (SITES, {"closure": {"type": "none"}}, "uncalibrated", "Calibrate"),
    ],
)
def test_warnings(example, name, changes, code, said):
    assert said in example(name, **changes)["said"][code]


@pytest.mark.parametrize(
    ("name", "changes", "said"),
    [
        (CORNER, {"initial_crack": "1.2 mm"}, "reaches through the thickness"),
        (CORNER, {"final_crack": "50 mm"}, "at or past the edge"),
        (CORNER, {"geometry": {"points": 8}}, "32 to 512 points"),
        (
            CORNER,
            {"residual_stress": {"type": "welds", "pitch": "1 m", "band_width": "1 mm", "stress": "1 MPa"}},
            "needs a centre crack",
        ),
        (LAP, {"geometry": {"row_spacing": "3 mm"}}, "holes overlap"),
        (LAP, {"geometry": {"width": "4 mm"}}, "as wide as the plate"),
        (DOUBLER, {"geometry": {"pitch": "15 mm"}}, "holes overlap"),
        (DOUBLER, {"initial_crack": "30 mm"}, "at or past the edge"),
        (PANEL, {"geometry": {"rivet_pitch": "4 mm"}}, "holes overlap"),
        (PANEL, {"geometry": {"area": "200 mm"}}, "Give an area"),
        (
            WELDED,
            {"interaction": {"type": "strip-yield", "alpha": 2, "flow_stress": "430 MPa", "law_R": 0.1}},
            "no residual stress",
        ),
        (LAP, {"geometry": {"free_length": "0.2 mm"}}, "at least two diameters"),
        (LAP, {"geometry": {"modulus": "72 MPa"}}, "A modulus must be"),
        (SITES, {"shakedown": {"range_factor": 0.5}}, "at least 1"),
        (SITES, {"corrosion": {"pit_constant": "7.1 mm"}}, "Check the unit of P"),
        (SITES, {"samples": 10_000_001}, "limit of 10 million"),
        (SITES, {"flaw_depth": "10 mm"}, "below half the thickness"),
    ],
)
def test_refusals(example, name, changes, said):
    assert said in example(name, status=1, **changes)


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("Corner cracks under tension and bending", "width"),
        ("Corner cracks under tension and bending", "thickness"),
        ("Lap joint with three rows", "width"),
        ("Lap joint with three rows", "thickness"),
        ("Splice doubler angle", "width"),
        ("Riveted stiffeners, and arrest", "thickness"),
        ("7050, surface crack, initial flaw", "width"),
    ],
)
def test_a_dimension_that_the_geometry_needs_is_named_if_it_is_left_out(example, name, key):
    assert f"geometry.{key} is missing" in example(name, status=1, geometry={key: None})
