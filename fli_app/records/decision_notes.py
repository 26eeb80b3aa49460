"""How a decision notes what it knew of other records, in its fields `replaces` and `findings`.

Each note is one word. It holds what the record said, so a record that has been changed since, on this laptop or on
another, no longer counts as one that the engineer has dealt with.
"""

from collections import Counter
from collections.abc import Container, Iterable, Iterator

from fli_app.records.bridges import LoggedTraffic
from fli_app.records.upkeep import Decision


def terms_of(decision: Decision) -> str:
    """Write out what a decision on use allows, such as "restrict/2027-03-01/40//"."""
    until = decision.valid_until.isoformat() if decision.valid_until else ""
    numbers = (decision.vehicle_tons, decision.crossings, decision.allowed_life)
    return "/".join([decision.kind, until, *map(_number_text, numbers)])


def note_of_decision(decision: Decision) -> str:
    return f"{decision.id}/{terms_of(decision)}"


def id_in(note_of_a_decision: str) -> str:
    return note_of_a_decision.partition("/")[0]


def with_traffic_notes(entries: Iterable[LoggedTraffic]) -> Iterator[tuple[LoggedTraffic, str]]:
    """Give each entry with its note, which has its values alone, since each laptop has another id for it.

    Entries with equal values are numbered from the second on, so that a decision answers only as many as it saw.
    """
    counts: Counter[str] = Counter()
    for traffic in entries:
        numbers = (traffic.crossings, traffic.vehicle_tons, traffic.stress_range)
        note = "/".join(["traffic", traffic.ended_on.isoformat(), *map(_number_text, numbers)])
        counts[note] += 1
        yield traffic, note if counts[note] == 1 else f"{note}/{counts[note]}"


def traffic_not_noted(entries: Iterable[LoggedTraffic], notes: Container[str]) -> list[LoggedTraffic]:
    return [traffic for traffic, note in with_traffic_notes(entries) if note not in notes]


def _number_text(number: float | None) -> str:
    return "" if number is None else f"{number:.6g}"
