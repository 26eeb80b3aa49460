"""The keys of a case of the kind `multiple-site`."""

from typing import Annotated, Literal

from pydantic import Field

from fli_app.exchange.cases.quantities import Cycles, Intensity, Length, Ratio, Stress
from fli_app.joints.multiple_site import MOST_SAMPLES
from fli_app.joints.shakedown import CalibratedRange, Neuber, NewmanClosure, ShakedownFactors, TensilePart, WholeRange
from fli_app.models.case_schema import NamedSection, SectionChoices, TypedSection, labelled, section_for
from fli_app.models.rate_laws.case_keys import CONSTANTS

Cov = Annotated[float, Field(ge=0, le=2)]
_COV = "SD ÷ mean, as 0.2"


class Dry(TypedSection):
    key, label = "none", "None"


class Corroded(TypedSection):
    exposed: float = labelled("Share of holes exposed", "from 0 to 1", ge=0, le=1)
    cycles_per_day: float = labelled("Cycles a day", gt=1e-6, lt=1e8)
    acceleration: float = labelled("Cracks grow faster by", "", 3.0, ge=1, le=1000)


class Pits(Corroded):
    key, label = "pitting", "Pitting, by a constant"
    about = "A pit deepens by P × days^(1/3), until fatigue is the faster"

    pit_constant: Length = labelled("P: growth on day one", "not in the paper")


class Faraday(Corroded):
    key, label = "faraday", "Pitting, by Faraday's law"
    about = "P follows from the pit's current I0 exp(−ΔH / R T), for a hemisphere in aluminium"

    current: float = labelled("I0, A", gt=1e-12, lt=1e6)
    activation_energy: float = labelled("ΔH, kJ/mol", ge=0, le=200)
    temperature: float = labelled("Temperature, K", ge=200, le=500)


class MultipleSiteCase(NamedSection):
    key, label = "multiple-site", "Multiple-site damage"
    about = "Like holes, each with a flaw of microns that grows to break-through (Wang 2001)"

    kind: Literal["multiple-site"]
    name: str = labelled("Name", "of this run", "")
    notes: str = labelled("Notes", "for the report", "")
    thickness: Length = labelled("Thickness t")
    diameter: Length = labelled("Hole diameter D")
    holes: int = labelled("Holes in the row", ge=1, le=1_000_000)
    max: Stress = labelled("Maximum stress", "in the sheet")
    R: Ratio = labelled("R", "minimum ÷ maximum")
    service_cycles: Cycles = labelled("Cycles in service")
    flaw_depth: Length = labelled("Mean flaw depth a", "as 10 um")
    flaw_aspect: float = labelled("Its a ÷ c", "", 0.5, ge=0.05, le=5)
    flaw_cov: Cov = labelled("Scatter of the flaw", _COV)
    geometry_cov: Cov = labelled("Scatter of the geometry", _COV)
    load_cov: Cov = labelled("Scatter of the load", _COV, 0.0)
    material_scatter: bool = labelled("The material scatters as Wang's 2024-T3", "", True)
    shakedown: Annotated[TypedSection, SectionChoices((section_for(ShakedownFactors), section_for(Neuber)))] = labelled(
        "Shakedown"
    )
    closure: Annotated[
        TypedSection, SectionChoices(tuple(map(section_for, (WholeRange, TensilePart, NewmanClosure, CalibratedRange))))
    ] = labelled("Closure")
    law: Annotated[TypedSection, SectionChoices((CONSTANTS["paris"],), "paris")] = labelled("Law of the effective ΔK")
    toughness: Intensity | None = labelled("Kc", "divides by 1 − Kmax/Kc", None)
    threshold: Intensity | None = labelled("Effective threshold", "not in the paper", None)
    threshold_cov: Cov = labelled("Its scatter", _COV, 0.0)
    corrosion: Annotated[TypedSection, SectionChoices((Dry, Pits, Faraday), Dry.key)] = labelled("Corrosion", "", Dry())
    samples: int = labelled("Monte Carlo samples", "", 100_000, ge=100)
    seed: int = labelled("Seed", "", 1, ge=0)

    def problem(self) -> str | None:
        if self.samples > MOST_SAMPLES:
            return "is over the limit of 10 million Monte Carlo samples."
        return None if self.flaw_depth < self.thickness / 2 else "needs a flaw_depth below half the thickness."
