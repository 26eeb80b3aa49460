"""What the heading of a history's column says that the column is."""

import re
from enum import Enum, auto

from fli_app.exchange.load_histories.record import Channel
from fli_app.exchange.units import Measure


class Role(Enum):
    """What a column holds, by its heading. A plain channel of loads has no role."""

    TIME = auto()  # or the number of the row
    COUNT = auto()
    HALF_COUNT = auto()  # of half cycles
    RUNNING_COUNT = auto()  # of all cycles so far, or of all that exceed a level
    PEAK = auto()
    VALLEY = auto()
    END = auto()  # "from" or "to": either end of a cycle
    RANGE = auto()
    AMPLITUDE = auto()
    MEAN = auto()
    LOAD_RATIO = auto()


COUNT_ROLES = (Role.COUNT, Role.HALF_COUNT, Role.RUNNING_COUNT)
SIZE_ROLES = (Role.RANGE, Role.AMPLITUDE)

# These are tried first, on a name's words with single spaces between them.
_ROLE_OF_PHRASE = (
    (re.compile(r"(half|1 2) ?cyc"), Role.HALF_COUNT),  # "half cycles"
    (re.compile(r"(half|semi) ?range|range 2$"), Role.AMPLITUDE),  # "semi-range" or "range/2"
    (re.compile(r"double amp|2 amp|^2 [sσ] ?a$|peak (to )?peak|\b(p p|pp|pk pk|p 2 p)\b"), Role.RANGE),  # "p-p"
    (re.compile(r"^(delta|δ|∆|d) ?(s|σ|sigma|f|p|stress|load|force)$"), Role.RANGE),  # "Δσ" or "delta S"
    (re.compile(r"^(s|σ|sig|sigma|f) ?a$"), Role.AMPLITUDE),  # "Sa" or "sigma_a"
    (re.compile(r"^(s|σ|sig|sigma|f) ?m$"), Role.MEAN),  # "Sm"
    (re.compile(r"(start|end|first|last|from|to) cycle|^cycle( (no|nr|number|index))?$"), Role.RUNNING_COUNT),
)
# Then the first role with one of the name's words is taken.
_WORDS_OF_ROLES = {
    Role.RUNNING_COUNT: "cumulative cumulated cum accumulated exceedance exceedances exceedences elapsed",
    Role.HALF_COUNT: "reversals reversal segments segs halbzyklen",
    Role.COUNT: (
        "cycles cycle cyc ncyc ncycles ncycle count counts ncount cnt occurrences occurences occurrence repeats repeat "
        "reps rep repetitions times qty quantity applications crossings passes zyklen lastspiele lastwechsel "
        "schwingspiele anzahl häufigkeit ciclos cicli"
    ),
    Role.RANGE: "range ranges schwingbreite",
    Role.AMPLITUDE: "amplitude amplitudes amp alternating",
    Role.PEAK: "max maximum peak peaks smax pmax fmax σmax oberlast oberspannung",
    Role.VALLEY: "min minimum valley valleys trough smin pmin fmin σmin unterlast unterspannung",
    Role.MEAN: "mean means mittelwert mittelspannung mittellast",
}
_ROLE_WORDS = {role: set(words.split()) for role, words in _WORDS_OF_ROLES.items()}
# These say what a column is only when they are the whole of its name, apart from the words for a load.
_ROLE_OF_WHOLE_NAME = {
    **dict.fromkeys(("from", "to", "von", "nach"), Role.END),
    **dict.fromkeys(("upper", "high"), Role.PEAK),
    **dict.fromkeys(("lower", "low"), Role.VALLEY),
    **dict.fromkeys(("r", "ratio", "r ratio"), Role.LOAD_RATIO),
    **dict.fromkeys(("n", "ni", "n i", "no of", "number", "num", "freq", "frequency"), Role.COUNT),
    **dict.fromkeys(("time", "timestamp", "date", "zeit", "x value", "record", "index", "running time"), Role.TIME),
}
_WORDS_FOR_A_LOAD = {"load", "stress", "strain", "force", "level", "class", "bin"}


def role_of(channel: Channel) -> Role | None:
    """Say what a channel is by its heading. A count has no physical unit, so "Cycle max (kN)" is a peak."""
    unit = channel.unit_of_heading
    if unit and unit.measure is Measure.TIME:
        return Role.TIME
    words = channel.words
    name = " ".join(words)
    without_load = " ".join(word for word in words if word not in _WORDS_FOR_A_LOAD)
    roles = [role for phrase, role in _ROLE_OF_PHRASE if phrase.search(name)]
    roles += [role for role, role_words in _ROLE_WORDS.items() if not role_words.isdisjoint(words)]
    roles += [_ROLE_OF_WHOLE_NAME[text] for text in (name, without_load) if text in _ROLE_OF_WHOLE_NAME]
    if unit and unit.text != "%":
        roles = [role for role in roles if role not in (*COUNT_ROLES, Role.TIME, Role.LOAD_RATIO)]
    return roles[0] if roles else None
