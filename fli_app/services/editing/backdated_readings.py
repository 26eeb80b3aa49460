"""Warns of a new reading whose date lies in the bridge's past, as it does after a slip of the year.

Such a reading often fits where it lands, so no doubt is raised, and the latest growth is missing from the figure. Only
the moment of entry shows it, and so the warning is given then.
"""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import pairwise

from fli_app.common.errors import FliWarning
from fli_app.common.formatting import and_more, date_text
from fli_app.records.bridges import BRIDGE, Logbook, Reading
from fli_app.records.pair_histories import lengths_of, pair_histories_of

_ADVICE = (
    "Check the date, and above all the year: if it is the latest reading, the bridge may have used more of its life "
    "than shown."
)


def backdated_warnings(before: Logbook, after: Logbook, new_readings: Sequence[Reading]) -> Iterator[FliWarning]:
    """Warn of those `new_readings` that fall under a replaced pair, or that are longer than a later reading.

    The readings are on their pairs in `after`. A pair that comes with them raises no warning: that is a history.
    """
    if not new_readings or not before.pairs or before.bridge.kind != BRIDGE:
        return
    stored_histories = pair_histories_of(before)
    if not stored_histories:
        return
    stored_readings = [reading for history in stored_histories for reading in history.readings]
    last_day = max(map(_day_of, stored_readings), default=date.min)

    stored_pair_ids = {history.pair.id for history in stored_histories}
    last_installed = stored_histories[-1].pair.installed_on or date.min
    replaced_on = {}
    for old, new in pairwise(pair_histories_of(after)):
        day = new.pair.installed_on
        if old.pair.id in stored_pair_ids and day and day <= last_installed:
            replaced_on[old.pair.id] = day
    under_old_pair = [
        reading for reading in new_readings if _day_of(reading) < replaced_on.get(reading.pair_id, date.min)
    ]
    if under_old_pair:
        first = min(under_old_pair, key=_day_of)
        age = (
            f", and is older than the bridge's last reading ({date_text(last_day)})"
            if _day_of(first) < last_day
            else ""
        )
        yield FliWarning(
            "replaced_pair",
            f"The new reading of {date_text(_day_of(first))}{and_more(len(under_old_pair))} belongs by its date to "
            f"coupons that were replaced on {date_text(replaced_on[first.pair_id])}{age}. {_ADVICE}",
        )

    if stored_histories[-1].readings:
        last = stored_histories[-1].readings[-1]
        too_long = [reading for reading in new_readings if _is_earlier_but_longer(reading, last)]
        if too_long:
            yield FliWarning(
                "backdated_reading",
                f"The new reading of {date_text(_day_of(too_long[0]))}{and_more(len(too_long))} is older than the "
                f"bridge's last reading ({date_text(last_day)}), but its cracks are longer. {_ADVICE}",
            )


def _is_earlier_but_longer(reading: Reading, last: Reading) -> bool:
    """Whether a reading is dated before the last one of its pair, though each crack that both have is longer."""
    if reading.pair_id != last.pair_id or reading.id == last.id or _day_of(reading) >= _day_of(last):
        return False
    both_lengths = zip(lengths_of(reading), lengths_of(last), strict=True)
    are_longer = [length > last_length for length, last_length in both_lengths if length and last_length]
    return bool(are_longer) and all(are_longer)


def _day_of(reading: Reading) -> date:
    return reading.taken_on or date.min
