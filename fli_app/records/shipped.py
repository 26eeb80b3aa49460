"""The bridge types and S-N curves that come with the program."""

import tomllib
from functools import cache
from importlib.resources import files

from fli_app.records.bridges import BridgeType
from fli_app.solver.damage import LifeModel
from fli_app.solver.sn_curve import SNCurve

_RESOURCES = files("fli_app.resources")


@cache
def standard_type() -> BridgeType:
    """Give the bridge type that comes with the program: the AVLB."""
    data = tomllib.loads((_RESOURCES / "bridge_types" / "avlb.toml").read_text(encoding="utf-8"))
    return BridgeType(
        name=data["name"], model=LifeModel.from_mapping(data["model"]), notes=data["notes"], id=data["id"]
    )


@cache
def preset_curves() -> dict[str, SNCurve]:
    """Give the preset S-N curves by name. Each has its reference point at the constant-amplitude threshold."""
    data = tomllib.loads((_RESOURCES / "sn_curves" / "aashto_steel.toml").read_text(encoding="utf-8"))
    exponent = data["exponent"]
    curves = {}
    for name, category in data["categories"].items():
        threshold = category["threshold"]
        cycles_at_threshold = category["constant"] / threshold**exponent
        curves[f"AASHTO steel {name}"] = SNCurve(threshold, cycles_at_threshold, exponent)
    return curves


def steel_locations(model: LifeModel) -> list[str]:
    """Name the locations whose S-N curve is one of the presets, which are all for steel."""
    return [location.name for location in model.all_locations if model.curve_at(location) in _preset_set()]


@cache
def _preset_set() -> frozenset[SNCurve]:
    return frozenset(preset_curves().values())
