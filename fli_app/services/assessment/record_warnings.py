"""Warnings about a bridge's records: conflicts, doubts about an entry, readings that are not used, and gaps."""

from bisect import bisect_right
from collections.abc import Iterator
from datetime import date
from itertools import pairwise

import numpy as np

from fli_app.common.cautions import USED_MORE
from fli_app.common.errors import FliWarning
from fli_app.common.formatting import and_more, date_text, plural
from fli_app.records.bridges import (
    BRIDGE,
    Bridge,
    BridgeType,
    Conflict,
    Entry,
    Logbook,
    LoggedTraffic,
    Pair,
    Reading,
    Service,
)
from fli_app.records.pair_histories import PairHistory, date_of
from fli_app.records.upkeep import UPKEEP_KINDS, Decision
from fli_app.services.assessment import traffic_warnings
from fli_app.services.assessment.evaluation import EvaluatedPair
from fli_app.services.assessment.lot_changes import readings_of_another_lot
from fli_app.services.assessment.upkeep_names import upkeep_name
from fli_app.solver.flags import DOUBTS, Flag

# Each text follows the name of an entry, such as "The reading of" and its date. They are shown in this order.
_DOUBTS = {
    Flag.JUMP: (
        "jumps far beyond the trend. Check for a typing mistake. If it is right, confirm it and tell the fleet "
        "engineer: the bridge may have been overloaded."
    ),
    Flag.SHORTER: (
        "is shorter than an earlier one. Cracks do not shrink, so FLI keeps the earlier length. Measure again, and "
        "correct whichever is wrong. If the coupons were replaced, record that."
    ),
    Flag.HALF_LENGTH: (
        f"looks like a half length, so FLI keeps the earlier length. {USED_MORE} Measure from tip to tip. If the "
        "coupons were replaced, record that."
    ),
    Flag.WRONG_UNIT: "looks like millimetres for inches, or inches for millimetres. Check the unit.",
    Flag.SWAPPED: "fits the earlier ones better with the two coupons swapped. Check which coupon is which.",
    Flag.FUTURE_DATE: "is dated in the future. Check the date, and this computer's clock.",
    Flag.BEFORE_INSTALLATION: "is dated before the coupons were installed. Correct this date, or the one in "
    "the installation's row.",
    Flag.SAME_DAY_GROWTH: (
        "shows growth on the day of installation. Check both dates. If it was the last reading of earlier coupons, "
        "record their installation: until then, Life consumed is too low."
    ),
    Flag.LOT_CHANGED: (
        "is of another coupon lot than the entries before it. If the coupons were replaced, record that: until then, "
        "Life consumed is too low. If not, correct the lot or confirm the reading."
    ),
    Flag.COUNT_MISMATCH: (
        "has a count of crossings far from what the cracks show. If the count is the higher, a coupon may be "
        "slipping, and the bridge may have used more of its life than shown. Check the bolts and the count."
    ),
    Flag.COUNT_BACKWARDS: (
        "has a lower count than the one before. Correct it to the total of all crossings since these coupons were "
        "installed."
    ),
    Flag.UNUSUAL_INSTALLATION: (
        "has starting lengths far from those of delivered coupons. Check that they are tip to tip and in the right "
        "unit. If they are too long, the bridge has used more of its life than shown."
    ),
    Flag.HEAVY_VEHICLE: (
        "is far above this bridge's class. Check the load and its unit: FLI counts it as it was typed. If it is "
        "right, tell the fleet engineer: FLI checks fatigue, not strength."
    ),
}

DoubtedEntry = Pair | Reading | LoggedTraffic  # the kinds of entry that can have a doubt
Doubts = list[tuple[DoubtedEntry, Flag]]


def open_doubts(logbook: Logbook, pairs: list[EvaluatedPair], today: date) -> Doubts:
    """The entries with doubts that nobody has confirmed: measurements and then traffic, each oldest first."""
    doubts: Doubts = []
    for pair in pairs:
        if not pair.any_flags & DOUBTS.value:
            continue
        doubts_by_row = pair.batch.flags[pair.first_row : pair.last_row + 1] & DOUBTS.value
        for offset in np.flatnonzero(doubts_by_row).tolist():
            entry = pair.entry_at(pair.first_row + offset)
            flags = Flag(int(doubts_by_row[offset]))
            confirmed_codes = entry.confirmed.split()
            unconfirmed = sum(flag.value for flag in flags if flag.code not in confirmed_codes)
            if unconfirmed:
                doubts.append((entry, Flag(unconfirmed)))
    if logbook.bridge.kind == BRIDGE:
        doubts = _with_lot_doubts(doubts, [pair.history for pair in pairs])
    if logbook.traffic:
        doubts += traffic_warnings.traffic_doubts(logbook, today)
    return doubts


def _with_lot_doubts(doubts: Doubts, histories: list[PairHistory]) -> Doubts:
    """Add the doubts about a lot to the other doubts about these pairs' entries, and keep them oldest first."""
    of_another_lot = readings_of_another_lot(histories)
    if not of_another_lot:
        return doubts
    flags_by_id = {entry.id: flags for entry, flags in doubts}
    for reading in of_another_lot:
        flags_by_id[reading.id] = flags_by_id.get(reading.id, Flag(0)) | Flag.LOT_CHANGED
    entries = [entry for history in histories for entry in history.entries]
    return [(entry, flags_by_id[entry.id]) for entry in entries if entry.id in flags_by_id]


def is_doubted(entry: Pair | Reading, doubts: Doubts) -> bool:
    return any(doubted.id == entry.id for doubted, _flags in doubts)


def entry_name(entry: Entry, bridge_kind: str) -> str:
    """What a sentence calls an entry, without the article. A lab assembly's readings go by cycles, not by date."""
    if isinstance(entry, Service):
        return f"service up to {date_text(entry.ended_on)}" if entry.ended_on else "service before the coupons"
    if isinstance(entry, LoggedTraffic):
        return f"traffic of {date_text(entry.ended_on)}"
    day = date_of(entry)
    if isinstance(entry, Pair):
        return f"installation of {date_text(day)}" if day else "installation"
    if day and bridge_kind == BRIDGE:
        return f"reading of {date_text(day)}"
    return f"reading at {entry.cycles:,} cycles"


def doubt_warnings(doubts: Doubts, bridge_kind: str) -> Iterator[FliWarning]:
    """One warning for each kind of doubt, naming the first entry that has it."""
    if not doubts:
        return
    for flag, text in _DOUBTS.items():
        entries = [entry for entry, flags in doubts if flag in flags]
        if entries:
            yield FliWarning(flag.code, f"The {entry_name(entries[0], bridge_kind)}{and_more(len(entries))} {text}")


def conflict_subject(conflict: Conflict, bridge_kind: str) -> str:
    """What two laptops disagree about, as the words that follow "disagree about"."""
    first, second = conflict.sides[:2]
    if isinstance(first, BridgeType):
        return f"the bridge type {first.name}"
    if isinstance(first, Bridge):
        return f"whether {first.name} and {second.name} are one" if conflict.of_two_records else "the name or type"
    if isinstance(first, Decision) and conflict.of_two_records:
        return "which of two decisions holds"
    if isinstance(first, UPKEEP_KINDS):
        return f"the {upkeep_name(first)}"
    return f"the {entry_name(first, bridge_kind)}"


def conflict_warnings(logbook: Logbook) -> Iterator[FliWarning]:
    """One warning for all of a bridge's conflicts. It names the first, and says what the figure uses meanwhile."""
    if not logbook.conflicts:
        return
    first = logbook.conflicts[0]
    if isinstance(first.sides[0], UPKEEP_KINDS):
        meanwhile = "The stricter version counts until someone chooses."
    elif not first.of_two_records:
        meanwhile = "Both versions are kept, and FLI uses the one that shows more life consumed."
    elif first.joined:
        meanwhile = "They count as one bridge until someone chooses."
    elif isinstance(first.sides[0], Bridge):
        meanwhile = (
            "They once had the same name. If they are one bridge, it has used more of its life than either shows."
        )
    else:
        meanwhile = "Both entries count until someone chooses."
    more = and_more(len(logbook.conflicts))
    subject = conflict_subject(first, logbook.bridge.kind)
    yield FliWarning(
        "conflict",
        f"Two laptops disagree about {subject}{more}. {meanwhile} Settle the conflict by choosing the right version.",
    )


def unused_reading_warnings(pairs: list[EvaluatedPair], doubts: Doubts, bridge_kind: str) -> Iterator[FliWarning]:
    """Warn of a confirmed reading in which both cracks are shorter than before.

    Confirming cannot make two cracks shrink. If the reading is right, it is of other coupons.
    """
    still_doubted = {entry.id for entry, _ in doubts}
    for pair in pairs:
        if not pair.any_flags & DOUBTS.value:
            continue
        both_shorter = pair.batch.loading.shorter[:, pair.first_row : pair.last_row + 1].all(axis=0)
        rows = pair.first_row + np.flatnonzero(both_shorter)
        readings = [pair.entry_at(row) for row in rows.tolist()]
        confirmed = [reading for reading in readings if reading.id not in still_doubted]
        if confirmed:
            yield FliWarning(
                "unused_reading",
                f"The {entry_name(confirmed[0], bridge_kind)} is confirmed but not used: both cracks are shorter than "
                "before. If the coupons were replaced, record that: until then, Life consumed is too low. If not, "
                "void the wrong reading.",
            )


def unrecorded_gaps(logbook: Logbook, histories: list[PairHistory]) -> list[tuple[date, date]]:
    """The start and the end of each time between two pairs for which nothing is known.

    A gap runs from one pair's last reading to the next pair's installation, less what service records cover.
    """
    service_ends = sorted(service.ended_on for service in logbook.service if service.ended_on and not service.voided)
    gaps = []
    for old, new in pairwise(histories):
        last_measured = old.last_date
        installed_on = new.pair.installed_on
        if not (last_measured and installed_on):
            continue
        ended_by_then = bisect_right(service_ends, installed_on)
        known_until = max(last_measured, service_ends[ended_by_then - 1]) if ended_by_then else last_measured
        if known_until < installed_on:
            gaps.append((known_until, installed_on))
    return gaps


def gap_warnings(logbook: Logbook, pairs: list[EvaluatedPair]) -> Iterator[FliWarning]:
    """One warning for each of the `unrecorded_gaps`."""
    for start, end in unrecorded_gaps(logbook, [pair.history for pair in pairs]):
        yield FliWarning(
            "unrecorded_service",
            f"The bridge's use from {date_text(start)} to {date_text(end)} ({plural((end - start).days, 'day')}) is "
            "unknown, so it may have used more of its life than shown. Enter the last reading of the old coupons, or "
            "record that use as unmeasured service (0 if there was none).",
        )
