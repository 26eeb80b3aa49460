"""The calibrations of a database: which ones new pairs are offered, and what each rests on."""

from collections import Counter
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

_ID_CHARACTERS_SHOWN = 4


class StoredCalibration(NamedTuple):
    """A calibration in the database, with the lab's releases of it and the changes that made those.

    The standard calibration has no `releases`. Nor has one that came in a file of readings, until it is withdrawn.
    `name` is the calibration's name, with the start of its id where a merge brought another of that name.
    """

    id: str
    name: str
    calibration: Calibration
    releases: list[Release]
    changes: list[Change]

    @property
    def lot(self) -> str:
        """The coupon lot that it was released for, or an empty string."""
        return max((release.lot for release in self.releases), default="")

    @property
    def withdrawn(self) -> bool:
        """Whether any laptop has withdrawn it, so that new pairs are not offered it."""
        return any(release.voided for release in self.releases)

    @property
    def evidence(self) -> ReleaseEvidence | None:
        """The tests and fits that it was released on, if the database has them."""
        return next((release.evidence for release in self.releases if release.evidence.logs), None)

    @property
    def label(self) -> str:
        label = self.name
        if self.lot:
            label += f", lot {self.lot}"
        if self.withdrawn:
            label += " (withdrawn)"
        return label


def all_calibrations(workspace: Workspace) -> list[StoredCalibration]:
    """List the database's calibrations as `calibrations_in` does, in a transaction of its own."""
    with workspace.database.reading() as store:
        return calibrations_in(store)


def calibrations_in(store: Transaction) -> list[StoredCalibration]:
    """List every calibration, withdrawn ones too: the standard one first, then the others by name."""
    all_releases = [head for revisions in lab.current_revisions(store, Release).values() for head in revisions.heads]
    calibration_by_id = store.calibrations()
    name_counts = Counter(name_key(calibration.name) for calibration in calibration_by_id.values())
    stored_calibrations = []
    for calibration_id, calibration in calibration_by_id.items():
        name = calibration.name
        if name_counts[name_key(name)] > 1:
            name += f" [{calibration_id[:_ID_CHARACTERS_SHOWN]}]"
        releases = [release for release in all_releases if release.calibration_id == calibration_id]
        changes = [step.change for step in lab.history(store, releases)]
        stored_calibrations.append(
            StoredCalibration(id=calibration_id, name=name, calibration=calibration, releases=releases, changes=changes)
        )
    return sorted(
        stored_calibrations, key=lambda stored: (stored.id != standard_calibration_id(), natural_key(stored.name))
    )


def set_withdrawn(workspace: Workspace, stored_calibration: StoredCalibration, withdrawn: bool, reason: str) -> None:
    """Withdraw a calibration from those that new pairs are offered, or offer it again. Pairs that have it keep it."""
    if stored_calibration.id == standard_calibration_id():
        raise FliError(f"{stored_calibration.name} is the default, and cannot be withdrawn.")
    if withdrawn and not reason.strip():
        raise FliError(REASON_NEEDED)
    with workspace.database.writing() as store:
        change_id = start_change(store, workspace, "withdrawn" if withdrawn else "offered again", reason)
        releases = next(current.releases for current in calibrations_in(store) if current.id == stored_calibration.id)
        for release in releases:
            lab.save(store, change_id, release._replace(voided=withdrawn), heads=[release])
        if not releases:  # it came in a file of readings, so an empty release has to carry the withdrawal
            no_evidence = ReleaseEvidence(test_ids=(), logs=(), options=(), summary=())
            lab.save(
                store,
                change_id,
                Release(stored_calibration.id, lot="", evidence=no_evidence, voided=withdrawn),
                heads=[],
            )
