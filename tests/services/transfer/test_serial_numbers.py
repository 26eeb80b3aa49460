"""Coupons' serial numbers in a readings file."""

import pytest

from fli_app.common.units import INCH
from fli_app.exchange.readings.columns import ReadingsColumn, column_of
from fli_app.services.editing.workspace import Workspace
from fli_app.services.transfer.exporting import export
from fli_app.services.transfer.import_rows import read_readings
from fli_app.services.transfer.importing import import_readings
from tests.support.records import HALF_LIFE, RecordedBridge, site_of

HEADER = "serial number,date,event,2024-T3 (in),6061-T6 (in),2024-T3 serial,6061 S/N\n"
ROWS = "B-1,2020-01-01,install,0.5,0.5,A-1,B-7\nB-1,2020-06-01,reading,0.648,0.699,A-1,B-7\n"


def serials(workspace):
    return [(pair.al2024_serial, pair.al6061_serial) for pair, _ in site_of(workspace).pair_histories]


@pytest.fixture
def import_text(fli, tmp_path):
    def run(text, *options):
        (tmp_path / "in.csv").write_text(text, encoding="utf-8")
        return fli("import", tmp_path / "in.csv", *options).output

    return run


@pytest.mark.parametrize(
    ("heading", "column"),
    [
        ("Serial", ReadingsColumn.BRIDGE),
        ("Serial number", ReadingsColumn.BRIDGE),
        ("Coupon serial", None),
        ("2024 number", None),
        ("Serial no. 2024-T3", ReadingsColumn.AL2024_SERIAL),
        ("6061_SN", ReadingsColumn.AL6061_SERIAL),
    ],
)
def test_only_a_heading_with_an_alloy_is_a_coupons_serial(heading, column):
    assert column_of(heading) is column


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_an_export_brings_them_back(workspace, tmp_path, suffix):
    bridge = RecordedBridge(workspace, installed=None).install(0, al2024_serial="007", al6061_serial="=1+1")
    bridge.read(100, *HALF_LIFE).install(100, al6061_serial="1-2")
    export(workspace, tmp_path / f"out{suffix}", INCH)
    other = Workspace(tmp_path / "other.db")
    import_readings(other, read_readings(tmp_path / f"out{suffix}"))
    assert serials(other) == [("007", "=1+1"), ("", "1-2")]


def test_a_changed_serial_is_taken_only_as_a_correction(workspace, import_text):
    assert "unused_cells" not in import_text(HEADER + ROWS)
    changed = HEADER + ROWS.replace("A-1", "A-2")
    assert "Stored: 2024-T3 serial “A-1”. In the file: 2024-T3 serial “A-2”" in import_text(changed)
    assert serials(workspace) == [("A-1", "B-7")]
    import_text(changed, "--correct")
    assert serials(workspace) == [("A-2", "B-7")]
    import_text("bridge,date,event,2024-T3 (in),6061-T6 (in)\nB-1,2020-01-01,install,0.5,0.5\n", "--correct")
    assert serials(workspace) == [("A-2", "B-7")]


def test_another_serial_on_a_reading_is_named(import_text):
    output = import_text(HEADER + ROWS + "B-1,2020-09-01,reading,0.7,0.76,A-9,B-7\n")
    assert "“2024-T3 serial” was not read in row 4" in output
