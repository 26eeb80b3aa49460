"""A rate fit as text and as JSON, in m/cycle and MPa√m. The keys may be added to, never changed."""

import numpy as np

from fli_app.cli.text_output import print_table, print_warnings, say
from fli_app.common.json_values import JsonObject, banded, finite_or_none, warnings_as_json
from fli_app.common.units import METRIC
from fli_app.fracture.fitting import LawFit
from fli_app.fracture.specimen_fits import FitStudy, SpecimenFit
from fli_app.fracture.validity import ValidityCheck
from fli_app.models.rate_fit.run import RateFitResult
from fli_app.services.lab import fits


def print_fit(fitted: RateFitResult) -> None:
    study = fitted.study
    say(fits.formula_text(study.pooled, METRIC))
    print_table(fits.CONSTANT_COLUMNS, fits.constant_rows(study.pooled, METRIC))
    say(fits.basis_text(study, METRIC))
    print_table(*fits.member_table(study, METRIC))
    print_warnings(fitted.warnings)


def as_json(fitted: RateFitResult) -> JsonObject:
    study = fitted.study
    return {
        "kind": "rate-fit",
        "law": study.options.law,
        "method": study.options.method.value,
        **_fit(study.pooled),
        "rate_unit": "m/cycle",
        "k_unit": "MPa*m^0.5",
        "scatter_ln_C": study.scatter,
        "mean_life": study.mean_life,
        "specimens": [_member(study, member) for member in study.members],
        "warnings": warnings_as_json(fitted.warnings),
    }


def _fit(fit: LawFit) -> JsonObject:
    constants = {"n": (2.0, 2.0, 2.0)} | fit.constants(METRIC)  # a Zheng-Hirt law has no exponent of its own
    low, high = (end * METRIC.intensity.per_internal for end in fit.delta_k_range)
    return {
        **{
            key: value
            for name, own in constants.items()
            for key, value in banded(name, map(finite_or_none, own)).items()
        },
        "points": fit.count,
        "delta_k_min": low,
        "delta_k_max": high,
        "residual_sd": fit.residual_sd,
        "r_squared": fit.r_squared,
    }


def _member(study: FitStudy, member: SpecimenFit) -> JsonObject:
    points = member.points
    return {
        "specimen": member.specimen.name,
        "readings": member.specimen.cycles.size,
        "points": int(member.used.sum()),
        "offset_ln_C": member.offset,
        "life_ratio": member.life_ratio,
        "fit": _fit(member.fit) if member.fit and study.options.by_specimen else None,
        "not_used": [
            {
                "cycles": int(points.at[index]),
                "delta_k": finite_or_none(points.delta_k[index] * METRIC.intensity.per_internal),
                "rate": points.rate[index] * METRIC.rate.per_internal,
                "checks": [check.code for check in ValidityCheck(int(points.checks[index])) & study.options.barred],
            }
            for index in np.flatnonzero(points.failing(study.options.barred))
        ],
    }
