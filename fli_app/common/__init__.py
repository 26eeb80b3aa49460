"""Small helpers that every other package may use: units, errors, parsing, text, paths and progress."""
