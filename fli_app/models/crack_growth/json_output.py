"""A model's run as text and as JSON. The keys may be added to, never changed."""

import math

from fli_app.cli.text_output import print_warnings, say
from fli_app.common.json_values import JsonObject, banded, warnings_as_json
from fli_app.common.units import KN_PER_KIP, METRIC, MM_PER_INCH, MPA_PER_KSI, Units
from fli_app.fracture.engine.interaction import Wheeler
from fli_app.joints.lap_joint import LapJoint
from fli_app.joints.multiple_site import any_of, two_neighbours
from fli_app.joints.rivet_plate import RivetPlate, solved_intensities
from fli_app.joints.stiffened_panel import StiffenedPanel
from fli_app.models.crack_growth.analysis import CrackGrowthResult
from fli_app.models.crack_growth.bridge_traffic import RemainingOnBridge
from fli_app.models.crack_growth.geometries.stiffened_panel.summary import arrest_of
from fli_app.models.multiple_site.run import MultipleSiteResult
from fli_app.models.runs import Run


def print_run(run: Run, units: Units) -> None:
    headlines, found, facts = run.told(units)
    for line in (*(headline.line for headline in headlines), *facts):
        say(line)
    print_warnings(found)


def as_json(run: Run, units: Units) -> JsonObject:
    own = _sites(run.outcome) if isinstance(run.outcome, MultipleSiteResult) else _growth(run.outcome)
    return {"kind": run.outcome.case.kind, **own, "warnings": warnings_as_json(run.told(units).warnings)}


def _sites(sites: MultipleSiteResult) -> JsonObject:
    holes, pitted = sites.holes, sites.holes.pitted_life
    closed, simulated = sites.at_service
    return {
        "cycles": _whole(holes.life),
        "cycles_with_pitting": _whole(pitted[0]) if pitted else None,
        **{f"{name}_stress_mpa": getattr(sites.local, name) * MPA_PER_KSI for name in ("peak", "minimum", "residual")},
        "effective_range_mpa": holes.site.effective_range * MPA_PER_KSI,
        "probability_of_initiation": holes.initiation,
        "probability_of_breakthrough": closed._asdict(),
        "simulated": simulated._asdict(),
        "probability_of_any": float(any_of(closed.overall, sites.case.holes)),
        "probability_of_two_neighbours": two_neighbours(closed.overall, sites.case.holes),
    }


def _parts(outcome: CrackGrowthResult) -> JsonObject:
    """What only some geometries have."""
    geometry, (lowest, highest) = outcome.problem.geometry, outcome.problem.loads.extremes
    found: JsonObject = dict.fromkeys(("joint", "finite_elements", "panel"))
    if isinstance(geometry, LapJoint):
        factors = {"bending_factor_at_max": highest, "bending_factor_at_min": lowest}
        found["joint"] = {"load_shares": geometry.load_shares.tolist()} | {
            name: float(geometry.bending_factor(stress)) for name, stress in factors.items()
        }
    elif isinstance(geometry, RivetPlate):
        scale = highest * METRIC.intensity.per_internal
        solved = ((length, solved_intensities(geometry, length)) for length in geometry.solved_lengths.tolist())
        found["finite_elements"] = [
            {"crack_mm": _mm(a), "k_opening": k[0] * scale, "k_sliding": k[1] * scale} for a, k in solved
        ]
    elif isinstance(geometry, StiffenedPanel):
        stress, force = (float(own) * highest for own in geometry.carried(outcome.growth.lengths[-1]))
        arrest = arrest_of(outcome)
        found["panel"] = {
            "stiffening_ratio": geometry.stiffening_ratio,
            "efficiency": geometry.efficiency,
            "stiffener_stress_mpa": stress * MPA_PER_KSI,
            "rivet_force_kn": force * KN_PER_KIP if geometry.rivet_pitch else None,
            "arrest_mm": _mm(arrest.length) if arrest else None,
            "arrest_stress_mpa": arrest.strength * MPA_PER_KSI if arrest else None,
        }
    return found


def _growth(outcome: CrackGrowthResult) -> JsonObject:
    last = dict(zip(outcome.problem.geometry.size_names[1:], outcome.growth.sizes[1:, -1], strict=True))
    growth, model = outcome.growth, outcome.problem.interaction
    wheeler = {"exponent", "zone_factor", "delay_factor"} & set(vars(model)) if isinstance(model, Wheeler) else ()
    return {
        "cycles": _whole(growth.life),
        "final_crack_mm": _mm(growth.lengths[-1]),
        "stop_reason": growth.stop.value,
        "failed_by": growth.failed_by,
        "initial_crack_mm": _mm(outcome.problem.start),
        "critical_crack_mm": _mm(outcome.critical),
        "final_half_length_mm": _mm(last.get("c")),
        "final_depth_mm": _mm(last.get("a")),
        "breakthrough_cycles": _whole(outcome.breakthrough[0]) if outcome.breakthrough else None,
        "passes": outcome.passes if math.isfinite(growth.life) else None,
        "overloads_mm": list(map(_mm, growth.overloads)),
        "cycles_without_interaction": _whole((outcome.alone or growth).life),
        "wheeler": {name: vars(model)[name] for name in sorted(wheeler)} or None,
        "bridge": _bridge(outcome.left) if outcome.left else None,
        **_parts(outcome),
    }


def _bridge(left: RemainingOnBridge) -> JsonObject:
    carried, (crossings, days) = left.carried, left.interval
    return {
        "name": carried.assessment.bridge.name,
        "stress_range_ksi": carried.stress.estimate,
        "crossings_per_day": carried.traffic.per_day if left.days else None,
        **banded("crossings_left", map(_floor, left.crossings)),
        **banded("days_left", map(_floor, left.days) if left.days else None),
        "inspection_interval_crossings": _floor(crossings),
        "inspection_interval_days": _floor(days),
    }


def _mm(length: float | None) -> float | None:
    return None if length is None else float(f"{length * MM_PER_INCH:.10g}")


def _whole(cycles: float) -> int | None:
    return round(cycles) if math.isfinite(cycles) else None


def _floor(count: float | None) -> int | None:
    return math.floor(count) if count is not None and math.isfinite(count) else None
