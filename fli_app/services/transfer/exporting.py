"""The records as a readings file that imports back to the same figures. History and voided entries stay behind."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from pathlib import Path

from fli_app.common.errors import FliWarning
from fli_app.common.progress import Progress, collector_paused, in_steps, silent
from fli_app.common.text import natural_key
from fli_app.common.units import INCH, Units, plural
from fli_app.exchange.readings.rows import RETIRED, SIMULATED, ReadingsRow, RowEvent, RowExtras
from fli_app.exchange.readings.writer import require_format, write_readings
from fli_app.exchange.tables import sheet
from fli_app.records.bridges import BRIDGE, Logbook
from fli_app.records.lab import LabTest
from fli_app.records.pair_histories import PairHistory, pair_histories_of, pairs_installed_on
from fli_app.records.shipped import standard_type
from fli_app.services.assessment import traffic_log
from fli_app.services.assessment.logbooks import CHUNK, load
from fli_app.services.editing.workspace import Workspace
from fli_app.solver.calibration import standard_calibration, standard_calibration_id, usual_accuracy
from fli_app.store import lab


def export(
    workspace: Workspace, path: Path, units: Units = INCH, bridge_id: str | None = None, progress: Progress = silent
) -> tuple[str, list[FliWarning]]:
    """Every bridge, or one. Gives what was written, and warnings."""
    require_format(path)
    workspace.database.require_other(path)
    rows: list[ReadingsRow] = []
    in_conflict = withdrawn = 0
    with collector_paused():
        with workspace.database.reading() as store:
            bridges = sorted(store.bridges(), key=lambda bridge: natural_key(bridge.name))
            ids = [bridge_id] if bridge_id else [bridge.id for bridge in bridges]
            for some in in_steps(ids, CHUNK, "Reading the records", progress):
                for book in load(store, some):
                    rows += _rows_of(book)
                    in_conflict += bool(book.conflicts)
                    gone = {lot.calibration_id for lot in book.lots if lot.withdrawn}
                    withdrawn += any(pair.calibration_id in gone and not pair.voided for pair in book.pairs)
            logged = [key for key in lab.stored(store, LabTest) if bridge_id in (None, key)]
        write_readings(path, rows, units, progress)
    warnings = []
    if in_conflict:
        message = "a conflict that is not settled. The file has what their figures use, and no mark of the conflict."
        warnings.append(
            FliWarning(
                "conflict", f"Of these bridges, {in_conflict:,} {'has' if in_conflict == 1 else 'have'} {message}"
            )
        )
    if withdrawn:
        message = "The file does not say so. Tell whoever imports it, or give them a backup to merge."
        warnings.append(
            FliWarning(
                "withdrawn_calibration", f"A withdrawn calibration is on {plural(withdrawn, 'bridge')}. {message}"
            )
        )
    if logged:
        message = "Single specimens are not in the file, and nor are an assembly's sizes, R and points left out."
        warnings.append(FliWarning("lab_not_exported", f"{message} A backup has them."))
    if len(rows) > sheet.MOST_ROWS or path.stat().st_size > sheet.MOST_BYTES:
        warnings.append(
            FliWarning("over_limit", "The file is over the limits of an import. Split it, or use a backup.")
        )
    return f"Exported {plural(len(rows), 'row')} of {plural(len(ids), 'bridge')} to {path}.", warnings


def write_template(path: Path, units: Units = INCH) -> None:
    write_readings(path, [], units)


def _rows_of(book: Logbook) -> list[ReadingsRow]:
    """The bridge's type is named on every row, so that rows which are sorted or left out cannot lose it unnoticed."""
    bridge, bridge_type = book.bridge, book.bridge_type
    is_standard = (bridge_type.name, bridge_type.model) == (standard_type().name, standard_type().model)
    about = RowExtras(
        bridge_type="" if is_standard else bridge_type.name,
        bridge_unit=bridge.unit,
        bridge_state=" ".join([RETIRED] * bridge.retired + [SIMULATED] * bridge.simulated),
    )
    base = ReadingsRow(0, bridge.name, bridge.kind != BRIDGE, RowEvent.BRIDGE, extras=about)
    service = [
        base._replace(
            event=RowEvent.SERVICE,
            day=entry.ended_on,
            cycles=entry.crossings,
            applied_stress=entry.stress_range,
            notes=entry.notes,
            extras=about._replace(life=entry.life_fraction),
        )
        for entry in sorted(book.service, key=lambda entry: (entry.ended_on or date.min, entry.id))
        if not entry.voided
    ]
    traffic = [
        base._replace(
            event=RowEvent.TRAFFIC,
            day=entry.ended_on,
            cycles=entry.crossings,
            applied_stress=entry.stress_range,
            notes=entry.notes,
            extras=about._replace(vehicle_tons=entry.vehicle_tons, confirmed=entry.confirmed),
        )
        for entry in sorted(book.traffic, key=traffic_log.in_order)
        if not entry.voided
    ]
    rows = [*_measurements(book, pair_histories_of(book), base), *service, *traffic] or [base]
    # Two equal rows are one entry, unless they are numbered or are traffic.
    at = Counter((row.event, row.cycles if row.lab else row.day) for row in rows)
    for index, row in enumerate(rows):
        if at[row.event, row.cycles if row.lab else row.day] > 1 and row.event is not RowEvent.TRAFFIC:
            rows[index] = row._replace(extras=row.extras._replace(order=index + 1))
    definition = None if is_standard else (bridge_type.model, bridge_type.notes)
    rows[0] = rows[0]._replace(extras=rows[0].extras._replace(bridge_notes=bridge.notes, type_definition=definition))
    return rows


def _measurements(book: Logbook, mounts: list[PairHistory], base: ReadingsRow) -> Iterator[ReadingsRow]:
    usual = usual_accuracy(lab=base.lab)
    for pair, readings in mounts:
        standard = pair.calibration_id == standard_calibration_id()
        yield base._replace(
            event=RowEvent.ASSUMED if pair.assumed else RowEvent.INSTALL,
            day=pair.installed_on,
            cycles=0 if base.lab else None,
            al2024=pair.al2024,
            al6061=pair.al6061,
            accuracy=None if pair.accuracy == usual else pair.accuracy,
            precrack_stress=None
            if standard and pair.precrack_stress == standard_calibration().precrack_stress
            else pair.precrack_stress,
            inspector=pair.inspector,
            notes=pair.notes,
            extras=base.extras._replace(
                lot=pair.lot,
                confirmed=pair.confirmed,
                calibration=None if standard else (pair.calibration_id, book.calibrations[pair.calibration_id]),
            ),
        )
        start = pair.installed_on or date.min
        for reading in readings:
            day, extras = reading.taken_on, base.extras
            in_doubt = not base.lab and day is not None and (day <= start or len(pairs_installed_on(mounts, day)) > 1)
            if in_doubt or reading.confirmed:
                extras = extras._replace(pair=start if in_doubt else None, confirmed=reading.confirmed)
            yield ReadingsRow(
                *(0, base.name, base.lab, RowEvent.READING, day, reading.cycles, reading.al2024, reading.al6061),
                reading.al2024_broken,
                reading.al6061_broken,
                None if reading.accuracy == usual else reading.accuracy,
                reading.applied_stress,
                None,
                reading.inspector,
                reading.notes,
                extras,
            )
