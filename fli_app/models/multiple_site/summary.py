"""A multiple-site run in words and rows: its headlines, facts, warnings and table."""

import math
from collections.abc import Iterator

import numpy as np

from fli_app.common.errors import FliWarning
from fli_app.common.formatting import count_text, plural
from fli_app.common.units import Units
from fli_app.fracture.geometry import describe_out_of_range
from fli_app.joints.multiple_site import probability_of_any, probability_of_two_neighbours
from fli_app.joints.shakedown import CalibratedRange
from fli_app.models.cycle_formats import cycles_table
from fli_app.models.facts import Fact
from fli_app.models.interface import DataTable
from fli_app.models.multiple_site.analysis import RowAnalysis
from fli_app.models.shared_warnings import outside_geometry_warnings, unusual_law_warnings
from fli_app.services.presentation.headlines import Headline

_NOTABLY_HIGHER = 1.25  # the Monte Carlo over the closed form
_LEAST_RESOLVED = 1e-6  # the closed form's tails are cut off below this probability
_STANDARD_ERRORS_IN_95_PERCENT = 1.96


def chance_text(probability: float) -> str:
    """Write a probability as a percentage with two significant figures. Nothing reads as impossible or as certain."""
    if probability < _LEAST_RESOLVED:
        return "< 0.0001 %"
    if probability > 0.999:
        return "> 99.9 %"
    significant_figures = 3 if probability > 0.99 else 2
    return f"{100 * probability:.{significant_figures}g} %"


def headlines(analysis: RowAnalysis) -> list[Headline]:
    """Give the mean flaw's life, the chances of break-through for one hole and for the row, and that of initiation."""
    case = analysis.case
    holes = analysis.holes
    chance = analysis.closed_form_at_service.overall
    life_caption = "of the mean flaw"
    if holes.pitted_life:
        life_caption += f"; {count_text(holes.pitted_life.cycles)} if it pits"
    neighbours = (
        f"two neighbours: {chance_text(probability_of_two_neighbours(chance, case.holes))}" if case.holes > 1 else ""
    )
    if holes.initiation is None:
        initiation = Headline("A flaw starts to grow", "–", "no threshold is given")
    else:
        initiation = Headline("A flaw starts to grow", chance_text(holes.initiation), "of flaws pass the threshold")
    return [
        Headline("Life to break-through", f"{count_text(holes.life)} cycles", life_caption),
        Headline("Broken through", chance_text(chance), f"of holes, at {case.service_cycles:,.0f} cycles"),
        Headline(
            f"Any of {plural(case.holes, 'hole')}",
            chance_text(float(probability_of_any(chance, case.holes))),
            neighbours,
        ),
        initiation,
    ]


def facts(analysis: RowAnalysis, units: Units) -> Iterator[Fact | str]:
    """Give the stress at the hole, what pitting does, and how the two methods compare."""
    holes = analysis.holes
    local = analysis.local_stress
    stress = units.stress
    yield Fact("Stress at the hole", f"{stress.number(local.minimum)} to {stress.text(local.peak)}")
    yield Fact("Residual stress at the hole", stress.text(local.residual))
    yield Fact("Effective stress range", stress.text(holes.hole_side.effective_range))
    yield Fact("Effective ΔK of the mean flaw", units.intensity.fine_text(holes.mean_path.initial_delta_k[0]))
    chances = analysis.closed_form_at_service
    if holes.pitted_life and holes.pitting and chances.pitted is not None:
        _, handover_depth = holes.pitted_life
        yield Fact("Pit growth in the first day", units.length.fine_text(holes.pitting.constant))
        yield Fact("Pit depth at which fatigue takes over", units.length.fine_text(handover_depth))
        yield Fact("Dry holes broken through", chance_text(chances.dry))
        yield Fact("Exposed holes broken through", chance_text(chances.pitted))
    samples = analysis.case.samples
    simulated = _simulated_share_text(analysis.simulated_at_service.overall, samples)
    yield Fact("Broken through, by Monte Carlo", f"{simulated} of {samples:,}")
    yield "The other chances come from the closed form. Monte Carlo checks it by drawing each scatter separately."
    yield "The model assumes that the holes are independent, that each has one flaw, and that every flaw grows."


def _simulated_share_text(share: float, samples: int) -> str:
    if share <= 0:
        return "none"
    if share >= 1:
        return "all"
    margin = _STANDARD_ERRORS_IN_95_PERCENT * math.sqrt(share * (1 - share) / samples)
    return f"{100 * share:.3g} ± {100 * margin:.1g} %"


def warnings(analysis: RowAnalysis, units: Units) -> Iterator[FliWarning]:
    """Warn where the model is used beyond its range, and say how far it has been calibrated."""
    hole_side = analysis.holes.hole_side
    mean_path = analysis.holes.mean_path
    yield from unusual_law_warnings(hole_side.law)
    if not analysis.local_stress.settled:
        yield FliWarning(
            "no_shakedown",
            "The local range is over twice the yield strength, so the hole yields in every cycle. "
            "This model does not hold.",
        )

    first_and_last_aspect = np.array([hole_side.aspect, mean_path.final_aspects[0]])
    radius_over_thickness = hole_side.diameter / (2 * hole_side.thickness)
    yield from outside_geometry_warnings(
        describe_out_of_range("a/c", first_and_last_aspect, low=0.2, high=2)
        + describe_out_of_range("r/t", radius_over_thickness, low=0.5, high=2)
    )

    lowest_valid, highest_valid = analysis.material.delta_k_range or (0, math.inf)
    lowest = mean_path.initial_delta_k.min()
    highest = mean_path.initial_delta_k.max()
    if lowest < lowest_valid or highest > highest_valid:
        reached = units.intensity.range_text(lowest, highest)
        yield FliWarning("outside_delta_k", f"The effective ΔK is {reached}, outside the law's range.")

    simulated = analysis.simulated_at_service.overall
    sampling_error = 3 * math.sqrt(simulated / analysis.case.samples)
    if simulated > _NOTABLY_HIGHER * analysis.closed_form_at_service.overall + sampling_error:
        message = (
            f"By Monte Carlo, {chance_text(simulated)} of holes break through, well above the closed form's figure. "
            "Use the higher figure."
        )
        yield FliWarning("methods_differ", message)
    yield _calibration_warning(analysis, units)


def _calibration_warning(analysis: RowAnalysis, units: Units) -> FliWarning:
    closure = analysis.case.closure.physics_object()
    if not isinstance(closure, CalibratedRange):
        return FliWarning(
            "uncalibrated",
            "On Wang's own joint, the uncalibrated versions of this model give 0.07 to 12 times the tested life. "
            "Calibrate it to a test before you rely on it.",
        )
    if math.isclose(closure.tested_range, analysis.local_stress.nominal_range, rel_tol=0.02):
        return FliWarning(
            "calibrated",
            "The effective range was calibrated to a test at this load, so this life repeats the test. "
            "It is not a prediction.",
        )
    return FliWarning(
        "uncalibrated",
        f"The effective range was calibrated at a range of {units.stress.text(closure.tested_range)}, "
        "and is scaled to this load. Real closure and shakedown may not scale in proportion.",
    )


def breakthrough_table(analysis: RowAnalysis) -> DataTable:
    """Give the chances of break-through against cycles. Those that the closed form does not resolve are left empty."""
    dry, pitted, overall = analysis.closed_form
    chances = {"Holes broken through": overall, "By Monte Carlo": analysis.simulated.overall}
    if pitted is not None:
        chances["Dry holes"] = dry
        chances["Exposed holes"] = pitted
    chances["Any hole of the row"] = np.where(
        overall < _LEAST_RESOLVED, 0, probability_of_any(overall, analysis.case.holes)
    )
    percentages = {
        f"{name} (%)": np.where(chance < _LEAST_RESOLVED, np.nan, 100 * chance) for name, chance in chances.items()
    }
    return cycles_table(analysis.cycles, percentages)
