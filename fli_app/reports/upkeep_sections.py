"""The action at the head of a bridge's PDF, its timeline, and the titles of its photos."""

from functools import partial

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from fli_app.charts.action_looks import ACTION_LOOKS
from fli_app.common.formatting import date_text
from fli_app.common.units import Units
from fli_app.painting.colours import LIGHT, band_tint
from fli_app.painting.fonts import TextStyle
from fli_app.records.bridges import Reading
from fli_app.records.upkeep import Inspection
from fli_app.reports.document import Document
from fli_app.services.assessment.bridge_detail import BridgeDetail
from fli_app.services.assessment.reasons import Action
from fli_app.services.presentation import timeline
from fli_app.services.presentation.upkeep_wording import finding_text
from fli_app.services.presentation.wording import when_text

# Sizes in pixels.
_PADDING = 7
_STRIPE_WIDTH = 5
_TEXT_INDENT = 14
_MOST_LINES_IN_BOX = 12  # a longer reason follows the box instead, since a box cannot run on to the next page

_Line = tuple[TextStyle, str]


def add_action(document: Document, action: Action) -> None:
    """Add what to do and why, in a box of the action's colour, and below it any further reasons."""
    width = document.width - _TEXT_INDENT - _PADDING
    look = ACTION_LOOKS[action.code]
    title_style = TextStyle(16, bold=True)
    lines = [(title_style, line) for line in title_style.wrapped(f"{look.glyph} {action.title}", width)]
    reason_lines = [(document.body, line) for line in document.body.wrapped(action.reason, width)]
    fits_in_box = len(reason_lines) <= _MOST_LINES_IN_BOX
    if fits_in_box:
        lines += reason_lines
    height = sum(style.height for style, _line in lines) + 2 * _PADDING
    document.figure(height, partial(_draw_box, lines, look.colour))
    if not fits_in_box:
        document.paragraph(action.reason)
    for reason in action.further_reasons:
        document.paragraph(f"Also: {reason.text}")


def add_timeline(document: Document, detail: BridgeDetail, units: Units) -> None:
    """Add the table of all that has happened to a bridge, the latest first."""
    events = timeline.timeline(detail, units)
    if events:
        document.heading("Timeline")
        document.table(timeline.COLUMNS, [event.cells for event in events], shares=(2.2, 2.3, 2.4, 2.6, 10))


def photo_titles(detail: BridgeDetail, units: Units) -> dict[str, str]:
    """Word each inspection and reading that may have photos, by its id: open findings first, and then the latest."""
    events = sorted(timeline.timeline(detail, units), key=lambda event: not event.is_open)
    titles = {}
    for event in events:
        record = event.record
        if isinstance(record, Inspection) and not record.voided:
            titles[record.id] = f"{date_text(record.inspected_on)}: {finding_text(record, units)}"
        elif isinstance(record, Reading):
            titles[record.id] = f"Reading, {when_text(record, detail.logbook.bridge.kind)}"
    return titles


def _draw_box(lines: list[_Line], colour_name: str, painter: QPainter, area: QRectF) -> None:
    colour = LIGHT.named(colour_name)
    painter.fillRect(area, band_tint(colour))
    painter.fillRect(QRectF(area.left(), area.top(), _STRIPE_WIDTH, area.height()), colour)
    top = area.top() + _PADDING
    for style, line in lines:
        style.draw(painter, area.left() + _TEXT_INDENT, top, line)
        top += style.height
