"""Bringing in another laptop's records, and settling the conflicts that this leaves."""
