"""A case's form beside its results: opening, saving and running it."""

import json
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QMenu, QPushButton, QSplitter, QTabWidget

from fli_app.common.errors import FliError
from fli_app.common.progress import Progress
from fli_app.common.text import printable
from fli_app.exchange.cases.reading import CaseData
from fli_app.exchange.cases.writing import write_case
from fli_app.models.bridge_studies import case_for_crack
from fli_app.models.case_schema import FormEntry
from fli_app.models.cases import check_form_case, history_source_of, model_choices, open_form_case, run_name_of
from fli_app.models.context import RunContext
from fli_app.models.examples import empty_case
from fli_app.models.interface import Case
from fli_app.models.runs import Run, run_case
from fli_app.records.bridges import Logbook
from fli_app.services.assessment.findings import FoundCrack
from fli_app.ui.job import JobBar
from fli_app.ui.models.case_form import SectionForm, TypedForm
from fli_app.ui.models.history_pane import HistoryPane
from fli_app.ui.models.results_pane import ResultsPane
from fli_app.ui.pane import Pane
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.file_dialogs import ask_to_open, ask_to_save
from fli_app.ui.widgets.frames import scrolling
from fli_app.ui.widgets.text import Label, abridged_message, ask_to_confirm, message_box

_SETTING = "models/cases"
_MOST_EARLIER_CASES = 20
_LONGEST_MENU_TEXT = 80


class CasePane(QSplitter):
    """The form of a case on the left. On the right are the results so far, and any load history that it names."""

    case_shown = Signal()  # the form has been given a case, which the user should now see

    def __init__(self, state: SharedState) -> None:
        super().__init__(childrenCollapsible=False, handleWidth=6)
        self._state = state
        self._earlier_cases: list[CaseData] = []  # those that were run, the latest first
        self._unedited_case: CaseData = {}  # the form as it was last filled in or saved
        left = Pane(state)
        self._add_case_buttons(left)
        self._add_form(left)
        self.addWidget(left)
        self.results = ResultsPane(state, self.model.get)
        self.history = HistoryPane(state)
        self.history.channel_chosen.connect(self._choose_channel)
        self.views = QTabWidget(documentMode=True, tabBarAutoHide=True)
        self.views.addTab(self.results, "Results")
        self._history_view = scrolling(self.history)
        self.views.addTab(self._history_view, "Load history")  # which makes it a child, also while it has no tab
        self.views.setAccessibleName("Results and load history")
        self.addWidget(self.views)
        self.setStretchFactor(1, 1)
        self.setSizes([385, 960])

        self.results.chosen_to_edit.connect(lambda data: self._replace_case(data, run=False))
        for records_changed in (state.reloaded, state.lab_changed, state.bridge_changed):
            records_changed.connect(self._refresh_choices)
        self._fill_form(empty_case())
        self._offer_earlier_cases([])

    def _add_case_buttons(self, pane: Pane) -> None:
        self.earlier = QMenu(self)
        self.recent = QPushButton("Recent", autoDefault=False)
        self.recent.setAccessibleName("Recent cases")
        self.recent.setMenu(self.earlier)
        pane.add_row(
            [button("New", self.new), button("&Open…", self.open_file), button("&Save…", self.save_file), self.recent]
        )

    def _add_form(self, pane: Pane) -> None:
        entry = FormEntry(key="kind", label="Model", kind="types", types=model_choices())
        self.model = TypedForm(entry, self._state, self._form_edited)
        self.model.column.setContentsMargins(0, 0, 6, 0)
        self.model.column.addStretch()
        self.scroller = scrolling(self.model)
        self.problem = Label(wrap=True, alert=True)
        self.job = JobBar()
        self.run_button = button("&Run", self.run)
        pane.column.addWidget(self.scroller, 1)
        for widget in (self.problem, self.job, self.run_button):
            pane.column.addWidget(widget)

    @property
    def form(self) -> SectionForm:
        """The fields of the model that is chosen."""
        return self.model.form

    @property
    def _cases_in_form(self) -> list[CaseData]:
        """The case on show, and then any that was typed for another model."""
        on_show = self.model.get()
        others = [data for kind, data in self.model.typed.items() if kind != on_show["kind"]]
        return [on_show, *others]

    def recall(self) -> None:
        """Bring back the form and the cases that were run, as they were when the window last closed."""
        with suppress(ValueError, TypeError):
            stored = json.loads(self._state.settings.text(_SETTING))
            on_show, *earlier = [empty_case() | data for data in stored]
            blank_form = self.model.get()
            self.model.put(on_show)
            self._offer_earlier_cases(earlier)
            self._follow_history()
            if self.model.get() != blank_form:
                self.case_shown.emit()

    def remember(self) -> None:
        """Keep the form and the cases that were run in the settings, for `recall`."""
        self._state.settings.remember(_SETTING, json.dumps([*self._cases_in_form, *self._earlier_cases]))

    def new(self) -> None:
        self._replace_case(empty_case(), run=False)

    def study_crack(self, logbook: Logbook, crack: FoundCrack) -> None:
        """Begin the case of a crack that was found on this bridge."""
        self.results.crack_id = crack.id
        self._replace_case(case_for_crack(logbook, crack, self._state.units), run=False)
        if not QApplication.activeModalWidget():
            self.form.editors["geometry"].type.setFocus()

    def use_material(self, name: str) -> None:
        """Turn to the default model, and give its case this material from the library."""
        self.model.type.choose(empty_case()["kind"])
        law_form = self.form.editors["law"]
        law_form.put({"type": "library", "material": name})
        self.scroller.ensureWidgetVisible(law_form)
        self._form_changed()

    def open_file(self) -> None:
        def open_chosen(path: Path) -> None:
            self._state.remember_folder(path)
            self.open(path)

        ask_to_open(self, "Open a case", "Case files (*.toml)", open_chosen, self._state.folder)

    def open(self, path: Path) -> None:
        """Put a case file in the form, and run it."""
        try:
            self._replace_case({"name": printable(path.stem)} | open_form_case(path), run=True)
        except FliError as error:
            first, *more = str(error).splitlines()
            message_box(self, abridged_message(first, more)).open()

    def save_file(self) -> None:
        """Ask where to save the case, if it is valid."""
        data = self.model.get()
        if self._checked_case(data):
            name = data.get("name") or "case"
            save = partial(self._save, data)
            ask_to_save(self, "Save the case", name, {".toml": "Case file"}, save, self._state.folder)

    def _save(self, data: CaseData, path: Path) -> None:
        try:
            write_case(data, path)
        except FliError as error:
            message_box(self, str(error)).open()
            return
        self._unedited_case = data
        self._state.remember_folder(path)
        self._state.status_message.emit(f"Saved as {path}.")

    def run(self) -> None:
        """Run the form's case off the window's thread, in place of any run that is under way."""
        self.job.abandon()
        data = self.model.get()
        case = self._checked_case(data)
        if case is None:
            return
        self.views.setCurrentWidget(self.results)
        workspace = self._state.workspace
        units = self._state.units

        def work(progress: Progress) -> Run:
            return run_case(case, data, RunContext(Path(), lambda: workspace, units, progress))

        self.job.start(work, self._run_finished, self._show_refusal)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        focus = QApplication.focusWidget()
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and focus and self.model.isAncestorOf(focus):
            self.run()
        else:
            super().keyPressEvent(event)

    def _run_finished(self, run: Run) -> None:
        self.results.add(run)
        self._offer_earlier_cases([run.data, *self._earlier_cases])

    def _offer_earlier_cases(self, cases: list[CaseData]) -> None:
        distinct = [data for index, data in enumerate(cases) if data not in cases[:index]]
        self._earlier_cases = distinct[:_MOST_EARLIER_CASES]
        self.earlier.clear()
        self.recent.setEnabled(bool(self._earlier_cases))
        for number, data in enumerate(self._earlier_cases, start=1):
            text = f"{number}. {run_name_of(data)}"[:_LONGEST_MENU_TEXT]
            self.earlier.addAction(text.replace("&", "&&"), partial(self._replace_case, data, run=True))

    def _checked_case(self, data: CaseData, *, focus: bool = True) -> Case | None:
        """Give the checked case or, if it is refused, show why and give None."""
        try:
            case = check_form_case(data)
        except FliError as error:
            self._show_refusal(error, focus=focus)
            return None
        self.problem.hide()
        return case

    def _show_refusal(self, error: FliError, *, focus: bool = True) -> None:
        first, *more = self.form.point_at(error, focus=focus).splitlines()
        self.problem.setText(abridged_message(first, more, 3))
        self.problem.show()
        field = QApplication.focusWidget()
        if focus and field and self.model.isAncestorOf(field):
            self.scroller.ensureWidgetVisible(field, 0, 120)

    def _replace_case(self, data: CaseData, *, run: bool) -> None:
        """Put another case in the form. Ask first if the form holds one that is in neither a file nor a run."""

        self.case_shown.emit()

        def go_on() -> None:
            self._fill_form(data)
            if run:
                self.run()

        if all(typed == self._unedited_case or typed in self._earlier_cases for typed in self._cases_in_form):
            go_on()
        else:
            ask_to_confirm(self, "The form has changes that were neither run nor saved.", "Discard them", go_on)

    def _fill_form(self, data: CaseData) -> None:
        self.job.abandon()
        self.model.put(data)
        self._unedited_case = self.model.get()
        self.problem.hide()
        self.scroller.verticalScrollBar().setValue(0)
        self._form_changed()

    def _refresh_choices(self) -> None:
        self.form.refresh_choices()

    def _choose_channel(self, choice: str) -> None:
        source = history_source_of(self.model.get())
        assert source
        self.form.editors[source.table].enter(source.column_key, choice)

    def _form_edited(self) -> None:
        """Bring the load history to the front when the user changes how it is read."""
        if self._follow_history() and self.views.count() > 1:
            self.views.setCurrentWidget(self._history_view)
        self._check_form()

    def _follow_history(self) -> bool:
        """Offer the preview of the load history while the form names one. Say whether its keys have changed."""
        data = self.model.get()
        source = history_source_of(data)
        keys = source.typed_keys(data) if source else {}
        if keys and self.views.count() == 1:
            self.views.addTab(self._history_view, "Load history")
        elif not keys:
            self.views.removeTab(1)
        return self.history.follow(source, keys)

    def _form_changed(self) -> None:
        self._follow_history()
        self._check_form()

    def _check_form(self) -> None:
        self.results.check_age()
        if not self.problem.isHidden():
            self._checked_case(self.model.get(), focus=False)
