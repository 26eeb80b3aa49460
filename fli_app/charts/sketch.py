"""The strokes that a sketch of a case's dimensions is made of. A sketch is not to scale."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Any

# A sketch's coordinates are pixels from its top left corner.
SKETCH_WIDTH = 300
SKETCH_HEIGHT = 126
CRACK_COLOUR = "life_used"
STROKE_WIDTH = 1.2

Point = tuple[float, float]


class Pencil(ABC):
    """What a sketch draws with. Each colour is the name of one in the window's theme."""

    @abstractmethod
    def line(self, start: Point, end: Point, colour: str, width: float = STROKE_WIDTH) -> None:
        """Draw a straight line."""

    @abstractmethod
    def polyline(self, points: Sequence[Point], colour: str, width: float = STROKE_WIDTH) -> None:
        """Draw straight lines from each point to the next."""

    @abstractmethod
    def rectangle(self, top_left: Point, width: float, height: float, fill: str) -> None:
        """Draw a filled rectangle with a thin outline."""

    @abstractmethod
    def circle(self, centre: Point, radius: float, colour: str, fill: str, width: float = STROKE_WIDTH) -> None:
        """Draw a filled circle."""

    @abstractmethod
    def arrow(self, start: Point, end: Point, colour: str = "text") -> None:
        """Draw a line with an arrowhead at its end."""

    @abstractmethod
    def text(self, centre: Point, text: str, colour: str = "text") -> None:
        """Write one line of text."""

    @abstractmethod
    def crack_face(self, centre: Point, width: float, height: float, start_degrees: int, span_degrees: int) -> None:
        """Draw a sector of an ellipse as the face of a crack. Angles run anticlockwise from the right."""

    def plate(self, top_left: Point, width: float, height: float) -> None:
        """Draw a piece of the cracked part."""
        self.rectangle(top_left, width, height, fill="panel")

    def hole(self, centre: Point, radius: float) -> None:
        self.circle(centre, radius, colour="muted", fill="window")

    def crack(self, start: Point, end: Point) -> None:
        """Draw a through crack."""
        self.line(start, end, CRACK_COLOUR, width=2.6)

    def tension(self, x: float) -> None:
        """Draw the two arrows that pull on a plate which runs from y = 15 to y = 111."""
        self.arrow((x, 15), (x, 2))
        self.arrow((x, 111), (x, 124))

    def dimension(self, start: Point, end: Point, name: str, *, name_first: bool = False) -> None:
        """Draw a level or upright dimension line.

        Its name stands below it or to its right. With `name_first`, it stands above it or to its left.
        """
        self.arrow(start, end, "accent")
        self.arrow(end, start, "accent")
        x = (start[0] + end[0]) / 2
        y = (start[1] + end[1]) / 2
        side = -1 if name_first else 1
        if start[0] == end[0]:
            x += 10 * side
        else:
            y += 9 * side
        self.text((x, y), name, "accent")


# A sketch is given its table of the case as it is typed so far, which may be incomplete or wrong.
Sketch = Callable[[Pencil, Mapping[str, Any]], None]
