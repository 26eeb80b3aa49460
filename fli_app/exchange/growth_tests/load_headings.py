"""What a heading says of a test's load: which part of the load cycle it holds, and in what unit."""

import re
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from fli_app.exchange.tables.cells import plain
from fli_app.exchange.tables.intensity_headings import IntensityKind, intensity_kind
from fli_app.exchange.tables.limits import LONGEST_VALUE
from fli_app.exchange.tables.vocabulary import Vocabulary, split_camel_case, words_in
from fli_app.exchange.units import HeadingUnit, Measure, split_heading, unit_named


class CyclePart(Enum):
    """What a number says of a load cycle."""

    MAXIMUM = "maximum"
    MINIMUM = "minimum"
    RANGE = "range"
    AMPLITUDE = "amplitude"
    MEAN = "mean"
    RATIO = "load ratio"
    UNSAID = "load"


class LoadHeading(NamedTuple):
    """A heading of forces, of stresses, of stress intensities or of load ratios."""

    text: str
    part: CyclePart
    measure: Measure | None = None  # None for a load ratio, and for a load that may be a force or a stress
    unit: HeadingUnit | None = None
    is_command: bool = False  # what the machine was told to apply, and not what it measured
    is_doubtful: bool = False  # a bare "Ratio", which is taken for R only beside a load

    @property
    def gives_load(self) -> bool:
        """Whether its numbers can be used as they are: a load ratio, or a known part of a load in a known unit."""
        is_load = self.unit is not None and self.measure is not Measure.INTENSITY
        if self.part is CyclePart.RATIO:
            return not self.is_doubtful
        return is_load and self.part is not CyclePart.UNSAID


_WORDS_OF_PART = {
    CyclePart.MAXIMUM: "max maximum maximal maximale maxi máx máxima peak upper high ober obere o",
    CyclePart.MINIMUM: "min minimum minimal minimale mini mín mínima valley trough lower low unter untere u",
    CyclePart.RANGE: "range delta δ d span pp schwingbreite étendue rango",
    CyclePart.AMPLITUDE: "amplitude amp ampl amplitud alternating alt a",
    CyclePart.MEAN: "mean mittel mittlere moyenne media m",
}
_PART_OF_WORD = {word: part for part, words in _WORDS_OF_PART.items() for word in words.split()}
_PART_OF_INTENSITY = {
    IntensityKind.RANGE: CyclePart.RANGE,
    IntensityKind.MAXIMUM: CyclePart.MAXIMUM,
    IntensityKind.MINIMUM: CyclePart.MINIMUM,
    IntensityKind.MEAN: CyclePart.MEAN,
    IntensityKind.AMPLITUDE: CyclePart.AMPLITUDE,
    IntensityKind.UNSAID: CyclePart.UNSAID,
}
_FORCE_WORDS = {"force", "forces", "kraft", "fuerza", "forza", "p", "f"}
_STRESS_WORDS = {"stress", "stresses", "spannung", "contrainte", "sigma", "σ", "s"}
_LOAD_WORDS = {"load", "loads", "last", "charge", "carga", "carico", *_FORCE_WORDS, *_STRESS_WORDS}
_COMMAND_WORDS = {"command", "cmd", "setpoint", "set", "target", "demand", "soll", "sollwert", "desired", "requested"}
_HARMLESS_WORDS = {
    *("axial", "axiale", "applied", "gross", "nominal", "remote", "measured", "actual", "feedback", "ist", "istwert"),
    *(
        "ch",
        "channel",
        "cell",
        "value",
        "level",
        "point",
        "cyclic",
        "tensile",
        "test",
        "fatigue",
        "of",
        "the",
        "de",
        "in",
    ),
}
# A force or a stress with one of these words is not the load of the test.
_WORDS_OF_OTHER_THINGS = {
    *("modulus", "e", "yield", "strength", "opening", "op", "closure", "cl", "precrack", "pre", "preload", "limit"),
    *("error", "tolerance", "capacity", "offset", "pressure", "net", "residual", "effective", "eff", "cycle", "cycles"),
    *("count", "counts", "number", "zyklen", "lastwechsel", "rate", "gain"),
    *("pop", "pcl", "fop", "fcl", "sy", "sys", "σy", "σys", "ys", "uts", "ultimate", "rp", "rm", "flow"),
}
_RATIO = Vocabulary(
    "r ratio spannungsverhältnis lastverhältnis kraftverhältnis rapport",
    " ".join(("wert", "unitless", "none", "dimensionless", *_LOAD_WORDS, *_COMMAND_WORDS, *_HARMLESS_WORDS)),
)
# The other patterns apply to text that `plain` has put in lower case.
_CHANNEL = re.compile(r"\((?:[^()]|\([^()]*\))*[:|][^()]*\)")  # "(8800 (0,1):load)" or "(linear|load)"
_MINIMUM_OVER_MAXIMUM = re.compile(r"=? ?\(?\b[pfsσk] ?min ?/ ?[pfsσk] ?max\b\)?")  # "pmin/pmax"
_PEAK_TO_PEAK = re.compile(r"\b(peak.?(to.)?(peak|valley)|pk.?pk|p-p|double amplitude)\b")  # "peak-to-peak"
# Two words that are run together: "pmax", "fo", "δσ", "maxload", "oberlast" or "kraftamplitude".
_JOINED_WORDS = re.compile(
    r"\b(?:([pfsσ]|sigma|load|force|stress|last|kraft|spannung)s?(max|min|mean|amp|amplitude|range|schwingbreite|[ouam])"
    r"|(max|min|maximal|minimal|ober|unter|mittel|delta|δ|d)([pfsσ]|sigma|load|force|stress|last|kraft|spannung))\b"
)


@lru_cache(maxsize=4096)
def read_load_heading(heading: str) -> LoadHeading | None:
    """Work out what a heading such as "Maximum Axial Force (kN)" says. One of anything but a load gives None."""
    if len(heading) > LONGEST_VALUE:
        return None
    name, unit = split_heading(heading)
    if unit and unit.measure not in (Measure.FORCE, Measure.STRESS, Measure.INTENSITY):
        return None
    words = _words_of(name)
    if unit is None and _RATIO.fits(set(words)):
        if words == ["ratio"] and "/" not in name:  # it may be the ratio of anything
            return LoadHeading(heading, CyclePart.RATIO, is_doubtful=True)
        return LoadHeading(heading, CyclePart.RATIO, is_command=not _COMMAND_WORDS.isdisjoint(words))
    kind = intensity_kind(name)
    if kind and (unit is None or unit.measure is Measure.INTENSITY):
        is_checkable = kind in _PART_OF_INTENSITY and (unit or kind is not IntensityKind.UNSAID)
        is_other_thing = not _WORDS_OF_OTHER_THINGS.isdisjoint(words) or "/" in name or "ratio" in words
        if not is_checkable or is_other_thing:
            return None
        return LoadHeading(heading, _PART_OF_INTENSITY[kind], Measure.INTENSITY, unit)
    if kind or not _WORDS_OF_OTHER_THINGS.isdisjoint(words):
        return None
    return _force_or_stress(heading, words, unit)


def _words_of(name: str) -> list[str]:
    text = plain(split_camel_case(name)).replace("_", " ").replace("∆", "δ")
    text = _CHANNEL.sub(" ", text)
    text = _MINIMUM_OVER_MAXIMUM.sub(" ratio ", text)
    text = _PEAK_TO_PEAK.sub("range", text)
    text = _JOINED_WORDS.sub(lambda joined: " ".join(filter(None, joined.groups())), text)
    return words_in(text)


def _force_or_stress(heading: str, words_and_numbers: list[str], unit: HeadingUnit | None) -> LoadHeading | None:
    words = [word for word in words_and_numbers if not word.isdigit()]
    parts = {_PART_OF_WORD[word] for word in words if word in _PART_OF_WORD}
    names_a_load = not _LOAD_WORDS.isdisjoint(words)
    if unit is None and parts:
        unit = _unit_among(words)
        if unit and unit.text == "n" and not names_a_load and parts.isdisjoint((CyclePart.MAXIMUM, CyclePart.MINIMUM)):
            return None  # "Delta N" is of cycles
        words = [word for word in words if not unit or word != unit.text]
    if not names_a_load:  # then a single letter is a symbol of its own, such as the length a
        parts = {_PART_OF_WORD[word] for word in words if word in _PART_OF_WORD and len(word) > 1}
    is_understood = set(words) <= {*_PART_OF_WORD, *_LOAD_WORDS, *_COMMAND_WORDS, *_HARMLESS_WORDS}
    has_scale = any(word.startswith(("10", "00")) for word in words_and_numbers)
    part = parts.pop() if len(parts) == 1 and is_understood and not has_scale else CyclePart.UNSAID
    is_command = not _COMMAND_WORDS.isdisjoint(words)

    if unit:
        may_be_cycles = unit.text.lower() == "n" and not names_a_load and part is CyclePart.UNSAID  # "Total (N)"
        return None if may_be_cycles else LoadHeading(heading, part, unit.measure, unit, is_command)
    if not names_a_load or part is CyclePart.UNSAID or len(words) < len(words_and_numbers):  # "SA1" is a specimen
        return None
    if all(len(word) == 1 for word in words) and "δ" not in words:  # and so may "PA" be
        return None
    measure = None
    if not _FORCE_WORDS.isdisjoint(words):
        measure = Measure.FORCE
    elif not _STRESS_WORDS.isdisjoint(words):
        measure = Measure.STRESS
    return LoadHeading(heading, part, measure, None, is_command)


def _unit_among(words: list[str]) -> HeadingUnit | None:
    """Find the one word that is a unit of force or of stress, wherever it stands: "kN max", "Pmax N"."""
    units = [unit for unit in map(unit_named, words) if unit and unit.measure in (Measure.FORCE, Measure.STRESS)]
    return units[0] if len(units) == 1 else None
