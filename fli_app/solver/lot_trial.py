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

from fli_app.solver.calibration import Calibration, Coupon, standard_calibration
from fli_app.solver.life import safe_exponents

TRIAL_LIFE = 0.75  # the applied life at which the pairs are compared
LEAST_PAIRS = 8
LEAST_SCATTER = 0.10  # a judgement: a trial in the lab cannot show all that differs in the field
_CONFIDENCE = 0.95


class TrialStatistics(NamedTuple):
    """Of e = ln(estimate ÷ applied life) over the pairs: its mean b, and its sample standard deviation s."""

    pairs: int
    level: float
    deviation: float

    def scatter(self, calibration: Calibration, exponent: float) -> float:
        """The scatter in ln(rate) at which this calibration's band holds the next pair of the lot 9 times in 10.

        `exponent` is that of the S-N curve.
        """
        from scipy.special import stdtrit  # slow to import

        students_t = float(stdtrit(self.pairs - 1, _CONFIDENCE))
        for_few_pairs = students_t / NormalDist().inv_cdf(_CONFIDENCE)
        next_pair = self.deviation * math.sqrt(1 + 1 / self.pairs) * for_few_pairs
        return max(LEAST_SCATTER, next_pair / life_spread(calibration, exponent))


def error_at_trial_life(applied: Sequence[float], estimates: Sequence[float]) -> float:
    """e, interpolated linearly in the applied life between a reading on each side of `TRIAL_LIFE`."""
    return float(np.interp(TRIAL_LIFE, applied, np.log(np.divide(estimates, applied))))


def statistics_of(errors: Sequence[float]) -> TrialStatistics | None:
    """None for fewer than two pairs."""
    return TrialStatistics(len(errors), fmean(errors), stdev(errors)) if len(errors) > 1 else None


def life_spread(calibration: Calibration, exponent: float) -> float:
    """The standard deviation of ln(life) for a scatter of 1. It is 0.95 for the report's laws and an exponent of 3.51.

    Below the transition, the life goes as (2024-T3 rate)^share × (6061-T6 rate)^(1 − share).
    """
    low, high = safe_exponents(calibration)
    share = (exponent - low) / (high - low)
    return math.sqrt(share**2 + (1 - share) ** 2 + 2 * calibration.scatter_correlation * share * (1 - share))


def lot_calibration(statistics: TrialStatistics, exponent: float) -> Calibration:
    """The report's calibration, with all three Paris coefficients times exp(b), and with the trial's scatter."""
    standard = standard_calibration()
    factor = math.exp(statistics.level)
    return replace(
        standard,
        al2024=_faster(standard.al2024, factor),
        al6061=_faster(standard.al6061, factor),
        scatter=rounded_up(statistics.scatter(standard, exponent)),
    )


def rounded_up(scatter: float) -> float:
    """To three decimals, so that it can be shown and typed as it is."""
    return math.ceil(round(scatter * 1000, 6)) / 1000


def _faster(coupon: Coupon, factor: float) -> Coupon:
    return coupon.with_coefficients(lambda line: line.coefficient * factor)
