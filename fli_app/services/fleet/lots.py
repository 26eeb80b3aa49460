"""Finds the bridges that carry a coupon lot or a serial number, or once did, as a recall needs."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import NamedTuple

from fli_app.common.errors import FliError
from fli_app.common.file_writing import replacing
from fli_app.common.formatting import plural
from fli_app.common.parsing import quoted
from fli_app.common.progress import Progress, silent
from fli_app.common.text import natural_key
from fli_app.exchange.readings.writer import write_csv
from fli_app.records.pair_histories import serials_of
from fli_app.services.assessment.lot_changes import lot_key
from fli_app.services.editing.calibrations import StoredCalibration, all_calibrations
from fli_app.services.editing.workspace import Workspace
from fli_app.services.fleet.fittings import Fitting, all_fittings, names_in
from fli_app.services.presentation import wording

COLUMNS = ("Bridge", "Unit", "Fitted", "Installed", "Removed", "2024-T3 serial", "6061-T6 serial", "Lot")


class Recall(NamedTuple):
    """The fittings of one lot, or of one serial number. Those that are still fitted come first."""

    title: str  # such as "Lot L-7"
    name: str
    fittings: list[Fitting]
    calibrations: Sequence[StoredCalibration] = ()  # those that were released for the lot

    @property
    def bridge_count(self) -> int:
        """How many bridges carry it, or once did."""
        return len({fitting.bridge.id for fitting in self.fittings})

    @property
    def fitted_count(self) -> int:
        """How many bridges carry it now."""
        return len({fitting.bridge.id for fitting in self.fittings if fitting.is_fitted})

    @property
    def calibration_text(self) -> str:
        names = [f"{stored.name} (withdrawn)" if stored.withdrawn else stored.name for stored in self.calibrations]
        return ", ".join(names)

    @property
    def summary(self) -> str:
        """Say how many bridges carry it now, and how many more once did."""
        text = f"{self.title}: fitted to {plural(self.fitted_count, 'bridge')}"
        former_count = self.bridge_count - self.fitted_count
        if former_count:
            text += f", and removed from {former_count:,} more"
        if self.calibrations:
            text += f". Calibration: {self.calibration_text}"
        return f"{text}."


class LotIndex:
    """All the lots and serial numbers of a database, as they were when it was made.

    `lots` are in the order of their names. `without_lot` has the fitted pairs to which no record gives a lot.
    """

    def __init__(self, workspace: Workspace, progress: Progress = silent) -> None:
        fittings = sorted(all_fittings(workspace, progress), key=_recall_order)
        self._fittings_by_serial = _by_serial(fittings)
        self._lot_by_key = _lots_by_key(fittings, all_calibrations(workspace))
        self.lots = sorted(self._lot_by_key.values(), key=lambda lot: natural_key(lot.name))
        of_no_lot = [fitting for fitting in fittings if fitting.is_fitted and not fitting.lots]
        self.without_lot = Recall("No recorded lot", name="", fittings=of_no_lot)

    @property
    def caveat(self) -> str:
        """Say that a lot's list may be incomplete, if some coupons have no lot. Otherwise this is empty."""
        if not self.without_lot.fittings:
            return ""
        bridges = plural(self.without_lot.bridge_count, "bridge")
        return f"No lot is recorded for the coupons now on {bridges}. Those may be of any lot."

    def lot(self, name: str) -> Recall | None:
        """Find a lot, whatever the case, the punctuation and the leading zeros of its name."""
        return self._lot_by_key.get(lot_key(name))

    def serial(self, serial: str) -> Recall | None:
        """Find the pairs, of any lot, that have a coupon with this serial number. It is matched as a lot is."""
        fittings = self._fittings_by_serial.get(lot_key(serial))
        return Recall(f"Serial number {serial.strip()}", serial.strip(), fittings) if fittings else None

    def search(self, text: str) -> list[Recall]:
        """List the lot and the serial number that are this text, and then the lots whose names contain it."""
        if not text.strip():
            return [*self.lots, self.without_lot] if self.without_lot.fittings else list(self.lots)
        same_lot = self.lot(text)
        found = [recall for recall in (same_lot, self.serial(text)) if recall]
        key = lot_key(text)
        return found + [lot for lot in self.lots if lot is not same_lot and key in lot_key(lot.name)]

    def require(self, text: str, *, only_serial: bool) -> Recall:
        """Find a lot or, failing that, a serial number. Refuse a text that is neither, since it may be mistyped."""
        recall = self.serial(text) if only_serial else self.lot(text) or self.serial(text)
        if recall is None:
            wanted = "serial number" if only_serial else "lot or serial number"
            raise FliError(f"No coupon on a bridge has the {wanted} {quoted(text)}. {self.caveat}".strip())
        return recall


def cells_of(fitting: Fitting) -> list[str]:
    """Word a fitting under the `COLUMNS`. Dates are as YYYY-MM-DD, which sorts and which a spreadsheet reads."""
    pair = fitting.pair
    return [
        wording.marked_name(fitting.bridge),
        fitting.bridge.unit,
        "yes" if fitting.is_fitted else "no",
        str(pair.installed_on or "unknown"),
        str(fitting.removed_on or ""),
        pair.al2024_serial,
        pair.al6061_serial,
        _lots_text(fitting),
    ]


def save_as_csv(workspace: Workspace, fittings: Sequence[Fitting], path: Path) -> None:
    """Write fittings as a table with the `COLUMNS`."""
    workspace.database.require_other_file(path)
    with replacing(path) as unfinished:
        write_csv(unfinished, COLUMNS, map(cells_of, fittings))


def _lots_text(fitting: Fitting) -> str:
    """Name each of a pair's lots once, with the first record that gives it: "L-7 (installation), L-8 (reading)"."""
    text_by_key: dict[str, str] = {}
    for lot in fitting.lots:
        text_by_key.setdefault(lot.key, f"{lot.name} ({lot.source})")
    return ", ".join(text_by_key.values())


def _recall_order(fitting: Fitting) -> tuple[bool, str, date]:
    return not fitting.is_fitted, natural_key(fitting.bridge.name), fitting.pair.installed_on or date.min


def _by_serial(fittings: list[Fitting]) -> dict[str, list[Fitting]]:
    fittings_by_key = defaultdict(list)
    for fitting in fittings:
        for key in {key for serial in serials_of(fitting.pair).values() for key in names_in(serial)}:
            fittings_by_key[key].append(fitting)
    return fittings_by_key


def _lots_by_key(fittings: list[Fitting], calibrations: list[StoredCalibration]) -> dict[str, Recall]:
    """Gather the fittings of each lot. A lot is spelt as in its release, or else as it most often is."""
    fittings_by_key = defaultdict(list)
    spellings_by_key: dict[str, Counter[str]] = defaultdict(Counter)
    for fitting in fittings:
        for key in {lot.key for lot in fitting.lots}:
            fittings_by_key[key].append(fitting)
        for lot in fitting.lots:
            spellings_by_key[lot.key][lot.name] += 1
    calibrations_by_key = defaultdict(list)
    for stored in calibrations:
        if lot_key(stored.lot):
            calibrations_by_key[lot_key(stored.lot)].append(stored)

    lot_by_key = {}
    for key in {*fittings_by_key, *calibrations_by_key}:
        released = calibrations_by_key[key]
        name = released[0].lot if released else spellings_by_key[key].most_common(1)[0][0]
        title = name if name.casefold().startswith("lot") else f"Lot {name}"
        lot_by_key[key] = Recall(title, name, fittings_by_key[key], released)
    return lot_by_key
