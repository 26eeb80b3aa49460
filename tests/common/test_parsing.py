from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fli_app.common.errors import FliError
from fli_app.common.formatting import count_text, percent_text
from fli_app.common.parsing import parse_count, parse_date, parse_number
from fli_app.common.text import clean_name, name_key, natural_key
from fli_app.common.units import INCH, METRIC


@pytest.mark.parametrize("text", ["0.648", "0,648", " .648 ", ",648", "+0.648", "6.48e-1"])
def test_a_number_may_have_either_decimal_mark(text):
    assert parse_number(text, "It") == 0.648


@pytest.mark.parametrize("text", ["abc", "nan", "inf", "-Infinity", "1e999", "1,000.5", "0.6 4", "1_0", "0x1", "١"])
def test_what_is_no_finite_number_is_refused_by_name(text):
    with pytest.raises(FliError, match=r"The length is .* not a number"):
        parse_number(text, "The length")


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_any_float_reads_back_with_either_mark(value):
    assert parse_number(repr(value), "It") == parse_number(repr(value).replace(".", ","), "It") == value


@pytest.mark.parametrize("text", ["12500", "12,500", "12.500", "12 500", "12500.0", "1.25e4"])
def test_a_count_may_be_grouped(text):
    assert parse_count(text, "It") == 12_500


@pytest.mark.parametrize("text", ["-1", "2.5", "5.000", "many", ""])
def test_a_count_that_is_not_plainly_whole_is_refused(text):
    with pytest.raises(FliError, match="The count is"):
        parse_count(text, "The count")


@pytest.mark.parametrize(
    ("text", "order"), [("2026-04-23", None), ("23/04/2026", None), ("4/23/2026", None), ("23.4.2026", "dmy")]
)
def test_dates(text, order):
    assert parse_date(text, order) == date(2026, 4, 23)


@pytest.mark.parametrize(
    ("text", "cause"), [("03/04/2026", "day first or month first"), ("2026-02-30", "does not exist"), ("May", "May")]
)
def test_a_date_is_never_guessed(text, cause):
    with pytest.raises(FliError, match=cause):
        parse_date(text)


def test_names():
    assert name_key(" avlb-017 ") == name_key("AVLB-017")
    assert clean_name(" A \n B ", "It") == "A B"
    assert sorted(["B-10", "b-9"], key=natural_key) == ["b-9", "B-10"]


def test_numbers_show_their_unit_and_no_false_digits():
    assert (INCH.length.text(0.5), METRIC.length.text(0.5)) == ("0.500 in", "12.70 mm")
    assert (INCH.stress.text(16.5), METRIC.stress.text(16.5)) == ("16.5 ksi", "114 MPa")
    assert METRIC.intensity.per_internal == pytest.approx(1.0988, abs=1e-4)
    assert count_text(11_011) == "11,000"
    assert (percent_text(0), percent_text(0.001), percent_text(0.624)) == ("0 %", "<1 %", "62 %")
