"""OWL's functional syntax and OWL/XML, parsed by py-horned-owl.

The library keeps no positions, so each axiom is first annotated with its serial number. The numbers
give the lines back, and show that no axiom went missing.

OWL/XML is first rewritten line for line in the functional syntax, whose structure it shares: the
library's own XML reader ignores `xml:base`, and so misreads relative IRIs.
"""

import re
from typing import Any
from urllib.parse import quote, urljoin
from xml.parsers import expat

from hoot.base.errors import HootError, Place
from hoot.base.files.source import Source, verbatim
from hoot.base.limits import EXPRESSION_DEPTH
from hoot.base.names import HOOT, OWL, RDF, STANDARD_PREFIXES
from hoot.columns.dictionary import Dictionary
from hoot.formats.owl.horned_gaps import mended
from hoot.formats.owl.structural import Mapping
from hoot.formats.rdf.document import Builder, Document, base_iri
from hoot.formats.rdf.rdfxml import run_expat, without_entities

_XML = "http://www.w3.org/XML/1998/namespace>"
_ENTITIES = {
    *("Class", "Datatype", "NamedIndividual"),
    *("ObjectProperty", "DataProperty", "AnnotationProperty"),
}
_TEXTS = {"Literal", "IRI", "AbbreviatedIRI", "Import"}
# What XML cannot hold stands for a newline, so that the lines after a literal keep their numbers.
_NEWLINE = "\v"
_ABSOLUTE = re.compile(r"[A-Za-z][\w+.-]*:")
_UNSAFE = re.compile(r'[\x00-\x20"<>\\^`{|}]')


def as_functional(source: Source) -> tuple[str, dict[str, str]]:
    """Return the text, and the prefixes that the file declares."""
    rewriter = _Rewriter(source)
    run_expat(rewriter.parser, without_entities(b"".join(source.chunks()), source), source)
    return "".join(rewriter.out), rewriter.prefixes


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
        if name in _ENTITIES:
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
            case name if name not in _ENTITIES:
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
        return iri if _ABSOLUTE.match(iri) else self._resolved(iri)

    def _resolved(self, iri: str) -> str:
        base = self._open[-1].base
        # Horned-OWL writes abbreviations where full IRIs belong.
        prefix, colon, local = iri.partition(":")
        if colon and prefix in self.prefixes and not local.startswith("//"):
            return self.prefixes[prefix] + local
        if _ABSOLUTE.match(iri):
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
    return f" <{_UNSAFE.sub(lambda found: quote(found[0]), iri)}> "


_SERIAL = HOOT + "serial"
_TOKEN = re.compile(r'(?s)"(?:[^"\\]++|\\.)*+"|<[^<>\s]*+>|#[^\n]*+|\b(\w++)\s*+\(|[()]')
# The parser panics at a cardinality that 32 bits cannot hold.
_HUGE = re.compile(r"\s*0*[1-9][0-9]{9}")
_PREFIX = re.compile(r"\s*([^\s:]*):\s*=\s*<([^<>]*)>")


def read_owl(source: Source, dictionary: Dictionary) -> Document:
    prefixes: dict[str, str] = {}
    if source.format == "owlxml":
        text, prefixes = as_functional(source)
    else:
        text = verbatim(source, rb'(?s)"(?:[^"\\]++|\\.)*+"|<[^<>\s]*+>|#[^\r\n]*+').decode()
    mapping = Mapping(newline=_NEWLINE if source.format == "owlxml" else "\n")
    marked = _Marked(text, source.name)
    for mapping.out.line, component, notes in _in_order(marked, source.name):
        mapping.component(component, notes)
    return mapping.out.document(source.name, dictionary, {**marked.prefixes, **prefixes})


def add_axioms(text: str, out: Builder) -> None:
    """Add the axioms of an ontology in the functional syntax, all or none, at the current line."""
    mapping = Mapping(out)
    for _, component, notes in _in_order(_Marked(text, None), None):
        if type(component).__name__ not in ("OntologyID", "DocIRI"):
            mapping.component(component, notes)


def _in_order(marked: "_Marked", file: str | None) -> list[tuple[int, Any, list[Any]]]:
    """List the components as they were written, each with its line and its annotations."""
    numbered: list[tuple[int, Any, list[Any]]] = []
    for annotated in _components(marked.text, file):
        serial, notes = -1, []
        for note in annotated.ann:
            if str(note.ap.first) == _SERIAL and serial < 0:
                serial = int(note.av.literal)
            else:
                notes.append(note)
        numbered.append((serial, annotated.component, notes))
    if lost := set(range(len(marked.lines))) - {serial for serial, _, _ in numbered}:
        message = "py-horned-owl cannot read this axiom; save the file as RDF/XML or Turtle"
        raise HootError(message, Place(file, marked.lines[min(lost)]))
    # The header has no numbers. Its name comes first, and the rest in an order that is stable.
    numbered.sort(key=lambda n: (n[0], n[0] < 0 and (not hasattr(n[1], "viri"), str(n[1]))))
    placed = []
    for serial, component, notes in numbered:
        header = marked.imports.get(str(getattr(component, "first", "")), 0) if serial < 0 else 0
        line = marked.lines[serial] if serial >= 0 else header or marked.header
        placed.append((line, component, notes))
    return placed


class _Marked:
    """A text with its axioms numbered and the standard prefixes declared, on the same lines."""

    def __init__(self, text: str, file: str | None) -> None:
        self.lines: list[int] = []
        self.imports: dict[str, int] = {}
        self.prefixes: dict[str, str] = {}
        self.header = 1
        pieces: list[str] = []
        depth, line, counted, copied = 0, 1, 0, 0
        for token in _TOKEN.finditer(text):
            name, (start, end) = token[1], token.span()
            if token[0] == ")":
                depth -= 1
            elif token[0][0] == "#":
                pieces.append(text[copied:start])
                copied = end
            elif name or token[0] == "(":
                line += text.count("\n", counted, start)
                counted, depth = start, depth + 1
                if depth > EXPRESSION_DEPTH:
                    message = f"the expression is nested more than {EXPRESSION_DEPTH} deep"
                    raise HootError(message, Place(file, line))
                if name and name.endswith("Cardinality") and _HUGE.match(text, end):
                    raise HootError("the cardinality is too large to read", Place(file, line))
                if name == "Prefix" and (declared := _PREFIX.match(text, end)):
                    self.prefixes[declared[1]] = declared[2]
                elif name == "Ontology":
                    self.header = line
                elif name == "Import":
                    self.imports.setdefault(text[end : text.find(")", end)].strip("<> \n"), line)
                elif depth == 2 and name != "Annotation":
                    pieces += text[copied:end], f'Annotation(<{_SERIAL}> "{len(self.lines)}") '
                    copied = end
                    self.lines.append(line)
        missing = (pair for pair in STANDARD_PREFIXES.items() if pair[0] not in self.prefixes)
        self.text = "".join([*(f"Prefix({p}:=<{iri}>)" for p, iri in missing), *pieces])
        self.text += text[copied:]


def _components(text: str, file: str | None) -> list[Any]:
    try:
        import pyhornedowl
    except ImportError:
        message = "OWL/XML and the functional syntax need an extra: pip install 'hoot-osf[owl]'"
        raise HootError(message, Place(file)) from None
    try:
        return pyhornedowl.open_ontology_from_string(text, "ofn").get_components()
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in Rust is no Exception.
        if (other := mended(text)) != text:
            return _components(other, file)
        raise _located(str(error), text, file) from None


def _located(report: str, text: str, file: str | None) -> HootError:
    """Reword the library's report, which is a Rust value."""
    data = text.encode()
    position = re.search(r"Byte(?:Position|Span)\((\d+)(?:\.\.(\d+))?\)\)$", report)
    if not position:
        return HootError(f"py-horned-owl cannot read the file: {report[:200]}", Place(file))
    start = int(position[1])
    found = re.match(
        r"\s*([^\s()]{1,60}|[()])?", data[start : start + 400].decode(errors="replace")
    )
    culprit = found[1] if found else None
    if invalid := re.search(r'ValidityError\("([^"]*)"', report):
        message = f"{invalid[1]}: {culprit}"
    elif not culprit:
        message = "the ontology is not closed, so the file may be cut short"
    else:
        message = f"unexpected {culprit}"
        if (wanted := re.search(r"positives: \[([^\]]+)\]", report)) and wanted[1].count(",") < 4:
            message += f"; expected {wanted[1].replace(',', ' or')}"
    return HootError(message, Place(file, data.count(b"\n", 0, start) + 1))
