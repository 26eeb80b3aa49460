"""How the use that a bridge's coupons have measured is spread over time, and whether that fits its times in storage.

A life is the fraction of it that is used, at the coupon site.
"""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.services.assessment.decisions import Storage, days_in
from fli_app.solver.forecast import RECENT_LIFE

# How fast a bridge may have been used between the last reading before a storage and the storage's start.
_MOST_RISE_OF_PACE = 2  # times the pace until that reading
_FASTEST_UNKNOWN_PACE = 0.01  # of the life in a day, where no earlier reading gives a pace


class PairUse(NamedTuple):
    """For each entry of a pair: its ordinal date, and the life since installation by the coupons and by the log."""

    days: FloatArray
    coupon_lives: FloatArray
    logged_lives: FloatArray


class MeasuredUse:
    """The life that had been used by each dated installation and reading of one bridge, whose `pairs` are in order.

    The coupons and the traffic log are kept apart, so that a log which once ran ahead cannot hide later growth.
    """

    def __init__(self, pairs: Iterable[PairUse]) -> None:
        self._days: list[date] = []
        self._coupon_lives: list[float] = []
        self._logged_lives: list[float] = []
        earlier_coupon_life = 0.0
        earlier_logged_life = 0.0
        for pair in pairs:
            for row in np.flatnonzero(~np.isnan(pair.days)):
                day = date.fromordinal(int(pair.days[row]))
                self._days.append(max([day, *self._days[-1:]]))  # a wrong date must not turn time back
                self._coupon_lives.append(earlier_coupon_life + float(pair.coupon_lives[row]))
                self._logged_lives.append(earlier_logged_life + float(pair.logged_lives[row]))
            earlier_coupon_life += float(pair.coupon_lives[-1])
            earlier_logged_life += float(pair.logged_lives[-1])

    def life_since(self, day: date, storage: Sequence[Storage]) -> float:
        """Give the life that the coupons measured after a day.

        Between two readings, use is taken to be steady over the days that were not spent in `storage`.
        """
        later = bisect_right(self._days, day)
        if later == len(self._days):
            return 0
        lives = self._coupon_lives
        if later == 0:
            return max(lives[-1] - lives[0], 0)
        days_of_period = _days_of_use(self._days[later - 1], self._days[later], storage)
        share_before = _days_of_use(self._days[later - 1], day, storage) / max(days_of_period, 1)
        life_on_day = lives[later - 1] + share_before * (lives[later] - lives[later - 1])
        return max(lives[-1] - life_on_day, 0)

    def storage_that_holds(self, storage: Sequence[Storage]) -> list[Storage]:
        """Leave out each time in storage in which the coupons show more use than their reading error can explain."""
        return [stored for stored in storage if self._life_in(stored, storage) < RECENT_LIFE]

    def _life_in(self, stored: Storage, all_storage: Sequence[Storage]) -> float:
        """Give the least life that must have been used between a storage's start and the last reading within it.

        Logged traffic is no part of that: it came before the storage, or it ended the storage.
        """
        start = stored.decision.decided_on
        inside = [index for index, day in enumerate(self._days) if start <= day <= (stored.end or date.max)]
        if not inside:
            return 0
        first, last = inside[0], inside[-1]
        life_at_start = self._coupon_lives[first]
        if first > 0 and self._days[first] > start:
            # Some of what the first reading in storage shows was used before it began, but only at a likely pace.
            before = first - 1
            at_fastest_pace = self._fastest_pace(before, all_storage) * (start - self._days[before]).days
            logged = self._logged_lives[first] - self._logged_lives[before]
            life_at_start = min(life_at_start, self._coupon_lives[before] + max(at_fastest_pace, logged))
        logged_at_end = self._logged_lives[last] - self._logged_lives[first]
        return self._coupon_lives[last] - life_at_start - logged_at_end

    def _fastest_pace(self, index: int, storage: Sequence[Storage]) -> float:
        """Give the most life a day that is likely after the entry with this index."""
        if index == 0:
            return _FASTEST_UNKNOWN_PACE
        days = _days_of_use(self._days[0], self._days[index], storage)
        return _MOST_RISE_OF_PACE * (self._coupon_lives[index] - self._coupon_lives[0]) / max(days, 1)


def _days_of_use(start: date, end: date, storage: Sequence[Storage]) -> int:
    return (end - start).days - days_in(storage, start, end)
