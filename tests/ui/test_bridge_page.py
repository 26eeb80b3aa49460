"""The bridge's page leads with the answer, and its colours can be read."""

from dataclasses import asdict
from datetime import date

import numpy as np
import pytest
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QLabel, QPushButton

from fli_app.charts.action_looks import ACTION_LOOKS
from fli_app.charts.bridge import BridgeCharts
from fli_app.common.units import INCH
from fli_app.painting.colours import DARK, LIGHT, band_tint
from tests.support.records import RecordedBridge, after
from tests.support.upkeep import TODAY, BridgeInUse


def curve(chart, name):
    return next((each for each in chart.curves if each.name == name), None)


def test_the_forecast_reaches_the_end_of_life_on_the_dates_of_the_table(workspace):
    site = BridgeInUse(workspace)  # 50 % ten days ago, and 0.1 % a day
    forecast = curve(BridgeCharts(site.detail, INCH).life(), "Forecast")
    today = date.today().toordinal()
    assert (forecast.x[0], forecast.x[1] - today) == (today, pytest.approx(490, abs=1))
    assert forecast.y == pytest.approx([51, 100], abs=0.1)
    early = site.assessment.date_after(site.assessment.forecast["life_used"].days.low)
    assert np.interp(early.toordinal(), forecast.x, forecast.band[1]) == pytest.approx(100)


def test_a_bridge_whose_life_is_used_by_today_has_no_forecast_to_draw(workspace):
    site = BridgeInUse(workspace, read_ago=971)
    chart = BridgeCharts(site.detail, INCH).life()
    assert curve(chart, "Forecast") is None
    assert chart.top > curve(chart, "Today").band[1][0]


@pytest.mark.parametrize(("crossings", "shows_limit"), [(2000, False), (16_000, True)])
def test_the_axis_of_the_cracks_fits_them_and_shows_a_limit_that_is_near(workspace, crossings, shows_limit):
    chart = BridgeCharts(BridgeInUse(workspace, crossings=crossings).detail, INCH).cracks()
    assert 0.25 < chart.bottom < 0.5 < max(after(16.5, crossings)) < chart.top
    assert chart.top > 2 if shows_limit else chart.top < 0.7


def test_a_young_bridge_shows_a_gauge_and_no_empty_plot_or_alarm(user, workspace):
    site = BridgeInUse(workspace, crossings=1000)
    page = user.start().page
    assert site.codes == ["unresolved"]
    assert (page.cards.gauge.isVisible(), page.cards.gauge.gauge.life) == (True, site.assessment.life)
    assert not page.plots.stress.isVisible()
    assert page.plots.life.width() > 2 * page.plots.cracks.width()
    assert not any(label.pixmap() for label in page.warnings.findChildren(QLabel) if label.isVisible())


def test_unknown_earlier_service_is_marked_and_leads_to_its_form(user, workspace):
    RecordedBridge(workspace).read(TODAY, *after(16.5, 5000))
    warnings = user.start().page.warnings
    [record] = [button for button in warnings.findChildren(QPushButton) if button.isVisible()]
    user.click(record)
    assert "service" in user.form.windowTitle().lower()


def test_the_list_marks_what_is_due_and_what_was_read_today(user, workspace):
    for name, read_ago in (("A", 0), ("B", 10), ("C", 200)):
        BridgeInUse(workspace, name, crossings=2000, read_ago=read_ago)
    table = user.start().window.bridges.sidebar.table
    assert [table.texts(row)["Reading"] for row in range(3)] == ["done", "", "due"]


def test_the_status_says_when_it_is_out_of_date_or_unsure(user, workspace):
    old = BridgeInUse(workspace, "Old", read_ago=971)
    unknown = RecordedBridge(workspace, "Unknown").read(TODAY, *after(16.5, 5000))
    status = user.start().page.cards.status
    for site, caution in ((old, "Out of date: read the coupons"), (unknown, "Unsure: some use is unknown")):
        user.window.open_bridge(site.id)
        assert (status.value.text(), status.caption.text()) == ("In service", caution)


def contrast(first, second):
    """The contrast ratio of WCAG 2.2."""

    def luminance(colour):
        channels = np.array(colour.getRgbF()[:3])
        linear = np.where(channels <= 0.04045, channels / 12.92, ((channels + 0.055) / 1.055) ** 2.4)
        return linear @ [0.2126, 0.7152, 0.0722]

    darker, lighter = sorted(luminance(QColor(colour)) for colour in (first, second))
    return (lighter + 0.05) / (darker + 0.05)


@pytest.mark.parametrize("theme", [LIGHT, DARK], ids=["light", "dark"])
def test_every_colour_of_text_has_the_contrast_that_wcag_asks(theme):
    assert contrast("#000000", "#ffffff") == pytest.approx(21)
    inks = {name: colour for name, colour in asdict(theme).items() if name not in ("window", "panel", "line")}
    for ground in (theme.window, theme.panel):
        assert [name for name, colour in inks.items() if contrast(colour, ground) < 4.5] == []
    for look in ACTION_LOOKS.values():
        tint = band_tint(theme.named(look.colour))
        mixed = tint.alphaF() * np.array(tint.getRgbF()) + (1 - tint.alphaF()) * np.array(QColor(theme.panel).getRgbF())
        assert contrast(theme.text, QColor.fromRgbF(*mixed[:3])) >= 4.5
