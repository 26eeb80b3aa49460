"""One published figure beside FLI's own, and the tables that those figures come from."""

import csv
import math
from collections.abc import Callable, Iterable
from importlib.resources import files
from typing import Any, Literal, NamedTuple

from fli_app.common.json_values import JsonObject, finite_or_none
from fli_app.exchange.tables.sheet import is_numeric


class PublishedCheck(NamedTuple):
    """A figure from a publication, and what FLI computes for it.

    `tolerance` is the largest difference that passes. Beyond it the check fails, unless the difference has a
    `known_cause`: then it counts as not reproduced. `computed` is None where the publication does not give the inputs.
    """

    source: str
    check: str
    published: float
    computed: float | None
    tolerance: float
    known_cause: str = ""

    @property
    def result(self) -> Literal["pass", "fail", "not_reproduced"]:
        if self.computed is None:
            return "not_reproduced"
        if abs(self.computed - self.published) <= self.tolerance * (1 + 1e-9):
            return "pass"
        return "not_reproduced" if self.known_cause and math.isfinite(self.computed) else "fail"

    @property
    def reason(self) -> str | None:
        """Why the figure is not reproduced, if it is not."""
        return self.known_cause if self.result == "not_reproduced" else None

    def as_json(self) -> JsonObject:
        return {
            "source": self.source,
            "check": self.check,
            "published": self.published,
            "computed": None if self.computed is None else finite_or_none(self.computed),
            "tolerance": self.tolerance,
            "result": self.result,
            "reason": self.reason,
        }


class CheckGroup(NamedTuple):
    """The checks against one source, which `fli verify` recomputes. It lists the groups by rising `position`."""

    compute: Callable[[], Iterable[PublishedCheck]]
    position: int = 100


def check_within(
    source: str, check: str, published: float, computed: float, *, percent: float, known_cause: str = ""
) -> PublishedCheck:
    """Make a check whose tolerance is a percentage of the published figure."""
    tolerance = float(f"{abs(published) * percent / 100:.12g}")  # rounded, so that it prints as it was meant
    return PublishedCheck(source, check, published, float(computed), tolerance, known_cause=known_cause)


def published_table(name: str) -> list[dict[str, Any]]:
    """Read a table of `resources/published` as one dictionary for each row. The file's first line cites its source."""
    text = (files("fli_app.resources") / "published" / f"{name}.csv").read_text(encoding="utf-8")
    _citation, *lines = text.splitlines()
    return [_with_numbers(row) for row in csv.DictReader(lines)]


def _with_numbers(row: dict[str, str]) -> dict[str, Any]:
    return {heading: float(cell) if is_numeric(cell) else cell for heading, cell in row.items()}
