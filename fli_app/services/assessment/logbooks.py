"""Logbooks made fit to assess. One that was only ever kept on one laptop passes through unchanged."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from itertools import combinations
from typing import Any

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.records.bridges import Bridge, BridgeType, Conflict, Logbook, Reading
from fli_app.records.pair_histories import (
    emptied,
    lengths_of,
    pair_histories_of,
    pair_of_reading,
    pairs_installed_on,
    with_entries,
)
from fli_app.services.assessment.evaluation import Evaluation, for_each
from fli_app.store.transaction import Transaction

CHUNK = 200  # bridges at a time: this bounds the memory, and how long a writer waits
_CONFLICTS_TRIED = 12  # of one bridge; any more are old readings, which count by their longer cracks


def load(store: Transaction, bridge_ids: Sequence[str]) -> list[Logbook]:
    books = [_with_pairs_in_doubt(book) for book in store.logbooks(bridge_ids)]
    if any(book.conflicts for book in books):
        books = _at_worst(books, {bridge_type.id: bridge_type for bridge_type in store.bridge_types()})
    return [rehomed(book) for book in books]


def _with_pairs_in_doubt(book: Logbook) -> Logbook:
    """Two pairs of one day; and a pair that one laptop voided while another went on reading it.

    On the pair before, those readings would hide that pair's life.
    """
    if len(book.pairs) < 2:
        return book
    by_day = defaultdict(list)
    for pair in sorted(book.pairs, key=lambda pair: pair.id):
        if not (pair.voided or pair.assumed):
            by_day[pair.installed_on].append(pair)
    for both in (Conflict(sides) for same_day in by_day.values() for sides in combinations(same_day, 2)):
        if both not in book.conflicts:
            book = book._replace(conflicts=(*book.conflicts, both))
    disputed = {conflict.sides[0].id for conflict in book.conflicts}
    for pair in (pair for pair in book.pairs if pair.voided and not pair.assumed and pair.id not in disputed):
        mounts = pair_histories_of(with_entries(book, [live := pair._replace(voided=False)]))
        days = [reading.taken_on for reading in book.readings if reading.pair_id == pair.id and not reading.voided]
        if mounts[0].pair != live and any(pairs_installed_on(mounts, day)[-1].pair == live for day in days):
            book = book._replace(conflicts=(*book.conflicts, Conflict((live, pair))))
    return book


def rehomed(book: Logbook) -> Logbook:
    """One laptop may have recorded readings on a pair that another had replaced, redated or voided."""
    if len(book.pairs) < 2 and not (book.pairs and (book.pairs[0].voided or book.pairs[0].assumed)):
        return book
    readings = [reading for reading in book.readings if not reading.voided]
    start = min((pair.installed_on or date.min for pair in book.pairs if not pair.voided), default=date.max)
    homeless = {reading.pair_id for reading in readings if (reading.taken_on or date.min) < start}
    earlier = [pair for pair in book.pairs if pair.voided and (pair.installed_on or date.min) < start]
    if needed := [pair._replace(voided=False) for pair in earlier if pair.id in homeless]:
        book = with_entries(book, needed)
    mounts = pair_histories_of(book)
    moved = [
        reading._replace(pair_id=pair_of_reading(mounts, reading).id)
        for reading in readings
        if all(mount.pair.id != reading.pair_id for mount in pairs_installed_on(mounts, reading.taken_on))
    ]
    book = with_entries(book, moved) if moved else book
    return with_entries(book, unused) if (unused := emptied(book)) else book


def _at_worst(books: list[Logbook], types: dict[str, BridgeType]) -> list[Logbook]:
    """Of each conflict's sides, the one that gives the highest figure is put first and used."""
    books = [_by_rule_of_thumb(book, types) if book.conflicts else book for book in books]
    for turn in range(_CONFLICTS_TRIED):
        trials = [
            (index, _using(book, turn, side, types))
            for index, book in enumerate(books)
            if turn < len(book.conflicts) and not book.conflicts[turn].of_two_records
            for side in book.conflicts[turn].sides
        ]
        highest: dict[int, float] = {}
        lives = for_each([rehomed(trial) for _, trial in trials], _severity)
        for (index, trial), life in zip(trials, lives, strict=True):
            if life > highest.get(index, -1) + 1e-9:
                highest[index], books[index] = life, trial
    return books


def _severity(evaluation: Evaluation) -> FloatArray:
    """The estimate decides. Where it is the same, as with two weights for one vehicle, the band's high end does."""
    life = evaluation.whole.life
    return np.nan_to_num(life.estimate + 1e-5 * life.high)


def _by_rule_of_thumb(book: Logbook, types: dict[str, BridgeType]) -> Logbook:
    """Orders the conflicts by how much they can matter, and takes sides that are not voided, with longer cracks."""

    def weight(conflict: Conflict) -> tuple[bool, bool, int, int]:
        side = conflict.sides[0]
        if not isinstance(side, Reading):
            return not conflict.of_two_records, True, 0, 0
        return not conflict.of_two_records, False, (side.taken_on or date.min).toordinal(), side.cycles or 0

    book = book._replace(conflicts=tuple(sorted(book.conflicts, key=weight, reverse=True)))
    for turn, conflict in enumerate(book.conflicts):
        if not conflict.of_two_records:
            book = _using(book, turn, max(conflict.sides, key=_gravity), types)
    return book


def _gravity(side: Any) -> tuple[bool, float]:
    return not side.voided, sum(filter(None, lengths_of(side))) if isinstance(side, Reading) else 0


def _using(book: Logbook, turn: int, side: Any, types: dict[str, BridgeType]) -> Logbook:
    conflicts = list(book.conflicts)
    conflicts[turn] = Conflict((side, *(other for other in conflicts[turn].sides if other != side)))
    book = book._replace(conflicts=tuple(conflicts))
    if isinstance(side, BridgeType):
        return book._replace(bridge_type=side) if side.id == book.bridge.type_id else book
    if isinstance(side, Bridge):
        same_type = side.type_id == book.bridge_type.id
        return book._replace(bridge=side, bridge_type=book.bridge_type if same_type else types[side.type_id])
    return with_entries(book, [side])
