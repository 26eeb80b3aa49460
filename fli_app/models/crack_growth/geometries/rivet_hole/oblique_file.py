"""Reading the user's table of K for through cracks whose front is oblique."""

import numpy as np

from fli_app.common.errors import FliError
from fli_app.common.parsing import quoted
from fli_app.common.text import name_key
from fli_app.exchange.curves.reader import read_columns
from fli_app.joints.oblique import AXES, FACES, LOADS, ObliqueTable
from fli_app.models.context import RunContext


def read_oblique_table(file: str, context: RunContext) -> ObliqueTable:
    """Read a file with a column for each of the `AXES`, and a column of factors for any face under any load."""
    headings, values, warnings = read_columns(context.input_file(file))
    context.input_warnings += warnings
    columns = {name_key(heading.replace("_", " ")): column for heading, column in zip(headings, values, strict=True)}
    factor_names = [f"{face} {load}" for load in LOADS for face in FACES]
    unknown_names = [name for name in columns if name not in (*AXES, *factor_names)]
    has_repeats = len(columns) < len(headings)
    has_every_axis = all(axis in columns for axis in AXES)
    if unknown_names or has_repeats or not has_every_axis:
        hint = f" This one has {quoted(unknown_names[0])}." if unknown_names else ""
        raise FliError(
            f"A table of oblique cracks has the headings {', '.join(AXES)}, then any of: {', '.join(factor_names)}. "
            f"Each stands once.{hint}"
        )

    row_count = values.shape[1]
    not_given = np.full(row_count, np.nan)
    factors = np.array([columns.get(name, not_given) for name in factor_names])
    factors_by_row = factors.T.reshape(row_count, len(LOADS), len(FACES))
    return ObliqueTable.from_rows(np.array([columns[axis] for axis in AXES]), factors_by_row)
