"""RDF/XML's `parseType="Literal"`, whose value is its content as exclusive canonical XML."""

import re
from xml.parsers import expat

from hoot.base.names import RDF

START_TAG = rb"""<[^/](?:[^>"']++|"[^"]*"|'[^']*')*+>"""
_PARSE_TYPE = re.compile(rb"""(?<=:)parseType\s*=\s*("[^"]*"|'[^']*')""")
_STRUCTURES = ("Resource", "Collection", "Triple")
_IN_TEXT = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#xD;"})
_IN_VALUE = str.maketrans(
    {"&": "&amp;", "<": "&lt;", '"': "&quot;", "\t": "&#x9;", "\n": "&#xA;", "\r": "&#xD;"}
)


def with_typed_literals(data: bytes) -> bytes:
    """Rewrite the XML literals of well-formed XML as typed text, every line where it was.

    pyoxigraph would copy every namespace in scope into them, and refuses an empty one.
    """
    if all(kind[1:-1].decode() in _STRUCTURES for kind in set(_PARSE_TYPE.findall(data))):
        return data
    return _Rewriter(data).rewritten()


def _split(name: str) -> tuple[str, str, str]:
    """Return the namespace, the local name and the prefix of a name as Expat gives it."""
    parts = name.split(">")
    return ("", name, "") if len(parts) == 1 else (parts[0], parts[1], "".join(parts[2:]))


def _written(name: tuple[str, str, str]) -> str:
    return f"{name[2]}:{name[1]}" if name[2] else name[1]


class _Rewriter:
    def __init__(self, data: bytes) -> None:
        self._data, self._copied, self._out = data, 0, list[bytes]()
        self._value: list[str] = []
        # For the property and each element open within it, the namespaces written so far.
        self._scopes: list[dict[str, str]] = []
        self._parser = parser = expat.ParserCreate("utf-8", ">")
        parser.namespace_prefixes = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = lambda text: self._add(text.translate(_IN_TEXT))
        parser.CommentHandler = lambda text: self._add(f"<!--{text}-->")
        parser.ProcessingInstructionHandler = lambda target, text: self._add(
            f"<?{target} {text}?>" if text else f"<?{target}?>"
        )

    def rewritten(self) -> bytes:
        self._parser.Parse(self._data, True)
        return b"".join([*self._out, self._data[self._copied :]])

    def _add(self, text: str) -> None:
        if self._scopes:
            self._value.append(text)

    def _start(self, tag: str, given: dict[str, str]) -> None:
        attributes = sorted((_split(name), value) for name, value in given.items())
        if self._scopes:
            name, scope = _split(tag), self._scopes[-1]
            used = {p: iri for iri, _, p in (name, *(n for n, _ in attributes if n[2]))}
            new = {p: iri for p, iri in sorted(used.items()) if p != "xml" and scope.get(p) != iri}
            self._scopes.append(scope | new if new else scope)
            pairs = [(f"xmlns:{p}" if p else "xmlns", iri) for p, iri in new.items()]
            pairs += [(_written(name), value) for name, value in attributes]
            inside = "".join(f' {name}="{value.translate(_IN_VALUE)}"' for name, value in pairs)
            self._value.append(f"<{_written(name)}{inside}>")
        elif any(n[:2] == (RDF, "parseType") and v not in _STRUCTURES for n, v in attributes):
            opening = re.compile(START_TAG).match(self._data, self._parser.CurrentByteIndex)
            assert opening
            typed = _PARSE_TYPE.sub(b'datatype="%bXMLLiteral"' % RDF.encode(), opening[0], 1)
            self._out += self._data[self._copied : opening.start()], typed
            self._copied = opening.end()
            self._scopes.append({"": ""})

    def _end(self, tag: str) -> None:
        if len(self._scopes) > 1:
            self._value.append(f"</{_written(_split(tag))}>")
        elif self._scopes and not self._out[-1].endswith(b"/>"):
            end = self._parser.CurrentByteIndex
            text = "".join(self._value).translate(_IN_TEXT).replace("\n", "&#xA;")
            closing = self._data.index(b">", end)
            lines = b"\n" * self._data.count(b"\n", self._copied, end)
            self._out += text.encode(), self._data[end:closing], lines
            self._copied, self._value = closing, []
        del self._scopes[-1:]
