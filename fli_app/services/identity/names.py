"""Finds the bridges that a name may belong to, and the bridges that may be one."""

from fli_app.common.text import name_key
from fli_app.records.bridges import NameLike, SimilarBridges
from fli_app.services.editing.workspace import Workspace


def bridges_like(workspace: Workspace, name: str, own_id: str = "") -> list[NameLike]:
    """List the bridges that someone should be asked about, before a bridge is given this name.

    `own_id` is that of the bridge, if it is only being renamed. Bridges that it has been told apart from are left out.
    A name that is taken gives no question, since it is refused.
    """
    with workspace.database.reading() as store:
        if name_key(name) in store.bridges_by_name():
            return []
        matches = store.current.bridges_like([name])[name]
        if not own_id:
            return matches
        bridges = store.current.bridges([own_id, *(match.bridge.id for match in matches)])
    linked = {bridges.groups.of_ends(link) for link in bridges.grouping.links}
    own_id = bridges.groups.of(own_id)
    return [match for match in matches if match.bridge.id != own_id and {own_id, match.bridge.id} not in linked]


def similar_bridges(workspace: Workspace) -> list[SimilarBridges]:
    """List each two bridges whose names nearly match, and about which nobody has decided."""
    with workspace.database.reading() as store:
        return store.current.similar_bridges()
