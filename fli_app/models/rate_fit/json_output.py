"""A rate fit as JSON, in m/cycle and MPa√m. Programs rely on these keys: they may be added to, never changed."""

import numpy as np

from fli_app.common.json_values import JsonObject, banded, finite_or_none
from fli_app.common.units import METRIC
from fli_app.fracture.fitting import LawFit
from fli_app.fracture.reduction import RatePoints
from fli_app.fracture.specimen_fits import FitStudy, SpecimenFit
from fli_app.fracture.validity import ValidityCheck

_ZHENG_HIRT_EXPONENT = 2.0  # it is not fitted, so it has no interval


def study_as_json(study: FitStudy) -> JsonObject:
    return {
        "law": study.options.law,
        "method": study.options.method.value,
        **_fit_as_json(study.pooled),
        "rate_unit": "m/cycle",
        "k_unit": "MPa*m^0.5",
        "scatter_ln_C": study.scatter,
        "mean_life": study.mean_life,
        "specimens": [_specimen_as_json(study, specimen_fit) for specimen_fit in study.members],
    }


def _fit_as_json(fit: LawFit) -> JsonObject:
    keys = banded("n", [_ZHENG_HIRT_EXPONENT] * 3)  # every other law has an n of its own, which replaces this
    for name, interval in fit.constants(METRIC).items():
        keys |= banded(name, map(finite_or_none, interval))
    lowest_delta_k, highest_delta_k = fit.delta_k_range
    return keys | {
        "points": fit.count,
        "delta_k_min": lowest_delta_k * METRIC.intensity.per_internal,
        "delta_k_max": highest_delta_k * METRIC.intensity.per_internal,
        "residual_sd": fit.residual_sd,
        "r_squared": fit.r_squared,
    }


def _specimen_as_json(study: FitStudy, specimen_fit: SpecimenFit) -> JsonObject:
    points = specimen_fit.points
    barred = study.options.excluding_checks
    unused = np.flatnonzero(points.failing(barred)).tolist()
    return {
        "specimen": specimen_fit.specimen.name,
        "readings": specimen_fit.specimen.cycles.size,
        "points": int(specimen_fit.used.sum()),
        "offset_ln_C": specimen_fit.offset,
        "life_ratio": specimen_fit.life_ratio,
        "fit": _fit_as_json(specimen_fit.fit) if specimen_fit.fit and study.options.by_specimen else None,
        "not_used": [_unused_point_as_json(points, index, barred) for index in unused],
    }


def _unused_point_as_json(points: RatePoints, index: int, barred: ValidityCheck) -> JsonObject:
    failed_checks = ValidityCheck(int(points.checks[index])) & barred
    return {
        "cycles": int(points.at_cycles[index]),
        "delta_k": finite_or_none(points.delta_k[index] * METRIC.intensity.per_internal),
        "rate": points.rate[index] * METRIC.rate.per_internal,
        "checks": [check.code for check in failed_checks],
    }
