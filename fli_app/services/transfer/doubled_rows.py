"""Finding the edited rows that earlier imports stored beside their entries, since they took no corrections.

Whoever reads the warning of such an import, and then imports the file again with corrections, must get one entry.
"""

from collections import defaultdict
from datetime import datetime

from fli_app.services.transfer.edited_rows import EditedRowFinder
from fli_app.services.transfer.matched_rows import Match, MatchedRows
from fli_app.services.transfer.past_records import PastRecords
from fli_app.services.transfer.row_entries import row_entry


def find_doubles(matched: MatchedRows, past: PastRecords, *, is_lab: bool) -> None:
    """Give each row the absent entries that it has replaced, in place.

    Each import's rows are looked at as they were then: beside only the entries that are older than it.
    """
    matches = [*(Match(row, entry) for row, entry in matched.identical), *matched.matches]
    entries = [*matched.absent, *(match.stored for match in matches)]
    added_at = {entry.id: past.origin(entry).made_at for entry in entries}
    oldest_absent = min(added_at[entry.id] for entry in matched.absent)
    matches_by_time = defaultdict(list)
    for match in matches:
        imported_at = datetime.max if match.is_edited else added_at[match.stored.id]
        if (
            imported_at > oldest_absent
            and past.was_imported(match.stored)
            and not past.was_changed_by_hand(match.stored)
        ):
            matches_by_time[imported_at].append(match)

    with_doubles: dict[str, Match] = {}  # by the id of the entry that the row was matched with before
    for imported_at, of_import in sorted(matches_by_time.items(), reverse=True):
        held = [match.stored for match in matches if not match.is_edited and added_at[match.stored.id] < imported_at]
        match_of_row = {id(match.row): match for match in of_import}
        rows = [match.row for match in of_import]
        while rows:  # a row may have been edited, and imported, several times
            absent = [entry for entry in matched.absent if added_at[entry.id] < imported_at]
            found = EditedRowFinder(list(map(row_entry, rows)), absent, held, past, is_lab=is_lab).find()
            rows = []
            for row, entry in found:
                first_match = match_of_row[id(row)]
                match = with_doubles.get(first_match.stored.id, first_match)
                versions = [match.stored, *match.doubles]
                if added_at[entry.id] in {added_at[version.id] for version in versions}:
                    continue  # one file held them as two
                oldest, *doubles = sorted([entry, *versions], key=lambda version: added_at[version.id])
                with_doubles[first_match.stored.id] = match._replace(stored=oldest, doubles=tuple(doubles))
                matched.absent.remove(entry)
                rows.append(row)

    if with_doubles:
        matched.identical = [(row, entry) for row, entry in matched.identical if entry.id not in with_doubles]
        matched.matches = [match for match in matched.matches if match.stored.id not in with_doubles]
        matched.matches += with_doubles.values()
