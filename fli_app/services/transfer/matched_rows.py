"""What a bridge's rows are to its records. `row_matching` works it out."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from fli_app.exchange.readings.rows import ReadingsRow


class Match(NamedTuple):
    """A row, and the stored entry that it stands for."""

    row: ReadingsRow
    stored: Any
    is_edited: bool = False  # no entry has ever had the row's time and measurement
    doubles: tuple[Any, ...] = ()  # the entries that earlier imports made of the row, beside `stored`


@dataclass
class MatchedRows:
    """One bridge's rows, sorted by what they are to the records."""

    new: list[ReadingsRow] = field(default_factory=list)  # in order of time
    identical: list[tuple[ReadingsRow, Any]] = field(default_factory=list)  # each with its stored entry
    matches: list[Match] = field(default_factory=list)  # these rows may differ from their entries
    repeats: list[ReadingsRow] = field(default_factory=list)  # of another row of the file
    repeats_with_other_details: list[ReadingsRow] = field(default_factory=list)
    beside_stored: list[ReadingsRow] = field(default_factory=list)  # new, at the time of an entry that they may repeat
    absent: list[Any] = field(default_factory=list)  # the stored entries that count, and that no row stands for
    dropped_service: list[Any] = field(default_factory=list)  # absent, from a file that holds the rest and adds service

    @property
    def with_entries(self) -> list[tuple[ReadingsRow, Any]]:
        """Each row that stands for a stored entry, with that entry."""
        return self.identical + [(match.row, match.stored) for match in self.matches]
