"""The constructs of OWL's syntaxes, each with the terms that say it in RDF.

The mappings to triples and from them read the same tables, one each way.
"""

from hoot.base.names import DIFFERENT_FROM, IS_A, OWL, RDFS, SAME_AS
from hoot.formats.owl import owl_vocabulary as v

ENTITIES = {
    "Class": OWL + "Class",
    "Datatype": RDFS + "Datatype",
    "NamedIndividual": OWL + "NamedIndividual",
    "ObjectProperty": OWL + "ObjectProperty",
    "DataProperty": OWL + "DatatypeProperty",
    "AnnotationProperty": OWL + "AnnotationProperty",
}
# The axiom that each type of object property stands for.
TRAIT_AXIOMS = {
    type: type.removeprefix(OWL).replace("Property", "ObjectProperty") for type in v.TRAITS
}
TRAITS = {name: type for type, name in TRAIT_AXIOMS.items()}
TRAITS["FunctionalDataProperty"] = OWL + "FunctionalProperty"
_KINDS = ("Object", "Data", "Annotation")
BINARY = {
    "SubClassOf": IS_A,
    "DatatypeDefinition": OWL + "equivalentClass",
    **{f"Sub{kind}PropertyOf": RDFS + "subPropertyOf" for kind in _KINDS},
    **{f"{kind}PropertyDomain": RDFS + "domain" for kind in _KINDS},
    **{f"{kind}PropertyRange": RDFS + "range" for kind in _KINDS},
}
EQUAL = {
    "EquivalentClasses": OWL + "equivalentClass",
    "EquivalentObjectProperties": OWL + "equivalentProperty",
    "EquivalentDataProperties": OWL + "equivalentProperty",
    "SameIndividual": SAME_AS,
}
# The predicate for two members, and the type for more.
APART = {
    "DisjointClasses": (OWL + "disjointWith", OWL + "AllDisjointClasses"),
    "DisjointObjectProperties": (OWL + "propertyDisjointWith", OWL + "AllDisjointProperties"),
    "DisjointDataProperties": (OWL + "propertyDisjointWith", OWL + "AllDisjointProperties"),
    "DifferentIndividuals": (DIFFERENT_FROM, OWL + "AllDifferent"),
}
_EXPRESSIONS = {"Object": OWL + "Class", "Data": RDFS + "Datatype"}
QUANTIFIERS = {
    kind + form: OWL + form[0].lower() + form[1:]
    for kind in _EXPRESSIONS
    for form in ("SomeValuesFrom", "AllValuesFrom", "HasValue")
}
# The type of the node, and the predicate that leads to its members.
COMBINATIONS = {
    f"{kind}{form}Of": (type, f"{OWL}{form.lower()}Of")
    for kind, type in _EXPRESSIONS.items()
    for form in ("Intersection", "Union", "One")
}
# The predicate with no filler, and with one.
BOUNDS = {
    "Min": ("minCardinality", "minQualifiedCardinality"),
    "Max": ("maxCardinality", "maxQualifiedCardinality"),
    "Exact": ("cardinality", "qualifiedCardinality"),
}
