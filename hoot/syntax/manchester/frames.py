"""What the rules for documents build: statements, each with its place and its annotations."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from attrs import frozen

from hoot.base.errors import HootError, Place
from hoot.base.limits import EXPRESSION_DEPTH
from hoot.base.literal import Literal
from hoot.base.names import DIFFERENT_FROM, OWL, RDFS, SAME_AS, TYPE, XSD, is_anonymous, sort_iri
from hoot.syntax import axioms as ax
from hoot.syntax import raw
from hoot.syntax.builder import Parts, Sort
from hoot.syntax.lexer import Token
from hoot.syntax.manchester.rules import Claims, negation
from hoot.syntax.manchester.scanner import TRAITS
from hoot.syntax.raw import ANYTHING, Expression, Named, Role
from hoot.values.datatypes import SIGNS

_DECLARED = {
    "Class": OWL + "Class",
    "Datatype": RDFS + "Datatype",
    "ObjectProperty": OWL + "ObjectProperty",
    "DataProperty": OWL + "DatatypeProperty",
    "AnnotationProperty": OWL + "AnnotationProperty",
    "Individual": OWL + "NamedIndividual",
}
_FACETS = {sign: facet for facet, sign in SIGNS.items()}
_KEPT_NAMES = ("integer", "decimal", "float", "string")


@frozen
class Note:
    """An annotation, whose value is a key. It may have annotations of its own."""

    property: str
    value: str
    place: Place
    notes: tuple["Note", ...] = ()
    depth: int = 1


@frozen
class Partition(ax.Statement):
    """`DisjointUnionOf`."""

    whole: Expression
    members: tuple[Expression, ...]


@frozen
class Rule(ax.Statement):
    """A rule of SWRL, as it was written."""

    text: str


@frozen
class Said:
    """A statement of a document. An `Assertion` is any triple of IRIs, blank nodes and values."""

    statement: ax.Statement
    place: Place
    notes: tuple[Note, ...] = ()


def _key(head: Sort | Role) -> str | None:
    """Return the IRI or the label of what a frame is about, unless that is an expression."""
    match head.expression if isinstance(head, Sort) else head:
        case Named(name):
            return sort_iri(name)
        case raw.One(key) | Role(key, False):
            return key
    return None


def _annotations(subject: str, notes: list[Note]) -> Iterator[Said]:
    for note in notes:
        yield Said(ax.Assertion(subject, note.property, note.value), note.place, note.notes)


class Frames(Claims):
    """A frame is a list of what it says."""

    def document(self, parts: Parts) -> list[Said]:
        return [said for part in parts if part for said in part if isinstance(said, Said)]

    def named(self, parts: Parts) -> Sort:
        [name] = parts
        key = XSD + name.text if name.text in _KEPT_NAMES else name.value
        return Sort(ANYTHING if key == OWL + "Thing" else Named(key), name.place)

    def faceted(self, parts: Parts) -> Sort:
        """A facet that its datatype does not allow spoils one axiom, and not the whole file."""
        name, *given = parts
        datatype = XSD + name.text if name.text in _KEPT_NAMES else name.value
        facets = ((_FACETS.get(facet.value, facet.value), value.value) for facet, value in given)
        return Sort(raw.Faceted(datatype, tuple(facets)), name.place)

    def note(self, parts: Parts) -> Note:
        notes, property, value = parts
        depth = 1 + max((note.depth for note in notes or ()), default=0)
        if depth > EXPRESSION_DEPTH:
            raise HootError(
                f"annotations are nested more than {EXPRESSION_DEPTH} deep", value.place
            )
        key = value.value.key if isinstance(value.value, Literal) else value.value
        return Note(property.value, key, property.place, tuple(notes or ()), depth)

    def import_(self, parts: Parts) -> Any:
        return [Note(OWL + "imports", parts[0].value, parts[0].place)]

    def header(self, parts: Parts) -> list[Said]:
        keyword, name, version, *sections = parts
        ontology = name.value if name else "_:#ontology"
        notes = [Note(TYPE, OWL + "Ontology", keyword.place)]
        if version:
            notes.append(Note(OWL + "versionIRI", version.value, version.place))
        return list(_annotations(ontology, notes + [note for each in sections for note in each]))

    def swrl_rule(self, parts: Parts) -> list[Said]:
        return [Said(Rule(parts[0].value), parts[0].place)]

    def section(self, parts: Parts) -> tuple[Token, Parts]:
        return parts[0], parts[1]

    def framed(self, parts: Parts) -> list[Said]:
        keyword, head, *sections = parts
        key, found = _key(head), []
        if key and not is_anonymous(key):
            found.append(Said(ax.Assertion(key, TYPE, _DECLARED[keyword.kind]), keyword.place))
        for section in sections:
            if isinstance(section, tuple):
                heading, entries = section
                for notes, item in entries:
                    statement = self._statement(heading.kind, head, item)
                    found.append(Said(statement, _place(item) or heading.place, tuple(notes or ())))
            elif key:
                found += _annotations(key, section)
            else:
                raise HootError("only a name can have annotations", section[0].place)
        return found

    def _statement(self, heading: str, head: Any, item: Any) -> Any:
        match heading:
            case "SubClassOf" | "Types":
                return self.inclusion([head, item])
            case "Individuals":
                return self.inclusion([item, head])
            case "EquivalentTo":
                return self.equivalence([head, item])
            case "DisjointWith":
                return self.exclusion([head, item])
            case "DisjointUnionOf":
                return Partition(head.expression, tuple(member.expression for member in item))
            case "HasKey":
                return self.keyed([head, item])
            case "Domain":
                return self.domain_axiom([head, item])
            case "Range":
                return self.range_axiom([head, item])
            case "SubPropertyOf":
                return self.subfeature([head, item])
            case "SubPropertyChain":
                return self.subchain([item, head])
            case "InverseOf":
                return self.inverse_of([head, item])
            case "Characteristics":
                return ax.HasTrait(head, TRAITS[item.text.removesuffix(":")])
            case "Facts":
                return _fact(head, *item)
        feature = SAME_AS if heading == "SameAs" else DIFFERENT_FROM
        return ax.Assertion(head.expression.key, feature, item.expression.key)

    def nary(self, parts: Parts) -> list[Said]:
        heading, notes, members = parts
        if heading.kind == "SameIndividual":
            keys = pairwise(member.expression.key for member in members)
            statements: Parts = [ax.Assertion(left, SAME_AS, right) for left, right in keys]
        else:
            # The members are a set, so that one which is named twice does not exclude itself.
            once = {m.expression if isinstance(m, Sort) else m: m for m in members}
            statements = super().nary(
                [heading, notes, [*once.values()] if len(once) > 1 else members]
            )
        return [Said(statement, heading.place, tuple(notes or ())) for statement in statements]


def _place(item: Any) -> Place | None:
    last = item[-1] if isinstance(item, list) else item
    return last.place if isinstance(last, Sort | Token) and last.place.line else None


def _fact(head: Any, denied: Token | None, role: Role, value: Any) -> ax.Statement:
    subject, object = head.expression, value.expression
    if role.inverse:
        if isinstance(object, Literal):
            raise HootError("the inverse of a property cannot lead to a value", value.place)
        subject, role, object = object, role.reversed(), subject
    return (
        negation(subject, role, object)
        if denied
        else ax.Assertion(subject.key, role.feature, object.key)
    )
