"""Figures as sentences and phrases, the same in the window and on the command line."""

import math
from collections.abc import Callable
from datetime import UTC, date

from fli_app.common.errors import FliWarning
from fli_app.common.units import (
    Units,
    count_text,
    date_text,
    month_text,
    percent_number,
    percent_text,
    plural,
    time_text,
)
from fli_app.records.bridges import BRIDGE, Bridge, Change, Entry, Logbook, LoggedTraffic, Pair, Reading, Service
from fli_app.records.pair_histories import broken_of, cycles_of, date_of, lengths_of
from fli_app.records.shipped import preset_curves
from fli_app.services.assessment.bridge_assessment import COUPONS_SPENT, HORIZON_YEARS, Assessment, Milestone
from fli_app.services.assessment.bridge_detail import BridgeDetail, LifePoint, StressPeriod
from fli_app.solver.band import Band
from fli_app.solver.damage import COUPON_MODULUS, LifeModel, SNCurve, Status

UNKNOWN = "—"
FORECAST_COLUMNS = ("Until", "Crossings left", "Date")
PERIOD_COLUMNS = ("From", "To", "Stress range", "Crossings", "Like a vehicle of")
SITE_COLUMNS = ("Location", "Life consumed", "Stress ratio", "S-N curve")
_REACHED = "reached", "reached"


def marked_name(bridge: Bridge) -> str:
    return bridge.name + " (simulated)" * bridge.simulated + " (retired)" * bridge.retired


def about(book: Logbook) -> str:
    bridge = book.bridge
    marks = ("Retired" * bridge.retired, "Simulated" * bridge.simulated, "Lab assembly" * (bridge.kind != BRIDGE))
    return " · ".join(filter(None, (*marks, book.bridge_type.name, bridge.unit, bridge.notes)))


def change_time(change: Change) -> str:
    """By this computer's time zone."""
    return time_text(change.made_at.replace(tzinfo=UTC).astimezone())


def signed(change: Change) -> str:
    return f"{change.action} by {change.author}, {change_time(change)}" + f": {change.reason}" * bool(change.reason)


def limit_text(assessment: Assessment, limit_dates: tuple[date, date] | None) -> str:
    """When the life ends."""
    if assessment.status == Status.LIFE_USED:
        return "reached"
    if limit_dates is None:
        return UNKNOWN
    return f"over {HORIZON_YEARS} years" if limit_dates[0] == date.max else month_text(limit_dates[0])


def when_text(record: Pair | Reading, kind: str) -> str:
    if kind != BRIDGE:
        return f"{cycles_of(record):,} cycles"
    day = date_of(record)
    return date_text(day) if day else "date unknown"


def length_texts(record: Pair | Reading, text: Callable[[float], str]) -> list[str]:
    return [
        ", ".join([*([] if length is None else [text(length)]), *["broken"] * gone]) or "not read"
        for length, gone in zip(lengths_of(record), broken_of(record), strict=True)
    ]


def life_text(assessment: Assessment) -> str:
    if assessment.life is None:
        return UNKNOWN
    return ("at least " if assessment.at_least else "") + percent_text(assessment.life.estimate)


def life_range(life: Band) -> str:
    low, high = percent_number(life.low), percent_number(life.high)
    return f"{low} %" if low == high else f"{low}–{high} %"


def life_with_band(assessment: Assessment) -> str:
    return "at least " * assessment.at_least + band_text(assessment.life) if assessment.life else UNKNOWN


def band_text(life: Band) -> str:
    return f"{percent_text(life.estimate)} ({life_range(life)})"


def point_life(point: LifePoint) -> str:
    return "at least " * point.at_least + band_text(point.life)


def stress_with_band(stress: Band, units: Units) -> str:
    return f"{units.stress.text(stress.estimate)} ({units.stress.range_text(stress.low, stress.high)})"


def count_with_band(count: Band) -> str:
    return _with_band(count, lambda value: "no limit" if math.isinf(value) else count_text(value))


def service_text(service: Service, units: Units) -> str:
    if service.life_fraction is not None:
        return f"{service.life_fraction * 100:g} % of life"
    return f"{service.crossings:,} crossings at {units.stress.text(service.stress_range or 0)}"


def traffic_text(traffic: LoggedTraffic, units: Units) -> str:
    crossings = plural(traffic.crossings, "crossing")
    if traffic.vehicle_tons is None:
        return f"{crossings} at {units.stress.text(traffic.stress_range or 0)}"
    return f"{crossings} by a vehicle of {round(traffic.vehicle_tons, 1):g} tons"


def allowance_text(high_without_allowance: float, life: Band) -> str:
    """How much of the band is the allowance for retardation. It is empty where that does not show in whole percent."""
    without, high = percent_number(high_without_allowance), percent_number(life.high)
    return "" if without == high else f"{without}–{high} % is the allowance for retardation"


def entry_text(entry: Entry, kind: str, units: Units) -> str:
    """All that an entry says, in a line."""
    if isinstance(entry, Service):
        when = f"up to {date_text(entry.ended_on)}" if entry.ended_on else "before the first coupons"
        parts = [f"Service {when}: {service_text(entry, units)}"]
    elif isinstance(entry, LoggedTraffic):
        parts = [f"Traffic up to {date_text(entry.ended_on)}: {traffic_text(entry, units)}"]
    else:
        al2024, al6061 = length_texts(entry, units.length.text)
        name = "Installation" if isinstance(entry, Pair) else "Reading"
        parts = [f"{name}, {when_text(entry, kind)}: 2024-T3 {al2024}, 6061-T6 {al6061}"]
        parts.append(f"±{units.length.text(entry.accuracy)}")
        if isinstance(entry, Pair):
            parts += [f"pre-cracked at {units.stress.text(entry.precrack_stress)}", entry.lot and f"lot {entry.lot}"]
        else:
            parts.append(f"{entry.cycles:,} counted" if kind == BRIDGE and entry.cycles is not None else "")
            parts.append(f"{units.stress.text(entry.applied_stress)} applied" if entry.applied_stress else "")
        parts.append(entry.inspector)
    return "; ".join(filter(None, [*parts, entry.notes, "voided" * entry.voided]))


def curve_text(curve: SNCurve, units: Units) -> str:
    for name, preset in preset_curves().items():
        if curve == preset:
            return f"{name}, exponent {curve.exponent:g}"
    text = (
        f"{curve.reference_cycles:,.0f} cycles at {units.stress.text(curve.reference_stress_range)}, "
        f"exponent {curve.exponent:g}"
    )
    if curve.knee_stress_range:
        text += f", {curve.lower_exponent:g} below {units.stress.text(curve.knee_stress_range)}"
    if curve.cutoff_stress_range:
        text += f", no damage below {units.stress.text(curve.cutoff_stress_range)}"
    return text


def period_rows(detail: BridgeDetail, units: Units) -> list[tuple[str, ...]]:
    kind, model = detail.book.bridge.kind, detail.book.model
    return [
        (
            when_text(period.start, kind),
            when_text(period.end, kind),
            period_stress(period, units),
            count_with_band(period.crossings),
            tons_text(model.vehicle_tons(period.stress_range.estimate)),
        )
        for period in detail.periods
    ]


def period_stress(period: StressPeriod, units: Units) -> str:
    other = f"; {units.stress.text(period.other_stress_range)} also fits" if period.other_stress_range else ""
    return stress_with_band(period.stress_range, units) + other


def member_text(model: LifeModel, units: Units) -> str:
    modulus = (model.member_modulus or COUPON_MODULUS) * units.stress.per_internal
    return f"{count_text(modulus)} {units.stress.symbol}"


def tons_text(tons: float | None) -> str:
    return UNKNOWN if tons is None else f"{tons:.0f} tons"


def site_rows(detail: BridgeDetail, units: Units) -> list[tuple[str, ...]]:
    """The worst first."""
    model, lives = detail.book.model, detail.site_life
    return [
        (
            site.name,
            band_text(lives[site.name]) if detail.assessment.life else UNKNOWN,
            f"{site.stress_factor:g}",
            curve_text(model.curve_at(site), units),
        )
        for site in sorted(model.sites, key=lambda site: -lives[site.name].estimate)
    ]


def forecast_rows(assessment: Assessment) -> list[tuple[str, str, str]]:
    """Each milestone's name, the crossings left until it, and its date."""
    model = assessment.bridge_type.model
    names = {
        Status.WATCH.value: f"{percent_text(model.watch_threshold)} of life (Watch)",
        Status.REVIEW.value: f"{percent_text(model.review_threshold)} of life (Review)",
        Status.LIFE_USED.value: "100 % of life",
        COUPONS_SPENT: "Coupons spent",
    }
    return [
        (names[key], *(_REACHED if key == assessment.status == Status.LIFE_USED else _milestone_texts(assessment, m)))
        for key, m in assessment.forecast.items()
        if key != Status.REVIEW or model.review_threshold < 1
    ]


def forecast_basis(assessment: Assessment, units: Units) -> str:
    stress = units.stress.text(assessment.forecast_stress)
    return (
        f"From the last reading, for crossings at {stress}. In brackets: the 90 % band." if assessment.forecast else ""
    )


def model_notes(model: LifeModel) -> list[FliWarning]:
    return [
        FliWarning("assumed_exponent", f"The S-N exponent is taken as {model.curve.exponent:g}."),
        FliWarning("band_scope", "The 90 % band does not cover the S-N curve, or unlogged heavy vehicles."),
    ]


def notes(assessment: Assessment) -> list[FliWarning]:
    """What every figure of this bridge takes for granted."""
    found = model_notes(assessment.bridge_type.model)
    if assessment.bridge.kind == BRIDGE and not assessment.earlier_service_known:
        message = "Service before the first coupons is unknown and not in the figure."
        found.insert(0, FliWarning("earlier_service_unknown", message))
    return found


def _milestone_texts(assessment: Assessment, milestone: Milestone) -> tuple[str, str]:
    def month(days: float) -> str:
        day = assessment.date_after(days)
        return f"over {HORIZON_YEARS} years" if day is None else month_text(day)

    if milestone.crossings.estimate == 0:
        return _REACHED
    dates = _with_band(milestone.days, month) if milestone.days else "pace of use not known yet"
    return count_with_band(milestone.crossings), dates


def _with_band(band: Band, text: Callable[[float], str]) -> str:
    estimate, low, high = map(text, band)
    return estimate if low == high else f"{estimate} ({low} to {high})"
