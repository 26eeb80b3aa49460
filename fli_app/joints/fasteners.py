"""How rivets in single shear share a load, and how a lap joint bends."""

import math

import numpy as np

from fli_app.common.arrays import FloatArray, Floats

Sheet = tuple[float, float]  # its thickness and its modulus


def huth_flexibility(diameter: float, modulus: float, one: Sheet, other: Sheet) -> float:
    """Huth 1986, for rivets in metal. The slip under a unit force."""
    parts = sum(1 / (thickness * own) + 1 / (2 * thickness * modulus) for thickness, own in (one, other))
    return 2.2 * math.pow((one[0] + other[0]) / (2 * diameter), 0.4) * parts


def swift_flexibility(diameter: float, modulus: float, one: Sheet, other: Sheet) -> float:
    """Swift 1971."""
    return 5 / (diameter * modulus) + 0.8 * sum(1 / (thickness * own) for thickness, own in (one, other))


def row_shares(rows: int, rivet: float, sheet: float) -> FloatArray:
    """The share of the load that each row hands over, between equal sheets.

    `rivet` and `sheet` are the flexibilities of a rivet, and of one sheet from a row to the next.
    """
    # Between two rows, the slips of their rivets differ by as much as the two sheets' stretches do.
    handed = np.tril(np.ones((rows, rows)))
    equations = rivet * (np.eye(rows) - np.eye(rows, k=1)) + 2 * sheet * handed
    equations[-1] = sheet
    return np.asarray(np.linalg.solve(equations, np.full(rows, sheet)))


def bending_factor(stress: Floats, modulus: float, thickness: float, overlap: float, free_length: float) -> FloatArray:
    """Bending over tension at the outer row, by Schijve's neutral line. In compression it keeps its value at no load.

    The sheets are equal and hinged at their ends. Over the `overlap` between the outer rows they bend as one.
    """
    m = np.sqrt(12 * np.maximum(stress, 1e-12) / modulus) / thickness
    return np.asarray(3 / (1 + 2 * math.sqrt(2) * np.tanh(m * overlap / (4 * math.sqrt(2))) / np.tanh(m * free_length)))
