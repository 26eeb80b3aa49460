"""What reading the current records of one kind gives."""

from typing import Any, NamedTuple

from fli_app.records.bridges import Conflict
from fli_app.store.groups import IdGroups
from fli_app.store.named_groups import NamedGroups


class FoldedRecords(NamedTuple):
    """The current records of one kind, with one record for each group of stored ids."""

    records: list[Any]  # a record with a conflict is given as its first side
    members: list[str]  # the stored ids behind the records
    groups: IdGroups  # from a stored id to the id of its record
    conflicts: list[Conflict]


class FoldedNamedRecords(NamedTuple):
    """The current bridges or bridge types. The first four fields are those of `FoldedRecords`."""

    records: list[Any]
    members: list[str]
    groups: IdGroups
    conflicts: list[Conflict]
    grouping: NamedGroups  # why the groups are as they are

    def members_of(self, stored_id: str) -> set[str]:
        """Collect the stored ids that are one record with this id, itself included."""
        group_id = self.groups.of(stored_id)
        return {member for member in self.members if self.groups.of(member) == group_id}
