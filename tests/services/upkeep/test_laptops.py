"""Inspections, crack studies and decisions through merges, joins, backups and a kill."""

import csv
import random
import signal
import subprocess
import sys
from contextlib import suppress
from itertools import permutations

import pytest

from fli_app import FliError
from fli_app.common.units import INCH
from fli_app.services.assessment.reasons import severity
from fli_app.services.editing import backups, upkeep
from fli_app.services.editing.workspace import Workspace
from fli_app.services.identity import joining, undoing
from fli_app.services.merging import conflicts
from fli_app.services.transfer.undo_import import past_imports, undo_import
from tests.support.laptops import FIRST_YEAR, laptop_maker, merged, one_pair
from tests.support.records import figures, imported
from tests.support.upkeep import BridgeInUse, ago

# Saves three records. Then it dies between storing a decision to retire the bridge and retiring it.
KILLED = """
import os, signal, sys
from fli_app.services.editing import upkeep
from fli_app.services.editing.workspace import Workspace
from tests.support.upkeep import BridgeInUse
site = BridgeInUse.on(Workspace(sys.argv[1]))
site.inspect()
site.study()
site.decide("restrict", vehicle_tons=40)
upkeep.follow_retirement = lambda *_, **__: os.kill(os.getpid(), signal.SIGKILL)
site.decide("retire")
"""


@pytest.fixture
def laptop(tmp_path):
    return laptop_maker(tmp_path)


@pytest.fixture
def two_sites(laptop):
    one = BridgeInUse(laptop(), crossings=8000, read_ago=1)
    return one, BridgeInUse.on(laptop(one.workspace))


def choose(workspace, text):
    [conflict] = conflicts.open_conflicts(workspace)
    [option] = [option for option in conflicts.options_of(workspace, conflict, INCH) if text in option.text]
    conflicts.settle(workspace, conflict, option.choice, "checked")


def test_of_two_laptops_decisions_the_stricter_counts_until_one_is_chosen(two_sites, any_workspace):
    one, two = two_sites
    one.decide("restrict", days_ago=1, vehicle_tons=40)
    two.allow(0.95)
    result = merged(any_workspace, two.workspace, one.workspace)
    depot = BridgeInUse.on(any_workspace)
    assert [conflict.subject for conflict in result.conflicts] == ["which of two decisions holds"]
    assert (depot.action.code, depot.codes) == ("restrict", ["conflict"])
    choose(any_workspace, "Continue in use")
    assert (depot.action.code, depot.codes) == ("none", [])


def test_a_decision_that_knew_of_another_replaces_it_without_a_conflict(two_sites):
    one, two = two_sites
    one.decide("restrict", vehicle_tons=40)
    merged(two.workspace, one.workspace)
    two.allow(0.95)
    assert merged(one.workspace, two.workspace).conflicts == []
    assert (one.action.code, sorted(one.states)) == ("none", ["In force", "Replaced"])


def test_a_merge_names_a_new_stop_a_milder_action_and_another_restriction(two_sites):
    one, two = two_sites

    def news():
        return [(warning.code, warning.message) for warning in merged(one.workspace, two.workspace).warnings]

    crack = two.inspect()
    assert news() == [("action_stricter", "The action for B-1 went from “Refer” to “Do not use”.")]
    two.void(crack)
    assert news() == [("figure_lowered", "The action for B-1 went from “Do not use” to “Refer”. Check what came in.")]
    two.decide("restrict", vehicle_tons=20)
    news()
    two.decide("restrict", vehicle_tons=50)
    [(_code, message)] = news()
    assert message.startswith("B-1 is restricted. Allowed: vehicles of at most 50 tons.")


def test_a_restriction_that_one_laptop_tightens_is_not_replaced_by_the_other(two_sites):
    one, two = two_sites
    restriction = one.decide("restrict", vehicle_tons=50)
    merged(two.workspace, one.workspace)
    one.allow(0.95)
    upkeep.save_decision(two.workspace, restriction._replace(vehicle_tons=20), "mistyped")
    assert len(merged(one.workspace, two.workspace).conflicts) == 1
    assert "at most 20 tons" in one.action.reason


def test_opposite_choices_leave_the_stricter_in_force(two_sites):
    one, two = two_sites
    one.decide("retire")
    two.allow(0.95)
    merged(one.workspace, two.workspace)
    merged(two.workspace, one.workspace)
    choose(one.workspace, "Continue in use")
    choose(two.workspace, "Retire")
    assert (one.logbook.bridge.retired, two.logbook.bridge.retired) == (False, True)
    merged(one.workspace, two.workspace)
    assert (one.action.code, len(one.logbook.conflicts)) == ("stop", 2)


def test_a_disputed_record_counts_for_what_it_forbids_and_not_for_what_it_allows(two_sites):
    one, two = two_sites
    one.decide("restrict", vehicle_tons=20)
    eased = one.decide("restrict", vehicle_tons=50)
    crack = one.inspect()
    merged(two.workspace, one.workspace)
    upkeep.save_decision(one.workspace, eased._replace(vehicle_tons=55), "mistyped")
    two.void(eased)
    one.void(crack)
    upkeep.save_inspection(two.workspace, crack._replace(crack_length=0.3), "mistyped")
    assert len(merged(one.workspace, two.workspace).conflicts) == 2
    crack_reason, restriction, *_others = one.action.reasons
    assert "0.300 in" in crack_reason.text
    assert "at most 20 tons" in restriction.text


def test_of_two_laptops_studies_the_stricter_counts(two_sites):
    one, two = two_sites
    one.inspect()
    merged(two.workspace, one.workspace)
    one.study(stress_ratio=0.6)
    two.study(stress_ratio=1.1)
    strict = two.assessment.cracks[0].due
    merged(one.workspace, two.workspace)
    assert one.assessment.cracks[0].due == strict


def act_at_random(site, rng):
    records = site.logbook.upkeep
    cracks = [verdict.crack for verdict in site.assessment.cracks]
    acts = [
        lambda: site.inspect(length=rng.choice([0.1, 0.15]), follows=rng.choice(["", *(crack.id for crack in cracks)])),
        lambda: cracks and site.study(initial=0.15, stress_ratio=rng.choice([0.6, 1])),
        lambda: site.decide("restrict", vehicle_tons=rng.choice([20, 40])),
        lambda: site.allow(rng.choice([0.9, 1.2])),
        lambda: site.decide(rng.choice(["store", "retire"])),
        lambda: site.decide(
            "repair", findings=" ".join(crack.id for crack in cracks), done_on=rng.choice([None, ago(0)])
        ),
        lambda: records and site.void(rng.choice(sorted(records, key=lambda record: repr(record[1:4])))),
    ]
    with suppress(FliError):
        rng.choice(acts)()


@pytest.mark.parametrize("seed", range(3))
def test_every_order_of_merging_gives_the_same_action(laptop, seed):
    rng = random.Random(seed)
    first = BridgeInUse(laptop(), crossings=8000, read_ago=1)
    for _ in range(3):
        act_at_random(first, rng)
    # The third laptop has entered the bridge by itself.
    sites = [first, BridgeInUse.on(laptop(first.workspace)), BridgeInUse(laptop(), crossings=8000, read_ago=1)]
    for site in sites * 3:
        act_at_random(site, rng)
    outcomes = []
    for order in list(permutations(sites))[::2]:
        depot = laptop(order[0].workspace)
        merged(depot, *(site.workspace for site in order[1:]))
        site = BridgeInUse.on(depot)
        outcomes.append((site.action, sorted(site.states), len(site.logbook.conflicts)))
    assert outcomes[0] == outcomes[1] == outcomes[2]
    # Nobody else has heard of the third laptop's records, so whatever they forbid still holds.
    if sites[2].action.code in ("restrict", "stop"):
        assert severity(outcomes[0][0].code) >= severity(sites[2].action.code)


def test_the_records_survive_a_backup_and_a_restore(any_workspace, tmp_path):
    site = BridgeInUse(any_workspace)
    site.inspect()
    site.study()
    restriction = site.decide("restrict", vehicle_tons=40)
    before = figures(any_workspace), site.logbook.upkeep
    backups.back_up(any_workspace.database, tmp_path / "backup.db")
    site.void(restriction)
    site.inspect(length=2)
    backups.restore(any_workspace.database, tmp_path / "backup.db")
    any_workspace.reopen()
    assert (figures(any_workspace), site.logbook.upkeep) == before
    assert site.action.code == "restrict"


@pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's signals")
def test_a_kill_keeps_what_was_saved_and_nothing_of_an_unfinished_decision(any_workspace):
    BridgeInUse(any_workspace)
    killed = subprocess.run([sys.executable, "-c", KILLED, str(any_workspace.database.location)], check=False)
    assert killed.returncode == -signal.SIGKILL
    site = BridgeInUse.on(Workspace(any_workspace.database.location))
    assert (site.action.code, site.logbook.bridge.retired) == ("restrict", False)
    assert (site.states[:2], len(site.logbook.upkeep)) == (["In force", "Counts"], 3)


def test_the_records_are_exported_apart_from_the_readings_whose_export_says_so(workspace, fli, tmp_path):
    site = BridgeInUse(workspace)
    site.inspect(place="=Splice")
    site.decide("restrict", vehicle_tons=40)
    assert "will see no crack and no restriction" in fli("export", tmp_path / "readings.csv").output
    fli("export", tmp_path / "upkeep.csv", "--upkeep", "--unit", "mm")
    crack, decision = csv.DictReader((tmp_path / "upkeep.csv").read_text("utf-8-sig").splitlines())
    assert (crack["place"], crack["crack length (mm)"], crack["state"]) == ("'=Splice", "2.54", "Unassessed")
    assert (decision["finding or decision"], decision["heaviest vehicle allowed (tons)"]) == ("restrict", "40.0")


def test_a_crack_goes_with_its_bridge_through_a_join_and_its_undoing(workspace):
    one, two = BridgeInUse(workspace, "B-1", crossings=2000), BridgeInUse(workspace, "B 1", crossings=2000)
    two.inspect()
    joining.join(workspace, one.id, two.id)
    assert BridgeInUse.on(workspace).action.code == "stop"
    BridgeInUse.on(workspace).decide("restrict", vehicle_tons=40)
    outcome = undoing.undo(workspace, undoing.changes_that_hold(workspace)[0])
    assert two.action.code == "stop"
    assert "the decision of" in outcome.warnings[-1].message


def test_undoing_its_import_does_not_remove_a_bridge_that_has_a_crack(workspace):
    imported(workspace, one_pair("B-1", FIRST_YEAR))
    BridgeInUse.on(workspace).inspect()
    undo_import(workspace, past_imports(workspace)[0].change, "wrong file")
    assert BridgeInUse.on(workspace).action.code == "stop"
