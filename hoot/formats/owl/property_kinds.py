"""Whether a property is an object, a data or an annotation property. OWL's syntaxes must say."""

from collections import defaultdict
from collections.abc import Mapping

from hoot.base.names import FEATURE, OWL, RDF, RDFS, TYPE, is_literal
from hoot.formats.owl import owl_vocabulary as v
from hoot.formats.owl.class_expressions import Parts

DECLARATIONS = {
    OWL + "ObjectProperty": "Object",
    OWL + "DatatypeProperty": "Data",
    OWL + "AnnotationProperty": "Annotation",
    OWL + "OntologyProperty": "Annotation",
}
_BUILT_IN = {
    **dict.fromkeys(v.ANNOTATIONS, "Annotation"),
    **dict.fromkeys(v.terms(OWL, "topObjectProperty bottomObjectProperty"), "Object"),
    **dict.fromkeys(v.terms(OWL, "topDataProperty bottomDataProperty"), "Data"),
}
_ALIKE = {RDFS + "subPropertyOf", OWL + "equivalentProperty", OWL + "propertyDisjointWith"}
_FILLERS = v.terms(OWL, "someValuesFrom allValuesFrom onClass onDataRange hasValue hasSelf")
_SCHEMA = v.METACLASSES - {OWL + "NamedIndividual"}


class PropertyKinds:
    """Declarations decide, and else how a property and those that it is linked to are used.

    `guessed` has the kinds of the properties that axioms name and nothing declares.
    """

    def __init__(self, graph: Mapping[str, Parts]) -> None:
        self._graph = graph
        self.declared: dict[str, set[str]] = {iri: {kind} for iri, kind in _BUILT_IN.items()}
        self.guessed: dict[str, str] = {}
        self._signs: defaultdict[str, set[str]] = defaultdict(set)
        self._alike: defaultdict[str, set[str]] = defaultdict(set)
        self._values: defaultdict[str, set[str]] = defaultdict(set)
        self._of_objects: set[str] = set()
        self._listed: set[str] = set()
        for subject, parts in graph.items():
            self._look_at(subject, parts)
        for property in self._of_objects:
            if property in self._listed or property.startswith(FEATURE):
                self._signs[property] |= set()
        for property in [*self._signs]:
            if property not in self.declared and property not in self.guessed:
                self._guess(property)
        for property in self._listed - self.declared.keys() - self.guessed.keys():
            self.guessed[property] = "Annotation" if property in self._values else "Object"

    def of(self, property: str) -> set[str]:
        """Return the kinds of a property: none if it is only used, and several if it is punned."""
        if property in self.guessed:
            return {self.guessed[property]}
        return self.declared.get(property, set())

    def is_data(self, node: str) -> bool:
        """Tell a literal or a data range from an individual or a class."""
        for _ in range(len(self._graph) + 1):
            parts = self._graph.get(node, {})
            if is_literal(node) or v.is_datatype(node) or not v.FACET_PARTS.isdisjoint(parts):
                return True
            if not v.DATATYPE_TYPES.isdisjoint(parts.get(TYPE, ())):
                return True
            inner = [parts[p][0] for p in (*v.BOOLEAN_PARTS, v.FIRST) if p in parts]
            if not inner or not node.startswith("_:"):
                break
            node = min(inner)
        return False

    def _look_at(self, subject: str, parts: Parts) -> None:
        types, signs = parts.get(TYPE, ()), self._signs
        is_schema = not _SCHEMA.isdisjoint(types)
        for predicate, objects in parts.items():
            if predicate in _ALIKE:
                self._link([subject, *objects])
            elif predicate == RDFS + "domain":
                signs[subject] |= set()
            elif predicate == RDFS + "range":
                signs[subject].update(map(self._sign, objects))
            elif predicate == OWL + "inverseOf":
                for property in (subject, *objects):
                    signs[property].add("Object")
            elif predicate == OWL + "propertyChainAxiom":
                for property in (subject, *(p for head in objects for p in self._items(head))):
                    signs[property].add("Object")
            elif predicate == OWL + "hasKey":
                for property in (p for head in objects for p in self._items(head)):
                    signs[property] |= set()
            elif predicate == OWL + "onProperty":
                fillers = (parts[p][0] for p in _FILLERS if p in parts and p != OWL + "hasSelf")
                signs[objects[0]].update(map(self._sign, fillers))
            elif predicate == OWL + "assertionProperty":
                signs[objects[0]].add("Data" if OWL + "targetValue" in parts else "Object")
            elif predicate == v.SWRL + "propertyPredicate":
                # A rule in HOOT does not say which kind it means, so only values are a sure sign.
                is_data = v.SWRL + "DatavaluedPropertyAtom" in types
                signs[objects[0]] |= {"Data"} if is_data else set()
            elif predicate == OWL + "members" and OWL + "AllDisjointProperties" in types:
                self._link(self._items(objects[0]))
            elif predicate != TYPE:
                self._values[predicate].update("Data" if o[0] == '"' else "Object" for o in objects)
                if not is_schema:
                    self._of_objects.add(predicate)
        for type in types:
            if type in DECLARATIONS:
                self.declared.setdefault(subject, set()).add(DECLARATIONS[type])
            elif type in v.TRAITS:
                signs[subject] |= set() if type == OWL + "FunctionalProperty" else {"Object"}
            elif type == RDF + "Property":
                self._listed.add(subject)

    def _sign(self, node: str) -> str:
        return "Data" if self.is_data(node) else "Object"

    def _items(self, cell: str) -> list[str]:
        items: dict[str, str] = {}
        while (
            cell not in items and {v.FIRST, v.REST} <= (parts := self._graph.get(cell, {})).keys()
        ):
            items[cell], cell = parts[v.FIRST][0], parts[v.REST][0]
        return list(items.values())

    def _link(self, properties: list[str]) -> None:
        for property in properties:
            self._signs[property] |= set()
            self._alike[properties[0]].add(property)
            self._alike[property].add(properties[0])

    def _guess(self, property: str) -> None:
        """Give one kind to all the undeclared properties that are linked to this one."""
        group, seen = [property], {property}
        for member in group:
            if member not in self.declared:
                group += self._alike[member] - seen
                seen |= self._alike[member]
        evidence = (
            {kind for member in group for kind in self.declared.get(member, ())},
            {kind for member in group for kind in self._signs.get(member, ())},
            {kind for member in group for kind in self._values.get(member, ())},
        )
        kind = max(next(filter(None, evidence), {"Object"}))
        self.guessed.update((member, kind) for member in group if member not in self.declared)
