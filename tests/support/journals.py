"""A real hot journal, as a writer leaves it that is killed while it changes the file."""

import subprocess
import sys
from pathlib import Path

_WRITER = """
import os, sqlite3, sys
connection = sqlite3.connect(sys.argv[1], isolation_level=None)
connection.executescript("PRAGMA cache_size = 1; BEGIN; DELETE FROM readings; UPDATE pairs SET notes = 'unfinished'")
for number in range(500):
    connection.execute("INSERT INTO changes VALUES (?, '2020-01-01 00:00:00', '', '', ?)", (number, "x" * 200))
os._exit(9)
"""


def leave_hot_journal(path):
    before = path.read_bytes()
    subprocess.run([sys.executable, "-S", "-c", _WRITER, path], check=False)
    journal = Path(f"{path}-journal")
    assert journal.read_bytes()[0] != 0
    assert path.read_bytes() != before
    return journal
