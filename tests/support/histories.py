"""Random work on several laptops, stored without the rules of editing so that it is quick and goes everywhere.

All laptops draw on the same few names, days and values, so their entries collide in every way.
"""

import sqlite3
from contextlib import closing
from dataclasses import replace

from fli_app.records.bridges import (
    ASSEMBLY,
    BRIDGE,
    DIFFERENT,
    IMPORT_UNDONE,
    SAME,
    Bridge,
    IdentityDecision,
    LoggedTraffic,
    Reading,
    Service,
)
from fli_app.records.pair_histories import standard_pair
from fli_app.records.shipped import standard_type
from fli_app.solver.damage import Location
from fli_app.store.merge import link_entries_after_join
from tests.support.records import day

NAMES = [*(f"B-{number}" for number in range(1, 11)), "Lab A", "Lab B"]
LENGTHS = [(0.5 + 0.04 * step, 0.5 + 0.06 * step) for step in range(6)]


def work_on(workspace, rng):
    """Give most bridges the entries that every laptop has, and a few of them something of this laptop's own."""
    with workspace.database.writing() as store:
        change_id = store.start_change("someone", "recorded")
        for name in rng.sample(NAMES, 9):
            bridge = next((bridge for bridge in store.bridges() if bridge.name == name), None)
            if bridge is None:
                bridge = add_usual_bridge(store, change_id, name, rng)
            while rng.random() < 0.3:
                action = rng.choice([read, read, read, install, log, log, serve, edit, edit, rename, undo])
                [logbook] = store.logbooks([bridge.id])
                action(store, change_id, logbook, rng)
        if rng.random() < 0.1:
            bridge_type = store.bridge_type(standard_type().id)
            model = replace(bridge_type.model, locations=(Location("Hinge", rng.choice([1.1, 1.2])),))
            store.save(change_id, bridge_type._replace(model=model))
        if rng.random() < 0.4:
            decide(store, change_id, rng)


def add_usual_bridge(store, change_id, name, rng):
    kind = ASSEMBLY if name.startswith("Lab") else BRIDGE
    bridge = store.save(change_id, Bridge(name, standard_type().id, kind))
    pair = store.save(change_id, standard_pair(bridge.id, rng.choice([day(0)] * 10 + [day(2), None])))
    rounding = rng.choice([0, 0, 0, 0.0002])
    for step in range(1, rng.choice([1, 2, 4, 4, 4, 4, 4, 4])):
        store.save(change_id, reading_at(step, pair, rounding))
    if name in NAMES[:3]:
        store.save(change_id, LoggedTraffic(bridge.id, day(50), 10, 60.0))
        store.save(change_id, LoggedTraffic(bridge.id, day(50), 10, stress_range=12.0))
    if name in NAMES[2:5]:
        store.save(change_id, Service(bridge.id, life_fraction=0.2))
    return bridge


def reading_at(step, pair, error=0):
    al2024, al6061 = LENGTHS[step]
    return Reading(pair.id, day(100 * step), al2024 + error, al6061, cycles=1500 * step, sequence=step)


def read(store, change_id, logbook, rng):
    reading = reading_at(rng.randint(2, 5), rng.choice(logbook.pairs), rng.choice([0, 0, 0.0004, 0.0008, 0.02]))
    odd_fields = rng.choice([{}, {}, {}, {"al6061": None}, {"cycles": 7000}, {"accuracy": 0.05}, {"notes": "rain"}])
    store.save(change_id, reading._replace(**odd_fields))


def install(store, change_id, logbook, rng):
    if logbook.bridge.kind == BRIDGE:
        pair = standard_pair(logbook.bridge.id, day(rng.choice([300, 300, 320, 340])))
        store.save(change_id, pair._replace(al2024=rng.choice([0.5, 0.5, 0.52])))


def log(store, change_id, logbook, rng):
    if logbook.bridge.kind == BRIDGE:
        tons = rng.choice([60.0, 60.0, 60.05, 60.1, 90.0])
        traffic = LoggedTraffic(logbook.bridge.id, day(rng.choice([50, 150])), rng.choice([10, 20]), tons)
        store.save(change_id, traffic._replace(notes=rng.choice(["", "convoy", "Convoy", "exercise"])))


def serve(store, change_id, logbook, rng):
    store.save(change_id, Service(logbook.bridge.id, life_fraction=rng.choice([0.2, 0.5])))


def edit(store, change_id, logbook, rng):
    entry = rng.choice(logbook.entries)
    edits = [{"voided": not entry.voided}, {"notes": "checked"}]
    if isinstance(entry, Reading):
        edits += [{"al2024": entry.al2024 + 0.03}, {"taken_on": day(400)}, {"pair_id": rng.choice(logbook.pairs).id}]
    store.save(change_id, entry._replace(**rng.choice(edits)))


def undo(store, _change_id, logbook, rng):
    store.save(store.start_change("someone", IMPORT_UNDONE), rng.choice(logbook.entries)._replace(voided=True))


def rename(store, change_id, logbook, rng):
    free_names = sorted({*NAMES[:10], "C-1"} - {bridge.name for bridge in store.bridges()})
    if free_names and logbook.bridge.kind == BRIDGE:
        store.save(change_id, logbook.bridge._replace(name=rng.choice(free_names)))


def decide(store, change_id, rng):
    """Join two bridges, or part two stored bridges that are one."""
    bridges = store.current.bridges()
    first, second = rng.sample([bridge for bridge in bridges.records if bridge.kind == BRIDGE], 2)
    twins = [member for member in bridges.members if member != first.id and bridges.groups.of(member) == first.id]
    if twins and rng.random() < 0.5:
        store.save(change_id, IdentityDecision(first.id, twins[0], DIFFERENT, first.name, first.name))
    else:
        store.save(change_id, IdentityDecision(first.id, second.id, SAME, first.name, second.name))
        link_entries_after_join(store, change_id, store.current.bridges().groups.of(first.id), bridges.groups)


def stored_links(path):
    with closing(sqlite3.connect(path)) as connection:
        return set(connection.execute("SELECT subject, first, second, verdict FROM links"))
