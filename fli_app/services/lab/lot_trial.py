"""A lot trial: assemblies of one coupon lot, each run past 75 % of the life under a logged load.

Each assembly's pair of coupons is read by the 1990 calibration, and gives e = ln(estimate ÷ applied life) at 75 %
of the life. The mean of e is the lot's level, and its standard deviation sets the lot's scatter. `solver.lot_trial`
has that arithmetic. This module decides which pairs count, and words the result.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fli_app.common.blocks import Block, Formula, Heading, Paragraph, Table
from fli_app.common.errors import FliError
from fli_app.common.formatting import percent_text
from fli_app.common.text import name_key
from fli_app.common.units import Units
from fli_app.records.lab import LabLog, LabTestKind
from fli_app.services.lab import fit_warnings, fits, proof, verdicts
from fli_app.services.lab.formulas import typeset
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
    f"Estimate at {percent_text(TRIAL_LIFE)} applied",
    "Error e",
    "Loading",
    "Left out because",
)
_HIGHEST_LOAD_RATIO = 0.2  # up to here, R has little effect (Chen and Choi 2006, section 3.1)
_MUCH_FASTER_LEVEL = 0.1  # a level above this gets a caution
_MIXED_LOAD_FACTOR = 1.2  # in a loading that resembles traffic, some load is at least this many times a later one
_SAME_WIDTH = 0.01  # a relative difference
_MOST_LEVELS_NAMED = 5


class TriedPair(NamedTuple):
    """One assembly of a lot trial, read by the Foster-Miller 1990 calibration."""

    log: LabLog
    proofs: list[proof.Proof]  # at the readings whose load is known
    error: float | None  # e; None if the pair is left out of the trial
    reason: str = ""  # why it is left out


class LotTrial(NamedTuple):
    """The result of a lot trial."""

    pairs: list[TriedPair]
    statistics: TrialStatistics | None  # of the pairs that count, if there are two or more
    model: LifeModel

    @property
    def logs(self) -> tuple[LabLog, ...]:
        return tuple(pair.log for pair in self.pairs)

    @property
    def counted(self) -> list[TriedPair]:
        """The pairs that are not left out."""
        return [pair for pair in self.pairs if pair.error is not None]

    @property
    def calibration(self) -> Calibration:
        """The lot's calibration, with the least scatter that the trial allows, and as yet the 1990 calibration's name.

        Refuses a trial from which nothing can be released.
        """
        obstacle = obstacle_to_release(self)
        if obstacle:
            raise FliError(obstacle)
        assert self.statistics
        return lot_calibration(self.statistics, self.model.curve.exponent)


def evaluate(logs: Sequence[LabLog], model: LifeModel) -> LotTrial:
    """Take these tests as a lot trial. Those that cannot count are kept, each with the reason."""
    pairs = [_try_pair(log, model) for log in logs]
    errors = [pair.error for pair in pairs if pair.error is not None]
    return LotTrial(pairs, statistics_of(errors), model)


def obstacle_to_release(trial: LotTrial) -> str:
    """Why no calibration can be released from a trial. It is empty if one can."""
    logs = [pair.log for pair in trial.counted]
    if len(logs) < LEAST_PAIRS:
        return (
            f"A trial needs {LEAST_PAIRS} pairs with readings on both sides of {percent_text(TRIAL_LIFE)} of the life, "
            f"and this one has {len(logs)}. Tick more assemblies of the lot in the list."
        )
    lots = {name_key(log.lot): log.lot for log in logs if log.lot}
    if len(lots) > 1:
        return f"These pairs are of different lots: {', '.join(sorted(lots.values()))}. Tick those of one lot."
    width = standard_calibration().width
    for log in logs:
        if log.width and not math.isclose(log.width, width, rel_tol=_SAME_WIDTH):
            return (
                f"{log.name} is not as wide as the coupons of the Foster-Miller 1990 calibration, whose laws a trial "
                "keeps. Release a calibration from the Fit pane instead."
            )
    for material in COUPONS:
        copies = fit_warnings.copies_text(fits.specimens_of(logs, material))
        if copies:
            return copies
    return ""


def rows(trial: LotTrial, units: Units) -> list[tuple[str, ...]]:
    """The cells of each pair under COLUMNS."""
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


def verdict(trial: LotTrial) -> list[Block]:
    """Say whether a calibration can be released from a trial, with the reason and the cautions."""
    obstacle = obstacle_to_release(trial)
    warnings = list(cautions(trial, ""))
    if obstacle:
        refusal = verdicts.refused("No calibration can be released from this trial", obstacle)
        return [*refusal, *(Paragraph(warning, "warning") for warning in warnings)]
    return verdicts.on_warnings(warnings, subject="this trial", before="release its calibration")


def summary(trial: LotTrial, units: Units) -> list[Block]:
    """The trial's figures, and then each pair with its loading. A release stores them."""
    return [*figures(trial), Heading("The pairs"), Table(COLUMNS, rows(trial, units), right={2, 3})]


def figures(trial: LotTrial) -> list[Block]:
    """The lot's level and its scatter, with their definition."""
    definition: list[Block] = [
        typeset("e = ln(estimated life ÷ applied life)"),
        Paragraph(
            f"Each pair's error e is taken at {percent_text(TRIAL_LIFE)} of the life, with the Foster-Miller 1990 "
            f"calibration and an S-N exponent of {trial.model.curve.exponent:g}.",
            "note",
        ),
    ]
    statistics = trial.statistics
    if statistics is None:
        return definition
    scatter = lot_calibration(statistics, trial.model.curve.exponent).scatter
    standard_scatter = standard_calibration().scatter
    figure_rows: list[tuple[str, str | Formula]] = [
        ("Pairs that count", f"{statistics.pairs:,}"),
        ("Level of the lot: the mean of e", typeset(f"b = {_signed(statistics.level)}")),
        ("Standard deviation of e", typeset(f"s = {statistics.deviation:.3f}")),
        ("Growth rate ÷ that of Foster-Miller 1990", f"{math.exp(statistics.level):.3f}"),
        ("Scatter of this lot, in ln(rate)", f"{scatter:.3f}"),
        ("Scatter of Foster-Miller 1990", f"{standard_scatter:.3f}"),
        ("Band on a bridge's life, with this lot", "narrower" if scatter < standard_scatter else "no narrower"),
    ]
    return [Table(("Result of the trial", "Value"), figure_rows, right={1}), *definition]


def cautions(trial: LotTrial, lot: str) -> Iterator[str]:
    """What to know before releasing a trial's calibration for this `lot`, whose name may be empty as yet."""
    logs = [pair.log for pair in trial.counted]
    if any(log.simulated for log in logs):
        yield "Some of these tests are simulated. Do not use this calibration on a real bridge."
    lots = other_lots(logs, lot)
    if lot and lots:
        yield f"These tests are of another lot: {', '.join(lots)}."
    unmixed = [pair.log.name for pair in trial.counted if not _has_mixed_loads(pair)]
    if unmixed:
        yield (
            f"No heavy load came before a light one on {', '.join(unmixed)}. Mix the loads as in "
            "real traffic, or the trial does not show how heavy vehicles slow these coupons."
        )
    load_ratios = [block.ratio for log in logs for block in log.blocks]
    yield from load_ratio_cautions(max(load_ratios, default=0))
    if trial.statistics and trial.statistics.level > _MUCH_FASTER_LEVEL:
        yield (
            "For the same cracks, this lot's calibration shows much less life used than the Foster-Miller 1990 "
            "calibration. A load that was logged too low has the same effect, so check the load cell."
        )


def other_lots(logs: Sequence[LabLog], lot: str) -> list[str]:
    """The lots that these tests name, apart from this one."""
    return sorted({log.lot for log in logs if log.lot and name_key(log.lot) != name_key(lot)})


def load_ratio_cautions(load_ratio: float) -> Iterator[str]:
    """Caution if this, the highest load ratio among the tests behind a trial or a fit, is high enough to matter."""
    if load_ratio > _HIGHEST_LOAD_RATIO:
        yield (
            f"Tests at R = {load_ratio:g} grow cracks faster than a bridge does at a lower load ratio. With this "
            "calibration, a bridge may have used more of its life than FLI shows."
        )


def loading_text(pair: TriedPair, units: Units) -> str:
    """Say how many cycles ran at each stress range, up to the pair's last reading."""
    cycles_at = _cycles_by_load(pair)
    if len(cycles_at) > _MOST_LEVELS_NAMED:
        span = units.stress.range_text(min(cycles_at), max(cycles_at))
        return f"{cycles_at.total():,} cycles at {len(cycles_at)} levels, {span}"
    return ", ".join(f"{cycles:,} cycles at {units.stress.text(load)}" for load, cycles in sorted(cycles_at.items()))


def _try_pair(log: LabLog, model: LifeModel) -> TriedPair:
    """Find one assembly's e from its nearest reading on each side of TRIAL_LIFE, or say why it has none."""
    if log.kind is not LabTestKind.ASSEMBLY:
        return TriedPair(log, proofs=[], error=None, reason="it is a single specimen")
    try:
        proofs = proof.prove(log, standard_calibration(), model)
    except FliError:
        return TriedPair(log, proofs=[], error=None, reason="it has fewer than two readings of both coupons")
    with_load = [row for row in proofs if not math.isnan(row.applied.damage)]
    with_growth = [row for row in with_load if row.inferred.damage > 0]
    before = [row for row in with_growth if row.applied.damage <= TRIAL_LIFE]
    after = [row for row in with_growth if row.applied.damage >= TRIAL_LIFE]
    if before and after:
        nearest = (before[-1], after[0])
        applied = [row.applied.damage for row in nearest]
        estimates = [proof.estimate_at(log, standard_calibration(), model, row.reading.cycles) for row in nearest]
        return TriedPair(log, proofs=with_load, error=error_at_trial_life(applied, estimates))

    if with_load and with_load[-1].applied.damage > TRIAL_LIFE:
        reason = f"it has no reading with growth before {percent_text(TRIAL_LIFE)}"
    elif len(with_load) < len(proofs):
        reason = "its load is missing"
    else:
        reason = f"it has no reading of both coupons after {percent_text(TRIAL_LIFE)}"
    return TriedPair(log, proofs=with_load, error=None, reason=reason)


def _cycles_by_load(pair: TriedPair) -> Counter[float]:
    cycles_at: Counter[float] = Counter()
    if pair.proofs:
        loads, cycles = proof.loads_between(pair.log, 0, pair.proofs[-1].reading.cycles)
        for load, count in zip(loads.tolist(), cycles.tolist(), strict=True):
            if not math.isnan(load):
                cycles_at[load] += round(count)
    return cycles_at


def _has_mixed_loads(pair: TriedPair) -> bool:
    """Whether a heavy load came before a light one, in the part of the test that the trial uses."""
    end = next(row.reading.cycles for row in pair.proofs if row.applied.damage >= TRIAL_LIFE)
    loads, _ = proof.loads_between(pair.log, 0, end)
    heaviest_so_far = np.maximum.accumulate(loads)
    return bool((heaviest_so_far >= _MIXED_LOAD_FACTOR * loads).any())


def _signed(value: float) -> str:
    return f"{value:+.3f}".replace("-", "−")
