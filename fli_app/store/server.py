"""A database on a PostgreSQL server."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

import sqlalchemy as sa

from fli_app.common.errors import FliError
from fli_app.store.health import APPLICATION_ID

_CONNECT_SECONDS = 10
_NOT_ALLOWED = "does not let this user write or read it. Nothing was changed. Ask its administrator"
_CAUSES = {  # by SQLSTATE
    "55P03": "is in use by another program. Nothing was changed. Try again when that has finished",
    "25006": "is read-only. Nothing was changed",
    "42501": _NOT_ALLOWED,
    "53100": "cannot grow: the server's disk is full. Nothing was changed",
}


class Server:
    def __init__(self, url: sa.URL, name: str, wait_seconds: float) -> None:
        self._name, self._wait_ms = name, max(round(1000 * wait_seconds), 1)
        options = url.normalized_query
        secrets = [url.password, os.environ.get("PGPASSWORD"), *options.get("password", ())]
        self._secrets = [str(secret) for secret in (*secrets, *options.get("sslpassword", ())) if secret]
        defaults = {"connect_timeout": _CONNECT_SECONDS, "client_encoding": "utf8"}
        try:
            self._engine = sa.create_engine(
                url, poolclass=sa.NullPool, connect_args={key: defaults[key] for key in defaults.keys() - options}
            )
        except ImportError:
            raise FliError('PostgreSQL needs its driver. In the FLI folder: pip install ".[postgresql]"') from None
        except (sa.exc.ArgumentError, ValueError):
            raise FliError("The options in the database URL cannot be read.") from None

    @contextmanager
    def begin(self, *, write: bool, migrate: bool = False) -> Iterator[sa.Connection]:
        """As on SQLite, a reader sees one moment and writers take turns."""
        level = "READ COMMITTED" if write else "REPEATABLE READ"
        with self._engine.execution_options(isolation_level=level).begin() as connection:
            # Doubles must come back exactly, whatever the server's own setting.
            connection.exec_driver_sql(f"SET LOCAL lock_timeout = {self._wait_ms}; SET LOCAL extra_float_digits = 3")
            if write:
                connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({APPLICATION_ID})")
            yield connection

    def refusal(self, error: BaseException) -> FliError:
        detail = (str(error).splitlines() or [type(error).__name__])[0].rstrip(".")
        for secret in self._secrets:
            detail = detail.replace(secret, "***")
        state = getattr(error, "sqlstate", None)
        lost = "cannot be reached. Check the address, the password and the network; then see what was saved"
        cause = lost if state is None or state.startswith(("08", "57P")) else _CAUSES.get(state, "could not be used")
        return FliError(f"The database {self._name} {cause} ({detail}).")
