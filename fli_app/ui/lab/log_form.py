"""The form that adds or edits a test, with plots that follow the typing."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QDialog, QMessageBox, QVBoxLayout, QWidget

from fli_app.charts import lab
from fli_app.charts.chart import no_chart
from fli_app.charts.series import SeriesStyle
from fli_app.common.errors import FliError
from fli_app.exchange.tables.table import PastedText
from fli_app.fracture.reduction import ReductionMethod
from fli_app.records.lab import LabLog, LabTestKind
from fli_app.services.lab import file_logs, fits, stored_tests
from fli_app.services.lab.assemblies import blank_assembly
from fli_app.services.lab.specimens import materials_of, require_log, specimen_of
from fli_app.services.lab.stored_tests import StoredTest
from fli_app.ui.job import TypingPause
from fli_app.ui.lab.readings_grid import ReadingsGrid
from fli_app.ui.lab.scrolling_fields import let_fields_scroll
from fli_app.ui.lab.setup_fields import SetupFields
from fli_app.ui.plots.plot import Plot
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import FieldError
from fli_app.ui.widgets.form import Form, Signature
from fli_app.ui.widgets.grid import CellError
from fli_app.ui.widgets.text import Label, ask_to_confirm, message_box

_RATES_TITLE = "Growth rate"


class LogForm(Form):
    """Edits a test or, given none, adds one. `on_saved` is then called with its id.

    `version` is an earlier state of the test to start from. `styles` has the test's colour and symbol.
    """

    def __init__(
        self,
        state: SharedState,
        parent: QWidget,
        on_saved: Callable[[str], None],
        test: StoredTest | None = None,
        version: LabLog | None = None,
        styles: Sequence[SeriesStyle] = (),
    ) -> None:
        super().__init__(state, parent, f"Edit the test – {test.log.name}" if test else "New test", verb="&Save")
        self._test = test
        self._styles = () if test and test.logbook else styles  # an assembly's cracks go by their materials
        self._on_saved = on_saved
        self._saved_id = ""
        self._has_unsaved_changes = version is not None
        initial = test.log if test else blank_assembly()
        if version:
            initial = version

        let_fields_scroll(self)
        self.setup = SetupFields(self.rows, initial, kinds=_kinds_allowed(test), units=self.units)
        self.signature = Signature(self, hint="needed for a correction")
        self.rows.setRowVisible(self.signature.why, test is not None)
        self.grid = ReadingsGrid(self.units, self._take_pasted_table)
        self.lengths = Plot()
        self.rates = Plot()
        self._lay_out()
        self.grid.reshape(initial, initial.readings)
        self.grid.point_at(row=len(initial.readings), column=0)

        self._pause = TypingPause(self, self._redraw)
        self._connect_fields()
        self._save_by_shortcut_not_enter()
        self.resize(1280, 680)
        first_field = self.grid if test else self.setup.name
        first_field.setFocus()
        self._redraw()

    def _lay_out(self) -> None:
        """Add the grids and then the plots, to the right of the setup fields."""
        self.setup.blocks.setFixedHeight(5 * self.fontMetrics().height() + 48)
        self.grid.setMinimumWidth(310)
        middle = QVBoxLayout()
        middle.addWidget(Label("Load blocks", scale=1))
        middle.addWidget(self.setup.blocks)
        middle.addWidget(Label("Readings", scale=1))
        middle.addWidget(self.grid)
        middle.addWidget(Label("Type or paste. Enter starts a row, and Ctrl+S saves.", muted=True, wrap=True))

        right = QVBoxLayout()
        for plot in (self.lengths, self.rates):
            right.addWidget(plot, stretch=1)
            plot.take_share()
            plot.setMinimumSize(190, 150)

        self.body.setStretch(0, 7)
        self.body.addLayout(middle, stretch=9)
        self.body.addLayout(right, stretch=9)
        QWidget.setTabOrder(self.setup.notes, self.setup.blocks)
        QWidget.setTabOrder(self.setup.blocks, self.grid)

    def _connect_fields(self) -> None:
        self.setup.reshaped.connect(lambda: self.grid.reshape(self.setup.shape))
        self.setup.changed.connect(self._field_changed)
        self.grid.edited.connect(self._field_changed)
        self.grid.refused.connect(self.refuse)
        self.setup.blocks.refused.connect(self.refuse)

    def _save_by_shortcut_not_enter(self) -> None:
        """Make Ctrl+S save, and leave Enter free to go on to the next row."""
        QShortcut(QKeySequence("Ctrl+S"), self, self.accept)
        self.save_button.setDefault(False)
        self.save_button.setAutoDefault(False)
        self.cancel.setAutoDefault(False)

    @property
    def busy(self) -> bool:
        """Whether the plots are about to be drawn again."""
        return self._pause.isActive()

    def save(self) -> None:
        self.grid.finish_typing()
        self.setup.blocks.finish_typing()
        self._pause.stop()
        log = replace(self.setup.value(), readings=self.grid.readings())
        require_log(log, self.units)
        reason = self.signature.sign()
        if self._test and not reason.strip() and stored_tests.needs_reason(self._test, log):
            raise FieldError("This changes what was logged before. Enter the reason.", self.signature.why)
        self._saved_id = stored_tests.save_test(self.state.workspace, self._test, log, reason, self.units)

    def saved(self) -> None:
        if self.setup.shape.kind is LabTestKind.ASSEMBLY:  # it is on the other tabs too
            self.state.reload()
        else:
            self.state.lab_changed.emit()
        self._on_saved(self._saved_id)

    def refuse(self, error: FliError) -> None:
        super().refuse(error)
        if isinstance(error, CellError):
            error.grid.point_at(error.row, error.column)
            error.grid.setFocus()

    def reject(self) -> None:
        """Close, but ask first if anything was typed. A stray Escape must not throw away a day's readings."""
        self.grid.finish_typing()
        if self._has_unsaved_changes:
            ask_to_confirm(self, "Discard what you typed?", "Discard", lambda: QDialog.reject(self))
        else:
            super().reject()

    def _take_pasted_table(self, text: str) -> None:
        """Take pasted cells with a header, which says what each column is. They can bring loads and a name too."""
        setup = self.setup
        shape = replace(setup.shape, blocks=setup.blocks_without_loads)
        pasted, notes = file_logs.pasted_log(PastedText(text), shape, self.units)
        _require_same_shape(pasted, shape)
        if any(block.load for block in pasted.blocks):
            if self.grid.currentIndex().row() != 0:
                raise FliError("The pasted table has loads. Paste it whole into the first row, or without its loads.")
            setup.show_blocks(pasted)
        if pasted.precrack:
            setup.precrack.set_value(pasted.precrack)
        if pasted.name and not setup.name.text():
            setup.name.setText(pasted.name)
        self.grid.take(pasted.readings)
        if notes:
            message_box(self, "\n".join(note.message for note in notes), QMessageBox.Icon.Information).open()

    def _field_changed(self) -> None:
        self._has_unsaved_changes = True
        self._pause.start()

    def _redraw(self) -> None:
        """Check what is typed, and plot it. The readings are plotted even while the rest cannot be used."""
        self.problem.hide()
        log_to_plot = None
        try:
            readings = self.grid.readings(typing=True)
            log_to_plot = replace(self.setup.shape, readings=readings)
            log = replace(self.setup.value(), name=self.setup.name.text() or "this test", readings=readings)
            require_log(log, self.units)
            log_to_plot = replace(log, name="")
        except FliError as error:
            self.problem.setText(str(error))
            self.problem.show()
            self.rates.draw(no_chart(_RATES_TITLE, "Correct the problem that is shown below."))
            return
        finally:
            if log_to_plot:
                self.lengths.draw(lab.lengths_chart([log_to_plot], self.units, self._styles))
        self._draw_rates(log)

    def _draw_rates(self, log: LabLog) -> None:
        try:
            cracks = range(len(materials_of(log)))
            reduced = [fits.reduced(specimen_of(log, crack), ReductionMethod.SECANT) for crack in cracks]
            self.rates.draw(lab.rates_chart(reduced, self.units, styles=self._styles))
        except FliError as error:
            message = str(error) if log.readings else "Enter a load and two readings to see growth rates."
            self.rates.draw(no_chart(_RATES_TITLE, message))


def _kinds_allowed(test: StoredTest | None) -> list[LabTestKind]:
    """The kinds that a test can be given. A stored one cannot change between an assembly and a single specimen."""
    if test is None:
        return list(LabTestKind)
    if test.logbook is not None:
        return [LabTestKind.ASSEMBLY]
    return [kind for kind in LabTestKind if kind is not LabTestKind.ASSEMBLY]


def _require_same_shape(pasted: LabLog, shape: LabLog) -> None:
    """Refuse a pasted table with another number of cracks than the test, or with lengths measured another way."""
    pasted_is_assembly = pasted.kind is LabTestKind.ASSEMBLY
    test_is_assembly = shape.kind is LabTestKind.ASSEMBLY
    if pasted_is_assembly != test_is_assembly:
        cracks = "twin coupons" if pasted_is_assembly else "one crack"
        raise FliError(f"The pasted table is of {cracks}. Choose that kind of specimen first.")
    if pasted.tip_to_tip != shape.tip_to_tip:
        measure = "2a" if pasted.tip_to_tip else "a"
        raise FliError(f"The pasted lengths are {measure}, and this test's are not. Change “Cracks measured” first.")
