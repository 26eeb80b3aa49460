"""Pointing out each figure that a merge, or taking back an import, has lowered."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from fli_app.common.progress import Progress, in_steps
from fli_app.common.units import percent_text
from fli_app.services.assessment.bridge_assessment import assess
from fli_app.services.assessment.logbooks import CHUNK, load
from fli_app.solver.damage import Status
from fli_app.store.transaction import Transaction

_NOTICEABLE = 0.005  # of life
_URGENCY = {status: rank for rank, status in enumerate(Status)}


class LifeSnapshot(NamedTuple):
    name: str
    life: float = 0
    readings: int = 0
    in_conflict: bool = False
    status: Status = Status.NO_DATA


def figures_of(store: Transaction, bridge_ids: Sequence[str], progress: Progress) -> dict[str, LifeSnapshot]:
    return {
        one.bridge.id: LifeSnapshot(
            one.bridge.name, one.life.estimate if one.life else 0, one.readings, one.in_conflict, one.status
        )
        for some in in_steps(bridge_ids, CHUNK, "Working out the figures", progress)
        for one in assess(load(store, some))
        if not one.bridge.voided
    }


def cautions(before_and_after: Iterable[tuple[LifeSnapshot, LifeSnapshot]], advice: str) -> list[str]:
    """A heavy vehicle that leaves the log lowers only the band, so a status that improves is named too."""
    found = []
    for was, now in before_and_after:
        if now.life < was.life - _NOTICEABLE:
            change = f"The figure of {now.name} went down from {percent_text(was.life)} to {percent_text(now.life)}"
        elif now.status != Status.NO_DATA and _URGENCY[now.status] < _URGENCY[was.status]:
            change = f"The status of {now.name} went from {was.status.label} to {now.status.label}"
        else:
            continue
        found.append(f"{change}. {advice}")
    return sorted(found)
