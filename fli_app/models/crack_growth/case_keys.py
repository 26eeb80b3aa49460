"""The keys of a case of the kind `crack-growth`."""

from collections.abc import Hashable
from typing import Annotated

from typing_extensions import override

from fli_app.exchange.cases.quantities import Cycles, Intensity, Length, Stress
from fli_app.exchange.cases.reading import CaseData
from fli_app.models.case_schema import SectionChoices, TypedSection, labelled
from fli_app.models.crack_growth.geometries.interface import GeometrySection
from fli_app.models.crack_growth.geometries.registry import GEOMETRIES
from fli_app.models.crack_growth.interactions import INTERACTIONS, NO_INTERACTION, InteractionSection
from fli_app.models.crack_growth.loading_keys import LOADINGS, BridgeTrafficLoading
from fli_app.models.crack_growth.residual_stress_keys import RESIDUAL_STRESSES, NoResidualStress
from fli_app.models.interface import FormCase
from fli_app.models.rate_laws.case_keys import RATE_LAWS


class CrackGrowthCase(FormCase):
    """One crack in a geometry, which grows by a rate law under a loading."""

    key = "crack-growth"
    label = "Crack growth"

    geometry: Annotated[GeometrySection, SectionChoices(GEOMETRIES)] = labelled("Geometry")
    initial_crack: Length | None = labelled("Initial crack", "a in the sketch (corner: c)", None)
    target_cycles: Cycles | None = labelled("Target life (finds the initial crack)", "cycles; optional", None)
    final_crack: Length | None = labelled("Final crack", "if empty: grow to failure", None)
    law: Annotated[TypedSection, RATE_LAWS] = labelled("Rate law")
    toughness: Intensity | None = labelled("Toughness", "if empty: from the library", None)
    yield_strength: Stress | None = labelled("Yield strength", "if empty: from the library", None)
    loading: Annotated[TypedSection, LOADINGS] = labelled("Loading")
    residual_stress: Annotated[TypedSection, RESIDUAL_STRESSES] = labelled("Residual stress", "", NoResidualStress())
    interaction: Annotated[InteractionSection, INTERACTIONS] = labelled("Load interaction", "", NO_INTERACTION)
    max_cycles: Cycles | None = labelled("Cycle limit", "if empty: no limit", None)
    run_to_final: bool = labelled("Run past failure to the final crack", "", False)
    every_cycle: bool = labelled("Compute every pass of the load (slower)", "", False)

    @override
    def problem(self) -> str | None:
        if (self.initial_crack is None) == (self.target_cycles is None):
            return "needs one of initial_crack and target_cycles, but not both."
        if self.is_on_bridge and self.run_to_final:
            return "takes no run_to_final for a bridge, whose crossings end at failure."
        if self.target_cycles and self.max_cycles:
            return "takes no max_cycles with target_cycles."
        if self.run_to_final and not self.final_crack:
            return "needs a final_crack to run to."
        return None

    @property
    def is_on_bridge(self) -> bool:
        return isinstance(self.loading, BridgeTrafficLoading)

    @classmethod
    @override
    def run_name(cls, name: str, data: CaseData) -> str:
        """Name a run. A life under a bridge's traffic always bears that bridge's name, whatever the case is called."""
        bridge = data.get("loading", {}).get("bridge")
        if bridge is None:
            return super().run_name(name, data)
        return f"{name} (traffic of {bridge})" if name else f"Crack on {bridge}"

    @override
    def comparison_key(self) -> Hashable:
        """Runs are plotted together if they have the same geometry, and all count cycles or all count crossings."""
        return self.kind, self.geometry.key, self.is_on_bridge
