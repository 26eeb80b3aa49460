"""The traffic log, and the loads behind the allowance for retardation, as tables."""

from itertools import groupby

from fli_app.common.formatting import date_text, percent_text
from fli_app.common.units import Units
from fli_app.records.bridges import BRIDGE, Logbook
from fli_app.services.assessment import traffic_log
from fli_app.services.assessment.evaluation import EvaluatedPair
from fli_app.services.assessment.record_warnings import entry_name
from fli_app.services.presentation import wording

COLUMNS = ("Traffic up to", "Crossings", "Vehicle", "Stress range", "Life used", "Notes")


def rows(logbook: Logbook, units: Units) -> list[tuple[str, ...]]:
    """Word the traffic log as rows under `COLUMNS`, oldest first and without voided entries.

    The life is that at the worst location.
    """
    model = logbook.model
    table: list[tuple[str, ...]] = []
    entries = [traffic for traffic in logbook.traffic if not traffic.voided]
    for traffic in sorted(entries, key=traffic_log.sort_key):
        stress = traffic_log.stress_of(traffic, model)
        life = float(traffic_log.life_of([traffic], model).max())
        table.append(
            (
                date_text(traffic.ended_on),
                f"{traffic.crossings:,}",
                wording.tons_text(traffic.vehicle_tons),
                units.stress.text(stress) if stress else wording.UNKNOWN,
                percent_text(life) if stress else wording.UNKNOWN,
                traffic.notes,
            )
        )
    return table


def spell_rows(logbook: Logbook, pair: EvaluatedPair, units: Units) -> list[tuple[str, ...]]:
    """Give a row for each spell of this pair: a run of readings with the same heaviest and the same usual load."""
    history = pair.batch.peak_loads
    pair_life = history.life[pair.last_row]
    reading_rows = range(pair.first_row + 1, pair.last_row + 1)
    table: list[tuple[str, ...]] = []
    for (heaviest, usual), spell in groupby(reading_rows, lambda row: (history.heaviest[row], history.usual[row])):
        rows_of_spell = list(spell)
        first_row = rows_of_spell[0]
        last_row = rows_of_spell[-1]
        spell_life = history.life[last_row] - history.life[first_row - 1]
        share = spell_life / pair_life if pair_life > 0 else 1.0
        table.append(
            (
                str(pair.pair_index + 1),
                entry_name(pair.entry_at(last_row), logbook.bridge.kind),
                units.stress.text(heaviest),
                _source_of_heaviest(logbook, pair, heaviest),
                units.stress.text(usual),
                f"{history.opening_share:g}",
                percent_text(share),
            )
        )
    return table


def _source_of_heaviest(logbook: Logbook, pair: EvaluatedPair, heaviest: float) -> str:
    """Word where this heaviest stress, H, came from."""
    model = logbook.model
    if heaviest == pair.batch.series.precrack_stress[pair.first_row]:
        return "making the starting cracks"
    if logbook.bridge.kind != BRIDGE:
        was_applied = (pair.batch.series.applied_stress[pair.first_row : pair.last_row + 1] == heaviest).any()
        return "the highest stress applied" if was_applied else "assumed, because the stress was not logged"
    if heaviest == model.heaviest_usual_stress:
        return "the type's heaviest usual vehicle"
    tons = model.vehicle_tons(heaviest)
    return "the heaviest logged crossing" if tons is None else f"a logged crossing of {wording.tons_text(tons)}"
