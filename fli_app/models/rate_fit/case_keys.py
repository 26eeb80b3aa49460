"""The keys of a case of the kind `rate-fit`."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from fli_app.common.parsing import quoted
from fli_app.exchange.cases.quantities import (
    File,
    ForceOrStress,
    Intensity,
    Length,
    Load,
    Name,
    Stress,
    converted,
    load_problem,
    peak_of,
)
from fli_app.exchange.cases.reading import CaseSection
from fli_app.exchange.growth_tests.columns import LENGTH_UNITS


def _length_unit(text: Any) -> str:
    inches = converted(1, text.strip(), "inch") if isinstance(text, str) else None
    for unit, per_inch in LENGTH_UNITS.items():
        if inches and abs(inches * per_inch - 1) < 1e-9:
            return unit
    raise ValueError(f"is {quoted(str(text))}. It must be one of: {', '.join(LENGTH_UNITS)}.")


Count = Annotated[int, Field(ge=0)]


class SpecimenGeometrySection(CaseSection):
    type: Literal["centre-crack", "compact-tension"]
    width: Length | None = None
    thickness: Length | None = None


class SpecimenBlockSection(CaseSection):
    start: Count = 0
    max: ForceOrStress | None = None
    range: ForceOrStress | None = None
    R: float = Field(lt=1, ge=-10)

    def problem(self) -> str | None:
        return load_problem(self.max, self.range)

    @property
    def peak(self) -> Load:
        return peak_of(self.max, self.range, self.R)


class SpecimenLoadingSection(CaseSection):
    type: Literal["constant", "blocks", "data"] = "constant"
    max: ForceOrStress | None = None
    range: ForceOrStress | None = None
    R: float | None = Field(None, lt=1, ge=-10)
    blocks: list[SpecimenBlockSection] | None = None
    precrack: ForceOrStress | None = None

    def problem(self) -> str | None:
        allowed = {"constant": {"max", "range", "R"}, "blocks": {"blocks"}, "data": {"R"}}[self.type]
        if stray := sorted(self.model_fields_set - allowed - {"type", "precrack"}):
            return f"of the type {self.type} takes no {stray[0]}."
        if self.type == "constant" and (problem := load_problem(self.max, self.range)):
            return problem
        if self.type == "constant" and self.R is None:
            return "needs R, the load ratio."
        return (
            "needs its blocks, each written [[loading.blocks]]." if self.type == "blocks" and not self.blocks else None
        )

    @property
    def given(self) -> list[SpecimenBlockSection]:
        """None for the type `data`."""
        if self.type == "constant":
            return [SpecimenBlockSection.model_construct(start=0, max=self.max, range=self.range, R=self.R or 0.0)]
        return self.blocks or []


class FitSection(CaseSection):
    law: Literal["paris", "bilinear", "walker", "zheng-hirt"] = "paris"
    method: Literal["secant", "polynomial"] = "secant"
    delta_k_min: Intensity | None = None
    delta_k_max: Intensity | None = None
    transition: Intensity | None = None
    by_specimen: bool = False
    keep_invalid: bool = False

    def problem(self) -> str | None:
        return (
            "has a transition, which only a bilinear law has." if self.transition and self.law != "bilinear" else None
        )


class LeaveOutSection(CaseSection):
    specimen: Name | None = None
    cycles: Count
    whole_reading: bool = False
    reason: str = Field(min_length=1)


class RateFitCase(CaseSection):
    kind: Literal["rate-fit"]
    data: File
    length_unit: Annotated[str, BeforeValidator(_length_unit)] | None = None
    tip_to_tip: bool | None = None
    sheet: str | None = None
    cycles_column: str | None = None
    length_column: str | None = None
    specimens: list[Name] | None = Field(None, min_length=1)
    coupon: Literal["2024-T3", "6061-T6"] | None = None
    yield_strength: Stress | None = None
    geometry: SpecimenGeometrySection
    loading: SpecimenLoadingSection
    fit: FitSection = FitSection()
    leave_out: list[LeaveOutSection] = Field(default_factory=list)
