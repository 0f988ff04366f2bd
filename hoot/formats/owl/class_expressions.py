"""Class expressions, data ranges, property expressions and lists, read from triples."""

import re
from collections.abc import Iterator
from functools import cached_property
from itertools import chain

from attrs import define, evolve

from hoot.base.errors import HootError
from hoot.base.limits import EXPRESSION_DEPTH
from hoot.base.literal import Literal
from hoot.base.names import (
    FEATURE,
    HOOT,
    NOTHING,
    OWL,
    RDF,
    RDFS,
    SORT,
    XSD,
    is_anonymous,
    is_literal,
    name_of,
)
from hoot.columns.arrays import distinct, firsts, pair, unpair
from hoot.columns.dictionary import Dictionary
from hoot.columns.triples import Triples
from hoot.formats.owl import owl_vocabulary as v
from hoot.syntax.raw import (
    ANYTHING,
    AllOf,
    AnyOf,
    AtLeast,
    AtMost,
    Except,
    Expression,
    Faceted,
    HasSelf,
    Named,
    One,
    Only,
    Role,
    SetOf,
    Some,
)
from hoot.values.facets import FACET_NAMES, check, facet_iri

# The objects of one subject, by predicate.
Parts = dict[str, list[str]]

BUILT_IN = "axiom on built-in vocabulary"
FACETS = "owl:withRestrictions"
MALFORMED_CLASS = "malformed class expression"
MALFORMED_LIST = "malformed list"
MALFORMED_PROPERTY = "malformed property expression"
MALFORMED_RESTRICTION = "malformed restriction"
TOO_DEEP = "expression too deep"
TOO_LARGE = "expression too large"
# The sort that stands for a part which cannot be read. No key has this form.
ODD = Named("")

# How far sharing may make an expression outgrow the triples that it is read from.
SHARING_ALLOWANCE = 10_000
_COUNT = re.compile(r"\s*(?:\+|-(?=0+\b))?([0-9]{1,100})(?:\.0*)?\s*")
_ON_PROPERTY, _SOME = OWL + "onProperty", OWL + "someValuesFrom"
_DIFFERENCE = {HOOT + "kept", HOOT + "removed"}
# Most restrictions have just these parts.
_EXISTENTIAL = {_ON_PROPERTY, _SOME}
_RESERVED = (RDF, RDFS, OWL, XSD, v.SWRL)
_SPECIAL = (*_RESERVED, '"', HOOT, SORT, FEATURE)
_FACET_NAMES = {facet_iri(name): name for name in FACET_NAMES}
_BUILT_IN_SORTS = {iri: name for name, iri in v.BUILT_IN_DATATYPES.items()}


class Unreadable(Exception):
    """Something has no form in HOOT. `construct` is the name that its axiom is counted under."""

    def __init__(self, construct: str, reason: str = "") -> None:
        super().__init__(construct)
        self.construct = construct
        self.reason = reason
        # The node at fault, once that is known.
        self.node: str | None = None


@define
class _Tree:
    """An expression, with the depth and size that it has when written out in full.

    `fault` is that of its first `ODD` part.
    """

    expression: Expression
    depth: int = 0
    size: int = 1
    fault: Unreadable | None = None


def _over(expression: Expression, *children: _Tree) -> _Tree:
    depth, size, fault = 0, 1, None
    for child in children:
        if child.depth > depth:
            depth = child.depth
        size, fault = size + child.size, fault or child.fault
    return _Tree(expression, depth + 1, size, fault)


def union(members: tuple[Expression, ...]) -> Expression:
    if len(members) < 2:
        return members[0] if members else Named(NOTHING)
    return v.FLOAT if members == v.FLOAT_DATATYPES.members else AnyOf(members)


def _intersection(members: tuple[Expression, ...]) -> Expression:
    if len(members) < 2:
        return members[0] if members else ANYTHING
    return AllOf(members)


def single(parts: Parts, predicate: str, otherwise: str) -> str:
    """Return the one object of a predicate."""
    objects = parts.get(predicate, ())
    if len(objects) != 1:
        raise Unreadable(
            otherwise, f"it has {'more than one' if objects else 'no'} {v.short(predicate)}"
        )
    return objects[0]


def _reserved(key: str) -> Unreadable:
    unknown = key.startswith((OWL, RDFS)) and not v.is_known(key)
    if unknown:
        return Unreadable(v.short(key), "there is no such term")
    if key == v.TOP_DATA_PROPERTY:
        return Unreadable(v.short(key), "OWL 2 DL allows it only as a superproperty")
    return Unreadable(BUILT_IN, v.short(key))


class ExpressionReader:
    """Reads the expression at a node, and remembers which nodes it has met.

    A part that cannot be read becomes `ODD`, and its error is added to `faults`.
    """

    def __init__(self, parts: Triples, lists: Triples, dictionary: Dictionary) -> None:
        self._lists = lists
        self._dictionary = dictionary
        self._largest = len(parts) + len(lists) + SHARING_ALLOWANCE
        self._trees: dict[str, _Tree] = {}
        self._roles: dict[str, Role] = {}
        self._open: set[str] = set()
        self.parts: dict[str, Parts] = {}
        columns = map(dictionary.keys, (parts.subject, parts.predicate, parts.object))
        for subject, predicate, object in dict.fromkeys(zip(*columns, strict=True)):
            self.parts.setdefault(subject, {}).setdefault(predicate, []).append(object)
        self.nodes: set[str] = set()
        self.cells: set[str] = set()
        # The facets that each blank node has, and the nodes whose facets were read.
        self.facets: dict[str, list[tuple[str, str]]] = {}
        self.facet_nodes: set[str] = set()
        self.entities: set[str] = set()
        self.individuals: set[str] = set()
        self.faults: list[Unreadable] = []

    def items(self, head: str) -> list[str]:
        """Return the members of an RDF list."""
        (first, rest), cell = self._links, head
        members: dict[str, str] = {}
        while cell != v.NIL:
            if cell in members or cell not in first or cell not in rest:
                raise Unreadable(MALFORMED_LIST)
            members[cell] = first[cell]
            cell = rest[cell]
        self.cells.update(members)
        return [*members.values()]

    @cached_property
    def _links(self) -> tuple[dict[str, str], dict[str, str]]:
        return self._unambiguous(v.FIRST), self._unambiguous(v.REST)

    def _unambiguous(self, predicate: str) -> dict[str, str]:
        rows = self._lists.predicate == self._dictionary.find(predicate)
        cells, values = unpair(distinct(pair(self._lists.subject[rows], self._lists.object[rows])))
        keys = self._dictionary.keys
        links = dict(zip(keys(cells), keys(values), strict=True))
        for cell in keys(distinct(cells[~firsts(cells)])):
            del links[cell]
        return links

    def role(self, node: str) -> Role:
        if role := self._roles.get(node):
            return role
        role = self._roles[node] = self._role(node)
        return role

    def _role(self, node: str) -> Role:
        inverse = False
        for _ in range(EXPRESSION_DEPTH):
            if is_literal(node):
                break
            if not is_anonymous(node):
                if not (v.is_plain_feature(node) or node in v.EXTREME_ROLES):
                    raise _reserved(node)
                self.entities.add(node)
                return Role(name_of(node), inverse)
            parts = self.parts.get(node, {})
            if len(parts) != 1:
                break
            self.nodes.add(node)
            node, inverse = single(parts, OWL + "inverseOf", MALFORMED_PROPERTY), not inverse
        raise Unreadable(MALFORMED_PROPERTY)

    def roles(self, head: str) -> tuple[Role, ...]:
        return tuple(map(self.role, self.items(head)))

    def value(self, node: str) -> One | Literal:
        if is_literal(node):
            return Literal.from_key(node)
        self.individuals.add(node)
        return One(node)

    def names_under(self, node: str) -> Iterator[str]:
        """Yield the user's names that a node is built from, the nearest first."""
        first, rest = self._links
        nodes, seen = [node], {node}
        for node in nodes:
            if not (is_anonymous(node) or is_literal(node) or node.startswith((*_RESERVED, HOOT))):
                yield node
                continue
            below = [first[node], rest[node]] if node in first and node in rest else []
            below += chain.from_iterable(self.parts.get(node, {}).values())
            nodes += (key for key in dict.fromkeys(below) if key not in seen)
            seen.update(below)

    def expression(self, node: str) -> Expression:
        return self._reported(self._tree(node))

    def built_from(self, parts: Parts) -> Expression:
        """Return the expression that some parts make, whatever their subject."""
        return self._reported(self._checked(parts))

    def _reported(self, tree: _Tree) -> Expression:
        if tree.fault:
            self.faults.append(tree.fault)
        return tree.expression

    def _tree(self, node: str) -> _Tree:
        if tree := self._trees.get(node):
            return tree
        try:
            tree = self._anonymous(node) if is_anonymous(node) else self._named(node)
        except Unreadable as error:
            # What is beyond the limits is cut off near its root, so that little of it is walked.
            if error.construct in (TOO_DEEP, TOO_LARGE) and len(self._open) > 1:
                raise
            error.node = error.node or node
            tree = _Tree(ODD, fault=error.with_traceback(None))
        # Depth is the one fault that a node may owe to where it was met.
        if not (tree.fault and tree.fault.construct == TOO_DEEP and self._open):
            self._trees[node] = tree
        return tree

    def _named(self, node: str) -> _Tree:
        if not node.startswith(_SPECIAL):
            self.entities.add(node)
            return _Tree(Named(node))
        if is_literal(node):
            raise Unreadable(MALFORMED_CLASS, "a literal stands for a class")
        if not v.is_plain_class(node) and node not in v.METACLASSES:
            raise _reserved(node)
        self.entities.add(node)
        return _Tree(Named(_BUILT_IN_SORTS.get(node) or v.sort_name(node)))

    def _anonymous(self, node: str) -> _Tree:
        if node in self._open:
            raise Unreadable("cyclic expression")
        if len(self._open) >= EXPRESSION_DEPTH:
            raise Unreadable(TOO_DEEP)
        self._open.add(node)
        self.nodes.add(node)
        try:
            return self._checked(self.parts.get(node, {}))
        finally:
            self._open.remove(node)

    def _checked(self, parts: Parts) -> _Tree:
        tree = self._built(parts)
        if tree.depth > EXPRESSION_DEPTH:
            raise Unreadable(TOO_DEEP)
        if tree.size > self._largest:
            raise Unreadable(TOO_LARGE)
        return tree

    def _built(self, parts: Parts) -> _Tree:
        if parts.keys() == _EXISTENTIAL:
            on = single(parts, _ON_PROPERTY, MALFORMED_RESTRICTION)
            role, filler = self.role(on), self._tree(single(parts, _SOME, MALFORMED_RESTRICTION))
            return _over(Some(role, filler.expression), filler)
        if not v.FACET_PARTS.isdisjoint(parts):
            return self._faceted(parts)
        if not v.RESTRICTION_PARTS.isdisjoint(parts):
            return self._restriction(parts)
        if parts.keys() == _DIFFERENCE:
            kept = self._tree(single(parts, HOOT + "kept", MALFORMED_CLASS))
            removed = self._tree(single(parts, HOOT + "removed", MALFORMED_CLASS))
            return _over(Except(kept.expression, removed.expression), kept, removed)
        if len(parts) != 1:
            has = " and ".join(map(v.short, parts)) or "nothing that defines it"
            raise Unreadable(MALFORMED_CLASS, f"it has {has}")
        [predicate] = parts
        node = single(parts, predicate, MALFORMED_CLASS)
        if predicate == HOOT + "setOf":
            element = self._tree(node)
            return _over(SetOf(element.expression), element)
        match v.short(predicate):
            case "owl:complementOf":
                removed = self._tree(node)
                return _over(Except(ANYTHING, removed.expression), removed)
            case "owl:datatypeComplementOf":
                removed = self._tree(node)
                return _over(Except(Named(v.LITERAL), removed.expression), removed)
            case "owl:oneOf":
                trees = [_Tree(self.value(item)) for item in self.items(node)]
            case "owl:unionOf" | "owl:intersectionOf":
                trees = [*map(self._tree, self.items(node))]
            case _:
                raise Unreadable(MALFORMED_CLASS)
        if len(trees) == 1:
            return trees[0]
        join = _intersection if predicate == OWL + "intersectionOf" else union
        return _over(join(tuple([tree.expression for tree in trees])), *trees)

    def _faceted(self, parts: Parts) -> _Tree:
        """Read a datatype restriction. A facet that cannot be used leaves the others in force."""
        on = single(parts, OWL + "onDatatype", FACETS)
        nodes = self.items(single(parts, OWL + "withRestrictions", FACETS))
        if others := parts.keys() - v.FACET_PARTS:
            raise Unreadable(FACETS, f"it also has {v.short(min(others))}")
        base, facets, faults = self._tree(on), [], []
        datatype = base.expression.name if isinstance(base.expression, Named) else on
        self.facet_nodes.update(nodes)
        for node in nodes:
            faults += ["a member of its list has no facet"] * (node not in self.facets)
            for iri, key in self.facets.get(node, ()):
                try:
                    if not is_literal(key):
                        raise HootError("a facet's value must be a literal")
                    facet = _FACET_NAMES.get(iri, iri.removeprefix(XSD)), Literal.from_key(key)
                    check(datatype, facet)
                    facets.append(facet)
                except HootError as error:
                    faults.append(error.message)
        tree = _Tree(Faceted(datatype, tuple(facets))) if facets else base
        if not faults:
            return tree
        return _over(
            AllOf((tree.expression, ODD)), tree, _Tree(ODD, fault=Unreadable(FACETS, faults[0]))
        )

    def _restriction(self, parts: Parts) -> _Tree:
        given = {v.short(part): single(parts, part, MALFORMED_RESTRICTION) for part in parts}
        on = given.pop("owl:onProperty", None)
        if several := given.pop("owl:onProperties", None):
            if on or len(properties := self.items(several)) != 1:
                raise Unreadable("owl:onProperties", "no datatype has more than one argument")
            [on] = properties
        qualifier = given.pop("owl:onClass", None) or given.pop("owl:onDataRange", None)
        if on is None:
            raise Unreadable(MALFORMED_RESTRICTION, "it has no owl:onProperty")
        if len(given) != 1:
            has = " and ".join(given) or "no someValuesFrom, allValuesFrom, hasValue or cardinality"
            fault = Unreadable(MALFORMED_RESTRICTION, f"it has {has}")
            if not given:
                raise fault
            # In RDF the node equals each of these restrictions, and so also their intersection.
            each = [
                self._quantified(on, form, node, qualifier if "ualified" in form else None)
                for form, node in given.items()
            ]
            return evolve(_over(AllOf(tuple(tree.expression for tree in each)), *each), fault=fault)
        return self._quantified(on, *given.popitem(), qualifier)

    def _quantified(self, on: str, form: str, node: str, qualifier: str | None) -> _Tree:
        if (qualifier is not None) != form.endswith("ualifiedCardinality"):
            wants = "takes no" if qualifier else "needs an"
            raise Unreadable(
                MALFORMED_RESTRICTION, f"{form} {wants} owl:onClass or owl:onDataRange"
            )
        role = self.role(on)
        lexical = Literal.from_key(node).lexical if is_literal(node) else ""
        if form in ("owl:someValuesFrom", "owl:allValuesFrom"):
            filler = self._tree(node)
            quantifier = Some if form == "owl:someValuesFrom" else Only
            return _over(quantifier(role, filler.expression), filler)
        if form == "owl:hasValue":
            return _over(Some(role, self.value(node)))
        if form == "owl:hasSelf" and lexical.strip() in ("true", "1"):
            return _over(HasSelf(role))
        number = _COUNT.fullmatch(lexical)
        if number is None or not form.endswith("ardinality"):
            raise Unreadable(MALFORMED_RESTRICTION, f"{form} cannot have this value")
        filler = _Tree(ANYTHING) if qualifier is None else self._tree(qualifier)
        least = _over(AtLeast(int(number[1]), role, filler.expression), filler)
        most = _over(AtMost(int(number[1]), role, filler.expression), filler)
        if form.startswith(("owl:min", "owl:max")):
            return least if form.startswith("owl:min") else most
        return _over(AllOf((least.expression, most.expression)), least, most)
