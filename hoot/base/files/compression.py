"""Compressed files: told by their first bytes when read, and by their names when written."""

import os
import zlib
from collections.abc import Iterator
from functools import partial
from typing import IO, Any

from hoot.base.errors import HootError, Place
from hoot.base.limits import DECOMPRESSED_ALLOWANCE, DECOMPRESSION_RATIO

CHUNK = 4 * 2**20
_PACKED_CHUNK = 2**17


def suffix_of(path: str | os.PathLike[str]) -> str:
    """Return the suffix that tells a format, in lower case.

    >>> suffix_of("People.TTL.gz")
    '.ttl'
    """
    stem, suffix = os.path.splitext(os.fspath(path).lower())
    return os.path.splitext(stem)[1] if suffix in (".gz", ".bz2", ".xz") else suffix


def packer(name: str, file: IO[bytes]) -> Any:
    """Return a file that compresses into `file`, if the name asks for one, and leaves it open."""
    match os.path.splitext(name.lower())[1]:
        case ".gz":
            import gzip

            # With no name and no time, the same content always gives the same bytes.
            return gzip.GzipFile("", "wb", 6, file, mtime=0)
        case ".bz2":
            import bz2

            return bz2.BZ2File(file, "wb")
        case ".xz":
            import lzma

            return lzma.LZMAFile(file, "wb")
    return None


def unpacked(file: IO[bytes], place: Place) -> Iterator[bytes]:
    """Yield the content of a seekable file, whether it is plain, gzip, bzip2 or xz."""
    magic = file.read(10)
    file.seek(0)
    if magic.startswith(b"\x1f\x8b"):
        return _unpack(file, place, "gzip", partial(zlib.decompressobj, 31), zlib.error)
    if magic.startswith(b"BZh") and magic[4:] in (b"1AY&SY", b"\x17rE8P\x90"):
        import bz2

        return _unpack(file, place, "bzip2", bz2.BZ2Decompressor, OSError)
    if magic.startswith(b"\xfd7zXZ\0"):
        import lzma

        return _unpack(file, place, "xz", lzma.LZMADecompressor, lzma.LZMAError)
    return iter(partial(file.read, CHUNK), b"")


def _unpack(
    file: IO[bytes], place: Place, kind: str, start: Any, fault: type[Exception]
) -> Iterator[bytes]:
    # Not `gzip.open`: its small reads keep a thread that reads ahead waiting for the GIL.
    size = 0
    packed = b""
    while packed := packed or file.read(_PACKED_CHUNK):
        # Members may follow one another, with padding.
        if not (packed := packed.lstrip(b"\0")):
            continue
        member = start()
        while not member.eof:
            try:
                chunk = member.decompress(packed, CHUNK)
            except fault as error:
                message = f"the {kind} data is corrupt ({error}); fetch or compress the file again"
                raise HootError(message, place) from None
            size += len(chunk)
            if size > max(DECOMPRESSED_ALLOWANCE, DECOMPRESSION_RATIO * file.tell()):
                raise HootError(
                    f"the {kind} data grows more than {DECOMPRESSION_RATIO} times, like a "
                    "decompression bomb; if you trust the file, decompress it first",
                    place,
                )
            packed = getattr(member, "unconsumed_tail", b"")
            if chunk:
                yield chunk
            elif not member.eof and not (packed := packed + file.read(_PACKED_CHUNK)):
                message = f"the {kind} data is cut short; fetch or compress the file again"
                raise HootError(message, place)
        packed = member.unused_data
