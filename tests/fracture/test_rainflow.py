"""Counting cycles, against the `rainflow` package."""

from collections import Counter

import numpy as np
import pytest
import rainflow as package
from hypothesis import given, settings
from hypothesis import strategies as st

from fli_app import FliError
from fli_app.exchange.load_histories.columns import HistoryColumns
from fli_app.exchange.load_histories.reader import read_history
from fli_app.fracture.engine.rainflow import rainflow, repeated_cycles, turning_points

HISTORIES = st.lists(st.integers(-5, 5), min_size=3, max_size=30).map(lambda values: np.array(values, float))


def counted(history):
    found, totals = rainflow(history), Counter()
    for size, count in zip(found.ranges.tolist(), found.counts.tolist(), strict=True):
        totals[size] += count
    return sorted(totals.items())


@settings(max_examples=300)
@given(HISTORIES)
def test_the_count_is_the_packages(history):
    assert counted(history) == [cycle for cycle in package.count_cycles(history) if cycle[0]]


@pytest.mark.parametrize(
    ("name", "column"),
    [("sequence_rainflow_2.txt", None), ("sequence_closure_1.txt", None), ("lerelva_bridge_strain.txt", "2")],
)
def test_public_sequences(public, name, column):
    history = read_history(public / name, HistoryColumns(column)).values
    assert counted(history) == package.count_cycles(history)


@settings(max_examples=300)
@given(HISTORIES)
def test_a_repeated_history_has_the_cycles_that_one_more_repeat_adds(history):
    more, fewer = (Counter(dict(counted(np.tile(history, times)))) for times in (4, 3))
    peaks, valleys = repeated_cycles(history, counted=True)
    assert Counter((peaks - valleys).tolist()) == more - fewer


@settings(max_examples=500)
@given(HISTORIES)
def test_peaks_keep_their_order_and_the_valley_before_them(history):
    values = [v for i, v in enumerate(history) if not i or v != history[i - 1]]
    values = values[:-1] if len(values) > 1 and values[-1] == values[0] else values
    expected = []
    for index, value in enumerate(values):
        if values[index - 1] < value > values[(index + 1) % len(values)]:
            back = index
            while values[(back - 1) % len(values)] < values[back % len(values)]:
                back -= 1
            expected.append((value, values[back % len(values)]))
    assert list(zip(*repeated_cycles(history, counted=False), strict=True)) == expected
    assert repeated_cycles(history, counted=True)[0].tolist() == [peak for peak, _ in expected]


@pytest.mark.parametrize(("history", "cycles"), [([], []), ([2], []), ([2, 2, 2], []), ([0, 3], [(3, 0.5)])])
def test_flat_and_short_histories(history, cycles):
    assert counted(np.array(history, float)) == cycles


def test_a_nan_is_refused():
    with pytest.raises(FliError, match="Point 3 of"):
        turning_points(np.array([0, 9, np.nan, 1]))
