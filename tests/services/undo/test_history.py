"""Undoing the last change gives the assessment from before it, deletes nothing, and merges."""

import pytest

from fli_app.common.errors import FliError
from fli_app.records.bridges import UNDONE, Service
from fli_app.services.editing import backups, changes, restoring, upkeep
from fli_app.services.editing.opening import save_count
from fli_app.services.editing.workspace import Workspace
from fli_app.services.identity import joining
from fli_app.services.undo.history import ImportToUndo, JoinOrMoveToUndo, UndoHistory
from tests.support.laptops import laptop_maker, merged, rename, under_two_names
from tests.support.records import FULL_LIFE, HALF_LIFE, RecordedBridge, figures, imported, set_type, site_of
from tests.support.upkeep import TODAY, BridgeInUse, ago


def history_of(workspace):
    return UndoHistory(workspace, save_count(workspace))


def undo(history):
    preview = history.preview()
    history.undo(preview, "a mistake")
    return preview


def test_every_kind_of_change_is_undone_in_turn_to_the_assessment_before_it(workspace):
    site = BridgeInUse(workspace)
    history = history_of(workspace)
    steps = [
        lambda: site.read(TODAY - 8, 0.66, 0.72),
        lambda: site.save(site.last._replace(al2024=0.9, al6061=0.99)),
        lambda: changes.confirm(workspace, site.last, ["jump"]),
        lambda: site.save(site.last._replace(voided=True)),
        lambda: site.install(TODAY - 7),
        lambda: site.read(TODAY - 6, 0.53, 0.55),
        lambda: site.save(site.pair_histories[-1].pair._replace(voided=True)),  # which moves that reading
        lambda: site.save(Service(site.id, ended_on=ago(3), life_fraction=0.2)),
        lambda: site.log(TODAY - 2, 40, stress_range=25),
        lambda: rename(workspace, "B-1", "B-9"),
        lambda: site.inspect(),
        lambda: upkeep.save_inspection(workspace, site.logbook.inspections[0]._replace(crack_length=0.2), "again"),
        lambda: site.void(site.logbook.inspections[0]),
        lambda: site.decide("restrict", crossings=10, valid_until=ago(-30)),
        lambda: site.decide("retire"),
        lambda: RecordedBridge(workspace, "B-2", installed=None),
        lambda: site_of(workspace, "B-2").read(300, *HALF_LIFE),  # which assumes a pair
    ]
    states_before = []
    for step in steps:
        states_before.append((figures(workspace), site.assessment.action))
        step()
    for state in reversed(states_before):
        assert undo(history).steps
        assert (figures(workspace), site.assessment.action) == state
    with pytest.raises(FliError, match="nothing to undo"):
        history.preview()


def test_a_preview_stores_nothing_and_an_undoing_is_in_the_history_and_merges(tmp_path):
    laptop = laptop_maker(tmp_path)
    ours = laptop()
    site = RecordedBridge(ours).read(300, *HALF_LIFE)
    theirs = laptop(ours)
    merged(ours, theirs)
    before = figures(ours)
    history = history_of(ours)
    site.save(site.last._replace(al2024=FULL_LIFE[0], al6061=FULL_LIFE[1]))
    merged(theirs, ours)
    contents = ours.database.path.read_bytes()
    assert history.preview().effects[0].shift.looks_sounder
    assert ours.database.path.read_bytes() == contents

    undo(history)
    assert [change.action for change, _ in ours.revisions(site.last)] == ["recorded", "corrected", UNDONE]
    assert not merged(theirs, ours).conflicts
    assert figures(theirs) == figures(ours) == before


def test_a_record_that_two_laptops_entered_is_put_back_for_both(tmp_path):
    laptop = laptop_maker(tmp_path)
    ours, theirs = laptop(), laptop()
    for workspace in (ours, theirs):
        RecordedBridge(workspace).read(300, *HALF_LIFE)
    history = history_of(ours)
    merged(ours, theirs)
    before = figures(ours)
    site = site_of(ours)
    site.save(site.last._replace(voided=True))
    assert len(undo(history).steps) == 1
    assert figures(ours) == before
    with pytest.raises(FliError, match="was a merge"):
        history.preview()


def test_a_change_by_someone_else_is_never_undone_and_stops_an_undoing_on_its_bridge(workspace):
    site = RecordedBridge(workspace)
    history = history_of(workspace)
    site.read(300, *HALF_LIFE)
    colleague = Workspace(workspace.database.path)
    RecordedBridge(colleague, "B-2").read(300, *FULL_LIFE)
    preview = history.preview()
    assert [effect.before.bridge.name for effect in preview.effects] == ["B-1"]

    site_of(colleague).read(600, *FULL_LIFE)
    before = figures(workspace)
    with pytest.raises(FliError, match="records have changed since"):
        history.undo(preview)
    assert figures(workspace) == before


def test_other_changes_are_passed_on_or_refused_with_the_reason(workspace, tmp_path):
    history = history_of(workspace)
    backups.back_up(workspace.database, tmp_path / "backup.db")
    imported(workspace, "B-1,2020-10-27,reading,0.648,0.699\n")
    assert isinstance(history.preview(), ImportToUndo)
    set_type(workspace, load_class_tons=70)
    with pytest.raises(FliError, match="bridge type"):
        history.preview()
    joining.join(workspace, *under_two_names(workspace), "one bridge")
    assert isinstance(history.preview(), JoinOrMoveToUndo)
    restoring.restore_at(workspace.database.location, tmp_path / "backup.db")
    workspace.reopen()
    with pytest.raises(FliError, match="restored from a backup"):
        history.preview()
