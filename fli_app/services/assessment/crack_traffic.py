"""The traffic that a crack on a bridge has to stand, as the bridge's coupons and its log show it.

A crack study starts from this, and a saved one is brought up to date with it. Stresses are in ksi, at the coupon site.
"""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.records.bridges import Logbook
from fli_app.services.assessment import traffic_log
from fli_app.services.assessment.evaluation import Evaluation
from fli_app.solver.band import Band, bands
from fli_app.solver.forecast import Forecasts, ForecastTraffic, TrafficSamples
from fli_app.solver.life import safe_exponents
from fli_app.solver.stress_history import pooled_spans

_LEAST_LIFE = 1e-9  # crossings; it stands for none, so that a life has a logarithm
_MOST_LIFE = 1e15  # and this for a crack that does not grow


class CrackTraffic(NamedTuple):
    """What a bridge is forecast to carry."""

    forecast: ForecastTraffic
    stress_range: Band  # of a usual crossing
    is_resolved: bool  # if not, the stress rests mostly on the type's reference stress, and its band is wide
    is_rising: bool  # the latest readings fit heavier traffic than the mean, and the band has been widened for it
    safe_exponent: float  # mixed traffic does not understate the growth by a rate law with an exponent up to this

    @property
    def has_pace(self) -> bool:
        """Whether the crossings a day are known."""
        return self.forecast.per_day > 0  # false for NaN too

    def days_left(self, stress_ranges: Sequence[float], lives: Sequence[float]) -> Band:
        """Give the days that a crack lasts, from its life in crossings at each of some rising stress ranges.

        Each sample of the stress has its own life and its own pace. The low end allows for retarded coupons.
        """

        def days(samples: TrafficSamples) -> FloatArray:
            crossings = life_at(samples.stress_range, stress_ranges, lives)
            return np.asarray(crossings / np.maximum(samples.per_day, 1e-30))

        forecast = self.forecast
        estimate = life_at(np.array(forecast.stress_range), stress_ranges, lives) / forecast.per_day
        return bands(np.array(estimate), days(forecast.raised), days(forecast.inferred)).to_band()


def life_at(wanted: FloatArray, stress_ranges: Sequence[float], lives: Sequence[float]) -> FloatArray:
    """Interpolate a crack's life between some rising stress ranges, along straight lines on logarithmic axes."""
    log_lives = np.log(np.clip(lives, _LEAST_LIFE, _MOST_LIFE))
    return np.asarray(np.exp(np.interp(np.log(wanted), np.log(stress_ranges), log_lives)))


def crack_traffic_of(logbook: Logbook, today: date) -> CrackTraffic | None:
    """Work out a bridge's traffic, or return None while its coupons show no use."""
    evaluation = Evaluation([logbook], today)
    if not evaluation.usage.life[0] > 0:
        return None
    forecast = Forecasts(evaluation.model, evaluation.whole_life, evaluation.usage).traffic(0)
    estimate = np.array(forecast.stress_range)
    stress_range = bands(estimate, forecast.inferred.stress_range, forecast.raised.stress_range).to_band()
    latest = _latest_stress_range(evaluation)
    return CrackTraffic(
        forecast=forecast,
        stress_range=stress_range._replace(high=max(stress_range.high, latest)),
        is_resolved=not np.isnan(evaluation.whole_life.stress_range.estimate[0]),
        is_rising=latest > stress_range.high,
        safe_exponent=min(safe_exponents(pair.batch.calibration)[1] for pair in evaluation.pairs[0]),
    )


def heaviest_rated_stress(logbook: Logbook) -> float:
    """Give the stress of the heaviest vehicle that the type expects: by its class, its reference or its use."""
    model = logbook.model
    stresses = [model.curve.reference_stress_range, model.heaviest_usual_stress]
    if model.load_class_tons and model.reference_vehicle_tons:
        stresses.append(model.vehicle_stress(model.load_class_tons))
    return max(stresses)


def heaviest_logged_stress(logbook: Logbook, since: date = date.min) -> float:
    """Give the highest stress in the traffic log on or after a day, or 0."""
    entries = [traffic for traffic in traffic_log.counted_entries(logbook.traffic) if traffic.ended_on >= since]
    return max((traffic_log.stress_of(traffic, logbook.model) or 0 for traffic in entries), default=0)


def _latest_stress_range(evaluation: Evaluation) -> float:
    """Give the stress range of the last period of the stress history: the higher one, if two fit its growth."""
    reference_stress = evaluation.model.curve.reference_stress_range
    last_span_by_pair = {}  # a pair is known by its batch and the row of its installation
    for batch in evaluation.batches:
        for span in pooled_spans(batch.calibration, reference_stress, batch.series, batch.loading):
            last_span_by_pair[id(batch), int(batch.series.first[span.start])] = span
    for pair in reversed(evaluation.pairs[0]):
        last_span = last_span_by_pair.get((id(pair.batch), pair.first_row))
        if last_span:
            return max(last_span.stress_range.estimate, last_span.other_stress_range or 0)
    return 0
