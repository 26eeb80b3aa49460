"""The first step of an import: reading a file, and checking the rules that need no database.

The functions that turn a row into an entry are here too. `import_planner` then compares the rows with the records.
"""

from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from fli_app.common.errors import FliError
from fli_app.common.progress import Progress, collector_paused, in_steps, silent
from fli_app.common.units import Units
from fli_app.exchange.readings.columns import COUPONS, ReadingsColumn, column_of
from fli_app.exchange.readings.reader import ReadingsFile, interpret, with_some_rows
from fli_app.exchange.readings.rows import ReadingsOptions, ReadingsRow, RowEvent, RowProblem, questions_first
from fli_app.exchange.readings.sheets import interpret_sheets
from fli_app.exchange.tables.finding import FoundTable, Search
from fli_app.exchange.tables.table import Source, Table, filled_table, tables_in
from fli_app.records.bridges import ASSEMBLY, BRIDGE, LoggedTraffic, Pair, Reading, Service
from fli_app.records.pair_histories import standard_pair
from fli_app.services.assessment.traffic_log import HEAVIEST_VEHICLE_NOTE
from fli_app.services.editing import rules
from fli_app.services.transfer.life_on_rows import service_row_of
from fli_app.services.transfer.unused_cells import unused_cell_warnings
from fli_app.solver.calibration import Calibration, standard_calibration, usual_accuracy
from fli_app.solver.damage import STIFFEST_MEMBER_RATIO, require_possible_weight
from fli_app.solver.member import on_member

_ROWS_AT_ONCE = 5000
_ROWS_OF_UNKNOWN_TEXT = 10_000  # enough to find a header that stands too far down
_USUAL_ACCURACY = {lab: usual_accuracy(lab=lab) for lab in (False, True)}  # by whether the row is of a lab assembly
_NO_OPTIONS = ReadingsOptions()
# The fields of a reading's row that the rules put limits on, and those in which they forbid certain characters.
_BOUNDED_FIELDS = ("day", "cycles", "al2024", "al6061", "accuracy", "applied_stress")
_TEXT_FIELDS = ("inspector", "notes")


def read_readings(source: Source, options: ReadingsOptions = _NO_OPTIONS, progress: Progress = silent) -> ReadingsFile:
    """Read a readings file or pasted text, and check its rows."""
    if isinstance(source, Path) and options.columns is None:
        tables = _tables_worth_reading(source, options, progress)
    else:
        tables = read_readings_tables(source, options, progress)
    return check_readings_tables(tables, options, progress)


def _tables_worth_reading(path: Path, options: ReadingsOptions, progress: Progress) -> list[Table]:
    """Read a file's tables, but only the top of a text with no known heading, which is sure to be refused.

    That may be a logger's file of many megabytes. The window reads it all, since the user can name its columns there.
    """
    with collector_paused():
        return [filled_table(_top_if_unknown(found), progress) for found in _found_tables(path, options, progress)]


def _top_if_unknown(found: FoundTable) -> FoundTable:
    meanings = set(map(column_of, found.header.headings))
    if not found.sheet.separator or meanings & {ReadingsColumn.DATE, ReadingsColumn.COUNT, *COUPONS}:
        return found
    all_rows = found.sheet.rows
    row_count = found.header.row + _ROWS_OF_UNKNOWN_TEXT
    top = found.sheet._replace(rows=lambda: islice(all_rows(), row_count), size=min(found.sheet.size, row_count))
    return found._replace(sheet=top)


def read_readings_tables(
    source: Source, options: ReadingsOptions = _NO_OPTIONS, progress: Progress = silent
) -> list[Table]:
    """Read a readings file or pasted text as a table of text or, for a workbook, as one for each sheet that fits."""
    with collector_paused():
        return [filled_table(found, progress) for found in _found_tables(source, options, progress)]


def _found_tables(source: Source, options: ReadingsOptions, progress: Progress) -> list[FoundTable]:
    search = Search(_recognise_heading, options.sheet, options.encoding, several_sheets=True)
    return tables_in(source, search, progress)


def _recognise_heading(heading: str) -> ReadingsColumn | None:
    """Give a heading's column for the search for the header. "Vehicle" is as likely in a title, and so is no help."""
    column = column_of(heading)
    return None if column is ReadingsColumn.VEHICLE else column


def check_readings_tables(
    tables: Sequence[Table], options: ReadingsOptions = _NO_OPTIONS, progress: Progress = silent
) -> ReadingsFile:
    """Read a file's rows as values and check them. A row that breaks a rule is left out, and listed as a problem."""
    with collector_paused():
        return _checked(interpret_sheets(tables, options, progress), progress)


def check_readings_table(table: Table, options: ReadingsOptions = _NO_OPTIONS) -> ReadingsFile:
    """Check one table as `check_readings_tables` does, but take no name from its sheet."""
    with collector_paused():
        return _checked(with_some_rows(interpret(table, options), table), silent)


def _checked(file: ReadingsFile, progress: Progress) -> ReadingsFile:
    problems = []
    for batch in in_steps(file.rows, _ROWS_AT_ONCE, "Checking the values", progress):
        problems += _problems_in(batch, file.units)
    refused = {problem.place for problem in problems}
    if refused:
        file = file._replace(rows=[row for row in file.rows if row.place not in refused])
    return file._replace(
        problems=questions_first(file.problems + problems), warnings=[*file.warnings, *unused_cell_warnings(file)]
    )


# Rows as entries


def pair_of(row: ReadingsRow, bridge_id: str) -> Pair:
    """Make the pair that an installation's row records. What the row leaves out is as for standard coupons."""
    if row.al2024 is None or row.al6061 is None:
        raise FliError("An installation needs both crack lengths.")
    if row.cycles:
        raise FliError(f"An installation has a count of {row.cycles:,}. Count from 0 for each new pair.")
    standard = standard_pair(bridge_id, row.day)
    calibration_id, calibration = row.extras.calibration or (standard.calibration_id, standard_calibration())
    return standard._replace(
        calibration_id=calibration_id,
        al2024=row.al2024,
        al6061=row.al6061,
        accuracy=_USUAL_ACCURACY[row.lab] if row.accuracy is None else row.accuracy,
        precrack_stress=calibration.precrack_stress if row.precrack_stress is None else row.precrack_stress,
        lot=row.extras.lot,
        al2024_serial=row.extras.al2024_serial,
        al6061_serial=row.extras.al6061_serial,
        inspector=row.inspector,
        notes=row.notes,
        assumed=row.event is RowEvent.ASSUMED,
        confirmed=row.extras.confirmed,
    )


def reading_of(row: ReadingsRow, pair_id: str = "", sequence: int = 0, reading_id: str = "") -> Reading:
    """Make the reading that a row records."""
    # This runs for every row of an import, so it gives the fields by position, which is faster than by keyword.
    return Reading._make(
        (
            pair_id,
            row.day,
            row.al2024,
            row.al6061,
            row.cycles,
            _USUAL_ACCURACY[row.lab] if row.accuracy is None else row.accuracy,
            row.al2024_broken,
            row.al6061_broken,
            row.applied_stress,
            row.inspector,
            row.notes,
            sequence,
            row.extras.lot,
            row.extras.confirmed,
            False,  # voided
            reading_id,
            "",  # revision
        )
    )


def service_of(row: ReadingsRow, bridge_id: str) -> Service:
    """Make the unmeasured service that a row records."""
    return Service(
        bridge_id,
        ended_on=row.day,
        crossings=row.cycles,
        stress_range=row.applied_stress,
        life_fraction=row.extras.life,
        notes=row.notes,
    )


def traffic_of(row: ReadingsRow, bridge_id: str) -> LoggedTraffic:
    """Make the logged traffic that a row records."""
    if row.day is None:
        raise FliError("The date is empty.")
    if row.cycles is None:
        raise FliError("The traffic has no count of crossings. Write 1 for a single crossing.")
    return LoggedTraffic(
        bridge_id,
        ended_on=row.day,
        crossings=row.cycles,
        vehicle_tons=row.extras.vehicle_tons,
        stress_range=row.applied_stress,
        notes=row.notes,
        confirmed=row.extras.confirmed,
    )


def with_heaviest_vehicles(rows: list[ReadingsRow]) -> list[ReadingsRow]:
    """Add a row of traffic, of one crossing, for each reading that has a weight.

    Such a weight is that of the heaviest vehicle since the reading before.
    """
    crossings = [
        ReadingsRow(
            number=row.number,
            name=row.name,
            lab=row.lab,
            event=RowEvent.TRAFFIC,
            day=row.day,
            cycles=1,
            notes=HEAVIEST_VEHICLE_NOTE,
            extras=row.extras._replace(confirmed="", order=None),
            sheet=row.sheet,
        )
        for row in rows
        if row.extras.vehicle_tons is not None and row.event is RowEvent.READING
    ]
    return [*rows, *crossings] if crossings else rows


# The rules


def _problems_in(rows: Sequence[ReadingsRow], units: Units) -> list[RowProblem]:
    """Check each row by itself, except for the readings if the short cut passes them all."""
    readings = [row for row in rows if row.event is RowEvent.READING]
    if _all_readings_pass(readings, units):
        rows = [row for row in rows if row.event is not RowEvent.READING]
    problems = []
    for row in rows:
        try:
            _require_valid(row, units)
        except FliError as error:
            problems.append(RowProblem(row.number, str(error), sheet=row.sheet))
    return problems


def _require_valid(row: ReadingsRow, units: Units) -> None:
    """Refuse a row whose values do not suit its event, or whose entry would be refused if it were typed in."""
    kind = ASSEMBLY if row.lab else BRIDGE
    calibration = standard_calibration()
    if row.extras.calibration:
        _calibration_id, calibration = row.extras.calibration
    lenient_calibration = _allowing_for_stiff_member(calibration, row)

    may_have_weight = row.event is RowEvent.TRAFFIC or (row.event is RowEvent.READING and not row.lab)
    if row.extras.vehicle_tons is not None and not may_have_weight:
        raise FliError(
            f"It has a vehicle's weight, but its event is {row.event}. Give the vehicle a row of its own, with the "
            "event traffic."
        )
    if row.extras.life and row.event is not RowEvent.SERVICE:
        _require_place_for_life(row, calibration, units)
    if row.event is RowEvent.READING:
        rules.require_reading(reading_of(row), kind, lenient_calibration, units)
        if row.extras.vehicle_tons is not None:
            require_possible_weight(row.extras.vehicle_tons, "The vehicle's weight")
    elif row.event in (RowEvent.INSTALL, RowEvent.ASSUMED):
        if row.al2024_broken or row.al6061_broken:
            raise FliError("An installation needs both coupons whole.")
        rules.require_pair(pair_of(row, bridge_id=""), kind, calibration, units)
    elif row.has_crack:
        raise FliError(f"It has crack lengths, but its event is {row.event}. It must be install or reading.")
    elif row.event is RowEvent.SERVICE:
        if row.lab:
            raise FliError("A lab assembly has no service. Its event must be install or reading.")
        rules.require_service(service_of(row, bridge_id=""), lenient_calibration, units)
    elif row.event is RowEvent.TRAFFIC:
        rules.require_traffic_log(kind)
        rules.require_traffic(traffic_of(row, bridge_id=""), lenient_calibration, units)
    elif row.cycles or row.applied_stress is not None:
        raise FliError(f"It has a count or a stress, but its event is {row.event}. It must be service or traffic.")


def _require_place_for_life(row: ReadingsRow, calibration: Calibration, units: Units) -> None:
    """Check a share of life on a row that is not one of service. On an installation or a reading, it becomes one."""
    if row.lab:
        raise FliError("It has an unmeasured life, but a lab assembly has no service. Leave that cell empty.")
    if row.event in (RowEvent.TRAFFIC, RowEvent.BRIDGE):
        raise FliError(
            f"It has an unmeasured life, but its event is {row.event}. Give the life a row of its own, with the "
            "event service."
        )
    rules.require_service(service_of(service_row_of(row), bridge_id=""), calibration, units)


def _allowing_for_stiff_member(calibration: Calibration, row: ReadingsRow) -> Calibration:
    """Return the calibration on the stiffest possible member, if a bridge's row needs that for its stress to pass.

    A stiff member can carry more than the coupons' highest stress. The bridge's real member is not known here, so the
    import's plan checks against that.
    """
    stiffest = on_member(calibration, STIFFEST_MEMBER_RATIO)
    needs_stiff_member = calibration.highest_stress < (row.applied_stress or 0) <= stiffest.highest_stress
    return stiffest if needs_stiff_member and not row.lab else calibration


def _all_readings_pass(readings: Sequence[ReadingsRow], units: Units) -> bool:
    """Check many readings at once, as a short cut. False means only that each must be checked by itself.

    Each rule bounds a value, so if the least and the greatest of each value pass, all do.
    """
    if not readings:
        return True
    values_of = dict(zip(ReadingsRow._fields, zip(*readings, strict=True), strict=True))

    # What the least and the greatest values would not show.
    time_field = "cycles" if readings[0].lab else "day"
    if len(set(values_of["lab"])) > 1 or None in values_of[time_field]:
        return False
    if any(extras.vehicle_tons is not None or extras.life for extras in values_of["extras"]):
        return False
    all_lots = "".join({extras.lot for extras in values_of["extras"]})
    if None in values_of["al2024"] and not all(row.has_crack for row in readings):
        return False

    least: dict[str, Any] = {}
    greatest: dict[str, Any] = {}
    for field in _BOUNDED_FIELDS:
        given = set(values_of[field]) - {None}
        least[field] = min(given, default=None)
        greatest[field] = max(given, default=None)
    for field in _TEXT_FIELDS:
        least[field] = greatest[field] = "".join(set(values_of[field]))
    least["extras"] = readings[0].extras._replace(lot=all_lots)
    try:
        _require_valid(readings[0]._replace(**least), units)
        _require_valid(readings[0]._replace(**greatest), units)
    except FliError:
        return False
    return True
