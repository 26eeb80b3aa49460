"""Choosing among the ways to split a text. A wrong choice can put one column's numbers under another's heading."""

import re
from statistics import median_high
from typing import NamedTuple

from fli_app.common.errors import FliError
from fli_app.exchange.tables import limits
from fli_app.exchange.tables.delimited import ALIGNED, MARKS, SEPARATORS, SPACES, TAB, TAB_STOPS
from fli_app.exchange.tables.header import FEWEST_KNOWN_HEADINGS, Header, Recogniser, find_header
from fli_app.exchange.tables.machine_headers import find_machine_header
from fli_app.exchange.tables.sheet import Sheet, is_numeric
from fli_app.exchange.tables.top_rows import MOST_LINES_OF_TOP, NumberedRow, filled_width, lower_half, top_of

# Two numbers or more in one cell, as a wrong separator leaves them: "5 4" or "0.5,1.2".
_NUMBERS_RUN_TOGETHER = re.compile(r"[-+−]?[\d.][-+\d.eE]*+([\s,;]++[-+−]?[\d.][-+\d.eE]*+)+")


class _Split(NamedTuple):
    """One way to split the text, with its top rows and the header that is found in them."""

    sheet: Sheet
    top: list[NumberedRow]
    header: Header


def choose_separator(
    sheets: list[Sheet], recognise: Recogniser | None, name: str, several_columns: bool
) -> tuple[Sheet, Header]:
    """Choose, among the ways to split the text `name`, the one that gives the best table."""
    splits: dict[str, _Split] = {}
    refusals: list[FliError] = []
    for sheet in sheets:
        top, refusal = top_of(sheet)
        machine_header = find_machine_header(top)
        if machine_header:
            return sheet, machine_header
        if top:
            splits[sheet.separator] = _Split(sheet, top, find_header(top, recognise))
        if refusal:
            refusals.append(refusal)
    _require_within_limits(refusals, splits)
    if not splits:
        qualifier = f" in its first {MOST_LINES_OF_TOP:,} lines" if sheets[0].size > MOST_LINES_OF_TOP else ""
        raise refusals[0] if refusals else FliError(f"{name} is empty{qualifier}.")

    if TAB_STOPS in splits and not _tabs_only_align(splits):
        del splits[TAB_STOPS]
    evident = None if _only_headings_have_spaces(splits) else _evident_separator(splits)
    if _spaces_split_headings(splits) or _has_heading_for_each_tab(splits):
        splits.pop(SPACES, None)
    most_data_rows = max(split.header.regularity.data_rows for split in splits.values())

    def merit(split: _Split) -> tuple[object, ...]:
        """Rank a split, by the weightiest thing first."""
        header = split.header
        header_fits = _header_fits(split)
        separator = split.sheet.separator
        has_columns_needed = several_columns and header.regularity.several_columns
        known_headings = header.known_headings if header.known_headings >= FEWEST_KNOWN_HEADINGS else 0
        # Tabs are seldom there by chance, while a comma or a space in a heading is.
        fits_by_tabs = separator in (TAB, TAB_STOPS) and known_headings > 0 and header_fits
        is_possible = not _is_ruled_out(separator, evident) and not _leaves_numbers_together(split)
        has_enough_data = 2 * header.regularity.data_rows > most_data_rows
        no_tab_in_headings = not any("\t" in heading for heading in header.headings)
        return (
            has_columns_needed,
            fits_by_tabs,
            known_headings,
            is_possible,
            has_enough_data,
            no_tab_in_headings,
            header.regularity._replace(header_fits=header_fits),
        )

    best = max(splits.values(), key=merit)
    return best.sheet, best.header


def _header_fits(split: _Split) -> bool:
    """Say whether the header is as wide as the rows. These may lack empty cells at their end, or have spare ones."""
    if split.header.regularity.header_fits:
        return True
    if split.sheet.separator not in MARKS or not any(split.header.headings):
        return False
    widths = [filled_width(row.cells) for row in lower_half(split.top) if any(map(is_numeric, row.cells))]
    return bool(widths) and 1 < median_high(widths) <= len(split.header.headings)


def _require_within_limits(refusals: list[FliError], splits: dict[str, _Split]) -> None:
    """Refuse a text whose rows are too wide for its separator. Another separator would read each as one cell."""
    has_several_columns = any(split.header.regularity.several_columns for split in splits.values())
    over_limit = [refusal for refusal in refusals if isinstance(refusal, limits.LimitError)]
    if over_limit and not has_several_columns:
        about_columns = [refusal for refusal in over_limit if "columns" in str(refusal)]
        raise (about_columns or over_limit)[0]


def _evident_separator(splits: dict[str, _Split]) -> str | None:
    """Find the first separator that stands before a number in most rows of data, and leaves no numbers together."""
    if TAB_STOPS in splits:
        return TAB_STOPS
    for mark in MARKS:
        if mark not in splits:
            continue
        rows = lower_half(splits[mark].top)
        is_sound = 2 * sum(_is_split_soundly(row.cells) for row in rows) > len(rows)
        if is_sound and (mark != "," or not _may_have_decimal_commas(splits)):
            return mark
    return None


def _spaces_split_headings(splits: dict[str, _Split]) -> bool:
    """Say whether the columns are aligned under headings such as "Gauge 3", from which spaces would cut a number."""
    if ALIGNED not in splits or SPACES not in splits:
        return False
    aligned = splits[ALIGNED]
    is_sound = aligned.header.regularity.header_fits and not _leaves_numbers_together(aligned)
    has_only_words = all(aligned.header.headings) and not any(map(is_numeric, aligned.header.headings))
    is_same_row = aligned.header.row == splits[SPACES].header.row
    spaced_words = [heading.partition(" ")[0] for heading in splits[SPACES].header.headings]
    return is_sound and has_only_words and is_same_row and any(map(is_numeric, spaced_words))


def _has_heading_for_each_tab(splits: dict[str, _Split]) -> bool:
    """Say whether tabs part both the numbers and their headings, so that a space in a heading parts nothing."""
    if TAB not in splits or _leaves_numbers_together(splits[TAB]):
        return False
    header = splits[TAB].header
    return header.regularity.header_fits and header.regularity.several_columns and all(header.headings)


def _only_headings_have_spaces(splits: dict[str, _Split]) -> bool:
    """Say whether tabs part the numbers and spaces part their headings, so that only white space splits both."""
    if TAB not in splits or SPACES not in splits or any(splits[TAB].header.headings):
        return False
    by_tabs = [list(filter(None, row.cells)) for row in lower_half(splits[TAB].top)]
    by_spaces = [row.cells for row in lower_half(splits[SPACES].top)]
    return by_tabs == by_spaces and splits[SPACES].header.regularity.header_fits


def _leaves_numbers_together(split: _Split) -> bool:
    rows = lower_half(split.top)
    return 2 * sum(_has_numbers_together(row.cells) for row in rows) > len(rows)


def _has_numbers_together(cells: list[str]) -> bool:
    return any(_NUMBERS_RUN_TOGETHER.fullmatch(cell) and not is_numeric(cell) for cell in cells)


def _is_split_soundly(cells: list[str]) -> bool:
    if _has_numbers_together(cells) or any(cell.endswith((",", ";")) for cell in cells):
        return False
    return any(map(is_numeric, cells[1:]))


def _may_have_decimal_commas(splits: dict[str, _Split]) -> bool:
    """Say whether most rows, when they are split at spaces, have commas only inside numbers."""
    if SPACES not in splits:
        return False
    rows = lower_half(splits[SPACES].top)
    fitting = sum(all(is_numeric(cell) for cell in row.cells if "," in cell) for row in rows)
    return 2 * fitting > len(rows)


def _is_ruled_out(separator: str, evident: str | None) -> bool:
    """Say whether the `evident` separator rules another out. Spaces would lose its empty cells, or split its full."""
    if evident is None or separator == evident:
        return False
    if evident == TAB_STOPS or separator in (ALIGNED, SPACES):
        return True
    return SEPARATORS.index(separator) > SEPARATORS.index(evident)


def _tabs_only_align(splits: dict[str, _Split]) -> bool:
    """Say whether two tabs in a row only line the columns up, and have no empty cell between them.

    Then every row has the same count of cells, though not at the same tabs as the other rows or as the headings.
    """
    if TAB not in splits:
        return False
    by_tabs = splits[TAB]
    by_stops = splits[TAB_STOPS]
    rows = [row.cells for row in by_tabs.top if row.number > by_stops.header.row]
    places = {tuple(index for index, cell in enumerate(cells) if cell) for cells in rows}
    counts = set(map(len, places))
    if len(counts) != 1 or not all(map(_is_split_soundly, rows)):
        return False

    headings = by_stops.header.headings
    if not any(headings):
        return len(places) > 1 and all(len(cells) == filled_width(cells) and cells[0] for cells in rows)
    if counts != {len(headings)}:
        return False
    has_gaps = any(filled_width(cells) > len(headings) for cells in rows)
    spills_over = max(map(filled_width, rows)) > filled_width(by_tabs.header.headings)
    return len(places) > 1 or (has_gaps and spills_over)
