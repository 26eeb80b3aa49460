"""The geometries that a crack-growth case can choose, with their sketches and what they add to a run."""
