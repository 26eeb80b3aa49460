"""A multiple-site run as JSON. Programs rely on these keys: they may be added to, never changed."""

from fli_app.common.json_values import JsonObject
from fli_app.common.units import MPA_PER_KSI
from fli_app.joints.multiple_site import probability_of_any, probability_of_two_neighbours
from fli_app.models.cycle_formats import whole_cycles
from fli_app.models.multiple_site.analysis import BreakthroughChances, RowAnalysis


def analysis_as_json(analysis: RowAnalysis) -> JsonObject:
    holes = analysis.holes
    closed_form = analysis.closed_form_at_service
    return {
        "cycles": whole_cycles(holes.life),
        "cycles_with_pitting": whole_cycles(holes.pitted_life.cycles) if holes.pitted_life else None,
        "peak_stress_mpa": analysis.local_stress.peak * MPA_PER_KSI,
        "minimum_stress_mpa": analysis.local_stress.minimum * MPA_PER_KSI,
        "residual_stress_mpa": analysis.local_stress.residual * MPA_PER_KSI,
        "effective_range_mpa": holes.hole_side.effective_range * MPA_PER_KSI,
        "probability_of_initiation": holes.initiation,
        "probability_of_breakthrough": _chances_as_json(closed_form),
        "simulated": _chances_as_json(analysis.simulated_at_service),
        "probability_of_any": float(probability_of_any(closed_form.overall, analysis.case.holes)),
        "probability_of_two_neighbours": probability_of_two_neighbours(closed_form.overall, analysis.case.holes),
    }


def _chances_as_json(chances: BreakthroughChances) -> JsonObject:
    return {"dry": chances.dry, "pitted": chances.pitted, "overall": chances.overall}
