"""From a case's `[law]` table to a material with its rate law."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from fli_app.common.errors import FliError
from fli_app.common.parsing import quoted
from fli_app.common.text import name_key
from fli_app.exchange.cases.reading import nearest_name
from fli_app.exchange.curves.rates import RateTableKeys, read_rates
from fli_app.fracture.keys import keys_of
from fli_app.fracture.laws import RateLaw, ZhengHirt, estimated_fracture_strength
from fli_app.fracture.materials import Material
from fli_app.fracture.rate_table import RateTable
from fli_app.models.case_schema import TypedSection
from fli_app.models.context import RunContext
from fli_app.models.rate_laws.case_keys import (
    LawConstantsSection,
    LibraryLawSection,
    NewMaterialSection,
    RateTableSection,
    TensionTestLawSection,
)
from fli_app.services.editing.workspace import Workspace
from fli_app.services.lab.materials import all_materials

GIVEN_LAW_NAME = "The law of the case"  # the name of a material that is not from the library
_MOST_NAMES_SUGGESTED = 6


def material_of(section: TypedSection, context: RunContext) -> Material:
    """Give the material that a `[law]` table stands for, in internal units."""
    if isinstance(section, LibraryLawSection):
        return _library_material(section.material, context)
    if isinstance(section, RateTableSection):
        return _table_material(section, context)
    if isinstance(section, TensionTestLawSection):
        law: RateLaw = _law_from_tension_test(section)
    else:
        assert isinstance(section, LawConstantsSection)
        law = _law_from_constants(section)
    return Material(
        name=GIVEN_LAW_NAME,
        source="Given in the case",
        law=law,
        delta_k_range=section.delta_k_range,
        ratio_range=section.load_ratio_range,
    )


def new_material(section: NewMaterialSection) -> Material:
    """Give the material that the user has described for the library. Any path in the section must be whole.

    What was doubtful in reading its table is kept with its source, where every report on the material shows it.
    """
    context = RunContext(Path())
    material = material_of(section.law, context)
    sentences = [section.source.strip(), *(warning.message for warning in context.input_warnings)]
    return replace(
        material,
        name=section.name,
        source=". ".join(sentence.rstrip(".") for sentence in sentences) if section.source.strip() else "",
        toughness=section.toughness,
        yield_strength=section.yield_strength,
    )


def _law_from_tension_test(section: TensionTestLawSection) -> ZhengHirt:
    strength = section.fracture_strength
    if strength is None:
        strength = estimated_fracture_strength(section.ultimate_strength or 0, section.area_reduction)
    return ZhengHirt.from_tension(section.modulus, strength, section.area_reduction, section.threshold)


def _law_from_constants(section: LawConstantsSection) -> RateLaw:
    keys = keys_of(section.physics_class)
    constants = {}
    for field_name, value in section.physics_arguments().items():
        if value is not None:
            key = keys[field_name]
            # A threshold or a toughness is in internal units by now, but `from_constants` takes it in the case's.
            constants[key.name] = value * section.k_unit if key.measure else value
    if any(not 0.5 <= constants.get(exponent, 1) <= 50 for exponent in ("n", "upper_n")):
        raise FliError("The exponent n of a rate law must be from 0.5 to 50. Are C and n swapped?")
    law: RateLaw = section.physics_class.from_constants(constants, section.rate_unit, section.k_unit)
    return law


def _library_material(name: str, context: RunContext) -> Material:
    """Look among the shipped materials first, so that a case which names one never opens the database."""
    material = _material_named(name, _offered_materials(None))
    if material:
        return material
    materials = _offered_materials(context.open_workspace())
    material = _material_named(name, materials)
    if material:
        return material
    names = [material.name for material in materials]
    longer_names = [quoted(other) for other in names if name_key(other).startswith(name_key(name))]
    suggestion = ", ".join(longer_names[:_MOST_NAMES_SUGGESTED]) or nearest_name(name, names)
    raise FliError(f"The library has no material {quoted(name)}. Nearest: {suggestion}.")


def _offered_materials(workspace: Workspace | None) -> list[Material]:
    return [entry.material for entry in all_materials(workspace) if not entry.removed]


def _material_named(name: str, materials: list[Material]) -> Material | None:
    matches = [material for material in materials if name_key(material.name) == name_key(name)]
    if len(matches) > 1:
        raise FliError(f"The library has several materials named {quoted(name)}. Withdraw all but one in the Lab tab.")
    return matches[0] if matches else None


def _table_material(section: RateTableSection, context: RunContext) -> Material:
    """Read a file with a column of rates, and a curve of ΔK for each load ratio."""
    keys = RateTableKeys(rate_unit=section.rate_unit, intensity_unit=section.k_unit, load_ratio=section.R)
    table = read_rates(context.input_file(section.file), keys)
    context.input_warnings += table.warnings
    file_name = table.name
    rates = table.rates
    load_ratios = table.load_ratios
    curves = table.delta_k
    if not load_ratios:
        raise FliError(f"{file_name} does not say its R. Give the R that it was measured at.")
    if min(load_ratios) < 0 and section.below_zero is None and table.is_whole_range is None:
        raise FliError(
            f"{file_name} has a curve below R = 0. Is its ΔK the whole range, or the tensile part? Give below_zero."
        )
    if table.is_whole_range or section.below_zero == "whole-range":
        curves = curves / (1 - np.minimum(load_ratios, 0))[:, None]

    by_rising_rate = rates.argsort()
    delta_k_curves = (curves[:, by_rising_rate] / section.k_unit).tolist()
    by_rising_ratio = sorted(zip(load_ratios, delta_k_curves, strict=True))
    law = RateTable(
        rates=tuple((rates[by_rising_rate] / section.rate_unit).tolist()),
        ratios=tuple(ratio for ratio, _ in by_rising_ratio),
        delta_k=tuple(tuple(curve) for _, curve in by_rising_ratio),
    )
    lowest_delta_k = min(curve[0] for curve in law.delta_k)
    highest_delta_k = max(curve[-1] for curve in law.delta_k)
    return Material(
        name=GIVEN_LAW_NAME,
        source=f"The table in {file_name}",
        law=law,
        delta_k_range=(lowest_delta_k, highest_delta_k),
        ratio_range=(law.ratios[0], law.ratios[-1]),
    )
