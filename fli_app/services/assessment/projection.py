"""Each bridge's life used by today, projected from its last reading."""

from datetime import date
from typing import NamedTuple

import numpy as np

from fli_app.records.bridges import Logbook
from fli_app.services.assessment import traffic_log
from fli_app.services.assessment.decisions import Storage, days_in
from fli_app.services.assessment.evaluation import Evaluation
from fli_app.solver.band import Band
from fli_app.solver.forecast import Forecasts


class SinceReading(NamedTuple):
    """The time from a bridge's last reading to today. Without a reading, it has no days."""

    last_reading: date | None
    days_of_use: int
    days_stored: int
    storage: list[Storage]  # all the times in storage that hold, earlier ones too


def since_reading(logbook: Logbook, last_reading: date | None, storage: list[Storage], today: date) -> SinceReading:
    """Divide the days since the last reading into those of use and those in storage. A retired bridge is not used."""
    if last_reading is None or last_reading >= today or logbook.bridge.retired:
        return SinceReading(last_reading, days_of_use=0, days_stored=0, storage=storage)
    days_stored = days_in(storage, last_reading, today)
    return SinceReading(last_reading, (today - last_reading).days - days_stored, days_stored, storage)


def lives_today(evaluation: Evaluation, forecasts: Forecasts, times: list[SinceReading]) -> list[Band | None]:
    """Project each bridge's life at the forecast's pace, and by no less than the traffic that was logged since."""
    model = evaluation.model
    logged_life = np.zeros((len(times), len(model.all_locations)))
    for index, (logbook, time) in enumerate(zip(evaluation.logbooks, times, strict=True)):
        if logbook.traffic:
            counted_to = time.last_reading or _end_of_service(logbook)
            later = [one for one in traffic_log.counted_entries(logbook.traffic) if one.ended_on > counted_to]
            logged_life[index] = traffic_log.life_of(later, model)
    days = np.array([time.days_of_use for time in times], dtype=float)
    return forecasts.life_after(days, logged_life).to_bands()


def _end_of_service(logbook: Logbook) -> date:
    ends = [service.ended_on for service in logbook.service if service.ended_on and not service.voided]
    return max(ends, default=date.min)
