import csv
import math

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QLabel

from fli_app import FliError
from fli_app.services.demo import create_demo
from fli_app.ui import theme
from fli_app.ui.plots.axis import Axis
from tests.support.records import HALF_LIFE, RecordedBridge, after, day

MARKUP = "<b>Span</b> <A> & co"


@pytest.fixture
def site(workspace):
    return RecordedBridge(workspace).read(500, *after(16.5, 2500)).read(1000, *after(16.5, 5000))


def curve(plot, name):
    return next(each for each in plot.chart.curves if each.name.startswith(name))


def test_the_demo_plots_a_real_assembly_beside_what_was_applied(user, tmp_path):
    demo = create_demo(tmp_path)
    page = user.start(demo, demo_bridge=demo.bridge_named("Assembly J").id).page
    assert (page.name.text(), page.cards.due.caption.text()) == ("Assembly J", "17.0 ksi, 19,000 cycles")
    assert all(plot.canvas.isVisible() for plot in page.plots.all_plots)
    assert curve(page.plots.cracks, "2024-T3").y[-1] == 2.479
    assert (curve(page.plots.stress, "Since").y[-1], curve(page.plots.stress, "Applied").y[-1]) == pytest.approx(
        (18.9, 17), abs=0.05
    )
    assert (curve(page.plots.cycles, "Inferred").y[-1], curve(page.plots.cycles, "Applied").y[-1]) == pytest.approx(
        (13_600, 19_000), abs=50
    )
    assert (curve(page.plots.life, "Estimate").y[-1], curve(page.plots.life, "Applied").y[-1]) == pytest.approx(
        (219, 211), abs=0.5
    )


def test_every_demo_bridge_shows_in_every_pane_and_fits_a_small_laptop(user, tmp_path):
    demo = create_demo(tmp_path)
    user.start(demo)
    for bridge in demo.bridges():
        user.window.open_bridge(bridge.id)
        for pane in range(user.page.panes.count()):
            user.page.panes.setCurrentIndex(pane)
            assert not user.window.grab().isNull()
        assert ("Simulated" in user.page.about.text()) == bridge.name.startswith("SIM")
        assert user.page.minimumSizeHint().width() <= 1100
        assert user.window.minimumSizeHint().height() <= 480


def test_units_switch_everywhere_and_settings_are_remembered(user, workspace, site):
    other = RecordedBridge(workspace, "B-2").read(300, *HALF_LIFE)
    user.start().window.open_bridge(other.id)
    user.menu("Millimetres")
    user.menu("Dark")
    page = user.start().page
    assert (page.name.text(), page.cards.stress.value.text(), theme.colours()) == ("B-2", "114 MPa", theme.DARK)
    assert (page.plots.cracks.chart.title, page.plots.stress.chart.title) == (
        "Crack lengths (mm)",
        "Inferred stress (MPa)",
    )
    assert curve(page.plots.cracks, "2024-T3").y[-1] == pytest.approx(16.4592)
    assert page.log.table.texts(0)["6061-T6 (mm)"] == "17.75"
    user.menu("Light")
    assert page.plots.life.canvas.backgroundBrush().color().name() == theme.LIGHT.panel


def test_searching_by_keyboard(user, workspace, site):
    RecordedBridge(workspace, "B-2", unit="Second Company")
    user.start().shortcut("f")
    user.type("second\n")
    assert (len(user.window.bridges.sidebar.table.rows), user.page.name.text()) == (1, "B-2")


def test_the_small_plots_share_their_x_axis_and_read_out_on_hover(user, site):
    page = user.start().page
    whole = page.plots.stress.view.viewRange()[0]
    page.plots.cracks.view.setXRange(day(400).toordinal(), day(600).toordinal(), padding=0)
    page.plots.cracks.view.sigRangeChangedManually.emit([True, False])
    assert page.plots.stress.view.viewRange()[0] == page.plots.cracks.view.viewRange()[0] != whole
    page.plots.stress.menu.actions()[-1].trigger()
    assert page.plots.cracks.view.viewRange()[0] == whole
    page.plots.life.canvas.scene().sigMouseMoved.emit(
        page.plots.life.view.mapViewToScene(QPointF(day(990).toordinal(), 40))
    )
    assert (page.plots.life.read_out.isVisible(), page.plots.life.read_out.text()) == (
        True,
        "27 Sep 2022\n50 % (35–72 %)\n70–72 % allows for cracks slowed by heavy loads",
    )


def test_a_plot_is_saved_as_an_image_and_as_data(user, site, tmp_path):
    plot = user.start().page.plots.life
    for action, name in zip(plot.menu.actions(), ("life.v2", "life.csv"), strict=False):
        user.click(action)
        user.pick(tmp_path / name)
    assert QImage(str(tmp_path / "life.v2.png"), "PNG").width() == plot.width()
    rows = list(csv.reader((tmp_path / "life.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert rows[0] == ["Series", "Date", "Life consumed (%)", "Band low", "Band high"]
    last = {row[0]: (row[1], [round(float(value)) for value in row[2:]]) for row in rows[1:]}
    assert last.pop("Projected") == last.pop("Today")
    assert last == {
        "Estimate, 90 % band": ("2022-09-27", [50, 35, 72]),
        "Heavy-vehicle allowance": ("2022-09-27", [72, 70, 72]),
    }
    with pytest.raises(FliError, match="cannot be written"):
        plot.save_image(tmp_path / "no folder" / "life.png")


@pytest.mark.parametrize(("days", "label"), [(10, "Jan 2020"), (300, "Jul 2020"), (4000, "2024")])
def test_a_date_axis_always_shows_the_year(qtbot, days, label):
    axis = Axis("bottom")
    axis.dates = True
    [(spacing, ticks)] = axis.tickValues(day(0).toordinal(), day(days).toordinal(), 400)
    assert 2 <= len(ticks) <= 8
    assert any(text.endswith(label) for text in axis.tickStrings(ticks, 1, spacing))


def test_users_text_stays_text(user, workspace):
    RecordedBridge(workspace, MARKUP, unit=MARKUP).read(300, *HALF_LIFE, notes=MARKUP)
    user.start()
    labels = [label for label in user.window.findChildren(QLabel) if MARKUP in label.text()]
    assert len(labels) == 2
    assert {label.textFormat() for label in labels} == {Qt.TextFormat.PlainText}
    model = user.page.log.table.model()
    assert "&lt;b&gt;Span" in model.index(0, model.columnCount() - 1).data(Qt.ItemDataRole.ToolTipRole)
    assert "&lt;b&gt;Span" in user.page.name.toolTip()


def test_how_was_this_worked_out(user, site):
    user.start().menu("How was this")
    assert "(5,000 / 10,000) × (16.500 ksi / 16.500 ksi)3.51 = 50.0 %" in user.form.page.toPlainText()
    assert 'vertical-align:super;">3.51<' in user.form.page.toHtml()


def test_the_calculator_since_installation_and_between_two_readings(user):
    user.start().shortcut("k")
    form = user.form
    user.type("0.92232\t0,9875\n")
    assert form.answer.text().startswith("Stress range: 16.5 ksi")
    assert "Life used: 100 %" in form.answer.text()
    form.between.choose(True)
    user.type("1.6\t1.87703\t1.42\t1.55237", into=form.starts[0])
    assert "14.8 ksi for 1,570 cycles, or 16.5 ksi for 1,000" in form.warnings.text()
    user.type("1.4", into=form.ends[1])
    assert (form.answer.text(), "no growth" in form.warnings.text()) == ("No answer.", True)


def test_the_stress_history_and_its_histogram(user, site):
    pane = user.start().page.history
    user.page.panes.setCurrentWidget(pane)
    assert pane.table.texts(0)["Like a vehicle of"] == "60 tons"
    assert (pane.plot.chart.curves[0].y, list(pane.plot.chart.x_tick_labels.values())) == (
        pytest.approx([5000]),
        ["16.5\n60 tons"],
    )
    assert not math.isnan(curve(user.page.plots.stress, "By period").band[1][0])


def test_the_forecast_and_its_what_if(user, site):
    pane = user.start().page.forecast
    user.page.panes.setCurrentWidget(pane)
    assert [pane.table.texts(2)[key][:8] for key in ("Until", "Crossings left", "Date")] == [
        "100 % of",
        "5,000 (1",
        "Jun 2025",
    ]
    user.type("70", into=pane.weight)
    assert "would be 59 %" in pane.answer.text()
    pane.by_weight.choose(False)
    user.type("5000", into=pane.crossings)
    assert "would be 100 %" in pane.answer.text()
    user.type("lots", into=pane.crossings)
    assert "not a number" in pane.answer.text()
