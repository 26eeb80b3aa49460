"""A crack on a bridge, under the bridge's own traffic."""

import math
from dataclasses import replace

import pytest

from fli_app.records.shipped import standard_type
from fli_app.services.editing.bridge_types import save_type
from fli_app.solver.damage import Location
from tests.support.records import RecordedBridge, after

TRAFFIC = {"type": "bridge", "bridge": "b-1", "stress_ratio": 0.5, "dead_stress": "2 ksi"}
LAW = {"type": "paris", "C": 1e-8, "n": 3, "rate_unit": "in/cycle", "k_unit": "ksi*in^0.5"}


@pytest.fixture
def steady(workspace):
    """Five crossings a day at 16.5 ksi."""
    return RecordedBridge(workspace).read(1000, *after(16.5, 5000))


@pytest.fixture
def crack(case):
    def run(status=0, **changes):
        usual = {"geometry": {"type": "centre-crack"}, "law": LAW, "initial_crack": "0.2 in", "final_crack": "1 in"}
        return case(status=status, **usual | changes | {"loading": TRAFFIC | changes.get("loading", {})})

    return run


def crossings(stress, end=1.0):
    return 2 * (0.2**-0.5 - end**-0.5) / (1e-8 * (stress * math.sqrt(math.pi)) ** 3)


def test_crossings_left_and_the_interval(crack, steady):
    found, band = crack()["bridge"], steady.assessment.stress_range
    expected = [crossings(stress / 2) for stress in (16.5, band.high, band.low)]
    # The allowance for retardation raises the stress a little, even with no heavy vehicle.
    assert [found[f"crossings_left{end}"] for end in ("", "_high")] == pytest.approx(expected[::2], rel=1e-3)
    assert 0.97 * expected[1] < found["crossings_left_low"] <= 1.001 * expected[1]
    assert (found["crossings_per_day"], found["days_left"]) == pytest.approx((5, expected[0] / 5), rel=1e-3)
    assert found["days_left_low"] < 0.9 * found["days_left"] < 0.9 * found["days_left_high"]
    assert found["inspection_interval_crossings"] == found["crossings_left_low"] // 2
    assert found["inspection_interval_days"] == found["days_left_low"] // 2


def test_a_logged_overload_shortens_the_interval_and_is_the_load_to_stand(crack, steady):
    before = crack(toughness="20 ksi*in^0.5")
    steady.log(500, 1, 85)
    now = crack(toughness="20 ksi*in^0.5")
    assert now["bridge"]["crossings_left_low"] < 0.8 * before["bridge"]["crossings_left_low"]
    assert now["bridge"]["days_left_low"] < 0.8 * before["bridge"]["days_left_low"]
    assert (
        now["final_crack_mm"] / 25.4
        <= 1.001 * (20 / (2 + 16.5 * 85 / 60 / 2)) ** 2 / math.pi
        < before["final_crack_mm"] / 25.4
    )


def test_the_part_must_stand_the_heaviest_vehicle_on_its_dead_stress(crack, steady):
    found = crack(toughness="20 ksi*in^0.5", loading={"heaviest_tons": 120})
    critical = (20 / (2 + 16.5)) ** 2 / math.pi
    assert found["critical_crack_mm"] == pytest.approx(25.4 * critical)
    assert found["cycles"] == pytest.approx(crossings(8.25, critical), rel=1e-3)


def test_a_crack_that_is_critical_leaves_no_crossing(crack, steady):
    found = crack(toughness="5 ksi*in^0.5")
    assert (found["bridge"]["inspection_interval_crossings"], found["bridge"]["days_left_low"]) == (0, 0)
    assert found["codes"][0] == "already_critical"
    assert "takes no run_to_final for a bridge" in crack(run_to_final=True, status=1)


def test_heavier_recent_traffic_is_what_counts(crack, workspace):
    first = after(15, 8000)
    RecordedBridge(workspace).read(1000, *first).read(1200, *after(22, 1300, first))
    found = crack()
    assert found["bridge"]["crossings_left_low"] == pytest.approx(crossings(11), rel=1e-3)
    assert "traffic_rising" in found["codes"]


def test_a_location_gives_its_ratio(case, steady, workspace):
    kind = standard_type()
    stored = workspace.bridge_types()[0]
    save_type(workspace, stored._replace(model=replace(kind.model, locations=(Location("Chord", 0.5),))), "a reason")
    loading = {"type": "bridge", "bridge": "B-1", "dead_stress": "0 ksi"}
    at = case(loading=loading | {"location": "chord"})["bridge"]
    assert at == case(loading=loading | {"stress_ratio": 0.5})["bridge"]
    assert "The nearest is “Chord”" in case(loading=loading | {"location": "cord"}, status=1)
    assert "where the crack is" in case(loading=loading, status=1)


def test_a_steep_law_and_the_bridges_own_doubts_are_warned_of(crack, steady):
    assert "mixed_traffic" not in crack()["codes"]
    assert "mixed_traffic" in crack(law=LAW | {"n": 6, "C": 1e-11})["codes"]
    steady.read(1100, 0.55, 0.56)
    assert "bridge_warning" in crack()["codes"]


def test_a_bridge_without_traffic_is_refused(crack, tmp_path, request):
    assert "no database" in crack(status=1)
    RecordedBridge(request.getfixturevalue("workspace"))
    assert "no traffic to go by" in crack(status=1)
