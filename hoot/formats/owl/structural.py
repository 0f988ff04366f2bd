"""The W3C's mapping from OWL's structure to triples, for the functional syntax and OWL/XML.

The depth of its recursion is bounded, as the parser refuses deep nesting.
"""

from collections.abc import Iterable
from itertools import pairwise

from attrs import evolve

from hoot.base.files.source import Source, verbatim
from hoot.base.literal import BOOLEAN, Literal
from hoot.base.names import OWL, RDFS, TYPE, XSD
from hoot.columns.dictionary import Dictionary
from hoot.formats.owl import constructs as c
from hoot.formats.owl.functional import OPAQUE, Tree, parse
from hoot.formats.owl.owl_vocabulary import ANNOTATIONS, ATOMS, NEGATION_TYPE, SWRL
from hoot.formats.rdf.document import Builder, Document, Note

# Their triples would mean something else if the subject went undeclared.
_IMPLIED_TYPES = {
    "DatatypeDefinition": RDFS + "Datatype",
    "SubAnnotationPropertyOf": OWL + "AnnotationProperty",
    "AnnotationPropertyDomain": OWL + "AnnotationProperty",
    "AnnotationPropertyRange": OWL + "AnnotationProperty",
}

Part = str | Tree


def read_owl(source: Source, dictionary: Dictionary) -> Document:
    out, prefixes = Builder(), dict[str, str]()
    if source.format == "owlxml":
        from hoot.formats.owl.owl_xml import parse_xml

        trees = parse_xml(source, prefixes)
    else:
        trees = parse(verbatim(source, OPAQUE.encode()).decode(), source.name, prefixes)
    mapping = _Mapping(out)
    for out.line, tree in trees:
        mapping.add(tree)
    document = out.document(source.name, dictionary, prefixes)
    return evolve(document, features=mapping.asserted - ANNOTATIONS)


def add_axioms(text: str, out: Builder) -> None:
    """Add the axioms of an ontology in the functional syntax, all or none, at the current line."""
    mapping = _Mapping(out)
    for _, tree in list(parse(text, None, {}))[1:]:
        mapping.add(tree)


def _is(name: str, part: Part) -> bool:
    return type(part) is list and part[0] == name


def _note(annotation: Tree) -> Note:
    _, *inner, property, value = annotation
    return property, value, sorted(map(_note, inner))


class _Mapping:
    """Adds the triples of axioms to `out`. The ontology's name must come first."""

    def __init__(self, out: Builder) -> None:
        self._out = out
        self._ontology = "_:#ontology"
        self._valued: set[str] = set()
        self.asserted: set[str] = set()

    def add(self, tree: Tree) -> None:
        name, *parts = tree
        notes: list[Note] = []
        if name in ("Ontology", "Import", "Annotation"):
            self._header(tree)
            return
        while type(parts[0]) is list and parts[0][0] == "Annotation":
            notes.append(_note(parts.pop(0)))
        notes.sort()
        out, term = self._out, self._term
        if name == "Declaration":
            out.add(parts[0][1], TYPE, c.ENTITIES[parts[0][0]], notes)
            if parts[0][0] == "DataProperty":
                self._valued.add(parts[0][1])
        elif name == "AnnotationAssertion":
            out.add(parts[1], parts[0], parts[2], notes)
        elif name == "SubObjectPropertyOf" and _is("ObjectPropertyChain", parts[0]):
            out.add(term(parts[1]), OWL + "propertyChainAxiom", self._list(parts[0][1:]), notes)
        elif name in c.BINARY:
            if name in _IMPLIED_TYPES:
                out.add(parts[0], TYPE, _IMPLIED_TYPES[name])
            out.add(term(parts[0]), c.BINARY[name], term(parts[1]), notes)
        elif name in c.EQUAL:
            first, *others = map(term, parts)
            named = name == "EquivalentClasses" and not first.startswith("_:")
            pairs = [(first, other) for other in others] if named else pairwise([first, *others])
            for left, right in pairs:
                out.add(left, c.EQUAL[name], right, notes)
        elif name == "ClassAssertion":
            out.add(parts[1], TYPE, term(parts[0]), notes)
        elif name.endswith("PropertyAssertion"):
            self._assertion(name.startswith("Negative"), parts, notes)
        elif name in c.APART:
            self._apart(name, parts, notes)
        elif name in c.TRAITS:
            out.add(term(parts[0]), TYPE, c.TRAITS[name], notes)
        elif name == "InverseObjectProperties":
            left, right = (part if isinstance(part, str) else part[1] for part in parts)
            are_alike = type(parts[0]) is type(parts[1])
            out.add(left, OWL + ("inverseOf" if are_alike else "equivalentProperty"), right, notes)
        elif name == "DisjointUnion":
            out.add(parts[0], OWL + "disjointUnionOf", self._list(parts[1:]), notes)
        elif name == "HasKey":
            out.add(term(parts[0]), OWL + "hasKey", self._list(parts[1][1:] + parts[2][1:]), notes)
        else:
            body, head = (out.listing(map(self._atom, atoms[1:])) for atoms in parts)
            rule = out.node((TYPE, SWRL + "Imp"), (SWRL + "body", body), (SWRL + "head", head))
            out.annotate(rule, notes)

    def _header(self, tree: Tree) -> None:
        name, *parts = tree
        if name == "Ontology" and parts:
            self._ontology = parts[0]
        self._out.add(self._ontology, TYPE, OWL + "Ontology")
        if name == "Annotation":
            self._out.annotate(self._ontology, [_note(tree)])
        elif name == "Import":
            self._out.add(self._ontology, OWL + "imports", parts[0])
        elif parts[1:]:
            self._out.add(self._ontology, OWL + "versionIRI", parts[1])

    def _apart(self, name: str, members: list[Part], notes: list[Note]) -> None:
        out, (predicate, type) = self._out, c.APART[name]
        # The members are a set, so that one which is named twice does not exclude itself.
        if len(different := list({str(member): member for member in members}.values())) > 1:
            members = different
        if len(members) == 2:
            out.add(self._term(members[0]), predicate, self._term(members[1]), notes)
        else:
            out.annotate(out.node((TYPE, type), (OWL + "members", self._list(members))), notes)

    def _assertion(self, negative: bool, parts: Tree, notes: list[Note]) -> None:
        property, source, target = parts
        if type(property) is list:
            property, source, target = property[1], target, source
        if not negative:
            self.asserted.add(property)
            self._out.add(source, property, target, notes)
            return
        denial = self._out.node(
            (TYPE, NEGATION_TYPE),
            (OWL + "sourceIndividual", source),
            (OWL + "assertionProperty", property),
            (OWL + ("targetValue" if target[0] == '"' else "targetIndividual"), target),
        )
        self._out.annotate(denial, notes)

    def _atom(self, atom: Tree) -> str:
        name, *parts = atom
        type, predicate = ATOMS[name]
        pairs = [(TYPE, type)]
        if predicate:
            pairs.append((predicate, self._term(parts.pop(0))))
        if name == "BuiltInAtom":
            pairs.append((SWRL + "arguments", self._list(parts)))
        else:
            pairs += ((f"{SWRL}argument{n}", self._term(part)) for n, part in enumerate(parts, 1))
        return self._out.node(*pairs)

    def _list(self, parts: Iterable[Part]) -> str:
        return self._out.listing(map(self._term, parts))

    def _term(self, part: Part) -> str:
        """Return the key of a name or a literal, or the node of an expression."""
        if isinstance(part, str):
            return part
        out, term, name = self._out, self._term, part[0]
        if name in c.QUANTIFIERS and len(part) == 3:
            return out.restriction(term(part[1]), (c.QUANTIFIERS[name], term(part[2])))
        if name in c.COMBINATIONS:
            type, predicate = c.COMBINATIONS[name]
            return out.node((TYPE, type), (predicate, self._list(part[1:])))
        match part:
            case ["ObjectInverseOf", property]:
                return out.node((OWL + "inverseOf", property))
            case ["Variable", str(variable)]:
                out.add(variable, TYPE, SWRL + "Variable")
                return variable
            case ["ObjectComplementOf", removed]:
                return out.node((TYPE, OWL + "Class"), (OWL + "complementOf", term(removed)))
            case ["DataComplementOf", removed]:
                complement = OWL + "datatypeComplementOf", term(removed)
                return out.node((TYPE, RDFS + "Datatype"), complement)
            case ["ObjectHasSelf", property]:
                true = Literal("true", BOOLEAN).key
                return out.restriction(term(property), (OWL + "hasSelf", true))
            case ["DatatypeRestriction", datatype, *facets]:
                nodes = map(out.node, zip(facets[::2], facets[1::2], strict=True))
                on = (TYPE, RDFS + "Datatype"), (OWL + "onDatatype", datatype)
                return out.node(*on, (OWL + "withRestrictions", out.listing(nodes)))
            case [_, *properties, filler] if name in c.QUANTIFIERS:
                on = (TYPE, OWL + "Restriction"), (OWL + "onProperties", self._list(properties))
                return out.node(*on, (c.QUANTIFIERS[name], term(filler)))
        return self._cardinality(*part)

    def _cardinality(
        self, name: str, count: str, property: Part, filler: Part = OWL + "Thing"
    ) -> str:
        bound = name.removeprefix("Data").removeprefix("Object").removesuffix("Cardinality")
        plain, qualified = c.BOUNDS[bound]
        count, property = Literal(count, XSD + "nonNegativeInteger").key, self._term(property)
        if name.startswith("Data") and property not in self._valued:
            # With no declaration, only the qualifier can tell that it is values that are counted.
            filler = RDFS + "Literal" if filler == OWL + "Thing" else filler
        elif filler in (OWL + "Thing", RDFS + "Literal"):
            return self._out.restriction(property, (OWL + plain, count))
        on = OWL + ("onDataRange" if name.startswith("Data") else "onClass"), self._term(filler)
        return self._out.restriction(property, (OWL + qualified, count), on)
