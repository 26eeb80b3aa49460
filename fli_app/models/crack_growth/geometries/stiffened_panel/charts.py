"""The figures of a model's run, by page, for the window and for paper."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from fli_app.charts.chart import Chart, Curve, CurveStyle, LimitLine
from fli_app.charts.series import lines_chart, span
from fli_app.common.units import Units
from fli_app.fracture.geometry import MiddleCrack
from fli_app.fracture.residual_stress import ResidualStress
from fli_app.joints.corner_crack import CornerCrack
from fli_app.joints.rivet_plate import RivetPlate
from fli_app.joints.stiffened_panel import StiffenedPanel
from fli_app.models.crack_growth import charts
from fli_app.models.crack_growth.analysis import CrackGrowthResult
from fli_app.models.crack_growth.charts import length_label
from fli_app.models.multiple_site import charts as sites
from fli_app.models.multiple_site.run import MultipleSiteResult
from fli_app.models.runs import Run
from fli_app.painting.pictures import Picture, field_pictures, fronts_picture

Figure = Chart | Picture
Pages = dict[str, Callable[[], list[Figure]]]
_POINTS = 400


def pages_of(runs: Sequence[Run], units: Units) -> Pages:
    """Of the first run, with those of its kind beside it. A page has up to three figures."""
    if isinstance(first := runs[0].outcome, MultipleSiteResult):
        alike = [(run.name, run.outcome) for run in runs if isinstance(run.outcome, MultipleSiteResult)]
        return {
            "Probabilities": lambda: [
                sites.breakthrough_chart(alike),
                sites.depth_chart(first, units),
                sites.path_chart(first, units),
            ]
        }
    named = [(run.name, run.outcome) for run in runs if isinstance(run.outcome, CrackGrowthResult)]
    pages: Pages = {
        "Growth": lambda: [
            charts.lengths_chart(named, units),
            charts.rates_chart(named, units),
            charts.strength_chart(first, units),
        ]
    }
    if isinstance(geometry := first.problem.geometry, CornerCrack):
        pages["Crack fronts"] = partial(_fronts, first, geometry, units)
    if isinstance(geometry, RivetPlate):
        pages["Finite elements"] = partial(_elements, first, geometry, units)
    if isinstance(geometry, StiffenedPanel):
        pages["Stiffeners"] = partial(_stiffeners, first, geometry, units)
    if isinstance(geometry, MiddleCrack) and geometry.residual:
        pages["Residual stress"] = partial(_residual, first, geometry.residual, units)
    return pages


def _fronts(outcome: CrackGrowthResult, joint: CornerCrack, units: Units) -> list[Figure]:
    (c, a), label = outcome.growth.sizes, length_label(outcome, units)
    x, corner = c * units.length.per_internal, a <= joint.thickness
    k = outcome.intensities_under(outcome.problem.loads.highest) * units.intensity.per_internal
    tips = [("On the surface", x, k[0]), ("In the bore", x[corner], k[1][corner])]
    tips += [("On the back face", x[~corner], k[1][~corner])] * bool(joint.oblique)
    shape = lines_chart("Shape a ÷ c, to break-through", label, [("a ÷ c", x[corner], (a / c)[corner])])
    return [fronts_picture(outcome, joint, units), lines_chart(f"Kmax ({units.intensity.symbol})", label, tips), shape]


def _elements(outcome: CrackGrowthResult, plate: RivetPlate, units: Units) -> list[Figure]:
    solved = plate.solved_lengths
    (x, k), (at, found) = (
        (
            own * units.length.per_internal,
            plate.intensity(outcome.problem.loads.highest, own) * units.intensity.per_internal,
        )
        for own in (np.geomspace(solved[0], solved[-1], _POINTS), solved)
    )
    chart = lines_chart(f"Kmax ({units.intensity.symbol})", length_label(outcome, units), [("Spline", x, k)])
    toughness = outcome.problem.strength.toughness
    limits = [LimitLine(toughness * units.intensity.per_internal, "Toughness", "life_used")] if toughness else []
    marks = Curve("Solved", at.tolist(), found.tolist(), "text", CurveStyle.POINTS)
    return [*field_pictures(outcome, plate, units), replace(chart, curves=[*chart.curves, marks], limits=limits)]


def _stiffeners(outcome: CrackGrowthResult, panel: StiffenedPanel, units: Units) -> list[Figure]:
    lengths = panel.response.lengths
    lengths = lengths[lengths <= max(0.9 * panel.half_width, outcome.growth.lengths[-1], lengths[0])]
    x, load = lengths * units.length.per_internal, outcome.problem.loads.highest
    stress, force = panel.carried(lengths)
    shown = [
        ("K ÷ that of the bare sheet, C", panel.factor(lengths), None),
        (
            f"Stiffener's stress ({units.stress.symbol})",
            stress * load * units.stress.per_internal,
            panel.tensile_strength and panel.tensile_strength * units.stress.per_internal,
        ),
        (
            f"Rivet's force ({units.force.symbol})",
            force * load * units.force.per_internal,
            panel.rivet_strength and panel.rivet_strength * units.force.per_internal,
        ),
    ]
    return [
        replace(
            lines_chart(title, length_label(outcome, units), [(title, x, y)]),
            marks=(panel.places * units.length.per_internal).tolist(),
            limits=[LimitLine(limit, "Strength", "life_used")] if limit else [],
            y_range=(0, 1.1 * max(y.max(), limit or 0, 1e-9)),
        )
        for title, y, limit in shown[: 3 if panel.rivet_pitch else 2]
    ]


def _residual(outcome: CrackGrowthResult, residual: ResidualStress, units: Units) -> list[Figure]:
    end = min(outcome.problem.geometry.reach[0], 1.5 * outcome.growth.lengths[-1])
    lengths = np.linspace(end / _POINTS, end, _POINTS)
    x, stress = lengths * units.length.per_internal, np.interp(lengths, residual.distances, residual.stresses, right=0)
    shown = (
        (
            f"Residual stress ({units.stress.symbol})",
            f"From the crack's middle ({units.length.symbol})",
            stress * units.stress.per_internal,
        ),
        (
            f"Its K ({units.intensity.symbol})",
            length_label(outcome, units),
            residual.intensity(lengths) * units.intensity.per_internal,
        ),
    )
    return [
        replace(
            lines_chart(title, label, [(title, x, y)]),
            limits=[LimitLine(0, "", "muted")],
            y_range=span([y, np.zeros(1)]),
        )
        for title, label, y in shown
    ]
