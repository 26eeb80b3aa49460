"""What the panes of the Lab tab share."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from fli_app.charts.series import SeriesStyle
from fli_app.charts.specimen_curves import styles_of
from fli_app.common.blocks import Block, Paragraph
from fli_app.common.errors import FliWarning
from fli_app.fracture.reduction import ReductionMethod
from fli_app.records.lab import LabLog
from fli_app.services.lab import verdicts
from fli_app.services.lab.fit_warnings import MINOR_CODES
from fli_app.services.lab.stored_tests import StoredTest
from fli_app.ui.pane import Pane
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.page import TextPage

METHOD_OPTIONS = [(method.label, method) for method in ReductionMethod]
UNNAMED_MATERIAL = "not named"


class LabSelection(NamedTuple):
    """What the list of tests tells the panes: all `tests`, the `current` one on show, and those `chosen` for a fit."""

    tests: list[StoredTest]
    current: StoredTest | None
    chosen: list[StoredTest]

    def styles_of(self, logs: Iterable[LabLog]) -> list[SeriesStyle]:
        """The colour and symbol that each of these tests has in every chart."""
        return styles_of(logs, self.tests)


class LabPane(Pane):
    """The base of the Lab tab's panes. One that `needs_a_test` is not shown while no test is on show."""

    needs_a_test = True

    def __init__(self, state: SharedState) -> None:
        super().__init__(state)
        self.selection = LabSelection(tests=[], current=None, chosen=[])

    def display(self, selection: LabSelection) -> None:
        self.selection = selection
        self.refresh()

    def refresh(self) -> None:
        """Work out and show the pane's content from `selection` and its own fields."""
        raise NotImplementedError


def show_warnings(page: TextPage, warnings: Sequence[FliWarning], subject: str, first: Iterable[Block] = ()) -> None:
    """Show the verdict on a `subject` such as "this fit", its serious warnings, and the minor ones as muted notes."""
    serious = [warning.message for warning in warnings if warning.code not in MINOR_CODES]
    notes = [Paragraph(warning.message, "note") for warning in warnings if warning.code in MINOR_CODES]
    page.show_blocks([*first, *verdicts.on_warnings(serious, subject, before=f"use {subject}"), *notes])
