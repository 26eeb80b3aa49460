import json

import pytest

from fli_app.services.editing.workspace import Workspace
from tests.exchange.readings.test_workbooks import second_sheet, xlsx
from tests.support.records import HALF_LIFE, RecordedBridge, figures


def test_records_travel_by_export_backup_and_merge(fli, workspace, tmp_path):
    RecordedBridge(workspace).read(300, *HALF_LIFE)
    RecordedBridge(workspace, "B-2")
    fli("backup", tmp_path / "copy.db")
    fli("--db", tmp_path / "merged.db", "merge", tmp_path / "copy.db")
    assert "3 rows of 2 bridges" in fli("export", tmp_path / "out.XLSX", "--unit", "mm").stdout
    fli("--db", tmp_path / "imported.db", "import", tmp_path / "out.XLSX")
    assert (
        figures(Workspace(tmp_path / "merged.db")) == figures(Workspace(tmp_path / "imported.db")) == figures(workspace)
    )
    assert "2 rows of 1 bridge" in fli("export", tmp_path / "one.csv", "--bridge", "b-1").stdout


def test_a_conflict_is_printed_with_both_sides_and_stays_a_warning(fli, workspace, tmp_path):
    RecordedBridge(workspace).read(300, *HALF_LIFE)
    RecordedBridge(Workspace(tmp_path / "other.db")).read(300, 0.66, 0.699)
    for _ in range(2):
        said = fli("merge", tmp_path / "other.db").stdout
        assert all(text in said for text in ("Conflict on B-1", "0.648 in", "0.660 in", "1 conflict to settle"))
    assert json.loads(fli("status", "--json").stdout)[0]["warnings"][0]["code"] == "conflict"


def test_a_sheet_is_chosen_by_its_option(fli, tmp_path):
    path = xlsx(tmp_path / "in.xlsx", change=second_sheet)
    assert "--sheet" in fli("import", path, "--sheet", "Third", status=1).stderr
    assert "Imported 2 readings" in fli("import", path, "--sheet", "Other").stdout


def test_other_lengths_for_a_stored_day_are_pointed_out(fli, workspace, tmp_path):
    RecordedBridge(workspace).read(300, *HALF_LIFE)
    (tmp_path / "in.csv").write_text("bridge,date,2024-T3 (in),6061-T6 (in)\nB-1,2020-10-27,0.66,0.699\n")
    assert "(same_day): Row 2" in fli("import", tmp_path / "in.csv").stdout


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["export", "out.csv"], "no database"),
        (["backup", "out.db"], "no database"),
        (["report", "-o", "out.pdf"], "no database"),
        (["report", "-o", "out.db"], "must end in .pdf"),
        (["merge", "none.db"], "no database file"),
        (["export", "out.doc", "--template"], "must end in"),
    ],
)
def test_a_refusal_leaves_no_file(fli, tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    assert cause in fli(*arguments, status=1).stderr
    assert list(tmp_path.iterdir()) == []
