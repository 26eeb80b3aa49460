"""The Models tab."""

import json
import tomllib

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from fli_app.models.case_schema import form_entries
from fli_app.models.crack_growth.case_keys import CrackGrowthCase
from fli_app.models.crack_growth.geometries.registry import GEOMETRIES
from fli_app.models.examples import examples
from fli_app.models.run_colours import RUN_COLOURS, RunColours
from fli_app.models.typesetting import typeset
from fli_app.models.verification import table
from fli_app.painting.colours import LIGHT
from tests.reports.test_reports import lacks
from tests.support.records import RecordedBridge, after

BASELINE = "350WT, constant amplitude"


@pytest.fixture
def pane(user):
    user.start()
    user.shortcut("4")
    user.click(user.window.open_models().gallery.new_case)
    return user.window.open_models().case


def field(pane, *keys):
    editor = pane.form.editors[keys[0]]
    return editor.form.editors[keys[1]] if keys[1:] else editor


def example(user, pane, name):
    tab = user.window.open_models()
    tab.panes.setCurrentWidget(tab.gallery)
    user.click(next(card for card in tab.gallery.cards if card.example.name == name))


def life(pane):
    return pane.results.cards[0].value.text()


def test_the_tab_opens_on_the_gallery_which_the_keyboard_can_use(user):
    user.start().window.open_models()
    tab = user.start().window.open_models()  # an empty form is not a remembered case
    user.settle()
    cards = tab.gallery.cards
    assert (tab.gallery.isVisible(), tab.case.results.runs, tab.busy) == (True, [], False)
    assert [card.accessibleName() for card in cards] == list(examples())
    assert all(card.example.sketch and card.example.summary.endswith(".") for card in cards)
    cards[1].setFocus()
    user.press(Qt.Key.Key_Down)
    below = QApplication.focusWidget()
    assert (below.x(), below.y() > cards[1].y()) == (cards[1].x(), True)
    for key in (Qt.Key.Key_Up, Qt.Key.Key_Left, Qt.Key.Key_Return):
        user.press(key)
    assert (tab.case.isVisible(), life(tab.case)) == (True, "90,965 cycles")


def test_a_run_keeps_its_colour_in_every_chart(user, pane):
    def colours_in(plot):
        return {curve.name: curve.colour for curve in plot.chart.curves if curve.name.startswith(BASELINE)}

    results = pane.results
    lengths, rates, _ = results.figures.plots
    example(user, pane, BASELINE)
    first = colours_in(lengths)
    for load in ("50\n", "40\n"):
        user.type(load, into=field(pane, "loading", "max"))
    all_three = colours_in(lengths)
    assert first.items() < all_three.items()
    assert len(set(all_three.values())) == 3
    results.table.select_row(2)
    assert colours_in(lengths) == colours_in(rates) == all_three
    user.click(results.remove)
    assert colours_in(lengths).items() == all_three.items() - first.items()


def test_runs_beyond_the_last_colour_still_differ_when_plotted_together():
    colours = RunColours()
    for name in "abcdefg":
        colours.add(name)
    assert not colours.make_distinct("bg")
    assert colours.make_distinct("gab")
    assert [colours.by_name[name] for name in "abg"] == list(RUN_COLOURS[:3])


def test_a_part_that_fails_at_once_is_marked_on_screen_and_on_paper(user, pane, tmp_path):
    user.menu("Light")
    card = pane.results.cards[0]
    example(user, pane, BASELINE)
    user.type("200\n", into=field(pane, "loading", "max"))
    assert (card.icon.isVisible(), card.value.palette().windowText().color().name()) == (True, LIGHT.life_used)
    user.click(pane.results.report)
    user.save_as_pdf(tmp_path / "r.pdf")
    user.form.reject()
    assert not lacks(tmp_path / "r.pdf", "■ Life: 0 cycles", "■ Fails: The initial crack", "Gross stress")
    pane.results.table.select_row(1)
    assert (card.icon.isVisible(), card.value.palette().windowText().color().name()) == (False, LIGHT.text)


def test_a_formula_is_set_with_its_words_upright():
    assert typeset("da/dN = C Kmax^2, for a crack <b1>").html() == (
        "d<i>a</i>/d<i>N</i> = <i>C</i> <i>K</i><sub>max</sub><sup>2</sup>, for a crack &lt;b1&gt;"
    )


def test_a_case_from_the_keyboard_saved_and_run_as_a_command(user, pane, fli, tmp_path):
    assert pane.results.currentIndex() == 0
    user.menu("Millimetres")
    user.type(
        "Span <A>\t\t\t100\t5,0\t\t15\t\t32\tP\t4.45e-12\t3,06\tm\tM\t\t\t\t\t\t\t\t60 kN\t\t0,1\n",
        into=field(pane, "name"),
    )
    assert (pane.problem.isVisible(), field(pane, "geometry", "thickness").text()) == (False, "5.0 mm")
    user.shortcut("S")
    user.pick(tmp_path / "case.toml")
    cycles = json.loads(fli("run", tmp_path / "case.toml", "--json").stdout)["cycles"]
    assert (life(pane), pane.results.name.text()) == (f"{cycles:,} cycles", "Span <A>")
    assert cycles == pytest.approx(90_287, abs=600)


@pytest.mark.parametrize("name", examples())
def test_every_example_runs_and_comes_back_from_the_form_as_it_was(user, pane, fli, name, tmp_path):
    example(user, pane, name)
    found = json.loads(fli("run", examples()[name], "--json").stdout)
    assert pane.results.age.text() == ""
    assert int(life(pane).split()[0].replace(",", "")) == pytest.approx(
        found["cycles"], rel=0.005 * ("simulated" in found)
    )
    assert all(plot.chart.drawn_curves for plot in pane.results.figures.plots[:2])
    for page in range(pane.results.figures.pages.count()):
        pane.results.figures.pages.setCurrentIndex(page)
        assert not pane.grab().isNull()
    user.menu("Save case")
    user.pick(tmp_path / "saved.toml")
    assert json.loads(fli("run", tmp_path / "saved.toml", "--json").stdout) == found


def test_every_type_has_a_form_and_a_sketch_and_what_was_typed_comes_back(user, pane):
    example(user, pane, "350WT, overloads, modified Wheeler")
    before, sketches = pane.form.get(), set()
    for entry in filter(lambda key_entry: key_entry.types, form_entries(CrackGrowthCase)):
        editor = field(pane, entry.key)
        for option in entry.types.options:
            editor.type.choose(option.key)
            assert (
                {key_entry.key for key_entry in form_entries(option)}
                == set(editor.form.editors)
                == set(option.model_fields) - {"type"}
            )
            sketches.add(editor.sketch.grab().toImage().constBits().tobytes() if entry.key == "geometry" else b"")
        editor.type.choose(before[entry.key]["type"])
    assert (pane.form.get(), len(sketches)) == (before, len(GEOMETRIES) + 1)


def test_a_refusal_points_at_its_field_and_the_old_result_is_marked(user, pane):
    example(user, pane, BASELINE)
    user.type("1.2\n", into=field(pane, "loading", "R"))
    assert pane.problem.text().startswith("Loading: Load ratio R is 1.2.")
    assert QApplication.focusWidget() is field(pane, "loading", "R")
    assert "not the results of the form" in pane.results.age.text()
    user.type("0.1", into=field(pane, "loading", "R"))
    user.type("60\n", into=field(pane, "final_crack"))  # the field had mm, and the window has inches
    assert "2.362 in, is at or past the edge" in pane.problem.text()
    user.type("\n", into=field(pane, "initial_crack"))
    assert "needs one of “Initial crack” and" in pane.problem.text()


def test_runs_are_compared_exported_and_put_back(user, pane, tmp_path):
    results = pane.results
    example(user, pane, BASELINE)
    user.type("50\n", into=field(pane, "loading", "max"))
    user.menu("Run")
    assert [curve.name for curve in results.figures.plots[0].chart.curves] == [f"{BASELINE} (2)", BASELINE]
    user.click(results.report)
    user.save_as_pdf(tmp_path / "r.pdf")
    user.form.reject()
    assert not lacks(tmp_path / "r.pdf", life(pane), "90,965 cycles", "50 kN", "Yuen")
    results.table.select_row(1)
    user.click(results.export)
    user.pick(tmp_path / "r.csv")
    user.form.reject()
    assert (tmp_path / "r.csv").read_text(encoding="utf-8").splitlines()[-1].startswith("90965.")
    user.click(results.edit)
    assert (field(pane, "loading", "max").text(), results.age.text()) == ("60 kN", "")
    results.table.toggled.emit(results.runs[0])
    assert len(results.figures.plots[0].chart.curves) == 1
    user.menu("Millimetres")
    assert (results.cards[1].caption.text(), results.figures.plots[0].chart.title) == (
        "at a = 32.00 mm",
        "Crack length a (mm)",
    )
    user.click(results.remove)
    user.click(results.remove)
    assert results.currentIndex() == 0


def test_a_long_run_is_cancelled(user, pane, qtbot):
    example(user, pane, "2014-T6, strain record of a crossing")
    user.type("1 GPa", into=field(pane, "loading", "modulus"))
    field(pane, "every_cycle").click()
    pane.run()
    user.sees(pane.job.stage, "Growing the crack")
    user.click(pane.job.cancel)
    assert (pane.problem.text().startswith("Cancelled"), len(pane.results.runs)) == (True, 1)


def test_typing_is_neither_thrown_away_unasked_nor_lost_on_closing(user, pane):
    user.type("12 mm", into=field(pane, "initial_crack"))
    example(user, pane, BASELINE)
    user.press(Qt.Key.Key_Return)
    pane = user.start().window.open_models().case
    assert (field(pane, "initial_crack").text(), pane.isVisible()) == ("12 mm", True)
    example(user, pane, BASELINE)
    user.click(next(button for button in user.form.buttons() if "Discard" in button.text()))
    user.type("50\n", into=field(pane, "loading", "max"))
    slower = life(pane)
    user.menu("New case")
    user.type("0.5\t", into=field(pane, "initial_crack"))
    assert field(pane, "initial_crack").text() == "0.5 in"
    field(pane, "initial_crack").clear()
    pane = user.start().window.open_models().case
    user.click(pane.earlier.actions()[0])
    assert life(pane) == slower != "90,965 cycles"


def test_a_field_that_types_share_keeps_its_latest_value(user, pane):
    example(user, pane, BASELINE)
    loading = field(pane, "loading")
    loading.type.choose("overloads")
    user.type("70", into=field(pane, "loading", "max"))
    user.type("16, 20,5 mm", into=field(pane, "loading", "at"))
    assert loading.get()["at"] == ["16 mm", "20.5 mm"]
    loading.type.choose("blocks")
    assert loading.get()["blocks"] == [{"max": "70 kN", "R": 0.1}]
    loading.type.choose("constant")
    assert loading.get() == {"type": "constant", "max": "70 kN", "R": 0.1}


def test_a_case_is_opened_with_its_file_and_a_bad_one_is_refused(user, pane, tmp_path):
    text = examples()[BASELINE].read_text().split("[loading]")[0] + '[loading]\ntype = "sequence"\nfile = "p.txt"\n'
    (tmp_path / "p.txt").write_text("0.1\n1\n")
    (tmp_path / "bad.toml").write_text(text + 'scael = "120 MPa"')
    (tmp_path / "good.toml").write_text(text + 'scale = "120 MPa"')
    user.menu("Open case")
    user.pick(tmp_path / "bad.toml")
    assert "The nearest is “scale”" in user.form.text()
    user.form.reject()
    user.menu("Open case")
    user.pick(tmp_path / "good.toml")
    assert pane.results.runs[0].result.analysis.growth.life == pytest.approx(90_965, rel=1.5e-4)
    (tmp_path / "sub").mkdir()
    user.menu("Save case")
    user.pick(tmp_path / "sub" / "c.toml")
    assert tomllib.loads((tmp_path / "sub" / "c.toml").read_text())["loading"]["file"] == "../p.txt"
    (tmp_path / "p.txt").write_text("0.1\n1.5\n")
    user.click(pane.results.report)
    assert "p.txt has changed" in user.form.text()
    assert "p.txt has changed" in pane.results.age.text()


def test_blocks_are_added_and_removed(user, pane):
    example(user, pane, "2014-T6, crack at a rivet hole")
    blocks = field(pane, "loading", "blocks")
    user.click(blocks.add)
    user.type("50 MPa\t\t0\t10,000")
    assert blocks.get()[2] == {"max": "50 MPa", "R": 0, "cycles": 10_000}
    user.press(Qt.Key.Key_Tab)
    assert QApplication.focusWidget() is blocks.add
    blocks.forms[0].rows.itemAt(0, blocks.forms[0].rows.ItemRole.FieldRole).widget().click()
    assert [row["max"] for row in blocks.get()] == ["95 MPa", "50 MPa"]


def test_a_crack_found_on_a_bridge(user, workspace):
    site = RecordedBridge(workspace).read(1000, *after(16.5, 5000))
    user.start(workspace).menu("Study a crack")
    user.type("0.05\tSplice\t\tAn inspector\n")
    pane = user.window.open_models().case
    assert pane.isVisible()
    field(pane, "geometry").type.choose("hole")
    field(pane, "name").clear()
    for text, *keys in (
        ("0.75", "geometry", "diameter"),
        ("0.05", "initial_crack"),
        ("0.6", "loading", "stress_ratio"),
    ):
        user.type(text, into=field(pane, *keys))
    user.type("0\n", into=field(pane, "loading", "dead_stress"))
    left = pane.results.runs[0].result.analysis.on_bridge
    titles, interval = [card.title.text() for card in pane.results.cards], pane.results.cards[3].value.text()
    assert titles == ["Crossings left", "Ended by", "Critical crack", "Inspect within"]
    assert 0.98 < int(interval.split()[0].replace(",", "")) / (left.crossings.low / 2) <= 1
    assert (pane.results.age.text(), pane.results.name.text()) == ("", "Crack on B-1")
    site.read(1100, *after(16.5, 6000))
    user.window.state.bridge_changed.emit(site.id)
    assert "records have changed" in pane.results.age.text()

    RecordedBridge(workspace, "B-2").read(1000, *after(16.5, 7000))
    user.menu("Reload")
    field(pane, "loading", "bridge").choose("B-2")
    user.menu("Run")
    assert pane.results.name.text() == "Crack on B-2"
    user.type("Found on B-1\n", into=field(pane, "name"))
    assert pane.results.name.text() == "Found on B-1 (traffic of B-2)"


def test_ones_own_material_is_added_used_and_withdrawn(user, pane, fli, tmp_path):
    example(user, pane, BASELINE)
    user.shortcut("F")
    library = user.window.open_models().materials
    user.type("chen")
    assert len(library.table.rows) == 8
    assert not library.withdraw.isEnabled()
    user.click(library.add)
    user.type("Mine <1>\tOur tests\t\t1e-11\t3\n")
    assert "Unit of da/dN is missing" in user.form.problem.text()
    user.type("m\tM\t10 MPa*m^0.5\t30 MPa*m^0.5\t\t\t200 MPa*m^0.5\n")
    assert "Toughness\n182.0 ksi√in" in library.page.toPlainText()
    assert library.plot.chart.drawn_curves
    user.click(library.use)
    user.menu("Run")
    assert "that Mine <1> was measured over" in pane.results.page.toPlainText()
    user.menu("Save case")
    user.pick(tmp_path / "c.toml")
    assert f"{json.loads(fli('run', tmp_path / 'c.toml', '--json').stdout)['cycles']:,} cycles" == life(pane)
    library.withdraw.click()
    user.settle()
    user.type("wrong\n")
    assert "Mine <1>" not in [row.material.name for row in library.table.rows]
    user.menu("Run")
    assert "no material “Mine <1>”" in pane.problem.text()


def test_the_checks_are_those_of_the_command(user, pane):
    user.menu("Verify")
    checks = user.window.open_models().checks
    assert checks.tally.text() == table.tally(checks.checks)
    assert len(checks.table.rows) > 250
    checks.only.choose("not_reproduced")
    user.type("PMMA", into=checks.search)
    checks.table.select_row(0)
    assert (len(checks.table.rows), checks.table.texts(0)["Computed"]) == (1, "11,839")
    assert "25 mm is assumed" in checks.detail.text()


def test_each_model_has_its_own_pages_and_the_form_keeps_both(user, pane, tmp_path):
    figures = pane.results.figures
    example(user, pane, "Splice doubler angle")
    assert [figures.pages.tabText(index) for index in range(figures.pages.count())] == ["Growth", "Finite elements"]
    figures.pages.setCurrentIndex(1)
    assert [view.isVisible() for view in (*figures.pictures, figures.plots[2])] == [True, True, False, True]
    figures.pictures[1].save_image(tmp_path / "mesh.png")
    image = QImage(str(tmp_path / "mesh.png"))
    assert len({image.pixel(x, image.height() // 2) for x in range(image.width())}) > 20
    doubler = pane.model.get()
    pane.model.type.choose("multiple-site")
    user.menu("Run")
    assert pane.problem.text().startswith("Thickness t is missing.")
    pane.model.type.choose("crack-growth")
    assert (pane.model.get(), pane.problem.isVisible()) == (doubler, False)
    example(user, pane, "Multiple-site damage")
    assert (figures.pages.isVisible(), pane.results.cards[1].value.text()) == (False, "12 %")
    pane.results.table.toggled.emit(pane.results.runs[1])
    user.click(pane.results.report)
    user.save_as_pdf(tmp_path / "both.pdf")
    assert not lacks(tmp_path / "both.pdf", "Runs compared", "Splice doubler angle", "Holes broken through")


def test_what_was_typed_for_another_type_or_model_is_kept(user, pane):
    user.type("100 mm", into=field(pane, "geometry", "width"))
    field(pane, "geometry").type.choose("lap-joint")
    user.type("20 mm", into=field(pane, "geometry", "width"))
    field(pane, "geometry").type.choose("corner-crack")
    assert field(pane, "geometry", "width").text() == "100 mm"
    pane.model.type.choose("multiple-site")
    pane._safe = pane.model.get()  # as if it had been saved
    user.menu("New case")
    assert "neither run nor saved" in user.form.text()
