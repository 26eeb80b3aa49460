"""JSON output, and that of `fli solve`. Programs rely on these keys: they may be added to, never changed."""

import json
from datetime import date

import click

from fli_app.common.json_values import JsonObject, warnings_as_json
from fli_app.common.units import MPA_PER_KSI
from fli_app.solver.single_inversion import Solution


def echo(value: object) -> None:
    click.echo(json.dumps(value, indent=2, allow_nan=False, default=date.isoformat))


def solution(result: Solution) -> JsonObject:
    return {
        "stress_range_ksi": result.stress_range,
        "stress_range_mpa": result.stress_range * MPA_PER_KSI,
        "cycles": result.cycles,
        "upper_stress_range_ksi": result.upper_stress_range,
        "upper_cycles": result.upper_cycles,
        "warnings": warnings_as_json(result.warnings),
    }
