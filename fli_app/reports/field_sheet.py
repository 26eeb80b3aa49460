"""A sheet to take readings on, away from the laptop."""

from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from fli_app.common.progress import Progress, in_steps, silent
from fli_app.common.units import Units
from fli_app.painting.colours import LIGHT
from fli_app.painting.coupon_sketch import SKETCH_SIZE, draw_coupon
from fli_app.painting.fonts import TextStyle
from fli_app.records.actions import ActionCode
from fli_app.records.bridges import BRIDGE, Bridge, Logbook
from fli_app.records.pair_histories import pair_histories_of
from fli_app.reports.document import Document
from fli_app.reports.upkeep_sections import add_action
from fli_app.services.assessment.bridge_assessment import assess
from fli_app.services.assessment.logbooks import BRIDGES_PER_CHUNK
from fli_app.services.assessment.reasons import Action
from fli_app.services.assessment.record_warnings import Doubts, is_doubted
from fli_app.services.editing.workspace import Workspace
from fli_app.services.presentation import wording

# Heights in pixels.
_BOX_HEIGHT = 34
_INSTRUCTIONS_HEIGHT = SKETCH_SIZE.height() + 34
_SIGNATURE_HEIGHT = 140

_SPARE_ROWS = 2  # the least number of empty rows
_INSTRUCTIONS = (
    "1. Check that both coupons are tight, and which is which.",
    "2. Measure each crack from one tip to the other, across the hole.",
    "3. A crack cannot shrink. If it reads shorter than last time, measure again. Ignore an entry that is in doubt.",
    "4. If a coupon has parted, write “broken” and read the other one.",
    "5. When you replace the pair, read the old one first. Write the new pair's lengths on a row of their own.",
    "6. If you know it, write the weight of the heaviest vehicle that has crossed since the last reading.",
)


class _Column(NamedTuple):
    title: str
    share: float  # of the table's width


class _LastEntry(NamedTuple):
    bridge: Bridge
    text: str
    action: Action | None


def write_field_sheet(
    workspace: Workspace, bridge_id: str | None, path: Path, units: Units, progress: Progress = silent
) -> None:
    """Write a PDF form for many readings of one bridge or, without an id, for one reading of each bridge in use."""
    workspace.database.require_other_file(path)
    bridge_ids = [bridge_id] if bridge_id else [bridge.id for bridge in workspace.bridges() if bridge.in_use]
    last_entries = _last_entries(workspace, bridge_ids, units, progress)
    if bridge_id:
        document = _sheet_for_bridge(last_entries[0], units, progress)
    else:
        document = _sheet_for_fleet(last_entries, units, progress)
    document.signatures("Measured by")
    document.save(path)


def _last_entries(workspace: Workspace, bridge_ids: list[str], units: Units, progress: Progress) -> list[_LastEntry]:
    last_entries = []
    for chunk in in_steps(bridge_ids, BRIDGES_PER_CHUNK, "Reading the records", progress):
        logbooks = workspace.logbooks(list(chunk))
        for logbook, assessment in zip(logbooks, assess(logbooks, units), strict=True):
            text = _last_entry_text(logbook, assessment.doubts, units)
            last_entries.append(_LastEntry(logbook.bridge, text, assessment.action))
    return last_entries


def _last_entry_text(logbook: Logbook, doubts: Doubts, units: Units) -> str:
    """Word the latest entry of the latest pair, with a line each for its date, its crack lengths and any doubt."""
    pair_histories = pair_histories_of(logbook)
    if not pair_histories:
        return "no coupons are recorded"
    entry = pair_histories[-1].entries[-1]
    lengths = " / ".join(wording.length_texts(entry, units.length.number))
    lines = [wording.when_text(entry, logbook.bridge.kind), f"{lengths} {units.length.symbol}"]
    if is_doubted(entry, doubts):
        lines.append("! In doubt")
    return "\n".join(lines)


def _sheet_for_bridge(last_entry: _LastEntry, units: Units, progress: Progress) -> Document:
    bridge = last_entry.bridge
    document = _start_sheet(f"Field sheet for {wording.marked_name(bridge)}", progress, last_entry.action)
    when, _, lengths = last_entry.text.partition("\n")
    document.paragraph(": ".join(filter(None, ["Last entry", when, lengths.replace("\n", " ")])), document.strong)
    _add_boxes(document, _reading_columns(units, in_lab=bridge.kind != BRIDGE), started_rows=[])
    return document


def _sheet_for_fleet(last_entries: list[_LastEntry], units: Units, progress: Progress) -> Document:
    document = _start_sheet("Field sheet", progress)
    columns = [_Column("Bridge", 4.6), _Column("Last entry", 5.2), *_reading_columns(units, in_lab=False)]
    rows = [[_name_with_action(last_entry), last_entry.text] for last_entry in last_entries]
    _add_boxes(document, columns, started_rows=rows)
    return document


def _name_with_action(last_entry: _LastEntry) -> str:
    name = wording.marked_name(last_entry.bridge)
    action = last_entry.action
    return f"{name}\n! {action.label}" if action and action.code != ActionCode.NONE else name


def _start_sheet(title: str, progress: Progress, action: Action | None = None) -> Document:
    document = Document(title, progress)
    if action:
        add_action(document, action)
    document.figure(_INSTRUCTIONS_HEIGHT, _draw_sketch, _draw_instructions)
    return document


def _reading_columns(units: Units, *, in_lab: bool) -> list[_Column]:
    """Return the columns that the inspector fills in."""
    columns = [
        _Column("Date", 4.0),
        _Column(f"2024-T3 ({units.length.symbol})", 3.4),
        _Column(f"6061-T6 ({units.length.symbol})", 3.4),
    ]
    if in_lab:
        columns.append(_Column("Cycles", 4.2))
    else:
        columns.append(_Column("Crossings on this pair", 4.2))
        columns.append(_Column("Heaviest vehicle (tons)", 3.8))
    columns.append(_Column("Inspector, notes", 6.0))
    return columns


def _add_boxes(document: Document, columns: list[_Column], started_rows: list[list[str]]) -> None:
    """Add the table to write in: rows whose first cells are given, and then empty rows down to the signature."""
    rows = [cells + [""] * (len(columns) - len(cells)) for cells in started_rows]
    empty_row = [""] * len(columns)
    rows += [empty_row] * _SPARE_ROWS
    document.table(
        [column.title for column in columns],
        rows,
        shares=[column.share for column in columns],
        box_height=_BOX_HEIGHT,
        fill_to=_SIGNATURE_HEIGHT,
    )


def _draw_sketch(painter: QPainter, area: QRectF) -> None:
    painter.save()
    painter.translate(area.topLeft())
    painter.setFont(TextStyle(12).font)
    draw_coupon(painter, LIGHT)
    painter.restore()


def _draw_instructions(painter: QPainter, area: QRectF) -> None:
    style = TextStyle(11)
    lines = []
    for instruction in _INSTRUCTIONS:
        lines += style.wrapped(instruction, area.width())
    for index, line in enumerate(lines):
        style.draw(painter, area.left(), area.top() + index * style.height, line)
