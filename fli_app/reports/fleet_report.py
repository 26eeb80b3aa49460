"""The report on the whole fleet."""

from collections import Counter
from datetime import date
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from fli_app.charts import fleet as charts
from fli_app.common.formatting import date_text, percent_text, plural
from fli_app.common.progress import Progress, collector_paused, in_steps, silent
from fli_app.common.units import Units
from fli_app.painting.fonts import TextStyle
from fli_app.records.actions import ActionCode
from fli_app.records.bridges import BRIDGE, BridgeType
from fli_app.reports.blocks import add_blocks
from fli_app.reports.document import SIGNERS, Document
from fli_app.reports.marked_document import MarkedDocument
from fli_app.reports.type_section import add_type_edits
from fli_app.services.assessment.bridge_assessment import assess
from fli_app.services.assessment.logbooks import BRIDGES_PER_CHUNK, load_logbooks
from fli_app.services.editing.correction_history import corrections_of
from fli_app.services.editing.workspace import Workspace
from fli_app.services.fleet.overview import NOTICE_DAYS, FleetRow, action_sort_key, limits_by_year, row_of
from fli_app.services.fleet.tallies import YEAR_COLUMNS, bridges_by_action, year_rows
from fli_app.services.presentation import wording
from fli_app.services.presentation.method_explanation import calibration_blocks
from fli_app.services.presentation.type_wording import type_notes
from fli_app.solver.calibration import Calibration
from fli_app.solver.damage import Status

_CHART_HEIGHT = 250  # pixels
_UNKNOWN_SERVICE_KEY = (
    "A bridge that is marked + may have used more of its life than shown: some of its service is unknown."
)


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

    document = MarkedDocument("Fatigue life of the fleet", progress)
    document.paragraph(f"Records: {workspace.database.name}", document.muted)
    _add_summary(document, in_use)
    _add_actions(document, in_use)
    if in_use:
        _add_forecast(document, in_use)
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
        add_blocks(document, calibration_blocks(calibration))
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


def _add_summary(document: MarkedDocument, in_use: list[FleetRow]) -> None:
    document.paragraph(f"{plural(len(in_use), 'bridge')} in use", document.strong)
    simulated_count = sum(row.assessment.bridge.simulated for row in in_use)
    if simulated_count:
        document.paragraph(f"Simulated: {simulated_count:,} of them.")
    if not in_use:
        return
    status_counts = Counter(row.assessment.status for row in in_use)
    actions = [(document.action_mark(code), f"{count:,}") for code, count in bridges_by_action(in_use).items()]
    statuses = [(document.status_mark(status), f"{status_counts[status]:,}") for status in reversed(Status)]
    cells = [(*action, "", *status) for action, status in zip_longest(actions, statuses, fillvalue=("", ""))]
    titles = ("Action", "Bridges", "", "Status at the last reading", "Bridges")
    document.table(titles, cells, shares=(4, 2, 2, 4, 2), right={1, 4})


def _add_forecast(document: Document, in_use: list[FleetRow]) -> None:
    by_year = limits_by_year((row.limit_dates for row in in_use), date.today())
    document.heading("Life consumed, and when it ends", keep=_CHART_HEIGHT)
    document.charts(_CHART_HEIGHT, charts.ranking_chart(in_use), charts.life_used_by_year_chart(by_year))
    document.table(YEAR_COLUMNS, year_rows(by_year), right={1, 2})


def _add_actions(document: MarkedDocument, in_use: list[FleetRow]) -> None:
    cells = []
    for row in in_use:
        action = row.assessment.action
        # A bridge with no action is listed too if that rests on a decision, or if it has a crack.
        if action and (action.code != ActionCode.NONE or action.further_reasons):
            reasons = [action.reason, *(reason.text for reason in action.further_reasons)]
            name = wording.marked_name(row.assessment.bridge)
            cells.append((name, document.action_mark(action.code), action.title, "\n".join(reasons)))
    if cells:
        document.heading("Actions, the most severe first")
        document.table(("Bridge", "Action", "What to do", "Why"), cells, shares=(3, 2.4, 4, 9))


def _add_bridge_table(
    document: MarkedDocument, rows: list[FleetRow], correction_counts: dict[str, int], units: Units
) -> None:
    titles = (
        "Bridge",
        "Bridge type and unit",
        "Action and status",
        "Life consumed\n(90 % band)",
        "Life by today",
        f"Stress range ({units.stress.symbol})",
        "Expected end of life",
        "Last reading",
        "Readings / corrections",
    )
    cells = [_bridge_cells(document, row, correction_counts[row.assessment.bridge.id], units) for row in rows]
    document.table(titles, cells, shares=(5, 5.3, 5.4, 7, 3, 3.1, 4.2, 5, 4.8), right={3, 4, 5, 8})
    document.paragraph(_UNKNOWN_SERVICE_KEY, TextStyle(9))


def _bridge_cells(document: MarkedDocument, row: FleetRow, correction_count: int, units: Units) -> list[str]:
    assessment = row.assessment
    type_and_unit = ", ".join(filter(None, (assessment.bridge_type.name, assessment.bridge.unit)))
    marks = [document.action_mark(assessment.action.code)] if assessment.action else []
    marks.append(document.status_mark(assessment.status))
    if assessment.needs_attention:
        marks.append("See Warnings")
    life = wording.life_with_band(assessment)
    if assessment.life and assessment.service_unknown:
        life += " +"
    return [
        wording.marked_name(assessment.bridge),
        type_and_unit,
        "\n".join(marks),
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
        document.table(("Due on", "To do", "Bridge", "Why"), cells, shares=(2, 2.5, 3, 7))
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
