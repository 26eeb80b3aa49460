"""A compact specimen that grew by da/dN = 1e-11 ΔK³ under 8 kN at R = 0.5, as test machines write it down."""

import random
from contextlib import suppress

import numpy as np
import pytest

from fli_app import FliError
from fli_app.common.units import METRIC
from fli_app.models.cases import check_case
from fli_app.models.context import RunContext
from fli_app.models.runs import run_case

LENGTHS = np.arange(15, 27.1, 1.0)  # mm
CONSTANT = {"max": "8 kN", "R": 0.5}
FROM_FILE = {"type": "data"}


def highest_k(length):
    """ASTM E647's expression for W = 50 mm and B = 12.5 mm, in MPa√m."""
    x = length / 50
    shape = (2 + x) / (1 - x) ** 1.5 * (0.886 + 4.64 * x - 13.32 * x**2 + 14.72 * x**3 - 5.6 * x**4)
    return 8e-3 / (0.0125 * 0.05**0.5) * shape


CYCLES = np.round(np.append(0, np.cumsum(1e-3 / (1e-11 * (highest_k(LENGTHS[1:] - 0.5) / 2) ** 3))))
READINGS = {"Cycles": CYCLES, "Crack Length (mm)": LENGTHS}


def text_of(columns):
    cells = [np.broadcast_to(values, LENGTHS.shape) for values in columns.values()]
    rows = [
        "\t".join(f"{cell:.9g}" if cell.dtype.kind != "U" else cell for cell in row) for row in zip(*cells, strict=True)
    ]
    return "\n".join(["\t".join(columns), *rows, ""])


@pytest.fixture
def fit(tmp_path):
    """Gives C, and the codes of the warnings about the file."""

    def run(file, loading=CONSTANT, **keys):
        (tmp_path / "t.txt").write_text(file if isinstance(file, str) else text_of(file), encoding="utf-8")
        geometry = {"type": "compact-tension", "width": "50 mm", "thickness": "12.5 mm"}
        data = {"kind": "rate-fit", "data": "t.txt", "geometry": geometry, "loading": loading, **keys}
        finished = run_case(check_case(data, "case.toml"), data, RunContext(tmp_path))
        codes = [warning.code for warning in finished.result.file_warnings]
        return float(f"{finished.as_json(METRIC)['C']:.2g}"), codes

    return run


@pytest.mark.parametrize(
    "loads",
    [
        {"Maximum Axial Force (kN)": 8, "Minimum Axial Force (kN)": 4},
        {"Max. Load [N]": 8000, "Min. Load [N]": 4000},
        {"Load Max (lbf)": 1798.47, "Load Ratio": 0.5},
        {"Peak Force, kN": 8, "Valley Force, kN": 4},
        {"Fmax_kN": 8, "F_min_kN": 4},
        {"Fo (kN)": 8, "Fu (kN)": 4},
        {"Oberlast [kN]": 8, "Unterlast [kN]": 4},
        {"Ch 1 Kraft Max (kN)": 8, "Ch 1 Kraft Min (kN)": 4},
        {"Load(8800 (0,1):Load):Maximum (kN)": 8, "Load(8800 (0,1):Load):Minimum (kN)": 4},
        {"Force range (kN)": 4, "R-ratio": 0.5},
        {"ΔP (kN)": 4, "Pmin/Pmax": 0.5},
        {"Force amplitude (kN)": 2, "Mean force (kN)": 6},
        {"Pmax N": 8000, "Ratio": 0.5},
        {"Fa [kN]": 2, "Fm [kN]": 6},
        {"Pmax (kN)": 8, "Delta P (N)": 4000},
        {"Max Force Command (kN)": 8.1, "Max Force (kN)": 8, "Min Force Setpoint (kN)": 4.1, "Min Force (kN)": 4},
        {"Max Stress (MPa)": 12.8, "MaxLoad (kN)": 8, "MinLoad (kN)": 4, "Force (kN)": 6},
    ],
    ids=lambda loads: next(iter(loads)),
)
def test_a_machines_loads_are_read_and_are_checked_against_the_case(fit, loads):
    assert fit(READINGS | loads, FROM_FILE) == fit(READINGS | loads) == (1e-11, [])
    for wrong in ({"max": "10 kN"}, {"R": 0.1}):
        with pytest.raises(FliError, match=r"has loads of its own\. Row 3 has"):
            fit(READINGS | loads, CONSTANT | wrong)


@pytest.mark.parametrize(
    ("columns", "code"),
    [
        ({"Load (kN)": 8}, None),
        ({"Load (kN)": 10}, "loads_disagree"),
        ({"Actuator 2 (kN)": 10}, "loads_disagree"),
        ({"Pmax": 8}, None),
        ({"Ratio": 0.1}, "loads_disagree"),
        ({"UTS (MPa)": 400, "Max Temp (K)": 300}, "unused_columns"),
        ({"Pmax": 10}, "loads_disagree"),
        ({"Min Load (kN)": 0.8}, "loads_disagree"),
        ({"Pmax (kN)": [8] * 12 + [12]}, "loads_disagree"),
        ({"Pmax (kN)": [2] + [8] * 12}, None),
        ({"Pmax (kN)": ["8"] * 12 + ["---"]}, None),
        ({"Maximum K (kN/mm^1.5)": highest_k(LENGTHS) / 31.623}, None),
        ({"Delta K (MPa√m)": highest_k(LENGTHS) / 2, "Kmin": highest_k(LENGTHS) / 2}, None),
        ({"Delta K (MPa√m)": highest_k(LENGTHS)}, "k_disagrees"),
        ({"K Max (ksi√in)": highest_k(LENGTHS)}, "k_disagrees"),
        ({"Delta K Effective (MPa√m)": 3, "Opening load (kN)": 5, "Modulus (GPa)": 70}, "unused_columns"),
        ({"Delta N": 500, "Δa (mm)": 1, "a-a0 (mm)": 1, "Axial Count (segments)": 2 * CYCLES}, "unused_columns"),
    ],
)
def test_other_columns_are_checked_too(fit, columns, code):
    assert fit(READINGS | columns) == (1e-11, [code] if code else [])


def test_the_files_own_ratio_stands_before_the_cases(fit):
    file = READINGS | {"Pmax (kN)": 8, "Min Axial Force (kN)": 4}
    assert fit(file, FROM_FILE | {"R": 0.1}) == (1e-11, ["loads_disagree"])


@pytest.mark.parametrize(
    ("columns", "said"),
    [
        ({"Load (kN)": 8}, "has “Load \\(kN\\)”, but no maximum or range"),
        ({"Pmax (kN)": ["8"] * 12 + ["x"], "R": 0.5}, "Row 14: The load is “x”"),
        ({"Pmax (kN)": [8] * 12 + [0], "Pmin (kN)": 4}, "Row 14 of t.txt: Its load must be a tension"),
    ],
)
def test_loads_that_cannot_be_used_are_refused_by_name(fit, columns, said):
    with pytest.raises(FliError, match=said):
        fit(READINGS | columns, FROM_FILE)


MTS_TITLE = (
    "MTS 790.40 Fatigue Crack Growth\nSpecimen\tCT-7\nWidth (W)\t50\tmm\nThickness (B)\t12.5\tmm\n"
    "Maximum Force\t8\tkN\nLoad Ratio\t0.5\nPrecrack Maximum Force\t7\tkN\nda/dN limit 1e-7 mm/cycle\n"
    "Compliance coefficients\t1.001\t-4.6695\nK coefficients\t0.886\t4.64\n\n"
)
MTS_COLUMNS = {
    "Axial Count (segments)": 2 * CYCLES + 1,
    "Crack Length (mm)": LENGTHS,
    "Maximum Axial Force (kN)": 8,
    "Minimum Axial Force (kN)": 4,
    "Max K (MPa√m)": highest_k(LENGTHS),
    "da/dN (mm/cycle)": 1e-5,
    "Compliance (mm/kN)": 0.02,
}


def test_an_mts_export_opens_as_it_is(fit):
    header, *rows = text_of(MTS_COLUMNS).splitlines(keepends=True)
    second_block = "\nData Acquisition\t\t\t\t\t\tTime:\t1234.5\tSec\n" + header
    file = "".join([MTS_TITLE, header, *rows[:6], second_block, *rows[6:]])
    assert fit(file, FROM_FILE) == fit(file) == (1e-11, ["unused_columns", "half_cycles", "unused_rows"])


def test_a_title_block_is_checked_against_the_case(fit):
    title = "W = 40 mm, B = 12.5 mm\nMax load: 10 kN\nR = 0.5\n\n"
    assert fit(title + text_of(READINGS))[1] == ["loads_disagree", "size_disagrees"]


def test_a_unit_above_the_headings(fit):
    rows = text_of(READINGS | {"Max": 8, "Min": 4})
    assert fit("\t\tForce (kN)\t\n" + rows, FROM_FILE) == (1e-11, [])


@pytest.mark.parametrize(
    ("heading", "counts", "codes"),
    [
        ("Cycles", CYCLES + 0.5, []),
        ("Cycles", [f"{count + 0.5:,}" for count in CYCLES], []),
        ("Cycles", [f"{count + 100.5:.3f}" for count in CYCLES], []),
        ("Axial Count (cycles)", CYCLES, []),
        ("Axial Count", CYCLES, ["doubtful_column"]),
        ("Lastspielzahl", CYCLES, []),
        ("Segment Count", 2 * CYCLES, ["half_cycles"]),
        ("Ch 1 Count (segments)", 2 * CYCLES, ["half_cycles"]),
        ("Half-cycles", [f"{2 * count:,.0f}" for count in CYCLES], ["half_cycles"]),
        ("Reversals (x1000)", CYCLES / 500, ["half_cycles"]),
        ("2N", 2 * CYCLES, ["half_cycles"]),
        ("Cycles (k)", CYCLES / 1e3, []),
        ("N (M)", CYCLES / 1e6, []),
        ("Cycles (millions)", CYCLES / 1e6, []),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_counters(fit, heading, counts, codes):
    file = {heading: counts, "a (mm)": LENGTHS, "R": 0.5}
    assert fit(file) == fit(file, cycles_column=heading) == (1e-11, codes)


def test_rounding_that_changes_a_step_is_said(fit):
    assert fit({"Cycles": CYCLES / 1e4, "a (mm)": LENGTHS})[1] == ["rounded_cycles"]


@pytest.mark.parametrize(
    "heading", ["Time (s)", "t [h]", "Running Time", "Blocks", "Flights", "Count (passes)", "ΔN", "log N", "Force (kN)"]
)
def test_what_is_no_count_of_cycles_is_refused_even_when_it_is_named(fit, heading):
    with pytest.raises(FliError, match="no running count of cycles"):
        fit(text_of({heading: CYCLES, "a (mm)": LENGTHS}).replace("\t", ";"), cycles_column=heading)


@pytest.mark.parametrize("heading", ["a/W", "Δa (mm)", "∆a (mm)", "a - a0 (mm)", "Crack extension", "PD (V)", "W-a"])
def test_what_is_no_crack_length_is_refused_even_when_it_is_named(fit, heading):
    with pytest.raises(FliError, match="not the length of the crack"):
        fit(text_of({"Cycles": CYCLES, heading: LENGTHS}).replace("\t", ";"), length_column=heading, length_unit="mm")


@pytest.mark.parametrize(
    ("file", "said"),
    [
        ("kcycles\ta (mm)\n0\t15\n-1e308\t16\n", "Row 3: The count of cycles is “-1e308”"),
        ("Counts are half cycles\n\nN\ta (mm)\n0\t15\n100\t16\n", "says “Counts are half cycles”"),
        ("N\t2c (mm)\n0\t15\n100\t16\n", "its crack has one tip"),
    ],
)
def test_other_refusals(fit, file, said):
    with pytest.raises(FliError, match=said):
        fit(file)


@pytest.mark.parametrize("rows", ["\tMean\t21\n\tStDev\t3.9\n", "Average:\t500000\t21\nMax\t1e6\t27\n"])
def test_summary_rows_are_not_readings(fit, rows):
    assert fit(text_of({"Point": range(13)} | READINGS) + rows) == (1e-11, ["unused_columns", "unused_rows"])


def test_any_file_is_fitted_or_refused(fit):
    headings = [*MTS_COLUMNS, "kcycles", "N", "a (mm)", "R", "Fa (N)", "Mean force (kN)", "Pmax", "dK", "Specimen", ""]
    cells = ["", "0", "-1", "0.5", "1", "1e308", "-1e308", "1e-320", "nan", "1,250", "Mean", "9" * 5000, "(1 " * 300]
    chance = random.Random(1)
    for _ in range(80):
        columns = READINGS | dict.fromkeys(chance.sample(headings, 3), chance.choice((0.5, 8)))
        rows = [line.split("\t") for line in text_of(columns).splitlines()]
        for _ in range(chance.randint(0, 3)):
            row = chance.choice(rows)
            row[chance.randrange(len(row))] = chance.choice(cells + headings)
        with suppress(FliError):
            fit("\n".join(map("\t".join, rows)), chance.choice((CONSTANT, FROM_FILE, FROM_FILE | {"R": 0.1})))


@pytest.mark.parametrize(
    ("title", "codes"),
    [
        ("Specimen\tW (mm)\tB (mm)\tPmax (kN)\tR\nCT1\t50\t12.5\t8\t0.5", []),
        ("Specimen\tW (mm)\tB (mm)\tPmax (kN)\tR\nCT1\t50\t12.5\t6\t0.1", ["loads_disagree"] * 2),
        ("Specimen\ta0 (mm)\tPmax\nCT1\t15\t6 kN", ["loads_disagree"]),
        ("Width\tThickness\tMax Load\nmm\tmm\tkN\n40\t10\t6", ["loads_disagree", "size_disagrees", "size_disagrees"]),
        ("W\tB\tPmax\n50\t12.5\t8000", []),
        ("W\tB\tPmax\n40\t12.5\t6", ["loads_disagree", "size_disagrees"]),
        ("Type\tW\nMT\t50", ["specimen_disagrees"]),
        ("Specimen\tB\nWidth\t50\tmm", []),
        ("Specimen type: M(T)", ["specimen_disagrees"]),
        ("Geometry\tSENB", ["specimen_disagrees"]),
        ("Centre-cracked panel 4", ["specimen_disagrees"]),
        ("Specimen type: C(T)", []),
        ("Specimen: MT-3", []),
        ("Net thickness Bn = 10 mm", ["side_grooves"]),
        ("B = 12.5 mm, B_N = 10 mm", ["side_grooves"]),
        ("B = 14 mm, Bn = 11.2 mm", []),
        ("Net thickness\t12.5\tmm", []),
        ("Pre-crack length from notch: 2 mm", []),
        ("Lengths measured from the load line", []),
        ("Total count: 20000 segments", []),
        ("Counter shows cycles, not half cycles", []),
    ],
)
def test_a_title_block_about_the_specimen(fit, title, codes):
    assert fit(f"{title}\n\n{text_of(READINGS)}") == (1e-11, codes)


def test_a_title_block_with_a_row_for_each_specimen(fit):
    title = "Specimen\tPmax (kN)\nS1\t8\nS2\t4\n\n"
    first = text_of({"Specimen": "S1"} | READINGS | {"Pmax (kN)": 8, "R": 0.5})
    second = text_of({"Specimen": "S2"} | READINGS | {"Cycles": 8 * CYCLES, "Pmax (kN)": 4, "R": 0.5})
    assert fit(title + first + second.split("\n", 1)[1], FROM_FILE) == (1e-11, [])


@pytest.mark.parametrize("heading", ["Count (seg)", "Count (segs)", "Seg. count", "Half-cyc", "Count [Segmente]"])
def test_short_words_for_segments(fit, heading):
    assert fit({heading: 2 * CYCLES, "a (mm)": LENGTHS}, cycles_column=heading) == (1e-11, ["half_cycles"])


@pytest.mark.parametrize(
    ("header", "said"),
    [
        ("Counter shows half cycles\nN\ta (mm)", "Head that column “Half cycles”"),
        ("Count unit\tsegments\n\nN\ta (mm)", "Head that column “Half cycles”"),
        ("2 counts per cycle\nN\ta (mm)", "Head that column “Half cycles”"),
        ("N\tCrack length from notch (mm)", "measured from the load line"),
        ("N\ta from notch tip (mm)", "measured from the load line"),
        ("N\tCrack length from front face (mm)", "measured from the load line"),
        ("N\ta_from_edge_mm", "measured from the load line"),
        ("N\tRisslänge ab Kerbgrund (mm)", "measured from the load line"),
        ("Crack lengths are measured from the notch root\nN\ta (mm)", "measured from the load line"),
        ("Lengths in inches\nN\ta", "says “Lengths in inches”, but the unit that was given is mm"),
        ("Units: kip, in\nN\ta", "but the unit that was given is mm"),
        ("All dimensions are in cm.\nN\ta", "but the unit that was given is mm"),
        ("English units\nN\ta", "but the unit that was given is mm"),
    ],
)
def test_a_header_that_says_the_numbers_are_something_else(fit, header, said):
    with pytest.raises(FliError, match=said):
        fit(header + "\n" + text_of(READINGS).split("\n", 1)[1], length_unit="mm")


def test_a_title_gives_the_unit_unless_the_heading_does(fit):
    assert fit("Lengths in inches\n" + text_of({"N": CYCLES, "a": LENGTHS / 25.4})) == (1e-11, [])
    assert fit("Dimensions in inches\n" + text_of(READINGS)) == (1e-11, [])
    assert fit("Measured in air\n" + text_of({"N": CYCLES, "a": LENGTHS}), length_unit="mm") == (1e-11, [])


def with_remark(remark, line_index):
    lines = text_of(READINGS).splitlines()
    lines.insert(line_index, remark)
    return "\n".join([*lines, ""])


@pytest.mark.parametrize(
    ("remark", "line_index", "codes"),
    [
        ("Pmax = 6 kN", 14, ["loads_disagree"]),
        ("Pmax = 8 kN", 14, []),
        ("W = 40 mm", 14, ["size_disagrees"]),
        ("Load raised to 20 kN to break it", 14, []),
        ("Load raised to 10 kN", 7, ["loads_disagree"]),
        ("Max load increased from 8 kN to 10 kN.", 7, ["loads_disagree"]),
        ("New Pmax 10 kN", 7, ["loads_disagree"]),
        ("R changed to 0.1", 7, ["loads_disagree"]),
        ("Stopped for 2 h", 7, []),
    ],
)
def test_a_remark_is_checked_against_the_case(fit, remark, line_index, codes):
    assert fit(with_remark(remark, line_index)) == (1e-11, [*codes, "unused_rows"])


def test_a_remark_agrees_with_a_block_that_starts_there(fit):
    blocks = [CONSTANT, {"start": int(CYCLES[5]), "max": "10 kN", "R": 0.5}]
    _constant, codes = fit(with_remark("Load raised to 10 kN", 7), {"type": "blocks", "blocks": blocks})
    assert codes == ["unused_rows"]


def test_a_load_ratio_in_per_cent(fit):
    in_column = READINGS | {"Pmax (kN)": 8, "R": "10%"}
    assert fit(in_column, FROM_FILE) == fit(READINGS, CONSTANT | {"R": 0.1})
    assert fit("R = 10%\n" + text_of(READINGS), CONSTANT | {"R": 0.1})[1] == []
    assert fit("R = 10%\n" + text_of(READINGS))[1] == ["loads_disagree"]


def test_a_heading_with_a_space_is_split_at_the_tab(fit):
    with pytest.raises(FliError, match=r"Its columns are: Cycles, Crack extension\."):
        fit({"Cycles": CYCLES, "Crack extension": LENGTHS})
