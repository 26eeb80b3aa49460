"""The sheets of an XLSX, XLSM, XLSB, XLS or ODS workbook as grids of text, each cell as its user sees it.

Numbers keep every digit, and dates become ISO. A cell without a value that can be trusted, such as an error, becomes
a text that names it: see `workbooks/unreadable.py`.
"""

import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from xml.parsers.expat import ExpatError

from python_calamine import CalamineError

from fli_app.common.errors import FliError
from fli_app.common.parsing import quoted
from fli_app.exchange.tables.sheet import Sheet
from fli_app.exchange.tables.workbooks import compound_file, ods, xls, xlsb, xlsx
from fli_app.exchange.tables.workbooks.book import Book
from fli_app.exchange.tables.workbooks.grid import Grid
from fli_app.exchange.tables.workbooks.package import Package
from fli_app.exchange.tables.workbooks.sheet_warnings import warnings_about

_ZIP_SIGNATURE = b"PK\x03\x04"  # XLSX, XLSB and ODS
_OLE_SIGNATURE = b"\xd0\xcf\x11\xe0"  # XLS, and any of Excel's workbooks that has a password

# What the libraries raise for a damaged file, and what comes of a number or an index in it that makes no sense.
_SIGNS_OF_DAMAGE = (
    CalamineError,
    ExpatError,
    zipfile.BadZipFile,
    zlib.error,
    struct.error,
    ArithmeticError,
    EOFError,
    LookupError,
    OSError,
    RuntimeError,
    ValueError,
)


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP_SIGNATURE, _OLE_SIGNATURE))


def sheets_of(data: bytes, name: str) -> list[Sheet]:
    """Return the worksheets of the workbook `name`. A row ends with its last filled cell."""
    book = Book(name)
    with _refusing_damage(name):
        return [
            Sheet(
                rows=grid.rows,
                size=0,
                name=grid.name,
                hidden=grid.is_hidden,
                counts_days_from_1904=book.counts_days_from_1904,
                warnings=warnings_about(grid),
            )
            for grid in _read_grids(data, book)
        ]


def _read_grids(data: bytes, book: Book) -> list[Grid]:
    if data.startswith(_OLE_SIGNATURE):
        return xls.read(compound_file.workbook_stream(data, book), book)
    package = Package(data, book)
    if ods.is_ods(package):
        return ods.read(package, book)
    if package.workbook_part().endswith(".bin"):
        return xlsb.read(package, book)
    return xlsx.read(package, book)


@contextmanager
def _refusing_damage(name: str) -> Iterator[None]:
    """Turn the errors of reading a damaged workbook into a refusal."""
    try:
        yield
    except BaseException as error:
        is_rust_panic = type(error).__name__ == "PanicException"  # calamine does not export the class
        if not is_rust_panic and not isinstance(error, _SIGNS_OF_DAMAGE):
            raise
        raise FliError(f"{name} is damaged, or is no XLSX, XLS or ODS workbook ({quoted(str(error))}).") from None
