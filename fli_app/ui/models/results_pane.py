"""The runs so far, and the chosen one in full."""

from collections.abc import Callable
from itertools import count
from typing import cast

from PySide6.QtCore import Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QHBoxLayout, QStackedWidget, QVBoxLayout

from fli_app.exchange.cases.reading import CaseData
from fli_app.models.crack_growth import charts
from fli_app.models.crack_growth.analysis import CrackGrowthResult
from fli_app.models.crack_growth.geometries.stiffened_panel.charts import pages_of
from fli_app.models.crack_growth.run_warnings import MINOR
from fli_app.models.multiple_site.run import MultipleSiteResult
from fli_app.models.runs import RUN_COLUMNS, Run, run_name
from fli_app.reports.model_report import write_runs
from fli_app.ui.files.saving import PDF, save_file
from fli_app.ui.models.drawn import FiguresView
from fli_app.ui.pane import Pane
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.card import Card
from fli_app.ui.widgets.frames import centred, scrolling
from fli_app.ui.widgets.page import TextPage
from fli_app.ui.widgets.table import TableColumn, TableView, TickDelegate
from fli_app.ui.widgets.text import Label, message_box


class ResultsPane(QStackedWidget):
    """`form` gives the case as it stands now."""

    chosen_to_edit = Signal(object)

    def __init__(self, state: SharedState, form: Callable[[], CaseData]) -> None:
        super().__init__()
        self._state, self._form = state, form
        self.runs: list[Run] = []
        self._compared: list[str] = []  # by name, the latest first
        self._outdated = ""
        hint = Label("Choose an example, or fill in the form and press Run.", muted=True)
        self.addWidget(centred(Label("No runs yet", scale=1.5), hint))
        self.addWidget(scrolling(pane := Pane(state)))
        self.name, self.age = Label(elide=True, scale=1.15), Label(wrap=True, alert=True)
        self.export = button("Export &data…", lambda: self._save("Export the curve", {".csv": "CSV file"}))
        self.report = button("Re&port…", self.write_report)
        pane.add_row((self.name, self.export, self.report), (1, 0, 0))
        pane.add_row((self.age,))
        self.cards = [Card() for _ in range(4)]
        halves = [QHBoxLayout(), QHBoxLayout()]
        for index, card in enumerate(self.cards):
            card.setMinimumWidth(190)
            halves[index // 2].addWidget(card, 1)
        pane.add_row(halves, (1, 1))
        self.figures, self.page = FiguresView(), TextPage("Warnings and details")
        self.table = TableView("Runs. Space ticks one to compare it", identity=lambda run: run.name)
        self.table.setItemDelegateForColumn(0, TickDelegate(self.table))
        pane.add_row((self.page,), (1,), 4)
        pane.add_row((self.figures,), (1,), 12)
        self.edit, self.remove = button("Put in the form", self._edit), button("Remove", self._remove)
        buttons = QVBoxLayout()
        for own in (self.edit, self.remove):
            buttons.addWidget(own)
        buttons.addStretch()
        pane.add_row((self.table, buttons), (1, 0), 4)
        pane.share_room()
        self.table.selected.connect(self._display)
        self.table.toggled.connect(self._toggle)
        self.table.opened.connect(self._edit)
        for signal in (state.reloaded, state.look_changed, state.bridge_changed):
            signal.connect(self._refresh)
        cast(QGuiApplication, QGuiApplication.instance()).applicationStateChanged.connect(self._look_again)

    def add(self, data: CaseData, outcome: CrackGrowthResult | MultipleSiteResult) -> None:
        """It takes the place of an earlier run of the same case."""
        same = next((run.name for run in self.runs if run.data == data), None)
        others, stem = [run for run in self.runs if run.name != same], run_name(outcome.case.name, data)
        names = (f"{stem} ({number})" if number > 1 else stem for number in count(1))
        name = same or next(own for own in names if all(own != run.name for run in others))
        self.runs = [Run(name, data, outcome), *others]
        # Runs of one crack are worth comparing, and others only on request.
        alike = [run.name for run in others if run.name in self._compared and _alike(run.data, data)]
        self._compared = [name, *alike][: charts.MOST_COMPARED]
        self._refresh(first=True)

    def write_report(self) -> None:
        if self.runs:
            self._save("Save the report", PDF)
        else:
            message_box(self, "There is no run to report on. Run a case first.").open()

    def check_age(self) -> None:
        if run := self.table.current():
            differs = run.data != self._form()
            self.edit.setEnabled(differs)
            self.age.setText(self._outdated or "These are not the results of the form as it stands." * differs)
            self.age.setVisible(bool(self.age.text()))

    @property
    def _shown(self) -> list[Run]:
        """The chosen one first."""
        chosen = self.table.current()
        others = [run for run in self.runs if run.name in self._compared and run is not chosen]
        return [chosen, *others][: charts.MOST_COMPARED]

    def _refresh(self, *_: object, first: bool = False) -> None:
        self.setCurrentIndex(bool(self.runs))
        rows = {run.name: run.row(self._state.units) for run in self.runs}

        def column(index: int) -> TableColumn:
            return TableColumn(RUN_COLUMNS[index], lambda run: rows[run.name][index], right=index == 1)

        ticks = TableColumn(
            "Compare",
            lambda run: "" if run.data["kind"] == self.runs[0].data["kind"] else run.outcome.case.label,
            ticked=lambda run: run.name in self._compared,
        )
        self.table.fill([ticks, *map(column, range(len(RUN_COLUMNS)))], self.runs)
        if self.runs and (first or self.table.current() is None):
            self.table.blockSignals(True)
            self.table.select_row(0)
            self.table.blockSignals(False)
            self.table.scrollToTop()
        self._display()

    def _display(self) -> None:
        if not (run := self.table.current()):
            if self.runs:
                self.table.select_row(0)
            return
        self.name.setText(run.name)
        headlines, found, facts = run.told(self._state.units)
        for card, headline in zip(self.cards, headlines, strict=True):
            card.say(*headline)
        self.figures.display(pages_of(self._shown, self._state.units))
        warnings, notes = ([own.message for own in found if (own.code in MINOR) == minor] for minor in (False, True))
        details = " ".join([*facts, run.outcome.case.notes]).strip()
        self.page.show_warnings_first(warnings, [details], [" ".join(notes)] * bool(notes))
        self._look_again()

    def _look_again(self) -> None:
        """A file may have been edited in another program."""
        if run := self.table.current():
            self._outdated = run.outdated()
            self.check_age()

    def _toggle(self, run: Run) -> None:
        others = [name for name in self._compared if name != run.name]
        self._compared = others if run.name in self._compared else [run.name, *others][: charts.MOST_COMPARED]
        self._refresh()

    def _edit(self) -> None:
        self.chosen_to_edit.emit(self.table.current().data)

    def _remove(self) -> None:
        self.runs = [run for run in self.runs if run is not self.table.current()]
        self._refresh()

    def _save(self, title: str, kinds: dict[str, str]) -> None:
        shown, units = self._shown, self._state.units
        if old := [f"{run.name}: {why}" for run in shown if (why := run.outdated())]:
            self._display()
            message_box(self, old[0]).open()
            return
        save_file(
            self._state,
            self,
            title,
            shown[0].name,
            kinds,
            lambda path, progress: write_runs(shown, units, path, progress),
        )


def _alike(one: CaseData, other: CaseData) -> bool:
    def marks(data: CaseData) -> tuple[object, ...]:
        return data["kind"], data.get("geometry", {}).get("type"), data.get("loading", {}).get("type") == "bridge"

    return marks(one) == marks(other)
