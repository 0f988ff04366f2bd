"""A second reader and writer of the container, made from spec/hootdb.md alone."""

import json
import struct
import zlib

MAGIC = b"\x89HOOTDB\n"


def split(content):
    """Return the type and the bytes of each section."""
    (length,) = struct.unpack_from("<I", content, 12)
    body = content[20 + length :]
    table = json.loads(content[20 : 20 + length])["sections"]
    return {name: (type, body[at : at + size]) for name, (type, at, size, _) in table.items()}


def join(sections, edit_header=bytes, version=1):
    body, table = b"", {}
    for name, (type, content) in sections.items():
        body += bytes(-len(body) % 64)
        table[name] = [type, len(body), len(content), zlib.crc32(content)]
        body += content
    header = json.dumps({"size": len(body), "sections": table}, separators=(",", ":"))
    header = edit_header(header.encode())
    header += b" " * (-(20 + len(header)) % 64)
    return MAGIC + struct.pack("<III", version, len(header), zlib.crc32(header)) + header + body
