"""The materials that can be chosen: the coupons of each calibration, the user's own and the published ones."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from fli_app.common.blocks import Block, Paragraph, Table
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
from fli_app.services.lab.formulas import law_blocks
from fli_app.solver.calibration import Calibration, standard_calibration
from fli_app.solver.coupon_design import USEFUL_SHARE
from fli_app.solver.refit import law_of
from fli_app.store import lab
from fli_app.store.transaction import Transaction


class LibraryMaterial(NamedTuple):
    """A material in the list of those that can be chosen."""

    material: Material
    useful_share: float = USEFUL_SHARE  # the share of a coupon's width over which its crack can be read
    saved_id: str = ""  # the id of its record; only a material that a user saved has one
    removed: bool = False


def all_materials(workspace: Workspace | None) -> list[LibraryMaterial]:
    """Every material, removed ones too. Without a database, there are only those that come with the program."""
    if workspace is None:
        standard = standard_calibration()
        return _coupon_materials(standard.name, standard) + _published_materials()
    with workspace.database.reading() as store:
        return _materials_in(store)


def _materials_in(store: Transaction) -> list[LibraryMaterial]:
    coupons = []
    for stored in calibrations_in(store):
        if not stored.withdrawn:
            coupons += _coupon_materials(stored.name, stored.calibration)
    saved = [
        LibraryMaterial(revisions.heads[0].material, saved_id=record_id, removed=revisions.voided)
        for record_id, revisions in lab.current_revisions(store, SavedMaterial).items()
    ]
    saved.sort(key=lambda listed: natural_key(listed.material.name))
    return coupons + saved + _published_materials()


def _coupon_materials(calibration_name: str, calibration: Calibration) -> list[LibraryMaterial]:
    materials = []
    for coupon in calibration.coupons:
        material = Material(
            name=f"{coupon.material} ({calibration_name})",
            source=calibration.source,
            law=law_of(coupon),
            delta_k_range=(0, coupon.delta_k_limit),
            scatter=calibration.scatter,
        )
        materials.append(LibraryMaterial(material, useful_share=coupon.longest_usable / calibration.width))
    return materials


def _published_materials() -> list[LibraryMaterial]:
    return [LibraryMaterial(material) for material in shipped_materials()]


def material_blocks(material: Material, units: Units) -> list[Block]:
    """A material's law as a formula, a table of its constants, range and strength, and its source."""
    rows = [
        (fits.constant_label(name), fits.constant_text(name, value))
        for name, value in material.law.constants(units).items()
    ]
    delta_k_text, load_ratio_text = range_texts(material, units)
    rows += [("Measured range of ΔK", delta_k_text), ("Measured load ratio R", load_ratio_text)]
    if material.scatter is not None:
        rows.append(("Scatter between specimens, in ln C", f"{material.scatter:.3f}"))
    if material.yield_strength:
        rows.append(("Yield strength", units.stress.text(material.yield_strength)))
    if material.toughness:
        rows.append(("Fracture toughness", units.intensity.text(material.toughness)))
    return [
        *law_blocks(material.law, units),
        Table(("Property", "Value"), rows, right={1}),
        Paragraph(f"Source: {material.source}.", "note"),
    ]


def range_texts(material: Material, units: Units) -> tuple[str, str]:
    """The range of ΔK and the range of R that a material was measured over, in words."""
    delta_k_text = "not stated"
    if material.delta_k_range:
        delta_k_text = units.intensity.range_text(*material.delta_k_range)
    load_ratio_text = "not stated"
    if material.ratio_range:
        low = f"{material.ratio_range[0]:g}"
        high = f"{material.ratio_range[1]:g}"
        load_ratio_text = low if low == high else f"{low} to {high}"
    return delta_k_text, load_ratio_text


def save_material(workspace: Workspace, name: str, study: FitStudy, test_names: Sequence[str]) -> None:
    """Save a study's pooled law as a material, with the range and the scatter of its points.

    Its yield strength is the lowest that the specimens have.
    """
    fit = study.pooled
    source = f"Fitted by {workspace.author} to {fit.count:,} {study.options.method} points of {', '.join(test_names)}"
    yield_strengths = [member.specimen.yield_strength for member in study.members if member.specimen.yield_strength]
    material = Material(
        name=name,
        source=source,
        law=fit.law,
        delta_k_range=fit.delta_k_range,
        ratio_range=fit.ratio_range,
        scatter=study.scatter,
        yield_strength=min(yield_strengths, default=None),
    )
    add_material(workspace, material)


def add_material(workspace: Workspace, material: Material) -> str:
    """Store a new material, unless its name is taken. Returns its name as it is stored."""
    name = clean_name(material.name, "The material's name")
    require_text(material.source, "The source")
    with workspace.database.writing() as store:
        names_taken = {name_key(listed.material.name) for listed in _materials_in(store) if not listed.removed}
        if name_key(name) in names_taken:
            raise FliError(f"{quoted(name)} exists already. Choose another name.")
        change = start_change(store, workspace, "added", "")
        lab.save(store, change, SavedMaterial(replace(material, name=name)), heads=())
    return name


def set_removed(workspace: Workspace, listed: LibraryMaterial, removed: bool, reason: str) -> None:
    """Void a saved material so that it is not offered any more, or restore it."""
    with workspace.database.writing() as store:
        change = start_change(store, workspace, "voided" if removed else "restored", reason)
        heads = lab.current_revisions(store, SavedMaterial)[listed.saved_id].heads
        lab.save(store, change, SavedMaterial(listed.material, voided=removed), heads)
