"""The tables that help someone to tell whether two records are one bridge."""

from datetime import date

from fli_app.common.formatting import date_text
from fli_app.records.bridges import Logbook
from fli_app.records.pair_histories import pair_histories_of
from fli_app.services.assessment.bridge_assessment import Assessment
from fli_app.services.identity.parting import BridgeRecord
from fli_app.services.presentation import wording

RECORD_COLUMNS = ("Name", "Entries", "Read", "First entered")
BRIDGE_COLUMNS = ("Bridge", "Type", "Unit", "Pairs", "Readings", "Read", "Life consumed", "Status")


def record_texts(record: BridgeRecord) -> list[str]:
    """Word one of the records that a bridge is made of, in the `RECORD_COLUMNS`."""
    read = _period_text(record.first_reading, record.last_reading)
    return [record.name, f"{record.entries:,}", read, wording.change_text(record.added)]


def bridge_texts(logbook: Logbook, assessment: Assessment) -> list[str]:
    """Word a bridge in the `BRIDGE_COLUMNS`."""
    histories = pair_histories_of(logbook)
    days = [reading.taken_on for history in histories for reading in history.readings if reading.taken_on]
    return [
        wording.marked_name(logbook.bridge),
        logbook.bridge_type.name,
        logbook.bridge.unit,
        f"{len(histories):,}",
        f"{assessment.readings:,}",
        _period_text(min(days, default=None), max(days, default=None)),
        wording.life_text(assessment),
        assessment.status.label,
    ]


def joined_texts(logbook: Logbook, assessment: Assessment) -> list[str]:
    """Word, in the `BRIDGE_COLUMNS`, the bridge that a join would make."""
    _name, *facts = bridge_texts(logbook, assessment)
    return ["If joined, with a conflict" if assessment.in_conflict else "If joined", *facts]


def _period_text(first: date | None, last: date | None) -> str:
    if first is None or last is None:
        return wording.UNKNOWN
    if first == last:
        return date_text(first)
    return f"{date_text(first)} to {date_text(last)}"
