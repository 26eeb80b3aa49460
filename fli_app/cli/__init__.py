"""The `fli` command. Each command imports what it needs when it runs, so that none waits for the others."""

from fli_app.cli.commands import main

__all__ = ["main"]
