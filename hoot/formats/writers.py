"""Triples out, in a syntax of RDF or as the axioms of OWL that they stand for."""

import warnings
from collections.abc import Iterable, Mapping
from typing import TextIO

from hoot.base.names import RDF, TYPE
from hoot.formats.owl.owl_vocabulary import is_plain_feature
from hoot.formats.rdf.serialiser import Triple, write_rdf


def write_triples(
    triples: Iterable[Triple],
    format: str,
    out: TextIO,
    prefixes: Mapping[str, str],
    inferred: bool = False,
) -> None:
    """Write a graph. What the format cannot hold is told by a `UserWarning`.

    Triples that were `inferred` come without declarations, and none of them is an annotation.
    """
    if format not in ("ofn", "owlxml", "obo"):
        return write_rdf(triples, format, out, prefixes)
    from hoot.formats.obo.obo_writer import obo
    from hoot.formats.owl.axiom_trees import axioms_of
    from hoot.formats.owl.syntax_writers import Functional, owl_xml

    if inferred:
        triples = list(triples)
        properties = sorted(filter(is_plain_feature, {predicate for _, predicate, _ in triples}))
        triples += [(property, TYPE, RDF + "Property") for property in properties]
    ontology = axioms_of(triples)
    if format == "ofn":
        out.writelines(Functional(prefixes).document(ontology))
    else:
        out.writelines(obo(ontology) if format == "obo" else owl_xml(ontology, prefixes))
    for loss in ontology.losses:
        warnings.warn(loss, stacklevel=2)
