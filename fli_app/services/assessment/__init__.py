"""From a bridge's logbook to its figures and warnings. Nothing here changes a record."""
