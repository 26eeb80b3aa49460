"""What the import dialogs share: a file or the clipboard, which is checked off the window's thread."""

from pathlib import Path

from PySide6.QtWidgets import QApplication, QHBoxLayout, QWidget

from fli_app.common.text import printable
from fli_app.exchange.tables.table import PastedText, Source
from fli_app.ui.job import JobBar, TypingPause
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.file_dialogs import TABLES, ask_to_open
from fli_app.ui.widgets.form import LongForm
from fli_app.ui.widgets.text import Label


class SourceForm(LongForm):
    """The base of a form that imports from a source: a file, or text from the clipboard.

    A subclass places `source_row` and `job` in its layout, and writes `_check`.
    """

    def __init__(self, state: SharedState, parent: QWidget, title: str, verb: str) -> None:
        super().__init__(state, parent, title, verb)
        self._source: Source | None = None
        self.source_name = Label("No file is chosen", elide=True, scale=1)
        self.choose = button("Choose a &file…", self.ask_for_file)
        self.paste = button("&Paste cells", self.take_clipboard)
        self.source_row = QHBoxLayout()
        self.source_row.addWidget(self.source_name, stretch=1)
        self.source_row.addWidget(self.choose)
        self.source_row.addWidget(self.paste)
        self.job = JobBar()
        self._typing_pause = TypingPause(self, self._check)
        self.job.cancel.hide()  # the dialog has its own
        self.cancel.setAutoDefault(False)

    @property
    def busy(self) -> bool:
        """Whether a check is running, or waiting for a pause in the typing."""
        return self.job.running or self._typing_pause.isActive()

    def ask_for_file(self) -> None:
        ask_to_open(self, self.windowTitle(), kinds=TABLES, chosen=self.take, folder=self.state.folder)

    def take_clipboard(self) -> None:
        self.take(PastedText(QApplication.clipboard().text()))

    def take(self, source: Source) -> None:
        """Make this the source. A subclass extends the method to read it."""
        if isinstance(source, Path):
            self.state.remember_folder(source)
        self._source = source
        self.source_name.setText(printable(source.name))

    def done(self, result: int) -> None:
        self._typing_pause.stop()
        self.job.abandon()
        super().done(result)

    def _check(self) -> None:
        """Check the source with the current answers. It is called when the typing pauses."""
        raise NotImplementedError
