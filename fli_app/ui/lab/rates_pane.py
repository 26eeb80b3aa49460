"""The Rates pane: one crack's growth rates, their checks, and what is left out."""

from functools import partial

from PySide6.QtGui import QColor
from PySide6.QtWidgets import QAbstractItemView, QHBoxLayout, QVBoxLayout

from fli_app.charts import lab
from fli_app.charts.chart import no_chart
from fli_app.common.blocks import Paragraph
from fli_app.common.errors import FliError
from fli_app.common.units import Units
from fli_app.fracture.specimen_fits import SpecimenFit
from fli_app.records.lab import LabLog, LeftOut
from fli_app.services.lab import fit_warnings, fits, log_wording, stored_tests
from fli_app.services.lab.specimens import materials_of, specimen_of
from fli_app.ui.lab.forms import LeaveOutForm, PointCycles
from fli_app.ui.lab.pane import METHOD_OPTIONS, UNNAMED_MATERIAL, LabPane, show_warnings
from fli_app.ui.plots.plot import Plot
from fli_app.ui.state import SharedState
from fli_app.ui.theme import colours
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.fields import ChoiceField
from fli_app.ui.widgets.page import TextPage
from fli_app.ui.widgets.table import TableColumn, TableView
from fli_app.ui.widgets.text import Label

_NUMBER_COLUMN_COUNT = 5  # whether a point is used, and its checks, follow them


class RatesPane(LabPane):
    """Plots and lists the growth rates of one crack of the current test, and lets points be left out of every fit.

    A row of `table` is the index of a point.
    """

    def __init__(self, state: SharedState) -> None:
        super().__init__(state)
        self._reduced: SpecimenFit | None = None  # the crack on show, reduced to rates but not fitted
        self._add_heading()
        self.add_row((self._build_plot_column(), self._build_table_column()), shares=(1, 2), height=1)

        for choice in (self.crack, self.method):
            choice.currentIndexChanged.connect(self.refresh)
        self.plot.picked.connect(self.table.select_row)
        self.table.opened.connect(self.leave_out_button.click)
        for table in (self.table, self.left_out):
            table.selected.connect(self._update_buttons)

    def _add_heading(self) -> None:
        self.name = Label(elide=True, scale=1.2)
        self.crack = ChoiceField()
        self.method = ChoiceField(METHOD_OPTIONS)
        self.method.setMinimumContentsLength(18)
        self.add_row((self.name, "Material", self.crack, "Rate method", self.method), shares=(1, 0, 0, 0, 0))

    def _build_plot_column(self) -> QVBoxLayout:
        self.plot = Plot()
        self.page = TextPage("Warnings about the rates")
        column = QVBoxLayout()
        column.addWidget(self.plot, stretch=3)
        column.addWidget(self.page, stretch=1)
        return column

    def _build_table_column(self) -> QVBoxLayout:
        self.table = TableView("Growth rate points")
        self.table.setMinimumSize(560, 150)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.leave_out_button = button("Leave &out of fits…", self._leave_out)
        self.take_in_button = button("Use &again in fits", self._take_in_again)
        self.left_out = TableView("Left out", "Nothing is left out. To leave a point out, click it or choose its row.")
        buttons = QHBoxLayout()
        buttons.addWidget(self.leave_out_button)
        buttons.addWidget(self.take_in_button)
        buttons.addStretch()
        column = QVBoxLayout()
        column.addWidget(self.table, stretch=4)
        column.addLayout(buttons)
        column.addWidget(self.left_out, stretch=1)
        return column

    def refresh(self) -> None:
        test = self.selection.current
        if test is None:
            return
        self.name.setText(log_wording.marked_name(test.log))
        cracks = [(material or UNNAMED_MATERIAL, crack) for crack, material in enumerate(materials_of(test.log))]
        self.crack.offer(cracks, self.crack.value())
        self.crack.setEnabled(test.logbook is not None)  # only an assembly has two
        self.left_out.fill(_left_out_columns(test.log), test.log.left_out)
        self.table.clearSelection()
        try:
            stored_tests.require_undisputed([test])
            reduced = fits.reduced(specimen_of(test.log, self.crack.value()), self.method.value())
        except FliError as error:
            self._show_refusal(error)
        else:
            self._show_points(reduced, test.log)
        self._update_buttons()

    def _show_refusal(self, error: FliError) -> None:
        self._reduced = None
        self.table.fill([], [])
        self.plot.draw(no_chart("Growth rate", str(error)))
        self.page.show_blocks([])

    def _show_points(self, reduced: SpecimenFit, log: LabLog) -> None:
        self._reduced = reduced
        units = self.state.units
        point_count = reduced.used.size
        self.table.fill(_point_columns(reduced, units), range(point_count))
        self.plot.draw(lab.rates_chart([reduced], units, styles=self.selection.styles_of([log])))
        warnings = [*fit_warnings.reading_warnings([reduced.specimen]), *fit_warnings.point_warnings([reduced], units)]
        count = Paragraph(f"{reduced.used.sum():,} of {point_count:,} points pass the validity checks.")
        show_warnings(self.page, warnings, "these rates", first=[count])

    def _update_buttons(self) -> None:
        self.leave_out_button.setEnabled(self.table.current() is not None)
        self.take_in_button.setEnabled(self.left_out.current() is not None)

    def _leave_out(self) -> None:
        test = self.selection.current
        if test and self._reduced:
            points = self._reduced.points
            chosen = [
                PointCycles(
                    first=int(points.first_cycles[index]),
                    at=int(points.at_cycles[index]),
                    last=int(points.last_cycles[index]),
                )
                for index in self.table.selected_rows()
            ]
            LeaveOutForm(self.state, self, test, crack=self.crack.value(), points=chosen).open()

    def _take_in_again(self) -> None:
        test = self.selection.current
        if test:
            removed = [self.left_out.current()]
            stored_tests.leave_out(self.state.workspace, test, added=[], removed=removed, units=self.state.units)
            self.state.lab_changed.emit()


def _point_columns(reduced: SpecimenFit, units: Units) -> list[TableColumn]:
    """The columns of a crack's points. A point that is not used is in the colour of alarm."""

    def cell(index: int, point: int) -> str:
        return fits.point_row(reduced, point, units)[index]

    def colour(point: int) -> QColor | None:
        return None if reduced.used[point] else colours().named("life_used")

    return [
        TableColumn(title, partial(cell, index), right=index < _NUMBER_COLUMN_COUNT, colour=colour)
        for index, title in enumerate(fits.point_columns(units))
    ]


def _left_out_columns(log: LabLog) -> list[TableColumn]:
    def what(left_out: LeftOut) -> str:
        return log_wording.left_out_name(log, left_out).removesuffix(" left out")

    def why(left_out: LeftOut) -> str:
        return left_out.reason

    return [TableColumn("Left out", what), TableColumn("Reason", why)]
