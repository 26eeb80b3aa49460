"""Telling from a heading which stress intensity a column holds: ΔK, Kmax or another."""

import re
import unicodedata
from enum import Enum

from fli_app.exchange.tables.limits import LONGEST_VALUE


class IntensityKind(Enum):
    """A stress intensity of a load cycle. Its value is its name in a message."""

    RANGE = "ΔK"
    MAXIMUM = "Kmax"
    MINIMUM = "Kmin"
    MEAN = "the mean K"
    AMPLITUDE = "the amplitude of K"
    EFFECTIVE = "the effective ΔK"
    OTHER = "some other K"  # such as the opening K, a threshold, a toughness or the K of shear
    UNSAID = "K"


# The patterns apply to a heading in lower case, in which each run of other signs than letters and digits is a space.
# The name of K, with what may be joined to it: "k", "ki", "delta k", "dkeff", "kmax", "max k" or "stress intensity".
_NAME = re.compile(
    r"\b(?:(?P<delta>delta|del|d|δ) ?|(?P<before>max|min))?"
    r"(?:k(?:i|1)??|sif|stress intensity(?: factor)?|spannungsintensit[aäe]+t(?:sfaktor)?)"
    r"(?P<after>max|maximum|mx|peak|pk|top|hi|high|upper|min|minimum|mn|valley|bot|bottom|low|lower|eff|op|open|cl|th"
    r"|thr|res|mean|avg|amp|ampl|alt|range|rng|app|applied|iii?|a|m|c|q|o|u)?\b"
)
_WORDS_OF_KIND = {  # the first kind that has one of a heading's words is taken
    IntensityKind.EFFECTIVE: "eff effective effektiv acr",
    IntensityKind.OTHER: (
        "op open opening cl closure th thr threshold c q critical toughness res residual gradient ii iii shear"
    ),
    IntensityKind.AMPLITUDE: "a amp ampl amplitude alt alternating",
    IntensityKind.MAXIMUM: "max maximum maximal mx peak pk top o",
    IntensityKind.MINIMUM: "min minimum minimal mn valley bot bottom u",
    IntensityKind.MEAN: "m mean avg",
    IntensityKind.RANGE: "range rng schwingbreite",
}
# Words that count only as a subscript: "K_upper" is Kmax, but "K, upper bound" is not.
_MEANING_OF_SUBSCRIPT = {"hi": "max", "high": "max", "upper": "max", "lo": "min", "low": "min", "lower": "min"}
_SUBSCRIPT = re.compile(r"\bki? ?([a-z]+) ?$")  # the "upper" of "k upper"
_NOT_LETTERS_OR_DIGITS = re.compile(r"[\W_]+")  # the "_" of "K_max"
_CAMEL_CASE_JOINT = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")  # in "MaximumK" and "DeltaKEff"
_DIFFERENCE = re.compile(r"max ?[-−–] ?k[ _]?min")  # "Kmax − Kmin"
_KELVIN = re.compile(r"temp|[(\[]k[)\]]")  # "Max. temp. K" or "T max (K)"
_HALVED = re.compile(r"k ?/ ?2\b")  # "ΔK/2"


def intensity_kind(name: str) -> IntensityKind | None:
    """Say which stress intensity a heading names, or give None if it names none. `name` is without its unit."""
    text = _CAMEL_CASE_JOINT.sub(" ", unicodedata.normalize("NFKC", name[:LONGEST_VALUE]))
    text = text.replace("∆", "δ").replace("△", "δ").lower()
    words_text = _NOT_LETTERS_OR_DIGITS.sub(" ", text)
    mentions = list(_NAME.finditer(words_text))
    if not mentions or (_KELVIN.search(text) and [mention[0] for mention in mentions] == ["k"]):
        return None
    if _DIFFERENCE.search(text):
        return IntensityKind.RANGE
    # The symbol counts before the words: some authors call ΔK the "stress intensity amplitude".
    found = next((mention for mention in mentions if mention["delta"]), mentions[0])
    if not (found["delta"] or found["before"] or found["after"]):
        found = mentions[-1]  # "Stress intensity Kmax"
    if found["delta"] and _HALVED.search(text):
        return IntensityKind.AMPLITUDE

    # A single letter counts only where it is joined to the K: "Ka" and "K_a", but not "K(a)" or "K, lot A".
    words = {word for word in words_text.split() if len(word) > 1}
    words |= {found["before"], found["after"]}
    words |= set(re.findall(r"k_([amou])\b", text))
    words |= {_MEANING_OF_SUBSCRIPT.get(subscript, "") for subscript in _SUBSCRIPT.findall(words_text)}
    for kind, kind_words in _WORDS_OF_KIND.items():
        if words.isdisjoint(kind_words.split()):
            continue
        # "Mean ΔK" and "ΔK max" are ranges still: the mean over some specimens, or at the deepest point.
        if not found["delta"] or kind in (IntensityKind.EFFECTIVE, IntensityKind.OTHER):
            return kind
    return IntensityKind.RANGE if found["delta"] else IntensityKind.UNSAID
