import pytest

from fli_app.cli import text_output

COLUMNS = ("Name", "A long heading")
ROWS = [["Brücke 17", ""], ["橋", "tab\there"], ["[bold]x[/bold]", "5 %"]]


def test_a_long_table_looks_the_same_as_a_short_one(capsys, monkeypatch):
    text_output.print_table(COLUMNS, ROWS)
    by_rich = capsys.readouterr().out
    monkeypatch.setattr(text_output, "_ROWS_PER_TABLE", 2)
    text_output.print_table(COLUMNS, ROWS)
    assert capsys.readouterr().out == by_rich


@pytest.mark.parametrize("rows_per_table", [2, 500])
def test_a_table_that_must_be_folded_keeps_all_of_its_rows(capsys, monkeypatch, rows_per_table):
    monkeypatch.setattr(text_output, "_ROWS_PER_TABLE", rows_per_table)
    text_output.print_table(COLUMNS, [[name, "z" * 500] for name in ("first", "second", "third")])
    printed = capsys.readouterr().out
    assert (printed.count("z"), printed.count("third")) == (1500, 1)
    assert max(map(len, printed.splitlines())) <= 400
