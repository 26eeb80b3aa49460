"""What a merge did or would do, in the order of its importance, as sentences and as the rows of a table."""

from typing import NamedTuple

from fli_app.common.errors import FliWarning
from fli_app.common.formatting import percent_text, plural
from fli_app.common.text import name_key
from fli_app.records.actions import ActionCode
from fli_app.records.bridges import SimilarBridges
from fli_app.services.assessment.identity_warnings import likeness_text
from fli_app.services.assessment.reasons import label_of, severity
from fli_app.services.merging.changed_details import ChangedDetail
from fli_app.services.merging.conflicts import OpenConflict
from fli_app.services.transfer.lowered_figures import (
    LifeSnapshot,
    action_change_text,
    figure_went_down,
    lowered_figure_cautions,
    status_improved,
)
from fli_app.solver.damage import Status
from fli_app.store.picture_transfer import PictureCounts

_NEW_NAMES_SHOWN = 6
_DISPUTES_SHOWN = 3
_NO_PICTURES = PictureCounts()


class ChangedBridge(NamedTuple):
    """One bridge's figures on either side of a merge. A bridge that has gone has no figures after it."""

    before: LifeSnapshot
    after: LifeSnapshot

    @property
    def is_renamed(self) -> bool:
        return name_key(self.before.name) != name_key(self.after.name)

    @property
    def status_got_worse(self) -> bool:
        """A bridge that had no data and is now in service has not got worse."""
        return is_worn(self.after) and self.after.urgency > self.before.urgency

    @property
    def action_got_stricter(self) -> bool:
        """Whether its action has risen to one that an engineer must know of."""
        return severity(self.after.action) > max(severity(self.before.action), severity(ActionCode.READ))

    @property
    def got_worse(self) -> bool:
        """Whether its status or its action is worse, or it has a restriction that its users have not seen."""
        has_new_restriction = not set(self.after.restrictions).issubset(self.before.restrictions)
        return self.status_got_worse or self.action_got_stricter or has_new_restriction

    @property
    def name(self) -> str:
        """Its name, with the former one if it was renamed, joined to another or parted from one."""
        return f"{self.after.name} (was {self.before.name})" if self.is_renamed else self.after.name


class MergeRow(NamedTuple):
    """One row of the table that shows a merge."""

    bridge: str
    what: str
    before: LifeSnapshot | None = None
    after: LifeSnapshot | None = None


class MergeResult(NamedTuple):
    """What a merge did, for the user to read. In a preview it is not `done`."""

    brought_anything: bool  # whether the other database had anything that this one lacked
    conflicts: list[OpenConflict]  # all that are open after the merge
    similar: list[SimilarBridges]  # all the probable duplicates after the merge
    done: bool = True
    worse: tuple[ChangedBridge, ...] = ()
    lowered: tuple[ChangedBridge, ...] = ()  # they look sounder than they did
    details: tuple[ChangedDetail, ...] = ()  # they were retired, or have another type
    renamed: tuple[ChangedBridge, ...] = ()
    added: tuple[LifeSnapshot, ...] = ()  # the new bridges, in the order of their names
    bridges: int = 0  # the change in their number
    readings: int = 0  # the change in their number
    corrections: int = 0  # records that were corrected or voided on the other laptop
    upkeep: int = 0  # new inspections, crack studies and decisions
    lab: int = 0  # tests, calibrations and materials that are new or changed
    disputes: tuple[str, ...] = ()  # about tests, to be settled in the Lab tab
    pictures: PictureCounts = _NO_PICTURES

    @property
    def cautions(self) -> list[str]:
        """A sentence for each bridge whose figure went down, or whose status or action improved."""
        advice = "Check what came in." if self.done else "Check what would come in."
        return lowered_figure_cautions(self.lowered, advice, self._verb)

    @property
    def warnings(self) -> list[FliWarning]:
        """The worse statuses and actions, then the lowered figures, then the probable duplicates."""
        warnings = []
        for before, after in self._worse_or_new_and_worn():
            if before is None:
                verb = "came" if self.done else "would come"
                message = f"The new bridge {after.name} {verb} in at {figures_text(after)}."
                warnings.append(FliWarning("status_worse", message))
            else:
                warnings.append(self._warning_of_worse(ChangedBridge(before, after)))
        warnings += [FliWarning("figure_lowered", caution) for caution in self.cautions]
        for similar in self.similar:
            message = f"{likeness_text(similar)} If so, it has used more of its life than either shows."
            warnings.append(FliWarning("similar_name", message))
        return warnings

    @property
    def summary(self) -> str:
        """The counts, in a few sentences."""
        if not self.brought_anything:
            return "Nothing to merge: this database has all of it already."
        names = [bridge.name for bridge in self.added[:_NEW_NAMES_SHOWN]]
        if len(self.added) > _NEW_NAMES_SHOWN:
            names.append("…")
        names_text = f" ({', '.join(names)})" if names else ""
        sentences = [
            "Merged." if self.done else "Would merge.",
            f"Bridges: {self.bridges:+,}{names_text}.",
            f"Readings: {self.readings:+,}.",
            f"Corrected or voided there: {plural(self.corrections, 'record')}.",
        ]
        if self.upkeep:
            sentences.append(f"Inspections, crack studies and decisions: {self.upkeep:+,}.")
        if self.lab:
            sentences.append(f"New or changed in the lab: {plural(self.lab, 'record')}.")
        if self.pictures.brought:
            sentences.append(f"Photos: {self.pictures.brought:+,}.")
        sentences += self.pictures.sentences
        sentences += self.disputes[:_DISPUTES_SHOWN]
        return " ".join(sentences)

    @property
    def name_lines(self) -> list[str]:
        """Lines that name the retired, retyped and renamed bridges, and the new ones if the summary has no room."""
        verb = "is now" if self.done else "would become"
        lines = [f"{name} {verb} {state}." for name, state in self.details]
        lines += [f"{before.name} {verb} {after.name}." for before, after in self.renamed]
        if len(self.added) > _NEW_NAMES_SHOWN:
            lines.append(f"New bridges: {', '.join(bridge.name for bridge in self.added)}.")
        return lines

    def rows(self) -> list[MergeRow]:
        """List what the warnings say, then the conflicts, then the other changes to bridges, and the new ones."""
        rows = []
        for before, after in self._worse_or_new_and_worn():
            if before is None:
                rows.append(MergeRow(after.name, "New bridge that needs attention", after=after))
            else:
                bridge = ChangedBridge(before, after)
                rows.append(MergeRow(bridge.name, _what_is_worse(bridge), before, after))
        for bridge in self.lowered:
            rows.append(MergeRow(bridge.name, f"{_what_is_sounder(bridge)}: check why", *bridge))
        for similar in self.similar:
            rows.append(MergeRow(similar.bridge.name, f"May be the same bridge as {similar.other.name}"))
        for conflict in self.conflicts:
            rows.append(MergeRow(conflict.place, f"Conflict about {conflict.subject}"))
        rows += [MergeRow(name, f"Becomes {state}") for name, state in self.details]
        rows += [
            MergeRow(bridge.name, "New bridge", after=bridge) for bridge in self.added if not _needs_attention(bridge)
        ]
        rows += [MergeRow(bridge.name, "Another name", *bridge) for bridge in self.renamed]
        return rows

    @property
    def _verb(self) -> str:
        return "went" if self.done else "would go"

    def _worse_or_new_and_worn(self) -> list[tuple[LifeSnapshot | None, LifeSnapshot]]:
        """List the figures before and after, with the worst bridge first. A new bridge has none before."""
        bridges: list[tuple[LifeSnapshot | None, LifeSnapshot]] = list(self.worse)
        bridges += [(None, bridge) for bridge in self.added if _needs_attention(bridge)]
        return sorted(bridges, key=lambda figures: _importance(figures[1]), reverse=True)

    def _warning_of_worse(self, bridge: ChangedBridge) -> FliWarning:
        before, after = bridge
        if bridge.status_got_worse:
            message = f"The status of {bridge.name} {self._verb} from {figures_text(before)} to {figures_text(after)}."
            return FliWarning("status_worse", message)
        lead = (
            action_change_text(before, after, self._verb)
            if bridge.action_got_stricter
            else f"{bridge.name} is restricted."
        )
        return FliWarning("action_stricter", " ".join([lead, *after.restrictions]))


def _importance(figures: LifeSnapshot) -> tuple[int, int, float]:
    return severity(figures.action) if figures.is_limited else 0, figures.urgency, figures.life


def _needs_attention(figures: LifeSnapshot) -> bool:
    return is_worn(figures) or figures.is_limited


def _what_is_worse(bridge: ChangedBridge) -> str:
    if bridge.status_got_worse:
        return "Status is worse"
    return f"Action is now: {label_of(bridge.after.action)}" if bridge.action_got_stricter else "New restriction"


def _what_is_sounder(bridge: ChangedBridge) -> str:
    if figure_went_down(*bridge):
        return "Figure is lower"
    return "Status is better" if status_improved(*bridge) else "Action is milder"


def is_worn(figures: LifeSnapshot) -> bool:
    """Tell whether a bridge's status is Watch or worse."""
    return figures.status not in (Status.NO_DATA, Status.IN_SERVICE)


def figures_text(figures: LifeSnapshot) -> str:
    """Word a status with its figure, such as "Watch (72 %)". A stop or a restriction that it does not imply leads."""
    text = figures.status.label
    if figures.status != Status.NO_DATA or figures.life:
        text += f" ({percent_text(figures.life)})"
    is_implied = figures.action == ActionCode.STOP and figures.status == Status.LIFE_USED
    return f"{label_of(figures.action)}; {text}" if figures.is_limited and not is_implied else text
