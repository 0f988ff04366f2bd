"""`owl:sameAs` between names that are also sorts or features."""

from collections.abc import Iterator, Set

from hoot.abox.equality import classes
from hoot.base.columns import concat, distinct
from hoot.base.dictionary import Dictionary
from hoot.base.names import SAME_AS, is_anonymous, is_literal
from hoot.rdf.ontology import Ontology
from hoot.syntax.axioms import Axiom, Definition, SameFeature
from hoot.syntax.raw import Named, Role
from hoot.syntax.walking import features_in, sorts_in


def equivalences(
    ontology: Ontology, dictionary: Dictionary, data_sorts: Set[str], data_features: Set[str]
) -> Iterator[Axiom]:
    """Yield the axioms by which equal names can replace each other, as OWL 2 RL has it."""
    links, facts, axioms = ontology.links, ontology.facts, ontology.axioms
    declared = dictionary.keys(distinct(concat([links.subject, links.object])))
    all_sorts = {*data_sorts, *declared, *(s.name for axiom in axioms for s in sorts_in(axiom))}
    all_features = {*data_features, *(name for axiom in axioms for name in features_in(axiom))}
    same = facts.take(facts.predicate == dictionary.find(SAME_AS))
    pairs = list(zip(same.subject.tolist(), same.object.tolist(), strict=True))
    sorts, features = set(), set()
    for group in classes(pairs, dictionary):
        names = dictionary.keys(group)
        if not all_sorts.isdisjoint(names):
            sorts.update(names)
        if not all_features.isdisjoint(names):
            features.update(names)
    for row, ids in enumerate(pairs if sorts or features else ()):
        left, right = names = dictionary.keys(ids)
        if left != right and not any(is_anonymous(n) or is_literal(n) for n in names):
            if left in sorts:
                yield Definition(Named(left), Named(right), place=same.place(row))
            if left in features:
                yield SameFeature(Role(left), Role(right), place=same.place(row))
