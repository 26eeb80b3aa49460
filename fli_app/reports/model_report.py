"""The report on a run of any model."""

import math
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from fli_app.charts.chart import Chart
from fli_app.charts.sketch import SKETCH_HEIGHT
from fli_app.common.blocks import Heading
from fli_app.common.progress import Progress, silent
from fli_app.common.units import Units
from fli_app.models.cases import input_rows, sketches_of
from fli_app.models.interface import DataTable, Figure
from fli_app.models.material_page import material_blocks
from fli_app.models.run_pages import fact_blocks, headline_blocks, warning_blocks
from fli_app.models.runs import RUN_COLUMNS, Run, figure_pages, write_data_table
from fli_app.painting.charts import draw_chart
from fli_app.painting.colours import LIGHT
from fli_app.painting.pencil import draw_sketch
from fli_app.painting.pictures import draw_picture_on_paper
from fli_app.reports.blocks import add_blocks
from fli_app.reports.document import Document, Painting

_FIGURE_HEIGHT = 235
_ROWS_PRINTED = 16  # of the run's data table, evenly spread


def write_runs(runs: Sequence[Run], units: Units, path: Path, progress: Progress = silent) -> None:
    """Write the first run's numbers to a `.csv` file, or else its report as a PDF, with the other runs beside it."""
    if path.suffix.lower() == ".csv":
        write_data_table(runs[0], units, path)
        return
    run = runs[0]
    document = Document(f"{run.case.label}: {run.name}", progress)
    _add_summary(document, run, units)
    _add_figures(document, runs, units)
    if len(runs) > 1:
        document.heading("Runs compared")
        document.table(RUN_COLUMNS, [compared.row(units) for compared in runs], (5, 2.5, 4, 1.5))
    _add_inputs(document, run)
    material = run.result.rate_law_material()
    if material:
        add_blocks(document, [Heading(f"Material: {material.name}"), *material_blocks(material, units)])
    data_table = run.result.data_table(units)
    if data_table:
        _add_data_table(document, data_table)
    document.signatures("Worked out by", "Checked by")
    document.save(path)


def _add_summary(document: Document, run: Run, units: Units) -> None:
    if run.notes:
        document.paragraph(run.notes, document.muted)
    add_blocks(document, [*headline_blocks(run, units), *warning_blocks(run, units)])
    facts = fact_blocks(run, units)
    if facts:
        add_blocks(document, [Heading("Further figures"), *facts])


def _add_figures(document: Document, runs: Sequence[Run], units: Units) -> None:
    """Give each page's first figure the whole width, and put its others side by side below it."""
    for make_figures in figure_pages(runs, units).values():
        first, *others = [_painting_of(figure) for figure in make_figures()]
        document.figure(_FIGURE_HEIGHT, first)
        if others:
            document.figure(_FIGURE_HEIGHT, *others)


def _painting_of(figure: Figure) -> Painting:
    if isinstance(figure, Chart):
        return partial(draw_chart, figure)
    return partial(draw_picture_on_paper, figure)


def _add_inputs(document: Document, run: Run) -> None:
    document.heading("Inputs", keep=200)
    sketches = [partial(draw_sketch, sketch, table, LIGHT) for sketch, table in sketches_of(run.case, run.data)]
    if sketches:
        document.figure(SKETCH_HEIGHT, *sketches)
    document.table(("Input", "Value"), list(input_rows(run.data, type(run.case))), (1, 2))


def _add_data_table(document: Document, table: DataTable) -> None:
    document.heading(f"Results by {table.headings[0].lower()}", keep=120)
    printed_rows = np.unique(np.linspace(0, len(table.rows) - 1, _ROWS_PRINTED).round().astype(int))
    texts = []
    for index in printed_rows:
        first, *others = table.rows[index]
        cells = ["" if math.isnan(value) else f"{value:.4g}" for value in others]
        texts.append([table.format_first(first), *cells])
    document.table(table.headings, texts, right=range(len(table.headings)))
