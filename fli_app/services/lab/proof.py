"""The proof of an assembly: what its cracks imply, against what the machine applied.

It follows Thomson and Samavedam 1990, Table 6-2. Stresses are ranges in ksi, and damage is the fraction of life used.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError
from fli_app.common.formatting import count_text, percent_text
from fli_app.common.units import Units
from fli_app.records.bridges import Logbook
from fli_app.records.lab import LabLog, LoadBlock, Measurement
from fli_app.services.presentation import wording
from fli_app.solver.band import Band, bands, on_safe_side, sample_rows
from fli_app.solver.calibration import LAB_ACCURACY, Calibration
from fli_app.solver.damage import LifeModel
from fli_app.solver.inferred_loading import InferredLoading, LoadingBasis, RootChoice, infer_loading
from fli_app.solver.life import pair_life
from fli_app.solver.retardation import PeakLoadHistory, loads_in_lab
from fli_app.solver.series import ReadingSeries

QUANTITIES = ("stress", "cycles", "damage")  # in the order of `ProofFigures`
_BASIS_REMARKS = {
    LoadingBasis.NO_GROWTH: "no growth",
    LoadingBasis.AL2024_ALONE: "no joint solution: from 2024-T3 alone",
    LoadingBasis.AL6061_ALONE: "no joint solution: from 6061-T6 alone",
    LoadingBasis.INCOMPLETE: "a coupon is spent, or was read shorter than before",
}


class ProofFigures(NamedTuple):
    """The three quantities that a proof compares, or their errors. One that is not known is NaN.

    Under several load blocks, the stress is the one that does the same damage.
    """

    stress: float
    cycles: float
    damage: float


class Proof(NamedTuple):
    """The applied and the inferred figures at one reading of both coupons, counted from the start of the proof."""

    reading: Measurement
    applied: ProofFigures
    inferred: ProofFigures
    band: Band  # of the inferred damage
    remark: str

    @property
    def errors(self) -> ProofFigures:
        """The relative errors: inferred over applied, less one. In damage, a negative error is on the unsafe side."""
        return ProofFigures(
            stress=self.inferred.stress / self.applied.stress - 1,
            cycles=self.inferred.cycles / self.applied.cycles - 1,
            damage=self.inferred.damage / self.applied.damage - 1,
        )


class ProofScore(NamedTuple):
    """How well a calibration did, over the readings whose load is known."""

    readings: int
    rms: ProofFigures  # the root mean square of each error, over the readings that have it
    lowest_damage: float  # the lowest error in damage
    in_band: int  # at how many readings the band holds the applied damage


def starts_of(log: LabLog) -> list[Measurement]:
    """The readings that a proof can start from."""
    return _complete_readings(log)[:-1]


def unretarded_start(log: LabLog) -> int:
    """The cycles of the first reading after the opening blocks that were below the pre-crack stress.

    The pre-crack retards growth under such blocks. It is 0 if no later reading can start a proof.
    """
    retarded_until = next((block.start for block in log.blocks if not _is_below_precrack(block, log)), 0)
    return next((reading.cycles for reading in starts_of(log) if reading.cycles >= retarded_until), 0)


def prove(log: LabLog, calibration: Calibration, model: LifeModel, start: int = 0) -> list[Proof]:
    """Compare the inferred figures with the applied ones, at each reading of both coupons after `start` cycles.

    Each reading is inverted from the start as a bridge's would be, with no knowledge of the cycles or the stress.
    """
    readings = _readings_from(log, start)
    if len(readings) < 2:
        raise FliError(f"{log.name} has too few readings: a proof needs two readings that have both crack lengths.")
    series = _blind_series(log, readings, calibration)
    loading = infer_loading(calibration, model.curve.reference_stress_range, series)
    damage = model.curve.damage(loading.stress_range, loading.cycles)

    # The band has the allowance for retardation, which does use the logged loads.
    highest, lowest = _extreme_loads(log, readings)
    heaviest, usual = loads_in_lab(model, series, highest, lowest)
    peak_loads = PeakLoadHistory(series, heaviest, usual, np.maximum.accumulate(damage), calibration.opening_share)
    samples = sample_rows(calibration, model, loading, peak_loads, series.rows)
    upper_samples = on_safe_side(damage, samples.life[0]) + samples.raised_life[0] - samples.life[0]
    damage_bands = bands(damage, samples.life[0], upper_samples).to_bands()

    first_cycles = readings[0].cycles
    retarded = first_cycles < unretarded_start(log) or _all_below_precrack(log)
    proofs = []
    for row in range(1, len(readings)):
        band = damage_bands[row]
        if band is None:
            continue
        applied = _applied_figures(log, model, first_cycles, readings[row].cycles)
        if loading.resolved[row]:
            inferred = ProofFigures(float(loading.stress_range[row]), float(loading.cycles[row]), band.estimate)
        else:
            inferred = ProofFigures(stress=math.nan, cycles=math.nan, damage=band.estimate)
        remark = _remark(loading, row, retarded=retarded, load_missing=math.isnan(applied.stress))
        proofs.append(Proof(readings[row], applied, inferred, band, remark))
    return proofs


def estimate_at(log: LabLog, calibration: Calibration, model: LifeModel, cycles: int) -> float:
    """The life that a bridge would have shown on the day of the reading at these cycles.

    Unlike a proof, it weighs the earlier readings in.
    """
    readings = [reading for reading in _complete_readings(log) if reading.cycles <= cycles]
    series = _blind_series(log, readings, calibration)
    loading = infer_loading(calibration, model.curve.reference_stress_range, series)
    life_at_coupon_site = pair_life(calibration, model, series, loading)[0]
    return float(life_at_coupon_site[-1])


def loads_between(log: LabLog, first_cycles: int, last_cycles: int) -> tuple[FloatArray, FloatArray]:
    """The load of each block that ran between two counts of cycles, and how many of those cycles it ran for.

    A load that is missing is NaN, as is that of any cycles before the first block.
    """
    edges = np.array([-math.inf, *(block.start for block in log.blocks), math.inf])
    cycles = np.diff(np.clip(edges, first_cycles, last_cycles))
    loads = np.array([None, *(block.load for block in log.blocks)], dtype=float)
    ran = cycles > 0
    return loads[ran], cycles[ran]


def _complete_readings(log: LabLog) -> list[Measurement]:
    """The readings that have both lengths, with neither left out."""
    cycles_left_out = {left_out.cycles for left_out in log.left_out if left_out.whole_reading}
    return [
        reading for reading in log.readings if None not in reading.lengths and reading.cycles not in cycles_left_out
    ]


def _readings_from(log: LabLog, start: int) -> list[Measurement]:
    """The first complete reading at or after `start` cycles, and those at a higher count than that one."""
    readings = [reading for reading in _complete_readings(log) if reading.cycles >= start]
    if not readings:
        return []
    first = readings[0]
    return [first, *(reading for reading in readings if reading.cycles > first.cycles)]


def _blind_series(log: LabLog, readings: list[Measurement], calibration: Calibration) -> ReadingSeries:
    """The readings as the solver's arrays, without their cycles and loads. The first stands for the installation."""
    size = len(readings)
    unknown = np.full(size, np.nan)
    al2024_broken = [0 in reading.broken for reading in readings]
    al6061_broken = [1 in reading.broken for reading in readings]
    return ReadingSeries(
        first=np.zeros(size, dtype=np.int64),
        tip_to_tip=np.array([reading.lengths for reading in readings], dtype=float).T,
        broken=np.array([al2024_broken, al6061_broken]),
        accuracy=np.full(size, log.accuracy or LAB_ACCURACY),
        day=unknown,
        counted=unknown,
        applied_stress=unknown,
        precrack_stress=np.full(size, log.precrack or calibration.precrack_stress),
    )


def _is_below_precrack(block: LoadBlock, log: LabLog) -> bool:
    """Whether a block's load is known to be below the pre-crack stress."""
    return (block.load or math.inf) < (log.precrack or 0)


def _all_below_precrack(log: LabLog) -> bool:
    return bool(log.blocks) and all(_is_below_precrack(block, log) for block in log.blocks)


def _extreme_loads(log: LabLog, readings: list[Measurement]) -> tuple[FloatArray, FloatArray]:
    """For each reading, the highest load since the test began and the lowest since the reading before."""
    highest = np.full(len(readings), np.nan)
    lowest = np.full(len(readings), np.nan)
    for row in range(1, len(readings)):
        loads_so_far, _ = loads_between(log, 0, readings[row].cycles)
        latest_loads, _ = loads_between(log, readings[row - 1].cycles, readings[row].cycles)
        highest[row] = loads_so_far.max()
        lowest[row] = latest_loads.min() if latest_loads.size else lowest[row - 1]
    return highest, lowest


def _applied_figures(log: LabLog, model: LifeModel, first_cycles: int, last_cycles: int) -> ProofFigures:
    loads, cycles_by_block = loads_between(log, first_cycles, last_cycles)
    damage = model.curve.damage(loads, cycles_by_block).sum()
    cycles = last_cycles - first_cycles
    stress = model.curve.equivalent_stress(damage, np.array(cycles))
    return ProofFigures(float(stress), cycles, float(damage))


def _remark(loading: InferredLoading, row: int, *, retarded: bool, load_missing: bool) -> str:
    remarks = []
    basis = LoadingBasis(int(loading.basis[row]))
    if basis in _BASIS_REMARKS:
        remarks.append(_BASIS_REMARKS[basis])
    elif not loading.resolved[row]:
        remarks.append("too little growth to find the stress")
    if loading.choice[row] != RootChoice.NOT_NEEDED:
        remarks.append("two stresses fit these cracks")
    if retarded:
        remarks.append("slowed by the pre-crack")
    if load_missing:
        remarks.append("the load is missing")
    return "; ".join(remarks)


def score(proofs: Sequence[Proof]) -> ProofScore | None:
    """Sum up the errors of these readings. It is None if no reading has a known load."""
    with_load = [proof for proof in proofs if not math.isnan(proof.applied.damage)]
    if not with_load:
        return None
    stress_errors, cycles_errors, damage_errors = np.array([proof.errors for proof in with_load]).T
    return ProofScore(
        readings=len(with_load),
        rms=ProofFigures(_rms_of_known(stress_errors), _rms_of_known(cycles_errors), _rms_of_known(damage_errors)),
        lowest_damage=float(damage_errors.min()),
        in_band=sum(proof.band.low <= proof.applied.damage <= proof.band.high for proof in with_load),
    )


def _rms_of_known(errors: FloatArray) -> float:
    known = errors[~np.isnan(errors)]
    return math.sqrt(np.mean(known**2)) if known.size else math.nan


def score_text(proof_score: ProofScore | None) -> str:
    """A score in sentences."""
    if proof_score is None:
        return "No reading has a known load."
    rms = ", ".join(
        f"{quantity} {_text_if_known(error, percent_text)}"
        for quantity, error in zip(QUANTITIES, proof_score.rms, strict=True)
    )
    return (
        f"RMS error: {rms}. Lowest error in damage: {error_text(proof_score.lowest_damage)}. The 90 % band holds the "
        f"applied damage at {proof_score.in_band:,} of {proof_score.readings:,} readings."
    )


def basis_text(logbook: Logbook, units: Units) -> str:
    """The sentence that says which S-N curve an assembly's damage goes by."""
    curve = wording.curve_text(logbook.model.curve, units)
    return f"Damage is calculated with the S-N curve of {logbook.bridge_type.name}: {curve}."


def error_text(error: float) -> str:
    """A relative error in whole per cent, with its sign unless it rounds to zero."""
    if math.isnan(error):
        return wording.UNKNOWN
    percent = round(error * 100)
    if percent == 0:
        return "0 %"
    return f"{percent:+,} %".replace("-", "−")


def columns(units: Units) -> list[str]:
    """The headings of a proof's table. Each applied figure is followed by the inferred one and its error."""
    return [
        "Applied\ncycles",
        "Inferred\ncycles",
        "Cycles\nerror",
        f"Applied\nstress ({units.stress.symbol})",
        f"Inferred\nstress ({units.stress.symbol})",
        "Stress\nerror",
        "Applied\ndamage",
        "Inferred damage\n(90 % band)",
        "Damage\nerror",
        "Remarks",
    ]


def row_of(proof: Proof, units: Units) -> list[str]:
    """One reading's cells under `columns`."""
    errors = proof.errors
    return [
        f"{proof.applied.cycles:,.0f}",
        _text_if_known(proof.inferred.cycles, count_text),
        error_text(errors.cycles),
        _text_if_known(proof.applied.stress, units.stress.number),
        _text_if_known(proof.inferred.stress, units.stress.number),
        error_text(errors.stress),
        _text_if_known(proof.applied.damage, percent_text),
        wording.band_text(proof.band),
        error_text(errors.damage),
        proof.remark,
    ]


def _text_if_known(value: float, as_text: Callable[[float], str]) -> str:
    return wording.UNKNOWN if math.isnan(value) else as_text(value)
