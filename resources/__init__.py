"""Data that ships with the program: calibrations, bridge types, examples and icons."""
