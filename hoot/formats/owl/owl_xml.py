"""OWL/XML in. It is rewritten line for line in the functional syntax, whose structure it shares.

py-horned-owl's reader would ignore `xml:base`.
"""

import re
from collections.abc import Iterator
from urllib.parse import quote, urljoin
from xml.parsers import expat

from hoot.base.errors import HootError, Place
from hoot.base.files.source import Source
from hoot.base.limits import EXPRESSION_DEPTH
from hoot.base.names import OWL, RDF, STANDARD_PREFIXES
from hoot.formats.owl.constructs import ENTITIES
from hoot.formats.owl.functional import ABSOLUTE, UNSAFE, Tree, parse
from hoot.formats.rdf.document import base_iri
from hoot.formats.rdf.rdfxml import run_expat, without_entities

_XML = "http://www.w3.org/XML/1998/namespace>"
_TEXTS = {"Literal", "IRI", "AbbreviatedIRI", "Import"}
# What XML cannot hold stands for a newline, so that the lines after a literal keep their numbers.
_NEWLINE = "\v"


def parse_xml(source: Source, prefixes: dict[str, str]) -> Iterator[tuple[int, Tree]]:
    """Yield what `parse` does, and add to `prefixes` those that the file declares."""
    rewriter = _Rewriter(source)
    run_expat(rewriter.parser, without_entities(b"".join(source.chunks()), source), source)
    prefixes.update(rewriter.prefixes)
    try:
        yield from parse("".join(rewriter.out), source.name, {}, _NEWLINE)
    except HootError as error:
        # The column would be that of the rewritten line.
        raise HootError(error.message, Place(source.name, error.line)) from None


class _Element:
    def __init__(self, name: str, attributes: dict[str, str], base: str) -> None:
        self.name, self.attributes, self.base = name, attributes, base
        self.text: list[str] = []
        # The lists of properties that a key has begun, or None before its class.
        self.lists: int | None = None


class _Rewriter:
    def __init__(self, source: Source) -> None:
        self.out: list[str] = []
        self.prefixes: dict[str, str] = {}
        self.parser = expat.ParserCreate("utf-8", ">")
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._text
        self._file = source.name
        self._open = [_Element("", {}, base_iri(source))]
        self._line = 1

    def _error(self, message: str) -> HootError:
        return HootError(message, Place(self._file, self.parser.CurrentLineNumber))

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        space, _, name = tag.rpartition(">")
        if space not in (OWL, ""):
            raise self._error(f"the element {name} is not in OWL's namespace")
        # Two more are the document, and an entity, which has no brackets.
        if len(self._open) > EXPRESSION_DEPTH + 2:
            raise self._error(f"the expression is nested more than {EXPRESSION_DEPTH} deep")
        parent, out = self._open[-1], self.out
        base = attributes.get(_XML + "base")
        base = self._resolved(base) if base else parent.base
        self._open.append(_Element(name, attributes, base))
        if (line := self.parser.CurrentLineNumber) > self._line:
            out.append("\n" * (line - self._line))
            self._line = line
        if parent.name == "HasKey" and name != "Annotation":
            self._group(parent, name)
        if name in ENTITIES:
            iri = self._named(attributes)
            out.append(f"{name}({iri})" if parent.name == "Declaration" else iri)
        elif name == "Prefix":
            self.prefixes[attributes.get("name", "")] = self._base(self._required("IRI"))
        elif name == "AnonymousIndividual":
            out.append(f" _:n{self._required('nodeID').encode().hex()} ")
        elif name == "FacetRestriction":
            out.append(self._iri(self._required("facet")))
        elif name not in _TEXTS:
            out.append(f" {name}(")
            if name == "Ontology":
                named = (attributes.get("ontologyIRI"), attributes.get("versionIRI"))
                out += (self._iri(iri) for iri in named if iri)
            elif name.endswith("Cardinality"):
                if not (count := self._required("cardinality").strip()).isdecimal():
                    raise self._error(f"the cardinality must be a whole number, not {count!r}")
                out.append(count)
            elif name in ("Variable", "BuiltInAtom"):
                out.append(self._named(attributes))

    def _group(self, key: _Element, name: str) -> None:
        """Put a key's object properties in one list, and its data properties in another."""
        if key.lists is None:
            key.lists = 0
            return
        wanted = 2 if name == "DataProperty" else 1
        if wanted < key.lists:
            raise self._error("a key lists its object properties before its data properties")
        self.out += ("(", ")(")[key.lists : wanted]
        key.lists = wanted

    def _text(self, text: str) -> None:
        element = self._open[-1]
        if element.name in _TEXTS:
            element.text.append(text)
        elif text.strip():
            raise self._error(f"the element {element.name} cannot hold text")

    def _end(self, _: str) -> None:
        element, out = self._open[-1], self.out
        text = "".join(element.text)
        match element.name:
            case "Literal":
                out.append(self._literal(text, element.attributes))
            case "IRI":
                out.append(self._iri(text))
            case "AbbreviatedIRI":
                out.append(self._expanded(text))
            case "Import":
                out.append(f" Import({self._iri(text)})")
            case "HasKey":
                out += ("(", ")(", "))")[element.lists or 0 :]
            case "Prefix" | "AnonymousIndividual" | "FacetRestriction":
                pass
            case name if name not in ENTITIES:
                out.append(")")
        self._open.pop()

    def _literal(self, text: str, attributes: dict[str, str]) -> str:
        text = text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", _NEWLINE)
        language, datatype = attributes.get(_XML + "lang"), attributes.get("datatypeIRI")
        if language:
            if not re.fullmatch(r"[\w-]+", language):
                raise self._error(f"{language!r} is not a language tag")
            return f' "{text}"@{language} '
        if datatype in (None, RDF + "PlainLiteral"):
            return f' "{text}" '
        return f' "{text}"^^{self._iri(datatype).lstrip()}'

    def _required(self, attribute: str) -> str:
        element = self._open[-1]
        if attribute not in element.attributes:
            raise self._error(f"the element {element.name} lacks its attribute {attribute}")
        return element.attributes[attribute]

    def _named(self, attributes: dict[str, str]) -> str:
        short = attributes.get("abbreviatedIRI")
        return self._expanded(short) if short else self._iri(self._required("IRI"))

    def _expanded(self, short: str) -> str:
        prefix, colon, local = short.strip().partition(":")
        if not colon:
            prefix, local = "", prefix
        base = self.prefixes.get(prefix) or STANDARD_PREFIXES.get(prefix)
        if not base:
            raise self._error(f"the prefix {prefix}: is not declared")
        return _bracketed(base + local)

    def _base(self, iri: str) -> str:
        return iri if ABSOLUTE.match(iri) else self._resolved(iri)

    def _resolved(self, iri: str) -> str:
        base = self._open[-1].base
        # Horned-OWL writes abbreviations where full IRIs belong.
        prefix, colon, local = iri.partition(":")
        if colon and prefix in self.prefixes and not local.startswith("//"):
            return self.prefixes[prefix] + local
        if ABSOLUTE.match(iri):
            return iri
        if iri.startswith("#"):
            return base.partition("#")[0] + iri
        # Protégé writes a local name alone after a base that ends in `#`.
        if base.endswith("#"):
            return base + iri
        try:
            return urljoin(base, iri)
        except ValueError:
            raise self._error(f"{iri!r} cannot be resolved against <{base}>") from None

    def _iri(self, iri: str) -> str:
        return _bracketed(self._resolved(iri.strip()))


def _bracketed(iri: str) -> str:
    return f" <{UNSAFE.sub(lambda found: quote(found[0]), iri)}> "
