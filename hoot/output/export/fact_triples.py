"""Normalised objects as triples in columns, under each of their names."""

from collections.abc import Callable, Iterable

import numpy as np

from hoot.abox.abox import ABox
from hoot.base.names import HAS_SET, OWL, SAME_AS, SET, TYPE, feature_iri, is_bare, sort_iri
from hoot.columns.arrays import Column, Mask, column, concat, distinct
from hoot.columns.relation import Relation
from hoot.match.context import Context
from hoot.output.export.canonical import Graph
from hoot.sorts.lattice import Sort, decode
from hoot.syntax.axioms import Inclusion
from hoot.syntax.raw import One


def add_types(graph: Graph, abox: ABox, nodes: Column) -> list[Inclusion]:
    """Add every named sort of some objects.

    A sort that is no meet of named ones is returned as an axiom: RDF needs a class expression.
    """
    rows, subjects = _every_name(abox, nodes)
    types = abox.type_of[nodes[rows]]
    links: list[tuple[int, int]] = []
    inexact = {}
    for type in distinct(types).tolist():
        iris, exact = _classes(abox, type)
        links += [(type, graph.id(iri)) for iri in iris]
        if not exact:
            inexact[type] = decode(abox.lattice, abox.types[type])
    classes = Relation.of(column(type for type, _ in links), column(id for _, id in links))
    rows, ids = classes.follow(types)
    graph.add_columns(subjects[rows], TYPE, ids)
    left = np.isin(types, list(inexact))
    pairs = zip(abox.dictionary.keys(subjects[left]), types[left].tolist(), strict=True)
    return [Inclusion(One(key), inexact[type]) for key, type in pairs]


def add_per_type(
    graph: Graph, abox: ABox, predicate: str, keys: Callable[[Sort], Iterable[str]]
) -> None:
    """Link every object to some keys that depend on its sort alone."""
    nodes = abox.objects()
    rows, subjects = _every_name(abox, nodes)
    types = abox.type_of[nodes[rows]]
    links = [(t, graph.id(key)) for t in distinct(types).tolist() for key in keys(abox.types[t])]
    values = Relation.of(column(type for type, _ in links), column(id for _, id in links))
    rows, ids = values.follow(types)
    graph.add_columns(subjects[rows], predicate, ids)


def add_links(graph: Graph, abox: ABox, nodes: Column) -> None:
    """Add the features of some objects, and the equalities between their names."""
    rows, subjects = _every_name(abox, nodes)
    owners = nodes[rows]
    for name, relation in abox.relations.items():
        if name not in (HAS_SET, SAME_AS):
            rows, targets = relation.follow(owners)
            places, targets = _every_name(abox, targets)
            graph.add_columns(subjects[rows[places]], feature_iri(name), targets)
    if len(abox.equal):
        rows, names = _every_name(abox, owners)
        differ = subjects[rows] != names
        graph.add_columns(subjects[rows[differ]], SAME_AS, names[differ])


def add_sets(graph: Graph, context: Context, nodes: Column) -> None:
    """Add that a feature was written as a set, where the links and the TBox do not show it."""
    abox = context.index.abox
    if HAS_SET not in abox.relations:
        return
    rows, subjects = _every_name(abox, nodes)
    places, features = abox.relations[HAS_SET].follow(nodes[rows])
    for feature in distinct(features).tolist():
        name, found = abox.dictionary[feature], places[features == feature]
        found = found[_are_telling(context, nodes[rows[found]], name)]
        iris = np.full(len(found), graph.id(feature_iri(name)), np.int32)
        graph.add_columns(subjects[found], HAS_SET, iris)


def _are_telling(context: Context, nodes: Column, feature: str) -> Mask:
    abox, features = context.index.abox, context.normaliser.tbox.features
    starts, stops = abox.relations.get(feature, Relation()).bounds(nodes)
    empty: Mask = starts == stops
    if declared := features.declared.get(feature):
        types = abox.type_of[nodes]
        single = [type for type in distinct(types).tolist() if declared.is_single(abox.types[type])]
        return empty | np.isin(types, single)
    return empty | (feature not in features and is_bare(feature))


def _every_name(abox: ABox, nodes: Column) -> tuple[Column, Column]:
    """Return each node and then its other names, beside its position."""
    if not len(abox.equal):
        return np.arange(len(nodes)), nodes
    rows, aliases = abox.aliases(nodes)
    return concat([np.arange(len(nodes)), rows]), concat([nodes, aliases])


def _classes(abox: ABox, type: int) -> tuple[Iterable[str], bool]:
    """Return the IRIs of all the sorts that a type lies in, and whether they say it all."""
    lattice, sort = abox.lattice, abox.types[type]
    if sort.sets:
        return [SET], True
    above = lattice.ancestors(sort) - {0}
    iris = [sort_iri(name) for number in above for name in lattice.taxonomy.names(number)]
    parts = lattice.codes.decode(sort.objects)
    return iris or [OWL + "Thing"], len(parts) == 1 and not parts[0][1]
