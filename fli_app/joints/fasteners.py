"""How rivets in single shear share a load, and how a lap joint bends. A flexibility is a stretch per unit force."""

import math

import numpy as np

from fli_app.common.arrays import FloatArray, Floats

Sheet = tuple[float, float]  # its thickness and its modulus


def huth_flexibility(diameter: float, modulus: float, first_sheet: Sheet, second_sheet: Sheet) -> float:
    """Return the slip under a unit force of a rivet with this `modulus` between two metal sheets (Huth 1986)."""
    t1, e1 = first_sheet
    t2, e2 = second_sheet
    in_first_sheet = 1 / (t1 * e1) + 1 / (2 * t1 * modulus)
    in_second_sheet = 1 / (t2 * e2) + 1 / (2 * t2 * modulus)
    return 2.2 * math.pow((t1 + t2) / (2 * diameter), 0.4) * (in_first_sheet + in_second_sheet)


def swift_flexibility(diameter: float, modulus: float, first_sheet: Sheet, second_sheet: Sheet) -> float:
    """Return the slip under a unit force of a rivet with this `modulus` between two sheets (Swift 1971)."""
    t1, e1 = first_sheet
    t2, e2 = second_sheet
    return 5 / (diameter * modulus) + 0.8 * (1 / (t1 * e1) + 1 / (t2 * e2))


def row_shares(rows: int, rivet: float, sheet: float) -> FloatArray:
    """Return the share of the load that each row of rivets transfers, between equal sheets.

    `rivet` and `sheet` are the flexibilities of a rivet, and of one sheet from a row to the next.
    """
    # Between two rows, the slips of their rivets differ by as much as the two sheets' stretches do.
    slip_difference = np.eye(rows) - np.eye(rows, k=1)
    transferred_so_far = np.tril(np.ones((rows, rows)))
    equations = rivet * slip_difference + 2 * sheet * transferred_so_far
    equations[-1] = sheet  # the last equation says that the shares add up to 1
    return np.asarray(np.linalg.solve(equations, np.full(rows, sheet)))


def bending_factor(stress: Floats, modulus: float, thickness: float, overlap: float, free_length: float) -> FloatArray:
    """Return the secondary bending over the tension at a lap joint's outer row, by Schijve's neutral line.

    The sheets are equal and hinged at their ends. Over the `overlap` between the outer rows they bend as one.
    In compression the factor keeps its value at no load.
    """
    m = np.sqrt(12 * np.maximum(stress, 1e-12) / modulus) / thickness
    overlap_term = np.tanh(m * overlap / (4 * math.sqrt(2)))
    free_term = np.tanh(m * free_length)
    return np.asarray(3 / (1 + 2 * math.sqrt(2) * overlap_term / free_term))
