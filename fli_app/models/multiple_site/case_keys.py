"""The keys of a case of the kind `multiple-site`, and its sketch."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field
from typing_extensions import override

from fli_app.charts.sketch import Pencil
from fli_app.exchange.cases.quantities import Cycles, Intensity, Length, LoadRatio, Stress
from fli_app.joints.multiple_site import MOST_SAMPLES
from fli_app.joints.pitting import Pitting, pit_constant
from fli_app.joints.shakedown import CalibratedRange, Neuber, NewmanClosure, ShakedownFactors, TensilePart, WholeRange
from fli_app.models.case_schema import SectionChoices, TypedSection, labelled, section_for
from fli_app.models.interface import FormCase
from fli_app.models.rate_laws.case_keys import LAW_CONSTANTS_SECTIONS

CoefficientOfVariation = Annotated[float, Field(ge=0, le=2)]
_SCATTER_HINT = "SD ÷ mean, such as 0.2"


class CorrosionSection(TypedSection):
    """A type of the `[corrosion]` table."""

    @property
    def exposed_share(self) -> float:
        """The share of the holes that pit."""
        return 0

    def pitting(self) -> Pitting | None:
        return None


class NoCorrosion(CorrosionSection):
    """Every hole stays dry."""

    key = "none"
    label = "None"


class _PittingSection(CorrosionSection):
    exposed: float = labelled("Share of holes exposed", "from 0 to 1", ge=0, le=1)
    cycles_per_day: float = labelled("Cycles a day", gt=1e-6, lt=1e8)
    acceleration: float = labelled("Factor on growth from corrosion", "", 3.0, ge=1, le=1000)

    @property
    @override
    def exposed_share(self) -> float:
        return self.exposed


class PittingByConstant(_PittingSection):
    """Pitting whose constant P is given."""

    key = "pitting"
    label = "Pitting, by a constant"
    about = "A pit deepens by P × days^(1/3), until fatigue is the faster"

    pit_constant: Length = labelled("Pit constant P", "pit growth in the first day")

    @override
    def pitting(self) -> Pitting:
        return Pitting(self.pit_constant, self.cycles_per_day, self.acceleration)


class PittingByFaraday(_PittingSection):
    """Pitting whose constant P follows from the current of the pit."""

    key = "faraday"
    label = "Pitting, by Faraday's law"
    about = "P follows from the pit's current I0 exp(−ΔH / R T), for a hemisphere in aluminium"

    current: float = labelled("Pitting current I0, A", gt=1e-12, lt=1e6)
    activation_energy: float = labelled("Activation energy ΔH, kJ/mol", ge=0, le=200)
    temperature: float = labelled("Temperature, K", ge=200, le=500)

    @override
    def pitting(self) -> Pitting:
        joules_per_mole = 1000 * self.activation_energy
        constant = pit_constant(self.current, joules_per_mole, self.temperature)
        return Pitting(constant, self.cycles_per_day, self.acceleration)


_SHAKEDOWNS = SectionChoices((section_for(ShakedownFactors, TypedSection), section_for(Neuber, TypedSection)))
_CLOSURES = SectionChoices(
    tuple(section_for(closure, TypedSection) for closure in (WholeRange, TensilePart, NewmanClosure, CalibratedRange))
)
_LAWS = SectionChoices((LAW_CONSTANTS_SECTIONS["paris"],), default="paris")
_CORROSIONS = SectionChoices((NoCorrosion, PittingByConstant, PittingByFaraday), default=NoCorrosion.key)


def _sketch_row_of_holes(pencil: Pencil, _case: Mapping[str, Any]) -> None:
    pencil.plate((20, 15), width=260, height=96)
    cracks_at_holes = {50: (0, 5), 100: (9, 13), 150: (3, 0), 200: (0, 0), 250: (12, 6)}
    for x, (left_crack, right_crack) in cracks_at_holes.items():
        pencil.tension(x)
        pencil.crack((x - 8 - left_crack, 63), (x + 8 + right_crack, 63))
        pencil.hole((x, 63), radius=10)
    pencil.text((266, 6), "σ")
    pencil.dimension((190, 82), (210, 82), "D")


class MultipleSiteCase(FormCase):
    """A row of like rivet holes under a constant load, with the scatter of their flaws, geometry and material."""

    key = "multiple-site"
    label = "Multiple-site damage"
    about = "A row of equal holes. Each has a microscopic flaw that grows through the sheet (Wang 2001)"
    sketch = _sketch_row_of_holes

    thickness: Length = labelled("Thickness t")
    diameter: Length = labelled("Hole diameter D")
    holes: int = labelled("Holes in the row", ge=1, le=1_000_000)
    max: Stress = labelled("Maximum stress", "in the sheet")
    R: LoadRatio = labelled("Load ratio R", "minimum ÷ maximum")
    service_cycles: Cycles = labelled("Cycles in service")
    flaw_depth: Length = labelled("Mean flaw depth a", "such as 10 um")
    flaw_aspect: float = labelled("Flaw shape a ÷ c", "", 0.5, ge=0.05, le=5)
    flaw_cov: CoefficientOfVariation = labelled("Scatter of the flaw", _SCATTER_HINT)
    geometry_cov: CoefficientOfVariation = labelled("Scatter of the geometry", _SCATTER_HINT)
    load_cov: CoefficientOfVariation = labelled("Scatter of the load", _SCATTER_HINT, 0.0)
    material_scatter: bool = labelled("Use Wang's material scatter for 2024-T3", "", True)
    shakedown: Annotated[TypedSection, _SHAKEDOWNS] = labelled("Local stress (shakedown)")
    closure: Annotated[TypedSection, _CLOSURES] = labelled("Crack closure")
    law: Annotated[TypedSection, _LAWS] = labelled("Rate law for the effective ΔK")
    toughness: Intensity | None = labelled("Toughness Kc", "optional: speeds late growth", None)
    threshold: Intensity | None = labelled("Effective threshold", "if empty: no threshold", None)
    threshold_cov: CoefficientOfVariation = labelled("Scatter of the threshold", _SCATTER_HINT, 0.0)
    corrosion: Annotated[CorrosionSection, _CORROSIONS] = labelled("Corrosion", "", NoCorrosion())
    samples: int = labelled("Monte Carlo samples", "", 100_000, ge=100)
    seed: int = labelled("Random seed", "", 1, ge=0)

    @override
    def problem(self) -> str | None:
        if self.samples > MOST_SAMPLES:
            return "is over the limit of 10 million Monte Carlo samples."
        if self.flaw_depth >= self.thickness / 2:
            return "needs a flaw_depth below half the thickness."
        return None
