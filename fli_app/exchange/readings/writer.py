"""Writing a readings file, CSV or XLSX, that `readings` reads back to the same rows."""

import csv
import json
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict
from datetime import date
from operator import attrgetter
from pathlib import Path
from typing import Any

from fli_app.common.errors import FliError
from fli_app.common.file_writing import replacing
from fli_app.common.progress import Progress, in_steps, silent
from fli_app.common.units import PERCENT, TONS, Unit, Units
from fli_app.exchange.readings.columns import LENGTHS, STRESSES, ReadingsColumn
from fli_app.exchange.readings.reader import UNKNOWN_DAY
from fli_app.exchange.readings.rows import BROKEN, ReadingsRow, RowEvent
from fli_app.exchange.tables.cells import guarded
from fli_app.solver.damage import LifeModel

FORMATS = {".xlsx": "Excel workbook", ".csv": "CSV file"}
_ALWAYS = tuple(column for column in tuple(ReadingsColumn)[:9] if column is not ReadingsColumn.ASSEMBLY)
_MOST_XLSX_ROWS, _LONGEST_XLSX_CELL = 1_048_575, 32_767
_ROWS_AT_ONCE = 2000
_TEMPLATE_ROWS = 1000
# What XML cannot hold is written as _x0001_, and so is the underscore of a text that looks like that.
_NOT_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_HELP = (
    "One row for each installation of a pair of coupons, and one for each reading.",
    "bridge: its name or serial number, the same on every row.",
    "date: as 2026-06-30.",
    "event: install for a new pair of coupons, otherwise reading.",
    "2024-T3 and 6061-T6: each crack from tip to tip, across the hole. Write broken if the coupon has parted.",
    "crossings: optional. All crossings counted since this pair went on.",
    "When coupons are replaced, give the old pair's last reading and the new pair's install row the same date.",
    "A column heaviest vehicle (tons) may give, with each reading, the heaviest vehicle since the reading before.",
    "To log traffic, add a column vehicle (tons), or vehicle (t) for tonnes. Give each kind of vehicle a row with the "
    "event traffic, its weight, and its crossings up to that date.",
)


def require_format(path: Path) -> None:
    if path.suffix.lower() not in FORMATS:
        raise FliError(f"The name {path.name} must end in {' or '.join(FORMATS)}.")


def write_readings(path: Path, rows: Sequence[ReadingsRow], units: Units, progress: Progress = silent) -> None:
    """Without rows, it is a blank template. Beyond the usual columns, only those in use are written."""
    require_format(path)
    getters = _getters(units)
    used = {c: get for c, get in getters.items() if c in _ALWAYS or any(get(row) not in (None, "") for row in rows)}
    header = [_heading(column, units) for column in used]
    steps = in_steps(rows, _ROWS_AT_ONCE, f"Writing {path.name}", progress)
    values = ([get(row) for get in used.values()] for some in steps for row in some)
    with replacing(path) as part:
        if path.suffix.lower() == ".csv":
            _write_csv(part, header, values)
        elif len(rows) > _MOST_XLSX_ROWS:
            raise FliError(f"A workbook holds {_MOST_XLSX_ROWS:,} rows, and there are {len(rows):,}. Export to CSV.")
        else:
            _write_xlsx(part, header, values, blank=not rows)


def _heading(column: ReadingsColumn, units: Units) -> str:
    if column in (*LENGTHS, *STRESSES):
        return f"{column} ({(units.length if column in LENGTHS else units.stress).symbol})"
    if column is ReadingsColumn.VEHICLE:
        return f"{column} ({TONS.symbol})"
    return f"{column} (%)" if column is ReadingsColumn.LIFE else str(column)


def _getters(units: Units) -> dict[ReadingsColumn, Callable[[ReadingsRow], Any]]:
    def number(value: float | None, unit: Unit) -> float | None:
        """With all its digits, less the noise of a conversion."""
        return value if value is None or unit.per_internal == 1 else float(f"{value * unit.per_internal:.14g}")

    def crack(length: float | None, broken: bool) -> float | str | None:
        shown = number(length, units.length)
        return f"{shown or ''} {BROKEN}".strip() if broken else shown

    def definition(parts: Any, *keys: str) -> str | None:
        values = map(_as_json_value, parts or ())
        return parts and json.dumps(dict(zip(keys, values, strict=True)))

    return {
        ReadingsColumn.BRIDGE: lambda row: None if row.lab else row.name,
        ReadingsColumn.ASSEMBLY: lambda row: row.name if row.lab else None,
        ReadingsColumn.DATE: attrgetter("day"),
        ReadingsColumn.EVENT: attrgetter("event.value"),
        ReadingsColumn.AL2024: lambda row: crack(row.al2024, row.al2024_broken),
        ReadingsColumn.AL6061: lambda row: crack(row.al6061, row.al6061_broken),
        ReadingsColumn.COUNT: attrgetter("cycles"),
        ReadingsColumn.INSPECTOR: attrgetter("inspector"),
        ReadingsColumn.NOTES: attrgetter("notes"),
        ReadingsColumn.ACCURACY: lambda row: number(row.accuracy, units.length),
        ReadingsColumn.APPLIED_STRESS: lambda row: number(row.applied_stress, units.stress),
        ReadingsColumn.VEHICLE: attrgetter("extras.vehicle_tons"),
        ReadingsColumn.PRECRACK_STRESS: lambda row: number(row.precrack_stress, units.stress),
        ReadingsColumn.LOT: attrgetter("extras.lot"),
        ReadingsColumn.LIFE: lambda row: number(row.extras.life, PERCENT),
        ReadingsColumn.PAIR: lambda row: UNKNOWN_DAY if row.extras.pair == date.min else row.extras.pair,
        ReadingsColumn.ORDER: attrgetter("extras.order"),
        ReadingsColumn.CONFIRMED: attrgetter("extras.confirmed"),
        ReadingsColumn.BRIDGE_TYPE: attrgetter("extras.bridge_type"),
        ReadingsColumn.BRIDGE_UNIT: attrgetter("extras.bridge_unit"),
        ReadingsColumn.BRIDGE_NOTES: attrgetter("extras.bridge_notes"),
        ReadingsColumn.BRIDGE_STATE: attrgetter("extras.bridge_state"),
        ReadingsColumn.TYPE_DEFINITION: lambda row: definition(row.extras.type_definition, "model", "notes"),
        ReadingsColumn.CALIBRATION: lambda row: definition(row.extras.calibration, "id", "calibration"),
    }


def _write_csv(path: Path, header: list[str], rows: Iterator[list[Any]]) -> None:
    with path.open("w", newline="", encoding="utf-8-sig") as file:  # the mark tells Excel that it is UTF-8
        writer = csv.writer(file)
        writer.writerow(header)
        writer.writerows([guarded(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)


def _write_xlsx(path: Path, header: list[str], rows: Iterator[list[Any]], *, blank: bool) -> None:
    from openpyxl import Workbook  # slow to import
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter
    from openpyxl.worksheet.datavalidation import DataValidation

    book = Workbook(write_only=True)
    sheet = book.create_sheet("Readings")

    def text_cell(text: str, *, bold: bool = False) -> Any:
        text = _NOT_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
        if len(text) > _LONGEST_XLSX_CELL:
            raise FliError(
                f"A workbook's cell holds {_LONGEST_XLSX_CELL:,} characters, and a note has more. Export to CSV."
            )
        if not bold and not text.startswith(("=", "#")):
            return text or None
        cell = WriteOnlyCell(sheet, text)
        cell.data_type, cell.quotePrefix, cell.font = "s", not bold, Font(name="Calibri", size=11, bold=bold)
        return cell

    sheet.freeze_panes = "A2"
    for index, heading in enumerate(header, 1):
        column = sheet.column_dimensions[get_column_letter(index)]
        column.width = 30 if heading == ReadingsColumn.NOTES else max(len(heading) + 3, 14)
        # A spreadsheet would otherwise turn the name 007 into 7, and 1-2 into a date.
        column.number_format = {ReadingsColumn.BRIDGE.value: "@", ReadingsColumn.DATE.value: "yyyy-mm-dd"}.get(
            heading, "General"
        )
    if blank:
        events = DataValidation(
            "list", formula1=f'"{RowEvent.INSTALL},{RowEvent.READING},{RowEvent.TRAFFIC}"', allow_blank=True
        )
        letter = get_column_letter(header.index(ReadingsColumn.EVENT) + 1)
        events.add(f"{letter}2:{letter}{_TEMPLATE_ROWS}")
        sheet.data_validations.append(events)
    try:
        sheet.append([text_cell(heading, bold=True) for heading in header])
        for row in rows:
            sheet.append([text_cell(cell) if isinstance(cell, str) else cell for cell in row])
    except FliError:
        sheet.close()
        raise
    if blank:
        notes = book.create_sheet("How to fill it in")
        for line in _HELP:
            notes.append([line])
    book.save(path)


def _as_json_value(part: Any) -> Any:
    """A name as it is, and a life model or a calibration as a mapping."""
    if isinstance(part, str):
        return part
    if isinstance(part, LifeModel):
        return part.to_mapping()
    return asdict(part)
