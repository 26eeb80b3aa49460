import os
import shutil
import subprocess
import sys

import pytest
from pypdf import PdfReader

from fli_app import __version__
from fli_app.services.demo import create_demo
from fli_app.services.editing.workspace import Workspace
from fli_app.services.fleet.overview import assess_all
from fli_app.services.presentation import wording
from tests.store.test_database import SAMPLES
from tests.support.records import FULL_LIFE, HALF_LIFE, RecordedBridge, day, imported


def text_of(path):
    """Without white space, which depends on where lines break."""
    return "".join("".join(page.extract_text() for page in PdfReader(path).pages).split())


def lacks(path, *texts):
    text = text_of(path)
    return [one for one in texts if "".join(one.split()) not in text]


@pytest.fixture
def report(fli, tmp_path, qapp):
    def run(*arguments):
        fli("report", *arguments, "-o", tmp_path / "out.pdf")
        return tmp_path / "out.pdf"

    return run


def test_a_bridge_report_has_all_that_someone_signs_for(report, workspace):
    site = RecordedBridge(workspace, "Span <A> & B").read(300, 0.846, 0.699, inspector="<b>Ann</b>")
    site.save(site.last._replace(al2024=0.648), "swapped digits").read(600, *FULL_LIFE).read(700, 0.46, 0.49)
    pdf = report("span <a> & b")
    assert not lacks(
        pdf,
        *(
            "Fatigue life of Span <A> & B",
            "100 %",
            f"90 % band {wording.life_range(site.assessment.life)}",
            "Life used",
            "looks like a half length",
        ),
        *("Use before the first coupons is unknown", "power 3.51 (the S-N exponent)", "Crack lengths (in)"),
        *("27 Oct 2020 Reading 0.648 0.699", "<b>Ann</b>", "corrected: swapped digits", "2024-T3 0.846 in"),
        *("Calibration Foster-Miller 1990", "2.4 × 10", f"FLI {__version__}", "Checked by", "Page 1 of"),
    )
    pages = PdfReader(pdf).pages
    assert not any(page.images for page in pages)
    assert pages[0].get_contents().get_data().count(b" l\n") > 200  # the plots are lines
    assert not lacks(report("span <a> & b", "--unit", "mm"), "16.46 17.75", "114 MPa")


def test_a_fleet_report_has_every_figure_and_warning(report, tmp_path):
    demo = create_demo(tmp_path)
    fleet, pdf = [one for one in assess_all(demo) if one.action], report("--db", demo.database.path)
    assert lacks(pdf, "Assembly J")
    assert not lacks(pdf, "Do not use until an engineer has decided", "102 % of its fatigue life is used")
    assert not lacks(pdf, "9 bridges in use", "Simulated: 9", "Calibration Foster-Miller", "Prepared by", "Overdue")
    assert not lacks(pdf, *map(wording.life_with_band, fleet), *(w.message for one in fleet for w in one.warnings))
    table = text_of(pdf).partition("theworstfirst")[2]
    assert table.index("SIM-03") < table.index("SIM-02") < table.index("SIM-08")


def test_every_kind_of_bridge_has_a_report_and_a_conflict_shows_both_sides(report, tmp_path):
    sample = Workspace(shutil.copy(SAMPLES / "0002.db", tmp_path / "fli.db"))
    RecordedBridge(sample, "No coupons", None)
    for bridge in sample.bridges():
        assert not lacks(report(bridge.name), bridge.name, "Signatures")
    assert not lacks(report("SIM-M"), "Two laptops disagree", "6061-T6 0.990 in", "6061-T6 0.980 in")


def test_an_empty_fleet_and_long_tables_and_texts(report, workspace):
    assert not lacks(report(), "0 bridges in use")
    words = [f"word{number}" for number in range(900)]
    rows = [f"{'W' * 100},{day(n)},,0.5,{0.5 + n / 1000:.3f},,,{' '.join(words) * (n == 5)}\n" for n in range(200)]
    imported(workspace, "".join(rows))
    pdf = report("W" * 100)
    assert not lacks(pdf, *words, *(f"0.500 {0.5 + n / 1000:.3f}" for n in range(200)))
    assert text_of(pdf).count("Inspector,warnings,notes") > 5


def test_field_sheets(report, workspace):
    RecordedBridge(workspace).read(300, *HALF_LIFE)
    RecordedBridge(workspace, "B-2", retired=True)
    for arguments, title in (((), "Field sheet"), (("B-1",), "Field sheet for B-1")):
        pdf = report(*arguments, "--field-sheet", "--unit", "mm")
        assert not lacks(pdf, title, "Tip to tip", "27 Oct 2020", "16.46 / 17.75 mm", "2024-T3 (mm)", "Measured by")
        assert (len(PdfReader(pdf).pages), "B-2" in text_of(pdf)) == (1, False)


def test_a_field_sheet_marks_a_last_entry_that_is_in_doubt(report, workspace):
    site = RecordedBridge(workspace).read(300, *HALF_LIFE)
    assert "In doubt" not in text_of(report("--field-sheet"))
    site.read(330, 0.33, 0.35)
    for arguments in ((), ("B-1",)):
        assert not lacks(report(*arguments, "--field-sheet"), "0.330 / 0.350 in", "! In doubt")


def test_a_report_needs_no_display(workspace, tmp_path):
    RecordedBridge(workspace).read(300, *HALF_LIFE)
    bare = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")}
    command = [sys.executable, "-m", "fli_app", "--db", workspace.database.path, "report", "-o", tmp_path / "out.pdf"]
    subprocess.run(command, env=bare, check=True)
    assert not lacks(tmp_path / "out.pdf", "50 % (35–72 %)")
