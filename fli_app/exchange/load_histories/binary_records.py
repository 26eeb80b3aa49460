"""Loggers' binary files: National Instruments' TDMS, read by npTDMS, and MTS's RPC III, read by rpc3-file."""

import io
import logging
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from fli_app.common.errors import FliError, FliWarning
from fli_app.common.parsing import shortened
from fli_app.common.progress import Progress
from fli_app.exchange.load_histories.record import Channel, Record, Samples, require_few_enough_points
from fli_app.exchange.tables import limits
from fli_app.exchange.tables.header import with_unit
from fli_app.exchange.tables.long_text import Opener

_TDMS_UNIT_PROPERTIES = ("unit_string", "NI_UnitDescription", "Unit", "unit", "Units", "units")
_NUMERIC_KINDS = "iuf"  # numpy's letters for whole and real numbers
_LONGEST_CAUSE = 100  # characters of a library's message


def is_tdms(start: bytes) -> bool:
    """Say whether a file that starts so is TDMS, or is the index that lies beside one."""
    return start.startswith((b"TDSm", b"TDSh")) and b"\0" in start[:12]


def is_rpc(start: bytes) -> bool:
    """Say whether a file that starts so is RPC III. Its header has fields of 128 bytes, and the first two are fixed."""
    return start.startswith(b"FORMAT") and start.startswith(b"NUM_HEADER_BLOCKS", 128)


class TdmsRecord(Record):
    """A TDMS file. Only the channels that are chosen are read, with the scaling that the file gives for them."""

    form = "TDMS"

    def __init__(self, open_file: Opener, name: str) -> None:
        self.name = name
        self._open_file = open_file
        with self._opened() as (sources, complaints):
            self.channels = [
                _tdms_channel(number, source, sources) for number, source in enumerate(sources, 1) if len(source)
            ]
            if complaints:
                message = f"{name} is cut off or damaged, so a part of it may be missing ({complaints[0]})."
                self.warnings = [FliWarning("damaged_file", message)]

    def read(self, channels: list[Channel], progress: Progress) -> Samples:
        columns: list[Any] = []
        with self._opened() as (sources, complaints):
            for channel in channels:
                progress(f"Reading {self.name}", len(columns), len(channels))
                source = sources[channel.number - 1]
                if source.dtype.kind not in _NUMERIC_KINDS:
                    raise FliError(f"The channel {channel.label} of {self.name} holds times or text, and no loads.")
                require_few_enough_points(len(source) * min(len(channels), 2), self.name)
                columns.append(source[:])
            if any("scale" in complaint for complaint in complaints):
                raise FliError(f"{self.name} has a kind of scaling that FLI cannot apply. Export it as text.")
        return _samples(columns, channels, self.name)

    @contextmanager
    def _opened(self) -> Iterator[tuple[list[Any], list[str]]]:
        """Give the library's channels, and a list of what it complains of while they are in use."""
        from nptdms import TdmsFile

        with self._open_file() as file, _refusing_damage(self.name, self.form), _tdms_complaints() as complaints:
            if file.read(4) == b"TDSh":
                raise FliError(f"{self.name} is only the index of a TDMS file. Choose the file that ends in .tdms.")
            size = file.seek(0, io.SEEK_END)
            file.seek(0)
            sources = [source for group in TdmsFile.open(file).groups() for source in group.channels()]
            if len(sources) > limits.MOST_COLUMNS:
                raise limits.LimitError(f"{self.name} is over the limit of {limits.MOST_COLUMNS:,} channels.")
            if any(len(source) > 8 * size for source in sources):  # a value takes one bit at the least
                raise ValueError("a channel has more values than the file can hold")
            yield sources, complaints


def _tdms_channel(number: int, source: Any, sources: list[Any]) -> Channel:
    """Describe a channel. In a file with several groups, its heading starts with the name of its group."""
    units = (str(source.properties[key]).strip() for key in _TDMS_UNIT_PROPERTIES if key in source.properties)
    unit = next(filter(None, units), "")
    full_name = f"{source.group_name}/{source.name}"
    has_one_group = sources[0].group_name == sources[-1].group_name
    heading = with_unit(source.name if has_one_group else full_name, unit)
    other_names = (full_name, source.name, with_unit(source.name, unit))
    first_value = f"{source[0]:.7g}" if source.dtype.kind in _NUMERIC_KINDS else shortened(str(source[0]))
    return Channel(number, heading, other_names, first_value)


class _ListHandler(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.messages: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        if record.name != "nptdms.types":  # which only complains of the letters in a name
            self.messages.append(record.getMessage()[:_LONGEST_CAUSE])


@contextmanager
def _tdms_complaints() -> Iterator[list[str]]:
    """Gather what npTDMS logs. That is its only sign of a file that is cut off, or of values that it left unscaled."""
    from nptdms.log import log_manager

    log_manager.console_handler.setLevel(logging.CRITICAL)
    handler = _ListHandler()
    logger = logging.getLogger("nptdms")
    logger.addHandler(handler)
    try:
        yield handler.messages
    finally:
        logger.removeHandler(handler)


class RpcRecord(Record):
    """An RPC III time history. The library reads all of its channels at once."""

    form = "RPC III"

    def __init__(self, data: bytes, name: str) -> None:
        from rpc3 import rpc3

        self.name = name
        rpc3.progressbar = False
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as complaints:
            warnings.simplefilter("always")
            path = Path(folder, "record.rsp")  # the library takes only a path, and the data may be from an archive
            path.write_bytes(data)
            with _refusing_damage(name, self.form):
                self._sources, _header = rpc3.read(str(path))
        self.channels = [
            Channel(number, with_unit(str(source.name), str(source.unit)), (str(source.name),), f"{source.data[0]:.7g}")
            for number, source in enumerate(self._sources, 1)
            if len(source.data)
        ]
        if any("extra bytes" in str(complaint.message) for complaint in complaints):
            message = f"{name} goes on beyond the frames that its header counts. The rest was not read."
            self.warnings = [FliWarning("damaged_file", message)]

    def read(self, channels: list[Channel], progress: Progress) -> Samples:
        columns = [self._sources[channel.number - 1].data for channel in channels]
        require_few_enough_points(sum(map(len, columns[:2])), self.name)
        return _samples(columns, channels, self.name)


@contextmanager
def _refusing_damage(name: str, form: str) -> Iterator[None]:
    """Turn a library's errors into refusals. On a damaged file, these libraries raise errors of nearly any kind."""
    try:
        with np.errstate(all="ignore"):
            yield
    except FliError:
        raise
    except Exception as error:
        cause = str(error)[:_LONGEST_CAUSE].rstrip(".") or type(error).__name__
        raise FliError(f"{name} is damaged, or is a kind of {form} that FLI cannot read ({cause}).") from None


def _samples(columns: list[Any], channels: list[Channel], name: str) -> Samples:
    if len(set(map(len, columns))) > 1:
        raise FliError(f"The channels of {name} that were chosen differ in length, so their values do not pair up.")
    with np.errstate(invalid="ignore"):
        grid = np.column_stack(columns).astype(float, copy=False)

    def place_of(index: int) -> str:
        return f"Point {index + 1:,} of {name}"

    is_finite = np.isfinite(grid).all(axis=1)
    if not is_finite.all():
        raise FliError(f"{place_of(int(is_finite.argmin()))} is not a number. The logger may have been out of range.")
    return Samples(grid, channels, place_of)
