"""From the bytes of a text file to its text."""

import codecs
import locale
import re
import unicodedata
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
_LATIN = tuple(CODE_PAGES)[:5]
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 20_000
_STRAY = re.compile("[\udc80-\udcff]+")
_WORD = re.compile(r"[A-Za-z]*(?:[^\x00-\x7f][A-Za-z]*)+")
_PUNCTUATION = str.maketrans(dict.fromkeys("\xa0‘’“”„«»–—…•·°±µ×²½€£§№¿¡，。、：（）", " "))
_SCRIPT_OF = {"HIRAGANA": "KANA", "KATAKANA": "KANA", "KATAKANA-HIRAGANA": "KANA"}


class UnreadableTextError(FliError):
    """Its advice is for a table."""


class DecodedText(NamedTuple):
    """`guessed` names the code page, where nothing in the file said which it is."""

    text: str
    guessed: str = ""


def decode(data: bytes, name: str, encoding: str | None = None) -> DecodedText:
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data[:2000])
    try:
        if codec := marked or encoding:
            decoded = DecodedText(data.removeprefix(codecs.BOM_UTF8).decode(codec))
        else:
            decoded = _decode_unmarked(data)
    except LookupError:
        raise FliError(f"There is no text encoding named {quoted(str(encoding))}.") from None
    except UnicodeError:
        what = f"not {marked or encoding} text, or is cut off" if marked or encoding else "in no usual encoding"
        raise UnreadableTextError(f"{name} is {what}. Save it as CSV UTF-8 or XLSX.") from None
    start = decoded.text[:_SAMPLE]
    if len(re.findall(r"[\x00-\x08\x0e-\x19]", start)) > 0.03 * len(start) + 2 or start.startswith("%PDF"):
        raise UnreadableTextError(f"{name} is not a table. FLI reads CSV and other text, XLSX, XLS and ODS.")
    return decoded._replace(text=decoded.text.lstrip("\ufeff").rstrip("\x1a\0"))


def _unmarked_utf16(start: bytes) -> str | None:
    for offset, codec in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[offset::2].count(0) > 0.3 * len(start) > 10 * start[1 - offset :: 2].count(0):
            return codec
    return None


def _decode_unmarked(data: bytes) -> DecodedText:
    text = data.decode("utf-8", "surrogateescape")
    if text.isascii() or not _STRAY.search(text):
        return DecodedText(text)
    # UTF-8 with a few letters added in another editor has whole characters, and its stray bytes stand apart.
    whole = "[^\x00-\x7f\udc80-\udcff]"
    if re.search(whole, text) and not re.search(
        f"{whole}[\udc80-\udcff]|[\udc80-\udcff]{whole}|[\udc80-\udcff]{{3}}", text
    ):
        mended = _STRAY.sub(lambda stray: stray[0].encode("utf-8", "surrogateescape").decode("cp1252"), text)
        return DecodedText(mended, "cp1252")
    del text
    for codec in _by_likelihood(data):
        try:
            return DecodedText(data.decode(codec), codec)
        except UnicodeError:
            continue
    raise UnicodeError


def _by_likelihood(data: bytes) -> list[str]:
    """A file of readings has a few foreign words among its numbers, too few for letter statistics alone.

    So code pages go first by how many of those words they make unspellable.
    """
    pieces = (found[0] for found, _ in zip(re.finditer(rb"[^\x00-\x2f:;]+", data), range(50 * _SAMPLE), strict=False))
    sample = b" ".join(list(dict.fromkeys(piece for piece in pieces if not piece.isascii()))[:500])
    own = codecs.lookup(locale.getencoding()).name
    faults = {}
    for codec in sorted(CODE_PAGES, key=lambda codec: codecs.lookup(codec).name != own):
        try:
            words = _WORD.findall(sample.decode(codec).translate(_PUNCTUATION))
        except UnicodeError:
            continue
        faults[codec] = sum(_is_odd(word, codec) for word in words)
    ranked = sorted(faults, key=faults.__getitem__)
    best = [codec for codec in ranked if faults[codec] == faults[ranked[0]]]
    if len(best) > 1 and best[0] not in _LATIN and codecs.lookup(best[0]).name != own:
        from charset_normalizer import from_bytes

        fits = {m.encoding: m.coherence for m in from_bytes(sample, cp_isolation=best, preemptive_behaviour=False)}
        best.sort(key=lambda codec: (not re.search("[ぁ-ヶ]", sample.decode(codec)), -fits.get(codec, 0)))
    return best + ranked[len(best) :]


def _is_odd(word: str, codec: str) -> bool:
    scripts = {_SCRIPT_OF.get(s, s) for s in (unicodedata.name(c, "?").split()[0] for c in word)}
    if not word.isalpha() or "HALFWIDTH" in scripts or (codec == "cp949" and scripts != {"HANGUL"}):
        return True
    if len(scripts) > 1 and scripts != {"CJK", "KANA"}:
        return True
    crowded = codec in _LATIN and (
        re.search(r"[^\x00-\x7f]{4}", word) or not (len(word) == 1 or re.search("[A-Za-z]", word))
    )
    return bool(crowded) or word not in (word.lower(), word.upper(), word.capitalize())
