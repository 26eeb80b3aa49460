"""From a case's `[loading]` table to the engine's loads. A bridge's own traffic is in `bridge_traffic`."""

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError, FliWarning
from fli_app.common.formatting import percent_text
from fli_app.exchange.load_histories.reader import LoadHistory, read_history
from fli_app.fracture.engine.loads import LoadLevels, Loads, Overloads
from fli_app.fracture.engine.rainflow import repeated_cycles, turning_points
from fli_app.fracture.engine.strip_yield import StripYield
from fli_app.fracture.geometry import Geometry
from fli_app.fracture.laws import RateLaw
from fli_app.models.context import RunContext
from fli_app.models.crack_growth.case_keys import CrackGrowthCase
from fli_app.models.crack_growth.history_checks import (
    strains_of,
    warnings_about_name,
    warnings_about_scale,
    zero_of,
)
from fli_app.models.crack_growth.loading_keys import (
    BlockLoading,
    ConstantLoading,
    LoadCycle,
    OverloadLoading,
    SequenceLoading,
    StrainRecordLoading,
)

_NOTABLY_MORE_GROWTH = 1.05  # by a rainflow count, over that with the cycles in order
_SHORTEST_RAMP = 5  # points: a shorter history may well only rise or fall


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

    assert isinstance(loading, SequenceLoading | StrainRecordLoading)
    history = read_history(context.input_file(loading.file), loading.columns, context.progress)
    context.input_warnings += history.warnings
    context.input_facts.append(history.description)
    if isinstance(loading, SequenceLoading):
        context.input_warnings += warnings_about_scale(history, loading.scale)
        stresses = _sequence_stresses(loading, history, geometry)
    else:
        stresses = _strain_record_stresses(loading, history, context)
    context.progress("Counting the cycles", 0, 0)
    if history.counts is not None:
        blocks = LoadLevels(peaks=stresses[1::2], valleys=stresses[::2], counts=history.counts)
        return _block_loads(blocks, pair_anew=pair_anew and not history.already_counted)

    rainflow = LoadLevels.single_cycles(*repeated_cycles(stresses, counted=True))
    if not rainflow.peaks.size:
        return Loads.constant(float(stresses[0]), float(stresses[0]))
    warnings = context.input_warnings
    if stresses.size > _SHORTEST_RAMP and turning_points(stresses).size == 2:
        warnings.append(FliWarning("ramp", "The history only rises, or only falls. Is its column the time?"))
    if loading.counting == "rainflow":
        if not pair_anew:
            message = "A rainflow count reorders the valleys, so strip yield may miss an underload."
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


def _sequence_stresses(loading: SequenceLoading, history: LoadHistory, geometry: Geometry) -> FloatArray:
    stresses = history.values  # scaled in place, since a history can have millions of points
    with np.errstate(over="ignore"):  # an infinite stress is refused with the others that no material bears
        stresses *= loading.scale.gross_stress(geometry)
    if loading.offset:
        return stresses + loading.offset.gross_stress(geometry)
    return stresses


def _strain_record_stresses(loading: StrainRecordLoading, history: LoadHistory, context: RunContext) -> FloatArray:
    zero = zero_of(history, loading.zero, zero_at_start=loading.zero_at_start)
    context.input_warnings += warnings_about_name(history) + zero.warnings
    strains = strains_of(history, loading.strain_unit, zero.value)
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
        "because small cycles cut large ones up. The real life may be shorter than shown. "
        "Set the cycle counting to Rainflow."
    )
    return [FliWarning("in_order", message)]
