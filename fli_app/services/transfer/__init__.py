"""Readings files into and out of the database: importing, undoing an import, and exporting."""
