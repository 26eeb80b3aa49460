"""One bridge's work and memory grow in proportion to its records, and the shortcuts for that change no figure."""

import sys
import tracemalloc
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from fli_app.charts.bridge import BridgeCharts
from fli_app.common.units import INCH
from fli_app.services.assessment.bridge_assessment import assess
from fli_app.services.assessment.bridge_detail import bridge_detail_of
from fli_app.services.assessment.logbooks import load_logbooks
from fli_app.solver import band, retardation
from fli_app.solver.damage import Location
from fli_app.solver.sn_curve import SNCurve
from tests.support.large_bridges import (
    KNEED_CURVE,
    large_bridge,
    with_conflicts,
    with_service,
    with_traffic,
    with_voided_copies,
)


def loaded(logbook):
    store = SimpleNamespace(logbooks=lambda _ids: [logbook], bridge_types=lambda: [logbook.bridge_type])
    return load_logbooks(store, [logbook.bridge.id])[0]


def python_lines_run(work):
    count = 0

    def trace(_frame, _event, _argument):
        nonlocal count
        count += 1
        return trace

    earlier_trace = sys.gettrace()
    sys.settrace(trace)
    try:
        work()
    finally:
        sys.settrace(earlier_trace)
    return count


def with_gaps(logbook):
    """Leave out each pair's last reading, so that service and traffic fall between the pairs."""
    return logbook._replace(readings=logbook.readings[::2])


@pytest.mark.parametrize(
    "make",
    [
        pytest.param(lambda size: with_gaps(with_service(with_traffic(large_bridge(size, 2)))), id="gaps"),
        pytest.param(lambda size: with_voided_copies(large_bridge(size, 2)), id="voided pairs"),
        pytest.param(lambda size: with_conflicts(large_bridge(1, size)), id="conflicts"),
        pytest.param(lambda size: large_bridge(1, size, days_between=0), id="one day"),
    ],
)
def test_four_times_the_records_take_four_times_the_steps(make):
    small, large = make(40), make(160)
    steps = [python_lines_run(lambda book=book: bridge_detail_of(loaded(book))) for book in (small, small, large)]
    assert steps[2] < 4.4 * steps[1]  # the first run fills the caches


@pytest.mark.parametrize(
    ("work", "size"),
    [
        pytest.param(bridge_detail_of, {"readings": 2000}, id="readings"),
        pytest.param(bridge_detail_of, {"pairs": 30, "locations": 50, "kneed": True}, id="pairs and locations"),
        pytest.param(lambda book: assess([book] * 100), {"locations": 60}, id="a fleet with many locations"),
    ],
)
def test_the_samples_of_all_rows_are_never_held_at_once(work, size):
    logbook = large_bridge(**size)
    tracemalloc.start()
    try:
        work(logbook)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 40e6


@pytest.mark.parametrize("lives_per_block", [1, 25, 512])
def test_each_point_is_the_figure_that_the_bridge_had_then(monkeypatch, lives_per_block):
    monkeypatch.setattr(band, "_LIVES_PER_BLOCK", lives_per_block)
    logbook = with_service(with_traffic(large_bridge(4, 3, days_between=30), rising=True))
    locations = (
        Location("Less", 1.05),
        Location("More", 1.1),
        Location("Weaker", 1.0, replace(logbook.model.curve, reference_cycles=6000)),
        Location("Steep", 1.1, SNCurve(16.5, 10_000, 5.0)),
        Location("Kneed", 1.4, KNEED_CURVE),
    )
    model = replace(logbook.model, locations=locations)
    assert [location.name for location in model.with_governing_locations.locations] == ["Weaker", "Steep", "Kneed"]
    [(standard_id, standard)] = logbook.calibrations.items()
    logbook = logbook._replace(
        bridge_type=logbook.bridge_type._replace(model=model),
        calibrations={standard_id: standard, "other": replace(standard, scatter=0.3)},
    )
    logbook.pairs[1] = logbook.pairs[1]._replace(calibration_id="other")

    point_of = {point.record.id: point for point in bridge_detail_of(logbook).points}
    for count, reading in enumerate(logbook.readings, start=1):
        then = logbook._replace(
            pairs=logbook.pairs[: (count + 2) // 3],
            readings=logbook.readings[:count],
            service=logbook.service[:count],
            traffic=logbook.traffic[:count],
        )
        assert point_of[reading.id].life == pytest.approx(assess([then])[0].life, rel=1e-9)


def test_pooling_many_spells_raises_only_the_high_ends_of_the_history_and_only_a_little(monkeypatch):
    logbook = with_traffic(large_bridge(readings=120), rising=True)
    pooled = bridge_detail_of(logbook)
    monkeypatch.setattr(retardation, "_SEPARATE_SPELLS", 1000)
    exact = bridge_detail_of(logbook)
    assert pooled.assessment == exact.assessment
    assert pooled.points[:40] == exact.points[:40]
    assert pooled.points[-1] == exact.points[-1]
    ratios = np.array([a.life for a in pooled.points[1:]]) / np.array([b.life for b in exact.points[1:]])
    assert (ratios[:, :2] == 1).all()
    assert ratios[:, 2].min() >= 1
    assert 1 < ratios[:, 2].max() < 1.01


def test_a_chart_marks_each_replacement_unless_the_marks_would_hide_its_curves():
    charts = [BridgeCharts(bridge_detail_of(large_bridge(pairs, 1)), INCH).life() for pairs in (5, 102)]
    assert [len(chart.upright_lines) for chart in charts] == [4, 0]
