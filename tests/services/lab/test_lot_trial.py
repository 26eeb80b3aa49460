"""The lot trial, and its floor on the scatter of every release."""

import math
from dataclasses import replace

import numpy as np
import pytest

from fli_app import FliError
from fli_app.common.blocks import plain_lines
from fli_app.common.units import INCH
from fli_app.records.lab import LoadBlock
from fli_app.records.shipped import standard_type
from fli_app.services.calculator import calculate
from fli_app.services.editing import calibrations
from fli_app.services.lab import draft_calibration, library, lot_trial, releasing, stored_tests
from fli_app.solver import grow, invert
from fli_app.solver.calibration import standard_calibration
from fli_app.solver.lot_trial import life_spread, lot_calibration, statistics_of
from tests.support.lab_logs import AS_THE_REPORT, centre_crack, published, stored, twin
from tests.support.records import RecordedBridge, after

MODEL = standard_type().model
ERRORS = (0.12, -0.03, 0.08, 0.21, 0.02, 0.15, -0.06, 0.07)


def lot(errors=ERRORS):
    """Both coupons of a pair run exp(e) times as fast as the report says, so the pair reads that much too high."""
    return [
        replace(twin(f"T-{number}", 17.0, (math.exp(error),) * 2, last=8000, step=500), lot="L-8")
        for number, error in enumerate(errors, 1)
    ]


def release(workspace, logs, scatter=None):
    trial = lot_trial.evaluate(logs, MODEL)
    issue = releasing.ReleaseDetails("Lot 8", "L-8", 0.5, 15.0, scatter or trial.calibration.scatter)
    return releasing.release(workspace, stored(workspace, *logs), trial, issue, "", INCH)


def test_the_level_and_the_scatter_of_a_worked_example():
    statistics = statistics_of(ERRORS)
    calibration = lot_calibration(statistics, 3.51)
    assert (statistics.level, statistics.deviation, calibration.scatter) == pytest.approx(
        (0.07, 0.091, 0.117), abs=1e-3
    )
    assert calibration.scatter_correlation == 0.75
    assert calibration.al6061.transition == pytest.approx(standard_calibration().al6061.transition)
    life = calculate((0.5, 0.5), (0.76, 0.83), 0.02, MODEL, INCH, replace(calibration, opening_share=0)).life
    assert life == pytest.approx((0.698, 0.566, 0.857), abs=0.003)


def test_the_spread_of_the_life_agrees_with_inverting_scattered_coupons():
    factors = np.exp(
        np.random.default_rng(0).multivariate_normal((0, 0), 0.05**2 * np.array([[1, 0.75], [0.75, 1]]), 4000)
    )
    ends = [
        grow(coupon, 0.5, 16.5, 5000 * speed)
        for coupon, speed in zip(standard_calibration().coupons, factors.T, strict=True)
    ]
    roots = invert(0.5, ends[0], 0.5, ends[1])
    measured = np.log(MODEL.curve.damage(roots.stress_range, roots.cycles)).std() / 0.05
    assert life_spread(standard_calibration(), 3.51) == pytest.approx(0.95, abs=0.002)
    assert measured == pytest.approx(0.95, abs=0.03)


def test_the_reports_assemblies_show_their_figures_and_release_nothing():
    trial = lot_trial.evaluate([published()[letter] for letter in "EGHIJK"], MODEL)
    assert [pair.error for pair in trial.pairs] == pytest.approx(
        [-0.074, 0.016, -0.072, -0.385, 0.141, 0.013], abs=5e-3
    )
    with pytest.raises(FliError, match=r"needs 8 pairs .* this one has 6"):
        _ = trial.calibration


def test_a_released_trial_reads_its_lot_right_and_keeps_its_loading(any_workspace):
    key = release(any_workspace, lot())
    site = RecordedBridge(any_workspace, "B-1", None).install(0, calibration_id=key, lot="L-8")
    life = site.read(300, *after(16.5, 7000 * math.exp(0.07))).assessment.life
    by_the_report = RecordedBridge(any_workspace, "B-2").read(300, *after(16.5, 7000)).assessment.life
    assert life.estimate == pytest.approx(0.7, abs=0.003)
    assert life.high - life.low < 0.75 * (by_the_report.high - by_the_report.low)
    blocks = library.describe(library.entries(any_workspace)[1], stored_tests.all_tests(any_workspace), INCH)
    said = " ".join(" ".join(plain_lines(blocks)).split())
    assert "T-1 L-8 85 % +0.120 8,000 cycles at 17.0 ksi" in said
    assert "No heavy load came before a light one" in said


def test_a_trial_may_widen_the_band_and_never_goes_below_its_floor():
    assert lot_trial.evaluate(lot([3 * error for error in ERRORS]), MODEL).calibration.scatter > 0.3
    assert lot_trial.evaluate(lot([error / 10 for error in ERRORS]), MODEL).calibration.scatter == 0.1


def test_the_scatter_of_a_trial_cannot_be_lowered(workspace):
    with pytest.raises(FliError, match=r"The scatter must be from 0\.11"):
        release(workspace, lot(), scatter=0.1)
    assert len(calibrations.all_calibrations(workspace)) == 1


@pytest.mark.parametrize(
    ("test", "reason"),
    [
        (twin(stress=17, last=5000), "no reading of both coupons after 75 %"),
        (twin(stress=17, last=8000, step=8000), "no reading with growth before 75 %"),
        (replace(twin(), blocks=()), "load is missing"),
        (twin(last=0), "fewer than two readings"),
        (centre_crack(), "single specimen"),
    ],
)
def test_a_pair_that_cannot_count_is_left_out_with_its_reason(test, reason):
    trial = lot_trial.evaluate([*lot()[:7], test], MODEL)
    assert reason in trial.pairs[-1].reason
    assert "this one has 7" in lot_trial.obstacle_to_release(trial)


@pytest.mark.parametrize(
    ("last", "cause"),
    [
        (replace(lot()[7], lot="L-9"), "different lots: L-8, L-9"),
        (replace(lot()[0], name="Copy"), "the same readings"),
        (replace(lot()[7], width=3.0), "not as wide"),
    ],
)
def test_what_is_no_trial_of_one_lot_is_not_released(workspace, last, cause):
    with pytest.raises(FliError, match=cause):
        release(workspace, [*lot()[:7], last])


def test_a_mixed_loading_counts_by_miners_rule_and_is_not_cautioned():
    blocks = tuple(LoadBlock(1000 * index, (14.0, 20.0)[index % 2], 0.1) for index in range(8))
    lengths, readings = (0.4, 0.4), [twin().readings[0]]
    for block in blocks:
        lengths = after(block.load, 1000, lengths)
        readings.append(readings[0]._replace(cycles=block.start + 1000, lengths=lengths))
    trial = lot_trial.evaluate([replace(twin(), blocks=blocks, readings=tuple(readings), simulated=False)], MODEL)
    assert trial.pairs[0].error == pytest.approx(0.01, abs=0.02)
    assert lot_trial.loading_text(trial.pairs[0], INCH) == "4,000 cycles at 14.0 ksi, 4,000 cycles at 20.0 ksi"
    assert list(lot_trial.cautions(trial, "")) == []


def test_a_refitted_calibration_gets_the_scatter_of_a_trial_at_least():
    """Over whole tests the report's assemblies scatter by less than its 0.2, but at 75 % of the life by more."""
    logs = list(published().values())
    assert draft_calibration.refit(logs, AS_THE_REPORT)[1].scatter == 0.2
    assert draft_calibration.draft(logs, AS_THE_REPORT, MODEL).calibration.scatter >= 0.248


def test_eight_assemblies_that_stop_short_of_the_trials_life_keep_the_reports_scatter():
    logs = [twin(f"T-{number}", 17.0, (math.exp(error / 3),) * 2, last=6000) for number, error in enumerate(ERRORS)]
    paris = (AS_THE_REPORT[0], AS_THE_REPORT[0])
    assert draft_calibration.refit(logs, paris)[1].scatter == 0.1
    assert draft_calibration.draft(logs, paris, MODEL).calibration.scatter == 0.2
