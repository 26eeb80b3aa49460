"""The part of a report that names the edits of a bridge type."""

from fli_app.common.formatting import plural
from fli_app.common.units import Units
from fli_app.records.bridges import BridgeType
from fli_app.reports.document import Document
from fli_app.services.editing.correction_history import type_edits
from fli_app.services.editing.workspace import Workspace
from fli_app.services.presentation.type_wording import EDIT_COLUMNS, edit_rows

_ROOM_FOR_FIRST_ROW = 90  # pixels


def was_edited(workspace: Workspace, bridge_type: BridgeType) -> bool:
    """Tell whether a type has been changed since it was first stored, here or on a laptop that was merged."""
    return bool(type_edits(workspace, bridge_type.id))


def add_type_edits(document: Document, workspace: Workspace, bridge_type: BridgeType, units: Units) -> None:
    """Add who edited a type, when and why, with each value before and after. An unedited type adds nothing."""
    edits = type_edits(workspace, bridge_type.id)
    if not edits:
        return
    edit_count = len({edit.change.id for edit in edits})
    document.heading(f"Edits of type {bridge_type.name}", keep=_ROOM_FOR_FIRST_ROW)
    document.paragraph(
        f"This type has had {plural(edit_count, 'edit')}. Its present values apply to every reading, past ones too."
    )
    document.table(EDIT_COLUMNS, edit_rows(edits, units), shares=(2.2, 1.8, 3, 3.2, 3.7, 4.4))
