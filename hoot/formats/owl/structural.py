"""The W3C's mapping from OWL's structure to triples, over py-horned-owl's model.

The depth of its recursion is bounded, as the reader refuses deep nesting.
"""

from itertools import pairwise
from typing import Any

from hoot.base.literal import BOOLEAN, Literal
from hoot.base.names import DIFFERENT_FROM, IS_A, OWL, RDF, RDFS, SAME_AS, TYPE, XSD
from hoot.formats.owl.horned_gaps import PADDING
from hoot.formats.owl.owl_vocabulary import ATOMS, NEGATION_TYPE, SWRL, TRAITS
from hoot.formats.rdf.document import Builder, Note

_TYPES = {
    "DeclareClass": OWL + "Class",
    "DeclareDatatype": RDFS + "Datatype",
    "DeclareNamedIndividual": OWL + "NamedIndividual",
    "DeclareObjectProperty": OWL + "ObjectProperty",
    "DeclareDataProperty": OWL + "DatatypeProperty",
    "DeclareAnnotationProperty": OWL + "AnnotationProperty",
    "FunctionalDataProperty": OWL + "FunctionalProperty",
    **{iri.removeprefix(OWL).replace("Property", "ObjectProperty"): iri for iri in TRAITS},
}
# Their triples would mean something else if the subject went undeclared.
_IMPLIED_TYPES = {
    "DatatypeDefinition": RDFS + "Datatype",
    "SubAnnotationPropertyOf": OWL + "AnnotationProperty",
    "AnnotationPropertyDomain": OWL + "AnnotationProperty",
    "AnnotationPropertyRange": OWL + "AnnotationProperty",
}
_KINDS = ("Object", "Data", "Annotation")
_BINARY = {
    "SubClassOf": IS_A,
    "DisjointUnion": OWL + "disjointUnionOf",
    "DatatypeDefinition": OWL + "equivalentClass",
    "InverseObjectProperties": OWL + "inverseOf",
    "HasKey": OWL + "hasKey",
    **{f"Sub{kind}PropertyOf": RDFS + "subPropertyOf" for kind in _KINDS},
    **{f"{kind}PropertyDomain": RDFS + "domain" for kind in _KINDS},
    **{f"{kind}PropertyRange": RDFS + "range" for kind in _KINDS},
}
_EQUAL = {
    "EquivalentClasses": OWL + "equivalentClass",
    "EquivalentObjectProperties": OWL + "equivalentProperty",
    "EquivalentDataProperties": OWL + "equivalentProperty",
    "SameIndividual": SAME_AS,
}
# The predicate for two members, and the type for more.
_APART = {
    "DisjointClasses": (OWL + "disjointWith", OWL + "AllDisjointClasses"),
    "DisjointObjectProperties": (OWL + "propertyDisjointWith", OWL + "AllDisjointProperties"),
    "DisjointDataProperties": (OWL + "propertyDisjointWith", OWL + "AllDisjointProperties"),
    "DifferentIndividuals": (DIFFERENT_FROM, OWL + "AllDifferent"),
}
_BOUNDS = {"MinCardinality": "min", "MaxCardinality": "max", "ExactCardinality": ""}


def _fields(part: Any) -> list[Any]:
    """List a part's fields in order. The library renames two that are Python's keywords."""
    renamed = {"from": "source", "to": "target"}
    fields = (getattr(part, renamed.get(name, name)) for name in part.__match_args__)
    return [_unpadded(field) if isinstance(field, list) else field for field in fields]


def _unpadded(members: list[Any]) -> list[Any]:
    last = members[-1] if len(members) in (2, 3) else None
    name = type(last).__name__
    if name == "SimpleLiteral" or name.endswith(("Class", "Datatype", "Individual", "Property")):
        text = getattr(last, "literal" if name == "SimpleLiteral" else "first")
        return members[:-2] if str(text) == PADDING else members
    return members


def _lowered(name: str) -> str:
    return name[0].lower() + name[1:]


class Mapping:
    """Adds the triples of components to `out`. The ontology's name must come first."""

    def __init__(self, out: Builder | None = None, newline: str = "\n") -> None:
        """`newline` is what stands for one in literals."""
        self.out, self._newline = out or Builder(), newline
        self._ontology = "_:#ontology"

    def component(self, component: Any, annotations: list[Any]) -> None:
        out, term, name = self.out, self._term, type(component).__name__
        fields, notes = _fields(component), sorted(map(self._annotation, annotations))
        if name in _IMPLIED_TYPES:
            out.add(term(fields[0]), TYPE, _IMPLIED_TYPES[name])
        elif name in _APART and len(members := list({str(m): m for m in fields[0]}.values())) > 1:
            # The members are a set, so that one which is named twice does not exclude itself.
            fields[0] = members
        if name == "SubObjectPropertyOf" and isinstance(fields[0], list):
            out.add(term(fields[1]), OWL + "propertyChainAxiom", term(fields[0]), notes)
        elif name in _BINARY:
            out.add(term(fields[0]), _BINARY[name], term(fields[1]), notes)
        elif name in _TYPES:
            out.add(term(fields[0]), TYPE, _TYPES[name], notes)
        elif name in _EQUAL:
            first, *others = map(term, fields[0])
            named = name == "EquivalentClasses" and not first.startswith("_:")
            pairs = [(first, other) for other in others] if named else pairwise([first, *others])
            for left, right in pairs:
                out.add(left, _EQUAL[name], right, notes)
        elif name in _APART and len(fields[0]) == 2:
            out.add(term(fields[0][0]), _APART[name][0], term(fields[0][1]), notes)
        elif name in _APART:
            group = out.node((TYPE, _APART[name][1]), (OWL + "members", term(fields[0])))
            out.annotate(group, notes)
        elif name == "ClassAssertion":
            out.add(term(fields[1]), TYPE, term(fields[0]), notes)
        elif name == "AnnotationAssertion":
            out.add(term(fields[0]), term(fields[1].ap), term(fields[1].av), notes)
        elif name.endswith("PropertyAssertion"):
            self._assertion(name.startswith("Negative"), fields, notes)
        elif name == "Rule":
            body, head = (out.listing(map(self._atom, a)) for a in (component.body, component.head))
            rule = out.node((TYPE, SWRL + "Imp"), (SWRL + "body", body), (SWRL + "head", head))
            out.annotate(rule, notes)
        else:
            self._header(name, fields, notes)

    def _header(self, name: str, fields: list[Any], notes: list[Note]) -> None:
        if name == "OntologyID" and fields[0]:
            self._ontology = str(fields[0])
        self.out.add(self._ontology, TYPE, OWL + "Ontology")
        if name == "OntologyID" and fields[1]:
            self.out.add(self._ontology, OWL + "versionIRI", str(fields[1]))
        elif name == "Import":
            self.out.add(self._ontology, OWL + "imports", str(fields[0]))
        elif name == "OntologyAnnotation":
            self.out.annotate(self._ontology, [self._annotation(fields[0])])

    def _assertion(self, negative: bool, fields: list[Any], notes: list[Note]) -> None:
        property, source, target = fields
        if type(property).__name__ == "InverseObjectProperty":
            property, source, target = property.first, target, source
        property, source, target = map(self._term, (property, source, target))
        if not negative:
            self.out.add(source, property, target, notes)
            return
        denial = self.out.node(
            (TYPE, NEGATION_TYPE),
            (OWL + "sourceIndividual", source),
            (OWL + "assertionProperty", property),
            (OWL + ("targetValue" if target[0] == '"' else "targetIndividual"), target),
        )
        self.out.annotate(denial, notes)

    def _atom(self, atom: Any) -> str:
        name, fields = type(atom).__name__, _fields(atom)
        if name == "BuiltInAtom" and str(fields[0]) == PADDING:
            property, individual, value = fields[1]
            name, fields = "DataPropertyAtom", [property.first, (individual.first, value)]
        type_, predicate = ATOMS[name]
        pairs = [(TYPE, type_)]
        if predicate:
            pairs.append((predicate, self._term(fields[0])))
            fields = list(fields[1]) if isinstance(fields[1], tuple) else fields[1:]
        slots = ["arguments"] if name == "BuiltInAtom" else ["argument1", "argument2"]
        pairs += [(SWRL + slot, self._term(arg)) for slot, arg in zip(slots, fields, strict=False)]
        return self.out.node(*pairs)

    def _annotation(self, annotation: Any) -> Note:
        inner = sorted(map(self._annotation, annotation.ann))
        return self._term(annotation.ap), self._term(annotation.av), inner

    def _term(self, part: Any) -> str:
        """Return the key of a name or a literal, or the node of an expression or a list."""
        out, name = self.out, type(part).__name__
        match name:
            case "IRI":
                return str(part)
            case "list":
                return out.listing(map(self._term, part))
            case "AnonymousIndividual":
                return "_:" + str(part.first).removeprefix("_:")
            case "SimpleLiteral" | "LanguageLiteral" | "DatatypeLiteral":
                return _literal(part, self._newline)
            case "Variable":
                out.add(str(part.first), TYPE, SWRL + "Variable")
                return str(part.first)
            case "InverseObjectProperty":
                return out.node((OWL + "inverseOf", self._term(part.first)))
            case "FacetRestriction":
                facet = _lowered(str(part.f).removeprefix("Facet."))
                space = RDF if facet == "langRange" else XSD
                return out.node((space + facet, self._term(part.l)))
            case "DatatypeRestriction":
                return out.node(
                    (TYPE, RDFS + "Datatype"),
                    (OWL + "onDatatype", self._term(part.first)),
                    (OWL + "withRestrictions", self._term(part.second)),
                )
        if name.endswith(("Class", "Datatype", "Individual", "Property")):
            return str(part.first)
        return self._expression(name, _fields(part))

    def _expression(self, name: str, fields: list[Any]) -> str:
        out, is_data = self.out, name.startswith("Data")
        operator = name.removeprefix("Data").removeprefix("Object")
        if operator in _BOUNDS:
            count = Literal(str(fields[0]), XSD + "nonNegativeInteger").key
            property, filler = map(self._term, fields[1:])
            if filler in (OWL + "Thing", RDFS + "Literal"):
                bound = _lowered(_BOUNDS[operator] + "Cardinality")
                return out.restriction(property, (OWL + bound, count))
            bound = _lowered(_BOUNDS[operator] + "QualifiedCardinality")
            on = "onDataRange" if is_data else "onClass"
            return out.restriction(property, (OWL + bound, count), (OWL + on, filler))
        terms = list(map(self._term, fields))
        if operator == "HasSelf":
            return out.restriction(terms[0], (OWL + "hasSelf", Literal("true", BOOLEAN).key))
        if len(terms) == 2:
            return out.restriction(terms[0], (OWL + _lowered(operator), terms[1]))
        if name == "DataComplementOf":
            operator = "DatatypeComplementOf"
        kind = RDFS + "Datatype" if is_data else OWL + "Class"
        return out.node((TYPE, kind), (OWL + _lowered(operator), terms[0]))


def _literal(part: Any, newline: str) -> str:
    text, language = part.literal.replace(newline, "\n"), getattr(part, "lang", "")
    datatype = str(getattr(part, "datatype_iri", XSD + "string"))
    if datatype == RDF + "PlainLiteral" and "@" in text:
        (text, _, language), datatype = text.rpartition("@"), XSD + "string"
    return Literal(text, datatype, language.lower()).key
