"""A crack-growth run in words and rows, the same in the window, the PDF and the terminal."""

import math
from collections.abc import Iterator

import numpy as np

from fli_app.common.units import Units, count_text, date_text, plural
from fli_app.fracture.engine.interaction import ModifiedWheeler, Wheeler
from fli_app.fracture.engine.run import StopReason
from fli_app.fracture.engine.strength import FailureCriterion
from fli_app.models.crack_growth.analysis import CrackGrowthResult
from fli_app.models.crack_growth.bridge_traffic import RemainingOnBridge
from fli_app.models.crack_growth.case_keys import CalibratedWheelerSection
from fli_app.models.crack_growth.geometries.stiffened_panel.summary import joint_facts
from fli_app.services.assessment.bridge_assessment import HORIZON_YEARS
from fli_app.services.presentation.headlines import Headline
from fli_app.services.presentation.wording import stress_with_band

STOPS = {
    StopReason.FINAL_CRACK: "Final crack",
    StopReason.FRACTURE: "Fracture",
    StopReason.YIELD: "Yield",
    StopReason.ARRESTED: "Arrested",
    StopReason.CYCLE_LIMIT: "Cycle limit",
    StopReason.BREAKTHROUGH: "Break-through",
    StopReason.EDGE: "The edge",
    StopReason.TABLE_END: "End of K's range",
    StopReason.MODEL_LIMIT: "The model's limit",
}
CRITERIA = {
    FailureCriterion.TOUGHNESS: "K at the toughness",
    FailureCriterion.YIELD: "Net-section yield",
    FailureCriterion.FEDDERSEN: "Feddersen's tangent",
    FailureCriterion.STIFFENER: "Stiffener failure",
    FailureCriterion.RIVET: "Rivet failure",
}


def cycles_text(cycles: float) -> str:
    return "No end" if math.isinf(cycles) else f"{cycles:,.0f}" if cycles < 1e10 else f"{cycles:.3g}"


def headlines(outcome: CrackGrowthResult, units: Units) -> list[Headline]:
    """The life, why it ended, the critical crack, and the next inspection or the initial crack."""
    growth, problem, left = outcome.growth, outcome.problem, outcome.left
    more = "Over " * (growth.stop is StopReason.CYCLE_LIMIT)
    if left:
        low, high = (_floored(own) for own in (left.crossings.low, left.crossings.high))
        life = Headline(
            "Crossings left",
            more + _floored(growth.life),
            f"90 % band {low}–{high.lower()}" * (low != high or low == "0"),
            not left.crossings.low,
        )
    else:
        passes = outcome.passes
        caption = f"{passes:,.1f} passes of the load" if passes and passes < 1e9 else ""
        value = more + cycles_text(growth.life) + " cycles" * math.isfinite(growth.life)
        life = Headline("Life", value, caption, not growth.life)
    end = Headline(
        "Ended by",
        STOPS[growth.stop],
        f"at {problem.geometry.size_names[0]} = {units.length.fine_text(growth.lengths[-1])}",
    )
    known = problem.strength.is_known
    if outcome.critical is None:
        critical = Headline("Critical crack", "–", "none within reach" if known else "no strength is known")
    else:
        critical = Headline(
            "Critical crack",
            units.length.fine_text(outcome.critical),
            f"at {units.stress.fine_text(problem.loads.highest)}",
        )
    found = "found for that life" if outcome.case.target_cycles else problem.geometry.length_name
    return [
        life,
        end,
        critical,
        _inspection(left) if left else Headline("Initial crack", units.length.fine_text(problem.start), found),
    ]


def facts(outcome: CrackGrowthResult, units: Units) -> Iterator[str]:
    growth, problem, stress = outcome.growth, outcome.problem, units.stress
    if growth.failed_by and growth.life:
        yield f"{CRITERIA[growth.failed_by]} ends the life, at the length where the highest load would break the part."
    if left := outcome.left:
        yield from _bridge_facts(left, units)
        if outcome.case.target_cycles:
            yield f"The initial crack for that life is {units.length.fine_text(problem.start)}."
    yield from outcome.setting.facts
    lowest, highest = problem.loads.extremes
    first, last = (units.intensity.fine_number(outcome.delta_k[index]) for index in (0, -1))
    which = "ΔK" if problem.loads.levels.peaks.size == 1 or problem.loads.overloads else "The largest ΔK"
    yield (
        f"The gross stress runs from {stress.fine_number(lowest)} to {stress.fine_text(highest)}. "
        f"{which} goes from {first} to {last} {units.intensity.symbol}."
    )
    if outcome.passes is not None:
        yield f"One pass of the load has {plural(round(problem.loads.levels.counts.sum()), 'cycle')}."
    if growth.overloads:
        yield f"Overloads applied: {len(growth.overloads):,}."
    if highest > problem.loads.highest and len(growth.sizes) == 1:
        critical = problem.strength.critical_length(highest, problem.start)
        yield from [f"Under an overload, the critical crack is {units.length.fine_text(critical)}."] if critical else []
    yield from joint_facts(outcome, units)
    if problem.geometry.depth_tip == 0:
        a, c = growth.sizes[:, -1]
        yield f"At the end, the half length c is {units.length.fine_text(c)} and a ÷ c is {a / c:.2f}."
    if isinstance(outcome.case.interaction, CalibratedWheelerSection) and isinstance(
        model := problem.interaction, Wheeler
    ):
        delay = f", β = {model.delay_factor:.3f}" if isinstance(model, ModifiedWheeler) else ""
        yield f"The overload test gives α = {model.zone_factor:.3f}{delay} and m = {model.exponent:.3f}."


def curve_table(outcome: CrackGrowthResult, units: Units) -> tuple[list[str], list[list[float]]]:
    """A rate is the mean just before its row. NaN stands for what is not known."""
    growth, length = outcome.growth, units.length
    strength = outcome.problem.strength.at(growth.sizes)
    columns = {
        "Cycles": growth.cycles,
        **{
            f"{name} ({length.symbol})": own * length.per_internal
            for name, own in zip(outcome.problem.geometry.size_names, growth.sizes, strict=True)
        },
        f"ΔK ({units.intensity.symbol})": outcome.delta_k * units.intensity.per_internal,
        f"da/dN ({units.rate.symbol})": np.append(np.nan, outcome.rates) * units.rate.per_internal,
        f"Residual strength ({units.stress.symbol})": np.where(np.isinf(strength), np.nan, strength)
        * units.stress.per_internal,
    }
    return list(columns), np.array(list(columns.values())).T.tolist()


def _floored(count: float) -> str:
    """To three significant figures, and never rounded up."""
    if math.isinf(count):
        return "No end"
    step = 10 ** max(math.floor(math.log10(max(count, 1))) - 2, 0)
    return count_text(count // step * step)


def _days_text(days: float) -> str:
    return f"over {HORIZON_YEARS} years" if days > HORIZON_YEARS * 365 else plural(math.floor(days), "day")


def _inspection(left: RemainingOnBridge) -> Headline:
    crossings, days = left.interval
    if crossings < 1:
        return Headline("Inspect within", "Do not cross", "no crossing is safe", True)
    if math.isinf(crossings):
        return Headline("Inspect within", "–", "the crack does not grow", True)
    caption = (
        "the pace of use is not known"
        if days is None
        else f"or {_days_text(days)}, if sooner" * (days <= HORIZON_YEARS * 365)
    )
    return Headline("Inspect within", f"{_floored(crossings)} crossings", caption)


def _bridge_facts(left: RemainingOnBridge, units: Units) -> Iterator[str]:
    carried, stress = left.carried, units.stress
    one = carried.assessment
    read = f", last read on {date_text(one.last_reading)}" if one.last_reading else ""
    yield (
        f"{one.bridge.name}{read}, is taken to carry {stress_with_band(carried.stress, units)} "
        "at its coupons: the higher of its mean and its recent stress. "
        f"The crack's stress ratio is {carried.ratio:g}, on a dead stress of "
        f"{stress.text(carried.dead_stress)}. It must stand a crossing of {stress.text(carried.heaviest)} at the "
        "coupons at any time."
    )
    if left.days and math.isfinite(left.crossings.estimate):
        yield (
            f"At {carried.traffic.per_day:,.3g} crossings a day, {_days_text(left.days.estimate)} are left. Their "
            f"own band starts at {_days_text(left.days.low)}, since a higher stress would mean fewer crossings a day."
        )
    yield (
        f"The interval is the low end of the band ÷ {carried.factor:g}, from the day when the crack was measured. The "
        "band covers the traffic alone: that factor must cover the material's scatter and the measurement."
    )
