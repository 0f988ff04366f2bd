"""A knowledge base, or some of its objects under each of their names, as an RDF graph."""

from collections.abc import Callable, Iterable, Iterator, Mapping

import numpy as np

from hoot.abox.abox import ABox, are_named
from hoot.base import names
from hoot.base.literal import Literal
from hoot.base.names import (
    HAS_SET,
    HOOT,
    IS_A,
    OWL,
    SAME_AS,
    SET,
    TOP,
    TYPE,
    feature_iri,
    is_anonymous,
    is_bare,
    sort_iri,
)
from hoot.columns.arrays import Column, Mask, among, column, concat, distinct, pair, unpair
from hoot.columns.graph import flood
from hoot.columns.relation import Relation
from hoot.formats.owl.axiom_triples import describe_axioms
from hoot.match.context import Context
from hoot.output.export.canonical import Graph
from hoot.reason.snapshot import Snapshot
from hoot.sorts.lattice import Sort, decode
from hoot.syntax.axioms import Axiom, Inclusion
from hoot.syntax.raw import One
from hoot.syntax.traversal import renamed

_PREFIXES = {
    **names.STANDARD_PREFIXES,
    "hoot": HOOT,
    "sort": names.SORT,
    "feature": names.FEATURE,
    "object": names.OBJECT,
}


def with_own_prefixes(prefixes: Mapping[str, str]) -> dict[str, str]:
    """Add HOOT's prefixes to those of the user, whose meaning wins."""
    return {**_PREFIXES, **prefixes}


def schema_graph(snapshot: Snapshot) -> Graph:
    """Return the world, the is-a links and the notes."""
    graph, notes = Graph(snapshot.statements.dictionary), snapshot.statements.notes
    graph.add([(HOOT + "knowledgeBase", HOOT + "world", Literal(snapshot.tbox.world).key)])
    links = [(sort_iri(sub), sup) for sub, sup in stated_links(snapshot)]
    graph.add((sub, TYPE, OWL + "Class") for sub, _ in links)
    graph.add((sub, IS_A, sort_iri(sup)) for sub, sup in links if sup != TOP)
    graph.add_columns(notes.subject, notes.predicate, notes.object)
    return graph


def whole_graph(snapshot: Snapshot, only: Column | None = None) -> Graph:
    """Return the world, the TBox, the notes, and all objects or `only` some, as inferred."""
    statements, abox, graph = snapshot.statements, snapshot.abox, schema_graph(snapshot)
    nodes = abox.objects() if only is None else only
    typings = add_types(graph, abox, nodes)
    add_links(graph, abox, nodes)
    add_sets(graph, snapshot.context, nodes)
    axioms = [*with_representatives(snapshot, statements.axioms), *typings]
    graph.add(describe_axioms(axioms, statements.datatypes))
    return graph


def with_representatives(
    snapshot: Snapshot, axioms: Iterable[Axiom], met: set[int] | None = None
) -> list[Axiom]:
    """Replace each anonymous object in axioms by the one that stands for it, and note it in `met`.

    Its own label is not written, so the axiom would otherwise be about another object.
    """
    abox = snapshot.abox

    def object(key: str) -> str:
        nodes = abox.node(abox.dictionary.find(key)).tolist() if is_anonymous(key) else []
        if met is not None:
            met.update(nodes)
        return abox.dictionary[nodes[0]] if nodes else key

    return [renamed(axiom, lambda name, place: name, str, object) for axiom in axioms]


def stated_links(snapshot: Snapshot) -> Iterator[tuple[str, str]]:
    """Yield each is-a link once, and a link to `@` only for a sort that has no other."""
    links, dictionary = snapshot.statements.links, snapshot.statements.dictionary
    subs, sups = unpair(distinct(pair(links.subject, links.object)))
    topmost = sups == dictionary.find(TOP)
    kept = (~topmost | ~among(subs, subs[~topmost])) & (subs != dictionary.find(TOP))
    return zip(dictionary.keys(subs[kept]), dictionary.keys(sups[kept]), strict=True)


def described(context: Context, nodes: Column) -> Graph:
    """Return the triples of some objects, and of the anonymous ones that they lead to."""
    abox = context.index.abox
    links = [relation for name, relation in abox.relations.items() if name != HAS_SET]

    def anonymous(frontier: Column) -> Column:
        reached = distinct(concat(relation.follow(frontier)[1] for relation in links))
        return reached[~are_named(abox.dictionary, reached)]

    nodes = flood(abox.representatives(nodes), anonymous)
    nodes = nodes[abox.are_objects(nodes)]
    graph = Graph(abox.dictionary)
    graph.add(describe_axioms(add_types(graph, abox, nodes)))
    add_links(graph, abox, nodes)
    add_sets(graph, context, nodes)
    return graph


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
