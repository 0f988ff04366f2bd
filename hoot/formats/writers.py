"""Triples out, in a syntax of RDF or as the axioms of OWL that they stand for."""

import warnings
from collections.abc import Iterable, Mapping
from typing import TextIO

from hoot.base.names import OWL, TYPE, is_literal
from hoot.formats.owl.owl_vocabulary import ANNOTATIONS, is_plain_feature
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
    from hoot.formats.owl.ontology_trees import axioms_of
    from hoot.formats.owl.syntax_writers import Functional, owl_xml

    if inferred:
        triples = list(triples)
        uses = {(p, is_literal(object)) for _, p, object in triples if is_plain_feature(p)}
        triples += [
            (property, TYPE, OWL + ("DatatypeProperty" if is_data else "ObjectProperty"))
            for property, is_data in sorted(uses)
            if property not in ANNOTATIONS
        ]
    ontology = axioms_of(triples)
    if format == "ofn":
        out.writelines(Functional(prefixes).document(ontology))
    else:
        out.writelines(obo(ontology) if format == "obo" else owl_xml(ontology, prefixes))
    for loss in ontology.losses:
        warnings.warn(loss, stacklevel=2)
