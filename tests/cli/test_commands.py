import json
import sys

import pytest

from fli_app.common import paths
from fli_app.ui import start
from tests.support.records import HALF_LIFE, RecordedBridge, after

APPENDIX_C = ("solve", "--al2024", "0.508", "1.344", "--al6061", "0.502", "1.160")
NO_DISPLAY = {"DISPLAY": None, "WAYLAND_DISPLAY": None, "QT_QPA_PLATFORM": None}
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")


@pytest.mark.parametrize(
    "arguments",
    [
        APPENDIX_C,
        [word.replace(".", ",") for word in APPENDIX_C],
        ("solve", "--al2024", "12.9032", "34.1376", "--al6061", "12.7508", "29.464", "--unit", "mm"),
    ],
)
def test_solve(fli, arguments):
    result = json.loads(fli(*arguments, "--json").stdout)
    assert [result[key] for key in ("stress_range_ksi", "stress_range_mpa", "cycles")] == pytest.approx(
        [17.313, 119.37, 11_011], rel=5e-5
    )
    assert result["warnings"] == []


def test_solve_as_text_and_with_a_warning(fli):
    assert fli(*APPENDIX_C).stdout == "Stress range: 17.3 ksi\nCycles: 11,011\n"
    result = json.loads(fli("solve", "--al2024", 1.6, 1.87703, "--al6061", 1.42, 1.55237, "--json").stdout)
    assert (result["warnings"][0]["code"], result["upper_stress_range_ksi"]) == (
        "ambiguous",
        pytest.approx(16.5, abs=0.005),
    )


@pytest.mark.parametrize(
    ("end", "cause"),
    [("abc", "not a number"), ("nan", "not a number"), ("-1", "negative"), ("13.9", "wider"), ("0.5", "no growth")],
)
def test_bad_data_exits_with_1_and_its_cause(fli, end, cause):
    result = fli("solve", "--al2024", "0.5", end, "--al6061", "0.5", "0.7", "--json", status=1)
    assert (result.stdout, cause in result.stderr) == ("", True)


@pytest.mark.parametrize(
    "arguments", [("solve",), (*APPENDIX_C, "--unit", "cm"), ("nonsense",), ("status", "--db", "")]
)
def test_wrong_usage_exits_with_2(fli, arguments):
    assert "Usage" in fli(*arguments, status=2).stderr


def test_status_has_the_promised_keys(fli, workspace):
    RecordedBridge(workspace).read(300, *after(16.5, 5000))
    RecordedBridge(workspace, "B-2")
    read, unread = json.loads(fli("status", "--json").stdout)
    expected = {"bridge": "B-1", "status": "in_service", "readings": 1, "last_reading": "2020-10-27", "warnings": []}
    assert {key: read[key] for key in expected} == expected
    assert [read[key] for key in ("stress_range_ksi", "crossings", "life_consumed")] == pytest.approx([16.5, 5000, 0.5])
    assert 0.3 < read["life_consumed_low"] < 0.5 < read["life_consumed_high"] < 0.8
    unknown = (
        "last_reading",
        "stress_range_ksi",
        "crossings",
        "life_consumed",
        "life_consumed_low",
        "life_consumed_high",
    )
    assert (unread["status"], unread["readings"], {unread[key] for key in unknown}) == ("no_data", 0, {None})

    [full] = json.loads(fli("status", "b-1", "--json").stdout)
    assert read.items() <= full.items()
    [row], [period] = full["history"], full["stress_history"]
    assert (row["date"], period["from"], period["to"]) == ("2020-10-27", "2020-01-01", "2020-10-27")
    assert [row[key] for key in ("al2024_in", "al6061_in", "life_consumed")] == pytest.approx(
        [*HALF_LIFE, 0.5], abs=1e-3
    )
    assert (period["stress_range_ksi"], period["crossings"]) == pytest.approx((16.5, 5000))
    assert full["forecast"]["watch"]["crossings"] == pytest.approx(3000)


def test_a_bridge_that_never_wears_out_is_still_valid_json(fli, workspace):
    RecordedBridge(workspace).read(300, 0.5, 0.5)
    assert json.loads(fli("status", "--json").stdout)[0]["forecast"]["life_used"]["date"] is None


def test_status_as_text_keeps_a_name_as_text(fli, workspace):
    RecordedBridge(workspace, "[bold]:smile:\x1b[31m").read(300, *HALF_LIFE)
    text = fli("status", "[bold]:smile:\x1b[31m", "--unit", "mm").stdout
    for part in ("[bold]:smile: [31m", "50 % (35–72 %)", "114 MPa", "16.46 mm", "power 3.51 (the S-N exponent)"):
        assert part in text


def test_status_of_what_is_not_there(fli, tmp_path):
    result = fli("status", "--json")
    assert (json.loads(result.stdout), "no database" in result.stderr) == ([], True)
    assert "no database" in fli("status", "B", status=1).stderr
    assert not (tmp_path / "fli.db").exists()


def test_an_unknown_bridge_and_a_foreign_file(fli, workspace, tmp_path):
    assert "no bridge named “X”" in fli("status", "X", status=1).stderr
    (tmp_path / "other.db").write_text("hello")
    assert "not an FLI database" in fli("status", "--db", tmp_path / "other.db", status=1).stderr


def test_the_database_is_chosen_by_option_then_variable_then_default(fli, workspace, tmp_path):
    RecordedBridge(workspace)
    elsewhere = {"FLI_DB": str(tmp_path / "none.db")}
    assert "B-1" in fli("--db", workspace.database.path, "status", env=elsewhere).stdout
    assert "B-1" in fli("status", "--db", f"sqlite:///{workspace.database.path}", env=elsewhere).stdout
    assert str(paths.default_database()) in fli("status", env={"FLI_DB": None}).stderr


@linux_only
def test_without_a_display_the_demo_prints_and_leaves_the_users_database_alone(fli, tmp_path):
    result = fli("demo", env=NO_DISPLAY)
    assert "no display" in result.stderr
    assert "23.3 / 24.0 ksi   8,020 / 7,081 cycles" in result.stdout
    assert "SIM-01 (simulated)" in result.stdout
    assert list(tmp_path.iterdir()) == []


@linux_only
def test_without_a_display_the_window_says_so(fli):
    assert "DISPLAY" in fli(status=1, env=NO_DISPLAY).stderr


@linux_only
def test_a_missing_system_library_is_named(fli, monkeypatch):
    def missing(_name):
        raise OSError("libxcb-icccm.so.4: cannot open shared object file")

    monkeypatch.setattr(start.ctypes, "CDLL", missing)
    monkeypatch.setattr(start.shutil, "which", lambda _name: None)
    assert "missing: libxcb-icccm.so.4" in fli(status=1, env=NO_DISPLAY | {"DISPLAY": ":0"}).stderr
