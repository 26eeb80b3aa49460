from datetime import date

import numpy as np
import pytest

from fli_app.common.formatting import count_text
from fli_app.records.bridges import Service
from fli_app.records.shipped import standard_type
from fli_app.services.assessment.bridge_assessment import assess
from fli_app.services.editing import changes
from fli_app.services.editing.preview import what_if
from fli_app.services.fleet.overview import TaskKind, assess_all, limit_dates, limits_by_year, tasks_of
from fli_app.services.presentation import forecast_wording
from fli_app.solver import cycles_between, standard_calibration
from tests.support import simulation
from tests.support.records import RecordedBridge, after, day


def on(site, number):
    return assess([site.logbook], today=day(number))[0]


@pytest.fixture
def steady(workspace):
    """Five crossings a day at the reference load, for 1,000 days."""
    return RecordedBridge(workspace).read(1000, *after(16.5, 5000))


def test_steady_use_reaches_each_threshold_when_arithmetic_says(steady):
    forecast = steady.assessment.forecast
    spent = cycles_between(standard_calibration().al6061, 0.5, 2.0, 16.5) - 5000
    for name, crossings in (("watch", 3000), ("review", 5000), ("life_used", 5000), ("coupons_spent", spent)):
        assert (forecast[name].crossings.estimate, forecast[name].days.estimate) == pytest.approx(
            (crossings, crossings / 5)
        )
        assert all(band.low < band.estimate < band.high for band in forecast[name])
    life = steady.assessment.life
    assert forecast["life_used"].days.low == pytest.approx(1000 * (1 - life.high) / life.high)


def test_earlier_service_shortens_the_time_left_but_not_the_pace(steady):
    forecast = steady.save(Service(steady.id, life_fraction=0.35)).assessment.forecast
    assert forecast["life_used"].days.estimate == pytest.approx(300)
    assert forecast_wording.forecast_rows(steady.assessment)[0] == ("Watch (may be at 80 %)", "reached", "reached")


def test_the_rows_of_watch_and_review_agree_with_the_status(workspace):
    for crossings in range(4000, 9000, 250):
        assessment = RecordedBridge(workspace, str(crossings)).read(1000, *after(16.5, crossings)).assessment
        watch, review, *_ = forecast_wording.forecast_rows(assessment)
        reached = {"in_service": (False, False), "watch": (True, False), "review": (True, True)}[assessment.status]
        assert (watch[1] == "reached", review[1] == "reached") == reached


def test_watch_is_forecast_for_when_the_top_of_the_band_reaches_it(steady):
    assessment = steady.assessment
    crossings = assessment.forecast["watch"].crossings
    assert forecast_wording.forecast_rows(assessment)[0][1] == count_text(crossings.low) != count_text(3000)


def test_the_faster_of_the_mean_and_the_recent_pace_counts(workspace):
    busier = RecordedBridge(workspace, "busier").read(1000, *after(16.5, 3000)).read(1100, *after(16.5, 5000))
    idler = RecordedBridge(workspace, "idler").read(100, *after(16.5, 3000)).read(1100, *after(16.5, 5000))
    assert busier.assessment.forecast["life_used"].days.estimate == pytest.approx(250)
    assert idler.assessment.forecast["life_used"].days.estimate == pytest.approx(1100)


def test_the_band_of_the_date_holds_the_truth():
    fleet = simulation.fleet(4, 400, 8, final_life=(0.3, 0.7), scatter=0.2, misread_installation=True)
    truth = 8 * simulation.DAYS_BETWEEN * (1 / fleet.life[:, -1] - 1)
    _, low, high = np.array([one.forecast["life_used"].days for one in fleet.assessments()]).T
    assert 0.85 <= ((low <= truth) & (truth <= high)).mean() <= 0.99
    assert (truth < low).mean() < 0.05


def test_without_an_installation_date_the_pace_comes_from_the_readings(workspace):
    site = RecordedBridge(workspace, installed=None).read(1000, *after(16.5, 4000))
    assert site.assessment.forecast["life_used"].days is None
    assert forecast_wording.forecast_rows(site.assessment)[0][2] == "pace of use not known yet"
    assert site.read(1400, *after(16.5, 6000)).assessment.forecast["life_used"].days.estimate == pytest.approx(800)


def test_readings_come_closer_together_as_the_limit_nears(workspace):
    def interval(cycles):
        site = RecordedBridge(workspace, str(cycles)).read(cycles // 5, *after(16.5, cycles))
        return (site.assessment.next_reading - day(cycles // 5)).days

    intervals = [interval(cycles) for cycles in (3000, 6000, 8000, 9800, 11_000)]
    assert intervals == sorted(set(intervals), reverse=True)
    assert (intervals[0], intervals[2], intervals[-1]) == (180, 30, 7)


def test_a_date_in_the_future_does_not_put_off_the_next_reading(workspace):
    assert on(RecordedBridge(workspace).read(20_000, *after(16.5, 2000)), 500).next_reading <= day(680)


def test_what_if_500_more_crossings_by_a_70_ton_vehicle(steady):
    before, stress = steady.assessment, standard_type().model.vehicle_stress(70)
    assert stress == pytest.approx(19.25)
    added = 0.05 * (70 / 60) ** 3.51
    assert what_if(steady.logbook, 500, stress).life == pytest.approx([value + added for value in before.life])
    assert steady.assessment == before


def test_the_to_do_list(workspace, steady):
    def jobs(site, number):
        return [(task.kind, task.due) for task in tasks_of(on(site, number))]

    assert jobs(steady, 1100) == [(TaskKind.CHECK_RECORDS, day(1100))]
    steady.save(Service(steady.id, life_fraction=0))
    assert jobs(steady, 1100) == []
    assert jobs(steady, 1160) == [(TaskKind.READ, day(1180))]
    assert (on(steady, 1180).overdue, on(steady, 1181).overdue) == (False, True)
    assert jobs(steady.read(1050, 0.33, 0.35), 1060) == [(TaskKind.CHECK, day(1060))]
    assert jobs(RecordedBridge(workspace, "bare", installed=None), 5) == [(TaskKind.INSTALL, day(5))]
    assert jobs(RecordedBridge(workspace, "broken").read(90, None, 0.6, al2024_broken=True), 95)[0] == (
        TaskKind.REPLACE,
        day(95),
    )
    worn = RecordedBridge(workspace, "worn").read(900, *after(16.5, 17_000))
    assert [kind for kind, _due in jobs(worn, 901)[:2]] == [TaskKind.STOP, TaskKind.REPLACE]
    changes.save_bridge(workspace, steady.logbook.bridge._replace(retired=True))
    assert jobs(steady, 2000) == []


def test_bridges_are_counted_in_the_year_that_their_life_ends(workspace, steady):
    RecordedBridge(workspace, "used").read(900, *after(16.5, 11_000))
    RecordedBridge(workspace, "idle").read(1000, 0.5, 0.5)
    RecordedBridge(workspace, "unread")
    today = day(1000)
    dates = [limit_dates(one) for one in assess_all(workspace, today=today)]
    assert abs((dates[0][0] - date(2025, 6, 23)).days) <= 1
    limits = limits_by_year(dates, today)
    assert (limits.years[0], limits.expected[:4], limits.later, limits.unknown) == (2022, [1, 0, 0, 1], 1, 1)
    assert limits.earliest[:2] == [1, 1]


def test_crossings_left_are_at_the_recent_stress_when_traffic_has_grown_heavier(workspace):
    light = after(12, 12_000)
    one = RecordedBridge(workspace).read(1000, *light).read(1500, *after(18, 3500, light)).assessment
    assert (one.stress_range.estimate < 15.5, one.forecast_stress) == (True, pytest.approx(18))


def test_a_new_pair_under_heavy_traffic_is_not_forecast_at_the_old_pairs_stress(workspace):
    one = RecordedBridge(workspace).read(500, *after(10, 30_000)).install(500).read(600, *after(22, 1200)).assessment
    assert one.forecast_stress > 18
    assert one.forecast["coupons_spent"].crossings.low < 4100
    assert one.crossings.estimate == pytest.approx(31_200, rel=0.05)


def test_much_earlier_service_brings_the_first_reading_forward(workspace):
    site = RecordedBridge(workspace)
    assert site.assessment.next_reading == day(180)
    one = site.save(Service(site.id, life_fraction=0.95)).assessment
    assert (one.next_reading, one.forecast["life_used"].crossings.estimate) == (day(30), pytest.approx(500))
