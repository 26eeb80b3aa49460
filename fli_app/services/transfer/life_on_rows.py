"""Making unmeasured service of a share of life that stands on an installation's or a reading's row."""

import math
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from fli_app.exchange.readings.rows import ReadingsRow, RowEvent, RowExtras, RowProblem
from fli_app.records.bridges import Entry, Service

_MEASUREMENTS = (RowEvent.INSTALL, RowEvent.ASSUMED, RowEvent.READING)


class LifeOnRows(NamedTuple):
    """What the shares of life on one bridge's installations and readings come to."""

    service_rows: list[ReadingsRow]  # each has the place of the row that it was made of
    counted_once: list[ReadingsRow]  # the rows whose share is that of another row or entry
    problems: list[RowProblem]


def service_row_of(row: ReadingsRow) -> ReadingsRow:
    """Make a row of the service, up to that row's date, whose share of life a row has."""
    extras = RowExtras(life=row.extras.life)
    return ReadingsRow(row.number, row.name, row.lab, RowEvent.SERVICE, row.day, extras=extras, sheet=row.sheet)


def life_on_rows(rows: Sequence[ReadingsRow], past_entries: Sequence[Entry]) -> LifeOnRows:
    """Take the share of life on one bridge's rows as service. The same share counts once, however often it stands.

    Different shares are refused. They may be running totals, or each may be meant to add to the others.
    """
    with_life = [row for row in rows if row.extras.life]
    carriers = sorted((row for row in with_life if row.event in _MEASUREMENTS), key=lambda row: row.day or date.min)
    if not carriers:
        return LifeOnRows([], [], [])
    first = carriers[0]
    other = next((row for row in carriers if not _is_same_share(row.extras.life, first)), None)
    if other:
        message = (
            f"It has another unmeasured life than row {first.number}, so these may be running totals. Give each "
            "stretch of unmeasured service a row of its own, with the event service."
        )
        return LifeOnRows([], [], [RowProblem(other.number, message, sheet=other.sheet)])

    # Service that is stored for the same date needs no care here: its row is found to be recorded already.
    stored = [
        entry for entry in past_entries if isinstance(entry, Service) and _is_same_share(entry.life_fraction, first)
    ]
    is_stored_otherwise = bool(stored) and all(service.ended_on != first.day for service in stored)
    has_service_row = any(row.event is RowEvent.SERVICE and _is_same_share(row.extras.life, first) for row in with_life)
    if is_stored_otherwise or has_service_row:
        return LifeOnRows([], carriers, [])
    return LifeOnRows([service_row_of(first)], carriers[1:], [])


def _is_same_share(life: float | None, row: ReadingsRow) -> bool:
    return math.isclose(life or 0, row.extras.life or 0)
