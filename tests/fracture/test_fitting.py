import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from fli_app import FliError
from fli_app.common.units import INCH, METRIC
from fli_app.fracture.fitting import fit_law
from fli_app.fracture.reduction import ReductionMethod
from fli_app.fracture.regression import MeasuredRates
from fli_app.fracture.specimen_fits import FitOptions, fit_specimens
from fli_app.records.lab import LoadBlock
from tests.support.lab_logs import paris, specimen
from tests.verification.refitting import coverage


def scattered(law, seed=0, count=30, noise=0.1, ratio=0.1):
    draw = np.random.default_rng(seed)
    delta_k, ratios = np.sort(draw.uniform(10, 40, count)), np.resize(ratio, count)
    return MeasuredRates(delta_k, law(delta_k, ratios) * draw.lognormal(0, noise, count), ratios)


def fitted(law, rates, **options):
    return fit_law(law, rates, np.zeros(rates.rate.size, int), **options)


def bilinear(delta_k, _ratio):
    return np.maximum(4.9e-8 * delta_k**2.17, 9e-12 * delta_k**4.9)


@pytest.mark.parametrize("units", [INCH, METRIC])
def test_paris_and_its_intervals_are_scipys_in_either_units(units):
    rates = scattered(paris)
    line = stats.linregress(
        np.log(rates.delta_k * units.intensity.per_internal), np.log(rates.rate * units.rate.per_internal)
    )
    t, found = stats.t.ppf(0.975, 28) * np.array([0, -1, 1]), fitted("paris", rates)
    assert found.constants(units)["n"] == pytest.approx(line.slope + t * line.stderr)
    assert np.log(found.constants(units)["C"]) == pytest.approx(line.intercept + t * line.intercept_stderr)
    assert found.r_squared == pytest.approx(line.rvalue**2)


@settings(max_examples=30)
@given(st.integers(0, 1000), st.integers(8, 40))
def test_no_transition_on_a_fine_grid_fits_better(seed, count):
    rates = scattered(bilinear, seed, count, noise=0.02)
    x, y = np.log(rates.delta_k), np.log(rates.rate)
    knees = np.linspace(max(x[2], x[0] + np.ptp(x) / 10), min(x[-3], x[-1] - np.ptp(x) / 10), 300)
    least = min(np.linalg.lstsq(np.column_stack([x**0, x, np.maximum(x - knee, 0)]), y)[1][0] for knee in knees)
    assert fitted("bilinear", rates).residual_sd ** 2 * (count - 4) <= least * (1 + 1e-9)


def test_a_bilinear_fit_and_its_intervals_are_scipys():
    def model(x, level, below, above, knee):
        return level + below * np.minimum(x - knee, 0) + above * np.maximum(x - knee, 0)

    rates = scattered(bilinear, 3)
    best, covariance = optimize.curve_fit(model, np.log(rates.delta_k), np.log(rates.rate), (-10, 2, 5, 3.15))
    ends = best[:, None] + np.sqrt(np.diag(covariance))[:, None] * stats.t.ppf(0.975, 26) * np.array([0, -1, 1])
    found = fitted("bilinear", rates).constants(INCH)
    assert np.array([found["n"], found["upper_n"], np.log(found["transition"])]) == pytest.approx(ends[1:], rel=1e-3)


def test_exact_points_give_back_each_law():
    found = fitted("bilinear", scattered(bilinear, noise=0)).law.constants(INCH)
    assert list(found.values()) == pytest.approx([4.9e-8, 2.17, 9e-12, 4.9, 23.360], rel=2e-5, abs=0)
    found = fitted("zheng-hirt", scattered(lambda k, _: 5e-8 * (k - 6.5) ** 2, noise=0)).law.constants(INCH)
    assert list(found.values()) == pytest.approx([5e-8, 6.5], rel=1e-9, abs=0)


def test_a_cluster_of_points_at_one_end_is_no_line_of_its_own():
    """As when many specimens are read at the same lengths."""
    rates = scattered(paris, noise=0.01)
    rates.delta_k[:4], rates.rate[:4] = 10 + np.arange(4) / 1e4, paris(10) * np.array([1.3, 1.2, 1.1, 1])
    assert fitted("bilinear", rates).law.exponent > 1


def test_a_given_transition_is_kept():
    found = fitted("bilinear", scattered(bilinear), transition=20.0)
    assert found.constants(INCH)["transition"] == pytest.approx((20, 20, 20))
    assert found.law.rate(20 - 1e-9, 0) == pytest.approx(found.law.rate(20, 0))


@pytest.mark.parametrize(
    ("coefficients", "exponent", "gamma", "at_zero", "tolerance"),
    [((4.15e-8, 5.18e-8), 3.615, 0.90, 3.99e-8, 0.002), ((1.02e-7, 2.36e-7), 2.955, 0.52, 8.83e-8, 0.017)],
)
def test_walker_gives_table_4_of_chen_and_choi(coefficients, exponent, gamma, at_zero, tolerance):
    rates = scattered(lambda k, r: np.where(r < 0.3, *coefficients) * k**exponent, noise=0, ratio=[0.1, 0.5])
    law = fitted("walker", rates).law
    assert (round(law.gamma, 2), law.coefficient) == (gamma, pytest.approx(at_zero, rel=tolerance))


def test_zheng_hirt_is_a_line_through_the_root_of_the_rate():
    rates = scattered(lambda k, _: 5e-8 * (k - 6.5) ** 2)
    line, found = stats.linregress(rates.delta_k, np.sqrt(rates.rate)), fitted("zheng-hirt", rates)
    assert (found.law.coefficient, found.law.threshold) == pytest.approx((line.slope**2, -line.intercept / line.slope))
    low, high = found.rate_interval(rates.delta_k, 0)
    assert ((low < found.law.rate(rates.delta_k, 0)) & (found.law.rate(rates.delta_k, 0) < high)).all()


def test_the_interval_between_specimens_is_the_jackknife():
    made = [specimen(lambda k, _, n=n: paris(k) * (k / 17) ** n) for n in (-0.2, 0.0, 0.1, 0.3)]
    value, _, high = fit_specimens(made, FitOptions()).pooled.constants(INCH)["n"]
    others = np.array([fit_specimens(made[:i] + made[i + 1 :], FitOptions()).pooled.law.exponent for i in range(4)])
    assert high - value == pytest.approx(
        stats.t.ppf(0.975, 3) * np.sqrt(0.75 * ((others - value) ** 2).sum()), rel=1e-4
    )


@pytest.mark.parametrize(
    ("method", "specimens"), [(ReductionMethod.SECANT, 1), (ReductionMethod.SECANT, 4), (ReductionMethod.POLYNOMIAL, 1)]
)
def test_the_interval_holds_the_true_exponent(method, specimens):
    assert coverage(method, specimens, 20, 60) >= 0.9


def test_scatter_is_the_sd_of_ln_c_and_each_specimen_can_have_its_own_fit():
    speeds = np.array([0.8, 1.0, 1.3])
    made = [specimen(lambda k, _, speed=speed: speed * paris(k)) for speed in speeds]
    pooled, apart = (fit_specimens(made, FitOptions(by_specimen=by)) for by in (False, True))
    assert pooled.scatter == apart.scatter == pytest.approx(np.log(speeds).std(ddof=1), rel=1e-3)
    assert [m.life_ratio for m in pooled.members] == pytest.approx(speeds / stats.gmean(speeds), rel=2e-3)
    assert [m.fit.law.coefficient for m in apart.members] == pytest.approx(2e-9 * speeds, rel=0.01)
    assert [m.life_ratio for m in apart.members] == pytest.approx([1, 1, 1], rel=2e-3)


def test_the_range_and_the_checks_choose_the_points():
    yielding = specimen(yield_strengths=(30.0,))  # 1.25 × 12 ksi reaches it at a = 1
    (valid,), (every,) = (fit_specimens([yielding], FitOptions(keep_invalid=keep)).members for keep in (False, True))
    assert (valid.used.tolist(), every.used.all()) == ((valid.points.length <= 1).tolist(), True)
    low, high = fit_specimens([yielding], FitOptions(low=13, high=18)).pooled.delta_k_range
    assert 13 <= low < 13.5 < 17.5 < high <= 18


def test_a_specimen_with_no_fit_of_its_own_says_why():
    made = [specimen(), specimen(lengths=np.array([0.3, 0.4]))]
    assert "Too few points: 1" in fit_specimens(made, FitOptions(by_specimen=True)).members[1].problem


@pytest.mark.parametrize(
    ("changes", "options", "cause"),
    [
        ({}, FitOptions(low=31.5), "Too few points: 2 can be used, and a Paris fit needs 3. .* 42 outside the range"),
        ({}, FitOptions("walker"), "two or more load ratios.* all at R = 0.1"),
        ({}, FitOptions("bilinear", transition=50), "Too few points lie above the transition"),
        ({"precrack": 40.0}, FitOptions(), "Points not used: 44 retarded"),
        ({"rate": lambda k, _: 1e-3 / k}, FitOptions(), "exponent is -1, which no growth law has"),
        ({"blocks": (LoadBlock(0, None, 0.1),)}, FitOptions(), "The load of M-1 is missing"),
    ],
)
def test_a_fit_that_cannot_be_made_names_its_cause(changes, options, cause):
    with pytest.raises(FliError, match=cause):
        fit_specimens([specimen(**changes)], options)
