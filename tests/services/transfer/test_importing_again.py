"""A file that differs from the records: what is said, what is stored, and what `--correct` makes of it."""

from dataclasses import replace
from datetime import date

import pytest

from fli_app import FliError
from fli_app.exchange.tables.table import PastedText
from fli_app.records.pair_histories import standard_pair
from fli_app.records.shipped import standard_type
from fli_app.services.editing import changes
from fli_app.services.editing.bridge_types import save_type
from fli_app.services.editing.preview import preview as preview_entries
from fli_app.services.editing.workspace import Workspace
from fli_app.services.merging.merge_file import merge_file
from fli_app.services.transfer.exporting import export
from fli_app.services.transfer.import_rows import read_readings
from fli_app.services.transfer.importing import bridge_warnings, import_readings, preview
from fli_app.services.transfer.undo_import import past_imports, undo_import
from tests.support.records import imported, site_of

HEADER = (
    "bridge,date,event,2024-T3 (in),6061-T6 (in),lot,crossings,applied stress (ksi),unmeasured life (%),"
    "vehicle (tons),notes,bridge type,bridge unit\n"
)
INSTALL = "B-1,2022-01-15,install,0.5,0.5\n"
READINGS = (
    "B-1,2022-04-16,reading,0.532,0.549\nB-1,2022-07-16,reading,0.569,0.603\n"
    "B-1,2022-10-15,reading,0.611,0.663\nB-1,2023-01-14,reading,0.66,0.729\n"
)
YEAR = INSTALL + READINGS  # 54 % of the life
NEXT_YEAR = YEAR.replace("2023", "2024").replace("2022", "2023").replace("01-15", "01-14")
NINE_MONTHS = "".join(YEAR.splitlines(keepends=True)[:-1])
SERVICE = "B-1,2022-01-15,service,,,,,,20\n"
TOUR = "B-1,2022-01-15,service,,,,2000,16,,,tour {}\n"  # 18 %
TRAFFIC = "B-1,2022-{}-01,traffic,,,,100,,,60\n"
OUTGROWN = "B-1,2023-07-15,reading,0.718,0.803"
WITH_LOTS = YEAR.replace("\n", ",L1\n")


def file_of(rows):
    return read_readings(PastedText(HEADER + rows, "in.csv"))


@pytest.fixture
def load(workspace):
    def run(rows, *, correct=False):
        file = file_of(rows)
        return import_readings(workspace, file, preview(workspace, file, correct=correct))

    return run


def codes(plan):
    return [warning.code for warning in (*plan.warnings, *(warning for _bridge, warning in plan.date_warnings))]


def percent(workspace):
    return round(100 * site_of(workspace).life)


def add_light_type(workspace):
    model = standard_type().model
    light = replace(model, curve=replace(model.curve, reference_stress_range=14))
    return save_type(workspace, standard_type()._replace(name="Light", model=light, id="", revision=""))


@pytest.mark.parametrize(
    ("first", "second", "said", "uncorrected", "corrected"),
    [
        (YEAR + SERVICE, YEAR + SERVICE.replace(",20\n", ",30\n"), ["same_day"], 104, 84),
        (SERVICE, SERVICE.replace(",20\n", ",30\n"), ["same_day"], 50, 30),
        (YEAR + SERVICE, YEAR + SERVICE.replace("2022-01-15", ""), ["other_date"], 94, 74),
        (YEAR + TOUR.format(1), YEAR + TOUR.format("one"), ["row_differs"], 72, 72),
        (
            READINGS,
            "B-1,2022-01-15,assumed install,0.45,0.45\n" + READINGS,
            ["row_differs", "sounder_than_file"],
            54,
            76,
        ),
        (YEAR, YEAR.replace("0.66,0.729", "0.61,0.663"), ["same_day"], 54, 40),
        (YEAR, YEAR.replace("2023-01-14", "2023-02-14"), ["other_date"], 54, 54),
        (YEAR, YEAR.replace("2022-01-15", "2021-12-15"), ["other_date"], 54, 54),
        (YEAR, YEAR.replace("\n", ",,,,,,,Light\n"), ["other_type", "sounder_than_file"], 54, 96),
        (YEAR, YEAR.replace("\n", ",,,,,,,,Depot 4\n"), ["unused_cells"], 54, 54),
        (YEAR + TRAFFIC.format("05"), YEAR + TRAFFIC.format("05").replace("60", "65"), ["traffic_recounted"], 54, 54),
    ],
)
def test_a_difference_is_named_and_can_be_taken_later_and_undone(
    workspace, load, first, second, said, uncorrected, corrected
):
    add_light_type(workspace)
    load(first)
    assert (codes(load(second)), percent(workspace)) == (said, uncorrected)
    plan = load(second, correct=True)
    assert (len(plan.differences), percent(workspace)) == (1, corrected)
    assert ("figure_lowered" in codes(plan)) == (corrected < uncorrected)
    again = load(second)
    assert (bool(again), codes(again)) == (False, [])
    assert undo_import(workspace, past_imports(workspace)[0].change).put_back > 0
    assert percent(workspace) == uncorrected


@pytest.mark.parametrize(
    ("first", "second", "life"),
    [
        (YEAR, NEXT_YEAR, 108),
        (YEAR, "B-1,2023-01-14,reading,0.66,0.729\n" + NEXT_YEAR, 108),
        (YEAR, INSTALL + NEXT_YEAR, 108),
        (YEAR, READINGS + "B-1,2023-01-14,install,0.5,0.5\n", 54),
        (YEAR, INSTALL + "B-1,2023-04-14,reading,0.66,0.729\n", 54),
        (YEAR + SERVICE, SERVICE.replace("2022", "2021"), 94),
        (YEAR + TOUR.format(1), TOUR.format(2), 90),
        (YEAR + TOUR.format(1), YEAR + TOUR.format(1) + TOUR.format(2), 90),
        (YEAR + SERVICE, YEAR + SERVICE + SERVICE.replace(",20\n", ",10\n"), 84),
        (YEAR + TRAFFIC.format("03") + TRAFFIC.format("04"), TRAFFIC.format("04") + TRAFFIC.format("05"), 54),
        (YEAR + TRAFFIC.format("03"), TRAFFIC.format("03").replace("60", "65"), 54),
        (YEAR + OUTGROWN, YEAR + OUTGROWN + "\nB-1,2023-01-14,install,0.5,0.5", 121),
        ("", YEAR + TOUR.format(1) + TOUR.format(2), 90),
    ],
)
def test_a_further_row_is_no_correction(workspace, load, first, second, life):
    if first:
        load(first)
    plan = load(second, correct=True)
    assert (bool(plan), plan.differences, percent(workspace)) == (True, [], life)
    assert not load(second, correct=True)


def test_a_row_that_was_edited_and_imported_several_times_becomes_one_entry(workspace, load):
    for share in (20, 50, 21):
        load(YEAR + SERVICE.replace(",20\n", f",{share}\n"))
    assert percent(workspace) == 54 + 20 + 50 + 21
    load(YEAR + SERVICE.replace(",20\n", ",22\n"), correct=True)
    assert percent(workspace) == 54 + 22


def test_a_life_or_a_vehicle_beside_lengths_is_corrected(workspace):
    header = "bridge,date,event,2024-T3 (in),6061-T6 (in),unmeasured life (%),heaviest vehicle (tons)\n"
    for share, tons in ((20, 70), (30, 80)):
        rows = YEAR.replace("0.5,0.5", f"0.5,0.5,{share}").replace("0.729", f"0.729,,{tons}")
        file = read_readings(PastedText(header + rows))
        import_readings(workspace, file, preview(workspace, file, correct=True))
    logbook = site_of(workspace).logbook
    assert (percent(workspace), [traffic.vehicle_tons for traffic in logbook.traffic]) == (84, [80])


def test_an_edited_definition_is_a_correction_and_an_outdated_one_is_not(workspace, tmp_path):
    imported(workspace, YEAR)
    light = add_light_type(workspace)
    changes.save_bridge(workspace, site_of(workspace).logbook.bridge._replace(type_id=light.id))
    path = tmp_path / "out.csv"
    export(workspace, path)
    save_type(workspace, light._replace(model=replace(light.model, watch_threshold=0.4)), "Watch these bridges earlier")
    plan = preview(workspace, read_readings(path), correct=True)
    assert (bool(plan), codes(plan)) == (False, ["other_type"])

    path.write_text(path.read_text("utf-8").replace("14", "16.5", 1), "utf-8")
    file = read_readings(path)
    import_readings(workspace, file, preview(workspace, file, correct=True))
    assert (site_of(workspace).logbook.bridge_type.name, percent(workspace)) == ("Light (2)", 54)
    assert codes(preview(workspace, file)) == []


def test_dates_that_were_all_read_in_the_wrong_order_are_corrected(workspace, load):
    rows = "B-1,2022-{},install,0.5,0.5\nB-1,2022-{},,0.532,0.549\nB-1,2022-{},,0.569,0.603\nB-1,2022-{},,0.611,0.663\n"
    load(rows.format("02-01", "03-04", "05-07", "06-10"))
    assert len(load(rows.format("01-02", "04-03", "07-05", "10-06"), correct=True).differences) == 4
    [history] = site_of(workspace).pair_histories
    assert (history.pair.installed_on, history.last_date) == (date(2022, 1, 2), date(2022, 10, 6))


def test_service_with_another_date_and_amount_does_not_count_twice_silently(load):
    load(YEAR + SERVICE)
    assert codes(load(YEAR + "B-1,2020-06-01,service,,,,,,30\n")) == ["not_in_file"]


def test_a_stale_file_undoes_nothing_that_was_done_by_hand(workspace, load):
    typed = YEAR.replace("\n", ",,,,,,,AVLB\n")
    load(typed + SERVICE)
    site = site_of(workspace)
    site.save(site.last._replace(al2024=0.68, notes="read again")).save(site.logbook.service[0]._replace(voided=True))
    changes.save_bridge(workspace, site.logbook.bridge._replace(type_id=add_light_type(workspace).id))
    plan = load(typed + SERVICE, correct=True)
    assert (bool(plan), codes(plan)) == (False, ["other_type", "corrected_since", "corrected_since"])

    load(typed.replace("0.729", "0.739"), correct=True)
    assert (site.last.al2024, site.last.al6061, site.last.notes) == (0.68, 0.739, "read again")
    assert not load(typed.replace("0.729", "0.739"))


def test_an_old_file_can_take_a_files_correction_back(workspace, load):
    load(YEAR + SERVICE)
    load(YEAR + SERVICE.replace(",20\n", ",30\n"), correct=True)
    assert (codes(load(YEAR + SERVICE)), percent(workspace)) == (["same_day"], 84)
    assert (codes(load(YEAR + SERVICE, correct=True)), percent(workspace)) == (["figure_lowered"], 74)


def test_undoing_keeps_a_later_correction_and_puts_the_type_back(any_workspace):
    add_light_type(any_workspace)
    import_readings(any_workspace, file_of(YEAR))
    file = file_of(YEAR.replace("0.729", "0.739").replace("\n", ",,,,,,,Light\n"))
    import_readings(any_workspace, file, preview(any_workspace, file, correct=True))
    site = site_of(any_workspace)
    site.save(site.last._replace(al6061=0.735))
    latest = past_imports(any_workspace)[0]
    undone = undo_import(any_workspace, latest.change)
    assert (latest.revised, undone.put_back, undone.kept, len(undone.cautions)) == (2, 1, 1, 1)
    assert (site.last.al6061, site.logbook.bridge_type.name) == (0.735, "AVLB")


def test_only_the_corrections_that_were_shown_are_taken(workspace, load):
    load(YEAR)
    file = file_of(YEAR.replace("0.729", "0.739"))
    planned = preview(workspace, file, correct=True)
    site = site_of(workspace)
    site.save(site.last._replace(al6061=0.75))
    with pytest.raises(FliError, match="records have changed"):
        import_readings(workspace, file, planned)


def test_a_reading_of_two_laptops_is_corrected_as_one(workspace, load, tmp_path):
    load(YEAR)
    import_readings(Workspace(tmp_path / "other.db"), file_of(YEAR))
    merge_file(workspace, tmp_path / "other.db")
    assert not load(YEAR, correct=True)
    load(YEAR.replace("0.729", "0.739").replace("0.5,0.5", "0.5,0.49"), correct=True)
    site = site_of(workspace)
    assert (site.last.al6061, site.assessment.readings, site.codes) == (0.739, 4, [])
    undo_import(workspace, past_imports(workspace)[0].change)
    assert (percent(workspace), site.codes) == (54, [])


def test_a_lab_log_is_corrected_by_its_cycles(workspace):
    log = "assembly,cycles,2024-T3 (in),6061-T6 (in)\nA,0,0.5,0.5\nA,1000,0.53,0.55\nA,2000,0.57,0.6\nA,3000,0.6,0.66\n"
    import_readings(workspace, read_readings(PastedText(log)))
    file = read_readings(PastedText(log.replace("2000", "2100").replace("0.5,0.5", "0.51,0.5")))
    import_readings(workspace, file, preview(workspace, file, correct=True))
    [history] = site_of(workspace, "A").pair_histories
    assert (history.pair.al2024, [reading.cycles for reading in history.readings]) == (0.51, [1000, 2100, 3000])


# Lots


@pytest.mark.parametrize(
    ("files", "warns"),
    [
        ([WITH_LOTS + OUTGROWN + ",L2"], True),
        ([WITH_LOTS, OUTGROWN + ",L2"], True),
        ([INSTALL.replace("\n", ",L1\n") + READINGS, OUTGROWN + ",L2"], True),
        ([READINGS.replace("\n", ",L1\n"), OUTGROWN + ",L2"], True),
        ([YEAR, OUTGROWN + ",L2"], False),
        ([WITH_LOTS, OUTGROWN + ",Lot l-01"], False),
        ([WITH_LOTS, OUTGROWN + ",n/a"], False),
        ([WITH_LOTS.replace("0.729,L1", "0.729,L2") + NEXT_YEAR.replace("\n", ",L2\n")], False),
    ],
)
def test_another_lot_with_no_installation_is_a_doubt(workspace, load, files, warns):
    for rows in files:
        load(rows)
    assert ("lot_changed" in site_of(workspace).codes) == warns


@pytest.mark.parametrize("remedy", ["install", "confirm", "correct"])
def test_the_doubt_about_a_lot_lasts_until_it_is_dealt_with(workspace, load, tmp_path, remedy):
    load(WITH_LOTS + OUTGROWN + ",L2")
    site = site_of(workspace)
    site.save(site.last._replace(notes="wet"))
    export(workspace, tmp_path / "out.csv")
    exported = preview(None, read_readings(tmp_path / "out.csv"))
    assert [warning.code for _bridge, warning in bridge_warnings(exported, file_of(YEAR).units)] == ["lot_changed"]
    if remedy == "install":
        site.save(standard_pair(site.id, date(2023, 1, 14)))
    elif remedy == "confirm":
        changes.confirm(workspace, site.last, ["lot_changed"])
    else:
        site.save(site.last._replace(lot="L1"))
    assert (site.codes, percent(workspace)) == ([], 121 if remedy == "install" else 67)


def test_a_lot_that_is_added_to_stored_readings_counts_only_where_it_changes(load):
    load(INSTALL.replace("\n", ",L1\n") + READINGS + OUTGROWN)
    assert codes(load(WITH_LOTS + OUTGROWN + ",L1")) == []
    assert codes(load(WITH_LOTS + OUTGROWN + ",L2")) == ["counts_left_out", "lot_changed"]


# A slip of the year


@pytest.mark.parametrize(
    ("first", "second", "said"),
    [
        (YEAR + NEXT_YEAR, "B-1,2022-10-13,,0.61,0.66", ["replaced_pair"]),
        (YEAR + NEXT_YEAR, "B-1,2023-10-13,,0.67,0.74", ["backdated_reading"]),
        (YEAR + NEXT_YEAR, "B-1,2023-10-13,,0.61,0.66", []),
        (NINE_MONTHS + NEXT_YEAR, "B-1,2023-01-14,,0.66,0.729", []),
        (NINE_MONTHS, YEAR + NEXT_YEAR, []),
        (NEXT_YEAR, YEAR, []),
    ],
)
def test_a_new_reading_in_the_past_is_pointed_out(load, first, second, said):
    load(first)
    assert codes(load(second)) == said


def test_the_preview_of_a_typed_reading_points_out_a_replaced_pair(workspace, load):
    load(YEAR + NEXT_YEAR)
    site = site_of(workspace)
    typed = site.last._replace(id="", revision="", taken_on=date(2022, 10, 13), al2024=0.61, al6061=0.66)
    [warning] = preview_entries(site.logbook, [typed]).warnings
    assert "replaced on 14 Jan 2023, and is older than the bridge's last reading (14 Jan 2024)" in warning.message
    assert preview_entries(site.logbook, [site.pair_histories[0].readings[0]._replace(notes="wet")]).warnings == []
