"""Finding bridges by what someone types."""

from collections.abc import Iterable

from fli_app.common.text import name_key
from fli_app.records.bridges import Bridge
from fli_app.services.assessment.lot_changes import lot_key

SEARCHED_FIELDS = "name, unit, coupon lot or serial number"


class Search:
    """The words of a search. It is false if there are none, and then finds every bridge."""

    def __init__(self, typed: str) -> None:
        self._key = name_key(typed)
        self._lot_key = lot_key(typed)

    def __bool__(self) -> bool:
        return bool(self._key)

    def finds(self, bridge: Bridge, coupon_marks: Iterable[str]) -> bool:
        """Look in a bridge's name and unit, and in its coupons' lots and serial numbers. "L 7" finds the lot "L-07"."""
        if self._key in name_key(f"{bridge.name} {bridge.unit}"):
            return True
        return any(self._key in name_key(mark) or self._lot_key == (lot_key(mark) or None) for mark in coupon_marks)
