"""A first day for each of the three users, from an empty database, by the keys and menus that the manual gives."""

from datetime import date, timedelta
from importlib.resources import files

import pytest
from pypdf import PdfReader
from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtWidgets import QApplication, QScrollArea, QTextBrowser

from fli_app.services.editing.workspace import Workspace
from tests.support.records import HALF_LIFE, RecordedBridge, after, site_of

SCREENS = {"1366 by 768, light": ((1366, 700), "Light"), "the same at 150 %, dark": ((911, 460), "Dark")}


@pytest.fixture(params=SCREENS)
def person(request, user):
    size, theme = SCREENS[request.param]
    user.start().resize(*size)
    user.menu(theme)
    assert user.window.size().toTuple() == size
    return user


def in_sight(window, *widgets):
    """Each is whole on the screen, and no page has to be scrolled sideways."""
    for _ in range(3):
        QApplication.processEvents()
    sideways = [area for area in window.findChildren(QScrollArea) if area.horizontalScrollBar().isVisible()]
    return not sideways and all(map(is_whole, widgets))


def is_whole(widget):
    outer = widget
    while outer := outer.parentWidget():
        if not outer.rect().contains(QRect(widget.mapTo(outer, QPoint()), widget.size())):
            return False
    return widget.isVisible()


def days_ago(days):
    return (date.today() - timedelta(days)).isoformat()


def printed(person, path):
    person.shortcut("p")
    person.save_as_pdf(path)
    person.press(Qt.Key.Key_Escape)
    assert person.form is None
    return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())


def test_a_maintainer_adds_a_bridge_mends_a_mistyped_reading_and_prints_the_report(person, tmp_path):
    person.shortcut("n")
    person.type(f"AVLB-017\t\t2nd Company\t\t\tN\t\t{days_ago(600)}\n")
    person.shortcut("r")
    person.type(f"0.648\t0.699\t{days_ago(200)}\n")
    page = person.page
    assert (page.cards.life.value.text(), page.cards.life.caption.text()) == (
        "50 %",
        "90 % band 35–72 %. About 75 % by today",
    )
    assert page.log.table.rows[0].entry.taken_on.isoformat() == days_ago(200)

    person.shortcut("r")
    person.type("0.736\t0.302\n")  # for 0.802
    assert page.cards.status.caption.text() == "Unsure: check the reading"
    assert in_sight(person.window, page.cards, page.warnings, page.log.table)

    person.press(Qt.Key.Key_F2)
    person.type("\t0.802\n")
    assert "reason" in person.form.problem.text()
    person.type("typing mistake\n")
    assert person.window.bridges.detail.assessment.warnings == ()
    assert after(16.5, 7000) == pytest.approx((0.736, 0.802), abs=0.001)
    assert float((life := page.cards.life.value.text()).split()[0]) == pytest.approx(70, abs=1)

    report = printed(person, tmp_path / "report.pdf")
    assert [part for part in ("AVLB-017", "2nd Company", life, "0.802", "typing mistake") if part not in report] == []


def test_a_technician_pastes_tests_fits_them_and_releases_a_calibration(person):
    QApplication.clipboard().setText((files("fli_app.resources") / "examples/lab_assemblies.csv").read_text("utf-8"))
    person.menu("Paste tests")
    person.settle()
    assert "new assemblies: 6" in person.form.summary.text()
    assert "cycles" in person.form.table.texts(0)
    person.type("\n")
    lab = person.window.open_lab()
    assert len(lab.sidebar.chosen) == 6

    person.press(Qt.Key.Key_F6)
    person.press(Qt.Key.Key_F6)
    assert in_sight(
        person.window, lab.fit.release, lab.fit.scope, lab.fit.warning_count, lab.fit.controls.law, lab.fit.plots[0]
    )
    assert lab.fit.warning_count.text().endswith("below")
    assert lab.fit.study.pooled.constants(person.window.state.units)["n"][0] == pytest.approx(4.015, abs=0.2)

    person.menu("Release a calibration")
    assert "Bilinear Paris law" in person.form.page.toPlainText()
    person.type("Lot 7 of the lab\tL-7\n")
    assert person.form is None

    person.shortcut("n")
    person.type("AVLB-018", into=person.form.name)
    person.form.pair.calibration.setFocus()
    person.type("L\n")
    book = person.window.bridges.detail.logbook
    assert (book.calibrations[book.pairs[0].calibration_id].name, book.pairs[0].lot) == ("Lot 7 of the lab", "L-7")


def test_an_engineer_merges_two_laptops_and_studies_a_crack_on_the_worst_bridge(person, workspace, tmp_path):
    one, other = Workspace(tmp_path / "one.db"), Workspace(tmp_path / "other.db")
    RecordedBridge(one, "B-1").read(700, *HALF_LIFE)
    RecordedBridge(one, "B-2").read(700, *after(16.5, 3000))
    RecordedBridge(other, "B-2").read(700, *after(16.5, 3000)).read(1400, *after(16.5, 8000))
    RecordedBridge(other, "B-3").read(700, *after(16.5, 2000))
    for laptop, added in ((one, "+2 (B-1, B-2)"), (other, "+1 (B-3)")):
        person.menu("Merge another laptop")
        person.pick(laptop.database.path)
        person.press(Qt.Key.Key_Return)
        assert f"Merged. Bridges: {added}" in person.form.summary.text()
        person.press(Qt.Key.Key_Escape)

    person.shortcut("2")
    fleet = person.window.open_fleet()
    assert [row.assessment.bridge.name for row in fleet.table.rows] == ["B-2", "B-1", "B-3"]
    assert in_sight(person.window, fleet.table)
    person.shortcut("f")
    person.press(Qt.Key.Key_Down)
    person.shortcut("w")
    assert person.form.windowTitle().endswith("B-2")
    working = person.form.findChild(QTextBrowser).toPlainText()
    assert "Life consumed\n80 %" in working
    assert "× (16.500 ksi / 16.500 ksi)3.51 = 80.0 %" in working
    person.press(Qt.Key.Key_Escape)

    person.menu("Study a crack")  # which has the crack recorded first
    person.type("0.3\tSplice\t\tAn inspector\n")
    pane = person.window.open_models().case
    geometry, loading = (pane.form.editors[key].form.editors for key in ("geometry", "loading"))
    person.type("0.4", into=loading["stress_ratio"])
    person.type("1\n", into=loading["dead_stress"])
    assert "The hole is taken as open" not in pane.results.page.toPlainText()
    person.type("1", into=geometry["tension"])
    person.type("0\n", into=geometry["bearing"])
    assert "The hole is taken as open" in pane.results.page.toPlainText()
    open_hole, riveted = (run.result.analysis.on_bridge for run in pane.results.runs)
    assert riveted.loading.assessment.bridge.id == site_of(workspace, "B-2").id
    assert 0 < riveted.crossings.low < riveted.crossings.estimate < open_hole.crossings.estimate
    assert in_sight(person.window, *pane.results.cards, pane.results.save_study, pane.results.report)
    report = printed(person, tmp_path / "crack.pdf")
    assert all(
        part in report
        for part in ("Crack at Splice (traffic of B-2)", pane.results.cards[0].value.text(), "Inspect within")
    )
