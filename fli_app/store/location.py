"""Reads where a database is: in a file, or on a PostgreSQL server.

No message here repeats what may be a password.
"""

import re
from pathlib import Path
from urllib.parse import quote

import sqlalchemy as sa

from fli_app.common.errors import FliError

_ACCEPTED_FORMS = "Give a file's path, sqlite:///path, or postgresql://user@host/database."
# Text without "://" that is still no path: it has "password=", starts as "postgresql:", or looks like "user:secret@".
_MISTYPED_URL = re.compile(r"password\s*=|^\s*postgres\w*(\+\w+)?:|^[^/\\:]{2,}:.*@", re.IGNORECASE)


def locate(location: str | Path) -> Path | sa.URL:
    """Return the file or the server that a path or a SQLAlchemy URL names."""
    if isinstance(location, Path):
        return location.expanduser()
    scheme, separator, after_scheme = location.strip().partition("://")
    if not separator and not _MISTYPED_URL.search(location):
        return Path(location).expanduser()
    backend_name = scheme.partition("+")[0]  # a driver may follow, as in postgresql+psycopg
    on_server = backend_name.lower() in ("postgresql", "postgres")
    try:
        url = sa.make_url(f"postgresql+psycopg://{_with_password_quoted(after_scheme)}" if on_server else location)
    except (sa.exc.ArgumentError, ValueError):
        raise FliError(f"The database URL cannot be read. {_ACCEPTED_FORMS}") from None
    if on_server:
        return url
    if url.get_backend_name() != "sqlite" or url.database in (None, "", ":memory:"):
        raise FliError(f"FLI keeps its records in a SQLite file or on PostgreSQL. {_ACCEPTED_FORMS}")
    return Path(str(url.database)).expanduser()


def name_of(place: Path | sa.URL) -> str:
    """Name a database for people to read. A server goes without its password and options."""
    if isinstance(place, Path):
        return str(place)
    url = sa.URL.create(
        "postgresql", username=place.username, host=place.host, port=place.port, database=place.database
    )
    return url.render_as_string()


def _with_password_quoted(after_scheme: str) -> str:
    """Percent-encode the password in `user:password@host/database?options`, and any @ in the options.

    An @ in a password would end it early, and its remainder would be shown as the host's name.
    """
    address, *options = re.split(r"(?=\?\w+=)", after_scheme, maxsplit=1)
    with_password = re.fullmatch(r"([^:/@]*):(.*)@(.*)", address, re.DOTALL)
    if with_password:
        user, password, host_and_database = with_password.groups()
        address = f"{user}:{quote(password, safe='%')}@{host_and_database}"
    return address + "".join(options).replace("@", "%40")
