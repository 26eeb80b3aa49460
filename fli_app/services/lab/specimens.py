"""Turns a test's log into the specimens that it measured, and refuses a log that no test can have.

A log keeps its lengths and loads as they were measured. A `Specimen` has one crack, with the length a in inches and
each load as a maximum stress in ksi. An assembly has two cracks, and so gives two specimens.
"""

import math
from itertools import pairwise

import numpy as np

from fli_app.common.errors import FliError, require_positive
from fli_app.common.text import require_text
from fli_app.common.units import Unit, Units
from fli_app.fracture.geometry import Geometry
from fli_app.fracture.specimen import Specimen, SpecimenLoadBlock
from fli_app.fracture.through_cracks import CentreCrack, CompactTension
from fli_app.records.lab import LabLog, LabTestKind, LoadKind
from fli_app.services.editing.rules import MOST_CYCLES
from fli_app.services.lab.conditions import require_conditions
from fli_app.solver.calibration import standard_calibration

COUPONS = tuple(coupon.material for coupon in standard_calibration().coupons)  # the materials of an assembly's cracks
_LEAST_LOAD_RATIO = -10  # of a single specimen
# In inches, ksi or kips. Outside these, powers leave the range of a float.
_SMALLEST_SIZE = 1e-9
_LARGEST_SIZE = 1e9
_ROUNDING_ERROR = 1e-9  # relative; a crack as long as the width is refused even if rounding shortens it


def materials_of(log: LabLog) -> tuple[str, ...]:
    """The material of each crack of a test."""
    return COUPONS if log.kind is LabTestKind.ASSEMBLY else (log.material,)


def load_unit(load: LoadKind, units: Units) -> Unit:
    return units.force if load is LoadKind.MAXIMUM_FORCE else units.stress


def geometry_of(log: LabLog) -> Geometry:
    """The geometry that gives a test's ΔK. An assembly's coupons take the infinite-plate ΔK, as a calibration does."""
    if log.kind is not LabTestKind.COMPACT:
        return CentreCrack(log.width, log.thickness, width_factor=log.kind is LabTestKind.CENTRE_CRACK)
    if log.width is None:
        raise FliError(f"The width of {log.name} is missing. ΔK cannot be found without it.")
    return CompactTension(log.width, log.thickness)


def specimen_of(log: LabLog, crack: int = 0) -> Specimen:
    """One crack of a test, ready to be reduced to rates. For an assembly, `crack` is an index into COUPONS."""
    name = f"{log.name}, {COUPONS[crack]}" if log.kind is LabTestKind.ASSEMBLY else log.name
    geometry = geometry_of(log)
    has_cross_section = bool(log.width and log.thickness)
    if log.load is LoadKind.MAXIMUM_FORCE and not has_cross_section and any(block.load for block in log.blocks):
        missing = "thickness" if log.width else "width"
        raise FliError(f"The {missing} of {name} is missing. It is needed to find ΔK from a force.")

    def maximum_stress(load: float | None, load_ratio: float) -> float | None:
        if load is None:
            return None
        if log.load is LoadKind.MAXIMUM_FORCE:
            return geometry.gross_stress(load) if has_cross_section else None
        if log.load is LoadKind.STRESS_RANGE:
            return load / (1 - load_ratio)
        return load

    readings = [reading for reading in log.readings if reading.lengths[crack] is not None]
    measured_lengths = np.array([reading.lengths[crack] for reading in readings], dtype=float)
    measured_over_a = 2 if log.tip_to_tip else 1
    blocks = tuple(
        SpecimenLoadBlock(block.start, maximum_stress(block.load, block.ratio), block.ratio) for block in log.blocks
    )
    left_out = [mark for mark in log.left_out if mark.crack == crack]
    return Specimen(
        name=name,
        geometry=geometry,
        cycles=np.array([reading.cycles for reading in readings], dtype=float),
        lengths=measured_lengths / measured_over_a,
        blocks=blocks,
        yield_strength=log.yield_strengths[crack],
        precrack=maximum_stress(log.precrack, log.blocks[0].ratio) if log.blocks else None,
        accuracy=(log.accuracy or 0) / measured_over_a,
        readings_left_out={mark.cycles: mark.reason for mark in left_out if mark.whole_reading},
        points_left_out={mark.cycles: mark.reason for mark in left_out if not mark.whole_reading},
    )


def require_log(log: LabLog, units: Units) -> None:
    """Refuse a log that holds something impossible.

    What is only missing passes: a test can be logged before its load is known.
    """
    _require_sizes(log)
    require_conditions(log, units)
    texts = [log.material, log.lot, log.notes]
    texts += [reading.note for reading in log.readings]
    texts += [mark.reason for mark in log.left_out]
    require_text("".join(texts), "A name, note or reason")
    if log.kind is LabTestKind.COMPACT and (log.tip_to_tip or log.load is not LoadKind.MAXIMUM_FORCE):
        raise FliError(f"{log.name} is a compact specimen, so its load is a force and its crack has one tip.")
    _require_blocks(log)
    _require_cycles(log)
    _require_lengths(log, units)


def _require_sizes(log: LabLog) -> None:
    sizes = {
        "The width": log.width,
        "The thickness": log.thickness,
        "The accuracy": log.accuracy,
        "The pre-crack load": log.precrack,
    }
    for material, strength in zip(materials_of(log), log.yield_strengths, strict=True):
        sizes[f"The yield strength of {material or log.name}"] = strength
    for block in log.blocks:
        sizes[f"The load from {block.start:,} cycles"] = block.load
    require_positive(sizes)
    for label, size in sizes.items():
        if size is not None and not _SMALLEST_SIZE <= size <= _LARGEST_SIZE:
            raise FliError(f"{label} is outside the range of any real test. Check its unit.")


def _require_blocks(log: LabLog) -> None:
    least = 0 if log.kind is LabTestKind.ASSEMBLY else _LEAST_LOAD_RATIO
    for block in log.blocks:
        if not least <= block.ratio < 1:
            raise FliError(f"R from {block.start:,} cycles is {block.ratio:g}. It must be from {least} to below 1.")
    for earlier, later in pairwise(log.blocks):
        if later.start <= earlier.start:
            raise FliError(
                f"A load block from {later.start:,} cycles follows one from {earlier.start:,}. Put them in order."
            )


def _require_cycles(log: LabLog) -> None:
    counts = [block.start for block in log.blocks]
    if log.readings:
        counts.append(log.readings[-1].cycles)
    if max(counts, default=0) > MOST_CYCLES:
        raise FliError(f"A count of cycles must be from 0 to {MOST_CYCLES:,}.")
    for earlier, later in pairwise(log.readings):
        if later.cycles < earlier.cycles:
            raise FliError(f"In {log.name} the cycles fall from {earlier.cycles:,} to {later.cycles:,}. Check them.")


def _require_lengths(log: LabLog, units: Units) -> None:
    are_half_lengths = log.kind is not LabTestKind.COMPACT and not log.tip_to_tip
    longest = log.width or math.inf
    if are_half_lengths:
        longest /= 2
    limit = min(longest, _LARGEST_SIZE) * (1 - _ROUNDING_ERROR)
    for reading in log.readings:
        if not reading.broken and all(length is None for length in reading.lengths):
            raise FliError(f"The reading at {reading.cycles:,} cycles has no crack length.")
        for material, length in zip(materials_of(log), reading.lengths, strict=True):
            if length is None or _SMALLEST_SIZE <= length < limit:
                continue
            whose = material if log.kind is LabTestKind.ASSEMBLY else log.name
            statement = f"The crack of {whose} at {reading.cycles:,} cycles is {units.length.typed_text(length)}"
            if length < _SMALLEST_SIZE or not log.width:
                raise FliError(f"{statement}. It must be a length above zero.")
            hint = "Check it, and the unit."
            if are_half_lengths:
                statement += " from the centre"
                hint = "Are the lengths tip to tip, or in another unit?"
            raise FliError(
                f"{statement}, which is longer than the specimen allows: its width is "
                f"{units.length.text(log.width)}. {hint}"
            )
