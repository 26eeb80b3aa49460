from PySide6.QtCore import Qt

from tests.support.records import HEADER, imported, site_of
from tests.ui.test_files import FILE, open_file


def test_differences_are_listed_and_taken_only_with_the_box(user, workspace, tmp_path):
    imported(workspace, FILE)
    form = open_file(user.start(), tmp_path / "in.csv", HEADER + FILE.replace("0.5,0.5", "0.55,0.5"))
    shown = form.differences.table.texts(0)
    assert [shown[title] for title in ("Row", "Stored", "In the file")] == ["2", "2024-T3 0.500 in", "2024-T3 0.550 in"]
    assert (shown["Life used if not corrected"], form.save_button.isEnabled()) == ("50 % (In service)", False)
    user.click(form.differences.correct)
    assert (form.table.texts(0)["Outcome"], form.summary.text()[-24:]) == ("Corrects", "Would make 1 correction.")
    user.click(form.read_again_button)
    assert not form.differences.correct.isChecked()
    user.click(form.differences.correct)
    user.click(form.save_button)
    assert "went down from 50 %" in user.form.text()
    assert shown["Life used if corrected"].startswith(user.page.cards.life.value.text())


def test_a_corrected_reading_keeps_its_lot(user, workspace):
    rows = "B-1,2020-01-01,install,0.5,0.5,L1\nB-1,2020-10-27,reading,0.648,0.699,L2\n"
    imported(workspace, rows, header="bridge,date,event,2024-T3 (in),6061-T6 (in),lot\n")
    user.start().page.warnings.correct_asked.emit(site_of(workspace).last)
    user.settle()
    assert user.form.lot.isVisible()
    user.type("0.65", user.form.lengths.al2024)
    user.type("misread", user.form.signature.why)
    user.press(Qt.Key.Key_Return)
    site = site_of(workspace)
    assert (site.last.al2024, site.last.lot, site.codes) == (0.65, "L2", ["lot_changed"])
