"""Named graphs, written as TriG or N-Quads."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import count
from typing import TextIO

from hoot.base.names import is_anonymous
from hoot.export.ordering import Graph, Triple
from hoot.load.snapshot import Snapshot
from hoot.rdf.writing import write_dataset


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
