"""Sets the formulas of growth laws, which are written in plain text, with italics, subscripts and superscripts."""

import re

from fli_app.common.blocks import Block, Formula, Paragraph, Span, sub, symbol
from fli_app.common.units import Units
from fli_app.fracture.laws import RateLaw

_TOKEN = re.compile(r"\^\([^()]*\)|\^\w+|[A-Za-z]+|.")
_SPANS_OF_WORD = {
    "da": [Span("d"), symbol("a")],
    "dN": [Span("d"), symbol("N")],
    "Kc": [symbol("K"), sub("c")],
    "Kmax": [symbol("K"), sub("max")],
}
_UPRIGHT_LETTERS = "Δπ"
_REMARK_START = ", with "  # in a law's formula, what follows this is prose


def typeset(text: str) -> Formula:
    """Set a formula such as "da/dN = C ΔK^n". A lone letter is a symbol, and ^ raises a word or a bracket."""
    spans: list[Span] = []
    for token in _TOKEN.findall(text):
        if token.startswith("^") and len(token) > 1:
            exponent = typeset(token[1:].removeprefix("(").removesuffix(")"))
            spans += [span._replace(position="sup") for span in exponent.spans]
        elif token in _SPANS_OF_WORD:
            spans += _SPANS_OF_WORD[token]
        else:
            is_symbol = len(token) == 1 and token.isalpha() and token not in _UPRIGHT_LETTERS
            spans.append(Span(token, italic=is_symbol))
    return Formula(tuple(spans))


def law_formula(law: RateLaw) -> Formula:
    equation, _, _ = law.formula.partition(_REMARK_START)
    return typeset(equation)


def units_note(units: Units) -> str:
    return f"da/dN is in {units.rate.symbol} and ΔK in {units.intensity.symbol}."


def law_blocks(law: RateLaw, units: Units) -> list[Block]:
    """A law's formula, over a note of its name and its units."""
    _, separator, remark = law.formula.partition(_REMARK_START)
    return [law_formula(law), Paragraph(f"{law.title} law{separator}{remark}. {units_note(units)}", "note")]
