"""A lot trial: assemblies of one coupon lot, each run past 75 % of the life under a logged load."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fli_app.common.errors import FliError
from fli_app.common.text import name_key
from fli_app.common.units import Units, percent_text, plural
from fli_app.records.lab import LabLog, LabTestKind
from fli_app.services.lab import fit_warnings, fits, proof
from fli_app.services.lab.specimens import COUPONS
from fli_app.services.presentation import wording
from fli_app.solver.calibration import Calibration, standard_calibration
from fli_app.solver.damage import LifeModel
from fli_app.solver.lot_trial import (
    LEAST_PAIRS,
    TRIAL_LIFE,
    TrialStatistics,
    error_at_trial_life,
    lot_calibration,
    statistics_of,
)

COLUMNS = (
    "Assembly",
    "Lot",
    f"Reads at {percent_text(TRIAL_LIFE)}",
    "e = ln(estimate ÷ applied)",
    "Loading",
    "Left out because",
)
_HIGHEST_RATIO = 0.2  # up to here, R has little effect (Chen and Choi 2006, section 3.1)
_MUCH_FASTER = 0.1  # of the level
_MIXED = 1.2  # the least ratio of a load to a later one, in a loading that resembles traffic
_MOST_LEVELS_NAMED = 5


class TriedPair(NamedTuple):
    """One assembly, read by the report's calibration. Without an `error` it is left out, for the `reason`."""

    log: LabLog
    proofs: list[proof.Proof]
    error: float | None
    reason: str = ""


class LotTrial(NamedTuple):
    """`statistics` are those of the pairs that count, if there are two or more."""

    pairs: list[TriedPair]
    statistics: TrialStatistics | None
    model: LifeModel

    @property
    def logs(self) -> tuple[LabLog, ...]:
        return tuple(pair.log for pair in self.pairs)

    @property
    def counted(self) -> list[TriedPair]:
        return [pair for pair in self.pairs if pair.error is not None]

    @property
    def calibration(self) -> Calibration:
        """With the least scatter that the trial allows, and as yet the report's name. Refuses what is no trial."""
        if obstacle := obstacle_to_release(self):
            raise FliError(obstacle)
        assert self.statistics
        return lot_calibration(self.statistics, self.model.curve.exponent)


def evaluate(logs: Sequence[LabLog], model: LifeModel) -> LotTrial:
    pairs = [_tried(log, model) for log in logs]
    return LotTrial(pairs, statistics_of([pair.error for pair in pairs if pair.error is not None]), model)


def obstacle_to_release(trial: LotTrial) -> str:
    """Why no calibration can be released from it. It is empty if one can."""
    logs = [pair.log for pair in trial.counted]
    if len(logs) < LEAST_PAIRS:
        return (
            f"A trial needs {LEAST_PAIRS} pairs with readings on both sides of {percent_text(TRIAL_LIFE)} of the life, "
            f"and this one has {len(logs)}. Nothing can be released from it."
        )
    lots = {name_key(log.lot): log.lot for log in logs if log.lot}
    if len(lots) > 1:
        return f"These pairs are of different lots: {', '.join(sorted(lots.values()))}. Tick those of one lot."
    width = standard_calibration().width
    if other := next((log for log in logs if log.width and not math.isclose(log.width, width, rel_tol=0.01)), None):
        return f"{other.name} is not as wide as the report's coupons, whose laws a trial keeps. Fit its laws instead."
    for material in COUPONS:
        if copies := fit_warnings.copies(fits.specimens_of(logs, material)):
            return copies
    return ""


def rows(trial: LotTrial, units: Units) -> list[tuple[str, ...]]:
    return [
        (
            pair.log.name,
            pair.log.lot,
            wording.UNKNOWN if pair.error is None else percent_text(TRIAL_LIFE * math.exp(pair.error)),
            wording.UNKNOWN if pair.error is None else _signed(pair.error),
            loading_text(pair, units),
            pair.reason,
        )
        for pair in trial.pairs
    ]


def summary(trial: LotTrial, units: Units) -> list[str]:
    """The figures, and then each pair with its loading. A release stores these lines."""
    return [*figure_lines(trial), *(_pair_line(pair, units) for pair in trial.pairs)]


def figure_lines(trial: LotTrial) -> list[str]:
    lines = [
        f"For each pair, e = ln(estimate ÷ applied life) at {percent_text(TRIAL_LIFE)} of the life, by the report's "
        f"calibration and an S-N exponent of {trial.model.curve.exponent:g}."
    ]
    if (statistics := trial.statistics) is None:
        return lines
    scatter = lot_calibration(statistics, trial.model.curve.exponent).scatter
    standard = standard_calibration().scatter
    effect = "narrower" if scatter < standard else "no narrower"
    return [
        *lines,
        f"Over {plural(statistics.pairs, 'pair')}, its mean is b = {_signed(statistics.level)} and its standard "
        f"deviation is s = {statistics.deviation:.3f}.",
        f"So this lot's cracks grow {math.exp(statistics.level):.3f} times as fast as the report's laws say.",
        f"Its scatter is {scatter:.3f}, against {standard:g} in the report's calibration, so its band is {effect}.",
    ]


def cautions(trial: LotTrial, lot: str) -> Iterator[str]:
    """For a release under the name of this `lot`, which may be empty as yet."""
    logs = [pair.log for pair in trial.counted]
    if any(log.simulated for log in logs):
        yield "Some of these tests are simulated."
    other_lots = sorted({log.lot for log in logs if log.lot and name_key(log.lot) != name_key(lot)})
    if lot and other_lots:
        yield f"These tests are of another lot: {', '.join(other_lots)}."
    if steady := [pair.log.name for pair in trial.counted if not _is_mixed(pair)]:
        yield (
            f"No heavy load came before a light one on {', '.join(steady)}. A trial needs them mixed as in "
            "the traffic, or it does not show how heavy vehicles slow these coupons."
        )
    yield from load_ratio_cautions(max((block.ratio for log in logs for block in log.blocks), default=0))
    if trial.statistics and trial.statistics.level > _MUCH_FASTER:
        yield (
            "It reads the same cracks as much less life than the report's calibration does. A load that was logged "
            "too low would do the same, so check the load cell."
        )


def load_ratio_cautions(ratio: float) -> Iterator[str]:
    """For the highest load ratio among the tests behind a calibration, whether from a trial or a fit."""
    if ratio > _HIGHEST_RATIO:
        yield f"Tests at R = {ratio:g} grow faster than a bridge's coupons at a lower R, which would then read too low."


def loading_text(pair: TriedPair, units: Units) -> str:
    """The cycles at each stress range, up to the pair's last reading."""
    cycles_at = _cycles_at(pair)
    if len(cycles_at) > _MOST_LEVELS_NAMED:
        span = units.stress.range_text(min(cycles_at), max(cycles_at))
        return f"{cycles_at.total():,} cycles at {len(cycles_at)} levels, {span}"
    return ", ".join(f"{cycles:,} cycles at {units.stress.text(load)}" for load, cycles in sorted(cycles_at.items()))


def _tried(log: LabLog, model: LifeModel) -> TriedPair:
    if log.kind is not LabTestKind.ASSEMBLY:
        return TriedPair(log, [], None, "it is a single specimen")
    try:
        proofs = proof.prove(log, standard_calibration(), model)
    except FliError:
        return TriedPair(log, [], None, "it has fewer than two readings of both coupons")
    known = [row for row in proofs if not math.isnan(row.applied.damage)]
    grown = [row for row in known if row.inferred.damage > 0]
    before = [row for row in grown if row.applied.damage <= TRIAL_LIFE]
    after = [row for row in grown if row.applied.damage >= TRIAL_LIFE]
    if before and after:
        nearest = (before[-1], after[0])
        estimates = [proof.estimate_at(log, standard_calibration(), model, row.reading.cycles) for row in nearest]
        return TriedPair(log, known, error_at_trial_life([row.applied.damage for row in nearest], estimates))
    if known and known[-1].applied.damage > TRIAL_LIFE:
        return TriedPair(log, known, None, f"it has no reading with growth before {percent_text(TRIAL_LIFE)}")
    if len(known) < len(proofs):
        return TriedPair(log, known, None, "its load is missing")
    return TriedPair(log, known, None, f"it has no reading of both coupons after {percent_text(TRIAL_LIFE)}")


def _cycles_at(pair: TriedPair) -> Counter[float]:
    cycles_at: Counter[float] = Counter()
    if pair.proofs:
        loads, cycles = proof.loads_between(pair.log, 0, pair.proofs[-1].reading.cycles)
        for load, count in zip(loads.tolist(), cycles.tolist(), strict=True):
            if not math.isnan(load):
                cycles_at[load] += round(count)
    return cycles_at


def _is_mixed(pair: TriedPair) -> bool:
    """Whether a heavy load came before a light one, in the part of the test that the trial uses."""
    end = next(row.reading.cycles for row in pair.proofs if row.applied.damage >= TRIAL_LIFE)
    loads = proof.loads_between(pair.log, 0, end)[0]
    return bool((np.maximum.accumulate(loads) >= _MIXED * loads).any())


def _pair_line(pair: TriedPair, units: Units) -> str:
    if pair.error is None:
        return f"{pair.log.name} is left out, because {pair.reason}."
    return f"{pair.log.name}: e = {_signed(pair.error)}, under {loading_text(pair, units)}."


def _signed(value: float) -> str:
    return f"{value:+.3f}".replace("-", "−")
