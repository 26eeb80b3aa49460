"""A crack-growth run as JSON. Programs rely on these keys: they may be added to, never changed."""

import math

from fli_app.common.json_values import JsonObject, banded
from fli_app.common.units import MM_PER_INCH
from fli_app.fracture.engine.interaction import Interaction, ModifiedWheeler, Wheeler
from fli_app.models.crack_growth.analysis import CrackAnalysis
from fli_app.models.crack_growth.bridge_traffic import RemainingOnBridge
from fli_app.models.cycle_formats import whole_cycles


def analysis_as_json(analysis: CrackAnalysis) -> JsonObject:
    """Give the keys that every crack-growth run has. Those that a geometry fills in are null here."""
    growth = analysis.growth
    breakthrough = analysis.breakthrough
    second_tip = dict(zip(analysis.problem.geometry.size_names[1:], growth.sizes[1:, -1], strict=True))
    return {
        "cycles": whole_cycles(growth.life),
        "final_crack_mm": millimetres(analysis.final_length),
        "stop_reason": growth.stop.value,
        "failed_by": growth.failed_by,
        "initial_crack_mm": millimetres(analysis.problem.start),
        "critical_crack_mm": millimetres(analysis.critical_length),
        "final_half_length_mm": millimetres(second_tip.get("c")),
        "final_depth_mm": millimetres(second_tip.get("a")),
        "breakthrough_cycles": whole_cycles(breakthrough.cycles) if breakthrough else None,
        "passes": analysis.passes if math.isfinite(growth.life) else None,
        "overloads_mm": [millimetres(length) for length in growth.overloads],
        "cycles_without_interaction": whole_cycles((analysis.growth_without_interaction or growth).life),
        "wheeler": _wheeler_constants(analysis.problem.interaction),
        "bridge": _bridge_as_json(analysis.on_bridge) if analysis.on_bridge else None,
        "joint": None,
        "finite_elements": None,
        "panel": None,
    }


def millimetres(inches: float | None) -> float | None:
    """Convert a length for JSON. It is rounded, so that a length which was given as 15 mm reads as 15."""
    return None if inches is None else float(f"{inches * MM_PER_INCH:.10g}")


def _wheeler_constants(interaction: Interaction) -> JsonObject | None:
    if not isinstance(interaction, Wheeler):
        return None
    constants = {"exponent": interaction.exponent, "zone_factor": interaction.zone_factor}
    if isinstance(interaction, ModifiedWheeler):
        return {"delay_factor": interaction.delay_factor, **constants}
    return constants


def _bridge_as_json(on_bridge: RemainingOnBridge) -> JsonObject:
    loading = on_bridge.loading
    days = on_bridge.days
    interval_crossings, interval_days = on_bridge.inspection_interval
    return {
        "name": loading.assessment.bridge.name,
        "stress_range_ksi": loading.stress_range.estimate,
        "crossings_per_day": loading.traffic.forecast.per_day if days else None,
        **banded("crossings_left", map(_rounded_down, on_bridge.crossings)),
        **banded("days_left", map(_rounded_down, days) if days else None),
        "inspection_interval_crossings": _rounded_down(interval_crossings),
        "inspection_interval_days": _rounded_down(interval_days),
    }


def _rounded_down(count: float | None) -> int | None:
    return math.floor(count) if count is not None and math.isfinite(count) else None
