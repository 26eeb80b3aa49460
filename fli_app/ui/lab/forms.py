"""The Lab tab's small forms."""

from collections.abc import Callable

from PySide6.QtWidgets import QLineEdit, QWidget

from fli_app.common.errors import FliError
from fli_app.common.units import plural
from fli_app.fracture.specimen_fits import FitStudy
from fli_app.records.lab import LabLog, LeftOut
from fli_app.services.lab import fits, log_wording, materials, stored_tests
from fli_app.services.lab.change_history import history
from fli_app.services.lab.stored_tests import StoredTest
from fli_app.services.presentation import wording
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import ChoiceField
from fli_app.ui.widgets.form import Form, Signature, sign_as
from fli_app.ui.widgets.page import TextPage
from fli_app.ui.widgets.table import TableColumn, TableView
from fli_app.ui.widgets.text import Label


class LeaveOutForm(Form):
    """`points` has the first, own and last cycles of each."""

    def __init__(
        self, state: SharedState, parent: QWidget, test: StoredTest, crack: int, points: list[tuple[int, int, int]]
    ) -> None:
        super().__init__(state, parent, f"Leave out – {test.log.name}", "Leave out")
        self._test = test
        first, at, last = points[0]
        own = [LeftOut(crack, cycles, False, "") for _, cycles, _ in points]
        ways = [("This point" if len(points) == 1 else f"These {plural(len(points), 'point')}", own)]
        for cycles in ([first, at] if at == last else [at]) * (len(points) == 1):
            ways.append((f"The reading at {cycles:,} cycles, which is wrong", [LeftOut(crack, cycles, True, "")]))
        self.what = ChoiceField(ways)
        self.rows.addRow("Leave out", self.what)
        self.rows.addRow(Label("It stays in the log and in the report, but no fit uses it.", muted=True, wrap=True))
        self.signature = Signature(self, reason_needed=True)
        self.signature.why.setFocus()

    def save(self) -> None:
        reason = self.signature.sign().strip()
        added = [own._replace(reason=reason) for own in self.what.value()]
        stored_tests.leave_out(self.state.workspace, self._test, added, [], self.units)

    def saved(self) -> None:
        self.state.lab_changed.emit()


class MaterialForm(Form):
    def __init__(self, state: SharedState, parent: QWidget, study: FitStudy, logs: list[LabLog], name: str) -> None:
        super().__init__(state, parent, "Save as a material")
        self._study, self._logs = study, logs
        self.name, self.who = QLineEdit(name), QLineEdit(state.workspace.author)
        self.rows.addRow(Label(f"{fits.law_text(study.pooled, self.units)}.", wrap=True))
        self.rows.addRow(Label(fits.basis_text(study, self.units), muted=True, wrap=True))
        self.rows.addRow("Name", self.name)
        self.rows.addRow("Your name", self.who)
        self.name.setFocus()
        self.name.selectAll()

    def save(self) -> None:
        sign_as(self.state, self.who)
        materials.save_material(
            self.state.workspace, self.name.text(), self._study, list(map(log_wording.marked_name, self._logs))
        )

    def saved(self) -> None:
        self.state.lab_changed.emit()
        self.state.said.emit("The material is saved. The designer and the Models tab offer it.")


class LogHistoryForm(Form):
    """`edit` opens a version, to be saved as one more change."""

    def __init__(self, state: SharedState, parent: QWidget, test: StoredTest, edit: Callable[[LabLog], None]) -> None:
        super().__init__(state, parent, f"History – {test.log.name}", "Open this version…")
        self._edit = edit
        self.table, self.page = (
            TableView("Versions", "It has not been changed since it was imported."),
            TextPage("The change"),
        )
        if len(test.versions) > 1:
            self.rows.addRow(
                Label("Each laptop's version is marked. Open one, add what it lacks, and save it.", wrap=True)
            )
        self.rows.addRow(self.table)
        self.rows.addRow(self.page)
        self.page.setMaximumHeight(110)
        columns = [
            TableColumn("When", lambda version: wording.change_time(version.change)),
            TableColumn("Who", lambda version: version.change.author),
            TableColumn("What", lambda version: version.change.action + ", current" * version.current),
            TableColumn("Why", lambda version: version.change.reason),
            TableColumn("Change", lambda version: version.what),
        ]
        self.table.fill(columns, history(state.workspace, test, self.units))
        self.table.selected.connect(self._point)
        self.table.opened.connect(self.accept)
        self.table.select_row(0)
        self.table.setFocus()
        self.resize(900, 460)
        self._point()

    def save(self) -> None:
        if not (version := self.table.current()) or version.log is None:
            raise FliError("Choose a version. An assembly's readings are brought back on the Bridges tab.")
        self._chosen = version.log

    def saved(self) -> None:
        self._edit(self._chosen)

    def _point(self) -> None:
        version = self.table.current()
        self.page.show_lines([version.what] if version else [])
        self.verb.setEnabled(bool(version and version.log))
