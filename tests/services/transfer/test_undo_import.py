import pytest

from fli_app import FliError
from fli_app.services.transfer.undo_import import past_imports, undo_import
from tests.support.records import FULL_LIFE, HALF_LIFE, RecordedBridge, figures, imported, site_of

FILE = "B-1,2020-01-01,install,0.5,0.5\nB-1,2020-10-27,reading,0.648,0.699\n"


def undo(workspace):
    return undo_import(workspace, past_imports(workspace)[0].change, "wrong file")


def test_an_import_goes_whole_and_can_be_made_again(any_workspace):
    imported(any_workspace, FILE)
    before = figures(any_workspace)
    caution = "The records no longer have B-1 (50 %). If a later file held these rows too, import it again."
    assert undo(any_workspace) == (2, 0, [caution], 0)
    assert any_workspace.bridges() == []
    assert [(past.change.reason, past.entries, past.standing) for past in past_imports(any_workspace)] == [
        ("in.csv", 2, 0)
    ]
    with pytest.raises(FliError, match="Nothing is left"):
        undo(any_workspace)
    assert len(imported(any_workspace, FILE).readings) == 1
    assert figures(any_workspace) == before


@pytest.mark.parametrize(
    ("installed", "rows"),
    [
        (0, "B-1,2022-01-01,reading,1.0,1.1\nB-2,2022-01-01,reading,1.0,1.1"),
        (0, "B-1,2021-01-01,install,0.5,0.5"),
        (0, "B-1,2019-01-01,reading,0.6,0.6"),
        (None, "B-1,2020-01-01,install,0.52,0.52"),
    ],
    ids=["readings", "a pair that took readings", "an assumed pair", "a pair in place of the assumed one"],
)
def test_the_figures_are_as_before(workspace, installed, rows):
    RecordedBridge(workspace, installed=installed).read(300, *HALF_LIFE).read(600, *FULL_LIFE)
    before = figures(workspace)
    imported(workspace, rows)
    changed = figures(workspace)
    assert changed != before
    undo(workspace)
    assert figures(workspace) == before
    imported(workspace, rows)
    assert figures(workspace) == changed


def test_a_figure_that_goes_down_is_pointed_out(workspace):
    RecordedBridge(workspace).read(300, *HALF_LIFE)
    imported(workspace, "B-1,2021-08-23,,0.92232,0.9875")
    assert [text[:50] for text in undo(workspace).cautions] == ["The figure of B-1 went down from 100 % to 50 %. If"]


def test_what_people_have_done_since_stays(workspace):
    imported(workspace, FILE + FILE.replace("B-1", "B-2"))
    site_of(workspace).read(600, *FULL_LIFE)
    other = site_of(workspace, "B-2")
    other.save(other.last._replace(al2024=0.66))
    assert undo(workspace)[:2] == (1, 3)
    assert [(one["bridge"], one["readings"], one["warnings"]) for one in figures(workspace)] == [
        ("B-1", 1, []),
        ("B-2", 1, []),
    ]
    assert site_of(workspace).life == pytest.approx(1, abs=1e-3)
