"""The table of a bridge's installations, readings, service and logged traffic, newest first, as text."""

from collections.abc import Callable
from datetime import date
from functools import partial
from typing import NamedTuple

from fli_app.common.formatting import count_text, date_text, percent_text
from fli_app.common.units import Units
from fli_app.records.bridges import BRIDGE, Entry, LoggedTraffic, Pair, Reading, Service
from fli_app.records.pair_histories import cycles_of, date_of, serials_of
from fli_app.services.assessment import traffic_log
from fli_app.services.assessment.bridge_detail import BridgeDetail
from fli_app.services.assessment.life_history import LifePoint
from fli_app.services.presentation import wording
from fli_app.services.presentation.warning_names import warning_name
from fli_app.solver.flags import DOUBTS, Flag

_UNMEASURED = (Service, LoggedTraffic)  # the entries that have no crack lengths
_ENTRY_NAMES = {Pair: "Installed", Service: "Service", LoggedTraffic: "Traffic", Reading: "Reading"}


class EntryLine(NamedTuple):
    """One line of the table: an entry, the figures after it, and the doubts about it that are still open.

    `point` is None for service, for traffic and for what is voided.
    """

    entry: Entry
    point: LifePoint | None
    doubts: Flag | None


class EntryColumn(NamedTuple):
    """One column of the table: its title, and the function that words its cell of a line."""

    title: str
    text: Callable[[EntryLine], str]
    right_aligned: bool = False  # aligned to the right


def entry_lines(detail: BridgeDetail) -> list[EntryLine]:
    """Give a line for each entry of the bridge, newest first. An assumed pair has one only while it has figures."""
    logbook = detail.logbook
    doubts_by_id = {entry.id: flags for entry, flags in detail.assessment.doubts}
    with_figures = [EntryLine(point.record, point, doubts_by_id.get(point.record.id)) for point in detail.points]
    ids_with_figures = {line.entry.id for line in with_figures}
    without_figures = []
    for entry in logbook.entries:
        is_assumed = isinstance(entry, Pair) and entry.assumed
        if not is_assumed and entry.id not in ids_with_figures:
            without_figures.append(EntryLine(entry, point=None, doubts=doubts_by_id.get(entry.id)))
    lines = sorted(without_figures + with_figures, key=lambda line: _time_order(line.entry, logbook.bridge.kind))
    lines.reverse()  # unlike a descending sort, this also turns round the entries of one day
    return lines


def _time_order(entry: Entry, kind: str) -> int:
    """Give the key that sorts entries from the oldest: an ordinal date, or the cycles of an assembly."""
    if isinstance(entry, _UNMEASURED):
        return (entry.ended_on or date.min).toordinal()
    if kind == BRIDGE:
        return (date_of(entry) or date.min).toordinal()
    return cycles_of(entry) or 0


def entry_columns(detail: BridgeDetail, units: Units) -> list[EntryColumn]:
    """Give the columns of the table. An assembly's also show what the lab applied."""
    kind = detail.logbook.bridge.kind
    return [
        EntryColumn("Date" if kind == BRIDGE else "Applied cycles", partial(_when_text, kind=kind)),
        EntryColumn("Entry", partial(_entry_kind_text, units=units)),
        EntryColumn(
            f"2024-T3 ({units.length.symbol})", partial(_crack_text, coupon=0, units=units), right_aligned=True
        ),
        EntryColumn(
            f"6061-T6 ({units.length.symbol})", partial(_crack_text, coupon=1, units=units), right_aligned=True
        ),
        *_figure_columns(kind, units),
        EntryColumn("Inspector", _inspector_text),
        EntryColumn("Warnings", _flags_text),
        EntryColumn("Notes", partial(_notes_text, units=units)),
    ]


def _figure_columns(kind: str, units: Units) -> list[EntryColumn]:
    inferred_stress = _figure_column(f"Stress ({units.stress.symbol})", partial(_inferred_stress_text, units=units))
    life = _figure_column("Life consumed", _life_text)
    if kind == BRIDGE:
        return [
            inferred_stress,
            _figure_column("Crossings", _inferred_count_text),
            _figure_column("Counted crossings", _counted_text),
            life,
        ]
    return [
        _figure_column("Cycles", _inferred_count_text),
        inferred_stress,
        _figure_column(f"Applied ({units.stress.symbol})", partial(_applied_stress_text, units=units)),
        life,
        _figure_column("Applied life", _applied_life_text),
    ]


def _figure_column(title: str, text: Callable[[LifePoint], str]) -> EntryColumn:
    """Make a column that is empty on the lines without figures."""
    return EntryColumn(title, lambda line: text(line.point) if line.point else "", right_aligned=True)


def _inferred_stress_text(point: LifePoint, units: Units) -> str:
    return units.stress.number(point.stress_range) if point.stress_range else ""


def _inferred_count_text(point: LifePoint) -> str:
    return count_text(point.crossings) if point.crossings else ""


def _counted_text(point: LifePoint) -> str:
    if isinstance(point.record, Reading) and point.record.cycles is not None:
        return f"{point.record.cycles:,}"
    return ""


def _life_text(point: LifePoint) -> str:
    return wording.point_life(point) if isinstance(point.record, Reading) else ""


def _applied_stress_text(point: LifePoint, units: Units) -> str:
    return units.stress.number(point.applied.stress_range) if point.applied else ""


def _applied_life_text(point: LifePoint) -> str:
    return percent_text(point.applied.life) if point.applied else ""


def _when_text(line: EntryLine, kind: str) -> str:
    if isinstance(line.entry, _UNMEASURED):
        return date_text(line.entry.ended_on) if line.entry.ended_on else "before coupons"
    return wording.when_text(line.entry, kind)


def _entry_kind_text(line: EntryLine, units: Units) -> str:
    entry = line.entry
    if isinstance(entry, LoggedTraffic) and not entry.voided:
        return f"Traffic, {entry.crossings:,} × {traffic_log.load_text(entry, units)}"
    name = "Assumed pair" if isinstance(entry, Pair) and entry.assumed else _ENTRY_NAMES[type(entry)]
    return f"{name}, voided" if entry.voided else name


def _crack_text(line: EntryLine, coupon: int, units: Units) -> str:
    if isinstance(line.entry, _UNMEASURED):
        return ""
    return wording.length_texts(line.entry, units.length.number)[coupon]


def _inspector_text(line: EntryLine) -> str:
    return "" if isinstance(line.entry, _UNMEASURED) else line.entry.inspector


def _flags_text(line: EntryLine) -> str:
    """Word a line's flags. A doubt that is flagged but is no longer open has been confirmed."""
    open_doubts = line.doubts or Flag(0)
    if line.point is None:
        return ", ".join(warning_name(flag.code) for flag in open_doubts)
    labels = []
    for flag in line.point.flags | open_doubts:
        is_confirmed = flag in DOUBTS and flag not in open_doubts
        labels.append(f"{warning_name(flag.code)} (confirmed)" if is_confirmed else warning_name(flag.code))
    return ", ".join(labels)


def _notes_text(line: EntryLine, units: Units) -> str:
    """Word an entry's notes, after any of its facts that have no column."""
    entry = line.entry
    parts = []
    if isinstance(entry, Service):
        parts.append(wording.service_text(entry, units))
    elif isinstance(entry, LoggedTraffic) and entry.voided:
        parts.append(wording.traffic_text(entry, units))
    elif isinstance(entry, Pair):
        if entry.lot:
            parts.append(f"Lot {entry.lot}")
        parts += [f"{alloy} serial {serial}" for alloy, serial in serials_of(entry).items()]
    if entry.notes:
        parts.append(entry.notes)
    return ". ".join(parts)
