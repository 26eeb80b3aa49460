"""Listing the lots of a fleet with 40 readings a bridge, against reading all its logbooks."""

import sqlite3
from contextlib import closing
from functools import partial

from fli_app.services.editing.workspace import Workspace
from fli_app.services.fleet.lots import LotIndex
from fli_app.services.fleet.repeated_serials import SerialsInUse
from tests.benchmarks.timing import medians
from tests.support import simulation

BRIDGES = 10_000


def read_logbooks(workspace):
    for _ in workspace.logbooks_in_chunks([bridge.id for bridge in workspace.bridges()]):
        pass


def main(folder):
    path = folder / "fleet.db"
    simulation.fleet(0, BRIDGES, 40).store(Workspace(path))
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute(
            "UPDATE pairs SET lot = 'L-' || (rowid % 50), al2024_serial = 'A-' || rowid, al6061_serial = 'B-' || rowid"
        )
    workspace = Workspace(path)
    works = (partial(work, workspace) for work in (read_logbooks, LotIndex, SerialsInUse))
    logbooks, lots, serials = medians(*works, repeats=3)
    print(f"{BRIDGES:,} bridges in 50 lots: {lots:.2f} s, all logbooks {logbooks:.2f} s: {lots / logbooks:.2f} times")
    print(f"  reading the serial numbers for a pair's form: {serials:.2f} s")
