"""Exporting a knowledge base to a file or a stream, as RDF or as a HOOT module."""

import os
import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import count
from typing import TextIO

import numpy as np

from hoot.abox.abox import are_named
from hoot.base.errors import HootError, Place, guarded
from hoot.base.files.atomic import atomic_write
from hoot.base.files.compression import suffix_of
from hoot.base.names import HAS_SET, is_anonymous
from hoot.columns.arrays import Column, among, concat, distinct, unpair
from hoot.columns.relation import Relation
from hoot.formats.rdf.serialiser import write_dataset, write_rdf
from hoot.osf.printer import Printer
from hoot.output.export.canonical import Graph, Triple
from hoot.output.export.object_terms import ObjectWriter
from hoot.output.export.stated_and_inferred import (
    inferred_graph,
    inferred_lines,
    stated_graph,
    stated_lines,
)
from hoot.output.export.whole_graph import (
    described,
    stated_links,
    whole_graph,
    with_own_prefixes,
    with_representatives,
)
from hoot.reason.outcome import reach
from hoot.reason.snapshot import Snapshot
from hoot.syntax.axioms import IsA
from hoot.syntax.writer import Writer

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
    axioms = with_representatives(snapshot, snapshot.tbox.axioms, in_axioms)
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
        write_rdf(inferred_graph(snapshot), _DATASETS.get(format, format), out, prefixes)
    else:
        graph = stated_graph(snapshot, holds_graphs) if stated else whole_graph(snapshot)
        if holds_graphs:
            write_graphs(snapshot, graph, format, out, prefixes, merged=not stated)
        else:
            write_rdf(graph, format, out, prefixes)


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
    blanks = default.blanks() if len(quads) else []
    labels = {key: f"_:b{number}" for number, key in enumerate(blanks, 1)}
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
