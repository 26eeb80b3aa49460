"""The accuracy figures of the manual. `python -m tests.verification.accuracy` prints them."""

import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fli_app.records.bridges import BRIDGE
from fli_app.services.assessment.bridge_detail import bridge_detail_of
from fli_app.services.demo import create_demo
from fli_app.solver import solve
from fli_app.solver.flags import DOUBTS
from tests.support import simulation
from tests.verification.table_6_2 import NOT_REPRODUCIBLE, REPRODUCIBLE

READINGS = 10


class Figures(NamedTuple):
    """One entry for each reading."""

    truth: np.ndarray
    estimate: np.ndarray
    low: np.ndarray
    high: np.ndarray
    doubted: np.ndarray

    def where(self, chosen):
        return Figures(*(values[chosen] for values in self))

    @property
    def within_7_points(self):
        return (np.abs(self.estimate - self.truth) <= 0.07).mean()

    @property
    def coverage(self):
        return ((self.low <= self.truth) & (self.truth <= self.high)).mean()

    @property
    def above_band(self):
        return (self.truth > self.high).mean()

    @property
    def median_width(self):
        return np.median(self.high - self.low)


def simulated(bridges, **options):
    """Each reading is assessed as the bridge's latest, as its user would have seen it on the day."""
    fleet = simulation.fleet(1990, bridges, READINGS, **options)
    rows = [
        (fleet.life[bridge, count], *one.life, bool(one.doubts))
        for count in range(1, READINGS + 1)
        for bridge, one in enumerate(fleet.assessments(count))
    ]
    return Figures(*np.array(rows).T)


def lab_points():
    """The name and the point of every reading of the report's six assemblies."""
    with tempfile.TemporaryDirectory() as folder:
        workspace = create_demo(Path(folder))
        books = workspace.logbooks([bridge.id for bridge in workspace.bridges() if bridge.kind != BRIDGE])
    # Each reading is taken as the latest.
    return [
        (
            book.bridge.name,
            bridge_detail_of(book._replace(readings=[r for r in book.readings if r.cycles <= last])).points[-1],
        )
        for book in books
        for last in sorted(reading.cycles for reading in book.readings)
    ]


def lab_figures(points):
    return Figures(*np.array([(p.applied.life, *p.life, bool(p.flags & DOUBTS)) for _, p in points]).T)


def table_errors():
    """Relative errors in stress and cycles over the 40 rows of Table 6-2 that no pre-crack retarded."""
    rows = [
        (row, solve(*row.lengths))
        for row in REPRODUCIBLE + NOT_REPRODUCIBLE
        if row.start_cycles or row.assembly not in "HI"
    ]
    return np.array([(s.stress_range / row.applied_stress - 1, s.cycles / row.applied_cycles - 1) for row, s in rows])


def _line(name, figures):
    print(
        f"{name:44} n={figures.truth.size:<6} within 7 points {figures.within_7_points:.1%}  in band "
        f"{figures.coverage:.1%}  above {figures.above_band:.1%}  median width {100 * figures.median_width:.0f}  "
        f"doubted {figures.doubted.mean():.2%}"
    )


def main():
    _line("reading error", simulated(2000))
    _line("reading error, installation too", simulated(2000, misread_installation=True))
    scattered = simulated(2000, misread_installation=True, scatter=0.2)
    _line("the same with coupon scatter", scattered)
    print(f"  median true life {np.median(scattered.truth):.0%}")
    for low in (0, 0.25, 0.5, 0.75):
        _line(
            f"  true life {low:.0%} to {low + 0.25:.0%}",
            scattered.where((scattered.truth > low) & (scattered.truth <= low + 0.25)),
        )

    points = lab_points()
    for name in [*sorted({name for name, _ in points}), "all"]:
        chosen = [(n, p) for n, p in points if name in (n, "all")]
        figures, both = (
            lab_figures(chosen),
            [p for _, p in chosen if p.stress_range and p.record.al2024 and p.record.al6061],
        )
        errors = {
            "life": figures.estimate / figures.truth - 1,
            "stress": np.array([p.stress_range / p.applied.stress_range - 1 for p in both]),
            "cycles": np.array([p.crossings / p.record.cycles - 1 for p in both]),
        }
        spans = "  ".join(
            f"{what} {e.min():+.0%} to {e.max():+.0%} (median {np.median(e):+.0%})" for what, e in errors.items()
        )
        print(f"{name:11} in band {round(figures.coverage * len(chosen))} of {len(chosen)}  {spans}")
    for name, point in points:
        if not point.life.low <= point.applied.life <= point.life.high:
            print(f"  miss: {name} at {point.record.cycles}: {point.applied.life:.3f}, band {np.round(point.life, 3)}")
    errors = np.abs(table_errors())
    print(f"Table 6-2: worst {errors.max(axis=0).round(2)}, over 10 % and 20 %: {(errors > [0.1, 0.2]).sum(axis=0)}")


if __name__ == "__main__":
    main()
