import numpy as np
import pytest

from fli_app.solver import standard_calibration
from fli_app.solver.flags import DOUBTS, Flag
from fli_app.solver.inferred_loading import infer_loading
from fli_app.solver.reading_checks import flag_readings
from tests.support.records import after
from tests.support.simulation import FIRST_DAY, series_of

STEADY = [after(16.5, cycles) for cycles in range(0, 7000, 1000)]  # ends at 0.689, 0.749
NEXT = after(16.5, 7000)


def flags_of(lengths, today=FIRST_DAY + 10_000, **columns):
    series = series_of(list(zip(*lengths, strict=True)), **columns)
    loading = infer_loading(standard_calibration(), 16.5, series)
    return Flag(int(flag_readings(standard_calibration(), 16.5, series, loading, today)[-1]))


@pytest.mark.parametrize(
    ("reading", "expected"),
    [
        (NEXT, Flag(0)),
        ((0.66, 0.72), Flag(0)),
        ((0.62, 0.80), Flag.SHORTER),
        ((NEXT[0] / 2, NEXT[1] / 2), Flag.HALF_LENGTH),
        ((NEXT[0], NEXT[1] / 2), Flag.HALF_LENGTH),
        ((NEXT[0] / 25.4, NEXT[1] / 25.4), Flag.WRONG_UNIT),
        ((NEXT[0] + 1, NEXT[1]), Flag.JUMP),
        ((NEXT[0], NEXT[1] + 1), Flag.JUMP),
        ((1.60, 1.42), Flag.JUMP),
    ],
)
def test_each_mistake_is_named_for_its_likeliest_cause(reading, expected):
    assert flags_of([*STEADY, reading]) & DOUBTS == expected


def test_a_length_that_is_a_fifth_shorter_is_not_called_a_half_length():
    assert flags_of([(0.5, 0.5), (0.72, 0.78), (0.60, 0.62)]) & DOUBTS == Flag.SHORTER


@pytest.mark.parametrize(("days", "expected"), [(11, Flag.JUMP), (200, Flag(0))])
def test_modest_growth_of_both_cracks_is_a_jump_if_it_is_sudden(days, expected):
    lengths = [(0.5, 0.5), (0.60, 0.62), (0.70, 0.74)]
    assert flags_of(lengths, day=FIRST_DAY + np.array([0, 365, 365 + days])) & DOUBTS == expected


def test_a_stray_leading_digit_on_the_first_reading_is_a_jump():
    assert Flag.JUMP in flags_of([(0.39, 0.39), (1.394, 0.41)])


@pytest.mark.parametrize(("stress", "cycles"), [(12, 16_000), (16.5, 15_000)])
def test_swapped_coupons(stress, cycles):
    history = [after(stress, share * cycles) for share in (0, 0.5, 0.8, 0.9)]
    assert flags_of([*history, after(stress, cycles)[::-1]]) & DOUBTS == Flag.SWAPPED


def test_dates():
    assert Flag.FUTURE_DATE in flags_of(STEADY, today=FIRST_DAY + 359)
    assert Flag.FUTURE_DATE not in flags_of(STEADY, today=FIRST_DAY + 360)
    assert Flag.BEFORE_INSTALLATION in flags_of(STEADY[:2], day=[FIRST_DAY, FIRST_DAY - 1])


@pytest.mark.parametrize(("counted", "doubted"), [(6000, False), (9000, False), (20_000, True), (1500, True)])
def test_counted_crossings_are_a_cross_check(counted, doubted):
    assert (Flag.COUNT_MISMATCH in flags_of([STEADY[0], STEADY[-1]], counted=[0, counted])) == doubted


def test_coupons_that_hardly_grow_under_many_crossings_may_be_loose():
    assert Flag.COUNT_MISMATCH in flags_of([(0.5, 0.5), (0.51, 0.51)], counted=[0, 9000])


def test_a_count_cannot_fall():
    assert Flag.COUNT_BACKWARDS in flags_of(STEADY[::3], counted=[0, 5000, 4000])


def test_a_start_far_from_the_delivered_length_is_doubted():
    assert flags_of([(0.25, 0.25)]) == Flag.UNUSUAL_INSTALLATION
    assert flags_of([(0.52, 0.49)]) == Flag(0)


@pytest.mark.parametrize(
    ("reading", "expected"),
    [
        (after(16.5, 1000), Flag.UNRESOLVED),
        (after(12, 20_000), Flag.BELOW_PRECRACK),
        (after(16.5, 17_600), Flag.NEAR_TOUGHNESS),
        (after(24, 3750), Flag.BEYOND_TOUGHNESS),
        ((0.9, 0.55), Flag.NO_SOLUTION),
        ((0.7, np.nan), Flag.ONE_COUPON),
        ((3.6, 1.9), Flag.COUPON_SPENT),
    ],
)
def test_the_state_of_the_pair(reading, expected):
    assert expected in flags_of([(0.5, 0.5), reading])


def test_a_loose_2024_coupon_is_caught_though_the_stress_never_resolves():
    flags = flags_of([(0.5 + 0.002 * step, 0.5 + 0.03 * step) for step in range(8)])
    assert flags == Flag.BELOW_PRECRACK | Flag.UNRESOLVED


def test_heavy_traffic_later_does_not_clear_a_time_below_the_pre_crack_stress():
    light = after(11, 18_000)
    assert Flag.BELOW_PRECRACK in flags_of([(0.5, 0.5), light, after(22, 2000, light)])


def test_reading_error_alone_does_not_leave_that_warning_behind():
    noisy = (STEADY[4][0] - 0.01, STEADY[4][1] + 0.02)
    assert Flag.BELOW_PRECRACK in flags_of([STEADY[0], noisy])
    assert Flag.BELOW_PRECRACK not in flags_of([STEADY[0], noisy, NEXT])
