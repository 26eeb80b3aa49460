"""Adds and changes bridge types, and gives a bridge another type.

A type sets the figures of all its bridges, so every change needs a reason. `type_effects` shows beforehand what a
change would do.
"""

from collections.abc import Mapping

from fli_app.common.errors import FliError
from fli_app.common.parsing import quoted
from fli_app.common.text import clean_name, name_key, require_text
from fli_app.records.actions import DEFAULT_TITLES, ActionCode
from fli_app.records.bridges import Bridge, BridgeType
from fli_app.services.assessment.reasons import label_of
from fli_app.services.editing.changes import REASON_NEEDED, require_settled, require_unique_name, start_change
from fli_app.services.editing.workspace import Workspace
from fli_app.store.transaction import Transaction


def save_type(workspace: Workspace, bridge_type: BridgeType, reason: str = "") -> BridgeType:
    """Add or edit a bridge type, and return it as stored. An edit needs a reason."""
    is_edit = bool(bridge_type.revision)
    with workspace.database.writing() as store:
        bridge_type = checked_type(store, bridge_type)
        if is_edit and not reason.strip():
            raise FliError(REASON_NEEDED)
        change_id = start_change(store, workspace, "edited" if is_edit else "added", reason)
        return store.save(change_id, bridge_type)


def checked_type(store: Transaction, bridge_type: BridgeType) -> BridgeType:
    """Refuse a type that cannot be stored. Otherwise return it with its name tidied."""
    bridge_type = bridge_type._replace(name=clean_name(bridge_type.name, "The type's name"))
    location_names = "".join(location.name for location in bridge_type.model.all_locations)
    require_text(bridge_type.notes + location_names, "A name or note")
    require_unique_name(bridge_type, store.bridge_types())
    require_settled(bridge_type, store.current.types().conflicts)
    return bridge_type


def change_type_of_bridge(workspace: Workspace, bridge: Bridge, type_id: str, reason: str) -> Bridge:
    """Give a stored bridge another type, and return the bridge as stored."""
    if not reason.strip():
        raise FliError(REASON_NEEDED)
    with workspace.database.writing() as store:
        require_settled(bridge, store.current.bridges([bridge.id]).conflicts)
        change_id = start_change(store, workspace, "edited", reason)
        return store.save(change_id, bridge._replace(type_id=type_id))


def action_titles_from(typed_words: Mapping[ActionCode, str]) -> tuple[tuple[str, str], ...]:
    """Turn the words typed for the actions into a model's `action_titles`. Empty words stand for the default.

    Two actions with the same words are refused, since a user could not tell them apart.
    """
    own_titles = []
    taken_keys: set[str] = set()
    for code, default in DEFAULT_TITLES.items():
        title = clean_name(typed_words.get(code, "").strip() or default, f"The wording of {quoted(default)}")
        if name_key(title) in taken_keys:
            raise FliError(f"Two actions would both read {quoted(title)}. Give each its own words.")
        # The milder actions come first. Their usual words must not be given to a more severe one either.
        taken_keys.update(map(name_key, (title, default, label_of(code))))
        if title != default:
            own_titles.append((code.value, title))
    return tuple(sorted(own_titles))
