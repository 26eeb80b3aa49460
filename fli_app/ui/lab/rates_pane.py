"""One crack's growth rates, their checks, and what is left out."""

from PySide6.QtWidgets import QAbstractItemView, QHBoxLayout, QVBoxLayout

from fli_app.charts import lab
from fli_app.charts.chart import no_chart
from fli_app.common.errors import FliError
from fli_app.fracture.reduction import ReductionMethod
from fli_app.fracture.specimen_fits import SpecimenFit
from fli_app.services.lab import fit_warnings, fits, log_wording, stored_tests
from fli_app.services.lab.specimens import materials_of, specimen_of
from fli_app.ui.lab.forms import LeaveOutForm
from fli_app.ui.lab.pane import LabPane, show_warnings
from fli_app.ui.plots.plot import Plot
from fli_app.ui.state import SharedState
from fli_app.ui.theme import colours
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.fields import ChoiceField
from fli_app.ui.widgets.page import TextPage
from fli_app.ui.widgets.table import TableColumn, TableView
from fli_app.ui.widgets.text import Label

METHODS = [(method.label, method) for method in ReductionMethod]


class RatesPane(LabPane):
    def __init__(self, state: SharedState) -> None:
        super().__init__(state)
        self._member: SpecimenFit | None = None
        self.name, self.crack, self.method = Label(elide=True, scale=1.2), ChoiceField(), ChoiceField(METHODS)
        self.method.setMinimumContentsLength(18)
        self.leave, self.take = button("Leave &out…", self._leave_out), button("T&ake in again", self._take_in)
        self.plot, self.table, self.page = Plot(), TableView("Points"), TextPage("Checks")
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.left_out = TableView("Left out", "Nothing is left out. Click a point, or choose rows, to leave them out.")
        left, right, buttons = QVBoxLayout(), QVBoxLayout(), QHBoxLayout()
        left.addWidget(self.plot, 3)
        left.addWidget(self.page, 1)
        for widget in (self.leave, self.take):
            buttons.addWidget(widget)
        buttons.addStretch()
        right.addWidget(self.table, 4)
        right.addLayout(buttons)
        right.addWidget(self.left_out, 1)
        self.add_row((self.name, "Material", self.crack, "Method", self.method), (1, 0, 0, 0, 0))
        self.add_row((left, right), (4, 5), 1)
        for choice in (self.crack, self.method):
            choice.currentIndexChanged.connect(self.refresh)
        self.plot.picked.connect(self.table.select_row)
        self.table.opened.connect(self.leave.click)
        for table in (self.table, self.left_out):
            table.selected.connect(self._enable)

    def refresh(self) -> None:
        if (test := self.bench.current) is None:
            return
        units = self.state.units
        self.name.setText(log_wording.marked_name(test.log))
        self.crack.offer(
            [(name or "not named", crack) for crack, name in enumerate(materials_of(test.log))], self.crack.value()
        )
        self.crack.setEnabled(test.book is not None)
        columns = [
            TableColumn("Left out", lambda own: log_wording.left_out_name(test.log, own).removesuffix(" left out")),
            TableColumn("Why", lambda own: own.reason),
        ]
        self.left_out.fill(columns, test.log.left_out)
        self.table.clearSelection()
        try:
            stored_tests.require_undisputed([test])
            self._member = member = fits.reduced(specimen_of(test.log, self.crack.value()), self.method.value())
        except FliError as error:
            self._member = None
            self.table.fill([], [])
            self.plot.draw(no_chart("Growth rate", str(error)))
            self.page.clear()
        else:
            self.table.fill(
                [self._column(member, *each) for each in enumerate(fits.point_columns(units))], range(member.used.size)
            )
            self.plot.draw(lab.rates_chart([member], units))
            found = [*fit_warnings.reading_warnings([member.specimen]), *fit_warnings.point_warnings([member], units)]
            show_warnings(self.page, [f"{member.used.sum():,} of {member.used.size:,} points pass the checks."], found)
        self._enable()

    def _column(self, member: SpecimenFit, index: int, title: str) -> TableColumn:
        units = self.state.units
        return TableColumn(
            title,
            lambda point: fits.point_row(member, point, units)[index],
            right=index < 5,
            colour=lambda point: None if member.used[point] else colours().named("life_used"),
        )

    def _enable(self) -> None:
        self.leave.setEnabled(self.table.current() is not None)
        self.take.setEnabled(self.left_out.current() is not None)

    def _leave_out(self) -> None:
        if (test := self.bench.current) and self._member:
            points = self._member.points
            chosen = [(int(points.first[i]), int(points.at[i]), int(points.last[i])) for i in self.table.all_current()]
            LeaveOutForm(self.state, self, test, self.crack.value(), chosen).open()

    def _take_in(self) -> None:
        if test := self.bench.current:
            stored_tests.leave_out(self.state.workspace, test, [], [self.left_out.current()], self.state.units)
            self.state.lab_changed.emit()
