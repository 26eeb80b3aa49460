"""Reads what one change stored."""

from fli_app.records.bridges import Revision
from fli_app.store import tables
from fli_app.store.transaction import Transaction


def revisions_made_by(store: Transaction, change_id: str) -> list[Revision]:
    """Read the revisions that one change stored, of records of every kind."""
    revisions: list[Revision] = []
    for kind in tables.TABLE_OF:
        revisions += store.rows.revisions(kind, "change_id", [change_id])
    return revisions
