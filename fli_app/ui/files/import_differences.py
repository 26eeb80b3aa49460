"""The part of the import dialog that lists how the file differs from the records, and asks whether to correct them."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from fli_app.services.transfer.compared_figures import figure_text
from fli_app.services.transfer.differences import Difference
from fli_app.services.transfer.import_plan import ImportPlan
from fli_app.ui.widgets.fields import make_check_box
from fli_app.ui.widgets.table import NAME_WIDTH, TableColumn, TableView

_VALUES_WIDTH = 220  # pixels; the whole text of the selected row is shown below the tables


class DifferencesPane(QWidget):
    """A table of the differences, and the box that takes them as corrections. It is hidden while there are none."""

    def __init__(self) -> None:
        super().__init__()
        self.table = TableView("Differences from the records")
        self.correct = make_check_box("Take these &differences as corrections of the records", False)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.correct)
        layout.addWidget(self.table)
        self.hide()

    def display(self, plan: ImportPlan) -> None:
        figures_of = {figures.name: figures for figures in plan.figures}

        def uncorrected(difference: Difference) -> str:
            return figure_text(figures_of[difference.bridge_name].uncorrected)

        def corrected(difference: Difference) -> str:
            return figure_text(figures_of[difference.bridge_name].corrected)

        columns = [
            TableColumn("Row", lambda difference: f"{difference.place[1]:,}", right=True),
            TableColumn("Bridge", lambda difference: difference.bridge_name, max_width=NAME_WIDTH),
            TableColumn("Stored", lambda difference: difference.stored, max_width=_VALUES_WIDTH),
            TableColumn("In the file", lambda difference: difference.in_file, max_width=_VALUES_WIDTH),
            TableColumn("Life used if not corrected", uncorrected),
            TableColumn("Life used if corrected", corrected),
        ]
        if any(difference.place[0] for difference in plan.differences):
            columns.insert(0, TableColumn("Sheet", lambda difference: difference.place[0], max_width=NAME_WIDTH))
        self.table.fill(columns, plan.differences)
        self.setVisible(bool(plan.differences))

    def reset(self) -> None:
        """Hide the list and clear the box, so that a tick never holds for differences that were not seen."""
        self.correct.setChecked(False)
        self.table.fill(columns=[], rows=[])
        self.hide()
