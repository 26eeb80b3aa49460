"""Rules that every message of the program keeps."""

import ast
from pathlib import Path

import fli_app

SOURCE = Path(fli_app.__file__).parent


def test_no_message_says_that_life_is_understated():
    """A maintainer reads "the life is understated" as "more life remains", which is the opposite of what is meant."""
    sources = {path: path.read_text("utf-8") for path in SOURCE.rglob("*.py")}
    assert SOURCE / "solver" / "single_inversion.py" in sources
    offenders = [
        f"{path.relative_to(SOURCE)}:{node.lineno}"
        for path, source in sources.items()
        if "understat" in source.lower()
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Constant) and "understat" in str(node.value).lower()
    ]
    assert offenders == []
