"""Laptops join, part, move and undo at random, and are then merged in every order."""

import random
from contextlib import suppress
from itertools import permutations

import pytest

from fli_app import FliError
from fli_app.common.units import INCH
from fli_app.records.bridges import Reading, Service
from fli_app.services.editing import changes
from fli_app.services.identity import joining, moving, parting, undoing
from fli_app.services.merging import conflicts
from tests.support.laptops import merged
from tests.support.records import RecordedBridge, after, day, figures

NAMES = ["B-1", "B 1", "B-2"]
LENGTHS = {step: [round(length, 3) for length in after(16.5, 2000 * step)] for step in range(1, 5)}


def record(workspace, rng):
    """Add a bridge, a reading or service. They draw on the same few days and values, so that laptops collide."""
    name = rng.choice(NAMES)
    try:
        bridge_id = workspace.bridge_named(name).id
    except FliError:
        bridge_id = RecordedBridge(workspace, name, installed=rng.choice([0, 0, 250])).id
    step = rng.randint(1, 4)
    entry = Reading("", day(100 * step), *LENGTHS[step])
    if rng.random() < 0.2 and not workspace.logbook(bridge_id).service:
        entry = Service(bridge_id, life_fraction=0.1)
    changes.save_entry(workspace, bridge_id, entry)


def decide(workspace, rng):
    bridges = workspace.bridges()
    if not bridges:
        return
    first, second = rng.choice(bridges), rng.choice(bridges)
    records = parting.records_of(workspace, first.id)
    entries = moving.movable_entries(workspace.logbook(first.id))
    undoable = undoing.changes_that_hold(workspace)
    action = rng.choice(["join", "join", "different", "part", "part", "move", "undo"])
    if action == "join":
        joining.join(workspace, first.id, second.id)
    elif action == "different":
        joining.mark_different(workspace, first.id, second.id)
    elif action == "part":
        leaving = rng.choice(records)
        parting.part(workspace, first.id, [leaving.id], rng.choice([leaving.name, f"P-{rng.randrange(1000)}"]))
    elif action == "move" and entries:
        moving.move_entry(workspace, rng.choice(entries), first.id, second.id)
    elif action == "undo" and undoable:
        undoing.undo(workspace, rng.choice(undoable))


def work_on(workspace, rng, recordings, decisions):
    for act in [record] * recordings + [decide] * decisions:
        with suppress(FliError):  # such as for a reading that is there already
            act(workspace, rng)


def logbooks_of(workspace):
    return workspace.logbooks(sorted(bridge.id for bridge in workspace.bridges()))


def state_of(workspace):
    return [(book.bridge, set(book.entries), set(book.conflicts), book.similar) for book in logbooks_of(workspace)]


def measurements_in(workspace):
    return {reading[1:4] for book in logbooks_of(workspace) for reading in book.readings if not reading.voided}


@pytest.mark.parametrize("seed", range(6))
def test_joins_partings_and_moves_give_the_same_records_in_any_order_of_merging(laptop, seed):
    rng = random.Random(seed)
    first, second = laptop(), laptop()
    for each in (first, second):
        work_on(each, rng, recordings=4, decisions=0)
    merged(first, second)
    work_on(first, rng, recordings=0, decisions=2)
    laptops = [first, laptop(first), rng.choice([second, laptop(first), laptop()])]
    for each in laptops:
        work_on(each, rng, recordings=2, decisions=4)

    states = []
    for order in permutations(laptops):
        merged(depot := laptop(order[0]), *order[1:])
        states.append(state_of(depot))
    assert all(state == states[0] for state in states)
    assert not any(merged(depot, each).brought_anything for each in laptops)
    # Nobody voided a reading, so each one still counts on some bridge.
    assert set().union(*map(measurements_in, laptops)) <= measurements_in(depot)

    while open_conflicts := conflicts.open_conflicts(depot):
        options = conflicts.options_of(depot, open_conflicts[0], INCH)
        conflicts.settle(depot, open_conflicts[0], rng.choice(options).choice)
    merged(first, depot)
    assert figures(first) == figures(depot)
