import pytest
from PySide6.QtWidgets import QLineEdit

from fli_app.records.shipped import preset_curves, standard_type
from fli_app.solver.damage import Location
from fli_app.solver.sn_curve import SNCurve
from fli_app.ui.widgets.fields import FieldError
from tests.support.records import RecordedBridge, after
from tests.support.type_edits import agree, review


@pytest.fixture
def site(workspace):
    return RecordedBridge(workspace).read(1000, *after(16.5, 5000))


def test_editing_a_type_changes_its_bridges_figures_and_status(user, site):
    user.start().shortcut("t")
    user.type("8,000", into=user.form.curve.cycles)
    user.type("60\t85", into=user.form.watch)
    agree(user)
    assert (user.page.cards.life.value.text(), user.page.cards.status.value.text()) == ("62 %", "Review")
    assert user.window.state.fleet.rows[site.id].assessment.status == "review"


def test_saving_in_other_units_without_a_change_stores_nothing(user, workspace):
    user.start().menu("Millimetres")
    user.shortcut("t")
    user.type("\n")
    assert user.form is None
    assert len(workspace.revisions(workspace.bridge_types()[0])) == 1


def test_locations_with_the_types_curve_a_preset_and_their_own(user, site, workspace):
    user.start().page.panes.setCurrentWidget(user.page.locations)
    user.click(user.page.locations.edit)
    form = user.form
    user.click(form.add)
    user.type("Hinge\t1,2\n")
    user.click(form.add)
    user.form.curve_choice.choose(preset_curves()["AASHTO steel E"])
    user.type("hinge\t1\n")
    assert "name of its own" in user.form.problem.text()
    user.type("Weld\n", into=user.form.name)
    user.click(form.add)
    user.type("Pin\t0.9\t\t20\t50000\t3\t12\t5\t6\n", into=user.form.name)
    user.click(form.add)
    user.type("Mistake\t2\n")
    form.table.selectRow(3)
    user.click(form.remove)
    review(user)
    user.answer("They are on aluminium")
    user.click(user.form.save_button)
    assert workspace.bridge_types()[0].model.locations == (
        Location("Hinge", 1.2),
        Location("Weld", 1, preset_curves()["AASHTO steel E"]),
        Location("Pin", 0.9, SNCurve(20, 50_000, 3, 12, 5, 6)),
    )
    assert (user.page.cards.life.title.text(), user.page.cards.life.value.text()) == ("Life consumed at Hinge", "95 %")
    assert [row[0] for row in user.page.locations.table.rows] == ["Hinge", "Coupon site", "Pin", "Weld"]


def test_a_new_type_leaves_the_old_one_alone_and_can_be_given_to_a_bridge(user, site, workspace):
    user.start().shortcut("t")
    user.form.type_choice.choose("")
    user.type("Heavy\t\t5000\n", into=user.form.name)
    old, new = workspace.bridge_types()
    assert (old.model, new.name) == (standard_type().model, "Heavy")
    user.shortcut("e")
    user.form.bridge_type.choose(new.id)
    agree(user)
    assert user.page.cards.life.value.text() == "100 %"

    user.shortcut("t")
    user.type("4", into=user.form.curve.exponent)
    user.form.type_choice.choose(old.id)
    assert (user.form.curve.exponent.text(), "Save or cancel" in user.form.problem.text()) == ("4", True)


def test_an_impossible_type_is_refused(user, workspace):
    user.start().shortcut("t")
    user.type("0.28\n", into=user.form.curve.exponent)
    assert "not 1/m" in user.form.problem.text()
    assert workspace.bridge_types()[0].model == standard_type().model


@pytest.mark.parametrize("key", ["t", "n", "i"])
def test_a_tall_form_fits_a_small_screen_and_scrolls_to_a_refused_field(user, site, key):
    user.start().shortcut(key)
    form = user.form
    assert form.field_area.verticalScrollBar().maximum() == 0
    assert form.minimumSizeHint().width() <= 865
    assert form.minimumSizeHint().height() <= 400

    form.resize(865, 400)
    user.settle()
    lowest = max(
        (field for field in form.field_area.findChildren(QLineEdit) if field.isVisible()),
        key=lambda field: field.mapTo(form, field.rect().center()).y(),
    )
    assert lowest.visibleRegion().isEmpty()
    form.refuse(FieldError("Check this.", lowest))
    user.settle()
    assert not lowest.visibleRegion().isEmpty()
