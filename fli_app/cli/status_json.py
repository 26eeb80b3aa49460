"""The JSON of `fli status`. Programs rely on these keys: they may be added to, never changed."""

from fli_app.common.json_values import JsonObject, banded, finite_or_none, warnings_as_json
from fli_app.records.bridges import Reading
from fli_app.records.pair_histories import cycles_of, date_of
from fli_app.services.assessment import traffic_log
from fli_app.services.assessment.bridge_assessment import Assessment, Milestone
from fli_app.services.assessment.bridge_detail import BridgeDetail
from fli_app.services.presentation.wording import notes
from fli_app.solver.band import Band


def assessment(result: Assessment) -> JsonObject:
    bridge = result.bridge
    return {
        "bridge": bridge.name,
        "kind": bridge.kind,
        "type": result.bridge_type.name,
        "unit": bridge.unit,
        "retired": bridge.retired,
        "simulated": bridge.simulated,
        "status": result.status.value,
        "readings": result.readings,
        "last_reading": result.last_reading,
        **_band("stress_range_ksi", result.stress_range),
        **_band("crossings", result.crossings),
        **_band("life_consumed", result.life),
        "life_consumed_high_without_allowance": result.high_without_allowance,
        "at_least": result.at_least,
        "worst_location": result.worst_site if result.life else None,
        "next_reading": result.next_reading,
        "overdue": result.overdue,
        "forecast": {name: _milestone(result, milestone) for name, milestone in result.forecast.items()} or None,
        "forecast_stress_range_ksi": result.forecast_stress if result.forecast else None,
        "warnings": warnings_as_json(result.warnings),
        "notes": warnings_as_json(notes(result)),
    }


def detail(result: BridgeDetail) -> JsonObject:
    return {
        **assessment(result.assessment),
        "history": [
            {
                "date": point.record.taken_on,
                "cycles": point.record.cycles,
                "al2024_in": point.record.al2024,
                "al6061_in": point.record.al6061,
                "pair": point.place + 1,
                "stress_range_ksi": point.stress_range,
                "crossings": point.crossings,
                **_band("life_consumed", point.life),
                "life_consumed_high_without_allowance": point.high_without_allowance,
                "flags": [flag.code for flag in point.flags],
            }
            for point in result.points
            if isinstance(point.record, Reading)
        ],
        "stress_history": [
            {
                "from": date_of(period.start),
                "to": date_of(period.end),
                "from_cycles": cycles_of(period.start),
                "to_cycles": cycles_of(period.end),
                **_band("stress_range_ksi", period.stress_range),
                "other_stress_range_ksi": period.other_stress_range,
                **_band("crossings", period.crossings),
            }
            for period in result.periods
        ],
        "load_histogram": [
            {"stress_range_ksi": level.stress_range, "vehicle_tons": level.vehicle_tons, "crossings": level.crossings}
            for level in result.histogram
        ],
        "traffic_log": [
            {
                "date": traffic.ended_on,
                "crossings": traffic.crossings,
                "vehicle_tons": traffic.vehicle_tons,
                "stress_range_ksi": traffic_log.stress_of(traffic, result.book.bridge_type.model),
            }
            for traffic in traffic_log.counted(result.book.traffic)
        ],
        "locations": [
            {"location": name, **_band("life_consumed", life if result.assessment.life else None)}
            for name, life in result.site_life.items()
        ],
    }


def _milestone(result: Assessment, milestone: Milestone) -> JsonObject:
    dates = [result.date_after(days) for days in milestone.days] if milestone.days else None
    return _band("crossings", milestone.crossings) | banded("date", dates)


def _band(key: str, band: Band | None) -> JsonObject:
    return banded(key, map(finite_or_none, band) if band else None)
