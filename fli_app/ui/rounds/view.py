"""A morning's work on one screen: the bridges that are due, a row to type in for each, and which are done."""

from datetime import date

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QVBoxLayout, QWidget

from fli_app.common.errors import FliError
from fli_app.common.formatting import date_text, plural
from fli_app.services.assessment.bridge_assessment import Assessment
from fli_app.services.fleet.rounds import Round, RoundRow, must_be_acknowledged, past_readings_of
from fli_app.ui.job import TypingPause
from fli_app.ui.rounds.choices import RoundChoices
from fli_app.ui.rounds.model import Note, RoundModel, warning_lines
from fli_app.ui.rounds.notice import OutcomeNotice
from fli_app.ui.rounds.recorder import RoundRecorder
from fli_app.ui.rounds.table import RoundTable
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.text import Label

_HINT = "Measure each crack from tip to tip. Type 2024-T3, press Tab, type 6061-T6, and press Enter to save."
_NOTHING_DUE = "No bridge is due. Choose a longer period, or search for a bridge to add it."
_PROGRESS_WIDTH = 140  # pixels


class RoundView(QWidget):
    """Lists the bridges of a round, and records a reading for each by: length, Tab, length, Enter."""

    bridge_chosen = Signal(str)  # the id of a bridge to open
    highlighted = Signal()  # `current` may have changed

    def __init__(self, state: SharedState) -> None:
        super().__init__()
        self._state = state
        self.round = Round(date.today())
        self.choices = RoundChoices(state)
        self.model = RoundModel(self.round, state.units, self)
        self.table = RoundTable(self.model)
        self._recorder = RoundRecorder(state, self.choices, self)
        self._pause = TypingPause(self, self._show_preview)
        self.count = Label(scale=1.15)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName("Share of the round that is read")
        self.progress.setFixedWidth(_PROGRESS_WIDTH)
        self.caution = Label(alert=True, wrap=True)
        self.add_button = button("Add to the round", self._add_current)
        self.save_button = button("Save reading", self._save_current)
        self.form_button = button("Broken coupon or photos…", self.open_reading_form)
        self.form_button.setToolTip("Open the full reading form for the highlighted bridge")
        self.page_button = button("Open bridge's page", self._open_current_bridge)
        self._lay_out()

        self.choices.changed.connect(self._choose_bridges)
        self.choices.search.textChanged.connect(self._search)
        self.choices.search.installEventFilter(self)
        self.table.came_into_view.connect(self._load_past_readings)
        self.table.current_changed.connect(self._follow_current)
        self.table.typed.connect(self._follow_typing)
        self.table.entered.connect(self._save_current)
        self._recorder.saved.connect(self._follow_saving)
        self._recorder.refused.connect(self._show_note)
        state.fleet.changed.connect(self._refresh)
        state.reloaded.connect(self._forget_previews)
        state.appearance_changed.connect(self._refresh)

    @property
    def current(self) -> Assessment | None:
        """The assessment of the row that has the fields, if there is one and it is assessed."""
        return self.table.current.assessment if self.table.current else None

    @property
    def unsaved_names(self) -> list[str]:
        """The names of the bridges whose lengths are typed but not saved."""
        return [row.bridge.name for row in self.round.unsaved_rows]

    def focus_search(self) -> None:
        self.choices.search.setFocus()
        self.choices.search.selectAll()

    def open_reading_form(self) -> None:
        """Open the full form for the current row, as for a broken coupon or photos."""
        if self.table.current:
            self._follow_units()
            self._recorder.open_form(self.table.current)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()
        if not event.spontaneous():
            self._forget_previews()
            if self.table.current:
                self.table.focus_field()
            else:
                self.focus_search()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Make Enter and Down in the search field go on to the bridges that were found."""
        goes_on = (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.KeyPress
            and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Down)
        )
        if goes_on:
            if self._is_searching and len(self.table.rows) == 1:
                self._add_current()
            self.table.focus_field()
        return goes_on

    def _lay_out(self) -> None:
        count_row = QHBoxLayout()
        count_row.addWidget(self.count)
        count_row.addWidget(self.progress)
        count_row.addStretch()
        for push_button in (self.add_button, self.save_button, self.form_button, self.page_button):
            count_row.addWidget(push_button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addWidget(self.choices)
        layout.addWidget(Label(_HINT, muted=True, wrap=True))
        layout.addWidget(self.table, stretch=1)
        layout.addWidget(self.caution)
        layout.addLayout(count_row)

    @property
    def _is_searching(self) -> bool:
        return bool(self.choices.search.text().strip())

    def _refresh(self) -> None:
        """Take in the fleet's latest assessments. A hidden view puts that off until it is shown."""
        self._follow_units()
        if not self.isVisible():
            return
        fleet = self._state.fleet
        self.choices.offer_units(fleet.bridges)
        if not self.round.rows:
            self._pass_on_choices()
        self.round.update(fleet.bridges, fleet.rows)
        if not self.round.unsaved_rows:  # lengths that were typed yesterday keep their date
            self.choices.follow_the_calendar()
        if self._is_searching:  # whose results stay as they are
            self._show_rows(list(self.table.rows), fallback=None)
        else:
            # If the current bridge has gone, no other takes its place under the typist's hands.
            self._show_rows(self.round.rows, fallback=None if self.table.rows else self.round.first_unread())

    def _follow_units(self) -> None:
        """Convert what is typed to the window's units. This comes before anything that reads the typed lengths."""
        units = self._state.units
        if units != self.model.units:
            self.round.convert_typed_lengths(self.model.units.length, units.length)
            self.model.units = units
            self.table.go_to(self.table.current, scroll=False)

    def _pass_on_choices(self) -> None:
        choices = self.choices
        self.round.choose(
            day=choices.last_valid_day, within_days=choices.period.value(), unit_name=choices.unit.value()
        )

    def _choose_bridges(self) -> None:
        self._pass_on_choices()
        self._forget_previews()
        self._search()

    def _search(self) -> None:
        if self._is_searching:
            matches = self.round.find(self.choices.search.text())
            self._show_rows(matches, fallback=None)
            self.table.go_to(matches[0] if matches else None)
        else:
            self._show_rows(self.round.rows, fallback=self.round.first_unread())

    def _show_rows(self, rows: list[RoundRow], *, fallback: RoundRow | None) -> None:
        if self._is_searching:
            self.table.empty_text = "No bridge in use matches the search."
        else:
            self.table.empty_text = (
                "The bridges are not all assessed yet." if self.round.unassessed_count else _NOTHING_DUE
            )
        self.table.show_rows(rows, fallback=fallback)
        self._follow_current()

    def _load_past_readings(self, rows: list[RoundRow]) -> None:
        """Read the last lengths of the rows that have come into view."""
        row_by_id = {row.bridge.id: row for row in rows if row.assessment and row.past is None}
        if not row_by_id:
            return
        try:
            logbooks = self._state.workspace.logbooks(list(row_by_id))
        except (FliError, LookupError):
            self._state.status_message.emit("The last lengths could not be read. Press F5 to try again.")
            return
        for logbook in logbooks:
            if logbook.bridge.id in row_by_id:
                row_by_id[logbook.bridge.id].past = past_readings_of(logbook)

    def _follow_current(self) -> None:
        row = self.table.current
        self.add_button.setVisible(row is not None and row not in self.round)
        for push_button in (self.save_button, self.form_button, self.page_button):
            push_button.setEnabled(row is not None and not row.is_gone)
        self._show_counts()
        self.highlighted.emit()

    def _show_counts(self) -> None:
        read_count = self.round.read_count
        self.count.setText(f"{read_count:,} of {len(self.round.rows):,} read")
        self.progress.setRange(0, max(len(self.round.rows), 1))
        self.progress.setValue(read_count)
        self.progress.setVisible(read_count > 0)  # an empty bar looks like a field to type in
        cautions = []
        if self.round.unassessed_count:
            cautions.append(f"The list is incomplete: {plural(self.round.unassessed_count, 'bridge')} not assessed.")
        if self.round.day != date.today():
            cautions.append(f"Readings will be dated {date_text(self.round.day)}, which is not today.")
        left_unsaved = [row for row in self.round.unsaved_rows if row is not self.table.current]
        if left_unsaved:
            others = f" and {len(left_unsaved) - 1:,} more" if len(left_unsaved) > 1 else ""
            cautions.append(f"Lengths are typed but not saved for {left_unsaved[0].bridge.name}{others}.")
        self.caution.setText(" ".join(cautions))
        self.caution.setVisible(bool(cautions))

    def _follow_typing(self) -> None:
        row = self.table.current
        assert row is not None
        if row not in self.round:
            self.round.add(row)
            self._follow_current()
        # The old note is wrong now. A blank one holds its place, so that the rows below do not jump at each key.
        if self.model.typing_notes.pop(row, None) and row.is_typed:
            self.model.typing_notes[row] = Note(" ")
        self.table.refresh(show_current=True)
        self._pause.start()

    def _show_preview(self) -> None:
        row = self.table.current
        if row and row.is_typed and self.isVisible():
            self._follow_units()
            self._show_note(row, self._recorder.preview_note(row))

    def _forget_previews(self) -> None:
        """Drop the notes on what is typed, which were worked out for other records, units or another date."""
        self.model.typing_notes.clear()
        self.table.refresh()
        self._pause.start()

    def _show_note(self, row: RoundRow, note: Note) -> None:
        self._pause.stop()
        self.model.typing_notes[row] = note
        self.table.refresh(show_current=True)

    def _add_current(self) -> None:
        if self.table.current:
            self.round.add(self.table.current)
            self.choices.search.clear()
            self.table.focus_field()

    def _save_current(self) -> None:
        if self.table.current:
            self._pause.stop()
            self._follow_units()
            self._recorder.save(self.table.current)

    def _open_current_bridge(self) -> None:
        if self.table.current:
            self.bridge_chosen.emit(self.table.current.bridge.id)

    def _follow_saving(self, row: RoundRow, assessment: Assessment, preview_warnings: list[str]) -> None:
        """Show the outcome, and go on to the next bridge. A doubt or an action must be acknowledged first."""
        self.model.typing_notes.pop(row, None)
        self.round.include(row)
        self.choices.search.clear()
        self._refresh()
        if not (preview_warnings or must_be_acknowledged(assessment)):
            self._go_on_from(row)
            return
        warnings = list(dict.fromkeys([*preview_warnings, *warning_lines(assessment)]))
        notice = OutcomeNotice(self, assessment, warnings, open_bridge=lambda: self.bridge_chosen.emit(row.bridge.id))
        notice.accepted.connect(lambda: self._go_on_from(row))
        self.table.refresh(show_current=True)
        notice.open()

    def _go_on_from(self, row: RoundRow) -> None:
        if row in self.round:
            self.table.go_to(self.round.next_unread(after=row) or row)
            self.table.focus_field()
