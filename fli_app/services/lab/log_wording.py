"""A test's specimen, loads and readings, in words."""

from collections import defaultdict

from fli_app.common.formatting import plural
from fli_app.common.units import UNIT_SYSTEMS, Unit, Units
from fli_app.exchange.readings.rows import BROKEN
from fli_app.records.lab import LabLog, LabTestKind, LeftOut, LoadBlock, Measurement
from fli_app.services.lab.conditions import condition_texts
from fli_app.services.lab.specimens import load_unit, materials_of

KIND_LABELS = {
    LabTestKind.ASSEMBLY: "Twin-coupon assembly",
    LabTestKind.CENTRE_CRACK: "M(T), middle tension",
    LabTestKind.COMPACT: "C(T), compact tension",
}
_MOST_BLOCKS_LISTED = 6
_READINGS_SAMPLED = 50  # to tell which unit a log was measured in
_ABSOLUTE_FLOAT_ERROR = 1e-9
_RELATIVE_FLOAT_ERROR = 1e-12


def marked_name(log: LabLog) -> str:
    """The test's name, with a mark if it is simulated."""
    return f"{log.name} (simulated)" if log.simulated else log.name


def _typed_number(value: float, unit: Unit) -> str:
    """A value that someone typed, with all of its digits and without its unit.

    It has the unit's usual decimals if those hold it, or else up to 8 significant digits. A value that needs more, as
    one that was typed in another unit may, is rounded to 6.
    """
    converted = value * unit.per_internal
    usual = unit.number(value)
    if abs(float(usual) - converted) < _ABSOLUTE_FLOAT_ERROR:
        return usual
    in_full = f"{converted:.8g}"
    if abs(float(in_full) / converted - 1) < _RELATIVE_FLOAT_ERROR:
        return in_full
    return f"{converted:.6g}"


def _with_unit(value: float | None, unit: Unit) -> str:
    return "" if value is None else f"{value * unit.per_internal:.5g} {unit.symbol}"


def length_name(log: LabLog) -> str:
    """The symbol of the log's crack lengths."""
    return "2a" if log.tip_to_tip else "a"


def length_texts(reading: Measurement, units: Units, *, rounded: bool = False) -> list[str]:
    """A cell for each crack of a reading: its length as typed, or `rounded` as usual, and whether it is broken."""
    texts = []
    for crack, length in enumerate(reading.lengths):
        if length is None:
            text = ""
        elif rounded:
            text = units.length.number(length)
        else:
            text = _typed_number(length, units.length)
        if crack in reading.broken:
            text = f"{text} {BROKEN}".strip()
        texts.append(text)
    return texts


def _was_measured_in(log: LabLog, units: Units) -> bool:
    """Whether the lengths are at their roundest in these units. In others, their last digits would be false."""
    lengths = []
    for reading in log.readings[:_READINGS_SAMPLED]:
        lengths += [length for length in reading.lengths if length]
    digits = {system: _total_digits(lengths, system.length) for system in UNIT_SYSTEMS.values()}
    return digits[units] == min(digits.values())


def _total_digits(lengths: list[float], unit: Unit) -> int:
    """How many characters the significant digits of these lengths take in this unit."""
    total = 0
    for length in lengths:
        mantissa = f"{length * unit.per_internal:.9e}".split("e")[0]
        total += len(mantissa.rstrip("0"))
    return total


def reading_text(reading: Measurement, units: Units) -> str:
    """A reading's lengths with their unit, and its note."""
    lengths = " and ".join(text or "not read" for text in length_texts(reading, units))
    text = f"{lengths} {units.length.symbol}"
    if reading.note:
        text += f" ({reading.note})"
    return text


def reading_columns(log: LabLog, units: Units) -> list[str]:
    """The headings of a table of the log's readings."""
    length = f"{length_name(log)} ({units.length.symbol})"
    if log.kind is LabTestKind.ASSEMBLY:
        return ["Cycles", *(f"{material} {length}" for material in materials_of(log)), "Notes"]
    return ["Cycles", length, "Notes"]


class ReadingRows:
    """Words the readings of one log: call it with a reading to get the cells under `reading_columns`.

    The notes also say what is left out, and where a crack does not advance.
    """

    def __init__(self, log: LabLog, units: Units) -> None:
        self._units = units
        self._rounded = not _was_measured_in(log, units)
        self._remarks: dict[int, list[str]] = defaultdict(list)  # by the cycles of the reading
        for crack, material in enumerate(materials_of(log)):
            prefix = f"{material}: " if log.kind is LabTestKind.ASSEMBLY else ""
            for cycles, remark in _crack_remarks(log, crack):
                self._remarks[cycles].append(prefix + remark)

    def flagged(self, reading: Measurement) -> bool:
        """Whether a reading has a remark, apart from its own note."""
        return reading.cycles in self._remarks

    def __call__(self, reading: Measurement) -> list[str]:
        notes = list(self._remarks.get(reading.cycles, ()))
        if reading.note:
            notes.append(reading.note)
        return [f"{reading.cycles:,}", *length_texts(reading, self._units, rounded=self._rounded), "; ".join(notes)]


def _crack_remarks(log: LabLog, crack: int) -> list[tuple[int, str]]:
    """The remarks on one crack, each with the cycles of its reading."""
    remarks = []
    cycles_left_out = set()
    for left_out in log.left_out:
        if left_out.crack != crack:
            continue
        if left_out.whole_reading:
            cycles_left_out.add(left_out.cycles)
            remarks.append((left_out.cycles, f"reading left out ({left_out.reason})"))
        else:
            remarks.append((left_out.cycles, f"point left out ({left_out.reason})"))

    length_before = 0.0
    for reading in log.readings:
        length = reading.lengths[crack]
        if not length or reading.cycles in cycles_left_out:
            continue
        if length < length_before:
            remarks.append((reading.cycles, "shorter than the reading before"))
        elif length == length_before:
            remarks.append((reading.cycles, "same as the reading before"))
        length_before = length
    return remarks


def block_columns(log: LabLog, units: Units) -> list[str]:
    """The headings of a table of the log's load blocks."""
    return ["From cycle", f"{log.load.capitalize()} ({load_unit(log.load, units).symbol})", "R"]


def block_row(log: LabLog, block: LoadBlock, units: Units) -> list[str]:
    """One block's cells under `block_columns`."""
    load = "" if block.load is None else _typed_number(block.load, load_unit(log.load, units))
    return [str(block.start), load, f"{block.ratio:g}"]


def left_out_name(log: LabLog, left_out: LeftOut) -> str:
    """Say what is left out, as in "Point of 2024-T3 at 5,000 cycles left out"."""
    name = "Reading" if left_out.whole_reading else "Point"
    if log.kind is LabTestKind.ASSEMBLY:
        name += f" of {materials_of(log)[left_out.crack]}"
    return f"{name} at {left_out.cycles:,} cycles left out"


def facts(log: LabLog, units: Units) -> dict[str, str]:
    """What is known of a test's specimen, its loading and its conditions, as texts by their labels."""
    texts = {
        "Specimen": KIND_LABELS[log.kind],
        "Material": " and ".join(materials_of(log)),
        "Lot": log.lot,
        "Width": _with_unit(log.width, units.length),
        "Thickness": _with_unit(log.thickness, units.length),
        "Yield strength": _yield_strengths_text(log, units),
        "Cracks measured": _how_measured_text(log),
        "Reading accuracy": _with_unit(log.accuracy, units.length),
        "Pre-cracked at": _with_unit(log.precrack, load_unit(log.load, units)),
        log.load.capitalize(): loads_text(log, units),
        **condition_texts(log, units),
        "Notes": log.notes,
    }
    return {label: text for label, text in texts.items() if text}


def _yield_strengths_text(log: LabLog, units: Units) -> str:
    if not any(log.yield_strengths):
        return ""
    return " and ".join(_with_unit(strength, units.stress) or "not given" for strength in log.yield_strengths)


def _how_measured_text(log: LabLog) -> str:
    if log.tip_to_tip:
        return "tip to tip"
    if log.kind is LabTestKind.COMPACT:
        return "from the load line"
    return "from the centre"


def loads_text(log: LabLog, units: Units) -> str:
    """The first few load blocks of a test, in words."""
    if not log.blocks:
        return "not given"
    unit = load_unit(log.load, units)
    block_texts = []
    for block in log.blocks[:_MOST_BLOCKS_LISTED]:
        load = _with_unit(block.load, unit) or "not known"
        start = f" from {block.start:,} cycles" if block.start else ""
        block_texts.append(f"{load} at R = {block.ratio:g}{start}")
    text = ", then ".join(block_texts)
    unlisted = len(log.blocks) - _MOST_BLOCKS_LISTED
    if unlisted > 0:
        text += f", and {plural(unlisted, 'more block')}"
    return text


def summary(log: LabLog, units: Units) -> str:
    """A test's facts and its number of readings, on one line."""
    texts = facts(log, units)
    specimen = texts.pop("Specimen")
    labelled = [f"{label}: {text}" for label, text in texts.items()]
    return " · ".join([specimen, *labelled, plural(len(log.readings), "reading")])
