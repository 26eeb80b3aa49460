"""Sets the plain text of a model's formula with italics, subscripts and superscripts."""

import re

from fli_app.common.blocks import Formula, Span, sub, sup, symbol

_PART = re.compile(
    r"""
    \^\((?P<bracketed_power>[^()]+)\)
    | \^(?P<power>\d+(?:\.\d+)?|[A-Za-z])
    | (?<![\w'])(?P<base>[Kσεf])(?P<subscript>max|min|[cbfrtw])\b
    | (?<![\w'-])(?!a\ [a-z]{4}|A\ [a-z])  # a single letter, but not the article "a"
      (?P<prefix>[dΔ2]?)(?P<letter>[A-Za-zα-ορ-ω])(?![A-Za-z0-9'-])
    """,
    re.VERBOSE,
)


def typeset(text: str) -> Formula:
    """Set a text such as "da/dN = C ΔK^n". Words stay upright, and a text with no formula in it stays as it is."""
    if "=" not in text and "^" not in text:
        return Formula.of(text)
    parts: list[str | Span] = []
    position = 0
    for match in _PART.finditer(text):
        parts.append(text[position : match.start()])
        position = match.end()
        power = match["bracketed_power"] or match["power"]
        if power:
            parts += [sup(character, italic=character.isalpha()) for character in power]
        elif match["base"]:
            parts += [symbol(match["base"]), sub(match["subscript"])]
        else:
            parts += [match["prefix"], symbol(match["letter"])]
    parts.append(text[position:])
    return Formula.of(*(part for part in parts if part))
