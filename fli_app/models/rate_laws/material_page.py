"""A material and its rate law as the blocks of a page, for the window and the report."""

from fli_app.common.blocks import Block, Paragraph, Table
from fli_app.common.units import Units
from fli_app.fracture.laws import RateLaw
from fli_app.fracture.materials import Material
from fli_app.models.typesetting import typeset
from fli_app.services.lab import fits
from fli_app.services.lab.materials import range_texts


def law_blocks(law: RateLaw, units: Units) -> list[Block]:
    """Give a law's formula and the table of its constants."""
    rows = _constant_rows(law, units)
    return [typeset(law.formula), Table((), rows)] if rows else [Paragraph(f"{law.formula}.")]


def material_blocks(material: Material, units: Units) -> list[Block]:
    """Give a material's law, the range that it was tested over, its strength and its source."""
    delta_k_text, load_ratio_text = range_texts(material, units)
    rows = _constant_rows(material.law, units)
    formula = typeset(material.law.formula) if rows else Paragraph(f"{material.law.formula}.")
    rows += [("Tested range of ΔK", delta_k_text), ("Tested load ratio R", load_ratio_text)]
    if material.scatter is not None:
        rows.append(("Scatter between specimens, in ln C", f"{material.scatter:.3f}"))
    if material.yield_strength:
        rows.append(("Yield strength", units.stress.text(material.yield_strength)))
    if material.toughness:
        rows.append(("Toughness", units.intensity.text(material.toughness)))
    return [formula, Table((), rows), Paragraph(f"Source: {material.source}.")]


def _constant_rows(law: RateLaw, units: Units) -> list[tuple[str, str]]:
    rows = [
        (fits.constant_label(name), fits.constant_text(name, value)) for name, value in law.constants(units).items()
    ]
    if rows:
        rows.append(("Units of the constants", f"{units.rate.symbol} and {units.intensity.symbol}"))
    return rows
