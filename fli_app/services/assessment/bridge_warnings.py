"""Warnings in words: what is wrong, where, and what to do."""

from collections.abc import Iterator
from datetime import date
from itertools import pairwise

import numpy as np

from fli_app.common.errors import FliWarning
from fli_app.common.text import name_key
from fli_app.common.units import Units, and_more, count_text, date_text, percent_text, plural
from fli_app.records.bridges import BRIDGE, Bridge, BridgeType, Conflict, Logbook, LoggedTraffic, Pair, Reading, Service
from fli_app.records.pair_histories import PairHistory, date_of
from fli_app.services.assessment import member_warnings, traffic_warnings
from fli_app.services.assessment.evaluation import EvaluatedPair
from fli_app.solver.calibration import RESOLVING_GROWTH
from fli_app.solver.damage import LifeModel
from fli_app.solver.delta_k_limits import toughness_text
from fli_app.solver.flags import DOUBTS, Flag
from fli_app.solver.life import safe_exponents
from fli_app.solver.loading import LoadingBasis, RootChoice
from fli_app.solver.reading_checks import working_stress
from fli_app.solver.single_inversion import below_precrack

_DOUBTS = {
    Flag.JUMP: "jumps far beyond the trend. Check for a typing mistake, or an overload of the bridge.",
    Flag.SHORTER: "is shorter than an earlier one, whose length stands. Measure again, and correct whichever is "
    "wrong. If the coupons were replaced, record that.",
    Flag.HALF_LENGTH: "looks like a half length. The earlier length stands, so the figure may be too low. "
    "Measure from tip to tip. If the coupons were replaced, record that.",
    Flag.WRONG_UNIT: "looks like millimetres for inches, or inches for millimetres. Check the unit.",
    Flag.SWAPPED: "fits the earlier ones better with the two coupons swapped. Check which coupon is which.",
    Flag.FUTURE_DATE: "is dated in the future. Check the date, and this computer's clock.",
    Flag.BEFORE_INSTALLATION: "is dated before the coupons were installed. Correct this date, or the one in "
    "the installation's row.",
    Flag.SAME_DAY_GROWTH: "shows growth on the day of installation. Check both dates. If it was the last "
    "reading of earlier coupons, record their installation: the figure is too low until then.",
    Flag.COUNT_MISMATCH: "has a count of crossings far from what the cracks show. If the count is the higher, "
    "a coupon may be slipping and the life understated. Check the bolts and the count.",
    Flag.COUNT_BACKWARDS: "has a lower count than the one before. Count all crossings since installation.",
    Flag.UNUSUAL_INSTALLATION: "has starting lengths far from those of delivered coupons. Check that they are "
    "tip to tip and in the right unit: a start that is too long understates the life.",
    Flag.HEAVY_VEHICLE: "is far above this bridge's class. It counts as it is. Check the load and its unit. If it "
    "is right, tell the fleet engineer: FLI checks fatigue, not strength.",
}
# What is past mending by new coupons, and so stays with the bridge's figure.
_LASTING = Flag.STALLED | Flag.NO_SOLUTION | Flag.AMBIGUOUS | Flag.BELOW_PRECRACK | Flag.BELOW_LOGGED_TRAFFIC
_STATES = ~DOUBTS

Doubted = Pair | Reading | LoggedTraffic
Doubts = list[tuple[Doubted, Flag]]


def all_warnings(book: Logbook, pairs: list[EvaluatedPair], doubts: Doubts, units: Units) -> tuple[FliWarning, ...]:
    return (
        *conflict_warnings(book),
        *doubt_warnings(doubts, book.bridge.kind),
        *gap_warnings(book, pairs),
        *traffic_warnings.uncounted_traffic(book, pairs, units),
        *lot_warnings(book, pairs),
        *unused_warnings(pairs, doubts, book.bridge.kind),
        *pair_warnings(pairs, units),
        *curve_warnings(book.model, pairs),
        *member_warnings.material_warnings(book, units),
    )


def open_doubts(book: Logbook, pairs: list[EvaluatedPair], today: date) -> Doubts:
    """The entries with doubts that nobody has confirmed: measurements and then traffic, each oldest first."""
    found: Doubts = []
    for pair in pairs:
        if pair.any_flags & DOUBTS.value:
            flags = pair.batch.flags[pair.first : pair.last + 1] & DOUBTS.value
            for offset in np.flatnonzero(flags).tolist():
                record = pair.record(pair.first + offset)
                confirmed = record.confirmed.split()
                if left := sum(flag.value for flag in Flag(int(flags[offset])) if flag.code not in confirmed):
                    found.append((record, Flag(left)))
    if book.traffic:
        found += traffic_warnings.traffic_doubts(book, today)
    return found


def entry_name(record: Doubted, kind: str) -> str:
    if isinstance(record, LoggedTraffic):
        return f"traffic of {date_text(record.ended_on)}"
    day = date_of(record)
    if isinstance(record, Pair):
        return f"installation of {date_text(day)}" if day else "installation"
    return f"reading of {date_text(day)}" if day and kind == BRIDGE else f"reading at {record.cycles:,} cycles"


def doubt_warnings(doubts: Doubts, kind: str) -> Iterator[FliWarning]:
    """One warning for each kind of doubt, naming the first entry that has it."""
    for flag in _DOUBTS if doubts else ():
        if records := [record for record, flags in doubts if flag in flags]:
            more = and_more(len(records))
            yield FliWarning(flag.code, f"The {entry_name(records[0], kind)}{more} {_DOUBTS[flag]}")


def conflict_subject(conflict: Conflict, kind: str) -> str:
    """What two laptops disagree about."""
    one, other = conflict.sides[:2]
    if isinstance(one, BridgeType):
        return f"the bridge type {one.name}"
    if isinstance(one, Bridge):
        return f"whether {one.name} and {other.name} are one" if conflict.of_two_records else "the name or type"
    if isinstance(one, Service):
        return f"the service up to {date_text(one.ended_on)}" if one.ended_on else "the service before the coupons"
    return f"the {entry_name(one, kind)}"


def conflict_warnings(book: Logbook) -> Iterator[FliWarning]:
    if conflicts := book.conflicts:
        first = conflicts[0]
        if not first.of_two_records:
            meanwhile = "Both versions are kept, and the figure uses the one that gives more."
        elif isinstance(first.sides[0], Bridge):
            meanwhile = "They once had the same name. If they are one, each figure lacks the other's entries."
        else:
            meanwhile = "Both entries count until someone chooses."
        more = and_more(len(conflicts))
        subject = conflict_subject(first, book.bridge.kind)
        yield FliWarning("conflict", f"Two laptops disagree about {subject}{more}. {meanwhile} Settle the conflict.")


def unused_warnings(pairs: list[EvaluatedPair], doubts: Doubts, kind: str) -> Iterator[FliWarning]:
    """Confirming cannot make two cracks shrink. If the reading is right, it is of other coupons."""
    doubted = {record.id for record, _ in doubts}
    for pair in pairs:
        if pair.any_flags & DOUBTS.value:
            rows = pair.first + np.flatnonzero(pair.batch.loading.shorter[:, pair.first : pair.last + 1].all(axis=0))
            if records := [record for record in map(pair.record, rows.tolist()) if record.id not in doubted]:
                yield FliWarning(
                    "unused_reading",
                    f"The {entry_name(records[0], kind)} is confirmed but not used: both cracks are shorter than "
                    "before. If the coupons were replaced, record that: the figure is too low until then. "
                    "If not, void the wrong reading.",
                )


def pair_warnings(pairs: list[EvaluatedPair], units: Units) -> Iterator[FliWarning]:
    """The state of the current pair, then what lasts from the earlier ones."""
    for pair in reversed(pairs):
        flags, current = int(pair.batch.flags[pair.last]) & _STATES.value, pair is pairs[-1]
        prefix = "" if current else f"Coupon pair {pair.place + 1}: "
        if flags & Flag.COUPON_SPENT.value:
            flags &= ~(Flag.BEYOND_TOUGHNESS | Flag.NEAR_TOUGHNESS | Flag.UNRESOLVED).value
            if not current:
                message = "A coupon was spent before it was replaced, so the figure is a lower limit."
                yield FliWarning("earlier_pair_spent", prefix + message)
        for flag in Flag(flags if current else flags & _LASTING.value):
            yield FliWarning(flag.code, prefix + _state_text(flag, pair, units))
        if pair.mount.pair.assumed:
            start = units.length.text(pair.mount.pair.al2024)
            cause = "No installation is recorded" if current else "Some readings are dated before the installation"
            yield FliWarning(
                "assumed_installation",
                f"{cause}, so a standard {start} pair is assumed{'' if current else ' for them'}. Check the "
                "dates, and correct the assumed pair's row with its real date and lengths.",
            )


def unrecorded_gaps(book: Logbook, mounts: list[PairHistory]) -> list[tuple[date, date]]:
    """From one pair's last reading to the next pair's installation, less what service records cover."""
    ends = [service.ended_on for service in book.service if service.ended_on and not service.voided]
    gaps = [(old.last_date, new.pair.installed_on) for old, new in pairwise(mounts)]
    left = [(max([a, *(day for day in ends if day <= b)]), b) for a, b in gaps if a and b]
    return [(a, b) for a, b in left if a < b]


def gap_warnings(book: Logbook, pairs: list[EvaluatedPair]) -> Iterator[FliWarning]:
    for start, end in unrecorded_gaps(book, [pair.mount for pair in pairs]):
        yield FliWarning(
            "unrecorded_service",
            f"Service from {date_text(start)} to {date_text(end)} ({plural((end - start).days, 'day')}) is "
            "unknown and not in the figure. Record the old pair's last reading, or that service, even if none.",
        )


def lot_warnings(book: Logbook, pairs: list[EvaluatedPair]) -> Iterator[FliWarning]:
    """A release or a withdrawal moves no figure, but can put one in doubt."""
    withdrawn = {lot.calibration_id for lot in book.lots if lot.withdrawn}
    for worked in pairs if book.lots else ():
        pair, name = worked.mount.pair, worked.batch.calibration.name
        own = [
            lot.calibration_id
            for lot in book.lots
            if lot.name and name_key(lot.name) == name_key(pair.lot) and lot.calibration_id not in withdrawn
        ]
        meant_for = [lot.name for lot in book.lots if lot.calibration_id == pair.calibration_id and lot.name]
        if pair.calibration_id in withdrawn:
            yield FliWarning(
                "withdrawn_calibration",
                f"Coupon pair {worked.place + 1} has the calibration {name}, which the lab has withdrawn. The figure "
                "may be too low. Correct the pair, and choose another.",
            )
        elif own and pair.calibration_id not in own and book.bridge.kind == BRIDGE:
            yield FliWarning(
                "other_calibration",
                f"Coupon pair {worked.place + 1} has the calibration {name}, but its lot, {pair.lot}, has its own: "
                f"{book.calibrations[own[0]].name}. Correct the pair, and choose that one.",
            )
        elif meant_for and not own and pair.lot and book.bridge.kind == BRIDGE:
            yield FliWarning(
                "other_calibration",
                f"Coupon pair {worked.place + 1} is of lot {pair.lot}, but its calibration, {name}, is for lot "
                f"{meant_for[0]}. The figure may be too low. Correct the pair.",
            )


def curve_warnings(model: LifeModel, pairs: list[EvaluatedPair]) -> Iterator[FliWarning]:
    """Where an S-N curve makes the figure too low under mixed traffic."""
    read = [pair for pair in pairs if pair.mount.readings]
    if not read:
        return
    lows, highs = zip(*(safe_exponents(pair.batch.calibration) for pair in read), strict=True)
    low, high = max(lows), min(highs)
    outside = [e for site in model.sites for e in model.curve_at(site).exponents if not low <= e <= high]
    if outside:
        yield FliWarning(
            "unsafe_exponent",
            f"The S-N exponent {outside[0]:g} is outside {low:.4g} to {high:.4g}. Under mixed traffic the figure can "
            "then be too low. Allow a wider margin than the band.",
        )
    for site in model.locations:
        curve = model.curve_at(site)
        if bend := curve.knee_stress_range or curve.cutoff_stress_range:
            stress = site.stress_factor * np.array([p.batch.loading.stress_range[p.last] for p in read])
            cycles = np.array([p.batch.loading.cycles[p.last] for p in read])
            if ((stress < bend) & (cycles > 0)).any():
                yield FliWarning(
                    "below_knee",
                    f"At {site.name} the inferred stress is below the knee or cut-off of the S-N curve, but some "
                    "crossings may have been above it. With the first slope carried down, the coupons give "
                    f"{percent_text(float(curve.straight_damage(stress, cycles).sum()))} there.",
                )


def _state_text(flag: Flag, pair: EvaluatedPair, units: Units) -> str:
    batch, row = pair.batch, pair.last
    loading, materials = batch.loading, [coupon.material for coupon in batch.calibration.coupons]
    match flag:
        case Flag.COUPON_SPENT:
            names = " and ".join(m for m, spent in zip(materials, loading.spent[:, row], strict=True) if spent)
            return f"{names}: broken or past the usable length, so the figure is a lower limit. Replace the pair."
        case Flag.BEYOND_TOUGHNESS | Flag.NEAR_TOUGHNESS:
            al2024, al6061 = loading.tip_to_tip[:, row]
            stress = float(working_stress(batch.series, loading, row))
            state = toughness_text(batch.calibration, stress, al2024, al6061, units)
            return state + (". Plan to replace the pair." if flag == Flag.NEAR_TOUGHNESS else ". Replace the pair.")
        case Flag.NO_SOLUTION:
            alone = materials[0 if loading.basis[row] == LoadingBasis.AL2024_ALONE else 1]
            return (
                f"No stress fits both cracks, so the figure rests on the {alone} coupon alone, at the reference "
                "stress. Check the lengths, and that both coupons are tight."
            )
        case Flag.STALLED:
            return (
                "One crack has stood still while the other grew. A loose coupon would do that, and make the "
                "figure too low. Check the bolts of both."
            )
        case Flag.ONE_COUPON:
            return "Only one coupon was read last time, so the figure rests on that one. Read both."
        case Flag.AMBIGUOUS:
            stress, cycles, upper_stress, upper_cycles = (float(root[row]) for root in loading.roots)
            how = {
                RootChoice.COUNT: "The counted crossings chose",
                RootChoice.HISTORY: "The earlier readings chose",
                RootChoice.NOTHING: "Record the counted crossings to decide. Until then the figure uses",
            }[RootChoice(int(loading.choice[row]))]
            return (
                f"Two answers fit: {units.stress.text(stress)} for {count_text(cycles)} crossings, or "
                f"{units.stress.text(upper_stress)} for {count_text(upper_cycles)}. "
                f"{how} {units.stress.text(float(loading.stress_range[row]))}."
            )
        case Flag.BELOW_PRECRACK:
            return below_precrack(pair.mount.pair.precrack_stress, batch.calibration.modulus_ratio, units).message
        case Flag.BELOW_LOGGED_TRAFFIC:
            return traffic_warnings.below_logged_traffic_text(pair)
        case _:
            needed = units.length.text(RESOLVING_GROWTH * float(batch.series.accuracy[row]))
            return (
                f"Stress and crossings are unresolved until both cracks of this pair have grown {needed}. "
                "Life consumed does not depend on that."
            )
