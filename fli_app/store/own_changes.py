"""Lists the changes that were saved through one open database, and reads what a change stored."""

from fli_app.records.bridges import Revision
from fli_app.store import tables
from fli_app.store.database import Database
from fli_app.store.transaction import Transaction


def saves_through(database: Database) -> list[frozenset[str]]:
    """List the ids of the changes of each save since the database was opened, the earliest save first.

    What other programs have saved in the same file, or on the same server, is not listed.
    """
    return [change_ids for _moment, change_ids in database._known_changes._saves]


def revisions_made_by(store: Transaction, change_id: str) -> list[Revision]:
    """Read the revisions that one change stored, of records of every kind."""
    revisions: list[Revision] = []
    for kind in tables.TABLE_OF:
        revisions += store.rows.revisions(kind, "change_id", [change_id])
    return revisions
