"""A knowledge base, or some of its objects, as RDF triples of keys."""

from collections.abc import Iterable, Iterator
from functools import cache

import numpy as np

from hoot.abox.abox import ABox
from hoot.abox.firing import are_named
from hoot.abox.types import THING
from hoot.base import names
from hoot.base.columns import Column, among, concat, distinct
from hoot.base.literal import Literal
from hoot.base.names import HAS_SET, IS_A, OWL, SET, TOP, TYPE, feature_iri, sort_iri
from hoot.base.triples import Triples
from hoot.export.ordering import Triple, in_order
from hoot.export.text import stated_links
from hoot.load.snapshot import Snapshot
from hoot.query.context import Context
from hoot.rdf.describe import describe_axioms
from hoot.sorts.decoding import decode
from hoot.syntax.axioms import Axiom, Inclusion
from hoot.syntax.raw import One

PREFIXES = {
    **names.STANDARD_PREFIXES,
    "hoot": names.HOOT,
    "sort": names.SORT,
    "feature": names.FEATURE,
    "object": names.OBJECT,
}


def graph_triples(snapshot: Snapshot) -> Iterator[Triple]:
    """Yield the world, the TBox, the notes, and the objects with all that was inferred."""
    statements = snapshot.statements
    nodes = np.flatnonzero(snapshot.abox.type_of >= THING).astype(np.int32)
    triples = [
        (names.HOOT + "knowledgeBase", names.HOOT + "world", Literal(snapshot.tbox.world).key)
    ]
    for sub, sup in stated_links(snapshot):
        triples.append((sort_iri(sub), TYPE, OWL + "Class"))
        if sup != TOP:
            triples.append((sort_iri(sub), IS_A, sort_iri(sup)))
    triples += keys_of(statements.notes, snapshot)
    facts, typings = object_triples(snapshot.context, nodes)
    triples += describe_axioms([*statements.axioms, *typings], statements.datatypes)
    return in_order(triples + facts)


def keys_of(triples: Triples, snapshot: Snapshot) -> Iterator[Triple]:
    keys = snapshot.statements.dictionary.keys
    return zip(keys(triples.subject), keys(triples.predicate), keys(triples.object), strict=True)


def described(context: Context, nodes: Column) -> Iterator[Triple]:
    """Yield the triples of some objects, and of the anonymous ones that they lead to."""
    abox = context.index.abox
    frontier = nodes = distinct(abox.representatives(nodes))
    while len(frontier):
        links = (r for name, r in abox.relations.items() if name != HAS_SET)
        reached = distinct(concat(relation.follow(frontier)[1] for relation in links))
        frontier = reached[~are_named(abox.dictionary, reached) & ~among(reached, nodes)]
        nodes = distinct(concat([nodes, frontier]))
    facts, typings = object_triples(context, nodes[abox.are_objects(nodes)])
    return in_order([*facts, *describe_axioms(typings)])


def object_triples(context: Context, nodes: Column) -> tuple[list[Triple], list[Axiom]]:
    """Return the sorts and links of objects under each of their names.

    A sort that is no meet of named ones comes as an axiom, since RDF needs a class expression.
    """
    abox = context.index.abox
    keys = abox.dictionary.keys
    rows, subjects = _every_name(abox, nodes)
    nodes = nodes[rows]
    triples: list[Triple] = []
    typings: list[Axiom] = []
    classes = cache(lambda type: _classes(abox, type))
    for key, type in zip(keys(subjects), abox.type_of[nodes].tolist(), strict=True):
        iris, exact = classes(type)
        triples += [(key, TYPE, iri) for iri in iris]
        if not exact:
            typings.append(Inclusion(One(key), decode(abox.lattice, abox.types[type])))
    for name, relation in abox.relations.items():
        rows, targets = relation.follow(nodes)
        if name == HAS_SET:
            sets = zip(nodes[rows].tolist(), keys(subjects[rows]), keys(targets), strict=True)
            triples += [(s, name, feature_iri(f)) for n, s, f in sets if _is_telling(context, n, f)]
        else:
            places, targets = _every_name(abox, targets)
            iri = feature_iri(name)
            pairs = zip(keys(subjects[rows[places]]), keys(targets), strict=True)
            triples += [(subject, iri, target) for subject, target in pairs]
    return triples, typings


def _every_name(abox: ABox, nodes: Column) -> tuple[Column, Column]:
    """Return each node and then its other names, beside its position."""
    rows, aliases = abox.equal.way(True).follow(nodes)
    named = are_named(abox.dictionary, aliases)
    return concat([np.arange(len(nodes)), rows[named]]), concat([nodes, aliases[named]])


def _classes(abox: ABox, type: int) -> tuple[Iterable[str], bool]:
    """Return the IRIs of all the sorts that a type lies in, and whether they say it all."""
    lattice, sort = abox.lattice, abox.types[type]
    if sort.sets:
        return [SET], True
    above = lattice.ancestors(sort) - {0}
    iris = [sort_iri(name) for number in above for name in lattice.taxonomy.names(number)]
    parts = lattice.codes.decode(sort.objects)
    return iris or [OWL + "Thing"], len(parts) == 1 and not parts[0][1]


def _is_telling(context: Context, node: int, feature: str) -> bool:
    """Say whether it adds to the links that a feature was written as a set."""
    abox, features = context.index.abox, context.normaliser.tbox.features
    if feature not in abox.relations or not len(abox.relations[feature].targets(node)):
        return True
    if declared := features.declared.get(feature):
        return declared.is_single(abox.sort_of(node))
    return feature not in features and names.is_bare(feature)
