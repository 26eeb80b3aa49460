"""A change that is about to be undone, in words."""

from typing import Any

from fli_app.common.units import Units
from fli_app.records.bridges import Bridge, Pair
from fli_app.records.upkeep import Photo
from fli_app.services.presentation import upkeep_wording
from fli_app.services.undo.reversing import RecordStep
from fli_app.store.transaction import Transaction


def step_texts(store: Transaction, steps: list[RecordStep], bridge_kind: str, units: Units) -> list[str]:
    """Say what undoing does to each record. What FLI stored only as a consequence of the change is left out."""

    def text_of(record: Any) -> str:
        if isinstance(record, Bridge):
            return _bridge_text(store, record)
        if isinstance(record, Photo):
            return f"Photo {record.caption}".strip()
        return upkeep_wording.record_text(record._replace(voided=False), bridge_kind, units)

    texts = []
    for before, after in steps:
        if isinstance(after, Pair) and after.assumed and (before is None or before.voided != after.voided):
            continue
        if before is None or (before.voided and not after.voided):
            texts.append(f"Void: {text_of(after)}")
        elif after.voided and not before.voided:
            texts.append(f"Bring back: {text_of(before)}")
        elif text_of(before) != text_of(after):
            texts.append(f"Replace: {text_of(after)}\nwith: {text_of(before)}")
        elif getattr(before, "confirmed", "") != getattr(after, "confirmed", ""):
            texts.append(f"Withdraw the confirmation of: {text_of(after)}")
        else:
            texts.append(f"Put back the earlier details of: {text_of(after)}")
    return list(dict.fromkeys(texts))  # a record that two laptops entered is stored twice


def _bridge_text(store: Transaction, bridge: Bridge) -> str:
    parts = [f"Bridge {bridge.name}", f"type {store.bridge_type(bridge.type_id).name}"]
    if bridge.unit:
        parts.append(f"unit {bridge.unit}")
    if bridge.retired:
        parts.append("retired")
    if bridge.notes:
        parts.append(f"notes: {bridge.notes}")
    return ", ".join(parts)
