"""Rate laws: da/dN as a function of ΔK and the load ratio R. Below R = 0, ΔK is the tensile part of the range."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from operator import itemgetter
from typing import Annotated, Any, ClassVar, NamedTuple, Self

import numpy as np

from fli_app.common.arrays import FloatArray, Floats
from fli_app.common.errors import FliError, require_positive
from fli_app.common.units import Units
from fli_app.fracture.closure import CONSTRAINT, opening_polynomial, opening_share
from fli_app.fracture.keys import CaseKey, keys_of

_EXPONENT = itemgetter("exponent")


class LawTerms(NamedTuple):
    """Any law, in the one form that the compiled loop evaluates:

        da/dN = line(U ΔK, R) · (1 − R)^−ratio_power · (1 − threshold / ΔK)^p / (1 − Kmax / toughness)^q

    The line joins the points (`log_k`, `log_rates`), and goes on straight past its ends. `log_k` has a row for each of
    the `ratios`. U is 1, unless there is a polynomial for the crack's `opening`.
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


def _line(coefficient: float, exponent: float) -> LawTerms:
    return LawTerms([[0, 1]], [math.log(coefficient), math.log(coefficient) + exponent])


@dataclass(frozen=True)
class RateLaw(ABC):
    key: ClassVar[str]  # in case files and databases
    title: ClassVar[str]
    formula: ClassVar[str]

    def __post_init__(self) -> None:
        keys = keys_of(type(self))
        require_positive({f"The {n} of a rate law": getattr(self, n) for n, key in keys.items() if not key.signed})

    @abstractmethod
    def rate(self, delta_k: Floats, ratio: Floats) -> FloatArray:
        """da/dN."""

    @abstractmethod
    def terms(self) -> LawTerms:
        """The same law, for the compiled loop."""

    @property
    def ignores_ratio(self) -> bool:
        terms = self.terms()
        return len(terms.ratios) == 1 and not (terms.ratio_power or terms.opening)

    def constants(self, units: Units) -> dict[str, float]:
        """By the names that case files give them."""
        rate, intensity = units.rate.per_internal, units.intensity.per_internal
        given = ((key, value) for name, key in keys_of(type(self)).items() if (value := vars(self)[name]) is not None)
        return {key.name: value * _scale(key, vars(self), rate, intensity) for key, value in given}

    @classmethod
    def from_constants(cls, constants: Mapping[str, float], rate: float, intensity: float) -> Self:
        """`rate` and `intensity` are how many of their units make one in/cycle and one ksi√in."""
        keys = keys_of(cls)
        fields = {name: constants[key.name] for name, key in keys.items() if key.name in constants}
        return cls(**{name: value / _scale(keys[name], fields, rate, intensity) for name, value in fields.items()})

    def to_mapping(self) -> dict[str, Any]:
        return {"type": self.key, **asdict(self)}

    @staticmethod
    def from_mapping(data: Mapping[str, Any]) -> "RateLaw":
        return LAWS[data["type"]](**{name: value for name, value in data.items() if name != "type"})


def _scale(key: CaseKey, fields: Mapping[str, float], rate: float, intensity: float) -> float:
    return rate / math.pow(intensity, key.power(fields)) if key.power else intensity if key.measure else 1


@dataclass(frozen=True)
class Paris(RateLaw):
    key, title, formula = "paris", "Paris", "da/dN = C ΔK^n"

    coefficient: Annotated[float, CaseKey("C", "C", power=_EXPONENT)]
    exponent: Annotated[float, CaseKey("n", "n")]

    def rate(self, delta_k: Floats, ratio: Floats) -> FloatArray:
        return np.asarray(self.coefficient * np.power(delta_k, self.exponent))

    def terms(self) -> LawTerms:
        return _line(self.coefficient, self.exponent)


@dataclass(frozen=True)
class Bilinear(Paris):
    """The two lines need not meet at the transition."""

    key, title, formula = "bilinear", "Bilinear Paris", "da/dN = C ΔK^n, with the upper C and n above the transition"

    upper_coefficient: Annotated[float, CaseKey("upper_C", "Upper C", power=itemgetter("upper_exponent"))]
    upper_exponent: Annotated[float, CaseKey("upper_n", "Upper n")]
    transition: Annotated[float, CaseKey("transition", "Transition", "intensity")]

    def rate(self, delta_k: Floats, ratio: Floats) -> FloatArray:
        upper = self.upper_coefficient * np.power(delta_k, self.upper_exponent)
        return np.where(delta_k < self.transition, super().rate(delta_k, ratio), upper)

    def terms(self) -> LawTerms:
        x = math.log(self.transition)
        lower = math.log(self.coefficient) + self.exponent * x
        upper = math.log(self.upper_coefficient) + self.upper_exponent * x
        return LawTerms([[x - 1, x, x, x + 1]], [lower - self.exponent, lower, upper, upper + self.upper_exponent])


@dataclass(frozen=True)
class Walker(Paris):
    """Chen and Choi 2006, eq. 8. The coefficient is that at R = 0, which also stands for any R below."""

    key, title, formula = "walker", "Walker", "da/dN = C [ΔK / (1 − R)^(1 − γ)]^n"

    gamma: Annotated[float, CaseKey("gamma", "γ", signed=True)]

    def rate(self, delta_k: Floats, ratio: Floats) -> FloatArray:
        return super().rate(delta_k / (1 - np.maximum(ratio, 0)) ** (1 - self.gamma), ratio)

    def terms(self) -> LawTerms:
        return super().terms()._replace(ratio_power=self.exponent * (1 - self.gamma))


@dataclass(frozen=True)
class BilinearWalker(Bilinear):
    """Yuen 2006, eq. 10-7. Its w is the whole exponent, not Walker's γ."""

    key, title = "bilinear-walker", "Bilinear Walker"
    formula = "da/dN = C ΔK^n / (1 − R)^w, with the upper C and n above the transition"

    ratio_power: Annotated[float, CaseKey("w", "w")]

    def rate(self, delta_k: Floats, ratio: Floats) -> FloatArray:
        return np.asarray(super().rate(delta_k, ratio) / (1 - np.maximum(ratio, 0)) ** self.ratio_power)

    def terms(self) -> LawTerms:
        return super().terms()._replace(ratio_power=self.ratio_power)


@dataclass(frozen=True)
class Forman(RateLaw):
    """Forman, Kearney and Engle 1967."""

    key, title, formula = "forman", "Forman", "da/dN = C ΔK^n / ((1 − R) Kc − ΔK)"

    coefficient: Annotated[float, CaseKey("C", "C", power=lambda fields: fields["exponent"] - 1)]
    exponent: Annotated[float, CaseKey("n", "n")]
    toughness: Annotated[float, CaseKey("Kc", "Kc", "intensity")]

    def rate(self, delta_k: Floats, ratio: Floats) -> FloatArray:
        left = np.maximum((1 - np.maximum(ratio, 0)) * self.toughness - delta_k, 0)
        with np.errstate(divide="ignore"):
            return np.asarray(self.coefficient * np.power(delta_k, self.exponent) / left)

    def terms(self) -> LawTerms:
        line = _line(self.coefficient / self.toughness, self.exponent)
        return line._replace(ratio_power=1, toughness=self.toughness, q=1)


@dataclass(frozen=True)
class Nasgro(Paris):
    """Forman, Newman and de Koning, as in Fawaz and Schijve. Its own ΔK is the whole range, compression too."""

    key, title = "nasgro", "NASGRO"
    formula = "da/dN = C [(1 − f) / (1 − R) ΔK]^n (1 − threshold / ΔK)^p / (1 − Kmax / Kc)^q, with Newman's f"

    constraint: Annotated[float, CONSTRAINT]
    stress_share: Annotated[float, CaseKey("smax_over_flow", "Smax ÷ flow stress")] = 0.3
    threshold: Annotated[float | None, CaseKey("threshold", "Threshold", "intensity", "none")] = None
    p: Annotated[float, CaseKey("p", "p", signed=True)] = 0.0
    toughness: Annotated[float | None, CaseKey("Kc", "Kc", "intensity", "none")] = None
    q: Annotated[float, CaseKey("q", "q", signed=True)] = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if not (1 <= self.constraint <= 3 and self.stress_share < 1):
            raise FliError("Newman's closure needs an alpha from 1 to 3, and a maximum stress below the flow stress.")
        if min(self.p, self.q) < 0 or (self.p and not self.threshold) or (self.q and not self.toughness):
            raise FliError("p and q cannot be negative. A p above 0 needs the threshold, and a q above 0 needs Kc.")

    def rate(self, delta_k: Floats, ratio: Floats) -> FloatArray:
        peak = delta_k / (1 - np.maximum(ratio, 0))
        rate = super().rate((1 - opening_share(ratio, self.constraint, self.stress_share)) * peak, ratio)
        with np.errstate(divide="ignore", invalid="ignore"):
            above = 1 - np.divide(self.threshold or 0, peak * (1 - ratio))
            below = np.maximum(1 - peak / (self.toughness or math.inf), 0)
            return np.where(above > 0, rate * above**self.p / below**self.q, 0)

    def terms(self) -> LawTerms:
        opening, line = opening_polynomial(self.constraint, self.stress_share), super().terms()
        toughness = self.toughness or math.inf
        return line._replace(opening=opening, threshold=self.threshold or 0, p=self.p, toughness=toughness, q=self.q)


@dataclass(frozen=True)
class ZhengHirt(RateLaw):
    """Yuen 2006, chapter 6, where the coefficient is called B."""

    key, title, formula = "zheng-hirt", "Zheng-Hirt", "da/dN = C (ΔK − threshold)^2"

    coefficient: Annotated[float, CaseKey("C", "C", power=lambda _: 2)]
    threshold: Annotated[float, CaseKey("threshold", "Threshold", "intensity", signed=True)]

    @classmethod
    def from_tension(cls, modulus: float, fracture_strength: float, area_reduction: float, threshold: float) -> Self:
        """B = 1 / (2π E σf εf), with εf = −ln(1 − RA). The modified model gives a measured σf."""
        return cls(1 / (2 * math.pi * modulus * fracture_strength * fracture_ductility(area_reduction)), threshold)

    def rate(self, delta_k: Floats, ratio: Floats) -> FloatArray:
        return np.asarray(self.coefficient * np.maximum(delta_k - self.threshold, 0) ** 2)

    def terms(self) -> LawTerms:
        return _line(self.coefficient, 2)._replace(threshold=self.threshold, p=2)


def fracture_ductility(area_reduction: float) -> float:
    return -math.log(1 - area_reduction)


def estimated_fracture_strength(ultimate_strength: float, area_reduction: float) -> float:
    """Zheng and Hirt's original σf."""
    return ultimate_strength * (1 + area_reduction)


LAWS: dict[str, type[RateLaw]] = {
    law.key: law for law in (Paris, Bilinear, Walker, BilinearWalker, Forman, Nasgro, ZhengHirt)
}
