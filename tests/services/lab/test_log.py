import shutil
from dataclasses import replace

import pytest

from fli_app import FliError
from fli_app.common.units import INCH
from fli_app.exchange.growth_tests.reader import GrowthOptions, growth_table, read_growth
from fli_app.exchange.tables.table import PastedText
from fli_app.records.lab import LabLog, LabTestKind, LeftOut, LoadBlock, LoadKind, Measurement
from fli_app.services.assessment.bridge_detail import bridge_detail_of
from fli_app.services.editing import changes
from fli_app.services.editing.workspace import Workspace
from fli_app.services.lab import file_logs, importing, stored_tests
from fli_app.services.lab.change_history import history
from fli_app.services.lab.fit_warnings import reading_warnings
from fli_app.services.lab.specimens import specimen_of
from fli_app.services.merging.merge_file import merge_file
from fli_app.services.transfer.import_rows import read_readings
from fli_app.services.transfer.importing import import_readings
from tests.support.lab_logs import EXAMPLES, centre_crack, named, published, stored, twin
from tests.support.records import RecordedBridge


def change(workspace, name, reason="", **fields):
    test = named(workspace, name)
    stored_tests.save_test(workspace, test, replace(test.log, **fields), reason, INCH)
    return named(workspace, name)


def test_both_kinds_come_back_as_they_were_saved(any_workspace):
    single = centre_crack(name="<b>Ü'; --", lot="L1", notes="=1+1", left_out=(LeftOut(0, 0, True, "notch"),))
    pair = replace(twin(), lot="L2", thickness=0.125, yield_strengths=(50.0, None), notes="n")
    pair = replace(pair, readings=(*pair.readings, Measurement(9500, (None, 2.6), (0,), "snapped")))
    assert [test.log for test in stored(any_workspace, single, pair)] == [single, pair]


def test_an_assembly_is_the_same_record_on_the_bridges_tab(workspace):
    (test,) = stored(workspace, twin(last=4000))
    point = bridge_detail_of(workspace.logbook(test.id)).points[-1]
    assert (point.stress_range, point.crossings, point.applied.stress_range) == pytest.approx((20, 4000, 20), rel=2e-3)
    changes.save_entry(workspace, test.id, point.record._replace(al2024=0.6, applied_stress=25.0), "misread")
    again = named(workspace, "T-1").log
    assert (again.readings[-1].lengths[0], again.blocks) == (0.6, ((0, 20, 0.1), (3750, 25, 0.1)))


def test_imported_assemblies_are_tests_with_their_blocks(workspace):
    import_readings(workspace, read_readings(EXAMPLES))
    assert [test.log for test in stored_tests.all_tests(workspace)] == list(published().values())
    assert named(workspace, "Assembly H").log.blocks == ((0, 20, 0.1), (6000, 25, 0.1))


def test_a_block_can_be_planned_or_fall_between_readings(workspace):
    blocks = (LoadBlock(0, 20.0, 0.05), LoadBlock(600, 22.0, 0.05), LoadBlock(5000, 25.0, 0.2))
    (test,) = stored(workspace, replace(twin(last=1000), blocks=blocks))
    assert test.log.blocks == blocks
    assert [r.applied_stress for r in sorted(test.logbook.readings, key=lambda r: r.cycles)] == [20, 20, None, 22]


@pytest.mark.parametrize("first", [centre_crack(name="T"), twin("T", last=1000)], ids=["specimen", "assembly"])
def test_adding_needs_no_reason_but_correcting_does_and_nothing_is_lost(workspace, first):
    stored(workspace, replace(first, readings=first.readings[:-1]))
    change(workspace, "T", readings=first.readings, lot="late")
    wrong = first.readings[1]._replace(lengths=(0.411,) * len(first.yield_strengths))
    for fields in (
        {"readings": (first.readings[0], wrong, *first.readings[3:])},
        {"blocks": (LoadBlock(0, 19.0, 0.1),)},
    ):
        with pytest.raises(FliError, match="reason is empty"):
            change(workspace, "T", **fields)
        test = change(workspace, "T", "misread", **fields)
        assert test.log == replace(test.log, **fields)
    said = " ".join(
        version.description for version in history(workspace, test, INCH) if version.change.reason == "misread"
    )
    assert all(part in said for part in ("0.411", f"{first.readings[2].cycles:,} cycles", "19"))


@pytest.mark.parametrize("first", [centre_crack(name="T"), twin("T")], ids=["specimen", "assembly"])
def test_a_change_made_elsewhere_meanwhile_is_not_overwritten(workspace, first):
    (stale,) = stored(workspace, first)
    change(workspace, "T", "cut short", readings=first.readings[:3])
    with pytest.raises(FliError, match="changed elsewhere"):
        stored_tests.save_test(workspace, stale, replace(first, lot="x"), "", INCH)


def test_leaving_out_needs_a_reason_and_can_be_undone(workspace):
    (test,) = stored(workspace, twin())
    left_out = LeftOut(1, 500, False, " ")
    with pytest.raises(FliError, match="reason is empty"):
        stored_tests.leave_out(workspace, test, [left_out], [], INCH)
    stored_tests.leave_out(workspace, test, [left_out := left_out._replace(reason="burr")], [], INCH)
    assert named(workspace, "T-1").log.left_out == (left_out,)
    stored_tests.leave_out(workspace, named(workspace, "T-1"), [], [left_out], INCH)
    assert named(workspace, "T-1").log == test.log


def test_voiding_keeps_the_test(workspace):
    stored_tests.set_voided(workspace, stored(workspace, twin(), centre_crack()), True, "wrong alloy")
    assert [(test.voided, test.log) for test in stored_tests.all_tests(workspace)] == [
        (True, centre_crack()),
        (True, twin()),
    ]
    stored_tests.set_voided(workspace, stored_tests.all_tests(workspace), False, "")
    assert not any(test.voided for test in stored_tests.all_tests(workspace))


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (centre_crack(width=2.0), "is 1 in from the centre, which is longer than the specimen allows: its width is 2"),
        (
            centre_crack(kind=LabTestKind.COMPACT, load=LoadKind.MAXIMUM_FORCE, width=1.0),
            "is 1 in, which is longer than",
        ),
        (replace(twin(), width=1.0), "The crack of .*-T. at .* longer than the specimen"),
        (centre_crack(readings=(Measurement(0, (-1.0,)),)), "above zero"),
        (centre_crack(readings=(Measurement(9, (0.5,)), Measurement(3, (0.6,)))), "cycles fall from 9 to 3"),
        (centre_crack(blocks=(LoadBlock(0, 5.0, 1.0),)), "R from 0 cycles is 1"),
        (centre_crack(blocks=(LoadBlock(0, -5.0, 0.1),)), "The load from 0 cycles must be a number above zero"),
        (centre_crack(blocks=(LoadBlock(5, 5.0, 0), LoadBlock(5, 6.0, 0))), "Put them in order"),
        (centre_crack(name=" "), "The name is empty"),
        (centre_crack(name="taken"), "“Taken” exists already"),
        (twin("b-1"), "“B-1” exists already"),
        (replace(twin(), readings=twin().readings[1:]), "starts with a row of 0 cycles"),
        (replace(twin(), blocks=(LoadBlock(0, 138.0, 0.1),)), "At 250 cycles: The applied stress is 138.0 ksi"),
    ],
)
def test_a_bad_log_is_refused_by_name_and_stores_nothing(workspace, bad, cause):
    RecordedBridge(workspace)
    before = stored(workspace, centre_crack(name="Taken"))
    with pytest.raises(FliError, match=cause):
        stored(workspace, bad)
    assert stored_tests.all_tests(workspace) == before


def from_file(workspace, text, reason="", **setup):
    file = read_growth(growth_table(PastedText(text)), GrowthOptions())
    return importing.import_logs(
        workspace, file_logs.logs_of(file, LabLog("L", LabTestKind.COMPACT, **setup)), "f", reason, INCH
    )


def test_importing_again_adds_only_what_is_new_and_keeps_the_rest(workspace):
    text = "specimen,N,a (in)\n1,0,0.5\n1,10,0.6\n2,0,0.5\n2,10,0.7\n"
    assert len(from_file(workspace, text, lot="7")) == 2
    assert from_file(workspace, text) == []
    change(workspace, "L 1", left_out=(LeftOut(0, 10, False, "burr"),))
    from_file(workspace, text + "1,20,0.8\n", width=2.0, blocks=(LoadBlock(0, 1.0, 0.1),))
    one = named(workspace, "L 1").log
    assert (one.lot, one.width, len(one.readings), len(one.left_out), len(stored_tests.all_tests(workspace))) == (
        "7",
        2,
        3,
        1,
        2,
    )
    with pytest.raises(FliError, match="reason is empty"):
        from_file(workspace, text + "1,20,0.8\n", width=3.0)
    assert len(from_file(workspace, text + "1,20,0.8\n", "wrong drawing", width=3.0)) == 2
    with pytest.raises(FliError, match="“L 1” exists already, with other readings"):
        from_file(workspace, "specimen,N,a (in)\n0,0,0.5\n1,0,0.4\n")
    assert len(stored_tests.all_tests(workspace)) == 2


def test_a_machines_wavering_load_is_one_block(workspace):
    from_file(
        workspace,
        "N,a (in),Pmax (kip)\n0,0.5,0.1\n10,0.6,1.01\n20,0.7,0.995\n30,0.8,1.2\n",
        blocks=(LoadBlock(0, None, 0.1), LoadBlock(20, None, 0.5)),
    )
    assert named(workspace, "L").log.blocks == ((0, pytest.approx(1.0025), 0.1), (20, 1.2, 0.5))


@pytest.mark.parametrize("first", [centre_crack(name="T"), twin("T")], ids=["specimen", "assembly"])
def test_a_merge_carries_a_change_along_and_keeps_both_sides_of_a_conflict(workspace, tmp_path, first):
    stored(workspace, first)
    other = Workspace(shutil.copy(workspace.database.path, tmp_path / "other.db"))
    change(other, "T", yield_strengths=(50.0,) * len(first.yield_strengths))
    assert "in the lab: 1 record" in merge_file(workspace, other.database.path).summary
    assert named(workspace, "T").versions == named(other, "T").versions

    for laptop, thickness in ((workspace, 0.2), (other, 0.3)):
        change(laptop, "T", "measured", thickness=thickness)
    assert "Two laptops changed T" in merge_file(workspace, other.database.path).summary
    test = named(workspace, "T")
    assert sorted(version.thickness for version in test.versions) == [0.2, 0.3]
    with pytest.raises(FliError, match="Two laptops changed T"):
        stored_tests.require_undisputed([test])
    stored_tests.save_test(workspace, test, test.versions[1], "", INCH)
    merge_file(other, workspace.database.path)
    assert named(other, "T").versions == named(workspace, "T").versions == test.versions[1:]


def test_an_assembly_logged_on_two_laptops_is_one(workspace, tmp_path):
    for laptop in (workspace, other := Workspace(tmp_path / "other.db")):
        stored(laptop, replace(twin(), thickness=0.125))
    merge_file(workspace, other.database.path)
    assert [test.versions for test in stored_tests.all_tests(workspace)] == [(replace(twin(), thickness=0.125),)]
    assert change(workspace, "T-1", left_out=(LeftOut(0, 250, True, "x"),)).versions[0].left_out


def test_a_load_corrected_on_one_laptop_is_not_mixed_with_the_others_readings(workspace, tmp_path):
    stored(workspace, twin(last=2000))
    other = Workspace(shutil.copy(workspace.database.path, tmp_path / "other.db"))
    change(workspace, "T-1", "load cell", blocks=(LoadBlock(0, 24.0, 0.1),))
    change(other, "T-1", readings=twin(last=3000).readings)
    assert "at 2,250 cycles has another stress" in merge_file(workspace, other.database.path).summary
    test = change(workspace, "T-1", "as corrected", blocks=(LoadBlock(0, 24.0, 0.1),))
    assert (test.dispute, {reading.applied_stress for reading in test.logbook.readings}) == ("", {24})


@pytest.mark.parametrize("name", ["Assembly K", "Typed"])
def test_voiding_the_reading_at_a_change_of_load_does_not_move_the_change(workspace, name):
    import_readings(workspace, read_readings(EXAMPLES))
    stored(workspace, replace(published()["K"], name="Typed"))
    test = named(workspace, name)
    reading = next(reading for reading in test.logbook.readings if reading.cycles == 6000)
    changes.save_entry(workspace, test.id, reading._replace(voided=True), "misread")
    assert (named(workspace, name).log.blocks, named(workspace, name).dispute) == (test.log.blocks, "")


def test_a_reading_stays_left_out_when_its_cycles_are_corrected(workspace):
    first = replace(twin(last=1000), left_out=(LeftOut(0, 500, True, "burr"),))
    stored(workspace, first)
    readings = tuple(r._replace(cycles=510) if r.cycles == 500 else r for r in first.readings)
    test = change(workspace, "T-1", "typo", readings=readings)
    assert test.log.left_out == ((0, 510, True, "burr"),)
    reading = next(reading for reading in test.logbook.readings if reading.cycles == 510)
    changes.save_entry(workspace, test.id, reading._replace(cycles=520), "typo")
    assert [warning.code for warning in reading_warnings([specimen_of(named(workspace, "T-1").log)])] == [
        "left_out_moved"
    ]


def test_of_two_readings_at_one_count_the_one_that_is_deleted_is_voided(workspace):
    first = twin(last=250)
    second = Measurement(250, (0.43, 0.43))
    (test,) = stored(workspace, replace(first, readings=(*first.readings, second)))
    after = change(workspace, "T-1", "wrong rig", readings=(first.readings[0], second))
    assert [r for r in after.logbook.readings if not r.voided] == [r for r in test.logbook.readings if r.al2024 == 0.43]
