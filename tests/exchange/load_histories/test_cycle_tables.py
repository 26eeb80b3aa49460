"""Tables of blocks, rainflow counts and AFGROW's spectra."""

import pytest

from fli_app import FliError

BLOCKS = [(120, 10, 300), (50, 10, 1), (40, -20, 2)]


def blocks_of(found):
    return list(zip(found.values[1::2], found.values[::2], found.counts, strict=True))


@pytest.mark.parametrize(
    ("text", "already_counted"),
    [
        ("Max,Min,No. of cycles\n120,10,300\n50,10,1\n40,-20,2\n", False),
        ("n;Smin (MPa);Smax (MPa)\n300;10;120\n1;10;50\n2;-20;40\n0;0;900\n", False),
        ("from,to,cycles\n10,120,300\n50,10,1\n30,30,8\n-20,40,2\n", True),
        ("Range (MPa),Mean (MPa),Count\n110,65,300\n40,30,1\n60,10,2\n", True),
        ("Mean,Amplitude,Reps\n65,55,300\n30,20,1\n10,30,2\n", True),
        ("Sm,Sa,n\n65,55,300\n30,20,1\n10,30,2\n", True),
        ("Half range,Mean,Cycles\n55,65,300\n20,30,1\n30,10,2\n", True),
        ("Range/2,Mean,Cycles\n55,65,300\n20,30,1\n30,10,2\n", True),
        ("Amplitude (p-p),Mean,Cycles\n110,65,300\n40,30,1\n60,10,2\n", True),
        ("Δσ (MPa),σm (MPa),n\n110,65,300\n40,30,1\n60,10,2\n", True),
        ("Count,Range,Mean,Start,End\n300,110,65,1,2\n1,40,30,5,6\n2,60,10,7,9\n", True),
        ("to/from,-20,10,Total\n120,0,300,300\n50,0,1,1\n40,2,0,2\nTotal,2,301,303\n", True),
        ("peak,valley,half cycles\n120,10,600\n50,10,2\n40,-20,4\n", False),
        ("peak,valley,Count (reversals)\n120,10,600\n50,10,2\n40,-20,4\n", False),
        ("1 3\n120 10 300\n50 10 1\n40 -20 2\n", False),
        ("1\t2\n120.0\t10.0\t300\n50\t10\t1\n\n2\t1\n40\t-20\t2\n", False),
        ("Deck spectrum\n   1   1\n  120   10  300\n   2   2\n   50   10    1\n   40  -20    2\n", False),
        ("From\\To,-20,10,40\n120,0,300,0\n50,,1,\n-20,0,0,2\n", True),
        ("range / mean (MPa);10;30;65\n110;;;300\n40;0;1\n60;2;-;0\n", True),
    ],
)
def test_a_table_of_blocks_opens_with_no_column_named(history, text, already_counted):
    found = history(text)
    assert (blocks_of(found), found.already_counted, found.warnings) == (BLOCKS, already_counted, [])


def test_a_square_matrix_needs_no_words(history):
    assert blocks_of(history(",0,50,100\n0,0,3,1\n50,2,0,0\n100,0.5,0,0\n")) == [
        (50, 0, 3),
        (100, 0, 1),
        (50, 0, 2),
        (100, 0, 0.5),
    ]


def test_a_falling_row_without_headings_is_read_with_a_warning(history):
    found = history("120,10,300\n10,50,1\n40,-20,2\n", "1", "2", "3")
    assert blocks_of(found) == BLOCKS
    assert found.warnings[0].message.startswith("Row 2 of h.txt has its peak below its valley")


@pytest.mark.parametrize(
    "heading",
    ["No. of cycles", "Number of cycles", "Ncyc", "Reps", "n (cycles)", "Cycles per block", "Lastspiele", "x"],
)
def test_counts_that_are_not_read_are_named(history, heading):
    [warning] = history(f"Max,Min,{heading}\n120,10,300\n50,10,1\n40,10,1\n", "Max", "Min").warnings
    assert (warning.code, heading in warning.message) == ("counts_not_read", True)


@pytest.mark.parametrize(
    ("text", "columns", "expected"),
    [
        ("120,10,300\n50,10,1\n40,10,1\n", ("1", "2"), ["counts_not_read"]),
        ("Stress,Cycles\n120,300\n50,1\n40,1\n", ("Stress",), ["counts_not_read"]),
        ("max,min,cycles,repeats\n120,10,3,100\n50,10,20,1\n40,10,5,1\n", ("1", "2", "3"), ["counts_not_read"]),
        ("max,min,Total cycles\n120,10,3\n50,10,20\n40,10,50\n", (), ["doubtful_column"]),
        ("max,min,cycles\n120,10,3\n50,10,20\n40,10,50\n", (), []),
        ("From class,To class,Count\n1,12,300\n1,5,20\n", (), ["doubtful_column"]),
        ("from/to,1,2\n1,0,5\n2,3,0\n", (), ["doubtful_column"]),
        ("Cycle,Max,Min\n1,120,10\n2,50,10\n3,40,10\n", ("Max", "Min"), []),
        ("Max,Min,Time (s)\n120,10,300\n50,10,1\n40,10,1\n", ("Max", "Min"), []),
        ("Max,Min,Cycles\n120,10,1\n50,10,2\n40,10,3\n45,10,4\n", ("1", "2", "3"), ["doubtful_column"]),
    ],
)
def test_counts_are_told_from_counters(history, text, columns, expected):
    assert [warning.code for warning in history(text, *columns).warnings] == expected


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("max,min,cycles\n120,0,1\n10,60,1\n40,0,1\n", "Row 3 of h.txt has 10 in “max” and 60 in “min”"),
        ("max,min,cycles\n120,0,1\n60,0,1\n40,0,-1\n", "Row 4 of h.txt has the count -1"),
        ("max,min,cycles\n120,0,0\n60,60,1\n", "has no cycle"),
        ("1 4\n120 10 300\n50 10 1\n40 10 1\n", "Row 1 of h.txt is shorter.*announces 4 levels.*have 3"),
        ("1 2\n120 10 300\n50 10 1 7\n", "Row 3 of h.txt must have a maximum, a minimum and a count"),
        ("From,To,Cycles\n0,10,500\n10,20,90\n20,30,2\n", "classes of a histogram of ranges"),
        ("Deck\n1\nBLOCKED\n1\n", "Choose the file that ends in 01.sub"),
        ("from/to,0,50\n0,0,x\n50,1,0\n", "Row 2 of h.txt is “x”"),
    ],
)
def test_refusals_name_the_row(history, text, said):
    with pytest.raises(FliError, match=said):
        history(text)


def test_a_spectrum_that_goes_on_in_another_file(history, tmp_path):
    (tmp_path / "deck02.sub").write_text("2 1\n90 0 1\n")
    [warning] = history("1 1\n120 10 300\n", name="deck01.sub").warnings
    assert "goes on in deck02.sub" in warning.message
