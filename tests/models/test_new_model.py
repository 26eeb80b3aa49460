"""A model that is added to the registry alone works in the command line, the window and the PDF.

`ShaftCase` and `ShaftResult` are also the example that `docs/explanation/architecture.md` points to.
"""

import json
from dataclasses import dataclass

import numpy as np
import pytest

from fli_app.charts.series import lines_chart
from fli_app.common.errors import FliError, FliWarning
from fli_app.exchange.cases.quantities import Stress
from fli_app.models import registry
from fli_app.models.case_schema import labelled
from fli_app.models.interface import DataTable, FormCase, Model, Result
from fli_app.models.published_check import CheckGroup, check_within
from fli_app.models.verification import table
from fli_app.services.presentation.headlines import Headline
from tests.reports.test_reports import lacks

CASE = 'kind = "shaft"\nname = "Axle"\nstress_range = "20 ksi"\n'


def sketch_shaft(pencil, case):
    pencil.plate((40, 50), width=220, height=26)
    pencil.text((150, 100), "A sketched shaft")


class ShaftCase(FormCase):
    """A made-up shaft that lasts a million cycles at 10 ksi, by an S-N curve."""

    key = "shaft"
    label = "Rotating shaft"
    sketch = sketch_shaft

    stress_range: Stress = labelled("Stress range")
    exponent: float = labelled("Exponent", default=3.0, gt=0)


def life_at(stress_range, exponent):
    return 1e6 * (10 / stress_range) ** exponent


@dataclass(frozen=True)
class ShaftResult(Result):
    case: ShaftCase
    life: float

    def as_json(self):
        return {"cycles": round(self.life)}

    def warnings(self, units):
        if self.life < 200_000:
            return [FliWarning("short_life", f"{units.stress.text(self.case.stress_range)} gives a short life.")]
        return []

    def headlines(self, units):
        return [Headline("Life", f"{self.life:,.0f} cycles", "by the S-N curve")]

    def figure_pages(self, compared, units):
        series = [(name, *result.curve(units)) for name, result in compared]
        return {"S-N curve": lambda: [lines_chart("Cycles to failure", "Stress range", series)]}

    def data_table(self, units):
        return DataTable(["Stress range", "Life"], np.transpose(self.curve(units)).tolist())

    def curve(self, units):
        stresses = np.array([10.0, 20.0, 40.0])
        return stresses * units.stress.per_internal, life_at(stresses, self.case.exponent)


def run_shaft(case, context):
    if case.stress_range > 100:
        raise FliError("The shaft yields at once.")
    return ShaftResult(case, life_at(case.stress_range, case.exponent))


def shaft_checks():
    yield check_within("A made-up source", "Life at 20 ksi", 125_000, life_at(20, 3), percent=1)


class BareResult(Result):
    """The least that a result can be."""

    def as_json(self):
        return {}

    def warnings(self, units):
        return []


@pytest.fixture
def register(tmp_path):
    (tmp_path / "shaft.toml").write_text(CASE)
    shipped = list(registry.MODELS)
    yield registry.MODELS.append
    registry.MODELS[:] = shipped


@pytest.fixture
def shaft(register, tmp_path):
    register(Model(ShaftCase, run_shaft, check_groups=[CheckGroup(shaft_checks)]))
    return tmp_path / "shaft.toml"


def test_the_command_line_runs_it(shaft, fli, tmp_path):
    assert json.loads(fli("run", shaft, "--json", "--unit", "in").stdout) == {
        "kind": "shaft",
        "cycles": 125_000,
        "warnings": [{"code": "short_life", "message": "20.0 ksi gives a short life."}],
    }
    text = fli("run", shaft, "--unit", "in", "-o", tmp_path / "curve.csv").stdout
    assert "Life: 125,000 cycles (by the S-N curve)" in text
    assert "(short_life)" in text
    lines = (tmp_path / "curve.csv").read_text(encoding="utf-8-sig").splitlines()
    assert lines == ["Stress range,Life", "10,1000000", "20,125000", "40,15625"]


@pytest.mark.parametrize(
    ("old", "new", "refusal"),
    [
        ("stress_range", "stress_rnage", "The nearest is “stress_range”"),
        ("20 ksi", "200 ksi", "The shaft yields at once."),
        ('"shaft"', '"axle"', "The kinds that FLI runs are: crack-growth, multiple-site, rate-fit, shaft."),
    ],
)
def test_the_command_line_refuses_a_bad_case_of_it(shaft, fli, old, new, refusal):
    shaft.write_text(CASE.replace(old, new))
    assert refusal in fli("run", shaft, status=1).stderr


def test_the_pdf_has_its_words_figure_sketch_inputs_and_table(shaft, fli, tmp_path, qapp):
    fli("run", shaft, "-o", tmp_path / "shaft.pdf")
    expected = ("Rotating shaft: Axle", "125,000 cycles", "gives a short life", "Cycles to failure", "A sketched shaft")
    assert lacks(tmp_path / "shaft.pdf", *expected, "Exponent 3.0", "Results by stress range") == []


def test_verify_lists_its_checks_last(shaft):
    [check] = table.check_groups()[-1].compute()
    assert (check.check, check.result) == ("Life at 20 ksi", "pass")


def test_the_window_has_its_form_and_runs_compares_and_reports_it(shaft, user, tmp_path):
    pane = user.start().window.open_models().cases()
    results = pane.results
    pane.model.type.choose("shaft")
    user.settle()
    assert list(pane.form.editors) == ["name", "notes", "stress_range", "exponent"]
    assert pane.model.sketch.isVisible()

    user.type("20\n", into=pane.form.editors["stress_range"])
    assert [card.value.text() for card in results.cards if card.isVisible()] == ["125,000 cycles"]
    assert "20.0 ksi gives a short life." in results.page.toPlainText()
    user.type("2\n", into=pane.form.editors["exponent"])
    assert [curve.name for curve in results.figures.plots[0].chart.curves] == ["Run (2)", "Run"]
    assert [plot.isVisible() for plot in results.figures.plots] == [True, False, False]

    user.click(results.report)
    user.save_as_pdf(tmp_path / "runs.pdf")
    user.form.reject()
    user.settle()
    assert lacks(tmp_path / "runs.pdf", "Runs compared", "250,000 cycles", "125,000 cycles") == []

    user.type("0\n", into=pane.form.editors["exponent"])
    assert pane.problem.text().startswith("Exponent is “0")


def test_a_model_needs_no_headlines_figures_or_table(register, user, fli, tmp_path):
    register(Model(ShaftCase, lambda case, context: BareResult()))
    case = tmp_path / "shaft.toml"
    fli("run", case, "-o", tmp_path / "bare.pdf")
    assert lacks(tmp_path / "bare.pdf", "Rotating shaft: Axle", "20 ksi") == []
    assert "has no table of results" in fli("run", case, "-o", tmp_path / "bare.csv", status=1).stderr

    pane = user.start().window.open_models().case
    pane.open(case)
    user.settle()
    assert pane.results.table.texts(0)["Run"] == "Axle"
    assert not any(widget.isVisible() for widget in (*pane.results.cards, *pane.results.figures.plots))
