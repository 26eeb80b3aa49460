"""Figures as sentences and phrases, the same in the window and on the command line."""

import math
from collections.abc import Callable
from datetime import UTC, date

from fli_app.common.errors import FliWarning
from fli_app.common.formatting import count_text, date_text, month_text, percent_number, percent_text, plural, time_text
from fli_app.common.text import name_key
from fli_app.common.units import Units
from fli_app.records.bridges import BRIDGE, Bridge, Change, Entry, Logbook, LoggedTraffic, Pair, Reading, Service
from fli_app.records.pair_histories import broken_of, cycles_of, date_of, lengths_of
from fli_app.records.shipped import preset_curves
from fli_app.services.assessment.bridge_assessment import HORIZON_YEARS, Assessment
from fli_app.services.assessment.bridge_detail import BridgeDetail, StressPeriod
from fli_app.services.assessment.life_history import LifePoint
from fli_app.solver.band import Band
from fli_app.solver.damage import COUPON_MODULUS, COUPON_SITE, LifeModel, Location, Status
from fli_app.solver.sn_curve import SNCurve

UNKNOWN = "—"
PERIOD_COLUMNS = ("From", "To", "Stress range", "Crossings", "Like a vehicle of")
LOCATION_COLUMNS = ("Location", "Life consumed", "Stress factor", "S-N curve", "Source of the factor")
REACHED = "reached"
BEYOND_HORIZON = f"over {HORIZON_YEARS} years"


def marked_name(bridge: Bridge) -> str:
    """Give a bridge's name, with a mark if it is simulated or retired."""
    name = bridge.name
    if bridge.simulated:
        name += " (simulated)"
    if bridge.retired:
        name += " (retired)"
    return name


def bridge_description(logbook: Logbook) -> str:
    """Describe a bridge in one line: any marks and other names, then its type, load class, unit and notes."""
    bridge = logbook.bridge
    parts = []
    if bridge.retired:
        parts.append("Retired")
    if bridge.simulated:
        parts.append("Simulated")
    if bridge.kind != BRIDGE:
        parts.append("Lab assembly")
    other_names = [name for name in logbook.joined_names if name_key(name) != name_key(bridge.name)]
    if other_names:
        parts.append(f"Also called {', '.join(other_names)}")
    parts.append(logbook.bridge_type.name)
    if bridge.kind == BRIDGE:
        parts.append(load_class_text(logbook.bridge_type.model))
    parts += [bridge.unit, bridge.notes]
    return " · ".join(part for part in parts if part)


def load_class_text(model: LifeModel) -> str:
    """Word the heaviest vehicle that a type is rated for: "Load class 60 tons"."""
    return "Load class not stated" if model.load_class is None else f"Load class {model.load_class:g} tons"


def change_time(change: Change) -> str:
    """Word when a change was made, in this computer's time zone."""
    return time_text(change.made_at.replace(tzinfo=UTC).astimezone())


def change_text(change: Change) -> str:
    """Word a change: what was done, by whom, when and why."""
    text = f"{change.action} by {change.author}, {change_time(change)}"
    if change.reason:
        text += f": {change.reason}"
    return text


def limit_text(assessment: Assessment, limit_dates: tuple[date, date] | None) -> str:
    """Word the month in which the life ends, by the estimate."""
    if assessment.status == Status.LIFE_USED:
        return REACHED
    if limit_dates is None:
        return UNKNOWN
    expected, _earliest = limit_dates
    return BEYOND_HORIZON if expected == date.max else month_text(expected)


def when_text(record: Pair | Reading, kind: str) -> str:
    """Word when an entry was made: by date on a bridge, by cycles on an assembly. `kind` is the bridge's."""
    if kind != BRIDGE:
        return f"{cycles_of(record):,} cycles"
    day = date_of(record)
    return date_text(day) if day else "date unknown"


def length_texts(record: Pair | Reading, text: Callable[[float], str]) -> list[str]:
    """Word each of the two cracks: its length as `text` gives it, and whether it is broken, or else "not read"."""
    texts = []
    for tip_to_tip, is_broken in zip(lengths_of(record), broken_of(record), strict=True):
        parts = []
        if tip_to_tip is not None:
            parts.append(text(tip_to_tip))
        if is_broken:
            parts.append("broken")
        texts.append(", ".join(parts) or "not read")
    return texts


def life_text(assessment: Assessment) -> str:
    """Word the estimate of the life used, without its band: "62 %", or "at least 62 %"."""
    if assessment.life is None:
        return UNKNOWN
    text = percent_text(assessment.life.estimate)
    return f"at least {text}" if assessment.is_lower_limit else text


def life_range(life: Band) -> str:
    """Word the two ends of a life's band: "48–81 %"."""
    low = percent_number(life.low)
    high = percent_number(life.high)
    return f"{low} %" if low == high else f"{low}–{high} %"


def life_with_band(assessment: Assessment) -> str:
    """Word a bridge's life used, with its band, and with "at least" where it is a lower limit."""
    if assessment.life is None:
        return UNKNOWN
    text = band_text(assessment.life)
    return f"at least {text}" if assessment.is_lower_limit else text


def band_text(life: Band) -> str:
    """Word a life with its band: "62 % (48–81 %)"."""
    return f"{percent_text(life.estimate)} ({life_range(life)})"


def point_life(point: LifePoint) -> str:
    """Word the life used after one entry, as `life_with_band` does for the whole bridge."""
    text = band_text(point.life)
    return f"at least {text}" if point.is_lower_limit else text


def stress_with_band(stress: Band, units: Units) -> str:
    """Word a stress with its band: "17.3 ksi (15.1–19.8 ksi)"."""
    return f"{units.stress.text(stress.estimate)} ({units.stress.range_text(stress.low, stress.high)})"


def count_with_band(count: Band) -> str:
    """Word a number of crossings with its band: "11,000 (7,500 to 16,200)"."""
    return with_band(count, lambda value: "no limit" if math.isinf(value) else count_text(value))


def service_text(service: Service, units: Units) -> str:
    """Word how much use an entry of service stands for."""
    if service.life_fraction is not None:
        return f"{service.life_fraction * 100:g} % of life"
    return f"{plural(service.crossings or 0, 'crossing')} at {units.stress.text(service.stress_range or 0)}"


def traffic_text(traffic: LoggedTraffic, units: Units) -> str:
    """Word the crossings of logged traffic, and their vehicle or their stress."""
    crossings = plural(traffic.crossings, "crossing")
    if traffic.vehicle_tons is None:
        return f"{crossings} at {units.stress.text(traffic.stress_range or 0)}"
    return f"{crossings} by a vehicle of {round(traffic.vehicle_tons, 1):g} tons"


def allowance_text(high_without_allowance: float, life: Band) -> str:
    """Word how much of the band is the allowance for retardation, or nothing if that does not show in whole percent."""
    without = percent_number(high_without_allowance)
    high = percent_number(life.high)
    return "" if without == high else f"{without}–{high} % allows for cracks slowed by heavy loads"


def entry_text(entry: Entry, kind: str, units: Units) -> str:
    """Word all that an entry says, in one line. `kind` is the bridge's."""
    if isinstance(entry, Service):
        when = f"up to {date_text(entry.ended_on)}" if entry.ended_on else "before the first coupons"
        parts = [f"Service {when}: {service_text(entry, units)}"]
    elif isinstance(entry, LoggedTraffic):
        parts = [f"Traffic up to {date_text(entry.ended_on)}: {traffic_text(entry, units)}"]
    else:
        parts = _measurement_parts(entry, kind, units)
    if entry.notes:
        parts.append(entry.notes)
    if entry.voided:
        parts.append("voided")
    return "; ".join(parts)


def _measurement_parts(entry: Pair | Reading, kind: str, units: Units) -> list[str]:
    """Word the facts of an installation or a reading, one phrase for each."""
    al2024, al6061 = length_texts(entry, units.length.text)
    name = "Installation" if isinstance(entry, Pair) else "Reading"
    parts = [
        f"{name}, {when_text(entry, kind)}: 2024-T3 {al2024}, 6061-T6 {al6061}",
        f"±{units.length.text(entry.accuracy)}",
    ]
    if isinstance(entry, Pair):
        parts.append(f"starting cracks made at {units.stress.text(entry.precrack_stress)}")
    else:
        if kind == BRIDGE and entry.cycles is not None:
            parts.append(f"{entry.cycles:,} counted")
        if entry.applied_stress:
            parts.append(f"{units.stress.text(entry.applied_stress)} applied")
    if entry.lot:
        parts.append(f"lot {entry.lot}")
    if isinstance(entry, Pair) and (entry.al2024_serial or entry.al6061_serial):
        parts.append(f"serial numbers {entry.al2024_serial or UNKNOWN} and {entry.al6061_serial or UNKNOWN}")
    if entry.inspector:
        parts.append(entry.inspector)
    return parts


def curve_text(curve: SNCurve, units: Units, *, exact: bool = False) -> str:
    """Word an S-N curve: by its name if it is a preset, and else by its constants. `exact` stresses are not rounded."""
    stress_text = units.stress.typed_text if exact else units.stress.text
    for name, preset in preset_curves().items():
        if curve == preset:
            return f"{name}, exponent {curve.exponent:g}"
    text = (
        f"{curve.reference_cycles:,.0f} cycles at {stress_text(curve.reference_stress_range)}, "
        f"exponent {curve.exponent:g}"
    )
    if curve.knee_stress_range:
        text += f", {curve.lower_exponent:g} below {stress_text(curve.knee_stress_range)}"
    if curve.cutoff_stress_range:
        text += f", no damage below {stress_text(curve.cutoff_stress_range)}"
    return text


def period_rows(detail: BridgeDetail, units: Units) -> list[tuple[str, ...]]:
    """Word the periods of the stress history as rows under `PERIOD_COLUMNS`."""
    kind = detail.logbook.bridge.kind
    model = detail.logbook.model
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
    """Word a period's stress with its band, and the other stress that fits, if there is one."""
    text = stress_with_band(period.stress_range, units)
    if period.other_stress_range:
        text += f"; {units.stress.text(period.other_stress_range)} also fits"
    return text


def member_text(model: LifeModel, units: Units) -> str:
    """Word the modulus of the member that carries the coupons."""
    modulus = (model.member_modulus or COUPON_MODULUS) * units.stress.per_internal
    return f"{count_text(modulus)} {units.stress.symbol}"


def tons_text(tons: float | None) -> str:
    return UNKNOWN if tons is None else f"{tons:.0f} tons"


def source_text(location: Location) -> str:
    """Word where a location's stress factor came from."""
    if location.name == COUPON_SITE:
        return "By definition"
    return location.source or "Not stated"


def location_rows(detail: BridgeDetail, units: Units) -> list[tuple[str, ...]]:
    """Word the bridge's locations as rows under `LOCATION_COLUMNS`, the worst first."""
    model = detail.logbook.model
    lives = detail.life_by_location
    worst_first = sorted(model.all_locations, key=lambda location: -lives[location.name].estimate)
    return [
        (
            location.name,
            band_text(lives[location.name]) if detail.assessment.life else UNKNOWN,
            f"{location.stress_factor:g}",
            curve_text(model.curve_at(location), units),
            source_text(location),
        )
        for location in worst_first
    ]


def model_notes(model: LifeModel) -> list[FliWarning]:
    """List what every figure by this life model takes for granted."""
    return [
        FliWarning(
            "assumed_exponent",
            f"Damage is taken to rise with stress to the power {model.curve.exponent:g} (the S-N exponent).",
        ),
        FliWarning(
            "band_scope",
            "The 90 % band is the likely range. It does not cover an error in the bridge type's fatigue life, or "
            "heavy vehicles that were not logged.",
        ),
    ]


def notes(assessment: Assessment) -> list[FliWarning]:
    """List what every figure of this bridge takes for granted."""
    all_notes = model_notes(assessment.bridge_type.model)
    if assessment.bridge.kind == BRIDGE and not assessment.earlier_service_known:
        message = "Use before the first coupons is unknown and not in Life consumed."
        all_notes.insert(0, FliWarning("earlier_service_unknown", message))
    return all_notes


def with_band(band: Band, text: Callable[[float], str]) -> str:
    """Word an estimate, followed by its band unless both ends read the same."""
    estimate = text(band.estimate)
    low = text(band.low)
    high = text(band.high)
    return estimate if low == high else f"{estimate} ({low} to {high})"
