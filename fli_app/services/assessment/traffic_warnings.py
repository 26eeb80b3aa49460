"""Warnings about a bridge's traffic log."""

from bisect import bisect_left
from collections.abc import Iterator
from datetime import date
from itertools import groupby

import numpy as np

from fli_app.common.errors import FliWarning
from fli_app.common.units import Units, and_more, date_text, percent_text
from fli_app.records.bridges import Logbook, LoggedTraffic
from fli_app.services.assessment import traffic_log
from fli_app.services.assessment.evaluation import EvaluatedPair, service_life
from fli_app.solver.flags import Flag

FAR_ABOVE = 1.5  # times the type's reference or heaviest usual vehicle
_NOTICEABLE_LIFE = 0.01


def traffic_doubts(book: Logbook, today: date) -> list[tuple[LoggedTraffic, Flag]]:
    """The entries that are far above the bridge's class or in the future, and not confirmed. The oldest come first."""
    model = book.model
    limit = FAR_ABOVE * max(model.heaviest_usual_stress, model.curve.reference_stress_range)
    doubts = []
    for traffic in traffic_log.counted(book.traffic):
        applies = {
            Flag.HEAVY_VEHICLE: (traffic_log.stress_of(traffic, model) or 0) > limit,
            Flag.FUTURE_DATE: traffic.ended_on > today,
        }
        flags = Flag(0)
        for flag in applies:
            if applies[flag] and flag.code not in traffic.confirmed.split():
                flags |= flag
        if flags:
            doubts.append((traffic, flags))
    return doubts


def uncounted_traffic(book: Logbook, pairs: list[EvaluatedPair], units: Units) -> Iterator[FliWarning]:
    """Logged traffic that is not in the figure, where that matters."""
    if not book.traffic:
        return
    placed = traffic_log.place(book.traffic, [pair.mount for pair in pairs], book.model)
    if placed.without_stress:
        first = f"{date_text(placed.without_stress[0].ended_on)}{and_more(len(placed.without_stress))}"
        yield FliWarning(
            "traffic_not_counted",
            f"The traffic of {first} is given by weight, but the type {book.bridge_type.name} has no reference "
            "vehicle. The figure leaves it out, and may be too low. Give the type a reference vehicle.",
        )
    yield from _unmeasured_traffic(book, pairs, placed.unmeasured)
    if placed.since_reading:
        yield from _traffic_since_reading(book, pairs[-1], placed.since_reading, units)


def _unmeasured_traffic(book: Logbook, pairs: list[EvaluatedPair], log: list[LoggedTraffic]) -> Iterator[FliWarning]:
    """The time before each installation is compared with the service that was recorded for that same time."""
    installations = [pair.mount.pair.installed_on or date.min for pair in pairs]
    for period, entries in groupby(log, lambda traffic: bisect_left(installations, traffic.ended_on)):
        period_log = list(entries)
        service = [each for each in book.service if bisect_left(installations, each.ended_on or date.min) == period]
        logged = traffic_log.life_of(period_log, book.model)
        if (logged - service_life(book.model, service)).max() >= _NOTICEABLE_LIFE:
            yield FliWarning(
                "traffic_not_counted",
                f"The log has traffic that no coupons measured, up to {date_text(period_log[-1].ended_on)}. It used "
                f"{percent_text(logged.max())} of the life, more than the figure has for that time. Record it as "
                "unmeasured service.",
            )


def _traffic_since_reading(
    book: Logbook, pair: EvaluatedPair, log: list[LoggedTraffic], units: Units
) -> Iterator[FliWarning]:
    life = traffic_log.life_of(log, book.model).max()
    heaviest = max(log, key=lambda traffic: traffic_log.stress_of(traffic, book.model) or 0)
    stress = traffic_log.stress_of(heaviest, book.model) or 0
    if life >= _NOTICEABLE_LIFE:
        yield FliWarning(
            "traffic_since_reading",
            f"The traffic logged since the coupons were last measured has used a further {percent_text(life)} of the "
            "life. That is not in the figure yet. Read the coupons.",
        )
    elif stress > pair.batch.history.heaviest[pair.last] and pair.mount.readings:
        load = traffic_log.load_text(heaviest, units)
        yield FliWarning(
            "traffic_since_reading",
            f"The crossing of {load} on {date_text(heaviest.ended_on)} is the heaviest so far, but is dated after the "
            "last reading. It is not in the figure yet. If it came before that reading, correct its date.",
        )


def below_logged_traffic_text(pair: EvaluatedPair) -> str:
    batch = pair.batch
    advice = "A coupon may be slipping, or slowed by a heavy crossing. Check the bolts and the log."
    logged = batch.logged_life[:, pair.last].max()
    measured = batch.coupon_life[:, pair.last].max()
    # The span whose traffic the coupons miss by most. It starts at the installation, unless a reading is worse.
    rows = np.arange(pair.first + 1, pair.last + 1)
    seen = batch.coupon_life[0, pair.last] - batch.coupon_life[0, rows]
    missed = np.where(batch.unseen_traffic[rows] > 0, batch.unseen_traffic[rows] - seen, 0)
    worst = int(missed.argmax())
    if missed[worst] > max(logged - measured, 0):
        since = pair.mount.readings[worst].taken_on or date.min
        return (
            f"Since {date_text(since)} the logged traffic has used {percent_text(batch.unseen_traffic[rows[worst]])} "
            f"of the life, but the coupons show only {percent_text(seen[worst])}. The figure may be too low by the "
            f"difference. {advice}"
        )
    return (
        f"The logged traffic used {percent_text(logged)} of the life, but the coupons show only "
        f"{percent_text(measured)}. The figure follows the log. {advice}"
    )
