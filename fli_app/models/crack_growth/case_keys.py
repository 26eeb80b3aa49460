"""The keys of a case of the kind `crack-growth`."""

from typing import Annotated, Literal

from fli_app.exchange.cases.quantities import (
    Cycles,
    File,
    ForceOrStress,
    Intensity,
    IntensityUnit,
    Length,
    LengthUnit,
    Stress,
)
from fli_app.fracture.engine.interaction import Interaction, ModifiedWheeler, Wheeler, Willenborg
from fli_app.fracture.engine.strip_yield import StripYield
from fli_app.fracture.geometry import CentreCrack, CompactTension, EdgeCrack, HoleCrack, IntensityTable
from fli_app.fracture.surface_crack import SurfaceCrack
from fli_app.joints.corner_crack import CornerCrack
from fli_app.joints.lap_joint import LapJoint
from fli_app.joints.rivet_plate import RivetPlate
from fli_app.joints.stiffened_panel import StiffenedPanel
from fli_app.models.case_schema import NamedSection, SectionChoices, TypedSection, labelled, section_for
from fli_app.models.crack_growth.loading_keys import LOADINGS, BridgeTraffic
from fli_app.models.crack_growth.residual_stress_keys import RESIDUAL_STRESSES, NoResidualStress
from fli_app.models.rate_laws.case_keys import RATE_LAWS


class GeometryTable(TypedSection):
    file: File = labelled("File", "lengths, then K or β")
    length_unit: LengthUnit = labelled("Unit of its lengths")
    values: Literal["beta", "K"] = labelled("Its values are")
    k_unit: IntensityUnit | None = labelled("Unit of its K", "β has none", None)
    reference_load: ForceOrStress | None = labelled("Load of its K", "β has none", None)

    def problem(self) -> str | None:
        if {self.k_unit is None, self.reference_load is None} != {self.values == "beta"}:
            return "needs k_unit and reference_load for a table of K, and takes neither for one of beta."
        return None


class CalibratedWheelerSection(TypedSection):
    key, label = "calibrated-wheeler", "Wheeler, from an overload test"
    about = "α, β and m follow from a test with one overload, of this geometry and these loads"

    modified: bool = labelled("Modified by Yuen", "", True)
    yield_strength: Stress = labelled("Its yield strength")
    overload_at: Length = labelled("Crack at the overload")
    slowest_at: Length = labelled("Crack at the lowest rate")
    recovered_at: Length = labelled("Crack on recovery")
    recovery_cycles: Cycles = labelled("Cycles to recovery")


class AfterBreakthrough(TypedSection):
    file: File | None = labelled("Table of oblique cracks", "a straight front", None)


class PanelTable(TypedSection):
    file: File | None = labelled("Your table of C", "worked out", None)
    length_unit: LengthUnit | None = labelled("Unit of its lengths", "no table", None)

    def problem(self) -> str | None:
        return (
            None
            if (self.file is None) == (self.length_unit is None)
            else "needs both file and length_unit, or neither."
        )


_FORMULAS = (CentreCrack, EdgeCrack, CompactTension, HoleCrack, SurfaceCrack)
_JOINTS = (*(section_for(own, AfterBreakthrough) for own in (CornerCrack, LapJoint)), section_for(RivetPlate))
GEOMETRIES = SectionChoices(
    (
        *map(section_for, _FORMULAS),
        *_JOINTS,
        section_for(StiffenedPanel, PanelTable),
        section_for(IntensityTable, GeometryTable),
    )
)
_NONE = section_for(Interaction)
INTERACTIONS = SectionChoices(
    (
        _NONE,
        *map(section_for, (Wheeler, ModifiedWheeler)),
        CalibratedWheelerSection,
        *map(section_for, (Willenborg, StripYield)),
    ),
    Interaction.key,
)


class CrackGrowthCase(NamedSection):
    key, label = "crack-growth", "Crack growth"

    kind: Literal["crack-growth"]
    name: str = labelled("Name", "of this run", "")
    notes: str = labelled("Notes", "for the report", "")
    geometry: Annotated[TypedSection, GEOMETRIES] = labelled("Geometry")
    initial_crack: Length | None = labelled("Initial crack", "a; at a corner, c", None)
    target_cycles: Cycles | None = labelled("or life to find it for", "in cycles", None)
    final_crack: Length | None = labelled("Final crack", "at failure", None)
    law: Annotated[TypedSection, RATE_LAWS] = labelled("Rate law")
    toughness: Intensity | None = labelled("Toughness", "the library's, if any", None)
    yield_strength: Stress | None = labelled("Yield strength", "the library's, if any", None)
    loading: Annotated[TypedSection, LOADINGS] = labelled("Loading")
    residual_stress: Annotated[TypedSection, RESIDUAL_STRESSES] = labelled("Residual stress", "", NoResidualStress())
    interaction: Annotated[TypedSection, INTERACTIONS] = labelled("Load interaction", "", _NONE())
    max_cycles: Cycles | None = labelled("Most cycles", "no limit", None)
    run_to_final: bool = labelled("Run past failure to the final crack", "", False)
    every_cycle: bool = labelled("Step every pass of a repeated load", "", False)

    def problem(self) -> str | None:
        if (self.initial_crack is None) == (self.target_cycles is None):
            return "needs one of initial_crack and target_cycles, the life to find the initial crack for."
        if isinstance(self.loading, BridgeTraffic) and self.run_to_final:
            return "takes no run_to_final for a bridge, whose crossings end at failure."
        if self.target_cycles and self.max_cycles:
            return "takes no max_cycles with target_cycles."
        return "needs a final_crack to run to." if self.run_to_final and not self.final_crack else None
