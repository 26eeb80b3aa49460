from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fli_app.common.blocks import plain_lines
from fli_app.common.units import INCH, METRIC
from fli_app.records.bridges import Reading, Service
from fli_app.records.shipped import standard_type
from fli_app.services.assessment.bridge_assessment import assess
from fli_app.services.assessment.bridge_detail import bridge_detail_of
from fli_app.services.calculator import calculate
from fli_app.services.editing.bridge_types import save_type
from fli_app.services.editing.preview import preview
from fli_app.services.presentation import forecast_wording, wording
from fli_app.services.presentation.explanation import explain
from fli_app.solver import standard_calibration
from fli_app.solver.calibration import ParisLine
from fli_app.solver.damage import Location, Status
from fli_app.solver.sn_curve import SNCurve
from tests.support import simulation
from tests.support.records import FULL_LIFE, HALF_LIFE, RecordedBridge, after, day


@pytest.fixture
def site(workspace):
    return RecordedBridge(workspace)


def edit_model(workspace, **fields):
    current = workspace.bridge_types()[0]
    save_type(workspace, current._replace(model=replace(current.model, **fields)), "a reason")


def test_the_design_life(site):
    one = site.read(400, *FULL_LIFE).assessment
    assert (one.life.estimate, one.stress_range.estimate, one.crossings.estimate) == pytest.approx(
        (1, 16.5, 1e4), rel=1e-4
    )
    assert (one.status, one.readings, one.last_reading, one.warnings) == (Status.LIFE_USED, 1, day(400), ())
    assert all(band.low < band.estimate < band.high for band in (one.life, one.stress_range, one.crossings))


@pytest.mark.parametrize(
    ("cycles", "status"), [(4000, "in_service"), (6500, "watch"), (8500, "review"), (10_500, "life_used")]
)
def test_the_status_follows_the_band(site, cycles, status):
    assert site.read(400, *after(16.5, cycles)).assessment.status == status


def test_without_a_reading_nothing_is_claimed(workspace):
    for site in (RecordedBridge(workspace), RecordedBridge(workspace, "bare", installed=None)):
        one = site.assessment
        assert (one.status, one.life, one.stress_range, one.forecast) == (Status.NO_DATA, None, None, {})


def test_life_is_inverted_from_installation_so_readings_between_do_not_change_it(workspace, site):
    for step in range(1, 20):
        al2024, al6061 = after(16.5, 500 * step)
        site.read(20 * step, al2024 + 0.015 * (-1) ** step, al6061 - 0.015 * (-1) ** step)
    assert (
        site.read(400, *FULL_LIFE).assessment.life
        == RecordedBridge(workspace, "once").read(400, *FULL_LIFE).assessment.life
    )


def test_reading_error_does_not_make_life_run_backwards():
    for book in simulation.fleet(5, 10, 60).logbooks():
        assert (np.diff([point.life.estimate for point in bridge_detail_of(book).points]) >= 0).all()


def test_where_there_is_no_root_the_2024_coupon_stands_alone_and_that_is_said(site):
    one = site.read(400, FULL_LIFE[0], 0.55).assessment
    assert one.life.estimate == pytest.approx(1, rel=1e-4)
    assert one.stress_range is None
    assert "no_solution" in site.codes


@pytest.mark.parametrize("lengths", [(0.51, 0.5), (0.5, 0.51), (0.49, 0.6), (0.6, 0.49), (0.6, None), (None, 0.6)])
def test_any_growth_gives_some_life(site, lengths):
    assert site.read(100, *lengths).life > 0


def test_no_growth_still_has_a_band(site):
    life = site.read(100, 0.5, 0.5).assessment.life
    assert life.estimate == life.low == 0 < 0.03 < life.high < 0.12


def test_stress_is_unresolved_until_both_cracks_grow_five_accuracies(workspace):
    assert RecordedBridge(workspace, "a").read(100, 0.599, 0.64).assessment.stress_range is None
    assert RecordedBridge(workspace, "b").read(100, 0.600, 0.64).assessment.stress_range is not None
    assert RecordedBridge(workspace, "c").read(100, 0.53, 0.54, accuracy=0.002).assessment.stress_range is not None


@pytest.mark.parametrize("mistake", [(0.46, 0.49), (0.70, 0.75), (0.036, 0.039)])
def test_a_shorter_reading_is_flagged_and_never_lowers_the_figure(site, mistake):
    before = site.read(400, *FULL_LIFE).assessment.life
    one = site.read(500, *mistake).assessment
    assert one.life.estimate == pytest.approx(before.estimate)
    assert one.life.high >= before.high
    assert [record.taken_on for record, _ in one.doubts] == [day(500)]


@pytest.mark.parametrize(("counted", "stress"), [(None, 14.76), (1500, 14.76), (1000, 16.5)])
def test_a_count_decides_between_two_roots(workspace, counted, stress):
    site = RecordedBridge(workspace, installed=None).install(0, al2024=1.6, al6061=1.42)
    one = site.read(50, 1.87703, 1.55237, cycles=counted).assessment
    assert one.stress_range.estimate == pytest.approx(stress, abs=0.005)
    assert "14.8 ksi for 1,570 crossings, or 16.5 ksi for 1,000" in dict(one.warnings)["ambiguous"]


def test_life_adds_across_a_coupon_change(site):
    site.read(300, *after(16.5, 5000)).install(300).read(600, *after(19.25, 2500))
    one, second = site.assessment, 0.25 * (19.25 / 16.5) ** 3.51
    assert one.life.estimate == pytest.approx(0.5 + second)
    assert one.crossings.estimate == pytest.approx(7500)
    assert 16.5 < one.stress_range.estimate < 19.25
    assert [point.life.estimate for point in site.detail.points] == pytest.approx([0, 0.5, 0.5, 0.5 + second])
    assert site.detail.points[-1].life == pytest.approx(one.life)
    assert one.warnings == ()


def test_new_coupons_keep_the_life_used_so_far(site):
    before = site.read(300, *after(16.5, 8500)).assessment
    one = site.install(300).assessment
    assert (one.life, one.status) == (before.life, Status.REVIEW)


def test_the_errors_of_two_pairs_are_independent(site):
    one = site.read(300, *HALF_LIFE).assessment.life
    two = site.install(300).read(600, *HALF_LIFE).assessment.life
    assert (two.high - two.low) / (one.high - one.low) == pytest.approx(2**0.5, rel=0.1)


def test_a_gap_between_pairs_is_unknown_until_its_service_is_recorded(site):
    site.save(Service(site.id, life_fraction=0.0)).read(300, *after(16.5, 5000)).install(400)
    assert (site.codes, site.assessment.service_unknown) == (["unrecorded_service"], True)
    site.save(Service(site.id, day(400), 1000, 16.5))
    assert (site.codes, site.assessment.service_unknown) == ([], False)
    assert [point.life.estimate for point in site.detail.points] == pytest.approx([0, 0.5, 0.6])


def test_earlier_service_is_unknown_until_recorded_and_then_shifts_the_band(site):
    before = site.read(300, *HALF_LIFE).assessment
    assert wording.notes(before)[0].code == "earlier_service_unknown"
    one = site.save(Service(site.id, life_fraction=0.2)).assessment
    assert one.life == pytest.approx([value + 0.2 for value in before.life])
    assert not one.service_unknown
    assert site.save(site.logbook.service[0]._replace(voided=True)).assessment.life == before.life


def test_recorded_service_alone_can_raise_the_status(site):
    assert site.save(Service(site.id, life_fraction=0.3)).assessment.status == Status.NO_DATA
    assert site.save(Service(site.id, None, 6000, 16.5)).assessment.status == Status.WATCH


def test_after_a_coupon_breaks_the_other_carries_on_and_the_figure_is_at_least(site):
    site.read(300, *after(18, 5000)).read(600, None, after(18, 8000)[1], al2024_broken=True)
    one = site.assessment
    assert one.life.estimate == pytest.approx(0.8 * (18 / 16.5) ** 3.51)
    assert wording.life_text(one) == "at least 109 %"
    assert (site.codes, one.coupons_spent) == (["coupon_spent"], True)
    one = site.install(600).assessment
    assert (site.codes, one.is_lower_limit, one.coupons_spent) == (["earlier_pair_spent"], True, False)


def test_with_both_coupons_broken_nothing_shows_that_the_bridge_is_fine(site):
    one = site.read(100, *after(16.5, 2000)).read(600, None, None, al2024_broken=True, al6061_broken=True).assessment
    assert one.is_lower_limit
    assert one.life.estimate > 0.19
    assert one.status == Status.REVIEW


def test_a_crack_past_its_usable_length_still_gives_a_figure(site):
    one = site.read(600, 3.8, 2.3).assessment
    assert one.is_lower_limit
    assert one.life.estimate > 1.7


def test_the_worst_location_governs(workspace, site):
    site.read(300, *after(16.5, 5000))
    edit_model(workspace, locations=(Location("Hinge", 1.2), Location("Web", 0.5)))
    detail = site.detail
    assert detail.assessment.worst_location == "Hinge"
    assert detail.assessment.life == pytest.approx(detail.life_by_location["Hinge"])
    assert [life.estimate for life in detail.life_by_location.values()] == pytest.approx(
        [0.5, 0.5 * 1.2**3.51, 0.5**4.51]
    )
    assert detail.assessment.status == Status.REVIEW


def test_an_exponent_on_the_unsafe_side_is_warned_of(workspace, site):
    edit_model(workspace, curve=SNCurve(16.5, 1e4, 5))
    assert site.read(300, *HALF_LIFE).codes == ["unsafe_exponent"]


def test_a_cut_off_does_not_silently_hide_damage_nor_undo_it(workspace, site):
    edit_model(workspace, locations=(Location("Weld", 1, SNCurve(18, 2000, 3, cutoff_stress_range=17.5)),))
    heavy = after(19, 3000)
    before = site.read(100, *heavy).life
    assert before == pytest.approx(1.5 * (19 / 18) ** 3)
    site.read(400, *after(15, 6000, heavy))
    assert site.life > 0.8 * before
    assert "below_knee" in site.codes


def test_each_pair_uses_its_own_calibration(workspace, site):
    standard = standard_calibration()
    slow = [
        replace(
            c, **{k: ParisLine(v.coefficient / 2, v.exponent) for k in ("line", "upper_line") if (v := getattr(c, k))}
        )
        for c in standard.coupons
    ]
    with workspace.database.writing() as store:
        store.add_calibration(
            store.start_change("lab", "added"), "slow", replace(standard, al2024=slow[0], al6061=slow[1])
        )
    lengths = after(16.5, 4000)
    site.read(300, *lengths).install(300, calibration_id="slow").read(600, *lengths).install(600).read(900, *lengths)
    assert [p.life.estimate for p in site.detail.points[1::2]] == pytest.approx([0.4, 1.2, 1.6])


def test_the_same_records_give_the_same_figures_alone_in_a_fleet_and_in_any_order():
    books = simulation.fleet(2, 30, 12, scatter=0.2).logbooks()
    together = assess(books)
    for book, expected in zip(books, together, strict=True):
        assert bridge_detail_of(book._replace(readings=book.readings[::-1])).assessment == expected
    assert assess(books[::-1]) == together[::-1]
    assert assess(books, METRIC, date(2099, 1, 1))[0].life == together[0].life


def test_the_preview_is_what_saving_gives_and_shows_only_its_own_doubts(site):
    site.read(100, *HALF_LIFE).read(200, 0.33, 0.35)
    reading = Reading("", date(2190, 1, 1), *FULL_LIFE)
    seen = preview(site.logbook, [reading])
    assert [warning.code for warning in seen.warnings] == ["future_date"]
    assert seen.assessment.life == site.save(reading).assessment.life


def test_the_explanation_can_be_checked_by_hand(workspace):
    site = RecordedBridge(workspace, installed=None).install(0, al2024=0.508, al6061=0.502).read(400, 1.344, 1.160)
    text = "\n".join(" ".join(line.split()) for line in plain_lines(explain(site.detail, INCH)))
    assert "(11,011 / 10,000) × (17.313 ksi / 16.500 ksi)^3.51 = 130.4 %" in text
    assert text.count("ksi√in 11,011") == 2
    assert "2.4 × 10^−10 4.015" in text


def test_the_calculator_agrees_with_a_bridge(site):
    one = site.read(300, *HALF_LIFE).assessment
    result = calculate((0.5, 0.5), HALF_LIFE, 0.02, standard_type().model, INCH)
    assert (*result.life, *result.stress_range, *result.cycles) == pytest.approx(
        (*one.life, *one.stress_range, *one.crossings)
    )


lengths = st.one_of(st.none(), st.floats(0.001, 4), st.floats(0.45, 0.7), st.just(0.5))
readings = st.tuples(
    st.integers(-5, 900),
    lengths,
    lengths,
    st.none() | st.integers(0, 10**12),
    st.sampled_from([1e-4, 0.02, 0.1]),
    st.booleans(),
)


@settings(max_examples=250)
@given(st.lists(readings, min_size=1, max_size=6), st.booleans())
def test_whatever_can_be_stored_gives_a_finite_figure_that_never_falls(rows, dated):
    book = simulation.fleet(0, 1, 1).logbooks(0)[0]
    pair = book.pairs[0]._replace(installed_on=day(0) if dated else None, assumed=not dated)
    stored = [
        Reading(pair.id, day(on), a, b, counted, accuracy, broken or (a, b) == (None, None), id=str(number))
        for number, (on, a, b, counted, accuracy, broken) in enumerate(rows)
    ]
    detail = bridge_detail_of(book._replace(pairs=[pair], readings=stored))
    lives = np.array([point.life for point in detail.points])
    assert np.isfinite(lives).all()
    assert (np.diff(lives[:, 0]) >= 0).all()
    assert ((lives[:, 1] <= lives[:, 0]) & (lives[:, 0] <= lives[:, 2])).all()
    shown = [
        " ".join(plain_lines(explain(detail, INCH))),
        forecast_wording.forecast_rows(detail.assessment),
        wording.period_rows(detail, INCH),
    ]
    assert not {"nan", "inf"} & set(
        str([*shown, detail.assessment.warnings]).replace("(", " ").replace(")", " ").split()
    )


def test_a_broken_coupon_with_the_other_unread_leaves_the_upper_bound_open(site):
    assert site.read(700, None, None, al2024_broken=True).assessment.status == Status.REVIEW


def test_service_covers_a_gap_only_up_to_its_date(site):
    site.read(100, *HALF_LIFE).install(800).save(Service(site.id, day(101), 0, 16.5))
    assert "(699 days) is unknown" in site.assessment.warnings[0].message


def test_growth_on_the_day_of_installation_is_doubted_once_later_readings_could_hide_it(site):
    assert site.read(0, *HALF_LIFE).codes == []
    assert site.read(600, 0.70, 0.76).codes == ["same_day_growth"]


def test_a_coupon_that_comes_loose_is_caught_over_several_readings(site):
    site.read(300, *HALF_LIFE)
    for step, al6061 in enumerate((0.76, 0.83, 0.90, 0.987), 1):
        site.read(300 + 180 * step, 0.65, al6061)
    assert "stalled" in site.codes


def test_a_typing_mistake_that_later_readings_show_up_is_named_first(site):
    site.read(180, *HALF_LIFE).read(300, 0.9, 0.72).read(360, 1.7, 0.75).read(400, 0.8, None)
    assert 1.7 in [record.al2024 for record, flags in site.assessment.doubts if "jump" in [flag.code for flag in flags]]
    assert site.codes[0] == "jump"


def test_light_traffic_does_not_erase_early_damage_above_a_cut_off(workspace, site):
    edit_model(workspace, locations=(Location("Weld", 1, SNCurve(16.5, 4000, 3, cutoff_stress_range=14)),))
    before = site.read(100, 0.574, 0.587).detail.life_by_location["Weld"].estimate
    later = site.read(400, 0.602, 0.704).read(900, 0.667, 1.020).detail.life_by_location["Weld"]
    assert later.estimate > 0.8 * before
    assert "below_knee" in site.codes
