"""Lets a form that was opened before its database was replaced save into the new one.

The same bridge or type has another id on each laptop that entered it, so the new database may know it only by name.
"""

from collections.abc import Sequence
from typing import Any

from fli_app.common.errors import FliError
from fli_app.common.parsing import quoted
from fli_app.common.text import name_key
from fli_app.records.bridges import Bridge, BridgeType, Logbook, Record
from fli_app.store.group_folding import PARENT_FIELD
from fli_app.store.rows import StoredRows
from fli_app.store.transaction import Transaction


class TransactionWithFormerIds(Transaction):
    """A transaction that takes the id of a bridge or a type that is gone for that of its namesake.

    `former_names` has the names of the bridges and types that are gone, by their ids.
    """

    def __init__(self, rows: StoredRows, former_names: dict[str, str]) -> None:
        super().__init__(rows)
        self._former_names = former_names

    def logbooks(self, bridge_ids: Sequence[str]) -> list[Logbook]:
        return super().logbooks([self._present_id(Bridge, bridge_id) for bridge_id in bridge_ids])

    def save(self, change_id: str, record: Record, *, settle: bool = False) -> Record:
        return super().save(change_id, record._replace(**self._present_parent(record)), settle=settle)

    def _present_parent(self, record: Any) -> dict[str, Any]:
        """Give the field by which a record names its type or its bridge, if it has one, with the present id."""
        if isinstance(record, Bridge):
            return {"type_id": self._present_id(BridgeType, record.type_id)}
        if PARENT_FIELD.get(type(record)) == "bridge_id":
            return {"bridge_id": self._present_id(Bridge, record.bridge_id)}
        return {}

    def _present_id(self, kind: Any, record_id: str) -> str:
        """Return the id itself if the database has it, or else that of the record with the same name."""
        name = self._former_names.get(record_id)
        if name is None or self.rows.heads(kind, "id", [record_id]):
            return record_id
        candidates = self.bridges() if kind is Bridge else self.bridge_types()
        for candidate in candidates:
            if name_key(candidate.name) == name_key(name):
                return candidate.id
        noun = "bridge" if kind is Bridge else "bridge type"
        raise FliError(
            f"The database has no {noun} {quoted(name)} since it was replaced. Put the right database back and save "
            f"again, or note what you typed and add the {noun} first."
        )
