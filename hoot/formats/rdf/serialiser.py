"""RDF out: legal, exact, and the same bytes on every run.

The writers are our own because pyoxigraph's declare every prefix, used or not, and cost more in
making its terms than writing the text does.
"""

import json
import re
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import chain, groupby, islice
from json.encoder import encode_basestring
from operator import itemgetter
from tempfile import SpooledTemporaryFile
from typing import TYPE_CHECKING, TextIO

from hoot.base.errors import HootError, suggestion
from hoot.base.literal import BOOLEAN, INTEGER, STRING, Literal
from hoot.base.names import RDF, STANDARD_PREFIXES, TYPE, is_anonymous, is_literal
from hoot.formats.rdf.tokens import NAME_PART, NAME_START, is_iri

if TYPE_CHECKING:
    import rdflib

Triple = tuple[str, str, str]

_remember = lru_cache(2**16)
_SUBJECT = itemgetter(0)

# SPARQL may undo \u escapes before it reads strings, so a `u` after a backslash is escaped too.
_NEEDS_ESCAPE = re.compile(r'[\x00-\x1f"\\\x7f\x85\u2028\u2029]|(?<=\\)[uU]')
_ESCAPES = {"\n": r"\n", "\r": r"\r", "\t": r"\t", '"': r"\"", "\\": r"\\"}
_LABEL = re.compile(r"[A-Za-wyz][A-Za-z0-9]*")
_PREFIX = re.compile(r"([A-Za-z]([\w.-]*[\w-])?)?", re.ASCII)
_LOCAL = re.compile(r"(\w([\w.-]*[\w-])?)?", re.ASCII)
_SURROGATE = re.compile("[\ud800-\udfff]")
NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_RDF_SYNTAX = (
    "RDF ID about parseType resource nodeID datatype Description li aboutEach aboutEachPrefix bagID"
)


def write_rdf(
    triples: Iterable[Triple], format: str, out: TextIO, prefixes: Mapping[str, str]
) -> None:
    """Write triples of keys in the order given, as rdfxml, turtle, ntriples or jsonld.

    >>> import sys
    >>> triples = [("urn:x:ann", TYPE, "urn:x:person"), ("urn:x:ann", "urn:x:name", '"Ann"')]
    >>> write_rdf(triples, "turtle", sys.stdout, {"x": "urn:x:", "y": "urn:y:"})
    @prefix x: <urn:x:> .
    <BLANKLINE>
    x:ann a x:person ;
        x:name "Ann" .
    """
    if format == "ntriples":
        term = _remember(ntriples_term)
        _write((f"{term(s)} {term(p)} {term(o)} .\n" for s, p, o in triples), out.write)
        return
    writers = {"turtle": _Turtle, "rdfxml": _RdfXml, "jsonld": _JsonLd}
    if format not in writers:
        raise HootError(f"unknown format {format}" + suggestion(format, [*writers, "ntriples"]))
    writer = writers[format](prefixes)
    _write_headed(writer, writer.body(triples), out)


def _write_headed(writer: "_Writer", pieces: Iterator[str], out: TextIO) -> None:
    # The prefixes come first, yet which are used is known last.
    with SpooledTemporaryFile(2**24, "w+", encoding="utf-8", newline="") as body:
        _write(pieces, body.write)
        out.write(writer.head())
        body.seek(0)
        shutil.copyfileobj(body, out, 2**20)


def write_dataset(
    default: Iterable[Triple],
    named: Mapping[str, Iterable[Triple]],
    format: str,
    out: TextIO,
    prefixes: Mapping[str, str],
) -> None:
    """Write a default graph and some named graphs, as nquads or trig."""
    if format == "nquads":
        write_rdf(default, "ntriples", out, prefixes)
        term = _remember(ntriples_term)
        quads = ((*triple, graph) for graph, triples in named.items() for triple in triples)
        _write((" ".join(map(term, quad)) + " .\n" for quad in quads), out.write)
    else:
        writer = _Turtle(prefixes)
        _write_headed(writer, chain(writer.body(default), writer.graphs(named)), out)


def ntriples_term(key: str) -> str:
    r"""Return a key as a term of N-Triples, which is also one of Turtle and SPARQL.

    >>> print(ntriples_term('"say "hi"\n"@en'))
    "say \"hi\"\n"@en
    """
    if is_literal(key):
        literal = checked_literal(key)
        if literal.language:
            return f"{_quoted(literal.lexical)}@{literal.language}"
        plain = literal.datatype == STRING
        return _quoted(literal.lexical) + ("" if plain else f"^^<{checked_iri(literal.datatype)}>")
    return "_:" + _label(key) if is_anonymous(key) else f"<{checked_iri(key)}>"


def to_graph(triples: Iterable[Triple], prefixes: Mapping[str, str]) -> "rdflib.Graph":
    """Return triples of keys as an rdflib Graph."""
    from hoot.formats.rdf.rdflib_graphs import into_graph

    return into_graph(triples, prefixes)


def _write(pieces: Iterator[str], write: Callable[[str], int]) -> None:
    while batch := list(islice(pieces, 2048)):
        write("".join(batch))


def checked_iri(key: str) -> str:
    if not is_iri(key):
        raise HootError(f"{key!r} cannot be written as RDF: it is not a valid absolute IRI")
    return key


def checked_literal(key: str) -> Literal:
    literal = Literal.from_key(key)
    if not key.isascii() and _SURROGATE.search(key):
        raise HootError(f"{key!a} cannot be written as RDF: it holds half of a surrogate pair")
    if literal.language and not re.fullmatch(r"[A-Za-z]+(-[A-Za-z0-9]+)*", literal.language):
        raise HootError(f"{key!r} cannot be written as RDF: its language tag is not valid")
    return literal


def _label(key: str) -> str:
    """Return a blank node's label if every format allows it, or else one that stands for it."""
    label = key[2:]
    return label if _LABEL.fullmatch(label) else "x" + label.encode().hex()


def _quoted(text: str) -> str:
    escaped = _NEEDS_ESCAPE.sub(lambda m: _ESCAPES.get(m[0]) or f"\\U{ord(m[0]):08X}", text)
    return f'"{escaped}"'


class Shortener:
    """Shortens IRIs, and keeps note of the prefixes that this has used."""

    def __init__(self, prefixes: Mapping[str, str]) -> None:
        self.used: dict[str, str] = {}
        self.prefixes: dict[str, str] = {}  # by namespace
        standard = [item for item in STANDARD_PREFIXES.items() if item[0] not in prefixes]
        for prefix, namespace in sorted(prefixes.items(), key=lambda i: (not i[0], i)) + standard:
            if self.allows(prefix, namespace):
                self.prefixes.setdefault(namespace, prefix)
        longest_first = sorted(self.prefixes, key=len, reverse=True)
        self._namespace = re.compile("|".join([*map(re.escape, longest_first), "(?!)"])).match

    def allows(self, prefix: str, namespace: str) -> bool:
        return bool(_PREFIX.fullmatch(prefix)) and is_iri(namespace)

    def shorten(self, iri: str) -> str | None:
        found = self._namespace(checked_iri(iri))
        if not found or not _LOCAL.fullmatch(iri, found.end()):
            return None
        prefix = self.prefixes[found[0]]
        self.used[prefix] = found[0]
        return f"{prefix}:{iri[found.end() :]}"


class _Writer(Shortener):
    def head(self) -> str:
        raise NotImplementedError

    def body(self, triples: Iterable[Triple]) -> Iterator[str]:
        raise NotImplementedError


class _Turtle(_Writer):
    def head(self) -> str:
        lines = [f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in sorted(self.used.items())]
        return "".join(lines) + ("\n" if lines else "")

    def body(self, triples: Iterable[Triple]) -> Iterator[str]:
        term = _remember(self._term)
        subject = predicate = None
        for s, p, o in triples:
            if s != subject:
                end = "" if subject is None else " .\n\n"
                yield f"{end}{term(s)} {'a' if p == TYPE else term(p)} {term(o)}"
            elif p != predicate:
                yield f" ;\n    {'a' if p == TYPE else term(p)} {term(o)}"
            else:
                yield f",\n        {term(o)}"
            subject, predicate = s, p
        if subject is not None:
            yield " .\n"

    def graphs(self, named: Mapping[str, Iterable[Triple]]) -> Iterator[str]:
        for graph, triples in named.items():
            yield f"\n{self._term(graph)} {{\n"
            yield from self.body(triples)
            yield "}\n"

    def _term(self, key: str) -> str:
        if is_anonymous(key) or (is_literal(key) and not key.endswith(">")):
            return ntriples_term(key)
        if not is_literal(key):
            return self.shorten(key) or f"<{key}>"
        literal = checked_literal(key)
        bare = {INTEGER: r"0|-?[1-9][0-9]{0,99}", BOOLEAN: "true|false"}.get(literal.datatype)
        if bare and re.fullmatch(bare, literal.lexical):
            return literal.lexical
        datatype = self.shorten(literal.datatype) or f"<{literal.datatype}>"
        return f"{_quoted(literal.lexical)}^^{datatype}"


class _RdfXml(_Writer):
    def allows(self, prefix: str, namespace: str) -> bool:
        reserved = not prefix or prefix.lower().startswith("xml")
        is_rdf_alone = (prefix == "rdf") == (namespace == RDF)
        return super().allows(prefix, namespace) and is_rdf_alone and not reserved

    def head(self) -> str:
        used = sorted((self.used | {"rdf": RDF}).items())
        names = "".join(f'\n    xmlns:{prefix}="{xml_text(iri)}"' for prefix, iri in used)
        return f'<?xml version="1.0" encoding="UTF-8"?>\n<rdf:RDF{names}>\n'

    def body(self, triples: Iterable[Triple]) -> Iterator[str]:
        self.prefixes[RDF] = "rdf"
        element, value = _remember(self._element), _remember(self._value)
        for subject, group in groupby(triples, _SUBJECT):
            yield f"  <rdf:Description {self._node(subject, 'about')}>\n"
            for _, p, o in group:
                name = element(p)
                end = f"</{name}>" if o[0] == '"' else ""
                yield f"    <{name}{value(o)}{end}\n"
            yield "  </rdf:Description>\n"
        yield "</rdf:RDF>\n"

    def _node(self, key: str, attribute: str) -> str:
        if is_anonymous(key):
            return f'rdf:nodeID="{_label(key)}"'
        return f'rdf:{attribute}="{xml_text(checked_iri(key))}"'

    def _value(self, key: str) -> str:
        if not is_literal(key):
            return f" {self._node(key, 'resource')}/>"
        literal = checked_literal(key)
        if NOT_XML.search(key):
            raise _inexpressible(f"the value {ntriples_term(key)}", "XML forbids a character in it")
        text = xml_text(literal.lexical)
        if literal.language:
            return f' xml:lang="{literal.language}">{text}'
        if literal.datatype == STRING:
            return f">{text}"
        return f' rdf:datatype="{xml_text(checked_iri(literal.datatype))}">{text}'

    def _element(self, iri: str) -> str:
        backwards = re.match(f"[{NAME_PART}.]*[{NAME_START}]", checked_iri(iri)[::-1])
        cut = len(iri) - (backwards.end() if backwards else 0)
        # Neither half may take a part of a percent escape.
        while cut < len(iri) and not (is_iri(iri[:cut]) and _is_xml_name(iri[cut:])):
            cut += 1
        namespace, local = iri[:cut], iri[cut:]
        if not local:
            raise _inexpressible(f"the property <{iri}>", "it does not end in an XML name")
        if (namespace == RDF and local in _RDF_SYNTAX.split()) or namespace.endswith("/xmlns/"):
            raise _inexpressible(f"the property <{iri}>", "the syntax reserves that name")
        if namespace not in self.prefixes:
            taken = set(self.prefixes.values())
            free = (f"ns{n}" for n in range(1, len(taken) + 2) if f"ns{n}" not in taken)
            self.prefixes[namespace] = next(free)
        self.used[self.prefixes[namespace]] = namespace
        return f"{self.prefixes[namespace]}:{local}"


def _is_xml_name(name: str) -> bool:
    """Ask Expat, which like most parsers knows fewer letters than today's XML allows."""
    from xml.parsers import expat

    try:
        expat.ParserCreate().Parse(f"<{name}/>", True)
    except expat.ExpatError:
        return False
    return True


def xml_text(text: str) -> str:
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return text.replace("\r", "&#13;")


def _inexpressible(term: str, reason: str) -> HootError:
    return HootError(f"RDF/XML cannot express {term}: {reason}; write Turtle instead")


class _JsonLd(_Writer):
    def __init__(self, prefixes: Mapping[str, str]) -> None:
        super().__init__(prefixes)
        self._schemes: set[str] = set()

    def allows(self, prefix: str, namespace: str) -> bool:
        usable = bool(prefix) and namespace.endswith(("/", "#", ":"))
        return usable and super().allows(prefix, namespace)

    def head(self) -> str:
        context = json.dumps(dict(sorted(self.used.items())), indent=2, ensure_ascii=False)
        return '{\n  "@context": ' + context.replace("\n", "\n  ") + ',\n  "@graph": ['

    def body(self, triples: Iterable[Triple]) -> Iterator[str]:
        name, value = _remember(self._name), _remember(self._value)
        comma = ""
        for subject, group in groupby(triples, _SUBJECT):
            entries: dict[str, list[str]] = {}
            for _, p, o in group:
                if p == TYPE and o[0] != '"':
                    entries.setdefault('"@type"', []).append(name(o))
                else:
                    entries.setdefault(name(p), []).append(value(o))
            yield f'{comma}\n    {{\n      "@id": {name(subject)}'
            for key, values in entries.items():
                if len(values) == 1:
                    yield f",\n      {key}: {values[0]}"
                else:
                    yield f",\n      {key}: [\n        " + ",\n        ".join(values) + "\n      ]"
            yield "\n    }"
            comma = ","
        yield "\n  ]\n}\n"

    def _name(self, key: str) -> str:
        if is_anonymous(key):
            return f'"_:{_label(key)}"'
        # An IRI such as `geo:48,16` would be read as a short name, were `geo` a prefix too.
        found = self._namespace(key)
        short = None if found and self.prefixes[found[0]] in self._schemes else self.shorten(key)
        scheme, _, rest = checked_iri(key).partition(":")
        if not rest.startswith("//"):
            if scheme in self.used:
                raise HootError(
                    f"JSON-LD cannot tell <{key}> from a name with the prefix {scheme}; "
                    "rename the prefix, or write Turtle instead"
                )
            self._schemes.add(scheme)
        return f'"{short or key}"'

    def _value(self, key: str) -> str:
        if not is_literal(key):
            return f'{{"@id": {self._name(key)}}}'
        literal = checked_literal(key)
        text = encode_basestring(literal.lexical)
        if literal.language:
            return f'{{"@value": {text}, "@language": "{literal.language}"}}'
        if literal.datatype == STRING:
            return text
        return f'{{"@value": {text}, "@type": {self._name(literal.datatype)}}}'
