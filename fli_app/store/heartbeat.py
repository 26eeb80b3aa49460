"""Keeps a transaction on a server alive while FLI works, and ends it when the server has stopped answering.

The server ends a session that is silent inside a transaction, so that a client which has lost its network frees its
lock. A healthy client therefore has to speak now and then. TCP's keepalives are not enough for either side, since a
proxy or a tunnel answers them although it passes nothing on.
"""

import socket
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

BEATS_PER_TIMEOUT = 6  # how often the client speaks within the time that the server waits
_SILENT_BEATS_BEFORE_ASKING = 2
_SILENT_BEATS_BEFORE_CUTTING = BEATS_PER_TIMEOUT + 1


class Heartbeat:
    """Watches one psycopg `connection`, on threads of its own, until `close`.

    Every `beat_seconds` it sends a statement. Where that gets no answer, as behind a long statement, it calls
    `is_session_alive`, which asks over another connection. If neither answers for long, it cuts the connection, and
    whoever waits on that gets an error.
    """

    def __init__(self, connection: Any, beat_seconds: float, is_session_alive: Callable[[], bool]) -> None:
        self.has_cut = False
        self._connection = connection
        self._beat_seconds = beat_seconds
        self._is_session_alive = is_session_alive
        # A handle of its own, since the driver may close its handle and the number be used again.
        self._socket = socket.socket(fileno=socket.dup(connection.fileno()))
        self._silent_beats = 0
        self._error: Exception | None = None
        self._beats_ended = threading.Event()
        self._watch_ended = threading.Event()
        self._beating = _started(self._beat)
        self._watching = _started(self._watch)

    def note_answer(self) -> None:
        """Note that the server has answered."""
        self._silent_beats = 0

    def end_beats(self) -> Exception | None:
        """Send no more statements, and return the error of one that failed. The watch goes on."""
        self._beats_ended.set()
        self._beating.join()
        return self._error

    def close(self) -> None:
        self.end_beats()
        self._watch_ended.set()
        self._watching.join()
        self._socket.close()

    def _beat(self) -> None:
        while not self._beats_ended.wait(self._beat_seconds):
            try:
                self._connection.execute("SELECT 1")  # the driver makes its threads take turns
            except Exception as error:  # raised on the transaction's own thread
                self._error = error
                return
            self.note_answer()

    def _watch(self) -> None:
        # Beats are counted, not seconds, so that a computer which was asleep or busy does not blame the server.
        while not self._watch_ended.wait(self._beat_seconds):
            self._silent_beats += 1
            if self._silent_beats > _SILENT_BEATS_BEFORE_CUTTING:
                self.has_cut = True
                with suppress(OSError):
                    self._socket.shutdown(socket.SHUT_RDWR)
                return
            if self._silent_beats > _SILENT_BEATS_BEFORE_ASKING:
                _started(self._ask_after_session)

    def _ask_after_session(self) -> None:
        if self._is_session_alive():
            self.note_answer()


def _started(work: Callable[[], None]) -> threading.Thread:
    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    return thread
