# cython: language_level=3, boundscheck=False, wraparound=False, initializedcheck=False
"""The loops of rainflow counting. Cython compiles this file, which also runs as it is."""

import cython

COMPILED = cython.compiled


def find_turns(values: cython.const[cython.double][::1], turns: cython.double[::1]) -> int:
    """Write the first value, each peak and valley, and the last value to `turns`. Returns how many there are."""
    index: cython.Py_ssize_t
    last_turn: cython.Py_ssize_t = 0
    direction: cython.int = 0
    sign: cython.int
    size: cython.Py_ssize_t = len(values)
    with cython.nogil:
        turns[0] = values[0]
        for index in range(1, size):
            if values[index] != values[index - 1]:
                sign = 1 if values[index] > values[index - 1] else -1
                # A reversal starts a new turn, and any other value overwrites the last turn. This is a sum and not
                # a branch, which the processor could not predict in a noisy history.
                last_turn += sign != direction
                direction = sign
                turns[last_turn] = values[index]
    return last_turn + 1


def pair_turns(
    turns: cython.const[cython.double][::1],
    stack: cython.int[::1],
    first: cython.int[::1],
    second: cython.int[::1],
    counts: cython.double[::1],
) -> int:
    """Pair the turns into ranges, by ASTM E1049, section 5.4.4. Returns how many ranges there are.

    The indices of each range's two turns are written to `first` and `second`, and its count, 1 or 0.5, to `counts`.
    `stack` is working space. From `bottom` to `top`, it holds the indices of the turns that are still unpaired.
    """
    index: cython.int
    written: cython.Py_ssize_t = 0
    bottom: cython.int = 0
    top: cython.int = -1
    size: cython.int = len(turns)
    middle: float
    with cython.nogil:
        for index in range(size):
            while top > bottom:
                # The range on top of the stack is counted once the range after it is at least as large.
                middle = turns[stack[top]]
                if abs(turns[index] - middle) < abs(middle - turns[stack[top - 1]]):
                    break
                first[written] = stack[top - 1]
                second[written] = stack[top]
                if top - 1 == bottom:  # the range holds the starting point
                    counts[written] = 0.5
                    bottom += 1
                else:
                    counts[written] = 1
                    top -= 2
                written += 1
            top += 1
            stack[top] = index

        for index in range(bottom, top):  # the residue
            first[written] = stack[index]
            second[written] = stack[index + 1]
            counts[written] = 0.5
            written += 1
    return written
