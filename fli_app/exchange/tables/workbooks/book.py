"""What the sheets of one workbook share: its settings, and the limits that hold for all of them together."""

from dataclasses import dataclass, field

from fli_app.common.errors import FliError
from fli_app.exchange.tables.workbooks.number_formats import NumberFormat

MOST_SHEETS = 2000
MOST_SHARED_TEXTS = 2_000_000
MOST_UNCALCULATED = 500_000  # formulas in a sheet of XLSX, each of which becomes a text of its own
MOST_STYLES = 200_000  # Excel has up to 65,490
# Cells that take no room in the file: the empty ones before a filled one, and the copies that merging or repeating
# makes. A few bytes can ask for billions of them.
MOST_IMPLIED_CELLS = 10_000_000

ADVICE_TO_CALCULATE = "Recalculate the workbook in a spreadsheet (Ctrl+Alt+F9, or Ctrl+Shift+F9), and save it."
_ADVICE_TO_COPY = "Copy the table to a new workbook."


@dataclass
class Book:
    """A workbook while it is read. The reader of its format fills in the settings before it reads a sheet."""

    name: str
    counts_days_from_1904: bool = False
    calculates_by_hand: bool = False  # its formulas are worked out only when the user asks
    may_have_placeholders: bool = False  # no spreadsheet has calculated it, so a formula's 0 may be no result
    shared_texts: list[str] = field(default_factory=list)
    struck_texts: set[int] = field(default_factory=set)  # the indices of those with a part that is struck through
    formats: dict[int, NumberFormat] = field(default_factory=dict)  # by the index of a style; plain ones are left out
    sheet_count: int = 0
    implied_cells: int = 0

    def count_sheet(self) -> None:
        self.sheet_count += 1
        self.require_at_most(self.sheet_count, MOST_SHEETS, "sheets")

    def require_at_most(self, count: int, limit: int, things: str, advice: str = _ADVICE_TO_COPY) -> None:
        if count > limit:
            raise FliError(f"{self.name} is over the limit of {limit:,} {things}. {advice}")

    def password_refusal(self) -> FliError:
        return FliError(f"{self.name} is protected by a password. Save a copy without one.")
