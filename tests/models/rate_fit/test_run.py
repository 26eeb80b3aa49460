import json

import pytest

from fli_app.common.units import METRIC
from fli_app.fracture.specimen_fits import FitOptions, fit_specimens
from fli_app.services.lab import fits
from tests.support.lab_logs import EXAMPLES, centre_crack, paris, published

CASE = """
kind = "rate-fit"
data = "data/test.csv"
length_unit = "mm"

[geometry]
type = "centre-crack"
width = "101.6 mm"
thickness = "0.1 in"

[loading]
type = "constant"
max = "12 ksi"
R = 0.1
"""
C_IN_METRES = 2e-9 * 0.0254 / 1.0988435**3.2


def rows_of(log, before="", after="", per_inch=25.4):
    return "".join(f"{before}{reading.cycles},{reading.lengths[0] * per_inch:.6f}{after}\n" for reading in log.readings)


DATA = "cycles,a\n" + rows_of(centre_crack())


@pytest.fixture
def run(fli, tmp_path):
    def result(case=CASE, data=DATA, status=0, text=False):
        (tmp_path / "data").mkdir(exist_ok=True)
        (tmp_path / "data" / "test.csv").write_text(data, encoding="utf-8")
        (tmp_path / "case.toml").write_text(case, encoding="utf-8-sig")
        done = fli("run", tmp_path / "case.toml", *["--json"] * (not text), status=status)
        assert not (tmp_path / "fli.db").exists()
        return done.stderr if status else done.stdout if text else json.loads(done.stdout)

    return result


@pytest.mark.parametrize(
    "load", ['max = "12 ksi"', 'max = "21.3515 kN"', 'range = "74.463 MPa"', 'max = "2177.24 kgf"']
)
def test_c_and_n_come_in_metres_and_mpa_however_the_load_is_given(run, load):
    found = run(CASE.replace('max = "12 ksi"', load))
    assert (found["C"], found["n"]) == pytest.approx((C_IN_METRES, 3.2), rel=0.01, abs=0)
    assert found["n_low"] < found["n"] < found["n_high"]
    assert (found["points"], found["scatter_ln_C"]) == (44, None)


def test_the_text_has_the_constants_and_the_warnings(run):
    text = run(text=True)
    assert all(part in text for part in ("m/cycle and MPa√m", "3.20", "44 of 44 secant points", "(yield_not_checked)"))


def test_a_length_is_half_unless_the_file_or_the_case_says_otherwise(run):
    whole = rows_of(centre_crack(), per_inch=50.8)
    assert run(data=f"cycles,2a\n{whole}")["C"] == pytest.approx(run()["C"], rel=1e-4, abs=0)
    assert run(f"tip_to_tip = true{CASE}", f"cycles,length\n{whole}")["n"] == pytest.approx(3.2, abs=0.01)
    assert "half_lengths" in str(run(data="cycles,length\n" + rows_of(centre_crack()))["warnings"])
    assert "says that its lengths are tip to tip" in run(f"tip_to_tip = false{CASE}", f"cycles,2a\n{whole}", 1)


def test_walker_takes_each_specimens_load_from_the_data(run):
    logs = {r: centre_crack(lambda k, r: paris(k / (1 - r) ** 0.4), ratio=r) for r in (0.1, 0.5)}
    data = "specimen,N,a,Max stress (ksi),R\n" + "".join(rows_of(log, f"R{r},", f",12,{r}") for r, log in logs.items())
    found = run(CASE[: CASE.index('type = "constant"')] + 'type = "data"\n[fit]\nlaw = "walker"', data)
    assert (found["gamma"], found["n"]) == pytest.approx((0.6, 3.2), abs=0.01)
    assert "has loads of its own" in run(data=data, status=1)


def test_points_can_be_left_out_and_are_listed(run):
    cycles = centre_crack().readings[5].cycles
    found = run(
        f'{CASE}[fit]\nby_specimen = true\nlaw = "zheng-hirt"\n[[leave_out]]\ncycles = {cycles}\nreason = "knot"'
    )
    (specimen,) = found["specimens"]
    assert [(point["cycles"], point["checks"]) for point in specimen["not_used"]] == [(cycles, ["left_out"])]
    assert (found["points"], found["n"], specimen["fit"]["threshold"]) == (43, 2, found["threshold"])


def test_load_blocks_and_a_precrack(run):
    blocks = 'type = "blocks"\nprecrack = "13 ksi"\n'
    blocks += 'blocks = [{max = "12 ksi", R = 0.1}, {start = 60000, max = "12 ksi", R = 0.12}]'
    found = run(CASE[: CASE.index('type = "constant"')] + blocks)
    assert {check for point in found["specimens"][0]["not_used"] for check in point["checks"]} == {
        "retarded",
        "load_change",
    }


def test_a_twin_log_gives_what_the_lab_tab_does(run):
    case = """kind = "rate-fit"\ndata = "data/test.csv"\ncoupon = "6061-T6"\nspecimens = ["E", "G", "H"]
    geometry = {type = "centre-crack"}\nloading = {type = "data"}\nfit = {law = "bilinear"}"""
    found = run(case, EXAMPLES.read_text(encoding="utf-8"))
    in_window = fit_specimens(
        fits.specimens_of([published()[letter] for letter in "EGH"], "6061-T6"), FitOptions("bilinear")
    )
    constants = in_window.pooled.law.constants(METRIC)
    assert {name: found[name] for name in constants} == pytest.approx(constants, abs=0)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("width", "widht", "geometry has an unknown key, “widht”. The nearest is “width”"),
        ("[loading]", "[loadings]", "unknown key, “loadings”. The nearest is “loading”"),
        ('"rate-fit"', '"ratefit"', "The kinds that FLI runs are: crack-growth, multiple-site, rate-fit"),
        ('"101.6 mm"', "101.6", "geometry.width is “101.6”. Give a length with its unit"),
        ('"101.6 mm"', '"101.6 MPa"', "Give a length"),
        ('"101.6 mm"', '"101,600 mm"', "101.6 or 101600? Write it without a comma"),
        ('"101.6 mm"', '"1 mm**9**9**9"', "Give a length"),
        ('"101.6 mm"', '"1 mm/mm/"', "Give a length"),
        ('"101.6 mm"', '"-4 in"', "above zero"),
        ('"101.6 mm"', '"50 mm"', "is 25.4 mm from the centre, which is longer than the specimen allows"),
        ('max = "12 ksi"', "", "loading needs its load"),
        ('max = "12 ksi"', 'max = "12 kg"', "Give a force or a stress"),
        ("R = 0.1", "R = 1", "loading.R is “1”. It should be less than 1"),
        ("R = 0.1", "R = nan", "loading.R is “nan”"),
        ("R = 0.1", "", "needs R"),
        ("centre-crack", "compact-tension", "its load is a force"),
        ('length_unit = "mm"', "", "does not say the unit of its crack lengths. Give length_unit"),
        ('length_unit = "mm"', 'length_unit = "kg"', "length_unit is “kg”"),
        ("data/test.csv", "none.csv", "none.csv cannot be read"),
        ("[geometry]", 'specimens = ["Z"]\n[geometry]', "no specimen “Z”"),
        ("R = 0.1", 'R = 0.1\n[fit]\ndelta_k_max = "12 MPa*m^0.5"', "Too few points: 1 can be used"),
        ("R = 0.1", 'R = 0.1\n[[leave_out]]\ncycles = 7\nreason = "x"', "no reading at 7 cycles"),
        ("kind =", "kind", "not valid TOML"),
    ],
)
def test_a_bad_case_is_refused_by_name(run, old, new, cause):
    assert cause in run(CASE.replace(old, new), status=1)


def test_a_force_needs_the_thickness(run):
    assert "The thickness of test.csv is missing" in run(
        CASE.replace("12 ksi", "20 kN").replace("thickness", "#"), status=1
    )


def test_a_load_in_the_wrong_unit_is_doubted(run):
    assert "implausible" in [warning["code"] for warning in run(CASE.replace("12 ksi", "12 GPa"))["warnings"]]
