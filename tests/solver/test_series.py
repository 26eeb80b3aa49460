import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import isotonic_regression

from tests.support.simulation import series_of

pairs = st.lists(st.lists(st.floats(0, 3), min_size=1, max_size=15), min_size=1, max_size=4)


def flattened(lists):
    sizes = np.array([len(values) for values in lists])
    return series_of(np.ones((2, sizes.sum())), np.repeat(sizes.cumsum() - sizes, sizes)), np.concatenate(lists)


@given(pairs)
def test_the_fit_that_never_falls_equals_scipys_for_each_pair(lists):
    series, values = flattened(lists)
    weights = 1.0 + (series.rows - series.first) % 3
    expected = [isotonic_regression(each, weights=1.0 + np.arange(len(each)) % 3).x for each in lists]
    assert series.non_decreasing(values, weights) == pytest.approx(np.concatenate(expected))


@given(pairs)
def test_the_running_maximum_restarts_with_each_pair(lists):
    series, values = flattened(lists)
    assert series.running_max(values).tolist() == np.concatenate([np.maximum.accumulate(x) for x in lists]).tolist()


def test_a_value_is_never_carried_into_the_next_pair():
    series, values = flattened([[1, np.nan], [np.nan, 2, np.nan]])
    np.testing.assert_array_equal(series.carried(values), [1, 1, np.nan, 2, 2])


def test_a_fall_after_a_long_level_run_is_pooled_with_all_of_it():
    first = np.repeat([0, 3, 1003], [3, 1000, 2])
    values = np.concatenate([[1, 3, 2], np.full(999, 5.0), [4], [0, 1]])
    fitted = series_of(np.zeros((2, first.size)), first).non_decreasing(values, np.ones(first.size))
    assert fitted == pytest.approx([1, 2.5, 2.5, *[4.999] * 1000, 0, 1])
