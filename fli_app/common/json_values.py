"""The parts that the JSON of every command is made of."""

import math
from collections.abc import Iterable
from typing import Any

from fli_app.common.errors import FliWarning

JsonObject = dict[str, Any]


def warnings_as_json(warnings: Iterable[FliWarning]) -> list[JsonObject]:
    """Give each warning as an object with its code and its message."""
    return [{"code": warning.code, "message": warning.message} for warning in warnings]


def finite_or_none(value: float) -> float | None:
    """Give None for a value that is infinite or NaN, which JSON cannot hold."""
    return value if math.isfinite(value) else None


def banded(key: str, values: Iterable[object] | None) -> JsonObject:
    """Give an estimate, its low end and its high end, each under its own key. Without `values`, all three are null."""
    keys = (key, f"{key}_low", f"{key}_high")
    if values is None:
        return dict.fromkeys(keys)
    return dict(zip(keys, values, strict=True))
