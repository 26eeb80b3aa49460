"""What the window shows of a case's load history before the run, so that a wrong column is seen in time."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from fli_app.charts.chart import Chart
from fli_app.common.errors import FliWarning
from fli_app.common.progress import Progress
from fli_app.exchange.cases.reading import CaseData


class ListedChannel(NamedTuple):
    """One channel of a file of loads."""

    number: int
    name: str
    unit: str
    first_value: str
    use: str  # what the case reads it as, such as "Peaks"; empty if it is not read
    choice: str  # the text that chooses it in a case


class HistoryPreview(NamedTuple):
    """A file's channels, and the history that the case takes from them. A `problem` would have the run refused."""

    title: str
    channels: Sequence[ListedChannel] = ()
    charts: Sequence[Chart] = ()  # the history, and its rainflow histogram
    description: str = ""
    warnings: Sequence[FliWarning] = ()
    problem: str = ""


class HistorySource(NamedTuple):
    """Where a model's case names a load history, and how to preview it.

    `preview` takes the `keys` of that table as they are typed, with a whole path for the file. They may be incomplete.
    """

    table: str
    keys: tuple[str, ...]  # those that the preview depends on
    file_key: str
    column_key: str
    preview: Callable[[CaseData, Progress], HistoryPreview]

    def typed_keys(self, case: CaseData) -> CaseData:
        """Pick the keys that matter out of a case. There are none unless it names a file."""
        table = case.get(self.table, {})
        if not table.get(self.file_key):
            return {}
        return {key: table[key] for key in self.keys if key in table}
