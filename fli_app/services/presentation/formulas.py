"""The symbols and formulas that explain a bridge's life consumed."""

from fli_app.common.blocks import Formula, sub, sup, symbol

STRESS = Formula.of("Δ", symbol("σ"))
REFERENCE_STRESS = Formula.of(STRESS, sub("ref"))
CYCLES = Formula.of(symbol("N"))
REFERENCE_CYCLES = Formula.of(CYCLES, sub("ref"))
SN_EXPONENT = Formula.of(symbol("α"))
DELTA_K = Formula.of("Δ", symbol("K"))
TIP_TO_TIP = Formula.of("2", symbol("a"))
COEFFICIENT = Formula.of(symbol("C"))
RATE_EXPONENT = Formula.of(symbol("n"))
HEAVIEST_STRESS = Formula.of(symbol("H"))
USUAL_STRESS = Formula.of(symbol("s"), sub("ref"))
OPENING_SHARE = Formula.of(symbol("γ"))
SAMPLE = Formula.of(symbol("s"))
WEIGHT = Formula.of(symbol("w"))

MINERS_RULE = Formula.of(
    "Life = (", CYCLES, " / ", REFERENCE_CYCLES, ") × (", STRESS, " / ", REFERENCE_STRESS, ")", sup("α", italic=True)
)
STRESS_INTENSITY = Formula.of(DELTA_K, " = ", STRESS, " √(π", symbol("a"), ")")
PARIS_LAW = Formula.of("d", symbol("a"), "/d", CYCLES, " = ", COEFFICIENT, " ", DELTA_K, sup("n", italic=True))

_POWER_E = sup("e", italic=True)
_POWER_N = sup("n", italic=True)
_GROWTH = Formula.of(symbol("a"), _POWER_E, " − ", symbol("a"), sub("0"), _POWER_E)
_RATE = Formula.of(symbol("e"), " ", COEFFICIENT, " ", STRESS, _POWER_N, " π", _POWER_N, sup("/2"))
CYCLES_OF_GROWTH = Formula.of(
    CYCLES, " = (", _GROWTH, ") / (", _RATE, "), where ", symbol("e"), " = 1 − ", RATE_EXPONENT, "/2"
)

_EXCESS = Formula.of("max(", HEAVIEST_STRESS, " / min(", SAMPLE, ", ", USUAL_STRESS, ") − 1, 0)")
RAISED_SAMPLE = Formula.of(SAMPLE, "′ = ", SAMPLE, " × (1 + ", OPENING_SHARE, " ", WEIGHT, " ", _EXCESS, ")")


def named(words: str, quantity: Formula) -> Formula:
    """Give a quantity's name followed by its symbol, for a table."""
    return Formula.of(f"{words}, ", quantity)


def power_of_ten(value: float) -> Formula:
    """Set a very small or very large number with a real superscript."""
    mantissa, _, exponent = f"{value:g}".partition("e")
    if not exponent:
        return Formula.of(mantissa)
    return Formula.of(f"{mantissa} × 10", sup(str(int(exponent)).replace("-", "−")))
