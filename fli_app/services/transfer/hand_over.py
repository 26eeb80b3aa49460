"""Hands a laptop's records over: one file, named for the laptop and the day, which the fleet engineer merges."""

import platform
import re
from contextlib import suppress
from datetime import date
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from fli_app.common.errors import FliError
from fli_app.common.formatting import plural
from fli_app.common.parsing import quoted
from fli_app.common.progress import Progress, silent
from fli_app.records.bridges import BRIDGE
from fli_app.records.lab import LabTest
from fli_app.records.upkeep import CrackStudy, Decision, Inspection, Photo
from fli_app.services.editing import backups
from fli_app.services.editing.workspace import Workspace
from fli_app.store import lab
from fli_app.store.database import Database
from fli_app.store.sqlite_file import change_ids_in
from fli_app.store.transaction import Transaction

# The keys under which the window and the command remember what was chosen.
FOLDER_SETTING = "hand_over_folder"
LAPTOP_SETTING = "laptop"

_LONGEST_LAPTOP_NAME = 40  # characters
_NOT_LETTERS_OR_DIGITS = re.compile(r"[\W_]+")
_NOUN_OF_KIND: dict[Any, str] = {
    Inspection: "inspection",
    CrackStudy: "crack assessment",
    Decision: "decision",
    Photo: "photo",
}


class HandOver(NamedTuple):
    """A file that was written to hand the records over."""

    path: Path
    contents: str  # such as "3 bridges with their readings, 1 inspection"
    replaced: bool  # it took the place of an earlier file, all of whose records it has
    kept_file: Path | None  # the file that had the usual name, if it had to be left as it is

    @property
    def sentences(self) -> list[str]:
        """Say where the file is, what it holds, and what to do with it."""
        sentences = [f"Saved as {self.path}.", f"It holds all the records of this database: {self.contents}."]
        if self.replaced:
            sentences.append("It replaces today's earlier file, and has everything that was in it.")
        if self.kept_file:
            sentences.append(
                f"{self.kept_file.name} holds something that this database lacks, and was left as it is. It may be "
                "from another laptop of the same name. Hand over both files."
            )
        sentences.append("Give the file to the fleet engineer, who merges it under File ▸ Merge another laptop.")
        return sentences


def computer_name() -> str:
    """Give this computer's name without its domain, as a part of a file's name."""
    return _safe_name(platform.node().partition(".")[0]) or "laptop"


def file_name(laptop: str, day: date) -> str:
    """Give the usual name of a laptop's file for a day, such as fli-Depot-3-2026-03-04.db."""
    if not laptop.strip():
        raise FliError("The laptop's name is empty.")
    safe_name = _safe_name(laptop)
    if not safe_name:
        raise FliError(f"The laptop's name is {quoted(laptop)}. It needs a letter or a digit.")
    return f"fli-{safe_name}-{day}.db"


def hand_over(workspace: Workspace, folder: Path, laptop: str, progress: Progress = silent) -> HandOver:
    """Write all the records to one file in `folder`.

    A file of the same name is replaced only if it has nothing which the database lacks. Otherwise the new file gets a
    number. The folder is never made, because a missing one usually means that a stick is not plugged in.
    """
    database = workspace.database
    usual_path = folder / file_name(laptop, date.today())
    with database.reading() as store:
        if store.is_empty():
            raise FliError("There are no records to hand over yet.")
        change_ids = store.change_ids()
        contents = _contents_text(store)
    try:
        if not folder.is_dir():
            raise FliError(f"There is no folder {folder}. If it is on a stick or a network drive, connect that first.")
        path, is_new = _claim_file(usual_path, database, change_ids)
    except OSError as error:
        raise FliError(f"No file can be written in {folder}: {error.strerror}.") from error
    try:
        backups.back_up(database, path, progress)
    finally:
        _remove_if_empty(path)
    return HandOver(path, contents, replaced=not is_new, kept_file=None if path == usual_path else usual_path)


def _safe_name(name: str) -> str:
    """Keep a name's letters and digits, with a hyphen in place of anything else."""
    return _NOT_LETTERS_OR_DIGITS.sub("-", name).strip("-")[:_LONGEST_LAPTOP_NAME].rstrip("-")


def _claim_file(usual_path: Path, database: Database, change_ids: set[str]) -> tuple[Path, bool]:
    """Find the first name that is free, or whose file may be replaced. Also tell whether it was free.

    A free name is taken at once with an empty file, so that two laptops cannot both choose it in a shared folder.
    """
    path = usual_path
    numbers = count(2)
    while True:
        with suppress(FileExistsError):
            path.touch(exist_ok=False)
            return path, True
        if _may_replace(path, database, change_ids):
            return path, False
        path = usual_path.with_stem(f"{usual_path.stem}-{next(numbers)}")


def _may_replace(path: Path, database: Database, change_ids: set[str]) -> bool:
    changes_in_file = change_ids_in(path)
    if changes_in_file is None or (database.path and path.samefile(database.path)):
        return False
    return changes_in_file <= change_ids


def _remove_if_empty(path: Path) -> None:
    """Give up a name that was claimed for a file which was never written."""
    with suppress(OSError):
        if not path.stat().st_size:
            path.unlink()


def _contents_text(store: Transaction) -> str:
    """Count the records of each kind that the database has. Voided ones are handed over too, but are not counted."""
    bridges_and_assemblies = store.bridges()
    bridge_count = sum(bridge.kind == BRIDGE for bridge in bridges_and_assemblies)
    parts = [plural(bridge_count, "bridge")]
    if bridge_count:
        parts[0] += " with its readings" if bridge_count == 1 else " with their readings"
    for kind, noun in _NOUN_OF_KIND.items():
        record_count = len({head.id for head in store.rows.heads(kind) if not head.voided})
        if record_count:
            parts.append(plural(record_count, noun))
    stored_tests = lab.current_revisions(store, LabTest).values()
    specimen_count = sum(not (test.voided or test.heads[0].assembly_id) for test in stored_tests)
    test_count = specimen_count + len(bridges_and_assemblies) - bridge_count
    if test_count:
        parts.append(plural(test_count, "lab test"))
    return ", ".join(parts)
