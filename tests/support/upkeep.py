"""A bridge that is in use today, with short ways to inspect it, to study its cracks and to decide on it."""

from datetime import date, timedelta
from pathlib import Path

from fli_app.common.units import INCH
from fli_app.models import bridge_studies
from fli_app.models.cases import check_form_case
from fli_app.models.context import RunContext
from fli_app.models.runs import run_case
from fli_app.records.bridges import Service
from fli_app.records.upkeep import Decision, Inspection
from fli_app.services.assessment.bridge_assessment import assess
from fli_app.services.assessment.findings import found_cracks
from fli_app.services.editing import upkeep
from fli_app.services.presentation.timeline import upkeep_events
from tests.support.records import START, RecordedBridge, after

TODAY = (date.today() - START).days  # as `RecordedBridge` counts days


def ago(days):
    return date.today() - timedelta(days=days)


class BridgeInUse(RecordedBridge):
    """It has had `crossings` at the reference stress, ten a day, up to a reading `read_ago` days before today.

    So each day uses 0.1 % of its life.
    """

    def __init__(self, workspace, name="B-1", crossings=5000, read_ago=10, **fields):
        last_day = TODAY - read_ago
        super().__init__(workspace, name, installed=last_day - crossings // 10, **fields)
        self.save(Service(self.id, life_fraction=0))
        self.read(last_day, *after(16.5, crossings))

    @classmethod
    def on(cls, workspace, name="B-1"):
        """A bridge that exists already."""
        site = cls.__new__(cls)
        site.workspace, site.id = workspace, workspace.bridge_named(name).id
        return site

    def in_days(self, days):
        return assess([self.logbook], today=ago(-days))[0]

    @property
    def action(self):
        return self.assessment.action

    @property
    def states(self):
        """How each inspection, study and decision stands, the latest first."""
        return [event.state for event in upkeep_events(self.detail, INCH)]

    def inspect(self, finding="crack", length=0.1, days_ago=5, **fields):
        inspection = Inspection(self.id, ago(days_ago), "Splice", "Visual", finding, length, inspector="Inspector")
        return upkeep.save_inspection(self.workspace, inspection._replace(**fields))

    def decide(self, kind, days_ago=0, **fields):
        decision = Decision(self.id, kind, ago(days_ago), "Engineer", "A reason")
        return upkeep.save_decision(self.workspace, decision._replace(**fields))

    def allow(self, life, days=100, **fields):
        return self.decide("extend" if life > 1 else "continue", allowed_life=life, valid_until=ago(-days), **fields)

    def void(self, record):
        upkeep.save_version(self.workspace, record._replace(voided=True), "a mistake")

    def run(self, initial=0.1, geometry=None, **loading):
        """Grow a centre crack in a wide plate by a Paris law, for which there is a closed form."""
        case = {
            "kind": "crack-growth",
            "initial_crack": f"{initial} in",
            "toughness": "30 ksi√in",
            "geometry": geometry or {"type": "centre-crack"},
            "law": {"type": "paris", "C": 2e-8, "n": 3, "rate_unit": "in/cycle", "k_unit": "ksi√in"},
            "loading": {"type": "bridge", "bridge": self.logbook.bridge.name, "dead_stress": "0 ksi"} | loading,
        }
        if "location" not in loading:
            case["loading"].setdefault("stress_ratio", 1.0)
        return run_case(check_form_case(case), case, RunContext(Path(), lambda: self.workspace, INCH))

    def study(self, initial=0.1, **loading):
        """Save a run on the crack that was found last, and return the run."""
        run = self.run(initial, **loading)
        bridge_studies.save_study(self.workspace, run, found_cracks(self.logbook)[-1], "Engineer", INCH)
        return run
