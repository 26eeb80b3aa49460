"""JSON output, and that of `fli solve`. Programs rely on these keys: they may be added to, never changed."""

import json
import math
from collections.abc import Iterable
from datetime import date
from typing import Any

import click

from fli_app.common.errors import FliWarning
from fli_app.common.units import MPA_PER_KSI
from fli_app.solver.single_inversion import Solution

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
        "warnings": warnings(result.warnings),
    }


def warnings(found: Iterable[FliWarning]) -> list[Object]:
    return [warning._asdict() for warning in found]


def finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def banded(key: str, values: Iterable[object] | None) -> Object:
    """An estimate, its low end and its high end, each under its own key. Without `values`, all three are null."""
    return dict(zip((key, f"{key}_low", f"{key}_high"), [None] * 3 if values is None else values, strict=True))
