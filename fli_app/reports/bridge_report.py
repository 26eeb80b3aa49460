"""The report on one bridge."""

from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPen

from fli_app.charts.bridge import BridgeCharts
from fli_app.common.progress import Progress, silent
from fli_app.common.units import Units
from fli_app.painting.colours import LIGHT
from fli_app.painting.fonts import TextStyle
from fli_app.records.bridges import BRIDGE, Bridge, BridgeType, LoggedTraffic
from fli_app.reports.document import SIGNERS, Document
from fli_app.services.assessment.bridge_detail import BridgeDetail, describe
from fli_app.services.assessment.logbooks import load
from fli_app.services.editing.corrections import Correction, corrections_of
from fli_app.services.editing.workspace import Workspace
from fli_app.services.merging.conflicts import OpenConflict, options_of
from fli_app.services.presentation import traffic_wording, wording
from fli_app.services.presentation.entry_table import lines_of, log_columns
from fli_app.services.presentation.explanation import explain
from fli_app.services.presentation.headlines import Headline, headlines


def write_bridge_report(
    workspace: Workspace, bridge_id: str, path: Path, units: Units, progress: Progress = silent
) -> None:
    workspace.database.require_other(path)
    with workspace.database.reading() as store:
        book = load(store, [bridge_id])[0]
        corrections = corrections_of(store, [book.bridge.id])[book.bridge.id]
        types = {key: store.bridge_type(key).name for key in _type_ids(corrections)}
    detail = describe(book, units)
    document = Document(f"Fatigue life of {wording.marked_name(book.bridge)}", progress)
    document.paragraph(wording.about(book), document.muted)
    document.paragraph(f"Records: {workspace.database.name}", document.muted)
    document.figure(72, *(partial(_draw_headline, headline) for headline in headlines(detail, units)))
    _warnings(document, workspace, detail, units)
    charts = BridgeCharts(detail, units)
    document.heading("Plots", keep=190)
    shown = [
        charts.life(),
        charts.cracks(),
        charts.stress(),
        *([charts.cycles()] if book.bridge.kind != BRIDGE else []),
    ]
    for chart in shown:
        document.charts(190 if chart.drawn else 40, chart)
    _figures(document, detail, units)
    _readings(document, detail, units)
    document.heading("Corrections")
    if corrections:
        rows = [_correction_row(correction, types, book.bridge.kind, units) for correction in corrections]
        document.table(("When", "Who", "What and why", "Before", "After"), rows, (2, 2, 3, 5, 5))
    else:
        document.paragraph("No record has been corrected or voided.")
    for title, lines in explain(detail, units):
        document.section("Method" if title == "Result" else title, lines)
    document.signatures(*SIGNERS)
    document.save(path)


def _draw_headline(headline: Headline, painter: QPainter, area: QRectF) -> None:
    painter.setPen(QPen(LIGHT.named("line"), 0.8))
    painter.setBrush(LIGHT.named("panel"))
    painter.drawRect(area)
    width, small = area.width() - 10, TextStyle(9, colour=LIGHT.muted)
    large = next(
        (t for t in (TextStyle(n, bold=True) for n in range(19, 11, -1)) if t.width(headline.value) <= width), small
    )
    small.draw(painter, area.left() + 5, area.top() + 4, small.elided(headline.title, width))
    large.draw(painter, area.left() + 5, area.top() + 42 - large.height, headline.value)
    caption = TextStyle(9, colour=LIGHT.life_used if headline.alert else LIGHT.text)
    for index, line in enumerate(caption.wrapped(headline.caption, width)):
        caption.draw(painter, area.left() + 5, area.top() + 44 + index * caption.height, line)


def _warnings(document: Document, workspace: Workspace, detail: BridgeDetail, units: Units) -> None:
    document.heading("Warnings and assumptions")
    for warning in detail.assessment.warnings:
        document.paragraph(f"! {warning.message}", TextStyle(12, colour=LIGHT.life_used))
    if not detail.assessment.warnings:
        document.paragraph("There are no warnings.")
    for conflict in detail.book.conflicts:
        case = OpenConflict(conflict, None if isinstance(conflict.sides[0], BridgeType) else detail.book.bridge)
        if sides := [option.text for option in options_of(workspace, case, units) if option.change]:
            document.paragraph(f"Conflict about {case.subject}: " + " — or — ".join(sides), document.small)
    document.paragraph(" ".join(note.message for note in wording.notes(detail.assessment)), document.muted)


def _figures(document: Document, detail: BridgeDetail, units: Units) -> None:
    for title, columns, rows, shares in (
        ("Forecast", wording.FORECAST_COLUMNS, wording.forecast_rows(detail.assessment), (2, 3, 3)),
        ("Traffic log", traffic_wording.COLUMNS, traffic_wording.rows(detail.book, units), (2.4, 2, 2, 2.4, 2, 6)),
        ("Stress history", wording.PERIOD_COLUMNS, wording.period_rows(detail, units), (2, 2, 4, 4, 2.4)),
        ("Locations", wording.SITE_COLUMNS, wording.site_rows(detail, units), (3, 3, 2, 6)),
    ):
        if rows:
            document.heading(title, keep=45 + 18 * min(len(rows), 5))
            document.table(columns, rows, shares)
            if title == "Forecast":
                document.paragraph(wording.forecast_basis(detail.assessment, units), document.muted)


def _readings(document: Document, detail: BridgeDetail, units: Units) -> None:
    document.heading("Readings")
    # Traffic has a table of its own, unless it is voided.
    lines = [line for line in lines_of(detail)[::-1] if line.entry.voided or not isinstance(line.entry, LoggedTraffic)]
    if not lines:
        document.paragraph("Nothing is recorded yet.")
        return
    *figures, inspector, flags, notes = log_columns(detail, units)
    rows = [
        [
            *(c.text(line).removesuffix(" cycles") for c in figures),
            "; ".join(filter(None, (c.text(line) for c in (inspector, flags, notes)))),
        ]
        for line in lines
    ]
    widths = {"Date": 5.8, "Entry": 4.6, "Life consumed": 8.8, "Crossings": 4.9}
    shares = [*(widths.get(column.title, 4.3) for column in figures), 9]
    right = {index for index, column in enumerate(figures) if column.right}
    document.table([*(column.title for column in figures), "Inspector, flags, notes"], rows, shares, right)


def _type_ids(corrections: list[Correction]) -> set[str]:
    return {state.type_id for _, *states in corrections for state in states if isinstance(state, Bridge)}


def _correction_row(correction: Correction, types: dict[str, str], kind: str, units: Units) -> list[str]:
    def text(state: Any) -> str:
        if isinstance(state, Bridge):
            return "; ".join(filter(None, (wording.marked_name(state), types[state.type_id], state.unit, state.notes)))
        checked = getattr(state, "confirmed", "").replace(" ", ", ").replace("_", " ")
        return wording.entry_text(state, kind, units) + f"; confirmed: {checked}" * bool(checked)

    change = correction.change
    what = ": ".join(filter(None, (change.action, change.reason)))
    return [wording.change_time(change), change.author, what, text(correction.before), text(correction.after)]
