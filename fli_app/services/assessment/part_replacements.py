"""How replacing a part restarts the life of its critical location, and of no other.

The old part takes with it all that had been measured by the last reading on or before the day of the replacement. The
use between that reading and that day is left on the new part, which errs on the safe side.
"""

from bisect import bisect_right
from datetime import date

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.records.pair_histories import PairHistory
from fli_app.services.assessment.pair_batch import PairBatch

# The new part keeps this share at least, so that the pace of use can still be worked out from it.
_LEAST_SHARE = 1e-6


def shares_on_present_parts(
    batch: PairBatch, history: PairHistory, first_row: int, row: int, replaced_on: dict[int, date]
) -> FloatArray:
    """Give, for each location, the share of a pair's life up to `row` that is on the part which is there now.

    `first_row` is the row of the pair's installation, and `replaced_on` has dates by the index of the location.
    """
    shares = np.ones(len(batch.coupon_life))
    days_read = [reading.taken_on or date.max for reading in history.readings]
    for location, day in replaced_on.items():
        last_row_of_old_part = min(first_row + bisect_right(days_read, day), row)
        rows = [last_row_of_old_part, row]
        # The coupons and the traffic log each give a life, and the greater counts: in all, and since the replacement.
        lives = np.array([batch.coupon_life[location, rows], batch.logged_life[location, rows]])
        whole_life = lives[:, 1].max()
        life_of_new_part = (lives[:, 1] - lives[:, 0]).max()
        if whole_life > 0:
            shares[location] = max(life_of_new_part / whole_life, _LEAST_SHARE)
    return shares
