"""Counts the records that changes have corrected."""

from collections import Counter
from collections.abc import Sequence

import sqlalchemy as sa

from fli_app.store import tables
from fli_app.store.rows import StoredRows


def revised_by_change(rows: StoredRows, kinds: Sequence[type]) -> Counter[str]:
    """Count, by change id, the stored records of these kinds to which the change gave a further revision."""
    counts: Counter[str] = Counter()
    for kind in kinds:
        table = tables.TABLE_OF[kind]
        query = (
            sa.select(table.c.change_id, sa.func.count(table.c.id.distinct()))
            .where(table.c.supersedes.is_not(None))
            .group_by(table.c.change_id)
        )
        for change_id, count in rows.select(query):
            counts[change_id] += count
    return counts
