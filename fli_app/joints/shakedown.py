"""The stress at a rivet hole once it has yielded and settled, and the part of it that opens a crack (Wang 2001)."""

from dataclasses import dataclass
from typing import Annotated, ClassVar, NamedTuple

from fli_app.common.errors import FliError
from fli_app.fracture.closure import CONSTRAINT, opening_polynomial, opening_share
from fli_app.fracture.keys import CaseKey


class LocalStress(NamedTuple):
    """`residual` is what is left without load. One that has not `settled` yields again in every cycle."""

    peak: float
    minimum: float
    residual: float
    nominal_range: float
    settled: bool = True


@dataclass(frozen=True)
class ShakedownFactors:
    key: ClassVar[str] = "factors"
    title: ClassVar[str] = "Factors from an analysis"
    formula: ClassVar[str] = (
        "Local range = Kr (1 − R) × the maximum, with the local peak or minimum as a multiple of it"
    )

    range_factor: Annotated[float, CaseKey("range_factor", "Range factor Kr")]
    peak_factor: Annotated[float | None, CaseKey("peak_factor", "Peak ÷ maximum")] = None
    minimum_factor: Annotated[float | None, CaseKey("minimum_factor", "or minimum ÷ maximum", signed=True)] = None

    def local(self, maximum: float, ratio: float) -> LocalStress:
        if (self.peak_factor is None) == (self.minimum_factor is None):
            raise FliError("The shakedown needs one of peak_factor and minimum_factor.")
        if self.range_factor < 1:
            raise FliError("The range factor is a stress concentration, and must be at least 1.")
        swing = self.range_factor * (1 - ratio) * maximum
        peak = self.peak_factor * maximum if self.peak_factor else (self.minimum_factor or 0) * maximum + swing
        return LocalStress(peak, peak - swing, peak - self.range_factor * maximum, (1 - ratio) * maximum)


@dataclass(frozen=True)
class Neuber:
    key: ClassVar[str] = "neuber"
    title: ClassVar[str] = "Perfectly plastic notch"
    formula: ClassVar[str] = "Kt × the stress, shifted by any yield in tension or compression"

    concentration: Annotated[float, CaseKey("Kt", "Kt")]
    yield_strength: Annotated[float, CaseKey("yield_strength", "Yield strength", "stress")]

    def local(self, maximum: float, ratio: float) -> LocalStress:
        if self.concentration < 1:
            raise FliError("Kt must be at least 1.")
        elastic, strength = self.concentration * maximum, self.yield_strength
        swing = (1 - ratio) * elastic
        peak = min(max(elastic, swing - strength), strength)  # yield in compression lifts the peak
        minimum = max(peak - swing, -strength)
        return LocalStress(peak, minimum, peak - elastic, (1 - ratio) * maximum, swing <= 2 * strength)


@dataclass(frozen=True)
class WholeRange:
    key: ClassVar[str] = "none"
    title: ClassVar[str] = "None"
    formula: ClassVar[str] = "The whole local range counts"

    def effective(self, local: LocalStress) -> float:
        return local.peak - local.minimum


@dataclass(frozen=True)
class TensilePart(WholeRange):
    key, title, formula = "tensile-part", "Closed in compression", "Only the tensile part of the local range counts"

    def effective(self, local: LocalStress) -> float:
        return max(local.peak - max(local.minimum, 0), 0)


@dataclass(frozen=True)
class NewmanClosure(WholeRange):
    key, title = "newman", "Newman's equation"
    formula = "The local range above Newman's opening stress counts. His line goes on below R = −2"

    constraint: Annotated[float, CONSTRAINT]
    flow_stress: Annotated[float, CaseKey("flow_stress", "Flow stress", "stress")]

    def effective(self, local: LocalStress) -> float:
        if not (1 <= self.constraint <= 3 and 0 < (share := local.peak / self.flow_stress) < 1):
            raise FliError(
                "Newman's closure needs an alpha from 1 to 3, and a local peak between 0 and the flow stress."
            )
        ratio, (a0, a1, *_) = local.minimum / local.peak, opening_polynomial(self.constraint, share)
        opening = a0 + a1 * ratio if ratio < 0 else float(opening_share(ratio, self.constraint, share))
        return local.peak * (1 - max(opening, ratio))


@dataclass(frozen=True)
class CalibratedRange(WholeRange):
    key, title = "calibrated", "Calibrated to tests"
    formula = "An effective range that was chosen to give a tested life. It goes in step with the range of the load"

    effective_range: Annotated[float, CaseKey("effective_range", "Effective range", "stress")]
    tested_range: Annotated[float, CaseKey("tested_range", "The test's stress range", "stress", "in the sheet")]

    def effective(self, local: LocalStress) -> float:
        return self.effective_range * local.nominal_range / self.tested_range
