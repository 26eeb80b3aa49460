"""The fields of a test's specimen and loads."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QFormLayout, QLineEdit

from fli_app.common.errors import FliError
from fli_app.common.parsing import parse_count, parse_number
from fli_app.common.units import Unit, Units
from fli_app.records.lab import LabLog, LabTestKind, LoadBlock, LoadKind
from fli_app.services.lab import log_wording
from fli_app.services.lab.assemblies import USUAL_RATIO, blank_assembly
from fli_app.services.lab.specimens import COUPONS, load_unit
from fli_app.ui.widgets.fields import ChoiceField, QuantityField
from fli_app.ui.widgets.grid import Cells, Grid, GridColumn

_ASK = ("Choose…", None)
_MEASURES = [("Tip to tip, 2a", True), ("From the centre, a", False)]


class SetupFields(QObject):
    """They go into `rows`, but for the `blocks`. With `ask`, the kind and the measure start out unanswered."""

    changed = Signal()
    reshaped = Signal()  # the readings have other columns now

    def __init__(
        self, rows: QFormLayout, log: LabLog, kinds: list[LabTestKind], units: Units, *, ask: bool = False
    ) -> None:
        super().__init__(rows)
        self._rows, self._log, self._units = rows, log, units
        self.name, self.material, self.lot, self.notes = map(QLineEdit, (log.name, log.material, log.lot, log.notes))
        self.kind = ChoiceField(
            [*[_ASK] * ask, *((log_wording.KINDS[kind], kind) for kind in kinds)], None if ask else log.kind
        )
        self.width = QuantityField("The width", units.length, log.width)
        self.thickness = QuantityField("The thickness", units.length, log.thickness)
        strengths = (*log.yield_strengths, None)
        self.yields = [
            QuantityField("The yield strength", units.stress, own, "for the size check") for own in strengths[:2]
        ]
        self.measure = ChoiceField([*[_ASK] * ask, *_MEASURES], None if ask else log.tip_to_tip)
        self.accuracy = QuantityField("The accuracy", units.length, log.accuracy)
        self.load = ChoiceField([(load.capitalize(), load) for load in LoadKind], log.load)
        self.precrack = QuantityField("The pre-crack load", load_unit(log.load, units), log.precrack)
        self.blocks = Grid("Load blocks")
        for label, field in (
            *(("Name", self.name), ("Specimen", self.kind), ("Material", self.material), ("Lot", self.lot)),
            *(("Width", self.width), ("Thickness", self.thickness), ("Yield", self.yields[0])),
            *((f"Yield, {COUPONS[1]}", self.yields[1]), ("Lengths", self.measure), ("Accuracy ±", self.accuracy)),
            *(("Loads are", self.load), ("Pre-cracked at", self.precrack), ("Notes", self.notes)),
        ):
            rows.addRow(label, field)
            (field.currentIndexChanged if isinstance(field, ChoiceField) else field.textChanged).connect(self.changed)
        self.blocks.edited.connect(self.changed)
        self._shown = self.shape
        self._aside: dict[Unit, tuple[list[Cells], str]] = {}
        self._reshape()
        self.show_blocks(log)
        for choice in (self.kind, self.measure, self.load):
            choice.currentIndexChanged.connect(self._reshape)

    @property
    def shape(self) -> LabLog:
        """A log that has only the kind, the measure and the load. It stands in for what is not yet answered."""
        kind = self.kind.value() or LabTestKind.CENTRE_CRACK
        if kind is LabTestKind.ASSEMBLY:
            return blank_assembly()
        if kind is LabTestKind.COMPACT:
            return LabLog("", kind)
        return LabLog("", kind, tip_to_tip=bool(self.measure.value()), load=self.load.value())

    def show_blocks(self, log: LabLog) -> None:
        self.load.choose(log.load)
        rows = [log_wording.block_row(log, block, self._units) for block in log.blocks]
        self._given = {(row[1], log.load): block.load for row, block in zip(rows, log.blocks, strict=True)}
        if self.blocks.rows:
            self.blocks.replace(rows)
        else:
            self.blocks.fill(self._block_columns(), rows or [["0", "", self._usual_ratio]])
            self.blocks.point_at(0, 1)

    @property
    def ratios(self) -> tuple[LoadBlock, ...]:
        """The blocks that have an R, without their loads."""
        return tuple(
            LoadBlock(start, None, ratio) for _, (start, _, ratio) in self.blocks.values() if ratio is not None
        )

    def value(self) -> LabLog:
        """With the readings that the log came with."""
        shape = self.shape
        if self.kind.value() is None:
            raise FliError("Choose the kind of specimen.")
        if shape.kind is LabTestKind.CENTRE_CRACK and self.measure.value() is None:
            raise FliError("Choose how the lengths were measured: tip to tip, or from the centre.")
        blocks = []
        for row, (start, load, ratio) in self.blocks.values():
            if ratio is None and load is not None:
                raise self.blocks.error("R is empty. Give the least load over the greatest.", row, 2)
            if ratio is not None or start:
                blocks.append(LoadBlock(start, load, ratio or 0.0))
        twin = shape.kind is LabTestKind.ASSEMBLY
        return replace(
            self._log,
            name=self.name.text(),
            kind=shape.kind,
            material="" if twin else self.material.text(),
            lot=self.lot.text(),
            width=self.width.optional(),
            thickness=self.thickness.optional(),
            yield_strengths=tuple(field.optional() for field in self.yields[: 1 + twin]),
            tip_to_tip=shape.tip_to_tip,
            accuracy=self.accuracy.optional(),
            load=shape.load,
            precrack=self.precrack.optional(),
            blocks=() if twin and blocks == [LoadBlock(0, None, USUAL_RATIO)] else tuple(blocks),
            notes=self.notes.text().strip(),
        )

    @property
    def _usual_ratio(self) -> str:
        return f"{USUAL_RATIO:g}" * (self.shape.kind is LabTestKind.ASSEMBLY)

    def _block_columns(self) -> list[GridColumn]:
        shape = self.shape

        def load(text: str) -> float | None:
            if not text or (text, shape.load) in self._given:  # so that an untouched value does not drift
                return self._given.get((text, shape.load))
            return load_unit(shape.load, self._units).to_internal(parse_number(text, "The load"))

        titles = log_wording.block_columns(shape, self._units)
        return [
            GridColumn(titles[0], partial(parse_count, what="The first cycle")),
            GridColumn(titles[1], load),
            GridColumn(titles[2], lambda text: parse_number(text, "R") if text else None),
        ]

    def _reshape(self) -> None:
        shape, rows = self.shape, self._rows
        twin, centre = shape.kind is LabTestKind.ASSEMBLY, shape.kind is LabTestKind.CENTRE_CRACK
        for field, shown in (
            (self.material, not twin),
            (self.yields[1], twin),
            (self.measure, centre),
            (self.load, centre),
        ):
            rows.setRowVisible(field, shown)
        rows.labelForField(self.yields[0]).setProperty("text", f"Yield, {COUPONS[0]}" if twin else "Yield strength")
        if twin != (self._shown.kind is LabTestKind.ASSEMBLY):  # what a twin starts with is no guess for a specimen
            for field, usual in ((self.width, shape.width), (self.accuracy, shape.accuracy)):
                if not field.isModified():
                    field.set_value(usual)
        if self.blocks.rows:
            self._reshape_loads(shape)
        self._shown = shape
        self.reshaped.emit()

    def _reshape_loads(self, shape: LabLog) -> None:
        """A stress is never taken for a force. Each is put aside while the other is on show."""
        was, now = (load_unit(log.load, self._units) for log in (self._shown, shape))
        blocks, precrack = self.blocks.rows, self.precrack.text()
        if self._shown.kind is LabTestKind.ASSEMBLY and not self.precrack.isModified():
            precrack = ""
        if was != now:
            self._aside[was] = blocks, precrack
            blocks, precrack = self._aside.get(now, ([(start, "", ratio) for start, _, ratio in blocks], ""))
        if LabTestKind.ASSEMBLY in (shape.kind, self._shown.kind) and not any(load for _, load, _ in blocks):
            blocks = [("0", "", self._usual_ratio)]
        if (was, precrack) != (now, self.precrack.text()) or not precrack:
            self.precrack.set_unit(now, shape.precrack)
            if precrack:
                self.precrack.setText(precrack)
                self.precrack.setModified(True)
        self.blocks.fill(self._block_columns(), blocks)
        self.blocks.point_at(0, 1)
