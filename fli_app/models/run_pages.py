"""A run's warnings and figures as the blocks of a page, the same in the window and in the report."""

from fli_app.common.blocks import Block, Paragraph, Table, Verdict
from fli_app.common.units import Units
from fli_app.models.facts import rows_and_remarks
from fli_app.models.runs import Run
from fli_app.records.actions import ActionCode

_FAILURE_CODES = ("already_critical",)


def headline_blocks(run: Run, units: Units) -> list[Block]:
    """Give any verdicts, and then the table of the main figures."""
    severities = run.result.headline_severities()
    headlines = run.result.headlines(units)
    blocks: list[Block] = [
        Verdict(headline.line, severities[headline.title]) for headline in headlines if headline.title in severities
    ]
    if headlines:
        rows = [(headline.title, headline.value, headline.caption) for headline in headlines]
        blocks.append(Table(("Result", "Value", "Detail"), rows))
    return blocks


def warning_blocks(run: Run, units: Units) -> list[Block]:
    """Give the warnings with the colour and shape of their severity, and then the harmless notes in grey."""
    blocks: list[Block] = []
    for warning in run.warnings(units):
        if run.is_minor(warning):
            blocks.append(Paragraph(f"Note: {warning.message}", "note"))
        elif warning.code in _FAILURE_CODES:
            blocks.append(Verdict(f"Fails: {warning.message}", ActionCode.STOP))
        else:
            blocks.append(Verdict(f"Warning: {warning.message}", ActionCode.REFER))
    return blocks


def fact_blocks(run: Run, units: Units) -> list[Block]:
    """Give the table of further figures, and the sentences that explain it."""
    rows, remarks = rows_and_remarks(run.result.facts(units))
    tables = [Table((), rows)] if rows else []
    return [*tables, *(Paragraph(remark) for remark in remarks)]
