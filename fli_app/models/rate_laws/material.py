"""From the tables of a case to the engine's material and load interaction."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from fli_app.common.errors import FliError, FliWarning
from fli_app.common.parsing import quoted
from fli_app.common.progress import Progress, silent
from fli_app.common.text import name_key, printable
from fli_app.common.units import METRIC, Units
from fli_app.exchange.cases.quantities import Load, heading_conflict
from fli_app.exchange.cases.reading import nearest_name
from fli_app.exchange.curves.reader import read_rates
from fli_app.fracture.engine.interaction import Interaction
from fli_app.fracture.engine.inverse import OverloadTest, calibrate
from fli_app.fracture.engine.loads import Loads
from fli_app.fracture.geometry import Geometry
from fli_app.fracture.keys import keys_of
from fli_app.fracture.laws import RateLaw, ZhengHirt, estimated_fracture_strength
from fli_app.fracture.materials import Material
from fli_app.fracture.rate_table import RateTable
from fli_app.models.case_schema import TypedSection
from fli_app.models.crack_growth.case_keys import CalibratedWheelerSection
from fli_app.models.rate_laws.case_keys import Constants, FromLibrary, FromTable, FromTension, OwnLaw, OwnMaterial
from fli_app.services.editing.workspace import Workspace
from fli_app.services.lab.materials import all_materials

OWN_LAW = "The law of the case"


@dataclass
class RunContext:
    """Where a case is run. `records` gives the database if there is one, and is called only where it is needed.

    `units` affects wording alone. The rest gathers what reading the case's files turns up.
    """

    folder: Path
    records: Callable[[], Workspace | None] = lambda: None
    units: Units = METRIC
    progress: Progress = silent
    notes: list[FliWarning] = field(default_factory=list)
    facts: list[str] = field(default_factory=list)
    files: dict[Path, object] = field(default_factory=dict)

    def path(self, name: str) -> Path:
        """Of a file that is about to be read."""
        path = self.folder / name
        self.files[path] = _stamp(path)
        return path

    @property
    def changed_files(self) -> list[str]:
        return [printable(path.name) for path, stamp in self.files.items() if _stamp(path) != stamp]


def _stamp(path: Path) -> object:
    with suppress(OSError):
        return (found := path.stat()).st_mtime_ns, found.st_size
    return None


def stress_of(load: Load, geometry: Geometry) -> float:
    return geometry.gross_stress(load.value) if load.is_force else load.value


def material_of(section: TypedSection, setting: RunContext) -> Material:
    if isinstance(section, FromLibrary):
        return _from_library(section.material, setting)
    if isinstance(section, FromTable):
        return _from_table(section, setting)
    assert isinstance(section, OwnLaw)
    return Material(
        OWN_LAW,
        "Given in the case",
        _law_of(section),
        (section.delta_k_min, section.delta_k_max) if section.delta_k_min and section.delta_k_max else None,
        None if section.R_min is None or section.R_max is None else (section.R_min, section.R_max),
    )


def own_material(section: OwnMaterial) -> Material:
    """Its paths are whole."""
    given: dict[str, Any] = vars(section) | {"source": section.source.strip().rstrip(".")}
    return replace(material_of(given.pop("law"), RunContext(Path())), **given)


def interaction_of(section: TypedSection, geometry: Geometry, law: RateLaw, loads: Loads) -> Interaction:
    if not isinstance(section, CalibratedWheelerSection):
        made: Interaction = section.model(**section.arguments())
        return made
    if not (loads.overloads and loads.overloads.peak) or len(geometry.reach) > 1:
        raise FliError(
            "Constants from an overload test hold for that test's loads alone. They need a through crack, and a "
            "loading of the type overloads, with the test's base load and overload."
        )
    lengths = (section.overload_at, section.slowest_at, section.recovered_at)
    test = OverloadTest(loads.overloads.base, loads.overloads.peak, *lengths, section.recovery_cycles)
    return calibrate(geometry, law, test, section.yield_strength, modified=section.modified)


def _law_of(section: OwnLaw) -> RateLaw:
    if isinstance(section, FromTension):
        estimated = estimated_fracture_strength(section.ultimate_strength or 0, section.area_reduction)
        strength = section.fracture_strength or estimated
        return ZhengHirt.from_tension(section.modulus, strength, section.area_reduction, section.threshold)
    assert isinstance(section, Constants)
    keys, model = keys_of(section.model), section.model
    given = {
        keys[name].name: value * (section.k_unit if keys[name].measure else 1)
        for name, value in section.arguments().items()
        if value is not None
    }
    if any(not 0.5 <= given.get(name, 1) <= 50 for name in ("n", "upper_n")):
        raise FliError("The exponent n of a rate law must be from 0.5 to 50. Are C and n swapped?")
    law: RateLaw = model.from_constants(given, section.rate_unit, section.k_unit)
    return law


def _from_library(name: str, setting: RunContext) -> Material:
    def offered(workspace: Workspace | None) -> list[Material]:
        return [own.material for own in all_materials(workspace) if not own.removed]

    for records in (lambda: None, setting.records):
        known = offered(records())
        if len(same := [material for material in known if name_key(material.name) == name_key(name)]) == 1:
            return same[0]
        if same:
            raise FliError(
                f"The library has several materials named {quoted(name)}. Withdraw all but one in the Lab tab."
            )
    close = [quoted(own.name) for own in known if name_key(own.name).startswith(name_key(name))]
    offer = ", ".join(close[:6]) or nearest_name(name, (own.name for own in known))
    raise FliError(f"The library has no material {quoted(name)}. Nearest: {offer}.")


def _from_table(section: FromTable, setting: RunContext) -> Material:
    headings, rates, ratios, curves = read_rates(setting.path(section.file))
    require_units(section.file, headings, {"inch": section.rate_unit, "ksi*inch^0.5": section.k_unit})
    name = printable(Path(section.file).name)
    if bool(ratios) == (section.R is not None):
        said = "gives its own R, so leave R out" if ratios else "does not say its R. Give the R that it was measured at"
        raise FliError(f"{name} {said}.")
    ratios, rising = ratios or [section.R or 0.0], rates.argsort()
    if min(ratios) < 0 and section.below_zero is None:
        raise FliError(
            f"{name} has a curve below R = 0. Is its ΔK the whole range, or the tensile part? Give below_zero."
        )
    if section.below_zero == "whole-range":
        curves = curves / (1 - np.minimum(ratios, 0))[:, None]
    by_ratio = sorted(zip(ratios, (curves[:, rising] / section.k_unit).tolist(), strict=True))
    law = RateTable(
        tuple((rates[rising] / section.rate_unit).tolist()),
        tuple(ratio for ratio, _ in by_ratio),
        tuple(tuple(curve) for _, curve in by_ratio),
    )
    lowest, highest = min(own[0] for own in law.delta_k), max(own[-1] for own in law.delta_k)
    return Material(OWN_LAW, f"The table in {name}", law, (lowest, highest), (law.ratios[0], law.ratios[-1]))


def require_units(file: str, headings: list[str], per_internal: dict[str, float | None]) -> None:
    for heading in headings:
        if any(size and heading_conflict(heading, internal, 1 / size) for internal, size in per_internal.items()):
            raise FliError(
                f"{printable(Path(file).name)} has the heading {quoted(heading)}, but the case gives another unit."
            )
