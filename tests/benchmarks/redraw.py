"""From Enter in the reading form to the repainted window, on a bridge with 500 readings."""

from datetime import date
from statistics import median

from fli_app.services.editing.workspace import Workspace
from fli_app.ui.bridges.reading_form import ReadingForm
from tests.benchmarks.timing import seconds
from tests.benchmarks.window import paint, shown_window
from tests.support import simulation


def main(folder):
    workspace = Workspace(folder / "fli.db")
    simulation.fleet(0, 1, 500, final_life=(0.9, 0.9), days_between=5).store(workspace)
    window = shown_window(folder)
    window.load(workspace)
    saves, repaints = [], []
    for number in range(11):
        detail = window.bridges.detail
        form, last = ReadingForm(window.state, window, detail.logbook), detail.points[-1].record
        form.lengths.al2024.set_value(last.al2024 + 0.001)
        form.lengths.al6061.set_value(last.al6061 + 0.001)
        form.day.setText(date.fromordinal(last.taken_on.toordinal() + 5).isoformat())
        form.open()
        paint()
        saves.append(seconds(lambda form=form: (form.accept(), paint())))
        repaints.append(seconds(window.grab))
        assert window.bridges.detail.assessment.readings == 501 + number
    window.close()
    save, repaint = median(saves), median(repaints)
    print(f"Saving and redrawing 500 readings: {save * 1e3:.0f} ms, {save / repaint:.1f} times a repaint alone")
