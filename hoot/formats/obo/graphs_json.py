"""OBO Graphs JSON, as the triples of the OWL that it is made from."""

import re
from collections.abc import Iterator
from typing import Any, TypeVar

from attrs import evolve

from hoot.base.errors import HootError, Place, suggestion
from hoot.base.files.source import Source
from hoot.base.findings import Finding, not_read
from hoot.base.limits import EXPRESSION_DEPTH
from hoot.base.literal import Literal
from hoot.base.names import IS_A, LABEL, OWL, RDF, RDFS, SAME_AS, TYPE
from hoot.columns.dictionary import Dictionary
from hoot.formats.obo import obo_vocabulary as o
from hoot.formats.rdf.document import Builder, Document, Note, base_iri
from hoot.formats.rdf.json_text import Located, line_of, load_json
from hoot.formats.rdf.tokens import is_iri

T = TypeVar("T")

_TYPES = {"CLASS": "Class", "INDIVIDUAL": "NamedIndividual", "PROPERTY": "Property"}
_PROPERTY_TYPES = {
    "OBJECT": "ObjectProperty",
    "DATA": "DatatypeProperty",
    "ANNOTATION": "AnnotationProperty",
}
_EDGES = {
    "is_a": IS_A,
    "subPropertyOf": RDFS + "subPropertyOf",
    "inverseOf": OWL + "inverseOf",
    "type": TYPE,
}
_EDGES |= {iri: iri for iri in _EDGES.values()}
_SYNONYMS = {iri.removeprefix(o.IN_OWL): iri for iri in o.SCOPES.values()}
# The writers give every value as a string, also those of OBO's flags.
_FLAGS, _TRUTHS = set(map(o.property_of, o.FLAGS)), {'"true"': o.TRUE, '"false"': o.FALSE}
_SHAPES = {str: "a string", bool: "true or false", Located: "an object"}
_VALUE = ("pred", "val", "valType", "lang", "xrefs", "meta")


def read_obo_graphs(source: Source, dictionary: Dictionary) -> Document:
    reader = _Reader(source)
    reader.document(load_json(reader.text, source.name, located=True)[0])
    document = reader.out.document(source.name, dictionary, reader.ids.prefixes)
    return evolve(document, warnings=list(reader.warnings.values()))


class _Reader:
    def __init__(self, source: Source) -> None:
        self.text, self.out = source.text(), Builder()
        self.ids = o.Identifiers(o.OBO + "TEMP#")
        # The Ontology Access Kit uses this prefix without declaring it.
        self.ids.declare("oio", o.IN_OWL)
        self.warnings: dict[str, Finding] = {}
        self._source = source
        self._kinds: dict[str, str] = {}
        self._vague: dict[str, int] = {}
        self._annotations: dict[str, None] = {}

    def _place(self, holder: Located, key: str) -> Place:
        return Place(self._source.name, line_of(key, self.text, holder))

    def _one(self, holder: Located, key: str, shape: type[T]) -> T | None:
        if (value := holder.get(key)) is None or isinstance(value, shape):
            return value
        raise HootError(f'"{key}" must be {_SHAPES[shape]}', self._place(holder, key))

    def _all(self, holder: Located, key: str, shape: type[T]) -> list[T]:
        values = [] if holder.get(key) is None else holder[key]
        if isinstance(values, list) and all(isinstance(value, shape) for value in values):
            return values
        message = f'"{key}" must be an array, and each of its items {_SHAPES[shape]}'
        raise HootError(message, self._place(holder, key))

    def _needed(self, holder: Located, key: str) -> str:
        if (text := self._one(holder, key, str)) is None:
            raise HootError(f'the object lacks its "{key}"', self._place(holder, key))
        return text

    def _name(self, id: str, holder: Located, key: str) -> str:
        if id.startswith("_:"):
            return "_:n" + id[2:]
        if not id or not is_iri(iri := self.ids.iri(id)):
            raise HootError(f"{id!r} is neither an IRI nor an identifier", self._place(holder, key))
        return iri

    def _iri(self, holder: Located, key: str) -> str:
        return self._name(self._needed(holder, key), holder, key)

    def _iris(self, holder: Located, key: str) -> list[str]:
        return [self._name(id, holder, key) for id in self._all(holder, key, str)]

    def _choice(self, holder: Located, key: str, meanings: dict[str, str]) -> str | None:
        word = (self._one(holder, key, str) or "").strip()
        if word and word.upper() not in meanings:
            message = f'"{key}" is one of {", ".join(meanings)}, not {word!r}'
            raise HootError(message, self._place(holder, key))
        return meanings.get(word.upper())

    def _only(self, holder: Located, *keys: str) -> None:
        """Warn of other keys, at the first place of each."""
        for key in holder:
            if key not in keys and key not in self.warnings and holder[key] not in (None, []):
                message = f'OBO Graphs has no "{key}" here, so its values were not read'
                message += suggestion(key, keys)
                # Finding a key's own line takes a scan of its object.
                is_early = len(self.warnings) < 100
                place = (
                    self._place(holder, key) if is_early else Place(self._source.name, holder.line)
                )
                self.warnings[key] = not_read(message, place)

    def _parts(self, holder: Located, key: str, *keys: str) -> Iterator[Located]:
        """Yield the objects of an array, which may have these keys, each at its line."""
        for part in self._all(holder, key, Located):
            self._only(part, *keys)
            self.out.line = part.line
            yield part

    def document(self, root: Any) -> None:
        if not isinstance(root, Located):
            raise HootError('expected an object with "graphs"', Place(self._source.name, 1))
        self._only(root, "graphs", "meta", "@context", "@type", "$schema")
        for prefix, iri in (self._one(root, "@context", Located) or {}).items():
            if isinstance(iri, str) and not prefix.startswith("@"):
                self.ids.declare(prefix, iri)
        axioms = ("logicalDefinitionAxioms", "domainRangeAxioms", "propertyChainAxioms")
        keys = ("id", "lbl", "meta", "nodes", "edges", "equivalentNodesSets", *axioms)
        graphs = list(self._parts(root, "graphs", *keys))
        for graph in graphs:
            self._header(graph, root)
            for node in self._parts(graph, "nodes", "id", "lbl", "type", "propertyType", "meta"):
                self._node(node)
        for graph in graphs:
            self._axioms(graph)
        for property in self._annotations:
            if self._kinds.get(property, "Property") == "Property":
                self.out.add(property, TYPE, OWL + "AnnotationProperty")
        for property, line in self._vague.items():
            self.out.line = line
            if property not in self._annotations:
                self.out.add(property, TYPE, RDF + "Property")

    def _header(self, graph: Located, root: Located) -> None:
        self.out.line = graph.line
        id = self._one(graph, "id", str) or ""
        if id and ":" not in id:
            id = f"{o.OBO}{id.removesuffix('.owl')}.owl"
        ontology = self._name(id, graph, "id") if id else base_iri(self._source)
        self.ids.local = ontology.removesuffix(".owl") + "#" if id else o.OBO + "TEMP#"
        self.out.add(ontology, TYPE, OWL + "Ontology")
        self._describe(ontology, graph)
        self._describe(ontology, root)

    def _node(self, node: Located) -> None:
        subject, kind = self._iri(node, "id"), self._choice(node, "type", _TYPES)
        kind = self._choice(node, "propertyType", _PROPERTY_TYPES) or kind
        if kind:
            self._kinds[subject] = kind
        # Older files do not say what kind a property is, and its use is left to show that.
        if kind == "Property":
            self._vague[subject] = node.line
        elif kind:
            self.out.add(subject, TYPE, OWL + kind)
        self._describe(subject, node)

    def _describe(self, subject: str, holder: Located) -> None:
        if (label := self._one(holder, "lbl", str)) is not None:
            self.out.add(subject, LABEL, f'"{label}"')
        for property, value, notes in self._meta(holder):
            self.out.add(subject, property, value, notes)

    def _meta(self, holder: Located, depth: int = 0) -> Iterator[tuple[str, str, list[Note]]]:
        """Yield the annotations of something, each while `out` is at its line."""
        if (meta := self._one(holder, "meta", Located)) is None:
            return
        if depth > EXPRESSION_DEPTH:
            message = f"the annotations are nested more than {EXPRESSION_DEPTH} deep"
            raise HootError(message, self._place(holder, "meta"))
        for property, value, part in self._values(meta):
            notes = self._notes(part, depth + 1) if part else []
            self.out.line = (part or meta).line
            if property != OWL + "versionIRI":
                self._annotations[property] = None
            yield property, value, notes

    def _values(self, meta: Located) -> Iterator[tuple[str, str, Located | None]]:
        lists = ("comments", "subsets", "synonyms", "xrefs", "basicPropertyValues")
        self._only(meta, "definition", "deprecated", "version", *lists)
        if definition := self._one(meta, "definition", Located):
            self._only(definition, *_VALUE)
            yield o.DEFINITION, self._literal(definition), definition
        for text in self._all(meta, "comments", str):
            yield o.COMMENT, f'"{text}"', None
        for subset in self._iris(meta, "subsets"):
            yield o.PROPERTIES["subset"], subset, None
        for part in self._parts(meta, "synonyms", *_VALUE, "synonymType"):
            scope = self._one(part, "pred", str) or "hasRelatedSynonym"
            yield _SYNONYMS.get(scope) or self._iri(part, "pred"), self._literal(part), part
        for part in self._parts(meta, "xrefs", *_VALUE, "lbl"):
            yield o.XREF, self._literal(part), part
        for part in self._parts(meta, "basicPropertyValues", *_VALUE):
            # The format does not tell an IRI from a text that looks like one.
            text = self._needed(part, "val")
            is_name = o.URL.match(text) and is_iri(text) and not part.keys() & {"valType", "lang"}
            property, value = self._iri(part, "pred"), text if is_name else self._literal(part)
            yield property, _TRUTHS.get(value, value) if property in _FLAGS else value, part
        if self._one(meta, "deprecated", bool):
            yield o.DEPRECATED, o.TRUE, None
        if version := self._one(meta, "version", str):
            is_name = o.URL.match(version) and is_iri(version)
            property = OWL + ("versionIRI" if is_name else "versionInfo")
            yield property, version if is_name else f'"{version}"', None

    def _literal(self, part: Located) -> str:
        text = self._needed(part, "val")
        if language := self._one(part, "lang", str):
            if not re.fullmatch(r"[A-Za-z]+(-[A-Za-z0-9]+)*", language):
                raise HootError(f"{language!r} is not a language tag", self._place(part, "lang"))
            return Literal(text, language=language.lower()).key
        return Literal(text, self._iri(part, "valType")).key if part.get("valType") else f'"{text}"'

    def _notes(self, part: Located, depth: int = 0) -> list[Note]:
        """Return the annotations of an annotation or of an axiom."""
        notes: list[Note] = [(o.XREF, f'"{xref}"') for xref in self._all(part, "xrefs", str)]
        if part.get("synonymType"):
            notes.append((o.SYNONYM_TYPE, self._iri(part, "synonymType")))
        if label := self._one(part, "lbl", str):
            notes.append((LABEL, f'"{label}"'))
        self._annotations.update((note[0], None) for note in notes)
        notes += self._meta(part, depth)
        self.out.line = part.line
        return notes

    def _axioms(self, graph: Located) -> None:
        out = self.out
        for edge in self._edges(graph, "edges"):
            self._edge(edge)
        for part in self._parts(
            graph, "equivalentNodesSets", "representativeNodeId", "nodeIds", "meta"
        ):
            first = [self._iri(part, key) for key in ["representativeNodeId"] if part.get(key)]
            members = [*dict.fromkeys([*first, *self._iris(part, "nodeIds")])]
            kind = next((self._kinds[id] for id in members if id in self._kinds), "Class")
            links = {"Class": OWL + "equivalentClass", "NamedIndividual": SAME_AS}
            notes = self._notes(part)
            for other in members[1:]:
                out.add(members[0], links.get(kind, OWL + "equivalentProperty"), other, notes)
        for part in self._parts(
            graph, "logicalDefinitionAxioms", "definedClassId", "genusIds", "restrictions", "meta"
        ):
            self._definition(part)
        keys = ("predicateId", "domainClassIds", "rangeClassIds", "allValuesFromEdges", "meta")
        for part in self._parts(graph, "domainRangeAxioms", *keys):
            notes = self._notes(part)
            for end in ("domain", "range"):
                for sort in self._iris(part, end + "ClassIds"):
                    out.add(self._iri(part, "predicateId"), RDFS + end, sort, notes)
            for edge in self._edges(part, "allValuesFromEdges"):
                subject, relation, object = self._ends(edge)
                only = out.restriction(relation, (OWL + "allValuesFrom", object))
                out.add(subject, IS_A, only, self._notes(edge))
        for part in self._parts(
            graph, "propertyChainAxioms", "predicateId", "chainPredicateIds", "meta"
        ):
            subject, chain = self._iri(part, "predicateId"), self._iris(part, "chainPredicateIds")
            out.add(subject, OWL + "propertyChainAxiom", out.listing(chain), self._notes(part))

    def _edges(self, holder: Located, key: str) -> Iterator[Located]:
        return self._parts(holder, key, "sub", "subj", "pred", "obj", "meta")

    def _ends(self, edge: Located) -> tuple[str, str, str]:
        subject = self._iri(edge, "subj" if "subj" in edge and "sub" not in edge else "sub")
        relation = _EDGES.get(self._needed(edge, "pred")) or self._iri(edge, "pred")
        return subject, relation, self._iri(edge, "obj")

    def _edge(self, edge: Located) -> None:
        """An edge between classes is an existential restriction, and else a plain triple."""
        out, (subject, relation, object) = self.out, self._ends(edge)
        kind, target = self._kinds.get(subject), self._kinds.get(object)
        is_plain = relation in _EDGES or self._kinds.get(relation) == "AnnotationProperty"
        if relation == IS_A and kind and kind.endswith("Property"):
            relation = RDFS + "subPropertyOf"
        elif not is_plain and kind == "NamedIndividual" and target == "Class":
            relation, object = TYPE, out.restriction(relation, (OWL + "someValuesFrom", object))
        elif not is_plain and (kind == "Class" or (not kind and target in ("Class", None))):
            how = "hasValue" if target == "NamedIndividual" else "someValuesFrom"
            relation, object = IS_A, out.restriction(relation, (OWL + how, object))
        out.add(subject, relation, object, self._notes(edge))

    def _definition(self, part: Located) -> None:
        out, members = self.out, self._iris(part, "genusIds")
        # The writers put null for a part that the format cannot hold.
        listed = part.get("restrictions")
        is_partial = isinstance(listed, list) and None in listed
        if is_partial:
            part["restrictions"] = [item for item in listed or () if item is not None]
            message = "a definition has null for a part, so it is read as necessary conditions only"
            self.warnings.setdefault("", not_read(message, self._place(part, "restrictions")))
        for some in self._parts(part, "restrictions", "propertyId", "fillerId"):
            filler = (OWL + "someValuesFrom", self._iri(some, "fillerId"))
            members.append(out.restriction(self._iri(some, "propertyId"), filler))
        defined, notes = self._iri(part, "definedClassId"), self._notes(part)
        if not members and not is_partial:
            message = "a definition needs a genus or a restriction"
            raise HootError(message, self._place(part, "definedClassId"))
        if members:
            whole = out.combination("intersectionOf", members) if members[1:] else members[0]
            out.add(defined, IS_A if is_partial else OWL + "equivalentClass", whole, notes)
