"""The verdict on a proof, and its errors as a table."""

import math
from collections.abc import Mapping, Sequence

from fli_app.common.blocks import Table, Verdict
from fli_app.common.formatting import percent_text, plural
from fli_app.records.actions import ActionCode
from fli_app.services.lab.proof import QUANTITIES, Proof, ProofScore, error_text, score
from fli_app.services.presentation.wording import UNKNOWN

UNSAFE_SIDE = "A negative error in damage is unsafe: the coupons show less damage than was applied."
_SCORE_LABELS = (
    *(f"RMS error in {quantity}" for quantity in QUANTITIES),
    "Lowest error in damage",
    "Readings inside the 90 % band",
)


def verdict(proofs: Sequence[Proof]) -> Verdict:
    """Say whether the band of the inferred damage holds the applied damage, and if not, on which side it misses."""
    proof_score = score(proofs)
    if proof_score is None:
        return Verdict("No proof: no reading has a known load. Edit the test and enter its loads", ActionCode.CHECK)
    readings = plural(proof_score.readings, "reading")
    too_low = sum(proof.applied.damage > proof.band.high for proof in proofs)
    if too_low:
        return Verdict(
            f"Reads too low: the applied damage is above the band at {too_low:,} of {readings}", ActionCode.REFER
        )
    too_high = proof_score.readings - proof_score.in_band
    if too_high:
        return Verdict(
            f"Reads too high: the applied damage is below the band at {too_high:,} of {readings}", ActionCode.CHECK
        )
    return Verdict(
        "Agrees: the applied damage is inside the 90 % band at every reading with a known load", ActionCode.NONE
    )


def score_table(proofs_by_title: Mapping[str, Sequence[Proof]]) -> Table:
    """The errors of one or more proofs, with a column for each."""
    columns = [_score_cells(score(proofs)) for proofs in proofs_by_title.values()]
    rows = list(zip(_SCORE_LABELS, *columns, strict=True))
    return Table(("Inferred against applied", *proofs_by_title), rows, right=range(1, len(columns) + 1))


def score_row(proofs: Sequence[Proof]) -> Table:
    """The errors of one proof as a table of one row, which takes little height."""
    return Table(_SCORE_LABELS, [_score_cells(score(proofs))], right=range(len(_SCORE_LABELS)))


def _score_cells(proof_score: ProofScore | None) -> list[str]:
    if proof_score is None:
        return [UNKNOWN] * len(_SCORE_LABELS)
    return [
        *(UNKNOWN if math.isnan(error) else percent_text(error) for error in proof_score.rms),
        error_text(proof_score.lowest_damage),
        f"{proof_score.in_band:,} of {proof_score.readings:,}",
    ]
