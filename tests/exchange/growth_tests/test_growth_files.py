import openpyxl
import pytest

from fli_app import FliError
from fli_app.common.errors import QuestionError
from fli_app.exchange.growth_tests.reader import GrowthOptions, growth_table, read_growth
from fli_app.exchange.tables.table import PastedText

ONE = [(0, 10.0), (5000, 10.5), (10000, 11.25)]
TWO = [(0, 10.1), (5000, 10.7), (10000, 11.5)]


def read(source, unit=None, **options):
    return read_growth(
        growth_table(PastedText(source) if isinstance(source, str) else source), GrowthOptions(unit, **options)
    )


def in_mm(file):
    return {name: [(r.cycles, round(r.length * 25.4, 6)) for r in curve] for name, curve in file.curves.items()}


@pytest.mark.parametrize(
    "text",
    [
        "cycles,a_mm\n0,10\n5000,10.5\n10000,11.25\n",
        "Cycle\tLength, mm\n0\t10,0\n5000\t10,5\n10000\t11,25\n",
        'N,Crack length (mm)\n0,10\n"5,000",10.5\n"10,000",11.25\n',
        "Zyklen;Risslänge [mm]\n0;10,00\n5.000;10,50\n10.000;11,25\n",
        "Test 7, 20 Hz\n\na,N\nmm,cycles\n10,0\n10.5,5000\n11.25,1e4\n",
        "kcycles,a (m)\n0,0.010\n5,0.0105\n10,0.01125\n",
        "Cycles (x1000),crack size (µm)\n0,10000\n5,10500\n10,11250\n",
        "N (×10⁶),a (cm)\n0,1\n0.005,1.05\n0.01,1.125\n",
        "Time (s),Cycles,a (mm),da/dN "
        "(mm/cycle),a/W\n0,0,10,,0.2\n250,5000,10.5,1e-4,0.21\n500,10000,11.25,2e-4,0.22\n",
        "N,a\n[kcycles],[mm]\n0,10\n5,10.5\n10,11.25\n",
        "N (×10⁴),a (mm)\n0,10\n0.5,10.5\n1,11.25\n",
        "N (10^3 cycles),a (mm)\n0,10\n5,10.5\n10,11.25\n",
        "Cycles/1000,a (mm)\n0,10\n5,10.5\n10,11.25\n",
        "Cycles ('000),a (mm)\n0,10\n5,10.5\n10,11.25\n",
        "Cycles x 1,000\ta (mm)\n0\t10\n5\t10.5\n10\t11.25\n",
        "Cycles in thousands,a (mm)\n0,10\n5,10.5\n10,11.25\n",
        "Cycles,a\n(thousands),(mm)\n0,10\n5,10.5\n10,11.25\n",
        "cycles,a (mm)\n10000,11.25\n0,10\n5000,10.5\n",
        "cycles,a (mm)\n0,10 mm\n2000,\ncycles,a (mm)\n5000,10.5\n10000,11.25\nend of test,\n",
    ],
)
def test_one_specimen_as_people_write_it(text):
    assert in_mm(read(text)) == {"": ONE}


@pytest.mark.parametrize("text", ["0 10.0\n5000 10.5\n10000 11.25\n", "10.0\t0\n10.5\t5000\n11.25\t10000\n"])
def test_two_bare_columns_need_only_their_unit(text):
    assert in_mm(read(text, "mm")) == {"": ONE}
    with pytest.raises(QuestionError, match="does not say the unit"):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "specimen,cycles,a\nA,0,10\nB,0,10.1\nA,5000,10.5\nb,5000,10.7\nA,10000,11.25\nB,10000,11.5\n",
        "Specimen ID,cycles,a\nA,0,10\n,5000,10.5\n,10000,11.25\nB,0,10.1\n,5000,10.7\n,10000,11.5\n",
        "Cycles,A,B\n0,10,10.1\n5000,10.5,10.7\n10000,11.25,11.5\n",
        "Specimen\t0\t5,000\t10,000\nA\t10.0\t10.5\t11.25\nB\t10.1\t10.7\t11.5\n",
        "Specimen,0,5000,10000\nA,10.0,10.5,11.25\nB,10.1,10.7,11.5\n",
        "Tested in air\nW = 2 "
        "in\n\nSpecimen,0.0,5000.0,10000.0\nA,10.0,10.5,11.25\nB,10.1,10.7,11.5\nMean,10.05,10.6,11.4\n",
        "A,,B,\nN,a,N,a\n0,10,0,10.1\n5000,10.5,5000,10.7\n10000,11.25,10000,11.5\n",
    ],
)
def test_several_specimens_long_or_wide(text):
    assert in_mm(read(text, "mm")) == {"A": ONE, "B": TWO}


def test_cycles_at_fixed_lengths_with_a_specimen_that_stopped_early():
    file = read("a (mm),1,2\n9,0,0\n9.2,5529,6100\n9.4,10408,\n")
    assert in_mm(file) == {"1": [(0, 9), (5529, 9.2), (10408, 9.4)], "2": [(0, 9), (6100, 9.2)]}


def test_a_workbook_reads_as_its_text_does(tmp_path):
    book = openpyxl.Workbook()
    for row in (("Lot 7",), (), ("Specimen", 0, 5000, 10000), (1, 10, 10.5, 11.25), (2, 10.1, 10.7, 11.5)):
        book.active.append(row)
    book.save(tmp_path / "lot.xlsx")
    assert in_mm(read(tmp_path / "lot.xlsx", "mm")) == {"1": ONE, "2": TWO}


@pytest.mark.parametrize(
    ("heading", "tip_to_tip"),
    [
        ("2a (mm)", True),
        ("Crack length, tip to tip (mm)", True),
        ("a_mm", False),
        ("2*a (mm)", True),
        ("2·a (mm)", True),
        ("Total crack length a (mm)", False),
        ("Half crack length (mm)", False),
        ("Length (mm)", None),
    ],
)
def test_the_heading_says_how_the_crack_was_measured(heading, tip_to_tip):
    assert read(f"cycles\t{heading}\n0\t10\n5000\t11\n").tip_to_tip is tip_to_tip


def test_loads_are_read_in_their_unit_and_hold_until_the_next():
    file = read("N,a (mm),Pmax (kgf),R\n0,10,650,0.1\n10,11,,\n20,12,700,0.5\n")
    assert file.load == "maximum force"
    assert [(round(r.load * 4448.2216, 1), r.load_ratio) for r in file.curves[""]] == [
        (6374.3, 0.1),
        (6374.3, 0.1),
        (6864.7, 0.5),
    ]


def test_all_that_was_not_read_is_said():
    notes = read("cycles,a (mm),Stroke (mm)\n20,12,5\n0,10,5\n10,,5\npause,,\n").warnings
    assert [note.message for note in notes] == [
        "These columns were not read: Stroke (mm).",
        "Row 5 holds no reading.",
        "Row 4 lacks a crack length.",
        "Row 3 was out of order, so its specimen was sorted by cycles.",
    ]


@pytest.mark.parametrize("other", ["2a (mm)", "Crack length (mm)"])
def test_two_columns_of_one_crack_are_a_question_and_not_two_specimens(other):
    text = f"cycles,a (mm),{other}\n0,10,20\n5000,10.5,21\n10000,11.25,22.5\n"
    with pytest.raises(QuestionError, match="Which column"):
        read(text)
    assert in_mm(read(text, length_column="a (mm)")) == {"": ONE}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("cycles,a (mm)\n0,10\n500,NaN\n", "Row 3: The crack length is “nan”"),
        ("cycles,a (mm)\n0,10\n,10.5\n", "Row 3: It has a crack length, but no count"),
        ("cycles,a (mm)\n0,0\n500,0.5\n", "Row 2: .* above zero"),
        ("cycles,a (mm)\n0,10\n500,10.5 in\n", "Row 3: The crack length is “10.5 in”"),
        ("cycles,a (mm)\n0,10\n900,11\n100,12\n800,13\n", "Row 4: The cycles fall from 900 to 100"),
        ("cycles,a (mm)\n0,10.0\n500,10.5\n900,11,5\n1000,12.0\n", "Row 4 .* more cells than the header"),
        ("cycles,a (in)\n0,1\n500,1.1\n", "is not in mm, the unit that was given"),
        ("cycles,a (ft)\n0,1\n500,1.1\n", "not in a unit of length that FLI reads"),
        ("cycles,crack growth (mm)\n0,0.1\n500,1.1\n", "Which column .* holds the crack length"),
        ("time (s),a (mm)\n0,10\n500,11\n", "Which column .* holds the cycles"),
        ("Specimen,1000,2000\nA,10.0,10.5\nA,10.1,10.7\n", "Row 3: Its specimen needs a name of its own"),
        ("cycles,a (mm)\n", "no readings below its header"),
        ("Cycles in thousands\n\nN,a\n0,10\n5,10.5\n", "says “Cycles in thousands”"),
        ("N (500),a\n0,10\n5,10.5\n", "cycles of .* are headed “N \\(500\\)”"),
        ("N,a\n[blocks],[mm]\n0,10\n5,10.5\n", "cycles of .* are headed"),
        ("N,a (10^-3 m)\n0,10\n500,10.5\n", "has a scale"),
        ("N,a (0.001 in)\n0,400\n500,410\n", "has a scale"),
        ("N,Crack length in mils\n0,400\n500,410\n", "not in a unit of length that FLI reads"),
        ("Cycles,Optical,Kmax\n0,10.0,9.1\n500,10.5,9.5\n", "Which column .* holds the crack length"),
        ("Cycles,Optical,Gauge\n0,10.0,9.1\n500,10.5,9.5\n", "Which column .* holds the crack length"),
        ("Cycles,S1,S2\n0,10.0,9.1\n500,10.5,9.5\n900,11.0,broken\n", "Row 4: The crack length is “broken”"),
        ("Cycles,a (mm)\n0,10\n500,11\nCycles,2a (mm)\n900,24\n", "Row 4: It is another header"),
        ("Specimen,N,a (mm)\nA,0,10\nA,500,11\nSpecimen,N,a (in)\nB,0,0.4\nB,900,0.5\n", "Row 4: It is another header"),
        ("N,a\nSpecimen A,\n0,10\n1000,11\nSpecimen B,\n500,10.5\n1500,11.5\n", "cycles fall from 1,000 to 500"),
    ],
)
def test_what_cannot_be_read_is_refused_by_name(text, cause):
    with pytest.raises(FliError, match=cause):
        read(text, "mm")


@pytest.mark.parametrize("faces", ["Front (mm),Back (mm)", "a left (mm),a right (mm)", "a1 (mm),a2 (mm)"])
def test_two_faces_are_averaged_or_parted_only_when_the_user_says_so(faces):
    text = f"Cycles,{faces},Pmax\n0,9.9,10.1,5\n5000,10.3,10.7,5\n10000,11.0,11.5,5.1\n"
    with pytest.raises(QuestionError, match="“the mean” or “one specimen each”"):
        read(text)
    assert in_mm(read(text, length_column="the mean")) == {"": ONE}
    assert list(in_mm(read(text, length_column="one specimen each")).values())[1] == TWO


def test_a_title_can_say_tip_to_tip_but_gives_no_unit_in_passing():
    assert read("Lengths are tip to tip\n\nN,Length (mm)\n0,10\n500,11\n").tip_to_tip
    with pytest.raises(QuestionError, match="does not say the unit"):
        read("Thickness 5 mm\n\nSpecimen,1000,2000\nA,0.4,0.5\nB,0.4,0.6\n")


def test_r_follows_from_the_least_load():
    assert read("N,a (mm),Pmin (N),Pmax (kN)\n0,10,500,5\n500,11,500,5\n").curves[""][1].load_ratio == pytest.approx(
        0.1
    )
