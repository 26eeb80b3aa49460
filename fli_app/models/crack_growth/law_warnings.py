"""Where a run leaves the range of its rate law, in words."""

import math
from collections.abc import Iterator

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliWarning
from fli_app.common.units import Units
from fli_app.fracture.engine.loads import LoadLevels
from fli_app.fracture.engine.strip_yield import StripYield
from fli_app.fracture.rate_table import RateTable
from fli_app.models.crack_growth.analysis import CrackGrowthResult
from fli_app.models.rate_laws.material import OWN_LAW
from fli_app.services.lab.materials import range_texts

_MOST_LEVELS = 20_000  # of a long history, an even sample is looked at
_TELLING = 0.05  # the share of the growth that makes some cycles matter
_RATIO_SLACK = 0.02
_HIGH_RATIO = 0.3


def law_warnings(outcome: CrackGrowthResult, units: Units) -> Iterator[FliWarning]:
    material, law = outcome.material, outcome.problem.law
    levels = outcome.problem.loads.levels.sample(_MOST_LEVELS)
    if not levels.ranges.any() or not outcome.growth.life:
        return
    known, name = range_texts(material, units), material.name if material.name != OWN_LAW else "the law"
    low, high = material.ratio_range or (-math.inf, 1)
    delta_ks, odd_ratios, usual_ratio = [], list[float](), 0.0
    for delta_k, ratios, weights in _cycles(outcome, levels):
        if isinstance(law, RateTable):  # its range depends on R
            rate = law.rate(delta_k, ratios)
            beyond = (rate < law.rates[0] * 0.99) | (rate > law.rates[-1] * 1.01)
        else:
            least, most = material.delta_k_range or (0, math.inf)
            beyond = (delta_k < least * 0.995) | (delta_k > most * 1.005)
        if weights[beyond].sum() > _TELLING:
            delta_ks.append(float(delta_k[beyond][weights[beyond].argmax()]))
        beyond = (ratios < low - _RATIO_SLACK) | (ratios > high + _RATIO_SLACK)
        if weights[beyond].sum() > _TELLING:
            odd_ratios += np.quantile(
                ratios[beyond], (0.05, 0.95), weights=weights[beyond], method="inverted_cdf"
            ).tolist()
        usual_ratio = max(usual_ratio, float(weights @ ratios))
    if delta_ks:
        reached = " and ".join(dict.fromkeys(map(units.intensity.fine_text, (min(delta_ks), max(delta_ks)))))
        valid = (
            "the table, at that R" if isinstance(law, RateTable) else f"the {known[0]} that {name} was measured over"
        )
        yield FliWarning("outside_delta_k", f"ΔK reaches {reached}, outside {valid}. The law is extrapolated there.")
    if odd_ratios:
        used = " to ".join(dict.fromkeys(f"{own:.2g}" for own in (min(odd_ratios), max(odd_ratios))))
        higher = " Cracks grow faster at a higher R, so the life may be too long." * (max(odd_ratios) > high)
        yield FliWarning("outside_ratio", f"R is {used}, but {name} was measured at R = {known[1]}.{higher}")
    if unknown := [what for what, own in (("ΔK", material.delta_k_range), ("R", material.ratio_range)) if not own]:
        message = f"The range of {' and '.join(unknown)} that {name} holds over is not known, so it was not checked."
        yield FliWarning("unknown_range", message)
    if not material.ratio_range and law.ignores_ratio and usual_ratio > _HIGH_RATIO:
        message = f"R reaches about {usual_ratio:.2g}, which {name} ignores."
        yield FliWarning("outside_ratio", f"{message} Unless it was measured there, the life is too long.")
    model = outcome.problem.interaction
    if isinstance(model, StripYield) and not low - _RATIO_SLACK <= model.law_ratio <= high + _RATIO_SLACK:
        message = f"Strip yield is told that the law is for R = {model.law_ratio:g}, but {name} is for {known[1]}."
        yield FliWarning("outside_ratio", f"{message} The life may be far off.")


def _cycles(outcome: CrackGrowthResult, levels: LoadLevels) -> Iterator[tuple[FloatArray, FloatArray, FloatArray]]:
    """ΔK, R and the share of the growth of each level, where the run has its extremes of K and of extra K."""
    unit = np.maximum(outcome.intensities, 1e-30)
    k, shifts = unit.ravel(), (outcome.extra_intensities / unit).ravel()
    for index in {unit[0].argmin(), k.argmax(), shifts[: unit.shape[1]].argmin(), shifts[: unit.shape[1]].argmax()}:
        own = levels.shifted(shifts[index], outcome.problem.geometry.extra_scale)
        if (pulling := own.ranges > 0).any():
            weights = np.clip(own.growths(outcome.problem.law, k[index])[pulling], 1e-100, 1e100)
            yield own.ranges[pulling] * k[index], own.ratios[pulling], weights / weights.sum()
