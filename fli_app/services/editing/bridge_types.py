"""Adds and changes bridge types."""

from fli_app.common.text import clean_name, require_text
from fli_app.records.bridges import BridgeType
from fli_app.services.editing.changes import require_settled, require_unique_name, start_change
from fli_app.services.editing.workspace import Workspace


def save_type(workspace: Workspace, bridge_type: BridgeType, reason: str = "") -> BridgeType:
    """Add or edit a bridge type, and return it as stored."""
    bridge_type = bridge_type._replace(name=clean_name(bridge_type.name, "The type's name"))
    location_names = "".join(location.name for location in bridge_type.model.all_locations)
    require_text(bridge_type.notes + location_names, "A name or note")
    with workspace.database.writing() as store:
        require_unique_name(bridge_type, store.bridge_types())
        require_settled(bridge_type, store.current.types().conflicts)
        action = "edited" if bridge_type.revision else "added"
        return store.save(start_change(store, workspace, action, reason), bridge_type)
