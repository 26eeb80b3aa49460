"""A fit over several specimens: which points it takes, and how each specimen lies against it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fli_app.common.arrays import BoolArray, FloatArray
from fli_app.common.errors import FliError, require_positive
from fli_app.common.progress import Progress, silent
from fli_app.fracture.constant_amplitude import GrowthCurve, growth_curve
from fli_app.fracture.fitting import LawFit, fit_law, residuals
from fli_app.fracture.laws import Paris
from fli_app.fracture.reduction import RatePoints, ReductionMethod, reduce_to_rates
from fli_app.fracture.regression import MeasuredRates
from fli_app.fracture.specimen import Specimen
from fli_app.fracture.validity import INVALID, UNUSABLE, ValidityCheck


@dataclass(frozen=True)
class FitOptions:
    """The user's choices for a fit.

    `low` and `high` bound ΔK. A `transition` fixes that of a bilinear law. With `by_specimen`, each specimen gets a fit
    of its own as well as the pooled one.
    """

    law: str = Paris.key
    method: ReductionMethod = ReductionMethod.SECANT
    low: float | None = None
    high: float | None = None
    transition: float | None = None
    by_specimen: bool = False
    keep_invalid: bool = False

    def __post_init__(self) -> None:
        require_positive(
            {
                "The lowest ΔK": self.low or None,  # 0 is no bound
                "The highest ΔK": self.high,
                "The transition": self.transition,
            }
        )
        if self.low and self.high and self.low >= self.high:
            raise FliError("The lowest ΔK of the fit must be below the highest.")

    @property
    def excluding_checks(self) -> ValidityCheck:
        """The checks that keep a point out of the fit if it fails them."""
        return UNUSABLE if self.keep_invalid else UNUSABLE | INVALID

    def outside_delta_k_range(self, points: RatePoints) -> BoolArray:
        """Find the points whose ΔK is outside the bounds."""
        return np.asarray((points.delta_k < (self.low or 0)) | (points.delta_k > (self.high or np.inf)))


@dataclass(frozen=True)
class SpecimenFit:
    """One specimen's part in a fit: its points, which of them are `used`, and how they lie against the law.

    Its `fit_law` is the pooled one or, when fitting by specimen, its own. If that failed it is None, and `problem` says
    why. `offset` is the specimen's mean ln(measured / pooled fit), or None if none of its points is used.
    """

    specimen: Specimen
    points: RatePoints
    used: BoolArray
    fit: LawFit | None = None
    problem: str = ""
    offset: float | None = None

    @cached_property
    def rates(self) -> MeasuredRates:
        """The points that are used."""
        return MeasuredRates(self.points.delta_k[self.used], self.points.rate[self.used], self.points.ratio[self.used])

    @property
    def span(self) -> tuple[float, float]:
        """The first and the last count of cycles that the used points cover."""
        return float(self.points.first_cycles[self.used][0]), float(self.points.last_cycles[self.used][-1])

    @cached_property
    def residuals(self) -> FloatArray:
        """ln(measured / fitted) of each used point, or NaN without a fit."""
        if not self.fit:
            return np.full(self.rates.rate.size, np.nan)
        return residuals(self.fit.law, self.rates)

    @cached_property
    def curve(self) -> GrowthCurve | None:
        """The growth that the fitted law predicts over `span`, or None without a fit or a used point."""
        if not (self.fit and self.used.any()):
            return None
        first, last = self.span
        return growth_curve(self.fit.law, self.specimen, first, last)

    @property
    def life_ratio(self) -> float | None:
        """The cycles that the law takes for the growth over `span`, over the cycles that the specimen took."""
        if not (self.curve and self.curve.reached):
            return None
        first, last = self.span
        return float((self.curve.cycles[-1] - first) / (last - first))


@dataclass(frozen=True)
class FitStudy:
    """The `pooled` fit to the points of all the specimens, and each specimen's part in it."""

    options: FitOptions
    pooled: LawFit
    members: list[SpecimenFit]

    @property
    def offsets(self) -> list[float]:
        """The offset from the pooled fit of each specimen that has one."""
        return [member.offset for member in self.members if member.offset is not None]

    @property
    def scatter(self) -> float | None:
        """The standard deviation of ln C between specimens, at the pooled exponent. It needs two specimens."""
        if len(self.offsets) < 2:
            return None
        return float(np.std(self.offsets, ddof=1))

    @property
    def mean_life(self) -> float:
        """The mean of the cycles from each specimen's first reading to its last."""
        return float(np.mean([np.ptp(member.specimen.cycles) for member in self.members]))


def fit_specimens(specimens: Sequence[Specimen], options: FitOptions, progress: Progress = silent) -> FitStudy:
    """Reduce each specimen to growth rates, fit one law to them all, and compare each specimen with that law."""
    if not specimens:
        raise FliError("There is no specimen to fit.")
    members = []
    for index, specimen in enumerate(specimens):
        progress("Finding the growth rates", index, len(specimens))
        points = reduce_to_rates(specimen, options.method)
        used = ~points.failing(options.excluding_checks) & ~options.outside_delta_k_range(points)
        members.append(SpecimenFit(specimen, points, used))

    try:
        pooled = _fit_together(members, options)
    except FliError as error:
        raise FliError(f"{error}{_unused_points_text(members, options)}") from None

    fitted_members = []
    for index, member in enumerate(members):
        progress("Fitting", index, len(members))
        fitted = _fit_alone(member, options) if options.by_specimen else replace(member, fit=pooled)
        fitted_members.append(replace(fitted, offset=_mean_offset(member, pooled)))
    return FitStudy(options, pooled, fitted_members)


def _fit_together(members: list[SpecimenFit], options: FitOptions) -> LawFit:
    rates = MeasuredRates(
        delta_k=np.concatenate([member.rates.delta_k for member in members]),
        rate=np.concatenate([member.rates.rate for member in members]),
        ratio=np.concatenate([member.rates.ratio for member in members]),
    )
    specimen_numbers = np.repeat(np.arange(len(members)), [member.used.sum() for member in members])
    return fit_law(options.law, rates, specimen_numbers, transition=options.transition, overlap=options.method.overlap)


def _fit_alone(member: SpecimenFit, options: FitOptions) -> SpecimenFit:
    """Return the specimen with a fit to its own points, or with the reason why there can be none."""
    try:
        return replace(member, fit=_fit_together([member], options))
    except FliError as error:
        return replace(member, problem=str(error))


def _mean_offset(member: SpecimenFit, pooled: LawFit) -> float | None:
    offsets = residuals(pooled.law, member.rates)
    known = offsets[~np.isnan(offsets)]
    return float(known.mean()) if known.size else None


def _unused_points_text(members: list[SpecimenFit], options: FitOptions) -> str:
    """Count the points that were not used, by cause, in a sentence to follow the refusal of a fit."""
    counts = {"outside the range of ΔK": sum(options.outside_delta_k_range(member.points).sum() for member in members)}
    for check in options.excluding_checks:
        counts[check.code.replace("_", " ")] = sum(member.points.failing(check).sum() for member in members)
    causes = ", ".join(f"{count:,} {cause}" for cause, count in counts.items() if count)
    return f" Points not used: {causes}." if causes else ""
