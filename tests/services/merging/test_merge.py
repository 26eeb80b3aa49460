"""Laptops are files. The database that they are merged into is a file, and then a server."""

import random
import shutil
from contextlib import suppress
from dataclasses import replace
from itertools import permutations

import pytest

from fli_app import FliError
from fli_app.common.units import INCH
from fli_app.records.bridges import ASSEMBLY, Bridge, BridgeType, Reading, Service
from fli_app.records.shipped import standard_type
from fli_app.services.editing import changes
from fli_app.services.editing.bridge_types import save_type
from fli_app.services.editing.workspace import Workspace
from fli_app.services.merging import conflicts
from fli_app.services.merging.merge_file import merge_file
from fli_app.services.transfer.undo_import import past_imports, undo_import
from fli_app.solver.damage import Location
from tests.store.test_database import SAMPLES, run_sql
from tests.support.laptops import laptop_maker, merged, rename
from tests.support.records import FULL_LIFE, HALF_LIFE, RecordedBridge, after, day, figures, imported, site_of

FILE = "B-1,2020-01-01,install,0.5,0.5\nB-1,2020-10-27,reading,0.648,0.699,5000\n"
HALF = pytest.approx(0.4994, abs=1e-3)
HINGE = replace(standard_type().model, locations=(Location("Hinge", 1.2),))


@pytest.fixture
def laptop(tmp_path):
    """A new database, or a copy of one."""
    return laptop_maker(tmp_path)


@pytest.fixture
def depot(any_workspace):
    return any_workspace


def correct(workspace, **values):
    site = site_of(workspace)
    site.save(site.last._replace(**values))


def choose(workspace, text):
    [case] = conflicts.open_conflicts(workspace)
    [option] = [option for option in conflicts.options_of(workspace, case, INCH) if text in option.text]
    conflicts.settle(workspace, case, option.choice, "checked")


def test_a_merge_brings_everything_once_and_leaves_the_other_file_alone(depot, laptop):
    other = laptop()
    RecordedBridge(other).read(300, *HALF_LIFE).save(Service(other.bridge_named("B-1").id, life_fraction=0.1))
    before = other.database.path.read_bytes()
    assert (
        merged(depot, other).summary == "Merged. Bridges: +1 (B-1). Readings: +1. Corrected or voided there: 0 records."
    )
    assert figures(depot) == figures(other)
    assert not merged(depot, other).brought_anything
    assert other.database.path.read_bytes() == before


@pytest.mark.parametrize("order", [1, -1])
def test_what_was_entered_on_both_laptops_becomes_one(depot, laptop, order):
    one, two = laptop(), laptop()
    for each, name in ((one, "B-1"), (two, "b-1")):
        site = RecordedBridge(each, name)
        site.save(Service(site.id, life_fraction=0.1))
    site_of(one).read(300, *HALF_LIFE, inspector="first", cycles=5000)
    site_of(two).read(300, 16.46 / 25.4, 17.75 / 25.4, inspector="second").read(600, *FULL_LIFE)
    assert merged(depot, *[one, two][::order]).conflicts == []
    site = site_of(depot)
    assert (len(depot.bridges()), len(site.logbook.pairs), len(site.logbook.service), site.codes) == (1, 1, 1, [])
    assert [(r.inspector, r.cycles) for r in site.pair_histories[0].readings] == [("first / second", 5000), ("", None)]
    assert site.life == pytest.approx(1.1, abs=1e-3)


@pytest.mark.parametrize("shared", [True, False], ids=["copied", "imported on both"])
@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("change", [{"al2024": 0.66}, {"taken_on": day(310)}, {"voided": True}, {"cycles": None}])
def test_a_correction_is_carried_along(depot, laptop, shared, order, change):
    imported(one := laptop(), FILE)
    imported(two := laptop(one) if shared else laptop(), FILE)
    correct(one, **change)
    assert merged(depot, *[one, two][::order]).conflicts == []
    assert figures(depot) == figures(one)


def test_laptops_that_merge_each_other_come_to_rest(laptop):
    one, two = laptop(), laptop()
    for each in (one, two):
        imported(each, FILE)
    assert [merged(a, b).brought_anything for a, b in ((one, two), (two, one)) * 2] == [True, True, False, False]
    correct(two, al2024=0.66)
    merged(one, two)
    assert (site_of(one).last.al2024, site_of(one).codes) == (0.66, [])
    assert [r.al2024 for _, r in one.revisions(site_of(one).last)] == [0.648, 0.648, 0.66, 0.66]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("theirs", [{"al6061": 0.68}, {"voided": True}])
def test_two_corrections_are_a_conflict_and_the_higher_figure_stands(depot, laptop, order, theirs):
    imported(one := laptop(), FILE)
    two = laptop(one)
    correct(one, al6061=0.72)
    correct(two, **theirs)
    [case] = merged(depot, *[one, two][::order]).conflicts
    site = site_of(depot)
    assert (case.subject, len(case.conflict.sides)) == ("the reading of 27 Oct 2020", 2)
    assert (site.codes[0], site.life) == ("conflict", site_of(one).life)
    with pytest.raises(FliError, match="Settle that first"):
        site.save(site.last._replace(notes="edited"))
    changes.confirm(depot, site.last, ["jump"])
    assert site.codes[0] == "conflict"

    choose(depot, "0.680" if "al6061" in theirs else "voided")
    assert figures(depot) == figures(two)
    assert merged(depot, one, two).conflicts == []
    assert 0.72 in [r.al6061 for _, r in depot.revisions(site.logbook.readings[0])]


def test_a_note_on_one_laptop_and_a_correction_on_the_other_are_no_conflict(depot, laptop):
    imported(one := laptop(), FILE)
    two = laptop(one)
    correct(one, al2024=0.66)
    correct(two, notes="rain")
    changes.confirm(two, site_of(two).last, ["jump"])
    assert merged(depot, one, two).conflicts == []
    last = site_of(depot).last
    assert (last.al2024, last.notes, last.confirmed) == (0.66, "rain", "")


@pytest.mark.parametrize(("answer", "left"), [("Both are right", [0.648, 0.66]), ("0.648", [0.648])])
def test_other_lengths_on_the_same_day_are_both_kept_until_someone_chooses(depot, laptop, answer, left):
    one, two = laptop(), laptop()
    imported(one, FILE)
    imported(two, FILE.replace("0.648", "0.660"))
    merged(depot, one, two)
    site = site_of(depot)
    assert (site.assessment.readings, site.codes) == (2, ["conflict"])
    choose(depot, answer)
    assert (sorted(r.al2024 for r in site.pair_histories[0].readings), site.codes) == (left, [])


def test_mending_the_typo_on_its_own_laptop_ends_the_question(depot, laptop):
    one, two = laptop(), laptop()
    imported(one, FILE)
    imported(two, FILE.replace("0.648", "0.684"))
    assert len(merged(depot, one, two).conflicts) == 1
    correct(two, al2024=0.648)
    assert merged(depot, two).conflicts == []
    assert figures(depot) == figures(one)


def test_other_starting_lengths_are_a_conflict_and_the_shorter_stand(depot, laptop):
    one, two = laptop(), laptop()
    imported(one, FILE)
    imported(two, FILE.replace("0.5,0.5", "0.52,0.52"))
    assert len(merged(depot, two, one).conflicts) == 1
    assert (len(site_of(depot).logbook.pairs), site_of(depot).life) == (1, HALF)


def test_an_installation_with_two_dates_is_asked_about(depot, laptop):
    one, two = laptop(), laptop()
    imported(one, FILE)
    imported(two, FILE.replace("01-01", "01-03"))
    merged(depot, one, two)
    choose(depot, "1 Jan 2020")
    assert figures(depot) == figures(one)


@pytest.mark.parametrize("order", [1, -1])
def test_a_reading_goes_to_the_pair_that_another_laptop_installed(depot, laptop, order):
    imported(one := laptop(), FILE)
    two = laptop(one)
    site_of(one).install(300)
    site_of(two).read(600, *FULL_LIFE)
    merged(depot, *[one, two][::order])
    assert (site_of(depot).life, site_of(depot).codes) == (pytest.approx(1.4994, abs=1e-3), [])


def test_an_assumed_pair_gives_way_to_the_real_one(depot, laptop):
    one, two = laptop(), laptop()
    imported(one, FILE)
    imported(two, FILE.partition("\n")[2])
    merged(depot, two, one)
    assert figures(depot) == figures(one)


def test_a_reading_on_a_pair_that_another_laptop_voided_still_counts(depot, laptop):
    site = RecordedBridge(one := laptop())
    site_of(two := laptop(one)).read(300, *HALF_LIFE)
    site.save(site.logbook.pairs[0]._replace(voided=True))
    merged(depot, one, two)
    assert site_of(depot).life == HALF


def test_an_import_that_was_taken_back_takes_nothing_from_another_laptop(depot, laptop):
    one, two = laptop(), laptop()
    for each in (one, two):
        imported(each, FILE)
    site_of(three := laptop(one)).read(600, *FULL_LIFE)
    merged(depot, one, two)
    undo_import(one, past_imports(one)[0].change)
    merged(depot, one)
    assert figures(depot) == figures(two)
    merged(three, one)
    assert (site_of(three).assessment.readings, site_of(three).life) == (1, pytest.approx(1, abs=1e-3))


def test_equal_entries_on_one_laptop_stay_two(depot, laptop):
    one, two = laptop(), laptop()
    for each, times in ((one, 2), (two, 1)):
        site = RecordedBridge(each).read(300, *HALF_LIFE)
        for _ in range(times):
            site.save(Service(site.id, life_fraction=0.1))
    correct(one, voided=True)
    site_of(one).read(300, *HALF_LIFE)
    merged(depot, two, one)
    assert (site_of(depot).assessment.readings, site_of(depot).life) == (1, pytest.approx(0.6994, abs=1e-3))


@pytest.mark.parametrize("order", [1, -1])
def test_a_bridge_that_was_renamed_is_known_by_its_readings(depot, laptop, order):
    one, two = laptop(), laptop()
    for each in (one, two):
        imported(each, FILE)
    rename(one, "B-1", "B-7")
    assert merged(depot, *[one, two][::order]).conflicts == []
    assert figures(depot) == figures(one)


@pytest.mark.parametrize(("answer", "names"), [("one bridge", ["B-2"]), ("two bridges", ["B-1", "B-2"])])
def test_bridges_that_only_once_had_the_same_name_are_asked_about(depot, laptop, answer, names):
    one, two = laptop(), laptop()
    RecordedBridge(one).read(300, *HALF_LIFE)
    RecordedBridge(two).read(600, *FULL_LIFE)
    merged(depot, one, two)
    rename(two, "B-1", "B-2")
    result = merged(depot, two)
    assert [site_of(depot, name).codes for name in ("B-1", "B-2")] == [["conflict"]] * 2
    assert result.cautions == ["The figure of B-1 went down from 100 % to 50 %. Check what came in."]
    choose(depot, answer)
    assert [bridge.name for bridge in depot.bridges()] == names
    assert (site_of(depot, "B-2").assessment.readings, site_of(depot, "B-2").codes) == (3 - len(names), [])


def test_types_of_one_name_become_one_and_the_harsher_definition_stands(depot, laptop):
    one, two = laptop(), laptop()
    for each, model in ((one, HINGE), (two, standard_type().model)):
        RecordedBridge(each, type_id=save_type(each, BridgeType("Class 60", model)).id).read(300, *HALF_LIFE)
    [case] = merged(depot, two, one).conflicts
    assert ([item.name for item in depot.bridge_types()], case.place) == (["AVLB", "Class 60"], "Type Class 60")
    assert (site_of(depot).life, site_of(depot).codes) == (site_of(one).life, ["conflict"])
    choose(depot, "Hinge")
    assert figures(depot) == figures(one)


def test_a_bridge_of_two_types_takes_the_harsher(depot, laptop):
    one, two = laptop(), laptop()
    RecordedBridge(one, type_id=save_type(one, BridgeType("Class 60", HINGE)).id).read(300, *HALF_LIFE)
    imported(two, FILE)
    merged(depot, two, one)
    assert (site_of(depot).life, site_of(depot).codes) == (site_of(one).life, ["conflict"])
    choose(depot, "AVLB")
    assert site_of(depot).life == HALF


def test_a_figure_that_goes_down_is_pointed_out(depot, laptop):
    RecordedBridge(one := laptop()).read(300, *HALF_LIFE).read(600, *FULL_LIFE)
    merged(depot, one)
    correct(one, voided=True)
    assert merged(depot, one).cautions == ["The figure of B-1 went down from 100 % to 50 %. Check what came in."]


def test_lab_assemblies_merge_by_cycles(depot, laptop):
    one, two = laptop(), laptop()
    header = "assembly,cycles,2024-T3 (in),6061-T6 (in)\n"
    imported(one, "A,0,0.5,0.5\nA,5000,0.648,0.699\n", header)
    imported(two, "A,0,0.5,0.5\nA,5000,0.648,0.699\nA,10000,0.922,0.988\n", header)
    merged(depot, one, two)
    assert figures(depot) == figures(two)


def test_a_file_of_an_older_format_merges_and_stays_as_it_is(depot, tmp_path):
    old = shutil.copy(SAMPLES / "0001.db", tmp_path / "old.db")
    merge_file(depot, old)
    assert old.read_bytes() == (SAMPLES / "0001.db").read_bytes()
    assert figures(depot) == figures(Workspace(old))


def test_what_cannot_be_merged_is_refused_and_nothing_changes(depot, laptop, tmp_path):
    imported(one := laptop(), FILE)
    merged(depot, one)
    changes.save_bridge(lab := laptop(), Bridge("B-1", standard_type().id, ASSEMBLY))
    RecordedBridge(lab, "B-2")
    edited, newer = laptop(one).database.path, laptop(one).database.path
    run_sql(edited, "UPDATE readings SET al2024 = 0.9")
    run_sql(newer, "UPDATE fli_version SET version_num = '9999'")
    (tmp_path / "text.db").write_text("bridge,date")
    (tmp_path / "empty.db").touch()
    (tmp_path / "cut.db").write_bytes(one.database.path.read_bytes()[:30_000])
    for path, cause in (
        (lab.database.path, "a lab assembly in the other"),
        (edited, "edited outside FLI"),
        (newer, "newer release"),
        (tmp_path / "text.db", "text.db is not an FLI database"),
        (tmp_path / "empty.db", "is empty"),
        (tmp_path / "cut.db", "cut.db is damaged"),
        (tmp_path / "none.db", "no database file"),
    ):
        with pytest.raises(FliError, match=cause):
            merge_file(depot, path)
    assert figures(depot) == figures(one)
    with pytest.raises(FliError, match="the database itself"):
        merged(one, one)


@pytest.mark.parametrize(
    "enter",
    [
        lambda site, n: site.read(600, 0.922 + 0.003 * n, 0.987),
        lambda site, n: site.save(Service(site.id, life_fraction=0.4 + 0.1 * n)),
        lambda site, n: site.install(300 + 2 * n).read(600, *HALF_LIFE),
    ],
    ids=["reading", "service", "pair"],
)
@pytest.mark.parametrize("by_voiding", [False, True])
def test_opposite_decisions_on_two_laptops_are_a_conflict_again(laptop, enter, by_voiding):
    RecordedBridge(one := laptop()).read(300, *HALF_LIFE)
    both = one, laptop(one)
    for number, each in enumerate(both):
        enter(site_of(each), number)
    merged(*both)
    merged(*both[::-1])
    for number, each in enumerate(both):
        [case] = conflicts.open_conflicts(each)
        if by_voiding:
            site_of(each).save(case.conflict.sides[number]._replace(voided=True))
        else:
            conflicts.settle(each, case, case.conflict.sides[number])
    lives = [site_of(each).life for each in both]
    merged(*both)
    assert (site_of(one).codes[0], site_of(one).life > max(lives) - 0.005) == ("conflict", True)


def test_an_entry_that_was_chosen_outlives_its_import(laptop):
    one, two = laptop(), laptop()
    imported(one, FILE)
    RecordedBridge(two).read(300, 0.66, 0.699)
    merged(one, two)
    choose(one, "0.648")
    assert undo_import(one, past_imports(one)[0].change).kept > 0
    assert site_of(one).life == HALF


@pytest.mark.parametrize(("answer", "life"), [(False, 1.1994), (True, 0.7)])
def test_a_pair_that_one_laptop_took_back_and_another_read_is_a_conflict(depot, laptop, answer, life):
    RecordedBridge(one := laptop()).read(300, *HALF_LIFE)
    imported(one, "B-1,2020-10-27,install,0.5,0.5")
    site_of(two := laptop(one)).read(700, *after(16.5, 7000))
    undo_import(one, past_imports(one)[0].change)
    [case] = merged(depot, one, two).conflicts
    assert site_of(depot).life == site_of(two).life
    conflicts.settle(depot, case, next(side for side in case.conflict.sides if side.voided is answer))
    assert (site_of(depot).life, site_of(depot).codes) == (pytest.approx(life, abs=1e-3), [])


@pytest.mark.parametrize("repeat", range(3))  # which link gives way depends on random ids
def test_links_from_different_merges_do_not_make_two_entries_one(depot, laptop, repeat):
    one, two = laptop(), laptop()
    for each in (one, two):
        site = RecordedBridge(each).read(300, *HALF_LIFE).read(600, *FULL_LIFE)
        site.save(Service(site.id, life_fraction=0.2))
    merged(depot, one, two)
    correct(one, voided=True)
    site = site_of(one).read(600, *FULL_LIFE)
    site.save(site.logbook.service[0]._replace(life_fraction=0.3)).save(Service(site.id, life_fraction=0.2))
    merged(one, two)
    merged(depot, one)
    assert site_of(depot).life == site_of(one).life == pytest.approx(1.5, abs=1e-3)


def test_a_name_that_passes_to_another_bridge_does_not_join_the_two(depot, laptop):
    one, two = laptop(), laptop()
    for each in (one, two):
        RecordedBridge(each).read(300, *HALF_LIFE)
        RecordedBridge(each, "B-2").read(300, *FULL_LIFE)
    rename(one, "B-2", "B-3")
    rename(one, "B-1", "B-2")
    RecordedBridge(one).read(700, *after(16.5, 7000))
    merged(depot, two, one)
    assert [(b["bridge"], b["readings"], round(b["life_consumed"], 1)) for b in figures(depot)] == [
        ("B-1", 1, 0.7),
        ("B-2", 1, 0.5),
        ("B-3", 1, 1.0),
    ]


def test_an_edit_reaches_the_entry_that_was_taken_back_and_imported_again(depot, laptop):
    RecordedBridge(one := laptop())
    imported(one, FILE)
    correct(two := laptop(one), taken_on=day(310))
    undo_import(one, past_imports(one)[0].change)
    imported(one, FILE)
    merged(depot, one, two)
    assert figures(depot) == figures(two)


def test_an_assumed_pair_that_was_given_a_date_does_not_take_in_another(depot, laptop):
    one, two = laptop(), laptop()
    RecordedBridge(one, installed=None).read(300, *HALF_LIFE)
    site = RecordedBridge(two, installed=None).read(700, *after(16.5, 7000))
    merged(depot, one, two)
    site.save(site.logbook.pairs[0]._replace(installed_on=day(300), assumed=False))
    merged(depot, two)
    assert site_of(depot).life == pytest.approx(1.1994, abs=1e-3)


def test_a_reading_that_crossed_between_bridges_while_they_were_one_is_taken_back(laptop):
    one, two = laptop(), laptop()
    imported(one, FILE)
    RecordedBridge(two, installed=200)
    merged(one, two)
    correct(one, notes="now on the other laptop's pair")
    rename(two, "B-1", "B-2")
    merged(one, two)
    undo_import(one, past_imports(one)[0].change)
    assert sum(bridge["readings"] for bridge in figures(one)) == 1


def work_on(workspace, rng):
    """A few of the things that people do. They draw on the same few days and values, so that laptops collide."""
    for _ in range(rng.randint(2, 7)):
        name = rng.choice(["B-1", "B-1", "B-2"])
        with suppress(FliError):  # such as for a reading that is there already
            if name not in [bridge.name for bridge in workspace.bridges()]:
                RecordedBridge(workspace, name, rng.choice([0, 0, 0, 2, None]))
            site, step = site_of(workspace, name), rng.randint(1, 4)
            entry = rng.choice(sorted(site.logbook.readings, key=lambda reading: reading.sequence) or [None])
            action = rng.choice(["read"] * 4 + ["correct", "correct", "void", "install", "service", "rename"])
            if action == "read" and day(100 * step) not in [reading.taken_on for reading in site.logbook.readings]:
                al2024, al6061 = (round(length, 3) for length in after(16.5, 2000 * step))
                site.read(100 * step, al2024 + rng.choice([0, 0, 0.01]), al6061)
            elif action == "correct" and entry:
                site.save(entry._replace(al6061=entry.al6061 + rng.choice([0, 0.01, 0.02]), notes=rng.choice("ab")))
            elif action == "void" and entry:
                site.save(entry._replace(voided=not entry.voided))
            elif action == "install":
                site.install(250)
            elif action == "service" and not site.logbook.service:
                site.save(Service(site.id, life_fraction=rng.choice([0.1, 0.2])))
            elif action == "rename":
                rename(workspace, name, rng.choice(["B-2", "B-3"]))


@pytest.mark.parametrize("seed", range(8))
def test_any_order_of_merging_gives_the_same_records(laptop, seed):
    rng = random.Random(seed)
    work_on(first := laptop(), rng)
    laptops = [first, *(laptop(first) if rng.random() < 0.5 else laptop() for _ in range(2))]
    for each in laptops:
        work_on(each, rng)
    states = []
    for order in permutations(laptops):
        merged(depot := laptop(order[0]), *order[1:])
        states.append((depot.logbooks([bridge.id for bridge in depot.bridges()]), figures(depot)))
    assert not any(merged(depot, each).brought_anything for each in laptops)
    for books, shown in states:
        assert shown == states[0][1]
        assert [(b.bridge, set(b.entries), set(b.conflicts)) for b in books] == [
            (b.bridge, set(b.entries), set(b.conflicts)) for b in states[0][0]
        ]
    # No measurement is lost: each one that a laptop holds is in the history of some entry.
    kept = {r[1:4] for book in books for reading in book.readings for _, r in depot.revisions(reading)}
    for each in laptops:
        held = each.logbooks([bridge.id for bridge in each.bridges()])
        assert {r[1:4] for book in held for r in book.entries if isinstance(r, Reading)} <= kept
    while cases := conflicts.open_conflicts(depot):
        conflicts.settle(depot, cases[0], rng.choice(conflicts.options_of(depot, cases[0], INCH)).choice)
    merged(first, depot)
    assert figures(first) == figures(depot)
