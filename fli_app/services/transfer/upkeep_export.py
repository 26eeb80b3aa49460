"""Exporting inspections, crack studies and decisions as a table for a spreadsheet. It does not import back."""

from pathlib import Path
from typing import Any

from fli_app.common.errors import FliError
from fli_app.common.file_writing import replacing
from fli_app.common.formatting import plural
from fli_app.common.progress import Progress, silent
from fli_app.common.units import INCH, Units
from fli_app.exchange.readings.writer import write_csv
from fli_app.records.upkeep import CrackStudy, Decision, Inspection
from fli_app.services.assessment.bridge_detail import bridge_detail_of
from fli_app.services.editing.workspace import Workspace
from fli_app.services.presentation.timeline import Event, upkeep_events


def export_upkeep(
    workspace: Workspace, path: Path, units: Units = INCH, bridge_id: str | None = None, progress: Progress = silent
) -> str:
    """Write a row for each such record of every bridge, or of one, oldest first. Return a sentence on that."""
    if path.suffix.lower() != ".csv":
        raise FliError(f"The name {path.name} must end in .csv.")
    workspace.database.require_other_file(path)
    bridge_ids = [bridge_id] if bridge_id else [bridge.id for bridge in workspace.bridges()]
    headings = _headings(units)
    rows = []
    bridges_read = 0
    for logbooks in workspace.logbooks_in_chunks(bridge_ids):
        progress("Reading the records", bridges_read, len(bridge_ids))
        bridges_read += len(logbooks)
        for logbook in logbooks:
            events = upkeep_events(bridge_detail_of(logbook, units), units) if logbook.upkeep else []
            for event in reversed(events):
                cells = {"bridge": logbook.bridge.name, **_cells_of(event, units)}
                rows.append([cells.get(key) for key in headings])
    with replacing(path) as unfinished:
        write_csv(unfinished, list(headings.values()), rows)
    return f"Exported {plural(len(rows), 'row')} of inspections, crack studies and decisions to {path}."


def _headings(units: Units) -> dict[str, str]:
    """Give the heading of each column, by the key of its cells. Programs rely on these: add, but never change."""
    return {
        "bridge": "bridge",
        "date": "date",
        "event": "event",
        "state": "state",
        "by": "by",
        "kind": "finding or decision",
        "place": "place",
        "method": "method",
        "crack_length": f"crack length ({units.length.symbol})",
        "vehicle_tons": "heaviest vehicle allowed (tons)",
        "crossings": "crossings allowed",
        "allowed_life": "life allowed (%)",
        "valid_until": "until",
        "done_on": "done on",
        "text": "in words",
    }


def _cells_of(event: Event, units: Units) -> dict[str, Any]:
    record = event.record
    cells: dict[str, Any] = {
        "date": event.day,
        "event": event.name.lower(),
        "state": event.state,
        "by": event.author,
        "text": event.text,
    }
    if isinstance(record, Inspection | CrackStudy) and record.crack_length is not None:
        cells["crack_length"] = float(f"{record.crack_length * units.length.per_internal:.6g}")
    if isinstance(record, Inspection):
        cells |= {"kind": str(record.finding), "place": record.place, "method": record.method}
    elif isinstance(record, Decision):
        cells |= {
            "kind": str(record.kind),
            "place": record.location,
            "vehicle_tons": record.vehicle_tons,
            "crossings": record.crossings,
            "allowed_life": None if record.allowed_life is None else round(100 * record.allowed_life, 1),
            "valid_until": record.valid_until,
            "done_on": record.done_on,
        }
    return cells
