"""The traffic log as a table, and the loads behind the allowance for retardation as sentences."""

from itertools import groupby

from fli_app.common.units import Units, date_text, percent_text
from fli_app.records.bridges import BRIDGE, Logbook
from fli_app.services.assessment import traffic_log
from fli_app.services.assessment.bridge_warnings import entry_name
from fli_app.services.assessment.evaluation import EvaluatedPair
from fli_app.services.presentation import wording

COLUMNS = ("Traffic up to", "Crossings", "Vehicle", "Stress range", "Life used", "Notes")


def rows(book: Logbook, units: Units) -> list[tuple[str, ...]]:
    """Oldest first, without voided entries. The life is that at the worst location."""
    model = book.model
    found: list[tuple[str, ...]] = []
    for traffic in sorted((entry for entry in book.traffic if not entry.voided), key=traffic_log.in_order):
        stress = traffic_log.stress_of(traffic, model)
        life = float(traffic_log.life_of([traffic], model).max())
        found.append(
            (
                date_text(traffic.ended_on),
                f"{traffic.crossings:,}",
                wording.tons_text(traffic.vehicle_tons),
                units.stress.text(stress) if stress else wording.UNKNOWN,
                percent_text(life) if stress else wording.UNKNOWN,
                traffic.notes,
            )
        )
    return found


def spell_lines(book: Logbook, pair: EvaluatedPair, units: Units) -> list[str]:
    """A line for each run of this pair's readings over which the heaviest and the usual load stayed the same."""
    history, stress = pair.batch.history, units.stress
    total = history.life[pair.last]
    lines = []
    readings = range(pair.first + 1, pair.last + 1)
    for (heaviest, usual), spell in groupby(readings, lambda row: (history.heaviest[row], history.usual[row])):
        spell_rows = list(spell)
        first, last = spell_rows[0], spell_rows[-1]
        share = (history.life[last] - history.life[first - 1]) / total if total > 0 else 1.0
        lines.append(
            f"Coupon pair {pair.place + 1}, up to the {entry_name(pair.record(last), book.bridge.kind)}: "
            f"H = {stress.text(heaviest)} ({_source(book, pair, heaviest)}), s_ref = {stress.text(usual)} and "
            f"γ = {history.opening_share:g}. This holds for {percent_text(share)} of the life under that pair."
        )
    return lines


def _source(book: Logbook, pair: EvaluatedPair, heaviest: float) -> str:
    model = book.model
    if heaviest == pair.batch.series.precrack_stress[pair.first]:
        return "the pre-crack"
    if book.bridge.kind != BRIDGE:
        was_applied = (pair.batch.series.applied_stress[pair.first : pair.last + 1] == heaviest).any()
        return "the highest stress applied" if was_applied else "assumed, because the stress was not logged"
    if heaviest == model.heaviest_usual_stress:
        return "the type's heaviest usual vehicle"
    tons = model.vehicle_tons(heaviest)
    return "the heaviest logged crossing" if tons is None else f"a logged crossing of {wording.tons_text(tons)}"
