"""What turns up while a case and its files are read reaches the result of every model."""

import json
from pathlib import Path

import pytest
import tomli_w

from fli_app.exchange.cases.reading import read_case_file, validate_section
from fli_app.models.rate_laws.case_keys import NewMaterialSection
from fli_app.models.rate_laws.material import new_material

EXAMPLES = Path(__file__).parents[2] / "resources" / "examples"
LAW = {"type": "table", "file": "t.csv", "rate_unit": "m/cycle", "k_unit": "MPa*m^0.5", "R": 0.5}
KMAX = "da/dN,Kmax,note\n1.25e-12,1,a\n1e-08,20,b\n8e-08,40,c\n6.4e-07,80,d\n"


def test_a_table_of_kmax_gives_the_closed_form_life(case):
    found = case(
        law=LAW,
        files={"t.csv": KMAX},
        geometry={"width": None},
        loading={"max": "200 MPa", "R": 0.5},
        initial_crack="5 mm",
        final_crack="20 mm",
    )
    assert found["cycles"] == pytest.approx(253_975, abs=2)
    assert {"converted_column", "unused_columns"} <= set(found["codes"])


def test_another_model_warns_of_an_unlikely_unit_too(fli, tmp_path):
    cases = map(read_case_file, sorted(EXAMPLES.rglob("*.toml")))
    data = next(data for data in cases if data["kind"] == "multiple-site")
    law = data["law"] | {"k_unit": "mPa*m^0.5", "C": data["law"]["C"] / 1e9 ** data["law"]["n"]}
    (tmp_path / "case.toml").write_text(tomli_w.dumps(data | {"law": law}), encoding="utf-8")
    warnings = json.loads(fli("run", tmp_path / "case.toml", "--json").stdout)["warnings"]
    assert "unlikely_unit" in [warning["code"] for warning in warnings]


def test_a_saved_material_keeps_the_warnings_of_its_table(tmp_path):
    (tmp_path / "t.csv").write_text(KMAX, encoding="utf-8")
    data = {"name": "A", "source": "Lot 7.", "law": LAW | {"file": str(tmp_path / "t.csv")}}
    source = new_material(validate_section(data, NewMaterialSection, "")).source
    assert source.startswith("Lot 7. These columns of t.csv were not read: “note”. t.csv gives Kmax.")


@pytest.mark.parametrize("load", ["120 mPa", "60 mN", "6000 dN"])
def test_an_unlikely_unit_gets_a_warning(case, load):
    first = case(loading={"max": load}, notes="5 mN")["warnings"][0]
    assert (first["code"], first["message"][:15]) == ("unlikely_unit", "loading.max is ")


def test_a_refusal_names_an_unlikely_unit(case):
    assert "Did you mean mm?" in case(initial_crack="15 Mm", status=1)
    law = LAW | {"k_unit": "mPa*m^0.5"}
    assert "Did you mean MPa?" in case(law=law, files={"t.csv": KMAX.replace("Kmax", "dK (MPa√m)")}, status=1)
