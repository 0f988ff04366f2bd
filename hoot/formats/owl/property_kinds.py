"""Whether a property is an object, a data or an annotation property. OWL's syntaxes must say.

- A property that has a range or a filler, an inverse, a chain or a trait such as transitivity, or
  is linked to a declared property: the kind that this shows.
- A property that is only used, or is only an `rdf:Property`: an annotation property.
- A property that has only domains, subproperties and equivalents: an annotation property if it
  annotates a class or a property, or is an `rdf:Property` that no individual has. Nothing follows
  from those axioms any more, and a warning counts them. Otherwise it is an object or a data
  property, by its values.
- A property that has two kinds, as when a data property is inverse functional: each axiom takes one
  of them, and a warning names the property.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from hoot.base.names import FEATURE, OWL, RDF, RDFS, TYPE, is_anonymous, is_literal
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
_SCHEMA = (v.METACLASSES | v.TRAITS.keys()) - {OWL + "NamedIndividual"}
# In OWL 1 these declared an object property, and the W3C's mapping has them do so still.
_OBJECT_TYPES = v.terms(OWL, "InverseFunctionalProperty TransitiveProperty SymmetricProperty")


def _is_name(key: str) -> bool:
    return not is_anonymous(key) and not is_literal(key) and v.is_plain_feature(key)


def _entities(graph: Mapping[str, Parts]) -> Iterator[str]:
    for subject, parts in graph.items():
        if not _SCHEMA.isdisjoint(parts.get(TYPE, ())):
            yield subject
        for predicate, objects in parts.items():
            if v.predicate_kind(predicate) in (v.Kind.SUBCLASS, v.Kind.STATEMENT):
                yield from (subject, *objects)


class PropertyKinds:
    """Declarations decide, and else how a property and those that it is linked to are used.

    `guessed` has the kinds of the properties that axioms name and nothing declares, of which `own`
    are HOOT's features. `entities` are the classes, properties and ontologies. The undeclared
    properties that say something of those are `annotating`: there they state no fact.
    """

    def __init__(self, graph: Mapping[str, Parts]) -> None:
        self._graph = graph
        self.declared: dict[str, set[str]] = {iri: {kind} for iri, kind in _BUILT_IN.items()}
        self.guessed: dict[str, str] = {}
        self.own: set[str] = set()
        self.entities = set(_entities(graph))
        self.annotating: set[str] = set()
        self._signs: defaultdict[str, set[str]] = defaultdict(set)
        self._alike: defaultdict[str, set[str]] = defaultdict(set)
        self._values: defaultdict[str, set[str]] = defaultdict(set)
        self._of_objects: set[str] = set()
        self._listed: set[str] = set()
        self._traits: defaultdict[str, set[str]] = defaultdict(set)
        # Those in axioms that OWL has for no annotation property.
        self._logical: set[str] = set()
        for subject, parts in graph.items():
            self._look_at(subject, parts)
        mentioned = {*self._signs, *self._logical, *self._listed, *self._of_objects}
        self.own.update(property for property in mentioned if property.startswith(FEATURE))
        self.annotating -= {*self.declared, *self.own, *self._traits}
        for property in sorted({*self._signs, *self._logical, *self._listed, *self.own}):
            if property not in self.declared and property not in self.guessed:
                self._guess(property)
        self.guessed = {p: kind for p, kind in self.guessed.items() if _is_name(p)}

    def of(self, property: str) -> set[str]:
        """Return the kinds of a property: none if it is only used, and several if it is punned."""
        if property in self.guessed:
            return {self.guessed[property]}
        return self.declared.get(property, set())

    def shared(self, properties: list[str]) -> str | None:
        """Return the kind for an axiom about some properties, or None if they have none alike."""
        kinds = {"Object", "Data", "Annotation"}
        for property in properties:
            kinds &= {"Object"} if is_anonymous(property) else self.of(property) or kinds
        if not kinds and any("Annotation" in self.of(property) for property in properties):
            return "Annotation"
        return max(kinds, default=None)

    def may_be(self, property: str, kind: str) -> bool:
        """Tell whether a property is of a kind, or has a range or a filler of that kind."""
        kinds = self.of(property)
        return kind in kinds or (kind in self._signs.get(property, ()) and kinds != {"Annotation"})

    def is_class(self, node: str) -> bool:
        """Tell whether something is known to be a class, and not just not known for a datatype."""
        types = self._graph.get(node, {}).get(TYPE, ())
        return (node in v.TOP_CLASSES or not v.CLASS_TYPES.isdisjoint(types)) and not self.is_data(
            node
        )

    def doubtful(self) -> list[str]:
        """Return the object and data properties whose kind no axiom of their own shows."""
        logical = (p for p, kind in self.guessed.items() if kind != "Annotation")
        return [p for p in logical if p not in self.own and len(self._signs.get(p, ())) != 1]

    def implied(self) -> Iterator[tuple[str, str]]:
        """Yield the properties that the graph declares without naming their kind, and the kind."""
        for property, traits in self._traits.items():
            if _is_name(property) and not _OBJECT_TYPES.isdisjoint(traits):
                yield property, "Object"
        for property in (self._listed | self.own) & self.guessed.keys():
            yield property, self.guessed[property]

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
        types, signs, logical = parts.get(TYPE, ()), self._signs, self._logical
        for predicate, objects in parts.items():
            if predicate in _ALIKE:
                self._link([subject, *objects])
                if predicate == OWL + "propertyDisjointWith":
                    logical.add(subject)
            elif predicate == v.DECLARATION:
                self.own.add(subject)
            elif predicate == RDFS + "domain":
                signs[subject] |= set()
                if any(map(is_anonymous, objects)):
                    logical.add(subject)
            elif predicate == RDFS + "range":
                signs[subject].update(map(self._sign, objects))
            elif predicate == OWL + "inverseOf":
                for property in (subject, *objects):
                    signs[property].add("Object")
            elif predicate == OWL + "propertyChainAxiom":
                for property in (subject, *(p for head in objects for p in self._items(head))):
                    signs[property].add("Object")
            elif predicate == OWL + "hasKey":
                logical.update(p for head in objects for p in self._items(head))
            elif predicate == OWL + "onProperty":
                fillers = (parts[p][0] for p in _FILLERS if p in parts and p != OWL + "hasSelf")
                signs[objects[0]].update(map(self._sign, fillers))
                logical.add(objects[0])
            elif predicate == OWL + "assertionProperty":
                signs[objects[0]].add("Data" if OWL + "targetValue" in parts else "Object")
            elif predicate == v.SWRL + "propertyPredicate":
                # A rule in HOOT does not say which kind it means, so only values are a sure sign.
                is_data = v.SWRL + "DatavaluedPropertyAtom" in types
                signs[objects[0]] |= {"Data"} if is_data else set()
                logical.add(objects[0])
            elif predicate == OWL + "members" and OWL + "AllDisjointProperties" in types:
                self._link(members := self._items(objects[0]))
                logical.update(members)
            elif predicate != TYPE:
                self._values[predicate].update("Data" if o[0] == '"' else "Object" for o in objects)
                (self.annotating if subject in self.entities else self._of_objects).add(predicate)
        for type in types:
            if type in DECLARATIONS:
                self.declared.setdefault(subject, set()).add(DECLARATIONS[type])
            elif type in v.TRAITS:
                self._traits[subject].add(type)
                logical.add(subject)
                if type in _OBJECT_TYPES:
                    self.declared.setdefault(subject, set()).add("Object")
                signs[subject] |= set() if type == OWL + "FunctionalProperty" else {"Object"}
            elif type in (RDF + "Property", OWL + "DeprecatedProperty"):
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
        declared = {kind for member in group for kind in self.declared.get(member, ())}
        signs = {kind for member in group for kind in self._signs.get(member, ())}
        values = {kind for member in group for kind in self._values.get(member, ())}
        kinds = declared or signs or ({"Annotation"} if self._is_idle(seen) else values)
        kind = max(kinds, default="Object")
        self.guessed.update((member, kind) for member in group if member not in self.declared)

    def _is_idle(self, group: set[str]) -> bool:
        """Tell whether properties with no sign of a kind may be annotations, as the OWL API has it.

        They may not if their axioms bear on facts about individuals. Nor if none is called an
        `rdf:Property`: the functional syntax may have given their kind, which triples do not keep.
        """
        if group & self._logical or group & self.own:
            return False
        if group & self.annotating or group.isdisjoint(self._signs):
            return True
        return bool(group & self._listed) and not group & self._of_objects
