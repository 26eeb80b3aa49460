"""Pointing out each figure that a merge, or undoing an import, has lowered."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from fli_app.common.formatting import percent_text
from fli_app.common.progress import Progress, in_steps
from fli_app.records.actions import ActionCode
from fli_app.services.assessment.bridge_assessment import assess
from fli_app.services.assessment.logbooks import BRIDGES_PER_CHUNK, load_logbooks
from fli_app.services.assessment.reasons import label_of, severity
from fli_app.solver.damage import Status
from fli_app.store.transaction import Transaction

_NOTICEABLE_DROP = 0.005  # as a fraction of life
_URGENCY = {status: rank for rank, status in enumerate(Status)}


class LifeSnapshot(NamedTuple):
    """A bridge's figures at one moment, to compare before and after a change."""

    name: str
    life: float = 0  # the fraction used; 0 where there is no figure
    readings: int = 0
    in_conflict: bool = False
    status: Status = Status.NO_DATA
    action: ActionCode = ActionCode.NONE
    restrictions: tuple[str, ...] = ()  # the reason of each that is in force

    @property
    def urgency(self) -> int:
        """A number that is higher for a worse status."""
        return _URGENCY[self.status]

    @property
    def is_limited(self) -> bool:
        """Whether it may not be used, or only within a limit."""
        return self.action in (ActionCode.RESTRICT, ActionCode.STOP)


def life_snapshots(store: Transaction, bridge_ids: Sequence[str], progress: Progress) -> dict[str, LifeSnapshot]:
    """Assess these bridges, and return a snapshot of each one that is not voided, by its id."""
    snapshots = {}
    for chunk_ids in in_steps(bridge_ids, BRIDGES_PER_CHUNK, "Working out the figures", progress):
        for assessment in assess(load_logbooks(store, chunk_ids)):
            if not assessment.bridge.voided:
                reasons = assessment.action.reasons if assessment.action else ()
                snapshots[assessment.bridge.id] = LifeSnapshot(
                    name=assessment.bridge.name,
                    life=assessment.life.estimate if assessment.life else 0,
                    readings=assessment.readings,
                    in_conflict=assessment.in_conflict,
                    status=assessment.status,
                    action=assessment.action.code if assessment.action else ActionCode.NONE,
                    restrictions=tuple(reason.text for reason in reasons if reason.code == ActionCode.RESTRICT),
                )
    return snapshots


def figure_went_down(before: LifeSnapshot, after: LifeSnapshot) -> bool:
    return after.life < before.life - _NOTICEABLE_DROP


def status_improved(before: LifeSnapshot, after: LifeSnapshot) -> bool:
    """A heavy vehicle that leaves the log lowers only the band, so a status can improve while the figure stays."""
    return after.status != Status.NO_DATA and after.urgency < before.urgency


def limit_eased(before: LifeSnapshot, after: LifeSnapshot) -> bool:
    """Tell whether a bridge that was stopped or restricted has a milder action."""
    return before.is_limited and severity(after.action) < severity(before.action)


def looks_sounder(before: LifeSnapshot, after: LifeSnapshot) -> bool:
    return figure_went_down(before, after) or status_improved(before, after) or limit_eased(before, after)


def lowered_figure_cautions(
    before_and_after: Iterable[tuple[LifeSnapshot, LifeSnapshot]], advice: str, verb: str = "went"
) -> list[str]:
    """Word a caution, which ends with `advice`, for each bridge that `looks_sounder`.

    A preview gives "would go" as the `verb`.
    """
    sentences = []
    for before, after in before_and_after:
        if figure_went_down(before, after):
            sentences.append(
                f"The figure of {after.name} {verb} down from {percent_text(before.life)} to "
                f"{percent_text(after.life)}. {advice}"
            )
        elif status_improved(before, after):
            sentences.append(
                f"The status of {after.name} {verb} from {before.status.label} to {after.status.label}. {advice}"
            )
        elif limit_eased(before, after):
            sentences.append(f"{action_change_text(before, after, verb)} {advice}")
    return sorted(sentences)


def action_change_text(before: LifeSnapshot, after: LifeSnapshot, verb: str) -> str:
    return f"The action for {after.name} {verb} from “{label_of(before.action)}” to “{label_of(after.action)}”."
