"""Where a database is: a file, or a PostgreSQL server. No message here repeats what may be a password."""

import re
from pathlib import Path
from urllib.parse import quote

import sqlalchemy as sa

from fli_app.common.errors import FliError

_FORMS = "Give a file's path, sqlite:///path, or postgresql://user@host/database."
_MISTYPED_URL = re.compile(r"password\s*=|^\s*postgres\w*(\+\w+)?:|^[^/\\:]{2,}:.*@", re.IGNORECASE)


def locate(location: str | Path) -> Path | sa.URL:
    """The file or the server that a path or a SQLAlchemy URL names."""
    if isinstance(location, Path):
        return location.expanduser()
    scheme, is_url, rest = location.strip().partition("://")
    if not is_url and not _MISTYPED_URL.search(location):
        return Path(location).expanduser()
    on_server = scheme.partition("+")[0].lower() in ("postgresql", "postgres")
    try:
        url = sa.make_url(f"postgresql+psycopg://{_with_password_quoted(rest)}" if on_server else location)
    except (sa.exc.ArgumentError, ValueError):
        raise FliError(f"The database URL cannot be read. {_FORMS}") from None
    if on_server:
        return url
    if url.get_backend_name() != "sqlite" or url.database in (None, "", ":memory:"):
        raise FliError(f"FLI keeps its records in a SQLite file or on PostgreSQL. {_FORMS}")
    return Path(str(url.database)).expanduser()


def name_of(place: Path | sa.URL) -> str:
    """For people to read: a server goes without its password and options."""
    if isinstance(place, Path):
        return str(place)
    return sa.URL.create("postgresql", place.username, None, place.host, place.port, place.database).render_as_string()


def _with_password_quoted(rest: str) -> str:
    """An @ in a password would end it early, and its remainder would be shown as the host's name."""
    address, *options = re.split(r"(?=\?\w+=)", rest, maxsplit=1)
    if found := re.fullmatch(r"([^:/@]*):(.*)@(.*)", address, re.DOTALL):
        address = f"{found[1]}:{quote(found[2], safe='%')}@{found[3]}"
    return address + "".join(options).replace("@", "%40")
