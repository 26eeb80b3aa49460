"""JSON output, and that of `fli solve`. Programs rely on these keys: they may be added to, never changed."""

import json
from collections.abc import Iterable
from datetime import date
from typing import Any

import click

from fli_app.errors import Finding
from fli_app.solver.solution import Solution
from fli_app.units import MPA_PER_KSI

Object = dict[str, Any]


def echo(value: object) -> None:
    click.echo(json.dumps(value, indent=2, allow_nan=False, default=date.isoformat))


def solution(result: Solution) -> Object:
    return {
        "stress_range_ksi": result.stress_range,
        "stress_range_mpa": result.stress_range * MPA_PER_KSI,
        "cycles": result.cycles,
        "upper_stress_range_ksi": result.upper_stress_range,
        "upper_cycles": result.upper_cycles,
        "warnings": findings(result.warnings),
    }


def findings(found: Iterable[Finding]) -> list[Object]:
    return [finding._asdict() for finding in found]
