"""How the use that a bridge's coupons have measured is spread over time, and whether that fits its times in storage.

A life is the fraction of it that is used, at the coupon site.
"""

from collections.abc import Iterable, Sequence
from datetime import date

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.services.assessment.decisions import Storage, days_in
from fli_app.solver.forecast import RECENT_LIFE

_MOST_RISE_OF_PACE = 2  # between the last reading before a storage and its start


class MeasuredUse:
    """The life that the coupons had measured by each dated installation and reading of one bridge.

    `pairs` has, for each pair in order, the ordinal dates of its entries and the life since its installation.
    """

    def __init__(self, pairs: Iterable[tuple[FloatArray, FloatArray]]) -> None:
        self._days: list[float] = []
        self._lives: list[float] = []
        earlier_life = 0.0
        for days, lives in pairs:
            for day, life in zip(days.tolist(), lives.tolist(), strict=True):
                if not np.isnan(day):
                    self._days.append(max([day, *self._days[-1:]]))  # a wrong date must not turn time back
                    self._lives.append(earlier_life + life)
            earlier_life += float(lives[-1])

    def life_since(self, day: date) -> float:
        """Give the life that was measured after a day. Between two readings, use is taken to be steady."""
        if not self._days:
            return 0
        return max(self._lives[-1] - float(np.interp(day.toordinal(), self._days, self._lives)), 0)

    def storage_that_holds(self, storage: Sequence[Storage]) -> list[Storage]:
        """Leave out each time in storage in which the coupons show more use than their reading error can explain."""
        return [stored for stored in storage if self._life_in(stored, storage) < RECENT_LIFE]

    def _life_in(self, stored: Storage, all_storage: Sequence[Storage]) -> float:
        """Give the least life that must have been used between a storage's start and the last reading within it."""
        start = stored.decision.decided_on.toordinal()
        end = (stored.end or date.max).toordinal()
        inside = [index for index, day in enumerate(self._days) if start <= day <= end]
        if not inside:
            return 0
        life_at_start = self._lives[inside[0]]
        before = inside[0] - 1
        if before > 0 and self._days[inside[0]] > start:
            # Some of what the first reading in storage shows was used before it began, but only at a likely pace.
            first_day, last_day = (date.fromordinal(int(self._days[index])) for index in (0, before))
            days_of_use = (last_day - first_day).days - days_in(all_storage, first_day, last_day)
            pace = (self._lives[before] - self._lives[0]) / max(days_of_use, 1)
            most_by_start = self._lives[before] + _MOST_RISE_OF_PACE * pace * (start - self._days[before])
            life_at_start = min(life_at_start, most_by_start)
        return self._lives[inside[-1]] - life_at_start
