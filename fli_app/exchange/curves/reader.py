"""Reading small tables against a length: K or β against crack length, and residual stress against distance.

The numbers are returned in the case's units. `rates` reads tables of growth rates.
"""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError, FliWarning
from fli_app.common.parsing import quoted
from fli_app.exchange.curves.column_units import ColumnUse, scale_to_case_unit
from fli_app.exchange.curves.definitions import require_reference_load, require_usual_beta
from fli_app.exchange.curves.headings import CurveQuantity, quantity_named, statements_in
from fli_app.exchange.curves.number_table import NumberTable, read_number_table
from fli_app.exchange.tables.intensity_headings import IntensityKind, intensity_kind
from fli_app.exchange.tables.limits import LONGEST_VALUE
from fli_app.exchange.units import Measure, split_heading, unit_of_heading

# A measure of the crack other than its half length a: "2a", "tip to tip", "total length" or "Δa".
_OTHER_LENGTH = re.compile(r"(?<![\d.])2 ?[*·]?[ac](?![a-z])|tip.to.tip|(total|full) (crack )?length|[Δ∆]a\b", re.I)
# A quantity that is divided by another: "a/W", "x / b", "σ/σy", "K/K0" or "normalised stress". Not "a / mm".
_RATIO = re.compile(
    r"(?<![a-z])([acxy] ?/ ?[wbtrdc]|a_w)\b|(σ|sigma|stress|K)\w{0,4} ?/ ?\(?(σ|sigma|yield|K|[SP]y?\b)"
    r"|normali[sz]ed (?!at)|dimensionless",
    re.IGNORECASE,
)
# K over a reference K, which is β: "K/K0", "K/(σ√πa)", "SIF ratio" or "normalised K".
_NORMALISED_K = re.compile(r"/ ?\(?(K|(σ|sigma|S)\W{0,2}(√|sqrt))|ratio|normali[sz]ed|dimensionless", re.IGNORECASE)
# The K or the β of another mode than opening: "K2", "K_III", "β_II", "FII" or "Mode II".
_OTHER_MODE = re.compile(r"^(K_?[23]|(K|SIF|F|Y|β|(?i:beta))[_ ]?III?)\b|(?i:\bmode[ _-]?(iii?|[23])\b)")
_LOGARITHM = re.compile(r"(log|lg|ln)(10)?[ (_]", re.IGNORECASE)  # "log10(a)"
_STRAIN = re.compile(r"strain(?!.?ga)|dehnung|^ε", re.IGNORECASE)  # "Residual strain", but not "strain gauge"
_AXIS = re.compile(r"(?<![a-z])([xyz])\1?(?![a-z])|(?<=theta)([xyz])\b")  # the x of "2θ x", "2theta_xx" or "2thetax"
_HALF_ANGLE = re.compile(r"(?<![\w*·-])(?<!2 )(?<!two )(θ|theta)", re.IGNORECASE)  # "θ x", but not "2θ x" or "2-theta"


class Curve(NamedTuple):
    """A table's numbers by column, so that `grid[0]` is a column, and the warnings about how they were read."""

    headings: list[str]
    grid: FloatArray
    warnings: list[FliWarning]


def read_columns(path: Path) -> Curve:
    """Read all the columns of numbers that a table has. The caller must check their headings."""
    table = _table_with(path, "headed columns")
    return Curve(table.headings, table.grid(), table.warnings)


def read_pairs(
    path: Path,
    *,
    is_beta: bool,
    length_unit: float | None = None,
    intensity_unit: float | None = None,
    reference_load: Mapping[Measure, float] | None = None,
) -> Curve:
    """Read a table of β, or else of K, against the crack length a. Each unit is how many of it make FLI's.

    `reference_load` is the load that the case says the K is for: as a force in kips, as a stress in ksi, or as both.
    """
    table = _table_with(path, "two columns: the crack length, then K or β", count=2)
    _put_length_first(table)
    length_heading, value_heading = table.headings
    described = [length_heading] if length_heading else _names_in_titles(table, CurveQuantity.LENGTH)
    is_a_value = quantity_named(length_heading) in (CurveQuantity.BETA, CurveQuantity.INTENSITY)
    for text in described:
        if is_a_value or _OTHER_LENGTH.search(text[:LONGEST_VALUE]) or _RATIO.search(text[:LONGEST_VALUE]):
            raise FliError(f"{table.name} begins with the column {quoted(text)}. It must be the length a itself.")

    value_use = ColumnUse(CurveQuantity.BETA) if is_beta else ColumnUse(CurveQuantity.INTENSITY, intensity_unit)
    named = quantity_named(value_heading)
    if named is CurveQuantity.INTENSITY and _NORMALISED_K.search(value_heading[:LONGEST_VALUE]):
        named = CurveQuantity.BETA
    if named in (CurveQuantity.BETA, CurveQuantity.INTENSITY) and named is not value_use.quantity:
        expected = "beta" if is_beta else "K"
        raise FliError(f"{table.name} has the heading {quoted(value_heading)}, but the case says {expected}.")
    if _OTHER_MODE.search(value_heading[:LONGEST_VALUE]):
        raise FliError(f"{table.name} has the heading {quoted(value_heading)}. It must be of mode I, the opening mode.")
    kind = intensity_kind(split_heading(value_heading)[0])
    if not is_beta and kind in (IntensityKind.EFFECTIVE, IntensityKind.OTHER):
        raise FliError(f"{table.name} has the heading {quoted(value_heading)}. It must be the K of the load alone.")
    if is_beta:
        require_usual_beta(table, value_heading)
    elif reference_load:
        require_reference_load(table, value_heading, reference_load)
    return _checked_curve(table, [ColumnUse(CurveQuantity.LENGTH, length_unit), value_use])


def read_stress_profile(path: Path, *, length_unit: float, stress_unit: float) -> Curve:
    """Read a table of stress against distance."""
    table = _table_with(path, "two columns: distance, then stress", count=2)
    _put_length_first(table)
    distance_heading, stress_heading = table.headings
    _require_distance(table, distance_heading)
    is_other_quantity = quantity_named(stress_heading) in (CurveQuantity.INTENSITY, CurveQuantity.ANGLE)
    start = stress_heading[:LONGEST_VALUE]
    if is_other_quantity or _RATIO.search(start) or (_STRAIN.search(start) and not unit_of_heading(start)):
        raise FliError(f"{table.name} has the heading {quoted(stress_heading)}. That column must be the stress itself.")
    uses = [ColumnUse(CurveQuantity.LENGTH, length_unit), ColumnUse(CurveQuantity.STRESS, stress_unit)]
    return _checked_curve(table, uses)


def read_diffraction_angles(path: Path, *, length_unit: float) -> Curve:
    """Read a table of distance, then 2θ along x, y and z. Where the headings name the axes, they give the order."""
    table = _table_with(path, "four columns: distance, then 2θ along x, y and z", count=4)
    _put_length_first(table)
    _require_distance(table, table.headings[0])
    axes = [_axis_of(heading) for heading in table.headings[1:]]
    if sorted(axes) == ["x", "y", "z"]:
        table.keep([0, *(axes.index(axis) + 1 for axis in "xyz")])
    elif any(axis not in ("", expected) for axis, expected in zip(axes, "xyz", strict=True)):
        raise FliError(f"The headings of {table.name} must name each of x, y and z once.")
    for heading in table.headings[1:]:
        if _HALF_ANGLE.search(heading[:LONGEST_VALUE]):
            message = f"{table.name} has the heading {quoted(heading)}. Its angles were taken as 2θ, and not as θ."
            table.warn("doubtful_column", message)
            break
    return _checked_curve(table, [ColumnUse(CurveQuantity.LENGTH, length_unit), *[ColumnUse(CurveQuantity.ANGLE)] * 3])


def _table_with(path: Path, expected: str, count: int | None = None) -> NumberTable:
    """Read a table. Refuse one with no columns of numbers, or other than `count`, as "must have `expected`"."""
    table = read_number_table(path)
    table.require_no_data_in_header()
    if not table.columns or (count and len(table.columns) != count):
        raise FliError(f"{table.name} must have {expected}. It has {len(table.columns)} of numbers.")
    return table


def _put_length_first(table: NumberTable) -> None:
    """Move the one column that is headed as a length to the front."""
    positions = list(range(len(table.headings)))
    lengths = [position for position in positions if _is_headed_as_length(table.headings[position])]
    if len(lengths) == 1 and _is_headed_as_value(table.headings[0]):
        positions.remove(lengths[0])
        table.keep([lengths[0], *positions])


def _is_headed_as_length(heading: str) -> bool:
    unit = unit_of_heading(heading)
    return unit.measure is Measure.LENGTH if unit else quantity_named(heading) is CurveQuantity.LENGTH


def _is_headed_as_value(heading: str) -> bool:
    return not _is_headed_as_length(heading) and bool(quantity_named(heading) or unit_of_heading(heading))


def _names_in_titles(table: NumberTable, quantity: CurveQuantity) -> list[str]:
    """List the one-word names that the last title gives a length, such as "a/W" in "# a/W  beta"."""
    statements = statements_in(table.titles[-1]) if table.titles else []
    words = [word for statement in statements if "=" not in statement for word in statement.split()]
    return [word for word in words if len(words) <= 4 and (_RATIO.fullmatch(word) or quantity_named(word) is quantity)]


def _require_distance(table: NumberTable, heading: str) -> None:
    is_a_value = _is_headed_as_value(heading) and quantity_named(heading) is not CurveQuantity.BETA  # Y is an axis too
    if (is_a_value and not unit_of_heading(heading)) or _RATIO.search(heading[:LONGEST_VALUE]):
        raise FliError(f"{table.name} begins with the column {quoted(heading)}. It must be the distance itself.")


def _axis_of(heading: str) -> str:
    axes = {"".join(groups) for groups in _AXIS.findall(heading[:LONGEST_VALUE].lower())}
    return axes.pop() if len(axes) == 1 else ""


def _checked_curve(table: NumberTable, uses: list[ColumnUse]) -> Curve:
    grid = table.grid()
    for position, (heading, use) in enumerate(zip(table.headings, uses, strict=True)):
        if _LOGARITHM.match(heading):
            raise FliError(f"{table.name} has the heading {quoted(heading)}. Give the numbers, not their logarithms.")
        grid[position] *= scale_to_case_unit(table, heading, use)
    return Curve(table.headings, grid, table.warnings)
