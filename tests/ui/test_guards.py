"""The guards on editing a type, on vehicles above the class, and on lab assemblies."""

import pytest
from PySide6.QtCore import Qt

from fli_app.common.blocks import plain_lines
from fli_app.common.units import INCH
from fli_app.records.actions import ActionCode
from fli_app.records.bridges import ASSEMBLY, BridgeType, Reading
from fli_app.records.shipped import standard_type
from fli_app.services.editing.bridge_types import save_type
from fli_app.services.presentation.explanation import explain
from fli_app.services.presentation.load_class import Load, above_class_text, what_if_answer
from fli_app.solver.damage import STEEL_MODULUS, LifeModel, Location
from tests.services.editing.test_bridge_types import EVERY_FIELD, LONGER_LIFE
from tests.support.records import FULL_LIFE, RecordedBridge, after, set_type
from tests.support.type_edits import agree, review


@pytest.fixture
def young(workspace):
    return RecordedBridge(workspace, "Young").read(1000, *after(16.5, 2000))


@pytest.fixture
def worn(workspace):
    return RecordedBridge(workspace, "Worn <A>").read(1000, *FULL_LIFE)


def explanation_of(site):
    return " ".join(plain_lines(explain(site.detail, INCH)))


def test_one_extra_zero_in_the_reference_life_does_not_turn_the_fleet_green_unasked(user, workspace, young, worn):
    user.start().shortcut("t")
    form = user.form
    user.type("100000\n", into=form.curve.cycles)
    assert (user.form, "reason is empty" in form.problem.text()) == (form, True)

    review(user, "New tests")
    question = user.form
    assert question.caution.text().startswith("1 bridge would get a better status. 1 bridge would show less life")
    assert question.values.rows == [("Reference life", "10,000 cycles", "100,000 cycles")]
    first, second = question.bridges.texts(0), question.bridges.texts(1)
    assert (first["Bridge"], first["Before"][:16], first["After"][:16]) == (
        "Worn <A>",
        "Life used, 100 %",
        "In service, 10 %",
    )
    assert (second["Bridge"], second["Change"]) == ("Young", "Lower figure")

    user.type("\n")  # Enter goes back
    assert (user.form, form.curve.cycles.text(), form.signature.why.text()) == (form, "100000", "New tests")
    assert worn.assessment.status == "life_used"
    assert "Reference life: Thomson and Samavedam 1990" in explanation_of(worn)

    user.click(form.save_button)
    user.click(user.form.save_button)
    assert (user.form, worn.assessment.status) == (None, "in_service")
    assert "Reference life: Thomson and Samavedam 1990" not in explanation_of(worn)
    user.shortcut("t")
    user.click(user.form.history)
    assert user.form.table.rows[0][1:] == (workspace.author, "New tests", *question.values.rows[0])


def test_giving_a_bridge_another_type_asks_in_the_same_way(user, workspace, worn):
    other = save_type(workspace, BridgeType("Strong", LifeModel(LONGER_LIFE)))
    user.start().shortcut("e")
    form = user.form
    assert not form.signature.why.isVisible()
    form.bridge_type.choose(other.id)
    user.type("2nd Company\n", into=form.unit)
    assert "reason is empty" in form.problem.text()
    review(user, "Rebuilt")
    assert user.form.bridges.texts(0)["Change"] == "Better status"
    user.press(Qt.Key.Key_Escape)
    assert (worn.logbook.bridge.unit, worn.assessment.status) == ("", "life_used")

    user.click(form.save_button)
    user.click(user.form.save_button)
    change, bridge = workspace.revisions(worn.logbook.bridge)[-1]
    assert (change.reason, bridge.type_id, bridge.unit) == ("Rebuilt", other.id, "2nd Company")


def test_the_type_form_keeps_every_field_and_fits_a_small_screen(user, workspace):
    save_type(workspace, workspace.bridge_types()[0]._replace(model=EVERY_FIELD), "a reason")
    user.start().menu("Millimetres")
    user.shortcut("t")
    form = user.form
    assert form.minimumSizeHint().width() < 1300
    assert form.minimumSizeHint().height() < 680
    form.table.select_row(0)
    for opener in (form.edit, form.reword):
        user.click(opener)
        user.click(user.form.save_button)
    user.type("Renamed", into=form.name)
    agree(user)
    assert workspace.bridge_types()[0][:2] == ("Renamed", EVERY_FIELD)


def test_the_load_class_and_the_words_of_the_actions_are_typed_in(user, workspace, young):
    user.start().shortcut("t")
    user.type("70", into=user.form.load_class)
    user.click(user.form.reword)
    user.type("Check this entry\n")
    assert "Two actions" in user.form.problem.text()
    user.type("Closed\n", into=user.form.fields[ActionCode.STOP])
    agree(user)
    model = workspace.bridge_types()[0].model
    assert (model.load_class_tons, model.action_titles) == (70, (("stop", "Closed"),))
    assert "Load class 70 tons" in user.page.about.text()


def test_what_if_does_not_answer_in_service_for_150_tons_on_a_class_60_bridge(user, young):
    pane = user.start().page.forecast
    user.page.panes.setCurrentWidget(pane)
    user.type("1", into=pane.crossings)
    assert ("In service" in pane.answer.text(), pane.caution.isVisible()) == (True, False)
    assert (pane.scope.text(), pane.scope.isVisible()) == ("FLI checks fatigue, not strength.", True)

    user.type("150", into=pane.weight)
    assert pane.caution.text() == "A vehicle of 150 tons is above this bridge's load class of 60 tons."
    assert ("In service" in pane.answer.text(), pane.caution.isVisible()) == (False, True)
    user.type("500", into=pane.crossings)
    assert "Life used" in pane.answer.text()
    user.type("400", into=pane.weight)  # too heavy for any figure
    assert "400 tons is above" in pane.caution.text()

    pane.by_weight.choose(False)
    user.type("1", into=pane.crossings)
    user.type("33", into=pane.stress)
    assert ("vehicle of 120 tons" in pane.caution.text(), "In service" in pane.answer.text()) == (True, False)


def test_the_class_is_the_stated_one_and_a_stress_needs_a_reference_vehicle(workspace, young):
    set_type(workspace, load_class_tons=70)
    assert [bool(above_class_text(young.logbook, Load(tons))) for tons in (70, 70.1)] == [False, True]
    unread = RecordedBridge(workspace, "Unread")
    assert "is above" in what_if_answer(unread.detail, 1, Load(150), INCH).caution
    set_type(workspace, reference_vehicle_tons=None)
    assert "not compared with a load class" in what_if_answer(young.detail, 1, Load(stress_range=40), INCH).text


def test_the_traffic_form_says_when_a_vehicle_is_above_the_class(user, young):
    user.start().shortcut("g")
    preview = user.form.preview
    user.type("60")
    user.sees(preview.result, "Status: In service")
    assert "load class" not in preview.warnings.text()
    user.type("61", into=user.form.weight)
    user.sees(preview.warnings, "61 tons is above this bridge's load class of 60 tons. FLI checks fatigue")
    assert "In service" not in preview.result.text()


def test_a_lab_assembly_shows_no_status_location_or_load_class(user, workspace):
    set_type(workspace, locations=(Location("Hinge", 1.5),))
    rig = RecordedBridge(workspace, "Rig", kind=ASSEMBLY)
    rig.save(Reading("", None, *after(16.5, 2000), cycles=2000))
    page = user.start().page
    page.panes.setCurrentWidget(page.locations)
    assert [row[0] for row in page.locations.table.rows] == ["Coupon site"]
    page.panes.setCurrentWidget(page.forecast)
    user.type("30", into=page.forecast.stress)
    assert page.forecast.answer.text().endswith("%).")
    assert (page.forecast.caution.text(), "class" in page.about.text()) == ("", False)
    assert not [word for word in ("Status", "status", "Hinge", "Class") if word in explanation_of(rig)]

    user.shortcut("r")
    user.type("5000", into=user.form.cycles)
    user.type("0.648", into=user.form.lengths.al2024)
    user.type("0.699", into=user.form.lengths.al6061)
    user.sees(user.form.preview.result, "Life consumed: 50 %")
    assert "Status" not in user.form.preview.result.text()


def test_a_factor_is_worked_out_from_a_strain_record_and_keeps_its_source(user, workspace, young, tmp_path):
    user.start().shortcut("t")
    user.click(user.form.add)
    location_form = user.form
    user.type("Hinge")
    user.click(location_form.measure)
    form = user.form
    (tmp_path / "empty.csv").write_text("")
    user.click(form.choose_file)
    user.pick(tmp_path / "empty.csv")
    assert ("empty.csv" in form.problem.text(), form.work_out.isEnabled()) == (True, False)

    user.click(form.example)
    form.at_coupons.setCurrentIndex(1)
    form.at_location.setCurrentIndex(1)
    user.click(form.work_out)
    assert "chosen for both" in form.problem.text()
    form.at_location.setCurrentIndex(2)
    form.member.material.choose(STEEL_MODULUS)
    user.click(form.work_out)
    assert "Stress factor: 3.23" in form.outcome.toPlainText()
    form.member.material.setCurrentIndex(0)
    assert not form.save_button.isEnabled()
    user.click(form.work_out)
    user.click(form.save_button)

    user.type("1.05\n", into=location_form.stress_factor)
    assert "worked out as 1.149" in location_form.problem.text()
    user.type("1.149\n", into=location_form.stress_factor)
    agree(user)
    user.page.panes.setCurrentWidget(user.page.locations)
    shown = user.page.locations.table.texts(0)
    assert (shown["Location"], shown["Stress factor"]) == ("Hinge", "1.149")
    assert "from simulated_two_gauges.csv" in shown["Source of the factor"]
    assert young.life == pytest.approx(0.2 * 1.149 ** standard_type().model.curve.exponent, rel=0.01)
