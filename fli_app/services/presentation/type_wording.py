"""A bridge type in words: each of its values, what differs between two definitions, and where the values are from."""

import re
from typing import NamedTuple

from fli_app.common.formatting import plural
from fli_app.common.units import PERCENT, TONS, Units
from fli_app.records.actions import DEFAULT_TITLES
from fli_app.records.bridges import BridgeType
from fli_app.records.shipped import standard_type
from fli_app.services.editing.correction_history import Correction
from fli_app.services.presentation import wording
from fli_app.solver.damage import LifeModel, Location
from fli_app.solver.sn_curve import SNCurve

DIFFERENCE_COLUMNS = ("Value", "Before", "After")
EDIT_COLUMNS = ("When", "Who", "Why", *DIFFERENCE_COLUMNS)
_NONE = "none"
_AS_REFERENCE_VEHICLE = "the reference vehicle"
_END_OF_SENTENCE = re.compile(r"(?<=\.) (?=[A-Z])")
_REPORT = "Thomson and Samavedam 1990"


class _Value(NamedTuple):
    """One value of a type. Two are compared as they are `stored`, since their texts may be rounded."""

    stored: object
    text: str


class Difference(NamedTuple):
    """One value in which two definitions of a type differ, as a row under `DIFFERENCE_COLUMNS`."""

    label: str
    before: str
    after: str


def type_text(bridge_type: BridgeType, units: Units) -> str:
    """Word a type's name and every value of its model, since two versions of it may differ anywhere."""
    values = _model_values(bridge_type.model, units)
    return ". ".join([bridge_type.name, *(f"{label}: {value.text}" for label, value in values.items())])


def differences(before: BridgeType, after: BridgeType, units: Units) -> list[Difference]:
    """List each value in which two definitions differ."""
    old_values = _type_values(before, units)
    new_values = _type_values(after, units)
    absent = _Value(None, _NONE)
    rows = []
    for label in old_values | new_values:
        old = old_values.get(label, absent)
        new = new_values.get(label, absent)
        if old.stored != new.stored:
            rows.append(Difference(label, old.text, new.text))
    return rows


def edit_rows(edits: list[Correction], units: Units) -> list[tuple[str, ...]]:
    """Word a type's edits as rows under `EDIT_COLUMNS`, one for each value. An edit's first row has its author."""
    rows: list[tuple[str, ...]] = []
    for change, before, after in edits:
        signature = (wording.change_time(change), change.author, change.reason or f"{change.action}; no reason given")
        for difference in differences(before, after, units):
            rows.append((*signature, *difference))
            signature = ("", "", "")
    return rows


def type_notes(bridge_type: BridgeType, units: Units, *, with_class: bool = True) -> str:
    """Give a type's notes as they are printed: without crediting a source for a value that is no longer that source's.

    The shipped type's notes stay with it when it is edited, and go to any type that is made from it. A lab assembly
    has no load class, so its explanation asks for them without.
    """
    shipped = standard_type()
    description, life_credit, exponent_credit = _END_OF_SENTENCE.split(shipped.notes)
    model = bridge_type.model
    notes = bridge_type.notes
    if not with_class or model.load_class != shipped.model.load_class:
        without_class, _load_class = description.split(", ")
        notes = notes.replace(description, f"{without_class}.")
    if model.curve.exponent != shipped.model.curve.exponent:
        notes = notes.replace(exponent_credit, f"The S-N exponent of {model.curve.exponent:g} was set by a user.")
    if _reference_point(model.curve) != _reference_point(shipped.model.curve):
        correction = (
            f"The reference life of {_reference_text(model.curve, units)} was set by a user. It is not that of "
            f"{_REPORT}, which is {_reference_text(shipped.model.curve, units)}."
        )
        if life_credit in notes:
            notes = notes.replace(life_credit, correction)
        elif "Samavedam" in notes:  # someone has reworded the credit
            notes = f"{notes} {correction}"
    return notes


def _reference_point(curve: SNCurve) -> tuple[float, float]:
    return curve.reference_stress_range, curve.reference_cycles


def _reference_text(curve: SNCurve, units: Units) -> str:
    return f"{curve.reference_cycles:,.0f} cycles at {units.stress.typed_text(curve.reference_stress_range)}"


def _type_values(bridge_type: BridgeType, units: Units) -> dict[str, _Value]:
    return {
        "Name": _Value(bridge_type.name, bridge_type.name),
        **_model_values(bridge_type.model, units),
        "Sources and notes": _Value(bridge_type.notes, bridge_type.notes or _NONE),
    }


def _model_values(model: LifeModel, units: Units) -> dict[str, _Value]:
    """Give every value of a model, by its label."""
    curve = model.curve
    modulus_text = wording.member_text(model, units)
    if model.member_modulus is None:
        modulus_text += ", assumed"
    values = {
        "Reference stress range": _Value(
            curve.reference_stress_range, units.stress.typed_text(curve.reference_stress_range)
        ),
        "Reference life": _Value(curve.reference_cycles, f"{curve.reference_cycles:,.0f} cycles"),
        "S-N exponent": _Value(curve.exponent, f"{curve.exponent:g}"),
        "Reference vehicle": _weight(model.reference_vehicle_tons, if_empty=_NONE),
        "Heaviest usual vehicle": _weight(model.heaviest_vehicle_tons, if_empty=_AS_REFERENCE_VEHICLE),
        "Load class": _load_class(model),
        "Member's modulus": _Value(model.member_modulus, modulus_text),
        "Watch threshold": _Value(model.watch_threshold, PERCENT.typed_text(model.watch_threshold)),
        "Review threshold": _Value(model.review_threshold, PERCENT.typed_text(model.review_threshold)),
        "Time between readings": _Value(model.reading_interval_days, plural(model.reading_interval_days, "day")),
    }
    for location in model.locations:
        values |= _location_values(location, units)
    for code, default in DEFAULT_TITLES.items():
        own_title = dict(model.action_titles).get(code)
        if own_title:
            values[f"Own words for “{default}”"] = _Value(own_title, own_title)
    return values


def _weight(tons: float | None, if_empty: str) -> _Value:
    return _Value(tons, if_empty if tons is None else TONS.typed_text(tons))


def _load_class(model: LifeModel) -> _Value:
    """A class that is not stated follows the reference vehicle, so it also differs where that does."""
    if model.load_class_tons is None and model.load_class is not None:
        text = f"{TONS.typed_text(model.load_class)}, as {_AS_REFERENCE_VEHICLE}"
        return _Value(text, text)
    return _weight(model.load_class_tons, if_empty=_NONE)


def _location_values(location: Location, units: Units) -> dict[str, _Value]:
    curve_text = wording.curve_text(location.curve, units, exact=True) if location.curve else "as the coupon site"
    return {
        f"Stress factor at {location.name}": _Value(location.stress_factor, f"{location.stress_factor:g}"),
        f"S-N curve at {location.name}": _Value(location.curve or curve_text, curve_text),
        f"Source of the factor at {location.name}": _Value(location.source or None, wording.source_text(location)),
    }
