"""The grid of a test's readings."""

from collections.abc import Callable, Sequence
from functools import partial

from fli_app.common.parsing import parse_count, parse_number
from fli_app.common.units import Units
from fli_app.exchange.readings.rows import BROKEN
from fli_app.exchange.tables.cells import plain
from fli_app.records.lab import LabLog, LabTestKind, Measurement
from fli_app.services.lab import log_wording
from fli_app.ui.widgets.grid import Cells, Grid, GridColumn


class ReadingsGrid(Grid):
    def __init__(self, units: Units, take_table: Callable[[str], None]) -> None:
        super().__init__("Readings", take_table)
        self._units, self._twin = units, False
        self._as_twin: dict[Cells, Cells] = {}
        self._given: dict[str, tuple[float | None, bool]] = {}  # so that an untouched value does not drift

    def reshape(self, shape: LabLog, first: Sequence[Measurement] = ()) -> None:
        """What was typed stays, and `first` is what it starts with. A column that goes waits in the notes."""
        twin, rows = shape.kind is LabTestKind.ASSEMBLY, self.rows
        if twin and not self._twin:
            rows = [self._as_twin.get(row, (*row[:2], "", row[2])) for row in rows]
        elif self._twin and not twin:
            single = [(*row[:2], " ".join(row[2:]).strip()) for row in rows]
            rows, self._as_twin = list(single), dict(zip(single, rows, strict=True))
        self._twin = twin
        parsers = [partial(parse_count, what="The count of cycles"), *[self._length] * (1 + twin), None]
        self.fill(
            list(map(GridColumn, log_wording.reading_columns(shape, self._units), parsers)),
            self._cells_of(first) or rows,
        )

    def _cells_of(self, readings: Sequence[Measurement]) -> list[list[str]]:
        rows = []
        for reading in readings:
            texts = log_wording.length_texts(reading, self._units)
            for crack, text in enumerate(texts):
                self._given.setdefault(text, (reading.lengths[crack], crack in reading.broken))
            rows.append([str(reading.cycles), *texts, reading.note])
        return rows

    def take(self, readings: Sequence[Measurement]) -> None:
        """A whole table. From the first row it replaces all, and a reading that was there keeps its note."""
        row, notes = self.currentIndex().row(), {cells[0]: cells[-1] for cells in self.rows}
        rows = [[*cells[:-1], cells[-1] or notes.get(cells[0], "")] for cells in self._cells_of(readings)]
        self.replace([*self.rows[:row], *rows, *self.rows[row + len(rows) :] * bool(row)])

    def readings(self, *, typing: bool = False) -> tuple[Measurement, ...]:
        """While `typing`, a last row that has only its cycles is passed over."""
        found: list[Measurement] = []
        for row, (cycles, *cracks, note) in (values := self.values()):
            lengths = tuple(length for length, _ in cracks)
            broken = tuple(crack for crack, (_, is_broken) in enumerate(cracks) if is_broken)
            if found and cycles < found[-1].cycles:
                raise self.error(f"The cycles fall from {found[-1].cycles:,} to {cycles:,}.", row, 0)
            if broken or lengths != (None,) * len(lengths):
                found.append(Measurement(cycles, lengths, broken, note))
            elif not (typing and row == values[-1][0]):
                raise self.error("It has no crack length.", row, 1)
        return tuple(found)

    def _length(self, text: str) -> tuple[float | None, bool]:
        if text in self._given:
            return self._given[text]
        number = plain(text).removesuffix(BROKEN if self._twin else "").strip()
        length = self._units.length.to_internal(parse_number(number, "The crack length")) if number else None
        return length, number != plain(text)
