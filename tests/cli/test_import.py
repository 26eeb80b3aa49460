import json
from importlib.resources import files

import pytest

from fli_app.services.editing.changes import save_entry

HEADER = "bridge,date,event,2024-T3 (in),6061-T6 (in),crossings,inspector,notes\n"
CLEAN = HEADER + "AVLB-017,2026-01-12,install,0.500,0.500,,,\nAVLB-017,2026-06-30,reading,0.648,0.699,5000,,\n"


@pytest.fixture
def load(fli, tmp_path):
    def run(text, *options, status=0):
        (tmp_path / "in.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
        return fli("import", tmp_path / "in.csv", *options, status=status)

    return run


@pytest.fixture
def bridges(fli):
    return lambda *name: json.loads(fli("status", *name, "--json").stdout)


def codes(bridge):
    return [warning["code"] for warning in bridge["warnings"]]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (CLEAN, []),
        ("\ufeff" + CLEAN.replace("\n", "\r\n") + ",,,,,,,\r\n", []),
        (CLEAN.replace(",", ";").replace("0.", "0,"), []),
        (CLEAN.replace(",", "\t").upper(), []),
        (CLEAN.replace("0.648", '"0,648"'), []),
        (CLEAN.replace(" (in)", ""), ["--unit", "in"]),
        (
            CLEAN.replace("(in)", "(mm)")
            .replace("0.500", "12.7")
            .replace("0.648", "16.4592")
            .replace("0.699", "17.7546"),
            [],
        ),
        (CLEAN.replace("2026-01-12", "12/01/2026").replace("2026-06-30", "30/06/2026"), []),
        (CLEAN.replace("bridge,", "").replace("AVLB-017,", ""), ["--bridge", "AVLB-017"]),
        (HEADER + "".join(CLEAN.splitlines(keepends=True)[:0:-1]), []),
    ],
)
def test_the_clean_forms_give_one_result(load, bridges, text, options):
    assert "Imported 1 reading and 1 coupon pair" in load(text, *options).stdout
    [bridge] = bridges()
    assert (bridge["bridge"], bridge["readings"], bridge["last_reading"], bridge["warnings"]) == (
        "AVLB-017",
        1,
        "2026-06-30",
        [],
    )
    assert bridge["life_consumed"] == pytest.approx(0.49941, abs=1e-5)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("B,2026-07-01,reading,long,0.7", "2024-T3 is “long”, which is not a number"),
        ("B,2026-07-01,reading,0.7,NaN", "6061-T6 is “NaN”"),
        ("B,2026-07-01,reading,-0.7,0.7", "cannot be negative"),
        ("B,2026-07-01,reading,0.7,13.9", "wider than the coupon (4.000 in). Is it in mm?"),
        ("B,2026-07-01,reading,,", "Both crack lengths are empty"),
        ("B,2026-07-01,install,0.5,", "needs both"),
        ("B,2026-07-01,install,0.5,0.5,900", "Count from 0"),
        ("B,2026-07-01,replace,0.5,0.5", "install or reading"),
        ("B,2026-13-01,reading,0.7,0.7", "does not exist"),
        ("B,03/04/2026,reading,0.7,0.7", "--date-order"),
        ("B,,reading,0.7,0.7", "date is empty"),
        (",2026-07-01,reading,0.7,0.7", "bridge is empty"),
        ("B,2026-07-01,reading,0,648,0,699,5000,me", "more cells than the header"),
        ("B,2026-07-01,reading,0.7,0.7,-5", "whole number"),
        ("AVLB-017,2026-01-12,install,0.51,0.5", "with other lengths"),
        ('B,2026-07-01,reading,0.7,0.7,,,"open', "quotation marks"),
    ],
)
def test_one_bad_row_is_named_and_nothing_is_imported(load, tmp_path, row, cause):
    message = load(CLEAN + row, status=1).stderr
    assert "Row 4" in message
    assert cause in message
    assert not (tmp_path / "fli.db").exists()


def test_every_bad_row_is_listed_and_an_existing_database_is_untouched(load, tmp_path):
    load(CLEAN)
    before = (tmp_path / "fli.db").read_bytes()
    message = load(HEADER + "C,2026-07-01,,0.7,0.7\n\nC,2026-08-01,,x,0.7\nC,2026-09-01,,0.7,9\n", status=1).stderr
    assert [line[:5] for line in message.splitlines()[1:]] == ["Row 4", "Row 5"]
    assert (tmp_path / "fli.db").read_bytes() == before


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("", [], "is empty"),
        (HEADER, [], "no rows"),
        (b"PK\x03\x04\xff\x00", [], "is damaged"),
        (CLEAN.replace(" (in)", ""), [], "needs its unit"),
        (CLEAN.replace("(in)", "(cm)"), [], "needs its unit"),
        (CLEAN, ["--unit", "mm"], "is not in mm"),
        (CLEAN, ["--bridge", "other"], "was given as"),
        (CLEAN.replace("date", "when"), [], "no column for: date"),
        (CLEAN.replace("notes", "Date"), [], "two columns for date"),
        (CLEAN.replace("2026-01-12", "1/13/2026").replace("2026-06-30", "30/6/2026"), [], "Some dates"),
        ("assembly,cycles,2024-T3 (in),6061-T6 (in)\nA,100,0.6,0.6", [], "no row of 0 cycles"),
    ],
)
def test_a_file_that_cannot_be_understood_is_refused(load, text, options, cause):
    assert cause in load(text, *options, status=1).stderr


def test_a_missing_file(fli, tmp_path):
    assert "cannot be read" in fli("import", tmp_path / "none.csv", status=1).stderr


@pytest.mark.parametrize(("order", "last"), [("dmy", "2026-04-03"), ("mdy", "2026-03-04")])
def test_the_date_order_settles_an_ambiguous_date(load, bridges, order, last):
    load(CLEAN.replace("2026-06-30", "03/04/2026"), "--date-order", order)
    assert bridges()[0]["last_reading"] == last


def test_a_dry_run_reports_and_stores_nothing(load, bridges, tmp_path):
    assert "Would import 1 reading" in load(CLEAN, "--dry-run").stdout
    assert not (tmp_path / "fli.db").exists()
    load(CLEAN)
    assert "half_length" in load(HEADER + "AVLB-017,2026-08-01,,0.33,0.35", "--dry-run").stdout
    assert bridges()[0]["readings"] == 1


def test_without_an_install_row_the_standard_pair_is_assumed(load, bridges):
    assert "assumed_installation" in load("bridge,date,2024-T3 (in),6061-T6 (in)\nB,2026-06-30,0.92232,0.9875").stdout
    [bridge] = bridges()
    assert (bridge["life_consumed"], codes(bridge)) == (pytest.approx(1, rel=1e-4), ["assumed_installation"])
    load(HEADER + "b,2025-01-01,install,0.5,0.5")
    assert [(b["life_consumed"], b["warnings"]) for b in bridges()] == [(bridge["life_consumed"], [])]


def test_readings_before_the_first_install_row_are_not_lost(load, bridges):
    load(CLEAN + "AVLB-017,2025-12-01,reading,0.648,0.699")
    [bridge] = bridges()
    assert bridge["life_consumed"] == pytest.approx(2 * 0.49941, abs=1e-4)
    assert "assumed_installation" in codes(bridge)


@pytest.mark.parametrize("earlier", [CLEAN, HEADER])
@pytest.mark.parametrize("order", [1, -1])
def test_a_last_reading_on_the_day_of_a_change_belongs_to_the_old_pair(load, bridges, earlier, order):
    rows = ["AVLB-017,2026-09-01,reading,0.92232,0.9875\n", "AVLB-017,2026-09-01,install,0.5,0.5\n"][::order]
    load(earlier + "".join(rows) + "AVLB-017,2026-12-01,reading,0.648,0.699")
    assert bridges()[0]["life_consumed"] == pytest.approx(1.4994, abs=1e-3)


def test_importing_again_adds_nothing_even_after_a_correction(load, bridges, workspace):
    load(CLEAN)
    book = workspace.logbook(workspace.bridge_named("AVLB-017").id)
    save_entry(workspace, book.bridge.id, book.readings[0]._replace(al2024=0.66), "misread")
    assert "rows recorded already: 2" in load(CLEAN).stdout
    assert [row["al2024_in"] for row in bridges("AVLB-017")[0]["history"]] == [0.66]


def test_a_doubtful_row_is_kept_and_flagged(load, bridges):
    assert "(jump)" in load(CLEAN + "AVLB-017,2026-08-01,reading,1.68,0.73").stdout
    [bridge] = bridges()
    assert (bridge["readings"], codes(bridge)[0]) == (2, "jump")


def test_a_broken_coupon_and_a_column_that_is_not_read(load, bridges):
    assert "not read: weather" in load(CLEAN.replace("notes", "weather") + "AVLB-017,2026-12-01,,Broken,0.9").stdout
    assert bridges()[0]["at_least"] is True


def test_a_lab_log(load, bridges):
    load((files("fli_app.resources") / "examples" / "lab_assemblies.csv").read_bytes())
    assert [(b["bridge"][-1], b["readings"]) for b in bridges()] == list(
        zip("EGHIJK", (8, 12, 17, 17, 19, 9), strict=True)
    )
    [assembly] = bridges("assembly e")
    assert (assembly["last_reading"], assembly["history"][0]["cycles"]) == (None, 2000)
    assert assembly["history"][0]["stress_range_ksi"] == pytest.approx(23.9, rel=0.025)
    assert "name of a lab assembly" in load(CLEAN.replace("AVLB-017", "Assembly E"), status=1).stderr


def test_the_same_reading_in_millimetres_or_with_another_count_is_not_added_again(load, bridges):
    load(CLEAN)
    assert "Imported 0 readings" in load(HEADER.replace("(in)", "(mm)") + "AVLB-017,2026-06-30,,16.46,17.75").stdout
    assert "(counts_left_out): Row 3" in load(CLEAN.replace("5000", "5100")).stdout
    assert bridges()[0]["readings"] == 1


def test_a_log_that_starts_on_a_change_of_coupons_keeps_the_old_pairs_life(load, bridges):
    load(HEADER + "B,2025-01-12,reading,0.648,0.699\nB,2025-01-12,install,0.5,0.5\nB,2026-01-12,,0.92232,0.9875")
    assert bridges()[0]["life_consumed"] == pytest.approx(1.4994, abs=1e-3)


def test_a_stress_that_is_added_to_a_stored_row_is_reported(load):
    load(CLEAN)
    again = CLEAN.replace("inspector", "pre-crack stress (ksi)").replace("0.500,,", "0.500,,20")
    assert "(counts_left_out): Row 2 is" in load(again).stdout


def test_an_installation_with_other_lengths_is_refused_until_it_is_taken_as_a_correction(load, bridges):
    load(CLEAN)
    longer_start = CLEAN.replace("0.500,0.500", "0.550,0.550")
    refused = load(longer_start, status=1)
    assert "with other lengths. If the file is right, give --correct." in refused.stderr
    assert "Stored: 2024-T3 0.500 in, 6061-T6 0.500 in. In the file: 2024-T3 0.550 in" in refused.stdout
    assert "Would make 1 correction" in load(longer_start, "--correct", "--dry-run").stdout
    assert bridges()[0]["life_consumed"] == pytest.approx(0.5, abs=0.01)
    assert "(figure_lowered): The figure of AVLB-017 went down from 50 %" in load(longer_start, "--correct").stdout
    assert bridges()[0]["life_consumed"] < 0.4


def test_each_new_bridge_is_named(load):
    assert load(CLEAN).stdout.splitlines()[1] == "New bridge: AVLB-017"
    names = [f"Span {number}" for number in range(60)]
    lines = load(CLEAN + "".join(f"{name},2026-01-12,install,0.5,0.5\n" for name in names)).stdout.splitlines()[1:]
    assert " ".join(line.strip() for line in lines) == f"New bridges: {', '.join(names)}"
    assert max(map(len, lines)) <= 120
