"""The calibrations of a database: which ones new pairs are offered, and what each rests on."""

from typing import NamedTuple

from fli_app.common.errors import FliError
from fli_app.common.text import name_key, natural_key
from fli_app.records.bridges import Change
from fli_app.records.lab import Release, ReleaseEvidence
from fli_app.services.editing.changes import REASON_NEEDED, start_change
from fli_app.services.editing.workspace import Workspace
from fli_app.solver.calibration import Calibration, standard_calibration_id
from fli_app.store import lab
from fli_app.store.transaction import Transaction


class StoredCalibration(NamedTuple):
    """The report's has no `releases`. Nor has one that came in a file of readings, until it is withdrawn.

    `name` is its own, with the start of its id where a merge brought another of that name.
    """

    id: str
    name: str
    calibration: Calibration
    releases: list[Release]
    changes: list[Change]

    @property
    def lot(self) -> str:
        return max((release.lot for release in self.releases), default="")

    @property
    def withdrawn(self) -> bool:
        return any(release.voided for release in self.releases)

    @property
    def evidence(self) -> ReleaseEvidence | None:
        return next((release.evidence for release in self.releases if release.evidence.logs), None)

    @property
    def label(self) -> str:
        return self.name + f", lot {self.lot}" * bool(self.lot) + " (withdrawn)" * self.withdrawn


def all_calibrations(workspace: Workspace) -> list[StoredCalibration]:
    with workspace.database.reading() as store:
        return calibrations_in(store)


def calibrations_in(store: Transaction) -> list[StoredCalibration]:
    """The report's first."""
    releases = [head for own in lab.stored(store, Release).values() for head in own.heads]
    calibrations, found = store.calibrations(), []
    names = [name_key(calibration.name) for calibration in calibrations.values()]
    for key, calibration in calibrations.items():
        own = [release for release in releases if release.calibration_id == key]
        name = calibration.name + f" [{key[:4]}]" * (names.count(name_key(calibration.name)) > 1)
        changes = [change for change, _, _ in lab.history(store, own)]
        found.append(StoredCalibration(key, name, calibration, own, changes))
    return sorted(found, key=lambda held: (held.id != standard_calibration_id(), natural_key(held.name)))


def set_withdrawn(workspace: Workspace, held: StoredCalibration, withdrawn: bool, reason: str) -> None:
    """Pairs that have the calibration keep it."""
    if held.id == standard_calibration_id():
        raise FliError(f"{held.name} is the default, and cannot be withdrawn.")
    if withdrawn and not reason.strip():
        raise FliError(REASON_NEEDED)
    with workspace.database.writing() as store:
        change = start_change(store, workspace, "withdrawn" if withdrawn else "offered again", reason)
        heads = next(own for own in calibrations_in(store) if own.id == held.id).releases
        for head in heads or [Release(held.id, "", ReleaseEvidence((), (), (), ()))]:
            lab.save(store, change, head._replace(voided=withdrawn), [head] * bool(heads))
