"""Rate laws and materials."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fli_app import FliError
from fli_app.common.units import METRIC
from fli_app.fracture.closure import opening_share
from fli_app.fracture.engine.stepping import Rate
from fli_app.fracture.intensity_table import IntensityTable
from fli_app.fracture.laws import LAWS, Bilinear, BilinearWalker, Forman, Nasgro, Paris, Walker, ZhengHirt
from fli_app.fracture.materials import Material, shipped_material, shipped_materials
from fli_app.fracture.rate_table import RateTable
from fli_app.fracture.through_cracks import CompactTension, HoleCrack

TABLE = RateTable((1e-8, 1e-6, 1e-4), (0.0, 0.5), ((3, 12, 40), (2, 9, 22)))
EVERY_LAW = [
    Paris(1e-9, 3.2),
    Bilinear(1e-10, 4, 2e-9, 3, 18),
    Walker(1e-9, 3.2, 0.6),
    BilinearWalker(1e-10, 4, 2e-9, 3, 18, 0.9),
    Forman(1e-7, 3, 80),
    Nasgro(2e-9, 3.1, 1.5, 0.3, 2.5, 0.5, 80, 1),
    ZhengHirt(1e-8, 5),
    TABLE,
]
NEWMAN = {  # at R = −1, 0, 0.1, 0.5 and 0.7
    1: (0.3735, 0.4767, 0.4907, 0.6262, 0.7465),
    1.5: (0.3033, 0.3958, 0.4113, 0.5845, 0.7283),
    2: (0.2438, 0.3257, 0.3422, 0.5481, 0.7125),
    3: (0.1848, 0.2454, 0.2624, 0.5053, 0.7000),
}


def test_every_law_is_tested_here():
    assert {law.key for law in EVERY_LAW} == {*LAWS, RateTable.key}


@pytest.mark.parametrize("law", EVERY_LAW, ids=lambda law: law.key)
@given(st.floats(0.5, 75), st.floats(-3, 0.95))
def test_the_loop_gives_each_laws_own_rate(law, high, ratio):
    rate = float(law.rate(high * (1 - max(ratio, 0)), ratio))
    assert math.exp(Rate(law.terms()).log_at(high, high * ratio, high)) == pytest.approx(rate, rel=1e-9, abs=1e-300)


@pytest.mark.parametrize("law", EVERY_LAW, ids=lambda law: law.key)
def test_a_material_is_stored_whole(law):
    material = Material("M", "S", law, (1, 2), (0, 0.5), 0.1, 50, 30)
    assert Material.from_mapping(material.to_mapping()) == material


@pytest.mark.parametrize("law", EVERY_LAW[:-1], ids=lambda law: law.key)
def test_constants_in_other_units_give_the_same_rate(law):
    rate, intensity = METRIC.rate.per_internal, METRIC.intensity.per_internal
    metric = type(law).from_constants(law.constants(METRIC), 1, 1)
    assert metric.rate(20 * intensity, 0.3) == pytest.approx(law.rate(20, 0.3) * rate)


def test_forman_and_nasgro_by_hand():
    assert Forman(1e-7, 3, 80).rate(20, 0.5) == pytest.approx(1e-7 * 8000 / (40 - 20))
    law = Nasgro(2e-9, 3, 2, 0.3, 5, 0.5, 80, 1)
    assert law.rate(20, 0.5) == pytest.approx(2e-9 * ((1 - 0.5481) * 40) ** 3 * 0.75**0.5 / 0.5, rel=1e-3)
    assert law.rate(20, -1) == pytest.approx(2e-9 * ((1 - 0.2438) * 20) ** 3 * 0.875**0.5 / 0.75, rel=1e-3)


@pytest.mark.parametrize("constraint", NEWMAN)
def test_newmans_closure(constraint):
    assert opening_share(np.array([-1, 0, 0.1, 0.5, 0.7]), constraint, 0.3) == pytest.approx(
        NEWMAN[constraint], abs=1e-4
    )


def test_a_table_of_a_walker_law_is_that_law_between_its_curves():
    law, rates, ratios = Walker(1e-9, 3.2, 0.6), (1e-8, 1e-6, 1e-4), (0.0, 0.7)
    table = RateTable(
        rates, ratios, tuple(tuple((r / 1e-9) ** (1 / 3.2) * (1 - R) ** 0.4 for r in rates) for R in ratios)
    )
    delta_k = np.array([1, 7, 20, 90])
    assert table.rate(delta_k, 0.35) == pytest.approx(law.rate(delta_k, 0.35))


def test_the_library_has_the_published_constants():
    assert shipped_material("Martensitic steel (handbook)").law == Paris(0.66e-8, 2.25)
    assert shipped_material("A36 (R = 0.5)").law.constants(METRIC) == pytest.approx({"C": 5.12e-12, "n": 3.03})
    assert shipped_material("2024-T3 Alclad sheet (NASGRO)").law.constants(METRIC)["C"] == pytest.approx(
        6.7254e-11, 1e-4
    )
    alloy = shipped_material("7050-T76511 (R = 0.1)")
    assert (METRIC.intensity.text(alloy.toughness), METRIC.stress.text(alloy.yield_strength)) == (
        "44.0 MPa√m",
        "517 MPa",
    )
    assert len({material.name for material in shipped_materials()}) == len(shipped_materials()) == 18


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (lambda: HoleCrack(2, diameter=2), "as wide as the plate"),
        (CompactTension, "needs its width"),
        (lambda: IntensityTable(lengths=(2, 1), values=(1, 1), is_beta=True), "lengths that rise"),
        (lambda: RateTable((1e-8, 1e-7), (0,), ((5, 4),)), "rise together"),
        (lambda: Nasgro(1e-9, 3, 2, p=1), "needs the threshold"),
    ],
)
def test_what_cannot_be_is_refused(make, said):
    with pytest.raises(FliError, match=said):
        make()
