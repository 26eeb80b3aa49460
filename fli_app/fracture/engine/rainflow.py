"""From a load history to its cycles."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError
from fli_app.fracture.engine import rainflow_loops


class RainflowCount(NamedTuple):
    """The ranges that a rainflow count finds in a history.

    Each range runs from its `first` to its `second` turn, which are indices into `turns`. Its count is 1 or 0.5:
    the residue is kept, as half cycles.
    """

    turns: FloatArray
    first: NDArray[np.intc]
    second: NDArray[np.intc]
    counts: FloatArray

    @property
    def ranges(self) -> FloatArray:
        return np.abs(self.turns[self.second] - self.turns[self.first])


def turning_points(history: FloatArray) -> FloatArray:
    """Return the peaks and valleys of a history, with its first and its last value."""
    if not np.isfinite(history).all():
        raise FliError(f"Point {np.isfinite(history).argmin() + 1:,} of the load history is not a number.")
    turns = np.empty(history.size)
    if not history.size:
        return turns
    turn_count = rainflow_loops.find_turns(np.ascontiguousarray(history, float), turns)
    return turns[:turn_count]


def rainflow(history: FloatArray) -> RainflowCount:
    """Count the cycles of a history that happens once, by the rainflow method of ASTM E1049."""
    turns = turning_points(history)
    stack = np.empty(turns.size, np.intc)
    first = np.empty(turns.size, np.intc)
    second = np.empty(turns.size, np.intc)
    counts = np.empty(turns.size)
    range_count = rainflow_loops.pair_turns(turns, stack, first=first, second=second, counts=counts)
    return RainflowCount(turns, first[:range_count], second[:range_count], counts[:range_count])


def repeated_cycles(history: FloatArray, *, counted: bool) -> tuple[FloatArray, FloatArray]:
    """Return the peaks and the valleys of a history that repeats, in the order of its peaks. A flat one has none.

    Each peak goes with the valley before it or, where `counted`, with the one that closes its rainflow loop.
    The residue then closes too, across the repeat, so that every cycle is whole.
    """
    turns = turning_points(history)
    if turns.size < 2:
        return np.empty(0), np.empty(0)
    top = int(turns.argmax())
    loop = turning_points(np.concatenate([turns[top:], turns[: top + 1]]))  # from the highest peak round to it
    peaks = loop[2::2]
    valleys = _closing_valleys(loop, peaks.size) if counted else loop[1::2]

    # The highest peak is last in the loop. Roll it, and the peaks before it in the history, back to the front.
    # Only the turn at the very start can have merged into the end of the repeat.
    peaks_up_to_top = top // 2 + 1
    starts_with_peak = top % 2 == 0
    before_start = turns[-1] if turns[-1] != turns[0] else turns[-2]
    if starts_with_peak and before_start > turns[0]:
        peaks_up_to_top -= 1
    return np.roll(peaks, peaks_up_to_top), np.roll(valleys, peaks_up_to_top)


def _closing_valleys(loop: FloatArray, peak_count: int) -> FloatArray:
    """Return the valley that a rainflow count pairs with each peak after the first.

    `loop` has the turns from the highest peak round to it again, so its valleys have the odd indices.
    """
    count = rainflow(loop)
    is_rising = count.first % 2 == 1
    kept = is_rising | (count.counts == 1)  # half cycles come in pairs here, and the rising one stands for both
    peak_turns = np.where(is_rising, count.second, count.first)[kept]
    valley_turns = np.where(is_rising, count.first, count.second)[kept]
    valleys = np.empty(peak_count)
    valleys[peak_turns // 2 - 1] = loop[valley_turns]
    return valleys
