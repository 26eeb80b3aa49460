"""A sheet to take readings on, away from the laptop."""

from pathlib import Path

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from fli_app.common.progress import Progress, in_steps, silent
from fli_app.common.units import Units
from fli_app.painting.colours import LIGHT
from fli_app.painting.coupon_sketch import SKETCH_SIZE, draw_coupon
from fli_app.painting.fonts import TextStyle
from fli_app.records.bridges import BRIDGE, Logbook
from fli_app.records.pair_histories import pair_histories_of
from fli_app.reports.document import Document
from fli_app.services.assessment.logbooks import CHUNK
from fli_app.services.editing.workspace import Workspace
from fli_app.services.presentation import wording

_BOX = 34
_STEPS_HEIGHT = SKETCH_SIZE.height() + 34
_SPARE_ROWS = 2
_SIGNING = 140  # the room that the signature takes
_STEPS = (
    "1. Check that both coupons are tight, and which is which.",
    "2. Measure each crack from one tip to the other, across the hole.",
    "3. A crack cannot shrink. If it reads shorter than last time, measure again.",
    "4. If a coupon has parted, write “broken” and read the other one.",
    "5. When you replace the pair, read the old one first. Write the new pair's lengths on a row of their own.",
    "6. If you know it, write the weight of the heaviest vehicle that has crossed since the last reading.",
)


def write_field_sheet(
    workspace: Workspace, bridge_id: str | None, path: Path, units: Units, progress: Progress = silent
) -> None:
    """For many readings of one bridge, or for one reading of each bridge in use."""
    workspace.database.require_other(path)
    ids = [bridge_id] if bridge_id else [bridge.id for bridge in workspace.bridges() if bridge.in_use]
    steps = in_steps(ids, CHUNK, "Reading the records", progress)
    last = [(book.bridge, _last_text(book, units)) for some in steps for book in workspace.logbooks(list(some))]
    document = Document(f"Field sheet for {wording.marked_name(last[0][0])}" if bridge_id else "Field sheet", progress)
    document.figure(_STEPS_HEIGHT, _draw_sketch, _draw_steps)
    lengths = [f"{material} ({units.length.symbol})" for material in ("2024-T3", "6061-T6")]
    in_lab = bool(bridge_id) and last[0][0].kind != BRIDGE
    titles = ["Date", *lengths, "Cycles" if in_lab else "Crossings on this pair", "Inspector, notes"]
    shares, rows = [4.0, 3.4, 3.4, 4.2, 6.0], []
    if not in_lab:
        titles.insert(-1, "Heaviest vehicle (tons)")
        shares.insert(-1, 3.8)
    if bridge_id:
        document.paragraph(f"Last entry: {last[0][1]}".replace("\n", ": "), document.strong)
    else:
        titles, shares = ["Bridge", "Last entry", *titles], [4.6, 5.2, *shares]
        rows = [[wording.marked_name(bridge), text] for bridge, text in last]
    cells = [row + [""] * (len(titles) - len(row)) for row in (*rows, *[[""]] * _SPARE_ROWS)]
    document.table(titles, cells, shares, box_height=_BOX, fill_to=_SIGNING)
    document.signatures("Measured by")
    document.save(path)


def _last_text(book: Logbook, units: Units) -> str:
    if not (mounts := pair_histories_of(book)):
        return "no coupons are recorded"
    entry = mounts[-1].entries[-1]
    lengths = " / ".join(wording.length_texts(entry, units.length.number))
    return f"{wording.when_text(entry, book.bridge.kind)}\n{lengths} {units.length.symbol}"


def _draw_sketch(painter: QPainter, area: QRectF) -> None:
    painter.save()
    painter.translate(area.topLeft())
    painter.setFont(TextStyle(12).font)
    draw_coupon(painter, LIGHT)
    painter.restore()


def _draw_steps(painter: QPainter, area: QRectF) -> None:
    style = TextStyle(11)
    for index, line in enumerate(line for step in _STEPS for line in style.wrapped(step, area.width())):
        style.draw(painter, area.left(), area.top() + index * style.height, line)
