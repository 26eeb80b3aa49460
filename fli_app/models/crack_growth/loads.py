"""From a case's `[loading]` table to the engine's loads. A bridge's own traffic is in `bridge_traffic`."""

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError, FliWarning
from fli_app.common.formatting import percent_text
from fli_app.common.parsing import quoted
from fli_app.exchange.cases.quantities import heading_conflicts
from fli_app.exchange.load_histories.reader import HistoryColumns, LoadHistory, read_history
from fli_app.exchange.tables.numbers import unit_in
from fli_app.fracture.engine.loads import LoadLevels, Loads, Overloads
from fli_app.fracture.engine.rainflow import repeated_cycles, turning_points
from fli_app.fracture.engine.strip_yield import StripYield
from fli_app.fracture.geometry import Geometry
from fli_app.fracture.laws import RateLaw
from fli_app.models.context import RunContext
from fli_app.models.crack_growth.case_keys import CrackGrowthCase
from fli_app.models.crack_growth.loading_keys import (
    STRAIN_UNITS,
    BlockLoading,
    ConstantLoading,
    HistoryLoading,
    LoadCycle,
    OverloadLoading,
    SequenceLoading,
    StrainRecordLoading,
)

_MOST_STRAIN = 0.02
_MOST_CYCLES_IN_A_BLOCK = 1e14
_NOTABLY_MORE_GROWTH = 1.05  # by a rainflow count, over that with the cycles in order
_SHORTEST_RAMP = 5  # points: a shorter history may well only rise or fall
_STRAIN_UNITS_OF_HEADINGS = {
    **STRAIN_UNITS,
    **dict.fromkeys(("µε", "με", "ue", "µm/m", "μm/m", "um/m"), 1e-6),
    **dict.fromkeys(("mm/mm", "m/m", "in/in"), 1),
    "mm/m": 1e-3,
}


def loads_of(case: CrackGrowthCase, geometry: Geometry, law: RateLaw, context: RunContext) -> Loads:
    """Give the case's loads as gross stresses."""
    loading = case.loading
    # Strip yield follows the loads as they come, so for it no peaks and valleys are paired anew unless the case asks.
    pair_anew = case.interaction.key != StripYield.key
    if isinstance(loading, ConstantLoading):
        return Loads.constant(*_peak_and_valley(loading, geometry))
    if isinstance(loading, BlockLoading):
        rows = [(*_peak_and_valley(block, geometry), block.cycles) for block in loading.blocks]
        return _block_loads(LoadLevels.from_rows(*rows), pair_anew=pair_anew)
    if isinstance(loading, OverloadLoading):
        return _loads_with_overloads(loading, geometry, pair_anew=pair_anew)

    if isinstance(loading, SequenceLoading):
        history = _read_history(loading, loading.count_column, context)
        stresses = _sequence_stresses(loading, history, geometry, context)
    else:
        assert isinstance(loading, StrainRecordLoading)
        history = _read_history(loading, None, context)
        stresses = _strain_record_stresses(loading, history)
    context.progress("Counting the cycles", 0, 0)
    if history.counts is not None:
        return _block_loads(_blocks_of_rows(stresses, history.counts), pair_anew=pair_anew)

    rainflow = LoadLevels.single_cycles(*repeated_cycles(stresses, counted=True))
    if not rainflow.peaks.size:
        return Loads.constant(float(stresses[0]), float(stresses[0]))
    warnings = context.input_warnings
    if stresses.size > _SHORTEST_RAMP and turning_points(stresses).size == 2:
        warnings.append(FliWarning("ramp", "The history only rises, or only falls. Is its column the time?"))
    if loading.counting == "rainflow":
        if not pair_anew:
            message = "A rainflow count moves valleys, so strip yield may miss an underload."
            warnings.append(FliWarning("underload_ignored", f"{message} Try the history in order too."))
        return Loads(rainflow)

    in_order = LoadLevels.single_cycles(*repeated_cycles(stresses, counted=False))
    typical_length = case.initial_crack or min(1.0, geometry.longest / 2)
    warnings += _in_order_warnings(in_order, rainflow, law, float(geometry.intensity(1.0, typical_length)))
    return Loads(in_order)


def _peak_and_valley(cycle: LoadCycle, geometry: Geometry) -> tuple[float, float]:
    peak = cycle.peak.gross_stress(geometry)
    return peak, peak * cycle.R


def _block_loads(blocks: LoadLevels, *, pair_anew: bool) -> Loads:
    return Loads(blocks.with_swings_counted() if pair_anew else blocks)


def _blocks_of_rows(stresses: FloatArray, counts: FloatArray) -> LoadLevels:
    """Make a block of each row of a file. Among the `stresses`, each row's valley comes before its peak."""
    valleys = stresses[::2]
    peaks = stresses[1::2]
    if (counts < 1).any() or counts.max() > _MOST_CYCLES_IN_A_BLOCK or (peaks <= valleys).any():
        raise FliError("Each row of blocks needs a peak above its valley, and a count of 1 or more.")
    return LoadLevels(peaks, valleys, counts)


def _loads_with_overloads(loading: OverloadLoading, geometry: Geometry, *, pair_anew: bool) -> Loads:
    base_peak, base_valley = _peak_and_valley(loading, geometry)
    overload = loading.overload.gross_stress(geometry) if loading.overload else None
    underload = loading.underload.gross_stress(geometry) if loading.underload else None
    if overload is not None and overload <= base_peak:
        raise FliError("The overload must be above the maximum of the base load. Give its whole peak.")
    if underload is not None and underload >= base_valley:
        raise FliError("The underload must be below the minimum of the base load. Compression is negative.")
    overloads = Overloads(
        base=(base_peak, base_valley),
        peak=overload,
        underload=underload,
        lengths=tuple(loading.at or ()),
        spacing=loading.spacing,
        grow=loading.own_growth,
        counted=pair_anew,
    )
    if loading.every:
        return Loads.periodic(overloads, loading.every)
    return Loads.constant(base_peak, base_valley, overloads)


def _read_history(loading: HistoryLoading, count_column: str | None, context: RunContext) -> LoadHistory:
    columns = HistoryColumns(
        values=loading.column,
        valleys=loading.valley_column,
        counts=count_column,
        sheet=loading.sheet,
        decimal_comma=loading.decimal_comma,
    )
    history = read_history(context.input_file(loading.file), columns, context.progress)
    context.input_warnings += history.warnings
    context.input_facts.append(history.description)
    return history


def _sequence_stresses(
    loading: SequenceLoading, history: LoadHistory, geometry: Geometry, context: RunContext
) -> FloatArray:
    heading = history.heading
    if heading_conflicts(heading, "kip" if loading.scale.is_force else "ksi", loading.scale.value):
        message = f"The column is headed {quoted(heading)}, but the scale is not 1 {unit_in(heading)}. Check it."
        context.input_warnings.append(FliWarning("scaled_column", message))
    stresses = history.values  # scaled in place, since a history can have millions of points
    with np.errstate(over="ignore"):  # an infinite stress is refused with the others that no material bears
        stresses *= loading.scale.gross_stress(geometry)
    if loading.offset:
        return stresses + loading.offset.gross_stress(geometry)
    return stresses


def _strain_record_stresses(loading: StrainRecordLoading, history: LoadHistory) -> FloatArray:
    unit = STRAIN_UNITS[loading.strain_unit]
    if _STRAIN_UNITS_OF_HEADINGS.get(unit_in(history.heading), unit) != unit:
        raise FliError(
            f"The column is headed {quoted(history.heading)}, but the case says that it is in {loading.strain_unit}."
        )
    zero = history.values[0] if loading.zero_at_start else 0.0
    strains = (history.values - zero) * unit
    largest = float(np.abs(strains).max())
    if largest > _MOST_STRAIN:
        raise FliError(
            f"The record reaches a strain of {largest:.3g}, far beyond elastic. Check its column and its unit."
        )
    return np.asarray(loading.modulus * strains + (loading.dead_stress or 0))


def _in_order_warnings(
    in_order: LoadLevels, rainflow: LoadLevels, law: RateLaw, unit_intensity: float
) -> list[FliWarning]:
    """Warn if taking the cycles in order loses much of the growth, for a crack with this K under a stress of 1."""
    rainflow_growth = rainflow.growths(law, unit_intensity).sum()
    in_order_growth = in_order.growths(law, unit_intensity).sum()
    if not rainflow_growth > _NOTABLY_MORE_GROWTH * in_order_growth:
        return []
    share = in_order_growth / rainflow_growth if np.isfinite(rainflow_growth) else 0
    message = (
        f"Taken in order, this history gives {percent_text(share)} of the growth that its rainflow count gives, "
        "because small cycles cut large ones up. The life may be too long. Try rainflow."
    )
    return [FliWarning("in_order", message)]
