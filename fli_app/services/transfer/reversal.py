"""Working out how to reverse what a change, such as an import, did to the records that were stored before it."""

from typing import Any, NamedTuple

from fli_app.records.bridges import Revision

# A record whose revisions differ only in these fields has not been corrected.
NOT_CONTENT = ("pair_id", "confirmed", "revision")
# These are reversed together or not at all, since a part of them may make no sense by itself.
_MEASUREMENT = {
    *("installed_on", "taken_on", "ended_on", "assumed", "voided"),
    *("al2024", "al6061", "al2024_broken", "al6061_broken"),
    *("crossings", "stress_range", "life_fraction", "vehicle_tons"),
}


class Reversal(NamedTuple):
    """The records with their earlier values, each ready to supersede the revision that it names."""

    records: list[Any]
    put_back: int  # how many they are, without the assumed pairs that the change had made needless
    kept: int  # how many corrected records have been corrected again since, and keep that


def reversal_of(change_id: str, revisions: list[Revision]) -> Reversal:
    """Reverse the revisions that the change `change_id` made, among all the `revisions` of some records.

    A value that has been changed again since stays.
    """
    revised = {
        revision.record.revision for revision in revisions if revision.change_id == change_id and revision.supersedes
    }
    if not revised:
        return Reversal([], put_back=0, kept=0)
    by_key: dict[str | None, Revision] = {revision.record.revision: revision for revision in revisions}
    superseded = {revision.supersedes for revision in revisions}
    records = []
    put_back = 0
    kept = 0
    for head in revisions:
        of_change = None if head.record.revision in superseded else _ancestor_among(head, revised, by_key)
        if of_change is None or of_change.supersedes not in by_key:
            continue
        earlier = by_key[of_change.supersedes]
        while earlier.record.revision in revised:  # one change may have revised the record several times
            earlier = by_key[earlier.supersedes]
        before = earlier.record
        after = of_change.record
        reversed_record = _reversed(head.record, before, after)
        changed_fields = _changed_fields(before, after)
        is_needless_pair = getattr(after, "assumed", False) and after.voided
        if reversed_record != head.record:
            records.append(reversed_record)
            if not is_needless_pair:
                put_back += 1
        elif changed_fields.difference(NOT_CONTENT) & _changed_fields(before, head.record):
            kept += 1
    return Reversal(records, put_back, kept)


def _ancestor_among(head: Revision, keys: set[str], by_key: dict[str | None, Revision]) -> Revision | None:
    """Find the revision with one of these keys that a head is, or that it follows from."""
    revision: Revision | None = head
    for _step in by_key:  # this limit ends the walk if revisions supersede each other in a circle
        if revision is None or revision.record.revision in keys:
            return revision
        revision = by_key.get(revision.supersedes)
    return None


def _reversed(now: Any, before: Any, after: Any) -> Any:
    """Give a record the values from `before` in the fields that changed in `after`, and have not changed since."""
    changed_since = _changed_fields(after, now)
    fields = _changed_fields(before, after) - changed_since
    if changed_since & _MEASUREMENT:
        fields -= {*_MEASUREMENT, "pair_id", "confirmed"}
    elif fields & _MEASUREMENT and hasattr(now, "confirmed"):
        fields.add("confirmed")  # a confirmation holds only for the values that were checked
    return now._replace(**{name: getattr(before, name) for name in fields})


def _changed_fields(before: Any, after: Any) -> set[str]:
    return {name for name in before._fields if getattr(before, name) != getattr(after, name)} - {"revision"}
