"""`fli verify`: every published figure that FLI can be compared with, worked out afresh."""
