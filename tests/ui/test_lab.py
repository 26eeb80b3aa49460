from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMessageBox

from fli_app.charts.chart import Curve, CurveStyle
from fli_app.charts.series import DISTINCT_STYLES, styles_at
from fli_app.records.lab import LabTestKind, LoadKind
from fli_app.services.demo import create_demo
from fli_app.services.lab import stored_tests
from fli_app.ui.files.import_form import ImportForm
from tests.reports.test_reports import lacks
from tests.support.lab_logs import EXAMPLES, centre_crack, named, published, stored, twin
from tests.support.records import RecordedBridge

CONTROL = Qt.KeyboardModifier.ControlModifier


def lab(user, pane="log", test=None):
    tab = user.window.open_lab()
    if test:
        tab.sidebar.point_at(named(user.window.state.workspace, test).id)
    tab.open(getattr(tab, pane))
    user.settle()
    return tab


def tick(user, *names):
    table = user.window.open_lab().sidebar.table
    table.setFocus()
    for name in names:
        table.select(named(user.window.state.workspace, name).id)
        user.press(Qt.Key.Key_Space)


def choose(user, choice, value):
    choice.choose(value)
    user.settle()


def paste(user, text, into):
    QApplication.clipboard().setText(text)
    into.setFocus()
    user.shortcut("v")


def constants(pane):
    """The constants in the table of the fitted law, whose cells are the lines between its header and its note."""
    cells = pane.law.toPlainText().splitlines()[4:-1]
    return dict(zip(cells[::3], cells[1::3], strict=False))


@pytest.fixture
def demo(user, tmp_path):
    return user.start(create_demo(tmp_path))


def test_an_empty_lab_says_what_to_do_and_can_still_design(user):
    tab = lab(user.start(), "fit")
    assert not tab.fit.isVisible()
    user.menu("Design coupons")
    assert "0.636 in" in tab.designer.page.toPlainText()


def test_a_test_is_typed_with_the_keyboard_and_plotted_as_it_goes(user, workspace):
    user.start().shortcut("l")
    form = user.form
    user.type("Rig <1>\t\tL-7\t\t\t\t\t\t\t\t\t\t\t\t\t20\n\t0\t0.4\t0,4\n1000\t0.44\t0.45\n2000\t0.49")
    user.settle()
    assert [list(curve.y) for curve in form.lengths.chart.drawn_curves] == [[0.4, 0.44], [0.4, 0.45]]
    assert len(form.rates.chart.read_out_x) == 2
    user.shortcut("s")  # with the last cell still in its editor
    saved = named(workspace, "Rig <1>").log
    assert (saved.lot, saved.blocks, saved.readings[-1][:2]) == ("L-7", ((0, 20, 0.1),), (2000, (0.49, None)))
    assert user.window.open_lab().log.name.text() == "Rig <1>"
    assert [bridge.name for bridge in user.window.state.fleet.bridges] == ["Rig <1>"]


def test_a_calibration_is_released_used_and_withdrawn(user, workspace):
    site = RecordedBridge(workspace)
    of_the_lot = RecordedBridge(workspace, "B-2", installed=None).install(0, lot="L-7")
    user.start().menu("New test")
    lines = EXAMPLES.read_text(encoding="utf-8").splitlines()
    paste(user, "\n".join(line for line in lines if line.startswith(("assembly", "Assembly G"))), user.form.grid)
    user.click(user.form.save_button)
    assert named(workspace, "Assembly G").log == published()["G"]

    tab = lab(user, "fit")
    choose(user, tab.fit.controls.material, "6061-T6")
    assert list(constants(tab.fit)) == ["C", "n", "Upper C", "Upper n", "Transition"]
    user.click(tab.fit.release)
    assert "It takes 8 assemblies" in user.form.page.toPlainText()
    user.type("Lot <7>\tL-7\t0.45\n")
    warnings = user.window.state.fleet.rows[of_the_lot.id].assessment.warnings
    assert any("has its own: Lot <7>" in warning.message for warning in warnings)
    lab(user, "library").library.table.select_row(1)
    assert all(part in tab.library.page.toPlainText() for part in ("Calibration Lot <7>", "Assembly G", "0.450 in"))

    user.window.open_bridge(site.id)
    user.shortcut("i")
    fields = user.form.fields
    assert fields.calibration.currentText() == "Foster-Miller 1990"
    fields.calibration.setCurrentIndex(1)
    user.form.save_button.setFocus()
    user.click(user.form.save_button)
    old, new = (mount.pair for mount in site.pair_histories)
    assert [site.logbook.calibrations[pair.calibration_id].name for pair in (old, new)] == [
        "Foster-Miller 1990",
        "Lot <7>",
    ]
    assert (new.lot, new.al2024) == ("L-7", 0.45)

    user.click(lab(user, "library").library.withdraw)
    user.type("load cell was off\n")
    user.window.open_bridge(site.id)
    assert "withdrawn_calibration" in [warning.code for warning in user.window.bridges.detail.assessment.warnings]


def test_a_bad_cell_is_pointed_at_and_nothing_typed_is_lost(user, workspace):
    user.start().shortcut("l")
    form = user.form
    user.type("C-1")
    choose(user, form.setup.kind, LabTestKind.COMPACT)
    assert (form.setup.width.text(), form.setup.precrack.text()) == ("", "")
    user.type("2", form.setup.width)
    paste(user, "0\t0.5\n100\t0.6x\n200\t2.7\n", form.grid)
    user.shortcut("s")
    assert "Readings, row 2: The crack length is “0.6x”" in form.problem.text()
    user.type("0.6\n")
    user.settle()
    assert "longer than the specimen allows" in form.problem.text()
    user.type("\t0.7\n")
    user.settle()
    assert "The load of C-1 is missing" in form.rates.chart.empty_text
    user.press(Qt.Key.Key_Escape)
    user.click(user.form.button(QMessageBox.StandardButton.Cancel))
    user.shortcut("s")
    assert [reading.lengths for reading in named(workspace, "C-1").log.readings] == [(0.5,), (0.6,), (0.7,)]


def test_the_grid_copies_inserts_deletes_and_undoes(user):
    user.start().shortcut("l")
    grid = user.form.grid
    paste(user, "0;0,4;0,4\n10;0,5;0,6\n", grid)
    before = list(grid.rows)
    user.press(Qt.Key.Key_Insert)
    assert grid.rows[1:] == before
    user.press(Qt.Key.Key_Delete, CONTROL)
    assert grid.rows == before
    grid.point_at(1, 0)
    user.press(Qt.Key.Key_End, Qt.KeyboardModifier.ShiftModifier)
    user.shortcut("c")
    user.press(Qt.Key.Key_Delete)
    assert (QApplication.clipboard().text(), len(grid.rows)) == ("10\t0,5\t0,6\t", 2)
    user.shortcut("z")
    paste(user, "1\t2\t3\t4\t5\n", grid)
    assert (grid.rows, "do not fit" in user.form.problem.text()) == (before, True)


@pytest.mark.parametrize("first", [centre_crack(name="T", noise=0.001), twin("T")], ids=["specimen", "assembly"])
def test_editing_in_the_other_units_changes_only_what_was_typed(user, workspace, first):
    stored(workspace, first)
    user.start().window.state.set_units("mm")
    user.click(lab(user).log.edit)
    user.type("L-9", user.form.setup.lot)
    user.shortcut("s")
    assert named(workspace, "T").log == replace(first, lot="L-9")


def test_a_correction_asks_why_and_the_history_brings_it_back(user, workspace):
    stored(workspace, first := centre_crack())
    tab = lab(user.start())
    user.click(tab.log.edit)
    user.form.resize(865, 430)
    user.form.grid.point_at(1, 1)
    user.type("0.2\n")
    user.shortcut("s")
    assert user.form.signature.why.hasFocus()
    assert not user.form.signature.why.visibleRegion().isEmpty()
    user.type("misread")
    user.shortcut("s")
    assert tab.log.table.texts(1)["Notes"] == "shorter than the reading before"
    user.click(tab.log.history)
    assert "0.325 in → 0.200 in" in user.form.page.toPlainText()
    user.form.table.select_row(1)
    user.click(user.form.save_button)
    user.type("it was right", user.form.signature.why)
    user.shortcut("s")
    assert named(workspace, "M-1").log == first


def test_a_wide_file_is_imported_once_its_questions_are_answered(user, workspace, tmp_path):
    (path := tmp_path / "lot.txt").write_text(
        "Specimen\t10,000\t15,000\t20,000\n1\t18.6\t19.0\t19.5\n2\t18.8\t19.2\t19.8\n"
    )
    user.start().menu("Import tests")
    user.pick(path)
    form = user.form
    assert form.answers["length_unit"].hasFocus()
    choose(user, form.answers["length_unit"], "mm")
    assert "2 specimens, 6 readings" in form.page.toPlainText()
    choose(user, form.setup.kind, LabTestKind.CENTRE_CRACK)
    assert ("Choose how the lengths were measured" in form.page.toPlainText(), form.save_button.isEnabled()) == (
        True,
        False,
    )
    choose(user, form.setup.measure, False)
    choose(user, form.setup.load, LoadKind.STRESS_RANGE)
    user.click(form.save_button)
    tab = lab(user, "fit")
    assert "The load of lot 1 is missing" in tab.fit.page.toPlainText()
    assert [test.log.name for test in tab.sidebar.chosen] == ["lot 1", "lot 2"]
    assert named(workspace, "lot 2").log.readings[2][:2] == (20_000, (pytest.approx(19.8 / 25.4),))


def test_the_import_of_tests_says_where_a_machines_columns_disagree(user, tmp_path):
    path = tmp_path / "mts.csv"
    path.write_text(
        "Axial Count (segments),a (mm),Max Stress (MPa),Min Stress (MPa),Delta K (MPa m^0.5)\n"
        "0,10,100,10,32\n2000,11,100,10,33\n4000,12,100,10,35\n"
    )
    user.start().menu("Import tests")
    user.pick(path)
    choose(user, user.form.setup.kind, LabTestKind.CENTRE_CRACK)
    shown = user.form.page.toPlainText()
    assert "its numbers were halved" in shown
    assert "Row 3 has 33 under “Delta K (MPa m^0.5)”, but the test's load gives 16.73" in shown
    user.click(user.form.save_button)


def test_a_pasted_log_of_twin_coupons_goes_to_the_import_of_readings(user):
    QApplication.clipboard().setText(EXAMPLES.read_text(encoding="utf-8"))
    user.start().menu("Paste tests")
    assert isinstance(user.form, ImportForm)
    user.click(user.form.save_button)
    assert len(user.window.open_lab().sidebar.table.rows) == 6


def test_a_backward_reading_is_on_the_plot_and_a_click_leaves_it_out(demo):
    pane = lab(demo, "rates", "Assembly H").rates
    choose(demo, pane.crack, 1)
    chart = pane.plot.chart
    assert {curve.name: len(curve.x) for curve in chart.drawn_curves} == {
        "Not used": 5,
        "Assembly H, 6061-T6": 11,
        "No growth": 1,
    }
    at = pane.plot.canvas.mapFromScene(pane.plot.view.mapViewToScene(QPointF(chart.read_out_x[1], chart.read_out_y[1])))
    QTest.mouseClick(pane.plot.canvas.viewport(), Qt.MouseButton.LeftButton, pos=at)
    assert pane.table.texts(pane.table.current())["da/dN (in/cycle)"] == "-1.00e-6"
    demo.click(pane.leave_out_button)
    demo.form.what.setCurrentIndex(2)
    demo.type("\n")
    assert "reason is empty" in demo.form.problem.text()
    demo.type("<i>glare</i>\n")
    assert pane.left_out.texts(0) == {"Left out": "Reading of 6061-T6 at 2,000 cycles", "Reason": "<i>glare</i>"}
    assert pane.table.texts(1)["Cycles"] == "1,000–3,000"
    pane.left_out.select_row(0)
    demo.click(pane.take_in_button)
    assert len(pane.table.rows) == 17


def test_each_control_changes_the_fit_and_a_fault_leaves_no_old_figure(demo, tmp_path):
    tick(demo, "SIM-CT1", "SIM-CT2", "SIM-CT3", "SIM-CT4")
    pane = lab(demo, "fit").fit
    controls = pane.controls
    assert "R runs from 0.1 to 0.5" in pane.page.toPlainText()
    choose(demo, controls.law, "walker")
    assert (float(constants(pane)["n"]), float(constants(pane)["γ"])) == pytest.approx((3.61, 0.9), abs=0.03)
    controls.method.setCurrentIndex(1)
    demo.type("8", controls.low)
    choose(demo, controls.law, "zheng-hirt")
    choose(demo, controls.pooling, True)
    quality = pane.quality.toPlainText()
    assert all(part in quality for part in ("polynomial method", "Specimens used\n4\n", "Range of ΔK\n8."))
    assert "Threshold" in pane.members.texts(0)
    pane.plots[0].save_data(tmp_path / "rates.csv")
    delta_k, rate = (tmp_path / "rates.csv").read_text(encoding="utf-8-sig").splitlines()[-1].split(",")[-4:-2]
    assert float(rate) == pytest.approx(float(pane.study.pooled.law.rate(float(delta_k), 0)), rel=1e-4)
    demo.type("7", controls.high)
    demo.settle()
    assert (constants(pane), pane.plots[0].chart.drawn_curves, pane.save.isEnabled()) == ({}, [], False)
    assert "must be below the highest" in pane.page.toPlainText()


def test_many_tests_are_fitted_off_the_windows_thread(user, workspace, monkeypatch):
    monkeypatch.setattr("fli_app.ui.lab.fit_pane._AT_ONCE", (1, 1))
    stored(workspace, centre_crack(), centre_crack(name="M-2", stress=14.0))
    tab = lab(user.start(), "fit")
    tab.sidebar.tick_all_button.click()
    assert (tab.fit.job.running, constants(tab.fit)) == (True, {})
    user.settle()
    assert (len(tab.fit.members.rows), constants(tab.fit)["n"][:4]) == (2, "3.20")


def test_a_saved_material_reaches_the_designer_which_follows_the_units(demo):
    tab = lab(demo, "fit", "SIM-CT1")
    demo.click(tab.fit.save)
    demo.type("Mine <b>\n")
    pane = lab(demo, "designer").designer
    pane.materials[1].setCurrentText("Mine <b>")
    demo.type("0.5", pane.starts[0])
    demo.settle()
    assert ("Mine <b>" in pane.page.toPlainText(), pane.table.rows[-1][1]) == (True, "0.922")
    demo.window.state.set_units("mm")
    assert (pane.starts[0].text(), pane.table.rows[-1][1]) == ("12.70", "23.43")
    demo.type("0", pane.stress)
    demo.settle()
    assert ("above zero" in pane.page.toPlainText(), pane.table.rows) == (True, [])


def test_the_proof_starts_where_table_6_2_does(demo):
    pane = lab(demo, "proof", "Assembly J").proof
    choose(demo, pane.start, 4000)
    assert pane.table.rows[11][:5] == ["12,000", "11,000", "−8 %", "17.0", "17.3"]
    lab(demo, "proof", "SIM-CT1")
    assert (pane.table.rows, "needs a twin-coupon assembly" in pane.page.toPlainText()) == ([], True)


def test_voided_tests_leave_the_list_and_the_fit(demo):
    tick(demo, "SIM-CT1", "Assembly E")
    tab = lab(demo)
    demo.click(tab.log.void)
    demo.type("wrong alloy\n")
    assert (len(tab.sidebar.table.rows), len(tab.sidebar.chosen)) == (8, 1)
    assert sum(test.voided for test in stored_tests.all_tests(demo.window.state.workspace)) == 2


def test_the_report_has_the_fit_the_readings_and_all_that_was_not_used(demo, tmp_path):
    workspace = demo.window.state.workspace
    stored(workspace, centre_crack(name="<b>No load", blocks=()))
    demo.window.state.reload()
    tick(demo, "Assembly E", "Assembly H", "SIM-CT1", "<b>No load")
    demo.menu("Test report")
    demo.save_as_pdf(tmp_path / "test.pdf")
    assert not lacks(
        tmp_path / "test.pdf",
        *("Fit of 2024-T3", "Fit of 6061-T6", "Transition", "95 % interval", "Scatter between specimens"),
        *(
            "SIM-CT1 (simulated)",
            "There is no fit. The load of <b>No load is missing",
            "2.441",
            "6061-T6: shorter than the reading before",
        ),
        *("retarded by a higher load", "Proof of Assembly H from 6,000 cycles", "Tested by"),
        constants(demo.window.open_lab().fit).get("n", "Fit of Alloy"),
    )


def test_a_pasted_table_replaces_the_readings_but_keeps_r_and_the_notes(user):
    user.start().shortcut("l")
    form = user.form
    paste(user, "\t0.5", form.setup.blocks)
    paste(user, '0\t0.4\t0.4\n10\t0.5\t0.5\t"two\nlines"\n20\t0.6\t0.6\n', form.grid)
    paste(user, "cycles\tstress (ksi)\t2024-T3 (in)\t6061-T6 (in)\n0\t\t0.4\t0.4\n10\t22\t0.5\t0.52\n", form.grid)
    assert form.setup.value().blocks == ((0, 22, 0.5),)
    assert form.grid.readings() == ((0, (0.4, 0.4), (), ""), (10, (0.5, 0.52), (), "two lines"))


def test_trying_another_kind_loses_nothing_and_takes_no_stress_for_a_force(user):
    user.start().shortcut("l")
    setup, grid = user.form.setup, user.form.grid
    user.type("14", setup.precrack)
    paste(user, "20", setup.blocks)
    paste(user, "0 0.4 0.4\n10,000 0.5 0.52 ok\n", grid)
    before = setup.value(), grid.readings()
    choose(user, setup.kind, LabTestKind.COMPACT)
    assert (setup.value().blocks, setup.value().precrack, setup.blocks.currentIndex().column()) == ((), None, 1)
    choose(user, setup.kind, LabTestKind.ASSEMBLY)
    assert (setup.value(), grid.readings()) == before


def test_one_files_measure_is_not_taken_for_the_next(user):
    QApplication.clipboard().setText("N\t2a (mm)\n0\t10\n500\t11\n")
    user.start().menu("Paste tests")
    assert user.form.setup.measure.value() is True
    QApplication.clipboard().setText("N\tLength (mm)\n0\t10\n500\t11\n")
    user.click(user.form.paste)
    assert user.form.setup.measure.value() is None


def test_of_very_many_points_fewer_are_drawn_but_never_an_outlier_less():
    x = np.linspace(0, 1, 100_000)
    y = np.where(np.arange(x.size) == 777, 5.0, x)
    marked = Curve("", x.tolist(), y.tolist(), "text", CurveStyle.POINTS).marked_indices
    assert (777 in marked, 300 < len(marked) < 1000) == (True, True)


def test_a_specimen_keeps_its_own_colour_in_every_chart_whatever_else_is_ticked(user, workspace):
    stored(workspace, *(centre_crack(name=f"M-{number}", stress=12.0 + number / 4) for number in range(10)))
    tab = lab(user.start(), "fit")

    def styles(plot):
        return {curve.name: (curve.colour, curve.symbol) for curve in plot.chart.curves if curve.name.startswith("M-")}

    user.click(tab.sidebar.tick_all_button)
    pooled = styles(tab.fit.plots[0])
    assert len(set(pooled.values())) == 10
    assert not {colour for colour, _ in pooled.values()} & {"in_service", "watch", "review", "life_used"}
    tab.sidebar.tick([named(workspace, name).id for name in ("M-3", "M-9")])
    for plot in tab.fit.plots:
        assert styles(plot) == {name: pooled[name] for name in ("M-3", "M-9")}
    assert styles(lab(user, "log", "M-9").log.plot) == {"M-9": pooled["M-9"]}
    assert styles(lab(user, "rates", "M-9").rates.plot) == {"M-9": pooled["M-9"]}


def test_tests_that_would_look_alike_are_told_apart():
    assert len(set(styles_at(range(DISTINCT_STYLES)))) == DISTINCT_STYLES
    assert len(set(styles_at([0, 1, DISTINCT_STYLES]))) == 3
