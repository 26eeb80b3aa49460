"""Turning the bytes of a text file into text, and guessing its encoding where the file does not show it."""

import codecs
import locale
import re
import unicodedata
from itertools import islice
from typing import NamedTuple

from fli_app.common.errors import FliError
from fli_app.common.parsing import quoted

CODE_PAGES = {  # where several fit equally well, the earlier one is taken
    "cp1252": "Western European",
    "cp1250": "Central European",
    "mac_roman": "Western European, Mac",
    "cp850": "Western European, DOS",
    "cp1254": "Turkish",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp949": "Korean",
    "gb18030": "Simplified Chinese",
    "cp932": "Japanese",
    "cp950": "Traditional Chinese",
    "cp1256": "Arabic",
    "cp1255": "Hebrew",
}
_LATIN_CODE_PAGES = ("cp1252", "cp1250", "mac_roman", "cp850", "cp1254")
_KOREAN_CODE_PAGE = "cp949"
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

# UTF-16 without a byte order mark shows itself by the zero bytes at its start.
_BYTES_SEARCHED_FOR_UTF16 = 2000
_LEAST_SHARE_OF_ZEROS = 0.3

# A file is binary if its start has more control characters than this share of it, plus a few.
_CHARACTERS_SEARCHED_FOR_CONTROLS = 20_000
_MOST_SHARE_OF_CONTROLS = 0.03
_SPARE_CONTROLS = 2
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x19]")  # such as a zero byte, but no tab or line end

# Decoding with "surrogateescape" turns each byte that is not UTF-8 into a character from U+DC80 to U+DCFF.
_STRAY = "[\udc80-\udcff]"  # such as the one byte of a Windows "ü"
_WHOLE = "[^\x00-\x7f\udc80-\udcff]"  # a character beyond ASCII that was sound UTF-8, such as the two bytes of "ü"
_STRAY_BYTES = re.compile(f"{_STRAY}+")
_WHOLE_CHARACTER = re.compile(_WHOLE)
# A stray byte that touches a whole character, or three in a row: what Cyrillic or Chinese in a code page gives.
_CROWDED_STRAY_BYTES = re.compile(f"{_WHOLE}{_STRAY}|{_STRAY}{_WHOLE}|{_STRAY}{{3}}")

# The sample from which a code page is guessed.
_MOST_PIECES_SEARCHED = 1_000_000
_MOST_PIECES_SAMPLED = 500
_PIECE = re.compile(rb"[^\x00-\x2f:;]+")  # the bytes between spaces and separators: "B;Müller" has two pieces
_FOREIGN_WORD = re.compile(r"[A-Za-z]*(?:[^\x00-\x7f][A-Za-z]*)+")  # has a character beyond ASCII: "Müller", "Мост"
_FOUR_FOREIGN_LETTERS = re.compile(r"[^\x00-\x7f]{4}")  # in a row: "Ìîñò", which is "Мост" read as Western European
_ASCII_LETTER = re.compile("[A-Za-z]")
_KANA = re.compile("[ぁ-ヶ]")  # a letter that Japanese has and Chinese has not, such as "の"
_PUNCTUATION_TO_SPACES = str.maketrans(dict.fromkeys("\xa0‘’“”„«»–—…•·°±µ×²¼½¾€£§№¿¡，。、：（）", " "))
_KANA_SCRIPTS = ("HIRAGANA", "KATAKANA", "KATAKANA-HIRAGANA")


class UnreadableTextError(FliError):
    """A file cannot be read as text. The advice in the message suits a file that should hold a table."""


class DecodedText(NamedTuple):
    """The text of a file. `guessed` names the code page, where nothing in the file said which it is."""

    text: str
    guessed: str = ""


def decode(data: bytes, name: str, encoding: str | None = None) -> DecodedText:
    """Decode the file `name`, and refuse it if it is not text.

    The UTF-16 or UTF-32 that the bytes show comes first, then the user's `encoding`, then UTF-8, and last a guess.
    """
    codec = _marked_codec(data) or _unmarked_utf16(data[:_BYTES_SEARCHED_FOR_UTF16]) or encoding
    try:
        decoded = DecodedText(data.removeprefix(codecs.BOM_UTF8).decode(codec)) if codec else _decode_by_guess(data)
    except LookupError:
        raise FliError(f"There is no text encoding named {quoted(str(encoding))}.") from None
    except UnicodeError:
        fault = f"not {codec} text, or is cut off" if codec else "in no usual encoding"
        raise UnreadableTextError(f"{name} is {fault}. Save it as CSV UTF-8 or XLSX.") from None
    if _is_binary(decoded.text):
        raise UnreadableTextError(f"{name} is not a table. FLI reads CSV and other text, XLSX, XLS and ODS.")
    # Take off a byte order mark at the start, and DOS's end-of-file mark or padding at the end.
    return decoded._replace(text=decoded.text.lstrip("\ufeff").rstrip("\x1a\0"))


def _marked_codec(data: bytes) -> str | None:
    for mark, codec in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return codec
    return None


def _unmarked_utf16(start: bytes) -> str | None:
    """Recognise UTF-16 without a byte order mark: every other byte is mostly zero, and those between seldom are."""
    zeros_at_even = start[0::2].count(0)
    zeros_at_odd = start[1::2].count(0)
    many = _LEAST_SHARE_OF_ZEROS * len(start)
    if zeros_at_odd > many > 10 * zeros_at_even:
        return "utf-16-le"
    if zeros_at_even > many > 10 * zeros_at_odd:
        return "utf-16-be"
    return None


def _is_binary(text: str) -> bool:
    start = text[:_CHARACTERS_SEARCHED_FOR_CONTROLS]
    controls = len(_CONTROL_CHARACTER.findall(start))
    return controls > _MOST_SHARE_OF_CONTROLS * len(start) + _SPARE_CONTROLS or start.startswith("%PDF")


def _decode_by_guess(data: bytes) -> DecodedText:
    """Decode as UTF-8 if that fits, and otherwise by the likeliest code page that does."""
    text = data.decode("utf-8", "surrogateescape")
    if text.isascii() or not _STRAY_BYTES.search(text):
        return DecodedText(text)
    # UTF-8 with a few letters added in another editor has whole characters, and its stray bytes stand apart.
    if _WHOLE_CHARACTER.search(text) and not _CROWDED_STRAY_BYTES.search(text):
        return DecodedText(_STRAY_BYTES.sub(_as_western_european, text), guessed="cp1252")
    del text  # it may be very large
    for codec in _code_pages_by_likelihood(data):
        try:
            return DecodedText(data.decode(codec), guessed=codec)
        except UnicodeError:
            continue
    raise UnicodeError


def _as_western_european(stray_bytes: re.Match[str]) -> str:
    return stray_bytes[0].encode("utf-8", "surrogateescape").decode("cp1252")


def _code_pages_by_likelihood(data: bytes) -> list[str]:
    """Rank the code pages that can decode a sample of the file, the likeliest first.

    A file of readings has a few foreign words among its numbers, too few for letter statistics alone. So code pages
    go first by how many of those words they make unspellable. Among equals, this computer's code page leads.
    """
    sample = _foreign_sample(data)
    local_codec = codecs.lookup(locale.getencoding()).name

    def is_foreign(codec: str) -> bool:
        return codecs.lookup(codec).name != local_codec

    unspellable = {}
    for codec in sorted(CODE_PAGES, key=is_foreign):
        try:
            words = _FOREIGN_WORD.findall(sample.decode(codec).translate(_PUNCTUATION_TO_SPACES))
        except UnicodeError:
            continue
        unspellable[codec] = sum(_is_unspellable(word, codec) for word in words)
    ranked = sorted(unspellable, key=lambda codec: unspellable[codec])
    best = [codec for codec in ranked if unspellable[codec] == unspellable[ranked[0]]]
    if len(best) > 1 and best[0] not in _LATIN_CODE_PAGES and is_foreign(best[0]):
        best = _by_letter_statistics(best, sample)
    return best + ranked[len(best) :]


def _foreign_sample(data: bytes) -> bytes:
    """Gather the first different pieces of the file that are not ASCII, with spaces between them."""
    pieces = (match[0] for match in islice(_PIECE.finditer(data), _MOST_PIECES_SEARCHED))
    different = list(dict.fromkeys(piece for piece in pieces if not piece.isascii()))
    return b" ".join(different[:_MOST_PIECES_SAMPLED])


def _by_letter_statistics(code_pages: list[str], sample: bytes) -> list[str]:
    """Break a tie: first come the code pages that give Japanese kana, then those that read most like a language."""
    from charset_normalizer import from_bytes

    fits = from_bytes(sample, cp_isolation=code_pages, preemptive_behaviour=False)
    coherence = {fit.encoding: fit.coherence for fit in fits}

    def rank(codec: str) -> tuple[bool, float]:
        lacks_kana = not _KANA.search(sample.decode(codec))
        return lacks_kana, -coherence.get(codec, 0)

    return sorted(code_pages, key=rank)


def _is_unspellable(word: str, codec: str) -> bool:
    """Say whether a word is one that nobody would write, as the wrong code page makes them: "Mьller", "M³ller"."""
    scripts = {_script_of(character) for character in word}
    if not word.isalpha() or "HALFWIDTH" in scripts:
        return True
    if codec == _KOREAN_CODE_PAGE and scripts != {"HANGUL"}:
        return True
    if len(scripts) > 1 and scripts != {"CJK", "KANA"}:  # only Japanese mixes scripts
        return True
    if codec in _LATIN_CODE_PAGES:
        has_only_accented_letters = len(word) > 1 and not _ASCII_LETTER.search(word)
        if has_only_accented_letters or _FOUR_FOREIGN_LETTERS.search(word):
            return True
    return word not in (word.lower(), word.upper(), word.capitalize())


def _script_of(character: str) -> str:
    """Return the first word of a character's Unicode name, such as LATIN or CYRILLIC. All kana count as KANA."""
    script = unicodedata.name(character, "?").split()[0]
    return "KANA" if script in _KANA_SCRIPTS else script
