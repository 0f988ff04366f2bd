"""The outside of a saved file: a checksummed header, then named and checksummed sections."""

import json
import mmap
import os
import struct
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from hoot.base.errors import HootError, Place
from hoot.base.files.detection import HOOTDB_MAGIC
from hoot.base.files.source import Source
from hoot.formats.hootdb.shapes import Malformed, count, fields, mapping, one_of, require

T = TypeVar("T")

VERSION = 1
# A file up to this size is read whole and verified when it is opened.
SMALL = 8 * 2**20

_START = struct.Struct("<8sIII")  # magic, version, length of the header, its checksum
_ALIGNMENT = 64
_DISAGREEMENTS = (LookupError, ValueError, ArithmeticError, AssertionError, StopIteration)
_TYPES: Mapping[str, np.dtype[Any]] = {
    "bytes": np.dtype("u1"),
    "bool": np.dtype("?"),
    "int32": np.dtype("<i4"),
    "int64": np.dtype("<i8"),
}

# The pieces of a section, all of one type. They are written one after another.
Pieces = Sequence[NDArray[Any]]


class Section(NamedTuple):
    type: str
    offset: int
    size: int
    crc: int


def as_json(value: object) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode()


def of_bytes(content: bytes) -> Pieces:
    return [np.frombuffer(content, np.uint8)]


def write(path: str | os.PathLike[str], sections: Mapping[str, Pieces]) -> None:
    from hoot.base.files.atomic import atomic_write

    names = {dtype: name for name, dtype in _TYPES.items()}
    table, body, end = {}, list[bytes | memoryview](), 0
    for name, pieces in sections.items():
        dtype = pieces[0].dtype.newbyteorder("<")
        body.append(bytes(-end % _ALIGNMENT))
        start = end = end + len(body[-1])
        crc = 0
        for piece in pieces:
            body.append(np.ascontiguousarray(piece, dtype).data)
            crc, end = crc32(body[-1], crc), end + piece.nbytes
        table[name] = Section(names[dtype], start, end - start, crc)
    header = as_json({"size": end, "sections": table})
    header += b" " * (-(_START.size + len(header)) % _ALIGNMENT)
    with atomic_write(path, binary=True) as file:
        file.write(_START.pack(HOOTDB_MAGIC, VERSION, len(header), crc32(header)) + header)
        file.writelines(body)


class SavedFile:
    """A saved file, open. Its arrays are views of `data`, and cannot be changed."""

    def __init__(self, source: Source) -> None:
        self.place = Place(source.name)
        self.data = _content(source)
        self._verified = False
        header = self._header()
        self._start = _START.size + len(header)
        size, self._sections = self.decoded("header", header, _table)
        if (expected := self._start + size) > len(self.data):
            raise self._cut(f": it has {len(self.data):,} of its {expected:,} bytes")
        if expected < len(self.data):
            raise self.corrupt("there are bytes after its end")
        self.is_small = len(self.data) <= SMALL
        if self.is_small:
            self.verify()

    def __contains__(self, name: str) -> bool:
        return name in self._sections

    def verify(self) -> None:
        """Check every byte, once."""
        if self._verified:
            return
        body, end = memoryview(self.data)[self._start :], 0
        for name, (_, offset, size, crc) in self._sections.items():
            if any(body[end:offset]):
                raise self.corrupt(f"the padding before the section {name} is not zero")
            if crc32(body[offset : (end := offset + size)]) != crc:
                raise self.corrupt(f"the checksum of the section {name} is wrong")
        self._verified = True

    @contextmanager
    def suspected(self) -> Iterator[None]:
        """Blame an unexpected failure on the file.

        Checksums find damage, but not a writer's wrong numbers. To check each against all the
        others would take as long as building the file, so they are caught where they do harm.
        """
        try:
            yield
        except Exception as error:
            if not isinstance(error, HootError):
                self.verify()
            if isinstance(error, _DISAGREEMENTS) and not isinstance(error, UnicodeEncodeError):
                why = f"its parts seem to disagree ({type(error).__name__}: {str(error)[:100]})"
                raise self.corrupt(why) from error
            raise

    def span(self, name: str) -> tuple[int, int]:
        """Return where a section starts and stops in `data`."""
        if name not in self._sections:
            raise self.corrupt(f"the section {name} is missing")
        _, offset, size, _ = self._sections[name]
        return self._start + offset, self._start + offset + size

    def array(self, name: str, *types: str, length: int | None = None) -> NDArray[Any]:
        """Return a section of one of some `types`, or else of integers."""
        start, stop = self.span(name)
        if (type := self._sections[name].type) not in (types or ("int32", "int64")):
            raise self.corrupt(f"the section {name} has the wrong type")
        dtype = _TYPES[type]
        found, rest = divmod(stop - start, dtype.itemsize)
        if rest or length not in (None, found):
            raise self.corrupt(f"the section {name} has the wrong length")
        array = np.frombuffer(self.data, dtype, found, start)
        # Whatever such a number counts has bytes in the file, and tables are made in its size.
        is_checked = self.is_small and type == "int32" and not name.endswith(".line")
        if is_checked and array.max(initial=0) > len(self.data):
            raise self.corrupt(f"the section {name} has a number out of range")
        return array.astype(dtype.newbyteorder("="), copy=False)

    def json(self, name: str, read: Callable[[Any], T]) -> T:
        start, stop = self.span(name)
        if crc32(text := self.data[start:stop]) != self._sections[name].crc:
            raise self.corrupt(f"the checksum of the section {name} is wrong")
        return self.decoded(f"section {name}", text, read)

    def decoded(self, where: str, text: bytes, read: Callable[[Any], T]) -> T:
        try:
            return read(json.loads(text.decode()))
        except Malformed as error:
            raise self.corrupt(f"the {where} is malformed: {error}") from None
        except (ValueError, RecursionError):
            raise self.corrupt(f"the {where} cannot be read as JSON") from None

    def corrupt(self, why: str) -> HootError:
        return HootError(f"the saved file is corrupt: {why}; build or copy it again", self.place)

    def _cut(self, detail: str = "") -> HootError:
        return HootError(f"the saved file is cut short{detail}; build or copy it again", self.place)

    def _header(self) -> bytes:
        if not HOOTDB_MAGIC.startswith(self.data[: len(HOOTDB_MAGIC)]):
            message = "the file is not a saved knowledge base; make one with `hoot build`"
            raise HootError(message, self.place)
        if len(self.data) < _START.size:
            raise self._cut()
        _, version, length, crc = _START.unpack_from(self.data)
        if version > VERSION:
            message = f"the saved file has the newer format version {version}"
            raise HootError(f"{message}, and this HOOT reads {VERSION}; upgrade HOOT", self.place)
        if version == 0:
            raise self.corrupt("there is no format version 0")
        if len(header := self.data[_START.size : _START.size + length]) < length:
            raise self._cut()
        if crc32(header) != crc:
            raise self.corrupt("the checksum of the header is wrong")
        if (_START.size + length) % _ALIGNMENT:
            raise self.corrupt("the header is not padded")
        return header


def _table(header: Any) -> tuple[int, dict[str, Section]]:
    require(isinstance(header, dict), "an object")
    entries = mapping(fields(one_of(*_TYPES), count, count, count))(header.get("sections"))
    sections = {name: Section(*entry) for name, entry in entries.items()}
    sections = dict(sorted(sections.items(), key=lambda item: (item[1].offset, item[1].size)))
    end = 0
    for section in sections.values():
        require(section.offset == end + -end % _ALIGNMENT, "each section after the one before")
        end = section.offset + section.size
    require(end == count(header.get("size")), "the size of the sections")
    return end, sections


def _content(source: Source) -> bytes | mmap.mmap:
    """Map a large plain file. Read any other: a small one, a compressed one or a pipe."""
    if source.path:
        try:
            with source.path.open("rb") as file:
                is_large = os.fstat(file.fileno()).st_size > SMALL
                if is_large and file.read(len(HOOTDB_MAGIC)) == HOOTDB_MAGIC:
                    return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        except OSError:
            pass  # Not every file system maps files, and reading reports any other fault.
    return b"".join(source.raw_chunks())
