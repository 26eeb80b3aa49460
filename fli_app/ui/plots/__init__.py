"""Plots: what they show (`chart`), and the widget that draws it."""
