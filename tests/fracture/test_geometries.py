"""The K and the strength of the handbook geometries, against second sources."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ellipe

from fli_app.fracture.engine.strength import FailureCriterion, ResidualStrength
from fli_app.fracture.geometry import Geometry
from fli_app.fracture.intensity_table import IntensityTable
from fli_app.fracture.surface_crack import SurfaceCrack
from fli_app.fracture.through_cracks import CentreCrack, EdgeCrack, HoleCrack


def beta(geometry, length):
    return geometry.intensity(1.0, length) / np.sqrt(np.pi * length)


def test_an_edge_crack_agrees_with_brown_and_srawleys_polynomial():
    q = np.linspace(0.01, 0.6, 20)
    assert beta(EdgeCrack(1), q) == pytest.approx(np.polyval([30.39, -21.72, 10.55, -0.231, 1.12], q), rel=0.015)
    assert beta(EdgeCrack(), 3.0) == pytest.approx(1.1215, rel=1e-3)


@pytest.mark.parametrize(
    ("two", "solved"),
    [
        (False, (3.293, 2.773, 2.375, 1.728, 1.306, 1.031, 0.846)),
        (True, (3.293, 2.787, 2.413, 1.833, 1.472, 1.245, 1.098)),
    ],
)
def test_cracks_at_a_hole_agree_with_a_solution_by_dislocations(two, solved):
    lengths = np.array([0.01, 0.1, 0.2, 0.5, 1, 2, 5])
    assert beta(HoleCrack(diameter=2, two_cracks=two), lengths) == pytest.approx(solved, rel=0.007)


def test_long_cracks_at_a_small_hole_are_a_centre_crack():
    hole = HoleCrack(100, diameter=0.01, two_cracks=True)
    assert hole.intensity(1.0, 30.0) == pytest.approx(CentreCrack(100).intensity(1.0, 30.0), rel=1e-3)


@pytest.mark.parametrize("aspect", [0.2, 0.5, 1, 1.5, 2])
def test_a_shallow_surface_crack_is_an_embedded_ellipse_with_a_free_surface(aspect):
    a, c = 1e-3, 1e-3 / aspect
    deep, surface = SurfaceCrack(width=100, thickness=10, aspect=aspect).unit_intensities(np.array([a, c]))
    short, long = sorted((a, c))
    flat = math.sqrt(math.pi * short) / ellipe(1 - (short / long) ** 2)
    at_a, at_c = (flat, flat * math.sqrt(aspect)) if aspect <= 1 else (flat / math.sqrt(aspect), flat)
    assert 1.01 < deep / at_a < 1.12
    assert surface / at_c == pytest.approx(1.1 * deep / at_a)


@pytest.mark.parametrize("depth", [0.2, 0.5, 0.8])
@pytest.mark.parametrize("bending", [0, 2])
def test_the_two_branches_of_newman_and_raju_meet(depth, bending):
    crack = SurfaceCrack(width=100, thickness=1, aspect=1, bending=bending)
    below, above = (crack.unit_intensities(np.array([depth, depth * side])) for side in (1 + 1e-9, 1 - 1e-9))
    assert above == pytest.approx(below, rel=0.01)


def newman_and_raju(a, c, t, b, bending, phi):
    """Their equations of 1981, round the whole front, for a/c up to 1."""
    x, v = a / c, a / t
    m1, m2, m3 = 1.13 - 0.09 * x, -0.54 + 0.89 / (0.2 + x), 0.5 - 1 / (0.65 + x) + 14 * (1 - x) ** 24
    g = 1 + (0.1 + 0.35 * v**2) * (1 - math.sin(phi)) ** 2
    angular = (x**2 * math.cos(phi) ** 2 + math.sin(phi) ** 2) ** 0.25
    f = (m1 + m2 * v**2 + m3 * v**4) * g * angular / math.sqrt(math.cos(math.pi * c / (2 * b) * math.sqrt(v)))
    h1, h2 = 1 - 0.34 * v - 0.11 * x * v, 1 - (1.22 + 0.12 * x) * v + (0.55 - 1.05 * x**0.75 + 0.47 * x**1.5) * v**2
    h = h1 + (h2 - h1) * math.sin(phi) ** (0.2 + x + 0.6 * v)
    return (1 + h * bending) * math.sqrt(math.pi * a / (1 + 1.464 * x**1.65)) * f


@given(st.floats(0.2, 1), st.floats(0.01, 0.8), st.floats(0, 2))
def test_a_surface_crack_gives_both_ends_of_newman_and_rajus_front(aspect, depth, bending):
    found = SurfaceCrack(width=20, thickness=1, aspect=1, bending=bending).unit_intensities(
        np.array([depth, depth / aspect])
    )
    assert found == pytest.approx(
        [newman_and_raju(depth, depth / aspect, 1, 10, bending, phi) for phi in (math.pi / 2, 0)]
    )


def test_feddersens_tangents_touch_the_curve_of_constant_k():
    strength, touch = ResidualStrength(CentreCrack(), 30, 60), (30 / 40) ** 2 / math.pi
    lengths = np.array([[1e-9, touch / 2, touch, 4 * touch]])
    assert strength.at(lengths) == pytest.approx([60, 50, 40, 20])
    assert strength.governing(np.array([touch / 2])) is FailureCriterion.FEDDERSEN
    plate = ResidualStrength(CentreCrack(12, width_factor=False), 30, 1000)
    assert plate.at(np.array([[2, 4]])) == pytest.approx(30 / math.sqrt(2 * math.pi) * np.array([1, 0.5]))


def test_critical_lengths():
    assert ResidualStrength(CentreCrack(), 30).critical_length(10, 0.1) == pytest.approx(9 / math.pi, rel=1e-8)
    assert ResidualStrength(CentreCrack(), 30).critical_length(10, 5) == pytest.approx(9 / math.pi, rel=1e-8)
    assert ResidualStrength(CentreCrack(4), None, 40).critical_length(10, 0.1) == pytest.approx(1.5)
    dip = IntensityTable(lengths=(1, 2, 2.001, 2.002, 3), values=(1, 1, 5, 1, 2), is_beta=False)
    assert ResidualStrength(dip, 30).critical_length(10, 1) == pytest.approx(2 + 0.001 * 8 / 24)


def test_a_geometry_must_say_when_its_net_section_yields():
    class WithoutNetSection(Geometry):
        longest = 1.0

        def intensity(self, stress, length):
            return stress * np.sqrt(math.pi * length)

    with pytest.raises(TypeError, match="yield_share"):
        WithoutNetSection()
