"""A named rate law with its source and the range that it was measured over."""

import math
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

from fli_app.common.units import METRIC, MM_PER_INCH, MPA_PER_KSI
from fli_app.fracture.laws import LAWS, RateLaw
from fli_app.fracture.rate_table import RateTable

_FILES = ("thomson_samavedam_1990", "chen_choi_2006", "yuen_2006", "fawaz_schijve")
_PER_INTERNAL = {
    **dict.fromkeys(("in/cycle", "ksi√in", "ksi"), 1.0),
    **{unit.symbol: unit.per_internal for unit in (METRIC.rate, METRIC.intensity, METRIC.stress)},
    "mm/cycle": MM_PER_INCH,
    "MPa√mm": MPA_PER_KSI * math.sqrt(MM_PER_INCH),
}


@dataclass(frozen=True)
class Material:
    """What is not known is None. `scatter` is the SD of ln(rate) between specimens."""

    name: str
    source: str
    law: RateLaw
    delta_k_range: tuple[float, float] | None = None
    ratio_range: tuple[float, float] | None = None
    scatter: float | None = None
    yield_strength: float | None = None
    toughness: float | None = None

    def to_mapping(self) -> dict[str, Any]:
        return vars(self) | {"law": self.law.to_mapping()}

    @classmethod
    def from_mapping(cls, data: Mapping[str, Any]) -> "Material":
        ranges = {key: tuple(data[key]) for key in ("delta_k_range", "ratio_range") if data.get(key)}
        law = (RateTable if data["law"]["type"] == RateTable.key else RateLaw).from_mapping(data["law"])
        return cls(**{**data, **ranges, "law": law})


@cache
def shipped_materials() -> tuple[Material, ...]:
    return tuple(material for name in _FILES for material in _published(name))


def shipped_material(name: str) -> Material:
    return next(material for material in shipped_materials() if material.name == name)


def _published(name: str) -> Iterator[Material]:
    """Each file is in the units of its publication."""
    data = tomllib.loads((files("fli_app.resources") / "materials" / f"{name}.toml").read_text(encoding="utf-8"))
    rate, intensity, stress = (_PER_INTERNAL[unit] for unit in data["units"].split(", "))
    for entry in data["material"]:
        low, high = entry.get("delta_k_range", (0, 0))
        yield Material(
            entry["name"],
            ", ".join(filter(None, (data["source"], entry.get("where")))),
            LAWS[entry["law"]["type"]].from_constants(entry["law"], rate, intensity),
            (low / intensity, high / intensity) if high else None,
            tuple(entry.get("ratio_range", ())) or None,
            yield_strength=entry.get("yield_strength", 0) / stress or None,
            toughness=entry.get("toughness", 0) / intensity or None,
        )
