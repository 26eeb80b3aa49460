"""A database on a PostgreSQL server."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial
from typing import Any

import sqlalchemy as sa

from fli_app.common.errors import FliError
from fli_app.common.progress import collector_paused
from fli_app.store import tables
from fli_app.store.health import APPLICATION_ID
from fli_app.store.heartbeat import BEATS_PER_TIMEOUT, Heartbeat

# The URL's own values win over these two sets. Each side gives up a dead network after 90 s.
_CLIENT_OPTIONS = {
    "client_encoding": "utf8",
    "connect_timeout": 10,  # s
    "keepalives": 1,
    "keepalives_idle": 30,  # s
    "keepalives_interval": 10,  # s
    "keepalives_count": 6,
    "tcp_user_timeout": 90_000,  # ms
}
_IDLE_TIMEOUT = "idle_in_transaction_session_timeout"
_SERVER_SETTINGS = {
    "tcp_keepalives_idle": 30,  # s
    "tcp_keepalives_interval": 10,  # s
    "tcp_keepalives_count": 6,
    "tcp_user_timeout": 90_000,  # ms
    _IDLE_TIMEOUT: 120_000,  # ms
}
# The source of a setting is "client" if it came with the connection, as from the URL's `options`.
_APPLY_SETTINGS = """
    SELECT set_config(name, wanted.value, true)
    FROM pg_settings JOIN unnest(%s::text[], %s::text[]) AS wanted (name, value) USING (name)
    WHERE source <> 'client'
"""
_READ_SESSION = f"SELECT pg_backend_pid(), 1000 * extract(epoch FROM current_setting('{_IDLE_TIMEOUT}')::interval)"
_BYTES_PER_MESSAGE = 200_000  # few enough to arrive within the idle timeout on a slow line

_UNREACHABLE = "cannot be reached. Check the address, the password and the network; then see what was saved"
_LOST = "cannot be reached: the connection was lost. Nothing was changed. Check the network, and do the work again"
_LOST_IN_COMMIT = (
    "cannot be reached: the connection was lost just as FLI was saving. Check the network, see whether the work was "
    "saved, and if not do it again"
)
# The starts of the codes for a failed connection, a server that is shutting down, and the idle timeout.
_UNREACHABLE_SQLSTATES = ("08", "57P", "25P03")
_NO_RIGHT = "42501"
_NO_USABLE_SCHEMA = "3F000"
_NO_SUCH_TABLE = "42P01"
_NEEDS_GRANTS = (
    "does not let this user write or read it. Nothing was changed. Ask its owner to grant SELECT and INSERT on all "
    "of its tables"
)
_NEEDS_OWNER = (
    "does not let this user create or upgrade FLI's tables. Nothing was changed. Its owner must open it once with "
    "this release of FLI, and grant other users USAGE on its schema"
)
_NEEDS_CONNECT = "does not let this user connect. Ask its owner to grant CONNECT on it"
_CAUSE_BY_SQLSTATE = {
    "55P03": "is in use by another program. Nothing was changed. Try again when that has finished",
    "25006": "is read-only. Nothing was changed",
    _NO_RIGHT: _NEEDS_GRANTS,
    "53100": "cannot grow: the server's disk is full. Nothing was changed",
}


class Server:
    """Connects to a database on a PostgreSQL server, and words its errors.

    `name` is what messages call it. `wait_seconds` is how long to wait for another program's lock.
    """

    def __init__(self, url: sa.URL, name: str, wait_seconds: float) -> None:
        self._name = name
        wait_ms = max(round(1000 * wait_seconds), 1)  # to PostgreSQL, 0 would mean no limit
        self._settings = {**_SERVER_SETTINGS, "lock_timeout": wait_ms}
        self._passwords = _passwords_for(url)
        try:
            from psycopg import ClientCursor
        except ImportError:
            raise FliError('PostgreSQL needs its driver. In the FLI folder: pip install ".[postgresql]"') from None
        connect_args: dict[str, Any] = {
            option: value for option, value in _CLIENT_OPTIONS.items() if option not in url.normalized_query
        }
        # The server's idle timeout does not run between the several messages of a prepared statement or a pipeline.
        # So the driver fills in the values, and each statement goes as one message.
        connect_args.update(cursor_factory=ClientCursor, prepare_threshold=None)
        try:
            self._engine = sa.create_engine(url, poolclass=sa.NullPool, connect_args=connect_args)
        except (sa.exc.ArgumentError, ValueError):
            raise FliError("The options in the database URL cannot be read.") from None
        sa.event.listen(self._engine, "do_executemany", _execute_without_pipeline)

    @contextmanager
    def begin(self, *, write: bool, migrate: bool = False) -> Iterator[sa.Connection]:
        """Begin a transaction. As on SQLite, a reader sees one moment and writers take turns.

        With `migrate`, it is to create or change tables.
        """
        level = "READ COMMITTED" if write else "REPEATABLE READ"
        with (
            collector_paused(),  # a garbage collection on the heartbeat's threads could destroy widgets there
            self._engine.execution_options(isolation_level=level).connect() as connection,
            closing(self._start_session(connection)) as heartbeat,
        ):
            cause_if_lost = _LOST
            try:
                if write:
                    connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({APPLICATION_ID})")
                yield connection
                failed_beat = heartbeat.end_beats()
                if failed_beat:  # it has ended the transaction, and a commit might not say so
                    connection.invalidate()
                    raise self._worded(_LOST, failed_beat)
                if write:
                    cause_if_lost = _LOST_IN_COMMIT
                connection.commit()
            except sa.exc.DBAPIError as error:
                sqlstate = getattr(error.orig, "sqlstate", None)
                if heartbeat.has_cut:
                    raise self._worded(cause_if_lost, TimeoutError("the server stopped answering")) from None
                if error.connection_invalidated:
                    raise self._worded(cause_if_lost, error.orig or error) from None
                if migrate and sqlstate in (_NO_RIGHT, _NO_USABLE_SCHEMA):
                    raise self._worded(_NEEDS_OWNER, error.orig or error) from None
                raise
            finally:
                heartbeat.end_beats()
                _roll_back(connection)

    def require_right_to_delete(self, connection: sa.Connection) -> None:
        """Refuse a user who may not delete from every table, as a restore must."""
        query = "SELECT name FROM unnest(%s::text[]) AS name WHERE NOT has_table_privilege(name, 'DELETE')"
        table_name = connection.exec_driver_sql(query, (list(tables.metadata.tables),)).scalar()
        if table_name:
            raise FliError(
                f"The database {self._name} does not let this user restore a backup. Nothing was changed. Ask its "
                f"owner to restore it, or to grant DELETE on all of its tables (it is not granted on {table_name})."
            )

    @staticmethod
    def is_missing_table(error: BaseException) -> bool:
        """Tell whether an error of the driver says that a table is not there."""
        return getattr(error, "sqlstate", None) == _NO_SUCH_TABLE

    def refusal(self, error: BaseException) -> FliError:
        """Word an error of the driver for the user, with any password hidden."""
        sqlstate = getattr(error, "sqlstate", None)
        if sqlstate is None and "CONNECT privilege" in str(error):  # a refused connection comes without a code
            cause = _NEEDS_CONNECT
        elif sqlstate is None or sqlstate.startswith(_UNREACHABLE_SQLSTATES):
            cause = _UNREACHABLE
        else:
            cause = _CAUSE_BY_SQLSTATE.get(sqlstate, "could not be used")
        return self._worded(cause, error)

    def _worded(self, cause: str, error: BaseException) -> FliError:
        lines = str(error).splitlines()
        first_line = lines[0] if lines else type(error).__name__
        detail = first_line.rstrip(".")
        for password in self._passwords:
            detail = detail.replace(password, "***")
        return FliError(f"The database {self._name} {cause} ({detail}).")

    def _start_session(self, connection: sa.Connection) -> Heartbeat:
        """Give the transaction its settings, and start a heartbeat that suits them."""
        driver = connection.connection.driver_connection
        usual_timeout_ms = _SERVER_SETTINGS[_IDLE_TIMEOUT]
        # Until the session is known, no other connection can vouch for it.
        with closing(Heartbeat(driver, _beat_seconds(usual_timeout_ms), is_session_alive=lambda: False)):
            # Doubles must come back exactly, whatever the server's own setting.
            connection.exec_driver_sql("SET LOCAL extra_float_digits = 3")
            values = [str(value) for value in self._settings.values()]
            connection.exec_driver_sql(_APPLY_SETTINGS, (list(self._settings), values))
            process_id, timeout_ms = connection.exec_driver_sql(_READ_SESSION).one()
        timeout_ms = min(float(timeout_ms) or usual_timeout_ms, usual_timeout_ms)  # 0 is no limit
        heartbeat = Heartbeat(driver, _beat_seconds(timeout_ms), partial(self._is_session_alive, process_id))
        sa.event.listen(connection, "after_cursor_execute", lambda *_: heartbeat.note_answer())
        return heartbeat

    def _is_session_alive(self, process_id: int) -> bool:
        """Ask the server, over a new connection, whether it still has the session of this process."""
        try:
            with self._engine.connect() as connection:
                query = "SELECT 1 FROM pg_stat_activity WHERE pid = %s"
                return connection.exec_driver_sql(query, (process_id,)).first() is not None
        except sa.exc.DBAPIError:
            return False


def _beat_seconds(idle_timeout_ms: float) -> float:
    return idle_timeout_ms / 1000 / BEATS_PER_TIMEOUT


def _roll_back(connection: sa.Connection) -> None:
    """Roll back what is not committed. Where the connection is lost, the server does that by itself."""
    try:
        connection.rollback()
    except sa.exc.DBAPIError:
        connection.invalidate()


def _execute_without_pipeline(cursor: Any, statement: str, value_rows: list[Any], _context: object) -> bool | None:
    """Run a statement once for each tuple of values, many to a message. This is a `do_executemany` event."""
    from psycopg.adapt import Transformer

    if not isinstance(value_rows[0], tuple):
        return None
    as_literal = Transformer(cursor).as_literal  # the driver's own quoting
    template = statement.encode(cursor.connection.info.encoding) + b";"
    message = bytearray()
    for values in value_rows:
        message += template % tuple(b"NULL" if value is None else as_literal(value) for value in values)
        if len(message) >= _BYTES_PER_MESSAGE:
            cursor.execute(bytes(message))
            message.clear()
    if message:
        cursor.execute(bytes(message))
    return True


def _passwords_for(url: sa.URL) -> list[str]:
    """List the passwords in the URL and the environment, so that messages can hide them."""
    options = url.normalized_query
    passwords = [
        url.password,
        os.environ.get("PGPASSWORD"),
        *options.get("password", ()),
        *options.get("sslpassword", ()),
    ]
    return [str(password) for password in passwords if password]
