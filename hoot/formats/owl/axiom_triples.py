r"""Axioms: from their main triples, and to them.

What is written reads back equal, but for these, which read back as their equivalents:

- outside a feature declaration, `a \ b` is the intersection of `a` and the complement of `b`;
- an inclusion between two named classes is a link;
- a union or intersection of fewer than two members is its member, `owl:Nothing` or `@`;
- a datatype that is a built-in sort, such as `xsd:integer`, has that sort's name;
- a theory is its plain axioms and the rules that say its sharing;
- a domain, range or functionality that only repeats a feature's declarations is left to them.

What HOOT's feature declarations imply in plain RDFS and OWL is written beside them for other
tools, and dropped again on reading.
"""

from collections.abc import Collection, Iterable, Iterator, Set
from typing import assert_never

from hoot.base.errors import Place
from hoot.base.literal import Literal
from hoot.base.names import (
    HOOT,
    IS_A,
    NOTHING,
    OWL,
    RDF,
    RDFS,
    TYPE,
    feature_iri,
    is_anonymous,
    is_literal,
    sort_iri,
)
from hoot.formats.owl import owl_vocabulary as v
from hoot.formats.owl.class_expressions import (
    BUILT_IN,
    ODD,
    ExpressionReader,
    Parts,
    Unreadable,
    single,
    union,
)
from hoot.formats.owl.expression_writer import ExpressionWriter
from hoot.formats.owl.swrl import RuleReader, write_rule
from hoot.osf.features import has_class
from hoot.syntax.axioms import (
    Axiom,
    Declaration,
    Definition,
    Disjoint,
    DisjointFeatures,
    Domain,
    HasTrait,
    Inclusion,
    Key,
    Property,
    Range,
    Rule,
    SameFeature,
    SubFeature,
    Theory,
)
from hoot.syntax.raw import (
    ANYTHING,
    AllOf,
    AnyOf,
    Except,
    Expression,
    Named,
    One,
    Role,
    SetOf,
    Some,
)
from hoot.syntax.theories import plain_axioms, sharing_rules


def implied(axioms: Iterable[Axiom]) -> dict[str, list[Axiom]]:
    """Return the domain, range and functionality that each declared feature has."""
    declared: dict[str, list[Declaration]] = {}
    for axiom in axioms:
        if isinstance(axiom, Declaration):
            declared.setdefault(axiom.feature, []).append(axiom)
    return {feature: list(_implied(Role(feature), each)) for feature, each in declared.items()}


def without_implied(axioms: list[Axiom]) -> list[Axiom]:
    known = {_unordered(axiom) for each in implied(axioms).values() for axiom in each}
    return [axiom for axiom in axioms if _unordered(axiom) not in known] if known else axioms


def _implied(role: Role, declarations: list[Declaration]) -> Iterator[Axiom]:
    domains = _alternatives(d.domain for d in declarations)
    ranges = _alternatives(d.range for d in declarations)
    members = _alternatives(r.element if isinstance(r, SetOf) else r for r in ranges)
    if ANYTHING not in domains and not any(map(_has_sets, domains)):
        yield Domain(role, union(domains))
    if ANYTHING not in members and not any(map(_has_sets, members)):
        yield Range(role, union(members))
    if not any(map(_has_sets, ranges)):
        yield HasTrait(role, "functional")


def _unordered(axiom: Axiom) -> object:
    """Forget the order of a union's members, as a graph forgets that of the declarations."""
    match axiom:
        case Domain(role, sort) | Range(role, sort):
            return type(axiom), role, frozenset(_alternatives([sort]))
    return axiom


def _alternatives(sorts: Iterable[Expression]) -> tuple[Expression, ...]:
    found: dict[Expression, None] = {}
    waiting = list(sorts)[::-1]
    while waiting:
        sort = waiting.pop()
        if sort == v.FLOAT:
            sort = v.FLOAT_DATATYPES
        if isinstance(sort, AnyOf):
            waiting.extend(reversed(sort.members))
        elif sort != Named(NOTHING):
            found[_with_complements(sort)] = None
    return tuple(found)


def _with_complements(sort: Expression) -> Expression:
    """Put each difference in the form that OWL has for it."""
    match sort:
        case AllOf(members) | AnyOf(members):
            return type(sort)(tuple(map(_with_complements, members)))
        case Except(kept, removed) if kept in (ANYTHING, Named(v.LITERAL)):
            return Except(kept, _with_complements(removed))
        case Except(kept, removed):
            return AllOf((_with_complements(kept), Except(ANYTHING, _with_complements(removed))))
    return sort


def _has_sets(sort: Expression) -> bool:
    match sort:
        case AllOf(members) | AnyOf(members):
            return any(map(_has_sets, members))
        case Except(kept, removed):
            return _has_sets(kept) or _has_sets(removed)
    return isinstance(sort, SetOf)


Triple = tuple[str, str, str]

_TRAIT_TYPES = {trait: type for type, trait in v.TRAITS.items()}
_MALFORMED_DECLARATION = "malformed feature declaration"
_MALFORMED_GROUP = "malformed disjointness"
_MALFORMED_NEGATION = "malformed negative assertion"


def _unless_known(term: str) -> str:
    return "" if v.is_known(term) else "there is no such term"


class AxiomReader:
    """Each method raises `Unreadable` for an axiom with no form in HOOT, or marks its odd parts.

    `annotations` are the IRIs of the properties that serve for annotation alone.
    """

    def __init__(self, expressions: ExpressionReader, annotations: Set[str]) -> None:
        self._read = expressions
        self._annotations = annotations

    def of_triple(self, subject: str, predicate: str, object: str, place: Place) -> Iterator[Axiom]:
        """Yield what a triple says, which is nothing if it has no logical force."""
        read = self._read
        match v.short(predicate):
            case _ if predicate == TYPE:
                yield from self._of_type(subject, object, place)
            case _ if predicate == v.DECLARATION:
                yield self._declaration(subject, object, place)
            case "rdfs:subClassOf":
                yield Inclusion(self._class(subject), self._class(object), place=place)
            case "owl:equivalentClass":
                yield Definition(self._class(subject), self._class(object), place=place)
            case "owl:disjointWith":
                yield Disjoint((self._class(subject), self._class(object)), place=place)
            case "owl:disjointUnionOf":
                members = tuple(map(self._class, read.items(object)))
                yield Definition(self._class(subject), union(members), place=place)
                if len(members) > 1:
                    yield Disjoint(members, place=place)
            case "owl:hasKey":
                if not (roles := read.roles(object)):
                    raise Unreadable("malformed key", "it has no property")
                yield Key(self._class(subject), roles, place=place)
            case "rdfs:domain" | "rdfs:range" | "rdfs:subPropertyOf" if (
                subject in self._annotations
            ):
                pass
            case "rdfs:domain":
                yield Domain(read.role(subject), read.expression(object), place=place)
            case "rdfs:range":
                yield Range(read.role(subject), read.expression(object), place=place)
            case "rdfs:subPropertyOf":
                if object not in v.TOP_PROPERTIES:
                    yield SubFeature((read.role(subject),), read.role(object), place=place)
            case "owl:propertyChainAxiom":
                if not (chain := read.roles(object)):
                    raise Unreadable("malformed property chain", "it is empty")
                if subject not in v.TOP_PROPERTIES:
                    yield SubFeature(chain, read.role(subject), place=place)
            case "owl:equivalentProperty":
                yield SameFeature(read.role(subject), read.role(object), place=place)
            case "owl:inverseOf":
                yield SameFeature(read.role(subject), read.role(object).reversed(), place=place)
            case "owl:propertyDisjointWith":
                yield DisjointFeatures((read.role(subject), read.role(object)), place=place)
            case construct:
                raise Unreadable(construct, _unless_known(predicate))

    def _of_type(self, subject: str, type: str, place: Place) -> Iterator[Axiom]:
        read = self._read
        if type in v.TRAITS:
            yield HasTrait(read.role(subject), v.TRAITS[type], place=place)
        elif type == v.SWRL + "Imp":
            yield RuleReader(read).rule(subject, place)
        elif type in v.PROPERTY_TYPES:
            plain = v.is_plain_feature(subject) and subject not in self._annotations
            if plain and not is_anonymous(subject):
                yield Property(read.role(subject).feature, place=place)
        elif is_anonymous(type) or is_literal(type):
            yield Inclusion(read.value(subject), read.expression(type), place=place)
        else:
            raise Unreadable(v.short(type), _unless_known(type))

    def _declaration(self, subject: str, node: str, place: Place) -> Axiom:
        read = self._read
        parts = read.parts.get(node, {})
        if is_anonymous(subject) or parts.keys() != v.DECLARATION_PARTS:
            raise Unreadable(_MALFORMED_DECLARATION)
        domain = read.expression(single(parts, HOOT + "domain", _MALFORMED_DECLARATION))
        range = read.expression(single(parts, HOOT + "range", _MALFORMED_DECLARATION))
        feature = read.role(subject).feature
        read.nodes.add(node)
        return Declaration(feature, domain, range, place=place)

    def _class(self, node: str) -> Expression:
        if node in v.METACLASSES:
            self._read.faults.append(Unreadable(BUILT_IN, v.short(node)))
            return ODD
        return self._read.expression(node)

    def of_node(self, node: str, parts: Parts, place: Place) -> Iterator[Axiom]:
        """Yield what one of the `aspects` of a node says."""
        types = parts.get(TYPE, [])
        if v.NEGATION_TYPE in types or not v.NEGATION_PARTS.isdisjoint(parts):
            yield self._negation(parts, place)
        elif types or not v.GROUP_PARTS.isdisjoint(parts):
            yield from self._groups(parts, place)
        else:
            yield Definition(self._class(node), self._read.built_from(parts), place=place)

    def _negation(self, parts: Parts, place: Place) -> Axiom:
        targets = [*parts.get(OWL + "targetIndividual", ()), *parts.get(OWL + "targetValue", ())]
        source = single(parts, OWL + "sourceIndividual", _MALFORMED_NEGATION)
        if len(targets) != 1 or is_literal(source):
            raise Unreadable(_MALFORMED_NEGATION)
        role = self._read.role(single(parts, OWL + "assertionProperty", _MALFORMED_NEGATION))
        denied = Some(role, self._read.value(targets[0]))
        return Inclusion(self._read.value(source), Except(ANYTHING, denied), place=place)

    def _groups(self, parts: Parts, place: Place) -> Iterator[Axiom]:
        heads = [*parts.get(OWL + "members", ()), *parts.get(OWL + "distinctMembers", ())]
        types = parts.get(TYPE, [] if OWL + "members" in parts else [OWL + "AllDifferent"])
        if len(types) != 1 or not heads:
            raise Unreadable(_MALFORMED_GROUP)
        for head in heads:
            if types[0] == OWL + "AllDisjointProperties":
                yield from self._disjoint_features(head, place)
            else:
                member = self._read.value if types[0] == OWL + "AllDifferent" else self._class
                if len(members := tuple(map(member, self._read.items(head)))) > 1:
                    yield Disjoint(members, place=place)

    def _disjoint_features(self, head: str, place: Place) -> Iterator[Axiom]:
        roles = []
        for member in self._read.items(head):
            try:
                roles.append(self._read.role(member))
            except Unreadable as error:
                self._read.faults.append(error)
        if len(roles) > 1:
            yield DisjointFeatures(tuple(roles), place=place)


def aspects(node: str, parts: Parts) -> Iterator[Parts]:
    """Split a node's parts into those of each axiom that it states by itself.

    An anonymous expression states none. A named one is a definition, as in OWL 1.
    """
    types = parts.get(TYPE, [])
    for its_types, predicates in (
        ({v.NEGATION_TYPE}, v.NEGATION_PARTS),
        (v.GROUP_TYPES, v.GROUP_PARTS),
    ):
        chosen = {predicate: parts[predicate] for predicate in parts if predicate in predicates}
        if typed := [type for type in types if type in its_types]:
            chosen[TYPE] = typed
        if chosen:
            yield chosen
    if is_anonymous(node):
        return
    rest: Parts = {}
    for predicate, objects in parts.items():
        if predicate in v.BOOLEAN_PARTS:
            yield from ({predicate: [object]} for object in objects)
        elif predicate in v.EXPRESSION_PARTS:
            rest[predicate] = objects
    if rest:
        yield rest


def says_more(predicate: str, object: str) -> bool:
    """Tell whether a triple says more than its axiom: the kind of a declared property."""
    return predicate == TYPE and object in v.PROPERTY_TYPES and object != RDF + "Property"


class AxiomWriter(ExpressionWriter):
    def __init__(self, datatypes: Collection[str], as_types: bool) -> None:
        super().__init__(datatypes)
        self._as_types = as_types
        # The features that are known to take values.
        self.valued: set[str] = set()

    def state(self, axiom: Axiom) -> None:
        add, sort, role = self.add, self.sort, self.role
        match axiom:
            case Declaration(feature, domain, range):
                node = self.node(
                    (HOOT + "domain", sort(domain, exact=True)),
                    (HOOT + "range", sort(range, exact=True)),
                )
                add(feature_iri(feature), v.DECLARATION, node)
            case Property(feature):
                add(feature_iri(feature), TYPE, RDF + "Property")
            case Domain(on, domain):
                add(role(on), RDFS + "domain", sort(domain))
            case Range(on, range):
                add(role(on), RDFS + "range", sort(range))
            case SubFeature((sub,), sup):
                add(role(sub), RDFS + "subPropertyOf", role(sup))
            case SubFeature(chain, sup):
                add(role(sup), OWL + "propertyChainAxiom", self.roles(chain))
            case SameFeature(left, right) if right.inverse and not left.inverse:
                add(role(left), OWL + "inverseOf", role(right.reversed()))
            case SameFeature(left, right):
                add(role(left), OWL + "equivalentProperty", role(right))
            case HasTrait(on, trait):
                add(role(on), TYPE, _TRAIT_TYPES[trait])
            case DisjointFeatures((first, second)):
                add(role(first), OWL + "propertyDisjointWith", role(second))
            case DisjointFeatures(roles):
                self._group("AllDisjointProperties", self.roles(roles))
            case Inclusion(sub, sup):
                self._inclusion(sub, sup)
            case Definition(defined, definition):
                add(sort(defined), OWL + "equivalentClass", sort(definition))
            case Disjoint(members):
                self._disjoint(members)
            case Key(keyed, roles):
                add(sort(keyed), OWL + "hasKey", self.roles(roles))
            case Rule():
                write_rule(self, axiom, self.valued.__contains__)
            case Theory():
                for part in (*plain_axioms(axiom), *sharing_rules(axiom)):
                    self.state(part)
            case _:
                assert_never(axiom)

    def _inclusion(self, sub: Expression, sup: Expression) -> None:
        match sub, sup:
            case One(key), Except(kept, Some(role, One() | Literal() as value)) if kept == ANYTHING:
                target = "targetIndividual" if isinstance(value, One) else "targetValue"
                self.node(
                    (TYPE, v.NEGATION_TYPE),
                    (OWL + "sourceIndividual", key),
                    (OWL + "assertionProperty", self.role(role)),
                    (OWL + target, value.key),
                )
            case One(key), _ if self._as_types or not isinstance(sup, Named):
                self.add(key, TYPE, self.sort(sup))
            case _:
                self.add(self.sort(sub), IS_A, self.sort(sup))

    def _disjoint(self, members: tuple[Expression, ...]) -> None:
        objects = [member.key for member in members if isinstance(member, One)]
        if len(objects) == len(members):
            self._group("AllDifferent", self.items(objects))
        elif len(members) == 2:
            self.add(self.sort(members[0]), OWL + "disjointWith", self.sort(members[1]))
        else:
            self._group("AllDisjointClasses", self.items([self.sort(m) for m in members]))

    def _group(self, type: str, members: str) -> None:
        self.node((TYPE, OWL + type), (OWL + "members", members))


def describe_axioms(
    axioms: Iterable[Axiom], datatypes: Collection[str] = (), as_types: bool = False
) -> Iterator[Triple]:
    """Yield triples of keys, those of one subject together.

    `datatypes` are the IRIs of declared datatypes, which OWL writes differently from classes.
    With `as_types`, one object in a named class is an `rdf:type`, which reads back as a fact.

    >>> from hoot.syntax.raw import Role
    >>> list(describe_axioms([Range(Role("age"), Named("integer"))]))[0][::2]
    ('urn:hoot:feature#age', 'http://www.w3.org/2001/XMLSchema#integer')
    """
    stated = dict.fromkeys(axioms)
    # The order of declarations becomes that of a union's members, so it must not be that of files.
    ordered = sorted(stated, key=lambda axiom: repr(axiom) if type(axiom) is Declaration else "")
    stated.update((axiom, None) for each in implied(ordered).values() for axiom in each)
    graph = AxiomWriter(datatypes, as_types)
    ranges = (axiom for axiom in stated if isinstance(axiom, Range) and axiom.range != ANYTHING)
    graph.valued = {axiom.role.feature for axiom in ranges if not has_class(axiom.range)}
    for axiom in stated:
        match axiom:
            case Definition(Named(name), _) if name in datatypes:
                graph.add(sort_iri(name), TYPE, RDFS + "Datatype")
        graph.state(axiom)
    for subject, pairs in graph.subjects.items():
        for predicate, object in pairs:
            yield subject, predicate, object
