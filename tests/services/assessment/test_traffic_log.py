"""The traffic log as a floor under the figure, and the allowance for retardation on the band's high end."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fli_app import FliError
from fli_app.common.blocks import plain_lines
from fli_app.common.units import INCH
from fli_app.records.bridges import ASSEMBLY, Bridge, Logbook, LoggedTraffic, Reading, Service
from fli_app.records.ids import new_id
from fli_app.records.pair_histories import standard_pair
from fli_app.records.shipped import standard_type
from fli_app.services.assessment.bridge_assessment import assess
from fli_app.services.calculator import calculate
from fli_app.services.editing import changes
from fli_app.services.fleet.overview import TaskKind, tasks_of
from fli_app.services.presentation.explanation import explain
from fli_app.solver.calibration import standard_calibration, standard_calibration_id
from fli_app.solver.damage import Location
from fli_app.solver.sn_curve import SNCurve
from tests.support import simulation
from tests.support.records import FULL_LIFE, HALF_LIFE, RecordedBridge, after, day, set_type

WORN = (0.760, 0.830)


def miner(crossings, stress):
    return crossings / 10_000 * (stress / 16.5) ** 3.51


def without_allowance(book):
    calibration = replace(standard_calibration(), opening_share=0)
    return assess([book._replace(calibrations={standard_calibration_id(): calibration})])[0]


@pytest.mark.parametrize(
    ("lengths", "heaviest", "band_before", "high", "tolerance"),
    [
        (WORN, 16.5, (0.54, 1.03), 1.07, 0.03),
        (WORN, 19.25, (0.54, 1.03), 1.25, 0.04),
        (WORN, 23.4, (0.54, 1.03), 1.63, 0.06),
        ((0.671, 0.989), 16.5, (0.47, 0.92), 1.25, 0.05),
    ],
)
def test_the_allowance_raises_only_the_high_end(workspace, lengths, heaviest, band_before, high, tolerance):
    site = RecordedBridge(workspace).read(300, *lengths).log(1, 1, stress_range=heaviest)
    life, plain = site.assessment.life, without_allowance(site.logbook).life
    assert life.high == pytest.approx(high, abs=tolerance)
    assert (life.estimate, life.low, site.assessment.high_without_allowance) == pytest.approx(tuple(plain))
    assert (plain.low, plain.high) == pytest.approx(band_before, abs=0.006)


def test_the_heaviest_load_may_be_logged_usual_or_the_precrack(workspace):
    logged = RecordedBridge(workspace, "Logged").read(300, *WORN).log(200, 1, 70).assessment.life.high
    precracked = RecordedBridge(workspace, "Pre-cracked", None).install(0, precrack_stress=19.25).read(300, *WORN)
    plain = RecordedBridge(workspace, "Usual").read(300, *WORN)
    assert plain.assessment.life.high < 0.9 * logged
    assert precracked.assessment.life.high == pytest.approx(logged)
    set_type(workspace, heaviest_vehicle_tons=70)
    assert plain.assessment.life.high == pytest.approx(logged)
    assert calculate((0.5, 0.5), WORN, 0.02, plain.logbook.bridge_type.model, INCH).life.high == pytest.approx(logged)


def test_a_heavy_crossing_does_not_raise_the_life_used_before_it(workspace):
    def read(name):
        return RecordedBridge(workspace, name).read(100, *after(16.5, 4000)).read(200, *after(16.5, 6000))

    plain, late, early = read("Plain"), read("Late").log(101, 1, 85), read("Early").log(100, 1, 85)
    assert late.detail.points[1].life == plain.detail.points[1].life
    plain_high, late_high, early_high = (site.assessment.life.high for site in (plain, late, early))
    assert (late_high - plain_high) / (early_high - plain_high) == pytest.approx(1 / 3, abs=0.12)


def test_a_new_pair_does_not_remember_the_old_pairs_loads(workspace):
    def replaced(name):
        return RecordedBridge(workspace, name).read(100, *HALF_LIFE).install(100).read(400, *HALF_LIFE)

    def heaviest(site):
        return [pair.batch.peak_loads.heaviest[pair.last_row] for pair in site.detail.pairs]

    assert heaviest(replaced("Old pair").log(100, 1, 80)) == [22, 16.5]
    assert heaviest(replaced("New pair").log(101, 1, 80)) == [16.5, 22]


def test_two_pairs_get_the_allowance_of_one_pair_with_the_same_life(workspace):
    """Their scatter averages out, but the strength of retardation does not."""
    set_type(workspace, heaviest_vehicle_tons=85)
    two = RecordedBridge(workspace, "Two").read(300, *HALF_LIFE).install(300).read(600, *HALF_LIFE).assessment
    one = RecordedBridge(workspace, "One").read(600, *FULL_LIFE).assessment
    assert two.life.high / two.high_without_allowance == pytest.approx(one.life.high / one.high_without_allowance, 0.1)


def test_the_allowance_moves_the_status_the_forecast_and_the_next_reading(workspace):
    site = RecordedBridge(workspace).read(300, *HALF_LIFE)
    before = site.assessment
    now = site.log(10, 1, 85).assessment
    assert (before.status, now.status) == ("in_service", "review")
    assert now.forecast["life_used"].crossings.estimate == before.forecast["life_used"].crossings.estimate
    assert now.forecast["life_used"].crossings.low == 0 < before.forecast["life_used"].crossings.low
    assert now.forecast["life_used"].crossings.high == before.forecast["life_used"].crossings.high
    assert now.next_reading < before.next_reading
    assert (now.stress_range, now.crossings) == (before.stress_range, before.crossings)


def test_cracks_that_have_hardly_grown_get_the_whole_allowance_and_lose_it_gradually():
    model = replace(standard_type().model, heaviest_vehicle_tons=85)
    lives = [calculate((0.5, 0.5), after(16.5, cycles), 0.02, model, INCH).life for cycles in range(2000, 7001, 250)]
    assert (np.diff([life.high for life in lives]) > 0).all()
    at_full_strength = (1 + 0.4 * (85 / 60 - 1)) ** 3.51
    plain = replace(standard_calibration(), opening_share=0)
    assert (
        lives[0].high > at_full_strength * calculate((0.5, 0.5), after(16.5, 2000), 0.02, model, INCH, plain).life.high
    )


def test_a_reading_of_one_coupon_keeps_its_allowance(workspace):
    site = RecordedBridge(workspace).read(300, 0.76, None).log(10, 1, 85)
    assert site.assessment.life.high > 1.3 * site.assessment.high_without_allowance


def test_an_assembly_takes_its_highest_and_lowest_applied_stress(workspace):
    def high(name, first, precrack):
        site = RecordedBridge(workspace, name, None, kind=ASSEMBLY).install(0, precrack_stress=precrack)
        site.read(1, *after(20, 1000), cycles=1000, applied_stress=first)
        site.read(2, *after(20, 4000), cycles=4000, applied_stress=20)
        return site.assessment.life.high / site.assessment.high_without_allowance

    assert high("Steady", 20, 15) < 1.06
    assert high("Pre-cracked hard", 20, 24) == pytest.approx(1.2, abs=0.06)
    assert high("Overloaded", 24, 15) == pytest.approx(1.2, abs=0.08)


def test_logged_traffic_below_the_figure_is_not_added_to_it(workspace):
    site = RecordedBridge(workspace).read(300, *HALF_LIFE)
    before = site.assessment
    now = site.log(200, 2000, 60).assessment
    assert (now.life, now.warnings) == (before.life, ())


def test_the_log_is_a_floor_and_warns_only_above_the_coupons_band(workspace):
    site = RecordedBridge(workspace).read(300, *HALF_LIFE).log(100, 3000, 60).log(300, 3000, 60)
    life = site.assessment.life
    assert (life.estimate, life.low, site.codes) == (pytest.approx(0.6), pytest.approx(0.6), [])
    assert life.high > 0.75
    site.log(200, 2000, 70)
    assert site.life == pytest.approx(0.6 + miner(2000, 19.25))
    assert site.codes == ["below_logged_traffic"]
    assert TaskKind.CHECK in [task.kind for task in tasks_of(site.assessment)]
    assert "so it is taken instead" in " ".join(plain_lines(explain(site.detail, INCH)))
    assert site.install(300).codes == ["below_logged_traffic"]


def test_coupons_that_have_not_grown_do_not_hide_logged_traffic(workspace):
    site = RecordedBridge(workspace).read(300, 0.5, 0.5).log(300, 10_500, 60)
    assert (site.life, site.assessment.status) == (pytest.approx(1.05), "life_used")
    assert "below_logged_traffic" in site.codes


def test_the_floor_holds_under_each_pair_and_at_each_location(workspace):
    set_type(workspace, locations=(Location("Hinge", 1.0, SNCurve(16.5, 10_000, 4.0)),))
    site = RecordedBridge(workspace).read(300, *HALF_LIFE).install(300).read(600, *HALF_LIFE).log(400, 3000, 75)
    lives = site.detail.life_by_location
    assert lives["Coupon site"].estimate == pytest.approx(0.4994 + 0.3 * 1.25**3.51, abs=1e-3)
    assert lives["Hinge"].estimate == pytest.approx(0.5 + 0.3 * 1.25**4, abs=5e-3)


def test_traffic_after_the_last_reading_asks_for_a_reading(workspace):
    site = RecordedBridge(workspace).read(300, *HALF_LIFE)
    before = site.assessment.life
    assert (site.log(301, 1, 60).assessment.life, site.codes) == (before, [])
    assert (site.log(302, 1, 85).assessment.life, site.codes) == (before, ["traffic_since_reading"])
    assert "85 tons on 29 Oct 2020 is the heaviest so far" in site.assessment.warnings[0].message
    site.log(450, 3000, 60)
    assert (site.assessment.life, site.codes) == (before, ["traffic_since_reading"])
    assert "a further 30 %" in site.assessment.warnings[0].message
    assert site.read(450, *after(16.5, 8000)).codes == []


def test_traffic_that_no_coupons_saw_warns_until_it_is_recorded_as_service(workspace):
    site = RecordedBridge(workspace, installed=100).read(400, *HALF_LIFE).log(50, 2000, 60)
    assert (site.life, site.codes) == (pytest.approx(0.4994, abs=1e-3), ["traffic_not_counted"])
    assert site.save(Service(site.id, life_fraction=0.2)).codes == []


def test_service_at_another_time_does_not_stand_for_unmeasured_traffic(workspace):
    site = RecordedBridge(workspace)
    site.save(Service(site.id, life_fraction=0.3)).read(100, *HALF_LIFE).log(200, 2900, 60).install(300)
    assert site.save(Service(site.id, day(300), life_fraction=0.01)).codes == ["traffic_not_counted"]
    assert site.save(Service(site.id, day(250), life_fraction=0.28)).codes == []


@pytest.mark.parametrize(("crossings_seen", "codes"), [(0, ["below_logged_traffic"]), (3500, [])])
def test_coupons_that_stop_under_a_log_which_began_late_warn(workspace, crossings_seen, codes):
    site = RecordedBridge(workspace).read(300, *HALF_LIFE).log(400, 2400, 60).log(500, 2400, 60)
    assert site.read(600, *after(16.5, 5000 + crossings_seen)).codes == codes
    for warning in site.assessment.warnings:
        assert "Since 27 Oct 2020 the logged traffic has used 48 %" in warning.message


def test_a_complete_log_seldom_doubts_sound_coupons():
    fleet = simulation.fleet(4, 300, 10, final_life=(0.5, 1.0), scatter=0.2, misread_installation=True)
    books = []
    for book, lives in zip(fleet.logbooks(), fleet.life, strict=True):
        counts = np.diff(lives) * 10_000
        log = [
            LoggedTraffic("", reading.taken_on, round(n), 60) for reading, n in zip(book.readings, counts, strict=True)
        ]
        books.append(book._replace(traffic=log))
    assert sum("below_logged_traffic" in dict(one.warnings) for one in assess(books)) <= 0.05 * len(books)


def test_traffic_in_the_future_is_doubted(workspace):
    assert RecordedBridge(workspace).read(300, *HALF_LIFE).log(40 * 365, 1, 50).codes == ["future_date"]


def test_a_weight_needs_a_reference_vehicle_and_is_never_dropped_silently(workspace):
    site = RecordedBridge(workspace).read(300, *HALF_LIFE).log(100, 1, 85)
    set_type(workspace, reference_vehicle_tons=None)
    assert site.codes == ["traffic_not_counted"]
    with pytest.raises(FliError, match="no reference vehicle"):
        site.log(120, 1, 85)
    assert site.save(site.logbook.traffic[0]._replace(voided=True)).codes == []


def test_a_weight_follows_a_change_of_the_type(workspace):
    site = RecordedBridge(workspace).read(300, 0.5, 0.5).log(100, 1000, 60)
    set_type(workspace, reference_vehicle_tons=50)
    assert site.life == pytest.approx(miner(1000, 16.5 * 60 / 50))


def test_a_vehicle_far_above_the_class_is_kept_and_flagged_until_it_is_confirmed(workspace):
    site = RecordedBridge(workspace).read(300, *HALF_LIFE).log(100, 1, 90)
    assert site.codes == []
    site.save(site.logbook.traffic[0]._replace(vehicle_tons=150))
    assert (site.codes, site.assessment.status) == (["heavy_vehicle"], "review")
    changes.confirm(workspace, site.logbook.traffic[0], ["heavy_vehicle"])
    assert (site.codes, site.assessment.status) == ([], "review")
    assert site.save(site.logbook.traffic[0]._replace(vehicle_tons=160)).codes == ["heavy_vehicle"]


def test_voided_traffic_and_no_crossings_do_not_count(workspace):
    site = RecordedBridge(workspace).read(300, *HALF_LIFE)
    before = site.assessment.life
    site.log(100, 9000, 85)
    site.save(site.logbook.traffic[0]._replace(voided=True)).log(120, 0, 200)
    assert (site.assessment.life, site.codes) == (before, [])


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"vehicle_tons": None}, "neither a vehicle's weight nor a stress"),
        ({"stress_range": 12.0}, "both"),
        ({"crossings": -1}, "count"),
        ({"vehicle_tons": 0}, "must be above 0"),
        ({"vehicle_tons": float("nan")}, "must be above 0"),
        ({"vehicle_tons": 120_000}, "120,000 tons.*Check its unit"),
        ({"vehicle_tons": None, "stress_range": 114.0}, "Check its unit"),
        ({"ended_on": date(1020, 1, 1)}, "Check the year"),
    ],
)
def test_impossible_traffic_is_refused(workspace, fields, cause):
    site = RecordedBridge(workspace)
    with pytest.raises(FliError, match=cause):
        site.save(LoggedTraffic(site.id, day(1), 1, 60)._replace(**fields))
    assert not site.logbook.traffic


def test_an_assembly_has_no_traffic_log(workspace):
    with pytest.raises(FliError, match="no traffic log"):
        RecordedBridge(workspace, kind=ASSEMBLY).log(1, 1, 60)


ENTRIES = st.lists(st.tuples(st.integers(-50, 450), st.integers(0, 3000), st.floats(5, 120)), max_size=6)
GROWTHS = st.lists(st.tuples(st.floats(-0.03, 0.2), st.floats(-0.03, 0.2)), min_size=1, max_size=4)


@given(ENTRIES, GROWTHS)
@settings(max_examples=60, deadline=None, derandomize=True)
def test_logging_traffic_never_lowers_a_figure_and_the_life_is_at_least_its_sum(entries, growths):
    bridge = Bridge("B", standard_type().id, id=new_id())
    pair = standard_pair(bridge.id, day(0))
    lengths = 0.5 + np.cumsum(growths, axis=0)
    readings = [Reading(pair.id, day(100 * n), *both, id=new_id()) for n, both in enumerate(lengths.tolist(), 1)]
    book = Logbook(bridge, standard_type(), {standard_calibration_id(): standard_calibration()}, [pair], readings, [])
    traffic = [LoggedTraffic(bridge.id, day(on), count, tons, id=new_id()) for on, count, tons in entries]
    plain, logged = assess([book, book._replace(traffic=traffic)])
    floor = sum(miner(count, tons * 16.5 / 60) for on, count, tons in entries if 0 <= on <= 100 * len(growths))
    assert logged.life.estimate == pytest.approx(max(plain.life.estimate, floor))
    assert floor - 1e-9 <= logged.life.low <= logged.life.estimate <= logged.high_without_allowance <= logged.life.high
    assert logged.life.high >= plain.life.high - 1e-9
