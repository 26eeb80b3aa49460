"""A crack-growth run in words and rows, the same in the window, the PDF and the terminal."""

import math
from collections.abc import Iterator

import numpy as np

from fli_app.common.formatting import count_text, date_text, plural
from fli_app.common.units import Units
from fli_app.fracture.engine.run import StopReason
from fli_app.fracture.engine.strength import FailureCriterion
from fli_app.models.crack_growth.analysis import CrackAnalysis
from fli_app.models.crack_growth.bridge_traffic import RemainingOnBridge
from fli_app.models.cycle_formats import cycles_table, cycles_text
from fli_app.models.facts import Fact
from fli_app.models.interface import DataTable
from fli_app.records.actions import ActionCode
from fli_app.services.assessment.bridge_assessment import HORIZON_YEARS
from fli_app.services.presentation.headlines import Headline
from fli_app.services.presentation.wording import stress_with_band

_STOP_LABELS = {
    StopReason.FINAL_CRACK: "Final crack",
    StopReason.FRACTURE: "Fracture",
    StopReason.YIELD: "Yield",
    StopReason.ARRESTED: "Arrested",
    StopReason.CYCLE_LIMIT: "Cycle limit",
    StopReason.BREAKTHROUGH: "Break-through",
    StopReason.EDGE: "Edge of the part",
    StopReason.TABLE_END: "End of K's range",
    StopReason.MODEL_LIMIT: "Limit of the model",
}
CRITERION_LABELS = {
    FailureCriterion.TOUGHNESS: "K at the toughness",
    FailureCriterion.YIELD: "Net-section yield",
    FailureCriterion.FEDDERSEN: "Feddersen's tangent",
    FailureCriterion.STIFFENER: "Stiffener failure",
    FailureCriterion.RIVET: "Rivet failure",
}
_HORIZON_DAYS = HORIZON_YEARS * 365


def headlines(analysis: CrackAnalysis, units: Units) -> list[Headline]:
    """Give the life, why it ended, the critical crack, and the next inspection or else the initial crack."""
    final_crack = f"at {analysis.problem.geometry.size_names[0]} = {units.length.fine_text(analysis.final_length)}"
    end = Headline("Ended by", _STOP_LABELS[analysis.growth.stop], final_crack)
    critical = _critical_crack_headline(analysis, units)
    on_bridge = analysis.on_bridge
    if on_bridge:
        return [_crossings_left_headline(analysis, on_bridge), end, critical, _inspection_headline(on_bridge)]
    return [_life_headline(analysis), end, critical, _initial_crack_headline(analysis, units)]


def _life_headline(analysis: CrackAnalysis) -> Headline:
    life = analysis.growth.life
    value = f"{cycles_text(life)} cycles" if math.isfinite(life) else cycles_text(life)
    passes = analysis.passes
    caption = f"{passes:,.1f} passes of the load" if passes and passes < 1e9 else ""
    return Headline("Life", _marked_if_cut_short(value, analysis), caption, alert=not life)


def _crossings_left_headline(analysis: CrackAnalysis, on_bridge: RemainingOnBridge) -> Headline:
    value = _marked_if_cut_short(_rounded_down_text(analysis.growth.life), analysis)
    low = _rounded_down_text(on_bridge.crossings.low)
    high = _rounded_down_text(on_bridge.crossings.high)
    caption = f"90 % band {low}–{high.lower()}" if low != high or low == "0" else ""
    return Headline("Crossings left", value, caption, alert=not on_bridge.crossings.low)


def _marked_if_cut_short(life_text: str, analysis: CrackAnalysis) -> str:
    return f"Over {life_text}" if analysis.growth.stop is StopReason.CYCLE_LIMIT else life_text


def _critical_crack_headline(analysis: CrackAnalysis, units: Units) -> Headline:
    problem = analysis.problem
    if analysis.critical_length is None:
        reason = "none fits in this geometry" if problem.strength.is_known else "no strength is known"
        return Headline("Critical crack", "–", reason)
    load = f"at {units.stress.fine_text(problem.loads.highest)}"
    return Headline("Critical crack", units.length.fine_text(analysis.critical_length), load)


def _initial_crack_headline(analysis: CrackAnalysis, units: Units) -> Headline:
    caption = "found for the target life" if analysis.target_cycles else analysis.problem.geometry.length_name
    return Headline("Initial crack", units.length.fine_text(analysis.problem.start), caption)


def _inspection_headline(on_bridge: RemainingOnBridge) -> Headline:
    crossings, days = on_bridge.inspection_interval
    if crossings < 1:
        return Headline("Inspect within", "Do not cross", "no crossing is safe", alert=True)
    if math.isinf(crossings):
        return Headline("Inspect within", "–", "the crack does not grow", alert=True)
    if days is None:
        caption = "the pace of use is not known"
    elif days <= _HORIZON_DAYS:
        caption = f"or {_days_text(days)}, if sooner"
    else:
        caption = ""
    return Headline("Inspect within", f"{_rounded_down_text(crossings)} crossings", caption)


def headline_severities(analysis: CrackAnalysis) -> dict[str, ActionCode]:
    """Mark the headlines which say that the part cannot take its load."""
    severities = {}
    on_bridge = analysis.on_bridge
    if not analysis.growth.life:
        severities["Crossings left" if on_bridge else "Life"] = ActionCode.STOP
    if on_bridge and on_bridge.inspection_interval[0] < 1:
        severities["Inspect within"] = ActionCode.STOP
    return severities


def life_facts(analysis: CrackAnalysis, units: Units) -> Iterator[Fact | str]:
    """Say what ends the life and, for a crack on a bridge, what the life rests on."""
    growth = analysis.growth
    if growth.failed_by and growth.life:
        yield Fact("Cause of failure", CRITERION_LABELS[growth.failed_by])
        yield "The life ends at the crack length where the highest load would break the part."
    if analysis.on_bridge:
        yield from _bridge_facts(analysis.on_bridge, units)
        if analysis.target_cycles:
            yield Fact("Initial crack for the target life", units.length.fine_text(analysis.problem.start))


def _bridge_facts(on_bridge: RemainingOnBridge, units: Units) -> Iterator[Fact | str]:
    loading = on_bridge.loading
    last_reading = loading.assessment.last_reading
    yield Fact("Bridge", loading.assessment.bridge.name)
    if last_reading:
        yield Fact("Coupons last read", date_text(last_reading))
    yield Fact("Stress range at the coupons", stress_with_band(loading.stress_range, units))
    yield Fact("Heaviest crossing, at the coupons", units.stress.text(loading.heaviest_stress_range))
    yield Fact("Stress factor (crack ÷ coupons)", f"{loading.stress_factor:g}")
    yield Fact("Dead stress at the crack", units.stress.text(loading.dead_stress))
    yield Fact("Inspection factor", f"{loading.inspection_factor:g}")
    yield (
        "The stress range is the higher of the bridge's mean and its recent stress. "
        "The part must stand the heaviest crossing at any time."
    )
    days = on_bridge.days
    if days and math.isfinite(on_bridge.crossings.estimate):
        yield Fact("Crossings a day", f"{loading.traffic.forecast.per_day:,.3g}")
        yield Fact("Time left", _days_text(days.estimate))
        yield Fact("Time left, low end of the band", _days_text(days.low))
        yield "The time left has a band of its own, because a higher stress would mean fewer crossings a day."
    yield (
        "The inspection interval is the low end of the band divided by the inspection factor. It counts from the day "
        "when the crack was measured. The band covers only the traffic, so the factor must cover the scatter of the "
        "material and the error in measuring the crack."
    )


def load_facts(analysis: CrackAnalysis, units: Units) -> Iterator[Fact]:
    """Give the stresses and the ΔK that the crack saw."""
    problem = analysis.problem
    loads = problem.loads
    lowest, highest = loads.extremes
    yield Fact("Gross stress", f"{units.stress.fine_number(lowest)} to {units.stress.fine_text(highest)}")
    subject = "ΔK" if loads.levels.peaks.size == 1 or loads.overloads else "Largest ΔK"
    yield Fact(f"{subject} at the start", units.intensity.fine_text(analysis.delta_k[0]))
    yield Fact(f"{subject} at the end", units.intensity.fine_text(analysis.delta_k[-1]))
    if analysis.passes is not None:
        yield Fact("One pass of the load", plural(round(loads.levels.counts.sum()), "cycle"))
    if analysis.growth.overloads:
        yield Fact("Overloads applied", f"{len(analysis.growth.overloads):,}")
    has_one_tip = len(analysis.growth.sizes) == 1
    if highest > loads.highest and has_one_tip:
        critical_length = problem.strength.critical_length(highest, problem.start)
        if critical_length:
            yield Fact("Critical crack under an overload", units.length.fine_text(critical_length))


def growth_table(analysis: CrackAnalysis, units: Units) -> DataTable:
    """Give the growth curve as a table. Each rate is the mean just before its row."""
    growth = analysis.growth
    columns = {}
    for name, sizes in zip(analysis.problem.geometry.size_names, growth.sizes, strict=True):
        columns[f"{name} ({units.length.symbol})"] = sizes * units.length.per_internal
    columns[f"ΔK ({units.intensity.symbol})"] = analysis.delta_k * units.intensity.per_internal
    columns[f"da/dN ({units.rate.symbol})"] = np.append(np.nan, analysis.rates) * units.rate.per_internal
    strength = analysis.problem.strength.at(growth.sizes)
    known_strength = np.where(np.isinf(strength), np.nan, strength)
    columns[f"Residual strength ({units.stress.symbol})"] = known_strength * units.stress.per_internal
    return cycles_table(growth.cycles, columns)


def _rounded_down_text(count: float) -> str:
    """Write a count to three significant figures, and never round it up."""
    if math.isinf(count):
        return "No end"
    power_of_ten = math.floor(math.log10(max(count, 1)))
    step = 10 ** max(power_of_ten - 2, 0)
    return count_text(count // step * step)


def _days_text(days: float) -> str:
    return f"over {HORIZON_YEARS} years" if days > _HORIZON_DAYS else plural(math.floor(days), "day")
