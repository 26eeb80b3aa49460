"""The JSON of `fli status`. Programs rely on these keys: they may be added to, never changed."""

from fli_app.common.json_values import JsonObject, banded, finite_or_none, warnings_as_json
from fli_app.records.bridges import Logbook, Reading
from fli_app.records.pair_histories import cycles_of, date_of
from fli_app.services.assessment import traffic_log
from fli_app.services.assessment.bridge_assessment import Assessment, Milestone
from fli_app.services.assessment.bridge_detail import BridgeDetail
from fli_app.services.presentation.wording import notes
from fli_app.solver.band import Band


def assessment_as_json(assessment: Assessment) -> JsonObject:
    """Lay out one bridge's headline figures, as in the list of the fleet."""
    bridge = assessment.bridge
    action = assessment.action
    forecast = {name: _milestone(assessment, milestone) for name, milestone in assessment.forecast.items()}
    return {
        "bridge": bridge.name,
        "kind": bridge.kind,
        "type": assessment.bridge_type.name,
        "unit": bridge.unit,
        "retired": bridge.retired,
        "simulated": bridge.simulated,
        "action": {"code": action.code.value, "message": action.message} if action else None,
        "status": assessment.status.value,
        "readings": assessment.readings,
        "last_reading": assessment.last_reading,
        **_band("stress_range_ksi", assessment.stress_range),
        **_band("crossings", assessment.crossings),
        **_band("life_consumed", assessment.life),
        **_band("life_consumed_today", assessment.life_today),
        "life_consumed_high_without_allowance": assessment.high_without_allowance,
        "at_least": assessment.is_lower_limit,
        "worst_location": assessment.worst_location if assessment.life else None,
        "next_reading": assessment.next_reading,
        "overdue": assessment.overdue,
        "forecast": forecast or None,
        "forecast_stress_range_ksi": assessment.forecast_stress if assessment.forecast else None,
        "warnings": warnings_as_json(assessment.warnings),
        "notes": warnings_as_json(notes(assessment)),
    }


def detail_as_json(bridge_detail: BridgeDetail) -> JsonObject:
    """Lay out one bridge in full: its headline figures, then its history, traffic and locations."""
    load_histogram = [
        {"stress_range_ksi": level.stress_range, "vehicle_tons": level.vehicle_tons, "crossings": level.crossings}
        for level in bridge_detail.histogram
    ]
    locations = [
        {"location": name, **_band("life_consumed", life if bridge_detail.assessment.life else None)}
        for name, life in bridge_detail.life_by_location.items()
    ]
    return {
        **assessment_as_json(bridge_detail.assessment),
        "history": _history(bridge_detail),
        "stress_history": _stress_history(bridge_detail),
        "load_histogram": load_histogram,
        "traffic_log": _traffic_log(bridge_detail.logbook),
        "locations": locations,
    }


def _history(bridge_detail: BridgeDetail) -> list[JsonObject]:
    """Lay out the figures at each reading. Pairs are counted from 1."""
    return [
        {
            "date": point.record.taken_on,
            "cycles": point.record.cycles,
            "al2024_in": point.record.al2024,
            "al6061_in": point.record.al6061,
            "pair": point.pair_index + 1,
            "stress_range_ksi": point.stress_range,
            "crossings": point.crossings,
            **_band("life_consumed", point.life),
            "life_consumed_high_without_allowance": point.high_without_allowance,
            "flags": [flag.code for flag in point.flags],
        }
        for point in bridge_detail.points
        if isinstance(point.record, Reading)
    ]


def _stress_history(bridge_detail: BridgeDetail) -> list[JsonObject]:
    return [
        {
            "from": date_of(period.start),
            "to": date_of(period.end),
            "from_cycles": cycles_of(period.start),
            "to_cycles": cycles_of(period.end),
            **_band("stress_range_ksi", period.stress_range),
            "other_stress_range_ksi": period.other_stress_range,
            **_band("crossings", period.crossings),
        }
        for period in bridge_detail.periods
    ]


def _traffic_log(logbook: Logbook) -> list[JsonObject]:
    return [
        {
            "date": traffic.ended_on,
            "crossings": traffic.crossings,
            "vehicle_tons": traffic.vehicle_tons,
            "stress_range_ksi": traffic_log.stress_of(traffic, logbook.bridge_type.model),
        }
        for traffic in traffic_log.counted_entries(logbook.traffic)
    ]


def _milestone(assessment: Assessment, milestone: Milestone) -> JsonObject:
    """Lay out the crossings that are left until a milestone of the forecast, and its date if that is known."""
    dates = [assessment.date_after(days) for days in milestone.days] if milestone.days else None
    return _band("crossings", milestone.crossings) | banded("date", dates)


def _band(key: str, band: Band | None) -> JsonObject:
    """Give the keys of an estimate and of its band's two ends. A value that is missing or not finite is null."""
    values = [finite_or_none(value) for value in band] if band else None
    return banded(key, values)
