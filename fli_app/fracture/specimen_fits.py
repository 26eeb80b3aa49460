"""A fit over several specimens: which points it takes, and how each specimen lies against it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fli_app.common.arrays import BoolArray, FloatArray
from fli_app.common.errors import FliError, require_positive
from fli_app.common.progress import Progress, silent
from fli_app.fracture.constant_amplitude import GrowthCurve, growth_curve
from fli_app.fracture.fitting import LawFit, fit, residuals
from fli_app.fracture.laws import Paris
from fli_app.fracture.reduction import RatePoints, ReductionMethod, reduce
from fli_app.fracture.regression import MeasuredRates
from fli_app.fracture.specimen import Specimen
from fli_app.fracture.validity import INVALID, UNUSABLE, ValidityCheck


@dataclass(frozen=True)
class FitOptions:
    """`low` and `high` bound ΔK. A `transition` fixes that of a bilinear law."""

    law: str = Paris.key
    method: ReductionMethod = ReductionMethod.SECANT
    low: float | None = None
    high: float | None = None
    transition: float | None = None
    by_specimen: bool = False
    keep_invalid: bool = False

    def __post_init__(self) -> None:
        require_positive({"The lowest ΔK": self.low or None, "The highest ΔK": self.high})
        require_positive({"The transition": self.transition})
        if self.low and self.high and self.low >= self.high:
            raise FliError("The lowest ΔK of the fit must be below the highest.")

    @property
    def barred(self) -> ValidityCheck:
        """The checks that keep a point out."""
        return UNUSABLE if self.keep_invalid else UNUSABLE | INVALID

    def outside(self, points: RatePoints) -> BoolArray:
        return np.asarray((points.delta_k < (self.low or 0)) | (points.delta_k > (self.high or np.inf)))


@dataclass(frozen=True)
class SpecimenFit:
    """One specimen. Its `fit` is the pooled one or, by specimen, its own: None, with a `problem`, if it has none.

    `offset` is its mean ln(measured / pooled fit), and None if none of its points is used.
    """

    specimen: Specimen
    points: RatePoints
    used: BoolArray
    fit: LawFit | None = None
    problem: str = ""
    offset: float | None = None

    @cached_property
    def rates(self) -> MeasuredRates:
        return MeasuredRates(self.points.delta_k[self.used], self.points.rate[self.used], self.points.ratio[self.used])

    @property
    def span(self) -> tuple[float, float]:
        """The cycles that its used points cover."""
        return float(self.points.first[self.used][0]), float(self.points.last[self.used][-1])

    @cached_property
    def residuals(self) -> FloatArray:
        return residuals(self.fit.law, self.rates) if self.fit else np.full(self.rates.rate.size, np.nan)

    @cached_property
    def curve(self) -> GrowthCurve | None:
        return growth_curve(self.fit.law, self.specimen, *self.span) if self.fit and self.used.any() else None

    @property
    def life_ratio(self) -> float | None:
        """The cycles that the law takes for the growth over `span`, over the cycles that it took."""
        if not (self.curve and self.curve.reached):
            return None
        first, last = self.span
        return float((self.curve.cycles[-1] - first) / (last - first))


@dataclass(frozen=True)
class FitStudy:
    options: FitOptions
    pooled: LawFit
    members: list[SpecimenFit]

    @property
    def offsets(self) -> list[float]:
        return [member.offset for member in self.members if member.offset is not None]

    @property
    def scatter(self) -> float | None:
        """The SD of ln C between specimens, at the pooled exponent. It takes two."""
        return float(np.std(self.offsets, ddof=1)) if len(self.offsets) > 1 else None

    @property
    def mean_life(self) -> float:
        """The mean of the cycles from each specimen's first reading to its last."""
        return float(np.mean([np.ptp(member.specimen.cycles) for member in self.members]))


def fit_specimens(specimens: Sequence[Specimen], options: FitOptions, progress: Progress = silent) -> FitStudy:
    if not specimens:
        raise FliError("There is no specimen to fit.")
    members = []
    for index, specimen in enumerate(specimens):
        progress("Finding the growth rates", index, len(specimens))
        points = reduce(specimen, options.method)
        members.append(SpecimenFit(specimen, points, ~points.failing(options.barred) & ~options.outside(points)))
    try:
        pooled = _fit(members, options)
    except FliError as error:
        raise FliError(f"{error}{_why_not_more(members, options)}") from None
    for index, member in enumerate(members):
        progress("Fitting", index, len(members))
        own, problem = _own_fit(member, options) if options.by_specimen else (pooled, "")
        known = (found := residuals(pooled.law, member.rates))[~np.isnan(found)]
        members[index] = replace(member, fit=own, problem=problem, offset=float(known.mean()) if known.size else None)
    return FitStudy(options, pooled, members)


def _fit(members: list[SpecimenFit], options: FitOptions) -> LawFit:
    rates = MeasuredRates(*map(np.concatenate, zip(*(member.rates for member in members), strict=True)))
    numbers = np.repeat(np.arange(len(members)), [member.used.sum() for member in members])
    return fit(options.law, rates, numbers, options.transition, options.method.overlap)


def _own_fit(member: SpecimenFit, options: FitOptions) -> tuple[LawFit | None, str]:
    try:
        return _fit([member], options), ""
    except FliError as error:
        return None, str(error)


def _why_not_more(members: list[SpecimenFit], options: FitOptions) -> str:
    counts = {"outside the range of ΔK": sum(options.outside(member.points).sum() for member in members)}
    for check in options.barred:
        counts[check.code.replace("_", " ")] = sum(member.points.failing(check).sum() for member in members)
    causes = ", ".join(f"{count:,} {cause}" for cause, count in counts.items() if count)
    return f" Points not used: {causes}." if causes else ""
