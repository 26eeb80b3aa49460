"""A drop-down list for choosing another bridge."""

from collections.abc import Sequence

from fli_app.records.bridges import Bridge
from fli_app.services.presentation import wording
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import ChoiceField


def other_bridge_field(state: SharedState, bridge: Bridge, likely: Sequence[Bridge] = ()) -> ChoiceField:
    """Offer every other bridge of the same kind, the `likely` ones first. Without any of those, none is chosen."""
    left_out = {bridge.id, *(other.id for other in likely)}
    others = [other for other in state.workspace.bridges() if other.kind == bridge.kind and other.id not in left_out]
    options: list[tuple[str, Bridge | None]] = [(wording.marked_name(other), other) for other in (*likely, *others)]
    if not likely:
        options.insert(0, ("Choose…" if others else "There is no other bridge. Add it first", None))
    return ChoiceField(options)
