"""Joining the rows of several sheets, so that what one sheet copies from another is imported once."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain

from fli_app.common.errors import FliWarning
from fli_app.common.text import name_key
from fli_app.exchange.readings.rows import ReadingsRow, RowEvent, RowPlace, places_text

_Content = tuple[object, ...]


def joined_rows(rows_of_sheets: list[list[ReadingsRow]]) -> tuple[list[ReadingsRow], list[FliWarning]]:
    """Join the sheets' rows, and name those that are left out as copies.

    Most equal rows need no care here, since an import takes them for one entry.
    """
    if len(rows_of_sheets) == 1:
        return rows_of_sheets[0], []
    rows = list(chain.from_iterable(rows_of_sheets))
    copies = {*_copied_traffic(rows_of_sheets), *_readings_copied_in_part(rows)}
    if not copies:
        return rows, []
    warning = FliWarning("unused_rows", f"Left out as the same as on another sheet: {places_text(sorted(copies))}.")
    return [row for row in rows if row.place not in copies], [warning]


def _copied_traffic(rows_of_sheets: list[list[ReadingsRow]]) -> Iterator[RowPlace]:
    """Equal rows of traffic, or numbered ones, are two entries on one sheet. On a later sheet they are a copy."""
    on_earlier_sheets: Counter[_Content] = Counter()
    for rows in rows_of_sheets:
        on_this_sheet: Counter[_Content] = Counter()
        for row in rows:
            if row.event is RowEvent.TRAFFIC or row.extras.vehicle_tons is not None or row.extras.order is not None:
                content = (*_measured(row), row.cycles, row.applied_stress, row.extras.vehicle_tons, row.extras.life)
                on_this_sheet[content] += 1
                if on_this_sheet[content] <= on_earlier_sheets[content]:
                    yield row.place
        on_earlier_sheets |= on_this_sheet


def _readings_copied_in_part(rows: list[ReadingsRow]) -> Iterator[RowPlace]:
    """Find the readings that another sheet has with their count, accuracy or stress. Those are the ones to keep."""
    readings = [row for row in rows if row.event is RowEvent.READING]
    sheet_with_details = {_measured(row): row.sheet for row in readings if _has_details(row)}
    for row in readings:
        if not _has_details(row) and sheet_with_details.get(_measured(row), row.sheet) != row.sheet:
            yield row.place


def _measured(row: ReadingsRow) -> _Content:
    return name_key(row.name), row.event, row.day, row.al2024, row.al6061, row.al2024_broken, row.al6061_broken


def _has_details(row: ReadingsRow) -> bool:
    return any((row.cycles, row.accuracy, row.applied_stress, row.extras.vehicle_tons, row.extras.life))
