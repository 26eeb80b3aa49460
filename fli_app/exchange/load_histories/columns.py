"""Choosing the columns of a load history, and checking each one's heading against the use that it is put to."""

from collections.abc import Callable
from typing import NamedTuple

from fli_app.common.errors import FliError, FliWarning
from fli_app.common.formatting import abridged_list
from fli_app.common.parsing import quoted
from fli_app.common.text import name_key
from fli_app.exchange.load_histories.record import Channel, Record
from fli_app.exchange.load_histories.roles import COUNT_ROLES, SIZE_ROLES, Role, role_of

_MOST_COLUMNS_LISTED = 20  # in a message


class HistoryColumns(NamedTuple):
    """Where in a file the history is. A column is given by its heading, or by its number from 1.

    With a column of `valleys`, the `values` are the peaks. Where `decimal_comma` is None, the cells decide.
    """

    values: str | None = None
    valleys: str | None = None
    counts: str | None = None
    sheet: str | None = None
    decimal_comma: bool | None = None


_AVERAGED = {"avg", "med", "tot", "std"}  # what a Campbell logger may store in the place of its samples
_WORDS_FOR_CLASSES = {"class", "bin", "klasse"}
# The pairs of columns that describe a cycle.
_PAIRS = ((Role.RANGE, Role.MEAN), (Role.AMPLITUDE, Role.MEAN), (Role.PEAK, Role.VALLEY), (Role.END, Role.END))


class ChosenChannels(NamedTuple):
    """The channels of a history. With `valleys`, each row is a cycle, and with `counts` too, a block of cycles."""

    values: Channel
    valleys: Channel | None = None
    counts: Channel | None = None

    @property
    def all(self) -> list[Channel]:
        return [channel for channel in self if channel]


def choose_channels(record: Record, wanted: HistoryColumns) -> ChosenChannels:
    """Find the channels that the user names. Where none is named, the headings may leave no doubt."""
    if wanted.counts and not wanted.valleys:
        raise FliError("A column of counts needs a column of valleys beside it.")
    if not record.channels:
        raise FliError(f"{record.name} has no channel of numbers.")
    chosen = None
    if not wanted.values and not wanted.valleys:
        chosen = _evident_channels(record.channels)
    if chosen is None:
        values = find_channel(record, wanted.values)
        valleys = find_channel(record, wanted.valleys) if wanted.valleys else None
        counts = find_channel(record, wanted.counts) if wanted.counts else None
        chosen = ChosenChannels(values, valleys, counts)
    if len(set(chosen.all)) < len(chosen.all):
        raise FliError("The peaks, the valleys and the counts must each have a column of their own.")
    return chosen


def _evident_channels(channels: list[Channel]) -> ChosenChannels | None:
    """Choose the columns of a table such as "max, min, count", if it has one of counts and one pair of loads."""
    roles = {channel: role_of(channel) for channel in channels}
    counts = [channel for channel in channels if roles[channel] in COUNT_ROLES]
    if len(counts) != 1 or roles[counts[0]] is Role.RUNNING_COUNT:
        return None
    for pair in _PAIRS:
        loads = [channel for channel in channels if roles[channel] in pair]
        if len(loads) == 2 and {roles[channel] for channel in loads} == set(pair):
            first, second = loads if roles[loads[0]] is pair[0] else reversed(loads)
            return ChosenChannels(first, second, counts[0])
    return None


def find_channel(record: Record, wanted: str | None) -> Channel:
    """Find a channel by its heading or its number. The only one needs neither."""
    if wanted is None and len(record.channels) == 1:
        return record.channels[0]
    ways_to_name: list[Callable[[Channel], tuple[str, ...]]] = [
        lambda channel: (channel.heading,),
        lambda channel: (channel.name,),
        lambda channel: channel.other_names,
        lambda channel: (str(channel.number),),
    ]
    key = name_key(wanted or "")
    for names_of in ways_to_name if key else ():
        matching = [channel for channel in record.channels if key in map(name_key, names_of(channel))]
        if len(matching) == 1:
            return matching[0]
    cause = f"has no one column {quoted(wanted)}" if wanted else "has several columns"
    if wanted and not wanted.isdigit() and not any(channel.heading for channel in record.channels):
        cause += ", since it has no headings that line up with its columns"
    listed = "; ".join(
        f"{channel.number}: {channel.heading[:60] or quoted(channel.first_value)}"
        for channel in record.channels[:_MOST_COLUMNS_LISTED]
    )
    raise FliError(f"{record.name} {cause}. Give the column by its heading or its number: {listed}.")


def require_fitting_headings(chosen: ChosenChannels, name: str) -> None:
    """Refuse columns whose headings say that they are something else than they are used as."""

    def refusal(channel: Channel, fault: str) -> FliError:
        return FliError(f"The column {channel.label} of {name} {fault}")

    values, valleys, counts = chosen
    for channel in filter(None, (values, valleys)):
        if role_of(channel) is Role.TIME:
            raise refusal(channel, "is the time or the number of the row, and no load.")
        if valleys and role_of(channel) in COUNT_ROLES:
            raise refusal(channel, "counts cycles, and is no load. Give it as count_column.")
    if valleys and values.unit and valleys.unit and not values.unit.is_same_as(valleys.unit):
        raise refusal(valleys, f"is not in the unit of {values.label}.")
    if valleys and _is_half_described(role_of(values), role_of(valleys)):
        raise refusal(
            values,
            f"and the column {valleys.label} do not make a cycle. Give a peak and a valley, or a range and a mean.",
        )
    if counts and role_of(counts) is Role.RUNNING_COUNT:
        raise refusal(counts, "is a running total. Give the cycles of each row alone.")
    if counts and (counts.unit_of_heading or "log" in counts.words or role_of(counts) not in (*COUNT_ROLES, None)):
        raise refusal(counts, "is no count of cycles, by its heading.")


def _is_half_described(first: Role | None, second: Role | None) -> bool:
    """Say whether only one of two columns is a cycle's size or its mean, or one is its load ratio."""
    roles = {first, second}
    has_size = not roles.isdisjoint(SIZE_ROLES)
    return has_size != (Role.MEAN in roles) or roles == set(SIZE_ROLES) or Role.LOAD_RATIO in roles


def warnings_about_headings(chosen: ChosenChannels, record: Record) -> list[FliWarning]:
    """Warn where a heading says that its column is only a part of the history, or numbers classes of loads."""
    values = chosen.values
    if chosen.valleys and not values.unit and not _WORDS_FOR_CLASSES.isdisjoint(values.words):
        message = f"The column {values.label} was read as loads. If it numbers classes, the scale must be their width."
        return [FliWarning("doubtful_column", message)]
    if chosen.valleys:
        return []
    role = role_of(values)
    other_roles = {role_of(channel) for channel in record.channels if channel.number != values.number}
    has_other_end = not other_roles.isdisjoint({Role.PEAK, Role.VALLEY} - {role})
    is_one_end = role is Role.END or (role in (Role.PEAK, Role.VALLEY) and (has_other_end or values.processing))
    if values.processing.lower() in _AVERAGED:
        doubt = f"is marked {quoted(values.processing)}, so the logger has smoothed its peaks away"
    elif role in COUNT_ROLES:
        doubt = "seems to count cycles, but was read as loads"
    elif is_one_end:
        doubt = "has only one end of each cycle. Give the other end as valley_column"
    elif role in (*SIZE_ROLES, Role.MEAN) and other_roles & {*SIZE_ROLES, Role.MEAN, Role.PEAK} - {role}:
        doubt = "describes whole cycles, but was read as loads in their order"
    else:
        return []
    return [FliWarning("doubtful_column", f"The column {values.label} {doubt}. The life may be too long.")]


def unread_channels_text(chosen: ChosenChannels, record: Record) -> str:
    """Name the channels that were not read, in a sentence. It is empty if all were."""
    numbers = {channel.number for channel in chosen.all}
    unread = [channel.label for channel in record.channels if channel.number not in numbers]
    return f"Not read: {abridged_list(unread)}." if unread else ""
