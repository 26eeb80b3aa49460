"""The runs so far, and the chosen one in full."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from itertools import zip_longest
from pathlib import Path
from typing import cast

from PySide6.QtCore import Signal
from PySide6.QtGui import QGuiApplication, QIcon
from PySide6.QtWidgets import QHBoxLayout, QStackedWidget, QVBoxLayout

from fli_app.common.blocks import Block, Heading, Paragraph
from fli_app.common.formatting import plural
from fli_app.common.progress import Progress
from fli_app.common.units import Units
from fli_app.exchange.cases.reading import CaseData
from fli_app.models.material_page import law_blocks
from fli_app.models.run_colours import RUN_COLOURS, RunColours
from fli_app.models.run_pages import fact_blocks, warning_blocks
from fli_app.models.runs import RUN_COLUMNS, Run, figure_pages
from fli_app.reports.model_report import write_runs
from fli_app.services.assessment.decisions import BridgeDecisions
from fli_app.services.assessment.findings import open_cracks
from fli_app.ui.files.printing import preview_report
from fli_app.ui.files.saving import PDF, save_file
from fli_app.ui.models.figures import FiguresView
from fli_app.ui.models.run_marks import SWATCH_SIZE, HeadlineCard, swatch_icon
from fli_app.ui.models.save_study_form import SaveStudyForm
from fli_app.ui.pane import Pane
from fli_app.ui.state import SharedState
from fli_app.ui.theme import action_icon
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.frames import centred, scrolling
from fli_app.ui.widgets.page import TextPage
from fli_app.ui.widgets.table import TableColumn, TableView, TickDelegate
from fli_app.ui.widgets.text import Label, message_box

_MOST_COMPARED = len(RUN_COLOURS)  # each run in a chart needs a colour of its own
_CARDS = 4
_LEAST_PAGE_HEIGHT = 120
_LEAST_NAME_WIDTH = 260


class ResultsPane(QStackedWidget):
    """The results of the chosen run, above the list of all runs. `case_in_form` gives the case as it is typed now."""

    chosen_to_edit = Signal(object)

    def __init__(self, state: SharedState, case_in_form: Callable[[], CaseData]) -> None:
        super().__init__()
        self._state = state
        self._case_in_form = case_in_form
        self.runs: list[Run] = []  # the latest first
        self._compared_names: list[str] = []  # the latest first
        self._colours = RunColours()
        self._outdated_reason = ""
        self.crack_id = ""  # of the found crack whose study was begun last

        hint = Label("Fill in the form and press Run, or choose a case under Examples.", muted=True)
        self.addWidget(centred(Label("No runs yet", scale=1.5), hint))
        pane = Pane(state)
        self.addWidget(scrolling(pane))
        self._add_title(pane)
        self._add_cards(pane)
        self.figures = FiguresView()
        self.page = TextPage("Warnings and notes")
        self.details = TextPage("Further figures, and the rate law")
        for page in (self.page, self.details):
            page.setMinimumHeight(_LEAST_PAGE_HEIGHT)
        pane.add_row((self.page, self.details), (1, 1), 6)
        pane.add_row((self.figures,), (1,), 11)
        self._add_list_of_runs(pane)
        pane.share_room()

        for signal in (state.reloaded, state.appearance_changed, state.bridge_changed):
            signal.connect(self._refresh)
        # While the window was in the background, another program may have changed a file that a run has read.
        cast(QGuiApplication, QGuiApplication.instance()).applicationStateChanged.connect(self._check_inputs)

    def _add_title(self, pane: Pane) -> None:
        self.swatch = Label()
        self.swatch.setAccessibleName("The colour of this run in the plots")
        self.name = Label(elide=True, scale=1.15)
        self.age = Label(wrap=True, alert=True)
        self.export = button("Export &data…", lambda: self._save("Export the curve", {".csv": "CSV file"}))
        self.report = button("Re&port…", self.write_report)
        self.save_study = button("Save on the bridge…", self._save_study)
        title = QHBoxLayout()
        title.addWidget(self.swatch)
        title.addWidget(self.name, 1)
        self.name.setMinimumWidth(_LEAST_NAME_WIDTH)
        buttons = QHBoxLayout()
        for widget in (self.save_study, self.export, self.report):
            buttons.addWidget(widget)
        pane.add_row((title, buttons), (1, 0))
        pane.add_row((self.age,))

    def _add_cards(self, pane: Pane) -> None:
        """Add the cards in two pairs, so that a narrow screen wraps them two by two."""
        self.cards = [HeadlineCard() for _ in range(_CARDS)]
        pairs = [QHBoxLayout(), QHBoxLayout()]
        for index, card in enumerate(self.cards):
            card.setMinimumWidth(190)
            pairs[index // 2].addWidget(card, 1)
        pane.add_row(pairs, (1, 1))

    def _add_list_of_runs(self, pane: Pane) -> None:
        self.table = TableView("Runs. Space ticks one to compare it", identity=lambda run: run.name)
        self.table.setItemDelegateForColumn(0, TickDelegate(self.table))
        self.edit = button("Edit this case", self._edit)
        self.remove = button("Remove", self._remove)
        buttons = QVBoxLayout()
        buttons.addWidget(self.edit)
        buttons.addWidget(self.remove)
        buttons.addStretch()
        pane.add_row((self.table, buttons), (1, 0), 4)
        self.table.selected.connect(self._display)
        self.table.toggled.connect(self._toggle_compared)
        self.table.opened.connect(self._edit)

    def add(self, run: Run) -> None:
        """Show a new run. It takes the place, and the name, of an earlier run of the same case."""
        replaced_name = next((earlier.name for earlier in self.runs if earlier.data == run.data), None)
        others = [earlier for earlier in self.runs if earlier.name != replaced_name]
        run = replace(run, name=replaced_name or _unused_name(run.name, others))
        self._colours.add(run.name)
        self.runs = [run, *others]
        still_compared = [
            other.name
            for other in others
            if other.name in self._compared_names and other.case.comparison_key() == run.case.comparison_key()
        ]
        self._compared_names = [run.name, *still_compared][:_MOST_COMPARED]
        self._refresh(choose_latest=True)

    def write_report(self) -> None:
        if self.runs:
            self._save("Report on the run", PDF)
        else:
            message_box(self, "There is no run to report on. Run a case first.").open()

    def check_age(self) -> None:
        """Say so if the results on show are not those of the form, or of its files and records as they are now."""
        run = self.table.current()
        if not run:
            return
        form_differs = run.data != self._case_in_form()
        self.edit.setEnabled(form_differs)
        text = self._outdated_reason
        if form_differs and not text:
            text = "These are not the results of the form, which holds a different case. Press Run to run it."
        self.age.setText(text)
        self.age.setVisible(bool(text))

    @property
    def _runs_on_show(self) -> list[Run]:
        """The chosen run, and then those that are ticked to compare with it, each in its colour."""
        chosen = self.table.current()
        others = [run for run in self.runs if run.name in self._compared_names and run is not chosen]
        runs = [chosen, *others][:_MOST_COMPARED]
        if self._colours.make_distinct([run.name for run in runs]):
            self.table.viewport().update()
        return [replace(run, colour=self._colours.by_name[run.name]) for run in runs]

    def _refresh(self, *_signal_arguments: object, choose_latest: bool = False) -> None:
        self.setCurrentIndex(1 if self.runs else 0)
        self.table.fill(self._columns(), self.runs)
        if self.runs and (choose_latest or self.table.current() is None):
            self.table.blockSignals(True)
            self.table.select_row(0)
            self.table.blockSignals(False)
            self.table.scrollToTop()
        self._display()

    def _columns(self) -> list[TableColumn]:
        rows = {run.name: run.row(self._state.units) for run in self.runs}

        def column(index: int, title: str) -> TableColumn:
            icons = {"Run": self._swatch_icon, "Result": _severity_icon}
            return TableColumn(title, lambda run: rows[run.name][index], right=title == "Life", icon=icons.get(title))

        ticks = TableColumn("Compare", lambda run: "", ticked=lambda run: run.name in self._compared_names)
        columns = [ticks, *(column(index, title) for index, title in enumerate(RUN_COLUMNS))]
        if len({run.case.kind for run in self.runs}) > 1:  # runs of different models are not plotted together
            columns.append(TableColumn("Model", lambda run: run.case.label))
        return columns

    def _swatch_icon(self, run: Run) -> QIcon:
        return swatch_icon(self._colours.by_name[run.name])

    def _display(self) -> None:
        run: Run | None = self.table.current()
        if not run:
            if self.runs:
                self.table.select_row(0)
            return
        units = self._state.units
        self.name.setText(run.name)
        self.save_study.setVisible(run.context.bridge_logbook is not None)
        severities = run.result.headline_severities()
        for card, headline in zip_longest(self.cards, run.result.headlines(units)):
            card.setVisible(headline is not None)
            if headline:
                card.show_headline(headline, severities.get(headline.title))
        self.figures.display(figure_pages(self._runs_on_show, units))
        self.swatch.setPixmap(self._swatch_icon(run).pixmap(SWATCH_SIZE))

        self.page.show_blocks(_warnings_page(run, units))
        details = fact_blocks(run, units)
        material = run.result.rate_law_material()
        if material:
            details += [Heading(f"Rate law: {material.law.title}"), *law_blocks(material.law, units)]
        self.details.show_blocks(details)
        self._check_inputs()

    def _check_inputs(self) -> None:
        run: Run | None = self.table.current()
        if run:
            self._outdated_reason = run.context.outdated_reason()
            self.check_age()

    def _toggle_compared(self, run: Run) -> None:
        if run.name in self._compared_names:
            self._compared_names.remove(run.name)
        else:
            self._compared_names = [run.name, *self._compared_names][:_MOST_COMPARED]
        self._refresh()

    def _edit(self) -> None:
        self.chosen_to_edit.emit(self.table.current().data)

    def _remove(self) -> None:
        removed: Run = self.table.current()
        self.runs = [run for run in self.runs if run is not removed]
        self._refresh()
        self._colours.remove(removed.name)

    def _save_study(self) -> None:
        """Offer to save the chosen run on an open crack of the bridge whose traffic it is under."""
        run: Run = self.table.current()
        logbook = run.context.bridge_logbook
        assert logbook is not None
        cracks = open_cracks(logbook, BridgeDecisions(logbook, date.today()))
        refusal = run.context.outdated_reason()
        if not refusal and not cracks:
            refusal = (
                f"{logbook.bridge.name} has no open crack to save this on. If one has been found, record it with "
                "Bridge ▸ Record an inspection, and run the case again."
            )
        if refusal:
            message_box(self, refusal).open()
        else:
            SaveStudyForm(self._state, self, run, logbook, cracks, self.crack_id).open()

    def _save(self, title: str, file_kinds: dict[str, str]) -> None:
        """Ask where to write the runs on show, unless an input of one of them has changed since it ran."""
        runs = self._runs_on_show
        units = self._state.units
        for run in runs:
            reason = run.context.outdated_reason()
            if reason:
                self._display()
                message_box(self, f"{run.name}: {reason}").open()
                return

        def write(path: Path, progress: Progress) -> None:
            write_runs(runs, units, path, progress)

        if file_kinds is PDF:
            preview_report(self._state, self, title, write, name=runs[0].name)
        else:
            save_file(self._state, self, title, runs[0].name, file_kinds, write)


def _severity_icon(run: Run) -> QIcon | None:
    return action_icon(run.severity) if run.severity else None


def _warnings_page(run: Run, units: Units) -> list[Block]:
    """Head the warnings with their count, since the page may be too low to show them all."""
    count = sum(not run.is_minor(warning) for warning in run.warnings(units))
    blocks = [Heading(plural(count, "warning") if count else "No warnings"), *warning_blocks(run, units)]
    if run.notes:
        blocks += [Heading("About this case"), Paragraph(run.notes)]
    return blocks


def _unused_name(name: str, runs: list[Run]) -> str:
    """Give the name as it is, or with a number after it if one of these runs has it already."""
    taken = {run.name for run in runs}
    candidate = name
    number = 1
    while candidate in taken:
        number += 1
        candidate = f"{name} ({number})"
    return candidate
