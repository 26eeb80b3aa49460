"""The unit of a channel whose heading has none, where the file states it somewhere else."""

import re

from fli_app.common.text import name_key
from fli_app.exchange.load_histories.record import Channel
from fli_app.exchange.tables.table import Table
from fli_app.exchange.units import HeadingUnit, Measure, split_heading, unit_named

_MEASURES_OF_LOADS = (Measure.STRESS, Measure.FORCE, Measure.STRAIN)
_LABEL_OF_UNIT = re.compile(r"\W*(units?|einheit(en)?)\b\W*", re.IGNORECASE)  # the start of "# Units: MPa"


def with_stated_units(channels: list[Channel], head: Table) -> list[Channel]:
    """Look above each channel's heading, then in a list of channels, and last for a unit of the whole table."""
    if head.header.machine:
        return channels
    has_own_units = any(_is_of_load(channel.unit_of_heading) for channel in channels)
    of_table = None if has_own_units else _unit_of_table(channels, head)
    return [
        channel._replace(unit_of_title=_unit_above(channel, head) or _unit_in_list(channel, head) or of_table)
        for channel in channels
    ]


def _is_of_load(unit: HeadingUnit | None) -> bool:
    return unit is not None and unit.measure in _MEASURES_OF_LOADS


def unit_in_title(text: str) -> HeadingUnit | None:
    """Find the unit of a load in a title such as "Stress history (ksi)". That of "Tested at 60 ksi" is a value's."""
    label = _LABEL_OF_UNIT.match(text)
    name, unit = split_heading(text.rstrip("."))
    is_of_a_value = name[-1:].isdigit() and not text.endswith((")", "]"))
    unit = unit_named(text[label.end() if label else 0 :]) or (None if is_of_a_value else unit)
    return unit if _is_of_load(unit) else None


def _unit_above(channel: Channel, head: Table) -> HeadingUnit | None:
    """Find a unit in the row above the headings: alone, or in the heading of a group of columns."""
    return unit_in_title(head.header.groups[channel.number - 1])


def _unit_in_list(channel: Channel, head: Table) -> HeadingUnit | None:
    """Find a row above the table that has the channel's name and a unit."""
    name = name_key(channel.name)
    for row in head.header.above:
        if name and name in map(name_key, row.cells):
            return next(filter(_is_of_load, map(unit_named, row.cells)), None)
    return None


def _unit_of_table(channels: list[Channel], head: Table) -> HeadingUnit | None:
    """Find the one unit that the titles, or a column of units, name."""
    texts = [" ".join(filter(None, row.cells)) for row in head.header.above]
    texts += [channel.first_value for channel in channels if _LABEL_OF_UNIT.fullmatch(channel.heading)]
    if len(channels) <= 2 and not any(channel.heading for channel in channels):
        texts.append(" ".join(head.header.headings))  # which do not line up with the columns
    units = [unit for unit in map(unit_in_title, texts) if unit]
    is_one_unit = all(unit.is_same_as(units[0]) for unit in units)
    return units[0] if units and is_one_unit else None
