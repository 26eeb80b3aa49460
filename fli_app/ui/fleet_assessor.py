"""Every bridge's assessment, worked out off the window's thread."""

import sys
from contextlib import ExitStack
from queue import SimpleQueue

from PySide6.QtCore import QObject, QThread, QTimer, Signal

from fli_app.common.progress import collector_paused
from fli_app.common.units import Units
from fli_app.records.bridges import Bridge
from fli_app.services.assessment.bridge_assessment import Assessment
from fli_app.services.editing.workspace import Workspace
from fli_app.services.fleet.overview import FleetRow, assess_in_chunks, row_of

_POLL_MS = 500
_SWITCH_SECONDS = 1e-4


class _Worker(QThread):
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
    """`rows` lacks the bridges that are not assessed yet: a figure from before a reload is never shown."""

    changed = Signal()

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self._worker: _Worker | None = None
        self._while_running = ExitStack()
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._collect)
        self.bridges: list[Bridge] = []
        self.rows: dict[str, FleetRow] = {}

    @property
    def running(self) -> bool:
        return self._worker is not None

    def start(self, units: Units) -> None:
        self.stop()
        self.bridges, self.rows = self._workspace.bridges(), {}
        # A collection on the worker's thread could destroy widgets there, and would stall the window.
        self._while_running.enter_context(collector_paused())
        # Painting a table calls into Python for every cell, and each call waits this long for the worker.
        self._while_running.callback(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(_SWITCH_SECONDS)
        self._worker = _Worker(self._workspace, self.bridges, units, self)
        self._worker.finished.connect(self._collect)
        self._worker.start()
        self._timer.start()
        self.changed.emit()

    def stop(self) -> None:
        if self._worker:
            self._worker.requestInterruption()
            self._worker.wait()
            self._collect()

    def put(self, assessment: Assessment) -> None:
        """One bridge's latest figures, which the worker will not overwrite."""
        bridge, before = assessment.bridge, self.rows.get(assessment.bridge.id)
        if bridge not in self.bridges:
            self.bridges = self._workspace.bridges()
        elif before and before.assessment == assessment:
            return
        self.rows[bridge.id] = row_of(assessment)
        self.changed.emit()

    def _collect(self) -> None:
        if (worker := self._worker) is None:
            return
        done = worker.isFinished()
        while not worker.results.empty():
            for row in worker.results.get():
                self.rows.setdefault(row.assessment.bridge.id, row)
        if done:
            worker.wait()
            worker.deleteLater()
            self._worker = None
            self._timer.stop()
            self._while_running.close()
        self.changed.emit()
        if done and worker.error:
            raise worker.error
