"""Assesses every bridge on a worker thread, so that the window stays responsive."""

import sys
from contextlib import ExitStack
from queue import SimpleQueue

from PySide6.QtCore import QObject, QThread, QTimer, Signal

from fli_app.common.lasting_objects import making_lasting_objects
from fli_app.common.units import Units
from fli_app.records.bridges import Bridge
from fli_app.services.assessment.bridge_assessment import Assessment
from fli_app.services.editing.workspace import Workspace
from fli_app.services.fleet.overview import FleetRow, assess_in_chunks, row_of

_POLL_MS = 500
_THREAD_SWITCH_SECONDS = 1e-4


class _Worker(QThread):
    """Assesses the bridges a chunk at a time, and queues each chunk's rows for the window's thread."""

    def __init__(self, workspace: Workspace, bridges: list[Bridge], units: Units, parent: QObject) -> None:
        super().__init__(parent)
        self._chunks = assess_in_chunks(workspace, bridges, units)
        self.results: SimpleQueue[list[FleetRow]] = SimpleQueue()
        self.error: Exception | None = None

    def run(self) -> None:
        try:
            for chunk in self._chunks:
                self.results.put([row_of(assessment) for assessment in chunk])
                if self.isInterruptionRequested():
                    return
        except Exception as error:  # raised again on the window's thread
            self.error = error


class FleetAssessor(QObject):
    """Holds the list of bridges, and the latest assessment of each in `rows`, by the bridge's id.

    `rows` lacks the bridges that are not assessed yet, so that a figure from before a reload is never shown.
    """

    changed = Signal()

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self._worker: _Worker | None = None
        self._while_running = ExitStack()
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._collect_results)
        self.bridges: list[Bridge] = []
        self.rows: dict[str, FleetRow] = {}

    @property
    def running(self) -> bool:
        return self._worker is not None

    def start(self, units: Units) -> None:
        """Discard all rows, read the list of bridges again, and start assessing them."""
        self.stop()
        self.bridges = self._workspace.bridges()
        self.rows = {}
        # A garbage collection on the worker's thread could destroy widgets there, and would stall the window.
        self._while_running.enter_context(making_lasting_objects())
        # Painting a table calls into Python for every cell, and each call waits one switch interval for the worker.
        self._while_running.callback(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(_THREAD_SWITCH_SECONDS)
        self._worker = _Worker(self._workspace, self.bridges, units, parent=self)
        self._worker.finished.connect(self._collect_results)
        self._worker.start()
        self._timer.start()
        self.changed.emit()

    def stop(self) -> None:
        """Wait for the worker to finish its chunk, and keep the rows that it has made."""
        if self._worker:
            self._worker.requestInterruption()
            self._worker.wait()
            self._collect_results()

    def put(self, assessment: Assessment) -> None:
        """Store the latest assessment of one bridge. The worker will not overwrite it."""
        bridge = assessment.bridge
        previous_row = self.rows.get(bridge.id)
        if bridge not in self.bridges:
            self.bridges = self._workspace.bridges()
        elif previous_row and previous_row.assessment == assessment:
            return
        self.rows[bridge.id] = row_of(assessment)
        self.changed.emit()

    def _collect_results(self) -> None:
        worker = self._worker
        if worker is None:
            return
        finished = worker.isFinished()  # asked before the queue is emptied, so that no chunk is left in it
        while not worker.results.empty():
            for row in worker.results.get():
                self.rows.setdefault(row.assessment.bridge.id, row)
        if finished:
            worker.wait()
            worker.deleteLater()
            self._worker = None
            self._timer.stop()
            self._while_running.close()
        self.changed.emit()
        if finished and worker.error:
            raise worker.error
