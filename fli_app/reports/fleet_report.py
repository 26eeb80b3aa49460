"""The report on the whole fleet."""

from datetime import date
from pathlib import Path

from fli_app.charts import fleet as charts
from fli_app.common.progress import Progress, collector_paused, in_steps, silent
from fli_app.common.units import Units, date_text, percent_text, plural
from fli_app.painting.fonts import TextStyle
from fli_app.reports.document import SIGNERS, Document
from fli_app.services.assessment.bridge_assessment import assess
from fli_app.services.assessment.logbooks import CHUNK, load
from fli_app.services.editing.corrections import corrections_of
from fli_app.services.editing.workspace import Workspace
from fli_app.services.fleet.overview import NOTICE_DAYS, FleetRow, life_of, row_of, status_counts
from fli_app.services.presentation import wording
from fli_app.services.presentation.explanation import calibration_section


def write_fleet_report(workspace: Workspace, path: Path, units: Units, progress: Progress = silent) -> None:
    workspace.database.require_other(path)
    every: list[FleetRow] = []
    corrected: dict[str, int] = {}
    used = set()
    with collector_paused(), workspace.database.reading() as store:
        calibrations = store.calibrations()
        for some in in_steps([bridge.id for bridge in store.bridges()], CHUNK, "Working out the figures", progress):
            books = load(store, some)
            every += map(row_of, assess(books, units))
            corrected |= {bridge: len(own) for bridge, own in corrections_of(store, some).items()}
            used |= {pair.calibration_id for book in books for pair in book.pairs if not pair.voided}
    every.sort(key=lambda row: (-life_of(row.assessment), row.order))
    rows, others = ([row for row in every if row.assessment.bridge.in_use is wanted] for wanted in (True, False))

    document = Document("Fatigue life of the fleet", progress)
    document.paragraph(f"Records: {workspace.database.name}", document.muted)
    document.paragraph("  ·  ".join([f"{plural(len(rows), 'bridge')} in use", *status_counts(rows)]), document.strong)
    if simulated := sum(row.assessment.bridge.simulated for row in rows):
        document.paragraph(f"Simulated: {simulated:,} of them.")
    if rows:
        document.charts(250, charts.ranking(rows), charts.years(rows, date.today()))
    for title, some_rows in (("Bridges in use, the worst first", rows), ("Retired bridges and lab assemblies", others)):
        if some_rows:
            document.heading(title)
            _bridges(document, some_rows, corrected, units)
    _to_do(document, rows)
    document.heading("Warnings")
    if warnings := [(row.assessment.bridge.name, w.message) for row in rows + others for w in row.assessment.warnings]:
        document.table(("Bridge", "Warning"), warnings, (1, 6))
    else:
        document.paragraph("There are no warnings.")
    _assumptions(document, every, units)
    for key in sorted(used):
        document.section(*calibration_section(calibrations[key]))
    document.signatures(*SIGNERS)
    document.save(path)


def _bridges(document: Document, rows: list[FleetRow], corrected: dict[str, int], units: Units) -> None:
    titles = ("Bridge", "Type, unit", "Status", "Life consumed\n(90 % band)", f"Stress ({units.stress.symbol})")
    cells = [
        (
            wording.marked_name(one.bridge),
            ", ".join(filter(None, (one.bridge_type.name, one.bridge.unit))),
            one.status.label + " !" * one.needs_attention,
            wording.life_with_band(one) + " +" * (bool(one.life) and one.service_unknown),
            units.stress.number(one.stress_range.estimate) if one.stress_range else wording.UNKNOWN,
            wording.limit_text(one, row.limit_dates),
            date_text(one.last_reading) if one.last_reading else wording.UNKNOWN,
            f"{one.readings:,} / {corrected[one.bridge.id]:,}",
        )
        for row, one in ((row, row.assessment) for row in rows)
    ]
    shares = (6.4, 6.2, 4.2, 7, 2.9, 4.2, 4.8, 4.8)
    document.table((*titles, "Life ends", "Last read", "Readings / corrections"), cells, shares, {3, 4, 7})
    document.paragraph("! has a warning, below.  + some service is unknown, and is not in the figure.", TextStyle(9))


def _to_do(document: Document, rows: list[FleetRow]) -> None:
    document.heading("To do")
    if tasks := sorted((task for row in rows for task in row.tasks), key=lambda task: task.due):
        cells = [(date_text(task.due), task.job.value, task.assessment.bridge.name, task.reason) for task in tasks]
        document.table(("Due", "To do", "Bridge", "Why"), cells, (2, 2.5, 3, 7))
    else:
        document.paragraph(f"Nothing is due in the next {NOTICE_DAYS} days.")


def _assumptions(document: Document, rows: list[FleetRow], units: Units) -> None:
    for bridge_type in sorted({row.assessment.bridge_type for row in rows}, key=lambda item: item.name):
        model = bridge_type.model
        document.heading(f"Assumptions for type {bridge_type.name}")
        sites = [(s.name, f"{s.stress_factor:g}", wording.curve_text(model.curve_at(s), units)) for s in model.sites]
        document.table(("Location", "Stress ratio", "S-N curve"), sites, (3, 2, 8))
        thresholds = (
            f"The status is Watch once the band reaches {percent_text(model.watch_threshold)}, and Review once it "
            f"reaches {percent_text(model.review_threshold)}. The worst location governs."
        )
        loads = (
            f"The coupons are on a member with a modulus of {wording.member_text(model, units)}. The heaviest usual "
            f"crossing is taken as {units.stress.text(model.heaviest_usual_stress)}."
        )
        notes = [note.message for note in wording.model_notes(model)]
        document.paragraph(" ".join([thresholds, loads, *notes, bridge_type.notes]), document.small)
