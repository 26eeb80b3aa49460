"""What the import dialogs share: a file or the clipboard, which is checked off the window's thread."""

from pathlib import Path

from PySide6.QtWidgets import QApplication, QHBoxLayout, QWidget

from fli_app.common.text import printable
from fli_app.exchange.tables.table import PastedText, Source
from fli_app.ui.job import JobBar, Pause
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.file_dialogs import TABLES, ask_to_open
from fli_app.ui.widgets.form import LongForm
from fli_app.ui.widgets.text import Label


class SourceForm(LongForm):
    """`source_row` and `job` are for the subclass to place."""

    def __init__(self, state: SharedState, parent: QWidget, title: str, verb: str) -> None:
        super().__init__(state, parent, title, verb)
        self._source: Source | None = None
        self.source_name, self.source_row = Label("No file is chosen", elide=True, scale=1), QHBoxLayout()
        self.choose, self.paste = button("Choose a &file…", self.ask_for_file), button("&Paste", self.take_clipboard)
        for widget, share in ((self.source_name, 1), (self.choose, 0), (self.paste, 0)):
            self.source_row.addWidget(widget, share)
        self.job, self._typing = JobBar(), Pause(self, self._check)
        self.job.cancel.hide()  # the dialog has its own
        self.cancel.setAutoDefault(False)

    @property
    def busy(self) -> bool:
        return self.job.running or self._typing.isActive()

    def ask_for_file(self) -> None:
        ask_to_open(self, self.windowTitle(), TABLES, self.take, self.state.folder)

    def take_clipboard(self) -> None:
        self.take(PastedText(QApplication.clipboard().text()))

    def take(self, source: Source) -> None:
        if isinstance(source, Path):
            self.state.remember_folder(source)
        self._source = source
        self.source_name.setText(printable(source.name))

    def done(self, result: int) -> None:
        self._typing.stop()
        self.job.abandon()
        super().done(result)

    def _check(self) -> None:
        raise NotImplementedError
