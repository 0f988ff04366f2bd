"""Telling a file's format: by its content, and by its suffix where the content leaves doubt."""

import re

from hoot.base.errors import HootError, Place

HOOTDB_MAGIC = b"\x89HOOTDB\n"

_BY_SUFFIX = {
    ".hoot": "hoot",
    ".nt": "ntriples",
    ".ntriples": "ntriples",
    ".nq": "nquads",
    ".nquads": "nquads",
    ".ttl": "turtle",
    ".turtle": "turtle",
    ".n3": "turtle",
    ".trig": "trig",
    ".rdf": "rdfxml",
    ".rdfs": "rdfxml",
    ".owl": "rdfxml",
    ".jsonld": "jsonld",
    ".owx": "owlxml",
    ".ofn": "ofn",
    ".omn": "omn",
    ".obo": "obo",
    ".hootdb": "hootdb",
    ".csv": "table",
    ".tsv": "table",
}
_TURTLE_FAMILY = ("ntriples", "nquads", "turtle", "trig")

_BINARY = {
    b"PK\x03\x04": "a zip archive; unpack it first",
    b"%PDF-": "a PDF document, not data",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard; decompress it first",
    b"7z\xbc\xaf": "a 7-Zip archive; unpack it first",
    b"\x1f\x8b": "compressed twice; decompress it first",
    b"{\\rtf": "a rich text document; save it as plain text",
}

_IRI = r"<[^<>\s]*>"
_NODE = rf"(?:{_IRI}|_:[^\s<]+)"
_OBJECT = rf'(?:{_NODE}|"(?:[^"\\\n]|\\.)*+"(?:@[\w-]+|\^\^{_IRI})?)'
_STATEMENT = rf"[ \t]*{_NODE}[ \t]*{_IRI}[ \t]*{_OBJECT}[ \t]*({_NODE})?[ \t]*\.[ \t]*(?:#.*)?"
_COMMENTS = r"(?:\s+|(?:#|%|//|!).*|/\*(?s:.*?)\*/)*+"
_MANCHESTER = (
    r"Prefix:\s*[\w.-]*:\s*<|Ontology:\s*(<|[A-Z]\w+:\s|\Z)"
    r"|(Class|(Object|Data|Annotation)Property|Individual):\s+\S+\s+[A-Z]\w+:\s"
)
_XML_ROOT = (
    r"(?s)(?:\s+|<\?.*?\?>|<!--.*?-->"
    r"""|<!DOCTYPE[^\[>]*(?:\[(?:<!--.*?-->|"[^"]*"|'[^']*'|[^\]])*+\]\s*)?>)*+"""
    r"""<(?:[\w.-]+:)?([\w.-]+)((?:\s+[\w:.-]+\s*=\s*(?:"[^"]*"|'[^']*'))*+)\s*(/?>|\Z)?"""
)
_TABLE_HEADER = r'(?i)(?=.*[,;\t|])(?:.*[,;\t|])? *"?id"? *(?:[,;\t|]|\n)'
QUOTED = (
    r'''(?s)"""(?:\\.|.)*?(?:"""|\Z)|\'\'\'(?:\\.|.)*?(?:\'\'\'|\Z)'''
    rf"""|"(?:[^"\\\n]|\\.)*+"?|'(?:[^'\\\n]|\\.)*+'?|{_IRI}|\\.|#[^\n]*"""
)
NO_BREAK = "[\xa0\u2007\u202f]"


def with_plain_spaces(text: str) -> str:
    return text if text.isascii() else re.sub(NO_BREAK, " ", text)


def refuse_binary(start: bytes, encoding: str, place: Place) -> None:
    """Raise an error that says what a file is, if its first bytes show that it is not text."""
    if re.search(r"(?i)\.(xls[xmb]?|ods)$", place.file or "") and start[:2] in (b"PK", b"\xd0\xcf"):
        raise HootError("the file is a workbook; save each sheet as CSV in UTF-8", place)
    for magic, kind in _BINARY.items():
        if start.startswith(magic):
            raise HootError(f"the file is {kind}", place)
    if start[257:262] == b"ustar" and b"\0" in start[:257]:
        raise HootError("the file is a tar archive; unpack it first", place)
    text = start[:1024].decode(encoding, "replace")
    controls = sum(c < "\t" or "\r" < c < " " for c in text)
    if controls > 4 and controls * 20 > len(text):
        raise HootError("the file is binary, not text in a known format", place)


def detect(head: str, suffix: str, place: Place) -> str | None:
    """Return the format of a file that starts with `head`, or refuse what is known not to be data.

    >>> detect("@prefix ex: <http://example.org/> .", ".owl", Place())
    'turtle'
    """
    named = _BY_SUFFIX.get(suffix)
    head = with_plain_spaces(head)
    body = re.sub(_COMMENTS, "", head, count=1)
    if head.startswith("version https://git-lfs."):
        raise HootError("the file is a Git LFS pointer; fetch its data with `git lfs pull`", place)
    if re.match(r"(?i)(<\?xml[^>]*>\s*)?(<!--(?s:.*?)-->\s*)*+<(!doctype\s+)?html[\s>]", body):
        raise HootError("the file is an HTML page, not data; download the raw file instead", place)
    if named == "hootdb" or not head.strip():
        return named
    has_id = re.match(_TABLE_HEADER, head) and " is-a " not in head.partition("\n")[0]
    if named == "table" and (has_id or not re.match(r"[<@{\[]|(?i:prefix)\s", body)):
        return named
    found = _xml(head, named) or _text(head, body, named) or named
    return "table" if has_id and not named and found is None else found


def _xml(head: str, named: str | None) -> str | None:
    root = re.match(_XML_ROOT, head)
    declared = re.match(r"\s*<[?!]", head)
    if not root or not (declared or root[2] or (root[3] and ":" not in root[0])):
        if not declared:
            return None
        return named if named in ("rdfxml", "owlxml") else "xml"
    is_closed = re.search(r"<([\w.-]+)>[^<>]+</\1>", head)
    if not (declared or root[2] or is_closed) and re.match(
        r"\s*<[^>]*>\s*(<[^>]*>|a\s|\w*:).*[.;]\s", head
    ):
        return None  # Turtle that starts with a relative IRI
    if root[1] == "Ontology" and ":about" not in root[2] and ":Ontology" not in root[0]:
        return "owlxml"
    # A document of one node needs no rdf:RDF around it, and so no word of RDF at all.
    uses_rdf = "22-rdf-syntax-ns#" in root[2] and re.search(r":(about|ID|nodeID)\s*=", root[2])
    has_namespace = re.search(r"\sxmlns\s*=|22-rdf-syntax-ns#", root[2]) or (
        head[root.start(1) - 1] == ":"
    )
    is_rdf = root[1] == "RDF" or uses_rdf or (named == "rdfxml" and has_namespace)
    return "rdfxml" if is_rdf else "xml"


def _text(head: str, body: str, named: str | None) -> str | None:
    if re.match(r"(Prefix\s*\(\s*[\w.-]*:\s*=|Ontology\s*\(\s*(<|\w+\(|\)))", body):
        return "ofn"
    if re.match(_MANCHESTER, body) and (
        named == "omn"
        or not re.search(r"\sis-a\s|->", re.sub(QUOTED, "", body).partition("Rule:")[0])
    ):
        return "omn"
    if re.match(r"format-version:\s*\d|\[(Term|Typedef|Instance)\][ \t]*\n", body):
        return "obo"
    if re.match(r'(\[\s*)?\{\s*"(?:[^"\\]|\\.)*"\s*:', body):
        if _is_obo_graphs(body, named):
            return "obographs"
        return "jsonld" if re.search(r'"@(context|id|graph|type)"', body) else None
    if re.match(rf'prefix\s+[\w.-]*\s*:\s*{_IRI}\s*\.|import\s+"', body):
        return "hoot"
    if re.match(rf"@(prefix|base|version)\b|(?i:prefix\s+[\w.-]*:|base)\s*{_IRI}(?!\s*\.)", body):
        return _turtle(head, named)
    if named == "hoot" and not re.match(_STATEMENT, body):
        return named
    lines = [line for line in body.split("\n") if line.strip() and line.lstrip()[0] != "#"]
    if lines and (first := re.fullmatch(_STATEMENT, lines[0])):
        if named in _TURTLE_FAMILY[1:] and not first[1]:
            return named
        if first[1]:
            return "nquads"
        if named != "ntriples" and any(not re.match(_STATEMENT, line) for line in lines[:-1]):
            quads = any((m := re.match(_STATEMENT, line)) and m[1] for line in lines)
            return "nquads" if quads else _turtle(head, named)
        return "ntriples"
    bare = re.sub(QUOTED, " ", body)
    if named in _TURTLE_FAMILY and not re.search(r"\sis-a\s", bare):
        turtle = re.match(rf"{_NODE}\s+(a\s|{_IRI}\s+{_OBJECT}\s*[;,])", body)
        return _turtle(head, named) if turtle or named == "turtle" else named
    if re.search(r"\sis-a\s|^[?!]\w+\s*:|\w\s*(->|=>|→|⇒)", bare) and (
        named or not re.search(r"^\[Term\]", body, re.M)
    ):
        return "hoot"
    if re.match(rf"{_NODE}\s*(a\s|<|\{{)|\[\s*(\]\s*)?(a\s|<)", body):
        return _turtle(head, named)
    if re.search(r"^\[(Term|Typedef)\]$", body, re.M):
        return "obo"
    if not named and re.search(r"^#[\w-]+\s*:\s*[\w:@<-][^\s(]*(\(|\.\s*$)", head, re.M):
        return "hoot"
    return None


def _is_obo_graphs(body: str, named: str | None) -> bool:
    """Such a file may have a context of prefixes, and LinkML's type, but no more of JSON-LD."""
    if body[0] != "{" or not re.search(r'"graphs"\s*:\s*\[', body):
        return False
    if '"@context"' in body and (named == "jsonld" or not re.search('"(nodes|edges)"', body)):
        return False
    return not re.search(r'"@(id|graph|type|vocab)"\s*:(?!\s*"GraphDocument")', body)


def _turtle(head: str, named: str | None) -> str:
    return "trig" if named == "trig" or "{" in re.sub(QUOTED, "", head) else "turtle"
