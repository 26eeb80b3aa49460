"""What the window remembers between runs."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings


class Settings:
    """Reads and writes the settings in an INI file. A value that is missing or of the wrong kind reads as empty."""

    def __init__(self, path: Path) -> None:
        self._file = QSettings(str(path), QSettings.Format.IniFormat)

    def text(self, key: str) -> str:
        value = self._file.value(key)
        return value if isinstance(value, str) else ""

    def layout(self, key: str) -> QByteArray:
        """The saved geometry of the window, or the saved state of a splitter."""
        value = self._file.value(key)
        return value if isinstance(value, QByteArray) else QByteArray()

    def remember(self, key: str, value: str | QByteArray) -> None:
        self._file.setValue(key, value)

    def flush(self) -> None:
        self._file.sync()
