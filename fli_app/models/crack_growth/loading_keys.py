"""The types of a case's `[loading]` table."""

from typing import Annotated, Literal

from pydantic import Field
from typing_extensions import override

from fli_app.exchange.cases.quantities import (
    Cycles,
    FieldKind,
    File,
    ForceOrStress,
    Length,
    Load,
    LoadRatio,
    Name,
    SignedLoad,
    SignedStress,
    Stress,
    load_problem,
    peak_of,
)
from fli_app.exchange.cases.reading import CaseSection
from fli_app.exchange.load_histories.columns import HistoryColumns
from fli_app.models.case_schema import SectionChoices, TypedSection, labelled

Counting = Literal["in-order", "rainflow"]
STRAIN_UNITS = {"strain": 1, "microstrain": 1e-6, "mm/m": 1e-3, "%": 0.01}


class LoadCycle(CaseSection):
    """One load cycle, given by its load ratio and by its maximum or its range."""

    max: ForceOrStress | None = labelled("Maximum load", "a force or a stress", None)
    range: ForceOrStress | None = labelled("Load range", "instead of the maximum", None)
    R: LoadRatio = labelled("Load ratio R", "minimum ÷ maximum")

    @override
    def problem(self) -> str | None:
        return load_problem(self.max, self.range)

    @property
    def peak(self) -> Load:
        return peak_of(self.max, self.range, self.R)


class ConstantLoading(LoadCycle, TypedSection):
    """The same cycle throughout."""

    key = "constant"
    label = "Constant amplitude"


class CycleBlock(LoadCycle):
    """A number of equal cycles."""

    cycles: Cycles = labelled("Cycles")


class BlockLoading(TypedSection):
    """Blocks of equal cycles, which repeat in their order."""

    key = "blocks"
    label = "Blocks"
    about = "The blocks repeat in this order"

    blocks: list[CycleBlock] = labelled("Blocks", min_length=1)


class OverloadLoading(LoadCycle, TypedSection):
    """A constant base cycle, with overloads or underloads at given crack lengths or at even intervals."""

    key = "overloads"
    label = "Constant, with overloads"
    about = "Say when the overloads come in one of three ways. Evenly spaced overloads begin at the initial crack"

    overload: ForceOrStress | None = labelled("Overload peak", "if empty: no overload", None)
    underload: SignedLoad | None = labelled("Underload valley", "if empty: no underload", None)
    at: list[Length] | None = labelled(
        "Crack lengths at the overloads", "such as 15 mm; 20 mm", None, min_length=1, max_length=20_000
    )
    spacing: Length | None = labelled("Growth between overloads", "instead of crack lengths", None)
    every: Cycles | None = labelled("Cycles between overloads", "instead of crack lengths", None)
    own_growth: bool = labelled("Count the growth in each overload cycle", "", True)

    @override
    def problem(self) -> str | None:
        if self.overload is None and self.underload is None:
            return "needs an overload, an underload or both."
        timings = [timing for timing in (self.at, self.spacing, self.every) if timing is not None]
        if len(timings) != 1:
            return "must say when the overloads come, with one of at, spacing and every."
        if self.every and not self.own_growth:
            return "needs own_growth with every: overloads that frequent do a real share of the growth."
        return super().problem()


class HistoryLoading(TypedSection):
    """The keys that say where in a file a load history is."""

    file: File = labelled("File")
    column: Name | None = labelled("Column of loads", "heading or column number", None)
    valley_column: Name | None = labelled("Column of valleys", "only if each row is a cycle", None)
    sheet: str | None = labelled("Worksheet", "only for a workbook", None)
    decimal_comma: Annotated[bool, FieldKind("yes-no")] | None = labelled(
        "Commas are decimal", "Detect from the file", None
    )

    @property
    def columns(self) -> HistoryColumns:
        return HistoryColumns(self.column, self.valley_column, sheet=self.sheet, decimal_comma=self.decimal_comma)


class SequenceLoading(HistoryLoading):
    """A file of values that are scaled to loads."""

    key = "sequence"
    label = "Sequence from a file"
    about = "Load = scale × value + offset. The file repeats"

    count_column: Name | None = labelled("Column of counts", "only if each row is a block", None)
    scale: ForceOrStress = labelled("Scale", "the load for a value of 1")
    offset: SignedLoad | None = labelled("Offset", "if empty: 0", None)
    counting: Counting = labelled("Cycle counting", "", "in-order")

    @property
    @override
    def columns(self) -> HistoryColumns:
        return super().columns._replace(counts=self.count_column)

    @override
    def problem(self) -> str | None:
        if self.count_column and not self.valley_column:
            return "needs valley_column for its count_column."
        return None


class StrainRecordLoading(HistoryLoading):
    """A file of measured strains."""

    key = "strain-record"
    label = "Strain record"
    about = "Stress = modulus × (strain − its zero) + dead stress. The record repeats"

    strain_unit: Literal["strain", "microstrain", "mm/m", "%"] = labelled("Unit of the strains")
    modulus: Stress = labelled("Modulus E")
    zero_at_start: bool = labelled("The record starts with no live load", "", True)
    zero: float | None = labelled("Strain at no live load", "in the record's unit", None)
    dead_stress: SignedStress | None = labelled("Dead stress", "if empty: 0", None)
    counting: Counting = labelled("Cycle counting", "", "rainflow")


class BridgeTrafficLoading(TypedSection):
    """The traffic of a bridge in the database. The key `stress_ratio` is the crack's stress factor."""

    key = "bridge"
    label = "A bridge's own traffic"
    about = "Each crossing is one cycle, of the stress range that the bridge's coupons show"

    bridge: Annotated[str, FieldKind("bridge")] = labelled("Bridge")
    location: Annotated[str, FieldKind("location")] | None = labelled(
        "Critical location", "None: give a stress factor", None
    )
    stress_ratio: Annotated[float, Field(ge=0.01, le=20)] | None = labelled(
        "Stress factor (crack ÷ coupons)", "instead of a location", None
    )
    dead_stress: SignedStress = labelled("Dead stress", "at the crack; may be 0")
    heaviest_tons: Annotated[float, Field(gt=0)] | None = labelled(
        "Heaviest vehicle, tons", "if empty: heaviest known", None
    )
    inspection_factor: float = labelled("Inspection factor (life ÷ interval)", "", 2.0, ge=1)

    @override
    def problem(self) -> str | None:
        if (self.location is None) == (self.stress_ratio is None):
            return "must say where the crack is, with one of location and stress_ratio."
        return None


LOADINGS = SectionChoices(
    (ConstantLoading, BlockLoading, OverloadLoading, SequenceLoading, StrainRecordLoading, BridgeTrafficLoading),
    default=ConstantLoading.key,
)
