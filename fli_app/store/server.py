"""A database on a PostgreSQL server."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

import sqlalchemy as sa

from fli_app.common.errors import FliError
from fli_app.store.health import APPLICATION_ID

_CONNECT_SECONDS = 10
_UNREACHABLE = "cannot be reached. Check the address, the password and the network; then see what was saved"
_UNREACHABLE_SQLSTATES = (
    "08",
    "57P",
)  # the starts of the codes for a failed connection, and for a server shutting down
_CAUSE_BY_SQLSTATE = {
    "55P03": "is in use by another program. Nothing was changed. Try again when that has finished",
    "25006": "is read-only. Nothing was changed",
    "42501": "does not let this user write or read it. Nothing was changed. Ask its administrator",
    "53100": "cannot grow: the server's disk is full. Nothing was changed",
}


class Server:
    """Connects to a database on a PostgreSQL server, and words its errors.

    `name` is what messages call it. `wait_seconds` is how long to wait for another program's lock.
    """

    def __init__(self, url: sa.URL, name: str, wait_seconds: float) -> None:
        self._name = name
        self._wait_ms = max(round(1000 * wait_seconds), 1)  # to PostgreSQL, 0 would mean no limit
        self._passwords = _passwords_for(url)
        defaults = {"connect_timeout": _CONNECT_SECONDS, "client_encoding": "utf8"}
        connect_args = {option: value for option, value in defaults.items() if option not in url.normalized_query}
        try:
            self._engine = sa.create_engine(url, poolclass=sa.NullPool, connect_args=connect_args)
        except ImportError:
            raise FliError('PostgreSQL needs its driver. In the FLI folder: pip install ".[postgresql]"') from None
        except (sa.exc.ArgumentError, ValueError):
            raise FliError("The options in the database URL cannot be read.") from None

    @contextmanager
    def begin(self, *, write: bool, migrate: bool = False) -> Iterator[sa.Connection]:
        """Begin a transaction. As on SQLite, a reader sees one moment and writers take turns.

        `migrate` matters only to SQLite.
        """
        level = "READ COMMITTED" if write else "REPEATABLE READ"
        with self._engine.execution_options(isolation_level=level).begin() as connection:
            # Doubles must come back exactly, whatever the server's own setting.
            connection.exec_driver_sql(f"SET LOCAL lock_timeout = {self._wait_ms}; SET LOCAL extra_float_digits = 3")
            if write:
                connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({APPLICATION_ID})")
            yield connection

    def refusal(self, error: BaseException) -> FliError:
        """Word an error of the driver for the user, with any password hidden."""
        lines = str(error).splitlines()
        first_line = lines[0] if lines else type(error).__name__
        detail = first_line.rstrip(".")
        for password in self._passwords:
            detail = detail.replace(password, "***")
        sqlstate = getattr(error, "sqlstate", None)
        if sqlstate is None or sqlstate.startswith(_UNREACHABLE_SQLSTATES):
            cause = _UNREACHABLE
        else:
            cause = _CAUSE_BY_SQLSTATE.get(sqlstate, "could not be used")
        return FliError(f"The database {self._name} {cause} ({detail}).")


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
