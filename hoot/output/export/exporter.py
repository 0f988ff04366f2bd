"""Exporting a knowledge base, what it states or what only follows, as RDF or as a HOOT module."""

import os
import warnings
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from itertools import count
from typing import TextIO

import numpy as np

from hoot.abox.abox import are_named
from hoot.abox.sort_keys import sort_keys
from hoot.base.errors import HootError, Place, guarded
from hoot.base.files.atomic import atomic_write
from hoot.base.files.compression import suffix_of
from hoot.base.names import (
    HAS_SET,
    IS_A,
    SAME_AS,
    TOP,
    TYPE,
    feature_iri,
    is_anonymous,
    is_expression,
    name_of,
    sort_iri,
)
from hoot.columns.arrays import Column, among, column, concat, distinct, unpair, within
from hoot.columns.relation import Relation
from hoot.formats.owl.axiom_triples import describe_axioms
from hoot.formats.rdf.serialiser import write_dataset
from hoot.formats.writers import write_triples
from hoot.load.named_graphs import only_named
from hoot.load.verbatim import typing_keys
from hoot.osf.printer import Printer
from hoot.output.export.canonical import Graph, Triple
from hoot.output.export.inferred_links import (
    SAME_CLASS,
    SAME_PROPERTY,
    SUBPROPERTY,
    class_links,
    property_links,
)
from hoot.output.export.object_terms import ObjectWriter
from hoot.output.export.whole_graph import (
    add_links,
    add_types,
    declared_objects,
    described,
    schema_graph,
    stated_links,
    whole_graph,
    with_own_prefixes,
    with_representatives,
)
from hoot.reason.outcome import reach
from hoot.reason.snapshot import Snapshot
from hoot.syntax.axioms import Assertion, Axiom, Definition, Inclusion, IsA, SameFeature, SubFeature
from hoot.syntax.raw import Named, One, Role
from hoot.syntax.writer import Writer


def stated_graph(snapshot: Snapshot, less_named: bool) -> Graph:
    """With `less_named`, leave out the triples that only named graphs hold."""
    statements = snapshot.statements
    (graph, covered), dictionary = schema_graph(snapshot, merged=False), statements.dictionary
    facts, typings, triples = Counter(_facts(snapshot)), [], []
    # These facts stand for triples that the graph has as they were written.
    for axiom in covered.difference(statements.axioms):
        facts.subtract((key, TYPE, sort) for key, sort in typing_keys(axiom, statements))
    for key in dictionary.keys(concat([declared_objects(statements), _needless_things(snapshot)])):
        facts[key, TYPE, TOP] = 0
    for subject, predicate, object in +facts:
        if predicate == TYPE and is_expression(object):
            typings.append(Inclusion(One(subject), dictionary.expressions[object]))
        elif predicate == TYPE:
            triples.append((subject, TYPE, sort_iri(object)))
        else:
            value = feature_iri(object) if predicate == HAS_SET else object
            triples.append((subject, feature_iri(predicate), value))
        if predicate == SAME_AS:
            # Between classes or properties, it was read as an axiom too.
            covered |= {
                Definition(Named(subject), Named(object)),
                SameFeature(Role(subject), Role(object)),
            }
    graph.add(triples)
    axioms = [axiom for axiom in statements.axioms if axiom not in covered]
    graph.add(describe_axioms([*axioms, *typings], statements.datatypes))
    if less_named:
        named = only_named(statements, statements.quads)
        graph.leave_out(*np.array(named, np.int32).reshape(-1, 3).T)
    return graph


def _needless_things(snapshot: Snapshot) -> Column:
    """Return the objects that HOOT's syntax gave the sort `@`, and that other facts hold."""
    statements, find = snapshot.statements, snapshot.statements.dictionary.find
    facts = statements.facts
    is_top = (facts.object == find(TOP)) & (facts.predicate == find(TYPE))
    things = facts.subject[is_top & ~statements.are_rdf(facts)]
    return things[within(things, concat([facts.subject[~is_top], facts.object]))]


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
    yield from sorted(set(map(writer.statement, _axioms(snapshot))))
    yield from sorted(writer.statement(Assertion(*fact)) for fact in facts)


def _axioms(snapshot: Snapshot) -> list[Axiom]:
    meanings = snapshot.statements.expansion.meanings
    return [*snapshot.tbox.axioms, *(Definition(Named(n), range) for n, range in meanings.items())]


def _facts(snapshot: Snapshot) -> Iterator[Triple]:
    facts, keys = snapshot.statements.facts, snapshot.statements.dictionary.keys
    return zip(keys(facts.subject), keys(facts.predicate), keys(facts.object), strict=True)


def inferred_graph(snapshot: Snapshot) -> Graph:
    graph, typings = _inferred(snapshot)
    graph.add(describe_axioms(axiom for _, axiom in typings))
    return graph


_LINKS: dict[str, Callable[[str, str], IsA | Axiom]] = {
    IS_A: IsA,
    SAME_CLASS: lambda one, other: Definition(Named(one), Named(other)),
    SUBPROPERTY: lambda sub, sup: SubFeature((Role(sub),), Role(sup)),
    SAME_PROPERTY: lambda one, other: SameFeature(Role(one), Role(other)),
}


def inferred_lines(snapshot: Snapshot) -> Iterator[str]:
    """Yield the inferred statements in HOOT, one a line."""
    graph, typings = _inferred(snapshot)
    dictionary = snapshot.statements.dictionary
    graph.add((key, TYPE, s) for key, axiom in typings for s in sort_keys(axiom.sup, dictionary))
    writer = Writer(snapshot.statements.prefixes)
    yield from writer.prefix_statements()
    for subject, predicate, object in graph:
        if predicate in _LINKS:
            yield writer.statement(_LINKS[predicate](name_of(subject), name_of(object)))
        else:
            value = name_of(object) if predicate == TYPE else object
            yield writer.statement(Assertion(subject, name_of(predicate), value))


def _inferred(snapshot: Snapshot) -> tuple[Graph, list[tuple[str, Inclusion]]]:
    """Return the new triples, and the objects whose new sorts have no name."""
    abox, facts, dictionary = snapshot.abox, snapshot.statements.facts, snapshot.abox.dictionary
    graph, nodes = Graph(dictionary, lasting=True), abox.objects()
    typings = add_types(graph, abox, nodes)
    add_links(graph, abox, nodes)
    links = {*class_links(snapshot.tbox), *property_links(snapshot.tbox.features)}
    links.difference_update((sort_iri(a), IS_A, sort_iri(b)) for a, b in stated_links(snapshot))
    graph.add(links.difference(describe_axioms(snapshot.statements.axioms) if links else ()))

    def as_iris(ids: Column, iri: Callable[[str], str]) -> Column:
        names = distinct(ids)
        return column(graph.id(iri(k)) for k in dictionary.keys(names))[names.searchsorted(ids)]

    typed = facts.predicate == dictionary.find(TYPE)
    objects = facts.object.copy()
    objects[typed] = as_iris(objects[typed], sort_iri)
    graph.leave_out(facts.subject, as_iris(facts.predicate, feature_iri), objects)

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


_BATCH = 20_000


def module_lines(snapshot: Snapshot) -> Iterator[str]:
    """Yield the TBox as it was stated and the objects as normalised, in the order of names."""
    statements = snapshot.statements
    labels: dict[str, str] = {}
    numbers = count(1)

    def relabel(kind: str, key: str) -> str | None:
        if kind == "object" and is_anonymous(key):
            return labels.get(key) or labels.setdefault(key, f"_:b{next(numbers)}")
        return None

    writer = Writer(statements.prefixes, relabel)
    yield f"world {snapshot.tbox.world}."
    yield from writer.prefix_statements()
    yield from sorted(writer.statement(IsA(*link)) for link in stated_links(snapshot))
    in_axioms: set[int] = set()
    axioms = with_representatives(snapshot, _axioms(snapshot), in_axioms)
    if any(map(is_anonymous, statements.dictionary.keys(snapshot.tbox.objects))):
        # Labels are handed out as they are met, so the order must not be that of the input.
        unlabelled = Writer(statements.prefixes, lambda _, key: "_:" if is_anonymous(key) else None)
        axioms = sorted(axioms, key=unlabelled.statement)
    yield from sorted(set(map(writer.statement, axioms)))
    nodes = snapshot.abox.objects()
    ranks = _blank_ranks(snapshot, nodes)
    objects = ObjectWriter(
        snapshot.context, Printer(snapshot.tbox.lattice, writer), ranks, in_axioms
    )
    nodes = _outermost(snapshot, objects, nodes)
    for start in range(0, len(nodes), _BATCH):
        yield from (text + "." for text in objects.texts(nodes[start : start + _BATCH]))


def _blank_ranks(snapshot: Snapshot, nodes: Column) -> dict[int, int]:
    """Number the anonymous objects by where they stand, since their labels mean nothing."""
    abox = snapshot.abox
    if are_named(abox.dictionary, nodes).all():
        return {}
    blanks = described(snapshot.context, nodes).blanks()
    return {abox.dictionary.find(key): rank for rank, key in enumerate(blanks)}


def _outermost(snapshot: Snapshot, objects: ObjectWriter, nodes: Column) -> Column:
    """Return the objects that are written as statements, rather than inside another."""
    abox = snapshot.abox
    inner = objects.held_once(nodes)
    outer = nodes[~among(nodes, inner)]
    if len(inner):
        keys = distinct(concat(r.keys for name, r in abox.relations.items() if name != HAS_SET))
        inward = Relation(keys[among(unpair(keys)[1], inner)])
        # A ring of inner objects has nothing outside it, so one of them has to stand alone.
        left = set(inner.tolist()) - set(reach(inward, outer).tolist())
        for node in sorted(left, key=objects.order):
            if node not in left:
                continue
            passed = set()
            while node not in passed:
                passed.add(node)
                node = int(inward.way(True).targets(node)[0])
            outer = np.append(outer, np.int32(node))
            left -= set(reach(inward, outer[-1:]).tolist())
    return np.array(sorted(outer.tolist(), key=objects.order), np.int32)


SUFFIXES = {
    ".hoot": "hoot",
    ".rdf": "rdfxml",
    ".owl": "rdfxml",
    ".xml": "rdfxml",
    ".ttl": "turtle",
    ".nt": "ntriples",
    ".jsonld": "jsonld",
    ".json": "jsonld",
    ".trig": "trig",
    ".nq": "nquads",
    ".ofn": "ofn",
    ".owx": "owlxml",
    ".obo": "obo",
}
FORMATS = tuple(dict.fromkeys(SUFFIXES.values()))
# The formats that hold named graphs, each with the one that it is when there are none.
_DATASETS = {"trig": "turtle", "nquads": "ntriples"}


def export(
    snapshot: Snapshot,
    target: "str | os.PathLike[str] | TextIO",
    format: str | None,
    inferred: bool,
    stated: bool,
) -> None:
    if inferred and stated:
        raise HootError("ask for what was inferred or for what was stated, and not for both")
    if isinstance(target, str | os.PathLike):
        format = format or SUFFIXES.get(suffix_of(target))
        if format is None:
            message = f"the name implies no format; choose one of {', '.join(FORMATS)}"
            raise HootError(message, Place(os.fspath(target)))
        with atomic_write(target) as out:
            export(snapshot, out, format, inferred, stated)
    elif format is not None and format not in FORMATS:
        raise HootError(f"unknown format {format}; choose one of {', '.join(FORMATS)}")
    else:
        _write(snapshot, guarded(target), format or "rdfxml", inferred, stated)


def _write(snapshot: Snapshot, out: TextIO, format: str, inferred: bool, stated: bool) -> None:
    statements, holds_graphs = snapshot.statements, format in _DATASETS
    prefixes = with_own_prefixes(statements.prefixes)
    if len(statements.quads) and not (holds_graphs or inferred):
        message = f"{format} is written without the names of graphs; trig and nquads keep them"
        warnings.warn(message, stacklevel=2)
    if format == "hoot":
        if stated and len(statements.notes):
            message = "triples of annotations and unread axioms have no form in HOOT"
            warnings.warn(f"{len(statements.notes):,} {message}", stacklevel=2)
        lines = inferred_lines if inferred else stated_lines if stated else module_lines
        out.writelines(line + "\n" for line in lines(snapshot))
    elif inferred:
        write_triples(inferred_graph(snapshot), _DATASETS.get(format, format), out, prefixes, True)
    else:
        graph = stated_graph(snapshot, holds_graphs) if stated else whole_graph(snapshot)
        if holds_graphs:
            write_graphs(snapshot, graph, format, out, prefixes, merged=not stated)
        else:
            write_triples(graph, format, out, prefixes)


def write_graphs(
    snapshot: Snapshot,
    default: Graph,
    format: str,
    out: TextIO,
    prefixes: Mapping[str, str],
    merged: bool,
) -> None:
    """Write a default graph and then the named ones. With `merged`, equal objects share a label."""
    dictionary, abox = snapshot.statements.dictionary, snapshot.abox
    quads = snapshot.statements.quads
    labels = default.blanks() if len(quads) else {}
    numbers = count(len(labels) + 1)

    def label(key: str) -> str:
        if not is_anonymous(key):
            return key
        if merged and key not in labels and len(nodes := abox.node(dictionary.find(key))):
            key = dictionary[nodes[0]]
        if is_anonymous(key) and key not in labels:
            labels[key] = f"_:b{next(numbers)}"
        return labels.get(key, key)

    graphs: defaultdict[str, set[Triple]] = defaultdict(set)
    for row in quads.tolist():
        subject, predicate, object, graph = map(label, dictionary.keys(row))
        graphs[graph].add((subject, predicate, object))
    named = {graph: sorted(graphs[graph]) for graph in sorted(graphs)}
    write_dataset(default, named, format, out, prefixes)
