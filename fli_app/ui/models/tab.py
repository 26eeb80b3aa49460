"""The Models tab: the gallery of examples, cases and their runs, the library of materials, and the published checks."""

from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from fli_app.ui.models.case_pane import CasePane
from fli_app.ui.models.gallery import Gallery
from fli_app.ui.models.materials_pane import MaterialsPane
from fli_app.ui.models.verify_pane import VerifyPane
from fli_app.ui.state import SharedState


class ModelsTab(QWidget):
    """The tab, with a pane for each of its four jobs."""

    def __init__(self, state: SharedState) -> None:
        super().__init__()
        self.gallery = Gallery()
        self.case = CasePane(state)
        self.materials = MaterialsPane(state)
        self.checks = VerifyPane(state)
        self.panes = QTabWidget(documentMode=True)
        self.panes.setAccessibleName("Panes of the Models tab")
        self.panes.addTab(self.gallery, "Examples")
        self.panes.addTab(self.case, "Case")
        self.panes.addTab(self.materials, "Materials")
        self.panes.addTab(self.checks, "Verification")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 6, 8, 0)
        layout.addWidget(self.panes)
        self.gallery.example_chosen.connect(self.case.open)
        self.gallery.new_case_asked.connect(self.case.new)
        self.gallery.open_case_asked.connect(self.case.open_file)
        self.case.case_shown.connect(self.cases)
        self.materials.chosen.connect(lambda name: self.cases().use_material(name))

    @property
    def busy(self) -> bool:
        return self.case.job.running or self.case.history.busy or self.checks.job.running

    def cases(self) -> CasePane:
        """Bring the pane of cases to the front, and give it."""
        self.panes.setCurrentWidget(self.case)
        return self.case

    def verify(self) -> None:
        """Bring the pane of published checks to the front. It computes them when it is first shown."""
        self.panes.setCurrentWidget(self.checks)

    def search(self) -> None:
        """Put the cursor in the search field of the checks if they are on show, and else in that of the materials."""
        pane = self.checks if self.checks.isVisible() else self.materials
        self.panes.setCurrentWidget(pane)
        pane.search.setFocus()
        pane.search.selectAll()
