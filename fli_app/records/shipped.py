"""The bridge types and S-N curves that come with the program."""

import tomllib
from functools import cache
from importlib.resources import files

from fli_app.records.bridges import BridgeType
from fli_app.solver.damage import LifeModel, SNCurve

_RESOURCES = files("fli_app.resources")


@cache
def standard_type() -> BridgeType:
    data = tomllib.loads((_RESOURCES / "bridge_types" / "avlb.toml").read_text(encoding="utf-8"))
    return BridgeType(data["name"], LifeModel.from_mapping(data["model"]), data["notes"], id=data["id"])


@cache
def preset_curves() -> dict[str, SNCurve]:
    """By name. Each is given by its point at the constant-amplitude threshold."""
    data = tomllib.loads((_RESOURCES / "sn_curves" / "aashto_steel.toml").read_text(encoding="utf-8"))
    exponent = data["exponent"]
    return {
        f"AASHTO steel {name}": SNCurve(c["threshold"], c["constant"] / c["threshold"] ** exponent, exponent)
        for name, c in data["categories"].items()
    }


def steel_sites(model: LifeModel) -> list[str]:
    """The names of the sites whose S-N curve is one of the presets, which are all for steel."""
    return [site.name for site in model.sites if model.curve_at(site) in _preset_set()]


@cache
def _preset_set() -> frozenset[SNCurve]:
    return frozenset(preset_curves().values())
