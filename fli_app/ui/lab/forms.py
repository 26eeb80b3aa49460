"""The Lab tab's small forms: leaving points out, saving a material, and the history of a test."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtWidgets import QLineEdit, QWidget

from fli_app.common.errors import FliError
from fli_app.common.formatting import plural
from fli_app.fracture.specimen_fits import FitStudy
from fli_app.records.lab import LabLog, LeftOut
from fli_app.services.lab import fit_tables, log_wording, materials, stored_tests
from fli_app.services.lab.change_history import LogVersion, history
from fli_app.services.lab.stored_tests import StoredTest
from fli_app.services.presentation import wording
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import ChoiceField
from fli_app.ui.widgets.form import Form, Signature, sign_as
from fli_app.ui.widgets.page import TextPage
from fli_app.ui.widgets.table import TableColumn, TableView
from fli_app.ui.widgets.text import Label


class PointCycles(NamedTuple):
    """The readings behind one growth rate, by their cycles. It rests on `first` to `last`, and goes by `at`."""

    first: int
    at: int
    last: int


class LeaveOutForm(Form):
    """Leaves points of one crack out of every fit or, for a single point, a wrong reading behind it."""

    def __init__(
        self, state: SharedState, parent: QWidget, test: StoredTest, *, crack: int, points: list[PointCycles]
    ) -> None:
        super().__init__(state, parent, f"Leave out – {test.log.name}", verb="Leave out")
        self._test = test
        self.what = ChoiceField(_ways_to_leave_out(crack, points))
        self.rows.addRow("What to leave out", self.what)
        self.rows.addRow(
            Label("No fit will use it. It stays in the test log and in the PDF test report.", muted=True, wrap=True)
        )
        self.signature = Signature(self, reason_needed=True)
        self.signature.why.setFocus()

    def save(self) -> None:
        reason = self.signature.sign().strip()
        added = [left_out._replace(reason=reason) for left_out in self.what.value()]
        stored_tests.leave_out(self.state.workspace, self._test, added=added, removed=[], units=self.units)

    def saved(self) -> None:
        self.state.lab_changed.emit()


def _ways_to_leave_out(crack: int, points: list[PointCycles]) -> list[tuple[str, list[LeftOut]]]:
    """The options of the form, each with what it leaves out. The reason is filled in on saving."""
    only_points = [LeftOut(crack, point.at, whole_reading=False, reason="") for point in points]
    if len(points) > 1:
        return [(f"These {plural(len(points), 'point')}", only_points)]
    point = points[0]
    is_secant = point.at == point.last  # it has two readings, and either can be the wrong one
    suspect_cycles = [point.first, point.at] if is_secant else [point.at]
    ways = [("This point", only_points)]
    for cycles in suspect_cycles:
        reading = LeftOut(crack, cycles, whole_reading=True, reason="")
        ways.append((f"The reading at {cycles:,} cycles, which is wrong", [reading]))
    return ways


class MaterialForm(Form):
    """Saves a fitted law as a material of the library. `logs` are the tests behind it, and `name` is a suggestion."""

    def __init__(self, state: SharedState, parent: QWidget, study: FitStudy, *, logs: list[LabLog], name: str) -> None:
        super().__init__(state, parent, "Save as a material")
        self._study = study
        self._logs = logs
        self.name = QLineEdit(name)
        self.who = QLineEdit(state.workspace.author)
        self.page = TextPage("The fitted law")
        self.page.show_blocks(
            [*fit_tables.fitted_law_blocks(study.pooled, self.units), fit_tables.quality_table([study], self.units)]
        )
        self.rows.addRow(self.page)
        self.rows.addRow("Material name", self.name)
        self.rows.addRow("Your name", self.who)
        self.resize(520, 470)
        self.name.setFocus()
        self.name.selectAll()

    def save(self) -> None:
        sign_as(self.state, self.who)
        test_names = [log_wording.marked_name(log) for log in self._logs]
        materials.save_material(self.state.workspace, self.name.text(), self._study, test_names)

    def saved(self) -> None:
        self.state.lab_changed.emit()
        self.state.status_message.emit("The material is saved. Choose it in the Designer or the Models tab.")


class LogHistoryForm(Form):
    """Lists the versions of a test. It stores nothing: `edit` opens the chosen one, to be saved as one more change."""

    def __init__(self, state: SharedState, parent: QWidget, test: StoredTest, edit: Callable[[LabLog], None]) -> None:
        super().__init__(state, parent, f"History – {test.log.name}", verb="Open this version…")
        self._edit = edit
        self.table = TableView("Versions", "This test has not been changed since it was imported.")
        self.page = TextPage("The change")
        self.page.setMaximumHeight(110)
        if len(test.versions) > 1:
            advice = "Two laptops changed this test. Open one of the current versions, add what it lacks, and save it."
            self.rows.addRow(Label(advice, wrap=True))
        self.rows.addRow(self.table)
        self.rows.addRow(self.page)

        self.table.fill(_version_columns(), history(state.workspace, test, self.units))
        self.table.selected.connect(self._describe_chosen_version)
        self.table.opened.connect(self.accept)
        self.table.select_row(0)
        self.table.setFocus()
        self.resize(900, 460)
        self._describe_chosen_version()

    def save(self) -> None:
        version: LogVersion | None = self.table.current()
        if version is None or version.log is None:
            raise FliError("Choose a version of the test. To restore an assembly's reading, use the Bridges tab.")
        self._chosen_log = version.log

    def saved(self) -> None:
        self._edit(self._chosen_log)

    def _describe_chosen_version(self) -> None:
        version: LogVersion | None = self.table.current()
        self.page.show_lines([version.description] if version else [])
        self.save_button.setEnabled(bool(version and version.log))


def _version_columns() -> list[TableColumn]:
    def when(version: LogVersion) -> str:
        return wording.change_time(version.change)

    def who(version: LogVersion) -> str:
        return version.change.author

    def action(version: LogVersion) -> str:
        return f"{version.change.action}, current" if version.current else version.change.action

    def why(version: LogVersion) -> str:
        return version.change.reason

    def difference(version: LogVersion) -> str:
        return version.description

    return [
        TableColumn("When", when),
        TableColumn("Who", who),
        TableColumn("Action", action),
        TableColumn("Reason", why),
        TableColumn("What was changed", difference),
    ]
