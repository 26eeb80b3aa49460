"""What corner cracks and lap joints add to the words, the JSON and the figures of a run."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from typing_extensions import override

from fli_app.common.errors import FliWarning
from fli_app.common.formatting import count_text, percent_text
from fli_app.common.json_values import JsonObject
from fli_app.common.units import Units
from fli_app.fracture.engine.run import GrowthResult
from fli_app.joints.corner_crack import CornerCrack
from fli_app.joints.lap_joint import LapJoint
from fli_app.models.crack_growth.details import RunDetails
from fli_app.models.crack_growth.geometries.interface import open_hole_warnings
from fli_app.models.crack_growth.geometries.rivet_hole.figures import crack_front_figures
from fli_app.models.facts import Fact
from fli_app.models.interface import FigurePages

# How many times the life by the simplest model a run may give, before that is worth a warning.
_MOST_GAIN_BY_POINTS = 1.15
_MOST_GAIN_BY_OBLIQUE_FRONT = 2


@dataclass(frozen=True)
class CornerCrackDetails(RunDetails):
    """The details of corner cracks. `simplest_growth` is by two tips and then a straight front, if the run was not."""

    crack: CornerCrack
    simplest_growth: GrowthResult | None

    @override
    def facts(self, units: Units) -> Iterator[Fact | str]:
        yield from self._stress_facts()
        breakthrough = self.analysis.breakthrough
        if breakthrough:
            yield Fact("Breaks through after", f"{breakthrough.cycles:,.0f} {self.analysis.life_unit}")
            yield Fact("Length c at break-through", units.length.fine_text(breakthrough.length))
        else:
            length, depth = self.analysis.growth.sizes[:, -1]
            yield Fact("Depth a at the end", units.length.fine_text(depth))
            yield Fact("Shape a ÷ c at the end", f"{depth / length:.2f}")
            yield "The crack has not broken through."

    def _stress_facts(self) -> Iterator[Fact]:
        for name, share in zip(("Bypass tension", "Bending", "Bearing"), self.crack.shares, strict=True):
            yield Fact(f"{name} ÷ load", f"{share:g}")

    @override
    def warnings(self, units: Units) -> Iterator[FliWarning]:
        crack = self.crack
        if not crack.bearing:
            yield from open_hole_warnings(self.analysis)
        grows_on_with_straight_front = self.analysis.breakthrough and not (crack.oblique or crack.to_breakthrough)
        if grows_on_with_straight_front and crack.bending:
            yield FliWarning(
                "approximate",
                "After break-through the front is taken as straight, with bending counted in full. "
                "That is approximate, and on the safe side.",
            )
        if self.simplest_growth:
            yield from self._longer_life_warnings(self.simplest_growth.life)

    def _longer_life_warnings(self, simplest_life: float) -> Iterator[FliWarning]:
        if self.crack.points:
            most_gain: float = _MOST_GAIN_BY_POINTS
            advice = "Points on the front give more, since K is lower between the tips; Fawaz and Schijve found 10 %."
        else:
            most_gain = _MOST_GAIN_BY_OBLIQUE_FRONT
            advice = "Check the values of F in the table of oblique cracks."
        if self.analysis.growth.life > most_gain * simplest_life > 0:
            yield FliWarning(
                "longer_than_tips",
                "The simpler model (two tips, then a straight front) gives "
                f"only {count_text(simplest_life)} {self.analysis.life_unit}. "
                f"{advice} To be safe, use the shorter life.",
            )

    @override
    def figure_pages(self, units: Units) -> FigurePages:
        return {"Crack fronts": partial(crack_front_figures, self.analysis, self.crack, units)}


@dataclass(frozen=True)
class LapJointDetails(CornerCrackDetails):
    """The details of a corner crack in a lap joint, whose stresses follow from the joint's dimensions."""

    crack: LapJoint

    @override
    def _stress_facts(self) -> Iterator[Fact]:
        joint = self.crack
        lowest, highest = self.analysis.problem.loads.extremes
        yield Fact("Load transferred by each row", ", ".join(map(percent_text, joint.load_shares)))
        yield Fact("Outer row: bearing ÷ stress", f"{joint.bearing:.2f}")
        yield Fact("Outer row: bending ÷ stress, at maximum load", f"{joint.bending_factor(highest):.2f}")
        yield Fact("Outer row: bending ÷ stress, at minimum load", f"{joint.bending_factor(lowest):.2f}")

    @override
    def warnings(self, units: Units) -> Iterator[FliWarning]:
        yield from super().warnings(units)
        message = "The model is one column of rivets. It leaves out friction, rivet squeeze and cracks at other holes."
        yield FliWarning("approximate", message)

    @override
    def as_json(self) -> JsonObject:
        lowest, highest = self.analysis.problem.loads.extremes
        return {
            "joint": {
                "load_shares": self.crack.load_shares.tolist(),
                "bending_factor_at_max": float(self.crack.bending_factor(highest)),
                "bending_factor_at_min": float(self.crack.bending_factor(lowest)),
            }
        }
