"""The triples of the export, looked up by pattern in the index itself.

The first pattern that is not a plain feature or class indexes the TBox and the annotations, once
for each version of the knowledge base.
"""

from collections.abc import Iterator

import numpy as np

from hoot.abox.abox import ABox
from hoot.base.names import HAS_SET, SAME_AS, TYPE, feature_iri
from hoot.columns.arrays import Column, Mask, column, concat, distinct, groups, pair
from hoot.columns.relation import Relation
from hoot.match.context import Graph, Links
from hoot.output.export import canonical
from hoot.output.export.whole_graph import add_types, whole_graph
from hoot.reason.snapshot import Snapshot
from hoot.syntax.raw import One

_BATCH = 20_000


class _Typings:
    """The links of `rdf:type`, through two steps: between an object and its type, which is one
    of few, and between that and its classes."""

    def __init__(self, first: Relation, second: Relation, size: int) -> None:
        self._first, self._second, self._size = first, second, size

    def __len__(self) -> int:
        return self._size

    @property
    def source_count(self) -> int:
        return self._first.source_count

    def way(self, inverse: bool) -> "_Typings":
        if not inverse:
            return self
        return _Typings(self._second.way(True), self._first.way(True), self._size)

    def pairs(self) -> tuple[Column, Column]:
        sources, types = self._first.pairs()
        rows, targets = self._second.follow(types)
        return sources[rows], targets

    def follow(self, sources: Column) -> tuple[Column, Column]:
        owners, types = self._first.follow(sources)
        rows, targets = self._second.follow(types)
        return owners[rows], targets

    def has(self, sources: Column, targets: Column) -> Mask:
        owners, types = self._first.follow(sources)
        found = np.zeros(len(sources), np.bool_)
        found[owners[self._second.has(types, targets[owners])]] = True
        return found


def graph_of(snapshot: Snapshot) -> Graph:
    """Return the graph that `export` writes, which is indexed when it is first needed."""
    made = snapshot.context.graph
    if not made:
        with snapshot.abox.dictionary.lock:
            made += [] if made else [_indexed(snapshot)]
    return made[0]


def _indexed(snapshot: Snapshot) -> Graph:
    """Types and links are read where they lie. Only what the index has no triples for is copied:
    the TBox, the notes, and what comes of other names, braces and sorts with no name."""
    abox = snapshot.abox
    typings, of_unnamed_sorts = _typings(abox)
    direct: dict[str, Links] = {TYPE: typings}
    special = [of_unnamed_sorts, renamed := distinct(abox.equal.pairs()[1])]
    for name, relation in abox.relations.items():
        if name == HAS_SET:
            special.append(relation.sources())
        elif name != SAME_AS:
            direct[feature_iri(name)] = relation
            if len(renamed):
                special.append(relation.way(True).follow(renamed)[1])
    parts = {abox.dictionary.add(iri): [part] for iri, part in direct.items() if len(part)}
    nodes = distinct(concat(special))
    subjects, predicates, objects = whole_graph(snapshot, nodes[abox.are_objects(nodes)]).columns()
    for predicate, rows in groups(predicates):
        for part in parts.setdefault(predicate, []):
            rows = rows[~part.has(subjects[rows], objects[rows])]
        if len(rows):
            parts[predicate].append(Relation.of(subjects[rows], objects[rows]))
    return Graph(parts, snapshot.statements.quads)


def _typings(abox: ABox) -> tuple[_Typings, Column]:
    """Return the links to named classes, and the objects that have a sort with no name too."""
    nodes = abox.objects()
    types = Relation(pair(nodes, abox.type_of[nodes]))
    counts = np.bincount(abox.type_of[nodes], minlength=len(abox.types))
    samples = np.zeros(len(counts), np.int32)
    samples[abox.type_of[nodes]] = nodes
    samples, graph = samples[counts > 0], canonical.Graph(abox.dictionary)
    typings = add_types(graph, abox, samples)
    subjects, _, classes = graph.columns()
    own = np.isin(subjects, samples)
    above = Relation.of(abox.type_of[subjects[own]], classes[own])
    unnamed = column(abox.dictionary.find(a.sub.key) for a in typings if isinstance(a.sub, One))
    inexact = nodes[np.isin(abox.type_of[nodes], abox.type_of[unnamed])]
    return _Typings(types, above, int(counts[above.pairs()[0]].sum())), inexact


def matching(
    graph: Graph, subject: int | None, predicate: int | None, object: int | None
) -> Iterator[tuple[int, int, int]]:
    """Yield each triple once. None matches anything."""
    for link in graph.links if predicate is None else [predicate]:
        for part in graph.links.get(link, ()):
            if subject is not None:
                ends = part.follow(column([subject]))[1]
                ends = ends if object is None else ends[ends == object]
                yield from ((subject, link, end) for end in ends.tolist())
            elif object is not None:
                starts = part.way(True).follow(column([object]))[1]
                yield from ((start, link, object) for start in starts.tolist())
            else:
                sources, targets = part.pairs()
                for at in range(0, len(sources), _BATCH):
                    batch = (ids[at : at + _BATCH].tolist() for ids in (sources, targets))
                    yield from ((start, link, end) for start, end in zip(*batch, strict=True))
