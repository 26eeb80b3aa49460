"""Adding or editing a test, with plots that follow the typing."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QDialog, QMessageBox, QVBoxLayout, QWidget

from fli_app.charts import lab
from fli_app.charts.chart import no_chart
from fli_app.common.errors import FliError
from fli_app.exchange.tables.table import PastedText
from fli_app.fracture.reduction import ReductionMethod
from fli_app.records.lab import LabLog, LabTestKind
from fli_app.services.lab import file_logs, fits, stored_tests
from fli_app.services.lab.assemblies import blank_assembly
from fli_app.services.lab.specimens import materials_of, require_log, specimen_of
from fli_app.services.lab.stored_tests import StoredTest
from fli_app.ui.job import Pause
from fli_app.ui.lab.readings_grid import ReadingsGrid
from fli_app.ui.lab.setup_fields import SetupFields
from fli_app.ui.plots.plot import Plot
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import FieldError
from fli_app.ui.widgets.form import Form, Signature
from fli_app.ui.widgets.grid import CellError
from fli_app.ui.widgets.text import Label, ask, message_box

_RATES = "Growth rate"


class LogForm(Form):
    """`version` is an earlier state of the test to start from. `stored` is told the id of what was saved."""

    def __init__(
        self,
        state: SharedState,
        parent: QWidget,
        stored: Callable[[str], None],
        test: StoredTest | None = None,
        version: LabLog | None = None,
    ) -> None:
        super().__init__(state, parent, f"Edit the test – {test.log.name}" if test else "New test", "&Save")
        self._test, self._stored, self._id = test, stored, ""
        start = version or (test.log if test else blank_assembly())
        kinds = [
            kind for kind in LabTestKind if test is None or (kind is LabTestKind.ASSEMBLY) == (test.book is not None)
        ]
        self.setup = SetupFields(self.rows, start, kinds, self.units)
        self.signature = Signature(self, "needed for a correction")
        self.rows.setRowVisible(self.signature.why, test is not None)
        self.grid = ReadingsGrid(self.units, self._take_table)
        self.lengths, self.rates = Plot(), Plot()
        self._lay_out()
        self.grid.reshape(start, start.readings)
        self.grid.point_at(len(start.readings), 0)

        self._changed = version is not None
        self._pause = Pause(self, self._redraw)
        self.setup.reshaped.connect(lambda: self.grid.reshape(self.setup.shape))
        for signal in (self.setup.changed, self.grid.edited):
            signal.connect(self._outdate)
        for grid in (self.grid, self.setup.blocks):
            grid.refused.connect(self.refuse)
        QShortcut(QKeySequence("Ctrl+S"), self, self.accept)
        self.verb.setDefault(False)  # Enter goes on to the next row
        for each in (self.verb, self.cancel):
            each.setAutoDefault(False)
        self.resize(1280, 680)
        (self.grid if test else self.setup.name).setFocus()
        self._redraw()

    @property
    def busy(self) -> bool:
        return self._pause.isActive()

    def save(self) -> None:
        for grid in (self.grid, self.setup.blocks):
            grid.finish_typing()
        self._pause.stop()
        typed = replace(self.setup.value(), readings=self.grid.readings())
        require_log(typed, self.units)
        reason = self.signature.sign()
        if self._test and not reason.strip() and stored_tests.needs_reason(self._test, typed):
            raise FieldError("This changes what was logged before. Give the reason.", self.signature.why)
        self._id = stored_tests.save_test(self.state.workspace, self._test, typed, reason, self.units)

    def saved(self) -> None:
        if self.setup.shape.kind is LabTestKind.ASSEMBLY:  # it is on the other tabs too
            self.state.reload()
        else:
            self.state.lab_changed.emit()
        self._stored(self._id)

    def refuse(self, error: FliError) -> None:
        super().refuse(error)
        if isinstance(error, CellError):
            error.grid.point_at(error.row, error.column)
            error.grid.setFocus()

    def reject(self) -> None:
        """A stray Escape must not throw away a day's readings."""
        self.grid.finish_typing()
        if self._changed:
            ask(self, "Throw away what you typed?", "Discard", lambda: QDialog.reject(self))
        else:
            super().reject()

    def _lay_out(self) -> None:
        middle, right = QVBoxLayout(), QVBoxLayout()
        self.setup.blocks.setFixedHeight(5 * self.fontMetrics().height() + 48)
        hint = Label("Type or paste. Enter starts a row, and Ctrl+S saves.", muted=True, wrap=True)
        for widget in (Label("Load blocks", scale=1), self.setup.blocks, Label("Readings", scale=1), self.grid, hint):
            middle.addWidget(widget)
        for plot in (self.lengths, self.rates):
            right.addWidget(plot, 1)
            plot.take_share()
            plot.setMinimumSize(200, 150)
        self.body.setStretch(0, 6)
        self.grid.setMinimumWidth(330)
        self.body.addLayout(middle, 9)
        self.body.addLayout(right, 9)
        QWidget.setTabOrder(self.setup.notes, self.setup.blocks)
        QWidget.setTabOrder(self.setup.blocks, self.grid)

    def _take_table(self, text: str) -> None:
        """Pasted cells with a header, which says what each column is."""
        setup, row = self.setup, self.grid.currentIndex().row()
        pasted, notes = file_logs.pasted_log(PastedText(text), replace(setup.shape, blocks=setup.ratios), self.units)
        if (pasted.kind is LabTestKind.ASSEMBLY) != (setup.shape.kind is LabTestKind.ASSEMBLY):
            what = "twin coupons" if pasted.kind is LabTestKind.ASSEMBLY else "one crack"
            raise FliError(f"The pasted table is of {what}. Choose that kind of specimen first.")
        if pasted.tip_to_tip != setup.shape.tip_to_tip:
            raise FliError(
                f"The pasted lengths are {'2a' if pasted.tip_to_tip else 'a'}, and this test's are not. Set Lengths "
                "first."
            )
        if any(block.load for block in pasted.blocks):
            if row:
                raise FliError("The pasted table has loads. Paste it whole into the first row, or without its loads.")
            setup.show_blocks(pasted)
        if pasted.precrack:
            setup.precrack.set_value(pasted.precrack)
        if pasted.name and not setup.name.text():
            setup.name.setText(pasted.name)
        self.grid.take(pasted.readings)
        if notes:
            message_box(self, "\n".join(note.message for note in notes), QMessageBox.Icon.Information).open()

    def _outdate(self) -> None:
        self._changed = True
        self._pause.start()

    def _redraw(self) -> None:
        self.problem.hide()
        drawn = None  # the readings are plotted even while the rest cannot be used
        try:
            drawn = replace(self.setup.shape, readings=self.grid.readings(typing=True))
            typed = replace(self.setup.value(), name=self.setup.name.text() or "this test", readings=drawn.readings)
            require_log(typed, self.units)
            drawn = replace(typed, name="")
        except FliError as error:
            self.problem.setText(str(error))
            self.problem.show()
            self.rates.draw(no_chart(_RATES, "Mend what is named below."))
            return
        finally:
            if drawn:
                self.lengths.draw(lab.lengths_chart([drawn], self.units))
        try:
            members = [
                fits.reduced(specimen_of(typed, crack), ReductionMethod.SECANT)
                for crack in range(len(materials_of(typed)))
            ]
            self.rates.draw(lab.rates_chart(members, self.units))
        except FliError as error:
            self.rates.draw(no_chart(_RATES, str(error) if typed.readings else "It takes two readings and a load."))
