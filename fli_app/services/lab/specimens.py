"""A test's log as the specimens that it measured, and what no log may hold."""

import math
from itertools import pairwise

import numpy as np

from fli_app.common.errors import FliError, require_positive
from fli_app.common.text import require_text
from fli_app.common.units import Unit, Units
from fli_app.fracture.geometry import CentreCrack, CompactTension, Geometry
from fli_app.fracture.specimen import Specimen, SpecimenLoadBlock
from fli_app.records.lab import LabLog, LabTestKind, LoadKind
from fli_app.services.editing.rules import MOST_CYCLES
from fli_app.solver.calibration import standard_calibration

COUPONS = tuple(coupon.material for coupon in standard_calibration().coupons)
_LEAST_RATIO = -10
_SIZES = (1e-9, 1e9)  # in, ksi or kips: outside them, powers leave the range of a float


def materials_of(log: LabLog) -> tuple[str, ...]:
    """One for each crack."""
    return COUPONS if log.kind is LabTestKind.ASSEMBLY else (log.material,)


def load_unit(load: LoadKind, units: Units) -> Unit:
    return units.force if load is LoadKind.MAXIMUM_FORCE else units.stress


def geometry_of(log: LabLog) -> Geometry:
    """An assembly's coupons take the infinite-plate ΔK, as a calibration does."""
    if log.kind is not LabTestKind.COMPACT:
        return CentreCrack(log.width, log.thickness, width_factor=log.kind is LabTestKind.CENTRE_CRACK)
    if log.width is None:
        raise FliError(f"The width of {log.name} is missing. ΔK cannot be found without it.")
    return CompactTension(log.width, log.thickness)


def specimen_of(log: LabLog, crack: int = 0) -> Specimen:
    name = f"{log.name}, {COUPONS[crack]}" if log.kind is LabTestKind.ASSEMBLY else log.name
    geometry = geometry_of(log)
    if (
        log.load is LoadKind.MAXIMUM_FORCE
        and any(block.load for block in log.blocks)
        and not (log.width and log.thickness)
    ):
        raise FliError(f"The {'thickness' if log.width else 'width'} of {name} is missing. Its load is a force.")

    def maximum(load: float | None, ratio: float) -> float | None:
        if load is None or (log.load is LoadKind.MAXIMUM_FORCE and not (log.width and log.thickness)):
            return None
        if log.load is LoadKind.MAXIMUM_FORCE:
            return geometry.gross_stress(load)
        return load / (1 - ratio) if log.load is LoadKind.STRESS_RANGE else load

    read = [(reading.cycles, length) for reading in log.readings if (length := reading.lengths[crack]) is not None]
    cycles, lengths = np.array(read, dtype=float).reshape(-1, 2).T
    points, readings = (
        {own.cycles: own.reason for own in log.left_out if (own.crack, own.whole_reading) == (crack, whole)}
        for whole in (False, True)
    )
    return Specimen(
        name,
        geometry,
        cycles,
        lengths / (1 + log.tip_to_tip),
        tuple(SpecimenLoadBlock(start, maximum(load, ratio), ratio) for start, load, ratio in log.blocks),
        log.yield_strengths[crack],
        maximum(log.precrack, log.blocks[0].ratio) if log.blocks else None,
        (log.accuracy or 0) / (1 + log.tip_to_tip),
        readings,
        points,
    )


def require_log(log: LabLog, units: Units) -> None:
    """What is only missing passes: a test can be logged before its load is known."""
    sizes = {
        "The width": log.width,
        "The thickness": log.thickness,
        "The accuracy": log.accuracy,
        "The pre-crack load": log.precrack,
        **{
            f"The yield strength of {name or log.name}": y
            for name, y in zip(materials_of(log), log.yield_strengths, strict=True)
        },
        **{f"The load from {block.start:,} cycles": block.load for block in log.blocks},
    }
    require_positive(sizes)
    for what, size in sizes.items():
        if size is not None and not _SIZES[0] <= size <= _SIZES[1]:
            raise FliError(f"{what} is beyond what any test has. Check its unit.")
    texts = (log.material, log.lot, log.notes, *(r.note for r in log.readings), *(own.reason for own in log.left_out))
    require_text("".join(texts), "A name, note or reason")
    if log.kind is LabTestKind.COMPACT and (log.tip_to_tip or log.load is not LoadKind.MAXIMUM_FORCE):
        raise FliError(f"{log.name} is a compact specimen, so its load is a force and its crack has one tip.")
    _require_blocks(log)
    _require_readings(log, units)


def _require_blocks(log: LabLog) -> None:
    least = 0 if log.kind is LabTestKind.ASSEMBLY else _LEAST_RATIO
    for block in log.blocks:
        if not least <= block.ratio < 1:
            raise FliError(f"R from {block.start:,} cycles is {block.ratio:g}. It must be from {least} to below 1.")
    for earlier, later in pairwise(log.blocks):
        if later.start <= earlier.start:
            raise FliError(
                f"A load block from {later.start:,} cycles follows one from {earlier.start:,}. Put them in order."
            )
    if max([0, *(b.start for b in log.blocks), *(r.cycles for r in log.readings[-1:])]) > MOST_CYCLES:
        raise FliError(f"A count of cycles must be from 0 to {MOST_CYCLES:,}.")


def _require_readings(log: LabLog, units: Units) -> None:
    for earlier, later in pairwise(log.readings):
        if later.cycles < earlier.cycles:
            raise FliError(f"In {log.name} the cycles fall from {earlier.cycles:,} to {later.cycles:,}. Check them.")
    halves = log.kind is not LabTestKind.COMPACT and not log.tip_to_tip
    longest = (log.width or math.inf) / (1 + halves)
    for reading in log.readings:
        if not reading.broken and not any(length is not None for length in reading.lengths):
            raise FliError(f"The reading at {reading.cycles:,} cycles has no crack length.")
        for material, length in zip(materials_of(log), reading.lengths, strict=True):
            if length is None or _SIZES[0] <= length < min(longest, _SIZES[1]) * (1 - 1e-9):
                continue
            whose = material if log.kind is LabTestKind.ASSEMBLY else log.name
            shown = units.length.typed_text(length)
            what = f"The crack of {whose} at {reading.cycles:,} cycles is {shown}"
            if length < _SIZES[0] or not log.width:
                raise FliError(f"{what}. It must be a length above zero.")
            hint = "Are the lengths tip to tip, or in another unit?" if halves else "Check it, and the unit."
            raise FliError(
                f"{what}{' from the centre' * halves}, which is longer than the specimen allows: its width is "
                f"{units.length.text(log.width)}. {hint}"
            )
