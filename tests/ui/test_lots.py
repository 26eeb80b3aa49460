"""Serial numbers in the forms, and finding the bridges of a lot."""

import csv
import json
import shutil

import pytest

from fli_app.records.bridges import ASSEMBLY
from fli_app.services.editing.workspace import Workspace
from fli_app.services.fleet.fittings import all_fittings, fittings_in
from fli_app.services.fleet.lots import LotIndex
from fli_app.services.fleet.repeated_serials import SerialsInUse
from fli_app.services.merging.merge_file import merge_file
from fli_app.services.presentation.entry_table import entry_columns, entry_lines
from tests.services.lab.test_releasing import release
from tests.support.records import HALF_LIFE, RecordedBridge, day, site_of


def bare(workspace, name, **fields):
    return RecordedBridge(workspace, name, installed=None, **fields)


def listed(recall):
    return [(fitting.bridge.name, fitting.is_fitted) for fitting in recall.fittings]


@pytest.fixture
def fleet(workspace):
    bare(workspace, "B-1").install(0, lot="L-07", al2024_serial="A-11").install(400, lot="L-8")
    bare(workspace, "=B-2", unit="Depot").install(10, lot="l7", al2024_serial="A-12", al6061_serial="8")
    RecordedBridge(workspace, "B-3")
    return workspace


def test_a_lot_has_its_pairs_its_readings_and_its_calibration(any_workspace):
    workspace = any_workspace
    calibration_id = release(workspace)  # for L-7
    bare(workspace, "By pair").install(0, lot="Lot L 07").install(400, lot="L-8").read(400, *HALF_LIFE, lot="L-8")
    RecordedBridge(workspace, "By reading").read(100, *HALF_LIFE, lot="l7")
    bare(workspace, "By calibration", retired=True).install(0, calibration_id=calibration_id)
    bare(workspace, "Another").install(0, lot="L-70")
    bare(workspace, "Rig", kind=ASSEMBLY).install(0, lot="L-7")
    voided = bare(workspace, "Voided").install(0, lot="L-7")
    voided.save(voided.pair_histories[0].pair._replace(voided=True))
    corrected = RecordedBridge(workspace, "Corrected").read(100, *HALF_LIFE, lot="L-7")
    corrected.save(corrected.last._replace(lot=""))

    index = LotIndex(workspace)
    assert [lot.name for lot in index.lots] == ["L-7", "L-8", "L-70"]
    assert listed(index.lot("l-7")) == [("By calibration", True), ("By reading", True), ("By pair", False)]
    assert listed(index.lot("L8")) == [("By pair", True)]
    assert listed(index.without_lot) == [("Corrected", True)]
    logbooks = workspace.logbooks([bridge.id for bridge in workspace.bridges() if bridge.kind != ASSEMBLY])
    assert set(all_fittings(workspace)) == {fitting for logbook in logbooks for fitting in fittings_in(logbook)}


def test_a_merge_keeps_both_laptops_lots_and_serials(workspace, tmp_path):
    other = Workspace(shutil.copy(workspace.database.path, tmp_path / "other.db"))
    bare(workspace, "B-1").install(0, lot="L-1", al2024_serial="A-1")
    bare(other, "B-1").install(0, lot="L-2", al2024_serial="A-2", al6061_serial="B-1")
    merge_file(workspace, other.database.path)
    index = LotIndex(workspace)
    for recall in (index.lot("L-1"), index.lot("L-2"), *map(index.serial, ("A-1", "A-2", "B-1"))):
        assert listed(recall) == [("B-1", True)]
    assert SerialsInUse(workspace).notice(site_of(workspace).pair_histories[0].pair) == ""


def test_the_command_lists_lots_and_finds_serials(fleet, fli):
    lots = json.loads(fli("lot", "--json").stdout)
    assert sorted((lot["bridges_fitted"], lot["bridges"]) for lot in lots) == [(1, 1), (1, 2)]
    assert json.loads(fli("lot", "L 7", "--json").stdout)[1] == {
        "bridge": "B-1",
        "unit": "",
        "retired": False,
        "simulated": False,
        "fitted": False,
        "installed": str(day(0)),
        "removed": str(day(400)),
        "al2024_serial": "A-11",
        "al6061_serial": None,
        "lots": [{"lot": "L-07", "source": "installation"}],
    }
    text = fli("lot", "L-7").output
    assert "fitted to 1 bridge, and removed from 1 more" in text
    assert "No lot is recorded for the coupons now on 1 bridge" in text
    assert "Depot" in fli("lot", "a12").output
    assert "has the serial number “L-7”" in fli("lot", "L-7", "--serial", status=1).output
    assert "has the lot or serial number “L-9”" in fli("lot", "L-9", status=1).output


def test_the_dialog_saves_a_recall_and_opens_a_bridge(user, fleet, tmp_path):
    user.start().window.open_fleet()
    user.menu("Lots and their bridges")
    form = user.form
    user.type("L-7")
    user.click(form.save_list)
    user.pick(tmp_path / "recall.csv")
    user.answer("OK")
    with (tmp_path / "recall.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = [(row["Bridge"], row["Fitted"], row["Removed"]) for row in csv.DictReader(file)]
    assert rows == [("'=B-2", "yes", ""), ("B-1", "no", str(day(400)))]

    user.type("nothing", into=form.search)
    assert not form.open_bridge.isEnabled()
    user.type("A-11\n\n\n", into=form.search)
    assert (user.form, user.window.tab_in_view, user.window.bridges.bridge.name) == (None, "Bridges", "B-1")


def test_the_form_says_that_a_serial_is_on_another_pair_of_the_lot(user, fleet):
    bridge = site_of(fleet, "B-3")
    user.start().window.open_bridge(bridge.id)
    user.menu("Replace coupons")
    form = user.form
    notice = form.fields.serials.notice
    user.type("L-7\ta-012\tB-5\n", into=form.fields.lot)
    assert "“a-012” is already on =B-2" in notice.text()
    assert (user.form, notice.isVisible(), form.height() < 700) == (form, True, True)
    user.type("L-9", into=form.fields.lot)
    user._qtbot.waitUntil(notice.isHidden)
    user.type("L-7", into=form.fields.lot)
    user.sees(notice, "already on")
    user.type("\n")
    assert user.form is None
    notes = entry_columns(bridge.detail, user.window.state.units)[-1]
    assert notes.text(entry_lines(bridge.detail)[0]) == "Lot L-7. 2024-T3 serial a-012. 6061-T6 serial B-5"
