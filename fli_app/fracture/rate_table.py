"""A rate law that is a table."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from typing_extensions import override

from fli_app.common.arrays import FloatArray, Floats
from fli_app.common.errors import FliError
from fli_app.fracture.laws import LawTerms, RateLaw


@dataclass(frozen=True)
class RateTable(RateLaw):
    """A rate law that interpolates in a table of da/dN against ΔK.

    `delta_k` has a curve for each of the rising load `ratios`, with a value for each of the rising `rates`.
    Points are joined by power laws, which go on past the ends. Between two curves, ln ΔK at a given rate is linear in
    ln(1 − R), as in Walker's law. Outside them the nearest curve is used.
    """

    key = "table"
    title = "Table"
    formula = "da/dN from a table, straight between its points on log axes"

    rates: tuple[float, ...]
    ratios: tuple[float, ...]
    delta_k: tuple[tuple[float, ...], ...]

    @override
    def __post_init__(self) -> None:
        columns = (self.rates, *self.delta_k)
        if len(self.rates) < 2 or not all(_positive_and_rising(column) for column in columns):
            raise FliError(
                "A table of rates needs two rows or more. Rates and ΔK must be above zero, and rise together."
            )
        if self.ratios[-1] >= 1 or any(earlier >= later for earlier, later in pairwise(self.ratios)):
            raise FliError("Each R of a table of rates must be below 1, and stand only once.")

    @override
    def rate(self, delta_k: Floats, load_ratio: Floats) -> FloatArray:
        delta_k, load_ratio = np.broadcast_arrays(delta_k, load_ratio)
        curves = self._log_curves_at(load_ratio)
        with np.errstate(divide="ignore"):
            x = np.log(delta_k)[..., None]

        # On log axes, follow the straight line through the rows on each side of x, or through the nearest two.
        row = np.clip((curves <= x).sum(-1, keepdims=True) - 1, 0, len(self.rates) - 2)
        x_low = np.take_along_axis(curves, row, -1)
        x_high = np.take_along_axis(curves, row + 1, -1)
        log_rates = np.log(self.rates)
        y_low = log_rates[row]
        y_high = log_rates[row + 1]
        y = y_low + (y_high - y_low) * (x - x_low) / (x_high - x_low)
        return np.asarray(np.exp(y)[..., 0])

    @override
    def terms(self) -> LawTerms:
        return LawTerms(log_k=np.log(self.delta_k).tolist(), log_rates=np.log(self.rates).tolist(), ratios=self.ratios)

    @staticmethod
    @override
    def from_mapping(data: Mapping[str, Any]) -> "RateTable":
        return RateTable(
            rates=tuple(data["rates"]),
            ratios=tuple(data["ratios"]),
            delta_k=tuple(tuple(curve) for curve in data["delta_k"]),
        )

    def _log_curves_at(self, load_ratio: FloatArray) -> FloatArray:
        """Interpolate a curve for each load ratio. The last axis has ln ΔK at each of the table's rates."""
        wanted = -np.log1p(-load_ratio)
        tabulated = -np.log1p(-np.array(self.ratios))
        return np.stack([np.interp(wanted, tabulated, row) for row in np.log(self.delta_k).T], axis=-1)


def _positive_and_rising(values: tuple[float, ...]) -> bool:
    return all(0 < earlier < later for earlier, later in pairwise(values))
