"""The lab against published figures, and the manual's own."""

import json

import numpy as np
import pytest

from fli_app.common.units import INCH
from fli_app.exchange.growth_tests.reader import GrowthOptions, growth_table, read_growth
from fli_app.fracture.materials import shipped_materials
from fli_app.models.published_check import published_table
from fli_app.records.shipped import standard_type
from fli_app.services.lab import proof
from fli_app.solver import standard_calibration
from fli_app.solver.coupon_design import CandidateMaterial, DesignRequirements, design_coupons
from tests.support.lab_logs import published
from tests.verification.refitting import against_table_6_1, left_out_in_turn
from tests.verification.table_6_2 import REPRODUCIBLE

_ROWS = published_table("thomson_4_2")
TABLE_4_2 = {name: [row[name] for row in _ROWS] for name in _ROWS[0]}


def designed(name):
    candidate = CandidateMaterial(
        next(m for m in shipped_materials() if m.name.startswith(name)), start=2 * TABLE_4_2[name][0]
    )
    return (
        design_coupons(DesignRequirements(24, 10_000, 3.51, width=6), (candidate, candidate), INCH)
        .coupons[0]
        .tip_to_tip[::5]
        / 2
    )


@pytest.mark.parametrize("name", ["2024-T3", "Martensitic steel", "Ti-7Al-2Cb-1Ta"])
def test_the_designer_gives_table_4_2_to_three_decimals(name):
    assert designed(name).round(3).tolist() == list(TABLE_4_2[name])


@pytest.mark.parametrize(("name", "last"), [("7075-T6", 1.441), ("6061-T6", 2.321)])
def test_two_columns_of_table_4_2_do_not_follow_from_table_4_1(name, last):
    assert round(designed(name)[-1], 3) == last != TABLE_4_2[name][-1]


def test_e_and_g_give_rates_close_to_table_6_1():
    found = [(round(100 * ratio.min()), round(100 * ratio.max())) for _, ratio in against_table_6_1()]
    assert found == [(89, 106), (97, 114)]


def test_the_proof_gives_the_rows_of_table_6_2():
    for row in REPRODUCIBLE:
        proofs = proof.prove(published()[row.assembly], standard_calibration(), standard_type().model, row.start_cycles)
        found = next(candidate for candidate in proofs if candidate.applied.cycles == row.applied_cycles)
        assert found.applied.stress == pytest.approx(row.applied_stress)
        assert found.inferred.stress == pytest.approx(row.printed_stress, rel=0.025)
        assert found.inferred.cycles == pytest.approx(row.printed_cycles, rel=0.02, abs=150)


def test_the_leave_one_out_figures_are_the_manuals():
    trials = left_out_in_turn()
    scores = [proof.score([row for trial in trials for row in trial[side]]) for side in (1, 2)]
    found = [(s.readings, *np.round(s.rms, 2), round(s.lowest_damage, 2), s.in_band) for s in scores]
    assert found == [(54, 0.14, 0.35, 0.22, -0.08, 50), (54, 0.20, 0.44, 0.27, -0.11, 51)]


@pytest.fixture
def run(public, fli, tmp_path):
    def result(name, rest):
        (tmp_path / "case.toml").write_text(f"kind = 'rate-fit'\ndata = '{public / name}'\n{rest}", encoding="utf-8")
        return json.loads(fli("run", tmp_path / "case.toml", "--json").stdout)

    return result


def test_virklers_specimens(run):
    found = run(
        "virkler_specimens_1_to_34.csv",
        'geometry = {type = "centre-crack", width = "152.4 mm"}\nloading = {range = "48.26 MPa", R = 0.2}',
    )
    assert (f"{found['n']:.3f}", f"{found['C']:.2e}", f"{found['scatter_ln_C']:.3f}") == ("2.917", "8.19e-11", "0.055")
    assert (round(found["mean_life"]), len(found["specimens"])) == (252_268, 34)


def test_the_first_compact_specimen(run):
    found = run(
        "ct_specimen_1.txt",
        'geometry = {type = "compact-tension", width = "40 mm", thickness = "10 mm"}\n'
        'loading = {max = "9.81 kN", R = 0.1}\n'
        'fit = {delta_k_min = "30.17 MPa*m^0.5", delta_k_max = "57.89 MPa*m^0.5"}',
    )
    assert round(found["n"], 3) == 3.215
    assert found["C"] * 42 ** found["n"] == pytest.approx(4.1937e-12 * 42**3.1865, rel=0.01)
    assert [point["checks"] for point in found["specimens"][0]["not_used"]] == [["no_growth"]] * 3


@pytest.mark.parametrize(("name", "sizes"), [("ct_specimen_2.txt", [622]), ("wu_ni_2024_t351.txt", [7] * 30)])
def test_the_other_files_are_read_whole(public, name, sizes):
    file = read_growth(growth_table(public / name), GrowthOptions("mm"))
    assert ([len(curve) for curve in file.curves.values()], file.warnings) == (sizes, [])
