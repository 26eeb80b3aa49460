"""A rate law that is a table."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from fli_app.common.arrays import FloatArray, Floats
from fli_app.common.errors import FliError
from fli_app.fracture.laws import LawTerms, RateLaw


@dataclass(frozen=True)
class RateTable(RateLaw):
    """`delta_k` has a curve for each of the rising `ratios`, with a value for each of the rising `rates`.

    Points are joined by power laws, which go on past the ends. Between two curves, ln ΔK at a given rate is linear in
    ln(1 − R), as in Walker's law. Outside them the nearest curve stands.
    """

    key, title, formula = "table", "Table", "da/dN from a table, straight between its points on log axes"

    rates: tuple[float, ...]
    ratios: tuple[float, ...]
    delta_k: tuple[tuple[float, ...], ...]

    def __post_init__(self) -> None:
        if len(self.rates) < 2 or not all(0 < a < b for own in (self.rates, *self.delta_k) for a, b in pairwise(own)):
            raise FliError(
                "A table of rates needs two rows or more. Rates and ΔK must be above zero, and rise together."
            )
        if self.ratios[-1] >= 1 or any(a >= b for a, b in pairwise(self.ratios)):
            raise FliError("Each R of a table of rates must be below 1, and stand only once.")

    def rate(self, delta_k: Floats, ratio: Floats) -> FloatArray:
        delta_k, ratio = np.broadcast_arrays(delta_k, ratio)
        place, places = -np.log1p(-ratio), -np.log1p(-np.array(self.ratios))
        curves = np.stack([np.interp(place, places, row) for row in np.log(self.delta_k).T], axis=-1)
        with np.errstate(divide="ignore"):
            x = np.log(delta_k)[..., None]
        index = np.clip((curves <= x).sum(-1, keepdims=True) - 1, 0, len(self.rates) - 2)
        low, high, y = (
            np.take_along_axis(curves, index, -1),
            np.take_along_axis(curves, index + 1, -1),
            np.log(self.rates),
        )
        return np.asarray(np.exp(y[index] + (y[index + 1] - y[index]) * (x - low) / (high - low))[..., 0])

    @staticmethod
    def from_mapping(data: Mapping[str, Any]) -> "RateTable":
        return RateTable(tuple(data["rates"]), tuple(data["ratios"]), tuple(map(tuple, data["delta_k"])))

    def terms(self) -> LawTerms:
        return LawTerms(np.log(self.delta_k).tolist(), np.log(self.rates).tolist(), self.ratios)
