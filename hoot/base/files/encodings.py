"""From bytes as people save them to UTF-8 with plain newlines."""

import codecs
import re
from collections.abc import Callable, Iterable, Iterator

from hoot.base.errors import HootError, Place

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Without a mark, the zero bytes of the first two characters tell.
_ZEROS = {
    (False, True, True, True): "utf-32-le",
    (True, True, True, False): "utf-32-be",
    (False, True, False, True): "utf-16-le",
    (True, False, True, False): "utf-16-be",
}
_XML_ENCODING = re.compile(rb"""\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"'>]*)["']""")
_COMMENT_ENCODING = re.compile(
    rb"(?:#|%|//|!)[ \t]*(?:-\*-[ \t]*)?(?:en)?coding[:=][ \t]*([\w.-]+)"
)


def encoding_of(start: bytes, place: Place) -> str:
    """Return the encoding that the start of a file marks or declares, or else UTF-8."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if wide := _ZEROS.get(tuple(byte == 0 for byte in start[:4])):  # type: ignore[arg-type]
        return wide
    declared = _XML_ENCODING.match(start) or _COMMENT_ENCODING.match(start)
    if not declared:
        return "utf-8"
    name = declared[1].decode("latin-1")
    try:
        encoding = codecs.lookup(name).name
        readable = b"<?xml \\u0041".decode(encoding, "replace") == "<?xml \\u0041"
    except (LookupError, ValueError):
        message = f"the declared encoding {name!r} is unknown; save the file as UTF-8"
        raise HootError(message, Place(place.file, 1)) from None
    # A declaration that was legible as ASCII cannot be right about being UTF-16.
    if not readable or encoding in ("ascii", "utf-8-sig", "utf-7"):
        return "utf-8"
    return encoding


def as_utf8(
    chunks: Callable[[], Iterable[bytes]], encoding: str, place: Place, returns: bool = False
) -> Iterator[bytes]:
    """Yield UTF-8 with no byte-order mark and no other encoding declared.

    Every line ends in a plain newline, unless the carriage `returns` are to be kept.
    """
    first = True
    after_return = False
    for chunk in _recode(chunks, encoding, place):
        if first:
            chunk, first = chunk.removeprefix(codecs.BOM_UTF8), False
            if declared := _XML_ENCODING.match(chunk):
                chunk = chunk[: declared.start(1)] + b"UTF-8" + chunk[declared.end(1) :]
        if after_return:
            chunk = chunk.removeprefix(b"\n")
        after_return = chunk.endswith(b"\r") and not returns
        if b"\r" in chunk and not returns:
            chunk = chunk.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if chunk:
            yield chunk


def plain_newlines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _recode(chunks: Callable[[], Iterable[bytes]], encoding: str, place: Place) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        for chunk in chunks():
            if encoding == "utf-8" and chunk.isascii() and not decoder.getstate()[0]:
                yield chunk
            elif text := decoder.decode(chunk):
                yield text.encode()
        decoder.decode(b"", final=True)
    except UnicodeError:
        raise _undecodable(chunks(), encoding, place) from None


def _undecodable(chunks: Iterable[bytes], encoding: str, place: Place) -> HootError:
    """Read the file again to find the line, which is too dear to count on the first reading."""
    decoder = codecs.getincrementaldecoder(encoding)()
    line, last = 1, ""

    def advance(text: str) -> None:
        nonlocal line, last
        line += plain_newlines(last + text).count("\n") - len(last)
        last = "\r" if text.endswith("\r") else ""

    try:
        for chunk in chunks:
            advance(decoder.decode(chunk))
        cause = "the file ends in the middle of a character, so it may be cut short"
    except UnicodeDecodeError as error:
        advance(error.object[: error.start].decode(encoding, "replace"))
        cause = f"the byte 0x{error.object[error.start]:02X} is not valid {encoding.upper()}"
    except UnicodeError:
        cause = f"the text is not valid {encoding.upper()}"
    return HootError(
        f"{cause}; save the file as UTF-8, or convert it from its encoding, "
        "as with `iconv -f windows-1252 -t utf-8`",
        Place(place.file, line),
    )
