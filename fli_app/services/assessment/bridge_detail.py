"""One bridge in full: its figures after each reading, its stress history and its locations.

Stresses are in ksi, and a life is the fraction of it that is used.
"""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from fli_app.common.units import INCH, Units
from fli_app.records.bridges import Logbook, Pair, Reading
from fli_app.records.pair_histories import date_of
from fli_app.records.upkeep import DecisionKind
from fli_app.services.assessment.bridge_assessment import Assessment, assessments_of
from fli_app.services.assessment.evaluation import EvaluatedPair, Evaluation
from fli_app.services.assessment.life_history import LifePoint, life_points
from fli_app.solver.band import Band, BandArrays
from fli_app.solver.stress_history import HistogramBar, load_histogram, pooled_spans


class StressPeriod(NamedTuple):
    """One period of the stress history. Its readings are pooled until both cracks have grown enough."""

    start: Pair | Reading
    end: Pair | Reading
    stress_range: Band
    crossings: Band
    other_stress_range: float | None  # a second solution that no count rules out


@dataclass(frozen=True)
class BridgeDetail:
    """A bridge's assessment, together with the history behind it."""

    logbook: Logbook
    assessment: Assessment
    pairs: list[EvaluatedPair]
    points: list[LifePoint]
    periods: list[StressPeriod]
    histogram: list[HistogramBar]
    life_by_location: dict[str, Band]  # by the name of the location


def bridge_detail_of(logbook: Logbook, units: Units = INCH, today: date | None = None) -> BridgeDetail:
    """Assess one bridge, and work out its history. `units` and `today` are as in `assess`."""
    evaluation = Evaluation([logbook], today or date.today())
    model = evaluation.model
    pairs = evaluation.pairs[0]
    periods = _stress_periods(evaluation)
    loads = [(period.stress_range.estimate, period.crossings.estimate) for period in periods]
    return BridgeDetail(
        logbook=logbook,
        assessment=assessments_of(evaluation, units)[0],
        pairs=pairs,
        points=_points_with_the_parts_of_their_day(evaluation),
        periods=periods,
        histogram=load_histogram(model, loads),
        life_by_location=_life_by_location(evaluation),
    )


def _points_with_the_parts_of_their_day(evaluation: Evaluation) -> list[LifePoint]:
    """Give the history, in which a replaced part counts up to the day of its replacement."""
    if not evaluation.decisions[0].part_replacements:
        return life_points(_of_governing_locations(evaluation))
    [logbook] = evaluation.logbooks
    work_done = evaluation.decisions[0].work_done
    replacements = [work for work in work_done if work.kind == DecisionKind.REPLACE_PART]

    def points_after(day: date) -> list[LifePoint]:
        done_by_then = [work for work in replacements if work.done_on and work.done_on <= day]
        return life_points(Evaluation([logbook._replace(decisions=done_by_then)], evaluation.today))

    points = points_after(date.min)
    for day in sorted({work.done_on for work in replacements if work.done_on}):
        for index, point in enumerate(points_after(day)):
            if (date_of(point.record) or date.min) > day:
                points[index] = point
    return points


def _of_governing_locations(evaluation: Evaluation) -> Evaluation:
    """The bridge's evaluation at only those locations that can be the worst, which is all that its history shows."""
    [logbook] = evaluation.logbooks
    bridge_type = logbook.bridge_type
    model = bridge_type.model.with_governing_locations
    if len(model.locations) == len(bridge_type.model.locations):
        return evaluation
    return Evaluation([logbook._replace(bridge_type=bridge_type._replace(model=model))], evaluation.today)


def _life_by_location(evaluation: Evaluation) -> dict[str, Band]:
    estimate, low, high = evaluation.whole_life.life_by_location
    lives = BandArrays(estimate[0], low[0], high[0]).to_bands()  # of the only bridge
    return {location.name: life for location, life in zip(evaluation.model.all_locations, lives, strict=True) if life}


def _stress_periods(evaluation: Evaluation) -> list[StressPeriod]:
    """The periods of the only bridge, oldest first."""
    reference_stress = evaluation.model.curve.reference_stress_range
    spans_by_pair = defaultdict(list)  # a pair is known by its batch and the row of its installation
    for batch in evaluation.batches:
        for span in pooled_spans(batch.calibration, reference_stress, batch.series, batch.loading):
            spans_by_pair[id(batch), int(batch.series.first[span.start])].append(span)
    return [
        StressPeriod(
            start=pair.entry_at(span.start),
            end=pair.entry_at(span.end),
            stress_range=span.stress_range,
            crossings=span.crossings,
            other_stress_range=span.other_stress_range,
        )
        for pair in evaluation.pairs[0]
        for span in spans_by_pair[id(pair.batch), pair.first_row]
    ]
