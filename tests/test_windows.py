"""What Windows does otherwise, imitated."""

import os
import subprocess
import sys
from datetime import UTC, datetime, timedelta
from pathlib import Path
from types import SimpleNamespace

import pytest

from fli_app.common.errors import FliError
from fli_app.common.file_writing import replacing
from fli_app.models.examples import examples
from fli_app.services.editing.workspace import Workspace
from fli_app.store import transaction


def test_changes_within_one_tick_keep_their_order_and_a_corrected_clock_is_followed(monkeypatch):
    tick, clock = datetime(2030, 1, 1, tzinfo=UTC), transaction._Clock()
    times = iter([tick, tick, tick, tick - timedelta(days=365)])
    monkeypatch.setattr(transaction, "datetime", SimpleNamespace(now=lambda _: next(times)))
    assert [(now.year, now.microsecond) for now in (clock.now() for _ in range(4))] == [
        *((2030, 0), (2030, 1), (2030, 2)),
        (2029, 0),
    ]


def test_a_user_without_a_name_can_work(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "pwd", None)
    for name in ("LOGNAME", "USER", "LNAME", "USERNAME"):
        monkeypatch.delenv(name, raising=False)
    assert Workspace(tmp_path / "fli.db").author == "unknown"


def test_redirected_output_keeps_its_symbols():
    command = [sys.executable, "-m", "fli_app", "run", examples()["350WT, constant amplitude"]]
    assert (
        "ΔK at the start" in subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": "cp1252"}).decode()
    )


def test_a_file_that_is_open_elsewhere_is_named_as_such(monkeypatch, tmp_path):
    def refuse(*_):
        raise PermissionError(13, "Access is denied")

    (path := tmp_path / "report.pdf").write_text("old")
    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(FliError, match="open in another program"), replacing(path) as part:
        part.write_text("new")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
