"""Warnings that more than one model gives."""

from collections.abc import Iterator, Sequence

import numpy as np

from fli_app.common.errors import FliWarning
from fli_app.common.units import METRIC
from fli_app.fracture.laws import RateLaw

_USUAL_RATE = METRIC.rate.to_internal(1e-7)
_USUAL_DELTA_K = (3, 45)  # MPa√m: metals reach the usual rate within this range


def unusual_law_warnings(law: RateLaw) -> Iterator[FliWarning]:
    """Warn of a law that is far from any metal's, as one is after a slip in its units."""
    low, high = _USUAL_DELTA_K
    rate_at_low, rate_at_high = law.rate(np.array([low, high]) / METRIC.intensity.per_internal, 0.1)
    if rate_at_low > _USUAL_RATE or rate_at_high < _USUAL_RATE:
        comparison = "faster" if rate_at_low > _USUAL_RATE else "slower"
        yield FliWarning(
            "unusual_law",
            f"This law is {comparison} than any usual metal's, which gives 1e-7 "
            f"m/cycle at a ΔK from {low} to {high} MPa√m. Check its constants and their units.",
        )


def outside_geometry_warnings(ratio_texts: Sequence[str]) -> Iterator[FliWarning]:
    """Warn that K is used beyond its range, if it is. There is one text for each ratio that leaves its range."""
    if ratio_texts:
        yield FliWarning(
            "outside_geometry",
            f"The formula for K is used beyond its range, so the life is less certain. {'. '.join(ratio_texts)}.",
        )
