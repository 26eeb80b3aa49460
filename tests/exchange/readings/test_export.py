import csv
import shutil
from dataclasses import replace

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from fli_app import FliError
from fli_app.common.units import INCH, METRIC
from fli_app.exchange.readings.rows import ReadingsRow, RowEvent
from fli_app.exchange.readings.writer import write_readings
from fli_app.records.bridges import Reading, Service
from fli_app.records.ids import new_id
from fli_app.records.shipped import standard_type
from fli_app.services.demo import create_demo
from fli_app.services.editing.bridge_types import save_type
from fli_app.services.editing.workspace import Workspace
from fli_app.services.transfer.exporting import export, write_template
from fli_app.services.transfer.import_rows import read_readings
from fli_app.services.transfer.importing import file_warnings, import_readings, preview
from fli_app.solver.calibration import standard_calibration
from fli_app.solver.damage import Location
from tests.store.test_database import SAMPLES
from tests.support.records import FULL_LIFE, HALF_LIFE, RecordedBridge, day, figures, imported, site_of

ENDINGS = pytest.mark.parametrize("ending", [".csv", ".xlsx"])
FORMULAS = ["=1+1", "+1", "-2 °C", "@SUM(A1)", "'=quoted", "#N/A", "_x0041_", '=HYPERLINK("x")']


def awkward(folder):
    """The sample of format 0001, and all that a plain row cannot say."""
    workspace = Workspace(shutil.copy(SAMPLES / "0001.db", folder))
    RecordedBridge(workspace, "No coupons", None)
    RecordedBridge(workspace, "Dated early", 100).read(50, *HALF_LIFE)
    RecordedBridge(workspace, "Broken").read(300, 0.9, 1.0, al2024_broken=True).read(400, None, 1.1, accuracy=0.01)
    site = (
        RecordedBridge(workspace, "Same day")
        .read(300, 0.7, 0.75)
        .read(300, *HALF_LIFE)
        .read(300, *HALF_LIFE, cycles=5000)
    )
    for _ in range(2):
        site.save(Service(site.id, day(300), 500, 18.0))
    site = RecordedBridge(workspace, "Chosen pair").read(100, 0.55, 0.56).install(300, lot="L-7")
    site.save(Reading(site.pair_histories[1].pair.id, day(300), *HALF_LIFE)).read(600, *FULL_LIFE)
    with workspace.database.writing() as store:
        lot = replace(standard_calibration(), name="Lot 9", scatter=0.1, precrack_stress=12.0)
        store.add_calibration(store.start_change("test", "released"), key := new_id(), lot)
    RecordedBridge(workspace, "Own calibration", None).install(0, calibration_id=key).read(300, *HALF_LIFE)
    return workspace


@ENDINGS
@pytest.mark.parametrize("units", [INCH, METRIC], ids=["in", "mm"])
@pytest.mark.parametrize("build", [create_demo, awkward])
def test_an_export_imports_back_to_the_same_figures(tmp_path, workspace, build, units, ending):
    source = build(tmp_path)
    export(source, path := tmp_path / f"out{ending}", units)
    file = read_readings(path)
    assert file_warnings(file, import_readings(workspace, file)) == []
    assert figures(workspace) == figures(source)
    assert not import_readings(workspace, file)
    assert not import_readings(source, file)
    assert [(plan.differences, plan.warnings) for plan in (preview(source, file), preview(workspace, file))] == 2 * [
        ([], [])
    ]


def test_a_type_that_is_defined_otherwise_here_is_not_used(tmp_path, workspace):
    source = Workspace(tmp_path / "source.db")
    harsher = replace(standard_type().model, locations=(Location("Hinge", 1.2),))
    save_type(source, source.bridge_types()[0]._replace(model=harsher), "a reason")
    life = RecordedBridge(source).read(300, *HALF_LIFE).life
    export(source, tmp_path / "out.csv")
    assert [note.code for note in import_readings(workspace, read_readings(tmp_path / "out.csv")).warnings] == [
        "other_type"
    ]
    assert (site_of(workspace).life, site_of(workspace).logbook.bridge_type.name) == (life, "AVLB (2)")
    header = "bridge,date,2024-T3 (in),6061-T6 (in),Bridge type\n"
    result = imported(workspace, "C,2020-10-27,0.648,0.699,avlb (2)\nD,2020-10-27,0.648,0.699,Class 70", header)
    assert (site_of(workspace, "C").life, [note.code for note in result.warnings]) == (life, ["unknown_type"])


def test_a_formula_stays_text(tmp_path, workspace):
    site = RecordedBridge(workspace, "=B")
    for number, note in enumerate(FORMULAS, 1):
        site.read(number, 0.5, 0.5, notes=note, inspector=note)
    for ending in (".csv", ".xlsx"):
        export(workspace, tmp_path / f"out{ending}")
        rows = read_readings(tmp_path / f"out{ending}").rows[1:]
        assert [(row.name, row.inspector, row.notes) for row in rows] == [("=B", note, note) for note in FORMULAS]
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as file:
        assert not [cell for row in csv.reader(file) for cell in row if cell.startswith(("=", "+", "-", "@"))]
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert {cell.data_type for row in sheet for cell in row} <= {"s", "n", "d"}
    assert sheet["H3"].value == "=1+1"


@ENDINGS
@settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(note=st.text(st.characters(codec="utf-8", exclude_characters="\0\r\ufeff\u200b")).map(str.strip))
def test_any_note_comes_back(tmp_path, ending, note):
    write_readings(
        tmp_path / f"out{ending}",
        [ReadingsRow(2, "B", False, RowEvent.READING, day(0), 7, *HALF_LIFE, notes=note)],
        INCH,
    )
    assert read_readings(tmp_path / f"out{ending}").rows[0].notes == note


def test_a_filled_in_template_imports(tmp_path):
    write_template(tmp_path / "t.xlsx", METRIC)
    book = openpyxl.load_workbook(tmp_path / "t.xlsx")
    book.active.append(["B-1", day(0), "install", 12.7, 12.7])
    book.save(tmp_path / "t.xlsx")
    file = read_readings(tmp_path / "t.xlsx")
    assert ([(row.event, row.al2024) for row in file.rows], file.warnings) == ([("install", 0.5)], [])
    write_template(tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_text("utf-8-sig").startswith("bridge,date,event,2024-T3 (in),6061-T6 (in),")


def test_an_export_that_fails_leaves_the_old_file(tmp_path, workspace):
    RecordedBridge(workspace).read(300, *HALF_LIFE, notes="long " * 7000)
    (out := tmp_path / "out").mkdir()
    (out / "old.xlsx").write_text("old")
    for name, cause in (("old.xlsx", "Export to CSV"), ("a.txt", "must end in"), ("none/a.csv", "cannot be written")):
        with pytest.raises(FliError, match=cause):
            export(workspace, out / name)
    assert [(path.name, path.read_text()) for path in out.iterdir()] == [("old.xlsx", "old")]
