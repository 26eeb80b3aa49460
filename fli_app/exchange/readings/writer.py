"""Writing a readings file, CSV or XLSX, that `reader` reads back to the same rows."""

import csv
import json
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict
from datetime import date
from itertools import chain
from operator import attrgetter
from pathlib import Path
from typing import Any

from fli_app.common.errors import FliError
from fli_app.common.file_writing import replacing
from fli_app.common.progress import Progress, in_steps, silent
from fli_app.common.units import PERCENT, TONS, Unit, Units
from fli_app.exchange.readings.columns import LENGTHS, STRESSES, ReadingsColumn
from fli_app.exchange.readings.rows import BROKEN, UNKNOWN_DAY, ReadingsRow, RowEvent
from fli_app.exchange.tables.cells import guarded

FORMATS = {".xlsx": "Excel workbook", ".csv": "CSV file"}

_ALWAYS_WRITTEN = (
    ReadingsColumn.BRIDGE,
    ReadingsColumn.DATE,
    ReadingsColumn.EVENT,
    ReadingsColumn.AL2024,
    ReadingsColumn.AL6061,
    ReadingsColumn.COUNT,
    ReadingsColumn.INSPECTOR,
    ReadingsColumn.NOTES,
)
_ROWS_AT_ONCE = 2000

_MOST_XLSX_ROWS = 1_048_575  # below the header
_LONGEST_XLSX_CELL = 32_767  # characters
# The widths of a workbook's columns, in characters.
_NOTES_WIDTH = 30
_LEAST_WIDTH = 14
_HEADING_MARGIN = 3
# By heading. A spreadsheet would otherwise turn the name 007 into 7, and 1-2 into a date.
_NUMBER_FORMATS = {
    ReadingsColumn.BRIDGE.value: "@",
    ReadingsColumn.AL2024_SERIAL.value: "@",
    ReadingsColumn.AL6061_SERIAL.value: "@",
    ReadingsColumn.DATE.value: "yyyy-mm-dd",
}
# What XLSX writes in the form _x0001_: a character that XML cannot hold, such as "\x01", or the first underscore of a
# text that looks like that form, such as "_x0041_".
_NEEDS_XLSX_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")

_TEMPLATE_ROWS = 1000  # down to which a blank template offers a choice of events
_TEMPLATE_HELP = (
    "One row for each installation of a pair of coupons, and one for each reading.",
    "bridge: its name or serial number, the same on every row.",
    "date: as 2026-06-30.",
    "event: install for a new pair of coupons, otherwise reading.",
    "2024-T3 and 6061-T6: each crack from tip to tip, across the hole. Write broken if the coupon has parted.",
    "crossings: optional. All crossings counted since this pair went on.",
    "When coupons are replaced, give the old pair's last reading and the new pair's install row the same date.",
    "Columns lot, 2024-T3 serial and 6061-T6 serial may give the coupons' lot and serial numbers on an install row.",
    "A column heaviest vehicle (tons) may give, with each reading, the heaviest vehicle since the reading before.",
    "To log traffic, add a column vehicle (tons), or vehicle (t) for tonnes. Give each kind of vehicle a row with the "
    "event traffic, its weight, and its crossings up to that date.",
)

_CellGetter = Callable[[ReadingsRow], Any]


def require_format(path: Path) -> None:
    """Refuse a file name whose ending is not one of the `FORMATS`."""
    if path.suffix.lower() not in FORMATS:
        raise FliError(f"The name {path.name} must end in {' or '.join(FORMATS)}.")


def write_readings(path: Path, rows: Sequence[ReadingsRow], units: Units, progress: Progress = silent) -> None:
    """Write rows in the format that the file's name ends with. Without rows, the file is a blank template.

    Beyond the usual columns, only those in use are written.
    """
    require_format(path)
    header = []
    getters = []
    for column, get_cell in _cell_getters(units).items():
        if column in _ALWAYS_WRITTEN or any(get_cell(row) not in (None, "") for row in rows):
            header.append(_heading(column, units))
            getters.append(get_cell)
    batches = in_steps(rows, _ROWS_AT_ONCE, f"Writing {path.name}", progress)
    cell_rows = _as_cells(chain.from_iterable(batches), getters)
    with replacing(path) as temporary_path:
        if path.suffix.lower() == ".csv":
            write_csv(temporary_path, header, cell_rows)
        elif len(rows) > _MOST_XLSX_ROWS:
            raise FliError(f"A workbook holds {_MOST_XLSX_ROWS:,} rows, and there are {len(rows):,}. Export to CSV.")
        else:
            _write_xlsx(temporary_path, header, cell_rows, is_template=not rows)


def _heading(column: ReadingsColumn, units: Units) -> str:
    if column in LENGTHS:
        return f"{column} ({units.length.symbol})"
    if column in STRESSES:
        return f"{column} ({units.stress.symbol})"
    if column is ReadingsColumn.VEHICLE:
        return f"{column} ({TONS.symbol})"
    if column is ReadingsColumn.LIFE:
        return f"{column} (%)"
    return str(column)


def _cell_getters(units: Units) -> dict[ReadingsColumn, _CellGetter]:
    """Return, for each column in the order of an export, the function that gives a row's cell."""
    return {
        ReadingsColumn.BRIDGE: lambda row: None if row.lab else row.name,
        ReadingsColumn.ASSEMBLY: lambda row: row.name if row.lab else None,
        ReadingsColumn.DATE: attrgetter("day"),
        ReadingsColumn.EVENT: attrgetter("event.value"),
        ReadingsColumn.AL2024: lambda row: _crack_cell(row.al2024, row.al2024_broken, units.length),
        ReadingsColumn.AL6061: lambda row: _crack_cell(row.al6061, row.al6061_broken, units.length),
        ReadingsColumn.COUNT: attrgetter("cycles"),
        ReadingsColumn.INSPECTOR: attrgetter("inspector"),
        ReadingsColumn.NOTES: attrgetter("notes"),
        ReadingsColumn.ACCURACY: lambda row: _converted(row.accuracy, units.length),
        ReadingsColumn.APPLIED_STRESS: lambda row: _converted(row.applied_stress, units.stress),
        ReadingsColumn.VEHICLE: attrgetter("extras.vehicle_tons"),
        ReadingsColumn.PRECRACK_STRESS: lambda row: _converted(row.precrack_stress, units.stress),
        ReadingsColumn.LOT: attrgetter("extras.lot"),
        ReadingsColumn.AL2024_SERIAL: attrgetter("extras.al2024_serial"),
        ReadingsColumn.AL6061_SERIAL: attrgetter("extras.al6061_serial"),
        ReadingsColumn.LIFE: lambda row: _converted(row.extras.life, PERCENT),
        ReadingsColumn.PAIR: lambda row: UNKNOWN_DAY if row.extras.pair == date.min else row.extras.pair,
        ReadingsColumn.ORDER: attrgetter("extras.order"),
        ReadingsColumn.CONFIRMED: attrgetter("extras.confirmed"),
        ReadingsColumn.BRIDGE_TYPE: attrgetter("extras.bridge_type"),
        ReadingsColumn.BRIDGE_UNIT: attrgetter("extras.bridge_unit"),
        ReadingsColumn.BRIDGE_NOTES: attrgetter("extras.bridge_notes"),
        ReadingsColumn.BRIDGE_STATE: attrgetter("extras.bridge_state"),
        ReadingsColumn.TYPE_DEFINITION: _type_definition_cell,
        ReadingsColumn.CALIBRATION: _calibration_cell,
    }


def _converted(value: float | None, unit: Unit) -> float | None:
    """Give a value in the unit with all its digits, less the noise of the conversion."""
    if value is None or unit.per_internal == 1:
        return value
    return float(f"{value * unit.per_internal:.14g}")


def _crack_cell(tip_to_tip: float | None, is_broken: bool, unit: Unit) -> float | str | None:
    length = _converted(tip_to_tip, unit)
    if not is_broken:
        return length
    return f"{length} {BROKEN}" if length else BROKEN


def _type_definition_cell(row: ReadingsRow) -> str | None:
    if row.extras.type_definition is None:
        return None
    model, notes = row.extras.type_definition
    return json.dumps({"model": model.to_mapping(), "notes": notes})


def _calibration_cell(row: ReadingsRow) -> str | None:
    if row.extras.calibration is None:
        return None
    calibration_id, calibration = row.extras.calibration
    return json.dumps({"id": calibration_id, "calibration": asdict(calibration)})


def _as_cells(rows: Iterable[ReadingsRow], getters: list[_CellGetter]) -> Iterator[list[Any]]:
    for row in rows:
        yield [get_cell(row) for get_cell in getters]


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Write a table as CSV that a spreadsheet opens, and in which no text becomes a formula."""
    with path.open("w", newline="", encoding="utf-8-sig") as file:  # the byte order mark tells Excel that it is UTF-8
        writer = csv.writer(file)
        writer.writerow(header)
        for row in rows:
            writer.writerow([guarded(cell) if isinstance(cell, str) else cell for cell in row])


def _write_xlsx(path: Path, header: list[str], rows: Iterator[list[Any]], *, is_template: bool) -> None:
    from openpyxl import Workbook  # slow to import
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet("Readings")

    def text_cell(text: str, *, is_heading: bool = False) -> Any:
        """Make a cell that stays text, even if it starts like a formula or an error."""
        text = _NEEDS_XLSX_ESCAPE.sub(lambda character: f"_x{ord(character[0]):04X}_", text)
        if len(text) > _LONGEST_XLSX_CELL:
            raise FliError(
                f"A workbook's cell holds {_LONGEST_XLSX_CELL:,} characters, and a note has more. Export to CSV."
            )
        if not is_heading and not text.startswith(("=", "#")):
            return text or None
        cell = WriteOnlyCell(sheet, text)
        cell.data_type = "s"
        cell.quotePrefix = not is_heading
        cell.font = Font(name="Calibri", size=11, bold=is_heading)
        return cell

    sheet.freeze_panes = "A2"
    _format_columns(sheet, header)
    if is_template:
        _offer_events(sheet, header)
    try:
        sheet.append([text_cell(heading, is_heading=True) for heading in header])
        for row in rows:
            sheet.append([text_cell(cell) if isinstance(cell, str) else cell for cell in row])
    except FliError:
        sheet.close()
        raise
    if is_template:
        help_sheet = workbook.create_sheet("How to fill it in")
        for line in _TEMPLATE_HELP:
            help_sheet.append([line])
    workbook.save(path)


def _format_columns(sheet: Any, header: list[str]) -> None:
    from openpyxl.utils import get_column_letter

    for number, heading in enumerate(header, 1):
        column = sheet.column_dimensions[get_column_letter(number)]
        if heading == ReadingsColumn.NOTES:
            column.width = _NOTES_WIDTH
        else:
            column.width = max(len(heading) + _HEADING_MARGIN, _LEAST_WIDTH)
        column.number_format = _NUMBER_FORMATS.get(heading, "General")


def _offer_events(sheet: Any, header: list[str]) -> None:
    """Give a template's column of events a drop-down list."""
    from openpyxl.utils import get_column_letter
    from openpyxl.worksheet.datavalidation import DataValidation

    choices = f'"{RowEvent.INSTALL},{RowEvent.READING},{RowEvent.TRAFFIC}"'
    validation = DataValidation("list", formula1=choices, allow_blank=True)
    letter = get_column_letter(header.index(ReadingsColumn.EVENT) + 1)
    validation.add(f"{letter}2:{letter}{_TEMPLATE_ROWS}")
    sheet.data_validations.append(validation)
