"""The parts of a zipped workbook, unpacked within the limit on size."""

import io
import posixpath
import zipfile
from typing import NamedTuple
from urllib.parse import unquote

from fli_app.exchange.tables.limits import require_size
from fli_app.exchange.tables.workbooks.book import Book
from fli_app.exchange.tables.workbooks.markup import elements_named

_ENCRYPTED = 0x1  # a flag of a zip file's member
_USUAL_WORKBOOK_PARTS = ("xl/workbook.xml", "xl/workbook.bin")


class Relation(NamedTuple):
    """A link from one part to another. Its `kind` is a word such as "worksheet" or "styles"."""

    kind: str
    part: str


class Package:
    """The zip file of an XLSX, XLSB or ODS workbook. The case of the letters in a part's name does not count."""

    def __init__(self, data: bytes, book: Book) -> None:
        self._book = book
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        members = self._archive.infolist()
        require_size(book.name, sum(member.file_size for member in members), " when unpacked")
        if any(member.flag_bits & _ENCRYPTED for member in members):
            raise book.password_refusal()
        self._members = {_key(member.filename): member for member in members}
        self._bytes_unpacked = 0

    def has(self, part: str) -> bool:
        return _key(part) in self._members

    def read(self, part: str) -> bytes:
        """Unpack a part, but no further than the size that the zip file states. Its checksum fails if that is false."""
        member = self._members.get(_key(part))
        if member is None:
            raise ValueError(f"it lacks {part}")
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("it is packed by an unusual method")
        self._bytes_unpacked += member.file_size  # many sheets may name one part
        require_size(self._book.name, self._bytes_unpacked, " when unpacked")
        with self._archive.open(member) as file:
            return file.read(member.file_size + 1)

    def read_if_present(self, part: str) -> bytes:
        return self.read(part) if self.has(part) else b""

    def workbook_part(self) -> str:
        """Find the part that lists the sheets of an XLSX or XLSB workbook."""
        for part in _USUAL_WORKBOOK_PARTS:
            if self.has(part):
                return part
        for kind, part in self.relations_of("").values():
            if kind == "officeDocument":
                return part
        raise ValueError("it has no list of sheets")

    def relations_of(self, part: str) -> dict[str, Relation]:
        """Find the parts that this one links to, by the id of each link."""
        folder, file_name = posixpath.split(part)
        xml = self.read_if_present(posixpath.join(folder, "_rels", f"{file_name}.rels"))
        relations = {}
        for _name, attributes in elements_named(xml, ("Relationship",), self._book):
            target = attributes.get("Target", "").replace("\\", "/")
            path = posixpath.normpath(posixpath.join("/", folder, target))
            if not self.has(path) and self.has(target):  # some programs write it from the root, without a slash
                path = target
            relations[attributes.get("Id", "")] = Relation(posixpath.basename(attributes.get("Type", "")), path)
        return relations

    def read_related(self, relations: dict[str, Relation], kind: str, usual_part: str = "") -> bytes:
        """Unpack the part of a kind that a workbook or a sheet has at most one of, such as its styles."""
        part = next((relation.part for relation in relations.values() if relation.kind == kind), usual_part)
        return self.read_if_present(part if self.has(part) else usual_part)


def _key(part: str) -> str:
    return unquote(part).replace("\\", "/").lstrip("/").lower()
