"""The keys of a case of the kind `rate-fit`."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field
from typing_extensions import override

from fli_app.common.parsing import quoted
from fli_app.exchange.cases.quantities import (
    File,
    ForceOrStress,
    Intensity,
    Length,
    Load,
    Name,
    Stress,
    load_problem,
    peak_of,
)
from fli_app.exchange.cases.reading import CaseSection
from fli_app.exchange.growth_tests.columns import LENGTH_UNITS
from fli_app.exchange.units import convert
from fli_app.models.interface import Case

CycleCount = Annotated[int, Field(ge=0)]
_KEYS_OF_LOADING_TYPE = {"constant": {"max", "range", "R"}, "blocks": {"blocks"}, "data": {"R"}}


def _length_unit_symbol(text: Any) -> str:
    """Give the symbol of a unit of length however it is spelt, such as "mm" for "millimetre"."""
    inches = convert(1, text.strip(), "inch") if isinstance(text, str) else None
    for symbol, per_inch in LENGTH_UNITS.items():
        if inches and abs(inches * per_inch - 1) < 1e-9:
            return symbol
    raise ValueError(f"is {quoted(str(text))}. It must be one of: {', '.join(LENGTH_UNITS)}.")


class SpecimenGeometrySection(CaseSection):
    """The `[geometry]` of every specimen in the file."""

    type: Literal["centre-crack", "compact-tension"]
    width: Length | None = None
    thickness: Length | None = None


class SpecimenBlockSection(CaseSection):
    """One of the `[[loading.blocks]]`: the load from `start` cycles until the next block."""

    start: CycleCount = 0
    max: ForceOrStress | None = None
    range: ForceOrStress | None = None
    R: float = Field(lt=1, ge=-10)

    @override
    def problem(self) -> str | None:
        return load_problem(self.max, self.range)

    @property
    def peak(self) -> Load:
        return peak_of(self.max, self.range, self.R)


class SpecimenLoadingSection(CaseSection):
    """The `[loading]` of the tests: constant, in blocks, or as the data file gives it."""

    type: Literal["constant", "blocks", "data"] = "constant"
    max: ForceOrStress | None = None
    range: ForceOrStress | None = None
    R: float | None = Field(None, lt=1, ge=-10)
    blocks: list[SpecimenBlockSection] | None = None
    precrack: ForceOrStress | None = None

    @override
    def problem(self) -> str | None:
        misplaced_keys = self.model_fields_set - _KEYS_OF_LOADING_TYPE[self.type] - {"type", "precrack"}
        if misplaced_keys:
            return f"of the type {self.type} takes no {min(misplaced_keys)}."
        if self.type == "blocks" and not self.blocks:
            return "needs its blocks, each written [[loading.blocks]]."
        if self.type != "constant":
            return None
        problem = load_problem(self.max, self.range)
        if problem is None and self.R is None:
            return "needs R, the load ratio."
        return problem

    @property
    def as_blocks(self) -> list[SpecimenBlockSection]:
        """The loads that the case itself gives. There are none for the type `data`."""
        if self.type == "constant":
            return [SpecimenBlockSection.model_construct(start=0, max=self.max, range=self.range, R=self.R or 0.0)]
        return self.blocks or []


class FitSection(CaseSection):
    """The `[fit]` table: which law is fitted, and to which points."""

    law: Literal["paris", "bilinear", "walker", "zheng-hirt"] = "paris"
    method: Literal["secant", "polynomial"] = "secant"
    delta_k_min: Intensity | None = None
    delta_k_max: Intensity | None = None
    transition: Intensity | None = None
    by_specimen: bool = False
    keep_invalid: bool = False

    @override
    def problem(self) -> str | None:
        if self.transition and self.law != "bilinear":
            return "has a transition, which only a bilinear law has."
        return None


class LeaveOutSection(CaseSection):
    """One `[[leave_out]]` table: a point, or a whole reading, that the fit must not use."""

    specimen: Name | None = None
    cycles: CycleCount
    whole_reading: bool = False
    reason: str = Field(min_length=1)


class RateFitCase(Case):
    """A file of crack length against cycles, what it does not say about its tests, and how to fit a law to them."""

    key = "rate-fit"
    label = "Rate fit"

    data: File
    length_unit: Annotated[str, BeforeValidator(_length_unit_symbol)] | None = None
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
