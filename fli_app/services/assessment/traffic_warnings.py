"""Warnings about a bridge's traffic log."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from itertools import groupby

import numpy as np

from fli_app.common.cautions import USED_MORE
from fli_app.common.errors import FliWarning
from fli_app.common.formatting import and_more, date_text, percent_text
from fli_app.common.units import Units
from fli_app.records.bridges import Logbook, LoggedTraffic, Service
from fli_app.services.assessment import traffic_log
from fli_app.services.assessment.evaluation import EvaluatedPair, service_life
from fli_app.solver.flags import Flag

_FAR_ABOVE_CLASS = 1.5  # times the stress of the type's reference or heaviest usual vehicle
_NOTICEABLE_LIFE = 0.01  # traffic that used less of the life may be missing from the figure without a warning


def traffic_doubts(logbook: Logbook, today: date) -> list[tuple[LoggedTraffic, Flag]]:
    """The entries that are far above the bridge's class or in the future, and not confirmed. The oldest come first."""
    model = logbook.model
    stress_limit = _FAR_ABOVE_CLASS * max(model.heaviest_usual_stress, model.curve.reference_stress_range)
    doubts = []
    for traffic in traffic_log.counted_entries(logbook.traffic):
        stress = traffic_log.stress_of(traffic, model) or 0
        flags = Flag(0)
        if stress > stress_limit and not _is_confirmed(traffic, Flag.HEAVY_VEHICLE):
            flags |= Flag.HEAVY_VEHICLE
        if traffic.ended_on > today and not _is_confirmed(traffic, Flag.FUTURE_DATE):
            flags |= Flag.FUTURE_DATE
        if flags:
            doubts.append((traffic, flags))
    return doubts


def _is_confirmed(traffic: LoggedTraffic, doubt: Flag) -> bool:
    return doubt.code in traffic.confirmed.split()


def uncounted_traffic_warnings(logbook: Logbook, pairs: list[EvaluatedPair], units: Units) -> Iterator[FliWarning]:
    """Warn of logged traffic that is not in the figure, where that matters."""
    if not logbook.traffic:
        return
    placed = traffic_log.place(logbook.traffic, [pair.history for pair in pairs], logbook.model)
    if placed.without_stress:
        dates = f"{date_text(placed.without_stress[0].ended_on)}{and_more(len(placed.without_stress))}"
        yield FliWarning(
            "traffic_not_counted",
            f"The traffic of {dates} is given by weight, but the type {logbook.bridge_type.name} has no reference "
            "vehicle to compare it with. It is left out, so the bridge may have used more of its life than shown. "
            "Ask the fleet engineer to give the type a reference vehicle.",
        )
    yield from _unmeasured_traffic_warnings(logbook, pairs, placed.unmeasured)
    if placed.since_reading:
        yield from _since_reading_warnings(logbook, pairs[-1], placed.since_reading, units)


def _unmeasured_traffic_warnings(
    logbook: Logbook, pairs: list[EvaluatedPair], log: list[LoggedTraffic]
) -> Iterator[FliWarning]:
    """Warn where traffic that no coupons measured used more life than the recorded service accounts for.

    The traffic before each installation is compared with the service that was recorded for that same time.
    """
    installations = [pair.history.pair.installed_on or date.min for pair in pairs]

    def period_of(entry: LoggedTraffic | Service) -> int:
        """The index of the first pair that was installed on or after the entry's date."""
        return bisect_left(installations, entry.ended_on or date.min)

    service_by_period = defaultdict(list)
    for service in logbook.service:
        service_by_period[period_of(service)].append(service)
    for period, entries in groupby(log, period_of):
        period_log = list(entries)
        logged_life = traffic_log.life_of(period_log, logbook.model)
        missing_life = logged_life - service_life(logbook.model, service_by_period[period])
        if missing_life.max() >= _NOTICEABLE_LIFE:
            yield FliWarning(
                "traffic_not_counted",
                f"The log has traffic that no coupons measured, up to {date_text(period_log[-1].ended_on)}. It used "
                f"{percent_text(logged_life.max())} of the life, more than Life consumed includes for that time. "
                "Record it as unmeasured service.",
            )


def _since_reading_warnings(
    logbook: Logbook, pair: EvaluatedPair, log: list[LoggedTraffic], units: Units
) -> Iterator[FliWarning]:
    """Warn if the traffic since the pair was last measured used noticeable life, or has its heaviest crossing."""
    life = traffic_log.life_of(log, logbook.model).max()
    heaviest = max(log, key=lambda traffic: traffic_log.stress_of(traffic, logbook.model) or 0)
    highest_stress = traffic_log.stress_of(heaviest, logbook.model) or 0
    if life >= _NOTICEABLE_LIFE:
        yield FliWarning(
            "traffic_since_reading",
            f"The traffic logged since the coupons were last measured has used a further {percent_text(life)} of the "
            "life. That is not in Life consumed yet. Read the coupons.",
        )
    elif highest_stress > pair.batch.peak_loads.heaviest[pair.last_row] and pair.history.readings:
        load = traffic_log.load_text(heaviest, units)
        yield FliWarning(
            "traffic_since_reading",
            f"The crossing of {load} on {date_text(heaviest.ended_on)} is the heaviest so far, but is dated after the "
            "last reading. It is not in Life consumed yet. Read the coupons, or correct its date if it came before "
            "that reading.",
        )


def below_logged_traffic_text(pair: EvaluatedPair) -> str:
    """The message for a pair whose coupons show less life than the traffic log does.

    It names the span whose traffic the coupons miss by most. That span ends at the last reading, and starts at the
    installation unless it is worse from one of the readings.
    """
    batch = pair.batch
    advice = (
        "Check the bolts and the traffic log: a coupon may be slipping, or a heavy crossing may have slowed its crack."
    )
    logged_life = batch.logged_life[:, pair.last_row].max()
    coupon_life = batch.coupon_life[:, pair.last_row].max()
    missed_since_installation = max(logged_life - coupon_life, 0)

    # These run over the readings, and give the life at the coupon site from each one on.
    rows = np.arange(pair.first_row + 1, pair.last_row + 1)
    logged_since = batch.unseen_traffic[rows]  # 0 where the coupons can have seen it
    seen_since = batch.coupon_life[0, pair.last_row] - batch.coupon_life[0, rows]
    missed_since = np.where(logged_since > 0, logged_since - seen_since, 0)
    worst = int(missed_since.argmax())
    if missed_since[worst] > missed_since_installation:
        since = pair.history.readings[worst].taken_on or date.min
        return (
            f"Since {date_text(since)} the logged traffic has used {percent_text(logged_since[worst])} of the life, "
            f"but the coupons show only {percent_text(seen_since[worst])}. {USED_MORE} {advice}"
        )
    return (
        f"The logged traffic used {percent_text(logged_life)} of the life, but the coupons show only "
        f"{percent_text(coupon_life)}. Life consumed follows the log, because that is higher. {advice}"
    )
