"""The statements that follow from a knowledge base, without those that it states."""

from collections.abc import Callable, Iterator

import numpy as np

from hoot.abox.sort_keys import sort_keys
from hoot.base.names import IS_A, OWL, TOP, TYPE, feature_iri, name_of, sort_iri
from hoot.columns.arrays import Column, column, distinct
from hoot.formats.owl.describe import describe_axioms
from hoot.output.export.canonical import Graph
from hoot.output.export.fact_triples import add_links, add_types
from hoot.output.export.whole_graph import stated_links
from hoot.reason.snapshot import Snapshot
from hoot.syntax.axioms import Assertion, Inclusion, IsA
from hoot.syntax.raw import One
from hoot.syntax.writer import Writer


def inferred_graph(snapshot: Snapshot) -> Graph:
    graph, typings = _inferred(snapshot)
    graph.add(describe_axioms(axiom for _, axiom in typings))
    return graph


def inferred_lines(snapshot: Snapshot) -> Iterator[str]:
    """Yield the inferred statements in HOOT, one a line."""
    graph, typings = _inferred(snapshot)
    dictionary = snapshot.statements.dictionary
    graph.add((key, TYPE, s) for key, axiom in typings for s in sort_keys(axiom.sup, dictionary))
    writer = Writer(snapshot.statements.prefixes)
    yield from writer.prefix_statements()
    for subject, predicate, object in graph:
        if predicate == IS_A:
            yield writer.statement(IsA(name_of(subject), name_of(object)))
        else:
            value = name_of(object) if predicate == TYPE else object
            yield writer.statement(Assertion(subject, name_of(predicate), value))


def _inferred(snapshot: Snapshot) -> tuple[Graph, list[tuple[str, Inclusion]]]:
    """Return the new triples, and the objects whose new sorts have no name."""
    abox, facts, dictionary = snapshot.abox, snapshot.statements.facts, snapshot.abox.dictionary
    graph, nodes = Graph(dictionary), abox.objects()
    typings = add_types(graph, abox, nodes)
    add_links(graph, abox, nodes)
    implied = set(zip(*map(dictionary.keys, snapshot.tbox.implied), strict=True))
    links = implied - set(stated_links(snapshot))
    graph.add((sort_iri(a), IS_A, sort_iri(b)) for a, b in links if b not in (TOP, a))

    def as_iris(ids: Column, iri: Callable[[str], str]) -> Column:
        names = distinct(ids)
        return column(graph.id(iri(k)) for k in dictionary.keys(names))[names.searchsorted(ids)]

    typed = facts.predicate == dictionary.find(TYPE)
    objects = facts.object.copy()
    objects[typed] = as_iris(objects[typed], sort_iri)
    graph.leave_out(facts.subject, as_iris(facts.predicate, feature_iri), objects)
    everything = np.arange(len(abox.type_of), dtype=np.int32)
    type, thing = (np.full_like(everything, graph.id(key)) for key in (TYPE, OWL + "Thing"))
    graph.leave_out(everything, type, thing)

    if not typings:
        return graph, []
    rows = facts.take(typed)
    stated = set(zip(dictionary.keys(rows.subject), dictionary.keys(rows.object), strict=True))
    keyed = [(axiom.sub.key, axiom) for axiom in typings if isinstance(axiom.sub, One)]
    return graph, [
        (key, axiom)
        for key, axiom in keyed
        if any((key, sort) not in stated for sort in sort_keys(axiom.sup, dictionary))
    ]
