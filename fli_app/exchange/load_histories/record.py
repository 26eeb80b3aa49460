"""What every kind of file gives for a load history: its channels, and the numbers of those that are chosen."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError, FliWarning
from fli_app.common.parsing import quoted
from fli_app.common.progress import Progress
from fli_app.exchange.tables.vocabulary import split_camel_case, words_in
from fli_app.exchange.units import HeadingUnit, split_heading, unit_of_heading

MOST_POINTS = 50_000_000


class Channel(NamedTuple):
    """A column of a table, or a channel of a logger's binary file."""

    number: int  # from 1, as the user counts
    heading: str  # with its unit, as in "Force (kN)"; empty if it has none
    other_names: tuple[str, ...] = ()  # that the user may choose it by
    first_value: str = ""  # as it is written
    processing: str = ""  # what the logger made of its samples before it stored them, such as "Avg"
    unit_of_title: HeadingUnit | None = None  # one that the file states elsewhere, as in a title

    @property
    def name(self) -> str:
        """The heading without its unit."""
        return split_heading(self.heading)[0]

    @property
    def words(self) -> list[str]:
        """The words of its name, in lower case."""
        return words_in(split_camel_case(self.name).lower().replace("_", " "))

    @property
    def unit_of_heading(self) -> HeadingUnit | None:
        """The unit in its heading, even one that is run together with the name: "StressKsi"."""
        return unit_of_heading(self.heading) or unit_of_heading(split_camel_case(self.heading))

    @property
    def unit(self) -> HeadingUnit | None:
        return self.unit_of_heading or self.unit_of_title

    @property
    def label(self) -> str:
        """How a message names the channel."""
        return quoted(self.heading) if self.heading else f"column {self.number}"


@dataclass
class Samples:
    """The numbers of some channels, with a column in the `grid` for each.

    `place_of` says where in the file a row of the grid is, as in "Row 14 of deck.csv". The `channels` are those that
    were asked for, with any unit that only their cells name.
    """

    grid: FloatArray
    channels: list[Channel]
    place_of: Callable[[int], str]
    warnings: list[FliWarning] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)  # sentences on how the numbers were read
    from_percentages: bool = False  # the cells were such as "30%", and the grid has 0.3


class Record(ABC):
    """An opened file that may hold a load history.

    Attributes:
        name: The file's name.
        channels: Those that hold anything, in their order.
        form: The kind of file, if it is of a known logger or program.
        warnings: About the file as a whole.
    """

    name: str
    channels: list[Channel]
    form: str = ""
    warnings: Sequence[FliWarning] = ()

    @property
    def title(self) -> str:
        """The file's name, with its kind if that is known: "span.dat (Campbell TOA5)"."""
        return f"{self.name} ({self.form})" if self.form else self.name

    @abstractmethod
    def read(self, channels: list[Channel], progress: Progress) -> Samples:
        """Read these channels whole. Every number is finite, and a gap is refused."""


def require_few_enough_points(count: int, name: str) -> None:
    if count > MOST_POINTS:
        raise FliError(
            f"{name} is over the limit of 50 million points in a load history. Keep only its turning points."
        )
