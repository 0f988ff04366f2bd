"""The trees of class expressions, data ranges, properties and the atoms of rules, from triples.

`class_expressions` reads the same nodes for what they mean. Here they keep the form that they were
given, with their kinds, whether or not HOOT can reason with them.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

from hoot.base.limits import EXPRESSION_DEPTH, EXPRESSION_PARTS
from hoot.base.literal import Literal
from hoot.base.names import NOTHING, OWL, RDF, TYPE, XSD, is_anonymous, is_literal
from hoot.formats.owl import constructs as c
from hoot.formats.owl import owl_vocabulary as v
from hoot.formats.owl.class_expressions import Parts
from hoot.formats.owl.property_kinds import PropertyKinds
from hoot.formats.owl.trees import Tree, Unfit, individual, literal, named

_FACETS = {RDF + "langRange"} | v.terms(
    XSD,
    """length minLength maxLength pattern totalDigits fractionDigits
    minInclusive minExclusive maxInclusive maxExclusive""",
)
_ATOMS = {type: (name, predicate) for name, (type, predicate) in v.ATOMS.items()}
# The name of each predicate's construct, less `Object` or `Data`.
_QUANTIFIERS, _COMBINATIONS = (
    {predicate: name.removeprefix("Data") for name, predicate in pairs if name.startswith("Data")}
    for pairs in (c.QUANTIFIERS.items(), ((name, p) for name, (_, p) in c.COMBINATIONS.items()))
)
_BOUNDS = {OWL + name: bound for bound, names in c.BOUNDS.items() for name in names}


def one(parts: Parts, predicate: str) -> str:
    if len(objects := parts.get(predicate, [])) != 1:
        raise Unfit
    return objects[0]


class ExpressionTrees:
    """Each method raises `Unfit` if it can make no tree. It adds the blank nodes to `met`."""

    def __init__(self, graph: Mapping[str, Parts], kinds: PropertyKinds) -> None:
        self._graph, self._kinds = graph, kinds
        self._depth = 0
        self.met: list[str] = []

    def enter(self, node: str) -> Parts:
        if is_anonymous(node):
            self.met.append(node)
        if self._depth > EXPRESSION_DEPTH or len(self.met) > EXPRESSION_PARTS + len(self._graph):
            raise Unfit
        return self._graph.get(node, {})

    @contextmanager
    def deeper(self) -> Iterator[None]:
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1

    def items(self, cell: str) -> list[str]:
        items = []
        while cell != v.NIL:
            parts = self.enter(cell)
            items.append(one(parts, v.FIRST))
            cell = one(parts, v.REST)
        return items

    def property(self, key: str, kind: str) -> Tree:
        return self.role(key) if kind == "Object" else named(kind + "Property", key)

    def role(self, key: str) -> Tree:
        if not is_anonymous(key):
            return named("ObjectProperty", key)
        return "ObjectInverseOf", named("ObjectProperty", one(self.enter(key), OWL + "inverseOf"))

    def sort(self, node: str, is_data: bool = False) -> Tree:
        """Return a class expression or a data range."""
        if is_anonymous(node):
            with self.deeper():
                return self.built(self.enter(node), is_data)
        if is_data:
            return named("Datatype", v.LITERAL if node in v.TOP_CLASSES else node)
        if v.is_datatype(node):
            raise Unfit
        return named("Class", node)

    def built(self, parts: Parts, is_data: bool) -> Tree:
        """Return the expression that some parts make, whatever their subject."""
        given = {p: one(parts, p) for p in parts if p in v.EXPRESSION_PARTS}
        kind = "Data" if is_data else "Object"
        if OWL + "onProperty" in given and not is_data:
            return self._restriction(given)
        if given.keys() == v.FACET_PARTS and is_data:
            return self._faceted(given[OWL + "onDatatype"], given[OWL + "withRestrictions"])
        if len(given) != 1:
            raise Unfit
        [(predicate, node)] = given.items()
        if predicate in (OWL + "complementOf", OWL + "datatypeComplementOf"):
            return kind + "ComplementOf", self.sort(node, is_data)
        if not (form := _COMBINATIONS.get(predicate)):
            raise Unfit
        if not (items := self.items(node)):
            everything = self.sort(OWL + "Thing", is_data)
            nothing = ("DataComplementOf", everything) if is_data else ("Class", NOTHING)
            return everything if form == "IntersectionOf" else nothing
        if form == "OneOf":
            return kind + form, *sorted(set(map(literal if is_data else individual, items)))
        members = sorted({self.sort(item, is_data) for item in items})
        return (kind + form, *members) if members[1:] else members[0]

    def _faceted(self, datatype: str, head: str) -> Tree:
        facets = [
            ("FacetRestriction", ("IRI", facet), literal(value))
            for node in self.items(head)
            for facet, values in self.enter(node).items()
            for value in values
        ]
        if not all(facet[1][1] in _FACETS for facet in facets):
            raise Unfit
        base = named("Datatype", datatype)
        return ("DatatypeRestriction", base, *sorted(facets)) if facets else base

    def _restriction(self, given: dict[str, str]) -> Tree:
        on, kinds = given.pop(OWL + "onProperty"), self._kinds
        filler = given.pop(OWL + "onClass", None) or given.pop(OWL + "onDataRange", None)
        if len(given) != 1:
            raise Unfit
        [(predicate, node)] = given.items()
        if form := _QUANTIFIERS.get(predicate):
            filler = node
        # The filler decides where it can, since a restriction has force whatever is declared.
        is_data = kinds.shared([on]) == "Data"
        if filler and filler not in v.TOP_CLASSES:
            is_data = kinds.is_data(filler) or (form != "HasValue" and kinds.of(on) == {"Data"})
        kind = "Data" if is_data else "Object"
        property = self.property(on, kind)
        if form == "HasValue":
            return kind + form, property, literal(node) if is_data else individual(node)
        if form:
            return kind + form, property, self.sort(node, is_data)
        text = Literal.from_key(node).lexical.strip().lstrip("+") if is_literal(node) else ""
        if predicate == OWL + "hasSelf" and text in ("true", "1") and not is_data:
            return "ObjectHasSelf", property
        if not (predicate in _BOUNDS and text.isascii() and text.isdigit()):
            raise Unfit
        sorts = [self.sort(filler, is_data)] if filler and filler not in v.TOP_CLASSES else []
        number = "Number", text.lstrip("0") or "0"
        return f"{kind}{_BOUNDS[predicate]}Cardinality", number, property, *sorts

    def atom(self, node: str) -> Tree:
        parts = self.enter(node)
        kind, predicate = _ATOMS.get(one(parts, TYPE), ("", ""))
        if not kind:
            raise Unfit
        if kind == "ObjectPropertyAtom" and self._kinds.of(one(parts, predicate)) == {"Data"}:
            kind = "DataPropertyAtom"
        if kind == "BuiltInAtom":
            arguments = self.items(one(parts, v.SWRL + "arguments"))
        else:
            count = 1 if kind in ("ClassAtom", "DataRangeAtom") else 2
            arguments = [one(parts, f"{v.SWRL}argument{n + 1}") for n in range(count)]
        makers: dict[str, Callable[[str], Tree]] = {
            "ClassAtom": self.sort,
            "DataRangeAtom": lambda key: self.sort(key, True),
            "ObjectPropertyAtom": self.role,
            "DataPropertyAtom": lambda key: named("DataProperty", key),
            "BuiltInAtom": lambda key: named("IRI", key),
        }
        head = [makers[kind](one(parts, predicate))] if predicate else []
        return kind, *head, *map(self._argument, arguments)

    def _argument(self, key: str) -> Tree:
        if v.SWRL + "Variable" in self._graph.get(key, {}).get(TYPE, ()):
            return "Variable", named("IRI", key)
        return literal(key) if is_literal(key) else individual(key)
