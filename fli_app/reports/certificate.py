"""The certificate of a released calibration: its laws, its limits, and the tests that it rests on."""

from pathlib import Path

from fli_app import __version__
from fli_app.common.errors import FliWarning
from fli_app.common.formatting import time_text
from fli_app.common.progress import Progress, silent
from fli_app.common.units import Units
from fli_app.painting.colours import LIGHT
from fli_app.painting.fonts import TextStyle
from fli_app.reports.blocks import add_blocks
from fli_app.reports.document import Document
from fli_app.services.editing.workspace import Workspace
from fli_app.services.lab import conditions, log_wording
from fli_app.services.lab.calibration_tables import calibration_blocks
from fli_app.services.lab.certificates import NOT_RECORDED, Certificate, certificate_of
from fli_app.services.presentation import wording


def write_certificate(
    workspace: Workspace, calibration_id: str, path: Path, units: Units, progress: Progress = silent
) -> None:
    """Write the PDF certificate of a calibration that a lab has released."""
    workspace.database.require_other_file(path)
    certificate = certificate_of(workspace, calibration_id)
    calibration = certificate.stored.calibration
    document = Document(_title(certificate), progress)
    for mark in certificate.marks:
        document.paragraph(mark, TextStyle(14, bold=True, colour=LIGHT.life_used))
    _add_release(document, certificate, workspace.database.name)
    add_blocks(document, calibration_blocks(calibration, units))
    _add_tests(document, certificate, units)
    document.heading("Warnings at release")
    document.warnings(FliWarning("", caution) for caution in certificate.cautions)
    if not certificate.cautions:
        document.paragraph("There were none.", document.small)
    document.heading("Evidence at release, in inches and ksi")
    add_blocks(document, certificate.findings)
    document.signatures("Released by", "Checked by")
    document.save(path)


def _title(certificate: Certificate) -> str:
    """Word the title. It is at the foot of every page, so the marks go first, where they are never cut off."""
    marks = []
    if certificate.stored.withdrawn:
        marks.append("withdrawn")
    if any(test.log.simulated for test in certificate.tests):
        marks.append("simulated")
    marked = f" ({', '.join(marks)})" if marks else ""
    return f"Calibration certificate{marked}: {certificate.stored.lot}"


def _add_release(document: Document, certificate: Certificate, database_name: str) -> None:
    stored = certificate.stored
    release = certificate.release
    document.paragraph(f"Coupon lot: {stored.lot}", document.strong)
    document.paragraph(f"Calibration: {stored.name}", document.strong)
    document.paragraph(f"Released by {release.author}, {time_text(release.made_at)} UTC.")
    if release.reason:
        document.paragraph(f"Reason: {release.reason}")
    for change in stored.changes:
        if change != release:
            document.paragraph(f"This calibration was {wording.change_text(change)}.")
    document.paragraph(f"Source: {stored.calibration.source}.", document.small)
    document.paragraph(f"Id: {stored.id} · Printed by FLI {__version__} from {database_name}", document.muted)


def _add_tests(document: Document, certificate: Certificate, units: Units) -> None:
    document.heading("The tests behind this calibration, as they were at release")
    rows = []
    for test in certificate.tests:
        log = test.log
        name = log_wording.marked_name(log)
        if test.has_changed:
            name += ", changed or voided since"
        loads = log_wording.loads_text(log, units)
        rows.append((name, log.lot or NOT_RECORDED, loads, *test.condition_texts(units)))
    titles = ("Test", "Lot", "Stress range", *conditions.LABELS)
    document.table(titles, rows, shares=(9, 8, 11, 8, 9, 8, 8, 9.5))
