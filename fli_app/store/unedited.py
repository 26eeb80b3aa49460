"""Short cuts, in SQLite's own SQL, for matching the entries of bridges on which nothing was ever corrected or voided.

Such an entry has one revision, so it has only ever said one thing. Each function here gives exactly what
`store.matching` would, or names the bridges that it leaves to that module.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

from fli_app.records.bridges import BRIDGE, MAYBE, SAME, SAME_LENGTH, Bridge, Link, LoggedTraffic, Reading
from fli_app.store import tables
from fli_app.store.folding import alike
from fli_app.store.incoming import ONLY_OURS, ONLY_THEIRS, SHARED, IncomingRecords
from fli_app.store.matching import LOAD_FIELDS
from fli_app.store.rows import StoredRows

_READINGS_TRIED = 3  # of one bridge, as the reading that it shares with another

# Whether the readings `one` and `other` have the same lengths, as `folding.alike` would say.
SAME_LENGTHS_SQL = f"""
    (one.al2024 IS other.al2024 OR abs(one.al2024 - other.al2024) < {SAME_LENGTH})
    AND (one.al6061 IS other.al6061 OR abs(one.al6061 - other.al6061) < {SAME_LENGTH})
    AND one.al2024_broken = other.al2024_broken AND one.al6061_broken = other.al6061_broken
"""
# For each kind: how to reach the entries of a `member`, what an entry is about, and when two of those say the same.
_ENTRIES_SQL = {
    Reading: "pairs ON pairs.bridge_id = member.id CROSS JOIN readings AS entry ON entry.pair_id = pairs.id",
    LoggedTraffic: "traffic AS entry ON entry.bridge_id = member.id",
}
_OCCASION_SQL = {
    Reading: "coalesce(CASE WHEN member.by_cycles THEN entry.cycles ELSE entry.taken_on END, '')",
    LoggedTraffic: "entry.ended_on || ' ' || quote(entry.vehicle_tons) || ' ' || quote(entry.stress_range)",
}
_SAY_THE_SAME_SQL = {Reading: SAME_LENGTHS_SQL, LoggedTraffic: "one.crossings = other.crossings"}


def quick_verdicts_on_shared_readings(rows: StoredRows, links: Sequence[Link], least_growth: float) -> dict[Link, bool]:
    """Do `matching.share_a_reading` for the two stored bridges of each link, where a quick look gives the answer.

    It does if one of the first few readings that have grown is shared, or if none of them has a day in common.
    """
    grown_readings = """
        pairs CROSS JOIN readings AS grown ON grown.pair_id = pairs.id
        WHERE pairs.bridge_id = link.first AND grown.al2024 >= link.al2024 AND grown.al6061 >= link.al6061
    """
    other_readings = (
        "pairs CROSS JOIN readings AS other ON other.pair_id = pairs.id WHERE pairs.bridge_id = link.second"
    )
    query = f"""
        WITH ends AS (
            SELECT key, json_extract(value, '$[0]') AS first, json_extract(value, '$[1]') AS second
            FROM json_each(:links)
        ), link AS (
            SELECT key, first, second, max(al2024) + :growth AS al2024, max(al6061) + :growth AS al6061
            FROM ends CROSS JOIN pairs ON bridge_id IN (first, second) GROUP BY key
        )
        SELECT key, CASE
            WHEN EXISTS (
                SELECT 1 FROM (SELECT grown.* FROM {grown_readings} LIMIT {_READINGS_TRIED}) AS one
                CROSS JOIN {other_readings} AND one.taken_on IS other.taken_on AND {SAME_LENGTHS_SQL}
            ) THEN TRUE
            WHEN NOT EXISTS (
                SELECT grown.taken_on FROM {grown_readings} INTERSECT SELECT other.taken_on FROM {other_readings}
            ) THEN FALSE
        END FROM link
    """
    verdicts = rows.run(query, links=list(links), growth=least_growth)
    return {links[position]: bool(verdict) for position, verdict in verdicts if verdict is not None}


def link_readings_and_traffic(
    incoming: IncomingRecords, members_by_bridge: dict[Bridge, list[str]], start_change: Callable[[], str]
) -> set[Bridge]:
    """Store the links between these bridges' readings, and their logged traffic. Return the bridges that are not done.

    Each bridge is given with the ids of its stored bridges. Each database must have held it as one, and it must
    never have shared an entry with another bridge.
    """
    rows = incoming.ours.rows
    members = []
    for number, (bridge, member_ids) in enumerate(members_by_bridge.items()):
        members += [(member_id, number, bridge.kind != BRIDGE) for member_id in member_ids]
    rows.run(
        """
        CREATE TEMP TABLE member AS
        SELECT json_extract(value, '$[0]') AS id, json_extract(value, '$[1]') AS bridge,
            json_extract(value, '$[2]') AS by_cycles
        FROM json_each(:members)
        """,
        members=members,
    )
    numbers_left = _bridges_with_near_loads(rows)
    for kind in _ENTRIES_SQL:
        _list_claims(incoming, kind)
        numbers_left |= _bridges_with_unlinked_claims(rows, kind)
        if kind is LoggedTraffic:
            numbers_left |= _bridges_with_rival_notes(rows)
        _link_claims(rows, kind, sorted(numbers_left), start_change)
        rows.run("DROP TABLE claim")
    rows.run("DROP TABLE member")
    bridges = list(members_by_bridge)
    return {bridges[number] for number in numbers_left}


def _bridges_with_near_loads(rows: StoredRows) -> set[int]:
    """Find the bridges that have two loads in their traffic log which are alike without being equal."""
    query = f"""
        SELECT DISTINCT member.bridge, vehicle_tons, stress_range FROM member CROSS JOIN {_ENTRIES_SQL[LoggedTraffic]}
        ORDER BY vehicle_tons, stress_range
    """
    loads_by_bridge = defaultdict(list)
    for load in rows.run(query):
        loads_by_bridge[load.bridge].append(load)
    return {
        number
        for number, loads in loads_by_bridge.items()
        if any(alike(load, next_load, LOAD_FIELDS) for load, next_load in pairwise(loads))
    }


def _list_claims(incoming: IncomingRecords, kind: Any) -> None:
    """Fill the temporary table `claim` with the entries of one kind, sorted by their bridge and their occasion."""
    rows = incoming.ours.rows
    rows.run(
        "CREATE TEMP TABLE claim (bridge, occasion, side, row, PRIMARY KEY (bridge, occasion, side, row)) WITHOUT ROWID"
    )
    rows.run(
        f"""
        INSERT INTO claim
        SELECT member.bridge, {_OCCASION_SQL[kind]}, {incoming.side_sql(tables.TABLE_OF[kind], "entry")}, entry.rowid
        FROM member CROSS JOIN {_ENTRIES_SQL[kind]} WHERE NOT entry.voided
        """
    )


def _bridges_with_unlinked_claims(rows: StoredRows, kind: Any) -> set[int]:
    """Find the bridges in which one database held two entries for one occasion, with no link between them.

    Only there can a link that says APART be needed.
    """
    name = tables.TABLE_OF[kind].name
    query = f"""
        SELECT number FROM (SELECT DISTINCT bridge AS number FROM member) WHERE EXISTS (
            SELECT 1 FROM claim
            CROSS JOIN claim AS neighbour ON neighbour.bridge = claim.bridge AND neighbour.occasion = claim.occasion
            CROSS JOIN {name} AS one ON one.rowid = claim.row
            CROSS JOIN {name} AS other ON other.rowid = neighbour.row
            WHERE claim.bridge = number AND neighbour.row > claim.row
            AND (neighbour.side = claim.side OR {SHARED} IN (neighbour.side, claim.side))
            AND NOT EXISTS (
                SELECT 1 FROM links
                WHERE subject = '{name}' AND first = min(one.id, other.id) AND second = max(one.id, other.id)
            )
        )
    """
    return {number for (number,) in rows.run(query)}


def _bridges_with_rival_notes(rows: StoredRows) -> set[int]:
    """Find the bridges whose traffic of one occasion has several notes. SQL cannot tell if only capitals differ."""
    query = """
        SELECT DISTINCT claim.bridge FROM claim CROSS JOIN traffic AS entry ON entry.rowid = claim.row
        WHERE entry.notes != '' GROUP BY claim.bridge, claim.occasion HAVING min(entry.notes) != max(entry.notes)
    """
    return {number for (number,) in rows.run(query)}


def _link_claims(rows: StoredRows, kind: Any, numbers_left: list[int], start_change: Callable[[], str]) -> None:
    """Link each entry that only we had with each for the same occasion that only they had."""
    name = tables.TABLE_OF[kind].name
    matches = f"""
        claim AS our CROSS JOIN claim AS their ON their.bridge = our.bridge AND their.occasion = our.occasion
        CROSS JOIN {name} AS one ON one.rowid = our.row
        CROSS JOIN {name} AS other ON other.rowid = their.row
        WHERE our.side = {ONLY_OURS} AND their.side = {ONLY_THEIRS}
            AND our.bridge NOT IN (SELECT value FROM json_each(:numbers_left))
    """
    if rows.run(f"SELECT 1 FROM {matches} LIMIT 1", numbers_left=numbers_left):
        rows.run(
            f"""
            INSERT INTO links (subject, first, second, verdict, change_id)
            SELECT '{name}', min(one.id, other.id), max(one.id, other.id),
                CASE WHEN {_SAY_THE_SAME_SQL[kind]} THEN '{SAME}' ELSE '{MAYBE}' END, :change_id
            FROM {matches}
            """,
            numbers_left=numbers_left,
            change_id=start_change(),
        )
