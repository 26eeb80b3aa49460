"""The types of a case's `[loading]`."""

from typing import Annotated, Literal

from pydantic import Field

from fli_app.exchange.cases.quantities import (
    Cycles,
    FieldKind,
    File,
    ForceOrStress,
    Length,
    Load,
    Name,
    Ratio,
    SignedLoad,
    SignedStress,
    Stress,
    load_problem,
    peak_of,
)
from fli_app.exchange.cases.reading import CaseSection
from fli_app.models.case_schema import SectionChoices, TypedSection, labelled

Counting = Literal["in-order", "rainflow"]
_EITHER = "a force or a stress"
STRAIN_UNITS = {"strain": 1, "microstrain": 1e-6, "%": 0.01}


class Cycle(CaseSection):
    max: ForceOrStress | None = labelled("Maximum", _EITHER, None)
    range: ForceOrStress | None = labelled("or range", "", None)
    R: Ratio = labelled("R", "minimum ÷ maximum")

    def problem(self) -> str | None:
        return load_problem(self.max, self.range)

    @property
    def peak(self) -> Load:
        return peak_of(self.max, self.range, self.R)


class Constant(Cycle, TypedSection):
    key, label = "constant", "Constant amplitude"


class Block(Cycle):
    cycles: Cycles = labelled("Cycles")


class Blocks(TypedSection):
    key, label, about = "blocks", "Blocks", "The blocks repeat in this order"

    blocks: list[Block] = labelled("Blocks", min_length=1)


class Overloaded(Cycle, TypedSection):
    key, label, about = "overloads", "Constant, with overloads", "Spaced ones begin at the initial crack"

    overload: ForceOrStress | None = labelled("Overload's peak", "none", None)
    underload: SignedLoad | None = labelled("Underload's valley", "none", None)
    at: list[Length] | None = labelled("At crack lengths", "15 mm; 20 mm", None, min_length=1, max_length=20_000)
    spacing: Length | None = labelled("or growth between them", "", None)
    every: Cycles | None = labelled("or cycles between them", "", None)
    own_growth: bool = labelled("An overload grows the crack", "", True)

    def problem(self) -> str | None:
        if self.overload is None and self.underload is None:
            return "needs an overload, an underload or both."
        if sum(own is not None for own in (self.at, self.spacing, self.every)) != 1:
            return "must say when the overloads come, with one of at, spacing and every."
        if self.every and not self.own_growth:
            return "needs own_growth with every: overloads that frequent do a real share of the growth."
        return super().problem()


class Recorded(TypedSection):
    file: File = labelled("File")
    column: Name | None = labelled("Column", "its heading or number", None)
    valley_column: Name | None = labelled("Column of valleys", "if a row is a cycle", None)
    sheet: str | None = labelled("Sheet", "of a workbook", None)
    decimal_comma: Annotated[bool, FieldKind("yes-no")] | None = labelled(
        "Commas are decimal", "as the file shows", None
    )


class Sequence(Recorded):
    key, label, about = "sequence", "Sequence from a file", "Load = scale × value + offset. The file repeats"

    count_column: Name | None = labelled("Column of counts", "if a row is a block", None)
    scale: ForceOrStress = labelled("Scale", "the load for a value of 1")
    offset: SignedLoad | None = labelled("Offset", "none", None)
    counting: Counting = labelled("Counting", "", "in-order")

    def problem(self) -> str | None:
        return "needs valley_column for its count_column." if self.count_column and not self.valley_column else None


class StrainRecord(Recorded):
    key, label = "strain-record", "Strain record"
    about = "Stress = modulus × (strain − its zero) + dead stress. The record repeats"

    strain_unit: Literal["strain", "microstrain", "%"] = labelled("Values are in")
    modulus: Stress = labelled("Modulus E")
    zero_at_start: bool = labelled("The first value is no live load", "", True)
    dead_stress: SignedStress | None = labelled("Dead stress", "none", None)
    counting: Counting = labelled("Counting", "", "rainflow")


class BridgeTraffic(TypedSection):
    key, label = "bridge", "A bridge's own traffic"
    about = "Each crossing is one cycle, of the stress range that the bridge's coupons show"

    bridge: Annotated[str, FieldKind("bridge")] = labelled("Bridge")
    location: Annotated[str, FieldKind("location")] | None = labelled("Critical location", "none", None)
    stress_ratio: Annotated[float, Field(ge=0.01, le=20)] | None = labelled(
        "or stress ratio", "crack ÷ coupon site", None
    )
    dead_stress: SignedStress = labelled("Dead stress", "at the crack; may be 0")
    heaviest_tons: Annotated[float, Field(gt=0)] | None = labelled("Heaviest vehicle, tons", "the heaviest known", None)
    inspection_factor: float = labelled("Inspection factor", "", 2.0, ge=1)

    def problem(self) -> str | None:
        if (self.location is None) == (self.stress_ratio is None):
            return "must say where the crack is, with one of location and stress_ratio."
        return None


LOADINGS = SectionChoices((Constant, Blocks, Overloaded, Sequence, StrainRecord, BridgeTraffic), Constant.key)
