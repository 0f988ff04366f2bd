"""The two halves of a knowledge base: what it states, and what only follows from that."""

from collections import Counter
from collections.abc import Callable, Iterator

import numpy as np

from hoot.abox.sort_keys import sort_keys
from hoot.base.names import (
    HAS_SET,
    IS_A,
    OWL,
    TOP,
    TYPE,
    feature_iri,
    is_expression,
    name_of,
    sort_iri,
)
from hoot.columns.arrays import Column, column, distinct
from hoot.formats.owl.axiom_triples import describe_axioms
from hoot.load.named_graphs import only_named
from hoot.output.export.canonical import Graph, Triple
from hoot.output.export.whole_graph import add_links, add_types, schema_graph, stated_links
from hoot.reason.snapshot import Snapshot
from hoot.syntax.axioms import Assertion, Inclusion, IsA
from hoot.syntax.raw import One
from hoot.syntax.writer import Writer


def stated_graph(snapshot: Snapshot, less_named: bool) -> Graph:
    """With `less_named`, leave out the triples that only named graphs hold."""
    statements = snapshot.statements
    graph, typings, triples = schema_graph(snapshot), [], []
    for subject, predicate, object in _facts(snapshot):
        if predicate == TYPE and is_expression(object):
            typings.append(Inclusion(One(subject), statements.dictionary.expressions[object]))
        elif predicate == TYPE:
            triples.append((subject, TYPE, sort_iri(object)))
        else:
            value = feature_iri(object) if predicate == HAS_SET else object
            triples.append((subject, feature_iri(predicate), value))
    graph.add(triples)
    graph.add(describe_axioms([*statements.axioms, *typings], statements.datatypes))
    if less_named:
        named = only_named(statements, statements.quads)
        graph.leave_out(*np.array(named, np.int32).reshape(-1, 3).T)
    return graph


def stated_lines(snapshot: Snapshot) -> Iterator[str]:
    """Yield the statements in HOOT, one a line."""
    statements = snapshot.statements
    facts = set(_facts(snapshot))
    if snapshot.tbox.world == "closed":
        # An RDF property may have many values, which HOOT allows only to a set.
        free = statements.properties - snapshot.tbox.features.declared.keys()
        values = Counter(fact[:2] for fact in facts if fact[1] in free)
        facts |= {(subject, HAS_SET, feature) for (subject, feature), n in values.items() if n > 1}
    writer = Writer(statements.prefixes)
    yield f"world {snapshot.tbox.world}."
    yield from writer.prefix_statements()
    yield from sorted(writer.statement(IsA(*link)) for link in stated_links(snapshot))
    yield from sorted(set(map(writer.statement, snapshot.tbox.axioms)))
    yield from sorted(writer.statement(Assertion(*fact)) for fact in facts)


def _facts(snapshot: Snapshot) -> Iterator[Triple]:
    facts, keys = snapshot.statements.facts, snapshot.statements.dictionary.keys
    return zip(keys(facts.subject), keys(facts.predicate), keys(facts.object), strict=True)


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
