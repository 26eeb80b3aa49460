"""The Lab tab: the list of tests, and a pane for each step from a test to the next coupon."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QSplitter, QStackedWidget, QTabBar, QVBoxLayout, QWidget

from fli_app.common.formatting import plural
from fli_app.services.lab.stored_tests import all_tests
from fli_app.ui.lab.designer_pane import DesignerPane
from fli_app.ui.lab.fit_pane import FitPane
from fli_app.ui.lab.import_form import SpecimenImportForm
from fli_app.ui.lab.library_pane import LibraryPane
from fli_app.ui.lab.log_form import LogForm
from fli_app.ui.lab.log_pane import LogPane
from fli_app.ui.lab.pane import LabPane, LabSelection
from fli_app.ui.lab.proof_pane import ProofPane
from fli_app.ui.lab.rates_pane import RatesPane
from fli_app.ui.lab.sidebar import LabSidebar
from fli_app.ui.lab.trial_pane import TrialPane
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.frames import centred, scrolling
from fli_app.ui.widgets.text import Label, message_box


class LabTab(QWidget):
    """Shows the list of tests beside one pane at a time, and carries out the entries of the Lab menu.

    After a change, the tests are loaded again only once the tab is in view.
    """

    def __init__(self, state: SharedState) -> None:
        super().__init__()
        self._state = state
        self._needs_loading = True
        self.sidebar = LabSidebar(button("&New test…", self.new_test), button("&Import…", self.import_file))
        self._build_panes()
        self._lay_out()

        for signal in (self.sidebar.changed, self.steps.currentChanged, state.appearance_changed):
            signal.connect(self._show_current_pane)
        for signal in (state.reloaded, state.bridge_changed, state.lab_changed):
            signal.connect(self._records_changed)

    def _build_panes(self) -> None:
        """Build the bar of steps, and a stack with a pane for each step and then the welcome."""
        self.log = LogPane(self._state, self._test_saved)
        self.rates = RatesPane(self._state)
        self.fit = FitPane(self._state)
        self.proof = ProofPane(self._state)
        self.trial = TrialPane(self._state)
        self.library = LibraryPane(self._state)
        self.designer = DesignerPane(self._state)
        panes_by_title = {
            "Test log": self.log,
            "Rates": self.rates,
            "Fit": self.fit,
            "Proof": self.proof,
            "Lot trial": self.trial,
            "Calibrations": self.library,
            "Designer": self.designer,
        }
        self._panes = list(panes_by_title.values())
        self.steps = QTabBar(expanding=False)
        self.steps.setAccessibleName("Panes of the Lab tab")
        self._stack = QStackedWidget()
        for title, pane in panes_by_title.items():
            self.steps.addTab(title)
            pane.share_room()
            self._stack.addWidget(scrolling(pane))
        self._welcome_index = self._stack.addWidget(self._build_welcome())

    def _build_welcome(self) -> QWidget:
        """Build what stands in for a pane that needs a test while none is chosen."""
        self._greeting = Label(scale=1.5)
        hint = Label("Log a twin-coupon assembly, or an M(T) or C(T) specimen. Then fit its growth law.", muted=True)
        return centred(
            self._greeting,
            hint,
            button("New test", self.new_test),
            button("Import a file", self.import_file),
            button("Paste a table", self.paste),
        )

    def _lay_out(self) -> None:
        right = QWidget()
        column = QVBoxLayout(right)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.steps)
        column.addWidget(self._stack, stretch=1)

        splitter = QSplitter(childrenCollapsible=False, handleWidth=8)
        splitter.addWidget(self.sidebar)
        splitter.addWidget(right)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([230, 1110])
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 8, 8, 0)
        layout.addWidget(splitter)

    @property
    def busy(self) -> bool:
        """Whether a fit or a design is still to be worked out."""
        return self.fit.busy or self.designer.busy

    def new_test(self) -> None:
        LogForm(self._state, self, self._test_saved).open()

    def import_file(self) -> None:
        self._open_import_form().ask_for_file()

    def paste(self) -> None:
        """Import tests from the clipboard."""
        self._open_import_form().take_clipboard()

    def write_report(self) -> None:
        if self._open_fit_pane(purpose="report on"):
            self.fit.write_report()

    def release(self) -> None:
        """Start to release a calibration from the fits of the chosen tests."""
        if self._open_fit_pane(purpose="release a calibration from"):
            self.fit.release_fit()

    def save_certificate(self) -> None:
        """Show the calibrations, and save the certificate of the chosen one."""
        self.open(self.library)
        self.library.save_certificate()

    def design(self) -> None:
        """Open the designer, ready for typing."""
        self.open(self.designer)
        self.designer.stress.setFocus()

    def open(self, pane: LabPane) -> None:
        self.steps.setCurrentIndex(self._panes.index(pane))

    def showEvent(self, event: QShowEvent) -> None:
        self._load_if_needed()

    def _open_fit_pane(self, purpose: str) -> bool:
        """Open the Fit pane, or say that no test is chosen for this purpose. Returns whether it was opened."""
        if not self.sidebar.chosen:
            message_box(self, f"There is no test to {purpose}. Choose one in the list.").open()
            return False
        self.open(self.fit)
        return True

    def _open_import_form(self) -> SpecimenImportForm:
        form = SpecimenImportForm(self._state, self, self.sidebar.tests, self._tests_imported)
        form.open()
        return form

    def _test_saved(self, test_id: str) -> None:
        self.sidebar.point_at(test_id)
        self._state.status_message.emit("The test is saved.")

    def _tests_imported(self, ids: list[str]) -> None:
        self._state.lab_changed.emit()
        self.sidebar.table.setFocus()
        self.sidebar.tick(ids)
        if ids:
            self.sidebar.point_at(ids[0])
        self._state.status_message.emit(
            f"Imported {plural(len(ids), 'test')}. Open the Fit pane to fit the ticked tests."
        )

    def _records_changed(self) -> None:
        self._needs_loading = True
        if self.isVisible():
            self._load_if_needed()

    def _load_if_needed(self) -> None:
        if self._needs_loading:
            self.sidebar.display(all_tests(self._state.workspace))
            self._needs_loading = False

    def _show_current_pane(self) -> None:
        """Show the pane of the current step. Only that one is worked out."""
        index = self.steps.currentIndex()
        pane = self._panes[index]
        selection = LabSelection(self.sidebar.tests, self.sidebar.current, self.sidebar.chosen)
        self._greeting.setText("No test is chosen" if selection.tests else "No tests yet")
        self._stack.setCurrentIndex(self._welcome_index)  # another test's figures must not stay if this fails
        if selection.current or not pane.needs_a_test:
            pane.display(selection)
            self._stack.setCurrentIndex(index)
