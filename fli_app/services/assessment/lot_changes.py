"""Finds the readings whose coupon lot shows that the coupons were replaced, though no installation is recorded.

Lengths alone cannot show that, if the new cracks have outgrown the old ones by their first reading.
"""

import re
from functools import lru_cache

from fli_app.common.text import name_key
from fli_app.records.bridges import Reading
from fli_app.records.pair_histories import PairHistory
from fli_app.solver.flags import Flag

_NUMBER_OR_WORD = re.compile(r"\d+|[^\W\d_]+")
_NO_LOT = ("n a", "na", "none", "unknown", "same", "ditto", "tbd")


@lru_cache(maxsize=4096)
def lot_key(lot: str) -> str:
    """Give the key to compare a lot by, so that "L-01" and "Lot l 1" are one. It is empty for "-" or "n/a"."""
    parts = [part.lstrip("0") or "0" for part in _NUMBER_OR_WORD.findall(name_key(lot)) if part != "lot"]
    key = " ".join(parts)
    return "" if key in _NO_LOT else key


def readings_of_another_lot(histories: list[PairHistory]) -> list[Reading]:
    """Find, on each pair, the first reading of each lot after the pair's first, unless someone has confirmed it.

    On the day of a replacement, a row may give the lot of either pair.
    """
    doubted = []
    for index, (pair, readings) in enumerate(histories):
        known_lots = {lot_key(pair.lot)} - {""}
        for reading in readings:
            if not reading.lot:
                continue
            lot = lot_key(reading.lot)
            if not lot or lot in known_lots or _is_of_neighbouring_pair(reading, histories, index):
                continue
            if known_lots and Flag.LOT_CHANGED.code not in reading.confirmed.split():
                doubted.append(reading)
            known_lots.add(lot)
    return doubted


def _is_of_neighbouring_pair(reading: Reading, histories: list[PairHistory], index: int) -> bool:
    """Whether a reading of the pair at `index` has the lot of the pair that came off, or went on, on its day."""
    if index > 0 and reading.taken_on == histories[index].pair.installed_on:
        neighbour = histories[index - 1]
    elif index + 1 < len(histories) and reading.taken_on == histories[index + 1].pair.installed_on:
        neighbour = histories[index + 1]
    else:
        return False
    return any(lot_key(entry.lot) == lot_key(reading.lot) for entry in neighbour.entries)
