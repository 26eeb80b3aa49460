"""What was undone must hide nothing that another laptop, another record or a later file says."""

import pytest

from fli_app.exchange.tables.table import PastedText
from fli_app.records.bridges import BridgeType, Service
from fli_app.services.editing import changes
from fli_app.services.editing.bridge_types import save_type
from fli_app.services.identity import joining, parting
from fli_app.services.identity.moving import move_entry
from fli_app.services.transfer.import_rows import read_readings
from fli_app.services.transfer.importing import import_readings, preview
from fli_app.services.transfer.undo_import import past_imports, undo_import
from tests.services.identity.test_joining import WEAKER, settle, undo_last
from tests.support.laptops import FIRST_YEAR, SECOND_YEAR, fleet_of, merged, one_pair, under_two_names
from tests.support.records import HEADER, RecordedBridge, imported, site_of

ROWS = one_pair("B-1", FIRST_YEAR)
LONGER = ROWS.replace("0.66,0.729", "0.76,0.85")  # 76 % of the life
WEAK_LIFE = 102  # per cent, of one pair on the weaker type
WEAK_LIFE_OF_TWO = 204


def corrected(workspace, rows, header=HEADER):
    file = read_readings(PastedText(header + rows, "corrected.csv"))
    import_readings(workspace, file, preview(workspace, file, correct=True))


def undo_import_number(workspace, index):
    """Undo an import. The earliest has the index 0."""
    return undo_import(workspace, past_imports(workspace)[::-1][index].change)


def weak_type_id(workspace):
    return save_type(workspace, BridgeType("Light", WEAKER)).id


def edit_bridge(workspace, name="B-1", **fields):
    changes.save_bridge(workspace, workspace.bridge_named(name)._replace(**fields))


def imported_as_weak(workspace, rows):
    """Import rows that give the weaker type, as a correction if need be."""
    weak_type_id(workspace)
    corrected(workspace, "".join(f"Light,{row}\n" for row in rows.splitlines()), header="bridge type," + HEADER)


def move_the_pair(workspace):
    source = site_of(workspace)
    move_entry(workspace, source.pair_histories[0].pair, source.id, site_of(workspace, "C-2").id)


@pytest.fixture
def two_bridges(laptop):
    imported(workspace := laptop(), ROWS + one_pair("C-2", SECOND_YEAR))
    return workspace


@pytest.mark.parametrize("where", ["this laptop", "another laptop", "another laptop, merged before the undoing"])
def test_an_undone_move_does_not_cancel_the_same_entries_on_that_bridge(two_bridges, laptop, where):
    other = two_bridges if where == "this laptop" else laptop(two_bridges)
    move_the_pair(two_bridges)
    depot = laptop(two_bridges)
    undo_last(two_bridges)
    imported(other, one_pair("C-2", FIRST_YEAR))
    if "before" in where:
        merged(depot, other, two_bridges)
    else:
        merged(depot := laptop(other), two_bridges)
    assert fleet_of(depot) == {"B-1": (54, []), "C-2": (108, [])}


def test_an_undone_move_of_service_does_not_cancel_that_of_another_laptop(two_bridges, laptop):
    site = site_of(two_bridges)
    site.save(Service(site.id, life_fraction=0.5))
    other = site_of(laptop(two_bridges), "C-2")
    other.save(Service(other.id, life_fraction=0.5))
    move_entry(two_bridges, site.logbook.service[0], site.id, other.id)
    undo_last(two_bridges)
    merged(two_bridges, other.workspace)
    assert fleet_of(two_bridges) == {"B-1": (104, []), "C-2": (104, [])}


def test_an_undone_move_does_not_undo_the_same_move_on_another_laptop(two_bridges, laptop):
    move_the_pair(other := laptop(two_bridges))
    move_the_pair(two_bridges)
    undo_last(two_bridges)
    merged(two_bridges, other)
    assert fleet_of(two_bridges) == {"B-1": (None, []), "C-2": (108, [])}


def test_an_undone_correction_does_not_overtake_another_laptops_reading(laptop):
    imported(one := laptop(), ROWS)
    corrected(one, LONGER)
    undo_import_number(one, 1)
    imported(two := laptop(), LONGER)
    merged(one, two)
    assert fleet_of(one) == {"B-1": (76, ["conflict"])}


def test_an_undone_correction_does_not_overtake_another_laptops_type(laptop):
    imported(one := laptop(), ROWS)
    imported_as_weak(one, ROWS)
    undo_import_number(one, 1)
    imported_as_weak(two := laptop(), ROWS)
    merged(one, two)
    assert fleet_of(one) == {"B-1": (WEAK_LIFE, ["conflict"])}


def test_an_undoing_reaches_the_copies_that_have_only_taken_the_correction_over(laptop):
    one, twin = laptop(), laptop()
    for each in (one, twin):
        imported(each, LONGER)
    corrected(one, ROWS)
    copy = laptop(one)
    merged(one, twin)
    for each in (one, copy):
        site_of(each).save(site_of(each).last._replace(notes="rain"))
    undo_import_number(one, 2)
    merged(one, copy)
    assert fleet_of(one) == {"B-1": (76, [])}


@pytest.mark.parametrize("by_parting", [False, True])
def test_a_choice_that_was_taken_back_with_its_join_overtakes_nothing(laptop, by_parting):
    one = laptop()
    imported_as_weak(one, one_pair("B 1", SECOND_YEAR))
    imported(one, ROWS)
    first, second = (one.bridge_named(name).id for name in ("B-1", "B 1"))
    joining.join(one, first, second)
    settle(one, "of type Light")
    if by_parting:
        parting.part(one, first, [second], "B 1")
    else:
        undo_last(one)
    imported_as_weak(two := laptop(), ROWS)
    merged(one, two)
    life, codes = fleet_of(one)["B-1"]
    assert (life, codes[0]) == (WEAK_LIFE, "conflict")


@pytest.mark.parametrize("other_name", ["B-1", "B 1"], ids=["merged", "joined"])
def test_a_bridge_that_outlives_its_import_keeps_its_type(any_workspace, laptop, other_name):
    imported_as_weak(one := any_workspace, "B-1,2020-01-15,install,0.5,0.5")
    imported(one, ROWS)
    undo_import_number(one, 0)
    imported(two := laptop(), one_pair(other_name, SECOND_YEAR))
    merged(one, two)
    if other_name != "B-1":
        joining.join(one, one.bridge_named(other_name).id, one.bridge_named("B-1").id)
    assert fleet_of(one) == {other_name: (WEAK_LIFE_OF_TWO, ["conflict"])}


@pytest.mark.parametrize(("is_chosen", "result"), [(True, (WEAK_LIFE, ["conflict"])), (False, (54, []))])
def test_a_type_goes_with_its_import_unless_someone_has_chosen_it(laptop, is_chosen, result):
    one, two = laptop(), laptop()
    if is_chosen:
        imported(one, ROWS)
        edit_bridge(one, type_id=weak_type_id(one))
    else:
        imported_as_weak(one, ROWS)
    imported(two, ROWS)
    merged(one, two)
    undo_import_number(one, 0)
    assert fleet_of(one) == {"B-1": result}


def test_a_joined_bridge_keeps_its_name_when_the_import_of_that_name_is_undone(workspace):
    joining.join(workspace, *under_two_names(workspace))
    [caution] = undo_import_number(workspace, 0).cautions
    assert caution.startswith("The figure of AVLB-017 went down from 108 % to 54 %.")
    assert (fleet_of(workspace), workspace.bridge_named("AVLB 017").name) == ({"AVLB-017": (54, [])}, "AVLB-017")


def test_undoing_an_import_names_the_bridges_that_go_with_the_worst_first(workspace):
    RecordedBridge(workspace, "C-2", installed=None)
    imported(workspace, "A-1,2022-01-15,install,0.5,0.5\n" + ROWS + one_pair("C-2", FIRST_YEAR))
    gone, lowered = undo_import_number(workspace, 0).cautions
    assert gone.startswith("The records no longer have B-1 (54 %), A-1.")
    assert lowered.startswith("The figure of C-2 went down from 54 % to 0 %.")


@pytest.mark.parametrize("order", [1, -1])
def test_a_copy_whose_import_was_undone_does_not_part_its_twins_on_a_joined_bridge(laptop, order):
    imported(joined := laptop(), one_pair("B 1", FIRST_YEAR))
    undo_import_number(undone := laptop(joined), 0)
    imported(joined, ROWS)
    joining.join(joined, joined.bridge_named("B-1").id, joined.bridge_named("B 1").id)
    imported(third := laptop(), one_pair("B 1", FIRST_YEAR))
    first, *others = [joined, undone, third][::order]
    merged(first, *others)
    assert (fleet_of(first), site_of(first).assessment.readings) == ({"B-1": (54, [])}, 4)
