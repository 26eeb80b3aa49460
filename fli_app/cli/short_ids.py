"""Short ids by which a command's user chooses from a list. Unlike a row's number, an id stays as the list changes."""

from collections.abc import Mapping
from hashlib import sha256
from typing import TypeVar

from fli_app.common.errors import FliError
from fli_app.common.parsing import quoted

Item = TypeVar("Item")

_LENGTH = 8


def short_id(key: str) -> str:
    """Make the id to show for something that this text identifies."""
    return sha256(key.encode()).hexdigest()[:_LENGTH]


def chosen(typed_id: str, item_by_key: Mapping[str, Item], noun: str, listing_command: str) -> Item:
    """Find the item whose short id was typed. `noun` names the kind of item in a refusal."""
    items = [item for key, item in item_by_key.items() if short_id(key) == typed_id.strip().lower()]
    if not items:
        raise FliError(f"No {noun} has the id {quoted(typed_id)} now. List them with {listing_command}.")
    if len(items) > 1:
        raise FliError(f"More than one {noun} has the id {quoted(typed_id)}. Choose it in the window.")
    return items[0]
