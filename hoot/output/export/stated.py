"""What a knowledge base states, with nothing that was inferred."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from hoot.base.names import HAS_SET, TYPE, feature_iri, is_expression, sort_iri
from hoot.formats.owl.describe import describe_axioms
from hoot.load.named_graphs import only_named
from hoot.output.export.canonical import Graph, Triple
from hoot.output.export.whole_graph import schema_graph, stated_links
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
