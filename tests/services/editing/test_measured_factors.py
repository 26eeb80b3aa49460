from datetime import date

import numpy as np
import pytest
from nptdms import ChannelObject, TdmsWriter
from openpyxl import Workbook

from fli_app.common.errors import FliError
from fli_app.common.formatting import date_text
from fli_app.exchange.load_histories.gauge_pair import GaugeFile, gauge_choices
from fli_app.services.editing.measured_factors import Moduli, example_location, measure_factor
from fli_app.solver.damage import COUPON_MODULUS, STEEL_MODULUS
from tests.solver.test_stress_factor import TRAFFIC, crossings

NOISE = np.random.default_rng(1).normal(size=TRAFFIC.size)
ALUMINIUM = Moduli()
STEEL_LOCATION = Moduli(COUPON_MODULUS, STEEL_MODULUS)


@pytest.fixture
def record(tmp_path):
    def write(first=TRAFFIC, second=1.5 * TRAFFIC, headings="A (µε),B (µε)"):
        rows = [f"{index / 100},{a:.9f},{b:.9f}" for index, (a, b) in enumerate(zip(first, second, strict=True))]
        path = tmp_path / "survey.csv"
        path.write_text("\n".join([f"Time (s),{headings}", *rows]), encoding="utf-8")
        return GaugeFile(path)

    return write


def measured(file, at_coupons="A", at_location="B", moduli=ALUMINIUM):
    return measure_factor(file, at_coupons=at_coupons, at_location=at_location, exponent=3.51, moduli=moduli)


def codes(result):
    return [warning.code for warning in result.warnings]


def test_a_clean_record_gives_the_factor_and_its_source(record):
    result = measured(record(TRAFFIC + 40, 1.5 * TRAFFIC - 300))
    assert (result.factor, result.warnings) == (1.5, [])
    assert result.source == (
        f"Worked out as 1.5 from survey.csv on {date_text(date.today())}: “B (µε)” over “A (µε)”, by "
        "damage-equivalent rainflow ranges, exponent 3.51."
    )


@pytest.mark.parametrize(
    ("headings", "scale", "moduli", "factor", "warnings"),
    [
        ("A (µε),B (µε)", 1, STEEL_LOCATION, 29 / 10.3, []),
        ("A (MPa),B (MPa)", 1, STEEL_LOCATION, 1, []),  # stresses have their moduli in them already
        ("A (µε),B (mm/m)", 0.001, ALUMINIUM, 1, ["different_units"]),
        ("A (ksi),B (MPa)", 6.894757, ALUMINIUM, 1, ["different_units"]),
        ("A (µε),B (ksi)", 0.029, STEEL_LOCATION, 29 / 10.3, ["different_units"]),
        ("A (µε),B (mV/V)", 1, ALUMINIUM, 1, ["different_units"]),
        ("A (mV/V),B (mV/V)", 1, ALUMINIUM, 1, ["unknown_units"]),
        ("A (µε),B", 1, ALUMINIUM, 1, ["unknown_units"]),
        ("A,B", 1, STEEL_LOCATION, 29 / 10.3, ["unknown_units"]),
    ],
)
def test_units_and_materials(record, headings, scale, moduli, factor, warnings):
    result = measured(record(second=1.2 * scale * TRAFFIC, headings=headings), moduli=moduli)
    assert (result.factor, codes(result)) == (pytest.approx(1.2 * factor, rel=5e-4), warnings)


@pytest.mark.parametrize(
    ("first", "second", "code"),
    [
        (TRAFFIC, -1.5 * TRAFFIC, "opposite_sign"),
        (TRAFFIC, np.roll(TRAFFIC, 20), "low_correlation"),
        (TRAFFIC + 30 * NOISE, TRAFFIC, "noise"),
        (TRAFFIC, 100 * NOISE, "noise"),
        (TRAFFIC, crossings(1000, 1000, 1000, 1000, 1000), "ratios_disagree"),
        (TRAFFIC, np.minimum(TRAFFIC, 850), "clipped_peaks"),
        (TRAFFIC, TRAFFIC, "same_values"),
        (crossings(900), crossings(1000), "few_cycles"),
    ],
)
def test_a_doubtful_record_warns_and_its_source_keeps_the_warning(record, first, second, code):
    result = measured(record(first, second))
    assert code in codes(result)
    assert code.replace("_", " ") in result.source.partition("Warnings:")[2]


@pytest.mark.parametrize(
    ("contents", "channels", "message"),
    [
        ({}, ("A", "2"), "“A .µε.” is chosen for both"),
        ({}, ("A", "C"), "no one column “C”"),
        ({}, ("Time", "B"), "“Time .s.” of survey.csv is the time"),
        ({"second": 0 * TRAFFIC + 7}, ("A", "B"), "“B .µε.” of survey.csv is flat"),
        ({"headings": "A (µε),B (kN)"}, ("A", "B"), "“B .kN.” of survey.csv is a force"),
        ({"second": 1000 * TRAFFIC}, ("A", "B"), "factor of 1000"),
        ({"second": np.append(TRAFFIC[1:], -99999)}, ("A", "B"), "out of range or missing"),
        ({"second": np.append(np.nan, TRAFFIC[1:])}, ("A", "B"), "Row 2"),
    ],
)
def test_a_record_that_gives_no_factor_is_refused_by_name(record, contents, channels, message):
    with pytest.raises(FliError, match=message):
        measured(record(**contents), *channels)


def test_a_channel_that_ends_early_and_a_file_of_one_gauge_are_refused(tmp_path):
    path = tmp_path / "short.csv"
    path.write_text("A,B\n0,0\n5,6\n1,2\n7,\n")
    with pytest.raises(FliError, match="“A” has 4 points and “B” has 3"):
        measured(GaugeFile(path))
    path.write_text("Time (s),A\n0,0\n1,6\n2,2\n")
    with pytest.raises(FliError, match="fewer than two channels"):
        gauge_choices(GaugeFile(path))


def test_a_loggers_file_a_workbook_and_a_bare_table_give_the_same_factor(tmp_path):
    first = TRAFFIC.round()
    with TdmsWriter(tmp_path / "a.tdms") as writer:
        writer.write_segment([ChannelObject("Span", "A", first), ChannelObject("Span", "B", 2 * first)])
    book = Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Run 2")
    for row in [("A", "B"), *zip(first, 2 * first, strict=True)]:
        sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    (tmp_path / "a.csv").write_text("".join(f"{value:.0f},{2 * value:.0f}\n" for value in first))
    for file in (
        GaugeFile(tmp_path / "a.tdms"),
        GaugeFile(tmp_path / "a.xlsx", "Run 2"),
        GaugeFile(tmp_path / "a.csv"),
    ):
        assert measured(file, *gauge_choices(file).values()).factor == 2


def test_the_simulated_example_gives_the_factor_that_it_was_made_with():
    location = example_location()
    assert location.stress_factor == pytest.approx(1.15, abs=0.005)
    assert ("simulated" in location.source, "Warnings" in location.source) == (True, False)
