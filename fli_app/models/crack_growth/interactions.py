"""The types of a case's `[interaction]` table, and the load interaction that each stands for."""

from typing_extensions import override

from fli_app.common.errors import FliError
from fli_app.exchange.cases.quantities import Cycles, Length, Stress
from fli_app.fracture.engine.interaction import Interaction, ModifiedWheeler, Wheeler, Willenborg
from fli_app.fracture.engine.inverse import OverloadTest, calibrate
from fli_app.fracture.engine.loads import Loads
from fli_app.fracture.engine.strip_yield import StripYield
from fli_app.fracture.geometry import Geometry
from fli_app.fracture.laws import RateLaw
from fli_app.models.case_schema import SectionChoices, TypedSection, labelled, section_for
from fli_app.models.facts import Fact


class InteractionSection(TypedSection):
    """A load interaction that is given by its constants."""

    def build(self, geometry: Geometry, law: RateLaw, loads: Loads) -> Interaction:
        """Make the load interaction for a run with this geometry, law and loads."""
        interaction: Interaction = self.physics_object()
        return interaction

    def facts(self, interaction: Interaction) -> list[Fact]:
        """Say what was worked out in making the interaction."""
        return []


class CalibratedWheelerSection(InteractionSection):
    """Wheeler's model, with constants that are fitted to a test with one overload (Yuen 2006, chapter 7)."""

    key = "calibrated-wheeler"
    label = "Wheeler, from an overload test"
    about = "FLI fits α, β and m to a test with one overload. The test must have this geometry and these loads"

    modified: bool = labelled("Use Yuen's modified Wheeler model", "", True)
    yield_strength: Stress = labelled("Yield strength for the plastic zone")
    overload_at: Length = labelled("Crack length at the overload")
    slowest_at: Length = labelled("Crack length at the slowest growth")
    recovered_at: Length = labelled("Crack length when growth recovered")
    recovery_cycles: Cycles = labelled("Cycles from overload to recovery")

    @override
    def build(self, geometry: Geometry, law: RateLaw, loads: Loads) -> Interaction:
        is_through_crack = len(geometry.reach) == 1
        if not (loads.overloads and loads.overloads.peak and is_through_crack):
            raise FliError(
                "Constants from an overload test hold for that test's loads alone. They need a through crack, and a "
                "loading of the type overloads, with the test's base load and overload."
            )
        test = OverloadTest(
            base=loads.overloads.base,
            overload=loads.overloads.peak,
            overload_at=self.overload_at,
            slowest_at=self.slowest_at,
            recovered_at=self.recovered_at,
            cycles=self.recovery_cycles,
        )
        return calibrate(geometry, law, test, self.yield_strength, modified=self.modified)

    @override
    def facts(self, interaction: Interaction) -> list[Fact]:
        assert isinstance(interaction, Wheeler)
        facts = [Fact("Fitted plastic zone factor α", f"{interaction.zone_factor:.3f}")]
        if isinstance(interaction, ModifiedWheeler):
            facts.append(Fact("Fitted delay factor β", f"{interaction.delay_factor:.3f}"))
        facts.append(Fact("Fitted exponent m", f"{interaction.exponent:.3f}"))
        return facts


_NoInteractionSection = section_for(Interaction, InteractionSection)
NO_INTERACTION = _NoInteractionSection()
INTERACTIONS = SectionChoices(
    (
        _NoInteractionSection,
        section_for(Wheeler, InteractionSection),
        section_for(ModifiedWheeler, InteractionSection),
        CalibratedWheelerSection,
        section_for(Willenborg, InteractionSection),
        section_for(StripYield, InteractionSection),
    ),
    default=Interaction.key,
)
