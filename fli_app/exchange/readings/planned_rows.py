"""Rows for visits that have not been made: they have a date, or an assembly's cycles, and no crack lengths."""

import re
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from fli_app.common.errors import FliWarning
from fli_app.common.parsing import quoted
from fli_app.common.text import name_key
from fli_app.exchange.readings.columns import COUPONS, ReadingsColumn
from fli_app.exchange.readings.layout import ReadingsLayout
from fli_app.exchange.readings.rows import ReadingsRow, RowEvent, rows_text
from fli_app.exchange.readings.stray_rows import is_like_a_length
from fli_app.exchange.tables.cells import plain
from fli_app.exchange.tables.table import Table

# What people write, as the event or in the place of a length, for a visit that is still to come.
PLANNED_WORDS = frozenset(
    ("planned", "plan", "scheduled", "due", "next due", "next", "pending", "to do", "todo", "tbd", "tbc", "tba")
) | {"planned reading", "planned inspection", "next reading", "next inspection", "geplant", "prévu", "previsto"}

# A note that says that something happened to the coupons: "both broken", "coupons replaced" or "6061 missing".
_NEWS_OF_COUPONS = re.compile(
    r"\b(broke|fractur|snapp|parted|sever(ed)?\b|fail|replaced|new (pair|coupon)|missing"
    r"|gebrochen|cass[ée]|rot[oa]s?\b)",
    re.IGNORECASE,
)
# What stands in a form for a length that is still to be read: "____", "?", "x.xxx", "#N/A" or "#N/A in D5".
_PLACEHOLDER = re.compile(r"[-_?.,…*x ]+|#[a-z].*|uncalculated formula.*", re.IGNORECASE)
_ADVICE = "Both crack lengths are empty, but"


class PlannedRows(NamedTuple):
    """The rows without lengths, by their index: those to leave out, and why each of the others cannot be."""

    left_out: list[int]
    refusals: dict[int, str]


def is_planned_word(cell: str) -> bool:
    return plain(cell).rstrip(".") in PLANNED_WORDS


def excusable_errors(layout: ReadingsLayout, index: int, row: ReadingsRow) -> int:
    """Count the cells of a row without lengths that were refused, but that a planned visit may have.

    Those are a vague date such as "Jun 2027" beside the event "planned", and placeholders for the lengths.
    """
    if row.lab:
        return 0
    events = layout.cells(ReadingsColumn.EVENT)
    dates = layout.cells(ReadingsColumn.DATE)
    has_vague_date = bool(
        row.day is None and events and dates and plain(dates[index]) and is_planned_word(events[index])
    )
    if not has_vague_date and (row.day is None or row.day <= date.today()):
        return 0
    lengths = [plain(column[index]) for column in map(layout.cells, COUPONS) if column]
    return int(has_vague_date) + sum(_PLACEHOLDER.fullmatch(length) is not None for length in lengths)


def find_planned_rows(table: Table, rows: Sequence[ReadingsRow], indices: list[int], excused: set[int]) -> PlannedRows:
    """Sort out the rows at `indices`, which have no lengths. One whose time is past must not hold anything else.

    The `excused` rows are known to be planned, even without a date.
    """
    planned = PlannedRows(left_out=[], refusals={})
    last_cycles = _last_measured_cycles(rows) if any(rows[index].lab for index in indices) else {}
    today = date.today()
    for index in indices:
        row = rows[index]
        if row.lab and row.cycles is not None:
            is_to_come = row.cycles > last_cycles.get(name_key(row.name), 0)
        elif row.day is not None:
            is_to_come = row.day > today
        elif index in excused:
            is_to_come = True
        else:
            if row.extras.life and row.event is RowEvent.READING:
                planned.refusals[index] = (
                    "It has an unmeasured life, but no date and no lengths. Give it the event service, or move the "
                    "life to the row of the installation."
                )
            continue
        if row.event is RowEvent.READING or (row.event is RowEvent.INSTALL and is_to_come):
            refusal = _what_would_be_lost(row, table.row(index), is_to_come=is_to_come)
            is_cut_off = table.sheet.cut_off and index == len(rows) - 1 and index in table.ragged
            if is_cut_off and not is_to_come:
                refusal = "Both crack lengths are empty, and the file ends in the middle of this row. Is it cut off?"
            if refusal:
                planned.refusals[index] = refusal
            else:
                planned.left_out.append(index)
    return planned


def planned_rows_warning(planned: Sequence[ReadingsRow], imported: Sequence[ReadingsRow]) -> FliWarning:
    """Name the rows that were left out, those of them that are in the past, and any bridge that has no other row."""
    message = f"Left out as planned, with no crack lengths: {rows_text([row.number for row in planned])}."
    today = date.today()
    past = [row.number for row in planned if row.day and row.day <= today and not row.lab]
    if past:
        message += f" The date is past in {rows_text(past)}: if a reading was taken, enter its lengths."
    imported_names = set(map(name_key, {row.name for row in imported}))
    without_entries = [row.name for row in planned if row.name and name_key(row.name) not in imported_names]
    if without_entries:
        others = len(set(without_entries)) - 1
        also = f", nor for {others:,} more" if others else ""
        message += f" Nothing is added for {quoted(without_entries[0])}{also}."
    return FliWarning("planned_rows", message)


def _last_measured_cycles(rows: Sequence[ReadingsRow]) -> dict[str, int]:
    last_cycles: dict[str, int] = {}
    for row in rows:
        if row.lab and row.cycles and row.has_crack:
            key = name_key(row.name)
            last_cycles[key] = max(row.cycles, last_cycles.get(key, 0))
    return last_cycles


def _what_would_be_lost(row: ReadingsRow, cells: list[str], *, is_to_come: bool) -> str:
    """Word the refusal of a row without lengths that holds a record of use. Any other row gives no text."""
    if row.extras.life:
        return f"{_ADVICE} it has an unmeasured life. Enter the lengths, or give it the event service."
    if _NEWS_OF_COUPONS.search(row.notes) and (row.lab or not is_to_come):
        return f"{_ADVICE} its note is {quoted(row.notes)}. Write broken for a broken coupon, or delete the row."
    if is_to_come:
        return ""
    if row.lab and row.applied_stress is not None:
        return f"{_ADVICE} it has an applied stress. Enter the lengths, or delete the row."
    if not row.lab and (row.cycles or row.extras.vehicle_tons is not None):
        return f"{_ADVICE} it has crossings or a weight. Enter the lengths, or give it the event traffic."
    if sum(map(is_like_a_length, cells)) > 1:
        return f"{_ADVICE} other cells look like lengths. Have they moved sideways?"
    return ""
