"""Class expressions, data ranges, property expressions and lists, written as triples."""

from collections.abc import Collection, Iterable, Sequence
from itertools import count
from typing import assert_never

from hoot.base.literal import BOOLEAN, DOUBLE, Literal
from hoot.base.names import (
    HOOT,
    OWL,
    RDFS,
    TYPE,
    XSD,
    feature_iri,
    sort_iri,
)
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
    Tagged,
)
from hoot.values.facets import cast, facet_iri


class ExpressionWriter:
    """Writes the triples that `ExpressionReader` reads. A method returns the node that it made."""

    def __init__(self, datatypes: Collection[str]) -> None:
        self.subjects: dict[str, dict[tuple[str, str], None]] = {}
        self._datatypes = datatypes
        self._labels = count(1)

    def sort(self, sort: Expression, exact: bool = False) -> str:
        """Return the node of an expression. If `exact`, a difference stays one, in HOOT's terms."""
        match sort:
            case Named() if sort == v.FLOAT:
                return self.sort(v.FLOAT_DATATYPES)
            case Named(name):
                return v.BUILT_IN_DATATYPES.get(name) or sort_iri(name)
            case One() | Literal():
                return self._class(sort, "oneOf", self.items([sort.key]))
            case Faceted("float", facets):
                return self.sort(AnyOf((Faceted(DOUBLE, facets), Faceted(XSD + "float", facets))))
            case Faceted(datatype, facets):
                written = (cast(datatype, facet) for facet in facets)
                nodes = [self.node((facet_iri(name), value.key)) for name, value in written]
                return self.node(
                    (TYPE, RDFS + "Datatype"),
                    (OWL + "onDatatype", self.sort(Named(datatype))),
                    (OWL + "withRestrictions", self.items(nodes)),
                )
            case SetOf(element):
                return self.node((HOOT + "setOf", self.sort(element, exact)))
            case AllOf((AtLeast(n, role, filler), most)) if most == AtMost(n, role, filler):
                return self._cardinality("", n, role, filler)
            case AllOf(members) | AnyOf(members):
                keys = [member.key for member in members if isinstance(member, One | Literal)]
                if isinstance(sort, AnyOf) and keys and len(keys) == len(members):
                    return self._class(sort, "oneOf", self.items(keys))
                form = "unionOf" if isinstance(sort, AnyOf) else "intersectionOf"
                return self._class(sort, form, self.items([self.sort(m, exact) for m in members]))
            case Except(kept, removed):
                return self._difference(kept, removed, exact)
            case Some(role, One(key) | Literal(key=key)):
                return self._restriction(role, (OWL + "hasValue", key))
            case Some(role, filler):
                return self._restriction(role, (OWL + "someValuesFrom", self.sort(filler)))
            case Only(role, filler):
                return self._restriction(role, (OWL + "allValuesFrom", self.sort(filler)))
            case AtLeast(n, role, filler):
                return self._cardinality("min", n, role, filler)
            case AtMost(n, role, filler):
                return self._cardinality("max", n, role, filler)
            case HasSelf(role):
                return self._restriction(role, (OWL + "hasSelf", Literal("true", BOOLEAN).key))
            case Tagged(_, inner):
                return self.sort(inner, exact)
            case _:
                assert_never(sort)

    def _difference(self, kept: Expression, removed: Expression, exact: bool) -> str:
        if kept in (ANYTHING, Named(v.LITERAL)):
            form = "complementOf" if kept == ANYTHING else "datatypeComplementOf"
            return self._class(kept, form, self.sort(removed, exact))
        if exact:
            return self.node(
                (HOOT + "kept", self.sort(kept, exact)),
                (HOOT + "removed", self.sort(removed, exact)),
            )
        return self.sort(AllOf((kept, Except(ANYTHING, removed))))

    def is_data(self, sort: Expression) -> bool:
        match sort:
            case Named(name):
                built_in = name in v.BUILT_IN_DATATYPES or sort == v.FLOAT
                return built_in or v.is_datatype(name) or name in self._datatypes
            case AllOf(members):
                return any(map(self.is_data, members))
            case AnyOf(members):
                return bool(members) and all(map(self.is_data, members))
            case Except(kept, _):
                return self.is_data(kept)
        return isinstance(sort, Literal | Faceted)

    def _class(self, sort: Expression, form: str, object: str) -> str:
        type = RDFS + "Datatype" if self.is_data(sort) else OWL + "Class"
        return self.node((TYPE, type), (OWL + form, object))

    def _cardinality(self, bound: str, n: int, role: Role, filler: Expression) -> str:
        number = Literal(str(n), XSD + "nonNegativeInteger").key
        if filler == ANYTHING:
            form = f"{bound}Cardinality" if bound else "cardinality"
            return self._restriction(role, (OWL + form, number))
        form = f"{bound}QualifiedCardinality" if bound else "qualifiedCardinality"
        on = "onDataRange" if self.is_data(filler) else "onClass"
        return self._restriction(role, (OWL + form, number), (OWL + on, self.sort(filler)))

    def _restriction(self, role: Role, *pairs: tuple[str, str]) -> str:
        on = (OWL + "onProperty", self.role(role))
        return self.node((TYPE, OWL + "Restriction"), on, *pairs)

    def role(self, role: Role) -> str:
        iri = feature_iri(role.feature)
        return self.node((OWL + "inverseOf", iri)) if role.inverse else iri

    def roles(self, roles: Iterable[Role]) -> str:
        return self.items([self.role(role) for role in roles])

    def items(self, items: Sequence[str]) -> str:
        head = v.NIL
        for item in reversed(items):
            head = self.node((v.FIRST, item), (v.REST, head))
        return head

    def node(self, *pairs: tuple[str, str]) -> str:
        node = f"_:a{next(self._labels)}"
        self.subjects[node] = dict.fromkeys(pairs)
        return node

    def add(self, subject: str, predicate: str, object: str) -> None:
        self.subjects.setdefault(subject, {})[predicate, object] = None
