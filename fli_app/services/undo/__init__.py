"""Undoing the latest change that was made in one window. The undoing is a recorded change too."""
