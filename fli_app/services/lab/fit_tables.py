"""A fitted law and the quality of its fit, as formulas and tables."""

from collections.abc import Sequence

from fli_app.common.blocks import Block, Table
from fli_app.common.units import Units
from fli_app.fracture.fitting import LawFit
from fli_app.fracture.specimen_fits import FitStudy
from fli_app.services.lab import fits
from fli_app.services.lab.formulas import law_blocks
from fli_app.services.presentation.wording import UNKNOWN


def fitted_law_blocks(fit: LawFit, units: Units) -> list[Block]:
    """The law's formula, the table of its constants, and a note of their units."""
    formula, note = law_blocks(fit.law, units)
    return [formula, Table(fits.CONSTANT_COLUMNS, fits.constant_rows(fit, units), right={1, 2}), note]


def quality_table(studies: Sequence[FitStudy], units: Units, titles: Sequence[str] = ("Value",)) -> Table:
    """Which points each fit rests on, and how far they scatter. `titles` heads the column of each study."""
    columns = [_quality_figures(study, units) for study in studies]
    labels = dict.fromkeys(label for column in columns for label in column)
    rows = [(label, *(column.get(label, UNKNOWN) for column in columns)) for label in labels]
    return Table(("Quality of the fit", *titles), rows, right=range(1, len(titles) + 1))


def _quality_figures(study: FitStudy, units: Units) -> dict[str, str]:
    fit = study.pooled
    point_count = sum(member.used.size for member in study.members)
    figures = {
        f"Points used ({study.options.method} method)": f"{fit.count:,} of {point_count:,}",
        "Specimens used": f"{len(study.offsets):,}",
        "Range of ΔK": units.intensity.range_text(*fit.delta_k_range),
        "Scatter of points, in ln(rate)": f"{fit.residual_sd:.3f}",
        "Goodness of fit, R²": f"{fit.r_squared:.3f}",
    }
    if study.scatter is not None:
        figures["Scatter between specimens, in ln C"] = f"{study.scatter:.3f}"
    loadings = {member.specimen.blocks for member in study.members}
    if len(study.members) > 1 and len(loadings) == 1:
        figures["Mean cycles to the last reading"] = f"{study.mean_life:,.0f}"
    return figures
