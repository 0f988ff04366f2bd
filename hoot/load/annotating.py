"""Annotations that join a knowledge base after the sorts and features that they describe."""

import numpy as np
from attrs import evolve

from hoot.base.columns import among, column, distinct
from hoot.base.dictionary import Dictionary
from hoot.base.names import OWL, RDFS, name_of
from hoot.base.triples import Triples
from hoot.rdf.ontology import Ontology
from hoot.tbox.vocabulary import Vocabulary

_ANNOTATIONS = (
    *(RDFS + name for name in ("label", "comment", "seeAlso", "isDefinedBy")),
    *(OWL + name for name in ("deprecated", "versionInfo")),
)


def with_notes_on(known: Vocabulary, ontology: Ontology, dictionary: Dictionary) -> Ontology:
    """Make notes of them, as reading everything together would have."""
    facts = ontology.facts
    annotating = among(facts.predicate, np.sort(column(map(dictionary.find, _ANNOTATIONS))))
    subjects = distinct(facts.subject[annotating])
    names = map(name_of, dictionary.keys(subjects))
    described = [known.sorts.contains(name) or known.features.contains(name) for name in names]
    if not any(described):
        return ontology
    noted = annotating & among(facts.subject, subjects[described])
    notes = Triples.concat([ontology.notes, facts.take(noted)])
    return evolve(ontology, facts=facts.take(~noted), notes=notes)
