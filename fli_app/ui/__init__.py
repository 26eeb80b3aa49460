"""The window. A widget shows and asks; a service decides."""
