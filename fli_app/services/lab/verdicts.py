"""The lab's verdicts, on the same scale of severity as a bridge's action. Each is followed by its reasons."""

from collections.abc import Sequence

from fli_app.common.blocks import Block, Paragraph, Verdict
from fli_app.common.formatting import plural
from fli_app.records.actions import ActionCode


def refused(verdict: str, reason: str) -> list[Block]:
    return [Verdict(verdict, ActionCode.STOP), Paragraph(reason)]


def on_warnings(warnings: Sequence[str], subject: str, before: str) -> list[Block]:
    """Say "Check 2 warnings before you release it" or "No warnings about this calibration", and list them."""
    if not warnings:
        return [Verdict(f"No warnings about {subject}", ActionCode.NONE)]
    verdict = Verdict(f"Check {plural(len(warnings), 'warning')} before you {before}", ActionCode.CHECK)
    return [verdict, *(Paragraph(warning, "warning") for warning in warnings)]
