"""The stress at a rivet hole once it has yielded and settled, and the part of it that opens a crack (Wang 2001).

A model of shakedown has `local`, which turns the sheet's load into a `LocalStress`. A model of closure has
`effective`, which turns that into the stress range that grows a crack.
"""

from dataclasses import dataclass
from typing import Annotated, ClassVar, NamedTuple

from typing_extensions import override

from fli_app.common.errors import FliError
from fli_app.fracture.closure import CONSTRAINT, opening_polynomial, opening_share
from fli_app.fracture.keys import CaseKey


class LocalStress(NamedTuple):
    """The cycle of stress at the hole's edge.

    `residual` is what is left without load, and `nominal_range` is the sheet's stress range. A hole that has not
    `settled` yields again in every cycle.
    """

    peak: float
    minimum: float
    residual: float
    nominal_range: float
    settled: bool = True


@dataclass(frozen=True)
class ShakedownFactors:
    """A model of shakedown that takes the local stresses from another analysis, as multiples of the sheet's."""

    key: ClassVar[str] = "factors"
    title: ClassVar[str] = "Factors from an analysis"
    formula: ClassVar[str] = (
        "Local range = Kr (1 − R) × the maximum, with the local peak or minimum as a multiple of it"
    )

    range_factor: Annotated[float, CaseKey("range_factor", "Range factor Kr")]
    peak_factor: Annotated[float | None, CaseKey("peak_factor", "Local peak ÷ maximum stress")] = None
    minimum_factor: Annotated[
        float | None,
        CaseKey("minimum_factor", "Local minimum ÷ maximum stress", hint="instead of the local peak", signed=True),
    ] = None

    def local_stress(self, maximum: float, ratio: float) -> LocalStress:
        """Return the local stress for the sheet's maximum stress and load ratio."""
        if (self.peak_factor is None) == (self.minimum_factor is None):
            raise FliError("The shakedown needs one of peak_factor and minimum_factor.")
        if self.range_factor < 1:
            raise FliError("The range factor is a stress concentration, and must be at least 1.")
        local_range = self.range_factor * (1 - ratio) * maximum
        peak = self.peak_factor * maximum if self.peak_factor else (self.minimum_factor or 0) * maximum + local_range
        return LocalStress(
            peak=peak,
            minimum=peak - local_range,
            residual=peak - self.range_factor * maximum,
            nominal_range=(1 - ratio) * maximum,
        )


@dataclass(frozen=True)
class Neuber:
    """A model of shakedown for a notch in a material that is elastic and then perfectly plastic."""

    key: ClassVar[str] = "neuber"
    title: ClassVar[str] = "Perfectly plastic notch"
    formula: ClassVar[str] = "Kt × the stress, shifted by any yield in tension or compression"

    concentration: Annotated[float, CaseKey("Kt", "Stress concentration Kt")]
    yield_strength: Annotated[float, CaseKey("yield_strength", "Yield strength", "stress")]

    def local_stress(self, maximum: float, ratio: float) -> LocalStress:
        """Return the local stress for the sheet's maximum stress and load ratio."""
        if self.concentration < 1:
            raise FliError("Kt must be at least 1.")
        elastic_peak = self.concentration * maximum
        elastic_range = (1 - ratio) * elastic_peak
        lifted_peak = max(elastic_peak, elastic_range - self.yield_strength)  # yield in compression lifts the peak
        peak = min(lifted_peak, self.yield_strength)
        return LocalStress(
            peak=peak,
            minimum=max(peak - elastic_range, -self.yield_strength),
            residual=peak - elastic_peak,
            nominal_range=(1 - ratio) * maximum,
            settled=elastic_range <= 2 * self.yield_strength,
        )


@dataclass(frozen=True)
class WholeRange:
    """The model in which the crack never closes. It is also the base of the other models of closure."""

    key: ClassVar[str] = "none"
    title: ClassVar[str] = "None"
    formula: ClassVar[str] = "The whole local range counts"

    def effective_stress_range(self, local: LocalStress) -> float:
        """Return the part of the local stress range that grows the crack."""
        return local.peak - local.minimum


@dataclass(frozen=True)
class TensilePart(WholeRange):
    """The model in which the crack is closed while the local stress is compressive."""

    key = "tensile-part"
    title = "Closed in compression"
    formula = "Only the tensile part of the local range counts"

    @override
    def effective_stress_range(self, local: LocalStress) -> float:
        return max(local.peak - max(local.minimum, 0), 0)


@dataclass(frozen=True)
class NewmanClosure(WholeRange):
    """The model in which the crack is closed below Newman's opening stress for the local cycle."""

    key = "newman"
    title = "Newman's equation"
    formula = "The local range above Newman's opening stress counts. Below R = −2 his equation is extrapolated"

    constraint: Annotated[float, CONSTRAINT]
    flow_stress: Annotated[float, CaseKey("flow_stress", "Flow stress", "stress")]

    @override
    def effective_stress_range(self, local: LocalStress) -> float:
        peak_over_flow = local.peak / self.flow_stress
        if not (1 <= self.constraint <= 3 and 0 < peak_over_flow < 1):
            raise FliError(
                "Newman's closure needs an alpha from 1 to 3, and a local peak between 0 and the flow stress."
            )
        load_ratio = local.minimum / local.peak
        if load_ratio < 0:  # unlike `opening_share`, this line does not level off at R = −2
            a0, a1, _a2, _a3 = opening_polynomial(self.constraint, peak_over_flow)
            opening = a0 + a1 * load_ratio
        else:
            opening = float(opening_share(load_ratio, self.constraint, peak_over_flow))
        return local.peak * (1 - max(opening, load_ratio))


@dataclass(frozen=True)
class CalibratedRange(WholeRange):
    """The model that scales an effective range, which was chosen to give a tested life, with the sheet's range."""

    key = "calibrated"
    title = "Calibrated to tests"
    formula = "An effective stress range that was chosen to match a test's life. It is scaled in proportion to the load"

    effective_range: Annotated[float, CaseKey("effective_range", "Effective range", "stress")]
    tested_range: Annotated[float, CaseKey("tested_range", "The test's stress range", "stress", hint="in the sheet")]

    @override
    def effective_stress_range(self, local: LocalStress) -> float:
        return self.effective_range * local.nominal_range / self.tested_range
