"""One published figure beside FLI's own, and the tables that those figures come from."""

import csv
import math
from importlib.resources import files
from typing import Any, Literal, NamedTuple

from fli_app.exchange.tables.sheet import is_numeric


class PublishedCheck(NamedTuple):
    """`tolerance` is the largest difference that passes. Beyond it, a check with a `known` cause is not reproduced.

    Nothing is `computed` where the publication does not give the inputs.
    """

    source: str
    check: str
    published: float
    computed: float | None
    tolerance: float
    known: str = ""

    @property
    def result(self) -> Literal["pass", "fail", "not_reproduced"]:
        if self.computed is None:
            return "not_reproduced"
        if abs(self.computed - self.published) <= self.tolerance * (1 + 1e-9):
            return "pass"
        return "not_reproduced" if self.known and math.isfinite(self.computed) else "fail"

    @property
    def reason(self) -> str | None:
        return self.known if self.result == "not_reproduced" else None

    def to_mapping(self) -> dict[str, Any]:
        names = ("source", "check", "published", "computed", "tolerance", "result", "reason")
        found = {name: getattr(self, name) for name in names}
        known = self.computed is not None and math.isfinite(self.computed)
        return found | {"computed": self.computed if known else None}


def within(
    source: str, check: str, published: float, computed: float, percent: float, known: str = ""
) -> PublishedCheck:
    return PublishedCheck(
        source, check, published, float(computed), float(f"{abs(published) * percent / 100:.12g}"), known
    )


def published_table(name: str) -> list[dict[str, Any]]:
    """Its first line cites it."""
    lines = (files("fli_app.resources") / "published" / f"{name}.csv").read_text(encoding="utf-8").splitlines()
    rows = csv.DictReader(lines[1:])
    return [{key: float(cell) if is_numeric(cell) else cell for key, cell in row.items()} for row in rows]
