"""Names, and the IRIs that HOOT knows.

Everything named is held as a string, its *key*:

- an IRI, without angle brackets;
- a sort or a feature declared in HOOT, bare: `person`, `age`, `1`. It never holds a colon;
- the object `#P1`, as the IRI `OBJECT + "P1"`;
- an anonymous object, as `_:label`;
- a sort expression given to an object, as `(` and then its text in HOOT. The expression itself is
  in `Dictionary.expressions`;
- a literal, as `Literal.key`, which starts with a double quote.

Until it is looked up, a name that was written as a label or an OBO id is that text between single
quotes, with nothing escaped: `'coding gene'`, `'SO:0000704'`.
"""

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
OWL = "http://www.w3.org/2002/07/owl#"
XSD = "http://www.w3.org/2001/XMLSchema#"
SWRLB = "http://www.w3.org/2003/11/swrlb#"

# Sorts, features and objects do not share names, so each has its own base in RDF.
HOOT = "urn:hoot:vocabulary#"
SORT = "urn:hoot:sort#"
FEATURE = "urn:hoot:feature#"
OBJECT = "urn:hoot:object#"

STANDARD_PREFIXES = {"rdf": RDF, "rdfs": RDFS, "owl": OWL, "xsd": XSD}

TOP = "@"
NOTHING = OWL + "Nothing"
TYPE = RDF + "type"
IS_A = RDFS + "subClassOf"
LABEL = RDFS + "label"
SAME_AS = OWL + "sameAs"
DIFFERENT_FROM = OWL + "differentFrom"

# The features that link everything to everything, and those that link nothing.
EXTREME_FEATURES = frozenset(
    f"{OWL}{end}{kind}Property" for end in ("top", "bottom") for kind in ("Object", "Data")
)

# `x HAS_SET f` says that the feature f of x was written as a set, perhaps an empty one.
HAS_SET = HOOT + "hasSet"
# A set with a tag, or inside another set, is an object of the sort SET with MEMBER links.
SET = HOOT + "Set"
MEMBER = HOOT + "member"
# `#v : 42` makes the tag stand for the value, and is kept as `#v VALUE 42`.
VALUE = HOOT + "value"


def is_literal(key: str) -> bool:
    return key.startswith('"')


def is_anonymous(key: str) -> bool:
    return key.startswith("_:")


def is_expression(key: str) -> bool:
    return key.startswith("(")


def is_bare(name: str) -> bool:
    return ":" not in name or name[0] == "'"


def is_label(name: str) -> bool:
    return len(name) > 2 and name[0] == name[-1] == "'"


def local_name(name: str) -> str:
    """Return what follows the last `#`, `/` or `:`.

    >>> local_name("http://xmlns.com/foaf/0.1/Person")
    'Person'
    """
    return name[max(name.rfind("#"), name.rfind("/"), name.rfind(":")) + 1 :]


def sort_iri(name: str) -> str:
    if name == TOP:
        return OWL + "Thing"
    return SORT + name if is_bare(name) else name


def feature_iri(name: str) -> str:
    """Return a feature's IRI. A position gets an underscore, as RDF/XML needs an XML name."""
    if not is_bare(name):
        return name
    return f"{FEATURE}_{name}" if name[:1] == "_" or name.isdigit() else FEATURE + name


def name_of(iri: str) -> str:
    """Undo `sort_iri` and `feature_iri`.

    >>> name_of(feature_iri("1")), name_of(sort_iri("person"))
    ('1', 'person')
    """
    if iri.startswith(SORT):
        return iri.removeprefix(SORT)
    if iri.startswith(FEATURE):
        return iri.removeprefix(FEATURE).removeprefix("_")
    return TOP if iri == OWL + "Thing" else iri
