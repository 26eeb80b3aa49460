"""How a decision notes what it knew of other records, in its fields `replaces` and `findings`.

Each note is one word. It holds what the record said, so a record that has been changed since, on this laptop or on
another, no longer counts as one that the engineer has dealt with.
"""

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


def note_of_traffic(traffic: LoggedTraffic) -> str:
    """Note an entry by its values alone, since each laptop that has entered it has another id for it."""
    numbers = (traffic.crossings, traffic.vehicle_tons, traffic.stress_range)
    return "/".join(["traffic", traffic.ended_on.isoformat(), *map(_number_text, numbers)])


def _number_text(number: float | None) -> str:
    return "" if number is None else f"{number:.6g}"
