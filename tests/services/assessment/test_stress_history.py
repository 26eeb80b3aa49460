import numpy as np
import pytest

from fli_app.common.units import INCH
from fli_app.services.presentation import wording
from tests.support.records import RecordedBridge, after, day


def drive(site, traffic, error=lambda: 0, counted=False):
    lengths, total = (0.5, 0.5), 0
    for number, (stress, cycles) in enumerate(traffic, 1):
        lengths, total = after(stress, cycles, lengths), total + cycles
        site.read(60 * number, *(length + error() for length in lengths), cycles=total if counted else None)
    return site.detail


def test_steady_traffic_gives_level_steps_that_cover_the_whole_time(workspace):
    periods = drive(RecordedBridge(workspace), [(16.5, 500)] * 20).periods
    assert [period.stress_range.estimate for period in periods] == pytest.approx([16.5] * 3)
    assert sum(period.crossings.estimate for period in periods) == pytest.approx(10_000)
    assert (periods[0].start.installed_on, periods[-1].end.taken_on) == (day(0), day(1200))
    assert [period.end for period in periods[:-1]] == [period.start for period in periods[1:]]


@pytest.mark.parametrize("seed", range(4))
def test_a_change_from_12_to_18_ksi_shows_through_reading_error(workspace, seed):
    rng = np.random.default_rng(seed)
    periods = drive(
        RecordedBridge(workspace), [(12, 1000)] * 15 + [(18, 500)] * 8, lambda: rng.uniform(-0.02, 0.02)
    ).periods
    first, last = periods[0].stress_range, periods[-1].stress_range
    assert first.low < 12 < first.high < last.estimate
    assert last.low < 18 < last.high


def test_the_histogram_gives_crossings_and_the_vehicle_for_each_level(workspace):
    levels = drive(RecordedBridge(workspace), [(11, 20_000), (19.25, 1500)]).histogram
    assert np.array([(x.stress_range, x.vehicle_tons, x.crossings) for x in levels]) == pytest.approx(
        np.array([(11, 40, 20_000), (19.25, 70, 1500)]), rel=1e-4
    )


def test_a_period_with_two_roots_shows_both_unless_crossings_were_counted(workspace):
    traffic = [(12, 20_000), (12, 10_000), (18, 1500)]
    detail = drive(RecordedBridge(workspace), traffic)
    last = detail.periods[-1]
    assert last.other_stress_range == pytest.approx(18, abs=0.01)
    assert last.stress_range.high >= last.other_stress_range
    assert wording.period_rows(detail, INCH)[-1][2].endswith("18.0 ksi also fits")
    last = drive(RecordedBridge(workspace, "counted"), traffic, counted=True).periods[-1]
    assert (last.stress_range.estimate, last.other_stress_range) == (pytest.approx(18, abs=0.01), None)


def test_no_period_spans_a_coupon_change_and_none_is_made_of_too_little_growth(workspace):
    site = RecordedBridge(workspace).read(100, *after(15, 7000)).install(100).read(200, *after(20, 500))
    assert [period.stress_range.estimate for period in site.detail.periods] == pytest.approx([15])
    site.read(300, *after(20, 3000))
    assert [period.stress_range.estimate for period in site.detail.periods] == pytest.approx([15, 20])
