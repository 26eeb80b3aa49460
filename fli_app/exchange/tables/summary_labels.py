"""Finding the rows in which a spreadsheet sums up its numbers, such as "Mean" and "StDev"."""

import re
from collections.abc import Sequence
from itertools import pairwise

from fli_app.exchange.tables.cells import plain
from fli_app.exchange.tables.sheet import is_numeric
from fli_app.exchange.tables.table import Table

_LONGEST_LABEL = 40  # characters
# A statistic's name, in lower case: "mean", "std. dev.:", "max value", "cov (%)" or "mittelwert".
_SUMMARY_LABEL = re.compile(
    r"(grand |sub-? ?|overall |sample )?"
    r"(totals?|sum|count|average|avg|mean|median|(max|min)(imum)?|range|variance|var|cov|c\.?v|s\.?d|rms"
    r"|std|(std?|standard)\.? ?(dev(iation)?|err(or)?)(\.?[sp])?"
    r"|\d+([.,]\d+)?( ?%|(st|nd|rd|th)? percentile)|p\d\d|peak.to.peak|(number|no\.) of \w+"
    r"|anzahl|summe|gesamt|mittel(wert)?|durchschnitt|standardabweichung|stabw|moyenne|[ée]cart.type|media|promedio)"
    r"\.?( values?| load| stress| strain| force)?( ?[(\[].*[)\]])? ?[:=]?"
)


def is_summary_label(cell: str) -> bool:
    """Say whether a cell is only the name of a statistic."""
    return len(cell) <= _LONGEST_LABEL and _SUMMARY_LABEL.fullmatch(plain(cell)) is not None


def summary_rows(table: Table) -> set[int]:
    """Find the indices of the rows that sum up the others.

    The label of such a row is its first filled cell, or it stands among numbers, or the row is one of the last. A
    note "max" to the right of a row's numbers is no label, and nor is a word that most rows have, or two in a row.
    """
    rows: set[int] = set()
    noted_rows: set[int] = set()
    for position, column in enumerate(table.columns):
        labelled = _labelled_rows(column)
        if not labelled or 2 * len(labelled) > max(len(column), 8):
            continue
        is_among_numbers = any(map(is_numeric, column))
        for index in labelled:
            is_first_cell = not any(earlier[index] for earlier in table.columns[:position])
            if is_first_cell or is_among_numbers:
                rows.add(index)
            elif not plain(column[index]).startswith(("max", "min")) or len(labelled) > 1:
                noted_rows.add(index)

    index = len(table.row_numbers) - 1
    while index in rows or index in noted_rows:
        rows.add(index)
        index -= 1
    return rows


def _labelled_rows(column: Sequence[str]) -> list[int]:
    words = [cell for cell in set(column) if cell[:1] > "9" or cell[:1] == " "]  # a quick way past the numbers
    labels = set(filter(is_summary_label, words))
    if labels:
        labels -= {cell for cell, following in pairwise(column) if cell == following}
    return [index for index, cell in enumerate(column) if cell in labels] if labels else []
