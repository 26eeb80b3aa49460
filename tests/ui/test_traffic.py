"""The traffic log, the member's material and the lot trial, in the window."""

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt

from fli_app.charts.bridge import BridgeCharts
from fli_app.common.units import INCH
from fli_app.records.shipped import preset_curves
from fli_app.reports.bridge_report import write_bridge_report
from fli_app.services.demo import create_demo
from fli_app.services.demo.fleet import OVERLOADED_NAME
from fli_app.services.editing.calibrations import all_calibrations
from fli_app.solver.damage import STEEL_MODULUS
from tests.services.lab.test_lot_trial import lot
from tests.support.lab_logs import stored
from tests.support.records import HALF_LIFE, RecordedBridge, set_type, site_of
from tests.support.type_edits import agree, review


@pytest.fixture
def site(workspace):
    return RecordedBridge(workspace).read(300, *HALF_LIFE)


def test_a_reading_is_still_length_tab_length_enter_and_logs_nothing(user, workspace):
    site = RecordedBridge(workspace)
    user.start().shortcut("r")
    user.type("0.648\t0.699\n")
    assert (user.form, site.life, site.logbook.traffic) == (None, pytest.approx(0.4994, abs=1e-3), [])


def test_the_heaviest_vehicle_of_a_reading_is_one_crossing_and_moves_the_status(user, workspace):
    site = RecordedBridge(workspace)
    user.start().shortcut("r")
    user.type("0.648\t0.699\t\t\t85")
    user.sees(user.form.preview.result, "Status: Review")
    user.type("\n")
    [traffic] = site.logbook.traffic
    assert (traffic.crossings, traffic.vehicle_tons, traffic.ended_on) == (1, 85, site.last.taken_on)
    assert (user.page.cards.life.value.text(), user.page.cards.status.value.text()) == ("50 %", "Review")
    assert user.page.log.table.current().entry == site.last


def test_the_heaviest_vehicle_follows_its_reading_to_a_corrected_date(user, workspace):
    site = RecordedBridge(workspace)
    user.start().shortcut("r")
    user.type("0.648\t0.699\t\t\t85\n")
    user.press(Qt.Key.Key_F2)
    user.type("2020-10-27", into=user.form.day)
    user.type("read earlier\n", into=user.form.signature.why)
    assert (site.logbook.traffic[0].ended_on.isoformat(), site.assessment.status) == ("2020-10-27", "review")


def test_an_impossible_weight_keeps_the_reading_in_its_form(user, workspace):
    site = RecordedBridge(workspace)
    user.start().shortcut("r")
    user.type("0.648\t0.699\t\t\t85000\n")
    assert "85,000 tons" in user.form.problem.text()
    assert (user.form.heaviest.weight.hasFocus(), site.logbook.readings) == (True, [])


def test_a_type_without_a_reference_vehicle_logs_stresses(user, site, workspace):
    set_type(workspace, reference_vehicle_tons=None)
    user.start().shortcut("r")
    assert not user.form.heaviest.weight.isVisible()
    user.press(Qt.Key.Key_Escape)
    user.shortcut("g")
    user.type("21\n")
    assert site.logbook.traffic[0].stress_range == 21


def test_replacing_the_coupons_takes_the_old_pairs_heaviest_vehicle(user, site):
    user.start().shortcut("i")
    user.type("0.70\t0.76")
    user.type("85\n", into=user.form.heaviest.weight)
    batch, last = site.detail.pairs[0].batch, site.detail.pairs[0].last_row
    assert batch.peak_loads.heaviest[last : last + 2] == pytest.approx([85 * 16.5 / 60, 16.5])


def test_traffic_is_logged_confirmed_corrected_and_voided(user, site):
    user.start().shortcut("g")
    user.type("150\t2\t2020-03-01")
    user.sees(user.form.preview.warnings, "far above this bridge's class")
    user.type("\n")
    assert user.page.cards.status.value.text() == "Review"
    user.click(user.page.log.confirm_action)
    user.type("\n")
    assert site.codes == []
    user.click(user.page.log.correct_action)
    user.type("70", into=user.form.weight)
    user.type("misread\n", into=user.form.signature.why)
    assert (site.logbook.traffic[0].vehicle_tons, user.page.cards.status.value.text()) == (70, "Watch")
    user.click(user.page.log.void_action)
    user.type("another bridge\n")
    assert user.page.cards.status.value.text() == "In service"


def test_choosing_steel_changes_the_stress_and_warns_of_heat(user, site):
    user.start().shortcut("t")
    user.form.member.material.choose(STEEL_MODULUS)
    agree(user)
    assert site.assessment.stress_range.estimate == pytest.approx(16.5 * 29 / 10.3, rel=0.01)
    assert "thermal_mismatch" in site.codes


def test_another_modulus_is_typed_in_the_units_on_show(user, site):
    user.start().menu("Millimetres")
    user.shortcut("t")
    user.form.member.material.choose("other")
    user.type("114\n", into=user.form.member.modulus)
    assert "Check its unit" in user.form.problem.text()
    user.type("114,000", into=user.form.member.modulus)
    agree(user)
    assert site.logbook.bridge_type.model.member_modulus == pytest.approx(16_534, abs=1)


def test_a_steel_curve_on_an_aluminium_member_asks_once(user, site):
    user.start().shortcut("t")
    form = user.form
    user.click(form.add)
    user.form.curve_choice.choose(preset_curves()["AASHTO steel E"])
    user.type("Pin\t1\n")
    review(user)
    assert "Is that meant?" in user.form.text()
    user.answer("Cancel")
    assert (user.form, site.logbook.bridge_type.model.locations) == (form, ())
    user.click(form.save_button)
    user.answer("They are on aluminium")
    user.click(user.form.save_button)
    assert (user.form, site.logbook.bridge_type.model.member_modulus, site.codes) == (None, 10_300, [])
    user.shortcut("t")
    user.type("90", into=user.form.interval)
    agree(user)
    assert user.form is None


def test_a_lot_trial_is_released_from_eight_pairs_and_not_from_seven(user, workspace):
    ids = [test.id for test in stored(workspace, *lot())]
    user.start().menu("Lot trial")
    lab = user.window.open_lab()
    lab.sidebar.tick(ids[:7])
    assert "this one has 7" in lab.trial.page.toPlainText()
    assert not lab.trial.release.isEnabled()
    user.click(lab.sidebar.tick_all_button)
    assert "b = +0.070" in lab.trial.page.toPlainText()
    user.click(lab.trial.release)
    user.type("Lot 8\n")
    held = all_calibrations(workspace)[1]
    assert (held.lot, held.calibration.scatter) == ("L-8", pytest.approx(0.117, abs=0.0011))


@pytest.mark.parametrize(
    ("name", "source"),
    [(OVERLOADED_NAME, "a logged crossing of 85 tons"), ("Assembly I", "making the starting cracks")],
)
def test_the_demo_shows_the_allowance_in_the_plot_and_in_the_report(tmp_path, qapp, name, source):
    workspace = create_demo(tmp_path)
    site = site_of(workspace, name)
    assessment = site.assessment
    band, allowance = BridgeCharts(site.detail, INCH).life().curves[:2]
    assert allowance.band[0][-1] == pytest.approx(100 * assessment.high_without_allowance)
    assert allowance.band[1] == band.band[1]
    assert allowance.band[1][-1] == pytest.approx(100 * assessment.life.high)
    assert assessment.life.high > 1.05 * assessment.high_without_allowance
    write_bridge_report(workspace, site.id, tmp_path / "report.pdf", INCH)
    text = " ".join(word for page in PdfReader(tmp_path / "report.pdf").pages for word in page.extract_text().split())
    assert source in text
    assert ("Tank transporter" in text) == (name == OVERLOADED_NAME)


def test_the_import_dialog_shows_tonnes_as_the_tons_that_it_will_store(user, site, tmp_path):
    path = tmp_path / "log.csv"
    path.write_text("bridge,date,crossings,vehicle (t)\nB-1,2020-03-01,2,77\n")
    user.start().shortcut("o")
    user.pick(path)
    assert user.form.table.texts(0)["vehicle"] == "84.9 US tons"
    user.click(user.form.save_button)
    assert site.assessment.status == "review"
