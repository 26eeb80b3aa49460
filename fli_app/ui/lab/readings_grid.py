"""The grid into which a test's readings are typed or pasted."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from fli_app.common.parsing import parse_count, parse_number
from fli_app.common.units import Units
from fli_app.exchange.readings.rows import BROKEN
from fli_app.exchange.tables.cells import plain
from fli_app.records.lab import LabLog, LabTestKind, Measurement
from fli_app.services.lab import log_wording
from fli_app.ui.widgets.grid import Cells, Grid, GridColumn

_CYCLES_COLUMN = 0
_FIRST_LENGTH_COLUMN = 1


class _CrackCell(NamedTuple):
    """What a cell says of one crack. `length` is in inches, as 2a or as a, whichever the test measures."""

    length: float | None
    is_broken: bool


class ReadingsGrid(Grid):
    """A row for each reading: its cycles, one crack length or an assembly's two, and a note.

    `take_table` is called with pasted text that has a header.
    """

    def __init__(self, units: Units, take_table: Callable[[str], None]) -> None:
        super().__init__("Readings", take_table)
        self._units = units
        self._is_assembly = False
        self._assembly_rows: dict[Cells, Cells] = {}  # each row as it was before its second length was folded away
        self._exact_cracks: dict[str, _CrackCell] = {}  # by their rounded text, so that untouched values do not drift

    def reshape(self, shape: LabLog, initial_readings: Sequence[Measurement] = ()) -> None:
        """Set the columns for this kind of test. What was typed stays, unless `initial_readings` are given.

        When an assembly becomes a single specimen, its second length waits in the notes. It returns to its column if
        the test becomes an assembly again and the row has not been edited.
        """
        is_assembly = shape.kind is LabTestKind.ASSEMBLY
        rows = self.rows
        if is_assembly and not self._is_assembly:
            rows = [self._assembly_rows.get(row, _with_blank_second_length(row)) for row in rows]
        elif self._is_assembly and not is_assembly:
            specimen_rows = [_with_second_length_in_note(row) for row in rows]
            self._assembly_rows = dict(zip(specimen_rows, rows, strict=True))
            rows = specimen_rows
        self._is_assembly = is_assembly
        self.fill(self._columns_for(shape), self._rows_of(initial_readings) or rows)

    def take(self, readings: Sequence[Measurement]) -> None:
        """Put a whole table in at the current row. From the first row, it replaces all that was there.

        A reading without a note keeps that of the row which had the same cycles.
        """
        old_notes = {cycles: note for cycles, *_lengths, note in self.rows}
        new_rows = []
        for cycles, *lengths, note in self._rows_of(readings):
            new_rows.append([cycles, *lengths, note or old_notes.get(cycles, "")])
        start = self.currentIndex().row()
        if start == 0:
            self.replace(new_rows)
        else:
            self.replace([*self.rows[:start], *new_rows, *self.rows[start + len(new_rows) :]])

    def readings(self, *, typing: bool = False) -> tuple[Measurement, ...]:
        """The readings in the grid. While `typing`, a last row that has no length yet is passed over.

        Raises `CellError` for a cell that cannot be read, cycles that fall, or a row without a crack length.
        """
        filled_rows = self.values()
        readings: list[Measurement] = []
        for position, (row, values) in enumerate(filled_rows, start=1):
            cycles, *cracks, note = values
            if readings and cycles < readings[-1].cycles:
                raise self.error(f"The cycles fall from {readings[-1].cycles:,} to {cycles:,}.", row, _CYCLES_COLUMN)
            lengths = tuple(crack.length for crack in cracks)
            broken = tuple(index for index, crack in enumerate(cracks) if crack.is_broken)
            is_being_typed = typing and position == len(filled_rows)
            if broken or any(length is not None for length in lengths):
                readings.append(Measurement(cycles, lengths, broken, note))
            elif not is_being_typed:
                raise self.error("This row has no crack length.", row, _FIRST_LENGTH_COLUMN)
        return tuple(readings)

    def _columns_for(self, shape: LabLog) -> list[GridColumn]:
        cycles_title, *length_titles, notes_title = log_wording.reading_columns(shape, self._units)
        return [
            GridColumn(cycles_title, partial(parse_count, what="The count of cycles")),
            *(GridColumn(title, self._parse_crack) for title in length_titles),
            GridColumn(notes_title, parse=None),
        ]

    def _rows_of(self, readings: Sequence[Measurement]) -> list[list[str]]:
        """The readings as rows of text. The exact value behind each length's text is remembered."""
        rows = []
        for reading in readings:
            texts = log_wording.length_texts(reading, self._units)
            for crack, text in enumerate(texts):
                if text not in self._exact_cracks:
                    self._exact_cracks[text] = _CrackCell(reading.lengths[crack], is_broken=crack in reading.broken)
            rows.append([str(reading.cycles), *texts, reading.note])
        return rows

    def _parse_crack(self, text: str) -> _CrackCell:
        """Read a length or an empty cell. In an assembly, the cell can end in "broken"."""
        if text in self._exact_cracks:
            return self._exact_cracks[text]
        whole_text = plain(text)
        number = whole_text.removesuffix(BROKEN) if self._is_assembly else whole_text
        number = number.strip()
        length = self._units.length.to_internal(parse_number(number, "The crack length")) if number else None
        return _CrackCell(length, is_broken=number != whole_text)


def _with_blank_second_length(row: Cells) -> Cells:
    cycles, length, note = row
    return (cycles, length, "", note)


def _with_second_length_in_note(row: Cells) -> Cells:
    cycles, first_length, second_length, note = row
    return (cycles, first_length, f"{second_length} {note}".strip())
