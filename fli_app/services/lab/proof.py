"""What an assembly's cracks imply, against what the machine applied (Thomson and Samavedam 1990, Table 6-2)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError
from fli_app.common.units import Units, count_text, percent_text
from fli_app.records.bridges import Logbook
from fli_app.records.lab import LabLog, Measurement
from fli_app.services.presentation import wording
from fli_app.solver.band import Band, bands, on_safe_side, sample_rows
from fli_app.solver.calibration import LAB_ACCURACY, Calibration
from fli_app.solver.damage import LifeModel
from fli_app.solver.life import pair_life
from fli_app.solver.loading import LoadingBasis, RootChoice, infer_loading
from fli_app.solver.retardation import PeakLoadHistory, loads_in_lab
from fli_app.solver.series import ReadingSeries

QUANTITIES = ("stress", "cycles", "damage")
_BASIS = {
    LoadingBasis.NO_GROWTH: "no growth",
    LoadingBasis.AL2024_ALONE: "no solution: 2024-T3 alone",
    LoadingBasis.AL6061_ALONE: "no solution: 6061-T6 alone",
    LoadingBasis.INCOMPLETE: "a coupon is spent, or stepped back",
}


class ProofFigures(NamedTuple):
    """NaN is not known. Under several blocks, the stress is the one that does the same damage."""

    stress: float
    cycles: float
    damage: float


class Proof(NamedTuple):
    """One reading of both coupons. All is counted from the start of the proof."""

    reading: Measurement
    applied: ProofFigures
    inferred: ProofFigures
    band: Band
    remark: str

    @property
    def errors(self) -> ProofFigures:
        """Inferred over applied, less one. In damage, a negative error is on the unsafe side."""
        return ProofFigures(*(a / b - 1 for a, b in zip(self.inferred, self.applied, strict=True)))


class ProofScore(NamedTuple):
    """The root mean square of each error, over the readings that have it, and the lowest error in damage."""

    readings: int
    rms: ProofFigures
    lowest_damage: float
    in_band: int


def starts_of(log: LabLog) -> list[Measurement]:
    """The readings that a proof can start from."""
    return _complete(log)[:-1]


def unretarded_start(log: LabLog) -> int:
    """The cycles of the first reading after the opening blocks that were below the pre-crack stress."""
    until = next((block.start for block in log.blocks if (block.load or math.inf) >= (log.precrack or 0)), 0)
    return next((reading.cycles for reading in starts_of(log) if reading.cycles >= until), 0)


def prove(log: LabLog, calibration: Calibration, model: LifeModel, start: int = 0) -> list[Proof]:
    """Each reading is inverted from `start` as a bridge's would be, with no knowledge of the cycles or the stress."""
    readings = [reading for reading in _complete(log) if reading.cycles >= start]
    readings = readings[:1] + [reading for reading in readings if reading.cycles > readings[0].cycles]
    if len(readings) < 2:
        raise FliError(f"{log.name} has too few readings: a proof needs two of both coupons.")
    series = _series(log, readings, calibration)
    loading = infer_loading(calibration, model.curve.reference_stress_range, series)
    damage = model.curve.damage(loading.stress_range, loading.cycles)
    heaviest, usual = loads_in_lab(model, series, *_extremes(log, readings))
    history = PeakLoadHistory(series, heaviest, usual, np.maximum.accumulate(damage), calibration.opening_share)
    samples = sample_rows(calibration, model, loading, history, series.rows)
    upper_samples = on_safe_side(damage, samples.life[0]) + samples.raised_life[0] - samples.life[0]
    found, held_back = [], readings[0].cycles < unretarded_start(log) or _all_below_precrack(log)
    for row, band in enumerate(bands(damage, samples.life[0], upper_samples).each()):
        if row and band:
            remarks = [
                _BASIS.get(LoadingBasis(int(loading.basis[row])), "" if loading.resolved[row] else "too little growth"),
                "two solutions" * bool(loading.choice[row] != RootChoice.NOT_NEEDED),
                "retarded" * held_back,
            ]
            stress, cycles = (
                float(v[row]) if loading.resolved[row] else math.nan for v in (loading.stress_range, loading.cycles)
            )
            applied = _applied(log, model, readings[0].cycles, readings[row].cycles)
            remarks.append("the load is missing" * math.isnan(applied.stress))
            inferred = ProofFigures(stress, cycles, band.estimate)
            found.append(Proof(readings[row], applied, inferred, band, "; ".join(filter(None, remarks))))
    return found


def estimate_at(log: LabLog, calibration: Calibration, model: LifeModel, cycles: int) -> float:
    """The life that a bridge would have shown on the day of this reading. Unlike a proof, it weighs earlier ones in."""
    series = _series(log, [reading for reading in _complete(log) if reading.cycles <= cycles], calibration)
    loading = infer_loading(calibration, model.curve.reference_stress_range, series)
    return float(pair_life(calibration, model, series, loading)[0, -1])


def score(proofs: Sequence[Proof]) -> ProofScore | None:
    if not (known := [proof for proof in proofs if not math.isnan(proof.applied.damage)]):
        return None
    errors = np.array([proof.errors for proof in known])
    rms = (math.sqrt(np.mean(own**2)) if (own := e[~np.isnan(e)]).size else math.nan for e in errors.T)
    held = sum(proof.band.low <= proof.applied.damage <= proof.band.high for proof in known)
    return ProofScore(len(known), ProofFigures(*rms), float(errors[:, 2].min()), held)


def score_text(found: ProofScore | None) -> str:
    if found is None:
        return "No reading has a known load."
    rms = ", ".join(
        f"{name} {percent_text(e) if e >= 0 else wording.UNKNOWN}"
        for name, e in zip(QUANTITIES, found.rms, strict=True)
    )
    return (
        f"RMS error: {rms}. Lowest error in damage: {error_text(found.lowest_damage)}. The 90 % band holds the applied "
        f"damage at {found.in_band:,} of {found.readings:,} readings."
    )


def basis_text(book: Logbook, units: Units) -> str:
    return f"Damage is by the S-N curve of {book.bridge_type.name}: {wording.curve_text(book.model.curve, units)}."


def error_text(error: float) -> str:
    return wording.UNKNOWN if math.isnan(error) else f"{round(error * 100):+,} %".replace("+0 ", "0 ").replace("-", "−")


def columns(units: Units) -> list[str]:
    stress = f"Stress ({units.stress.symbol})"
    return [
        "Cycles",
        "Inferred",
        "Error",
        stress,
        "Inferred",
        "Error",
        "Damage",
        "Inferred (90 % band)",
        "Error",
        "Remarks",
    ]


def row_of(proof: Proof, units: Units) -> list[str]:
    applied, inferred, errors = proof.applied, proof.inferred, proof.errors
    texts = [
        wording.UNKNOWN if math.isnan(value) else text(value)
        for value, text in (
            (inferred.cycles, count_text),
            (applied.stress, units.stress.number),
            (inferred.stress, units.stress.number),
            (applied.damage, percent_text),
        )
    ]
    return [
        *(f"{applied.cycles:,.0f}", texts[0], error_text(errors.cycles)),
        *(texts[1], texts[2], error_text(errors.stress)),
        *(texts[3], wording.band_text(proof.band), error_text(errors.damage)),
        proof.remark,
    ]


def _complete(log: LabLog) -> list[Measurement]:
    left_out = {own.cycles for own in log.left_out if own.whole_reading}
    return [reading for reading in log.readings if None not in reading.lengths and reading.cycles not in left_out]


def _series(log: LabLog, readings: list[Measurement], calibration: Calibration) -> ReadingSeries:
    """The first reading stands for the installation. The cycles and the loads are left unknown."""
    size = len(readings)
    unknown = np.full(size, np.nan)
    return ReadingSeries(
        first=np.zeros(size, dtype=np.int64),
        tip_to_tip=np.array([reading.lengths for reading in readings], dtype=float).T,
        broken=np.array([[coupon in reading.broken for reading in readings] for coupon in (0, 1)]),
        accuracy=np.full(size, log.accuracy or LAB_ACCURACY),
        day=unknown,
        counted=unknown,
        applied_stress=unknown,
        precrack_stress=np.full(size, log.precrack or calibration.precrack_stress),
    )


def _all_below_precrack(log: LabLog) -> bool:
    return bool(log.blocks) and all((block.load or math.inf) < (log.precrack or 0) for block in log.blocks)


def loads_between(log: LabLog, first: int, last: int) -> tuple[FloatArray, FloatArray]:
    """The load of each block that ran between these counts of cycles, NaN where it is missing; and its cycles."""
    starts = np.array([-math.inf, *(block.start for block in log.blocks), math.inf])
    cycles = np.diff(np.clip(starts, first, last))
    loads = np.array([None, *(block.load for block in log.blocks)], dtype=float)
    return loads[cycles > 0], cycles[cycles > 0]


def _extremes(log: LabLog, readings: list[Measurement]) -> tuple[FloatArray, FloatArray]:
    """For each reading, the highest load since the test began and the lowest since the reading before."""
    highest, lowest = np.full((2, len(readings)), np.nan)
    for row in range(1, len(readings)):
        highest[row] = loads_between(log, 0, readings[row].cycles)[0].max()
        since_last = loads_between(log, readings[row - 1].cycles, readings[row].cycles)[0]
        lowest[row] = since_last.min() if since_last.size else lowest[row - 1]
    return highest, lowest


def _applied(log: LabLog, model: LifeModel, first: int, last: int) -> ProofFigures:
    damage = model.curve.damage(*loads_between(log, first, last)).sum()
    return ProofFigures(
        float(model.curve.equivalent_stress(damage, np.array(last - first))), last - first, float(damage)
    )
