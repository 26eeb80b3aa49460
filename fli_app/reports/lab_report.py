"""The test report: a fit of the chosen tests, then each test with its readings, rates and proof."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from fli_app.charts import lab
from fli_app.charts.coupons import proof_charts
from fli_app.charts.series import SeriesStyle
from fli_app.charts.specimen_curves import styles_of
from fli_app.common.blocks import Block, Heading, Paragraph
from fli_app.common.errors import FliError, FliWarning
from fli_app.common.formatting import plural
from fli_app.common.progress import Progress, silent
from fli_app.common.text import name_key
from fli_app.common.units import Units
from fli_app.fracture.specimen_fits import FitOptions, FitStudy, SpecimenFit, fit_specimens
from fli_app.records.bridges import Logbook
from fli_app.records.lab import LabLog
from fli_app.records.pair_histories import pair_histories_of
from fli_app.reports.blocks import add_blocks
from fli_app.reports.document import EMPTY_CHART_HEIGHT, Document
from fli_app.services.editing.workspace import Workspace
from fli_app.services.lab import fit_tables, fit_warnings, fits, log_wording, proof, proof_tables
from fli_app.services.lab.change_history import history
from fli_app.services.lab.formulas import typeset
from fli_app.services.lab.specimens import materials_of, specimen_of
from fli_app.services.lab.stored_tests import StoredTest, all_tests, require_undisputed
from fli_app.services.presentation import wording

_METHOD: list[Block] = [
    Heading("Method"),
    Paragraph(
        "Growth rates follow ASTM E647: the secant method, or a parabola through seven readings. For an M(T) or C(T) "
        "specimen, ΔK is the expression of that standard. For the coupons of an assembly, it is:"
    ),
    typeset("ΔK = Δσ √(π a)"),
    Paragraph(
        "Laws are fitted by least squares to ln(da/dN), and the Zheng-Hirt law to √(da/dN). The straightness and "
        "symmetry of the crack are not checked."
    ),
]

# The heights of the charts, in pixels.
_RATES_HEIGHT = 270
_FIT_CHECKS_HEIGHT = 200
_LENGTHS_HEIGHT = 190
_PROOF_HEIGHT = 160


class _CrackKey(NamedTuple):
    """Identifies one crack among all the tests of a report."""

    log_identity: int  # the built-in `id` of the test's log
    crack: int  # the crack's index in that log


def write_lab_report(
    workspace: Workspace,
    tests: Sequence[StoredTest],
    options: dict[str, FitOptions],
    path: Path,
    units: Units,
    progress: Progress = silent,
) -> None:
    """Write the PDF report on some lab tests.

    `options` says how to fit each material, by its name. A test that cannot be fitted is reported with the reason.
    """
    workspace.database.require_other_file(path)
    require_undisputed(tests)
    logs = [test.log for test in tests]
    subject = log_wording.marked_name(logs[0]) if len(logs) == 1 else plural(len(logs), "test")
    document = Document(f"Crack growth test report: {subject}", progress)
    document.paragraph(f"Records: {workspace.database.name}", document.muted)

    lab_tests = all_tests(workspace)
    specimen_fits: dict[_CrackKey, SpecimenFit] = {}
    for material, fit_options in options.items():
        document.heading(f"Fit of {material or 'the unnamed material'}", keep=120)
        try:
            study = fit_specimens(fits.specimens_of(logs, material), fit_options, progress)
        except FliError as error:
            document.warnings([FliWarning("", f"There is no fit. {error}")], minor=fit_warnings.MINOR_CODES)
            continue
        cracks = fits.cracks_of(logs, material)
        _add_fit(document, study, styles_of((log for log, _ in cracks), lab_tests), units)
        for (log, crack), specimen_fit in zip(cracks, study.members, strict=True):
            specimen_fits[_CrackKey(id(log), crack)] = specimen_fit

    for index, test in enumerate(tests):
        progress("Laying out the tests", index, len(tests))
        _add_readings(document, test, styles_of([test.log], lab_tests), units)
        _add_growth_rates(document, test, specimen_fits, options=options, units=units)
        if test.logbook:
            _add_proofs(document, test.log, test.logbook, units)
        _add_history(document, workspace, test, units)
    add_blocks(document, _METHOD)
    document.signatures("Tested by", "Checked by")
    document.save(path)


def _add_fit(document: Document, study: FitStudy, styles: Sequence[SeriesStyle], units: Units) -> None:
    """Add the law that was fitted to one material, with its constants, warnings, charts and specimens."""
    add_blocks(document, [*fit_tables.fitted_law_blocks(study.pooled, units), fit_tables.quality_table([study], units)])
    document.warnings(fit_warnings.study_warnings(study, units), minor=fit_warnings.MINOR_CODES)
    document.charts(_RATES_HEIGHT, lab.rates_chart(study.members, units, study, styles))
    document.charts(
        _FIT_CHECKS_HEIGHT, lab.residuals_chart(study, units, styles), lab.growth_chart(study, units, styles)
    )
    titles, rows = fits.member_table(study, units)
    shares = [1] * len(titles)
    shares[0] = 2  # the specimen's name
    document.table(titles, rows, shares)


def _add_readings(document: Document, test: StoredTest, styles: Sequence[SeriesStyle], units: Units) -> None:
    """Add a test's heading and set-up, its chart of crack lengths, its load blocks and its readings."""
    log = test.log
    heading = log_wording.marked_name(log)
    if test.voided:
        heading += " (voided)"
    document.heading(heading, keep=260)
    document.table(("Set-up", "Value"), list(log_wording.facts(log, units).items()), shares=(1, 3))
    document.charts(_LENGTHS_HEIGHT if log.readings else EMPTY_CHART_HEIGHT, lab.lengths_chart([log], units, styles))
    if len(log.blocks) > 1:
        titles = log_wording.block_columns(log, units)
        document.table(titles, [log_wording.block_row(log, block, units) for block in log.blocks])
    if log.readings:
        titles = log_wording.reading_columns(log, units)
        row_of = log_wording.ReadingRows(log, units)
        rows = [row_of(reading) for reading in log.readings]
        notes_column = len(titles) - 1  # the columns before it hold numbers
        shares = [1] * len(titles)
        shares[notes_column] = 3
        document.table(titles, rows, shares, right=range(notes_column))


def _add_growth_rates(
    document: Document,
    test: StoredTest,
    specimen_fits: dict[_CrackKey, SpecimenFit],
    options: dict[str, FitOptions],
    units: Units,
) -> None:
    """Add a table of rates for each crack of a test. A crack that is in no fit is reduced by its material's method."""
    log = test.log
    rate_methods = {name_key(material): fit_options.method for material, fit_options in options.items()}
    for crack, material in enumerate(materials_of(log)):
        heading = f"Growth rates of {log.name}"
        if test.logbook:  # an assembly, whose cracks are in different materials
            heading += f", {material}"
        document.heading(heading)
        specimen_fit = specimen_fits.get(_CrackKey(id(log), crack))
        if not specimen_fit:
            try:
                specimen_fit = fits.reduced(specimen_of(log, crack), rate_methods[name_key(material)])
            except FliError as error:
                document.paragraph(str(error))
                continue
        rows = [fits.point_row(specimen_fit, point, units) for point in range(specimen_fit.used.size)]
        document.table(fits.point_columns(units), rows, shares=(5, 2.4, 3.6, 4.4, 1.6, 2, 8), right=range(5))


def _add_proofs(document: Document, log: LabLog, logbook: Logbook, units: Units) -> None:
    """Compare what an assembly's coupons show with the loading that was applied.

    One proof starts at the first complete reading. If the opening blocks were below the pre-crack stress, and so
    retarded, a second starts after them.
    """
    pair_histories = pair_histories_of(logbook)
    if not pair_histories:
        return
    starts = proof.starts_of(log)
    if not starts:
        return
    calibration = logbook.calibrations[pair_histories[0].pair.calibration_id]
    for start_cycles in sorted({starts[0].cycles, proof.unretarded_start(log)}):
        try:
            proofs = proof.prove(log, calibration, logbook.model, start_cycles)
        except FliError:
            continue
        document.heading(f"Proof of {log.name} from {start_cycles:,} cycles, by {calibration.name}", keep=220)
        note = Paragraph(f"{proof.basis_text(logbook, units)} {proof_tables.UNSAFE_SIDE}", "note")
        add_blocks(document, [proof_tables.verdict(proofs), proof_tables.score_row(proofs), note])
        document.charts(_PROOF_HEIGHT, *proof_charts(proofs, units))
        rows = [proof.row_of(row, units) for row in proofs]
        document.table(
            proof.columns(units), rows, shares=(3.6, 3.8, 3.2, 3.6, 3.8, 3.2, 3.8, 7.5, 3.8, 7), right=range(9)
        )


def _add_history(document: Document, workspace: Workspace, test: StoredTest, units: Units) -> None:
    revisions = history(workspace, test, units)
    if revisions:
        document.heading(f"History of {test.log.name}")
        rows = [(wording.change_text(revision.change), revision.description) for revision in revisions]
        document.table(("Change", "What was changed"), rows, shares=(2, 3))
