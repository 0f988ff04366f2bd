"""OBO 1.2 and 1.4, as the triples of the standard mapping to OWL.

This differs on purpose from the OWL API 5.1.9:

- It expands `idspace` prefixes, `owl:` and `rdfs:`, and qualifiers that are identifiers or IRIs.
  The OWL API puts them under OBO's namespaces.
- It reads `ontology: hp.obo` as `hp`. The OWL API keeps `.obo` in the names of subsets.
- It reads `replaced_by` as an IRI, and a quoted `property_value` with no datatype as a string. The
  OWL API does the reverse.
- It leaves a second colon in an identifier, which the OWL API writes as %3A.
- It keeps [Instance] stanzas, unknown tags, the descriptions of a definition's references, and a
  relation's `relationship` and `alt_id`. The OWL API drops or refuses them.
- It reads `is_a`, `domain` and `range` of a metadata tag as axioms about an annotation property.
  The OWL API drops the first, and keeps the others as text.
- It declares only the terms that have a stanza. The OWL API also declares some that are only
  mentioned, and labels OBO's own properties.
"""

import re
from functools import cache
from urllib.parse import urljoin

from attrs import evolve

from hoot.base.errors import HootError, Place
from hoot.base.files.source import Source
from hoot.base.findings import Finding, not_read
from hoot.base.limits import OBO_CHAIN
from hoot.base.literal import Literal
from hoot.base.names import IS_A, LABEL, OWL, RDFS, TYPE, XSD
from hoot.columns.dictionary import Dictionary
from hoot.formats.obo import obo_vocabulary as o
from hoot.formats.obo.obo_vocabulary import IN_OWL, OBO, URL, property_of, safe
from hoot.formats.obo.stanzas import (
    Modifiers,
    Stanza,
    citation,
    quotation,
    reference,
    stanzas,
    unescape,
    words,
)
from hoot.formats.owl.owl_vocabulary import UNPARSED
from hoot.formats.rdf.document import Builder, Document, Note, Pair, base_iri

_KINDS = {
    "Term": OWL + "Class",
    "Typedef": OWL + "ObjectProperty",
    "Instance": OWL + "NamedIndividual",
}
_METADATA = OWL + "AnnotationProperty"
_SYNONYMS = {"synonym": "RELATED", **{f"{scope.lower()}_synonym": scope for scope in o.SCOPES}}
# What OBO 1.0 called some tags.
_OLD_TAGS = {
    **dict.fromkeys(("xref_analog", "xref_unk", "xref_unknown"), "xref"),
    **{"use_term": "consider", "typeref": "import", "version": "data-version"},
}
_ENDS = ("domain", "range")
# Tags that are nothing but text, in any stanza.
_TEXTS = {
    t: property_of(t) for t in ("name", "comment", "namespace", "created_by", "creation_date")
}
_ANNOTATING = {*o.CITING, *_SYNONYMS, "xref", "property_value"}
_ID = IN_OWL + "id"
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
# The tags that would have logical force in another stanza, or if OWL had a form for them.
_LOGICAL = {
    *(tag for _, tag in _LINKS),
    *("intersection_of", "union_of", "relationship", "disjoint_over"),
    *("transitive_over", "holds_over_chain", "equivalent_to_chain"),
}


def read_obo(source: Source, dictionary: Dictionary) -> Document:
    header, *entities = stanzas(source.text(), source.name)
    mapping = _Mapping(source, header, entities)
    for stanza in (header, *entities):
        mapping.stanza(stanza)
    mapping.declare_properties()
    document = mapping.out.document(source.name, dictionary, mapping.ids.prefixes)
    return evolve(document, warnings=list(mapping.warnings.values()))


def _first(stanza: Stanza, tag: str) -> str:
    for clause in stanza.clauses:
        if clause[1] == tag:
            return clause[2]
    return ""


def _flag(value: str) -> bool:
    if value.lower() not in ("true", "false"):
        raise ValueError(f"expected true or false, not {value!r}")
    return value.lower() == "true"


class _Mapping:
    """A method raises ValueError for a value that it cannot read."""

    def __init__(self, source: Source, header: Stanza, entities: list[Stanza]) -> None:
        self.out = Builder()
        self.warnings: dict[str, Finding] = {}
        # Names, citations and the values of properties repeat far more than they differ.
        self.iri = cache(self._iri)
        self._cited = cache(self._citation)
        self._pair = cache(self._property_value)
        self._source = source
        self._annotations: set[str] = set()
        self._linked: set[str] = set()
        name = safe(unescape(_first(header, "ontology")))
        self._name = name.removesuffix(".obo").removesuffix(".owl")
        self._ontology = name if URL.match(name) else f"{OBO}{self._name}.owl"
        self.ids = o.Identifiers(f"{name}#" if URL.match(name) else f"{OBO}{self._name or 'TEMP'}#")
        if not name:
            self._ontology = base_iri(source)
        for _, tag, value, _ in header.clauses:
            if tag == "idspace" and len(parts := value.split()) > 1 and URL.match(parts[1]):
                self.ids.declare(parts[0], parts[1])
        self._shorthands: dict[str, str] = {}
        typedefs = [(_first(s, "id"), s) for s in entities if s.kind == "Typedef"]
        for id, stanza in typedefs:
            xrefs = [reference(v).id for _, tag, v, _ in stanza.clauses if tag == "xref"]
            if ":" not in id and (expansion := o.expansion_of(xrefs)):
                self._shorthands[id] = expansion
        self._metadata, self._class_level = (
            {self.iri(id) for id, stanza in typedefs if _first(stanza, tag).lower() == "true"}
            for tag in ("is_metadata_tag", "is_class_level")
        )
        self._relations = {self.iri(id) for id, _ in typedefs} - self._metadata
        self._namespace = unescape(_first(header, "default-namespace"))
        # The stanzas of one id are one frame, which has a namespace if any of them does.
        self._placed = {
            _first(s, "id") for s in entities if self._namespace and _first(s, "namespace")
        }

    def _iri(self, id: str) -> str:
        return self.ids.iri(self._shorthands.get(id, id))

    def declare_properties(self) -> None:
        """Declare those with no stanza, as OWL's readers drop the axioms of unknown ones."""
        for property in sorted(self._linked - self._relations - self._metadata):
            self.out.add(property, TYPE, OWL + "ObjectProperty")
        for property in sorted(self._annotations - self._relations):
            self.out.add(property, TYPE, OWL + "AnnotationProperty")

    def _warn(self, tag: str, message: str) -> None:
        self.warnings.setdefault(tag, not_read(message, Place(self._source.name, self.out.line)))

    def _ids(self, value: str, *counts: int) -> list[str]:
        found = words(value)
        if len(found) not in counts or '"' in value:
            wanted = f"{counts[0]} to {counts[-1]}" if counts[2:] else " or ".join(map(str, counts))
            raise ValueError(f"expected {wanted} id{'s' * (counts != (1,))}, not {value!r}")
        return list(map(self.iri, found))

    def _one(self, value: str) -> str:
        is_plain = value.replace(":", "").isalnum()
        return self.iri(value) if is_plain else self._ids(value, 1)[0]

    def stanza(self, stanza: Stanza) -> None:
        out, kind, tag = self.out, stanza.kind, ""
        out.line = stanza.line
        try:
            subject = self._declare(stanza)
            operands: dict[str, list[tuple[int, str, list[Note]]]] = {}
            for out.line, tag, value, modifiers in stanza.clauses:
                tag = _OLD_TAGS.get(tag, tag)
                notes = self._notes(modifiers) if modifiers else []
                if tag in _TEXTS:
                    self._note(subject, _TEXTS[tag], f'"{unescape(value)}"', notes)
                elif tag in _ANNOTATING:
                    self._annotate(subject, tag, value, notes)
                elif kind == "Term" and tag in ("intersection_of", "union_of"):
                    *relation, filler = self._ids(value, 1, 2)
                    if relation:
                        filler = self._restriction(relation[0], filler, dict(modifiers))
                    operands.setdefault(tag, []).append((out.line, filler, notes))
                elif link := _LINKS.get((kind, tag)):
                    left = self._context(subject, modifiers) if modifiers else subject
                    out.add(left, link, right := self._one(value), notes)
                    if kind == "Typedef" and subject in self._relations and tag not in _ENDS:
                        self._linked.add(right)
                elif tag == "relationship" and kind:
                    self._relationship(kind, subject, value, modifiers, notes)
                elif tag == "alt_id" and kind in ("Term", "Typedef"):
                    self._merged(kind, subject, value, notes)
                elif tag != "id" and not (
                    (kind == "Typedef" and self._of_typedef(subject, tag, value, notes))
                    or (not kind and self._of_header(subject, tag, value, notes))
                ):
                    self._annotate(subject, tag, value, notes)
            for tag, members in operands.items():
                out.line = members[0][0]
                if len(members) < 2:
                    raise ValueError("a term needs two or more of these lines, or none")
                whole = out.combination(tag.replace("_of", "Of"), (m[1] for m in members))
                notes = [note for member in members for note in member[2]]
                out.add(subject, OWL + "equivalentClass", whole, notes)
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
        subject = self._one(id)
        self.out.add(subject, TYPE, _METADATA if subject in self._metadata else _KINDS[stanza.kind])
        self._note(subject, _ID, f'"{unescape(id)}"', [])
        if id in self._shorthands:
            self._note(subject, IN_OWL + "shorthand", f'"{id}"', [])
        if self._namespace and id not in self._placed:
            self._note(subject, _TEXTS["namespace"], f'"{self._namespace}"', [])
        return subject

    def _merged(self, kind: str, subject: str, value: str, notes: list[Note]) -> None:
        """An `alt_id` is an obsolete term, which was merged into this one."""
        self._annotate(subject, "alt_id", value, notes)
        if len(value.split()) == 1 and (old := self.iri(unescape(value))) != subject:
            self.out.add(old, TYPE, _METADATA if subject in self._metadata else _KINDS[kind])
            self._note(old, o.DEPRECATED, o.TRUE, [])
            self._note(old, o.REPLACED_BY, subject, [])
            self._note(old, o.OBSOLESCENCE_REASON, o.TERMS_MERGED, [])

    def _notes(self, modifiers: Modifiers) -> list[Note]:
        notes: list[Note] = [
            (self.iri(name) if ":" in name else property_of(name), f'"{text}"')
            for name, text in modifiers
            if name not in o.LOGICAL_MODIFIERS
        ]
        self._annotations.update(note[0] for note in notes)
        return notes

    def _reference(self, description: str | None, modifiers: Modifiers) -> list[Note]:
        """Return the annotations of an xref."""
        notes = self._notes(modifiers) if modifiers else []
        return notes if description is None else [*notes, (LABEL, f'"{description}"')]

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
        self, kind: str, subject: str, value: str, modifiers: Modifiers, notes: list[Note]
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
        for name, bound in o.BOUNDS.items():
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

    def _of_typedef(self, subject: str, tag: str, value: str, notes: list[Note]) -> bool:
        """Add what a tag says of a relation, and tell whether it is one with logical force."""
        if subject in self._metadata:
            return False
        if tag in o.TRAITS and _flag(value):
            self.out.add(subject, TYPE, o.TRAITS[tag], notes)
        elif tag in ("transitive_over", "holds_over_chain", "equivalent_to_chain"):
            if tag == "equivalent_to_chain":
                notes = [*notes, (o.REVERSIBLE_CHAIN, '"true"')]
                self._annotations.add(o.REVERSIBLE_CHAIN)
            over = tag == "transitive_over"
            lengths = range(2, OBO_CHAIN + 1)
            chain = [subject, *self._ids(value, 1)] if over else self._ids(value, *lengths)
            self.out.add(subject, OWL + "propertyChainAxiom", self.out.listing(chain), notes)
        else:
            return False
        return True

    def _of_header(self, ontology: str, tag: str, value: str, notes: list[Note]) -> bool:
        """Add what a tag of the header says, and tell whether it is more than an annotation."""
        if tag == "import":
            if not value:
                raise ValueError("expected an IRI or the name of a file")
            is_id, value = re.fullmatch(r"[\w-]+", value), safe(unescape(value))
            iri = f"{OBO}{value}.owl" if is_id else urljoin(base_iri(self._source), value)
            self.out.add(ontology, OWL + "imports", iri)
        elif tag == "data-version" and ontology.startswith(OBO):
            version = f"{OBO}{self._name}/{safe(unescape(value))}/{self._name}.owl"
            self.out.add(ontology, OWL + "versionIRI", version)
        elif tag in ("subsetdef", "synonymtypedef"):
            self._define(tag == "subsetdef", words(value), notes)
        elif tag == "owl-axioms":
            self._owl_axioms(unescape(value))
        else:
            return tag == "ontology"
        return True

    def _define(self, is_subset: bool, parts: list[str], notes: list[Note]) -> None:
        """Declare a subset or a type of synonym, each of which is an annotation property."""
        if not parts or parts[0][0] == '"':
            raise ValueError('expected an id and a description, as in slim "A few terms"')
        subject, group = self.iri(parts[0]), o.SUBSETS if is_subset else o.SYNONYM_TYPES
        self._annotations |= {subject, group}
        self.out.add(subject, RDFS + "subPropertyOf", group, notes)
        if not is_subset and parts[1:] and parts[-1] in o.SCOPES:
            self._note(subject, o.HAS_SCOPE, o.SCOPES[parts.pop()], [])
        if parts[1:]:
            text = " ".join(part[1:-1] if part[0] == '"' else part for part in parts[1:])
            self._note(subject, o.COMMENT if is_subset else LABEL, f'"{text}"', [])

    def _owl_axioms(self, text: str) -> None:
        from hoot.formats.owl.structural import add_axioms

        try:
            if text:
                add_axioms(text, self.out)
        except HootError as error:
            self.out.node((TYPE, UNPARSED), (o.COMMENT, f'"{text}"'))
            self._warn("owl-axioms", f"the axioms in owl-axioms were not read: {error.message}")

    def _annotate(self, subject: str, tag: str, value: str, notes: list[Note]) -> None:
        property = property_of(tag)
        if tag in _SYNONYMS or tag in o.CITING:
            text, rest = quotation(value)
            property, cited = self._cited(tag, rest)
            object, notes = f'"{text}"', notes + cited
        elif tag == "property_value":
            property, object = self._pair(value)
        elif tag == "xref" and '"' not in value and "{" not in value:
            object = f'"{unescape(value)}"'
        elif tag == "xref":
            id, description, _ = reference(value)
            object, notes = f'"{id}"', notes + self._reference(description, ())
        elif tag == "is_obsolete" or (tag in o.FLAGS and value.lower() in ("true", "false")):
            object = o.TRUE if _flag(value) else o.FALSE
        elif tag in o.POINTERS:
            object = self._one(value)
        else:
            if tag in _LOGICAL or tag.startswith("treat-xrefs-as-"):
                self._warn(tag, f"{tag} gives no axiom of OWL here, and is kept as an annotation")
            object = f'"{unescape(value)}"'
        self._note(subject, property, object, notes)

    def _citation(self, tag: str, text: str) -> tuple[str, list[Note]]:
        """Return the property and the annotations that follow the text of a `def` or a synonym."""
        (kinds, references), property = citation(text), property_of(tag)
        if tag in _SYNONYMS:
            property = o.SCOPES[kinds.pop(0) if kinds and kinds[0] in o.SCOPES else _SYNONYMS[tag]]
        elif kinds:
            raise ValueError('text follows the closing quote; write a quote inside as \\"')
        notes: list[Note] = [(o.SYNONYM_TYPE, self.iri(kind)) for kind in kinds]
        notes += [(o.XREF, f'"{id}"', self._reference(d, m)) for id, d, m in references]
        self._annotations.update(note[0] for note in notes)
        return property, notes

    def _property_value(self, value: str) -> Pair:
        match words(value):
            case [name, object] if name[0] != '"':
                return self.iri(name), object if object[0] == '"' else self.iri(object)
            case [name, text, datatype] if name[0] != '"' and datatype[0] != '"':
                text = text[1:-1] if text[0] == '"' else text
                return self.iri(name), Literal(text, self.iri(datatype)).key
        raise ValueError('expected a property with an id, or with a "value" and its datatype')

    def _note(self, subject: str, property: str, object: str, notes: list[Note]) -> None:
        self._annotations.add(property)
        self.out.add(subject, property, object, notes)
