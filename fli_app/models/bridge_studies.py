"""The study of a crack that was found on a bridge: the case that it starts from, and saving its result on the crack."""

import json
from contextlib import suppress
from datetime import date

from fli_app import __version__
from fli_app.common.errors import FliError
from fli_app.common.progress import Progress, silent
from fli_app.common.text import clean_name, name_key
from fli_app.common.units import Units
from fli_app.exchange.cases.reading import CaseData
from fli_app.models.cases import check_form_case
from fli_app.models.examples import empty_case
from fli_app.models.runs import Run
from fli_app.records.bridges import Logbook
from fli_app.records.upkeep import CrackStudy
from fli_app.services.assessment.findings import FoundCrack, found_cracks
from fli_app.services.editing import upkeep
from fli_app.services.editing.workspace import Workspace
from fli_app.solver.damage import STEEL_MODULUS

# The materials of the AVLB's members, from the library (Chen and Choi 2006).
_ALUMINIUM = "2014-T6 (Walker)"
_STEEL = "A36 (R = 0.5)"
# One of three rivets that share the load of a strip equally. In inches.
_RIVET_DIAMETER = 0.75
_STRIP_WIDTH = 3.75
_STRIP_THICKNESS = 0.375
_RIVETS_SHARE = 1 / 3
_CORNER_CRACKS = ("corner-crack", "lap-joint")
_DEEPEST_SHARE = 0.95  # of the thickness: a corner crack cannot start deeper
_DEFAULTS_NOTE = "The rivet, its plate and the material are FLI's defaults. Check each against the bridge."


def case_for_crack(logbook: Logbook, crack: FoundCrack, units: Units) -> CaseData:
    """Begin the case of a crack that was found on a bridge.

    A crack that was studied before starts from that case. Any other starts at a loaded rivet, in the bridge's material.
    """
    case = _earlier_case(logbook, crack, units) or _default_case(logbook, crack, units)
    case["loading"]["bridge"] = logbook.bridge.name
    return case


def save_study(
    workspace: Workspace, run: Run, crack: FoundCrack, engineer: str, units: Units, progress: Progress = silent
) -> None:
    """Save a run on a found crack. From then on it gives the crack's due date, and sets the bridge's action."""
    engineer = clean_name(engineer, "The engineer's name")
    study = run.result.study_on_bridge(progress)
    crack_now = next((found for found in found_cracks(study.logbook) if found.id == crack.id), None)
    if crack_now is None:
        raise FliError(f"This run is under the traffic of {study.logbook.bridge.name}, which does not have that crack.")
    if study.initial_crack < crack_now.length * (1 - 1e-3):
        raise FliError(
            f"This run starts from a crack that is {units.length.fine_text(study.initial_crack)} from end to end, but "
            f"{units.length.fine_text(crack_now.length)} was measured. Give the measured crack, and run it again."
        )

    start = f"Initial crack, from end to end: {units.length.fine_text(study.initial_crack)}"
    result = study.result.model_copy(
        update={
            "headlines": (start, *(headline.line for headline in run.result.headlines(units))),
            "warnings": tuple(warning.message for warning in run.warnings(units) if not run.is_minor(warning)),
        }
    )
    record = CrackStudy(
        bridge_id=study.logbook.bridge.id,
        inspection_id=crack_now.latest.id,
        studied_on=date.today(),
        engineer=engineer,
        crack_length=crack_now.length,
        case_json=json.dumps(run.data),
        result_json=result.model_dump_json(),
        version=__version__,
    )
    upkeep.save_study(workspace, record, seen=study.logbook)
    run.context.accept_records_as_they_are()


def case_of(study: CrackStudy) -> CaseData:
    """Read the case of a saved study, or refuse one that this version of FLI cannot take."""
    try:
        case: CaseData = json.loads(study.case_json)
    except ValueError:
        case = {}
    if not isinstance(case, dict) or not isinstance(case.get("loading"), dict):
        raise FliError("The case of this study cannot be read. Study the crack again.")
    check_form_case(case)
    return case


def _earlier_case(logbook: Logbook, crack: FoundCrack, units: Units) -> CaseData | None:
    """Give the case of the crack's latest study. If the crack has grown since, the case's crack grows in step."""
    studies = [study for study in logbook.studies if study.inspection_id in crack.inspection_ids and not study.voided]
    for study in sorted(studies, key=lambda study: (study.studied_on, study.crack_length), reverse=True):
        with suppress(FliError):
            case = case_of(study)
            if crack.length > study.crack_length:
                # The case gives the crack as its geometry counts it, which may be half of what is measured.
                earlier_length = getattr(check_form_case(case), "initial_crack", None) or study.crack_length
                length = earlier_length * crack.length / study.crack_length
                _start_from(case, length, thickness=_thickness_of(case), units=units)
            return case
    return None


def _default_case(logbook: Logbook, crack: FoundCrack, units: Units) -> CaseData:
    model = logbook.model
    case: CaseData = empty_case() | {"notes": _DEFAULTS_NOTE, "loading": {"type": "bridge"}}
    case["geometry"] = {
        "type": "corner-crack",
        "diameter": _length_text(_RIVET_DIAMETER, units),
        "width": _length_text(_STRIP_WIDTH, units),
        "thickness": _length_text(_STRIP_THICKNESS, units),
        "tension": round(1 - _RIVETS_SHARE, 2),
        "bearing": round(_RIVETS_SHARE * _STRIP_WIDTH / _RIVET_DIAMETER, 2),
    }
    if model.has_aluminium_member or model.member_modulus == STEEL_MODULUS:
        case["law"] = {"type": "library", "material": _ALUMINIUM if model.has_aluminium_member else _STEEL}

    case["name"] = f"Crack at {crack.latest.place}"
    _start_from(case, crack.length, thickness=_STRIP_THICKNESS, units=units)
    for location in model.all_locations:
        if name_key(location.name) == name_key(crack.latest.place):
            case["loading"]["location"] = location.name
    return case


def _start_from(case: CaseData, length: float, *, thickness: float | None, units: Units) -> None:
    """Give a case its initial crack. A corner crack that would then reach through the plate is made flatter."""
    case["initial_crack"] = _length_text(length, units)
    geometry = case["geometry"]
    if thickness and geometry["type"] in _CORNER_CRACKS:
        flattest = _DEEPEST_SHARE * thickness / length
        if geometry.get("aspect", 1) > flattest:
            geometry["aspect"] = float(f"{flattest:.2g}")


def _thickness_of(case: CaseData) -> float | None:
    geometry = getattr(check_form_case(case), "geometry", None)
    return getattr(geometry, "thickness", None)


def _length_text(inches: float, units: Units) -> str:
    return f"{inches * units.length.per_internal:.6g} {units.length.symbol}"
