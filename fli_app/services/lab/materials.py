"""The materials that can be chosen: the coupons of each calibration, the user's own and the published ones."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from fli_app.common.errors import FliError
from fli_app.common.parsing import quoted
from fli_app.common.text import clean_name, name_key, natural_key, require_text
from fli_app.common.units import Units
from fli_app.fracture.materials import Material, shipped_materials
from fli_app.fracture.specimen_fits import FitStudy
from fli_app.records.lab import SavedMaterial
from fli_app.services.editing.calibrations import calibrations_in
from fli_app.services.editing.changes import start_change
from fli_app.services.editing.workspace import Workspace
from fli_app.services.lab import fits
from fli_app.solver.calibration import Calibration, standard_calibration
from fli_app.solver.coupon_design import USEFUL_SHARE
from fli_app.solver.refit import law_of
from fli_app.store import lab
from fli_app.store.transaction import Transaction


class LibraryMaterial(NamedTuple):
    """`useful_share` of a coupon's width can be read. Only the user's own have a `saved` record."""

    material: Material
    useful_share: float = USEFUL_SHARE
    saved: str = ""
    removed: bool = False


def all_materials(workspace: Workspace | None) -> list[LibraryMaterial]:
    """Without a database, those that come with the program."""
    if workspace is None:
        standard = standard_calibration()
        return [*_coupons(standard.name, standard), *map(LibraryMaterial, shipped_materials())]
    with workspace.database.reading() as store:
        return _materials_in(store)


def material_lines(material: Material, units: Units) -> list[str]:
    """Its law, its range, its strength and its source."""
    law, intensity = material.law, units.intensity
    constants = ", ".join(
        f"{fits.constant_name(n)} = {fits.constant_text(n, v)}" for n, v in law.constants(units).items()
    )
    lines = [
        f"{law.title}: {law.formula}.",
        *[f"{constants}, in {units.rate.symbol} and {intensity.symbol}."] * bool(constants),
    ]
    if material.delta_k_range or material.ratio_range:
        lines.append("Measured over ΔK = {}, at R = {}.".format(*range_texts(material, units)))
    if material.scatter is not None:
        lines.append(f"Scatter between specimens: {material.scatter:.3f} in ln C.")
    strengths = [
        f"{name} {unit.text(value)}."
        for name, unit, value in (
            ("Yield strength", units.stress, material.yield_strength),
            ("Toughness", intensity, material.toughness),
        )
        if value
    ]
    return [*lines, *[" ".join(strengths)] * bool(strengths), f"{material.source}."]


def range_texts(material: Material, units: Units) -> tuple[str, str]:
    """Of ΔK and of R."""
    ratios = " to ".join(dict.fromkeys(f"{ratio:g}" for ratio in material.ratio_range or ()))
    return units.intensity.range_text(
        *material.delta_k_range
    ) if material.delta_k_range else "not stated", ratios or "not stated"


def save_material(workspace: Workspace, name: str, study: FitStudy, sources: Sequence[str]) -> None:
    """The pooled fit, with the range and the scatter of its points."""
    fit, strengths = study.pooled, {member.specimen.yield_strength for member in study.members}
    source = f"Fitted by {workspace.author} to {fit.count:,} {study.options.method} points of {', '.join(sources)}"
    material = Material(
        name,
        source,
        fit.law,
        fit.delta_k_range,
        fit.ratio_range,
        study.scatter,
        min(filter(None, strengths), default=None),
    )
    add_material(workspace, material)


def add_material(workspace: Workspace, material: Material) -> str:
    """Returns its name as it is stored."""
    material = replace(material, name=(name := clean_name(material.name, "The material's name")))
    require_text(material.source, "The source")
    with workspace.database.writing() as store:
        if any(name_key(own.material.name) == name_key(name) and not own.removed for own in _materials_in(store)):
            raise FliError(f"{quoted(material.name)} exists already. Choose another name.")
        lab.save(store, start_change(store, workspace, "added", ""), SavedMaterial(material), ())
    return name


def set_removed(workspace: Workspace, offered: LibraryMaterial, removed: bool, reason: str) -> None:
    with workspace.database.writing() as store:
        change = start_change(store, workspace, "voided" if removed else "restored", reason)
        heads = lab.stored(store, SavedMaterial)[offered.saved].heads
        lab.save(store, change, SavedMaterial(offered.material, removed), heads)


def _coupons(name: str, calibration: Calibration) -> list[LibraryMaterial]:
    return [
        LibraryMaterial(
            Material(
                f"{c.material} ({name})", calibration.source, law_of(c), (0, c.delta_k_limit), None, calibration.scatter
            ),
            c.longest_usable / calibration.width,
        )
        for c in calibration.coupons
    ]


def _materials_in(store: Transaction) -> list[LibraryMaterial]:
    coupons = [
        own for held in calibrations_in(store) if not held.withdrawn for own in _coupons(held.name, held.calibration)
    ]
    own = [
        LibraryMaterial(s.heads[0].material, saved=key, removed=s.voided)
        for key, s in lab.stored(store, SavedMaterial).items()
    ]
    return [
        *coupons,
        *sorted(own, key=lambda o: natural_key(o.material.name)),
        *map(LibraryMaterial, shipped_materials()),
    ]
