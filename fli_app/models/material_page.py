"""A material and its rate law as the blocks of a page, for the window and the report."""

from fli_app.common.blocks import Block, Paragraph, Table
from fli_app.common.units import Units
from fli_app.fracture.keys import keys_of
from fli_app.fracture.laws import RateLaw
from fli_app.fracture.materials import Material
from fli_app.fracture.rate_table import RateTable
from fli_app.models.typesetting import typeset
from fli_app.services.lab import fits
from fli_app.services.lab.materials import range_texts


def law_blocks(law: RateLaw, units: Units) -> list[Block]:
    """Give a law's formula and the table of its constants."""
    return [_formula_block(law), Table((), _constant_rows(law, units))]


def material_blocks(material: Material, units: Units) -> list[Block]:
    """Give a material's law, the range that it was tested over, its strength and its source."""
    delta_k_text, load_ratio_text = range_texts(material, units)
    rows = [("Rate law", material.law.title), *_constant_rows(material.law, units)]
    rows += [("Tested range of ΔK", delta_k_text), ("Tested load ratio R", load_ratio_text)]
    if material.scatter is not None:
        rows.append(("Scatter between specimens, in ln C", f"{material.scatter:.3f}"))
    if material.yield_strength:
        rows.append(("Yield strength", units.stress.text(material.yield_strength)))
    if material.toughness:
        rows.append(("Toughness", units.intensity.text(material.toughness)))
    return [_formula_block(material.law), Table((), rows), Paragraph(f"Source: {material.source}.")]


def _formula_block(law: RateLaw) -> Block:
    """A law that is a table of rates has a description in the place of a formula."""
    return Paragraph(f"{law.formula}.") if isinstance(law, RateTable) else typeset(law.formula)


def _constant_rows(law: RateLaw, units: Units) -> list[tuple[str, str]]:
    """Name each constant as the form does."""
    labels = {key.name: key.label for key in keys_of(type(law)).values()}
    rows = [(labels.get(name, name), fits.constant_text(name, value)) for name, value in law.constants(units).items()]
    if rows:
        rows.append(("Units of the constants", f"{units.rate.symbol} and {units.intensity.symbol}"))
    return rows
