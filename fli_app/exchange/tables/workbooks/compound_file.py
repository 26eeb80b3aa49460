"""Opening an OLE compound file, which holds an XLS workbook, or any of Excel's workbooks that has a password."""

import io
import struct

from fli_app.exchange.tables.workbooks.book import Book

_SECTOR_SHIFT_AT = 30  # places in the file's header
_SECTOR_COUNTS_AT = (44, 64, 72)  # of the file's three tables of sectors
_SECTOR_SHIFTS = ((9, 6), (12, 6))  # sectors have 512 or 4,096 bytes, and small ones 64


def workbook_stream(data: bytes, book: Book) -> bytes:
    """Return the records of an XLS workbook."""
    import olefile  # only XLS needs it

    # olefile trusts the sizes that a file states, and would follow a circular chain of sectors as far as they say.
    shifts = struct.unpack_from("<HH", data, _SECTOR_SHIFT_AT)
    if shifts not in _SECTOR_SHIFTS:
        raise ValueError("its sectors have no usual size")
    sector_size = 2 ** shifts[0]
    for place in _SECTOR_COUNTS_AT:
        _require_to_fit(struct.unpack_from("<I", data, place)[0] * sector_size, data)
    with olefile.OleFileIO(io.BytesIO(data)) as container:
        if container.exists("EncryptedPackage"):
            raise book.password_refusal()
        _require_to_fit(container.root.size, data)
        for name in ("Workbook", "Book"):  # the second is that of Excel 5 and 95
            if container.get_type(name) == olefile.STGTY_STREAM:
                _require_to_fit(container.get_size(name), data)
                return bytes(container.openstream(name).read())
    raise ValueError("it holds another kind of document")


def _require_to_fit(size: int, data: bytes) -> None:
    if size > len(data):
        raise ValueError("it is cut off")
