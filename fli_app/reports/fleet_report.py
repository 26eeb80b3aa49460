"""The report on the whole fleet."""

from datetime import date
from pathlib import Path
from typing import NamedTuple

from fli_app.charts import fleet as charts
from fli_app.common.formatting import date_text, percent_text, plural
from fli_app.common.progress import Progress, collector_paused, in_steps, silent
from fli_app.common.units import Units
from fli_app.painting.fonts import TextStyle
from fli_app.records.actions import ActionCode
from fli_app.records.bridges import BRIDGE, BridgeType
from fli_app.reports.document import SIGNERS, Document
from fli_app.reports.type_section import add_type_edits
from fli_app.services.assessment.bridge_assessment import assess
from fli_app.services.assessment.logbooks import BRIDGES_PER_CHUNK, load_logbooks
from fli_app.services.editing.correction_history import corrections_of
from fli_app.services.editing.workspace import Workspace
from fli_app.services.fleet.overview import NOTICE_DAYS, FleetRow, action_counts, action_sort_key, row_of, status_counts
from fli_app.services.presentation import wording
from fli_app.services.presentation.explanation import calibration_section
from fli_app.services.presentation.type_wording import type_notes
from fli_app.solver.calibration import Calibration

_CHART_HEIGHT = 250  # pixels


class _Fleet(NamedTuple):
    """What the report is made from."""

    rows: list[FleetRow]  # of every bridge, the worst first
    correction_counts: dict[str, int]  # by the bridge's id
    calibrations: list[Calibration]  # of the pairs that are not voided


def write_fleet_report(workspace: Workspace, path: Path, units: Units, progress: Progress = silent) -> None:
    """Write a PDF of every bridge's action, figures and warnings, the tasks and the assumptions."""
    workspace.database.require_other_file(path)
    fleet = _assess_fleet(workspace, units, progress)
    in_use = [row for row in fleet.rows if row.assessment.bridge.in_use]
    retired = [row for row in fleet.rows if row.assessment.bridge.retired]

    document = Document("Fatigue life of the fleet", progress)
    document.paragraph(f"Records: {workspace.database.name}", document.muted)
    _add_summary(document, in_use)
    _add_actions(document, in_use)
    if in_use:
        document.charts(
            _CHART_HEIGHT, charts.ranking_chart(in_use), charts.life_used_by_year_chart(in_use, date.today())
        )
        document.heading("Bridges in use, the worst first")
        _add_bridge_table(document, in_use, fleet.correction_counts, units)
    if retired:
        document.heading("Retired bridges")
        _add_bridge_table(document, retired, fleet.correction_counts, units)
    _add_tasks(document, in_use)
    _add_warnings(document, in_use + retired)
    bridge_types = {row.assessment.bridge_type for row in fleet.rows}
    for bridge_type in sorted(bridge_types, key=lambda bridge_type: bridge_type.name):
        _add_assumptions(document, bridge_type, units)
        add_type_edits(document, workspace, bridge_type, units)
    for calibration in fleet.calibrations:
        title, lines = calibration_section(calibration)
        document.section(title, lines)
    document.signatures(*SIGNERS)
    document.save(path)


def _assess_fleet(workspace: Workspace, units: Units, progress: Progress) -> _Fleet:
    """Assess every bridge from one snapshot of the records, a chunk at a time."""
    rows: list[FleetRow] = []
    correction_counts = {}
    used_calibration_ids = set()
    with collector_paused(), workspace.database.reading() as store:
        calibrations = store.calibrations()
        bridge_ids = [bridge.id for bridge in store.bridges() if bridge.kind == BRIDGE]
        for chunk in in_steps(bridge_ids, BRIDGES_PER_CHUNK, "Working out the figures", progress):
            logbooks = load_logbooks(store, chunk)
            rows += [row_of(assessment) for assessment in assess(logbooks, units)]
            for bridge_id, corrections in corrections_of(store, chunk).items():
                correction_counts[bridge_id] = len(corrections)
            for logbook in logbooks:
                used_calibration_ids |= {pair.calibration_id for pair in logbook.pairs if not pair.voided}
    rows.sort(key=lambda row: row.name_order)
    rows.sort(key=lambda row: action_sort_key(row.assessment), reverse=True)
    used_calibrations = [calibrations[calibration_id] for calibration_id in sorted(used_calibration_ids)]
    return _Fleet(rows, correction_counts, used_calibrations)


def _add_summary(document: Document, in_use: list[FleetRow]) -> None:
    counts = [f"{plural(len(in_use), 'bridge')} in use", *action_counts(in_use)]
    document.paragraph("  ·  ".join(counts), document.strong)
    if in_use:
        document.paragraph(f"Status at the last reading:  {'  ·  '.join(status_counts(in_use))}")
    simulated_count = sum(row.assessment.bridge.simulated for row in in_use)
    if simulated_count:
        document.paragraph(f"Simulated: {simulated_count:,} of them.")


def _add_actions(document: Document, in_use: list[FleetRow]) -> None:
    cells = []
    for row in in_use:
        action = row.assessment.action
        # A bridge with no action is listed too if that rests on a decision, or if it has a crack.
        if action and (action.code != ActionCode.NONE or action.further_reasons):
            reasons = [action.reason, *(reason.text for reason in action.further_reasons)]
            cells.append((wording.marked_name(row.assessment.bridge), action.title, "\n".join(reasons)))
    if cells:
        document.heading("Actions, the most severe first")
        document.table(("Bridge", "Action", "Why"), cells, shares=(3, 4, 10))


def _add_bridge_table(
    document: Document, rows: list[FleetRow], correction_counts: dict[str, int], units: Units
) -> None:
    titles = (
        "Bridge",
        "Type, unit",
        "Action, status",
        "Life consumed\n(90 % band)",
        "By today",
        f"Stress ({units.stress.symbol})",
        "Life ends",
        "Last read",
        "Readings / corrections",
    )
    cells = [_bridge_cells(row, correction_counts[row.assessment.bridge.id], units) for row in rows]
    document.table(titles, cells, shares=(5.6, 5.4, 4.6, 7, 3, 3, 4.2, 5, 4.8), right={3, 4, 5, 8})
    document.paragraph("! has a warning, below.  + some service is unknown, and is not in the figure.", TextStyle(9))


def _bridge_cells(row: FleetRow, correction_count: int, units: Units) -> list[str]:
    assessment = row.assessment
    type_and_unit = ", ".join(filter(None, (assessment.bridge_type.name, assessment.bridge.unit)))
    status = assessment.status.label
    if assessment.needs_attention:
        status += " !"
    life = wording.life_with_band(assessment)
    if assessment.life and assessment.service_unknown:
        life += " +"
    return [
        wording.marked_name(assessment.bridge),
        type_and_unit,
        f"{assessment.action.label}\n{status}" if assessment.action else status,
        life,
        percent_text(assessment.life_today.estimate) if assessment.life_today else wording.UNKNOWN,
        units.stress.number(assessment.stress_range.estimate) if assessment.stress_range else wording.UNKNOWN,
        wording.limit_text(assessment, row.limit_dates),
        date_text(assessment.last_reading) if assessment.last_reading else wording.UNKNOWN,
        f"{assessment.readings:,} / {correction_count:,}",
    ]


def _add_tasks(document: Document, rows: list[FleetRow]) -> None:
    document.heading("To do")
    tasks = [task for row in rows for task in row.tasks]
    tasks.sort(key=lambda task: task.order)
    if tasks:
        cells = [(date_text(task.due), task.kind.value, task.assessment.bridge.name, task.reason) for task in tasks]
        document.table(("Due", "To do", "Bridge", "Why"), cells, shares=(2, 2.5, 3, 7))
    else:
        document.paragraph(f"Nothing is due in the next {NOTICE_DAYS} days.")


def _add_warnings(document: Document, rows: list[FleetRow]) -> None:
    document.heading("Warnings")
    cells = [(row.assessment.bridge.name, warning.message) for row in rows for warning in row.assessment.warnings]
    if cells:
        document.table(("Bridge", "Warning"), cells, shares=(1, 6))
    else:
        document.paragraph("There are no warnings.")


def _add_assumptions(document: Document, bridge_type: BridgeType, units: Units) -> None:
    model = bridge_type.model
    document.heading(f"Assumptions for type {bridge_type.name}")
    cells = [
        (
            location.name,
            f"{location.stress_factor:g}",
            wording.curve_text(model.curve_at(location), units),
            wording.source_text(location),
        )
        for location in model.all_locations
    ]
    document.table(("Location", "Stress factor", "S-N curve", "Source of the factor"), cells, shares=(3, 2, 5, 6))
    thresholds = (
        f"The status is Watch once the band reaches {percent_text(model.watch_threshold)}, and Review once it "
        f"reaches {percent_text(model.review_threshold)}. The worst location governs."
    )
    loads = (
        f"The coupons are on a member with a modulus of {wording.member_text(model, units)}. The heaviest usual "
        f"crossing is taken as {units.stress.text(model.heaviest_usual_stress)}."
    )
    notes = [note.message for note in wording.model_notes(model)]
    document.paragraph(" ".join([thresholds, loads, *notes, type_notes(bridge_type, units)]), document.small)
