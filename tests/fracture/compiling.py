"""The engine's compiled modules, loaded from their Python sources instead."""

import importlib.util
from pathlib import Path


def uncompiled(module):
    name = module.__name__.rpartition(".")[2]
    spec = importlib.util.spec_from_file_location(f"plain_{name}", Path(module.__file__).with_name(f"{name}.py"))
    plain = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(plain)
    assert not plain.COMPILED
    return plain
