"""The forms of values that Excel's two binary formats, XLS and XLSB, have in common."""

import struct
from functools import lru_cache

_ERRORS = {0x00: "#NULL!", 0x07: "#DIV/0!", 0x0F: "#VALUE!", 0x17: "#REF!", 0x1D: "#NAME?", 0x24: "#NUM!", 0x2A: "#N/A"}
_STRUCK_FONT = 0x08
_IN_HUNDREDTHS = 0x1
_IS_WHOLE = 0x2


def error_name(code: int) -> str:
    return _ERRORS.get(code, "#ERROR!")


def is_struck_font(record: bytes) -> bool:
    """Say whether a font is struck through. Its record starts with two bytes of height, and then its flags."""
    return bool(record[2] & _STRUCK_FONT)


@lru_cache(maxsize=4096)
def unpacked_number(packed: int) -> float:
    """Read an "RK" number, given as a signed integer: two flags, and a whole number or the top 30 bits of a float."""
    number: float
    if packed & _IS_WHOLE:
        number = float(packed >> 2)
    else:
        (number,) = struct.unpack("<d", struct.pack("<ii", 0, packed & ~0x3))
    return number / 100 if packed & _IN_HUNDREDTHS else number
