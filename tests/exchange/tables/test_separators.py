"""The choice of a text's separator."""

import pytest

from fli_app.exchange.growth_tests.reader import growth_table
from fli_app.exchange.tables.table import PastedText, read_table


@pytest.mark.parametrize("heading", ["Crack depth (mm)", "Crack growth (mm)", "Crack opening displacement (mm)"])
def test_a_space_in_a_heading_parts_nothing_in_a_file_of_tabs(heading):
    table = growth_table(PastedText(f"Cycles\t{heading}\n0\t15\n1000\t16\n2000\t17\n"))
    assert table.header.headings == ["Cycles", heading]


def test_aligned_columns_with_decimal_commas():
    text = "Time    Gauge 3 (ue)    Note\n" + "".join(f"Run {number}   -19{number},75\n" for number in range(6))
    assert read_table(PastedText(text)).row(0) == ["Run 0", "-190,75", ""]
