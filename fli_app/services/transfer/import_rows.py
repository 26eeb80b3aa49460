"""A file's rows as entries, and the rules that they must pass before any database is asked."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from fli_app.common.errors import FliError
from fli_app.common.progress import Progress, collector_paused, in_steps, silent
from fli_app.common.units import Units
from fli_app.exchange.readings.columns import ReadingsColumn, column_of
from fli_app.exchange.readings.reader import ReadingsFile, interpret
from fli_app.exchange.readings.rows import ReadingsOptions, ReadingsRow, RowEvent, RowProblem, questions_first
from fli_app.exchange.tables.table import Source, Table, read_table
from fli_app.records.bridges import ASSEMBLY, BRIDGE, LoggedTraffic, Pair, Reading, Service
from fli_app.records.pair_histories import standard_pair
from fli_app.services.assessment.traffic_log import WITH_READING
from fli_app.services.editing import rules
from fli_app.solver.calibration import Calibration, standard_calibration, usual_accuracy
from fli_app.solver.damage import STIFFEST_MEMBER_RATIO, require_possible_weight
from fli_app.solver.member import on_member

_ROWS_AT_ONCE = 5000
_ACCURACY = {lab: usual_accuracy(lab=lab) for lab in (False, True)}
_NO_OPTIONS = ReadingsOptions()


def table_of(source: Source, options: ReadingsOptions = _NO_OPTIONS, progress: Progress = silent) -> Table:
    with collector_paused():
        return read_table(
            source, _heading_of_a_header, sheet_name=options.sheet, encoding=options.encoding, progress=progress
        )


def _heading_of_a_header(heading: str) -> ReadingsColumn | None:
    """The word vehicle is as likely in a title, so it does not help to find the header."""
    column = column_of(heading)
    return None if column is ReadingsColumn.VEHICLE else column


def checked(table: Table, options: ReadingsOptions = _NO_OPTIONS, progress: Progress = silent) -> ReadingsFile:
    """The table's rows, with every problem by row."""
    with collector_paused():
        file = interpret(table, options, progress)
        problems = []
        for some in in_steps(file.rows, _ROWS_AT_ONCE, "Checking the values", progress):
            readings = [row for row in some if row.event is RowEvent.READING]
            for row in (
                (row for row in some if row.event is not RowEvent.READING) if _all_pass(readings, file.units) else some
            ):
                try:
                    _require(row, file.units)
                except FliError as error:
                    problems.append(RowProblem(row.number, str(error)))
    bad = {problem.row for problem in problems}
    rows = [row for row in file.rows if row.number not in bad] if bad else file.rows
    return file._replace(rows=rows, problems=questions_first(file.problems + problems))


def read_readings(source: Source, options: ReadingsOptions = _NO_OPTIONS, progress: Progress = silent) -> ReadingsFile:
    return checked(table_of(source, options, progress), options, progress)


def pair_of(row: ReadingsRow, bridge_id: str) -> Pair:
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
        accuracy=_ACCURACY[row.lab] if row.accuracy is None else row.accuracy,
        precrack_stress=calibration.precrack_stress if row.precrack_stress is None else row.precrack_stress,
        lot=row.extras.lot,
        inspector=row.inspector,
        notes=row.notes,
        assumed=row.event is RowEvent.ASSUMED,
        confirmed=row.extras.confirmed,
    )


def reading_of(row: ReadingsRow, pair_id: str = "", sequence: int = 0, reading_id: str = "") -> Reading:
    _, _, lab, _, day, cycles, al2024, al6061, broken, broken_too, accuracy, stress, _, inspector, notes, extras = row
    accuracy = _ACCURACY[lab] if accuracy is None else accuracy
    return Reading._make(
        (
            pair_id,
            day,
            al2024,
            al6061,
            cycles,
            accuracy,
            broken,
            broken_too,
            stress,
            inspector,
            notes,
            sequence,
            extras.confirmed,
            False,
            reading_id,
            "",
        )
    )


def service_of(row: ReadingsRow, bridge_id: str) -> Service:
    return Service(bridge_id, row.day, row.cycles, row.applied_stress, row.extras.life, row.notes)


def traffic_of(row: ReadingsRow, bridge_id: str) -> LoggedTraffic:
    if row.day is None:
        raise FliError("The date is empty.")
    if row.cycles is None:
        raise FliError("The traffic has no count of crossings. Write 1 for a single crossing.")
    return LoggedTraffic(
        bridge_id, row.day, row.cycles, row.extras.vehicle_tons, row.applied_stress, row.notes, row.extras.confirmed
    )


def with_heaviest_vehicles(rows: list[ReadingsRow]) -> list[ReadingsRow]:
    """A weight on a reading's row is the heaviest vehicle since the reading before. It gets a row of one crossing."""
    crossings = [
        ReadingsRow(
            row.number,
            row.name,
            row.lab,
            RowEvent.TRAFFIC,
            row.day,
            1,
            notes=WITH_READING,
            extras=row.extras._replace(confirmed="", order=None),
        )
        for row in rows
        if row.event is RowEvent.READING and row.extras.vehicle_tons is not None
    ]
    return [*rows, *crossings] if crossings else rows


def _require(row: ReadingsRow, units: Units) -> None:
    kind = ASSEMBLY if row.lab else BRIDGE
    calibration = row.extras.calibration[1] if row.extras.calibration else standard_calibration()
    of_any_member = _for_stress_of(row, calibration)
    if (
        row.extras.vehicle_tons is not None
        and row.event is not RowEvent.TRAFFIC
        and (row.lab or row.event is not RowEvent.READING)
    ):
        raise FliError(
            f"It has a vehicle's weight, but its event is {row.event}. Give the vehicle a row of its own, with the "
            "event traffic."
        )
    if row.event is RowEvent.READING:
        rules.require_reading(reading_of(row), kind, of_any_member, units)
        if row.extras.vehicle_tons is not None:
            require_possible_weight(row.extras.vehicle_tons, "The vehicle's weight")
    elif row.event in (RowEvent.INSTALL, RowEvent.ASSUMED):
        if row.al2024_broken or row.al6061_broken:
            raise FliError("An installation needs both coupons whole.")
        rules.require_pair(pair_of(row, ""), kind, calibration, units)
    elif row.al2024 or row.al6061 or row.al2024_broken or row.al6061_broken:
        raise FliError(f"It has crack lengths, but its event is {row.event}. It must be install or reading.")
    elif row.event is RowEvent.SERVICE:
        if row.lab:
            raise FliError("A lab assembly has no service. Its event must be install or reading.")
        rules.require_service(service_of(row, ""), of_any_member, units)
    elif row.event is RowEvent.TRAFFIC:
        rules.require_traffic_log(kind)
        rules.require_traffic(traffic_of(row, ""), of_any_member, units)


def _for_stress_of(row: ReadingsRow, calibration: Calibration) -> Calibration:
    """A stiff member can carry more than the coupons' highest stress. The import's plan checks the real member."""
    stiffest = on_member(calibration, STIFFEST_MEMBER_RATIO)
    needs_stiff_member = calibration.highest_stress < (row.applied_stress or 0) <= stiffest.highest_stress
    return stiffest if needs_stiff_member and not row.lab else calibration


def _all_pass(readings: Sequence[ReadingsRow], units: Units) -> bool:
    """A short cut. Each rule bounds a value, so if the least and the greatest of each pass, all do."""
    if not readings:
        return True
    column = dict(zip(ReadingsRow._fields, zip(*readings, strict=True), strict=True))
    if len(set(column["lab"])) > 1 or None in column["cycles" if readings[0].lab else "day"]:
        return False
    if any(extras.vehicle_tons is not None for extras in column["extras"]):
        return False
    if None in column["al2024"] and any(
        not (r.al2024 or r.al6061 or r.al2024_broken or r.al6061_broken) for r in readings
    ):
        return False
    bounded = {f: set(column[f]) - {None} for f in ("day", "cycles", "al2024", "al6061", "accuracy", "applied_stress")}
    texts = {field: "".join(set(column[field])) for field in ("inspector", "notes")}
    with suppress(FliError):
        for end in (min, max):
            extremes: dict[str, Any] = {field: end(values, default=None) for field, values in bounded.items()}
            extremes |= texts
            _require(readings[0]._replace(**extremes), units)
        return True
    return False
