from dataclasses import fields, replace

import pytest

from fli_app.common.errors import FliError
from fli_app.common.progress import CancelledError
from fli_app.common.units import INCH, METRIC
from fli_app.records.actions import ActionCode
from fli_app.records.bridges import ASSEMBLY, BridgeType
from fli_app.records.shipped import standard_type
from fli_app.reports.document import Document
from fli_app.reports.type_section import add_type_edits, was_edited
from fli_app.services.editing.bridge_types import action_titles_from, change_type_of_bridge, save_type
from fli_app.services.editing.correction_history import type_edits
from fli_app.services.editing.type_effects import Shift, effects_of_edit
from fli_app.services.editing.workspace import Workspace
from fli_app.services.merging.merge_file import merge_file
from fli_app.services.presentation.type_wording import differences, edit_rows, type_notes, type_text
from fli_app.solver.damage import LifeModel, Location
from fli_app.solver.sn_curve import SNCurve
from tests.reports.test_reports import lacks
from tests.support.records import HALF_LIFE, RecordedBridge, after, figures, set_type

AVLB = standard_type()
LONGER_LIFE = SNCurve(16.5, 100_000, 3.51)
HINGE = Location("Hinge", 1.2, SNCurve(20, 50_000, 3, 12, 5, 6), "Survey <b>7</b>")
EVERY_FIELD = LifeModel(
    curve=SNCurve(17, 12_000, 3.2),
    reference_vehicle_tons=62,
    watch_threshold=0.7,
    review_threshold=0.9,
    reading_interval_days=90,
    locations=(HINGE,),
    heaviest_vehicle_tons=75,
    member_modulus=10_600,
    load_class_tons=70,
    action_titles=(("read", "Lesen"), ("stop", "Gesperrt")),
)


def edited(bridge_type, **changes):
    return bridge_type._replace(model=replace(bridge_type.model, **changes))


def test_an_edit_and_another_type_for_a_bridge_each_need_a_reason(workspace):
    [stored] = workspace.bridge_types()
    with pytest.raises(FliError, match="reason is empty"):
        save_type(workspace, edited(stored, curve=LONGER_LIFE), " ")
    assert (workspace.bridge_types(), was_edited(workspace, stored)) == ([stored], False)
    other = save_type(workspace, BridgeType("Other", EVERY_FIELD))
    with pytest.raises(FliError, match="reason is empty"):
        change_type_of_bridge(workspace, RecordedBridge(workspace).logbook.bridge, other.id, "")


def test_the_effects_are_what_saving_gives_and_those_that_look_sounder_lead(any_workspace):
    workspace = any_workspace
    RecordedBridge(workspace, "Light").read(300, *after(14, 4000))
    RecordedBridge(workspace, "Light and worn").read(300, *after(12, 24_000))
    RecordedBridge(workspace, "Heavy").read(300, *after(21, 300))
    RecordedBridge(workspace, "Heavy and worn").read(300, *after(21, 1700))
    RecordedBridge(workspace, "Unread")
    RecordedBridge(workspace, "Rig", installed=None, kind=ASSEMBLY)
    other = save_type(workspace, BridgeType("Other", AVLB.model))
    RecordedBridge(workspace, "Of another type", type_id=other.id).read(300, *HALF_LIFE)
    steeper = edited(workspace.bridge_types()[0], curve=SNCurve(16.5, 10_000, 6))
    before = figures(workspace)

    effects = effects_of_edit(workspace, steeper)
    assert figures(workspace) == before
    assert effects.bridge_count == 5
    assert [(effect.before.bridge.name, effect.shift) for effect in effects.moved] == [
        ("Light and worn", Shift.BETTER_STATUS),
        ("Light", Shift.LOWER_FIGURE),
        ("Heavy and worn", Shift.WORSE_STATUS),
        ("Heavy", Shift.STRICTER_ACTION),
    ]
    save_type(workspace, steeper, "a test")
    again = effects_of_edit(workspace, edited(workspace.bridge_types()[0], curve=AVLB.model.curve))
    assert {effect.before.life for effect in again.moved} == {effect.after.life for effect in effects.moved}


def test_a_warning_that_an_edit_would_end_is_listed(workspace):
    RecordedBridge(workspace).read(300, *after(16.5, 2000))
    set_type(workspace, member_modulus=11_600)
    [effect] = effects_of_edit(workspace, edited(workspace.bridge_types()[0], member_modulus=11_500)).moved
    assert effect.shift.looks_sounder
    assert [warning.code for warning in effect.lost_warnings] == ["thermal_mismatch"]


def test_the_preview_can_be_cancelled_and_refuses_a_type_that_has_changed_meanwhile(workspace):
    def cancel(*_progress):
        raise CancelledError

    RecordedBridge(workspace)
    draft = edited(workspace.bridge_types()[0], curve=LONGER_LIFE)
    with pytest.raises(CancelledError):
        effects_of_edit(workspace, draft, progress=cancel)
    set_type(workspace, reading_interval_days=90)
    with pytest.raises(FliError, match="changed elsewhere"):
        effects_of_edit(workspace, draft)


@pytest.mark.parametrize("field", [field.name for field in fields(LifeModel)])
def test_every_field_of_a_type_shows_in_its_text_and_its_history(field):
    other = edited(AVLB, **{field: getattr(EVERY_FIELD, field)})
    assert type_text(other, METRIC) != type_text(AVLB, METRIC)
    rows = differences(AVLB, other, METRIC)
    assert rows
    assert all(row.before != row.after for row in rows)


@pytest.mark.parametrize(
    "change", [{"name": "Pin"}, {"stress_factor": 1.21}, {"source": ""}, {"curve": SNCurve(20.01, 50_000, 3, 12, 5, 6)}]
)
def test_every_field_of_a_location_shows_too(change):
    before = edited(AVLB, locations=(HINGE,))
    other = edited(AVLB, locations=(replace(HINGE, **change),))
    assert type_text(before, METRIC) != type_text(other, METRIC)
    assert differences(before, other, METRIC)


def test_an_edit_on_another_laptop_is_in_the_history_and_the_pdf(workspace, tmp_path, qapp):
    laptop = Workspace(tmp_path / "laptop.db")
    laptop.author = "Engineer <A>"
    save_type(laptop, edited(laptop.bridge_types()[0], curve=LONGER_LIFE), "New tests")
    merge_file(workspace, tmp_path / "laptop.db")
    [stored] = workspace.bridge_types()
    [row] = edit_rows(type_edits(workspace, stored.id), INCH)
    assert row[1:] == ("Engineer <A>", "New tests", "Reference life", "10,000 cycles", "100,000 cycles")

    document = Document("Report")
    add_type_edits(document, workspace, stored, INCH)
    document.save(tmp_path / "out.pdf")
    assert was_edited(workspace, stored)
    assert not lacks(tmp_path / "out.pdf", "Edits of type AVLB", *row)


def test_notes_credit_a_source_only_for_the_values_that_are_still_its_own():
    life_credit = "Reference life: Thomson"
    assert type_notes(edited(AVLB, reading_interval_days=90), INCH) == AVLB.notes
    longer = type_notes(edited(AVLB, curve=LONGER_LIFE), INCH)
    assert (life_credit in longer, "Chen" in longer, "100,000 cycles at 16.5 ksi was set" in longer) == (
        False,
        True,
        True,
    )
    steeper = type_notes(edited(AVLB, curve=SNCurve(16.5, 10_000, 5), load_class_tons=70), INCH)
    assert (life_credit in steeper, "Chen" in steeper, "Class 60" in steeper) == (True, False, False)
    reworded = edited(AVLB, curve=SNCurve(20, 10_000, 3.51))._replace(notes="See Thomson & Samavedam.")
    assert "It is not that of Thomson" in type_notes(reworded, INCH)
    assert type_notes(reworded._replace(notes="Our own tests."), INCH) == "Our own tests."


def test_only_the_words_that_differ_are_kept_and_no_two_actions_read_alike():
    typed = {ActionCode.STOP: " Do  not cross ", ActionCode.CHECK: "Check this entry", ActionCode.READ: "Read"}
    assert action_titles_from(typed) == (("read", "Read"), ("stop", "Do not cross"))
    with pytest.raises(FliError, match="Two actions would both read"):
        action_titles_from({ActionCode.STOP: "no action before the next reading"})


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_an_exported_file_carries_a_type_whole(workspace, fli, tmp_path, name):
    kind = save_type(workspace, BridgeType("Heavy", EVERY_FIELD, "Our own tests."))
    RecordedBridge(workspace, type_id=kind.id).read(300, *HALF_LIFE)
    fli("export", tmp_path / name)
    fli("import", tmp_path / name, "--db", tmp_path / "other.db")
    assert Workspace(tmp_path / "other.db").bridge_types()[1][:3] == ("Heavy", EVERY_FIELD, "Our own tests.")


@pytest.mark.parametrize(
    ("old", "new"), [('""Gesperrt""', "5"), ('""Gesperrt""', '""""'), ('""Survey <b>7</b>""', "7")]
)
def test_a_file_whose_new_keys_hold_no_text_is_refused(workspace, fli, tmp_path, old, new):
    set_type(workspace, locations=(HINGE,), action_titles=EVERY_FIELD.action_titles)
    RecordedBridge(workspace).read(300, *HALF_LIFE)
    path = tmp_path / "out.csv"
    fli("export", path)
    path.write_bytes(path.read_bytes().replace(old.encode(), new.encode()))
    assert "Row 2: The" in fli("import", path, "--db", tmp_path / "other.db", status=1).output
