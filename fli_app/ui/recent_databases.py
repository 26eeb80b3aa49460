"""The database files that were opened lately, and the one to open at the next start."""

import json
from pathlib import Path

from fli_app.ui.settings import Settings

_RECENT_SETTING = "databases/recent"
_CHOSEN_SETTING = "databases/chosen"
_MOST_LISTED = 8


class RecentDatabases:
    """Keeps the paths of database files in the settings. A server is never kept: its address may hold a password."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings

    @property
    def paths(self) -> list[Path]:
        """The files that were opened lately, the latest first."""
        try:
            stored = json.loads(self._settings.text(_RECENT_SETTING))
        except ValueError:
            return []
        if not isinstance(stored, list):
            return []
        return [Path(text) for text in stored if isinstance(text, str)]

    @property
    def chosen(self) -> Path | None:
        """The file that was last chosen in the File menu. It opens at the start, unless another is asked for."""
        text = self._settings.text(_CHOSEN_SETTING)
        return Path(text) if text else None

    def add(self, path: Path) -> None:
        path = path.resolve()
        self._store([path, *(other for other in self.paths if other != path)])

    def choose(self, path: Path) -> None:
        self._settings.remember(_CHOSEN_SETTING, str(path.resolve()))

    def forget(self, path: Path) -> None:
        self._store([other for other in self.paths if other != path])

    def _store(self, paths: list[Path]) -> None:
        self._settings.remember(_RECENT_SETTING, json.dumps([str(path) for path in paths[:_MOST_LISTED]]))
