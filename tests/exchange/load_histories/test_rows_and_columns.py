"""Every row and column of a history is read under its own heading, or is named as not read."""

import pytest

from fli_app import FliError

LOADS = [50, 120, 60, 110, 55, 100]


def rows(pattern, values=LOADS):
    return "".join(pattern.format(t=index, v=value, other=value / 2) + "\n" for index, value in enumerate(values))


def codes(found):
    return [warning.code for warning in found.warnings]


@pytest.mark.parametrize("separator", ["\t", ";", "|", ","])
@pytest.mark.parametrize("title", ["", "Gauge factor→2.1\nStart→10:00:00\n", "Deck test 2\n\n"])
@pytest.mark.parametrize(
    ("headings", "pattern"),
    [
        ("Time→Event→SG1→SG2→Note", "{t}→→{v}→{other}"),
        ("Time→SG1→SG2→Note", "→{v}→{other}"),
        ("Time→SG1→SG2→Note", "2026-03-04 10:00:0{t}→{v}→{other}"),
        ("Time→SG1→SG2→Note", "{t} s→{v}→{other}"),
        ("→SG1→SG2→Note", "{t}→{v}→{other}"),
        ("Run time→Lane→SG1→SG2", "{t}→→{v}→{other}→"),
        ("Time→Vehicle→SG1→SG2→Note→More", "{t}→Tank 2→{v}→{other}"),
        ("Time→A→B→SG1→SG2", "{t}→→→{v}→{other}→→"),
    ],
)
def test_a_column_never_shifts(history, separator, title, headings, pattern):
    text = f"{title}{headings}\n{rows(pattern)}".replace("→", separator)
    assert history(text, "SG1").values.tolist() == LOADS
    assert history(text, str(headings.split("→").index("SG1") + 1)).values.tolist() == LOADS


@pytest.mark.parametrize(
    "text",
    [
        "Time\t\tSG1\n" + rows("{t}\t\t{v}", LOADS[:2]) + rows("1000000{t}\t{v}", LOADS[2:]),
        "Time\tSG1\n" + rows("{t}\t\t{v}"),
        "Time                 SG1  Gauge 3\n" + rows("2026-03-04 10:00:00  {v}   {other}"),
        "Sample,SG1\n" + rows("#{t},{v}"),
        "# Time SG1\n" + rows("{t} {v}"),
        "% Time SG1\n" + rows("{t} {v}"),
        "Unit,MPa\nt,SG1\n" + rows("{t},{v}"),
        "t,SG1,,Modulus,70000\n" + rows("{t},{v},,,"),
        "ID,DCS\nCH Name,SG1,SG2\nOffset,0,0\nUnit,ue,ue\n" + rows("{t},{v},{other}"),
        "Time SG1 Note\n" + rows("{t} {v}"),
        "Time SG1\n" + rows("{t}\t{v}"),
        "Time  Axial Force  SG1\n" + rows("{t}     {other}         {v}"),
        "# Time,SG1\n" + rows("{t}.5,{v}"),
        "# Time (s) SG1 (MPa)\n" + rows("{t} {v}"),
        "Time;SG1;Angle\nsec;N/mm2;grad\n" + rows("{t};{v};1"),
        "Time,SG1\n[s],[MPa]\n" + rows("{t},{v}"),
        "Time,SG1\n" + rows("{t},{v} MPa"),
        "Time,SG1\n6\n" + rows("{t}.5,{v}"),
        "Kind,SG1\n" + "".join(f"{kind},{value}\n" for kind, value in zip(["Min", "Max"] * 3, LOADS, strict=True)),
        "SG1,Kind\n" + "".join(f"{value},{kind}\n" for kind, value in zip(["Min", "Max"] * 3, LOADS, strict=True)),
        "Time,SG1,Note\n" + rows("{t},{v},").replace("120,", "120,max"),
    ],
)
def test_other_layouts_are_read_whole_without_a_warning(history, text):
    found = history(text, "SG1")
    assert (found.values.tolist(), found.warnings) == (LOADS, [])


def test_spaces_do_not_show_whose_heading_is_whose(history):
    text = "Time Event SG1 SG2\n" + rows("{t} {v} {other}")
    with pytest.raises(FliError, match="no one column “SG1”"):
        history(text, "SG1")
    assert history(text, "2").values.tolist() == LOADS


@pytest.mark.parametrize(
    ("text", "row"),
    [
        ("t,F\n" + rows("{t},{v}") + ",\nMean,78\nStDev,34\n", 9),
        ("t,F\n" + rows("{t},{v}") + "Mittelwert:,78\n", 8),
        ("t,F\n" + rows("{t},{v}") + "Whatever it is called,78\n", 8),
        ("t,F\n" + rows("{t},{v}", LOADS[:3]) + "Max (MPa),120\n" + rows("{t},{v}", LOADS[3:]), 5),
        ("t,F\nMean,78\nMax,120\n" + rows("{t},{v}"), 2),
        ("t,F\ns,MPa\nGauge factor,2.1\n" + rows("{t},{v}"), 3),
        ("t,lane,F\n" + rows("{t},1,{v}") + ",Average,78\n", 8),
        ("Vehicle,F\n" + rows("Tank {t},{v}") + "Total,495\n", 8),
        ("F,\n" + rows("{v},") + "78,mean\n", 8),
        ("F\n" + rows("{v}") + "Mean: 78\n", 8),
        ("t,F\n" + rows("{t},{v}") + "P95,113\n", 8),
        ("t,F\n" + rows("{t},{v}") + "95%,113\n", 8),
        ("t,F\n" + rows("{t},{v}") + "95th percentile,113\n", 8),
        ("t,F\ns,MPa\nResistance,350\n" + rows("{t},{v}"), 3),
        ("F\n6\n" + rows("{v}"), 2),
        ("F\n3\n" + rows("{v}"), 2),
    ],
)
def test_numbers_that_are_no_loads_are_left_out_by_name(history, text, row):
    found = history(text, "F")
    assert (found.values.tolist(), codes(found)) == (LOADS, ["unused_rows"])
    assert found.warnings[0].message.startswith(f"Row {row}")


@pytest.mark.parametrize(
    ("text", "values", "row"),
    [
        ("t,F\n" + rows("{t},{v}") + "\n,78\n", [*LOADS, 78], 9),
        ("t,F\n" + rows("{t},{v}", LOADS[:4]) + "stop,55\n5,100\n", LOADS, 6),
        ("F\n4\n0\n8\n2\n6\n", [4, 0, 8, 2, 6], 2),
        ("F\n5\n0\n3\n1\n4\n0\n", [5, 0, 3, 1, 4, 0], 2),
        ("F\n6\n0.01\n" + rows("{v}"), [6, 0.01, *LOADS], 2),
        ("F\n" + rows("{v}", [*LOADS, *LOADS, 82.5]), [*LOADS, *LOADS, 82.5], 14),
        ("Event,F\nTaxi,0\nGust,80\nLanding,10\nMax,120\n", [0, 80, 10, 120], 5),
        ("F\n0\n6000\n7999\n10\n", [0, 6000, 7999, 10], 4),
        ("F\n" + rows("{v}", [*LOADS, 8888, 70]), [*LOADS, 8888, 70], 8),
    ],
)
def test_numbers_that_may_be_no_loads_are_read_with_a_warning(history, text, values, row):
    found = history(text, "F")
    assert (found.values.tolist(), codes(found)) == (values, ["doubtful_rows"])
    assert found.warnings[0].message.startswith(f"Row {row} ")


def test_a_column_that_ends_early_is_named(history):
    found = history("t,F\n" + rows("{t},{v}") + "6,\n7,\n", "F")
    assert "From row 8 on, h.txt has no values in “F”" in found.warnings[0].message


@pytest.mark.parametrize(
    "text",
    [
        "s,ksi\nTime,F\n" + rows("{t},{v}"),
        "Stress history (ksi)\nTime,F\n" + rows("{t},{v}"),
        "# stress [ksi]\n" + rows("{t},{v}.0"),
        "Time,F,Unit\n" + rows("{t},{v},ksi"),
        "Channel,Unit\nF,ksi\nG,MPa\n\nTime,F,G\n" + rows("{t},{v},1"),
        "Elapsed time  Gauge 1 (ksi)\n" + rows("{t} {v}"),
        "Time,StressKsi\n" + rows("{t},{v}"),
        "Time,S [kpsi]\n" + rows("{t},{v}"),
    ],
)
def test_a_unit_is_found_wherever_the_file_states_it(history, text):
    found = history(text, "2")
    assert (found.values.tolist(), found.chosen.values.unit.size) == (LOADS, pytest.approx(1))


def test_a_row_of_units_with_gaps_stays_under_its_headings(history):
    text = "Time\tLane\tSG1\tSG2\n\t\tMPa\t\n" + rows("{t}\t1\t{v}\t{other}")
    assert history(text, "SG1").chosen.values.heading == "SG1 (MPa)"


def test_a_groups_unit_holds_for_each_of_its_columns(history):
    assert history(",Stress (MPa),\nTime,S1,S2\n" + rows("{t},1,{v}"), "S2").chosen.values.unit.text == "MPa"
    assert history("Tested at 60 ksi\nTime,S\n" + rows("{t},{v}"), "S").chosen.values.unit is None


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("# scale factor: 6.895\nt,F\n" + rows("{t},{v}"), "Row 1 of h.txt says “# scale factor: 6.895”"),
        ("t,channel,F\n0,SG1,0\n0,SG2,0\n1,SG1,40\n1,SG2,20\n", "are of several channels"),
        ("t,F\n0,0\n10,40\n11,0\n2,90\n3,5\n", "In row 5 of h.txt, “t” steps back"),
    ],
)
def test_signs_that_the_rows_are_no_plain_history(history, text, said):
    [warning] = history(text, "F").warnings
    assert said in warning.message


def test_the_header_that_pandas_writes_is_no_load(history):
    assert history(",0,1\n" + rows("{t},{other},{v}"), "3").values.tolist() == LOADS


def test_points_that_may_group_thousands(history):
    text = "n;F\n0;0\n1;400\n2;1.200\n3;300\n"
    with pytest.raises(FliError, match=r"Row 4 of h\.txt has “1\.200” among whole numbers"):
        history(text, "F")
    assert history(text, "F", decimal_comma=True).values.tolist() == [0, 400, 1200, 300]
    assert history(text, "F", decimal_comma=False).values.tolist() == [0, 400, 1.2, 300]


@pytest.mark.parametrize("cells", ["0,5 1.200,25 400,5", "0.5 1,200.25 400.5"])
def test_a_number_with_both_marks_shows_which_is_which(history, cells):
    assert history("n;F\n" + "".join(f"1;{cell}\n" for cell in cells.split()), "F").values.tolist() == [
        0.5,
        1200.25,
        400.5,
    ]


def test_an_upper_and_a_lower_chord_are_no_peak_and_valley(history):
    assert history("Upper chord,Lower chord\n" + rows("{v},{other}"), "Upper chord").warnings == []


def test_the_decimal_mark_of_the_first_rows_holds_for_the_later_ones(history):
    cells = ["0,5", "1.200,25", "400,5", "7,5", "1.300", "2", "3", "4"]
    found = history("n;F\n" + "".join(f"1;{cell}\n" for cell in cells), "F")
    assert found.values.tolist() == [0.5, 1200.25, 400.5, 7.5, 1300, 2, 3, 4]


def test_cells_with_units(history):
    assert history("t,F\n" + rows("{t},{v}%"), "F").values.tolist() == pytest.approx([load / 100 for load in LOADS])
    assert history("t,F\n" + rows("{t},{v} kN"), "F").chosen.values.unit.text == "kN"
    with pytest.raises(FliError, match=r"has “50 ksi” under the heading “F \(MPa\)”"):
        history("t,F (MPa)\n" + rows("{t},{v} ksi"), "F")
    with pytest.raises(FliError, match=r"Row 8 of h\.txt is “9 ksi”"):
        history("t,F\n" + rows("{t},{v} MPa") + "6,9 ksi\n", "F")


@pytest.mark.parametrize(
    ("headings", "columns", "said"),
    [
        ("Time (s),F,G", ("1",), "is the time"),
        ("Timestamp,F,G", ("1",), "is the time"),
        ("Stress range (MPa),F,G", ("1",), "holds the ranges of cycles"),
        ("Max (MPa),Min (ksi),n", ("1", "2", "3"), "is not in the unit of “Max"),
        ("Max,Cycles,Min", ("1", "2", "3"), "“Cycles” of h.txt counts cycles"),
        ("Max,Min,Time (s)", ("1", "2", "3"), "is no count of cycles"),
        ("Max,Min,Mean", ("1", "2", "3"), "is no count of cycles"),
        ("Max,Min,Cumulative cycles", ("1", "2", "3"), "is a running total"),
        ("Max,Min,Exceedances", ("1", "2", "3"), "is a running total"),
        ("Max,Range,n", ("1", "2", "3"), "do not make a cycle"),
        ("Max,Min,End cycle", ("1", "2", "3"), "is a running total"),
        ("Max,Min,log N", ("1", "2", "3"), "is no count of cycles"),
        ("Range max,Range min,n", ("1", "2", "3"), "do not make a cycle"),
        ("Max,R,n", ("1", "2", "3"), "do not make a cycle"),
        ("Min,Max,n", ("1", "2", "3"), "Row 2 of h.txt has 50 in “Min” and 25 in “Max”"),
    ],
)
def test_a_heading_that_contradicts_its_use_is_refused(history, headings, columns, said):
    with pytest.raises(FliError, match=said):
        history(f"{headings}\n" + rows("{v},{other},7"), *columns)


@pytest.mark.parametrize("headings", ["Max,Min", "Load Maximum (kN),Load Minimum (kN)", "From,To", "Amplitude,Mean"])
def test_one_end_of_each_cycle_is_no_history(history, headings):
    assert codes(history(f"{headings}\n" + rows("{v},{other}"), "1")) == ["doubtful_column"]
