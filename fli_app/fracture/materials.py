"""Materials, and the published ones that ship with FLI."""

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

# Each has a file in resources/materials.
_PUBLICATIONS = ("thomson_samavedam_1990", "chen_choi_2006", "yuen_2006", "fawaz_schijve")
# How many of each unit in those files make one internal unit.
_PER_INTERNAL = {
    "in/cycle": 1.0,
    "ksi√in": 1.0,
    "ksi": 1.0,
    METRIC.rate.symbol: METRIC.rate.per_internal,
    METRIC.intensity.symbol: METRIC.intensity.per_internal,
    METRIC.stress.symbol: METRIC.stress.per_internal,
    "mm/cycle": MM_PER_INCH,
    "MPa√mm": MPA_PER_KSI * math.sqrt(MM_PER_INCH),
}


@dataclass(frozen=True)
class Material:
    """A named rate law, with its source and the ranges of ΔK and of the load ratio that it was measured over.

    What is not known is None. `scatter` is the standard deviation of ln(rate) between specimens.
    """

    name: str
    source: str
    law: RateLaw
    delta_k_range: tuple[float, float] | None = None
    ratio_range: tuple[float, float] | None = None
    scatter: float | None = None
    yield_strength: float | None = None
    toughness: float | None = None

    def to_mapping(self) -> dict[str, Any]:
        """Return the material as a database stores it, in internal units."""
        return vars(self) | {"law": self.law.to_mapping()}

    @classmethod
    def from_mapping(cls, data: Mapping[str, Any]) -> "Material":
        """Make a material from what `to_mapping` gave, once JSON has turned its tuples into lists."""
        fields = dict(data)
        for name in ("delta_k_range", "ratio_range"):
            if data.get(name):
                fields[name] = tuple(data[name])
        law_class = RateTable if data["law"]["type"] == RateTable.key else RateLaw
        fields["law"] = law_class.from_mapping(data["law"])
        return cls(**fields)


@cache
def shipped_materials() -> tuple[Material, ...]:
    """Return every published material that ships with FLI."""
    return tuple(material for publication in _PUBLICATIONS for material in _read_materials(publication))


def shipped_material(name: str) -> Material:
    """Return the shipped material of this name, which must exist."""
    return next(material for material in shipped_materials() if material.name == name)


def _read_materials(publication: str) -> Iterator[Material]:
    """Read one publication's file, which is in that publication's units."""
    file = files("fli_app.resources") / "materials" / f"{publication}.toml"
    data = tomllib.loads(file.read_text(encoding="utf-8"))
    rate_unit, intensity_unit, stress_unit = [_PER_INTERNAL[symbol] for symbol in data["units"].split(", ")]
    for table in data["material"]:
        citation = [data["source"], table.get("where")]
        law_class = LAWS[table["law"]["type"]]
        low, high = table.get("delta_k_range", (0, 0))
        yield Material(
            name=table["name"],
            source=", ".join(part for part in citation if part),
            law=law_class.from_constants(table["law"], rate_unit, intensity_unit),
            delta_k_range=(low / intensity_unit, high / intensity_unit) if high else None,
            ratio_range=tuple(table.get("ratio_range", ())) or None,
            yield_strength=_to_internal(table.get("yield_strength"), stress_unit),
            toughness=_to_internal(table.get("toughness"), intensity_unit),
        )


def _to_internal(value: float | None, per_internal: float) -> float | None:
    return value / per_internal if value else None
