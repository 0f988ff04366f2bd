"""A knowledge base, or some of its objects under each of their names, as an RDF graph."""

from collections.abc import Callable, Iterable, Iterator, Mapping

import numpy as np

from hoot.abox.abox import THING, ABox, are_named
from hoot.abox.closure import Unlisted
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
from hoot.columns.arrays import Column, Mask, among, column, concat, distinct, pair, unpair, within
from hoot.columns.dictionary import starting
from hoot.columns.graph import flood
from hoot.columns.relation import Relation
from hoot.columns.triples import Triples
from hoot.formats.owl.axiom_triples import describe_axioms
from hoot.formats.owl.owl_vocabulary import WORLD
from hoot.load.verbatim import declared, in_force, names_of
from hoot.match.context import Context
from hoot.output.export.canonical import Graph
from hoot.output.export.inferred_links import class_links, property_links
from hoot.reason.snapshot import Snapshot
from hoot.reason.statements import Statements
from hoot.sorts.lattice import Sort, decode, is_sort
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


def schema_graph(snapshot: Snapshot, merged: bool) -> tuple[Graph, set[Axiom]]:
    """Return the stated links, the notes and the verbatim triples, and the axioms that they state.

    With `merged`, objects are as reasoning left them: equal ones are one, and some are set aside.
    """
    statements, abox = snapshot.statements, snapshot.abox
    dictionary, links = statements.dictionary, statements.links
    verbatim, covered = in_force(statements, snapshot.outcome.set_aside.tolist() if merged else ())
    top, spelt = dictionary.find(TOP), Triples.concat([verbatim, statements.notes])
    is_rdf = statements.are_rdf(links)
    classes = distinct(links.subject[((links.object == top) | ~is_rdf) & (links.subject != top)])
    classes = np.setdiff1d(
        classes, names_of(spelt.subject[declared(statements, spelt)[0]], statements)
    )

    graph, world = Graph(dictionary, lasting=True), Literal(snapshot.tbox.world).key
    # RDF is read in the open world unless it says otherwise, and nothing needs no world.
    is_empty = not (len(links) or statements.axioms or statements.batches or len(spelt))
    graph.add(
        [(HOOT + "knowledgeBase", WORLD, world)]
        * (snapshot.tbox.world == "closed" and not is_empty)
    )
    graph.add((sort_iri(name), TYPE, OWL + "Class") for name in dictionary.keys(classes))
    graph.add(
        (sort_iri(sub), IS_A, sort_iri(sup)) for sub, sup in stated_links(snapshot) if sup != TOP
    )
    spelt = spelt.take(
        (spelt.predicate != dictionary.find(WORLD)) | (spelt.object == dictionary.find(world))
    )
    ends = [spelt.subject, spelt.object]
    if merged and len(abox.equal):
        blanks = starting(abox.equal.sources(), "_:", dictionary)
        ends = [np.where(within(ids, blanks), abox.representatives(ids), ids) for ids in ends]
    graph.add_columns(ends[0], spelt.predicate, ends[1])
    return graph, covered


def whole_graph(snapshot: Snapshot, only: Column | None = None) -> Graph:
    """Return the TBox, the notes, and all objects or `only` some, as stated and as inferred."""
    statements, abox = snapshot.statements, snapshot.abox
    graph, covered = schema_graph(snapshot, merged=True)
    nodes = abox.objects() if only is None else only
    typings = add_types(graph, abox, nodes)
    add_links(graph, abox, nodes)
    add_sets(graph, snapshot.context, nodes)
    add_things(graph, np.setdiff1d(isolated(abox), declared_objects(statements)))
    graph.add([*class_links(snapshot.tbox), *property_links(snapshot.tbox.features)])
    facts, same = statements.facts, statements.dictionary.find(SAME_AS)
    if same >= 0:
        loops = facts.subject[(facts.predicate == same) & (facts.subject == facts.object)]
        loops = loops[
            are_named(abox.dictionary, loops) & ~within(loops, snapshot.outcome.set_aside)
        ]
        graph.add_columns(loops, SAME_AS, loops)
    axioms = with_representatives(snapshot, (a for a in statements.axioms if a not in covered))
    if typings and covered:
        said = {_meaning(axiom, abox) for axiom in with_representatives(snapshot, covered)}
        typings = [axiom for axiom in typings if _meaning(axiom, abox) not in said]
    graph.add(describe_axioms([*axioms, *typings], statements.datatypes))
    return graph


def _meaning(axiom: Axiom, abox: ABox) -> tuple[str, Sort] | None:
    """Return the object and the sort of a typing, which may be written in several ways."""
    match axiom:
        case Inclusion(One(key), sort) if is_sort(sort):
            return key, abox.lattice.sort(sort)
    return None


def declared_objects(statements: Statements) -> Column:
    """Return those that RDF called a thing, a resource or a named individual."""
    return statements.verbatim.subject[declared(statements, statements.verbatim)[1]]


def isolated(abox: ABox) -> Column:
    """Return the objects that have no sort, no link and no other name."""
    nodes = np.flatnonzero(abox.type_of == THING).astype(np.int32)
    nodes = np.setdiff1d(nodes, nodes[abox.aliases(nodes)[0]])
    for name, relation in abox.relations.items():
        direct = relation.links if isinstance(relation, Unlisted) else relation
        for links in (direct, direct.way(True)) if len(nodes) and name != SAME_AS else ():
            nodes = nodes[~within(nodes, links.sources())]
    return nodes


def add_things(graph: Graph, nodes: Column) -> None:
    """Type some objects as `owl:Thing`, since no other triple would hold them."""
    graph.add_columns(nodes, TYPE, np.full(len(nodes), graph.id(OWL + "Thing"), np.int32))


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
    add_things(graph, _every_name(abox, nodes[abox.type_of[nodes] == THING])[1])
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
    return iris, len(parts) == 1 and not parts[0][1]
