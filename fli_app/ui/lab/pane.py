"""What the panes of the Lab tab share."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from fli_app.common.errors import FliWarning
from fli_app.services.lab.fit_warnings import MINOR
from fli_app.services.lab.stored_tests import StoredTest
from fli_app.ui.pane import Pane
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.page import TextPage


class Bench(NamedTuple):
    """All tests, the one on show, and those chosen for a fit."""

    tests: list[StoredTest]
    current: StoredTest | None
    chosen: list[StoredTest]


class LabPane(Pane):
    """One that `needs_a_test` is not shown without."""

    needs_a_test = True

    def __init__(self, state: SharedState) -> None:
        super().__init__(state)
        self.bench = Bench([], None, [])

    def display(self, bench: Bench) -> None:
        self.bench = bench
        self.refresh()

    def refresh(self) -> None:
        raise NotImplementedError


def show_warnings(page: TextPage, lines: Iterable[str], found: Sequence[FliWarning]) -> None:
    page.show_lines(
        lines, *([each.message for each in found if (each.code in MINOR) == minor] for minor in (False, True))
    )
