"""The report on one bridge."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPen

from fli_app.charts.action_looks import STATUS_LOOKS
from fli_app.charts.bridge import BridgeCharts
from fli_app.common.progress import Progress, silent
from fli_app.common.units import Units
from fli_app.painting.colours import LIGHT
from fli_app.painting.fonts import TextStyle
from fli_app.records.bridges import BRIDGE, Bridge, BridgeType, LoggedTraffic
from fli_app.reports import upkeep_sections
from fli_app.reports.blocks import add_blocks
from fli_app.reports.document import EMPTY_CHART_HEIGHT, SIGNERS, Document
from fli_app.reports.photo_section import add_photo_section
from fli_app.reports.type_section import add_type_edits, was_edited
from fli_app.services.assessment.bridge_detail import BridgeDetail, bridge_detail_of
from fli_app.services.assessment.logbooks import load_logbooks
from fli_app.services.editing.correction_history import Correction, corrections_of
from fli_app.services.editing.workspace import Workspace
from fli_app.services.merging.conflicts import OpenConflict, options_of
from fli_app.services.presentation import forecast_wording, traffic_wording, wording
from fli_app.services.presentation.entry_table import entry_columns, entry_lines
from fli_app.services.presentation.explanation import explain
from fli_app.services.presentation.headlines import Headline, headlines
from fli_app.services.presentation.upkeep_wording import record_text
from fli_app.solver.damage import Status

# Sizes in pixels.
_CARD_HEIGHT = 84
_CARD_PADDING = 5
_CARD_VALUE_SIZES = range(19, 11, -1)  # of the font, from the largest
_CHART_HEIGHT = 190
_TABLE_HEADER_HEIGHT = 45
_TABLE_ROW_HEIGHT = 18

_ROWS_KEPT_WITH_HEADING = 5

_LOOK_OF_STATUS_LABEL = {status.label: STATUS_LOOKS[status] for status in Status}

# Each column's share of the width of the table of readings.
_SHARE_OF_READINGS_COLUMN = {"Date": 5.8, "Entry": 4.6, "Life consumed": 8.8, "Crossings": 5, "Counted crossings": 5}
_USUAL_READINGS_SHARE = 4.3
_REMARKS_SHARE = 9


def write_bridge_report(
    workspace: Workspace, bridge_id: str, path: Path, units: Units, progress: Progress = silent
) -> None:
    """Write a PDF of a bridge's action, figures, warnings, plots, timeline, photos, entries, corrections and method."""
    workspace.database.require_other_file(path)
    with workspace.database.reading() as store:
        logbook = load_logbooks(store, [bridge_id])[0]
        bridge = logbook.bridge
        corrections = corrections_of(store, [bridge.id])[bridge.id]
        type_names = {type_id: store.bridge_type(type_id).name for type_id in _type_ids(corrections)}
    detail = bridge_detail_of(logbook, units)

    document = Document(f"Fatigue life of {wording.marked_name(bridge)}", progress)
    document.paragraph(wording.bridge_description(logbook), document.muted)
    document.paragraph(f"Records: {workspace.database.name}", document.muted)
    if detail.assessment.action:
        upkeep_sections.add_action(document, detail.assessment.action)
    cards = [partial(_draw_headline_card, headline) for headline in headlines(detail, units)]
    document.figure(_CARD_HEIGHT, *cards)
    _add_warnings(document, workspace, detail, units)
    _add_plots(document, detail, units)
    _add_result_tables(document, detail, units)
    if bridge.kind == BRIDGE:
        upkeep_sections.add_timeline(document, detail, units)
    add_photo_section(document, workspace, logbook, upkeep_sections.photo_titles(detail, units))
    _add_readings(document, detail, units)
    document.heading("Corrections")
    if corrections:
        rows = [_correction_row(correction, type_names, bridge.kind, units) for correction in corrections]
        document.table(("When", "Who", "What and why", "Before", "After"), rows, shares=(2, 2, 3, 5, 5))
    elif was_edited(workspace, logbook.bridge_type):
        document.paragraph("This bridge's type has been edited, as listed below. Its own entries stand as recorded.")
    else:
        document.paragraph("No record has been corrected or voided.")
    add_type_edits(document, workspace, logbook.bridge_type, units)
    add_blocks(document, explain(detail, units, first_heading="Method"))
    document.signatures(*SIGNERS)
    document.save(path)


def _draw_headline_card(headline: Headline, painter: QPainter, area: QRectF) -> None:
    painter.setPen(QPen(LIGHT.named("line"), 0.8))
    painter.setBrush(LIGHT.named("panel"))
    painter.drawRect(area)
    left = area.left() + _CARD_PADDING
    width = area.width() - 2 * _CARD_PADDING

    title_style = TextStyle(9, colour=LIGHT.muted)
    title_style.draw(painter, left, area.top() + 4, title_style.elided(headline.title, width))

    value = headline.value
    colour = LIGHT.text
    look = _LOOK_OF_STATUS_LABEL.get(value)
    if look:
        colour = getattr(LIGHT, look.colour)
        value = f"{look.glyph} {value}"
    value_style = _largest_style_that_fits(value, width, colour) or title_style
    value_bottom = area.top() + 42
    value_style.draw(painter, left, value_bottom - value_style.height, value)

    caption_style = TextStyle(9, colour=LIGHT.life_used if headline.alert else LIGHT.text)
    caption_top = area.top() + 44
    for index, line in enumerate(caption_style.wrapped(headline.caption, width)):
        caption_style.draw(painter, left, caption_top + index * caption_style.height, line)


def _largest_style_that_fits(text: str, width: float, colour: str) -> TextStyle | None:
    for size in _CARD_VALUE_SIZES:
        style = TextStyle(size, bold=True, colour=colour)
        if style.width(text) <= width:
            return style
    return None


def _add_warnings(document: Document, workspace: Workspace, detail: BridgeDetail, units: Units) -> None:
    """Add the warnings, the sides of each open conflict, and the notes on what is assumed."""
    document.heading("Warnings and assumptions")
    for warning in detail.assessment.warnings:
        if warning in detail.assessment.warnings_to_act_on:
            document.paragraph(f"! {warning.message}", TextStyle(12, colour=LIGHT.life_used))
        else:
            document.paragraph(warning.message, document.muted)
    if not detail.assessment.warnings:
        document.paragraph("There are no warnings about the records.")
    if was_edited(workspace, detail.logbook.bridge_type):
        document.paragraph(
            "These figures are worked out with a bridge type that has been edited. The edits are listed below."
        )
    for conflict in detail.logbook.conflicts:
        is_about_type = isinstance(conflict.sides[0], BridgeType)
        open_conflict = OpenConflict(conflict, None if is_about_type else detail.logbook.bridge)
        sides = [option.text for option in options_of(workspace, open_conflict, units) if option.change]
        if sides:
            document.paragraph(f"Conflict about {open_conflict.subject}: " + " — or — ".join(sides), document.small)
    document.paragraph(" ".join(note.message for note in wording.notes(detail.assessment)), document.muted)


def _add_plots(document: Document, detail: BridgeDetail, units: Units) -> None:
    bridge_charts = BridgeCharts(detail, units)
    document.heading("Plots", keep=_CHART_HEIGHT)
    charts = [bridge_charts.life(), bridge_charts.cracks(), bridge_charts.stress()]
    if detail.logbook.bridge.kind != BRIDGE:
        charts.append(bridge_charts.cycles())
    for chart in charts:
        document.charts(_CHART_HEIGHT if chart.drawn_curves else EMPTY_CHART_HEIGHT, chart)


def _add_result_tables(document: Document, detail: BridgeDetail, units: Units) -> None:
    """Add the forecast, the traffic log, the stress history and the locations, leaving out any that has no rows."""

    def add_table(heading: str, titles: Sequence[str], rows: Sequence[Sequence[str]], shares: Sequence[float]) -> None:
        if rows:
            kept_rows = min(len(rows), _ROWS_KEPT_WITH_HEADING)
            document.heading(heading, keep=_TABLE_HEADER_HEIGHT + _TABLE_ROW_HEIGHT * kept_rows)
            document.table(titles, rows, shares)

    forecast_rows = forecast_wording.forecast_rows(detail.assessment)
    traffic_rows = traffic_wording.rows(detail.logbook, units)
    period_rows = wording.period_rows(detail, units)
    location_rows = wording.location_rows(detail, units)

    add_table("Forecast", forecast_wording.FORECAST_COLUMNS, forecast_rows, shares=(2, 3, 3))
    if forecast_rows:
        document.paragraph(forecast_wording.forecast_basis(detail.assessment, units), document.muted)
    add_table("Traffic log", traffic_wording.COLUMNS, traffic_rows, shares=(2.4, 2, 2, 2.4, 2, 6))
    add_table("Stress history", wording.PERIOD_COLUMNS, period_rows, shares=(2, 2, 4, 4, 2.4))
    if detail.logbook.bridge.kind == BRIDGE:
        add_table("Locations", wording.LOCATION_COLUMNS, location_rows, shares=(3, 3, 1.5, 4, 6))


def _add_readings(document: Document, detail: BridgeDetail, units: Units) -> None:
    """Add the table of entries. The inspector, the warnings and the notes share its last column."""
    document.heading("Readings")
    # Traffic has a table of its own, unless it is voided.
    lines = [
        line for line in entry_lines(detail)[::-1] if line.entry.voided or not isinstance(line.entry, LoggedTraffic)
    ]
    if not lines:
        document.paragraph("Nothing is recorded yet.")
        return
    *columns, inspector, flags, notes = entry_columns(detail, units)
    rows = []
    for line in lines:
        cells = [column.text(line).removesuffix(" cycles") for column in columns]
        remarks = _joined("; ", inspector.text(line), flags.text(line), notes.text(line))
        rows.append([*cells, remarks])
    titles = [column.title for column in columns]
    shares = [_SHARE_OF_READINGS_COLUMN.get(title, _USUAL_READINGS_SHARE) for title in titles]
    document.table(
        [*titles, "Inspector, warnings, notes"],
        rows,
        shares=[*shares, _REMARKS_SHARE],
        right={index for index, column in enumerate(columns) if column.right_aligned},
    )


def _type_ids(corrections: list[Correction]) -> set[str]:
    """Return the ids of the types that the bridge had before or after any of these corrections."""
    type_ids = set()
    for correction in corrections:
        for revision in (correction.before, correction.after):
            if isinstance(revision, Bridge):
                type_ids.add(revision.type_id)
    return type_ids


def _correction_row(correction: Correction, type_names: dict[str, str], bridge_kind: str, units: Units) -> list[str]:
    change = correction.change
    return [
        wording.change_time(change),
        change.author,
        _joined(": ", change.action, change.reason),
        _revision_text(correction.before, type_names, bridge_kind, units),
        _revision_text(correction.after, type_names, bridge_kind, units),
    ]


def _revision_text(revision: Any, type_names: dict[str, str], bridge_kind: str, units: Units) -> str:
    """Describe one revision of a bridge, or of an entry with the doubts that were confirmed on it."""
    if isinstance(revision, Bridge):
        return _joined("; ", wording.marked_name(revision), type_names[revision.type_id], revision.unit, revision.notes)
    text = record_text(revision, bridge_kind, units)
    confirmed_codes = getattr(revision, "confirmed", "")  # separated by spaces
    if confirmed_codes:
        text += "; confirmed: " + confirmed_codes.replace(" ", ", ").replace("_", " ")
    return text


def _joined(separator: str, *texts: str) -> str:
    """Join the texts that are not empty."""
    return separator.join(text for text in texts if text)
