"""Beside a form: what saving it would give."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLineEdit, QVBoxLayout, QWidget

from fli_app.common.errors import FliError
from fli_app.common.units import Units, plural
from fli_app.records.bridges import Entry, Logbook, Reading
from fli_app.records.pair_histories import pair_histories_of
from fli_app.services.editing.preview import preview
from fli_app.services.presentation import wording
from fli_app.ui.bridges.sketch import CouponSketch
from fli_app.ui.job import Pause
from fli_app.ui.widgets.form import Form
from fli_app.ui.widgets.text import Label


class OutcomePanel:
    """What saving would give. Make it once the form has its fields.

    `drafts` gives what the form would save: nothing while it is blank, and then the `prompt` is shown. The widgets
    `above` come first in the panel.
    """

    def __init__(
        self, form: Form, book: Logbook, drafts: Callable[[], list[Entry]], prompt: str, above: Sequence[QWidget] = ()
    ) -> None:
        self._form, self._book, self._drafts, self._prompt = form, book, drafts, prompt
        self.result, self.doubts = Label(wrap=True, scale=1), Label(wrap=True, alert=True)
        side = QVBoxLayout()
        for widget in (*above, self.result, self.doubts):
            if isinstance(widget, Label):
                side.addWidget(widget)
            else:
                side.addWidget(widget, 0, Qt.AlignmentFlag.AlignHCenter)
        side.addStretch()
        form.body.addLayout(side, 1)
        form.resize(840, 380 if above else 300)

        self._pause = Pause(form, self._show)
        for edit in form.findChildren(QLineEdit):
            edit.textChanged.connect(self._changed)
        for box in form.findChildren(QAbstractButton):
            box.toggled.connect(self._changed)
        for choice in form.findChildren(QComboBox):
            choice.currentIndexChanged.connect(self._changed)
        self._show()

    def _changed(self) -> None:
        self._form.problem.hide()
        self._pause.start()

    def _show(self) -> None:
        result, doubts = self._prompt, []
        try:
            if drafts := self._drafts():
                seen = preview(self._book, drafts, self._form.units)
                result = (
                    f"Life consumed: {wording.life_with_band(seen.assessment)}\nStatus: {seen.assessment.status.label}"
                )
                doubts = [f"! {plural(seen.moved, 'reading')} would move to another pair."] * bool(seen.moved)
                doubts += [f"! {warning.message}" for warning in seen.warnings]
        except FliError as error:
            result, doubts = "This cannot be saved.", [str(error)]
        self.result.setText(result)
        self.doubts.setText("\n".join(doubts))
        self._form.make_room()


class PreviewPanel(OutcomePanel):
    """For a form of crack lengths. It also shows how to measure, and the reading before the entry with this id."""

    def __init__(self, form: Form, book: Logbook, entry_id: str, drafts: Callable[[], list[Entry]]) -> None:
        last = Label(_last_text(book, entry_id, form.units), muted=True, wrap=True)
        super().__init__(form, book, drafts, "Type both lengths to see the result.", (CouponSketch(), last))


def _last_text(book: Logbook, entry_id: str, units: Units) -> str:
    entries = [entry for mount in pair_histories_of(book) for entry in mount.entries]
    ids = [entry.id for entry in entries]
    before = entries[: ids.index(entry_id)] if entry_id in ids else entries
    if not before:
        return "No earlier coupons are recorded."
    first, second = wording.length_texts(before[-1], units.length.text)
    name = "Last reading" if isinstance(before[-1], Reading) else "Installed"
    return f"{name}, {wording.when_text(before[-1], book.bridge.kind)}:\n2024-T3 {first}, 6061-T6 {second}"
