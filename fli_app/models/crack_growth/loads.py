"""From the `[loading]` of a case to the engine's loads. A bridge's own traffic is in `traffic`."""

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError, FliWarning
from fli_app.common.parsing import quoted
from fli_app.common.units import percent_text
from fli_app.exchange.cases.quantities import heading_conflict
from fli_app.exchange.load_histories.reader import HistoryColumns, read_history
from fli_app.exchange.tables.numbers import unit_in
from fli_app.fracture.engine.loads import LoadLevels, Loads, Overloads
from fli_app.fracture.engine.rainflow import repeated_cycles, turning_points
from fli_app.fracture.engine.strip_yield import StripYield
from fli_app.fracture.geometry import Geometry
from fli_app.fracture.laws import RateLaw
from fli_app.models.crack_growth.case_keys import CrackGrowthCase
from fli_app.models.crack_growth.loading_keys import (
    STRAIN_UNITS,
    Blocks,
    Constant,
    Cycle,
    Overloaded,
    Sequence,
    StrainRecord,
)
from fli_app.models.rate_laws.material import RunContext, stress_of

_MOST_STRAIN = 0.02
_NOTABLE = 1.05  # rainflow's growth over that in order
_RAMP = 5  # points
_STRAINS = {
    **STRAIN_UNITS,
    **dict.fromkeys(("µε", "με", "ue", "µm/m", "μm/m", "um/m"), 1e-6),
    **dict.fromkeys(("mm/mm", "m/m", "in/in"), 1),
    "mm/m": 1e-3,
}


def loads_of(case: CrackGrowthCase, geometry: Geometry, law: RateLaw, setting: RunContext) -> Loads:
    """Strip yield follows the loads as they come, so for that one no cycles are paired anew unasked."""
    section, counted = case.loading, case.interaction.key != StripYield.key
    if isinstance(section, Constant):
        return Loads.constant(*_cycle(section, geometry))
    if isinstance(section, Blocks):
        blocks = LoadLevels.of(*((*_cycle(block, geometry), block.cycles) for block in section.blocks))
        return Loads(blocks.joined() if counted else blocks)
    if isinstance(section, Overloaded):
        return _overloaded(section, geometry, counted=counted)
    assert isinstance(section, Sequence | StrainRecord)
    history, counts = _stresses(section, geometry, setting)
    setting.progress("Counting the cycles", 0, 0)
    if counts is not None:
        if (counts < 1).any() or counts.max() > 1e14 or (history[1::2] <= history[::2]).any():
            raise FliError("Each row of blocks needs a peak above its valley, and a count of 1 or more.")
        blocks = LoadLevels(history[1::2], history[::2], counts)
        return Loads(blocks.joined() if counted else blocks)
    if not (rainflow := LoadLevels.one_each(*repeated_cycles(history, counted=True))).peaks.size:
        return Loads.constant(float(history[0]), float(history[0]))
    if history.size > _RAMP and turning_points(history).size == 2:
        setting.notes.append(FliWarning("ramp", "The history only rises, or only falls. Is its column the time?"))
    if section.counting == "rainflow":
        message = "A rainflow count moves valleys, so strip yield may miss an underload. Try the history in order too."
        setting.notes += [FliWarning("underload_ignored", message)] * (not counted)
        return Loads(rainflow)
    in_order = LoadLevels.one_each(*repeated_cycles(history, counted=False))
    k = float(geometry.intensity(1.0, case.initial_crack or min(1.0, geometry.longest / 2)))
    whole, ordered = (own.growths(law, k).sum() for own in (rainflow, in_order))
    if whole > _NOTABLE * ordered:
        share = f"{percent_text(ordered / whole if np.isfinite(whole) else 0)} of the growth"
        message = f"Taken in order, this history gives {share} that its rainflow count gives, because small cycles cut "
        setting.notes.append(FliWarning("in_order", f"{message}large ones up. The life may be too long. Try rainflow."))
    return Loads(in_order)


def _cycle(section: Cycle, geometry: Geometry) -> tuple[float, float]:
    peak = stress_of(section.peak, geometry)
    return peak, peak * section.R


def _overloaded(section: Overloaded, geometry: Geometry, *, counted: bool) -> Loads:
    base = _cycle(section, geometry)
    peak, under = (
        None if load is None else stress_of(load, geometry) for load in (section.overload, section.underload)
    )
    if peak is not None and peak <= base[0]:
        raise FliError("The overload must be above the maximum of the base load. Give its whole peak.")
    if under is not None and under >= base[1]:
        raise FliError("The underload must be below the minimum of the base load. Compression is negative.")
    overloads = Overloads(base, peak, under, tuple(section.at or ()), section.spacing, section.own_growth, counted)
    return Loads.periodic(overloads, section.every) if section.every else Loads.constant(*base, overloads)


def _stresses(
    section: Sequence | StrainRecord, geometry: Geometry, setting: RunContext
) -> tuple[FloatArray, FloatArray | None]:
    """With the count of each row, where the file has those."""
    count_column = section.count_column if isinstance(section, Sequence) else None
    columns = HistoryColumns(section.column, section.valley_column, count_column, section.sheet, section.decimal_comma)
    values, counts, heading, said, notes = read_history(setting.path(section.file), columns, setting.progress)
    setting.notes += notes
    setting.facts.append(said)
    if isinstance(section, Sequence):
        scale = section.scale
        if heading_conflict(heading, "kip" if scale.is_force else "ksi", scale.value):
            message = f"The column is headed {quoted(heading)}, but the scale is not 1 {unit_in(heading)}. Check it."
            setting.notes.append(FliWarning("scaled_column", message))
        with np.errstate(over="ignore"):
            values *= stress_of(scale, geometry)
        return values + stress_of(section.offset, geometry) if section.offset else values, counts
    if _STRAINS.get(unit_in(heading), size := STRAIN_UNITS[section.strain_unit]) != size:
        raise FliError(
            f"The column is headed {quoted(heading)}, but the case says that it is in {section.strain_unit}."
        )
    strains = (values - values[0] * section.zero_at_start) * size
    if (largest := float(np.abs(strains).max())) > _MOST_STRAIN:
        raise FliError(
            f"The record reaches a strain of {largest:.3g}, far beyond elastic. Check its column and its unit."
        )
    return np.asarray(section.modulus * strains + (section.dead_stress or 0)), None
