"""Exporting a knowledge base to a file or a stream."""

import os
import warnings
from collections import defaultdict
from collections.abc import Mapping
from itertools import count
from typing import TextIO

from hoot.base.errors import HootError, Place, guarded
from hoot.base.files.atomic import atomic_write
from hoot.base.files.compression import suffix_of
from hoot.base.names import is_anonymous
from hoot.formats.rdf.serialiser import write_dataset, write_rdf
from hoot.output.export.canonical import Graph, Triple
from hoot.output.export.hoot_module import module_lines
from hoot.output.export.stated_and_inferred import (
    inferred_graph,
    inferred_lines,
    stated_graph,
    stated_lines,
)
from hoot.output.export.whole_graph import whole_graph, with_own_prefixes
from hoot.reason.snapshot import Snapshot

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
