"""Lists every pair of coupons that is or was on a bridge, with each lot that the records give it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from enum import StrEnum
from typing import NamedTuple

from fli_app.common.progress import Progress, silent
from fli_app.records.bridges import APART, BRIDGE, Bridge, Logbook, Lot, Pair
from fli_app.records.pair_histories import installation_order, pair_histories_of
from fli_app.services.assessment.lot_changes import lot_key
from fli_app.services.editing.workspace import Workspace
from fli_app.store.lots import lots_noted_on_readings

_BETWEEN_MERGED_TEXTS = " / "  # a merge keeps both laptops' texts, with this between them
_NotedLots = dict[str, list[str]]  # the lots that are noted on a pair's readings, by the pair's id


class LotSource(StrEnum):
    """The record that gives a pair a lot."""

    PAIR = "installation"
    READING = "reading"
    CALIBRATION = "calibration"


class PairLot(NamedTuple):
    """A lot that a pair is said to be of."""

    key: str  # its `lot_key`
    name: str  # as it was written
    source: LotSource


class Fitting(NamedTuple):
    """The time that one pair spent on a bridge."""

    bridge: Bridge
    pair: Pair
    removed_on: date | None  # the day on which the next pair was installed
    lots: tuple[PairLot, ...]

    @property
    def is_fitted(self) -> bool:
        return self.removed_on is None


def names_in(text: str) -> dict[str, str]:
    """Give the lots, or the serial numbers, that a text may stand for, by their `lot_key`.

    That is usually one. Where two laptops disagreed, the text is such as "L-1 / L-2", and stands for each as well.
    """
    names = [text, *text.split(_BETWEEN_MERGED_TEXTS)] if _BETWEEN_MERGED_TEXTS in text else [text]
    return {lot_key(name): name for name in names if lot_key(name)}


def lots_of(pair: Pair, noted_lots: Iterable[str], released_lots: Iterable[Lot]) -> tuple[PairLot, ...]:
    """Collect a pair's own lot, those that are noted on its readings, and that of its calibration."""
    texts = [(pair.lot, LotSource.PAIR)]
    texts += [(lot, LotSource.READING) for lot in noted_lots]
    texts += [(lot.name, LotSource.CALIBRATION) for lot in released_lots if lot.calibration_id == pair.calibration_id]
    return tuple(PairLot(key, name, source) for text, source in texts for key, name in names_in(text).items())


def all_fittings(workspace: Workspace, progress: Progress = silent) -> list[Fitting]:
    """List the fittings of every bridge, retired ones too. Lab assemblies and voided pairs are left out.

    Most bridges need only their pairs to be read. The others, which a merge may have left with two versions of a pair
    or with readings on the wrong one, are read whole.
    """
    progress("Reading the coupons", 0, 0)
    with workspace.database.reading() as store:
        bridges = store.current.bridges()
        released_lots = store.rows.lots()
        noted_lots = lots_noted_on_readings(store.rows)
        linked_ids = {link.first for link in store.rows.links(Pair) if link.verdict != APART}
        pairs_by_bridge = defaultdict(list)
        for pair in store.rows.heads(Pair):
            pairs_by_bridge[bridges.groups.of(pair.bridge_id)].append(pair)

    fittings: list[Fitting] = []
    ids_to_read_whole = []
    for bridge in bridges.records:
        if bridge.voided or bridge.kind != BRIDGE:
            continue
        pairs = sorted(pairs_by_bridge[bridge.id], key=installation_order)
        is_linked = any(pair.id in linked_ids for pair in pairs)
        if not is_linked and _are_plain(pairs, noted_lots):
            fittings += _fittings_of(bridge, pairs, noted_lots, released_lots)
        else:
            ids_to_read_whole.append(bridge.id)

    read_count = 0
    for logbooks in workspace.logbooks_in_chunks(ids_to_read_whole):
        read_count += len(logbooks)
        progress("Reading the bridges", read_count, len(ids_to_read_whole))
        for logbook in logbooks:
            fittings += fittings_in(logbook)
    return fittings


def fittings_in(logbook: Logbook) -> list[Fitting]:
    """List the fittings of one bridge, the oldest first."""
    histories = pair_histories_of(logbook)
    pairs = [history.pair for history in histories]
    noted_lots = {}
    for index, (pair, readings) in enumerate(histories):
        # On the day of a replacement, a row may give the lot of the other pair.
        lots_of_neighbours = set()
        if index > 0:
            lots_of_neighbours.add((pair.installed_on, lot_key(pairs[index - 1].lot)))
        if index + 1 < len(pairs):
            lots_of_neighbours.add((pairs[index + 1].installed_on, lot_key(pairs[index + 1].lot)))
        own_lots = set()
        for reading in readings:
            if reading.lot and (reading.taken_on, lot_key(reading.lot)) not in lots_of_neighbours:
                own_lots.add(reading.lot)
        noted_lots[pair.id] = sorted(own_lots)
    return list(_fittings_of(logbook.bridge, pairs, noted_lots, logbook.lots))


def _are_plain(pairs: list[Pair], noted_lots: _NotedLots) -> bool:
    """Tell whether a bridge's stored pairs can be taken as they are, without its readings."""
    if any(pair.voided for pair in pairs):
        return False
    if len(pairs) < 2:
        return True
    days = {pair.installed_on for pair in pairs}
    ids = {pair.id for pair in pairs}
    if len(days) < len(pairs) or len(ids) < len(pairs) or any(pair.assumed for pair in pairs):
        return False
    return not any(pair.id in noted_lots for pair in pairs)


def _fittings_of(
    bridge: Bridge, pairs: list[Pair], noted_lots: _NotedLots, released_lots: tuple[Lot, ...]
) -> Iterator[Fitting]:
    """Make the fittings of pairs that are in order. Of two rival pairs of the last day, both count as fitted."""
    for pair, next_pair in zip(pairs, [*pairs[1:], None], strict=False):
        is_replaced = pair.installed_on != pairs[-1].installed_on
        removed_on = next_pair.installed_on if next_pair and is_replaced else None
        yield Fitting(bridge, pair, removed_on, lots_of(pair, noted_lots.get(pair.id, ()), released_lots))
