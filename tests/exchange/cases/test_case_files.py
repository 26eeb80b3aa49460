import random
from contextlib import suppress

import pytest
from pydantic import TypeAdapter, ValidationError

from fli_app import FliError
from fli_app.exchange.cases.quantities import Force, Intensity, Length, RateUnit, Stress
from fli_app.exchange.cases.reading import read_case_file, validate_section
from fli_app.models.cases import check_case
from fli_app.models.rate_laws.case_keys import NewMaterialSection

CASE = """kind = "crack-growth"
initial_crack = "15 mm"
geometry = {type = "centre-crack", width = "100 mm"}
[law]
type = "library"
material = "x"
[loading]
type = "constant"
max = "60 MPa"
R = 0.1
"""


@pytest.mark.parametrize(
    ("quantity", "value", "spellings"),
    [
        (Length, 1.5, ["38,1 mm", "1,5in", "1500 mil", "1500 mils", "1,500.0 thou", "38.100,0 µm", "3,81e1 MM"]),
        (Length, 0.125, ["0,125 in", ",125 inch", "3,175,000 nm"]),
        (Stress, 14.50377, ["100 N/mm2", "100 N/mm²", "100 N mm-2", "100 Mpa", "0.01450377 Msi", "14503.77 lb/in2"]),
        (Force, 2, ["2 kips", "2000 lb", "2000 lbs", "8,89644 kn", "8.89644 KN", "907.185 kp", "0.907185 tf"]),
        (Intensity, 9.100477, ["10 MPa√m", "10 MPa sqrt(m)", "10 MPam^0.5", "10 MPa m^(1/2)", "10 MNm^-3/2"]),
        (Intensity, 9.100477, ["316.228 N/mm^1.5", "316.228 N/mm3/2", "9.100477 ksi-in^0.5", "10 MPa·m½"]),
        (RateUnit, 25.4, ["mm/cycle", "mm/Cycle", "mm per cycle", "mm cycle^-1", "mm·cycle⁻¹", "mm/Lastwechsel"]),
    ],
)
def test_spellings_of_a_quantity(quantity, value, spellings):
    read = TypeAdapter(quantity).validate_python
    assert list(map(read, spellings)) == pytest.approx([value] * len(spellings), rel=1e-5)


@pytest.mark.parametrize(
    ("quantity", "text", "said"),
    [
        (Force, "1,500 N", "1.5 or 1500"),
        (Force, "1,50,0 N", "Give a force"),
        (Force, "5 ton", "A ton may be"),
        (Force, "5 tonf", "A ton may be"),
        (Force, "5 Nm", "Give a force"),
        (Stress, "5 MPa^0", "Give a stress"),
        (Stress, "5 pa", "Give a stress"),
        (RateUnit, "mm/kcycle", "Give a unit"),
        (RateUnit, "mm/revolution", "Give a unit"),
    ],
)
def test_a_quantity_that_could_be_misread_is_refused(quantity, text, said):
    with pytest.raises(ValidationError, match=said):
        TypeAdapter(quantity).validate_python(text)


def test_a_material_is_not_saved_with_an_unlikely_unit():
    law = {"type": "paris", "C": 1e-11, "n": 3.0, "rate_unit": "m/cycle", "k_unit": "MPa*m^0.5"}
    with pytest.raises(FliError, match="Did you mean MPa"):
        validate_section({"name": "A", "source": "B", "law": law, "yield_strength": "300 mPa"}, NewMaterialSection, "")


@pytest.fixture
def check(tmp_path):
    def read_and_check(text):
        (tmp_path / "case.toml").write_text(text, encoding="utf-8")
        return check_case(read_case_file(tmp_path / "case.toml"), "case.toml")

    return read_and_check


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("a." * 20_000 + "a = 1", "Line 1 of case.toml is over the limit of 16 parts in a dotted key"),
        ('x = """\n"""\n[' + '"a" . ' * 20_000 + "a]", "Line 3 .* 16 parts in a dotted key"),
        ("x = " + "[" * 20_000, "16 lists or tables inside each other"),
        ("x = " + "{a = " * 20_000, "16 lists or tables inside each other"),
        ("x = 0x" + "f" * 20_000, "100 characters in a number"),
        ("x = [" + "1," * 200_001 + "]", "200,000 keys and values"),
        ("#" * 1_000_001, "over 1 MB"),
        (f'"{"k" * 100_000}" = 1\n' * 2, "not valid TOML"),
        (f'"{"k" * 100_000}" = 1\n{CASE}', "unknown key"),
        (
            CASE[: CASE.index('type = "constant"')] + 'type = "blocks"\nblocks = [' + "{x = 1}," * 500 + "]",
            "more problems",
        ),
    ],
    ids=range(10),
)
def test_a_case_file_over_a_limit_gets_a_short_refusal(check, text, said):
    with pytest.raises(FliError, match=said) as refusal:
        check(text)
    assert len(str(refusal.value)) < 2000


def test_a_long_list_is_kept_whole_and_its_bad_entry_is_found(check):
    start = CASE[: CASE.index('type = "constant"')] + 'type = "blocks"\nblocks = ['
    blocks = '{max = "9 MPa", R = 0.1, cycles = 5},' * 250
    assert len(check(f"{start}{blocks}]").loading.blocks) == 250
    with pytest.raises(FliError, match=r"blocks\.251\.cycles is missing"):
        check(f'{start}{blocks}{{max = "9 MPa", R = 0.1}},{blocks}]')


def test_dots_and_brackets_in_texts_and_comments_do_not_count(check):
    prose = "[{a.b} " * 50
    assert check(f'# it\'s {prose}\nname = \'{prose}\'\nnotes = """\\"{prose}\n"{prose}"""\n{CASE}').name == prose


def test_any_text_is_a_case_or_is_refused(check):
    pieces = [*"\"'[]{}.,=#\n\\", '"""', "1e999", "nan", "mPa", "**", "/0", "^-9", "√", "1979-05-27", "9" * 90, "\0"]
    chance = random.Random(1)
    for _ in range(400):
        text = CASE
        for _ in range(chance.randint(1, 3)):
            position = chance.randrange(len(text))
            text = text[:position] + chance.choice(pieces) + text[position + chance.randint(0, 3) :]
        with suppress(FliError):
            check(text)
