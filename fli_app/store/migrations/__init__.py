"""Alembic scripts, one for each format version."""
