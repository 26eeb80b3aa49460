from dataclasses import replace

import numpy as np
import pytest

from fli_app import FliError
from fli_app.common.blocks import Paragraph, Table
from fli_app.common.units import INCH
from fli_app.fracture.laws import Nasgro, Walker
from fli_app.fracture.reduction import ReductionMethod
from fli_app.fracture.specimen_fits import FitOptions, fit_specimens
from fli_app.records.lab import LoadBlock
from fli_app.records.shipped import standard_type
from fli_app.services.editing import calibrations
from fli_app.services.editing.workspace import Workspace
from fli_app.services.fleet.overview import assess_all
from fli_app.services.lab import (
    draft_calibration,
    fits,
    formulas,
    library,
    materials,
    proof,
    proof_tables,
    releasing,
    stored_summary,
    stored_tests,
)
from fli_app.services.merging.merge_file import merge_file
from fli_app.services.transfer.exporting import export
from fli_app.services.transfer.import_rows import read_readings
from fli_app.services.transfer.importing import import_readings
from fli_app.solver import grow, standard_calibration
from fli_app.solver.calibration import ParisLine, standard_calibration_id
from tests.support.lab_logs import AS_THE_REPORT, centre_crack, misread, published, stored, twin
from tests.support.records import HALF_LIFE, RecordedBridge

STANDARD, MODEL = standard_calibration(), standard_type().model
ISSUE = releasing.ReleaseDetails("Slow lot", "L-7", 0.5, 15.0, 0.2)
SLOW = [twin("T-1", 18, (0.7, 0.7), last=20_000), twin("T-2", 22, (0.7, 0.7))]


def release(workspace, logs=SLOW, issue=ISSUE, options=AS_THE_REPORT):
    tests = stored(workspace, *logs)
    return releasing.release(workspace, tests, draft_calibration.draft(logs, options, MODEL), issue, "", INCH)


def with_6061(line, upper=None):
    return replace(STANDARD, al6061=replace(STANDARD.al6061, line=line, upper_line=upper))


def codes(site):
    return [warning.code for warning in assess_all(site.workspace)[0].warnings]


def test_a_slow_lot_reads_right_with_its_own_calibration_and_old_results_stay(any_workspace):
    old = RecordedBridge(any_workspace, "B-1").read(300, *HALF_LIFE)
    before = assess_all(any_workspace)[0]
    key = release(any_workspace)
    assert assess_all(any_workspace)[0] == before
    lengths = [float(grow(coupon, 0.5, 16.5, 0.7 * 8000)) for coupon in STANDARD.coupons]
    RecordedBridge(any_workspace, "B-2", None).install(0, calibration_id=key).read(300, *lengths)
    RecordedBridge(any_workspace, "B-3").read(300, *lengths)
    by_the_lot, by_the_report = (one.life.estimate for one in assess_all(any_workspace)[1:3])
    assert (by_the_lot, by_the_report) == pytest.approx((0.8, 0.56), rel=0.01)
    assert old.pair_histories[0].pair.calibration_id == standard_calibration_id()


def test_a_release_keeps_its_tests_as_they_were_and_travels_in_a_merge(workspace, tmp_path):
    key = release(workspace)
    first = stored_tests.all_tests(workspace)[0]
    stored_tests.save_test(workspace, first, replace(first.log, readings=first.log.readings[:9]), "cut", INCH)
    merge_file(other := Workspace(tmp_path / "other.db"), workspace.database.path)
    held = calibrations.all_calibrations(other)[1]
    evidence = held.evidence
    assert (held.id, held.lot, evidence.logs, evidence.options) == (key, "L-7", tuple(SLOW), AS_THE_REPORT)
    assert draft_calibration.refit(evidence.logs, evidence.options)[1].coupons == held.calibration.coupons
    behind = library.describe(library.entries(other)[1], stored_tests.all_tests(other), INCH)[-1].rows
    assert [row[-1] for row in behind] == ["changed or voided", "unchanged"]


def test_a_bridge_says_when_its_lot_has_another_calibration_or_its_own_is_withdrawn(workspace):
    site = RecordedBridge(workspace, installed=None).install(0, lot="l-7").read(300, *HALF_LIFE)
    key = release(workspace)
    assert codes(site) == ["other_calibration"]
    site.save(site.pair_histories[0].pair._replace(calibration_id=key))
    life = assess_all(workspace)[0].life
    assert codes(site) == []
    calibrations.set_withdrawn(workspace, calibrations.all_calibrations(workspace)[1], True, "wrong load cell")
    assert (codes(site), assess_all(workspace)[0].life) == (["withdrawn_calibration"], life)


def test_a_few_assemblies_that_agree_do_not_narrow_the_band(workspace):
    assert draft_calibration.refit(SLOW, AS_THE_REPORT)[1].scatter == 0.2
    with pytest.raises(FliError, match=r"The scatter must be from 0\.2"):
        release(workspace, issue=ISSUE._replace(scatter=0.05))


@pytest.mark.parametrize(("count", "sd"), [(3, 0.4), (10, 0.12)])
def test_a_scatter_that_is_wider_or_well_measured_is_taken(count, sd):
    draws = np.random.default_rng(2).multivariate_normal((0, 0), sd**2 * np.array([[1, 0.6], [0.6, 1]]), count)
    logs = [twin(f"T-{i}", speeds=np.exp(draw), last=25_000) for i, draw in enumerate(draws)]
    calibration = draft_calibration.refit(logs, AS_THE_REPORT)[1]
    assert calibration.scatter == pytest.approx(draws.std(axis=0, ddof=1).max() * (1 + 1 / count) ** 0.5, abs=0.02)
    assert calibration.scatter_correlation == pytest.approx(np.corrcoef(draws.T)[0, 1] if count > 7 else 0.75, abs=0.06)


def test_no_limit_reaches_beyond_the_points():
    studies, calibration = draft_calibration.refit([twin(last=6000)], (FitOptions(), FitOptions()))
    assert [c.delta_k_limit for c in calibration.coupons] == [study.pooled.delta_k_range[1] for study in studies]
    assert calibration.al2024.delta_k_limit < 25


@pytest.mark.parametrize(
    ("logs", "options", "cause"),
    [
        ([twin(calibration=with_6061(ParisLine(5e-10, 3.8)))], FitOptions(), "cannot separate .* 4.01 .* 3.80"),
        ([published()["E"]], FitOptions(low=20), "cannot separate .* only to ±|cannot separate .* higher by"),
        (
            [twin(stress=12, calibration=with_6061(ParisLine(5e-8, 2.0), ParisLine(5e-8 / 13**2, 4.0)), last=60_000)],
            FitOptions("bilinear"),
            "cannot separate stress from cycles at 16.5 ksi",
        ),
        ([twin(calibration=with_6061(ParisLine(5e-8, 2.2)))], FitOptions("bilinear"), "Fit it as one Paris line"),
        (SLOW, FitOptions("zheng-hirt"), "A calibration takes Paris laws"),
        ([*SLOW, centre_crack()], FitOptions(), "M-1 is a single specimen"),
        ([twin("A"), twin("B")], FitOptions(), "A and B have the same readings"),
        ([twin("A"), twin("B", last=7000)], FitOptions(), "A and B have the same readings"),
        ([twin("A"), replace(SLOW[0], width=3.0)], FitOptions(), "differ in width"),
        ([replace(twin(), blocks=())], FitOptions(), "2024-T3: The load of T-1 is missing"),
    ],
)
def test_what_would_mislead_is_not_released(workspace, logs, options, cause):
    with pytest.raises(FliError, match=cause):
        release(workspace, logs, options=(FitOptions(), options))
    assert len(workspace.calibrations()) == 1


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"name": "foster-miller 1990"}, "exists already"),
        ({"lot": ""}, "The lot is empty"),
        ({"standard_tip_to_tip": 12.7}, "Is it in mm"),
    ],
)
def test_a_release_needs_its_own_name_a_lot_and_a_possible_coupon(workspace, fields, cause):
    with pytest.raises(FliError, match=cause):
        release(workspace, issue=ISSUE._replace(**fields))


def test_a_stress_logged_too_low_is_noticed_because_bridges_would_read_low():
    drafted = draft_calibration.draft(
        [replace(twin(stress=24), blocks=(LoadBlock(0, 20.0, 0.1),))], AS_THE_REPORT, MODEL
    )
    assert "Check the loads of the tests" in " ".join(
        draft_calibration.cautions(drafted, drafted.calibration, "", INCH)
    )
    stored_lines = stored_summary.lines_of(draft_calibration.summary(drafted, INCH))
    assert any(line.endswith("reads as 50 %\t26 %") for line in stored_lines)  # 50 × (20 / 24)^3.51


def test_a_stored_summary_gives_back_its_tables_and_formulas_and_a_name_is_never_a_caution():
    blocks = [formulas.law_formula(Walker), Table(["Test", "Lot"], [["Caution: A", ""]]), Paragraph("One sentence.")]
    lines = [*stored_summary.lines_of(blocks), "Caution: too few"]
    assert (stored_summary.findings_in(lines), stored_summary.cautions_in(lines)) == (blocks, ["too few"])
    assert "<sup><i>γ</i></sup>" in blocks[0].html()
    assert "<i>K</i><sub>max</sub>" in formulas.law_formula(Nasgro).html()


@pytest.mark.parametrize(("logged", "severity"), [(10.0, "check"), (20.0, "none"), (40.0, "refer"), (None, "check")])
def test_a_proof_that_reads_too_low_has_the_gravest_verdict(logged, severity):
    log = replace(twin(stress=20), blocks=(LoadBlock(0, logged, 0.1),))
    assert proof_tables.verdict(proof.prove(log, STANDARD, MODEL)).severity == severity


def test_the_proof_takes_the_damage_of_every_block_and_says_what_it_lacks():
    last = proof.prove(published()["K"], STANDARD, MODEL)[-1]
    damage = 0.6 * (20 / 16.5) ** 3.51 + 0.15 * (25 / 16.5) ** 3.51
    assert last.applied == pytest.approx((16.5 * (damage / 0.75) ** (1 / 3.51), 7500, damage))
    assert (
        proof.prove(published()["H"], STANDARD, MODEL)[1].remark
        == "no joint solution: from 2024-T3 alone; slowed by the pre-crack"
    )
    unloaded = proof.prove(replace(twin(), blocks=()), STANDARD, MODEL)
    assert (proof.score(unloaded), unloaded[9].remark) == (None, "the load is missing")


def test_a_fit_is_saved_as_a_material_with_its_range(any_workspace):
    fitted = fit_specimens(fits.specimens_of([centre_crack(yield_strengths=(60.0,))], "alloy"), FitOptions(low=13))
    materials.save_material(any_workspace, "My alloy", fitted, ["M-1"])
    (saved,) = [offered for offered in materials.all_materials(any_workspace) if offered.saved_id]
    assert (saved.material.law, saved.material.delta_k_range) == (fitted.pooled.law, fitted.pooled.delta_k_range)
    assert (saved.material.yield_strength, saved.material.source.endswith("secant points of M-1")) == (60, True)
    with pytest.raises(FliError, match="exists already"):
        materials.save_material(any_workspace, "my  ALLOY", fitted, [])
    materials.set_removed(any_workspace, saved, True, "superseded")
    materials.save_material(any_workspace, "My alloy", fitted, [])
    assert sorted(offered.removed for offered in materials.all_materials(any_workspace) if offered.saved_id) == [
        False,
        True,
    ]


def test_readings_too_close_for_the_secant_method_are_refused_and_the_polynomial_reads_right():
    logs = [misread(twin(f"T-{n}", 16.5 + n, (0.7, 0.7), last=30_000), n, 0.005) for n in range(4)]
    with pytest.raises(FliError, match=r"show no growth, so the rest make the rate too high.*polynomial method"):
        draft_calibration.refit(logs, AS_THE_REPORT)
    options = tuple(replace(option, method=ReductionMethod.POLYNOMIAL) for option in AS_THE_REPORT)
    assert draft_calibration.draft(logs, options, MODEL).in_sample_error == pytest.approx(0, abs=0.03)


def test_a_calibration_that_reads_its_own_assemblies_low_says_so():
    """Early growth is slow, and is outside the range of the fit."""
    fast = twin(stress=18, last=20_000)
    late = replace(fast, readings=tuple(r._replace(cycles=r.cycles + min(r.cycles, 3000)) for r in fast.readings))
    drafted = draft_calibration.draft([late], (FitOptions(low=16.5), FitOptions("bilinear", low=16.5)), MODEL)
    assert "reads the damage too low" in " ".join(draft_calibration.cautions(drafted, drafted.calibration, "", INCH))


def test_a_high_load_ratio_and_an_assembly_that_could_not_be_tried_are_named():
    logs = [replace(published()[letter], blocks=(LoadBlock(0, 24.0, 0.5),)) for letter in "EG"]
    drafted = draft_calibration.draft(logs, AS_THE_REPORT, MODEL)
    said = " ".join(draft_calibration.cautions(drafted, drafted.calibration, "", INCH))
    assert ("Tests at R = 0.5" in said, "could not be tried on Assembly G" in said) == (True, True)


def test_a_pair_with_another_lots_calibration_warns(workspace):
    site = RecordedBridge(workspace, installed=None).install(0, lot="L-9", calibration_id=release(workspace))
    assert codes(site.read(300, *HALF_LIFE)) == ["other_calibration"]
    assert library.calibrations_resting_on(workspace, stored_tests.all_tests(workspace)[:1]) == ["Slow lot"]


def test_an_export_says_what_stays_behind_and_its_calibration_can_be_withdrawn_there(workspace, tmp_path):
    RecordedBridge(workspace, installed=None).install(0, calibration_id=release(workspace)).read(300, *HALF_LIFE)
    calibrations.set_withdrawn(workspace, calibrations.all_calibrations(workspace)[1], True, "wrong")
    assert [warning.code for warning in export(workspace, tmp_path / "x.csv")[1]] == [
        "withdrawn_calibration",
        "lab_not_exported",
    ]
    import_readings(other := Workspace(tmp_path / "other.db"), read_readings(tmp_path / "x.csv"))
    calibrations.set_withdrawn(other, calibrations.all_calibrations(other)[1], True, "told so")
    assert [warning.code for warning in assess_all(other)[0].warnings] == ["withdrawn_calibration"]
    merge_file(other, workspace.database.path)
    calibrations.set_withdrawn(other, held := calibrations.all_calibrations(other)[1], False, "")
    assert (held.lot, held.evidence.logs, assess_all(other)[0].warnings) == ("L-7", tuple(SLOW), ())


@pytest.mark.parametrize("keep", [False, True])
def test_invalid_points_are_a_caution_only_where_they_are_used(keep):
    options = tuple(replace(option, keep_invalid=keep) for option in AS_THE_REPORT)
    drafted = draft_calibration.draft([replace(twin(last=11_000), precrack=21.0)], options, MODEL)
    assert ("retarded" in " ".join(draft_calibration.cautions(drafted, drafted.calibration, "", INCH))) == keep
