"""Signs in a table's titles and first rows that its numbers are not simply loads in their order."""

import re
from itertools import pairwise

from fli_app.common.errors import FliWarning
from fli_app.common.parsing import quoted
from fli_app.exchange.load_histories.record import Channel
from fli_app.exchange.load_histories.roles import Role, role_of
from fli_app.exchange.tables.machine_headers import LABVIEW
from fli_app.exchange.tables.table import Table

# A title that gives a factor for the values: "# scale factor: 6.895" or "Multiplier 10".
_FACTOR_IN_TITLE = re.compile(
    r"\W*(scal(e|ing)( factor)?|multipl(ier|y by)|(calibration|conversion) factor)\W+(?P<factor>\d[\d.,e+-]*)",
    re.IGNORECASE,
)
_ONE = re.compile(r"1([.,]0*)?")  # "1" or "1.00"
_HEADINGS_OF_CHANNEL_NAMES = {"channel", "sensor", "gauge", "gage", "signal", "tag", "variable", "kanal"}


def doubts_about(head: Table, channels: list[Channel], row_count: int, *, in_order: bool) -> list[FliWarning]:
    """Warn of each such sign. `channels` are all of the table's. `row_count` rows were read.

    The order of the rows matters only if they were read as loads `in_order`, and not as cycles.
    """
    if head.header.machine:
        return _doubts_about_samples(head, row_count) if head.header.machine == LABVIEW else []
    warnings = _doubts_about_factor(head)
    for channel in channels:
        cells = head.columns[channel.number - 1]
        if _HEADINGS_OF_CHANNEL_NAMES & set(channel.words[:1]) and channel.first_value[:1].isalpha():
            warnings += _doubts_about_mixture(channel, cells, head.name)
        elif in_order and (role_of(channel) is Role.TIME or channel.name == "t"):
            warnings += _doubts_about_order(channel, cells, head)
    return warnings


def _doubts_about_samples(head: Table, row_count: int) -> list[FliWarning]:
    stated = [cell for row in head.header.above if row.cells[0] == "Samples" for cell in row.cells if cell.isdecimal()]
    fewest = min((int(cell) for cell in stated if len(cell) < 20), default=0)
    if row_count >= fewest:
        return []
    message = f"{head.name} announces {fewest:,} samples, but has {row_count:,}. Is it cut off?"
    return [FliWarning("damaged_file", message)]


def _doubts_about_factor(head: Table) -> list[FliWarning]:
    for row in head.header.above:
        title = " ".join(filter(None, row.cells))
        match = _FACTOR_IN_TITLE.match(title)
        if match and not _ONE.fullmatch(match["factor"]):
            message = f"Row {row.number} of {head.name} says {quoted(title)}. The values were read as they stand."
            return [FliWarning("scaled_column", f"{message} Check the scale.")]
    return []


def _doubts_about_mixture(channel: Channel, cells: list[str], name: str) -> list[FliWarning]:
    if len(set(filter(None, cells))) < 2:
        return []
    message = f"By its column {channel.label}, the rows of {name} are of several channels. They were read as one."
    return [FliWarning("doubtful_column", message)]


def _doubts_about_order(channel: Channel, cells: list[str], head: Table) -> list[FliWarning]:
    """Warn of a time that steps back, as after sorting. One that starts again from its beginning is a new record."""
    try:
        times = [float(cell.replace(",", ".")) for cell in cells]
    except ValueError:
        return []
    is_falling = times[0] > times[-1] and times == sorted(times, reverse=True)
    for index, (before, time) in enumerate(pairwise(times), 1):
        if time < before and (time > times[0] or is_falling):
            place = f"In row {head.row_numbers[index]:,} of {head.name}, {channel.label} steps back."
            return [FliWarning("doubtful_rows", f"{place} The loads were read in the order of the rows.")]
    return []
