"""Axioms as RDF triples, which `read_ontology` reads back.

They come back equal, but for these, which come back as their equivalents:

- outside a feature declaration, `a \\ b` is the intersection of `a` and the complement of `b`;
- an inclusion between two named classes is a link;
- a union or intersection of fewer than two members is its member, `owl:Nothing` or `@`;
- a datatype that is a built-in sort, such as `xsd:integer`, has that sort's name;
- a domain, range or functionality that only repeats a feature's declarations is left to them.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import count
from typing import assert_never

from hoot.base.literal import BOOLEAN, Literal
from hoot.base.names import HOOT, IS_A, OWL, RDF, RDFS, TYPE, XSD, feature_iri, sort_iri
from hoot.formats.owl import owl_vocabulary as v
from hoot.formats.owl.declaration_triples import implied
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
    SameFeature,
    SubFeature,
)
from hoot.syntax.raw import (
    ANYTHING,
    AllOf,
    AnyOf,
    AtLeast,
    AtMost,
    Except,
    Expression,
    HasSelf,
    Named,
    One,
    Only,
    Role,
    SetOf,
    Some,
)

Triple = tuple[str, str, str]

_TRAIT_TYPES = {trait: type for type, trait in v.TRAITS.items()}


def describe_axioms(
    axioms: Iterable[Axiom], datatypes: Collection[str] = (), as_types: bool = False
) -> Iterator[Triple]:
    """Yield triples of keys, those of one subject together.

    `datatypes` are the IRIs of declared datatypes, which OWL writes differently from classes.
    With `as_types`, one object in a named class is an `rdf:type`, which reads back as a fact.

    >>> list(describe_axioms([Range(Role("age"), Named("integer"))]))[0][::2]
    ('urn:hoot:feature#age', 'http://www.w3.org/2001/XMLSchema#integer')
    """
    stated = dict.fromkeys(axioms)
    # The order of declarations becomes that of a union's members, so it must not be that of files.
    ordered = sorted(stated, key=lambda axiom: repr(axiom) if type(axiom) is Declaration else "")
    stated.update((axiom, None) for each in implied(ordered).values() for axiom in each)
    graph = _Graph(datatypes, as_types)
    for axiom in stated:
        graph.state(axiom)
    for subject, pairs in graph.subjects.items():
        for predicate, object in pairs:
            yield subject, predicate, object


class _Graph:
    def __init__(self, datatypes: Collection[str], as_types: bool) -> None:
        self._as_types = as_types
        self.subjects: dict[str, dict[tuple[str, str], None]] = {}
        self._datatypes = datatypes
        self._labels = count(1)

    def state(self, axiom: Axiom) -> None:
        add, sort, role = self._add, self._sort, self._role
        match axiom:
            case Declaration(feature, domain, range):
                node = self._node(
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
                add(role(sup), OWL + "propertyChainAxiom", self._roles(chain))
            case SameFeature(left, right) if right.inverse and not left.inverse:
                add(role(left), OWL + "inverseOf", role(right.reversed()))
            case SameFeature(left, right):
                add(role(left), OWL + "equivalentProperty", role(right))
            case HasTrait(on, trait):
                add(role(on), TYPE, _TRAIT_TYPES[trait])
            case DisjointFeatures((first, second)):
                add(role(first), OWL + "propertyDisjointWith", role(second))
            case DisjointFeatures(roles):
                self._group("AllDisjointProperties", self._roles(roles))
            case Inclusion(sub, sup):
                self._inclusion(sub, sup)
            case Definition(defined, definition):
                add(sort(defined), OWL + "equivalentClass", sort(definition))
            case Disjoint(members):
                self._disjoint(members)
            case Key(keyed, roles):
                add(sort(keyed), OWL + "hasKey", self._roles(roles))
            case _:
                assert_never(axiom)

    def _inclusion(self, sub: Expression, sup: Expression) -> None:
        match sub, sup:
            case One(key), Except(kept, Some(role, One() | Literal() as value)) if kept == ANYTHING:
                target = "targetIndividual" if isinstance(value, One) else "targetValue"
                self._node(
                    (TYPE, v.NEGATION_TYPE),
                    (OWL + "sourceIndividual", key),
                    (OWL + "assertionProperty", self._role(role)),
                    (OWL + target, value.key),
                )
            case One(key), _ if self._as_types or not isinstance(sup, Named):
                self._add(key, TYPE, self._sort(sup))
            case _:
                self._add(self._sort(sub), IS_A, self._sort(sup))

    def _disjoint(self, members: tuple[Expression, ...]) -> None:
        objects = [member.key for member in members if isinstance(member, One)]
        if len(objects) == len(members):
            self._group("AllDifferent", self._list(objects))
        elif len(members) == 2:
            self._add(self._sort(members[0]), OWL + "disjointWith", self._sort(members[1]))
        else:
            self._group("AllDisjointClasses", self._list([self._sort(m) for m in members]))

    def _sort(self, sort: Expression, exact: bool = False) -> str:
        """Return the node of an expression. If `exact`, a difference stays one, in HOOT's terms."""
        match sort:
            case Named() if sort == v.FLOAT:
                return self._sort(v.FLOAT_DATATYPES)
            case Named(name):
                return v.BUILT_IN_DATATYPES.get(name) or sort_iri(name)
            case One() | Literal():
                return self._class(sort, "oneOf", self._list([sort.key]))
            case SetOf(element):
                return self._node((HOOT + "setOf", self._sort(element, exact)))
            case AllOf((AtLeast(n, role, filler), most)) if most == AtMost(n, role, filler):
                return self._cardinality("", n, role, filler)
            case AllOf(members) | AnyOf(members):
                keys = [member.key for member in members if isinstance(member, One | Literal)]
                if isinstance(sort, AnyOf) and keys and len(keys) == len(members):
                    return self._class(sort, "oneOf", self._list(keys))
                form = "unionOf" if isinstance(sort, AnyOf) else "intersectionOf"
                return self._class(sort, form, self._list([self._sort(m, exact) for m in members]))
            case Except(kept, removed):
                return self._difference(kept, removed, exact)
            case Some(role, One(key) | Literal(key=key)):
                return self._restriction(role, (OWL + "hasValue", key))
            case Some(role, filler):
                return self._restriction(role, (OWL + "someValuesFrom", self._sort(filler)))
            case Only(role, filler):
                return self._restriction(role, (OWL + "allValuesFrom", self._sort(filler)))
            case AtLeast(n, role, filler):
                return self._cardinality("min", n, role, filler)
            case AtMost(n, role, filler):
                return self._cardinality("max", n, role, filler)
            case HasSelf(role):
                return self._restriction(role, (OWL + "hasSelf", Literal("true", BOOLEAN).key))
            case _:
                assert_never(sort)

    def _difference(self, kept: Expression, removed: Expression, exact: bool) -> str:
        if kept in (ANYTHING, Named(v.LITERAL)):
            form = "complementOf" if kept == ANYTHING else "datatypeComplementOf"
            return self._class(kept, form, self._sort(removed, exact))
        if exact:
            return self._node(
                (HOOT + "kept", self._sort(kept, exact)),
                (HOOT + "removed", self._sort(removed, exact)),
            )
        return self._sort(AllOf((kept, Except(ANYTHING, removed))))

    def _is_data(self, sort: Expression) -> bool:
        match sort:
            case Named(name):
                built_in = name in v.BUILT_IN_DATATYPES or sort == v.FLOAT
                return built_in or v.is_datatype(name) or name in self._datatypes
            case AllOf(members):
                return any(map(self._is_data, members))
            case AnyOf(members):
                return bool(members) and all(map(self._is_data, members))
            case Except(kept, _):
                return self._is_data(kept)
        return isinstance(sort, Literal)

    def _class(self, sort: Expression, form: str, object: str) -> str:
        type = RDFS + "Datatype" if self._is_data(sort) else OWL + "Class"
        return self._node((TYPE, type), (OWL + form, object))

    def _cardinality(self, bound: str, n: int, role: Role, filler: Expression) -> str:
        number = Literal(str(n), XSD + "nonNegativeInteger").key
        if filler == ANYTHING:
            form = f"{bound}Cardinality" if bound else "cardinality"
            return self._restriction(role, (OWL + form, number))
        form = f"{bound}QualifiedCardinality" if bound else "qualifiedCardinality"
        on = "onDataRange" if self._is_data(filler) else "onClass"
        return self._restriction(role, (OWL + form, number), (OWL + on, self._sort(filler)))

    def _restriction(self, role: Role, *pairs: tuple[str, str]) -> str:
        on = (OWL + "onProperty", self._role(role))
        return self._node((TYPE, OWL + "Restriction"), on, *pairs)

    def _role(self, role: Role) -> str:
        iri = feature_iri(role.feature)
        return self._node((OWL + "inverseOf", iri)) if role.inverse else iri

    def _roles(self, roles: Iterable[Role]) -> str:
        return self._list([self._role(role) for role in roles])

    def _group(self, type: str, members: str) -> None:
        self._node((TYPE, OWL + type), (OWL + "members", members))

    def _list(self, items: Sequence[str]) -> str:
        head = v.NIL
        for item in reversed(items):
            head = self._node((v.FIRST, item), (v.REST, head))
        return head

    def _node(self, *pairs: tuple[str, str]) -> str:
        node = f"_:a{next(self._labels)}"
        self.subjects[node] = dict.fromkeys(pairs)
        return node

    def _add(self, subject: str, predicate: str, object: str) -> None:
        self.subjects.setdefault(subject, {})[predicate, object] = None
