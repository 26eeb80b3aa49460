"""The JSON of `fli conflicts`. Programs rely on these keys: they may be added to, never changed."""

from datetime import UTC

from fli_app.common.json_values import JsonObject
from fli_app.common.units import Units
from fli_app.records.bridges import Change
from fli_app.services.editing.workspace import Workspace
from fli_app.services.merging.conflict_ids import conflict_id, numbered_answers
from fli_app.services.merging.conflicts import OpenConflict


def conflict_as_json(workspace: Workspace, conflict: OpenConflict, units: Units) -> JsonObject:
    """Lay out one conflict with its answers. `units` affects their texts alone."""
    answers = [
        {"number": number, "text": answer.text, "change": _change(answer.change) if answer.change else None}
        for number, answer in numbered_answers(workspace, conflict, units).items()
    ]
    return {
        "id": conflict_id(conflict.conflict),
        "bridge": conflict.bridge.name if conflict.bridge else None,
        "subject": conflict.subject,
        "answers": answers,
    }


def _change(change: Change) -> JsonObject:
    return {
        "action": change.action,
        "author": change.author,
        "made_at": change.made_at.replace(tzinfo=UTC).isoformat(timespec="seconds"),
        "reason": change.reason,
    }
