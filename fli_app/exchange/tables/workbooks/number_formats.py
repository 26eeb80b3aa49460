r"""What a cell's number format makes of its value.

A format that only rounds, groups or colours a number is plain: the number is read with every digit. Others change
what the user sees:

    0%              0.3      30%
    0000            17       0017
    "AVLB-"000      17       AVLB-017
    0.000" mm"      16.5     16.5 mm
    #,##0,          12500    12.5
    d-mmm           46211    2026-07-08
"""

import operator
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

_LONGEST_CODE = 1000  # characters; Excel allows 255
_MOST_SECTIONS = 4
_EXACT_DIGITS = 15  # that a spreadsheet shows, and a float always holds

# The formats that have a number and no code in the file. From 27 on, the dates are those of Asian languages.
_BUILT_IN_CODES = {
    **dict.fromkeys((9, 10, 67, 68), "0%"),
    **dict.fromkeys((*range(14, 23), *range(27, 37), 45, 47, *range(50, 59), *range(71, 82)), "yyyy-mm-dd"),
    46: "[h]:mm:ss",
}
_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"?'  # " mm"
    r"|\\(?P<escaped>.)"  # \%
    r"|\[\$(?P<currency>[^\]-]*)[^\]]*\]?"  # [$€-407]
    r"|(?P<padding>[_*].)"  # _) is a gap as wide as a bracket
    r"|(?P<code>\[[^\]]*\]?|general|e[-+][0#]+|.)",  # [Red], General, E+00, or a single character such as 0
    re.IGNORECASE | re.DOTALL,
)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) ?(-?\d+(?:\.\d+)?)\]")  # "[>=1000]"
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_ELAPSED_TIME = re.compile(r"\[(h+|m+|s+)\]")  # "[h]" in "[h]:mm"
_DATE_LETTERS = frozenset("ymdhs")
_DIGITS = frozenset("0#?")
_PLACES_OF_VALUE = _DIGITS | {"general", "@"}
_FRACTION_CODES = _PLACES_OF_VALUE | set("123456789")
# Words after a number that say only that it is a count, as in 5,000 crossings.
_COUNT_WORDS = re.compile(r"[x×]|(crossing|cycle|cyc|vehicle|time|trip)s?\.?|passes|zyklen|lastwechsel|überfahrten")
_THOUSANDS_BY_LETTER = {"k": 1, "K": 1, "M": 2}


class Kind(Enum):
    """What a format shows a number as."""

    NUMBER = auto()
    DATE = auto()  # or a time of day
    DURATION = auto()


class _Token(NamedTuple):
    """A piece of a format: either a `code` in lower case, or only `text` that is shown as it is."""

    code: str
    text: str


@dataclass(frozen=True)
class Section:
    """The part of a format for some values, such as the negative ones. Its defaults show a number as it is."""

    prefix: str = ""
    suffix: str = ""
    power_of_ten: int = 0  # 2 for a percentage, and -3 for thousands
    least_digits: int = 1  # before the point
    inserts: tuple[tuple[int, str], ...] = ()  # texts among those digits, each with how many digits follow it
    shows_value: bool = True

    @property
    def scales_silently(self) -> bool:
        """Whether it shows thousands or millions, with no unit to say so."""
        return self.power_of_ten < 0 and not self.suffix

    def text(self, number: float) -> str:
        if not self.shows_value:
            return self.prefix
        if self.power_of_ten:
            digits = f"{abs(number) * 10.0**self.power_of_ten:.{_EXACT_DIGITS}g}"
        else:
            digits = repr(abs(number)).removesuffix(".0")
        whole, point, decimals = digits.partition(".")
        if whole.isdigit():
            whole = whole.zfill(self.least_digits)
        for following_digits, insert in self.inserts:
            whole = whole[:-following_digits] + insert + whole[-following_digits:]
        if number < 0:
            return f"-{self.prefix.removeprefix('-')}{whole}{point}{decimals}{self.suffix}"
        return f"{self.prefix}{whole}{point}{decimals}{self.suffix}"


PLAIN = Section()


class _Rule(NamedTuple):
    """A section, and the numbers that it is for: those that compare so with the bound."""

    comparison: str
    bound: float
    section: Section


class NumberFormat(NamedTuple):
    """A format that changes what a cell shows."""

    kind: Kind
    rules: tuple[_Rule, ...] = ()
    for_text: Section = PLAIN  # as in "AVLB-"@
    is_struck: bool = False  # the cell's font is struck through

    @property
    def changes_numbers(self) -> bool:
        return any(rule.section != PLAIN for rule in self.rules)

    def section_for(self, number: float) -> Section:
        for comparison, bound, section in self.rules:
            if not comparison or _COMPARISONS[comparison](number, bound):
                return section
        return PLAIN


class Style(NamedTuple):
    """One of Excel's styles of cells."""

    format_id: int
    is_struck: bool


def struck(number_format: NumberFormat | None) -> NumberFormat:
    """Give the same format in a font that is struck through."""
    return (number_format or NumberFormat(Kind.NUMBER))._replace(is_struck=True)


def formats_by_style(styles: Sequence[Style], own_codes: Mapping[int, str]) -> dict[int, NumberFormat]:
    """Find the format of each of Excel's styles that is not plain. `own_codes` are those that the workbook defines."""
    formats = {}
    for index, (format_id, is_struck) in enumerate(styles):
        number_format = parse_format(own_codes.get(format_id) or _BUILT_IN_CODES.get(format_id, ""))
        if is_struck:
            formats[index] = struck(number_format)
        elif number_format:
            formats[index] = number_format
    return formats


@lru_cache(maxsize=1024)
def parse_format(code: str) -> NumberFormat | None:
    """Understand a format's code. A plain format gives None."""
    parts = _split(code[:_LONGEST_CODE])
    kind = _kind_of(parts[0])
    if kind is not Kind.NUMBER:
        return NumberFormat(kind)
    for_text = PLAIN
    if any(token.code == "@" for token in parts[-1]):
        for_text = _section_of(parts.pop())
    for_numbers = parts[: _MOST_SECTIONS - 1]
    rules = [_rule_of(tokens, index, len(for_numbers)) for index, tokens in enumerate(for_numbers)]
    number_format = NumberFormat(kind, tuple(rules), for_text)
    return number_format if number_format.changes_numbers or for_text != PLAIN else None


def _split(code: str) -> list[list[_Token]]:
    """Split a code into its sections, and each of those into its tokens."""
    parts: list[list[_Token]] = [[]]
    for match in _TOKEN.finditer(code):
        if match["code"] == ";":
            parts.append([])
        elif match["code"]:
            is_shown = len(match["code"]) == 1 and match["code"] not in ",."
            parts[-1].append(_Token(match["code"].lower(), match["code"] if is_shown else ""))
        elif not match["padding"]:
            parts[-1].append(_Token("", match["quoted"] or match["escaped"] or match["currency"] or ""))
    return parts


def _kind_of(tokens: list[_Token]) -> Kind:
    """The first code for a value decides. So "mm:ss.0" is a time, and "0.0 mm" a number."""
    for token in tokens:
        if _ELAPSED_TIME.fullmatch(token.code):
            return Kind.DURATION
        if token.code in _DATE_LETTERS:
            return Kind.DATE
        if token.code in _PLACES_OF_VALUE:
            break
    return Kind.NUMBER


def _rule_of(tokens: list[_Token], index: int, count: int) -> _Rule:
    """Without conditions, two sections are for numbers from 0 up and below it. A third is for 0 alone."""
    section = _section_of(tokens, is_first=index == 0)
    for token in tokens:
        condition = _CONDITION.fullmatch(token.code)
        if condition:
            return _Rule(condition[1], float(condition[2]), section)
    if index == count - 1:
        return _Rule("", 0, section)
    if index == 1:
        return _Rule("<", 0, section)
    return _Rule(">=" if count == 2 else ">", 0, section)


def _section_of(tokens: list[_Token], *, is_first: bool = False) -> Section:
    places = [index for index, token in enumerate(tokens) if token.code in _PLACES_OF_VALUE]
    if not places:
        # A word such as "broken" takes the place of the number. A dash for 0, or nothing at all, does not.
        word = _text_of(tokens).strip()
        return Section(prefix=word, shows_value=False) if any(map(str.isalpha, word)) else PLAIN

    last_place = places[-1]
    is_fraction = any(token.code == "/" for token in tokens[places[0] :])
    if is_fraction:  # its denominator may be fixed, as in # ??/16
        last_place = max(index for index, token in enumerate(tokens) if token.code in _FRACTION_CODES)
    body = tokens[places[0] : last_place + 1]
    after = tokens[last_place + 1 :]
    prefix = _text_of(tokens[: places[0]]).lstrip()
    suffix = _text_of(after).rstrip()
    if _is_decoration(prefix.replace("-", "")):
        prefix = "-" if "-" in prefix and is_first else ""  # in a later section, it marks a negative number or 0
    if _is_decoration(suffix.replace("-", "")) or _COUNT_WORDS.fullmatch(suffix.strip().lower()):
        suffix = ""
    if is_fraction:
        return Section(prefix, suffix)  # it is read as its exact value

    codes = [token.code for token in body]
    thousands = _commas_at_start(after)
    if "." in codes:
        body = body[: codes.index(".")]
        thousands += _commas_at_start(body[::-1])
    if thousands and thousands == _THOUSANDS_BY_LETTER.get(suffix.strip()):
        return Section(prefix)  # "12.5k" is 12,500
    percent_signs = sum(token.code == "%" for token in tokens)
    least_digits = max(sum(token.code == "0" for token in body), 1)
    return Section(prefix, suffix, 2 * percent_signs - 3 * thousands, least_digits, _inserts_in(body))


def _text_of(tokens: list[_Token]) -> str:
    return "".join(token.text for token in tokens)


def _is_decoration(text: str) -> bool:
    """Say whether a text beside a number says nothing about it: spaces, brackets, a plus or a currency's sign."""
    return all(character in "()+±" or unicodedata.category(character) in ("Zs", "Sc") for character in text)


def _commas_at_start(tokens: list[_Token]) -> int:
    count = 0
    for token in tokens:
        if token.code != ",":
            break
        count += 1
    return count


def _inserts_in(whole_part: list[_Token]) -> tuple[tuple[int, str], ...]:
    """Find the texts among the digits, as in 00-000, from the left. Those that only group thousands are left out."""
    inserts = []
    following_digits = sum(token.code in _DIGITS for token in whole_part)
    for token in whole_part:
        groups_thousands = following_digits % 3 == 0 and token.text.strip() in ("", "'", "’", ",", ".")
        if token.code in _DIGITS:
            following_digits -= 1
        elif token.text and following_digits and not groups_thousands:
            inserts.append((following_digits, token.text))
    return tuple(inserts)
