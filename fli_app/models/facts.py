"""The further figures of a run, which the window, the report and the terminal show as a table."""

from collections.abc import Iterable
from typing import NamedTuple

FACT_HEADINGS = ("Quantity", "Value")


class Fact(NamedTuple):
    """One row of the table: what the figure is, and the figure with its unit."""

    quantity: str
    value: str


def rows_and_remarks(facts: Iterable[Fact | str]) -> tuple[list[Fact], list[str]]:
    """Separate the rows of the table from the sentences that follow it."""
    rows = []
    remarks = []
    for fact in facts:
        if isinstance(fact, Fact):
            rows.append(fact)
        else:
            remarks.append(fact)
    return rows, remarks
