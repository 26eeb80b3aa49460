"""The lab's figures in the manual. `python -m tests.verification.refitting` prints them."""

from contextlib import suppress
from dataclasses import replace
from itertools import product

import numpy as np

from fli_app import FliError
from fli_app.common.units import INCH
from fli_app.fracture.reduction import ReductionMethod
from fli_app.fracture.specimen_fits import FitOptions, fit_specimens
from fli_app.records.shipped import standard_type
from fli_app.services.lab import draft_calibration, proof
from fli_app.solver import grow, invert, standard_calibration
from fli_app.solver.refit import law_of
from tests.support.lab_logs import AS_THE_REPORT, misread, paris, published, specimen, twin


def against_table_6_1():
    """For each coupon: its fit to E and G, and its rate over the report's across the tested ΔK."""
    studies, _ = draft_calibration.refit([published()[letter] for letter in "EG"], AS_THE_REPORT)
    for study, coupon in zip(studies, standard_calibration().coupons, strict=True):
        delta_k = np.geomspace(*study.pooled.delta_k_range, 2000)
        yield study.pooled, study.pooled.law.rate(delta_k, 0) / law_of(coupon).rate(delta_k, 0)


def left_out_in_turn():
    return draft_calibration.draft(list(published().values()), AS_THE_REPORT, standard_type().model).comparisons


def coverage(method, specimens, readings, runs):
    """How often the interval of n holds the truth. Each specimen has its own C and n, and is read to ±0.002 in (SD)."""
    held, draw, lengths = 0, np.random.default_rng(1), np.linspace(0.3, 1.4, readings)
    for run in range(runs):
        spread = draw.normal(0, (0.1, 0.1), (specimens, 2)) * (specimens > 1)
        made = [
            specimen(
                lambda k, _, c=c, n=n: paris(k) * np.exp(c) * (k / 17) ** n, lengths=lengths, noise=0.002, seed=(run, i)
            )
            for i, (c, n) in enumerate(spread)
        ]
        _, low, high = fit_specimens(made, FitOptions(method=method)).pooled.constants(INCH)["n"]
        held += low <= 3.2 <= high
    return held / runs


def noisy_releases(method):
    """What the calibrations that are not refused make of a true 80 %, for a lot that grows at 0.7 of the report's."""
    ends = [grow(coupon, 0.5, 16.5, 0.7 * 8000) for coupon in standard_calibration().coupons]
    options = tuple(replace(option, method=method) for option in AS_THE_REPORT)
    for step, error, seed in product((50, 100, 200, 500, 1000, 1500), (0.002, 0.01, 0.02), range(4)):
        stresses = enumerate([16.5] * 6 + [20] * 2)
        logs = [misread(twin(f"T-{n}", s, (0.7, 0.7), last=40_000, step=step), (seed, n), error) for n, s in stresses]
        with suppress(FliError):
            roots = invert(0.5, ends[0], 0.5, ends[1], draft_calibration.refit(logs, options)[1])
            yield float(standard_type().model.curve.damage(roots.stress_range, roots.cycles))


def main():
    for fit, ratio in against_table_6_1():
        print(fit.law, np.round(fit.delta_k_range, 1), f"{ratio.min() - 1:+.1%} to {ratio.max() - 1:+.1%}")
    trials = left_out_in_turn()
    for name, chosen in (*((trial.log.name, [trial]) for trial in trials), ("All", trials)):
        for side in ("standard", "refitted"):
            found = proof.score([row for trial in chosen for row in getattr(trial, side)])
            print(f"{name:11} {side:9} {proof.score_text(found)}")
    for method in ReductionMethod:
        lives = list(noisy_releases(method))
        print(f"{method}: {len(lives)} of 72 released, reading 80 % as {min(lives):.1%} to {max(lives):.1%}")
        for specimens, readings in ((1, 20), (1, 60), (2, 20), (3, 20), (8, 20)):
            print(f"{method}, {specimens} of {readings} readings: {coverage(method, specimens, readings, 400):.1%}")


if __name__ == "__main__":
    main()
