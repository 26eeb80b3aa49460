"""A case's form beside its results: examples, files, and running it."""

import json
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QMenu, QPushButton, QSplitter

from fli_app.common.errors import FliError
from fli_app.common.text import printable
from fli_app.exchange.cases.reading import CaseData
from fli_app.exchange.cases.writing import write_case
from fli_app.models.case_schema import FormEntry
from fli_app.models.crack_growth.analysis import CrackGrowthResult
from fli_app.models.crack_growth.case_keys import CrackGrowthCase
from fli_app.models.examples import example_groups, opened_case
from fli_app.models.multiple_site.run import MultipleSiteResult
from fli_app.models.rate_laws.material import RunContext
from fli_app.models.runs import CASES, Case, checked_case, run_case, run_name
from fli_app.ui.job import JobBar
from fli_app.ui.models.case_form import SectionForm, TypedForm
from fli_app.ui.models.results_pane import ResultsPane
from fli_app.ui.pane import Pane
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.file_dialogs import ask_to_open, ask_to_save
from fli_app.ui.widgets.frames import scrolling
from fli_app.ui.widgets.text import Label, ask, message_box, shortened

_NEW: CaseData = {"kind": "crack-growth"}
_SETTING = "models/cases"
_MOST_EARLIER = 20


class CasePane(QSplitter):
    def __init__(self, state: SharedState) -> None:
        super().__init__(childrenCollapsible=False, handleWidth=6)
        self._state, left = state, Pane(state)
        self.examples = QPushButton("E&xamples", autoDefault=False)
        self.examples.setMenu(menu := QMenu(self))
        for title, group in example_groups().items():
            inner = menu.addMenu(title)
            for name, path in group.items():
                inner.addAction(name, partial(self.open, path))
        files = [button(*own) for own in (("New", self.new), ("&Open…", self.open_file), ("&Save…", self.save_file))]
        left.add_row([self.examples, *files])
        self.model = TypedForm(FormEntry("kind", "Model", "", None, "types", types=CASES), state, self._changed)
        self.model.column.setContentsMargins(0, 0, 6, 0)
        self.model.column.addStretch()
        self.scroller = scrolling(self.model)
        self.problem, self.job, self.run_button = Label(wrap=True, alert=True), JobBar(), button("&Run", self.run)
        for widget, share in ((self.scroller, 1), (self.problem, 0), (self.job, 0), (self.run_button, 0)):
            left.column.addWidget(widget, share)
        self.addWidget(left)
        self.results = ResultsPane(state, self.model.get)
        self.addWidget(self.results)
        self.setStretchFactor(1, 1)
        self.setSizes([385, 960])
        self.results.chosen_to_edit.connect(lambda data: self._replace(data, run=False))
        state.reloaded.connect(self._offer_again)
        state.lab_changed.connect(self._offer_again)
        state.bridge_changed.connect(self._offer_again)
        self._put(_NEW)
        menu.addSeparator()
        self.earlier = menu.addMenu("Run before")
        self._earlier: list[CaseData] = []
        self._offer_earlier([])

    @property
    def form(self) -> SectionForm:
        return self.model.form

    @property
    def _in_the_form(self) -> list[CaseData]:
        """The case on show, then any that was typed for another model."""
        now = self.model.get()
        return [now, *(own for kind, own in self.model.typed.items() if kind != now["kind"])]

    def recall(self) -> None:
        """The form and the cases that were run, as they were when the window last closed."""
        with suppress(ValueError, TypeError):
            now, *earlier = (_NEW | own for own in json.loads(self._state.settings.text(_SETTING)))
            self.model.put(now)
            self._offer_earlier(earlier)

    def remember(self) -> None:
        self._state.settings.remember(_SETTING, json.dumps([*self._in_the_form, *self._earlier]))

    def new(self) -> None:
        self._replace(_NEW, run=False)

    def study_crack(self, bridge: str) -> None:
        case = {"geometry": {"type": "hole"}, "loading": {"type": "bridge", "bridge": bridge}}
        self._replace(_NEW | case, run=False)
        if not QApplication.activeModalWidget():
            self.form.editors["geometry"].type.setFocus()

    def use_material(self, name: str) -> None:
        self.model.type.choose(CrackGrowthCase.key)
        self.form.editors["law"].put({"type": "library", "material": name})
        self.scroller.ensureWidgetVisible(self.form.editors["law"])
        self._changed()

    def open_file(self) -> None:
        def chosen(path: Path) -> None:
            self._state.remember_folder(path)
            self.open(path)

        ask_to_open(self, "Open a case", "Case files (*.toml)", chosen, self._state.folder)

    def open(self, path: Path) -> None:
        try:
            self._replace({"name": printable(path.stem)} | opened_case(path), run=True)
        except FliError as error:
            first, *more = str(error).splitlines()
            message_box(self, shortened(first, more)).open()

    def save_file(self) -> None:
        def chosen(path: Path) -> None:
            try:
                write_case(data, path)
            except FliError as error:
                message_box(self, str(error)).open()
            else:
                self._safe = data
                self._state.remember_folder(path)
                self._state.said.emit(f"Saved as {path}.")

        if case := self._checked(data := self.model.get()):
            ask_to_save(self, "Save the case", case.name or "case", {".toml": "Case file"}, chosen, self._state.folder)

    def run(self) -> None:
        self.job.abandon()
        if case := self._checked(data := self.model.get()):
            workspace, units = self._state.workspace, self._state.units
            self.job.start(
                lambda progress: run_case(case, RunContext(Path(), lambda: workspace, units, progress)),
                partial(self._finished, data),
                self._refuse,
            )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        focus = QApplication.focusWidget()
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and focus and self.model.isAncestorOf(focus):
            self.run()
        else:
            super().keyPressEvent(event)

    def _finished(self, data: CaseData, outcome: CrackGrowthResult | MultipleSiteResult) -> None:
        self.results.add(data, outcome)
        self._offer_earlier([data, *self._earlier])

    def _offer_earlier(self, cases: list[CaseData]) -> None:
        self._earlier = cases = [own for index, own in enumerate(cases) if own not in cases[:index]][:_MOST_EARLIER]
        self.earlier.clear()
        self.earlier.setEnabled(bool(cases))
        for number, data in enumerate(self._earlier, 1):
            name = run_name(str(data.get("name", "")), data)
            text = f"{number}. {name}"[:80].replace("&", "&&")
            self.earlier.addAction(text, partial(self._replace, data, run=True))

    def _checked(self, data: CaseData, *, focus: bool = True) -> Case | None:
        try:
            case = checked_case(data)
        except FliError as error:
            self._refuse(error, focus=focus)
            return None
        self.problem.hide()
        return case

    def _refuse(self, error: FliError, *, focus: bool = True) -> None:
        first, *more = self.form.point_at(error, focus=focus).splitlines()
        self.problem.setText(shortened(first, more, 3))
        self.problem.show()
        if focus and (field := QApplication.focusWidget()) and self.model.isAncestorOf(field):
            self.scroller.ensureWidgetVisible(field, 0, 120)

    def _replace(self, data: CaseData, *, run: bool) -> None:
        """What is in neither a file nor a run is not thrown away unasked."""

        def go_on() -> None:
            self._put(data)
            if run:
                self.run()

        if all(data == self._safe or data in self._earlier for data in self._in_the_form):
            go_on()
        else:
            ask(self, "The form has changes that were neither run nor saved.", "Discard them", go_on)

    def _put(self, data: CaseData) -> None:
        self.job.abandon()
        self.model.put(data)
        self._safe = self.model.get()
        self.problem.hide()
        self.scroller.verticalScrollBar().setValue(0)
        self._changed()

    def _offer_again(self) -> None:
        """The bridges and the materials may have changed."""
        for key in self.form.editors.keys() & {"law", "loading"}:
            (form := self.form.editors[key].form).put(form.get())

    def _changed(self) -> None:
        self.results.check_age()
        if not self.problem.isHidden():
            self._checked(self.model.get(), focus=False)
