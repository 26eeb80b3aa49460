"""Putting a bridge's readings on their pairs, in the same way whether its rows come in one file or in several."""

from collections.abc import Sequence
from datetime import date

from fli_app.records.bridges import Pair, Reading
from fli_app.records.pair_histories import PairHistory, broken_of, lengths_of, pair_of_reading, pairs_installed_on

NamedPairs = dict[str, date]  # by a reading's id, the day in its row's column "pair installed"


def pair_named(named_day: date | None, day: date | None, histories: list[PairHistory]) -> Pair | None:
    """Find the pair that a row names in its column "pair installed", if that pair was on the bridge that day."""
    if named_day is None:
        return None
    for history in pairs_installed_on(histories, day):
        if (history.pair.installed_on or date.min) == named_day:
            return history.pair
    return None


def placed_readings(readings: Sequence[Reading], pairs: list[Pair], named_pairs: NamedPairs) -> list[Reading]:
    """Give each reading that has no pair the one that it names, or else the one of its date and lengths.

    `pairs` are in order. The readings come back in order of time, since a pair may depend on the reading before.
    """
    histories = [PairHistory(pair, []) for pair in pairs]
    history_of_pair = {history.pair.id: history for history in histories}
    placed = []
    for reading in sorted(readings, key=lambda reading: (reading.taken_on or date.min, reading.sequence)):
        on_pair = reading
        if not reading.pair_id:
            named_pair = pair_named(named_pairs.get(reading.id), reading.taken_on, histories)
            on_pair = reading._replace(pair_id=(named_pair or pair_of_reading(histories, reading)).id)
        history_of_pair[on_pair.pair_id].readings.append(on_pair)
        placed.append(on_pair)
    return placed


def has_same_pairs(reading: Reading, before: list[PairHistory], after: list[PairHistory]) -> bool:
    """Whether a change of the pairs leaves a reading's own, and any other of its day, so that its place stands."""
    ids_before = [history.pair.id for history in pairs_installed_on(before, reading.taken_on)]
    ids_after = [history.pair.id for history in pairs_installed_on(after, reading.taken_on)]
    return ids_before == ids_after and reading.pair_id in ids_after


def need_assumed_pair(readings: Sequence[Reading], pairs: list[Pair], named_pairs: NamedPairs) -> bool:
    """Say whether a bridge's readings start on coupons whose installation nobody recorded. `pairs` are in order.

    They do if there is no pair, or if they start before the first installation, or on its day with grown cracks.
    Taking the first reading as the start instead would erase the life used before it.
    """
    if not pairs:
        return bool(readings)
    first_pair = pairs[0]
    installed_on = first_pair.installed_on
    if installed_on is None:
        return False
    for reading in readings:
        if reading.taken_on is None or reading.taken_on > installed_on or named_pairs.get(reading.id) == installed_on:
            continue
        if reading.taken_on < installed_on or _has_grown(reading, first_pair):
            return True
    return False


def _has_grown(reading: Reading, pair: Pair) -> bool:
    """Say whether a coupon has broken, or has a crack longer than at installation by more than both accuracies."""
    if any(broken_of(reading)):
        return True
    return any(
        (read or 0) > (installed or 0) + reading.accuracy + pair.accuracy
        for read, installed in zip(lengths_of(reading), lengths_of(pair), strict=True)
    )
