"""A test's conditions, from its form to its report, and the certificate of a calibration."""

import math
import re
from dataclasses import replace
from datetime import date

import pytest
from pypdf import PdfReader

from fli_app import __version__
from fli_app.common.errors import FliError
from fli_app.common.units import INCH, METRIC
from fli_app.fracture.specimen_fits import FitOptions
from fli_app.reports.lab_report import write_lab_report
from fli_app.services.editing import calibrations
from fli_app.services.editing.workspace import Workspace
from fli_app.services.lab import change_history, importing, simulated_lot, stored_tests
from fli_app.services.merging.merge_file import merge_file
from tests.reports.test_reports import lacks
from tests.services.lab.test_releasing import ISSUE, SLOW, release
from tests.support.lab_logs import centre_crack, named, stored, twin

CONDITIONS = {
    "tested_on": date(2026, 3, 4),
    "machine": "Frame <2>",
    "load_cell": "LC-9",
    "frequency": 12.5,
    "temperature": 0.0,
}
IN_WORDS = ("4 Mar 2026", "Frame <2>", "LC-9", "12.5 Hz", "32 °F")


@pytest.fixture
def certificate(fli, tmp_path, qapp):
    def run(*arguments):
        fli("certificate", *arguments, "-o", tmp_path / "certificate.pdf")
        return tmp_path / "certificate.pdf"

    return run


@pytest.mark.parametrize("make", [twin, centre_crack])
def test_conditions_are_merged_corrected_with_a_reason_and_reported(workspace, tmp_path, qapp, make):
    [test] = stored(workspace, make(name="T"))
    stored_tests.save_test(workspace, test, replace(test.log, **CONDITIONS), "", INCH)
    other = Workspace(tmp_path / "other.db")
    merge_file(other, workspace.database.path)
    test = named(other, "T")
    options = dict.fromkeys(("Alloy", "2024-T3", "6061-T6"), FitOptions())
    write_lab_report(other, [test], options, tmp_path / "test.pdf", INCH)
    assert lacks(tmp_path / "test.pdf", *IN_WORDS) == []

    warmer = replace(test.log, temperature=23.0)
    with pytest.raises(FliError, match="reason is empty"):
        stored_tests.save_test(other, test, warmer, "", INCH)
    stored_tests.save_test(other, test, warmer, "misread", INCH)
    assert change_history.history(other, named(other, "T"), METRIC)[0].description == "Temperature: 0 °C → 23 °C"


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"frequency": 0.0}, "frequency must be a number above zero"),
        ({"frequency": 1e6}, "at most 100,000 Hz"),
        ({"temperature": -300.0}, "is -508 °F. It must be from -459.67 °F"),
        ({"tested_on": date(1026, 3, 4)}, "Check the year"),
        ({"load_cell": "x" * 101}, "load cell's name is longer"),
    ],
)
def test_impossible_conditions_are_refused(values, message):
    with pytest.raises(FliError, match=message):
        stored_tests.tidied_and_checked(replace(SLOW[0], **values), INCH)


def test_importing_a_file_again_keeps_the_conditions(workspace):
    log = centre_crack()
    stored(workspace, replace(log, readings=log.readings[:20], **CONDITIONS))
    importing.import_logs(workspace, [log], "again.csv", "", INCH)
    assert named(workspace, log.name).log == replace(log, **CONDITIONS)


def test_the_form_takes_fahrenheit_and_refuses_a_day_to_come(user, workspace):
    stored(workspace, twin())
    user.start().window.open_lab().log.open_editor()
    user.settle()
    form = user.form
    user.type("2126-03-04\tFrame <2>\tLC-9\t12,5\t32", into=form.setup.conditions.tested_on)
    user.shortcut("S")
    assert "is in the future" in form.problem.text()
    user.type("2026-03-04")
    user.shortcut("S")
    assert named(workspace, "T-1").log == replace(twin(), **CONDITIONS)


def test_a_certificate_has_the_release_and_its_tests_as_they_were(workspace, certificate):
    workspace.author = "Lab <A>"
    release(workspace, [replace(SLOW[0], simulated=False, **CONDITIONS), replace(SLOW[1], simulated=False)])
    pdf = certificate("l 07")
    wanted = ("Coupon lot: L-7", "Released by Lab <A>", "not recorded", "It takes 8 assemblies", "Signature")
    assert lacks(pdf, *wanted, *IN_WORDS, f"FLI {__version__}") == []
    marks = ["WITHDRAWN", "SIMULATED", "Changed or voided"]
    assert lacks(pdf, *marks) == marks

    first, second = stored_tests.all_tests(workspace)
    stored_tests.save_test(workspace, first, replace(first.log, load_cell="LC-1"), "wrong cell", INCH)
    stored_tests.save_test(workspace, second, replace(second.log, load_cell="LC-2"), "", INCH)
    calibrations.set_withdrawn(workspace, calibrations.all_calibrations(workspace)[1], True, "cell out of date")
    wanted = ("WITHDRAWN", "cell out of date", "since the release: T-1.", "LC-9", "LC-2 (added later)")
    assert lacks(certificate("Slow lot"), *wanted) == []


def test_the_metric_constants_give_the_same_rate(workspace, certificate):
    release(workspace)
    line = calibrations.all_calibrations(workspace)[1].calibration.al2024.line
    text = " ".join(PdfReader(certificate("L-7", "--unit", "mm")).pages[0].extract_text().split())
    coefficient, exponent = map(float, re.search(r"MPa√m (\d\.\d+e-\d+) (\d\.?\d*)", text).groups())
    inches_per_cycle = line.coefficient * 20**line.exponent
    delta_k = 20 * 6.894757 * math.sqrt(0.0254)
    assert coefficient * delta_k**exponent == pytest.approx(inches_per_cycle * 0.0254, rel=1e-4, abs=0)


def test_the_command_says_why_there_is_no_one_certificate(workspace, fli, tmp_path, qapp):
    def refusal(name):
        return fli("certificate", name, "-o", tmp_path / "c.pdf", status=1).output

    assert "None has been released yet" in refusal("L-7")
    assert "came with FLI" in refusal("Foster-Miller 1990")
    release(workspace)
    release(workspace, [replace(log, name=f"{log.name}b") for log in SLOW], ISSUE._replace(name="Second"))
    assert "These lots have one: L-7" in refusal("L-8")
    assert "“Second”, “Slow lot”" in refusal("L-7")
    assert not (tmp_path / "c.pdf").exists()


def test_the_window_prints_the_sample_lot_as_simulated(user, workspace, tmp_path):
    user.start().menu("Calibration certificate")
    assert "No calibration has been released" in user.form.text()
    user.answer("OK")
    assert not user.window.open_lab().library.certificate.isEnabled()
    simulated_lot.add_simulated_lot(workspace, date(2026, 3, 4))
    user.menu("Reload")
    user.menu("Calibration certificate")
    user.save_as_pdf(tmp_path / "lot.pdf")
    assert lacks(tmp_path / "lot.pdf", "SIMULATED", "SIM-T1 (simulated)", "71.6 °F") == []
