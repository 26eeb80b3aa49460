"""Several users of one PostgreSQL server: a restore while others read, a lost network, and their rights."""

import re
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from uuid import uuid4

import pytest
import sqlalchemy as sa

from fli_app import FliError
from fli_app.services import manual
from fli_app.services.editing import backups
from fli_app.services.editing.workspace import Workspace
from fli_app.store import server_restore, upgrade
from fli_app.store.location import locate
from tests.services.editing.test_backups import figures_in
from tests.store.test_server import connect
from tests.support.records import FULL_LIFE, HALF_LIFE, RecordedBridge, figures, imported, site_of
from tests.support.relay import Relay

IMPATIENT = "?options=-c%20idle_in_transaction_session_timeout%3D600"  # ms


def test_during_a_restore_others_read_and_back_up_the_old_records(server_url, workspace, tmp_path, monkeypatch):
    monkeypatch.setattr(server_restore, "_MOST_CHANGES_WITHOUT_INDEX", 0)
    RecordedBridge(workspace, "Z-9")
    restorer = Workspace(server_url)
    RecordedBridge(restorer).read(300, *HALF_LIFE)
    reader, before, delete_rows = Workspace(server_url), figures(restorer), server_restore.delete_rows

    def delete_and_look(connection, table, keys):
        delete_rows(connection, table, keys)
        if table.name == "changes":  # the last step
            assert figures(reader) == before
            backups.back_up(reader.database, tmp_path / "meanwhile.db")

    monkeypatch.setattr(server_restore, "delete_rows", delete_and_look)
    with reader.database.reading() as begun_before:
        backups.restore(restorer.database, workspace.database.path)
        assert [bridge.name for bridge in begun_before.bridges()] == ["B-1"]
    assert (figures_in(tmp_path / "meanwhile.db"), figures(restorer)) == (before, figures(workspace))
    with connect(server_url) as connection:
        assert connection.exec_driver_sql("SELECT * FROM pg_indexes WHERE indexname ~ '^restoring'").all() == []


def test_both_sides_have_timeouts_and_the_urls_own_win(server_url):
    options = "?keepalives_idle=7&options=-c%20tcp_keepalives_idle%3D8%20-c%20lock_timeout%3D9s"
    names = ("tcp_keepalives_idle", "lock_timeout", "tcp_user_timeout", "idle_in_transaction_session_timeout")
    for url, on_client, on_server in (
        (server_url, ["30", "90000", "10"], ["30", "15s", "90000", "2min"]),
        (server_url + options, ["7", "90000", "10"], ["8", "9s", "90000", "2min"]),
    ):
        with Workspace(url).database.writing() as store:
            connection = store.rows.connection
            client = connection.connection.driver_connection.info.get_parameters()
            assert [client[name] for name in ("keepalives_idle", "tcp_user_timeout", "connect_timeout")] == on_client
            assert [connection.exec_driver_sql(f"SHOW {name}").scalar() for name in names] == on_server


def test_a_client_that_loses_its_network_in_an_import_frees_the_lock_and_is_told(server_url):
    other = Workspace(server_url)
    with closing(Relay(server_url)) as relay, ThreadPoolExecutor() as threads:
        workspace = Workspace(relay.url + IMPATIENT)
        relay.bytes_left = 60_000  # in the middle of the rows
        work = threads.submit(imported, workspace, "".join(f"N-{n},2020-10-27,,0.7,0.8\n" for n in range(300)))
        while relay.bytes_left and not work.done():
            time.sleep(0.01)
        RecordedBridge(other)
        with pytest.raises(FliError, match=r"the connection was lost\. Nothing was changed.*stopped answering"):
            work.result(timeout=30)
    assert [bridge.name for bridge in other.bridges()] == ["B-1"]


def test_long_work_on_either_side_is_not_cut_off(server_url):
    workspace = Workspace(server_url + IMPATIENT.replace("600", "900"))
    with workspace.database.writing() as store:
        store.start_change("test", "recorded")
        time.sleep(1.1)
        store.rows.select(sa.text("SELECT pg_sleep(1.4)"))
    with workspace.database.reading() as store:
        assert not store.is_empty()


def test_any_text_and_number_comes_back_as_it_was(server_url):
    notes = "50% %s %(a)s '); \\' \\\\ $1 $$ ; -- ü\n"
    workspace = Workspace(server_url)
    site = RecordedBridge(workspace).read(300, 0.1 + 0.55, 0.7 + 1e-16, notes=notes)
    first = site.last
    with workspace.database.writing() as store:
        copies = [first._replace(id=str(uuid4())) for _ in range(100)]
        store.add(store.start_change("test", "recorded"), copies)
    assert {(one.al2024, one.al6061, one.notes) for one in site.logbook.readings} == {(0.1 + 0.55, 0.7 + 1e-16, notes)}


class Depot:
    """A database that is set up by the manual's own statements, under names of its own."""

    def __init__(self, server_url):
        self._url = locate(server_url)
        self._prefix = f"fli_{uuid4().hex[:8]}"
        page = manual.path_of("databases.md").read_text("utf-8")
        self.by_administrator, self.by_owner = re.findall(r"```sql\n(.*?)```", page, re.DOTALL)

    def url_of(self, role):
        url = self._url.set(username=f"{self._prefix}_{role}", password="a password", database=self._prefix)
        return url.render_as_string(hide_password=False)

    def run(self, script, url=None):
        engine = sa.create_engine(
            locate(url) if url else self._url, isolation_level="AUTOCOMMIT", poolclass=sa.NullPool
        )
        with engine.connect() as connection:
            for statement in re.sub(r"\bfli(?=_|\b)", self._prefix, script).split(";"):
                connection.exec_driver_sql(statement)


@pytest.fixture
def depot(server_url):
    depot = Depot(server_url)
    depot.run(depot.by_administrator)
    yield depot
    depot.run("DROP DATABASE fli WITH (FORCE); DROP ROLE fli_inspector, fli_users, fli_owner")


def test_the_manuals_grants_are_enough_and_each_missing_one_is_named(depot, fli, tmp_path):
    owner, inspector = depot.url_of("owner"), depot.url_of("inspector")

    def refusal(*arguments):
        return fli("--db", inspector, *arguments, status=1).stderr

    assert "grant CONNECT" in refusal("status")
    depot.run(depot.by_owner, owner)
    assert "Its owner must open it once" in refusal("status")
    with connect(owner) as connection:
        upgrade.upgrade(connection, "0004")
    assert "Its owner must open it once" in refusal("status")
    fli("--db", owner, "status")

    workspace = Workspace(inspector)
    imported(workspace, "B-1,2020-10-27,,0.648,0.699")
    backup = tmp_path / "copy.db"
    fli("--db", inspector, "backup", backup)
    site_of(workspace).read(600, *FULL_LIFE)
    assert "grant DELETE" in refusal("restore", backup)
    depot.run("GRANT DELETE ON ALL TABLES IN SCHEMA public TO fli_users", owner)
    laptop = Workspace(tmp_path / "laptop.db")
    RecordedBridge(laptop, "Z-9")
    fli("--db", inspector, "restore", laptop.database.path)
    fli("--db", inspector, "merge", backup)
    assert [bridge.name for bridge in Workspace(inspector).bridges()] == ["B-1", "Z-9"]

    depot.run("REVOKE INSERT ON readings FROM fli_users", owner)
    with pytest.raises(FliError, match=r"grant SELECT and INSERT.*readings"):
        site_of(Workspace(inspector)).read(600, *FULL_LIFE)
    depot.run("REVOKE USAGE ON SCHEMA public FROM fli_users, PUBLIC", owner)
    assert "USAGE on its schema" in refusal("status")
