"""From a load history to its cycles."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError
from fli_app.fracture.engine import counting


class RainflowCount(NamedTuple):
    """Each range runs from its `first` to its `second` turn. The residue is kept, as half cycles."""

    turns: FloatArray
    first: NDArray[np.intc]
    second: NDArray[np.intc]
    counts: FloatArray

    @property
    def ranges(self) -> FloatArray:
        return np.abs(self.turns[self.second] - self.turns[self.first])


def turning_points(history: FloatArray) -> FloatArray:
    """With the first and the last value."""
    if not np.isfinite(history).all():
        raise FliError(f"Point {np.isfinite(history).argmin() + 1:,} of the load history is not a number.")
    turns = np.empty(history.size)
    return turns[: counting.find_turns(np.ascontiguousarray(history, float), turns)] if history.size else turns


def rainflow(history: FloatArray) -> RainflowCount:
    """The count of ASTM E1049, of a history that happens once."""
    turns = turning_points(history)
    stack, first, second = (np.empty(turns.size, np.intc) for _ in range(3))
    counts = np.empty(turns.size)
    found = counting.pair_turns(turns, stack, first, second, counts)
    return RainflowCount(turns, first[:found], second[:found], counts[:found])


def repeated_cycles(history: FloatArray, *, counted: bool) -> tuple[FloatArray, FloatArray]:
    """The peaks and valleys of a history that repeats, in the order of its peaks. A flat one has none.

    Each peak goes with the valley before it or, where `counted`, with the one that closes its rainflow loop.
    The residue then closes too, across the repeat, so that every cycle is whole.
    """
    turns = turning_points(history)
    if turns.size < 2:
        return np.empty(0), np.empty(0)
    top = int(turns.argmax())
    loop = turning_points(np.concatenate([turns[top:], turns[: top + 1]]))  # from the highest peak round to it
    peaks, valleys = loop[2::2], loop[1::2]
    if counted:
        _, first, second, counts = rainflow(loop)
        rising = first % 2 == 1
        kept = rising | (counts == 1)  # half cycles come in pairs here, and the rising one stands for both
        valleys = np.empty(peaks.size)
        valleys[np.where(rising, second, first)[kept] // 2 - 1] = loop[np.where(rising, first, second)[kept]]
    # Only the turn at the very start can have merged into the end of the repeat.
    before = turns[-1] if turns[-1] != turns[0] else turns[-2]
    up_to_top = top // 2 + 1 - int(top % 2 == 0 and before > turns[0])
    return np.roll(peaks, up_to_top), np.roll(valleys, up_to_top)
