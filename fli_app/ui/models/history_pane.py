"""The load history that the form names: its file's channels, a plot of the chosen one, and its rainflow histogram."""

from functools import partial
from operator import attrgetter

from PySide6.QtCore import Signal
from PySide6.QtGui import QColor, QHideEvent, QShowEvent

from fli_app.charts.chart import no_chart
from fli_app.common.blocks import Heading, Paragraph, Verdict
from fli_app.common.errors import FliError
from fli_app.exchange.cases.reading import CaseData
from fli_app.models.history_preview import HistoryPreview, HistorySource, ListedChannel
from fli_app.records.actions import ActionCode
from fli_app.ui.job import JobBar, TypingPause
from fli_app.ui.pane import Pane
from fli_app.ui.plots.plot import Plot
from fli_app.ui.state import SharedState
from fli_app.ui.theme import colours
from fli_app.ui.widgets.page import TextPage
from fli_app.ui.widgets.table import TableColumn, TableView
from fli_app.ui.widgets.text import Label

_NO_CHARTS = (no_chart("History", "No channel has been read."), no_chart("Rainflow count (cycles)", "No cycles yet."))


class HistoryPane(Pane):
    """The preview of a load history. It reads the file off the window's thread, and only while it is on show."""

    channel_chosen = Signal(str)  # by the user, with the text that chooses it in a case

    def __init__(self, state: SharedState) -> None:
        super().__init__(state)
        self._source: HistorySource | None = None
        self._keys: CaseData = {}
        self._preview = HistoryPreview("")
        self._pause = TypingPause(self, self._read)

        self.title = Label(elide=True, scale=1.15)
        self.job = JobBar()
        self.problem = Label(wrap=True, alert=True)
        self.channels = TableView("Channels. Choose one to plot it", "No channels", identity=attrgetter("number"))
        self.channels.setMinimumWidth(430)
        self.page = TextPage("What was read, and warnings")
        self.plots = [Plot(), Plot()]
        self.add_row((self.title, self.job), (1, 1))
        self.add_row((self.problem,))
        self.add_row((self.channels, self.page), (1, 1), 2)
        self.add_row(self.plots, (3, 2), 3)
        self.share_room()

        self.channels.selected.connect(self._announce_choice)
        state.appearance_changed.connect(lambda: self._display(self._preview))

    @property
    def busy(self) -> bool:
        return self.job.running or self._pause.isActive()

    def follow(self, source: HistorySource | None, keys: CaseData) -> bool:
        """Take the history's keys as they are typed now. Say whether they have changed."""
        if keys == self._keys:
            return False
        is_other_file = source is None or keys.get(source.file_key) != self._keys.get(source.file_key)
        self._source = source
        self._keys = keys
        self.stop()
        if is_other_file:
            self._display(HistoryPreview(""))
        if keys and self.isVisible():
            self._pause.start()
        return True

    def stop(self) -> None:
        self._pause.stop()
        self.job.abandon()

    def showEvent(self, event: QShowEvent) -> None:
        """Read the file again, since another program may have changed it."""
        super().showEvent(event)
        if self._keys:
            self._pause.start()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self.stop()

    def _read(self) -> None:
        if self._source and self._keys:
            self.job.start(partial(self._source.preview, self._keys), self._display, self._display_refusal)

    def _display_refusal(self, error: FliError) -> None:
        self._display(HistoryPreview(self._preview.title, self._preview.channels, problem=str(error)))

    def _display(self, preview: HistoryPreview) -> None:
        self._preview = preview
        self.title.setText(preview.title)
        self.problem.setText(preview.problem)
        self.problem.setVisible(bool(preview.problem))
        warnings = [Verdict(f"Warning: {warning.message}", ActionCode.REFER) for warning in preview.warnings]
        count = [Heading(f"{len(warnings)} warnings")] if len(warnings) > 1 else []
        self.page.show_blocks([*count, *warnings, Paragraph(preview.description)])
        for plot, chart in zip(self.plots, preview.charts or _NO_CHARTS, strict=True):
            plot.draw(chart)

        self.channels.blockSignals(True)
        self.channels.fill(_columns(), preview.channels)
        in_use = [channel for channel in preview.channels if channel.use in ("Loads", "Peaks")]
        if in_use:
            self.channels.select(in_use[0].number)
        else:
            self.channels.clearSelection()
        self.channels.blockSignals(False)

    def _announce_choice(self) -> None:
        channel: ListedChannel | None = self.channels.current()
        if channel:
            self.channel_chosen.emit(channel.choice)


def _columns() -> list[TableColumn]:
    def colour_of_use(channel: ListedChannel) -> QColor | None:
        return None if channel.use else colours().named("muted")

    return [
        TableColumn("No.", lambda channel: str(channel.number), right=True),
        TableColumn("Channel", attrgetter("name"), max_width=220),
        TableColumn("Unit", attrgetter("unit")),
        TableColumn("First value", attrgetter("first_value"), right=True, max_width=150),
        TableColumn("Read as", lambda channel: channel.use or "Not read", colour=colour_of_use),
    ]
