"""Single bridges that are large in one way or another, for the tests and the benchmark of how the work grows."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from fli_app.records.bridges import Bridge, Conflict, Logbook, LoggedTraffic, Reading, Service
from fli_app.records.ids import new_id
from fli_app.records.pair_histories import standard_pair
from fli_app.records.shipped import standard_type
from fli_app.solver.calibration import standard_calibration, standard_calibration_id
from fli_app.solver.damage import Location
from fli_app.solver.sn_curve import SNCurve

FIRST_DAY = date(1900, 1, 1)
KNEED_CURVE = SNCurve(20.0, 10_000, 3.0, knee_stress_range=14.0, lower_exponent=5.0, cutoff_stress_range=8.0)


def with_id(record):
    return record._replace(id=new_id())


def large_bridge(pairs=1, readings=3, locations=0, *, days_between=1, kneed=False, seed=0):
    """The logbook of a bridge B, whose pairs each have so many readings. The locations may have a `kneed` curve."""
    rng = np.random.default_rng(seed)
    curve = KNEED_CURVE if kneed else None
    places = tuple(Location(f"Weld {number}", float(rng.uniform(0.3, 1.2)), curve) for number in range(locations))
    bridge_type = standard_type()
    if places:
        bridge_type = with_id(bridge_type._replace(name="Long", model=replace(bridge_type.model, locations=places)))
    bridge = with_id(Bridge("B", bridge_type.id))
    logbook = Logbook(bridge, bridge_type, {standard_calibration_id(): standard_calibration()}, [], [], [])
    day = FIRST_DAY
    for _ in range(pairs):
        pair = standard_pair(bridge.id, day)
        logbook.pairs.append(pair)
        growth = np.linspace(0, 1, readings + 1)[1:, None] * [0.16, 0.22]
        lengths = (0.5 + growth + rng.uniform(-0.005, 0.005, growth.shape)).round(3).tolist()
        day += timedelta(days=0 if days_between else 1)
        for number, (al2024, al6061) in enumerate(lengths):
            day += timedelta(days=days_between)
            logbook.readings.append(with_id(Reading(pair.id, day, al2024, al6061, sequence=number)))
    return logbook


def with_service(logbook):
    """Add an entry of service on the day of each reading."""
    service = [Service(logbook.bridge.id, reading.taken_on, 1, 12.0) for reading in logbook.readings]
    return logbook._replace(service=list(map(with_id, service)))


def with_traffic(logbook, *, rising=False):
    """Log a crossing on the day of each reading. If they are `rising`, each is the heaviest so far."""
    weights = np.linspace(60, 85 if rising else 60, len(logbook.readings)).tolist()
    traffic = [
        with_id(LoggedTraffic(logbook.bridge.id, reading.taken_on, 1, tons))
        for reading, tons in zip(logbook.readings, weights, strict=True)
    ]
    return logbook._replace(traffic=traffic)


def with_voided_copies(logbook):
    """Add a voided copy of each pair, as is left by an import that was undone."""
    return logbook._replace(pairs=logbook.pairs + [with_id(pair._replace(voided=True)) for pair in logbook.pairs])


def with_conflicts(logbook):
    """Give each reading a second version, with a longer 2024-T3 crack."""
    sides = [(reading, reading._replace(al2024=reading.al2024 + 0.004)) for reading in logbook.readings]
    return logbook._replace(conflicts=tuple(map(Conflict, sides)))


def store(logbook, workspace):
    """Store a logbook's records, without its conflicts."""
    with workspace.database.writing() as transaction:
        change = transaction.start_change("FLI", "simulated")
        if logbook.model.locations:
            transaction.add(change, [logbook.bridge_type])
        for records in ([logbook.bridge], logbook.pairs, logbook.readings, logbook.service, logbook.traffic):
            if records:
                transaction.add(change, records)
