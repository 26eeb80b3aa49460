"""The arithmetic of a lot trial: how the coupons of one lot read, against the life that a machine applied to them.

A coupon that runs 10 % fast looks exactly like 10 % more traffic, so one pair cannot show its own speed. A trial
measures what the pairs of a lot have in common, and how far they differ. It keeps the slopes of the report's laws.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from statistics import NormalDist, fmean, stdev
from typing import NamedTuple

import numpy as np

from fli_app.solver.calibration import Calibration, CouponLaw, standard_calibration
from fli_app.solver.life import al2024_share

TRIAL_LIFE = 0.75  # the applied life at which the pairs are compared
LEAST_PAIRS = 8
LEAST_SCATTER = 0.10  # a judgement: a trial in the lab cannot show all that differs in the field
_CONFIDENCE = 0.95  # one-sided, for a band of 90 %


class TrialStatistics(NamedTuple):
    """The statistics of e = ln(estimate ÷ applied life) over the pairs of a trial."""

    pairs: int
    level: float  # b, the mean of e
    deviation: float  # s, its sample standard deviation

    def scatter(self, calibration: Calibration, exponent: float) -> float:
        """Find the scatter in ln(rate) at which this calibration's band holds the lot's next pair 9 times in 10.

        `exponent` is that of the S-N curve.
        """
        from scipy.special import stdtrit  # slow to import

        students_t = float(stdtrit(self.pairs - 1, _CONFIDENCE))
        small_sample_factor = students_t / NormalDist().inv_cdf(_CONFIDENCE)
        next_pair_deviation = self.deviation * math.sqrt(1 + 1 / self.pairs) * small_sample_factor
        return max(LEAST_SCATTER, next_pair_deviation / life_spread(calibration, exponent))


def error_at_trial_life(applied: Sequence[float], estimates: Sequence[float]) -> float:
    """Give one pair's e = ln(estimate ÷ applied life) at `TRIAL_LIFE`.

    It is interpolated linearly in the applied life, between a reading on each side.
    """
    return float(np.interp(TRIAL_LIFE, applied, np.log(np.divide(estimates, applied))))


def statistics_of(errors: Sequence[float]) -> TrialStatistics | None:
    """Summarise the pairs' values of e. There are no statistics for fewer than two pairs."""
    if len(errors) < 2:
        return None
    return TrialStatistics(pairs=len(errors), level=fmean(errors), deviation=stdev(errors))


def life_spread(calibration: Calibration, exponent: float) -> float:
    """Give the standard deviation of ln(life) for a scatter of 1 in ln(rate).

    It is 0.95 for the report's laws and an S-N exponent of 3.51.
    Below the transition, the life goes as (2024-T3 rate)^share × (6061-T6 rate)^(1 − share).
    """
    share = al2024_share(calibration, exponent)
    return math.sqrt(share**2 + (1 - share) ** 2 + 2 * calibration.scatter_correlation * share * (1 - share))


def lot_calibration(statistics: TrialStatistics, exponent: float) -> Calibration:
    """Adapt the report's calibration to a lot: all three Paris coefficients times exp(b), and the trial's scatter."""
    standard = standard_calibration()
    factor = math.exp(statistics.level)
    return replace(
        standard,
        al2024=_with_rate_scaled(standard.al2024, factor),
        al6061=_with_rate_scaled(standard.al6061, factor),
        scatter=rounded_up(statistics.scatter(standard, exponent)),
    )


def rounded_up(scatter: float) -> float:
    """Round a scatter up to three decimals, so that it can be shown and typed as it is."""
    return math.ceil(round(scatter * 1000, 6)) / 1000


def _with_rate_scaled(coupon: CouponLaw, factor: float) -> CouponLaw:
    return coupon.with_coefficients(lambda line: line.coefficient * factor)
