"""The preview of a load history in the Models tab."""

import numpy as np
import pytest
from PySide6.QtCore import Qt

from fli_app.charts.load_history import history_chart, range_histogram
from fli_app.models.examples import examples
from tests.support import logger_files

STRAINS = [100, 500, 1300, 400, 1000, 200, 1100, 100, 600, 100]
CHANNELS = {"Force": ("kN", [0, 4, 2, 8, 0, 4, 2, 8, 0, 1]), "<b>SG1": ("microstrain", STRAINS)}


@pytest.fixture
def pane(user):
    user.start()
    user.shortcut("4")
    pane = user.window.open_models().case
    pane.open(examples()["2014-T6, strain record of a crossing"])
    user.settle()
    return pane


def field(pane, key):
    return pane.form.editors["loading"].form.editors[key]


def choose_file(user, pane, path, content):
    path.write_text(content, encoding="utf-8")
    user.click(field(pane, "file").browse)
    user.pick(path)


def listed(pane):
    table = pane.history.channels
    return [tuple(table.texts(row).values()) for row in range(len(table.rows))]


def test_a_wrong_channel_is_seen_and_changed_before_the_run(user, pane, tmp_path):
    history = pane.history
    assert (pane.results.isVisible(), history.isVisible()) == (True, False)
    choose_file(user, pane, tmp_path / "span.dat", logger_files.toa5(CHANNELS))
    assert (history.isVisible(), history.title.text()) == (True, "span.dat (Campbell TOA5)")
    assert "has no one column “Strain”" in history.problem.text()
    assert listed(pane)[2:] == [
        ("3", "Force", "kN", "0", "Not read"),
        ("4", "<b>SG1", "microstrain", "100", "Not read"),
    ]

    history.channels.select_row(2)
    user.settle()
    assert field(pane, "column").text() == "Force"
    assert "which is a force, but the case says that it is in microstrain" in history.problem.text()
    assert history.plots[0].chart.title == "Force (kN)"

    history.channels.setFocus()
    user.press(Qt.Key.Key_Down)
    assert (field(pane, "column").text(), history.problem.isVisible()) == ("<b>SG1", False)
    assert listed(pane)[3][-1] == "Loads"
    line, zero = history.plots[0].chart.curves
    assert (line.y, zero.y) == (STRAINS, (100, 100))
    [bars] = history.plots[1].chart.curves
    assert (bars.x, bars.y) == (pytest.approx([510, 630, 930, 1170]), [1, 1, 1, 1])  # of 500, 600, 900 and 1200

    user.click(pane.run_button)
    assert pane.results.isVisible()
    assert "“<b>SG1 (microstrain)”" in pane.results.details.toPlainText()


def test_the_zero_follows_the_form(user, pane, tmp_path):
    choose_file(user, pane, tmp_path / "r.csv", "Strain\n600\n900\n" + "0\n" * 8 + "1200\n0\n")
    assert "The first value, 600, was taken as no live load" in pane.history.page.toPlainText()
    assert (pane.history.plots[0].chart.title, pane.history.plots[1].chart.x_label) == (
        "Strain (in the file's unit)",
        "Range (in the file's unit)",
    )
    user.type("0", into=field(pane, "zero"))
    user.settle()
    assert pane.history.plots[0].chart.curves[1].y == (0, 0)
    assert "was taken as no live load" not in pane.history.page.toPlainText()


def test_a_table_of_blocks_and_a_file_that_is_missing(user, pane, tmp_path):
    pane.form.editors["loading"].type.choose("sequence")
    assert pane.views.count() == 1
    choose_file(user, pane, tmp_path / "a01.sub", "1 2\n120 20 1\n50 0 300\n")
    field(pane, "column").clear()
    user.type("1 MPa", into=field(pane, "scale"))
    user.settle()
    assert [row[-1] for row in listed(pane)] == ["Peaks", "Valleys", "Counts"]
    assert 10 ** np.array(pane.history.plots[1].chart.curves[0].y) == pytest.approx([300, 1])

    user.type(str(tmp_path / "none.csv"), into=field(pane, "file").line)
    user.settle()
    assert (listed(pane), "none.csv cannot be read" in pane.history.problem.text()) == ([], True)


def test_a_long_history_is_drawn_with_its_extremes():
    values = np.random.default_rng(0).normal(size=300_001)
    line, _zero = history_chart("Load", values, 0).curves
    assert (len(line.y) < 5000, min(line.y), max(line.y)) == (True, values.min(), values.max())
    assert range_histogram(np.empty(0), np.empty(0), "Range").empty_text == "The history is flat, so it has no cycles."
