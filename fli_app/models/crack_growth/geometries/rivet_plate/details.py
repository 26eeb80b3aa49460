"""What a plate with rivet holes adds to the words, the JSON and the figures of a run."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from typing_extensions import override

from fli_app.charts.chart import Chart, Curve, CurveStyle, LimitLine
from fli_app.charts.pictures import StressFieldPicture
from fli_app.charts.series import lines_chart
from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliWarning
from fli_app.common.formatting import percent_text
from fli_app.common.json_values import JsonObject
from fli_app.common.units import METRIC, Units
from fli_app.joints.rivet_plate import RivetPlate, solved_intensities
from fli_app.models.crack_growth.details import RunDetails
from fli_app.models.crack_growth.geometries.interface import open_hole_warnings
from fli_app.models.crack_growth.json_output import millimetres
from fli_app.models.facts import Fact
from fli_app.models.interface import Figure, FigurePages

if TYPE_CHECKING:
    from fli_app.fracture.elements.solution import StressField

_NOTABLE_SLIDING = 0.3  # the sliding K over the opening K
_FULL_SCALE = 4  # of the pictures of stress, in multiples of the gross stress
_POINTS = 400


@dataclass(frozen=True)
class RivetPlateDetails(RunDetails):
    """The details of a plate with rivet holes. `field` is its stress with the last crack, of `field_length`."""

    plate: RivetPlate
    field_length: float
    field: "StressField"

    @override
    def facts(self, units: Units) -> Iterator[Fact | str]:
        if any(self.plate.shares):
            yield Fact("Share of the load on each pin", ", ".join(map(percent_text, self.plate.shares)))
        else:
            yield "The holes are open: no pin carries load."

    @override
    def warnings(self, units: Units) -> Iterator[FliWarning]:
        if not any(self.plate.shares):
            yield from open_hole_warnings(self.analysis)
        sliding_shares = []
        for length in self.plate.solved_lengths.tolist():
            if length <= self.analysis.final_length:
                opening, sliding = solved_intensities(self.plate, length)
                sliding_shares.append(sliding / max(opening, 1e-30))
        largest_share = max(sliding_shares, default=0)
        if largest_share > _NOTABLE_SLIDING:
            yield FliWarning(
                "mixed_mode",
                f"The pins also shear the crack, with up to {largest_share:.2g} times its opening K. "
                "K includes this shear, but a real crack would turn away from the straight path.",
            )

    @override
    def as_json(self) -> JsonObject:
        _, highest_stress = self.analysis.problem.loads.extremes
        scale = highest_stress * METRIC.intensity.per_internal
        solutions = []
        for length in self.plate.solved_lengths.tolist():
            opening, sliding = solved_intensities(self.plate, length)
            solutions.append(
                {"crack_mm": millimetres(length), "k_opening": opening * scale, "k_sliding": sliding * scale}
            )
        return {"finite_elements": solutions}

    @override
    def figure_pages(self, units: Units) -> FigurePages:
        return {"Finite elements": partial(self._figures, units)}

    def _figures(self, units: Units) -> list[Figure]:
        whole_plate = self._whole_plate_picture(units)
        return [whole_plate, self._close_up(whole_plate), self._intensity_chart(units)]

    def _whole_plate_picture(self, units: Units) -> StressFieldPicture:
        """Show the stress with the load running from left to right, as in the sketch."""
        plate = self.plate
        across_load, along_load = self.field.points
        crack_y = np.array([0, self.field_length]) + self._hole_y + plate.diameter / 2
        full_scale = units.stress.text(_FULL_SCALE * self.analysis.problem.loads.highest)
        return StressFieldPicture(
            title=f"Von Mises stress, at a = {units.length.fine_text(self.field_length)}",
            points=np.array([-along_load, across_load]),
            triangles=self.field.triangles,
            stresses=self.field.stress,
            full_scale=_FULL_SCALE,
            full_scale_label=f"{full_scale} or more",
            crack=np.array([[0, 0], crack_y]),
            x_range=(-plate.length / 2, plate.length / 2),
            y_range=(0, plate.width),
        )

    def _close_up(self, whole_plate: StressFieldPicture) -> StressFieldPicture:
        middle = self._hole_y + self.field_length / 2
        half_size = 0.62 * (self.plate.diameter + self.field_length)
        return replace(
            whole_plate,
            title="The mesh at the crack",
            x_range=(-half_size, half_size),
            y_range=(middle - half_size, middle + half_size),
            shows_mesh=True,
        )

    @property
    def _hole_y(self) -> float:
        return self.plate.width - self.plate.edge_distance

    def _intensity_chart(self, units: Units) -> Chart:
        """Plot Kmax at the lengths that were solved, and the spline through them that the run used."""
        problem = self.analysis.problem

        def points_at(lengths: FloatArray) -> tuple[FloatArray, FloatArray]:
            k_max = self.plate.intensity(problem.loads.highest, lengths)
            return lengths * units.length.per_internal, k_max * units.intensity.per_internal

        solved_lengths = self.plate.solved_lengths
        spline_x, spline_k = points_at(np.geomspace(solved_lengths[0], solved_lengths[-1], _POINTS))
        solved_x, solved_k = points_at(solved_lengths)
        title = f"Kmax ({units.intensity.symbol})"
        chart = lines_chart(title, self.analysis.length_label(units), [("Spline", spline_x, spline_k)])
        solved = Curve("Solved", solved_x.tolist(), solved_k.tolist(), "text", CurveStyle.POINTS)
        toughness = problem.strength.toughness
        limits = [LimitLine(toughness * units.intensity.per_internal, "Toughness", "life_used")] if toughness else []
        return replace(chart, curves=[*chart.curves, solved], limits=limits)
