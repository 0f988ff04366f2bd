"""The one place that reads input."""

import io
import os
import re
import stat
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from hoot.base.errors import HootError, Place
from hoot.base.files.compression import suffix_of, unpacked
from hoot.base.files.detection import HOOTDB_MAGIC, detect, refuse_binary
from hoot.base.files.encodings import as_utf8, encoding_of, plain_newlines
from hoot.base.progress import report_file

_HEAD = 8192
# Licences and entity declarations can push the first statement well past the head.
_SNIFFED = 65536


class Source:
    """A file, a pipe or a text, which can be read any number of times.

    `name` is for messages, `path` is None unless it is a regular file, `suffix` is in lower case
    and ignores compression, `head` is the start of the text, and `format` is None if unknown.

    >>> Source.of_text("@prefix ex: <http://example.org/> .", "people.OWL").format
    'turtle'
    """

    def __init__(self, name: str | None, content: Path | bytes, encoding: str | None = None):
        self.name = name
        self.path = content if isinstance(content, Path) else None
        self.suffix = suffix_of(name or "")
        self._content = content
        self._place = Place(name)
        start = b""
        for chunk in self.raw_chunks():
            start += chunk[:_SNIFFED]
            if len(start) >= _SNIFFED:
                break
        self._encoding = encoding or encoding_of(start, self._place)
        self.head = ""
        self.format: str | None = "hootdb"
        if not start.startswith(HOOTDB_MAGIC):
            if self.suffix != ".hootdb":
                refuse_binary(start, self._encoding, self._place)
            text = plain_newlines(start.decode(self._encoding, "replace").removeprefix("\ufeff"))
            self.head = text[:_HEAD]
            self.format = detect(text, self.suffix, self._place)

    @classmethod
    def open(cls, path: str | os.PathLike[str]) -> "Source":
        """Open a file, or standard input for `-`."""
        name = os.fspath(path)
        try:
            if name == "-":
                return cls(name, sys.stdin.buffer.read())
            with open(name, "rb") as file:
                regular = stat.S_ISREG(os.fstat(file.fileno()).st_mode)
                return cls(name, Path(name) if regular else file.read())
        except (OSError, ValueError) as error:
            raise _unreadable(error, name) from None

    @classmethod
    def of_text(cls, text: str, name: str | None = None) -> "Source":
        return cls(name, text.encode(errors="surrogatepass"), "utf-8")

    def rewritten(self, text: str) -> "Source":
        """Return a source with the same name, path and format, and another text."""
        source = Source.of_text(text, self.name)
        source.path, source.format = self.path, self.format
        return source

    def is_blank(self) -> bool:
        if self.format == "hootdb" or self.head.strip():
            return False
        return not any(chunk.decode().strip() for chunk in self.chunks())

    def text(self) -> str:
        """Return the whole text, with every line ended by a plain newline."""
        return b"".join(self.chunks()).decode()

    def stream(self) -> IO[bytes]:
        """Return the text as a stream of UTF-8."""
        return io.BufferedReader(_Chunks(self.chunks()), 2**16)

    def chunks(self) -> Iterator[bytes]:
        """Yield the text as UTF-8, up to a few megabytes at a time."""
        return as_utf8(self.raw_chunks, self._encoding, self._place)

    def raw_chunks(self) -> Iterator[bytes]:
        """Yield the bytes decompressed but not decoded."""
        content = self._content
        try:
            with io.BytesIO(content) if isinstance(content, bytes) else content.open("rb") as file:
                size = file.seek(0, os.SEEK_END)
                file.seek(0)
                for chunk in unpacked(file, self._place):
                    report_file("Reading", self.name, file.tell(), size)
                    yield chunk
        except OSError as error:
            raise _unreadable(error, self.name) from None


def verbatim(source: Source, tokens: bytes) -> bytes:
    """Return a text as UTF-8, keeping the carriage returns that are within `tokens`.

    That is a pattern for a format's strings, and for all else that may hold a quote.
    """
    data = b"".join(as_utf8(source.raw_chunks, source._encoding, source._place, returns=True))
    if b"\r" not in data:
        return data
    return re.sub(tokens + rb"|\r\n?", lambda found: b"\n" if found[0][0] == 13 else found[0], data)


class _Chunks(io.RawIOBase):
    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self._rest = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        rest = self._rest or memoryview(next(self._chunks, b""))
        size = min(len(buffer), len(rest))
        buffer[:size], self._rest = rest[:size], rest[size:]
        return size


def _unreadable(error: Exception, name: str | None) -> HootError:
    if isinstance(error, FileNotFoundError):
        remote = name and name.startswith(("http://", "https://"))
        hint = "; HOOT never reads from the network, so download it first" if remote else ""
        return HootError(f"no such file{hint}", Place(name))
    cause = getattr(error, "strerror", None) or str(error)
    return HootError(f"cannot read the file: {cause.lower()}", Place(name))
