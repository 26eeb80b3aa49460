"""The test report: a fit of the chosen tests, then each test with its readings, rates and proof."""

from collections.abc import Sequence
from pathlib import Path

from fli_app.charts import lab
from fli_app.charts.coupons import proof_charts
from fli_app.common.errors import FliError, FliWarning
from fli_app.common.progress import Progress, silent
from fli_app.common.text import name_key
from fli_app.common.units import Units, plural
from fli_app.fracture.specimen_fits import FitOptions, FitStudy, SpecimenFit, fit_specimens
from fli_app.records.bridges import Logbook
from fli_app.records.lab import LabLog
from fli_app.records.pair_histories import pair_histories_of
from fli_app.reports.document import Document
from fli_app.services.editing.workspace import Workspace
from fli_app.services.lab import fit_warnings, fits, log_wording, proof
from fli_app.services.lab.change_history import history
from fli_app.services.lab.specimens import materials_of, specimen_of
from fli_app.services.lab.stored_tests import StoredTest, require_undisputed
from fli_app.services.presentation import wording

_METHOD = (
    "Rates follow ASTM E647: the secant method, or a parabola through seven readings. ΔK takes the standard's "
    "expression for an M(T) or C(T) specimen, and Δσ √(π a) for the coupons of an assembly. Laws are fitted by least "
    "squares to ln(da/dN), and Zheng-Hirt to √(da/dN). Straightness and symmetry of the crack are not checked."
)


def write_lab_report(
    workspace: Workspace,
    tests: Sequence[StoredTest],
    options: dict[str, FitOptions],
    path: Path,
    units: Units,
    progress: Progress = silent,
) -> None:
    """`options` has the fit of each material. A test that cannot be fitted is reported with the reason."""
    workspace.database.require_other(path)
    require_undisputed(tests)
    logs = [test.log for test in tests]
    about = log_wording.marked_name(logs[0]) if len(logs) == 1 else plural(len(logs), "test")
    document = Document(f"Crack growth test report: {about}", progress)
    document.paragraph(f"Records: {workspace.database.name}", document.muted)
    fitted: dict[tuple[int, int], SpecimenFit] = {}
    for material, own in options.items():
        document.heading(f"Fit of {material or 'the unnamed material'}", keep=120)
        try:
            result = fit_specimens(fits.specimens_of(logs, material), own, progress)
        except FliError as error:
            document.warnings([FliWarning("", f"There is no fit. {error}")], fit_warnings.MINOR)
        else:
            _fit(document, result, units)
            cracks = [(id(log), crack) for log, crack in fits.cracks_of(logs, material)]
            fitted |= zip(cracks, result.members, strict=True)
    methods = {name_key(material): own.method for material, own in options.items()}
    for index, test in enumerate(tests):
        progress("Laying out the tests", index, len(tests))
        _test(document, test, units)
        for crack, material in enumerate(materials_of(test.log)):
            document.heading(f"Growth rates of {test.log.name}" + f", {material}" * bool(test.book))
            try:
                member = fitted.get((id(test.log), crack)) or fits.reduced(
                    specimen_of(test.log, crack), methods[name_key(material)]
                )
            except FliError as error:
                document.paragraph(str(error))
            else:
                rows = [fits.point_row(member, point, units) for point in range(member.used.size)]
                document.table(fits.point_columns(units), rows, (5, 2.4, 3.6, 4.4, 1.6, 2, 8), range(5))
        if test.book:
            _proof(document, test.log, test.book, units)
        if versions := history(workspace, test, units):
            document.heading(f"History of {test.log.name}")
            document.table(("Change", "What"), [(wording.signed(v.change), v.what) for v in versions], (2, 3))
    document.section("Method", [_METHOD])
    document.signatures("Tested by", "Checked by")
    document.save(path)


def _fit(document: Document, result: FitStudy, units: Units) -> None:
    document.paragraph(f"{fits.formula_text(result.pooled, units)}.")
    document.table(fits.CONSTANT_COLUMNS, fits.constant_rows(result.pooled, units))
    document.paragraph(fits.basis_text(result, units), document.small)
    document.warnings(fit_warnings.study_warnings(result, units), fit_warnings.MINOR)
    document.charts(270, lab.rates_chart(result.members, units, result))
    document.charts(200, lab.residuals_chart(result, units), lab.growth_chart(result, units))
    titles, rows = fits.member_table(result, units)
    document.table(titles, rows, [2, *[1] * (len(titles) - 1)])


def _test(document: Document, test: StoredTest, units: Units) -> None:
    log = test.log
    document.heading(log_wording.marked_name(log) + " (voided)" * test.voided, keep=260)
    document.paragraph(log_wording.summary(log, units), document.small)
    document.charts(190 if log.readings else 40, lab.lengths_chart([log], units))
    if len(log.blocks) > 1:
        document.table(
            log_wording.block_columns(log, units), [log_wording.block_row(log, block, units) for block in log.blocks]
        )
    if log.readings:
        titles, row_of = log_wording.reading_columns(log, units), log_wording.ReadingRows(log, units)
        document.table(titles, list(map(row_of, log.readings)), [*[1] * (len(titles) - 1), 3], range(len(titles) - 1))


def _proof(document: Document, log: LabLog, book: Logbook, units: Units) -> None:
    if not (mounts := pair_histories_of(book)) or not proof.starts_of(log):
        return
    calibration = book.calibrations[mounts[0].pair.calibration_id]
    for start in sorted({proof.starts_of(log)[0].cycles, proof.unretarded_start(log)}):
        try:
            proofs = proof.prove(log, calibration, book.model, start)
        except FliError:
            continue
        document.heading(f"Proof of {log.name} from {start:,} cycles, by {calibration.name}", keep=220)
        document.paragraph(f"{proof.score_text(proof.score(proofs))} {proof.basis_text(book, units)}", document.small)
        document.charts(160, *proof_charts(proofs, units))
        rows = [proof.row_of(row, units) for row in proofs]
        document.table(proof.columns(units), rows, (3, 3.4, 3, 3, 3.4, 3, 3.5, 7.5, 3, 6), range(9))
