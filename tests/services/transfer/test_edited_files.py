"""A file that is edited at random and imported with corrections gives what it gives in an empty database."""

import csv
import io
import random
from datetime import date, timedelta

import pytest

from fli_app.exchange.tables.table import PastedText
from fli_app.records.pair_histories import pair_histories_of
from fli_app.services.assessment.bridge_assessment import assess
from fli_app.services.transfer.import_rows import read_readings
from fli_app.services.transfer.importing import import_readings, preview
from fli_app.services.transfer.undo_import import past_imports, undo_import

LENGTHS = ("2024-T3 (in)", "6061-T6 (in)")
STRESS = "applied stress (ksi)"
LIFE = "unmeasured life (%)"
TONS = "vehicle (tons)"
COLUMNS = (
    *("bridge", "date", "event", *LENGTHS, "crossings", "accuracy (in)", STRESS, "pre-crack stress (ksi)", LIFE, TONS),
    *("lot", "inspector", "notes", "bridge type", "type definition", "bridge unit", "bridge state"),
)
LIGHT = '{"model": {"curve": {"reference_stress_range": %d, "reference_cycles": 10000, "exponent": 3.51}, '
LIGHT += '"reference_vehicle_tons": 60}, "notes": ""}'
BRIDGES = 25
SEEDS = 2


def history(name, chance):
    """Make the rows of a bridge with one to three pairs, and some service and traffic."""
    day = date(2015, 1, 15)
    rows = [{"event": "service", "date": day, LIFE: 10, "notes": f"tour {tour}"} for tour in range(chance.randrange(3))]
    for pair in range(chance.randint(1, 3)):
        event = chance.choice(["install", "install", "assumed install", None]) if pair == 0 else "install"
        if event:
            rows.append({"event": event, "date": day, LENGTHS[0]: 0.5, LENGTHS[1]: 0.5, "lot": f"L{pair}"})
        growth = 0
        for _ in range(chance.randint(3, 5)):
            day += timedelta(days=chance.randint(80, 100))
            growth += chance.uniform(0.03, 0.05)
            lengths = {LENGTHS[0]: round(0.5 + growth, 3), LENGTHS[1]: round(0.5 + 1.45 * growth, 3)}
            rows.append({"event": "reading", "date": day, **lengths})
            if chance.random() < 0.3:
                rows.append({"event": "traffic", "date": day, "crossings": chance.choice([100, 900]), TONS: 60})
    return [{"bridge": name, **row} for row in rows]


def edits_of(row, chance):
    """List the edits that suit a row, each as the cells that it changes."""
    edits = [{"notes": f"note {chance.randrange(99)}"}, {"date": row["date"] + timedelta(chance.choice([-9, 4, 20]))}]
    if row["event"] == "service":
        return [*edits, {LIFE: chance.randint(1, 40)}, {LIFE: "", "crossings": 2000, STRESS: 16}]
    if row["event"] == "traffic":
        return [*edits, {"crossings": chance.randint(1, 5000)}, {TONS: 70}, {TONS: "", STRESS: 17}]
    coupon = chance.choice(LENGTHS)
    edits += [{"accuracy (in)": 0.01}, {"inspector": "second shift"}, {"lot": "L9"}]
    edits += 2 * [{coupon: round(row[coupon] + chance.choice([-0.02, 0.01, 0.03]), 3)}]
    if row["event"] == "reading":
        return [*edits, {"crossings": chance.randint(500, 9000)}, {STRESS: 16}, {coupon: "broken"}]
    return [*edits, {"pre-crack stress (ksi)": 12}, {"event": "install"}]


def edited(rows, chance, adds_rows=True):
    """Change one to three rows, and perhaps the bridge's details, and perhaps add a row."""
    rows = [dict(row) for row in rows]
    for row in chance.sample(rows, chance.randint(1, 3)):
        row.update(chance.choice(edits_of(row, chance)))
    reading = chance.choice([row for row in rows if row["event"] == "reading"])
    start = {"bridge": reading["bridge"], "date": reading["date"]}
    further_rows = [
        {**start, "event": "service", LIFE: 10, "notes": "one more tour"},
        {**start, "event": "traffic", "crossings": 100, TONS: 60},
        {**start, "event": "reading", "date": date(2020, 1, 1), LENGTHS[0]: 0.8, LENGTHS[1]: 0.93},
    ]
    installations = [row["date"] for row in rows if "install" in row["event"]]
    if all(abs((day - reading["date"]).days) > 40 for day in installations):
        further_rows += 2 * [{**start, "event": "install", LENGTHS[0]: 0.5, LENGTHS[1]: 0.5}]
    if adds_rows and chance.random() < 0.5:
        rows.append(chance.choice(further_rows))
    stress = chance.choice([13, 14])
    details = [{"bridge unit": "Depot 4"}, {"bridge state": "retired"}, {}, {}, {}]
    details.append({"bridge type": f"Light {stress}", "type definition": LIGHT % stress})
    rows[0].update(chance.choice(details))
    return rows


def file_of(bridges):
    text = io.StringIO()
    writer = csv.DictWriter(text, COLUMNS)
    writer.writeheader()
    writer.writerows(row for rows in bridges for row in rows)
    return read_readings(PastedText(text.getvalue(), "fleet.csv"))


def contents(logbooks):
    """Give all that counts of each bridge, without ids, and its figure."""

    def values(record):
        return [value for name, value in record._asdict().items() if not name.endswith(("id", "revision", "sequence"))]

    by_name = {}
    for logbook, assessment in zip(logbooks, assess(logbooks), strict=True):
        by_name[logbook.bridge.name] = (
            values(logbook.bridge),
            logbook.bridge_type.name,
            [[values(entry) for entry in history.entries] for history in pair_histories_of(logbook)],
            sorted(repr(values(entry)) for entry in (*logbook.service, *logbook.traffic) if not entry.voided),
            round(assessment.life.estimate, 6),
        )
    return by_name


def stored(workspace):
    return contents(workspace.logbooks([bridge.id for bridge in workspace.bridges()]))


def assert_same(actual, expected):
    for name in expected:
        assert actual[name] == expected[name], name


@pytest.mark.parametrize("seed", range(SEEDS))
def test_corrections_give_the_edited_file_and_can_be_undone(workspace, seed):
    chance = random.Random(seed)
    bridges = [history(f"B-{number}", chance) for number in range(BRIDGES)]
    first = file_of(bridges)
    second = file_of([edited(rows, chance, adds_rows=seed % 2 == 0) for rows in bridges])
    if seed % 2:  # so that cells are emptied as well
        first, second = second, first
    import_readings(workspace, first)
    before = stored(workspace)

    import_readings(workspace, second, preview(workspace, second, correct=True))
    assert_same(stored(workspace), contents(preview(None, second).logbooks))
    for correct in (False, True):
        again = preview(workspace, second, correct=correct)
        assert (bool(again), again.differences, again.problems) == (False, [], [])

    undo_import(workspace, past_imports(workspace)[0].change)
    assert_same(stored(workspace), before)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_corrections_can_still_be_taken_after_a_plain_import(workspace, seed):
    chance = random.Random(seed)
    bridges = [history(f"B-{number}", chance) for number in range(BRIDGES)]
    import_readings(workspace, file_of(bridges))
    bridges = [edited(rows, chance) for rows in bridges]
    second = file_of(bridges)
    refused_rows = {problem.row for problem in preview(workspace, second).problems}
    refused_names = {row.name for row in second.rows if row.number in refused_rows}

    passing = file_of([rows for rows in bridges if rows[0]["bridge"] not in refused_names])
    import_readings(workspace, passing)
    assert not preview(workspace, passing)
    import_readings(workspace, second, preview(workspace, second, correct=True))
    assert_same(stored(workspace), contents(preview(None, second).logbooks))
