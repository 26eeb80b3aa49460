"""The geometries that a crack-growth case can choose. To add one, see `interface` and list it in `registry`."""
