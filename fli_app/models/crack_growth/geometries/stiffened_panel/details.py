"""What a stiffened panel adds to the words, the JSON and the figures of a run."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from typing_extensions import override

from fli_app.common.errors import FliWarning
from fli_app.common.formatting import count_text, percent_text
from fli_app.common.json_values import JsonObject
from fli_app.common.units import KN_PER_KIP, MPA_PER_KSI, Units
from fli_app.fracture.engine.strength import FailureCriterion
from fli_app.joints.stiffened_panel import CrackArrest, StiffenedPanel
from fli_app.models.crack_growth.details import RunDetails
from fli_app.models.crack_growth.geometries.stiffened_panel.charts import stiffener_charts
from fli_app.models.crack_growth.json_output import millimetres
from fli_app.models.facts import Fact
from fli_app.models.interface import FigurePages


@dataclass(frozen=True)
class StiffenedPanelDetails(RunDetails):
    """The details of a stiffened panel: what its stiffeners and rivets carry, and whether they stop a crack."""

    panel: StiffenedPanel

    @cached_property
    def _arrest(self) -> CrackArrest | None:
        """What becomes of a crack that runs from the critical length. None unless the sheet is the first to break."""
        problem = self.analysis.problem
        critical_length = self.analysis.critical_length
        if not (critical_length and problem.strength.toughness):
            return None
        start = max(critical_length, problem.start)
        cause = problem.strength.governing(np.array([start]))
        if cause not in (FailureCriterion.TOUGHNESS, FailureCriterion.FEDDERSEN):
            return None
        return self.panel.arrest(problem.strength, start, problem.loads.highest)

    def _final_loads(self, gross_stress: float) -> tuple[float, float]:
        """Give the stress in a stiffener and the force on a rivet, at the final crack."""
        stiffener_stress, rivet_force = self.panel.stiffener_and_rivet_loads(self.analysis.final_length)
        return float(stiffener_stress) * gross_stress, float(rivet_force) * gross_stress

    @override
    def facts(self, units: Units) -> Iterator[Fact | str]:
        panel = self.panel
        stiffener_stress, rivet_force = self._final_loads(self.analysis.problem.loads.highest)
        yield Fact("Stiffeners' share of the stiffness", percent_text(panel.stiffening_ratio))
        yield Fact("Efficiency of the first stiffener", f"{panel.efficiency:.2g}")
        yield Fact("Stiffener factor C at the end", f"{panel.stiffener_factor(self.analysis.final_length):.2f}")
        yield Fact("Stiffener stress at the end", units.stress.fine_text(stiffener_stress))
        if panel.rivet_pitch:
            yield Fact("Rivet force at the end", units.force.fine_text(rivet_force))

        arrest = self._arrest
        critical_length = self.analysis.critical_length
        if arrest and arrest.length and critical_length:
            yield Fact("A running crack can stop at", units.length.fine_text(arrest.length))
            yield Fact("Highest stress at which it can stop", units.stress.fine_text(arrest.strength))
            speed = panel.crack_speed(critical_length, arrest.length)
            if speed:
                yield Fact("Highest speed of the running crack", f"{count_text(speed)} m/s")
            yield "The arrest of a running crack neglects its kinetic energy. The life takes no credit for arrest."
        elif arrest:
            yield "No stiffener stops a crack that runs from the critical length."

    @override
    def warnings(self, units: Units) -> Iterator[FliWarning]:
        panel = self.panel
        is_riveted = bool(panel.rivet_pitch)
        unchecked = []
        if not panel.tensile_strength:
            unchecked.append("stiffeners")
        if is_riveted and not panel.rivet_strength:
            unchecked.append("rivets")
        if unchecked:
            message = f"The strength of the {' and the '.join(unchecked)} is not known. FLI assumes that they hold."
            yield FliWarning("strength_not_checked", message)

        if panel.table:  # the user's table of C stands in for the model that the other warnings are about
            return
        if is_riveted:
            if not panel.flange:
                message = (
                    "The rivets are taken as rigid, so the real K is higher and the real life shorter than shown. "
                    "Give the flange thickness."
                )
                yield FliWarning("approximate", message)
            return
        intact_stiffeners = panel.stiffener_positions[1:] if panel.centre == "on-broken" else panel.stiffener_positions
        if intact_stiffeners.size and self.analysis.final_length > intact_stiffeners[0]:
            yield FliWarning(
                "past_a_weld",
                f"The welded stiffener at {units.length.fine_text(intact_stiffeners[0])} is taken to stay whole over "
                "the crack. A real crack grows into it, so the real life is shorter than shown.",
            )

    @override
    def as_json(self) -> JsonObject:
        _, highest_stress = self.analysis.problem.loads.extremes
        stiffener_stress, rivet_force = self._final_loads(highest_stress)
        arrest = self._arrest
        return {
            "panel": {
                "stiffening_ratio": self.panel.stiffening_ratio,
                "efficiency": self.panel.efficiency,
                "stiffener_stress_mpa": stiffener_stress * MPA_PER_KSI,
                "rivet_force_kn": rivet_force * KN_PER_KIP if self.panel.rivet_pitch else None,
                "arrest_mm": millimetres(arrest.length) if arrest else None,
                "arrest_stress_mpa": arrest.strength * MPA_PER_KSI if arrest else None,
            }
        }

    @override
    def figure_pages(self, units: Units) -> FigurePages:
        return {"Stiffeners": partial(stiffener_charts, self.analysis, self.panel, units)}

    @override
    def strength_chart_reach(self) -> float:
        return 1.5 * self.panel.pitch if self._arrest else 0.0

    @override
    def strength_chart_marks(self) -> list[float]:
        return [self._arrest.length] if self._arrest and self._arrest.length else []
