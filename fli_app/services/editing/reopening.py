"""Going on after the open database was replaced, and telling the user what that has lost."""

from typing import NamedTuple

from fli_app.common.errors import FliError, ReplacedError
from fli_app.common.formatting import plural, time_text
from fli_app.services.editing.workspace import Workspace
from fli_app.store.known_changes import LostChanges


class Reopening(NamedTuple):
    """What came of opening the database that has taken the place of the old one."""

    succeeded: bool
    has_lost_saves: bool  # it lacks something that this program had confirmed as saved
    message: str


def reopen_after(workspace: Workspace, error: ReplacedError) -> Reopening:
    """Go on with the database that is there now, if it is fit for use."""
    try:
        lost_changes = workspace.reopen()
    except FliError as refusal:
        message = (
            f"{error.event} {refusal} Nothing can be saved until you put the right database back, or use "
            "File ▸ Restore a backup."
        )
        return Reopening(succeeded=False, has_lost_saves=False, message=message)
    sentences = [error.event, "FLI has reloaded the records that are there now.", *_loss_sentences(lost_changes)]
    return Reopening(succeeded=True, has_lost_saves=bool(lost_changes.saved_at), message=" ".join(sentences))


def _loss_sentences(lost: LostChanges) -> list[str]:
    if not lost.total:
        return []
    sentences = [
        f"They lack {plural(lost.total, 'change')} that the database had, "
        "so a bridge may have used more of its life than shown."
    ]
    if len(lost.saved_at) == 1:
        sentences.append(f"What you saved in this window on {time_text(lost.saved_at[0])} is lost.")
    elif lost.saved_at:
        sentences.append(
            f"What you saved in this window is lost: {len(lost.saved_at):,} saves, from {time_text(lost.saved_at[0])} "
            f"to {time_text(lost.saved_at[-1])}."
        )
    sentences.append("Merge the earlier database or a backup of it, or enter what is missing again.")
    return sentences
