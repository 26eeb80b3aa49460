"""Prints JSON, and lays out that of `fli solve`. Programs rely on these keys: they may be added to, never changed."""

import io
import json
from datetime import date

import click

from fli_app.common.json_values import JsonObject, warnings_as_json
from fli_app.common.units import MPA_PER_KSI
from fli_app.solver.single_inversion import Solution


def echo(value: object) -> None:
    """Print a value as JSON, with dates as YYYY-MM-DD. NaN and infinity are faults, since JSON has neither."""
    text = io.StringIO()  # `json.dumps` would hold every key, value and comma as a string of its own
    json.dump(value, text, indent=2, allow_nan=False, default=date.isoformat)
    click.echo(text.getvalue())


def solution_as_json(solution: Solution) -> JsonObject:
    """Lay out the result of `fli solve`. The "upper" keys hold the second root, where there is one."""
    return {
        "stress_range_ksi": solution.stress_range,
        "stress_range_mpa": solution.stress_range * MPA_PER_KSI,
        "cycles": solution.cycles,
        "upper_stress_range_ksi": solution.upper_stress_range,
        "upper_cycles": solution.upper_cycles,
        "warnings": warnings_as_json(solution.warnings),
    }
