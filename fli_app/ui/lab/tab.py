"""The Lab tab: the list of tests, and a pane for each step from a test to the next coupon."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QSplitter, QStackedWidget, QTabBar, QVBoxLayout, QWidget

from fli_app.common.units import plural
from fli_app.services.lab.stored_tests import all_tests
from fli_app.ui.lab.designer_pane import DesignerPane
from fli_app.ui.lab.fit_pane import FitPane
from fli_app.ui.lab.import_form import SpecimenImportForm
from fli_app.ui.lab.library_pane import LibraryPane
from fli_app.ui.lab.log_form import LogForm
from fli_app.ui.lab.log_pane import LogPane
from fli_app.ui.lab.pane import Bench, LabPane
from fli_app.ui.lab.proof_pane import ProofPane
from fli_app.ui.lab.rates_pane import RatesPane
from fli_app.ui.lab.sidebar import LabSidebar
from fli_app.ui.lab.trial_pane import TrialPane
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.frames import centred, scrolling
from fli_app.ui.widgets.text import Label, message_box


class LabTab(QWidget):
    def __init__(self, state: SharedState) -> None:
        super().__init__()
        self._state, self._stale = state, True
        self.sidebar = LabSidebar(button("&New test…", self.new_test), button("&Import…", self.import_file))
        self.log, self.rates, self.fit = LogPane(state, self._stored), RatesPane(state), FitPane(state)
        self.proof, self.library, self.designer = ProofPane(state), LibraryPane(state), DesignerPane(state)
        self.trial = TrialPane(state)
        self._panes = [self.log, self.rates, self.fit, self.proof, self.trial, self.library, self.designer]
        self.steps, self._stack = QTabBar(expanding=False), QStackedWidget()
        for title, pane in zip(
            ("Test log", "Rates", "Fit", "Proof", "Lot trial", "Calibrations", "Designer"), self._panes, strict=True
        ):
            self.steps.addTab(title)
            pane.share_room()
            self._stack.addWidget(scrolling(pane))
        self._stack.addWidget(self._welcome())
        right = QWidget()
        column = QVBoxLayout(right)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.steps)
        column.addWidget(self._stack, 1)
        splitter = QSplitter(childrenCollapsible=False, handleWidth=8)
        splitter.addWidget(self.sidebar)
        splitter.addWidget(right)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([220, 1120])
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 8, 8, 0)
        layout.addWidget(splitter)

        for signal in (self.sidebar.changed, self.steps.currentChanged, state.look_changed):
            signal.connect(self._show)
        for change in (state.reloaded, state.bridge_changed, state.lab_changed):
            change.connect(self._outdate)

    @property
    def busy(self) -> bool:
        return self.fit.busy or self.designer.busy

    def new_test(self) -> None:
        LogForm(self._state, self, self._stored).open()

    def import_file(self) -> None:
        self._import_form().ask_for_file()

    def paste(self) -> None:
        self._import_form().take_clipboard()

    def write_report(self) -> None:
        if self._show_fit("report on"):
            self.fit.write_report()

    def release(self) -> None:
        if self._show_fit("release a calibration from"):
            self.fit.release_fit()

    def design(self) -> None:
        self.open(self.designer)
        self.designer.stress.setFocus()

    def open(self, pane: LabPane) -> None:
        self.steps.setCurrentIndex(self._panes.index(pane))

    def showEvent(self, event: QShowEvent) -> None:
        self._load()

    def _show_fit(self, purpose: str) -> bool:
        if self.sidebar.chosen:
            self.open(self.fit)
        else:
            message_box(self, f"There is no test to {purpose}. Choose one in the list.").open()
        return bool(self.sidebar.chosen)

    def _import_form(self) -> SpecimenImportForm:
        form = SpecimenImportForm(self._state, self, self.sidebar.tests, self._imported)
        form.open()
        return form

    def _stored(self, test_id: str) -> None:
        self.sidebar.point_at(test_id)
        self._state.said.emit("The test is saved.")

    def _imported(self, ids: list[str]) -> None:
        self._state.lab_changed.emit()
        self.sidebar.table.setFocus()
        self.sidebar.tick(ids)
        if ids:
            self.sidebar.point_at(ids[0])
        self._state.said.emit(f"Imported {plural(len(ids), 'test')}, and ticked for a fit.")

    def _outdate(self) -> None:
        self._stale = True
        if self.isVisible():
            self._load()

    def _load(self) -> None:
        if self._stale:
            self.sidebar.display(all_tests(self._state.workspace))
            self._stale = False

    def _show(self) -> None:
        """Only the pane that is in sight is worked out."""
        index, bench = self.steps.currentIndex(), Bench(self.sidebar.tests, self.sidebar.current, self.sidebar.chosen)
        self._greeting.setText("No test is chosen" if bench.tests else "No tests yet")
        self._stack.setCurrentIndex(len(self._panes))  # another test's figures must not stay if this fails
        if bench.current or not self._panes[index].needs_a_test:
            self._panes[index].display(bench)
            self._stack.setCurrentIndex(index)

    def _welcome(self) -> QWidget:
        self._greeting = Label(scale=1.5)
        hint = Label("Log a twin-coupon assembly, or an M(T) or C(T) specimen. Then fit its growth law.", muted=True)
        buttons = (
            button("New test", self.new_test),
            button("Import a file", self.import_file),
            button("Paste a table", self.paste),
        )
        return centred(self._greeting, hint, *buttons)
