"""The Models tab: crack-growth cases, the library of materials, and the published checks."""

from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from fli_app.ui.models.case_pane import CasePane
from fli_app.ui.models.materials_pane import MaterialsPane
from fli_app.ui.models.verify_pane import VerifyPane
from fli_app.ui.state import SharedState


class ModelsTab(QWidget):
    def __init__(self, state: SharedState) -> None:
        super().__init__()
        self.case, self.materials, self.checks = CasePane(state), MaterialsPane(state), VerifyPane(state)
        self.panes = QTabWidget(documentMode=True)
        for pane, title in ((self.case, "Case"), (self.materials, "Materials"), (self.checks, "Verification")):
            self.panes.addTab(pane, title)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 6, 8, 0)
        layout.addWidget(self.panes)
        self.materials.chosen.connect(lambda name: self.cases().use_material(name))

    @property
    def busy(self) -> bool:
        return self.case.job.running or self.checks.job.running

    def cases(self) -> CasePane:
        self.panes.setCurrentWidget(self.case)
        return self.case

    def verify(self) -> None:
        self.panes.setCurrentWidget(self.checks)

    def search(self) -> None:
        pane = self.checks if self.checks.isVisible() else self.materials
        self.panes.setCurrentWidget(pane)
        pane.search.setFocus()
        pane.search.selectAll()
