"""What is particular to PostgreSQL. The tests of merging, backups and faults run on it too."""

import socket
import traceback

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from pypdf import PdfReader

from fli_app import FliError
from fli_app.services.editing import backups
from fli_app.services.editing.workspace import Workspace
from fli_app.store import database, tables, upgrade
from fli_app.store.location import locate, name_of
from tests.support.records import HALF_LIFE, RecordedBridge, figures


def connect(url):
    return sa.create_engine(locate(url), poolclass=sa.NullPool).begin()


def test_the_migrations_build_the_same_tables_there(server_url):
    Workspace(server_url)
    with connect(server_url) as connection:
        context = MigrationContext.configure(connection, opts={"version_table": tables.VERSION_TABLE})
        assert compare_metadata(context, tables.metadata) == []


def test_an_older_format_is_backed_up_and_migrated(server_url):
    with connect(server_url) as connection:
        upgrade.upgrade(connection, "0001")
    RecordedBridge(Workspace(server_url))
    [backup] = backups.automatic_backups(server_url)
    assert (backup.reason, b"pk_links" in backup.path.read_bytes()) == ("before upgrade", False)


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("DROP SCHEMA public CASCADE; CREATE SCHEMA public; CREATE TABLE recipes (name text)", "not an FLI database"),
        ("UPDATE fli_version SET version_num = '9999'", "newer release"),
        ("ALTER DATABASE {name} SET default_transaction_read_only = on", "is read-only. Nothing was changed"),
    ],
)
def test_a_foreign_newer_or_read_only_database_is_refused(server_url, script, cause):
    Workspace(server_url)
    with connect(server_url) as connection:
        connection.exec_driver_sql(script.format(name=locate(server_url).database))
    with pytest.raises(FliError, match=cause):
        RecordedBridge(Workspace(server_url))


def test_a_connection_that_is_cut_stores_nothing(server_url):
    workspace = Workspace(server_url)

    def write():
        with workspace.database.writing() as store:
            store.start_change("test", "recorded")
            store.rows.select(sa.text("SELECT pg_terminate_backend(pg_backend_pid())"))

    with pytest.raises(FliError, match="cannot be reached"):
        write()
    with workspace.database.reading() as store:
        assert store.is_empty()


def test_a_writer_that_waits_too_long_is_told(server_url, monkeypatch):
    monkeypatch.setattr(database, "_WAIT_SECONDS", 0)
    workspace = Workspace(server_url)
    with workspace.database.writing(), pytest.raises(FliError, match="in use by another program"):
        RecordedBridge(workspace)


def test_every_command_works_and_no_password_is_written_anywhere(server_url, fli, workspace, tmp_path, qapp):
    RecordedBridge(workspace).read(300, *HALF_LIFE)
    (tmp_path / "in.csv").write_text("bridge,date,2024-T3 (in),6061-T6 (in)\nB-2,2020-10-27,0.648,0.699")
    said = "".join(
        fli(*arguments, status=status, env={"FLI_DB": server_url}).output
        for status, *arguments in (
            (0, "merge", workspace.database.path),
            (0, "import", tmp_path / "in.csv"),
            (0, "status"),
            (1, "status", "B-3"),
            (0, "export", tmp_path / "out.csv"),
            (0, "report", "-o", tmp_path / "out.pdf"),
            (0, "backup", tmp_path / "out.db"),
        )
    )
    assert figures(Workspace(tmp_path / "out.db")) == figures(Workspace(server_url))
    report = "".join(page.extract_text() for page in PdfReader(tmp_path / "out.pdf").pages)
    assert "postgresql://" in said
    assert "postgresql://" in report
    password = locate(server_url).password
    assert password not in said + report
    for path in tmp_path.rglob("*"):
        assert password.encode() not in bytes(path) + (path.read_bytes() if path.is_file() else b"")


def test_a_wrong_password_is_not_repeated(server_url):
    wrong = locate(server_url).set(password="hunter2").render_as_string(hide_password=False)
    with pytest.raises(FliError, match="password authentication failed") as refusal:
        Workspace(wrong)
    assert "hunter2" not in "".join(traceback.format_exception(refusal.value, limit=0))


@pytest.mark.parametrize(
    "form",
    [
        "postgresql://fli:hunter2@{host}/fli",
        "postgres://fli:a@hunter2/#@{host}/fli",
        "postgresql+psycopg2://fli@{host}/fli?password=a@hunter2",
        "postgresql://fli:hunter2@{host}x/fli",
        "postgresql://fli:hunter2/fli",
        "postgresql:/fli:hunter2@{host}/fli",
        "postgersql://fli:hunter2@{host}/fli",
        "fli:hunter2@{host}/fli",
        "host=127.0.0.1 password=hunter2",
    ],
)
def test_a_server_that_does_not_answer_or_a_mistyped_url_shows_no_password(fli, form, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        message = fli("--db", form.format(host=f"127.0.0.1:{closed.getsockname()[1]}"), "status", status=1).output
    assert "hunter2" not in message
    assert "cannot be reached" in message or "postgresql://user@host/database" in message
    assert list(tmp_path.iterdir()) == []


def test_a_password_may_hold_any_character():
    url = locate("postgresql://fli:p@ss:w/rd%25@depot:5433/fli?sslmode=require")
    assert (url.password, url.query["sslmode"], name_of(url)) == (
        "p@ss:w/rd%",
        "require",
        "postgresql://fli@depot:5433/fli",
    )
