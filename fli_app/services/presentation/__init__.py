"""Figures as words and table rows, the same in the window, the reports and the commands."""
