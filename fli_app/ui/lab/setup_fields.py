"""The fields of a test's setup: its specimen, loads and conditions, which is all of a log but the readings."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QFormLayout, QLineEdit

from fli_app.common.errors import FliError
from fli_app.common.parsing import parse_count, parse_number
from fli_app.common.units import Unit, Units
from fli_app.records.lab import LabLog, LabTestKind, LoadBlock, LoadKind
from fli_app.services.lab import log_wording
from fli_app.services.lab.assemblies import USUAL_LOAD_RATIO, blank_assembly
from fli_app.services.lab.specimens import COUPONS, load_unit
from fli_app.ui.lab.condition_fields import ConditionFields
from fli_app.ui.widgets.fields import ChoiceField, QuantityField
from fli_app.ui.widgets.grid import Cells, Grid, GridColumn

_UNANSWERED = ("Choose…", None)
_MEASURES = [("Tip to tip, 2a", True), ("From the centre, a", False)]

# In the grid of load blocks. The first column has the cycle at which a block starts.
_LOAD_COLUMN = 1
_LOAD_RATIO_COLUMN = 2


class _TypedLoads(NamedTuple):
    """The rows of the load blocks and the pre-crack load, as text in one unit."""

    block_rows: list[Cells]
    precrack: str


class SetupFields(QObject):
    """The fields of a test's setup, which follow the kind of specimen that is chosen.

    They are added to `rows`, except for the grid of load `blocks`, which is for the owner to place. With
    `start_unanswered`, the user has to choose the kind of specimen and how its lengths were measured.
    """

    changed = Signal()
    reshaped = Signal()  # the `shape` has changed, so the readings can need other columns

    def __init__(
        self, rows: QFormLayout, log: LabLog, *, kinds: list[LabTestKind], units: Units, start_unanswered: bool = False
    ) -> None:
        super().__init__(rows)
        self._rows = rows
        self._initial = log
        self._units = units
        self._loads_set_aside: dict[Unit, _TypedLoads] = {}
        # By their rounded text and kind, so that untouched values do not drift.
        self._exact_loads: dict[tuple[str, LoadKind], float | None] = {}

        kind_options = [(log_wording.KIND_LABELS[kind], kind) for kind in kinds]
        if start_unanswered:
            self.kind = ChoiceField([_UNANSWERED, *kind_options])
            self.measure = ChoiceField([_UNANSWERED, *_MEASURES])
        else:
            self.kind = ChoiceField(kind_options, log.kind)
            self.measure = ChoiceField(_MEASURES, log.tip_to_tip)
        self._make_specimen_fields(log)
        self._make_load_fields(log)
        self.conditions = ConditionFields(log, units)
        self._add_rows()
        self.blocks.edited.connect(self.changed)

        self._shape_on_show = self.shape
        self._reshape()
        self.show_blocks(log)
        for choice in (self.kind, self.measure, self.load):
            choice.currentIndexChanged.connect(self._reshape)

    def _make_specimen_fields(self, log: LabLog) -> None:
        units = self._units
        self.name = QLineEdit(log.name)
        self.material = QLineEdit(log.material)
        self.lot = QLineEdit(log.lot)
        self.width = QuantityField("The width", units.length, log.width)
        self.thickness = QuantityField("The thickness", units.length, log.thickness)
        # One for each crack of an assembly. A single specimen uses only the first.
        second_strength = log.yield_strengths[1] if len(log.yield_strengths) > 1 else None
        self.yield_strengths = [
            QuantityField("The yield strength", units.stress, strength, hint="optional")
            for strength in (log.yield_strengths[0], second_strength)
        ]
        self.accuracy = QuantityField("The accuracy", units.length, log.accuracy)
        self.notes = QLineEdit(log.notes)

    def _make_load_fields(self, log: LabLog) -> None:
        self.load = ChoiceField([(load_kind.capitalize(), load_kind) for load_kind in LoadKind], log.load)
        self.precrack = QuantityField("The pre-crack load", load_unit(log.load, self._units), log.precrack)
        self.blocks = Grid("Load blocks")

    def _add_rows(self) -> None:
        labelled_fields: list[tuple[str, QLineEdit | ChoiceField]] = [
            ("Test name", self.name),
            ("Specimen type", self.kind),
            ("Material", self.material),
            ("Coupon lot", self.lot),
            ("Width", self.width),
            ("Thickness", self.thickness),
            ("Yield strength", self.yield_strengths[0]),
            (f"Yield strength, {COUPONS[1]}", self.yield_strengths[1]),
            ("Cracks measured", self.measure),
            ("Reading accuracy ±", self.accuracy),
            ("Loads given as", self.load),
            ("Pre-crack load", self.precrack),
            *self.conditions.by_label.items(),
            ("Notes", self.notes),
        ]
        for label, field in labelled_fields:
            self._rows.addRow(label, field)
            field.setAccessibleName(field.accessibleName() or label)
            if isinstance(field, ChoiceField):
                field.currentIndexChanged.connect(self.changed)
            else:
                field.textChanged.connect(self.changed)

    @property
    def shape(self) -> LabLog:
        """A blank log with only the kind of specimen, the measure of its lengths and the kind of its loads.

        It never raises, since it takes a centre crack, measured from the centre, for what is not yet answered.
        """
        kind = self.kind.value() or LabTestKind.CENTRE_CRACK
        if kind is LabTestKind.ASSEMBLY:
            return blank_assembly()
        if kind is LabTestKind.COMPACT:
            return LabLog("", kind)
        return LabLog("", kind, tip_to_tip=bool(self.measure.value()), load=self.load.value())

    @property
    def blocks_without_loads(self) -> tuple[LoadBlock, ...]:
        """The blocks that have a load ratio R, with their loads left unknown."""
        blocks = []
        for _row, (start, _load, load_ratio) in self.blocks.values():
            if load_ratio is not None:
                blocks.append(LoadBlock(start, None, load_ratio))
        return tuple(blocks)

    def show_blocks(self, log: LabLog) -> None:
        """Show a log's kind of load and its blocks. Where they replace others, that is a step to undo."""
        self.load.choose(log.load)
        rows = [log_wording.block_row(log, block, self._units) for block in log.blocks]
        self._exact_loads = {
            (row[_LOAD_COLUMN], log.load): block.load for row, block in zip(rows, log.blocks, strict=True)
        }
        if self.blocks.rows:
            self.blocks.replace(rows)
        else:
            self.blocks.fill(self._block_columns(), rows or [self._blank_block_row()])
            self.blocks.point_at(0, _LOAD_COLUMN)

    def value(self) -> LabLog:
        """The initial log with the setup as it is typed. It keeps the readings that it came with."""
        shape = self.shape
        if self.kind.value() is None:
            raise FliError("Choose the kind of specimen.")
        if shape.kind is LabTestKind.CENTRE_CRACK and self.measure.value() is None:
            raise FliError("Choose how the lengths were measured: tip to tip, or from the centre.")
        is_assembly = shape.kind is LabTestKind.ASSEMBLY
        blocks = self._typed_blocks()
        if is_assembly and blocks == (LoadBlock(0, None, USUAL_LOAD_RATIO),):  # only the blank row, which says nothing
            blocks = ()
        strength_fields = self.yield_strengths if is_assembly else self.yield_strengths[:1]
        return replace(
            self.conditions.applied_to(self._initial),
            name=self.name.text(),
            kind=shape.kind,
            material="" if is_assembly else self.material.text(),
            lot=self.lot.text(),
            width=self.width.optional(),
            thickness=self.thickness.optional(),
            yield_strengths=tuple(field.optional() for field in strength_fields),
            tip_to_tip=shape.tip_to_tip,
            accuracy=self.accuracy.optional(),
            load=shape.load,
            precrack=self.precrack.optional(),
            blocks=blocks,
            notes=self.notes.text().strip(),
        )

    def _typed_blocks(self) -> tuple[LoadBlock, ...]:
        """The blocks in the grid. A row at cycle 0 with neither a load nor a load ratio is passed over."""
        blocks = []
        for row, (start, load, load_ratio) in self.blocks.values():
            if load_ratio is None and load is not None:
                raise self.blocks.error(
                    "R is empty. Enter the minimum load ÷ the maximum load.", row, _LOAD_RATIO_COLUMN
                )
            if load_ratio is not None or start:
                blocks.append(LoadBlock(start, load, load_ratio or 0.0))
        return tuple(blocks)

    def _blank_block_row(self) -> Cells:
        """A block from cycle 0 without a load. Only an assembly has a usual load ratio."""
        load_ratio = f"{USUAL_LOAD_RATIO:g}" if self.shape.kind is LabTestKind.ASSEMBLY else ""
        return ("0", "", load_ratio)

    def _block_columns(self) -> list[GridColumn]:
        shape = self.shape

        def parse_load(text: str) -> float | None:
            if (text, shape.load) in self._exact_loads:
                return self._exact_loads[text, shape.load]
            if not text:
                return None
            return load_unit(shape.load, self._units).to_internal(parse_number(text, "The load"))

        def parse_load_ratio(text: str) -> float | None:
            return parse_number(text, "R") if text else None

        start_title, load_title, load_ratio_title = log_wording.block_columns(shape, self._units)
        return [
            GridColumn(start_title, partial(parse_count, what="The first cycle")),
            GridColumn(load_title, parse_load),
            GridColumn(load_ratio_title, parse_load_ratio),
        ]

    def _reshape(self) -> None:
        """Bring the fields into line with the chosen kind of specimen, measure and kind of load."""
        shape = self.shape
        self._show_rows_for(shape.kind)
        is_assembly = shape.kind is LabTestKind.ASSEMBLY
        was_assembly = self._shape_on_show.kind is LabTestKind.ASSEMBLY
        if is_assembly != was_assembly:  # the values that an assembly starts with are no guess for a specimen
            if not self.width.isModified():
                self.width.set_value(shape.width)
            if not self.accuracy.isModified():
                self.accuracy.set_value(shape.accuracy)
        if self.blocks.rows:
            self._reshape_loads(self._shape_on_show, shape)
        self._shape_on_show = shape
        self.reshaped.emit()

    def _show_rows_for(self, kind: LabTestKind) -> None:
        is_assembly = kind is LabTestKind.ASSEMBLY
        is_centre_crack = kind is LabTestKind.CENTRE_CRACK
        first_strength, second_strength = self.yield_strengths
        self._rows.setRowVisible(self.material, not is_assembly)
        self._rows.setRowVisible(second_strength, is_assembly)
        self._rows.setRowVisible(self.measure, is_centre_crack)
        self._rows.setRowVisible(self.load, is_centre_crack)
        label = f"Yield strength, {COUPONS[0]}" if is_assembly else "Yield strength"
        self._rows.labelForField(first_strength).setProperty("text", label)

    def _reshape_loads(self, old_shape: LabLog, new_shape: LabLog) -> None:
        """Carry the typed loads over to another shape.

        A stress is never taken for a force. Each is set aside while the other is on show.
        """
        old_unit = load_unit(old_shape.load, self._units)
        new_unit = load_unit(new_shape.load, self._units)
        block_rows = self.blocks.rows
        precrack = self.precrack.text()
        if old_shape.kind is LabTestKind.ASSEMBLY and not self.precrack.isModified():
            precrack = ""  # only a typed value is carried over from an assembly

        if old_unit != new_unit:
            self._loads_set_aside[old_unit] = _TypedLoads(block_rows, precrack)
            rows_without_loads: list[Cells] = [(start, "", load_ratio) for start, _load, load_ratio in block_rows]
            block_rows, precrack = self._loads_set_aside.get(new_unit, _TypedLoads(rows_without_loads, precrack=""))
        has_loads = any(row[_LOAD_COLUMN] for row in block_rows)
        if LabTestKind.ASSEMBLY in (old_shape.kind, new_shape.kind) and not has_loads:
            block_rows = [self._blank_block_row()]

        precrack_stays = bool(precrack) and old_unit == new_unit and precrack == self.precrack.text()
        if not precrack_stays:
            self.precrack.set_unit(new_unit, new_shape.precrack)
            if precrack:
                self.precrack.setText(precrack)
                self.precrack.setModified(True)
        self.blocks.fill(self._block_columns(), block_rows)
        self.blocks.point_at(0, _LOAD_COLUMN)
