"""A test's specimen, loads and readings, in words."""

from collections import defaultdict

from fli_app.common.units import UNIT_SYSTEMS, Unit, Units, plural
from fli_app.exchange.readings.rows import BROKEN
from fli_app.records.lab import LabLog, LabTestKind, LeftOut, LoadBlock, Measurement
from fli_app.services.lab.specimens import load_unit, materials_of

KINDS = {
    LabTestKind.ASSEMBLY: "Twin-coupon assembly",
    LabTestKind.CENTRE_CRACK: "M(T), middle tension",
    LabTestKind.COMPACT: "C(T), compact tension",
}
_BLOCKS_LISTED = 6


def marked_name(log: LabLog) -> str:
    return log.name + " (simulated)" * log.simulated


def measured(value: float, unit: Unit) -> str:
    """A value that someone typed, with all of its digits and without its unit."""
    shown, usual = value * unit.per_internal, unit.number(value)
    return (
        usual
        if abs(float(usual) - shown) < 1e-9
        else f"{shown:.8g}"
        if abs(float(f"{shown:.8g}") / shown - 1) < 1e-12
        else f"{shown:.6g}"
    )


def _with_unit(value: float | None, unit: Unit) -> str:
    return "" if value is None else f"{value * unit.per_internal:.5g} {unit.symbol}"


def length_name(log: LabLog) -> str:
    return "2a" if log.tip_to_tip else "a"


def length_texts(reading: Measurement, units: Units, *, rounded: bool = False) -> list[str]:
    texts = (
        "" if a is None else units.length.number(a) if rounded else measured(a, units.length) for a in reading.lengths
    )
    return [f"{text} {BROKEN * (crack in reading.broken)}".strip() for crack, text in enumerate(texts)]


def _measured_in(log: LabLog, units: Units) -> bool:
    """Whether the lengths are at their roundest in these units. In others, their last digits would be false."""
    lengths = [length for reading in log.readings[:50] for length in reading.lengths if length]
    digits = {
        own: sum(len(f"{a * own.length.per_internal:.9e}".split("e")[0].rstrip("0")) for a in lengths)
        for own in UNIT_SYSTEMS.values()
    }
    return digits[units] == min(digits.values())


def reading_text(reading: Measurement, units: Units) -> str:
    lengths = " and ".join(text or "not read" for text in length_texts(reading, units))
    return f"{lengths} {units.length.symbol}" + f" ({reading.note})" * bool(reading.note)


def reading_columns(log: LabLog, units: Units) -> list[str]:
    names = [f"{coupon} " for coupon in materials_of(log)] if log.kind is LabTestKind.ASSEMBLY else [""]
    return ["Cycles", *(f"{name}{length_name(log)} ({units.length.symbol})" for name in names), "Notes"]


class ReadingRows:
    """Gives a reading's cells. Its notes say what is left out, and where a crack does not advance."""

    def __init__(self, log: LabLog, units: Units) -> None:
        self._units, self._rounded = units, not _measured_in(log, units)
        self._remarks: dict[int, list[str]] = defaultdict(list)
        for crack, material in enumerate(materials_of(log)):
            whose, before = f"{material}: " * (log.kind is LabTestKind.ASSEMBLY), 0.0
            own = [each for each in log.left_out if each.crack == crack]
            for each in own:
                what = "reading" if each.whole_reading else "point"
                self._remarks[each.cycles].append(f"{whose}{what} left out ({each.reason})")
            gone = {each.cycles for each in own if each.whole_reading}
            for cycles, lengths, *_ in log.readings:
                if (length := lengths[crack]) and cycles not in gone:
                    if length <= before:
                        self._remarks[cycles].append(f"{whose}{'steps back' if length < before else 'stands still'}")
                    before = length

    def flagged(self, reading: Measurement) -> bool:
        return reading.cycles in self._remarks

    def __call__(self, reading: Measurement) -> list[str]:
        notes = "; ".join(filter(None, (*self._remarks.get(reading.cycles, ()), reading.note)))
        return [f"{reading.cycles:,}", *length_texts(reading, self._units, rounded=self._rounded), notes]


def block_columns(log: LabLog, units: Units) -> list[str]:
    return ["From cycle", f"{log.load.capitalize()} ({load_unit(log.load, units).symbol})", "R"]


def block_row(log: LabLog, block: LoadBlock, units: Units) -> list[str]:
    load = "" if block.load is None else measured(block.load, load_unit(log.load, units))
    return [str(block.start), load, f"{block.ratio:g}"]


def left_out_name(log: LabLog, own: LeftOut) -> str:
    whose = f" of {materials_of(log)[own.crack]}" * (log.kind is LabTestKind.ASSEMBLY)
    return f"{'Reading' if own.whole_reading else 'Point'}{whose} at {own.cycles:,} cycles left out"


def loads_text(log: LabLog, units: Units) -> str:
    unit = load_unit(log.load, units)
    blocks = [
        f"{_with_unit(load, unit) or 'not known'} at R = {ratio:g}" + f" from {start:,} cycles" * bool(start)
        for start, load, ratio in log.blocks[:_BLOCKS_LISTED]
    ]
    more = [f"and {plural(len(log.blocks) - _BLOCKS_LISTED, 'more block')}"] * (len(log.blocks) > _BLOCKS_LISTED)
    return ", then ".join(blocks) + "".join(f", {text}" for text in more) or "not given"


def facts(log: LabLog, units: Units) -> dict[str, str]:
    """Those that are known."""
    found = {
        "Specimen": KINDS[log.kind],
        "Material": " and ".join(materials_of(log)),
        "Lot": log.lot,
        "Width": _with_unit(log.width, units.length),
        "Thickness": _with_unit(log.thickness, units.length),
        "Yield strength": " and ".join(_with_unit(y, units.stress) or "not given" for y in log.yield_strengths)
        * any(log.yield_strengths),
        "Lengths": "tip to tip"
        if log.tip_to_tip
        else "from the load line"
        if log.kind is LabTestKind.COMPACT
        else "half",
        "Accuracy": _with_unit(log.accuracy, units.length),
        "Pre-cracked at": _with_unit(log.precrack, load_unit(log.load, units)),
        log.load.capitalize(): loads_text(log, units),
        "Notes": log.notes,
    }
    return {name: text for name, text in found.items() if text}


def summary(log: LabLog, units: Units) -> str:
    specimen, *rest = facts(log, units).items()
    return " · ".join([specimen[1], *(f"{name}: {text}" for name, text in rest), plural(len(log.readings), "reading")])
