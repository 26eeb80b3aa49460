"""The table of a bridge's installations, readings, service and logged traffic, newest first, as text."""

from collections.abc import Callable
from datetime import date
from typing import NamedTuple

from fli_app.common.units import Units, count_text, date_text, percent_text
from fli_app.records.bridges import BRIDGE, Entry, LoggedTraffic, Pair, Reading, Service
from fli_app.records.pair_histories import cycles_of, date_of
from fli_app.services.assessment import traffic_log
from fli_app.services.assessment.bridge_detail import BridgeDetail, LifePoint
from fli_app.services.presentation import wording
from fli_app.solver.flags import DOUBTS, Flag

_UNMEASURED = (Service, LoggedTraffic)  # the entries that have no crack lengths


class EntryLine(NamedTuple):
    """`point` is missing for service, for traffic and for what is voided. `doubts` are those still open."""

    entry: Entry
    point: LifePoint | None
    doubts: Flag | None


class EntryColumn(NamedTuple):
    title: str
    text: Callable[[EntryLine], str]
    right: bool = False


def lines_of(detail: BridgeDetail) -> list[EntryLine]:
    book, doubts = detail.book, {record.id: flags for record, flags in detail.assessment.doubts}
    lines = [EntryLine(point.record, point, doubts.get(point.record.id)) for point in detail.points]
    shown = {line.entry.id for line in lines}
    entries = [entry for entry in book.entries if not (isinstance(entry, Pair) and entry.assumed)]
    others = [EntryLine(entry, None, doubts.get(entry.id)) for entry in entries if entry.id not in shown]

    def when(line: EntryLine) -> int:
        entry = line.entry
        if isinstance(entry, _UNMEASURED):
            return (entry.ended_on or date.min).toordinal()
        return (date_of(entry) or date.min).toordinal() if book.bridge.kind == BRIDGE else cycles_of(entry) or 0

    return sorted(others + lines, key=when)[::-1]


def log_columns(detail: BridgeDetail, units: Units) -> list[EntryColumn]:
    kind, length, stress = detail.book.bridge.kind, units.length, units.stress

    def when(line: EntryLine) -> str:
        if isinstance(line.entry, _UNMEASURED):
            return date_text(line.entry.ended_on) if line.entry.ended_on else "before coupons"
        return wording.when_text(line.entry, kind)

    def crack(side: int) -> Callable[[EntryLine], str]:
        return lambda line: (
            "" if isinstance(line.entry, _UNMEASURED) else wording.length_texts(line.entry, length.number)[side]
        )

    def figure(title: str, text: Callable[[LifePoint], object]) -> EntryColumn:
        return EntryColumn(title, lambda line: str((line.point and text(line.point)) or ""), right=True)

    def notes(line: EntryLine) -> str:
        entry = line.entry
        lead = ""
        if isinstance(entry, Service):
            lead = wording.service_text(entry, units)
        elif isinstance(entry, LoggedTraffic) and entry.voided:
            lead = wording.traffic_text(entry, units)
        lot = f"Lot {entry.lot}" if isinstance(entry, Pair) and entry.lot else ""
        return ". ".join(filter(None, (lead, lot, entry.notes)))

    inferred_stress = figure(f"Stress ({stress.symbol})", lambda p: p.stress_range and stress.number(p.stress_range))
    inferred = figure("Crossings" if kind == BRIDGE else "Cycles", lambda p: p.crossings and count_text(p.crossings))
    life = figure("Life consumed", lambda p: isinstance(p.record, Reading) and wording.point_life(p))
    if kind == BRIDGE:
        counted = figure(
            "Counted",
            lambda p: isinstance(p.record, Reading) and p.record.cycles is not None and f"{p.record.cycles:,}",
        )
        figures = [inferred_stress, inferred, counted, life]
    else:
        applied_stress = figure(
            f"Applied ({stress.symbol})", lambda p: p.applied and stress.number(p.applied.stress_range)
        )
        figures = [
            inferred,
            inferred_stress,
            applied_stress,
            life,
            figure("Applied life", lambda p: p.applied and percent_text(p.applied.life)),
        ]
    return [
        EntryColumn("Date" if kind == BRIDGE else "Applied cycles", when),
        EntryColumn("Entry", lambda line: _event(line.entry, units)),
        EntryColumn(f"2024-T3 ({length.symbol})", crack(0), right=True),
        EntryColumn(f"6061-T6 ({length.symbol})", crack(1), right=True),
        *figures,
        EntryColumn("Inspector", lambda line: "" if isinstance(line.entry, _UNMEASURED) else line.entry.inspector),
        EntryColumn("Flags", _flags),
        EntryColumn("Notes", notes),
    ]


def _event(entry: Entry, units: Units) -> str:
    if isinstance(entry, LoggedTraffic) and not entry.voided:
        return f"Traffic, {entry.crossings:,} × {traffic_log.load_text(entry, units)}"
    if isinstance(entry, Pair):
        return ("Assumed pair" if entry.assumed else "Installed") + ", voided" * entry.voided
    return {Service: "Service", LoggedTraffic: "Traffic", Reading: "Reading"}[type(entry)] + ", voided" * entry.voided


def _flags(line: EntryLine) -> str:
    if line.point is None:
        return ", ".join(flag.label for flag in line.doubts or ())
    return ", ".join(
        flag.label + " (confirmed)" * (flag in DOUBTS and not (line.doubts and flag in line.doubts))
        for flag in line.point.flags
    )
