"""Rate laws: da/dN as a function of ΔK and the load ratio R. Below R = 0, ΔK is the tensile part of the range.

Rates are in in/cycle, and ΔK in ksi√in. The names of a law's fields are stored in databases, as JSON keys.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from operator import itemgetter
from typing import Annotated, Any, ClassVar, NamedTuple, Self

import numpy as np
from typing_extensions import override

from fli_app.common.arrays import FloatArray, Floats
from fli_app.common.errors import FliError, require_positive
from fli_app.common.units import Units
from fli_app.fracture.closure import CONSTRAINT, opening_polynomial, opening_share
from fli_app.fracture.keys import CaseKey, keys_of


class LawTerms(NamedTuple):
    """The terms of any rate law, in the one form that the compiled loop evaluates:

        da/dN = line(U ΔK, R) · (1 − R)^−ratio_power · (1 − threshold / ΔK)^p / (1 − Kmax / toughness)^q

    The line joins the points (`log_k`, `log_rates`), and goes on straight past its ends. `log_k` has a row for each of
    the load `ratios`. U is 1, unless there is a polynomial for the crack's `opening`.
    """

    log_k: list[list[float]]
    log_rates: list[float]
    ratios: tuple[float, ...] = (0.0,)
    ratio_power: float = 0.0
    opening: tuple[float, float, float, float] | None = None
    threshold: float = 0.0
    p: float = 0.0
    toughness: float = math.inf
    q: float = 0.0


def _power_law_terms(coefficient: float, exponent: float) -> LawTerms:
    """Write C ΔK^n as a line through its points at ln ΔK = 0 and ln ΔK = 1."""
    log_coefficient = math.log(coefficient)
    return LawTerms(log_k=[[0, 1]], log_rates=[log_coefficient, log_coefficient + exponent])


@dataclass(frozen=True)
class RateLaw(ABC):
    """A law of crack growth. Each subclass has its constants as fields, each with a `CaseKey`."""

    key: ClassVar[str]  # in case files and databases
    title: ClassVar[str]
    formula: ClassVar[str]

    def __post_init__(self) -> None:
        unsigned = [name for name, key in keys_of(type(self)).items() if not key.signed]
        require_positive({f"The {name} of a rate law": getattr(self, name) for name in unsigned})

    @abstractmethod
    def rate(self, delta_k: Floats, load_ratio: Floats) -> FloatArray:
        """Return da/dN at this ΔK and load ratio."""

    @abstractmethod
    def terms(self) -> LawTerms:
        """Return the same law in the form that the compiled loop evaluates."""

    @property
    def ignores_load_ratio(self) -> bool:
        """Whether the law has no term for the load ratio."""
        terms = self.terms()
        return len(terms.ratios) == 1 and not (terms.ratio_power or terms.opening)

    def constants(self, units: Units) -> dict[str, float]:
        """Return the law's constants in these units, by their names in case files. Those that are None are left out."""
        fields = vars(self)
        rate_unit = units.rate.per_internal
        intensity_unit = units.intensity.per_internal
        return {
            key.name: fields[name] * _unit_factor(key, fields, rate_unit, intensity_unit)
            for name, key in keys_of(type(self)).items()
            if fields[name] is not None
        }

    @classmethod
    def from_constants(cls, constants: Mapping[str, float], rate_unit: float, intensity_unit: float) -> Self:
        """Make the law from constants in other units, by their names in case files.

        `rate_unit` and `intensity_unit` are how many of those units make one in/cycle and one ksi√in.
        """
        keys = keys_of(cls)
        fields = {name: constants[key.name] for name, key in keys.items() if key.name in constants}
        converted = {
            name: value / _unit_factor(keys[name], fields, rate_unit, intensity_unit) for name, value in fields.items()
        }
        return cls(**converted)

    def to_mapping(self) -> dict[str, Any]:
        """Return the law as a database stores it, in internal units."""
        return {"type": self.key, **asdict(self)}

    @staticmethod
    def from_mapping(data: Mapping[str, Any]) -> "RateLaw":
        """Make a law of any type in `LAWS` from what `to_mapping` gave."""
        law_class = LAWS[data["type"]]
        return law_class(**{name: value for name, value in data.items() if name != "type"})


def _unit_factor(key: CaseKey, fields: Mapping[str, float], rate_unit: float, intensity_unit: float) -> float:
    """Return the factor that takes one of a law's constants from internal units to the given ones."""
    if key.power:
        return rate_unit / math.pow(intensity_unit, key.power(fields))
    if key.measure:  # a law's only measure is that of K
        return intensity_unit
    return 1


@dataclass(frozen=True)
class Paris(RateLaw):
    """Paris's law is one straight line on log axes, whatever the load ratio."""

    key = "paris"
    title = "Paris"
    formula = "da/dN = C ΔK^n"

    coefficient: Annotated[float, CaseKey("C", "Coefficient C", power=itemgetter("exponent"))]
    exponent: Annotated[float, CaseKey("n", "Exponent n")]

    @override
    def rate(self, delta_k: Floats, load_ratio: Floats) -> FloatArray:
        return np.asarray(self.coefficient * np.power(delta_k, self.exponent))

    @override
    def terms(self) -> LawTerms:
        return _power_law_terms(self.coefficient, self.exponent)


@dataclass(frozen=True)
class Bilinear(Paris):
    """The bilinear law has one Paris line below a transition ΔK, and another above it. They need not meet there."""

    key = "bilinear"
    title = "Bilinear Paris"
    formula = "da/dN = C ΔK^n, with the upper C and n above the transition"

    upper_coefficient: Annotated[
        float, CaseKey("upper_C", "C above the transition", power=itemgetter("upper_exponent"))
    ]
    upper_exponent: Annotated[float, CaseKey("upper_n", "n above the transition")]
    transition: Annotated[float, CaseKey("transition", "Transition ΔK", "intensity")]

    @override
    def rate(self, delta_k: Floats, load_ratio: Floats) -> FloatArray:
        upper = self.upper_coefficient * np.power(delta_k, self.upper_exponent)
        lower = super().rate(delta_k, load_ratio)
        return np.where(delta_k < self.transition, lower, upper)

    @override
    def terms(self) -> LawTerms:
        """Give each line two points. Both have one at the transition, so that the rate can jump there."""
        log_transition = math.log(self.transition)
        lower_log_rate = math.log(self.coefficient) + self.exponent * log_transition
        upper_log_rate = math.log(self.upper_coefficient) + self.upper_exponent * log_transition
        return LawTerms(
            log_k=[[log_transition - 1, log_transition, log_transition, log_transition + 1]],
            log_rates=[
                lower_log_rate - self.exponent,
                lower_log_rate,
                upper_log_rate,
                upper_log_rate + self.upper_exponent,
            ],
        )


@dataclass(frozen=True)
class Walker(Paris):
    """Walker's law shifts the Paris line with the load ratio (Chen and Choi 2006, eq. 8).

    The coefficient is that at R = 0, which also stands for any R below.
    """

    key = "walker"
    title = "Walker"
    formula = "da/dN = C [ΔK / (1 − R)^(1 − γ)]^n"

    gamma: Annotated[float, CaseKey("gamma", "Walker exponent γ", signed=True)]

    @override
    def rate(self, delta_k: Floats, load_ratio: Floats) -> FloatArray:
        equivalent_delta_k = delta_k / (1 - np.maximum(load_ratio, 0)) ** (1 - self.gamma)
        return super().rate(equivalent_delta_k, load_ratio)

    @override
    def terms(self) -> LawTerms:
        return super().terms()._replace(ratio_power=self.exponent * (1 - self.gamma))


@dataclass(frozen=True)
class BilinearWalker(Bilinear):
    """This law shifts both lines of a bilinear law with the load ratio (Yuen 2006, eq. 10-7).

    Its w is the whole exponent of 1 − R, not Walker's γ.
    """

    key = "bilinear-walker"
    title = "Bilinear Walker"
    formula = "da/dN = C ΔK^n / (1 − R)^w, with the upper C and n above the transition"

    ratio_power: Annotated[float, CaseKey("w", "Load-ratio exponent w")]

    @override
    def rate(self, delta_k: Floats, load_ratio: Floats) -> FloatArray:
        return np.asarray(super().rate(delta_k, load_ratio) / (1 - np.maximum(load_ratio, 0)) ** self.ratio_power)

    @override
    def terms(self) -> LawTerms:
        return super().terms()._replace(ratio_power=self.ratio_power)


@dataclass(frozen=True)
class Forman(RateLaw):
    """Forman's law makes the rate infinite where Kmax reaches the toughness (Forman, Kearney and Engle 1967)."""

    key = "forman"
    title = "Forman"
    formula = "da/dN = C ΔK^n / ((1 − R) Kc − ΔK)"

    coefficient: Annotated[float, CaseKey("C", "Coefficient C", power=lambda fields: fields["exponent"] - 1)]
    exponent: Annotated[float, CaseKey("n", "Exponent n")]
    toughness: Annotated[float, CaseKey("Kc", "Toughness Kc", "intensity")]

    @override
    def rate(self, delta_k: Floats, load_ratio: Floats) -> FloatArray:
        margin_to_fracture = np.maximum((1 - np.maximum(load_ratio, 0)) * self.toughness - delta_k, 0)
        with np.errstate(divide="ignore"):
            return np.asarray(self.coefficient * np.power(delta_k, self.exponent) / margin_to_fracture)

    @override
    def terms(self) -> LawTerms:
        line = _power_law_terms(self.coefficient / self.toughness, self.exponent)
        return line._replace(ratio_power=1, toughness=self.toughness, q=1)


@dataclass(frozen=True)
class Nasgro(Paris):
    """The NASGRO law adds closure, a threshold and fracture to the Paris line.

    It is that of Forman, Newman and de Koning, as given in Fawaz and Schijve. The ΔK of its formula is the whole range,
    compression too, although `rate` takes the tensile part, as for every law.
    """

    key = "nasgro"
    title = "NASGRO"
    formula = "da/dN = C [(1 − f) / (1 − R) ΔK]^n (1 − threshold / ΔK)^p / (1 − Kmax / Kc)^q, with Newman's f"

    constraint: Annotated[float, CONSTRAINT]
    stress_share: Annotated[float, CaseKey("smax_over_flow", "Smax ÷ flow stress")] = 0.3
    threshold: Annotated[
        float | None, CaseKey("threshold", "Threshold ΔK", "intensity", hint="if empty: term left out")
    ] = None
    p: Annotated[float, CaseKey("p", "Threshold exponent p", signed=True)] = 0.0
    toughness: Annotated[float | None, CaseKey("Kc", "Toughness Kc", "intensity", hint="if empty: term left out")] = (
        None
    )
    q: Annotated[float, CaseKey("q", "Toughness exponent q", signed=True)] = 0.0

    @override
    def __post_init__(self) -> None:
        super().__post_init__()
        if not (1 <= self.constraint <= 3 and self.stress_share < 1):
            raise FliError("Newman's closure needs an alpha from 1 to 3, and a maximum stress below the flow stress.")
        if min(self.p, self.q) < 0 or (self.p and not self.threshold) or (self.q and not self.toughness):
            raise FliError("p and q cannot be negative. A p above 0 needs the threshold, and a q above 0 needs Kc.")

    @override
    def rate(self, delta_k: Floats, load_ratio: Floats) -> FloatArray:
        k_max = delta_k / (1 - np.maximum(load_ratio, 0))
        f = opening_share(load_ratio, self.constraint, self.stress_share)
        paris_rate = super().rate((1 - f) * k_max, load_ratio)
        with np.errstate(divide="ignore", invalid="ignore"):
            whole_range = k_max * (1 - load_ratio)
            threshold_term = 1 - np.divide(self.threshold or 0, whole_range)
            fracture_term = np.maximum(1 - k_max / (self.toughness or math.inf), 0)
            return np.where(threshold_term > 0, paris_rate * threshold_term**self.p / fracture_term**self.q, 0)

    @override
    def terms(self) -> LawTerms:
        line = super().terms()
        return line._replace(
            opening=opening_polynomial(self.constraint, self.stress_share),
            threshold=self.threshold or 0,
            p=self.p,
            toughness=self.toughness or math.inf,
            q=self.q,
        )


@dataclass(frozen=True)
class ZhengHirt(RateLaw):
    """Zheng and Hirt's law has a coefficient that a tension test can predict (Yuen 2006, chapter 6, where it is B)."""

    key = "zheng-hirt"
    title = "Zheng-Hirt"
    formula = "da/dN = C (ΔK − threshold)^2"

    coefficient: Annotated[float, CaseKey("C", "Coefficient C", power=lambda _: 2)]
    threshold: Annotated[float, CaseKey("threshold", "Threshold ΔK", "intensity", signed=True)]

    @classmethod
    def from_tension(cls, modulus: float, fracture_strength: float, area_reduction: float, threshold: float) -> Self:
        """Predict the law from a tension test: B = 1 / (2π E σf εf). The modified model gives a measured σf."""
        coefficient = 1 / (2 * math.pi * modulus * fracture_strength * fracture_ductility(area_reduction))
        return cls(coefficient, threshold)

    @override
    def rate(self, delta_k: Floats, load_ratio: Floats) -> FloatArray:
        return np.asarray(self.coefficient * np.maximum(delta_k - self.threshold, 0) ** 2)

    @override
    def terms(self) -> LawTerms:
        return _power_law_terms(self.coefficient, exponent=2)._replace(threshold=self.threshold, p=2)


def fracture_ductility(area_reduction: float) -> float:
    """Return the true strain at fracture, εf = −ln(1 − RA)."""
    return -math.log(1 - area_reduction)


def estimated_fracture_strength(ultimate_strength: float, area_reduction: float) -> float:
    """Estimate the true stress at fracture, σf, as Zheng and Hirt's original model does."""
    return ultimate_strength * (1 + area_reduction)


LAWS: dict[str, type[RateLaw]] = {
    law.key: law for law in (Paris, Bilinear, Walker, BilinearWalker, Forman, Nasgro, ZhengHirt)
}
