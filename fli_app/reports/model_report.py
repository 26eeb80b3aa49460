"""The report of a model's run."""

import math
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from fli_app.common.progress import Progress, silent
from fli_app.common.units import Units
from fli_app.models.crack_growth import summary
from fli_app.models.crack_growth.geometries.handbook import SKETCH_SIZE, draw_sketch, has_sketch
from fli_app.models.crack_growth.geometries.stiffened_panel.charts import pages_of
from fli_app.models.crack_growth.run_warnings import MINOR
from fli_app.models.runs import RUN_COLUMNS, Run, inputs, write_table
from fli_app.painting.charts import draw_chart
from fli_app.painting.colours import LIGHT
from fli_app.painting.pictures import Picture, draw_picture
from fli_app.reports.document import Document
from fli_app.services.lab.materials import material_lines

_ROWS = 16


def write_runs(runs: Sequence[Run], units: Units, path: Path, progress: Progress = silent) -> None:
    """The first run's curve as CSV or, as a PDF, its report with the others beside it."""
    name, data, outcome = run = runs[0]
    if path.suffix.lower() == ".csv":
        write_table(run, units, path)
        return
    document, told = Document(f"{outcome.case.label}: {name}", progress), run.told(units)
    if outcome.case.notes:
        document.paragraph(outcome.case.notes, document.muted)
    for headline in told.headlines:
        document.paragraph(headline.line, document.strong)
    document.warnings(told.warnings, MINOR)
    document.paragraph(" ".join(told.facts), document.small)
    for figures in pages_of(runs, units).values():
        first, *others = (
            partial(draw_picture, own) if isinstance(own, Picture) else partial(draw_chart, own) for own in figures()
        )
        for row in filter(None, ([first], others)):
            document.figure(235, *row)
    if len(runs) > 1:
        document.heading("Runs compared")
        document.table(RUN_COLUMNS, [own.row(units) for own in runs], (5, 2.5, 4, 1.5))
    document.heading("Inputs", keep=200)
    tables = {"kind": data, **{key: own for key, own in data.items() if isinstance(own, dict)}}
    sketches = (
        partial(draw_sketch, key=key, table=own, theme=LIGHT) for key, own in tables.items() if has_sketch(key, own)
    )
    document.figure(SKETCH_SIZE.height(), *sketches)
    document.table(("Input", "Value"), list(inputs(data, type(outcome.case))), (1, 2))
    document.section("Material", [" ".join(material_lines(outcome.material, units))])
    document.heading("Results by cycles", keep=120)
    titles, rows = run.table(units)
    chosen = (rows[index] for index in np.unique(np.linspace(0, len(rows) - 1, _ROWS).round().astype(int)))
    texts = [[summary.cycles_text(row[0]), *("" if math.isnan(v) else f"{v:.4g}" for v in row[1:])] for row in chosen]
    document.table(titles, texts, right=range(len(titles)))
    document.signatures("Worked out by", "Checked by")
    document.save(path)
