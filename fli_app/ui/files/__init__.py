"""The File menu: importing, exporting, reports, merging and backups."""
