"""Each filled cell of a readings file is used, refused, or named in a warning with its row."""

import pytest

from fli_app.exchange.tables.table import PastedText
from fli_app.services.transfer.import_rows import read_readings
from fli_app.services.transfer.importing import ImportRefusedError, file_warnings, import_readings, preview
from tests.support.records import site_of

HEADER = "bridge,date,event,2024-T3 (in),6061-T6 (in)"
ROWS = (
    "B-1,2022-01-15,install,0.5,0.5",
    "B-1,2022-04-16,reading,0.532,0.549",
    "B-1,2023-01-14,reading,0.66,0.729",
)
LIFE = "unmeasured life (%)"


def file_with(heading, cells, more_rows=""):
    lines = [f"{HEADER},{heading}", *(f"{row},{cell}" for row, cell in zip(ROWS, cells, strict=True))]
    return read_readings(PastedText("\n".join(lines) + "\n" + more_rows))


def warnings_of(workspace, file):
    return file_warnings(file, import_readings(workspace, file))


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        (LIFE, ["30", "", ""]),
        (LIFE, ["", "30", ""]),
        (LIFE, ["30%", "0", "0"]),
        (LIFE, ["30 %", "30 %", "30 %"]),
        ("unmeasured life (fraction)", ["0.3", "", ""]),
    ],
)
def test_a_life_beside_lengths_is_service_and_counts_once(workspace, heading, cells):
    assert "life_as_service" in dict(warnings_of(workspace, file_with(heading, cells)))
    assert site_of(workspace).life == pytest.approx(0.84, abs=0.01)
    assert not import_readings(workspace, file_with(heading, cells))


def test_a_life_that_is_recorded_for_another_date_is_not_added_again(workspace):
    import_readings(workspace, file_with(LIFE, ["", "", ""], "B-1,,service,,,30%\n"))
    [warning] = warnings_of(workspace, file_with(LIFE, ["30", "", ""]))
    assert "row 2 is that of another row or entry" in warning.message
    assert site_of(workspace).life == pytest.approx(0.84, abs=0.01)


@pytest.mark.parametrize(
    ("heading", "cells", "more_rows", "refusal"),
    [
        (LIFE, ["30", "35", ""], "", "Row 3: .*running totals"),
        (LIFE, ["", "-5", ""], "", "Row 3: The share of life"),
        (LIFE, ["", "", ""], "B-1,,,,,30\n", "Row 5: It has an unmeasured life, but no date"),
        (LIFE, ["", "", ""], "B-1,2099-01-01,,,,30\n", "Row 5: .*event service"),
        ("unmeasured life (years)", ["3", "", ""], "", "Row 1: .*in %"),
        ("crossings", ["4000", "", ""], "", "Row 2: An installation has a count"),
        ("crossings", ["", "30%", ""], "", "Row 3: .*not a number"),
        ("applied stress (ksi)", ["", "30%", ""], "", "Row 3: .*not a number"),
    ],
)
def test_a_number_that_cannot_be_placed_is_refused(workspace, heading, cells, more_rows, refusal):
    with pytest.raises(ImportRefusedError, match=refusal):
        import_readings(workspace, file_with(heading, cells, more_rows))


@pytest.mark.parametrize(
    ("heading", "cells", "more_rows", "code", "said"),
    [
        ("unmeasured life", ["0.3", "", ""], "", "small_life", "row 2"),
        ("pre-crack stress (ksi)", ["15", "15", "20"], "", "unused_cells", "row 4"),
        ("bridge unit", ["Depot 4", "Depot 5", ""], "", "unused_cells", "row 2"),
        ("bridge state", ["", "scrapped", ""], "", "unused_cells", "row 3"),
        ("", ["", "7", ""], "", "unused_columns", "column 6 (from row 3)"),
        ("Stress (amplitude; ksi)", ["", "9", "9"], "", "unused_columns", "amplitude"),
        ("notes", ["", "", ""], "Checked\n\nSigned\nFiled\n", "unused_rows", "rows 7–8"),
        (LIFE, ["", "", ""], 2 * "B-1,,service,,,10\n", "service_repeated", "Row 6"),
    ],
)
def test_what_is_not_used_is_named(workspace, heading, cells, more_rows, code, said):
    assert said in dict(warnings_of(workspace, file_with(heading, cells, more_rows)))[code]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("pre-crack stress (ksi)", "20"), ("lot", "L7"), ("applied stress (ksi)", "16"), ("pair installed", "2022-01-15")],
)
def test_a_value_that_is_filled_down_needs_no_warning(workspace, heading, cell):
    assert warnings_of(workspace, file_with(heading, 3 * [cell])) == []


def test_a_number_in_a_title_and_a_known_bridges_other_type_are_named(workspace):
    file = read_readings(PastedText(f"Life used before: 30 %\n{HEADER}\n{ROWS[0]}\n"))
    assert "row 1 (“Life used before: 30 %”)" in dict(warnings_of(workspace, file))["unused_cells"]
    assert "other_type" in dict(warnings_of(workspace, file_with("bridge type", ["Steel", "", ""])))


ROW_OF_EVENT = {
    "install": {"2024-T3 (in)": "0.5", "6061-T6 (in)": "0.5"},
    "assumed install": {"2024-T3 (in)": "0.5", "6061-T6 (in)": "0.5"},
    "reading": {"2024-T3 (in)": "0.6", "6061-T6 (in)": "0.7"},
    "service": {LIFE: "10"},
    "traffic": {"crossings": "5", "heaviest vehicle (tons)": "60"},
    "no entry": {},
}
OTHER_VALUES = {
    "date": "2022-02-02",
    "2024-T3 (in)": "0.51",
    "6061-T6 (in)": "broken",
    "crossings": "700",
    LIFE: "30",
    "applied stress (ksi)": "17",
    "pre-crack stress (ksi)": "19",
    "accuracy (in)": "0.03",
    "heaviest vehicle (tons)": "65",
    "lot": "L7",
    "inspector": "Ann",
    "notes": "wet",
    "pair installed": "2021-01-01",
    "confirmed doubts": "jump",
    "bridge type": "Steel",
    "bridge unit": "Depot 4",
    "bridge notes": "old",
    "bridge state": "retired",
}


def outcome_of(kind, cells):
    """Give all that an import of this row would store, refuse or warn of. A lab's reading follows its start."""
    rows = [{kind: "B", "date": "2022-01-15", **cells}]
    if kind == "assembly" and cells["event"] == "reading":
        rows = [{kind: "B", "event": "install", **ROW_OF_EVENT["install"]}, {"crossings": "500", **rows[0]}]
    headings = [kind, "event", *OTHER_VALUES]
    lines = [headings, *([row.get(heading, "") for heading in headings] for row in rows)]
    file = read_readings(PastedText("".join(",".join(line) + "\n" for line in lines)))
    plan = preview(None, file)
    records = [*plan.bridges, *plan.pairs, *plan.readings, *plan.service, *plan.traffic]
    values = [value for record in records for field, value in record._asdict().items() if not field.endswith("id")]
    return values, plan.problems, file_warnings(file, plan)


@pytest.mark.parametrize(
    ("kind", "event"),
    [*(("bridge", event) for event in ROW_OF_EVENT), *(("assembly", event) for event in ("install", "reading"))],
)
def test_no_cell_of_any_event_goes_unnoticed(kind, event):
    cells = {"event": event, **ROW_OF_EVENT[event]}
    usual = outcome_of(kind, cells)
    assert usual[1] == []
    unnoticed = [head for head, value in OTHER_VALUES.items() if outcome_of(kind, {**cells, head: value}) == usual]
    assert [heading for heading in unnoticed if heading not in str(usual[2])] == []
