"""Exporting the records as a readings file that imports back to the same figures.

History and voided entries stay behind.
"""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from pathlib import Path

from fli_app.common.errors import FliWarning
from fli_app.common.formatting import plural
from fli_app.common.progress import Progress, collector_paused, in_steps, silent
from fli_app.common.text import natural_key
from fli_app.common.units import INCH, Units
from fli_app.exchange.readings.rows import RETIRED, SIMULATED, ReadingsRow, RowEvent, RowExtras
from fli_app.exchange.readings.writer import require_format, write_readings
from fli_app.exchange.tables import limits
from fli_app.records.bridges import BRIDGE, Bridge, Logbook, Pair
from fli_app.records.lab import LabTest
from fli_app.records.pair_histories import PairHistory, pair_histories_of, pairs_installed_on
from fli_app.records.shipped import standard_type
from fli_app.services.assessment import traffic_log
from fli_app.services.assessment.logbooks import BRIDGES_PER_CHUNK, load_logbooks
from fli_app.services.editing.workspace import Workspace
from fli_app.solver.calibration import standard_calibration, standard_calibration_id, usual_accuracy
from fli_app.store import lab


def export(
    workspace: Workspace, path: Path, units: Units = INCH, bridge_id: str | None = None, progress: Progress = silent
) -> tuple[str, list[FliWarning]]:
    """Write every bridge, or one, to a file. Return a sentence on what was written, and warnings of what it lacks."""
    require_format(path)
    workspace.database.require_other_file(path)
    rows: list[ReadingsRow] = []
    bridges_in_conflict = 0
    bridges_with_withdrawn = 0
    bridges_with_upkeep = 0
    with collector_paused():
        with workspace.database.reading() as store:
            bridges = sorted(store.bridges(), key=lambda bridge: natural_key(bridge.name))
            bridge_ids = [bridge_id] if bridge_id else [bridge.id for bridge in bridges]
            for chunk_ids in in_steps(bridge_ids, BRIDGES_PER_CHUNK, "Reading the records", progress):
                for logbook in load_logbooks(store, chunk_ids):
                    rows += _rows_of(logbook)
                    if logbook.conflicts:
                        bridges_in_conflict += 1
                    if _uses_withdrawn_calibration(logbook):
                        bridges_with_withdrawn += 1
                    if any(not record.voided for record in logbook.upkeep):
                        bridges_with_upkeep += 1
            # The test of an assembly is stored under that assembly's id.
            has_lab_tests = any(bridge_id in (None, test_id) for test_id in lab.current_revisions(store, LabTest))
        write_readings(path, rows, units, progress)

    warnings = _warnings_of_omissions(bridges_in_conflict, bridges_with_withdrawn, has_lab_tests=has_lab_tests)
    if bridges_with_upkeep:
        message = (
            f"The inspections and decisions of {plural(bridges_with_upkeep, 'bridge')} are not in the file. Whoever "
            "imports it will see no crack and no restriction. Hand your records over instead."
        )
        warnings.insert(0, FliWarning("upkeep_not_exported", message))
    if len(rows) > limits.MOST_ROWS or path.stat().st_size > limits.MOST_BYTES:
        message = "The file is over the limits of an import. Split it, or use a backup."
        warnings.append(FliWarning("over_limit", message))
    return f"Exported {plural(len(rows), 'row')} of {plural(len(bridge_ids), 'bridge')} to {path}.", warnings


def write_template(path: Path, units: Units = INCH) -> None:
    """Write a blank readings file, to be filled in by hand."""
    write_readings(path, [], units)


def _uses_withdrawn_calibration(logbook: Logbook) -> bool:
    withdrawn_ids = {lot.calibration_id for lot in logbook.lots if lot.withdrawn}
    return any(pair.calibration_id in withdrawn_ids and not pair.voided for pair in logbook.pairs)


def _warnings_of_omissions(
    bridges_in_conflict: int, bridges_with_withdrawn: int, *, has_lab_tests: bool
) -> list[FliWarning]:
    """Warn of what a readings file cannot carry: conflicts, the withdrawal of a calibration, and lab tests."""
    warnings = []
    if bridges_in_conflict:
        verb = "has" if bridges_in_conflict == 1 else "have"
        message = (
            f"Of these bridges, {bridges_in_conflict:,} {verb} a conflict that is not settled. The file has what "
            "their figures use, and no mark of the conflict."
        )
        warnings.append(FliWarning("conflict", message))
    if bridges_with_withdrawn:
        message = (
            f"A withdrawn calibration is on {plural(bridges_with_withdrawn, 'bridge')}. The file does not say so. "
            "Tell whoever imports it, or give them a backup to merge."
        )
        warnings.append(FliWarning("withdrawn_calibration", message))
    if has_lab_tests:
        message = (
            "Single specimens are not in the file, and nor are an assembly's sizes, R and points left out. "
            "A backup has them."
        )
        warnings.append(FliWarning("lab_not_exported", message))
    return warnings


def _rows_of(logbook: Logbook) -> list[ReadingsRow]:
    """Make one bridge's rows: its pairs with their readings, then its service, and then its traffic.

    The bridge's type is named on every row, so that rows which are sorted or left out cannot lose it unnoticed. Only
    the first row has the type's definition and the bridge's notes.
    """
    bridge, bridge_type = logbook.bridge, logbook.bridge_type
    is_standard_type = bridge_type.name == standard_type().name and bridge_type.model == standard_type().model
    bridge_row = ReadingsRow(
        number=0,
        name=bridge.name,
        lab=bridge.kind != BRIDGE,
        event=RowEvent.BRIDGE,
        extras=RowExtras(
            bridge_type="" if is_standard_type else bridge_type.name,
            bridge_unit=bridge.unit,
            bridge_state=_state_of(bridge),
        ),
    )
    rows = []
    pair_histories = pair_histories_of(logbook)
    for history in pair_histories:
        rows.append(_installation_row(history.pair, logbook, bridge_row))
        rows += _reading_rows(history, pair_histories, bridge_row)
    rows += _service_rows(logbook, bridge_row)
    rows += _traffic_rows(logbook, bridge_row)
    if not rows:
        rows = [bridge_row]
    _number_simultaneous_rows(rows)

    definition = None if is_standard_type else (bridge_type.model, bridge_type.notes)
    first_extras = rows[0].extras._replace(bridge_notes=bridge.notes, type_definition=definition)
    rows[0] = rows[0]._replace(extras=first_extras)
    return rows


def _state_of(bridge: Bridge) -> str:
    words = []
    if bridge.retired:
        words.append(RETIRED)
    if bridge.simulated:
        words.append(SIMULATED)
    return " ".join(words)


def _installation_row(pair: Pair, logbook: Logbook, bridge_row: ReadingsRow) -> ReadingsRow:
    """Make a pair's row. What an import would assume anyway is left empty."""
    is_standard = pair.calibration_id == standard_calibration_id()
    has_usual_precrack = is_standard and pair.precrack_stress == standard_calibration().precrack_stress
    return bridge_row._replace(
        event=RowEvent.ASSUMED if pair.assumed else RowEvent.INSTALL,
        day=pair.installed_on,
        cycles=0 if bridge_row.lab else None,
        al2024=pair.al2024,
        al6061=pair.al6061,
        accuracy=None if pair.accuracy == usual_accuracy(lab=bridge_row.lab) else pair.accuracy,
        precrack_stress=None if has_usual_precrack else pair.precrack_stress,
        inspector=pair.inspector,
        notes=pair.notes,
        extras=bridge_row.extras._replace(
            lot=pair.lot,
            al2024_serial=pair.al2024_serial,
            al6061_serial=pair.al6061_serial,
            confirmed=pair.confirmed,
            calibration=None if is_standard else (pair.calibration_id, logbook.calibrations[pair.calibration_id]),
        ),
    )


def _reading_rows(
    history: PairHistory, all_histories: list[PairHistory], bridge_row: ReadingsRow
) -> Iterator[ReadingsRow]:
    """Make the rows of one pair's readings. A row names its pair only where its date would leave that open."""
    usual = usual_accuracy(lab=bridge_row.lab)
    installed_on = history.pair.installed_on or date.min
    for reading in history.readings:
        day = reading.taken_on
        must_name_pair = False
        if day is not None and not bridge_row.lab:
            must_name_pair = day <= installed_on or len(pairs_installed_on(all_histories, day)) > 1
        extras = bridge_row.extras
        if must_name_pair or reading.confirmed or reading.lot:
            named_pair = installed_on if must_name_pair else None
            extras = extras._replace(pair=named_pair, confirmed=reading.confirmed, lot=reading.lot)
        # This runs for every reading, so it gives the fields by position, which is faster than by keyword.
        yield ReadingsRow(
            bridge_row.number,
            bridge_row.name,
            bridge_row.lab,
            RowEvent.READING,
            day,
            reading.cycles,
            reading.al2024,
            reading.al6061,
            reading.al2024_broken,
            reading.al6061_broken,
            None if reading.accuracy == usual else reading.accuracy,
            reading.applied_stress,
            None,  # precrack_stress
            reading.inspector,
            reading.notes,
            extras,
        )


def _service_rows(logbook: Logbook, bridge_row: ReadingsRow) -> list[ReadingsRow]:
    in_order = sorted(logbook.service, key=lambda service: (service.ended_on or date.min, service.id))
    return [
        bridge_row._replace(
            event=RowEvent.SERVICE,
            day=service.ended_on,
            cycles=service.crossings,
            applied_stress=service.stress_range,
            notes=service.notes,
            extras=bridge_row.extras._replace(life=service.life_fraction),
        )
        for service in in_order
        if not service.voided
    ]


def _traffic_rows(logbook: Logbook, bridge_row: ReadingsRow) -> list[ReadingsRow]:
    return [
        bridge_row._replace(
            event=RowEvent.TRAFFIC,
            day=traffic.ended_on,
            cycles=traffic.crossings,
            applied_stress=traffic.stress_range,
            notes=traffic.notes,
            extras=bridge_row.extras._replace(vehicle_tons=traffic.vehicle_tons, confirmed=traffic.confirmed),
        )
        for traffic in sorted(logbook.traffic, key=traffic_log.sort_key)
        if not traffic.voided
    ]


def _number_simultaneous_rows(rows: list[ReadingsRow]) -> None:
    """Give an order to rows of one event and time, in place.

    An import takes two equal rows for one entry, unless they are numbered or are traffic.
    """
    events_and_times = [(row.event, row.cycles if row.lab else row.day) for row in rows]
    counts = Counter(events_and_times)
    for index, row in enumerate(rows):
        if counts[events_and_times[index]] > 1 and row.event is not RowEvent.TRAFFIC:
            rows[index] = row._replace(extras=row.extras._replace(order=index + 1))
