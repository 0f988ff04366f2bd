"""OBO 1.2 and 1.4, as the triples of the standard mapping to OWL."""

import re
from functools import cache
from urllib.parse import quote, urljoin

from hoot.base.errors import HootError, Place
from hoot.base.files.source import Source
from hoot.base.literal import BOOLEAN, Literal
from hoot.base.names import IS_A, LABEL, OWL, RDFS, STANDARD_PREFIXES, TYPE, XSD
from hoot.columns.dictionary import Dictionary
from hoot.formats.obo.stanzas import Modifiers, Stanza, cited, stanzas, unescape, words
from hoot.formats.rdf.document import Builder, Document, Pair, base_iri

OBO = "http://purl.obolibrary.org/obo/"
IN_OWL = "http://www.geneontology.org/formats/oboInOwl#"
REPLACED_BY = OBO + "IAO_0100001"

_XREF = IN_OWL + "hasDbXref"
_TRUE = Literal("true", BOOLEAN).key
_KINDS = {"Term": "Class", "Typedef": "ObjectProperty", "Instance": "NamedIndividual"}
_TEXTS = {
    "name": LABEL,
    "comment": RDFS + "comment",
    "remark": RDFS + "comment",
    "namespace": IN_OWL + "hasOBONamespace",
    "alt_id": IN_OWL + "hasAlternativeId",
    "format-version": IN_OWL + "hasOBOFormatVersion",
}
_POINTERS = {"replaced_by": REPLACED_BY, "subset": IN_OWL + "inSubset"}
_SCOPES = {
    scope.upper(): f"{IN_OWL}has{scope}Synonym" for scope in ("Exact", "Broad", "Narrow", "Related")
}
_SYNONYMS = {"synonym": "RELATED", **{f"{scope.lower()}_synonym": scope for scope in _SCOPES}}
_TRAITS = {
    f"is_{trait}": f"{OWL}{trait.title().replace('_', '')}Property"
    for trait in (
        *("transitive", "symmetric", "asymmetric", "reflexive"),
        *("functional", "inverse_functional"),
    )
}
# The tags that link two names.
_LINKS = {
    ("Term", "is_a"): IS_A,
    ("Term", "equivalent_to"): OWL + "equivalentClass",
    ("Term", "disjoint_from"): OWL + "disjointWith",
    ("Typedef", "is_a"): RDFS + "subPropertyOf",
    ("Typedef", "equivalent_to"): OWL + "equivalentProperty",
    ("Typedef", "disjoint_from"): OWL + "propertyDisjointWith",
    ("Typedef", "inverse_of"): OWL + "inverseOf",
    ("Typedef", "domain"): RDFS + "domain",
    ("Typedef", "range"): RDFS + "range",
    ("Instance", "instance_of"): TYPE,
}
_BOUNDS = {
    "cardinality": OWL + "qualifiedCardinality",
    "minCardinality": OWL + "minQualifiedCardinality",
    "maxCardinality": OWL + "maxQualifiedCardinality",
}
_LOGICAL_MODIFIERS = {*_BOUNDS, "all_only", "all_some", "gci_relation", "gci_filler"}
_URL = re.compile(r"(?:https?|ftp|urn|file|mailto):")
_UNSAFE = re.compile(r'[\x00-\x20"<>\\^`{|}\x7f]')


def read_obo(source: Source, dictionary: Dictionary) -> Document:
    header, *entities = stanzas(source.text(), source.name)
    mapping = _Mapping(source, header, entities)
    for stanza in (header, *entities):
        mapping.stanza(stanza)
    for property in mapping.annotations:
        mapping.out.add(property, TYPE, OWL + "AnnotationProperty")
    return mapping.out.document(source.name, dictionary, mapping.prefixes)


def _first(stanza: Stanza, tag: str) -> str:
    return next((value for _, other, value, _ in stanza.clauses if other == tag), "")


def _safe(iri: str) -> str:
    return _UNSAFE.sub(lambda found: quote(found[0]), iri)


def _flag(value: str) -> bool:
    if value.lower() not in ("true", "false"):
        raise ValueError(f"expected true or false, not {value!r}")
    return value.lower() == "true"


class _Mapping:
    """A method raises ValueError for a value that it cannot read."""

    def __init__(self, source: Source, header: Stanza, entities: list[Stanza]) -> None:
        self.out = Builder()
        self.prefixes = {"obo": OBO, "oboInOwl": IN_OWL}
        self.annotations: dict[str, None] = {}
        self.iri = cache(self._iri)
        self._source = source
        self._spaces = {**STANDARD_PREFIXES, "oboInOwl": IN_OWL}
        for _, tag, value, _ in header.clauses:
            if tag == "idspace" and len(parts := value.split()) > 1 and _URL.match(parts[1]):
                self._spaces[parts[0]] = self.prefixes[parts[0]] = _safe(parts[1])
        name = _safe(_first(header, "ontology"))
        self._name = name.removesuffix(".obo").removesuffix(".owl")
        self._ontology = name if _URL.match(name) else f"{OBO}{self._name}.owl"
        self._local = f"{name}#" if _URL.match(name) else f"{OBO}{self._name or 'TEMP'}#"
        if not name:
            self._ontology = base_iri(source)
        self._shorthands: dict[str, str] = {}
        typedefs = [(_first(s, "id"), s) for s in entities if s.kind == "Typedef"]
        for id, stanza in typedefs:
            xrefs = [v.split()[0] for _, tag, v, _ in stanza.clauses if tag == "xref" and v]
            xrefs = [xref for xref in xrefs if re.fullmatch(r"\w+:\w+", xref)]
            if xrefs and ":" not in id:
                self._shorthands[id] = min(xrefs, key=lambda x: not x.startswith(("BFO:", "RO:")))
        self._metadata, self._class_level = (
            {self.iri(id) for id, stanza in typedefs if _first(stanza, tag).lower() == "true"}
            for tag in ("is_metadata_tag", "is_class_level")
        )
        self._relations = {self.iri(id) for id, _ in typedefs} - self._metadata

    def _iri(self, id: str) -> str:
        id = _safe(self._shorthands.get(id, id))
        space, colon, local = id.partition(":")
        if not colon:
            return self._local + id
        if space in self._spaces:
            return self._spaces[space] + local
        if _URL.match(id):
            return id
        if "_" in local:
            return f"{OBO}{space}#_{local}"
        return self.prefixes.setdefault(space, f"{OBO}{space}_") + local

    def _ids(self, value: str, *counts: int) -> list[str]:
        found = words(value)
        if len(found) not in counts or '"' in value:
            wanted = " or ".join(map(str, counts))
            raise ValueError(f"expected {wanted} id{'s' * (counts != (1,))}, not {value!r}")
        return list(map(self.iri, found))

    def stanza(self, stanza: Stanza) -> None:
        out, kind, tag = self.out, stanza.kind, ""
        out.line = stanza.line
        try:
            subject = self._declare(stanza)
            operands: dict[str, list[tuple[int, str]]] = {}
            for out.line, tag, value, modifiers in stanza.clauses:
                notes = self._notes(modifiers) if modifiers else []
                if kind == "Term" and tag in ("intersection_of", "union_of"):
                    *relation, filler = self._ids(value, 1, 2)
                    if relation:
                        filler = self._restriction(relation[0], filler, dict(modifiers))
                    operands.setdefault(tag, []).append((out.line, filler))
                elif link := _LINKS.get((kind, tag)):
                    left = self._context(subject, modifiers) if modifiers else subject
                    out.add(left, link, self._ids(value, 1)[0], notes)
                elif tag == "relationship" and kind:
                    self._relationship(kind, subject, value, modifiers, notes)
                elif tag != "id" and not (
                    (kind == "Typedef" and self._of_typedef(subject, tag, value, notes))
                    or (not kind and self._of_header(subject, tag, value))
                ):
                    self._annotate(subject, tag, value, notes)
            for tag, members in operands.items():
                out.line = members[0][0]
                if len(members) < 2:
                    raise ValueError("a term needs two or more of these lines, or none")
                whole = out.combination(tag.replace("_of", "Of"), (m for _, m in members))
                out.add(subject, OWL + "equivalentClass", whole)
        except ValueError as error:
            message = f"{tag}: {error}" if tag else str(error)
            raise HootError(message, Place(self._source.name, out.line)) from None

    def _declare(self, stanza: Stanza) -> str:
        if not stanza.kind:
            self.out.add(self._ontology, TYPE, OWL + "Ontology")
            return self._ontology
        if stanza.kind not in _KINDS:
            raise ValueError(f"a stanza is a [Term], [Typedef] or [Instance], not [{stanza.kind}]")
        ids = [clause for clause in stanza.clauses if clause[1] == "id"]
        if not ids:
            raise ValueError("the stanza has no id")
        self.out.line, _, id, _ = ids[:2][-1]
        if len(ids) > 1:
            raise ValueError(f"the stanza has a second id; is a [{stanza.kind}] line missing?")
        subject = self._ids(id, 1)[0]
        kind = "AnnotationProperty" if subject in self._metadata else _KINDS[stanza.kind]
        self.out.add(subject, TYPE, OWL + kind)
        if id in self._shorthands:
            self._note(subject, IN_OWL + "shorthand", f'"{id}"', [])
        return subject

    def _notes(self, modifiers: Modifiers) -> list[Pair]:
        return [
            (self.iri(name) if ":" in name else _TEXTS.get(name, IN_OWL + _safe(name)), f'"{text}"')
            for name, text in modifiers
            if name not in _LOGICAL_MODIFIERS
        ]

    def _context(self, subject: str, modifiers: Modifiers) -> str:
        """Return the subject, narrowed by any `gci_relation` and `gci_filler`."""
        relation, filler = map(dict(modifiers).get, ("gci_relation", "gci_filler"))
        if not relation and not filler:
            return subject
        if not relation or not filler:
            raise ValueError("gci_relation and gci_filler go together")
        some = self.out.restriction(self.iri(relation), (OWL + "someValuesFrom", self.iri(filler)))
        return self.out.combination("intersectionOf", (subject, some))

    def _relationship(
        self, kind: str, subject: str, value: str, modifiers: Modifiers, notes: list[Pair]
    ) -> None:
        relation, target = self._ids(value, 2)
        if kind == "Term" and relation not in self._metadata:
            restriction = self._restriction(relation, target, dict(modifiers))
            self.out.add(self._context(subject, modifiers), IS_A, restriction, notes)
        elif kind == "Typedef":
            self._note(subject, relation, target, notes)
        else:
            self.out.add(subject, relation, target, notes)

    def _restriction(self, relation: str, filler: str, modifiers: dict[str, str]) -> str:
        out, parts = self.out, []
        for name, bound in _BOUNDS.items():
            if (number := modifiers.get(name)) is None:
                continue
            if not re.fullmatch("[0-9]+", number):
                raise ValueError(f"{name} must be a whole number, not {number!r}")
            if not number.strip("0") and name != "minCardinality":
                other = out.node((TYPE, OWL + "Class"), (OWL + "complementOf", filler))
                parts.append(out.restriction(relation, (OWL + "allValuesFrom", other)))
            else:
                count = Literal(number, XSD + "nonNegativeInteger").key
                parts.append(out.restriction(relation, (bound, count), (OWL + "onClass", filler)))
        if _flag(modifiers.get("all_only", "false")):
            parts.append(out.restriction(relation, (OWL + "allValuesFrom", filler)))
        if not parts or _flag(modifiers.get("all_some", "false")):
            how = "hasValue" if relation in self._class_level else "someValuesFrom"
            parts.append(out.restriction(relation, (OWL + how, filler)))
        return out.combination("intersectionOf", parts) if len(parts) > 1 else parts[0]

    def _of_typedef(self, subject: str, tag: str, value: str, notes: list[Pair]) -> bool:
        """Add what a tag says of a relation, and tell whether it is one with logical force."""
        if subject in self._metadata:
            return False
        if tag in _TRAITS and _flag(value):
            self.out.add(subject, TYPE, _TRAITS[tag], notes)
        elif tag in ("transitive_over", "holds_over_chain", "equivalent_to_chain"):
            over = tag == "transitive_over"
            chain = [subject, *self._ids(value, 1)] if over else self._ids(value, 2)
            self.out.add(subject, OWL + "propertyChainAxiom", self.out.listing(chain), notes)
        else:
            return False
        return True

    def _of_header(self, ontology: str, tag: str, value: str) -> bool:
        if tag == "import":
            if not value:
                raise ValueError("expected an IRI or the name of a file")
            is_id = re.fullmatch(r"[\w-]+", value)
            iri = f"{OBO}{value}.owl" if is_id else urljoin(base_iri(self._source), _safe(value))
            self.out.add(ontology, OWL + "imports", iri)
        elif tag == "data-version" and ontology.startswith(OBO):
            version = f"{OBO}{self._name}/{_safe(value)}/{self._name}.owl"
            self.out.add(ontology, OWL + "versionIRI", version)
        return tag == "import"

    def _annotate(self, subject: str, tag: str, value: str, notes: list[Pair]) -> None:
        if tag == "def" or tag in _SYNONYMS:
            text, kinds, references = cited(value)
            property, object = OBO + "IAO_0000115", f'"{text}"'
            if tag != "def":
                scope = kinds.pop(0) if kinds and kinds[0] in _SCOPES else _SYNONYMS[tag]
                property = _SCOPES[scope]
                notes += [(IN_OWL + "hasSynonymType", self.iri(kind)) for kind in kinds]
            elif kinds:
                raise ValueError('text follows the closing quote; write a quote inside as \\"')
            notes += [(_XREF, f'"{reference}"') for reference in references]
        elif tag == "property_value":
            property, object = self._property_value(value)
        elif tag == "is_obsolete":
            if not _flag(value):
                return
            property, object = OWL + "deprecated", _TRUE
        elif tag in _POINTERS:
            property, object = _POINTERS[tag], self._ids(value, 1)[0]
        else:
            property = _XREF if tag == "xref" else _TEXTS.get(tag) or IN_OWL + _safe(tag)
            object = f'"{unescape(value)}"'
        self._note(subject, property, object, notes)

    def _property_value(self, value: str) -> Pair:
        match words(value):
            case [name, object] if name[0] != '"':
                return self.iri(name), object if object[0] == '"' else self.iri(object)
            case [name, text, datatype] if name[0] != '"' and datatype[0] != '"':
                text = text[1:-1] if text[0] == '"' else text
                return self.iri(name), Literal(text, self.iri(datatype)).key
        raise ValueError('expected a property with an id, or with a "value" and its datatype')

    def _note(self, subject: str, property: str, object: str, notes: list[Pair]) -> None:
        if property not in self._relations:
            self.annotations[property] = None
        self.out.add(subject, property, object, notes)
