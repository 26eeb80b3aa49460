"""Taking the one file out of a zip or gzip archive."""

import gzip
import io
import zipfile
import zlib
from pathlib import PurePosixPath
from typing import IO, NamedTuple

from fli_app.common.errors import FliError, FliWarning
from fli_app.common.formatting import abridged_list
from fli_app.common.parsing import quoted
from fli_app.exchange.tables import limits

_GZIP_SIGNATURE = b"\x1f\x8b"
_ZIP_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")  # the second starts an empty archive
_TAR_SIGNATURE = b"ustar"
_TAR_SIGNATURE_START = 257
_MOST_MEMBERS = 10_000
_START_OF_MEMBER = b"PK\x01\x02"  # each member has one in the archive's directory
_PASSWORD_FLAG = 1
_BYTES_AT_ONCE = 4_000_000

# An XLSX or ODS workbook is a zip archive too. It has one of these members.
_MEMBERS_OF_WORKBOOKS = {"[content_types].xml", "xl/workbook.xml", "xl/workbook.bin", "content.xml", "mimetype"}
# What an operating system or a logger adds by itself.
_NAMES_OF_CLUTTER = {"thumbs.db", "desktop.ini", "__macosx"}
_SUFFIXES_OF_CLUTTER = {".tdms_index"}
# What may lie beside the table, and is named in a warning.
_STEMS_OF_PAPERS = {"readme", "read me", "license", "licence", "notes"}
_SUFFIXES_OF_PAPERS = {".pdf", ".png", ".jpg", ".jpeg", ".md", ".doc", ".docx"}


class Unpacked(NamedTuple):
    """The content of a file, taken out of its archive if it was in one. A warning names what was left there."""

    data: bytes
    warnings: tuple[FliWarning, ...] = ()


def may_be_archive(start: bytes) -> bool:
    """Say whether a file that starts so is an archive, or else a workbook that is packed like one."""
    return start.startswith((_GZIP_SIGNATURE, *_ZIP_SIGNATURES))


def unpack(data: bytes, name: str) -> Unpacked:
    """Take the one file out of the archive `name`. What is no archive, or is a workbook, comes back as it is."""
    try:
        if data.startswith(_GZIP_SIGNATURE):
            with gzip.open(io.BytesIO(data)) as file:
                unpacked = Unpacked(_read_within_limit(file, name))
        elif _is_plain_zip(data, name):
            unpacked = _unzip(data, name)
        else:
            return Unpacked(data)
    except (OSError, EOFError, ValueError, zipfile.BadZipFile, zlib.error) as error:
        raise FliError(f"{name} is a damaged archive, or is cut off ({str(error)[:100]}).") from None
    except NotImplementedError:
        raise FliError(f"{name} is packed by a method that FLI cannot unpack. Unpack it first.") from None

    inner = unpacked.data
    if inner.startswith(_GZIP_SIGNATURE) or _is_tar(inner) or _is_plain_zip(inner, name):
        raise FliError(f"{name} holds another archive. Unpack it first.")
    return unpacked


def _is_tar(data: bytes) -> bool:
    return data.startswith(_TAR_SIGNATURE, _TAR_SIGNATURE_START)


def _is_plain_zip(data: bytes, name: str) -> bool:
    """Say whether this is a zip archive and no workbook. One that cannot be opened may be a damaged workbook."""
    if not data.startswith(_ZIP_SIGNATURES):
        return False
    if data.count(_START_OF_MEMBER) > _MOST_MEMBERS:
        raise FliError(f"{name} is over the limit of {_MOST_MEMBERS:,} files in an archive.")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return _MEMBERS_OF_WORKBOOKS.isdisjoint(member.lower() for member in archive.namelist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return False


def _unzip(data: bytes, name: str) -> Unpacked:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = [member for member in archive.infolist() if not _is_clutter(member)]
        tables = [member for member in members if not _is_paper(member)] or members
        if not tables:
            raise FliError(f"{name} is an empty archive.")
        if len(tables) > 1:
            raise FliError(f"{name} holds several files: {_listed(tables)}. Unpack it, and choose one.")
        [table] = tables
        if table.flag_bits & _PASSWORD_FLAG:
            raise FliError(f"{name} is protected by a password. Unpack it first.")
        limits.require_size(name, table.file_size, " when unpacked")
        if table.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise NotImplementedError  # Python puts no bound on what the other methods unpack in one step
        with archive.open(table) as file:
            content = _read_within_limit(file, name)

    others = [member for member in members if member is not table]
    if not others:
        return Unpacked(content)
    message = f"{quoted(table.filename)} was read from {name}. These were not: {_listed(others)}."
    return Unpacked(content, (FliWarning("unused_files", message),))


def _read_within_limit(file: IO[bytes] | gzip.GzipFile, name: str) -> bytes:
    """Unpack a piece at a time, since the size that an archive states may be false."""
    content = io.BytesIO()
    while content.write(file.read(_BYTES_AT_ONCE)):
        if content.tell() > limits.MOST_BYTES:
            raise FliError(f"{name} is over the limit of {limits.MOST_BYTES // 10**6} MB when unpacked.")
    return content.getvalue()


def _is_clutter(member: zipfile.ZipInfo) -> bool:
    path = PurePosixPath(member.filename.lower())
    is_hidden = path.name.startswith((".", "~$")) or not _NAMES_OF_CLUTTER.isdisjoint(path.parts)
    return member.filename.endswith("/") or is_hidden or path.suffix in _SUFFIXES_OF_CLUTTER


def _is_paper(member: zipfile.ZipInfo) -> bool:
    path = PurePosixPath(member.filename.lower())
    return path.stem in _STEMS_OF_PAPERS or path.suffix in _SUFFIXES_OF_PAPERS


def _listed(members: list[zipfile.ZipInfo]) -> str:
    return abridged_list([quoted(member.filename) for member in members])
