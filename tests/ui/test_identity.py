from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QPushButton

from fli_app.services.identity import joining
from fli_app.services.presentation.wording import bridge_description
from fli_app.ui.identity import question
from tests.support.laptops import FIRST_YEAR, SECOND_YEAR, fleet_of, one_pair, under_two_names
from tests.support.records import FULL_LIFE, HALF_LIFE, HEADER, RecordedBridge, imported
from tests.ui.test_files import open_file


def shown(user):
    assessment = user.window.bridges.detail.assessment
    return assessment.bridge.name, round(100 * assessment.life.estimate)


def test_the_warning_leads_to_a_join_and_the_join_is_undone(user, workspace):
    under_two_names(workspace)
    user.start()
    [decide] = [button for button in user.page.warnings.findChildren(QPushButton) if button.text() == "Decide…"]
    user.click(decide)
    form = user.form
    assert [form.question.table.texts(row)["Life consumed"] for row in range(3)] == ["54 %", "54 %", "108 %"]
    assert (form.question.table.texts(2)["Bridge"], len(workspace.bridges())) == ("If joined", 2)
    user.click(form.save_button)
    assert form.problem.text() == "Choose one of the answers."
    user.click(form.question.answers.button(question.KEEP_SECOND_NAME))
    user.click(form.save_button)
    assert (shown(user), len(user.window.state.fleet.rows)) == (("AVLB-017", 108), 1)
    assert bridge_description(user.window.bridges.detail.logbook) == "Also called AVLB 017 · AVLB · Load class 60 tons"

    user.menu("Undo a join")
    user.type("two serial plates\n", into=user.form.signature.why)
    assert "went down from 108 % to 54 %" in user.form.text()
    assert [codes for _life, codes in fleet_of(workspace).values()] == [["similar_name"]] * 2


def test_all_similar_names_are_decided_in_one_form(user, workspace):
    under_two_names(workspace)
    under_two_names(workspace, "B-1", "B 1")
    user.start().menu("Check similar names")
    form = user.form
    for answer in (question.TWO_BRIDGES, question.KEEP_SECOND_NAME):
        assert form.question.answers.checkedId() == -1
        user.click(form.question.answers.button(answer))
        user.click(form.save_button)
    assert user.form is None
    assert fleet_of(workspace) == {"AVLB-017": (54, []), "AVLB 017": (54, []), "B-1": (108, [])}


def test_long_names_leave_the_figures_in_sight(user, workspace):
    under_two_names(workspace, "AVLB-017 of the 2nd Engineer Battalion", "AVLB 017 of the 2nd Engineer Battalion")
    user.start().menu("Check similar names")
    table = user.form.question.table
    assert table.horizontalHeader().length() <= table.viewport().width()
    assert table.rowViewportPosition(2) + table.rowHeight(2) <= table.viewport().height()


def test_adding_a_bridge_with_a_similar_name_asks_first(user, workspace):
    RecordedBridge(workspace, "A-1")
    RecordedBridge(workspace, "<b>B-17").read(300, *HALF_LIFE)
    user.start().shortcut("n")
    form = user.form
    user.type("<b>B 017\n")
    assert (user.form.text().splitlines()[0], user.form.textFormat()) == (
        "Is “<b>B 017” the bridge “<b>B-17”?",
        Qt.TextFormat.PlainText,
    )
    user.click(user.form.button(QMessageBox.StandardButton.Cancel))
    assert (user.form, form.name.text()) == (form, "<b>B 017")
    user.click(form.save_button)
    user.answer("Yes, open it")
    assert (user.form, shown(user), len(workspace.bridges())) == (None, ("<b>B-17", 50), 2)

    user.shortcut("n")
    user.type("A1\n")
    user.answer("No, it is another bridge")
    assert fleet_of(workspace) == {"<b>B-17": (50, []), "A-1": (None, []), "A1": (None, [])}


def test_renaming_a_bridge_to_a_similar_name_offers_to_join(user, workspace):
    under_two_names(workspace, second="17")
    user.start().shortcut("e")
    user.type("AVLB17\n", into=user.form.name)
    user.answer("Yes, join them")
    assert shown(user) == ("AVLB-017", 108)


def test_a_bridge_is_parted(user, workspace):
    ids = under_two_names(workspace)
    user.start().menu("Part into two")
    assert "No merge or join" in user.form.text()
    user.answer("OK")
    joining.join(workspace, *ids)
    user.start().menu("Part into two")
    form = user.form
    user.press(Qt.Key.Key_Space)
    assert form.name.text() == "AVLB 017"
    user.type("two serial plates\n", into=form.signature.why)
    assert user.form.text().startswith("Parted “AVLB 017” from “AVLB-017”.")
    assert fleet_of(workspace) == {"AVLB-017": (54, []), "AVLB 017": (54, [])}


def test_an_entry_is_moved(user, workspace):
    RecordedBridge(workspace).read(300, *HALF_LIFE).read(600, *FULL_LIFE)
    RecordedBridge(workspace, "B-2")
    user.start().menu("Move to another bridge")
    form = user.form
    user.type("wrong row\n", into=form.signature.why)
    assert form.problem.text() == "Choose the bridge to move it to."
    form.target.setCurrentIndex(1)
    user.click(form.save_button)
    user.answer("OK")
    assert (shown(user), fleet_of(workspace)["B-2"]) == (("B-1", 50), (100, []))


def test_an_import_waits_for_the_answer_about_a_similar_name(user, workspace, tmp_path):
    imported(workspace, one_pair("AVLB-017", FIRST_YEAR))
    form = open_file(user.start(), tmp_path / "in.csv", HEADER + one_pair("AVLB 017", SECOND_YEAR))
    assert (form.save_button.isEnabled(), form.names.table.texts(0)["Bridge"]) == (False, "AVLB-017")
    user.click(form.names.same_button)
    user.sees(form.summary, "new bridges: 0")
    user.click(form.save_button)
    assert shown(user) == ("AVLB-017", 108)
