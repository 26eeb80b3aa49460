"""Short ways to put records into a test's database and to read its figures."""

import json
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from fli_app.cli import status_json
from fli_app.exchange.tables.table import PastedText
from fli_app.records.bridges import Bridge, LoggedTraffic, Reading
from fli_app.records.pair_histories import pair_histories_of, standard_pair
from fli_app.records.shipped import standard_type
from fli_app.services.assessment.bridge_detail import bridge_detail_of
from fli_app.services.editing import changes
from fli_app.services.editing.bridge_types import save_type
from fli_app.services.transfer.import_rows import read_readings
from fli_app.services.transfer.importing import import_readings
from tests.support.simulation import advance

START = date(2020, 1, 1)
HALF_LIFE = (0.648, 0.699)  # 5,000 crossings at 16.5 ksi
FULL_LIFE = (0.92232, 0.98750)


def day(number):
    return START + timedelta(days=number)


def after(stress, cycles, lengths=(0.5, 0.5)):
    """The true lengths after this loading."""
    return tuple(advance(np.array(lengths), np.array([stress]), np.array([cycles]), steps=50).tolist())


def set_type(workspace, **fields):
    """Change the life model of the standard bridge type."""
    stored = next(item for item in workspace.bridge_types() if item.id == standard_type().id)
    save_type(workspace, stored._replace(model=replace(stored.model, **fields)), "a reason")


class RecordedBridge:
    """One bridge in a workspace."""

    def __init__(self, workspace, name="B-1", installed=0, **fields):
        self.workspace = workspace
        pairs = [] if installed is None else [standard_pair("", day(installed))]
        self.id = changes.save_bridge(workspace, Bridge(name, standard_type().id)._replace(**fields), pairs).id

    def save(self, entry, reason="a reason"):
        changes.save_entry(self.workspace, self.id, entry, reason)
        return self

    def read(self, on, al2024, al6061, **fields):
        return self.save(Reading("", day(on), al2024, al6061, **fields))

    def log(self, on, crossings, tons=None, **fields):
        return self.save(LoggedTraffic(self.id, day(on), crossings, tons, **fields))

    def install(self, on, **fields):
        return self.save(standard_pair(self.id, day(on))._replace(**fields))

    @property
    def logbook(self):
        return self.workspace.logbook(self.id)

    @property
    def pair_histories(self):
        return pair_histories_of(self.logbook)

    @property
    def last(self):
        return [reading for mount in self.pair_histories for reading in mount.readings][-1]

    @property
    def detail(self):
        return bridge_detail_of(self.logbook)

    @property
    def assessment(self):
        return self.detail.assessment

    @property
    def life(self):
        return self.assessment.life.estimate

    @property
    def codes(self):
        return [warning.code for warning in self.assessment.warnings]


HEADER = "bridge,date,event,2024-T3 (in),6061-T6 (in),crossings,inspector,notes\n"


def imported(workspace, rows, header=HEADER, name="in.csv"):
    return import_readings(workspace, read_readings(PastedText(header + rows, name)))


def site_of(workspace, name="B-1"):
    """A bridge that exists already."""
    site = RecordedBridge.__new__(RecordedBridge)
    site.workspace, site.id = workspace, workspace.bridge_named(name).id
    return site


def figures(workspace):
    """All that `fli status` says of every bridge, in full. Floats are rounded, since sums may differ in order."""
    details = [
        status_json.detail_as_json(bridge_detail_of(book))
        for book in workspace.logbooks([b.id for b in workspace.bridges()])
    ]
    return json.loads(json.dumps(details, default=str), parse_float=lambda text: float(f"{float(text):.8g}"))
