"""Inspections, crack studies and decisions in the window, and the action that follows from them."""

from datetime import date

from PySide6.QtCore import Qt

from fli_app.models.demo import create_full_demo
from fli_app.records.bridges import ASSEMBLY
from fli_app.records.upkeep import DecisionKind, Finding
from fli_app.services.editing.workspace import Workspace
from fli_app.services.fleet.overview import assess_all
from fli_app.ui import theme
from tests.support.photos import album, picture
from tests.support.records import HALF_LIFE, RecordedBridge
from tests.support.upkeep import BridgeInUse, ago
from tests.ui.test_journeys import in_sight, printed


def hand_over(user, folder):
    folder.mkdir()
    user.menu("Hand over")
    user.type(f"{folder}\n", into=user.form.folder)
    user.answer("OK")
    [file] = folder.iterdir()
    return file


def merge(user, file):
    """Merge, and return what the preview led with."""
    user.menu("Merge another laptop")
    user.pick(file)
    first_row = user.form.table.texts(0)
    user.press(Qt.Key.Key_Return)
    user.press(Qt.Key.Key_Escape)
    return first_row


def study(user, stress_factor):
    user.menu("Study a crack")
    pane = user.window.open_models().case
    loading = pane.form.editors["loading"].form.editors
    user.type(stress_factor, into=loading["stress_ratio"])
    user.type("1\n", into=loading["dead_stress"])
    user.click(pane.results.save_study)
    user.type("An engineer\n", into=user.form.engineer)
    said = user.form.text()
    user.answer("OK")
    assert pane.results.age.text() == ""
    return said


def timeline_of(user):
    user.page.panes.setCurrentWidget(user.page.timeline)
    return user.page.timeline


def test_a_maintainers_crack_comes_back_from_the_engineer_as_a_restriction(user, workspace, tmp_path):
    BridgeInUse(workspace)
    picture(1).save(tmp_path / "crack.jpg")
    user.start()
    assert user.page.banner.title.text() == "No action before the next reading"
    user.shortcut("j")
    user.type("C\t0.3\tSplice <3>\t\tA maintainer")
    user.click(user.form.photo_field.add_button)
    user.pick(tmp_path / "crack.jpg")
    user.type("At the third rivet\n")
    assert user.page.banner.title.text() == "Do not use until an engineer has decided"
    from_maintainer = hand_over(user, tmp_path / "to the engineer")

    engineers = Workspace(tmp_path / "engineer.db")
    user.start(engineers)
    assert "Do not use" in str(merge(user, from_maintainer))
    assert [caption for _bridge, caption, _picture in album(engineers)] == ["At the third rivet"]
    assert "The crack must be measured again by" in study(user, "0.4")
    user.shortcut("1")
    user.shortcut("d")
    user.type("Res\t40\t\t\t\tUntil the splice is changed")
    assert user.form.action_title.text() == "Use only within the stated limit"
    user.type("\n")
    from_engineer = hand_over(user, tmp_path / "to the maintainer")

    user.start(workspace)
    assert "Restricted" in str(merge(user, from_engineer))
    banner = user.page.banner
    assert banner.title.text() == "Use only within the stated limit"
    assert banner.reason.text().startswith("Allowed: vehicles of at most 40 tons. Decided by An engineer on")
    assert "The crack of 0.300 in at Splice <3> must be measured again by" in banner.further.text()
    assert user.window.bridges.sidebar.table.texts(0)["Action"] == "Restricted"
    assert in_sight(user.window, banner, user.page.cards)
    timeline = timeline_of(user).table
    assert [timeline.texts(row)["Event"] for row in range(4)] == ["Decision", "Crack study", "Inspection", "Reading"]
    report = printed(user, tmp_path / "report.pdf")
    assert report.index("Use only within the stated limit Allowed: vehicles of at most 40") < report.index(
        "Life consumed"
    )
    for part in ("Timeline", "Until the splice is changed", "Crossings left", "Photos", "At the third rivet"):
        assert part in report


def test_do_not_cross_in_a_study_shows_on_the_fleet_tab(user, workspace):
    BridgeInUse(workspace).inspect()
    user.start()
    assert "The crack is critical" in study(user, "1")
    fleet = user.window.open_fleet()
    assert (fleet.table.texts(0)["Action"], fleet.tasks.texts(0)["To do"]) == ("Do not use", "Keep out of use")
    assert "is critical" in fleet.tasks.texts(0)["Why"]


def test_the_report_of_a_bridge_under_review_says_what_to_do(user, workspace, tmp_path):
    BridgeInUse(workspace, crossings=8000, read_ago=1)
    report = printed(user.start(), tmp_path / "report.pdf")
    assert report.index("Tell the fleet engineer now It has used 80 %") < report.index("Life consumed")


def test_the_list_is_green_only_where_there_is_no_action(user, workspace):
    BridgeInUse(workspace, "B-1", crossings=3000)
    BridgeInUse(workspace, "B-2", read_ago=971)
    model = user.start().window.bridges.sidebar.table.model()

    def colour(icon):
        return icon.pixmap(32, 32).toImage().pixelColor(16, 16).name()

    icons = [model.index(row, 0).data(Qt.ItemDataRole.DecorationRole) for row in (0, 1)]
    green = theme.colours().in_service
    assert [colour(icon) == green for icon in (*icons, theme.status_icon("in_service"))] == [True, False, False]


def test_a_refused_decision_keeps_what_was_typed_and_a_repair_closes_its_crack(user, workspace):
    site = BridgeInUse(workspace)
    crack = site.inspect()
    user.start().shortcut("d")
    form = user.form
    form.kind.choose(DecisionKind.RESTRICT)
    user.type("heavy", into=form.tons)  # which a repair does not read
    form.kind.choose(DecisionKind.REPAIR)
    user.click(form.findings[crack])
    user.type("Fit a doubler\n", into=form.reason)
    assert ("name is empty" in form.problem.text(), form.reason.text()) == (True, "Fit a doubler")
    user.type("An engineer\n", into=form.engineer)

    timeline = timeline_of(user)
    assert timeline.table.texts(0)["State"] == "To be done"
    user.click(timeline.done_action)
    user.type("\n")
    assert (site.states, site.action.code, timeline.done_action.isEnabled()) == (["Done", "Repaired"], "none", False)


def test_an_inspection_is_measured_again_corrected_and_voided_from_the_timeline(user, workspace):
    site = BridgeInUse(workspace)
    first = site.inspect()
    timeline = timeline_of(user.start())
    user.click(timeline.measure_action)
    user.type("0.2\t\t\tAn inspector\n")
    [verdict] = site.assessment.cracks
    assert (verdict.crack.id, verdict.crack.length) == (first.id, 0.2)

    timeline.table.select(verdict.crack.latest.id)
    user.click(timeline.correct_action)
    user.type("0.15", into=user.form.length)
    user.type("misread\n", into=user.form.signature.why)
    assert "0.150 in" in user.page.banner.reason.text()
    user.click(timeline.history_action)
    assert [user.form.table.texts(row)["What"] for row in (0, 1)] == ["corrected", "recorded"]
    user.press(Qt.Key.Key_Escape)
    user.click(timeline.void_action)
    user.type("another bridge\n")
    assert (site.states, "0.100 in" in user.page.banner.reason.text()) == (["Voided", "Unassessed"], True)


def test_a_window_that_stays_open_for_days_works_the_actions_out_again(user, workspace, monkeypatch):
    BridgeInUse(workspace, crossings=3000, read_ago=0)
    user.start()
    assert user.page.banner.title.text().startswith("No action")

    class NextYear(date):
        @classmethod
        def today(cls):
            return ago(-365)

    for module in ("ui.state", "services.assessment.bridge_detail", "services.assessment.evaluation"):
        monkeypatch.setattr(f"fli_app.{module}.date", NextYear)
    user.window.state.day_timer.timeout.emit()
    user.settle()
    assert user.page.banner.title.text().startswith("Read the coupons")


def test_a_lab_assembly_shows_no_status_and_no_action(user, workspace):
    RecordedBridge(workspace, "Rig", kind=ASSEMBLY).read(1, *HALF_LIFE, cycles=5000)
    tab = user.start().window.bridges
    assert (tab.page.banner.isVisible(), tab.page.cards.status.isVisible()) == (False, False)
    assert not any(action.isEnabled() for action in (tab.inspection_action, tab.decision_action, tab.crack_action))


def test_the_demo_has_every_action_finding_and_decision_and_opens_on_a_bridge(user, tmp_path):
    demo, first_id = create_full_demo(tmp_path)
    logbooks = demo.logbooks([bridge.id for bridge in demo.bridges()])
    assert {one.action.code for one in assess_all(demo) if one.action} == {
        "stop",
        "restrict",
        "refer",
        "read",
        "check",
        "none",
    }
    assert {decision.kind for logbook in logbooks for decision in logbook.decisions} == set(DecisionKind)
    assert {inspection.finding for logbook in logbooks for inspection in logbook.inspections} == set(Finding)
    assert all(logbook.bridge.simulated for logbook in logbooks if logbook.upkeep)
    assert len(album(demo)) == 1
    assert user.start(demo, demo_bridge=first_id).page.banner.title.text() == "Use only within the stated limit"
