"""The colour of each run, which stays the same in every chart while other runs come and go."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from fli_app.charts.chart import Chart

# Names of the theme's curve colours.
RUN_COLOURS = ("teal", "pink", "olive", "al2024", "brown", "slate")


class RunColours:
    """Hands out colours by the names of runs.

    A colour changes only if there are more runs than colours, and two runs of one colour are plotted together.
    """

    def __init__(self) -> None:
        self.by_name: dict[str, str] = {}  # the oldest run first

    def add(self, name: str) -> None:
        """Give a new run the colour that the fewest runs have. A run that has a colour keeps it."""
        in_use = list(self.by_name.values())
        self.by_name.setdefault(name, min(RUN_COLOURS, key=in_use.count))

    def remove(self, name: str) -> None:
        del self.by_name[name]

    def make_distinct(self, plotted_names: Sequence[str]) -> bool:
        """See that no two of these runs share a colour. Say whether one had to change."""
        has_changed = False
        seen = set()
        for name in self.by_name:
            if name not in plotted_names:
                continue
            if self.by_name[name] in seen:
                taken = {self.by_name[plotted] for plotted in plotted_names}
                self.by_name[name] = next(colour for colour in RUN_COLOURS if colour not in taken)
                has_changed = True
            seen.add(self.by_name[name])
        return has_changed


def in_run_colours(chart: Chart, colour_of_run: Mapping[str, str]) -> Chart:
    """Give each curve that bears a run's name that run's colour. A curve that shared its colour follows it."""
    new_colours = {}
    waiting = dict(colour_of_run)
    for curve in chart.curves:
        if curve.name in waiting:
            new_colours[curve.colour] = waiting.pop(curve.name)
    curves = [replace(curve, colour=new_colours.get(curve.colour, curve.colour)) for curve in chart.curves]
    return replace(chart, curves=curves)
