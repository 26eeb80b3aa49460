"""A centre crack in a panel with riveted or welded stiffeners."""
