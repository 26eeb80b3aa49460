"""`fli verify`, and the figures behind the manual's table of Yuen's tests."""

import json
import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from fli_app.common.units import METRIC
from fli_app.fracture.engine.inverse import calibrate, fit_exponent, recovery_cycles
from fli_app.fracture.engine.loads import Loads
from fli_app.fracture.engine.run import GrowthProblem, grow
from fli_app.fracture.engine.strength import ResidualStrength
from fli_app.fracture.laws import ZhengHirt
from fli_app.fracture.materials import shipped_material
from fli_app.models.crack_growth import chen_checks, yuen_checks
from fli_app.models.published_check import CheckGroup, published_table
from fli_app.models.verification import table
from fli_app.services import manual

# Original and modified with the thesis's spacing, then both with even spacing, by a separate implementation.
LIVES = [
    (132_860, 125_070, 131_490, 123_150),
    (136_410, 121_680, 135_700, 123_620),
    (140_750, 98_380, 142_670, 109_560),
    (141_990, 85_920, 146_740, 85_150),
    (259_850, 245_810, 251_220, 227_170),
    (283_280, 259_510, 276_140, 245_890),
    (311_730, 212_850, 315_210, 245_000),
    (319_920, 137_730, 338_400, 178_070),
    (376_620, 356_560, 357_270, 305_460),
    (440_030, 372_080, 424_010, 352_280),
    (488_520, 255_820, 491_750, 345_650),
    (521_510, 147_800, 553_700, 210_370),
]
MANUAL = manual.path_of("verification.md").read_text(encoding="utf-8")


def test_verify(fli):
    checks = json.loads(fli("verify", "--json").stdout)
    results = Counter(check["result"] for check in checks)
    assert set(results) == {"pass", "not_reproduced"}
    assert f"{len(checks)} checks: {results['pass']} pass, and {results['not_reproduced']} are not" in MANUAL
    assert len({(check["source"], check["check"]) for check in checks}) == len(checks)
    for check in checks:
        miss = math.inf if check["computed"] is None else abs(check["computed"] - check["published"])
        assert (miss <= check["tolerance"] * 1.000001) == (check["result"] == "pass")
        assert bool(check["reason"]) == (check["result"] == "not_reproduced")


def test_a_wrong_constant_fails_verify(fli, monkeypatch):
    def spoilt(name):
        return replace(
            material := shipped_material(name), law=replace(material.law, exponent=material.law.exponent + 0.02)
        )

    monkeypatch.setattr(chen_checks, "shipped_material", spoilt)
    monkeypatch.setattr(table, "check_groups", lambda: [CheckGroup(chen_checks.checks)])
    result = fli("verify", status=1)
    assert "FAIL" in result.stdout
    assert "Do not rely on it" in result.stderr


def test_table_7_1():
    rows, kinds = published_table("yuen_7_1"), ("original", "modified")
    lives = np.array(
        [[yuen_checks.repeated_life(r, kind, even=even) for even in (False, True) for kind in kinds] for r in rows]
    )
    assert lives == pytest.approx(np.array(LIVES), rel=3e-4)
    published = np.array([[row[kind] for kind in kinds * 2] for row in rows])
    assert (np.abs(lives / published - 1).max(axis=0) < (0.06, 0.28, 0.05, 0.17)).all()
    tested = np.array([[row["tested"]] for row in rows])
    for row, ours, theirs in zip(rows, lives, published, strict=True):
        figures = (row["tested"], theirs[0], ours[0], ours[2], theirs[1], ours[1], ours[3])
        assert f"| {row['specimen']} | {' | '.join(f'{figure / 1000:.0f}' for figure in figures)} |" in MANUAL
    errors = np.abs(np.column_stack([published[:, 0], lives[:, ::2], published[:, 1], lives[:, 1::2]]) / tested - 1)
    assert f"| {' | '.join(f'{100 * error:.0f} %' for error in errors.mean(axis=0))} |" in MANUAL


@pytest.mark.parametrize(
    ("index", "alpha", "beta", "original", "modified"),
    [(0, 5.767, 0.4734, 0.858, 1.438), (1, 3.108, 0.2101, 1.690, 2.160), (2, 3.011, 0.2184, 1.845, 2.437)],
)
def test_constants_from_a_single_overload(index, alpha, beta, original, modified):
    row, law = published_table("yuen_7_2")[index], shipped_material("350WT").law
    test = yuen_checks.overload_test(row)
    model = calibrate(yuen_checks.PLATE, law, test, yuen_checks.WHEELER_YIELD, modified=True)
    assert (model.zone_factor, model.delay_factor) == pytest.approx((alpha, beta), rel=3e-4)
    assert recovery_cycles(yuen_checks.PLATE, law, test, model) == pytest.approx(row["cycles"], rel=1e-5)
    for kind, exponent in (("original", original), ("modified", modified)):
        fitted = fit_exponent(yuen_checks.PLATE, law, test, yuen_checks.published_model(row["overload"], kind))
        assert fitted.exponent == pytest.approx(exponent, abs=0.0015)


@pytest.mark.parametrize(
    ("law", "cycles"),
    [
        (shipped_material("350WT").law, 90_965),
        (shipped_material("350WT (Zheng-Hirt fit)").law, 87_841),
        (ZhengHirt.from_constants({"C": 7.91e-10, "threshold": 6.55}, 0.0254, METRIC.intensity.per_internal), 31_511),
    ],
)
def test_the_baseline_from_15_to_32_mm(law, cycles):
    life = grow(
        GrowthProblem(yuen_checks.PLATE, law, Loads.constant(*yuen_checks.BASE), yuen_checks.mm(15), yuen_checks.mm(32))
    ).life
    assert life == pytest.approx(cycles, rel=2e-5)


def test_the_net_section_limit():
    limit = ResidualStrength(yuen_checks.PLATE, None, 0.8 * yuen_checks.WHEELER_YIELD).critical_length(
        yuen_checks.BASE[0], yuen_checks.mm(15)
    )
    assert METRIC.length.text(limit) == "32.35 mm"


def test_the_lives_of_pmma_and_of_the_compact_specimens():
    assert list(map(yuen_checks.pmma_life, (10, 12, 14))) == pytest.approx([23_073, 11_839, 6348], rel=1e-4)
    found = {check.check: check.computed for check in chen_checks.checks()}
    names = (
        "AL1#2: the paper's computed life, by Table 3",
        "AL1#5: the paper's computed life, by Table 3",
        "Life at 62.06 MPa, from that at 55.16 MPa",
    )
    assert [found[name] for name in names] == pytest.approx([149_389, 515_287, 8555], rel=5e-4)
