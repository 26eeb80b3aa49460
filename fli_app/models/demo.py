"""The sample data in full: that of `services.demo`, with a study of its open crack."""

from datetime import date
from pathlib import Path

from fli_app.common.units import INCH
from fli_app.models.bridge_studies import case_for_crack, save_study
from fli_app.models.cases import check_form_case
from fli_app.models.context import RunContext
from fli_app.models.runs import run_case
from fli_app.services.assessment.findings import found_cracks
from fli_app.services.demo import create_demo
from fli_app.services.demo.upkeep import CRACKED_NAME, ENGINEER, add_bridges_with_upkeep
from fli_app.services.editing.workspace import Workspace


def create_full_demo(folder: Path) -> tuple[Workspace, str]:
    """Create the demo's database in `folder`. Return it open, with the id of the bridge to show first."""
    workspace = create_demo(folder)
    author = workspace.author
    workspace.author = "FLI"
    add_bridges_with_upkeep(workspace, date.today())
    logbook = workspace.logbook(workspace.bridge_named(CRACKED_NAME).id)
    [crack] = found_cracks(logbook)
    case = case_for_crack(logbook, crack, INCH)
    case["notes"] = "Simulated. The rivet is taken to carry no load."
    case["geometry"] = {"type": "hole", "diameter": "0.75 in", "width": "3.75 in", "thickness": "0.375 in"}
    case["loading"] |= {"stress_ratio": 0.6, "dead_stress": "1.2 ksi"}
    run = run_case(check_form_case(case), case, RunContext(folder, lambda: workspace, INCH))
    save_study(workspace, run, crack, ENGINEER, INCH)
    workspace.author = author
    return workspace, logbook.bridge.id
