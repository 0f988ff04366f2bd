"""The trees of axioms, by the W3C's mapping from triples.

Outside OWL 2 DL it makes the repairs that the OWL API makes, unless those lose data or depend on
the order of the triples.
"""

from collections.abc import Iterable, Iterator, Mapping

from hoot.base.literal import BOOLEAN, Literal
from hoot.base.names import HOOT, OWL, RDF, TYPE, XSD, is_anonymous, is_literal
from hoot.formats.owl import constructs as c
from hoot.formats.owl import owl_vocabulary as v
from hoot.formats.owl.axiom_triples import Triple, aspects
from hoot.formats.owl.class_expressions import Parts
from hoot.formats.owl.expression_trees import ExpressionTrees, one
from hoot.formats.owl.property_kinds import DECLARATIONS, PropertyKinds
from hoot.formats.owl.trees import Tree, Unfit, annotation, individual, literal, named, value

_REIFYING = (OWL + "annotatedSource", OWL + "annotatedProperty", OWL + "annotatedTarget")
_LINKS = (v.FIRST, v.REST)
# The predicates that only the blank nodes of OWL's structure have.
_NODE_PARTS = {*_REIFYING, *_LINKS, *v.EXPRESSION_PARTS, *v.GROUP_PARTS, *v.NEGATION_PARTS}
_NODE_PARTS |= {OWL + "inverseOf", RDF + "langRange"}


def is_part(predicate: str) -> bool:
    return predicate in _NODE_PARTS or predicate.startswith((v.SWRL, XSD))


def is_annotating(predicate: str) -> bool:
    """Tell whether OWL gives a predicate no meaning, as with its own words when misspelt."""
    return v.predicate_kind(predicate) in (v.Kind.VALUE, v.Kind.UNKNOWN)


def _several(name: str, members: Iterable[Tree]) -> Tree:
    """Return an axiom about a set of things. One that is listed twice must stay so."""
    if len(members := sorted(members)) < 2:
        raise Unfit
    return name, *members


def _data_cells(graph: Mapping[str, Parts]) -> set[str]:
    """Return the cells of the lists that are values, and so no part of an axiom."""
    cells = {node for node, parts in graph.items() if v.FIRST in parts}
    pairs = (pair for parts in graph.values() for pair in parts.items()) if cells else ()
    waiting = [o for p, objects in pairs if is_annotating(p) for o in objects if o in cells]
    found = set()
    while waiting:
        if (cell := waiting.pop()) in cells and cell not in found:
            found.add(cell)
            waiting += (node for link in _LINKS for node in graph[cell].get(link, ()))
    return found


class AxiomTrees:
    """Each method raises `Unfit` for triples that make no axiom.

    `annotated` gathers the nodes whose annotations were taken, `undeclared` the properties that
    became annotations of individuals for want of a kind, and `weakened` the triples that have
    force in HOOT and none as an axiom of annotation properties.
    """

    def __init__(self, graph: Mapping[str, Parts], kinds: PropertyKinds) -> None:
        self._graph, self._kinds = graph, kinds
        self.expressions = ExpressionTrees(graph, kinds)
        self.cells = _data_cells(graph)
        self.annotated: set[str] = set()
        self.undeclared: set[str] = set()
        # The properties that annotated a class or a property, and are written to state facts of it.
        self.promoted: set[str] = set()
        self.weakened: set[Triple] = set()
        self._reified: dict[Triple, list[str]] = {}
        for node, parts in graph.items():
            if OWL + "Annotation" in parts.get(TYPE, ()) and parts.keys() >= {*_REIFYING}:
                subject, predicate, object = (parts[part][0] for part in _REIFYING)
                self._reified.setdefault((subject, predicate, object), []).append(node)

    def is_structure(self, node: str) -> bool:
        """Tell whether a node is an axiom, or a part of one, and so no individual."""
        is_blank = is_anonymous(node) and node not in self.cells
        return is_blank and any(map(is_part, self._graph.get(node, ())))

    def notes(self, node: str, parts: Parts) -> list[Tree]:
        notes, read = set(), self.expressions
        self.annotated.add(node)
        with read.deeper():
            for predicate in filter(is_annotating, parts):
                for object in parts[predicate]:
                    holders = self._reified.get((node, predicate, object), ())
                    inner = {note for h in holders for note in self.notes(h, read.enter(h))}
                    property = "AnnotationProperty", predicate
                    notes.add(("Annotation", *sorted(inner), property, value(object)))
        return sorted(notes)

    def of_node(self, node: str, parts: Parts) -> Iterator[Tree]:
        """Yield the axioms of a blank node that is one, or that annotates one."""
        types, read = parts.get(TYPE, []), self.expressions
        found: Iterable[Tree] = ()
        if OWL + "Axiom" in types:
            found = list(self.of_triple(*(one(parts, part) for part in _REIFYING)))
        elif v.SWRL + "Imp" in types:
            body, head = (read.items(one(parts, v.SWRL + side)) for side in ("body", "head"))
            sides = ("Body", *map(read.atom, body)), ("Head", *map(read.atom, head))
            found = [("DLSafeRule", *sides)]
        elif not v.NEGATION_PARTS.isdisjoint(parts):
            target = OWL + ("targetValue" if OWL + "targetValue" in parts else "targetIndividual")
            ends = (OWL + "sourceIndividual", OWL + "assertionProperty", target)
            name, *rest = self._link(*(one(parts, end) for end in ends))
            found = [("Negative" + name, *rest)]
        elif not v.GROUP_PARTS.isdisjoint(parts):
            heads = [head for part in sorted(v.GROUP_PARTS) for head in parts.get(part, ())]
            found = [self._group(types, read.items(head)) for head in heads]
        if found:
            notes = self.notes(node, read.enter(node))
            yield from ((name, *notes, *rest) for name, *rest in found)

    def _group(self, types: list[str], members: list[str]) -> Tree:
        if OWL + "AllDisjointClasses" in types:
            return _several("DisjointClasses", map(self.expressions.sort, members))
        if OWL + "AllDisjointProperties" in types:
            return self._alike("Disjoint", members)
        return _several("DifferentIndividuals", map(individual, members))

    def of_triple(self, subject: str, predicate: str, object: str) -> Iterator[Tree]:
        if predicate == TYPE:
            yield from self._of_type(subject, object)
        elif is_annotating(predicate) or predicate in v.EXTREME_ROLES:
            yield self._assertion(subject, predicate, object)
        elif predicate in _LINKS and subject in self.cells and not self.is_structure(object):
            yield annotation(predicate, subject, value(object))
        elif predicate in v.EXPRESSION_PARTS and not is_anonymous(subject):
            # OWL 1 defines a class by giving its name the parts of an expression.
            for aspect in aspects(subject, self._graph.get(subject, {})):
                if object in aspect.get(predicate, ()):
                    meaning = self.expressions.built(aspect, self._kinds.is_data(subject))
                    yield self._definition(subject, meaning)
        elif (
            predicate == OWL + "equivalentProperty"
            and self._kinds.shared([subject, object]) == "Annotation"
        ):
            # OWL has no equivalence of annotation properties, so each goes below the other.
            ends = [named("AnnotationProperty", end) for end in (subject, object)]
            self.weakened.add((subject, predicate, object))
            yield from (("SubAnnotationPropertyOf", *pair) for pair in (ends, ends[::-1]))
        else:
            axiom = self._statement(subject, v.short(predicate), object)
            if "Annotation" in axiom[0] and subject not in self._kinds.declared:
                self.weakened.add((subject, predicate, object))
            yield axiom

    def _definition(self, name: str, meaning: Tree) -> Tree:
        if self._kinds.is_data(name):
            return "DatatypeDefinition", named("Datatype", name), meaning
        return _several("EquivalentClasses", (self.expressions.sort(name), meaning))

    def _statement(self, subject: str, predicate: str, object: str) -> Tree:
        read, kinds = self.expressions, self._kinds
        match predicate:
            case "rdfs:subClassOf":
                return "SubClassOf", read.sort(subject), read.sort(object)
            case "owl:equivalentClass":
                return self._definition(subject, read.sort(object, kinds.is_data(subject)))
            case "owl:disjointWith":
                return _several("DisjointClasses", map(read.sort, (subject, object)))
            case "owl:disjointUnionOf":
                _, *members = _several("", map(read.sort, read.items(object)))
                return "DisjointUnion", named("Class", subject), *members
            case "owl:hasKey":
                return self._key(subject, read.items(object))
            case "rdfs:subPropertyOf":
                kind, above = kinds.shared([subject, object]), kinds.of(object)
                if kind is None or (above and kind not in above):
                    kind = max(above, default="Object")
                return f"Sub{kind}PropertyOf", *(read.property(p, kind) for p in (subject, object))
            case "owl:propertyChainAxiom" if chain := [*map(read.role, read.items(object))]:
                links = ("ObjectPropertyChain", *chain) if chain[1:] else chain[0]
                return "SubObjectPropertyOf", links, read.role(subject)
            case "owl:equivalentProperty":
                return self._alike("Equivalent", [subject, object])
            case "owl:propertyDisjointWith":
                return self._alike("Disjoint", [subject, object])
            case "owl:inverseOf" if not is_anonymous(subject):
                return "InverseObjectProperties", read.role(subject), read.role(object)
            case "rdfs:domain":
                return self._end("Domain", subject, object)
            case "rdfs:range":
                return self._end("Range", subject, object)
            case "owl:sameAs" | "owl:differentFrom":
                name = "SameIndividual" if predicate == "owl:sameAs" else "DifferentIndividuals"
                return _several(name, map(individual, (subject, object)))
        raise Unfit

    def _key(self, subject: str, properties: list[str]) -> Tree:
        read = self.expressions
        keys = {read.property(key, self._logical_kind([key])) for key in properties}
        data = {key for key in keys if key[0] == "DataProperty"}
        return "HasKey", read.sort(subject), ("", *sorted(keys - data)), ("", *sorted(data))

    def _end(self, end: str, property: str, sort: str) -> Tree:
        """Return a domain or a range. Of several kinds, it takes the one that the OWL API does."""
        kinds, is_range = self._kinds.of(property), end == "Range"
        if "Annotation" in kinds and (is_range or len(kinds) == 1) and not is_anonymous(sort):
            return "AnnotationProperty" + end, ("AnnotationProperty", property), named("IRI", sort)
        is_data = self._kinds.shared([property]) == "Data"
        if is_range:
            is_data = self._kinds.is_data(sort) or (is_data and not self._kinds.is_class(sort))
        kind, read = "Data" if is_data else "Object", self.expressions
        filler = read.sort(sort, is_range and is_data)
        return f"{kind}Property{end}", read.property(property, kind), filler

    def _of_type(self, subject: str, type: str) -> Iterator[Tree]:
        read = self.expressions
        if type in DECLARATIONS:
            yield "Declaration", named(DECLARATIONS[type] + "Property", subject)
        elif type in v.DATATYPE_TYPES:
            yield "Declaration", named("Datatype", subject)
        elif type in (OWL + "DeprecatedClass", OWL + "DeprecatedProperty"):
            yield self._assertion(subject, OWL + "deprecated", Literal("true", BOOLEAN).key)
            yield from [("Declaration", named("Class", subject))] if type in v.CLASS_TYPES else ()
        elif type in v.CLASS_TYPES:
            if not v.is_datatype(subject):
                yield "Declaration", named("Class", subject)
        elif type == OWL + "NamedIndividual":
            if not is_anonymous(subject):
                yield "Declaration", ("NamedIndividual", subject)
        elif type == OWL + "FunctionalProperty":
            for kind in self._kinds.of(subject) - {"Annotation"} or ["Object"]:
                yield f"Functional{kind}Property", read.property(subject, kind)
        elif type in c.TRAIT_AXIOMS:
            yield c.TRAIT_AXIOMS[type], read.role(subject)
        elif type not in (RDF + "Property", v.SWRL + "Variable"):
            is_class = v.is_plain_class(type) or v.type_kind(type) == v.Kind.UNKNOWN
            if self.is_structure(subject) or not (is_class or is_anonymous(type)):
                raise Unfit
            yield "ClassAssertion", read.sort(type), individual(subject)

    def _assertion(self, subject: str, predicate: str, object: str) -> Tree:
        kinds = self._kinds
        if predicate.startswith(HOOT) or self.is_structure(subject) or self.is_structure(object):
            raise Unfit
        if kinds.may_be(predicate, "Data" if is_literal(object) else "Object"):
            if subject in kinds.entities and predicate in kinds.annotating:
                self.promoted.add(predicate)
            return self._link(subject, predicate, object)
        if subject not in kinds.entities and not kinds.of(predicate):
            self.undeclared.add(predicate)
        return annotation(predicate, subject, value(object))

    def _link(self, subject: str, property: str, object: str) -> Tree:
        if is_literal(object):
            data = named("DataProperty", property)
            return "DataPropertyAssertion", data, individual(subject), literal(object)
        role = self.expressions.role(property)
        return "ObjectPropertyAssertion", role, individual(subject), individual(object)

    def _logical_kind(self, properties: list[str]) -> str:
        if (kind := self._kinds.shared(properties)) in (None, "Annotation"):
            raise Unfit
        return str(kind)

    def _alike(self, how: str, properties: list[str]) -> Tree:
        kind = self._logical_kind(properties)
        members = (self.expressions.property(property, kind) for property in properties)
        return _several(f"{how}{kind}Properties", members)
