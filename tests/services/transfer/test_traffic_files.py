"""The traffic log in files: importing, exporting, taking back and merging."""

import shutil

import pytest

from fli_app.common.units import INCH, METRIC
from fli_app.services.editing import changes
from fli_app.services.editing.workspace import Workspace
from fli_app.services.merging import conflicts
from fli_app.services.merging.merge_file import merge_file
from fli_app.services.transfer.exporting import export
from fli_app.services.transfer.import_rows import read_readings
from fli_app.services.transfer.importing import ImportRefusedError, file_warnings, import_readings, summary
from fli_app.services.transfer.undo_import import past_imports, undo_import
from tests.support.records import HALF_LIFE, RecordedBridge, figures, imported, set_type, site_of

HEADER = "bridge,date,event,2024-T3 (in),6061-T6 (in),crossings,vehicle (tons),applied stress (ksi)\n"
READ = "B-1,2020-01-01,install,0.5,0.5,,,\nB-1,2020-10-27,reading,0.648,0.699,,,\n"
LOG = "B-1,2020-06-30,traffic,,,500,45,\nB-1,2020-06-30,traffic,,,3,70,\nB-1,2020-07-01,traffic,,,2,,21\n"


def logged(workspace):
    entries = site_of(workspace).logbook.traffic
    return sorted((t.crossings, round(t.vehicle_tons or 0, 2), t.stress_range or 0) for t in entries if not t.voided)


def test_traffic_is_imported_once(any_workspace):
    assert "traffic entries: 3" in summary(imported(any_workspace, READ + LOG, HEADER), done=True)
    assert not imported(any_workspace, READ + LOG, HEADER)
    assert logged(any_workspace) == [(2, 0, 21), (3, 70, 0), (500, 45, 0)]


def test_two_equal_rows_are_two_vehicles(workspace):
    row = "B-1,2020-06-30,traffic,,,1,70,\n"
    imported(workspace, READ + 2 * row, HEADER)
    imported(workspace, READ + 3 * row, HEADER)
    assert logged(workspace) == 3 * [(1, 70, 0)]


@pytest.mark.parametrize(
    ("heading", "cell", "tons"),
    [
        ("vehicle (tons)", "70", 70),
        ("vehicle (t)", "70", 77.16),
        ("Vehicle [tonnes]", "70", 77.16),
        ("Vehicle weight (metric tons)", "70", 77.16),
        ("Gross weight (US tons)", "70.5", 70.5),
        ("Metric vehicle weight (tons)", "70", 77.16),
        ("vehicle_tons", "70", 70),
        ("Weight t", "70", 77.16),
        ("vehicle", "70 t", 77.16),
        ("vehicle (tons)", "70 tons", 70),
    ],
)
def test_a_log_on_its_own_needs_no_cracks_and_no_event(workspace, heading, cell, tons):
    imported(workspace, f"B-1,2020-06-30,3,{cell}\n\nTotal,,3,\n", f"bridge,date,crossings,{heading}\n")
    assert logged(workspace) == [(3, tons, 0)]


def test_a_column_of_vehicles_names_is_left_out_beside_their_weights(workspace):
    imported(workspace, "B-1,2020-06-30,3,88A2,70\n", "bridge,date,crossings,Vehicle,Weight (tons)\n")
    assert logged(workspace) == [(3, 70, 0)]


def test_without_traffic_a_column_of_vehicles_is_named_as_not_read(tmp_path):
    path = tmp_path / "in.csv"
    path.write_text("bridge,date,2024-T3 (in),6061-T6 (in),Vehicle (tons)\nB-1,2020-10-27,0.648,0.699,heavy\n")
    file = read_readings(path)
    assert (file.problems, [note.code for note in file.warnings]) == ([], ["unused_columns"])


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("B-1,2020-06-30,traffic,,,5,,", "neither a vehicle's weight nor a stress"),
        ("B-1,2020-06-30,traffic,,,5,70,19", "both"),
        ("B-1,2020-06-30,traffic,,,-5,70,", "count"),
        ("B-1,2020-06-30,traffic,,,,70,", "no count"),
        ("B-1,,traffic,,,5,70,", "date is empty"),
        ("B-1,2020-06-30,traffic,,,5,0,", "above 0"),
        ("B-1,2020-06-30,traffic,,,5,-70,", "above 0"),
        ("B-1,2020-06-30,traffic,,,5,63500,", "63,500 tons"),
        ("B-1,2020-06-30,traffic,,,5,heavy,", "weight"),
        ("B-1,2020-06-30,traffic,,,5,70 t,", "must be in tons"),
        ("B-1,2020-06-30,traffic,,,5,,114", "up to 50.0 ksi"),
        ("B-1,2020-06-30,traffic,,,5,,900", "up to 50.0 ksi"),
        ("B-1,2020-06-30,traffic,0.6,0.6,5,70,", "has crack lengths"),
        ("B-1,2020-06-30,reading,0.6,0.6,,7000,", "7,000 tons"),
        ("B-1,2020-06-30,service,,,5,70,", "a row of its own"),
    ],
)
def test_a_bad_row_is_refused_with_its_number(workspace, row, cause):
    with pytest.raises(ImportRefusedError, match=f"Row 7: .*{cause}"):
        imported(workspace, f"{READ}{LOG}{row}\n", HEADER)
    assert not workspace.bridges()


@pytest.mark.parametrize("heading", ["vehicle", "weight (kg)", "weight (long tons)"])
def test_a_weight_without_a_known_unit_is_refused(workspace, heading):
    with pytest.raises(ImportRefusedError, match=r"needs its unit: add \(tons\)"):
        imported(workspace, "B-1,2020-06-30,traffic,3,70\n", f"bridge,date,event,crossings,{heading}\n")


def test_the_field_sheets_heaviest_vehicle_is_one_crossing(workspace):
    header = "bridge,date,event,2024-T3 (in),6061-T6 (in),Heaviest vehicle (tons)\n"
    rows = "B-1,2020-01-01,install,0.5,0.5,\nB-1,2020-06-01,reading,0.648,0.699,"
    imported(workspace, f"{rows}\n", header)
    assert "rows recorded already: 1." in summary(imported(workspace, f"{rows}85\n", header), done=True)
    assert not imported(workspace, f"{rows}85\n", header)
    assert (logged(workspace), site_of(workspace).assessment.status) == ([(1, 85, 0)], "review")


@pytest.mark.parametrize("headings", ["2024-T3 half length (in),6061-T6 half length (in)", "Left,Right"])
def test_readings_under_unknown_headings_are_not_taken_for_traffic(workspace, headings):
    with pytest.raises(ImportRefusedError, match="no column for: 2024-T3"):
        imported(workspace, "B-1,2020-06-01,0.324,0.35,5000,60\n", f"bridge,date,{headings},crossings,vehicle (tons)\n")


@pytest.mark.parametrize(
    "text",
    [
        "bridge,date,2024-T3 (in),6061-T6 (in),Activity\nB-1,2020-06-01,0.648,0.699,Traffic\n",
        "Bridge,Date,Vehicle,Crossings\n\nbridge,date,2024-T3 (in),6061-T6 (in)\nB-1,2020-06-01,0.648,0.699\n",
    ],
)
def test_the_words_of_traffic_do_not_get_in_the_way_of_readings(workspace, text):
    result = imported(workspace, text, header="")
    assert (len(result.readings), result.traffic) == (1, [])


def test_a_weight_alone_is_refused_and_not_left_out(workspace):
    with pytest.raises(ImportRefusedError, match="Row 3: The date is empty"):
        imported(workspace, "B-1,2020-06-01,1,70\nB-1,,,85\n", "bridge,date,crossings,vehicle (tons)\n")


def test_a_count_that_was_changed_in_the_file_is_reported(workspace, tmp_path):
    def notes(*counts):
        path = tmp_path / "log.csv"
        path.write_text(HEADER + "".join(f"B-1,2020-06-01,traffic,,,{count},60,\n" for count in counts))
        file = read_readings(path)
        return [note.code for note in file_warnings(file, import_readings(workspace, file))]

    assert (notes(4000), notes(4000, 10), notes(4200, 10)) == ([], [], ["traffic_recounted"])


def test_a_weight_is_refused_for_a_type_without_a_reference_vehicle(workspace):
    set_type(workspace, reference_vehicle_tons=None)
    with pytest.raises(ImportRefusedError, match=r"Row 4: .*no reference vehicle"):
        imported(workspace, READ + LOG, HEADER)


def test_a_vehicle_far_above_the_class_is_imported_and_flagged(workspace):
    imported(workspace, READ + "B-1,2020-06-30,traffic,,,1,200,\n", HEADER)
    assert (logged(workspace), site_of(workspace).codes) == ([(1, 200, 0)], ["heavy_vehicle"])


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
@pytest.mark.parametrize("units", [INCH, METRIC], ids=["in", "mm"])
def test_an_export_imports_back_to_the_same_figures(workspace, tmp_path, name, units):
    site = RecordedBridge(workspace).read(300, *HALF_LIFE).log(10, 1, 150, notes="=1+1")
    changes.confirm(workspace, site.logbook.traffic[0], ["heavy_vehicle"])
    site.log(20, 3000, 60).log(20, 3000, 60).log(30, 2, stress_range=21.0)
    export(workspace, tmp_path / name, units)
    other = Workspace(tmp_path / "other.db")
    import_readings(other, read_readings(tmp_path / name))
    assert figures(other) == figures(workspace)
    assert {traffic.notes for traffic in site_of(other).logbook.traffic} == {"", "=1+1"}
    assert not import_readings(workspace, read_readings(tmp_path / name))


def test_taking_an_import_back_voids_its_traffic(workspace):
    imported(workspace, READ, HEADER)
    before = figures(workspace)
    imported(workspace, LOG, HEADER)
    result = undo_import(workspace, past_imports(workspace)[0].change)
    assert result.voided == 3
    assert result.cautions[0].startswith("The status of B-1 went from Watch to In service.")
    assert figures(workspace) == before


@pytest.fixture
def laptops(tmp_path):
    """Two that hold the same bridge."""
    first = Workspace(tmp_path / "first.db")
    imported(first, READ, HEADER)
    return first, Workspace(shutil.copy(first.database.path, tmp_path / "second.db"))


def merge_all(depot, laptops):
    for laptop in laptops:
        merge_file(depot, laptop.database.path)


def test_a_log_that_both_laptops_imported_counts_once(any_workspace, laptops):
    twice = 2 * "B-1,2020-07-02,traffic,,,1,80,\n"
    for laptop in laptops:
        imported(laptop, LOG + twice, HEADER)
    merge_all(any_workspace, laptops)
    assert figures(any_workspace) == figures(laptops[0])


def test_different_vehicles_of_one_day_both_count_without_a_conflict(any_workspace, laptops):
    site_of(laptops[0]).log(100, 3, 70)
    site_of(laptops[1]).log(100, 1, 85)
    merge_all(any_workspace, laptops)
    assert (logged(any_workspace), site_of(any_workspace).codes) == ([(1, 85, 0), (3, 70, 0)], [])


def test_different_counts_of_one_vehicle_are_a_conflict(any_workspace, laptops):
    site_of(laptops[0]).log(100, 3, 70)
    site_of(laptops[1]).log(100, 5, 70)
    merge_all(any_workspace, laptops)
    [case] = conflicts.open_conflicts(any_workspace)
    assert case.subject == "the traffic of 10 Apr 2020"
    [five] = [option for option in conflicts.options_of(any_workspace, case, INCH) if "5 crossings" in option.text]
    conflicts.settle(any_workspace, case, five.choice, "recounted")
    assert (logged(any_workspace), site_of(any_workspace).codes) == ([(5, 70, 0)], [])


@pytest.mark.parametrize("weights", [(65, 85), (85, 65)])
def test_of_two_corrections_the_heavier_counts_until_it_is_settled(laptops, weights):
    site_of(laptops[0]).log(100, 1, 70)
    merge_file(laptops[1], laptops[0].database.path)
    for laptop, tons in zip(laptops, weights, strict=True):
        site = site_of(laptop)
        site.save(site.logbook.traffic[0]._replace(vehicle_tons=tons))
    merge_file(laptops[0], laptops[1].database.path)
    assert (logged(laptops[0]), site_of(laptops[0]).codes) == ([(1, 85, 0)], ["conflict"])
