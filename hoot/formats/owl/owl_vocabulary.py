"""The terms of RDFS and OWL, and the part that a triple plays by using one."""

from enum import IntEnum
from functools import lru_cache

from hoot.base.literal import BOOLEAN, CHARACTER, DOUBLE, INTEGER, STRING
from hoot.base.names import (
    DIFFERENT_FROM,
    HAS_SET,
    HOOT,
    IS_A,
    MEMBER,
    NOTHING,
    OWL,
    RDF,
    RDFS,
    SAME_AS,
    TOP,
    TYPE,
    XSD,
    name_of,
)
from hoot.syntax.axioms import Trait
from hoot.syntax.raw import AnyOf, Named

SWRL = "http://www.w3.org/2003/11/swrl#"
# Each atom of a rule, with its type in RDF and the predicate for what it says of its arguments.
ATOMS = {
    "ClassAtom": (SWRL + "ClassAtom", SWRL + "classPredicate"),
    "DataRangeAtom": (SWRL + "DataRangeAtom", SWRL + "dataRange"),
    "ObjectPropertyAtom": (SWRL + "IndividualPropertyAtom", SWRL + "propertyPredicate"),
    "DataPropertyAtom": (SWRL + "DatavaluedPropertyAtom", SWRL + "propertyPredicate"),
    "BuiltInAtom": (SWRL + "BuiltinAtom", SWRL + "builtin"),
    "SameIndividualAtom": (SWRL + "SameIndividualAtom", ""),
    "DifferentIndividualsAtom": (SWRL + "DifferentIndividualsAtom", ""),
}
# The type of a node whose comment holds axioms that could not be parsed.
UNPARSED = HOOT + "UnparsedAxioms"

FIRST, REST, NIL = RDF + "first", RDF + "rest", RDF + "nil"
LITERAL = RDFS + "Literal"
WORLD = HOOT + "world"
DECLARATION = HOOT + "declaration"


def terms(namespace: str, names: str) -> frozenset[str]:
    return frozenset(namespace + name for name in names.split())


BUILT_IN_DATATYPES = {
    "integer": INTEGER,
    "string": STRING,
    "boolean": BOOLEAN,
    "character": CHARACTER,
}
FLOAT = Named("float")
FLOAT_DATATYPES = AnyOf((Named(DOUBLE), Named(XSD + "float")))
_DATATYPES = (
    terms(RDF, "langString dirLangString PlainLiteral XMLLiteral HTML JSON")
    | terms(OWL, "real rational")
    | {LITERAL, CHARACTER}
)

TRAITS: dict[str, Trait] = {
    OWL + "FunctionalProperty": "functional",
    OWL + "InverseFunctionalProperty": "inverse-functional",
    OWL + "TransitiveProperty": "transitive",
    OWL + "SymmetricProperty": "symmetric",
    OWL + "AsymmetricProperty": "asymmetric",
    OWL + "ReflexiveProperty": "reflexive",
    OWL + "IrreflexiveProperty": "irreflexive",
}
DATA_PROPERTY_TYPES = terms(OWL, "ObjectProperty DatatypeProperty")
PROPERTY_TYPES = DATA_PROPERTY_TYPES | {RDF + "Property", OWL + "DeprecatedProperty"}
ANNOTATION_TYPES = terms(OWL, "AnnotationProperty OntologyProperty")
CLASS_TYPES = terms(OWL, "Class DeprecatedClass Restriction") | {RDFS + "Class"}
DATATYPE_TYPES = frozenset({RDFS + "Datatype", OWL + "DataRange"})
REIFICATION_TYPES = terms(OWL, "Axiom Annotation")
GROUP_TYPES = terms(OWL, "AllDisjointClasses AllDisjointProperties AllDifferent")
NEGATION_TYPE = OWL + "NegativePropertyAssertion"
# To be in one of these says nothing about a thing's instances or values.
METACLASSES = (
    CLASS_TYPES
    | PROPERTY_TYPES
    | ANNOTATION_TYPES
    | DATATYPE_TYPES
    | REIFICATION_TYPES
    | terms(OWL, "Ontology NamedIndividual")
)
TOP_CLASSES = frozenset({OWL + "Thing", RDFS + "Resource"})
_PLAIN_CLASSES = TOP_CLASSES | terms(RDFS, "Container ContainerMembershipProperty") | {NOTHING}

ANNOTATIONS = terms(RDFS, "label comment seeAlso isDefinedBy") | terms(
    OWL, "deprecated versionInfo priorVersion backwardCompatibleWith incompatibleWith"
)
TOP_PROPERTIES = terms(OWL, "topObjectProperty topDataProperty")
EXTREME_PROPERTIES = TOP_PROPERTIES | terms(OWL, "bottomObjectProperty bottomDataProperty")
TOP_DATA_PROPERTY = OWL + "topDataProperty"
EXTREME_ROLES = EXTREME_PROPERTIES - {TOP_DATA_PROPERTY}

BOOLEAN_PARTS = terms(OWL, "intersectionOf unionOf oneOf complementOf datatypeComplementOf")
RESTRICTION_PARTS = terms(
    OWL,
    """onProperty onProperties onClass onDataRange someValuesFrom allValuesFrom hasValue hasSelf
    cardinality minCardinality maxCardinality
    qualifiedCardinality minQualifiedCardinality maxQualifiedCardinality""",
)
FACET_PARTS = terms(OWL, "onDatatype withRestrictions")
EXPRESSION_PARTS = (
    BOOLEAN_PARTS | RESTRICTION_PARTS | FACET_PARTS | terms(HOOT, "setOf kept removed")
)
GROUP_PARTS = terms(OWL, "members distinctMembers")
NEGATION_PARTS = terms(OWL, "sourceIndividual assertionProperty targetIndividual targetValue")
DECLARATION_PARTS = terms(HOOT, "domain range")
_STATEMENTS = (
    terms(RDFS, "subPropertyOf domain range")
    | terms(OWL, "equivalentClass disjointWith disjointUnionOf hasKey")
    | terms(OWL, "equivalentProperty inverseOf propertyChainAxiom propertyDisjointWith")
    | {DECLARATION}
)


class Kind(IntEnum):
    """What a triple is, as told by its predicate, or by its object if that is a type."""

    VALUE = 0  # a fact, or an annotation if its subject is a class, a property or an ontology
    FACT = 1
    LIST = 2
    SUBCLASS = 3
    CLASS = 4
    STATEMENT = 5  # the main triple of an axiom about classes or properties
    MEMBERSHIP = 6  # a type that is no name
    PART = 7  # one of the triples that together make an expression or an axiom
    NOTE = 8
    WORLD = 9
    UNKNOWN = 10


_PREDICATES = {
    **dict.fromkeys(ANNOTATIONS | {RDFS + "member"}, Kind.VALUE),
    **dict.fromkeys((TYPE, SAME_AS, DIFFERENT_FROM, HAS_SET, MEMBER), Kind.FACT),
    **dict.fromkeys(EXTREME_ROLES, Kind.FACT),
    **dict.fromkeys((FIRST, REST), Kind.LIST),
    **dict.fromkeys(_STATEMENTS, Kind.STATEMENT),
    **dict.fromkeys(EXPRESSION_PARTS | GROUP_PARTS | NEGATION_PARTS | DECLARATION_PARTS, Kind.PART),
    **dict.fromkeys(
        terms(OWL, "imports versionIRI annotatedSource annotatedProperty annotatedTarget"),
        Kind.NOTE,
    ),
    IS_A: Kind.SUBCLASS,
    WORLD: Kind.WORLD,
}
_TYPES = {
    **dict.fromkeys(_PLAIN_CLASSES | _DATATYPES | {OWL + "NamedIndividual"}, Kind.FACT),
    **dict.fromkeys(CLASS_TYPES, Kind.CLASS),
    **dict.fromkeys((*PROPERTY_TYPES, *TRAITS, SWRL + "Imp", UNPARSED), Kind.STATEMENT),
    **dict.fromkeys(GROUP_TYPES | {NEGATION_TYPE}, Kind.PART),
    **dict.fromkeys(ANNOTATION_TYPES | DATATYPE_TYPES | REIFICATION_TYPES, Kind.NOTE),
    OWL + "Ontology": Kind.NOTE,
    **dict.fromkeys((RDF + "List", SWRL + "AtomList"), Kind.LIST),
}

# The predicates whose objects are classes or properties.
NAMING = _STATEMENTS | EXPRESSION_PARTS | {TYPE, IS_A}
RESERVED_TERMS = frozenset(
    term
    for term in (
        *_PREDICATES,
        *_TYPES,
        *EXTREME_PROPERTIES,
        *terms(RDF, "nil value subject predicate object Statement Bag Seq Alt langRange"),
        *terms(RDF, "CompoundLiteral language direction reifies"),
    )
    if term.startswith((RDF, RDFS, OWL))
)


def predicate_kind(key: str) -> Kind:
    if key in _PREDICATES:
        return _PREDICATES[key]
    if key.startswith(SWRL):
        return Kind.PART
    return Kind.UNKNOWN if key.startswith((OWL, RDFS)) else Kind.VALUE


def type_kind(key: str) -> Kind:
    if key in _TYPES:
        return _TYPES[key]
    if not key.startswith(("_:", '"', OWL, RDFS, SWRL)):
        return Kind.FACT
    if key.startswith(("_:", '"')):
        return Kind.MEMBERSHIP
    return Kind.PART if key.startswith(SWRL) else Kind.UNKNOWN


def is_known(key: str) -> bool:
    """Tell whether a term of a reserved namespace exists there."""
    return key in _PREDICATES or key in _TYPES or key in EXTREME_PROPERTIES


def is_plain_class(key: str) -> bool:
    """Tell whether the name is one whose instances are just data."""
    return type_kind(key) in (Kind.FACT, Kind.LIST) and key not in METACLASSES


def is_plain_feature(key: str) -> bool:
    """Tell whether the name is one whose values are just data."""
    return predicate_kind(key) in (Kind.VALUE, Kind.LIST)


def is_datatype(key: str) -> bool:
    return key.startswith(XSD) or key in _DATATYPES


def sort_name(key: str) -> str:
    return TOP if key in TOP_CLASSES else name_of(key)


@lru_cache(256)
def short(key: str) -> str:
    """Name a construct.

    >>> short(RDFS + "subclassOf")
    'rdfs:subclassOf'
    """
    if key == UNPARSED:
        return "owl-axioms"
    for prefix, namespace in (("owl:", OWL), ("rdfs:", RDFS), ("swrl:", SWRL)):
        if key.startswith(namespace):
            return prefix + key.removeprefix(namespace)
    return key
