"""`python -m fli_app` is the `fli` command."""

from fli_app.cli import main

main(prog_name="fli")
