"""Settling the unit of each column of lengths, stresses or weights in a readings file."""

import re

from fli_app.common.parsing import quoted
from fli_app.common.units import UNIT_SYSTEMS
from fli_app.exchange.readings import vehicle_weights
from fli_app.exchange.readings.columns import LENGTHS, STRESSES, UNIT_WORDS, ReadingsColumn, units_in, with_mpa
from fli_app.exchange.readings.rows import RowProblem
from fli_app.exchange.tables import cells
from fli_app.exchange.tables.table import Table

_LENGTH_UNITS = set(UNIT_SYSTEMS)
_STRESS_UNITS = {system.stress.symbol.lower() for system in UNIT_SYSTEMS.values()}
_NUMBER_CHARACTERS = re.compile(r"[-+\d.,e]+")  # "0.648" or "6.48e-1", but not "0.648 in"


class ColumnUnits:
    """The units of a table's columns, whose places are in `index_of`. `given_unit` is the user's, for the lengths.

    Attributes:
        units: The symbol of the unit, for each column of quantities that has one.
        problems: What is wrong with the others, or must be asked.
    """

    def __init__(self, table: Table, index_of: dict[ReadingsColumn, int], given_unit: str | None) -> None:
        self._table, self._index_of, self._given_unit = table, index_of, given_unit
        self.units: dict[ReadingsColumn, str] = {}
        self.problems: list[RowProblem] = []
        if ReadingsColumn.VEHICLE in index_of:
            self._find_weight_unit()
        for column in (*LENGTHS, *STRESSES):
            if column in index_of:
                self._find_unit(column)

    def _find_weight_unit(self) -> None:
        heading = self._heading(ReadingsColumn.VEHICLE)
        unit = vehicle_weights.unit_in(heading)
        if unit:
            self.units[ReadingsColumn.VEHICLE] = unit
        elif any(map(vehicle_weights.is_bare_number, self._distinct_cells(ReadingsColumn.VEHICLE))):
            self._refuse(
                f"The column {quoted(heading or ReadingsColumn.VEHICLE)} needs its unit: {vehicle_weights.UNIT_HINT}."
            )

    def _find_unit(self, column: ReadingsColumn) -> None:
        """Settle the unit of a column of lengths or stresses. It needs none if each row names its own."""
        is_length = column in LENGTHS
        accepted = _LENGTH_UNITS if is_length else _STRESS_UNITS
        from_header = self._units_in_header(column, accepted)
        from_user = self._given_unit if is_length else None
        heading = quoted(self._heading(column) or column)
        if len(from_header) > 1:
            self._refuse(f"The column {heading} has two units: {' and '.join(sorted(from_header))}.")
        elif from_header - accepted:
            self._refuse(f"The column {heading} needs its unit to be {' or '.join(sorted(accepted))}. Convert it.")
        elif from_header and from_user and from_header != {from_user}:
            self._refuse(f"The column {heading} is not in {from_user}, the unit that was given.")
        elif from_header:
            self.units[column] = from_header.pop()
        elif from_user:
            self.units[column] = from_user
        elif is_length:
            if ReadingsColumn.LENGTH_UNIT not in self._index_of and self._has_bare_numbers(column):
                message = f"The column {heading} needs its unit: add (in) or (mm) to it, or say which."
                self._refuse(message, option="unit")
        elif self._has_bare_numbers(column):
            self._refuse(f"The column {heading} needs its unit: add (ksi) or (MPa) to it.")

    def _units_in_header(self, column: ReadingsColumn, accepted: set[str]) -> set[str]:
        """Return the units in or under a column's heading, or else its group's, if that has brackets or is a unit."""
        units = units_in(self._heading(column))
        below = with_mpa(cells.plain(self._table.header.below[self._index_of[column]])).strip("()[]")
        if below in UNIT_WORDS:
            units.add(UNIT_WORDS[below])
        group = self._table.header.groups[self._index_of[column]]
        if not units and ("(" in group or "[" in group or group in accepted):
            return units_in(group)
        return units

    def _has_bare_numbers(self, column: ReadingsColumn) -> bool:
        texts = map(cells.plain, self._distinct_cells(column))
        return any(text[-1:].isdigit() and _NUMBER_CHARACTERS.fullmatch(text) for text in texts)

    def _heading(self, column: ReadingsColumn) -> str:
        return self._table.header.headings[self._index_of[column]]

    def _distinct_cells(self, column: ReadingsColumn) -> set[str]:
        return set(self._table.columns[self._index_of[column]])

    def _refuse(self, message: str, option: str = "") -> None:
        self.problems.append(RowProblem(max(self._table.header.row, 1), message, option))
