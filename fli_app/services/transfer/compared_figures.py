"""A bridge's figure with and without a file's corrections."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fli_app.common.errors import FliWarning
from fli_app.common.formatting import percent_text
from fli_app.common.units import Units
from fli_app.records.bridges import Logbook
from fli_app.services.assessment.bridge_assessment import Assessment, assess
from fli_app.services.presentation import wording
from fli_app.services.transfer.lowered_figures import LifeSnapshot, lowered_figure_cautions
from fli_app.solver.damage import Status
from fli_app.solver.flags import Flag

_STATUSES = list(Status)  # the most urgent is last


class Outcomes(NamedTuple):
    """One bridge as it is stored, and as an import leaves it either way."""

    stored: Logbook
    uncorrected: Logbook
    corrected: Logbook


class ComparedFigures(NamedTuple):
    """The assessments of one bridge's `Outcomes`."""

    stored: Assessment
    uncorrected: Assessment
    corrected: Assessment

    @property
    def name(self) -> str:
        return self.stored.bridge.name

    @property
    def text(self) -> str:
        without = figure_text(self.uncorrected)
        return f"{self.name} is at {without} without the corrections, and at {figure_text(self.corrected)} with them."

    @property
    def looks_sounder_uncorrected(self) -> bool:
        """Whether the corrections raise the figure as it is shown, or make the status worse."""
        without = _snapshot(self.uncorrected)
        corrected = _snapshot(self.corrected)
        is_higher = corrected.life > without.life and percent_text(corrected.life) != percent_text(without.life)
        is_worse = _STATUSES.index(corrected.status) > _STATUSES.index(without.status)
        return is_higher or is_worse or self.corrected.is_lower_limit > self.uncorrected.is_lower_limit


def compare_figures(outcomes: Sequence[Outcomes], units: Units) -> list[ComparedFigures]:
    assessments = assess([logbook for outcome in outcomes for logbook in outcome], units)
    size = len(Outcomes._fields)
    return [ComparedFigures(*assessments[start : start + size]) for start in range(0, len(assessments), size)]


def figure_text(assessment: Assessment) -> str:
    """Word a bridge's life used and its status: "62 % (Watch)"."""
    return f"{wording.life_text(assessment)} ({assessment.status.label})"


def figure_warnings(figures: Sequence[ComparedFigures], *, corrects: bool) -> Iterator[FliWarning]:
    """Point out each figure that the import lowers, and what leaving the corrections out keeps from view."""
    before_and_after = [
        (_snapshot(bridge.stored), _snapshot(bridge.corrected if corrects else bridge.uncorrected))
        for bridge in figures
    ]
    for caution in lowered_figure_cautions(before_and_after, "If the file is wrong, undo the import."):
        yield FliWarning("figure_lowered", caution)
    if corrects:
        return
    for bridge in figures:
        if bridge.looks_sounder_uncorrected:
            caution = "Until they are taken, the bridge may have used more of its life than shown."
            yield FliWarning("sounder_than_file", f"{bridge.text} {caution}")
        if _doubts_a_lot(bridge.corrected) and not _doubts_a_lot(bridge.uncorrected):
            yield FliWarning(
                Flag.LOT_CHANGED.code,
                f"In the file, the lot of {bridge.name} changes with no install row. If the coupons were replaced, add "
                "that row. Until then, the bridge has used more of its life than shown.",
            )


def _doubts_a_lot(assessment: Assessment) -> bool:
    return any(Flag.LOT_CHANGED in flags for _entry, flags in assessment.doubts)


def _snapshot(assessment: Assessment) -> LifeSnapshot:
    life = assessment.life.estimate if assessment.life else 0
    return LifeSnapshot(name=assessment.bridge.name, life=life, status=assessment.status)
