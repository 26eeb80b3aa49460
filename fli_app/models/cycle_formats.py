"""Counts of cycles as the models give them: in words, in JSON, and as the first column of a table."""

import math
from collections.abc import Mapping

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.models.interface import DataTable


def cycles_text(cycles: float) -> str:
    """Write a count in full, or with a power of ten if it is very large."""
    if math.isinf(cycles):
        return "No end"
    return f"{cycles:,.0f}" if cycles < 1e10 else f"{cycles:.3g}"


def whole_cycles(cycles: float) -> int | None:
    """Round a count for JSON, where one without end is null."""
    return round(cycles) if math.isfinite(cycles) else None


def cycles_table(cycles: FloatArray, columns: Mapping[str, FloatArray]) -> DataTable:
    """Make a table of these columns, by their headings, against cycles."""
    rows = np.array([cycles, *columns.values()]).T.tolist()
    return DataTable(["Cycles", *columns], rows, format_first=cycles_text)
