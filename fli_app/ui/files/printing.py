"""Previewing a report, and printing it or saving it as a PDF."""

import tempfile
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from pathlib import Path

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QKeySequence, QPainter, QPaintEvent, QPalette, QResizeEvent, QShortcut
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QAbstractScrollArea, QDialog, QHBoxLayout, QVBoxLayout, QWidget

from fli_app.common.errors import FliError
from fli_app.common.formatting import plural
from fli_app.common.progress import CancelledError, Progress, silent
from fli_app.reports.document import Document, kept_unsaved
from fli_app.ui.files.saving import PDF, save_file
from fli_app.ui.job import JobDialog
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.text import Label

WriteReport = Callable[[Path, Progress], object]

_USUAL_SIZE = QSize(900, 900)
_LARGEST_SHARE_OF_WINDOW = 0.95
_GAP = 12  # pixels round each page
_SCROLL_STEP = 40  # pixels


def preview_report(state: SharedState, parent: QWidget, title: str, write: WriteReport, name: str = "") -> None:
    """Lay a report out off the window's thread, and show it in a preview from which it can be printed or saved.

    `write` is the function that would save the report as a PDF at a path. `name` is offered as the name of that file.
    """

    def show(document: Document) -> None:
        PrintPreview(state, parent, title, document, file_name=name or title).open()

    JobDialog(parent, title, work=partial(_laid_out, write), done=show)


def print_document(document: Document, printer: QPrinter, progress: Progress = silent) -> int:
    """Print the pages that the printer is set to, each scaled to fit its paper. Return how many pages that was."""
    page_indices = _chosen_pages(document, printer)
    printer.setFullPage(True)  # the pages have margins of their own
    paper = printer.paperRect(QPrinter.Unit.DevicePixel)
    scale = min(paper.width() / document.page_size.width(), paper.height() / document.page_size.height())
    painter = QPainter()
    if not painter.begin(printer):
        raise _printer_refusal(printer)
    try:
        for position, page_index in enumerate(page_indices):
            progress("Printing", position, len(page_indices))
            if position > 0 and not printer.newPage():
                raise _printer_refusal(printer)
            painter.save()
            painter.scale(scale, scale)
            document.draw_page(painter, page_index)
            painter.restore()
    except CancelledError:
        printer.abort()
        raise
    finally:
        has_ended = painter.end()
    if not has_ended or printer.printerState() == QPrinter.PrinterState.Error:
        raise _printer_refusal(printer)
    return len(page_indices)


class PrintPreview(QDialog):
    """Shows the pages of a report, with buttons to print them and to save them as a PDF.

    It closes before either starts, because only one thread at a time may draw the pages.
    """

    def __init__(self, state: SharedState, parent: QWidget, title: str, document: Document, file_name: str) -> None:
        super().__init__(parent)
        self._state = state
        self._parent = parent
        self._title = title
        self._document = document
        self._file_name = file_name
        self.setWindowTitle(f"Print preview – {title}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

        self.pages = _PagesView(document)
        self.print_button = button("&Print…", self._ask_for_printer)
        self.print_button.setDefault(True)
        self.save_button = button("&Save as PDF…", self._save_as_pdf)
        QShortcut(QKeySequence("Ctrl+P"), self, self._ask_for_printer)
        QShortcut(QKeySequence("Ctrl+S"), self, self._save_as_pdf)
        buttons = QHBoxLayout()
        buttons.addWidget(Label(f"{plural(document.page_count, 'page')}, {document.paper.name()}"), stretch=1)
        buttons.addWidget(self.print_button)
        buttons.addWidget(self.save_button)
        buttons.addWidget(button("Close", self.reject))
        layout = QVBoxLayout(self)
        layout.addWidget(self.pages, stretch=1)
        layout.addLayout(buttons)
        self.resize(_USUAL_SIZE.boundedTo(parent.window().size() * _LARGEST_SHARE_OF_WINDOW))
        self.pages.setFocus()

    @cached_property
    def printer(self) -> QPrinter:
        """The printer and its settings. They are looked up only when needed, which can be slow on a network."""
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setDocName(self._title)
        printer.setPageSize(self._document.paper)
        return printer

    def _ask_for_printer(self) -> None:
        dialog = QPrintDialog(self.printer, self)
        dialog.setMinMax(1, self._document.page_count)
        dialog.accepted.connect(self._print, Qt.ConnectionType.QueuedConnection)  # once that dialog has closed
        QDialog.open(dialog)  # PySide hides this method behind one that needs a slot

    def _print(self) -> None:
        state = self._state
        printer = self.printer

        def report(page_count: int) -> None:
            state.status_message.emit(f"Sent {plural(page_count, 'page')} to {_destination(printer)}.")

        self.accept()
        JobDialog(self._parent, self._title, work=partial(print_document, self._document, printer), done=report)

    def _save_as_pdf(self) -> None:
        self.accept()
        save_file(self._state, self._parent, self._title, self._file_name, PDF, write=self._document.save)


class _PagesView(QAbstractScrollArea):
    """Shows the pages one below another, as wide as there is room for. It draws only those that are in view."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.setAccessibleName("Pages of the report")
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.verticalScrollBar().setSingleStep(_SCROLL_STEP)

    @property
    def _scale(self) -> float:
        return max(self.viewport().width() - 2 * _GAP, 1) / self._document.page_size.width()

    @property
    def _page_pitch(self) -> int:
        """The distance from the top of one page to the top of the next, in pixels."""
        return round(self._scale * self._document.page_size.height()) + _GAP

    def resizeEvent(self, event: QResizeEvent) -> None:
        whole_height = self._document.page_count * self._page_pitch + _GAP
        self.verticalScrollBar().setRange(0, max(whole_height - self.viewport().height(), 0))
        self.verticalScrollBar().setPageStep(self.viewport().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        top = self.verticalScrollBar().value()
        first_page = top // self._page_pitch
        last_page = min((top + self.viewport().height()) // self._page_pitch, self._document.page_count - 1)
        size = self._document.page_size
        with QPainter(self.viewport()) as painter:
            painter.fillRect(event.rect(), self.palette().color(QPalette.ColorRole.Mid))
            painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
            for index in range(first_page, last_page + 1):
                painter.save()
                painter.translate(_GAP, _GAP + index * self._page_pitch - top)
                painter.scale(self._scale, self._scale)
                painter.fillRect(QRectF(0, 0, size.width(), size.height()), Qt.GlobalColor.white)
                self._document.draw_page(painter, index)
                painter.restore()


def _laid_out(write: WriteReport, progress: Progress) -> Document:
    with tempfile.TemporaryDirectory(prefix="fli-") as folder, kept_unsaved() as documents:
        write(Path(folder) / "report.pdf", progress)
    return documents[0]


def _chosen_pages(document: Document, printer: QPrinter) -> Sequence[int]:
    """List the indices of the pages in the order of printing, with any copies that the printer cannot make itself."""
    indices = list(range(document.page_count))
    ranges = printer.pageRanges()
    if printer.printRange() == QPrinter.PrintRange.PageRange and not ranges.isEmpty():
        indices = [index for index in indices if ranges.contains(index + 1)]
    if not indices:
        raise FliError(f"None of the chosen pages exists. The report has {plural(document.page_count, 'page')}.")
    if printer.pageOrder() == QPrinter.PageOrder.LastPageFirst:
        indices.reverse()
    return indices if printer.supportsMultipleCopies() else indices * printer.copyCount()


def _destination(printer: QPrinter) -> str:
    return printer.outputFileName() or printer.printerName() or "the printer"


def _printer_refusal(printer: QPrinter) -> FliError:
    return FliError(
        f"The report could not be printed to {_destination(printer)}. Check that it can be reached, or save the "
        "report as a PDF."
    )
